package sqlstore

import (
	"cmp"
	"context"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
)

// This file commits the blocks that get no row in a scan by bloom. They are covered, with
// their source's detail, like any block that turned out to have nothing.

// passing is a commit's part in a scan by bloom.
type passing struct {
	// passed are the blocks that get no row, as records without tables.
	passed []*rows.Record
	// inserted are those that have got their rows.
	inserted []*rows.Record
	// announced are the children that the commit has stored.
	announced []scope.Child
}

// takePassed separates the blocks that the pipeline passed over from the other records.
func takePassed(prepared []indexer.Record) ([]indexer.Record, []*rows.Record) {
	if len(prepared) == 0 {
		return nil, nil
	}
	headers, ok := prepared[len(prepared)-1].(sieve.Passed)
	if !ok {
		return prepared, nil
	}
	room, passed := make([]rows.Record, len(headers)), make([]*rows.Record, len(headers))
	for i, h := range headers {
		passed[i] = &room[i]
		room[i].Link, room[i].Time = indexer.Link{Number: h.Number, Hash: h.Hash, Parent: h.Parent}, h.Time
		room[i].Detail, room[i].SystemTxs = h.Detail, h.SystemTxs
	}
	return prepared[:len(prepared)-1], passed
}

// storeSifted is storeBlocks for work that stores records, beside some blocks that were passed over.
func (s *Store) storeSifted(ctx context.Context, blocks indexer.Ranges, passed []*rows.Record, work func(*commit) error) error {
	p, last := s.sifting.current, (*commit)(nil)
	children := int64(-1)
	err := s.storeBlocks(ctx, blocks.Union(numbersOf(passed, 0)), func(c *commit) error {
		last, children, c.passed = c, -1, slices.Clone(passed)
		follows := p != nil && c.deriver.Scope.HasFactories()
		if follows { // no other writer can add a child from here on
			if err := s.dialect.Serialize(ctx, c.conn); err != nil {
				return err
			}
		}
		fresh, err := p.isFresh(ctx, c)
		if err != nil {
			return err
		}
		if !fresh && len(passed) > 0 {
			return indexer.ErrStale
		}
		if len(blocks) > 0 {
			if err := work(c); err != nil {
				return err
			}
		}
		if follows && fresh {
			if children, err = countChildren(ctx, c.conn, c.deriver.Layout.Project); err != nil {
				return err
			}
		}
		return c.link(ctx)
	})
	if err == nil && children >= 0 {
		p.add(last.announced)
		p.stored = children
	}
	return err
}

// withoutEmpty passes over those of some records that the sieve matched in vain. A block that
// has a row already keeps it, unless the record knows more.
func (c *commit) withoutEmpty(ctx context.Context, records []*rows.Record) ([]*rows.Record, error) {
	if c.sifting.current == nil || !slices.ContainsFunc(records, (*rows.Record).IsEmpty) {
		return records, nil
	}
	span := numbersOf(records, 0).Span()[0]
	known, err := readChain(ctx, c.conn, span)
	var had [block.Complete + 1]indexer.Ranges
	for detail := 0; detail < len(had) && err == nil && len(known.systemTxs) > 0; detail++ {
		had[detail], err = runs(detail).touching(ctx, c.conn, span)
	}
	announcing := map[uint64]bool{}
	for _, child := range c.announced {
		announcing[child.Block] = true
	}
	var kept []*rows.Record
	for _, r := range records {
		if stays := known.hasRow(r.Number) && had[r.Detail].Contains(r.Number); r.IsEmpty() && !stays && !announcing[r.Number] {
			c.passed = append(c.passed, r)
		} else {
			kept = append(kept, r)
		}
	}
	slices.SortFunc(c.passed, func(a, b *rows.Record) int { return cmp.Compare(a.Number, b.Number) })
	return kept, err
}

// link checks the commit's blocks against the stored links, and brings those up to date.
func (c *commit) link(ctx context.Context) error {
	if len(c.passed)+len(c.inserted) == 0 {
		return nil
	}
	if len(c.passed) > 0 { // with inserted blocks, the commit has got this far already
		if err := c.dialect.Serialize(ctx, c.conn); err != nil {
			return err
		}
	}
	had, err := hadLinks(ctx, c.conn)
	if err != nil || !had && len(c.passed) == 0 {
		return err
	}
	inserted := numbersOf(c.inserted, 0)
	known, err := readChain(ctx, c.conn, inserted.Union(numbersOf(c.passed, 0)).Span()[0])
	if err != nil {
		return err
	}
	for i, r := range c.passed {
		if err := r.Check(c.passed[max(i, 1)-1].Link); err != nil {
			return conflict(r, err)
		}
	}
	for _, r := range slices.Concat(c.inserted, c.passed) {
		if err := known.check(r); err != nil {
			return err
		}
	}
	// A block that leaves a link has the detail of its row, which may be less than it had.
	left := inserted.Intersect(blocksIn(known.links))
	for detail := block.SystemTxsOnly; detail <= block.Complete; detail++ {
		if err := runs(detail).remove(ctx, c.conn, left.Subtract(numbersOf(c.inserted, detail))); err != nil {
			return err
		}
	}
	linked, err := c.coverPassed(ctx, known)
	if err != nil {
		return err
	}
	if !had && len(linked) > 0 {
		if err := setSetting(ctx, c.conn, linksSetting, "true"); err != nil {
			return err
		}
	}
	return c.saveLinks(ctx, known.links, relink(known.links, c.inserted, linked))
}

// coverPassed covers the blocks that were passed over, and returns those that have no row.
func (c *commit) coverPassed(ctx context.Context, known storedChain) (linked []*rows.Record, err error) {
	passed, err := c.wantedPassed(ctx)
	if err != nil || len(passed) == 0 {
		return nil, err
	}
	var had [block.Complete + 2]indexer.Ranges
	for detail := range block.Complete + 1 {
		if had[detail], err = runs(detail).touching(ctx, c.conn, numbersOf(passed, 0).Span()[0]); err != nil {
			return nil, err
		}
	}
	var outdone, standing []*rows.Record
	for _, r := range passed {
		systemTxs, hasRow := known.systemTxs[r.Number]
		switch {
		case had[r.Detail+1].Contains(r.Number), r.Detail < block.Complete && r.SystemTxs < systemTxs:
			// It knows less than what is stored, as makeRoom explains.
		case hasRow && had[r.Detail].Contains(r.Number):
			standing = append(standing, r)
		case hasRow:
			c.counts[systemTxsCount] -= int64(systemTxs)
			outdone, linked = append(outdone, r), append(linked, r)
		default:
			linked = append(linked, r)
		}
	}
	for _, span := range numbersOf(outdone, 0) {
		if err := c.delete(ctx, c.deriver.Tables(), span); err != nil {
			return nil, err
		}
	}
	for detail := range block.Complete + 1 {
		if err := runs(detail).add(ctx, c.conn, numbersOf(linked, detail)); err != nil {
			return nil, err
		}
	}
	c.replaced = numbersOf(linked, 0).Intersect(had[0])
	if err := c.updateMarks(ctx, linked); err != nil {
		return nil, err
	}
	if err := c.coverProject(ctx, numbersOf(linked, 0), numbersOf(standing, 0)); err != nil {
		return nil, err
	}
	defer clear(c.counts)
	return linked, c.counts.save(ctx, c.conn)
}

// wantedPassed returns the blocks that were passed over, but for those that a prune bars.
func (c *commit) wantedPassed(ctx context.Context) ([]*rows.Record, error) {
	passed := c.passed
	if len(passed) > 0 && c.deriver.Scope != nil {
		b, err := readBacklog(ctx, c.conn)
		if err != nil {
			return nil, err
		}
		if passed, err = c.withoutFrozen(ctx, b, passed); err != nil {
			return nil, err
		}
	}
	if len(passed) == 0 {
		return nil, nil
	}
	return c.withoutBarred(ctx, passed)
}
