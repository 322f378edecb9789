package sqlstore

import (
	"context"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// This file has what a database remembers of pruned blocks, so that one that is indexed
// again does not count twice in the balances.
//
// The block's hash fixes its users' transfers, so those are the same from every source
// and are never counted again. Its system transfers depend on the source. Those of a
// Complete block are final too. Those of any other are kept in rows.PrunedTransfers, and
// give way to the new ones.

// A prune takes blocks out of all runs but these.
const (
	// pruned are the blocks that a prune took out of the coverage, and that are not back in it.
	pruned runs = -50
	// withoutWraps are the blocks that may have deposits or withdrawals of WHYPE which an
	// older release did not keep.
	withoutWraps runs = -51
	// firstPrunedWith is prunedWith the lowest detail.
	firstPrunedWith runs = -52
)

// prunedWith are the blocks that had rows, and at least some detail, when they were pruned.
// A block leaves these runs when it is stored again, but leaves the Complete ones only
// when it is stored as Complete.
func prunedWith(detail block.Detail) runs { return firstPrunedWith - runs(detail) }

func (r runs) outlastsPrune() bool { return r <= pruned && r >= prunedWith(block.Complete) }

// Pruned returns the blocks that were pruned and have not been indexed again.
func Pruned(ctx context.Context, q Querier) (indexer.Ranges, error) {
	return pruned.touching(ctx, q, everyBlock)
}

// Pruned implements indexer.PrunedStore.
func (s *Store) Pruned(ctx context.Context) (blocks indexer.Ranges, err error) {
	err = s.writeBlocks(ctx, nil, func(c *commit) error {
		blocks, err = c.barred(ctx, everyBlock)
		return err
	})
	return blocks, err
}

// barred returns the pruned blocks in or around a span that this writer must not store.
func (c *commit) barred(ctx context.Context, span indexer.Range) (indexer.Ranges, error) {
	gone, err := pruned.touching(ctx, c.conn, span)
	if wanted := c.refill.Load(); wanted != nil {
		gone = gone.Subtract(*wanted)
	}
	return gone, err
}

// storeBlocks is writeBlocks for work that stores the blocks. If it succeeds, it takes them out
// of refill, so that this writer does not store them again after another prune.
func (s *Store) storeBlocks(ctx context.Context, blocks indexer.Ranges, work func(*commit) error) error {
	err := s.writeBlocks(ctx, blocks, work)
	if wanted := s.refill.Load(); wanted != nil && err == nil {
		s.refill.Store(new(wanted.Subtract(blocks)))
	}
	return err
}

// past tells which rows of some blocks the balances already have from before a prune.
type past struct {
	users, all indexer.Ranges
}

// hasCounted takes a row of one of rows.Movements.
func (p past) hasCounted(row []rows.Value) bool {
	number, isSystem := uint64(row[0].Int), row[1].Int != 0
	return p.all.Contains(number) || !isSystem && p.users.Contains(number)
}

// pastOf returns the past of the blocks that some rows of a table belong to.
func (c *commit) pastOf(ctx context.Context, t *rows.Table, batch []rows.Rows) (p past, err error) {
	if some, err := c.wasEverPruned(ctx); err != nil || !some {
		return p, err
	}
	span := indexer.Range{First: everyBlock.Last}
	for _, r := range batch {
		for row := range r.All(t) {
			span = indexer.Range{First: min(span.First, uint64(row[0].Int)), Last: max(span.Last, uint64(row[0].Int))}
		}
	}
	if span.First > span.Last {
		return p, nil
	}
	if p.users, err = prunedWith(0).touching(ctx, c.conn, span); err != nil {
		return p, err
	}
	if p.all, err = prunedWith(block.Complete).touching(ctx, c.conn, span); err != nil || t != rows.TokenWraps {
		return p, err
	}
	never, err := withoutWraps.touching(ctx, c.conn, span)
	return past{p.users.Subtract(never), p.all.Subtract(never)}, err
}

// wasEverPruned spares most databases the queries about pruned blocks.
func (c *commit) wasEverPruned(ctx context.Context) (bool, error) {
	if c.everPruned == nil {
		mark, err := setting(ctx, c.conn, prunedSetting)
		if err != nil {
			return false, err
		}
		c.everPruned = new(mark != "")
	}
	return *c.everPruned, nil
}

// withoutBarred returns the records but for those of pruned blocks that nobody asked for.
// The pipeline leaves those out too, but may have fetched one before it was pruned.
func (c *commit) withoutBarred(ctx context.Context, records []*rows.Record) ([]*rows.Record, error) {
	if some, err := c.wasEverPruned(ctx); err != nil || !some {
		return records, err
	}
	gone, err := c.barred(ctx, numbersOf(records, 0).Span()[0])
	return slices.DeleteFunc(slices.Clone(records), func(r *rows.Record) bool { return gone.Contains(r.Number) }), err
}

// restore forgets that blocks were pruned, once their new rows have been counted.
func (c *commit) restore(ctx context.Context, fresh []*rows.Record) error {
	if some, err := c.wasEverPruned(ctx); err != nil || !some {
		return err
	}
	blocks := numbersOf(fresh, 0)
	back, err := prunedWith(0).touching(ctx, c.conn, blocks.Span()[0])
	if err != nil {
		return err
	}
	for _, span := range back.Intersect(blocks) {
		if !c.deriver.Layout.KeepsBalances() {
			break
		}
		if err := c.delete(ctx, []*rows.Table{rows.PrunedTransfers}, span); err != nil {
			return err
		}
	}
	for detail := range block.Complete {
		if err := prunedWith(detail).remove(ctx, c.conn, blocks); err != nil {
			return err
		}
	}
	if err := prunedWith(block.Complete).remove(ctx, c.conn, numbersOf(fresh, block.Complete)); err != nil {
		return err
	}
	return pruned.remove(ctx, c.conn, blocks)
}

// counted returns the blocks, stored or pruned, that the balances have with at least some detail.
func counted(ctx context.Context, q Querier, detail block.Detail) (blocks indexer.Ranges, err error) {
	levels := []runs{runs(detail), prunedWith(detail), prunedWith(block.Complete)}
	if detail == 0 {
		levels = []runs{0, pruned}
	}
	for _, level := range levels {
		some, err := level.touching(ctx, q, everyBlock)
		if err != nil {
			return nil, err
		}
		blocks = blocks.Union(some)
	}
	return blocks, nil
}
