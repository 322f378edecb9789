package hypercore

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAGenesisBalanceMayHaveThousandsCommas(t *testing.T) {
	const user = `["0xdddddddddddddddddddddddddddddddddddddddd", `
	for text, want := range map[string]string{"428,062,211": "428062211", "1,000.5": "1000.5", "12": "12"} {
		got, err := decode[UserAmount]([]byte(user + `"` + text + `"]`))
		require.NoError(t, err)
		require.Equal(t, want, got.Amount.String())
	}
	for _, text := range []string{"1,5", "0,125", "1,0000", ",100", "1.000,5"} {
		_, err := decode[UserAmount]([]byte(user + `"` + text + `"]`))
		require.Error(t, err, text)
	}
	_, err := decode[Decimal]([]byte(`"1,000"`))
	require.Error(t, err)
}
