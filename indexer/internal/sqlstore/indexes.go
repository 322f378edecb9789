package sqlstore

import (
	"context"
	"slices"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// A backfill drops the lookup indexes and builds them at its end if it adds at least
// bulkBlocks blocks, and bulkFactor times as many as are stored. Inserting a row costs
// about four times as much with the indexes, but building them reads every row again.
const (
	bulkBlocks = 1000
	bulkFactor = 2
)

// Begin implements indexer.Store.
func (s *Store) Begin(ctx context.Context, blocks uint64) error {
	var stored uint64
	err := s.writeAlone(ctx, func(c *commit) error {
		covered, err := Coverage(ctx, c.conn, block.NoSystemTxs)
		if stored = covered.Count(); err == nil {
			_, err = s.dialect.SetBackfilling(ctx, c.conn, blocks >= bulkBlocks)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case blocks >= max(bulkBlocks, bulkFactor*stored):
		return s.eachIndex(ctx, true, func(c *commit, i tableIndex) (bool, error) {
			return true, execAll(ctx, c.conn, `DROP INDEX IF EXISTS `+rows.Quote(i.table.IndexName(i.index)))
		})
	case stored == 0:
		return s.Finish(ctx)
	}
	return nil // indexes that an interrupted backfill left out wait for Finish
}

// Finish implements indexer.Store. While another writer is in a large backfill,
// the indexes are left to that one.
func (s *Store) Finish(ctx context.Context) error {
	err := s.writeAlone(ctx, func(c *commit) error {
		_, err := s.dialect.SetBackfilling(ctx, c.conn, false)
		return err
	})
	if err == nil {
		err = s.finishProject(ctx)
	}
	if err == nil {
		err = s.warnOfMisfits(ctx)
	}
	if err == nil && s.refetch {
		err = s.warnOfUnconfirmed(ctx, "they lie outside this run's range, or its sources lack them or know less of them than the first source did")
	}
	if err != nil {
		return err
	}
	return s.eachIndex(ctx, false, func(c *commit, i tableIndex) (bool, error) {
		busy, err := s.dialect.SetBackfilling(ctx, c.conn, false)
		if busy && err == nil {
			s.log.Info("leaving the lookup indexes to a worker that is still backfilling")
		}
		if busy || err != nil {
			return false, err
		}
		if err := execAll(ctx, c.conn, s.dialect.CreateIndex(i.table, i.index)); err != nil || !i.last {
			return true, err
		}
		return true, s.dialect.Analyze(ctx, c.conn, i.table)
	})
}

// eachIndex calls change for each lookup index that exists, or each that does not,
// for as long as it returns true. Each call commits on its own: an interrupt loses
// only one index, and no lock on one table is held while waiting for another's readers.
func (s *Store) eachIndex(ctx context.Context, exists bool, change func(*commit, tableIndex) (bool, error)) (err error) {
	// The indexes are listed again only when the list is done, to find those of tables
	// that another writer has added. One that another writer has changed meanwhile
	// does no harm, since both statements allow for that.
	var todo []tableIndex
	for more := true; more && err == nil; {
		err = s.writeAlone(ctx, func(c *commit) (err error) {
			if len(todo) == 0 {
				todo, err = c.listIndexes(ctx, exists)
			}
			if more = false; err != nil || len(todo) == 0 {
				return err
			}
			more, err = change(c, todo[0])
			return err
		})
		if more && err == nil {
			todo = todo[1:]
		}
	}
	return err
}

type tableIndex struct {
	table *rows.Table
	index rows.Index
	// last is true if no later index in the list is of the same table.
	last bool
}

// listIndexes returns the lookup indexes that exist, or those that do not.
func (c *commit) listIndexes(ctx context.Context, exists bool) (list []tableIndex, err error) {
	have, err := c.dialect.Indexes(ctx, c.conn)
	slices.Sort(have)
	for _, t := range slices.Concat(c.deriver.Tables(), c.deriver.Layout.LastingTables()) {
		for _, index := range t.Indexes {
			if _, found := slices.BinarySearch(have, t.IndexName(index)); found == exists {
				list = append(list, tableIndex{table: t, index: index})
			}
		}
		if len(list) > 0 {
			list[len(list)-1].last = true
		}
	}
	return list, err
}
