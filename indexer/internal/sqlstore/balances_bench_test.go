//go:build unix

package sqlstore_test

import (
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

// BenchmarkBalances gives the time of a backfill with balances, as a multiple of its time
// without. The CPU time is this process's, and so leaves out PostgreSQL's.
func BenchmarkBalances(b *testing.B) { benchmarkSums(b, sqlstore.CountBalances) }

// BenchmarkPeriodTotals is BenchmarkBalances for period_totals.
func BenchmarkPeriodTotals(b *testing.B) { benchmarkSums(b, sqlstore.SumPeriods) }

func benchmarkSums(b *testing.B, turn func(on bool)) {
	source := indextest.Archive(b, chaingen.Chain(chaingen.Config{Seed: 1}, 10_000)...)
	defer turn(true)
	for store, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		for name, tables := range map[string][]string{"all": nil, "transfers": {"token_balances"}} {
			b.Run(store+"/"+name, func(b *testing.B) {
				took, cpu := map[bool]time.Duration{}, map[bool]time.Duration{}
				for b.Loop() {
					for _, counts := range []bool{false, true} {
						turn(counts)
						db, start, used := newDB(b), time.Now(), cpuTime(b)
						_, err := db.RunWith(b, indexer.StoreOptions{Filter: indexer.Filter{Tables: tables}},
							indexer.Config{Sources: []indexer.Source{source}, Tokens: indextest.Tokens})
						require.NoError(b, err)
						took[counts] += time.Since(start)
						cpu[counts] += cpuTime(b) - used
					}
				}
				b.ReportMetric(float64(took[true])/float64(took[false]), "x-without")
				b.ReportMetric(float64(cpu[true])/float64(cpu[false]), "cpu-x-without")
			})
		}
	}
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
