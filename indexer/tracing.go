package indexer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/indexer/block"
)

// Tracer tells what happened inside blocks. The writer calls it before each commit, so a
// block's traces are stored with its other rows. Packages replay and traces each have one.
type Tracer interface {
	// Basis is what its traces rest on. A run traces the stored blocks that have a lower one too.
	Basis() block.Basis
	// Trace sets Trace in some verified blocks, which are ascending and have their senders.
	// After an error, the blocks before the first without a Trace are stored. A Permanent
	// error ends the tracing, and the run goes on without. Any other is taken as a source's is.
	Trace(ctx context.Context, blocks []*block.Block) error
}

// OrderedTracer is a Tracer that runs the blocks itself, and so needs each in turn with its
// precompile records. A run fetches those that lie before its span too, and does not store them.
type OrderedTracer interface {
	Tracer
	// Reach returns the lowest block that it can trace, and the lowest that it has yet to run.
	Reach() (first, next uint64)
	// Hold keeps it able to trace the blocks from one on, until the next call.
	Hold(first uint64)
}

// TraceStore is a Store that keeps traces. Its Commit adds a record's traces to a stored
// block that has less firm ones.
type TraceStore interface {
	Store
	// Traced returns the blocks whose traces have at least some basis, or ErrNoTraceTables.
	Traced(ctx context.Context, basis block.Basis) (Ranges, error)
	// Unsaved returns blocks that a kill would lose even if they have been committed.
	Unsaved() Ranges
	// NoteTraceStop remembers why tracing has stopped, for the store's status.
	NoteTraceStop(ctx context.Context, stop *TraceError) error
}

// ErrNoTraceTables reports a Tracer for a store that has nowhere to put its traces.
var ErrNoTraceTables = errors.New("the store has no trace tables: open a database or a Parquet dataset with StoreOptions.Traces")

// TraceError reports that a Tracer stopped at a block. The run has gone on without traces.
type TraceError struct {
	Number uint64
	Basis  block.Basis
	Err    error
}

func (e *TraceError) Error() string {
	name := "tracing"
	if e.Basis == block.ByReplay {
		name = "replay"
	}
	return fmt.Sprintf("%s stopped at block %d: %v", name, e.Number, e.Err)
}

func (e *TraceError) Unwrap() error { return e.Err }

// gasPerTraceByte estimates a trace's size, which bounds the gas that is run for one commit.
// The cheapest transfer takes about 7,000 gas, and 100 bytes.
const gasPerTraceByte = 64

// errTracingStopped ends a pass, so that the blocks which only the tracer needed are not fetched.
var errTracingStopped = errors.New("tracing has stopped")

// tracerOutage is a tracer's error that may pass, so a follower waits for its end.
type tracerOutage struct{ error }

func (e tracerOutage) Unwrap() error { return e.error }

// askedBlocks is the most blocks in a commit whose traces come from an endpoint. Requests
// are slow and may be billed, so this bounds those that a kill wastes.
const askedBlocks = 100

// tracing is the state of a run that has a tracer.
type tracing struct {
	Tracer
	store TraceStore
	stop  atomic.Pointer[TraceError]
	// before were traced when the run began.
	before Ranges
	// again are the stored blocks that are taken for the sake of their traces.
	again Ranges
	// upTo is the block that an ordered tracer is to reach, even if no block is left to store.
	upTo uint64
	// prelude are the blocks under way that are only run, and not stored.
	prelude Ranges
}

func (t *tracing) isRunning() bool { return t != nil && t.stop.Load() == nil }

// inOrder returns the tracer if it is ordered and has not stopped, and otherwise nil.
func (t *tracing) inOrder() OrderedTracer {
	if !t.isRunning() {
		return nil
	}
	ordered, _ := t.Tracer.(OrderedTracer)
	return ordered
}

// isDue reports whether so many pending blocks are to be committed, whatever their size.
func (t *tracing) isDue(pending int) bool {
	return pending > askedBlocks && t.isRunning() && t.inOrder() == nil
}

func (t *tracing) untraced() Ranges {
	if t == nil {
		return nil
	}
	return t.again
}

func (r *run) startTracing(ctx context.Context) (err error) {
	store, ok := r.store.(TraceStore)
	switch {
	case r.config.Tracer == nil:
		if ok {
			r.warnOfNoTracer(ctx, store)
		}
		return nil
	case !ok:
		return ErrNoTraceTables
	case r.config.ScanLogs:
		return errors.New("--scan logs cannot find the blocks that have traces to keep, since an internal transfer has no log: leave out --scan")
	}
	r.tracing = &tracing{Tracer: r.config.Tracer, store: store}
	r.tracing.before, err = store.Traced(ctx, r.tracing.Basis())
	return err
}

func (r *run) warnOfNoTracer(ctx context.Context, store TraceStore) {
	if traced, _ := store.Traced(ctx, block.ByProvider); len(traced) > 0 { // the run reports a store that fails
		r.log.Warn("this run does not trace its blocks, though an earlier one did, so the trace tables lack their rows: add --state or --traces, now or in a later run")
	}
}

// endTracing completes the result, and adds the tracer's stop to the run's error.
func (r *run) endTracing(ctx context.Context, err error) error {
	t := r.tracing
	if t == nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	traced, readErr := t.store.Traced(ctx, t.Basis())
	r.result.Traced, err = traced.Subtract(t.before), cmp.Or(err, readErr)
	if stop := t.stop.Load(); stop != nil {
		return errors.Join(err, stop)
	}
	if left := t.again.Intersect(r.result.Coverage).Subtract(traced); err == nil && len(left) > 0 {
		return fmt.Errorf("the stored blocks %s are still without traces, since no source gave them with as much as is stored of them: add the source that they first came from, or s3", left)
	}
	return err
}

// trace gives some blocks their traces, and returns those that are ready to be committed.
// It returns an error too if the others must not be.
func (r *run) trace(ctx context.Context, pending []fetched) ([]fetched, error) {
	t := r.tracing
	if !t.isRunning() {
		return pending, nil
	}
	first := uint64(1)
	if ordered := t.inOrder(); ordered != nil {
		ordered.Hold(min(pending[0].Number, cmp.Or(t.store.Unsaved().first(), maxBlock)))
		first, _ = ordered.Reach()
	}
	var blocks []*block.Block
	for _, f := range pending {
		if f.Number < first || r.children.Contains(f.Number) {
			continue
		}
		if slices.ContainsFunc(f.block.SystemTxs, func(tx block.SystemTx) bool { return tx.From == nil }) {
			_, _ = r.store.Prepare(new(*f.block)) // the token list that it lacked may have come, and this fills in the senders
		}
		blocks = append(blocks, f.block)
	}
	var err error
	if len(blocks) > 0 {
		err = t.Trace(ctx, blocks)
	}
	if i := slices.IndexFunc(blocks, func(b *block.Block) bool { return b.Trace == nil }); i >= 0 {
		number := blocks[i].Number()
		pending = pending[:slices.IndexFunc(pending, func(f fetched) bool { return f.Number == number })]
		err = r.failTracing(ctx, number, cmp.Or(err, Permanent(errors.New("the tracer gave no trace"))))
	}
	ready := slices.DeleteFunc(slices.Clone(pending), func(f fetched) bool { return t.prelude.Contains(f.Number) })
	r.progress.Done += uint64(len(pending) - len(ready))
	if err := r.prepareTraced(ready); err != nil {
		return nil, Permanent(err)
	}
	return ready, err
}

// failTracing returns the error with which the pass ends, and stops the tracer if that is for good.
func (r *run) failTracing(ctx context.Context, number uint64, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if !isPermanent(err) {
		return tracerOutage{fmt.Errorf("tracing block %d: %w", number, err)}
	}
	stop := &TraceError{number, r.tracing.Basis(), err}
	r.tracing.stop.Store(stop)
	r.progress.TraceStop = number
	r.log.Warn(stop.Error() + "; indexing goes on without traces")
	if err := r.tracing.store.NoteTraceStop(context.WithoutCancel(ctx), stop); err != nil {
		return Permanent(storeError{err})
	}
	return errTracingStopped
}

// prepareTraced prepares again, on all cores, the blocks that have gained a trace.
func (r *run) prepareTraced(blocks []fetched) error {
	var workers errgroup.Group
	workers.SetLimit(cap(r.cores))
	for i := range blocks {
		if f := &blocks[i]; f.block.Trace != nil {
			workers.Go(func() (err error) {
				if f.record, err = r.store.Prepare(f.block); err != nil {
					return fmt.Errorf("block %d: %w", f.Number, err)
				}
				return nil
			})
		}
	}
	return workers.Wait()
}
