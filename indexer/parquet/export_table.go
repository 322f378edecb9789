package parquet

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
)

// ExportTable writes one table of a database as a single file, from one snapshot.
func ExportTable(ctx context.Context, db *sqldb.Reader, name string, out io.Writer) error {
	return db.Database().Read(ctx, func(q sqlstore.Querier) error {
		deriver, err := db.Database().Deriver(ctx, q)
		if err != nil {
			return err
		}
		tables, names := append(slices.Concat(deriver.Tables(), deriver.Layout.LastingTables()), rows.Tokens), []string{}
		if db.Database().Version > 2 {
			tables = append(tables, rows.CoreLedger, rows.LedgerCoverage)
		}
		for _, t := range tables {
			names = append(names, t.Name)
		}
		i := slices.Index(names, strings.ToLower(name))
		if i < 0 && rows.ComesWithBalances(strings.ToLower(name)) && db.Database().Version >= rows.TokenBalances.Since {
			return fmt.Errorf("it was indexed with %s, so it has no table %s: %s", deriver.Layout.Describe(), name, rows.BalancesAdvice)
		}
		if i < 0 {
			return fmt.Errorf("there is no table %q to write as Parquet: choose from %s", name, strings.Join(names, ", "))
		}
		t := tables[i]
		w := newTableWriter(out, t, rows.Version, new(budget))
		if t == rows.Tokens {
			tokens, err := sqlstore.Tokens(ctx, q)
			if err != nil {
				return err
			}
			return errors.Join(w.write(rows.TokenRows(tokens)), w.close(nil))
		}
		if slices.Contains(rows.Lasting, t) {
			return errors.Join(sqlstore.EachPage(ctx, q, t, w.write), w.close(nil))
		}
		if t == rows.CoreLedger || t == rows.LedgerCoverage {
			return errors.Join(sqlstore.EachLedgerPage(ctx, q, t, `1 = 1`, w.write), w.close(nil))
		}
		covered, err := sqlstore.Coverage(ctx, q, block.NoSystemTxs)
		if err != nil {
			return err
		}
		for span, err := range sqlstore.Pieces(ctx, q, covered, exportBlocks) {
			if err != nil {
				return err
			}
			blocks, err := db.Database().ReadBlocks(ctx, q, []*rows.Table{t}, span)
			for i := 0; err == nil && i < len(blocks); i++ {
				err = w.write(blocks[i][0])
			}
			if err != nil {
				return err
			}
		}
		return w.close(nil)
	})
}
