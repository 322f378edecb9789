package sqlstore

import (
	"context"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
)

// This file decides which blocks of a project may be pruned, and which pruned ones may be stored again.

const whyFrozen = "token_balances cannot tell which of their transfers it has counted"

// frozen returns the blocks that were pruned and must not be stored again, because the project
// has changed since the balances counted them. The balances treat every transfer of such a block
// as counted, so they would miss those of a contract or an account that was added. And they
// would count those of a removed one twice, if it were added again.
func (b *backlog) frozen(ctx context.Context, q Querier, layout rows.Layout) (blocks indexer.Ranges, _ error) {
	changed := b.all(toFetch).Union(b.sets[surplusKey])
	if len(changed) == 0 || !layout.IsNarrow() || !layout.KeepsBalances() {
		return nil, nil
	}
	for _, level := range []runs{pruned, prunedWith(0), prunedWith(block.Complete)} {
		some, err := level.touching(ctx, q, changed.Span()[0])
		if err != nil {
			return nil, err
		}
		blocks = blocks.Union(some)
	}
	return blocks.Intersect(changed), nil
}

// withoutFrozen drops the records of frozen blocks. It is an error if one of them is a pruned
// block that was asked for. A stored one stays as it is, so that a follower goes on.
func (c *commit) withoutFrozen(ctx context.Context, b *backlog, records []*rows.Record) ([]*rows.Record, error) {
	frozen, err := b.frozen(ctx, c.conn, c.deriver.Layout)
	if frozen = frozen.Intersect(numbersOf(records, 0)); err != nil || len(frozen) == 0 {
		return records, err
	}
	gone, err := pruned.touching(ctx, c.conn, frozen.Span()[0])
	if err != nil {
		return nil, err
	}
	barred, err := c.barred(ctx, frozen.Span()[0])
	if err != nil {
		return nil, err
	}
	asked := frozen.Intersect(gone).Subtract(barred)
	if grown := asked.Intersect(b.all(toFetch)); len(grown) > 0 {
		return nil, fmt.Errorf("blocks %s were pruned before the project grew, and %s: give what you added a later from, or index into another --db", grown, whyFrozen)
	}
	if len(asked) > 0 {
		return nil, fmt.Errorf("blocks %s were pruned with rows that the project no longer keeps, and %s: index them into another --db", asked, whyFrozen)
	}
	if stored := frozen.Subtract(gone); len(stored) > 0 {
		c.saidFrozen.Do(func() {
			c.log.Warn(fmt.Sprintf("stored blocks from %d on that were once pruned stay as they are, since the project has changed and %s", stored[0].First, whyFrozen))
		})
	}
	return slices.DeleteFunc(slices.Clone(records), func(r *rows.Record) bool { return frozen.Contains(r.Number) }), nil
}

// fetchable returns the stored blocks that lack rows which a source can still give.
func (b *backlog) fetchable(ctx context.Context, q Querier, layout rows.Layout) (indexer.Ranges, error) {
	blocks := b.all(toFetch)
	if len(blocks) == 0 {
		return nil, nil
	}
	stored, err := runs(0).touching(ctx, q, blocks.Span()[0])
	if err != nil {
		return nil, err
	}
	frozen, err := b.frozen(ctx, q, layout)
	return blocks.Intersect(stored).Subtract(frozen), err
}

func hasFactories(project *scope.Spec) bool {
	return slices.ContainsFunc(project.Contracts, func(c scope.Contract) bool { return c.Factory != nil })
}

// unprunable returns the blocks that must be fetched again before they are pruned, since they
// may hold what outlasts them: a child's announcement, or transfers that the balances lack.
func (b *backlog) unprunable(ctx context.Context, q Querier, layout rows.Layout) (indexer.Ranges, error) {
	if !hasFactories(layout.Project) && (!layout.IsNarrow() || !layout.KeepsBalances()) {
		return nil, nil
	}
	return b.fetchable(ctx, q, layout)
}

func unprunableError(blocks indexer.Ranges) error {
	return fmt.Errorf("blocks %s still lack rows of the project, and a prune would leave its children or balances incomplete for good: "+
		"let hlevm index fill them in first, or give what you added a later from", blocks)
}

// checkPrunable returns the error at which a prune of some blocks would stop, if there is one.
func checkPrunable(ctx context.Context, q Querier, blocks indexer.Ranges) error {
	layout, err := storedLayout(ctx, q)
	if err != nil || layout.Project == nil {
		return err
	}
	b, err := readBacklog(ctx, q)
	if err != nil {
		return err
	}
	held, err := b.unprunable(ctx, q, layout)
	if held = held.Intersect(blocks); err == nil && len(held) > 0 {
		return unprunableError(held)
	}
	return err
}

// readyToPrune returns the start of a span, as far as the project has no more use for it. If
// some of it awaits decoding, which may find children, it does a step of that and returns nothing.
func (c *commit) readyToPrune(ctx context.Context, span indexer.Range) (indexer.Ranges, error) {
	ready, layout := indexer.Ranges{span}, c.deriver.Layout
	if layout.Project == nil {
		return ready, nil
	}
	b, err := readBacklog(ctx, c.conn)
	if err != nil {
		return nil, err
	}
	held, err := b.unprunable(ctx, c.conn, layout)
	switch held = held.Intersect(onward(span.First)); {
	case err != nil:
		return nil, err
	case held.Contains(span.First):
		return nil, unprunableError(held)
	case len(held) > 0:
		ready = ready.Subtract(onward(held[0].First))
	}
	stored, err := runs(0).touching(ctx, c.conn, span)
	if left := b.all(toDecode).Intersect(stored).Intersect(ready); err == nil && len(left) > 0 && hasFactories(layout.Project) {
		return nil, c.decodeStep(ctx, b, left[0])
	}
	return ready, err
}
