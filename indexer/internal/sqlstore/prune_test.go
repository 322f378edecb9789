package sqlstore_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	opener "github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/released"
	"github.com/hlevm/hlevm/network"
)

// blockRows returns an index's tables and counts, without what outlasts a prune.
func blockRows(t *testing.T, reader *sqldb.Reader) []string {
	return slices.DeleteFunc(indextest.Dump(t, reader), func(line string) bool {
		return slices.ContainsFunc([]string{"token_balances", "nft_holders", "token_totals", "-5"}, func(start string) bool { return strings.HasPrefix(line, start) })
	})
}

func TestAPrunedIndexIsOneThatBeganLater(t *testing.T) {
	options := indexer.StoreOptions{ABIs: []indexer.ABI{indextest.TransferABI}}
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		reader := fill(t, db, options, chain...)
		balances := indextest.Balances(t, reader)

		_, err := opener.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: 65})
		require.ErrorContains(t, err, "the newest must stay: it is block 64")
		since := time.Unix(int64(chain[40].Header.Time), 0)
		for _, dry := range []bool{true, false} {
			require.Equal(t, "1-64", status(t, reader).Coverage.String())
			result, err := opener.Prune(t.Context(), string(db), sqldb.PruneOptions{BeforeTime: since, DryRun: dry, LockTables: true})
			require.NoError(t, err)
			require.Equal(t, "1-40 41-64", result.Removed.String()+" "+result.Coverage.String())
			require.Equal(t, !dry, result.BytesAfter < result.BytesBefore, "%+v", result)
		}
		require.Equal(t, blockRows(t, fill(t, indextest.NewDB(t), options, chain[40:]...)), blockRows(t, reader))
		require.Equal(t, balances, indextest.Balances(t, reader))
		require.Equal(t, "1-40", status(t, reader).Pruned.String())
		require.Equal(t, []string{"blocks 1-40 were pruned, so their rows are in no result"}, reader.Omissions(t.Context(), `SELECT * FROM token_metadata JOIN precompile_prices ON true`))
		require.NotEmpty(t, reader.Omissions(t.Context(), `SELECT * FROM token_metadata m, v_token_transfers`))
		require.Empty(t, reader.Omissions(t.Context(), `SELECT holder, name FROM token_balances, token_metadata ORDER BY holder, name`))

		// Neither a run nor a record that was already on its way brings them back.
		for _, span := range []indexer.Span{{}, {From: 1, To: 64}, {From: 1, To: 64, Follow: true}} {
			result := db.Index(t, span, indextest.Memory(chain))
			require.Equal(t, "none 41-64", result.Added.String()+" "+result.Coverage.String())
		}
		store := open(t, db, indexer.StoreOptions{})
		require.NoError(t, commit(t, store, chain[30:45]...))
		require.NoError(t, store.Skip(t.Context(), indexer.Between(1, 64), true))
		require.Equal(t, "41-64", status(t, reader).Coverage.String())
	})
}

func TestSkippedBlocksArePrunedAndCountWhenFetched(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		store := open(t, db, indexer.StoreOptions{})
		require.NoError(t, commit(t, store, chain[4], chain[19]))
		require.NoError(t, store.Skip(t.Context(), indexer.Between(1, 20), false))
		require.Equal(t, "1-9", prune(t, db, 10).Removed.String())
		require.EqualValues(t, 10, status(t, db.Reader(t)).Skipped)
		require.NoError(t, store.Close())
		indextest.RequireSame(t, indextest.Of(t, chain[:20]...).Reader(t), fill(t, db, indexer.StoreOptions{Refill: true}, chain[:20]...))
	})
}

func TestAnInterruptedPruneLeavesAWholeIndex(t *testing.T) {
	blocks := chaingen.Chain(chaingen.Config{Seed: 6}, 200)
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		reader := fill(t, db, indexer.StoreOptions{}, blocks...)
		ctx, cancel := context.WithCancel(t.Context())
		result, err := opener.Prune(ctx, string(db), sqldb.PruneOptions{Before: 190, OnProgress: func(_, _ uint64) { cancel() }})
		require.ErrorIs(t, err, context.Canceled)
		require.Equal(t, "1-50", result.Removed.String())
		requireBalances(t, reader, blocks)
		require.Equal(t, "51-189", prune(t, db, 190).Removed.String())

		// The space of an earlier prune is given back by one that has nothing to remove.
		result, err = opener.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: 190, LockTables: true})
		require.NoError(t, err)
		require.True(t, len(result.Removed) == 0 && result.Shrunk && result.BytesAfter < result.BytesBefore*2/3, "%+v", result)
		requireBalances(t, reader, blocks)
	})
}

// VACUUM FULL would wait for the reader, and everyone else for it.
func TestAPruneOfPostgresLocksNoTableUnlessAsked(t *testing.T) {
	t.Parallel()
	db := indextest.NewPostgres(t)
	reader := fill(t, db, indexer.StoreOptions{}, chain...)
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var said strings.Builder
	options := sqldb.PruneOptions{Before: 40, Log: logTo(&said)}
	require.NoError(t, reader.Database().Read(ctx, func(q sqlstore.Querier) error {
		require.NoError(t, q.QueryRowContext(ctx, `SELECT count(*) FROM logs`).Scan(new(int)))
		result, err := opener.Prune(ctx, string(db), options)
		require.True(t, result.Removed.Count() == 39 && !result.Shrunk, "%+v", result)
		return err
	}))
	require.Empty(t, said.String())

	options.LockTables = true
	result, err := opener.Prune(ctx, string(db), options)
	require.True(t, err == nil && result.Shrunk, "%v", err)
	require.Contains(t, said.String(), "waits meanwhile")
}

func TestAReleasedFileShrinksOnceNothingWritesToIt(t *testing.T) {
	t.Parallel()
	db := indextest.NewDB(t)
	released.IndexGenerated(t, misread(), "--db", string(db))
	store := open(t, db, indexer.StoreOptions{})
	for _, alone := range []bool{false, true} {
		result, err := opener.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: 115})
		require.NoError(t, err)
		require.True(t, result.Shrunk == alone && (!alone || result.BytesAfter < result.BytesBefore/2), "%+v", result)
		require.NoError(t, store.Close())
	}
	require.Equal(t, []string{"2"}, indextest.Query(t, db.Reader(t), `PRAGMA auto_vacuum`))
	requireBalances(t, db.Reader(t), misread())
}

func TestRetentionKeepsTheNewestBlocks(t *testing.T) {
	age := time.Duration(chain[63].Header.Time-chain[30].Header.Time) * time.Second
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		for _, step := range []struct {
			blocks []*block.Block
			keep   indexer.Retention
			want   string
		}{{chain[:30], indexer.Retention{Blocks: 100}, "1-30"}, {chain[:40], indexer.Retention{Blocks: 25}, "16-40"}, {chain, indexer.Retention{Age: age}, "31-64"}} {
			span := indexer.Span{From: 1, To: uint64(len(step.blocks)), Follow: true}
			result, err := db.Run(t, indexer.Config{Sources: []indexer.Source{indextest.Memory(step.blocks)}, Span: span, Retain: step.keep})
			require.NoError(t, err)
			require.Equal(t, step.want, result.Coverage.String())
			require.Equal(t, step.want, status(t, db.Reader(t)).Coverage.String())
			requireBalances(t, db.Reader(t), step.blocks)
		}
		store, err := db.Open(t, network.Devnet(), indexer.StoreOptions{})
		require.NoError(t, err)
		defer store.Close()
		_, err = indexer.Run(t.Context(), struct{ indexer.Store }{store}, indexer.Config{Sources: []indexer.Source{indextest.Memory(chain)}, Retain: indexer.Retention{Blocks: 1}})
		require.ErrorContains(t, err, "takes no retention")
	})
}

func TestAPrunedBlockIsNotCountedForAnotherProject(t *testing.T) {
	t.Parallel()
	run := func(db indextest.DB, blocks []*block.Block, refill bool, tokens ...int) error {
		options := indexer.StoreOptions{Project: tokenProject(tokens...), Refill: refill, Drop: []string{"event_token1_transfer"}}
		_, err := db.RunWith(t, options, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Span: indexer.Span{From: 1}, Tokens: indextest.Tokens})
		return err
	}

	// A token that is removed and added again would count twice in the blocks that came back meanwhile.
	db := indextest.NewDB(t)
	require.NoError(t, run(db, chain, false, 0, 1))
	want := indextest.Balances(t, db.Reader(t))
	prune(t, db, 41)
	require.ErrorContains(t, run(db, chain, true, 0), "pruned with rows that the project no longer keeps")
	require.NoError(t, run(db, chain, false, 0, 1))
	require.Equal(t, want, indextest.Balances(t, db.Reader(t)))
}
