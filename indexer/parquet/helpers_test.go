package parquet

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	pq "github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

var chain = chaingen.Chain(chaingen.Config{Seed: 5}, 130)

var poolABI = indexer.ABI{Name: "pool", JSON: []byte(`[{"type":"event","name":"Swap","inputs":[
	{"name":"sender","type":"address","indexed":true},{"name":"recipient","type":"address","indexed":true},
	{"name":"amount0","type":"int256"},{"name":"amount1","type":"int256"},{"name":"price","type":"uint160"},
	{"name":"liquidity","type":"uint128"},{"name":"tick","type":"int24"}]}]`)}

// job is one run into a dataset. Files span 50 blocks unless it says otherwise.
type job struct {
	Options
	keep   indexer.StoreOptions
	blocks []*block.Block // the whole chain if nil
	span   indexer.Span
	// through, if set, stands between the store and its place.
	through func(place) place
}

func (j job) open(t testing.TB, location string) (*Store, error) {
	t.Helper()
	at, err := openPlace(t.Context(), location)
	require.NoError(t, err)
	if j.through != nil {
		at = j.through(at)
	}
	if j.FileBlocks == 0 {
		j.FileBlocks = 50
	}
	return openStore(t.Context(), at, network.Devnet(), indextest.Tokens, j.keep, j.Options)
}

func (j job) try(t testing.TB, location string) (indexer.Result, error) {
	t.Helper()
	store, err := j.open(t, location)
	if err != nil {
		return indexer.Result{}, err
	}
	if j.blocks == nil {
		j.blocks = chain
	}
	result, err := indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{indextest.Memory(j.blocks)}, Span: j.span})
	return result, errors.Join(err, store.Close())
}

func (j job) run(t testing.TB, location string) indexer.Result {
	t.Helper()
	result, err := j.try(t, location)
	require.NoError(t, err)
	return result
}

func database(t testing.TB, keep indexer.StoreOptions, blocks []*block.Block) indextest.DB {
	t.Helper()
	db := indextest.NewDB(t)
	_, err := db.RunWith(t, keep, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Tokens: indextest.Tokens})
	require.NoError(t, err)
	return db
}

// tablesOf returns a database's tables, and each one's rows as text, in order.
func tablesOf(t testing.TB, db indextest.DB) (tables []*rows.Table, lines map[string][]string) {
	t.Helper()
	d, lines := db.Reader(t).Database(), map[string][]string{}
	require.NoError(t, d.Read(t.Context(), func(q sqlstore.Querier) error {
		deriver, err := d.Deriver(t.Context(), q)
		require.NoError(t, err)
		tables = slices.DeleteFunc(slices.Clone(deriver.Tables()), func(t *rows.Table) bool { return t == rows.TokenWraps })
		for _, table := range tables {
			packed, err := sqlstore.ReadRows(context.Background(), q, table, "1 = 1 ORDER BY "+strings.Join(table.Key, ", "))
			require.NoError(t, err)
			for row := range packed.All(table) {
				lines[table.Name] = append(lines[table.Name], fmt.Sprint(row))
			}
		}
		return nil
	}))
	return tables, lines
}

// linesOf returns rowsOf as text.
func linesOf(t testing.TB, location string, table *rows.Table) (lines []string) {
	t.Helper()
	for row := range rowsOf(t, location, table).All(table) {
		lines = append(lines, fmt.Sprint(row))
	}
	return lines
}

// rowsOf returns the rows of all files in a table's folder, as a reader sees them.
func rowsOf(t testing.TB, location string, table *rows.Table) (all rows.Rows) {
	t.Helper()
	at, err := openPlace(t.Context(), location)
	require.NoError(t, err)
	listed, err := at.list(t.Context(), table.Name)
	require.NoError(t, err)
	var paths []string
	for path := range listed {
		if isData(path) {
			paths = append(paths, path)
		}
	}
	slices.Sort(paths)
	for _, path := range paths {
		f, err := openFile(t.Context(), at, path)
		require.NoError(t, err)
		r := newTableReader(f)
		require.NoError(t, r.upTo(1<<62, func(_ uint64, row pq.Row) error {
			var values []rows.Value
			for _, c := range table.Columns {
				if c.Type == rows.Amount {
					row = row[amountParts:]
				}
				switch v := row[0]; {
				case v.IsNull():
					values = append(values, rows.Value{})
				case c.Type == rows.Int:
					values = append(values, rows.Value{Kind: rows.KindInt, Int: v.Int64()})
				default:
					values = append(values, rows.Value{Kind: c.Type.Kind(), Bytes: v.ByteArray()})
				}
				row = row[1:]
			}
			require.Empty(t, row, "columns of %s that the table does not have", path)
			all.Row(values)
			return nil
		}))
		r.close()
	}
	return all
}

func requireLines(t testing.TB, table string, want, have []string) {
	t.Helper()
	for i := range min(len(want), len(have)) {
		if want[i] != have[i] {
			require.Equal(t, want[i], have[i], "row %d of %s", i, table)
		}
	}
	require.Equal(t, len(want), len(have), "rows of %s", table)
}

// requireSame fails unless a dataset has a database's rows, in the same order.
func requireSame(t testing.TB, db indextest.DB, location string) {
	t.Helper()
	tables, want := tablesOf(t, db)
	for _, table := range tables {
		requireLines(t, table.Name, want[table.Name], linesOf(t, location, table))
	}
}
