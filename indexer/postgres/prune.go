package postgres

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
)

// Prune removes the old blocks of an index that exists. Workers and readers go on meanwhile,
// unless PruneOptions.LockTables has it shrink the tables.
func Prune(ctx context.Context, url string, options sqldb.PruneOptions) (sqldb.PruneResult, error) {
	reader, err := OpenReader(ctx, url)
	if err != nil {
		return sqldb.PruneResult{}, err
	}
	defer reader.Close()
	result, err := reader.Database().Prune(ctx, sqlstore.PruneOptions(options), func(ctx context.Context) (sqlstore.Pruner, error) {
		d, err := newDialect(url)
		if err != nil {
			return sqlstore.Pruner{}, err
		}
		d.log = cmp.Or(options.Log, d.log)
		db := d.openWriter()
		p := sqlstore.Pruner{Close: db.Close}
		// A plain VACUUM shortens a table only at its end, and the oldest rows are at its start.
		p.GiveBack = func(ctx context.Context, tables []string) (bool, error) {
			vacuum := `VACUUM (ANALYZE, TRUNCATE false) ` // truncating takes a table's lock too
			if options.LockTables {
				vacuum = `VACUUM (FULL, ANALYZE) `
				d.log.Info(fmt.Sprintf("writing %d tables anew, one at a time; whoever reads or writes that one waits meanwhile", len(tables)))
			}
			for _, table := range tables {
				if _, err := db.ExecContext(ctx, vacuum+rows.Quote(table)); err != nil {
					return false, err
				}
			}
			return options.LockTables, nil
		}
		if p.Store, err = sqlstore.Open(ctx, db, d, reader.Network(), indexer.StoreOptions{Log: options.Log}); err != nil {
			return p, errors.Join(err, p.Close())
		}
		return p, nil
	})
	return sqldb.PruneResult(result), err
}
