package indexer_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

// BenchmarkBackfill is for profiling: add -cpuprofile and look below indexer.Run
// and its workers. The comparisons are made by tools/bench.
func BenchmarkBackfill(b *testing.B) {
	const blocks = 10_000
	source := indextest.Archive(b, chaingen.Chain(chaingen.Config{Seed: 1}, blocks)...)
	for name, tables := range map[string][]string{"all": nil, "transfers": {"token_transfers"}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := indextest.NewDB(b).RunWith(b, indexer.StoreOptions{Filter: indexer.Filter{Tables: tables}},
					indexer.Config{Sources: sources(source), Tokens: indextest.Tokens})
				require.NoError(b, err)
			}
			b.ReportMetric(float64(blocks*b.N)/b.Elapsed().Seconds(), "blocks/s")
		})
	}
}
