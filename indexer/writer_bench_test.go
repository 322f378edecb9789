//go:build linux || darwin

package indexer_test

import (
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

// BenchmarkWriter gives the share of a backfill's CPU time that no further core can take: that
// of the goroutine which calls Run, and so makes the commits and builds the indexes. Its waits,
// for the disk or for other threads, are left out. With -cpu 8, SQLite sorts on several threads,
// as it does on a large machine.
func BenchmarkWriter(b *testing.B) {
	const blocks = 20_000
	source := indextest.Archive(b, chaingen.Chain(chaingen.Config{Seed: 1}, blocks)...)
	runtime.GC()
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // as the hlevm command does
	for name, tables := range map[string][]string{"all": nil, "transfers": {"token_transfers"}} {
		b.Run(name, func(b *testing.B) {
			runtime.LockOSThread()
			defer runtime.UnlockOSThread()
			writer, all := cpuClock(b, unix.CLOCK_THREAD_CPUTIME_ID), cpuClock(b, unix.CLOCK_PROCESS_CPUTIME_ID)
			for b.Loop() {
				_, err := indextest.NewDB(b).RunWith(b, indexer.StoreOptions{Filter: indexer.Filter{Tables: tables}},
					indexer.Config{Sources: sources(source), Tokens: indextest.Tokens})
				require.NoError(b, err)
			}
			own, total := writer(), all()
			b.ReportMetric(own/float64(blocks*b.N), "writer-µs/block")
			b.ReportMetric((total-own)/float64(blocks*b.N), "others-µs/block")
			b.ReportMetric(100*own/total, "writer-%")
		})
	}
}

// cpuClock returns a function that tells how many microseconds a clock has gone on since.
func cpuClock(b *testing.B, clock int32) func() float64 {
	now := func() int64 {
		var t unix.Timespec
		require.NoError(b, unix.ClockGettime(clock, &t))
		return t.Nano()
	}
	start := now()
	return func() float64 { return float64(now()-start) / 1000 }
}
