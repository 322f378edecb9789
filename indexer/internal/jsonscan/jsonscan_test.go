package jsonscan_test

import (
	"encoding/json"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/go-faster/jx"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/internal/jsonscan"
)

const sample = ` {"a":[1,-2.5e3,true,null,{},[]], "long key of the object" : "0x0123456789abcdef0123",` + "\r\n\t" + `"é\n":"\u00e9\"\\ !#[]"}`

// compare requires that jx takes the same first value from data, and that
// encoding/json agrees on whether data is JSON.
func compare(t *testing.T, data []byte) {
	s := jsonscan.New(data)
	got, err := s.Raw()
	want, theirErr := jx.DecodeBytes(data).Raw()
	require.Equal(t, theirErr == nil, err == nil, "%q", data)
	require.Equal(t, strings.TrimLeft(string(want), " \t\r\n"), string(got))
	require.Equal(t, json.Valid(data), err == nil && len(s.Rest()) == 0, "%q", data)

	s = jsonscan.New(data)
	got, err = s.Text()
	want, theirErr = jx.DecodeBytes(data).StrBytes()
	require.Equal(t, theirErr == nil, err == nil, "%q", data)
	require.Equal(t, string(want), string(got))
}

func TestEachByteAtEachPlaceInAString(t *testing.T) {
	for c := range 256 {
		for at := 1; at < 20; at++ {
			data := []byte(`"0123456789nbcdefghij"        `)
			data[at] = byte(c)
			compare(t, data)
		}
	}
}

func TestDamagedTexts(t *testing.T) {
	for n := range len(sample) + 1 {
		compare(t, []byte(sample[:n]))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		data := []byte(sample)
		for range 1 + random.IntN(2) {
			const likely = "{}[]\",: \\\x00\x1f0n"
			data[random.IntN(len(data))] = likely[random.IntN(len(likely))]
		}
		compare(t, data)
	}
}

func TestNestingHasALimit(t *testing.T) {
	for _, depth := range []int{10_000, 10_001} {
		compare(t, []byte(strings.Repeat("[", depth)+strings.Repeat("]", depth)))
		compare(t, []byte(strings.Repeat(`{"":`, depth)+"1"+strings.Repeat("}", depth)))
	}
}

func FuzzScanner(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(compare)
}
