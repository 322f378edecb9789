package sqldb

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// traceAdvice is the part of a message that says how to get traces.
const traceAdvice = "hlevm index --state DIR or --traces adds"

// TraceStatus tells which of the stored blocks have rows in the trace tables, and on what those rest.
type TraceStatus struct {
	// Replayed were run here and gave their receipts. FromProvider rest on a provider's word.
	Replayed     indexer.Ranges `json:"replayed"`
	FromProvider indexer.Ranges `json:"fromProvider"`
	// Lacking have no traces, which is not to say that nothing happened in them.
	Lacking indexer.Ranges `json:"lacking"`
	// Stopped is nil unless tracing stopped at a block, and has not got past it since.
	Stopped *TraceStop `json:"stopped,omitempty"`
}

// TraceStop is a block at which tracing stopped.
type TraceStop struct {
	Block uint64 `json:"block"`
	// Basis is "replay" or "provider".
	Basis string `json:"basis"`
	Cause string `json:"cause"`
}

func traceStatus(ctx context.Context, q sqlstore.Querier, layout rows.Layout) (*TraceStatus, error) {
	if !layout.HasTraces() {
		return nil, nil
	}
	stored, err := sqlstore.Coverage(ctx, q, block.NoSystemTxs)
	if err != nil {
		return nil, err
	}
	traced, err := sqlstore.Traced(ctx, q, block.ByProvider)
	if err != nil {
		return nil, err
	}
	replayed, err := sqlstore.Traced(ctx, q, block.ByReplay)
	if err != nil {
		return nil, err
	}
	stop, err := sqlstore.LastTraceStop(ctx, q)
	list := func(blocks indexer.Ranges) indexer.Ranges { return append(indexer.Ranges{}, blocks...) }
	return &TraceStatus{list(replayed), list(traced.Subtract(replayed)), list(stored.Subtract(traced)), (*TraceStop)(stop)}, err
}

// traceOmissions returns the notes of Omissions about traces, given the words of a query. No words
// stand for all tables.
func traceOmissions(ctx context.Context, q sqlstore.Querier, layout rows.Layout, words []string) []string {
	namesTraces := func(word string) bool { return rows.IsTraceTable(strings.TrimPrefix(word, "v_")) }
	if len(words) > 0 && !slices.ContainsFunc(words, namesTraces) {
		return nil
	}
	s, err := traceStatus(ctx, q, layout)
	if err != nil || s == nil || len(s.Lacking) == 0 {
		return nil // the query reports a database that cannot be read
	}
	return []string{fmt.Sprintf("blocks %s have no traces, so their internal transfers, creations, failures and callers are in no result: %s them", s.Lacking, traceAdvice)}
}

// Recorded returns a source of the blocks that the index has now with all that the archive
// has of them, so that they need not be fetched again to be traced. Put it before the other
// sources. It is nil if there is no such block, and it works until r is closed.
func (r *Reader) Recorded(ctx context.Context) (indexer.Source, error) {
	var held indexer.Ranges
	err := r.db.Read(ctx, func(q sqlstore.Querier) error {
		layout, err := r.db.Layout(ctx, q)
		if err != nil || !layout.HasWholeBlocks() || !layout.Keeps(rows.PrecompileReads) {
			return err
		}
		if held, err = sqlstore.Coverage(ctx, q, block.Complete); err != nil || len(held) == 0 {
			return err
		}
		lacking, err := r.db.WithoutPrecompiles(ctx, q)
		if err != nil {
			return err
		}
		// The stored copy of a block that did not replay may be the cause, so the sources are asked for it.
		if stop, err := sqlstore.LastTraceStop(ctx, q); err != nil {
			return err
		} else if stop != nil {
			lacking = lacking.Union(indexer.Between(stop.Block, stop.Block))
		}
		doubtful, err := sqlstore.Unconfirmed(ctx, q, held.Span()[0])
		held = held.Subtract(lacking).Subtract(doubtful)
		return err
	})
	if err != nil || len(held) == 0 {
		return nil, err
	}
	return recorded{&Source{r}, held}, nil
}

// recorded is a cache, so it has no say in which blocks a run takes.
type recorded struct {
	index *Source
	held  indexer.Ranges
}

func (s recorded) String() string { return s.index.String() }

func (s recorded) Traits() indexer.Traits {
	traits := s.index.Traits()
	traits.Cache = true
	return traits
}

func (recorded) Probe(context.Context) (block.Detail, error) { return block.Complete, nil }

func (s recorded) Head(context.Context) (uint64, error) { return s.held[len(s.held)-1].Last, nil }

func (s recorded) Holds(_ context.Context, want indexer.Ranges) (indexer.Ranges, error) {
	return s.held.Intersect(want), nil
}

func (s recorded) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	raws := s.index.Fetch(ctx, numbers)
	for i, n := range numbers {
		if !s.held.Contains(n) {
			raws[i] = indexer.Failed(indexer.ErrMissing)
		}
	}
	return raws
}
