package sqlstore_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// The conformance suite holds both databases to the same behaviour. Where a test
// compares whole indexes, the other is a SQLite one that was made in a single run.

var chain = chaingen.Sample()

func onEachStore(t *testing.T, test func(*testing.T, indextest.DB)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) { test(t, indextest.NewDB(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, indextest.NewPostgres(t)) })
}

func open(t *testing.T, db indextest.DB, options indexer.StoreOptions) indextest.Store {
	t.Helper()
	store, err := db.Open(t, network.Devnet(), options)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, store.Close()) })
	return store
}

func commit(t *testing.T, store indexer.Store, blocks ...*block.Block) error {
	t.Helper()
	return store.Commit(t.Context(), indextest.Prepare(t, store, blocks...))
}

func fill(t *testing.T, db indextest.DB, options indexer.StoreOptions, blocks ...*block.Block) *sqldb.Reader {
	t.Helper()
	_, err := db.RunWith(t, options, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}})
	require.NoError(t, err)
	return db.Reader(t)
}

func status(t *testing.T, reader *sqldb.Reader) sqldb.Status {
	t.Helper()
	s, err := reader.Status(t.Context())
	require.NoError(t, err)
	return s
}

func TestCommitsAreAtomic(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		store := open(t, db, indexer.StoreOptions{})
		require.NoError(t, commit(t, store, chain[:10]...))
		// A stray row makes the commit fail after it has written three tables.
		db.Exec(t, `INSERT INTO token_transfers SELECT 15, is_system, log_index, tx_index, token, standard, from_address, to_address,
			amount, token_id, item_index, inferred FROM token_transfers WHERE is_system = 0 AND block_number = 5`)
		before := indextest.Dump(t, db.Reader(t))
		require.Error(t, commit(t, store, chain[10:20]...))
		require.Equal(t, before, indextest.Dump(t, db.Reader(t)))

		db.Exec(t, `DELETE FROM token_transfers WHERE block_number = 15`)
		require.NoError(t, commit(t, store, chain[10:20]...))
		require.NoError(t, store.Finish(t.Context()))
		indextest.RequireSame(t, indextest.Of(t, chain[:20]...).Reader(t), db.Reader(t))
	})
}

func TestCoverageMergesInAnyOrder(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		store := open(t, db, indexer.StoreOptions{})
		for _, step := range []struct {
			blocks []*block.Block
			want   string
		}{
			{chain[20:30], "21-30"},
			{slices.Concat(chain[:5], chain[40:41]), "1-5, 21-30, 41"},
			{chain[20:30], "1-5, 21-30, 41"},
			{chain[3:25], "1-30, 41"},
			{chain[30:], "1-64"},
		} {
			require.NoError(t, commit(t, store, step.blocks...))
			covered, err := store.Coverage(t.Context(), block.Complete)
			require.NoError(t, err)
			require.Equal(t, step.want, covered.String())
		}
		for number, want := range map[uint64]indexer.Link{7: {Number: 7, Hash: chain[6].Hash, Parent: chain[5].Hash}, 65: {Number: 65}} {
			link, found, err := store.Link(t.Context(), number)
			require.NoError(t, err)
			require.Equal(t, want, link)
			require.Equal(t, number == 7, found)
		}
		require.NoError(t, store.Finish(t.Context()))
		indextest.RequireSame(t, indextest.Of(t, chain...).Reader(t), db.Reader(t))
	})
}

func TestBlocksAreUpgradedAndNeverDowngraded(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		blocks := chain[:testenv.Size(12, 30)]
		for detail := range block.Complete + 1 {
			want := indextest.NewDB(t)
			fill(t, want, indexer.StoreOptions{}, indextest.Lower(blocks, detail)...)
			got := fill(t, db, indexer.StoreOptions{}, indextest.Lower(blocks, detail)...)
			indextest.RequireSame(t, want.Reader(t), got)
		}
		store := open(t, db, indexer.StoreOptions{})
		for detail := range block.Complete {
			require.NoError(t, commit(t, store, indextest.Lower(blocks, detail)...))
		}
		indextest.RequireSame(t, indextest.Of(t, blocks...).Reader(t), db.Reader(t))
	})
}

func TestConflictsStoreNothing(t *testing.T) {
	other := chaingen.Chain(chaingen.Config{Seed: 99}, 22)
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		before := indextest.Dump(t, fill(t, db, indexer.StoreOptions{}, chain[10:20]...))
		_, err := db.Open(t, network.Testnet(), indexer.StoreOptions{})
		require.ErrorContains(t, err, "holds devnet's blocks, not testnet's")
		store := open(t, db, indexer.StoreOptions{})
		for name, blocks := range map[string][]*block.Block{
			"the parent": other[5:10], "the block itself": other[14:15], "the child": other[20:22], "each other": {chain[0], other[1]},
		} {
			require.ErrorIs(t, commit(t, store, blocks...), indexer.ErrConflict, name)
		}
		require.Equal(t, before, indextest.Dump(t, db.Reader(t)))
	})
}

func TestFiltersAreRemembered(t *testing.T) {
	options := indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"token_transfers"}, Addresses: []common.Address{chaingen.Contract(0)}}}
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		fill(t, db, options, chain[:30]...)
		got := fill(t, db, indexer.StoreOptions{}, chain...)
		indextest.RequireSame(t, fill(t, indextest.NewDB(t), options, chain...), got)
		require.Equal(t, []string{fmt.Sprintf("%#x", chaingen.Contract(0))}, indextest.Query(t, got, `SELECT DISTINCT token FROM token_transfers`))
		require.ErrorContains(t, got.Query(t.Context(), `SELECT * FROM logs`, nil), "was indexed with --tables blocks,token_transfers")
		_, err := db.Open(t, network.Devnet(), indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"logs"}}})
		require.ErrorContains(t, err, "cannot go on with --tables blocks,logs")
	})
}

func TestABIsAddedLaterDecodeStoredLogs(t *testing.T) {
	options := indexer.StoreOptions{ABIs: []indexer.ABI{indextest.TransferABI}}
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		fill(t, db, indexer.StoreOptions{}, chain[:30]...)
		got := fill(t, db, options, chain...)
		indextest.RequireSame(t, fill(t, indextest.NewDB(t), options, chain...), got)
		require.NotEmpty(t, indextest.Query(t, got, `SELECT * FROM event_token_transfer WHERE block_number < 30`))
	})
}

func TestTokensAddedLaterCompleteStoredRows(t *testing.T) {
	tokens := chaingen.Tokens(network.Devnet())
	want := indextest.NewDB(t)
	early := open(t, want, indexer.StoreOptions{})
	require.NoError(t, early.SetTokens(t.Context(), tokens))
	require.NoError(t, commit(t, early, chain...))

	onEachStore(t, func(t *testing.T, db indextest.DB) {
		store := open(t, db, indexer.StoreOptions{})
		require.NoError(t, commit(t, store, indextest.WithoutSenders(chain[:60])...))
		waiting, stale := status(t, db.Reader(t)).Incomplete, indextest.Prepare(t, store, chain[60:]...)
		require.NoError(t, store.SetTokens(t.Context(), tokens))
		require.Less(t, status(t, db.Reader(t)).Incomplete, waiting)
		require.NoError(t, store.SetTokens(t.Context(), tokens[:1]), "an older list takes nothing away")

		require.ErrorIs(t, store.Commit(t.Context(), stale), indexer.ErrStale)
		require.NoError(t, commit(t, store, chain[60:]...))
		indextest.RequireSame(t, want.Reader(t), db.Reader(t))
	})
}

func TestSkippedBlocksAreCoveredUntilFetched(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		store := open(t, db, indexer.StoreOptions{})
		require.NoError(t, commit(t, store, chain[9]))
		require.NoError(t, store.Skip(t.Context(), indexer.Between(1, 20), false))
		s := status(t, db.Reader(t))
		require.Equal(t, "1-20", s.Coverage.String())
		require.EqualValues(t, 19, s.Skipped)
		require.True(t, s.SkippedMayHaveSystemTxs)
		require.NoError(t, store.Close())
		indextest.RequireSame(t, indextest.Of(t, chain[:20]...).Reader(t), fill(t, db, indexer.StoreOptions{}, chain[:20]...))
	})
}

func TestLookupIndexesWaitForALargeBackfill(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		reader := fill(t, db, indexer.StoreOptions{}, chain[:5]...)
		store := open(t, db, indexer.StoreOptions{})
		require.NoError(t, store.Begin(t.Context(), 100))
		require.Empty(t, status(t, reader).MissingIndexes)
		require.NoError(t, store.Begin(t.Context(), 100_000))
		require.Contains(t, status(t, reader).MissingIndexes, "logs_by_address")
		require.NoError(t, store.Finish(t.Context()))
		require.Empty(t, status(t, reader).MissingIndexes)
	})
}

func TestVerifyCatchesEdits(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		reader := fill(t, db, indexer.StoreOptions{}, chain[:30]...)
		db.Exec(t, `UPDATE logs SET data = address WHERE block_number = 5;
			DELETE FROM transactions WHERE block_number = 10 AND is_system = 1;
			UPDATE token_transfers SET amount = '1.5' WHERE block_number = 15;
			DELETE FROM blocks WHERE number = 20;
			UPDATE blocks SET base_fee = '7' WHERE number = 25;
			UPDATE coverage SET last_block = 29`)
		report, err := reader.Verify(t.Context(), nil)
		require.NoError(t, err)
		var failed []uint64
		for _, f := range report.Failures {
			failed = append(failed, f.Block)
		}
		require.ElementsMatch(t, []uint64{5, 10, 15, 20, 25, 30}, failed)
	})
}
