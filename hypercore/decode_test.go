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

// A reply is decoded or refused, and never causes a panic.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(`{"userBalances":[["0xdddddddddddddddddddddddddddddddddddddddd","428,062,211"]],"existingTokenBalances":[[1,"0"]]}`))
	f.Add([]byte(`{"states":[],"gasAuction":{"startTimeSeconds":1,"durationSeconds":2,"startGas":"1.5","currentGas":null,"endGas":3}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = decode[DeployState](data)
		genesis, err := decode[TokenGenesis](data)
		if err != nil {
			return
		}
		for _, u := range genesis.Users {
			var again Decimal
			require.NoError(t, again.UnmarshalText([]byte(u.Amount.String())))
			require.Zero(t, again.Cmp(u.Amount))
		}
	})
}
