package indexer_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
)

func TestRangesActLikeSets(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() (indexer.Ranges, uint64) {
		var list []indexer.Range
		var bits uint64
		for range random.IntN(6) {
			r := indexer.Range{First: random.Uint64N(50)}
			r.Last = r.First + random.Uint64N(10)
			list, bits = append(list, r), bits|(1<<r.Count()-1)<<r.First
		}
		return indexer.NewRanges(list...), bits
	}
	bitsOf := func(s indexer.Ranges) (bits uint64) {
		require.Equal(t, indexer.NewRanges(s...), s, "ascending, and not touching")
		for n := range uint64(64) {
			if s.Contains(n) {
				bits |= 1 << n
			}
		}
		return bits
	}
	for range 500 {
		a, aBits := draw()
		b, bBits := draw()
		require.Equal(t, aBits|bBits, bitsOf(a.Union(b)))
		require.Equal(t, aBits&bBits, bitsOf(a.Intersect(b)))
		require.Equal(t, aBits&^bBits, bitsOf(a.Subtract(b)))
		require.Equal(t, a.Span().Count(), a.Count()+a.Gaps().Count())
	}
}
