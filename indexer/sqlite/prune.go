package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

const (
	// turn is the pause in which a waiting indexer gets the write lock. SQLite has it ask
	// for that every 100 ms.
	turn = 120 * time.Millisecond
	// shrinkPages is how many free pages one transaction gives back: 32 MiB.
	shrinkPages = 2048
	// incremental is the value of PRAGMA auto_vacuum with which that is possible.
	incremental = 2
)

// Prune removes the old blocks of an index that exists, and shrinks the file. Another
// process may be indexing into it meanwhile.
func Prune(ctx context.Context, path string, options sqldb.PruneOptions) (sqldb.PruneResult, error) {
	reader, err := OpenReader(ctx, path)
	if err != nil {
		return sqldb.PruneResult{}, err
	}
	defer reader.Close()
	result, err := reader.Database().Prune(ctx, sqlstore.PruneOptions(options), func(ctx context.Context) (sqlstore.Pruner, error) {
		d := &dialect{path: path, patient: true}
		// The indexer's lock is held only where it must be, so that one can start during a prune.
		if reader.Database().Version != sqlstore.Version {
			lock, err := lockForWriting(ctx, d)
			if err != nil {
				return sqlstore.Pruner{}, sqlstore.Explain(d, err)
			}
			defer lock.Close()
		}
		db := openWriter(path)
		p := sqlstore.Pruner{
			Pause:    func(ctx context.Context) error { return retry.Sleep(ctx, turn) },
			GiveBack: func(ctx context.Context, _ []string) (bool, error) { return d.giveBack(ctx, db) },
			Close:    db.Close,
		}
		if p.Store, err = sqlstore.Open(ctx, db, d, reader.Network(), indexer.StoreOptions{Log: options.Log}); err != nil {
			return p, errors.Join(err, p.Close())
		}
		return p, nil
	})
	return sqldb.PruneResult(result), err
}

// giveBack shortens the file by its free pages. One that an older release made can only be
// written anew, which takes too long for an indexer to wait.
func (d *dialect) giveBack(ctx context.Context, db *sql.DB) (bool, error) {
	var mode int
	err := db.QueryRowContext(ctx, `PRAGMA auto_vacuum`).Scan(&mode)
	if err == nil && mode == incremental {
		err = d.dropFreePages(ctx, db, true)
	} else if err == nil {
		err = d.rewrite(ctx, db)
	}
	if errors.Is(err, errLocked) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	// The file is cut when the log is copied into it. That waits for readers and holds up
	// writers, so it gets little time; otherwise a later checkpoint does it.
	_, err = db.ExecContext(ctx, `PRAGMA busy_timeout = 2000; PRAGMA wal_checkpoint(TRUNCATE)`)
	return err == nil, err
}

func (d *dialect) rewrite(ctx context.Context, db *sql.DB) error {
	lock, err := lockForWriting(ctx, d)
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, `PRAGMA auto_vacuum = INCREMENTAL; VACUUM`)
	return errors.Join(err, lock.Close())
}

func (d *dialect) dropFreePages(ctx context.Context, db *sql.DB, pause bool) error {
	for free := shrinkPages + 1; free > shrinkPages; {
		err := d.Write(ctx, db, func(conn *sql.Conn) error {
			if err := conn.QueryRowContext(ctx, `PRAGMA freelist_count`).Scan(&free); err != nil {
				return err
			}
			// The pragma frees one page for each row that is read.
			_, err := sqlstore.Collect(context.WithoutCancel(ctx), conn, func(*sql.Rows, *struct{}) error { return nil }, fmt.Sprintf(`PRAGMA incremental_vacuum(%d)`, shrinkPages))
			return err
		})
		if err == nil && pause {
			err = retry.Sleep(ctx, turn)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Prune implements indexer.PrunedStore. New blocks fill the pages that it frees, so it
// shortens the file only if a quarter of that is free, as after a first prune.
func (s *Store) Prune(ctx context.Context, keep indexer.Retention) (indexer.Ranges, error) {
	removed, err := s.index.Prune(ctx, keep)
	if err != nil || len(removed) == 0 {
		return removed, err
	}
	var worthwhile bool
	err = s.db.QueryRowContext(ctx, `SELECT auto_vacuum = ? AND 4 * freelist_count > page_count FROM pragma_auto_vacuum, pragma_freelist_count, pragma_page_count`,
		incremental).Scan(&worthwhile)
	if err == nil && worthwhile {
		err = s.dialect.dropFreePages(ctx, s.db, false)
	}
	return removed, sqlstore.Explain(s.dialect, err)
}
