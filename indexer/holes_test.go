package indexer_test

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/indexer/stream"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

// growing is a source that holds other blocks as the fake clock goes on. It is remote,
// and can tell nothing about its holes but that a block is missing.
type growing struct {
	blocks memory
	start  time.Time
	held   func(after time.Duration) indexer.Ranges
}

func (g growing) now() indexer.Ranges  { return g.held(time.Since(g.start)) }
func (growing) String() string         { return "growing" }
func (growing) Traits() indexer.Traits { return indexer.Traits{Poll: time.Second} }

func (g growing) Probe(ctx context.Context) (block.Detail, error) { return g.blocks.Probe(ctx) }
func (g growing) Head(context.Context) (uint64, error)            { return g.now().Span()[0].Last, nil }

func (g growing) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	raws := g.blocks.Fetch(ctx, numbers)
	for i, n := range numbers {
		if !g.now().Contains(n) {
			raws[i] = indexer.Failed(indexer.ErrMissing)
		}
	}
	return raws
}

// growingFiles is a growing source that is local.
type growingFiles struct{ growing }

func (g growingFiles) Holds(_ context.Context, want indexer.Ranges) (indexer.Ranges, error) {
	return g.now().Intersect(want), nil
}

// eachGrowing runs a test under a fake clock with each kind of source. The source gains
// ten blocks a second from block 910 on, and lacks what lacks returns.
func eachGrowing(t *testing.T, lacks func(after time.Duration) indexer.Ranges, test func(*testing.T, indexer.Source)) {
	head := func(after time.Duration) uint64 { return min(910+uint64(after/(100*time.Millisecond)), 1100) }
	held := func(after time.Duration) indexer.Ranges {
		return indexer.Between(901, head(after)).Subtract(lacks(after))
	}
	for name, open := range map[string]func(*testing.T, time.Time) indexer.Source{
		"remote": func(_ *testing.T, start time.Time) indexer.Source { return growing{chain, start, held} },
		"local":  func(_ *testing.T, start time.Time) indexer.Source { return growingFiles{growing{chain, start, held}} },
		"rpc": func(t *testing.T, start time.Time) indexer.Source {
			server := testrpc.New(testrpc.Official, chain)
			server.Head = func() uint64 { return head(time.Since(start)) }
			server.Lacks = func(n uint64) bool { return lacks(time.Since(start)).Contains(n) }
			return flavourOf(t, server)
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, open(t, time.Now())) })
		})
	}
}

func until(d time.Duration, blocks indexer.Ranges) func(time.Duration) indexer.Ranges {
	return func(after time.Duration) indexer.Ranges {
		if after < d {
			return blocks
		}
		return nil
	}
}

// followFor follows a source from block 901 until some time has passed.
func followFor(t *testing.T, d time.Duration, list ...indexer.Source) (indexer.Result, string) {
	store, err := indextest.NewDB(t).Open(t, network.Devnet(), indexer.StoreOptions{})
	require.NoError(t, err)
	defer store.Close()
	ctx, stop := context.WithTimeout(t.Context(), d)
	defer stop()
	var log strings.Builder
	result, err := indexer.Run(ctx, store, indexer.Config{Sources: list, Span: indexer.Span{From: 901, Follow: true}, Log: logTo(&log)})
	require.ErrorIs(t, err, context.DeadlineExceeded)
	return result, log.String()
}

var hole = indexer.Between(950, 974)

func TestFollowReportsAHoleAndGoesOn(t *testing.T) {
	eachGrowing(t, until(time.Hour, hole), func(t *testing.T, source indexer.Source) {
		result, log := followFor(t, 3*time.Minute, source)
		require.Equal(t, "901-949, 975-1100", result.Coverage.String())
		require.Equal(t, 1, strings.Count(log, "no source has blocks"), log)
		require.Contains(t, log, "no source has blocks 950-974; going on without them")
	})
}

func TestFollowFillsAHoleThatCloses(t *testing.T) {
	eachGrowing(t, until(2*time.Minute, hole), func(t *testing.T, source indexer.Source) {
		result, log := followFor(t, 6*time.Minute, source)
		require.Contains(t, log, "no source has blocks 950-974")
		require.Equal(t, "901-1100", result.Coverage.String())
	})
}

func TestALateBlockIsNoHole(t *testing.T) {
	late := until(9*time.Second, indexer.Between(950, 950)) // it is due after 4 seconds
	eachGrowing(t, late, func(t *testing.T, source indexer.Source) {
		result, log := followFor(t, time.Minute, source)
		require.Equal(t, "901-1100", result.Coverage.String())
		require.NotContains(t, log, "no source")
	})
	eachGrowing(t, late, func(t *testing.T, source indexer.Source) {
		handled, err := streamed(t, indexer.Span{From: 901, To: 1100, Follow: true}, source)
		require.NoError(t, err)
		require.Equal(t, "901-1100", handled.String())
	})
}

func streamed(t *testing.T, span indexer.Span, list ...indexer.Source) (handled indexer.Ranges, err error) {
	config := stream.Config{Network: network.Devnet(), Config: indexer.Config{Sources: list, Span: span}}
	_, err = stream.Run(t.Context(), config, func(_ context.Context, b *stream.Block) error {
		handled = handled.Union(indexer.Between(b.Number(), b.Number()))
		return nil
	})
	return handled, err
}

func TestAStreamStopsAtAHole(t *testing.T) {
	eachGrowing(t, until(time.Hour, hole), func(t *testing.T, source indexer.Source) {
		// The first run meets the hole as it follows, and the others find it there.
		for _, span := range []indexer.Span{{From: 901, Follow: true}, {From: 901, Follow: true}, {From: 901}, {From: 901, To: 960}} {
			handled, err := streamed(t, span, source)
			require.ErrorIs(t, err, indexer.ErrMissing)
			require.ErrorContains(t, err, "block 950")
			require.Equal(t, "901-949", handled.String())
		}
		handled, err := streamed(t, indexer.Span{From: 960, Follow: true}, source)
		require.ErrorIs(t, err, indexer.ErrMissing)
		require.Empty(t, handled)
	})
}

func TestABackfillGoesOnPastAHoleAndThenFails(t *testing.T) {
	eachGrowing(t, until(time.Hour, hole), func(t *testing.T, source indexer.Source) {
		time.Sleep(time.Minute)
		db := indextest.NewDB(t)
		for _, span := range []indexer.Span{whole, {From: 901, To: 1100, Follow: true}, {From: 901, To: 974, Follow: true}} {
			result, err := db.Run(t, indexer.Config{Sources: sources(source), Span: span})
			require.ErrorIs(t, err, indexer.ErrMissing)
			require.ErrorContains(t, err, "missing from the range: 950-974 (25 in all); the rest is stored")
			require.Equal(t, "901-949, 975-1100", result.Coverage.String())
		}
		require.Equal(t, "950-974", db.Index(t, whole, source, memory(chain)).Added.String(), "another source fills it")

		db = indextest.NewDB(t)
		_, err := db.Run(t, indexer.Config{Sources: sources(source), Span: whole})
		require.ErrorIs(t, err, indexer.ErrMissing)
		time.Sleep(time.Hour)
		require.Equal(t, "950-974", db.Index(t, indexer.Span{}, source).Added.String(), "a later run fills it")
	})
}

func TestFollowFillsAHoleFromAnotherSource(t *testing.T) {
	eachGrowing(t, until(time.Hour, hole), func(t *testing.T, source indexer.Source) {
		spare := growing{chain, time.Now(), func(after time.Duration) indexer.Ranges {
			return indexer.Between(901, min(910+uint64(after/(100*time.Millisecond)), 1100))
		}}
		result, log := followFor(t, time.Minute, source, spare)
		require.Equal(t, "901-1100", result.Coverage.String())
		require.NotContains(t, log, "no source")
	})
}

func TestAnOutageIsNoHole(t *testing.T) {
	server := testrpc.New(testrpc.Official, chain)
	server.Spoil = func(_ int64, w http.ResponseWriter, _ *http.Request, reply []byte) bool {
		down := strings.Contains(string(reply), chain[45].Hash.Hex())
		if down {
			w.WriteHeader(http.StatusBadGateway)
		}
		return down
	}
	synctest.Test(t, func(t *testing.T) {
		result, err := indextest.NewDB(t).Run(t, indexer.Config{Sources: sources(flavourOf(t, server)), Span: whole})
		require.ErrorContains(t, err, "HTTP 502")
		require.NotErrorIs(t, err, indexer.ErrMissing)
		require.Equal(t, "901-940", result.Coverage.String())
	})
}

func TestWorkersOfOneDatabasePassAHole(t *testing.T) {
	source := growing{long, time.Now(), func(time.Duration) indexer.Ranges {
		return indexer.Between(1, 1300).Subtract(indexer.Between(20, 1190))
	}}
	result, err := indextest.NewPostgres(t).Run(t, indexer.Config{Sources: sources(source), Span: indexer.Span{From: 1}})
	require.ErrorContains(t, err, "missing from the range: 20-1190")
	require.Equal(t, "1-19, 1191-1300", result.Coverage.String())
}

func TestADateIsFoundBesideAHole(t *testing.T) {
	server := testrpc.New(testrpc.Official, chain)
	server.Lacks = hole.Contains
	synctest.Test(t, func(t *testing.T) {
		since := time.Unix(int64(between(960, 960)[0].Header.Time), 0)
		var log strings.Builder
		result, err := indextest.NewDB(t).Run(t, indexer.Config{Sources: sources(flavourOf(t, server)), Span: indexer.Span{Since: since, To: 980}, Log: logTo(&log)})
		require.NoError(t, err)
		require.Equal(t, "975-980", result.Added.String())
		require.Contains(t, log.String(), "gap before block 975")
	})
}

func TestAnRPCFindsTheEndOfAHole(t *testing.T) {
	server := testrpc.New(testrpc.Official, long)
	finder := flavourOf(t, server).(indexer.HoleFinder)
	for _, lacks := range []indexer.Ranges{indexer.Between(7, 7), indexer.Between(7, 1299), slices.Concat(indexer.Between(7, 500), indexer.Between(900, 950))} {
		server.Lacks = lacks.Contains
		found, err := finder.Lacks(t.Context(), 7)
		require.NoError(t, err)
		require.Equal(t, lacks[:1], found)
	}
	require.Less(t, server.Requests.Load(), int64(25))
}

// A bucket can be minutes behind a node, so it has not said that it lacks what the node lost.
func TestAStreamWaitsForASourceThatIsBehind(t *testing.T) {
	eachGrowing(t, until(time.Hour, hole), func(t *testing.T, source indexer.Source) {
		behind := growing{chain, time.Now(), func(after time.Duration) indexer.Ranges {
			return indexer.Between(901, min(901+uint64(after/(3*time.Second)), 1100))
		}}
		handled, err := streamed(t, indexer.Span{From: 901, To: 1100, Follow: true}, source, behind)
		require.NoError(t, err)
		require.Equal(t, "901-1100", handled.String())
	})
}

// staleLogs is an RPC whose logs name a block that it no longer has.
type staleLogs struct {
	indexer.HoleFinder
	hit uint64
}

func (s staleLogs) ScanLogs(_ context.Context, span indexer.Range, _ []indexer.LogQuery) (indexer.Ranges, bool, error) {
	return indexer.Between(s.hit, s.hit).Intersect(indexer.Ranges{span}), false, nil
}

func TestAScanLeavesNoHoleThatItHasFoundInSilence(t *testing.T) {
	server := testrpc.New(testrpc.Official, long)
	server.Lacks = indexer.Between(900, 1100).Contains // the scan's second piece starts at 1001
	options := indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"token_transfers"}}}
	synctest.Test(t, func(t *testing.T) {
		scan := func(spare ...indexer.Source) (indexer.Result, error) {
			list := append(sources(staleLogs{flavourOf(t, server).(indexer.HoleFinder), 900}), spare...)
			return indextest.NewDB(t).RunWith(t, options, indexer.Config{Sources: list, Span: indexer.Span{From: 1, To: 1300}, ScanLogs: true})
		}
		_, err := scan()
		require.ErrorContains(t, err, "missing from the range: 900-1100 ")
		result, err := scan(memory(long))
		require.NoError(t, err)
		require.Equal(t, "1-1300", result.Coverage.String())
	})
}

// The zstd encoders of Parquet are shared, so this test cannot run under a fake clock.
func TestParquetFollowsPastAHoleAndFillsIt(t *testing.T) {
	testenv.FullOnly(t)
	var closed atomic.Bool
	source := growingFiles{growing{chain, time.Now(), func(time.Duration) indexer.Ranges {
		if closed.Load() {
			return indexer.Between(901, 1100)
		}
		return indexer.Between(901, 1100).Subtract(hole)
	}}}
	location := t.TempDir()
	open := func() *parquet.Store {
		store, err := parquet.Open(t.Context(), location, network.Devnet(), indextest.Tokens, indexer.StoreOptions{}, parquet.Options{FileBlocks: 40})
		require.NoError(t, err)
		return store
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var log strings.Builder
	_, err := open().Run(ctx, indexer.Config{
		Sources: sources(source), Span: indexer.Span{From: 901, Follow: true}, Log: logTo(&log),
		OnProgress: func(p indexer.Progress) {
			if closed.Store(p.Following); p.Done == 200 {
				stop()
			}
		},
	})
	require.ErrorIs(t, err, context.Canceled)
	require.Contains(t, log.String(), "no source has blocks 950-974")
	written, err := open().Coverage(t.Context(), block.NoSystemTxs)
	require.NoError(t, err)
	require.Equal(t, "901-1100", written.String())
}
