package sqlstore_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/postgres"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

// schemaOf returns a line for each column, index, view and function.
func schemaOf(t *testing.T, db indextest.DB) []string {
	t.Helper()
	query := `SELECT s.name, c.name, c.type, c."notnull", c.dflt_value, c.pk FROM sqlite_schema s, pragma_table_info(s.name) c WHERE s.type = 'table'
		UNION ALL SELECT l.name, i.name, c.seqno, c.name, c."desc", l.wr FROM pragma_table_list l, pragma_index_list(l.name) i, pragma_index_xinfo(i.name) c WHERE c.key
		UNION ALL SELECT name, sql, 0, 0, 0, 0 FROM sqlite_schema WHERE type <> 'table'`
	if postgres.IsLocation(string(db)) {
		query = `SELECT replace(line, current_schema() || '.', '') FROM (
			SELECT concat_ws(' ', table_name, column_name, data_type, is_nullable, column_default, collation_name) FROM information_schema.columns WHERE table_schema = current_schema()
			UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = current_schema()
			UNION ALL SELECT viewname || definition FROM pg_views WHERE schemaname = current_schema()
			UNION ALL SELECT concat_ws(' ', relname, relkind, relreplident) FROM pg_class WHERE relnamespace = current_schema()::regnamespace
			UNION ALL SELECT oid::regprocedure::text FROM pg_proc WHERE pronamespace = current_schema()::regnamespace) AS lines (line)`
	}
	return slices.Sorted(slices.Values(indextest.Query(t, db.Reader(t), query)))
}

func sibling(t *testing.T, db indextest.DB) indextest.DB {
	if postgres.IsLocation(string(db)) {
		return indextest.NewPostgres(t)
	}
	return indextest.NewDB(t)
}

func setUp(t *testing.T, db indextest.DB, tables ...string) {
	t.Helper()
	store, err := db.Open(t, network.Devnet(), indexer.StoreOptions{Filter: indexer.Filter{Tables: tables}})
	require.NoError(t, err)
	require.NoError(t, store.Close())
}

// This test fails when a table, view or index changes without a migration.
func TestMigrationsLeadToTheDescribedSchema(t *testing.T) {
	onEachStore(t, func(t *testing.T, migrated indextest.DB) {
		setUp(t, migrated)

		// A change of filter makes an empty index's tables again from their descriptions.
		described := sibling(t, migrated)
		var all []string
		for _, table := range slices.Concat(rows.Raw, rows.Decoded, rows.Lasting) {
			all = append(all, table.Name)
		}
		setUp(t, described, rows.Blocks.Name)
		setUp(t, described, all...)
		described.Exec(t, `DROP TABLE tokens; `+sqlstore.CreateTable(described.Reader(t).Database().Dialect, rows.Tokens))
		for _, table := range []*rows.Table{rows.CoreLedger, rows.LedgerCoverage} {
			described.Exec(t, `DROP TABLE `+table.Name+`; `+sqlstore.CreateTable(described.Reader(t).Database().Dialect, table))
			all = append(all, table.Name)
		}
		described.Exec(t, `CREATE INDEX core_ledger_by_time ON core_ledger (time); CREATE INDEX core_ledger_by_hash ON core_ledger (hash, counterparty)`)

		require.Equal(t, schemaOf(t, described), schemaOf(t, migrated), "add a migration for the change: see migrate.go")
		for _, table := range slices.Concat(all, []string{rows.Tokens.Name, "token_wraps", "pruned_transfers", "token_balances", "nft_holders", "token_totals", "token_metadata"}) {
			require.Equal(t, columnsOf(t, described, table), columnsOf(t, migrated, table), "a new column goes last in its table's description")
		}
	})
}

func columnsOf(t *testing.T, db indextest.DB, table string) []string {
	result, err := db.Reader(t).DB().QueryContext(t.Context(), `SELECT * FROM `+table)
	require.NoError(t, err)
	defer result.Close()
	names, err := result.Columns()
	require.NoError(t, err)
	require.NoError(t, result.Err())
	return names
}

// restore makes a database from a file that testdata/make-fixtures.sh wrote.
func restore(t *testing.T, path string) indextest.DB {
	f, err := os.Open(path)
	require.NoError(t, err)
	defer f.Close()
	r, err := gzip.NewReader(f)
	require.NoError(t, err)
	content, err := io.ReadAll(r)
	require.NoError(t, err)
	db := indextest.NewDB(t)
	switch {
	case strings.Contains(path, ".postgres."):
		db = indextest.NewPostgres(t)
		_, schema, _ := strings.Cut(string(db), "search_path=")
		db.Exec(t, strings.ReplaceAll(string(content), "hlevm_fixture", schema))
	case strings.HasSuffix(path, ".sql.gz"):
		db.Exec(t, string(content))
	default:
		require.NoError(t, os.WriteFile(string(db), content, 0o666))
	}
	return db
}

// This test also fails when a table is changed by editing a released migration.
func TestReleasedDatabasesOpenWhole(t *testing.T) {
	paths, err := filepath.Glob("testdata/schema*.gz")
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(paths), 5)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			var version int
			_, err := fmt.Sscanf(filepath.Base(path), "schema%d", &version)
			require.NoError(t, err)
			options := indexer.StoreOptions{ABIs: []indexer.ABI{indextest.TransferABI}}
			filtered := strings.Contains(path, "filtered")
			if filtered {
				options = indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"token_transfers"}}}
			}

			// The reading commands open it as it is.
			db := restore(t, path)
			old := db.Reader(t)
			report, err := old.Verify(t.Context(), nil)
			require.NoError(t, err)
			require.True(t, report.Blocks == 30 && report.Failed == 0 && report.HeadersOnly == filtered, "%+v", report)
			require.Equal(t, version, status(t, old).SchemaVersion)
			if version == 1 {
				require.ErrorContains(t, old.Query(t.Context(), `SELECT * FROM token_transfers`, nil), "hlevm refresh adds it")
			}

			if postgres.IsLocation(string(db)) && version == 2 {
				require.ErrorContains(t, old.Query(t.Context(), `SELECT abs256(-1)`, nil), "hlevm refresh adds it")
			}

			// The source has none of the old blocks, so their rows can come only from the database.
			fresh := sibling(t, db)
			for target, source := range map[indextest.DB]indextest.Memory{db: chain[30:], fresh: slices.Concat(asInFixtures(chain[:30]), chain[30:])} {
				options := options
				if filtered && target == fresh { // only a migration adds the balances unasked
					options.Filter.Tables = []string{"token_balances"}
				}
				_, err := target.RunWith(t, options, indexer.Config{Sources: []indexer.Source{source}, Tokens: indextest.Tokens})
				require.NoError(t, err)
			}
			indextest.RequireSame(t, fresh.Reader(t), db.Reader(t))
			require.Equal(t, schemaOf(t, fresh), schemaOf(t, db))
			require.NotEmpty(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM token_transfers WHERE block_number <= 30`))
			require.Equal(t, []string{"1"}, indextest.Query(t, db.Reader(t), `SELECT abs256(-1)`))
		})
	}
}

func TestAMigrationFollowsTheFilter(t *testing.T) {
	const script = "all;\n-- if kept: bridge_transfers\nbridge;\n-- if kept: logs\nlogs;\n"
	require.Equal(t, script, sqlstore.KeptStatements(script, rows.Layout{}))
	require.Equal(t, "all;\n-- if kept: logs\nlogs;\n", sqlstore.KeptStatements(script, rows.Layout{Filter: indexer.Filter{Tables: []string{"logs"}}}))
}

func TestAMigrationWhoseDDLFailsChangesNothing(t *testing.T) {
	for _, name := range []string{"schema2-whole.sqlite.gz", "schema2-whole.postgres.sql.gz"} {
		t.Run(name, func(t *testing.T) {
			db := restore(t, "testdata/"+name)
			db.Exec(t, `ALTER TABLE blocks ADD COLUMN highest_precompile_address TEXT`)
			before := schemaOf(t, db)
			_, err := db.Open(t, network.Devnet(), indexer.StoreOptions{})
			require.ErrorContains(t, err, "migrating to schema version 3")
			require.Equal(t, before, schemaOf(t, db))
			require.Equal(t, 2, status(t, db.Reader(t)).SchemaVersion)
		})
	}
}

// asInFixtures returns the sample as the fixtures have it: the generator of the time
// gave system transactions no gas, and the release kept no precompile addresses.
func asInFixtures(blocks []*block.Block) []*block.Block {
	blocks = indextest.WithoutPrecompiles(blocks)
	for _, b := range blocks {
		for i, tx := range b.SystemTxs {
			if tx.Receipt != nil {
				b.SystemTxs[i].Receipt = &block.Receipt{Success: tx.Receipt.Success, Logs: tx.Receipt.Logs}
			}
		}
	}
	return blocks
}
