package sqldb_test

import (
	"context"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

const transferABI = `[{"type":"event","name":"Transfer","inputs":[{"name":"from","type":"address","indexed":true},{"name":"to","type":"address","indexed":true},{"name":"value","type":"uint256"}]}]`

func filtered(tables ...string) indexer.StoreOptions {
	return indexer.StoreOptions{
		Filter: indexer.Filter{Tables: tables, Addresses: []common.Address{chaingen.Contract(0), chaingen.Contract(1)}},
		ABIs:   []indexer.ABI{{Name: "Token", JSON: []byte(transferABI)}},
	}
}

func clone(ctx context.Context, t *testing.T, from, to indextest.DB, options sqldb.CloneOptions) (indexer.Result, error) {
	t.Helper()
	store, err := to.Open(t, network.Devnet(), indexer.StoreOptions{})
	require.NoError(t, err)
	defer store.Close()
	return from.Reader(t).CloneInto(ctx, store, options)
}

// everyRow returns all that a SQLite file holds, whatever its tables are.
func everyRow(t *testing.T, db indextest.DB) (all []string) {
	reader := db.Reader(t)
	for _, table := range indextest.Query(t, reader, `SELECT name FROM sqlite_schema WHERE type = 'table'`) {
		query := `SELECT * FROM "` + table + `"`
		if table == "settings" {
			query += ` WHERE name <> 'revision'`
		}
		for _, row := range indextest.Query(t, reader, query) {
			all = append(all, table+": "+row)
		}
	}
	return slices.Sorted(slices.Values(append(all, indextest.Query(t, reader, `SELECT type, name FROM sqlite_schema`)...)))
}

func TestAFilteredIndexMovesToPostgresAndBack(t *testing.T) {
	t.Parallel()
	for _, options := range []indexer.StoreOptions{filtered(), filtered("token_transfers"), filtered("token_balances")} {
		first, server, back := fill(t, indextest.NewDB(t), options, copied()[:60]), indextest.NewPostgres(t), indextest.NewDB(t)
		require.NotEqual(t, []string{"0"}, indextest.Query(t, first.Reader(t), `SELECT count(*) FROM event_token_transfer`))
		for _, move := range [][2]indextest.DB{{first, server}, {server, back}} {
			result, err := clone(t.Context(), t, move[0], move[1], sqldb.CloneOptions{})
			require.NoError(t, err)
			require.Equal(t, "1-60", result.Added.String())
		}
		require.Equal(t, everyRow(t, first), everyRow(t, back))

		// The clone remembers the filter and the ABI, and goes on from there.
		fill(t, server, indexer.StoreOptions{}, copied()[60:])
		indextest.RequireSame(t, fill(t, indextest.NewDB(t), options, copied()).Reader(t), server.Reader(t))
		result, err := clone(t.Context(), t, first, server, sqldb.CloneOptions{})
		require.NoError(t, err)
		require.Empty(t, result.Added)
		_, err = clone(t.Context(), t, server, back, sqldb.CloneOptions{})
		require.ErrorIs(t, err, sqldb.ErrNotEmpty)
	}
}

func TestAProjectsCloneKeepsItsChildrenBalancesAndBacklog(t *testing.T) {
	t.Parallel()
	// Each recipient of the token counts as its child.
	project := &indexer.Project{Contracts: []indexer.Contract{
		{Name: "token", ABI: []byte(transferABI), Addresses: []common.Address{chaingen.Contract(0)}},
		{Name: "holder", ABI: []byte(transferABI), Factory: &indexer.Factory{Contract: "token", Event: "Transfer", Parameter: "to"}},
	}}
	first := fill(t, indextest.NewDB(t), indexer.StoreOptions{Project: project}, copied()[:60])
	project.Contracts = append(project.Contracts, indexer.Contract{Name: "added", ABI: []byte(transferABI), Addresses: []common.Address{chaingen.Contract(1)}})
	store, err := first.Open(t, network.Devnet(), indexer.StoreOptions{Project: project})
	require.NoError(t, err)
	require.NoError(t, store.Finish(t.Context()))
	require.NoError(t, store.Close())
	first.Exec(t, `INSERT INTO token_metadata VALUES (zeroblob(20), 'erc20', 'One', NULL, 18); INSERT INTO row_counts VALUES ('token_metadata', 1);
		INSERT INTO core_ledger_coverage VALUES (zeroblob(20), 5, 9);
		INSERT INTO core_ledger VALUES (zeroblob(20), 6, 0, 'id', zeroblob(32), 'send', 'in', 'ONE', 1, '-123456789012345678901234567890', NULL, NULL, NULL, '0', '{}')`)
	for _, table := range []string{"factory_children", "token_balances", "event_token_transfer"} {
		require.NotEqual(t, []string{"0"}, indextest.Query(t, first.Reader(t), `SELECT count(*) FROM `+table), table)
	}

	server, back := indextest.NewPostgres(t), indextest.NewDB(t)
	for _, move := range [][2]indextest.DB{{first, server}, {server, back}} {
		_, err := clone(t.Context(), t, move[0], move[1], sqldb.CloneOptions{})
		require.NoError(t, err)
	}
	require.Equal(t, everyRow(t, first), everyRow(t, back))
	require.Contains(t, server.Reader(t).Caveat(t.Context(), ""), "added lacks rows in blocks 1-60")

	for _, db := range []indextest.DB{first, server} {
		fill(t, db, indexer.StoreOptions{}, copied())
	}
	indextest.RequireSame(t, first.Reader(t), server.Reader(t))
}

func TestAPrunedIndexsCloneKeepsItsBalances(t *testing.T) {
	t.Parallel()
	from, to := fill(t, indextest.NewDB(t), indexer.StoreOptions{}, copied()[:40]), indextest.NewDB(t)
	extras, err := from.Reader(t).Extras(t.Context())
	require.NoError(t, err)
	require.Empty(t, extras)
	_, err = open.Prune(t.Context(), string(from), sqldb.PruneOptions{Before: 20})
	require.NoError(t, err)
	extras, err = from.Reader(t).Extras(t.Context())
	require.NoError(t, err)
	require.Equal(t, []string{"balances of pruned blocks"}, extras)
	_, err = clone(t.Context(), t, from, to, sqldb.CloneOptions{})
	require.NoError(t, err)
	require.Equal(t, everyRow(t, from), everyRow(t, to))
}

func TestACloneIsOfOneMoment(t *testing.T) {
	t.Parallel()
	from, to := fill(t, indextest.NewDB(t), filtered(), copied()[:30]), indextest.NewDB(t)
	want, next := everyRow(t, from), 30
	grow := func(_, _ uint64) {
		fill(t, from, indexer.StoreOptions{}, copied()[next:next+1])
		next++
	}
	_, err := clone(t.Context(), t, from, to, sqldb.CloneOptions{OnVerify: grow, OnCopy: grow})
	require.NoError(t, err)
	require.Greater(t, next, 33)
	require.Equal(t, want, everyRow(t, to))
}

func TestAFailedCloneStoresNothing(t *testing.T) {
	t.Parallel()
	to := indextest.NewDB(t)
	for edit, cause := range map[string]string{
		`UPDATE blocks SET timestamp = 1 WHERE number = 7`:                                     "block 7: the header hashes to",
		`DELETE FROM logs WHERE block_number > 20`:                                             "copying logs from",
		`UPDATE token_balances SET balance = '7'`:                                              "not the sum of its transfers",
		`UPDATE event_token_transfer SET value = '1.5'`:                                        "its column value holds",
		`DROP VIEW v_event_token_transfer; ALTER TABLE event_token_transfer DROP COLUMN value`: "no such column",
	} {
		from := fill(t, indextest.NewDB(t), filtered(), copied()[:30])
		from.Exec(t, edit)
		_, err := clone(t.Context(), t, from, to, sqldb.CloneOptions{})
		require.ErrorContains(t, err, cause)
	}
	from := fill(t, indextest.NewDB(t), filtered(), copied()[:30])
	ctx, cancel := context.WithCancel(t.Context())
	_, err := clone(ctx, t, from, to, sqldb.CloneOptions{OnCopy: func(_, _ uint64) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
	require.Equal(t, []string{"0,0"}, indextest.Query(t, to.Reader(t), `SELECT count(*), (SELECT count(*) FROM coverage) FROM blocks`))

	_, err = clone(t.Context(), t, from, to, sqldb.CloneOptions{})
	require.NoError(t, err)
	require.Equal(t, everyRow(t, from), everyRow(t, to))
}

func TestAnIndexThatKnowsLessIsNoClone(t *testing.T) {
	t.Parallel()
	blocks := copied()[:10]
	from, to := fill(t, indextest.NewDB(t), filtered(), blocks), fill(t, indextest.NewDB(t), filtered(), indextest.Lower(blocks, block.NoSystemTxs))
	_, err := clone(t.Context(), t, from, to, sqldb.CloneOptions{})
	require.ErrorIs(t, err, sqldb.ErrNotEmpty)
}

func TestCloningAgainNoticesWhatTheSourceHasLearnt(t *testing.T) {
	t.Parallel()
	blocks, project := copied()[:20], new(indexer.Project)
	add := func(name string, i int) indexer.StoreOptions {
		project.Contracts = append(project.Contracts, indexer.Contract{Name: name, ABI: []byte(transferABI), Addresses: []common.Address{chaingen.Contract(i)}})
		return indexer.StoreOptions{Project: project}
	}
	from := fill(t, indextest.NewDB(t), add("token", 0), blocks)
	store, err := from.Open(t, network.Devnet(), add("added", 1))
	require.NoError(t, err)
	require.NoError(t, store.Close())
	from.Exec(t, `INSERT INTO detail_coverage VALUES (-3, 5, 6)`)
	for i, learn := range []func(){
		func() { from.Exec(t, `DELETE FROM detail_coverage WHERE detail = -3`) },
		func() { fill(t, from, indexer.StoreOptions{}, blocks) },
		func() {
			from.Exec(t, `INSERT INTO core_ledger_coverage VALUES (zeroblob(20), 5, 9); INSERT INTO row_counts VALUES ('core_ledger', 1)`)
		},
	} {
		to := indextest.NewDB(t)
		for range 2 {
			_, err = clone(t.Context(), t, from, to, sqldb.CloneOptions{})
			require.NoError(t, err, i)
		}
		learn()
		_, err = clone(t.Context(), t, from, to, sqldb.CloneOptions{})
		require.ErrorIs(t, err, sqldb.ErrNotEmpty, i)
	}
}
