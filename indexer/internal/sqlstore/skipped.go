package sqlstore

import (
	"context"

	"github.com/hlevm/hlevm/indexer"
)

// This file covers the blocks that a scan of logs has passed over.

// LogQueries implements indexer.SparseStore.
func (s *Store) LogQueries() ([]indexer.LogQuery, error) { return s.known.Load().deriver.LogQueries() }

// Skip implements indexer.SparseStore.
func (s *Store) Skip(ctx context.Context, blocks indexer.Ranges, systemLogs bool) error {
	if len(blocks) == 0 {
		return nil
	}
	return s.storeBlocks(ctx, blocks, func(c *commit) error {
		conn := c.conn
		if err := s.dialect.Serialize(ctx, conn); err != nil {
			return err
		}
		gone, err := c.barred(ctx, blocks.Span()[0])
		blocks := blocks.Subtract(gone)
		if err != nil || len(blocks) == 0 {
			return err
		}
		if err := pruned.remove(ctx, conn, blocks); err != nil {
			return err
		}
		if err := c.skipForProject(ctx, blocks); err != nil {
			return err
		}
		covered, err := runs(0).touching(ctx, conn, blocks.Span()[0])
		if err == nil {
			err = noteScan(ctx, conn, systemLogs)
		}
		if err != nil {
			return err
		}
		if err := skipped.add(ctx, conn, blocks.Subtract(covered)); err != nil {
			return err
		}
		return runs(0).add(ctx, conn, blocks)
	})
}

// noteScan records whether a scan was shown to search system logs. That can only be said
// of a database if it is true of its first scan and of each one since.
func noteScan(ctx context.Context, q Querier, systemLogs bool) error {
	if !systemLogs {
		return setSetting(ctx, q, scanBlindSetting, "true")
	}
	_, err := q.ExecContext(ctx, `INSERT INTO settings SELECT '`+scanShownSetting+`', 'true'
		WHERE NOT EXISTS (SELECT 1 FROM `+skipped.from()+` true) ON CONFLICT (name) DO NOTHING`)
	return err
}

// Skipped returns the blocks that are covered without having been fetched: a
// provider said that they have no log which the index keeps.
func Skipped(ctx context.Context, q Querier) (indexer.Ranges, error) {
	return skipped.touching(ctx, q, everyBlock)
}
