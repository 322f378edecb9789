package sqlstore

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/balances"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// Commit implements indexer.Store.
func (s *Store) Commit(ctx context.Context, prepared []indexer.Record) error {
	prepared, passed := takePassed(prepared)
	records := make([]*rows.Record, len(prepared))
	for i, p := range prepared {
		r, ok := p.(record)
		if !ok {
			return errors.New("the record was prepared by another store")
		}
		records[i] = r.Record
	}
	if len(records)+len(passed) == 0 {
		return nil
	}
	blocks := numbersOf(records, 0)
	return s.storeSifted(ctx, blocks, passed, func(c *commit) error {
		conn := c.conn
		if slices.ContainsFunc(prepared, func(p indexer.Record) bool { return p.(record).revision != c.revision }) {
			return indexer.ErrStale
		}
		records, err := c.followProject(ctx, prepared, records)
		if err != nil || len(records) == 0 {
			return err
		}
		wanted, err := c.withoutBarred(ctx, records)
		if err == nil {
			wanted, err = c.withoutEmpty(ctx, wanted)
		}
		if err != nil || len(wanted) == 0 {
			return err
		}
		if err := c.readTraced(ctx, blocks.Span()[0]); err != nil {
			return err
		}
		fresh, err := c.makeRoom(ctx, wanted)
		if err != nil || len(fresh)+len(c.traces.added) == 0 {
			return err
		}
		if err := c.insert(ctx, fresh); err != nil {
			return err
		}
		if err := c.storeTraces(ctx); err != nil {
			return err
		}
		// Writers pass this point one at a time. So we see every block that was committed
		// before ours, and a later writer checks its blocks against ours.
		if err := s.dialect.Serialize(ctx, conn); err != nil {
			return err
		}
		if err := c.checkParents(ctx, fresh); err != nil {
			return err
		}
		for detail := range block.Complete + 1 {
			if err := runs(detail).add(ctx, conn, numbersOf(fresh, detail)); err != nil {
				return err
			}
		}
		if err := c.updateMarks(ctx, fresh); err != nil {
			return err
		}
		if err := c.coverTraces(ctx); err != nil {
			return err
		}
		if err := c.coverProject(ctx, numbersOf(fresh, 0), nil); err != nil {
			return err
		}
		c.inserted = fresh
		defer clear(c.counts)
		return c.counts.save(ctx, conn)
	})
}

// commit is one transaction that writes.
type commit struct {
	*Store
	rules
	conn   *sql.Conn
	counts counts
	// replaced are the stored blocks that makeRoom has deleted.
	replaced indexer.Ranges
	// lagging are the stored blocks that lack rows of the project.
	lagging indexer.Ranges
	traces  traceChange
	passing
	// changes are what the balances have yet to be given.
	changes balances.Changes
	periods periodChanges
	// assets are the markets that new actions name.
	assets map[hypercore.AssetID]bool
	// everPruned is nil until wasEverPruned has looked.
	everPruned *bool
}

// updateMarks brings the marked runs up to date with the blocks that were just stored.
func (c *commit) updateMarks(ctx context.Context, fresh []*rows.Record) error {
	if len(fresh) == 0 {
		return nil
	}
	for _, marked := range []runs{skipped, withoutPrecompiles, unconfirmed} {
		if err := marked.remove(ctx, c.conn, c.replaced); err != nil {
			return err
		}
	}
	if err := c.restore(ctx, fresh); err != nil {
		return err
	}
	if err := withoutWraps.remove(ctx, c.conn, numbersOf(fresh, 0)); err != nil {
		return err
	}
	if err := c.unpair(ctx, c.replaced); err != nil {
		return err
	}
	lacking := slices.DeleteFunc(slices.Clone(fresh), func(r *rows.Record) bool { return !r.LacksPrecompiles })
	return withoutPrecompiles.add(ctx, c.conn, numbersOf(lacking, 0))
}

func numbersOf(records []*rows.Record, detail block.Detail) indexer.Ranges {
	var list []indexer.Range
	for _, r := range records {
		if last := len(list) - 1; r.Detail >= detail && last >= 0 && list[last].Last+1 == r.Number {
			list[last].Last++
		} else if r.Detail >= detail {
			list = append(list, indexer.Range{First: r.Number, Last: r.Number})
		}
	}
	return indexer.NewRanges(list...)
}

// makeRoom returns the records that are new, have more detail than the stored block
// or were fetched again for it, and deletes the rows that they replace.
func (c *commit) makeRoom(ctx context.Context, records []*rows.Record) ([]*rows.Record, error) {
	span := numbersOf(records, 0).Span()[0]
	covered, err := runs(0).touching(ctx, c.conn, span)
	if err != nil {
		return nil, err
	}
	again, err := c.toRefetch(ctx, c.conn, span)
	if err != nil {
		return nil, err
	}
	var fresh, replacing []*rows.Record
	for _, r := range records {
		if covered.Contains(r.Number) {
			old, err := c.check(ctx, r, r.Number)
			if err != nil {
				return nil, err
			}
			// nanoreth has receipts, but leaves out transactions that the EVM
			// rejected. Those are users' lost transfers, so a stored block that has
			// them is not replaced for the sake of receipts.
			knowsLess := r.Detail < old.detail || r.Detail < block.Complete && r.SystemTxs < old.systemTxs
			addsNothing := r.Detail == old.detail && !again.Contains(r.Number) && !c.lagging.Contains(r.Number)
			// No header commits to system transactions or precompile records, so two sources
			// may differ in them. The copy that has replayed is the one to keep.
			addsNothing = addsNothing && (r.Basis != block.ByReplay || bytes.Equal(r.Digest, old.digest))
			if (knowsLess || addsNothing) && old.Hash == r.Hash { // a block without a row has no hash
				if !knowsLess && c.traces.offer(r) {
					c.traces.late = append(c.traces.late, r)
				}
				continue
			}
			c.traces.replace(r, !c.deriver.Layout.IsNarrow() && c.deriver.Layout.Keeps(rows.Transactions) && r.SystemTxs == old.systemTxs &&
				(r.Basis == 0 || old.detail == block.Complete && bytes.Equal(r.Digest, old.digest)))
			replacing = append(replacing, r)
			c.counts[systemTxsCount] -= int64(old.systemTxs)
		}
		fresh = append(fresh, r)
		c.traces.offer(r)
	}
	c.replaced = numbersOf(replacing, 0)
	for _, span := range c.replaced {
		if err := c.delete(ctx, slices.DeleteFunc(slices.Clone(c.deriver.Tables()), isTraceTable), span); err != nil {
			return nil, err
		}
	}
	return fresh, nil
}

// checkParents checks each record's parent hash, and that of a stored block after it.
// The pipeline has done so too, but cannot know of another writer's blocks.
func (c *commit) checkParents(ctx context.Context, records []*rows.Record) error {
	for i, r := range records {
		if i > 0 && records[i-1].Number+1 == r.Number {
			if err := r.Check(records[i-1].Link); err != nil {
				return conflict(r, err)
			}
		} else if _, err := c.check(ctx, r, r.Number-1); err != nil {
			return err
		}
		if i+1 == len(records) || records[i+1].Number != r.Number+1 {
			if _, err := c.check(ctx, r, r.Number+1); err != nil {
				return err
			}
		}
	}
	return nil
}

// check reads a stored block, if it is there, and checks a record against it.
func (c *commit) check(ctx context.Context, r *rows.Record, number uint64) (storedBlock, error) {
	stored, ok, err := readStored(ctx, c.conn, number)
	if ok {
		if err := r.Check(stored.Link); err != nil {
			return stored, conflict(r, err)
		}
	}
	return stored, err
}

func conflict(r *rows.Record, err error) error {
	return fmt.Errorf("block %d: %w: %w", r.Number, err, indexer.ErrConflict)
}
