package s3_test

import (
	"log/slog"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/s3test"
)

// The holes are where testnet's bucket has them, and one more lies between the two.
func TestTheHolesOfTestnetsBucket(t *testing.T) {
	at := func(first uint64, n int) []*block.Block { return chaingen.Chain(chaingen.Config{First: first}, n) }
	bucket := s3test.NewBucket(t)
	s3test.Upload(t, bucket, "", indextest.Archive(t, slices.Concat(at(50_927_211, 3), at(50_929_513, 3), at(69_038_322, 3), at(69_071_493, 3), at(69_072_000, 1))...).String())
	gets := watch(t, func(int64) bool { return false })
	const (
		stored = "50927211-50927213, 50929513-50929515, 69038322-69038324, 69071493-69071495"
		holes  = "50927214-50929512, 50929516-69038321, 69038325-69071492"
	)

	for _, follow := range []bool{false, true} {
		var log strings.Builder
		db := indextest.NewDB(t)
		config := indexer.Config{
			Sources: sources(t, bucket.String(), ""), Log: slog.New(term.NewLogHandler(&log)),
			Span: indexer.Span{From: 50_927_211, To: 69_071_495, Follow: follow},
		}
		result, err := db.Run(t, config)
		require.ErrorIs(t, err, indexer.ErrMissing)
		require.ErrorContains(t, err, "missing from the range: "+holes)
		require.Equal(t, stored, result.Coverage.String())
		for hole := range strings.SplitSeq(holes, ", ") {
			require.Equal(t, 1, strings.Count(log.String(), "no source has blocks "+hole+";"), log.String())
		}
		require.Less(t, gets.Swap(0), int64(10_000), "the 18 million blocks of the holes are not asked for one by one")

		_, err = db.Run(t, config)
		require.ErrorContains(t, err, "missing from the range: "+holes)
		require.EqualValues(t, 1, gets.Swap(0), "listings show that the holes are still there, and one block that the devnet has not been reverted")
	}
}
