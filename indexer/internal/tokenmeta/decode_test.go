package tokenmeta

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
)

// packed is a string as geth encodes it.
func packed(t testing.TB, s string) []byte {
	data, err := abi.ERC20().Methods["name"].Outputs.Pack(s)
	require.NoError(t, err)
	return data
}

func word(last ...byte) []byte { return common.LeftPadBytes(last, 32) }

func TestText(t *testing.T) {
	for _, c := range []struct {
		data []byte
		want *string
	}{
		{packed(t, "Wrapped HYPE"), new("Wrapped HYPE")},
		{packed(t, ""), new("")},
		{packed(t, "USD₮0 👩‍🚀"), new("USD₮0 👩‍🚀")},
		{packed(t, "'); DROP TABLE x;--<b>"), new("'); DROP TABLE x;--<b>")},
		{packed(t, "a\x00b\xff\x1b[2J\n\u202eC"), new("a\ufffdb\ufffd\ufffd[2J\ufffd\ufffdC")},
		{packed(t, strings.Repeat("𝔸", 256)), new(strings.Repeat("𝔸", 256))},
		{packed(t, strings.Repeat("𝔸", 100_000)), new(strings.Repeat("𝔸", 256) + "…")},
		{packed(t, "unpadded")[:64+8], new("unpadded")},
		{common.RightPadBytes([]byte("MKR"), 32), new("MKR")},
		{nil, nil},
		{[]byte("short"), nil},
		{packed(t, "cut short")[:64+3], nil},
		{slices.Concat(word(0x20), slices.Repeat([]byte{0xff}, 32)), nil},
		{slices.Concat(word(0x3f, 0xff, 0xff, 0xff), word(1)), nil},
		{make([]byte, 64), nil},
	} {
		require.Equal(t, c.want, readText(c.data), "%.100x", c.data)
	}
}

func TestDecimals(t *testing.T) {
	require.Equal(t, new(uint8(0)), readDecimals(word()))
	require.Equal(t, new(uint8(255)), readDecimals(word(255)))
	for _, data := range [][]byte{nil, {18}, word(1, 0), common.RightPadBytes([]byte{18}, 32)} {
		require.Nil(t, readDecimals(data))
	}
}

func FuzzText(f *testing.F) {
	f.Add(packed(f, "seed\xf0\x9f"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if s := readText(data); s != nil {
			require.True(t, utf8.ValidString(*s) && !strings.Contains(*s, "\x00") && utf8.RuneCountInString(*s) <= mostCharacters+1)
		}
	})
}
