package indexer_test

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/ethereum/go-ethereum/core/types"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

type memory = indextest.Memory

func sources(list ...indexer.Source) []indexer.Source { return list }

func logTo(out *strings.Builder) *slog.Logger { return slog.New(term.NewLogHandler(out)) }

func TestRunningAgainResumesAndFillsGaps(t *testing.T) {
	source, db := indextest.Archive(t, chain...), indextest.NewDB(t)
	require.Equal(t, "950-960", db.Index(t, indexer.Span{From: 950, To: 960}, source).Added.String())
	require.Equal(t, "1091-1100", db.Index(t, indexer.Span{Last: 10}, source).Added.String())
	require.Equal(t, "996-1000", db.Index(t, indexer.Span{To: 1000, Last: 5}, source).Added.String())
	result := db.Index(t, indexer.Span{}, source)
	require.Equal(t, "901-949, 961-995, 1001-1090", result.Added.String())
	require.Equal(t, "901-1100", result.Coverage.String())
	require.Empty(t, db.Index(t, indexer.Span{}, source).Added)
	indextest.RequireSame(t, indextest.Of(t, chain...).Reader(t), db.Reader(t))
}

func TestRemoteSourceWithoutARange(t *testing.T) {
	server, head := testrpc.New(testrpc.Official, chain), uint64(1050)
	server.Head = func() uint64 { return head }
	db := indextest.NewDB(t)
	var log strings.Builder
	config := indexer.Config{Sources: sources(flavourOf(t, server)), Log: logTo(&log)}

	result, err := db.Run(t, config)
	require.NoError(t, err)
	require.Equal(t, "951-1050", result.Added.String())
	require.Contains(t, log.String(), "taking the last 100 blocks")

	head = 1100
	result, err = db.Run(t, config)
	require.NoError(t, err)
	require.Equal(t, "1051-1100", result.Added.String())

	config.Span.To = 1101
	_, err = db.Run(t, config)
	require.ErrorContains(t, err, "block 1101 is past the head")
}

func TestGapsOfALocalSource(t *testing.T) {
	source := indextest.Archive(t, slices.Concat(between(901, 910), between(915, 920))...)
	require.Equal(t, "911-914", indextest.NewDB(t).Index(t, indexer.Span{}, source).Coverage.Gaps().String())

	result, err := indextest.NewDB(t).Run(t, indexer.Config{Sources: sources(source), Span: indexer.Span{From: 905, To: 922}})
	require.ErrorIs(t, err, indexer.ErrMissing)
	require.ErrorContains(t, err, "block 911 from "+source.String())
	require.ErrorContains(t, err, "911-914, 921-922")
	require.Equal(t, "905-910, 915-920", result.Added.String())
}

func TestABadBlockComesFromTheNextSource(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	first := indextest.Archive(t, slices.Concat(between(901, 950), between(955, 1100))...)
	require.NoError(t, os.Truncate(filepath.Join(first.String(), archive.Key(1000)), 700))

	db := indextest.NewDB(t)
	result, err := db.Run(t, indexer.Config{Sources: sources(first)})
	require.ErrorContains(t, err, "block 1000 from "+first.String())
	require.ErrorContains(t, err, "truncated or corrupt")
	require.ErrorContains(t, err, "add one with --source")
	require.Equal(t, "901-950, 955-999", result.Coverage.String())

	var log strings.Builder
	result, err = db.Run(t, indexer.Config{Sources: sources(first, memory(chain)), Log: logTo(&log)})
	require.NoError(t, err)
	require.Equal(t, "901-1100", result.Coverage.String())
	require.Contains(t, log.String(), "took it from memory")
}

// forged returns the chain with one block that is sound in itself, but is not the chain's.
func forged(number int, change func(*types.Header)) memory {
	blocks := slices.Clone(chain)
	b := *blocks[number-901]
	b.Header = types.CopyHeader(b.Header)
	change(b.Header)
	b.Seal()
	blocks[number-901] = &b
	return blocks
}

func TestForgedBlocks(t *testing.T) {
	want := indextest.Query(t, indextest.Of(t, chain...).Reader(t), `SELECT hash FROM blocks`)
	for name, change := range map[string]func(*types.Header){
		"with the true parent": func(h *types.Header) { h.Time++ },
		"with another parent":  func(h *types.Header) { h.ParentHash[0]++ },
	} {
		t.Run(name, func(t *testing.T) {
			bad := forged(960, change)
			db := indextest.NewDB(t)
			result, err := db.Run(t, indexer.Config{Sources: sources(bad)})
			require.ErrorIs(t, err, indexer.ErrConflict)
			require.True(t, result.Coverage.Contains(958))
			require.False(t, result.Coverage.Contains(960))

			db = indextest.NewDB(t)
			db.Index(t, indexer.Span{}, bad, memory(chain))
			require.Equal(t, want, indextest.Query(t, db.Reader(t), `SELECT hash FROM blocks`))
		})
	}
}

func TestStoredNeighboursAreChecked(t *testing.T) {
	only := indexer.Span{From: 960, To: 960}
	for name, c := range map[string]struct {
		stored []*block.Block
		bad    memory
		cause  string
	}{
		"parent": {between(959, 959), forged(960, func(h *types.Header) { h.ParentHash[0]++ }), "stored block 959 has the hash"},
		"child":  {between(961, 961), forged(960, func(h *types.Header) { h.Time++ }), "stored block 961 has the parent"},
		"itself": {indextest.Lower(between(960, 960), block.SystemTxsOnly), forged(960, func(h *types.Header) { h.Time++ }), "it is stored with the hash"},
	} {
		t.Run(name, func(t *testing.T) {
			db := indextest.NewDB(t)
			db.Index(t, indexer.Span{}, memory(c.stored))
			before := indextest.Dump(t, db.Reader(t))
			_, err := db.Run(t, indexer.Config{Sources: sources(c.bad), Span: only})
			require.ErrorIs(t, err, indexer.ErrConflict)
			require.ErrorContains(t, err, c.cause)
			require.Equal(t, before, indextest.Dump(t, db.Reader(t)))

			require.True(t, db.Index(t, only, c.bad, memory(chain)).Coverage.Contains(960))
		})
	}
}

func TestSystemDataGoesUpAndNeverDown(t *testing.T) {
	db := indextest.NewDB(t)
	run := func(detail block.Detail) indexer.Result {
		result, err := db.Run(t, indexer.Config{Sources: sources(memory(indextest.Lower(chain, detail))), Tokens: indextest.Tokens})
		require.NoError(t, err)
		return result
	}
	levels := func() []string {
		return indextest.Query(t, db.Reader(t), `SELECT DISTINCT system_data FROM blocks ORDER BY 1`)
	}
	systemTxs := func() []string {
		return indextest.Query(t, db.Reader(t), `SELECT hash FROM transactions WHERE is_system`)
	}
	run(block.NoSystemTxs)
	require.Equal(t, []string{"none"}, levels())
	require.Equal(t, "901-1100", run(block.SystemTxsOnly).Reindexed.String())
	require.Equal(t, []string{"no_receipts"}, levels())

	// nanoreth lacks rejected transactions, whose blocks therefore stay as they are.
	listed := systemTxs()
	run(block.SystemReceipts)
	require.Equal(t, []string{"full", "no_receipts"}, levels())
	require.Equal(t, listed, systemTxs())

	run(block.Complete)
	for detail := range block.Complete + 1 {
		require.Empty(t, run(detail).Reindexed)
	}
	indextest.RequireSame(t, indexed(t, memory(chain)).Reader(t), db.Reader(t))
}

func TestSendersAreFilledInLater(t *testing.T) {
	source, db := indextest.Archive(t, chain...), indextest.NewDB(t)
	var log strings.Builder
	_, err := db.Run(t, indexer.Config{Sources: sources(source), Log: logTo(&log), Tokens: func(context.Context) ([]hypercore.Token, error) {
		return nil, errors.New("offline")
	}})
	require.NoError(t, err)
	require.Contains(t, log.String(), "token is unknown")
	// Only a transfer that left no log hides its sender.
	require.Equal(t, []string{"0,NULL", "NULL,NULL"}, indextest.Query(t, db.Reader(t),
		`SELECT DISTINCT status, explorer_hash FROM transactions WHERE from_address IS NULL ORDER BY status IS NULL`))

	result, err := db.Run(t, indexer.Config{Sources: sources(source), Tokens: indextest.Tokens})
	require.NoError(t, err)
	require.Empty(t, result.Added.Union(result.Reindexed))
	indextest.RequireSame(t, indexed(t, memory(chain)).Reader(t), db.Reader(t))
}

func TestTokensThatNeverComeDoNotHoldTheRunUp(t *testing.T) {
	testenv.FullOnly(t)
	result, err := indextest.NewDB(t).Run(t, indexer.Config{
		Sources: sources(memory(indextest.Lower(between(901, 910), block.NoSystemTxs))),
		Tokens: func(ctx context.Context) ([]hypercore.Token, error) {
			<-ctx.Done()
			return nil, ctx.Err()
		},
	})
	require.NoError(t, err)
	require.Equal(t, "901-910", result.Added.String())
}

func TestAnotherNetworksBlocksStoreNothing(t *testing.T) {
	blocks := chaingen.Chain(chaingen.Config{Seed: 3, Network: network.Mainnet()}, 40)
	empty := slices.IndexFunc(blocks, func(b *block.Block) bool { return len(b.Txs) == 0 })
	result, err := indextest.NewDB(t).Run(t, indexer.Config{Sources: sources(memory(blocks[empty:]))})
	require.ErrorContains(t, err, "chain id is 999, but devnet's is 998 (use --network mainnet)")
	require.Empty(t, result.Coverage)
}

func TestAnUpgradeComesFromTheSourceThatKnowsMost(t *testing.T) {
	db := indextest.NewDB(t)
	var log strings.Builder
	_, err := db.Run(t, indexer.Config{Sources: sources(memory(indextest.Lower(between(901, 910), block.NoSystemTxs))), Log: logTo(&log)})
	require.NoError(t, err)
	require.Contains(t, log.String(), "offers no way to system transactions")
	db.Index(t, indexer.Span{To: 910}, memory(indextest.Lower(chain, block.SystemTxsOnly)), memory(chain))
	require.Equal(t, []string{"full"}, indextest.Query(t, db.Reader(t), `SELECT DISTINCT system_data FROM blocks`))
}

func TestFollowingGivesUpOnACorruptFile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := indextest.NewDB(t).Run(t, indexer.Config{Sources: sources(memory{chain[8], withoutALog(t, chain[9])}), Span: indexer.Span{Follow: true}})
		require.ErrorContains(t, err, "block 910 from memory: receipts root")
	})
}

func TestSpanValidate(t *testing.T) {
	require.ErrorContains(t, indexer.Span{From: 5, To: 4}.Validate(), "after")
	require.ErrorContains(t, indexer.Span{From: 5, Last: 4}.Validate(), "give one")
	require.NoError(t, indexer.Span{To: 5, Last: 4, Follow: true}.Validate())
}
