package indexer

import (
	"context"
	"fmt"
	"log/slog"
	"slices"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// This file chooses the sources and the blocks of a run that has a tracer.

// fitSources leaves out the sources that an ordered tracer cannot use, and returns the live ones that remain.
func (r *run) fitSources(live []*source) ([]*source, error) {
	if r.tracing.inOrder() == nil {
		return live, nil
	}
	return r.withRecords(live)
}

// CheckForReplay returns the error with which Run would refuse config's sources for an
// OrderedTracer, so that a program can learn of it before it makes a state or trace tables.
// next is the tracer's next block, or 0 if that is not known. A source that is down passes.
func CheckForReplay(ctx context.Context, config Config, next uint64) error {
	r := &run{config: config, log: slog.New(slog.DiscardHandler)}
	for _, given := range config.Sources {
		s := newSource(given, r.log)
		var err error
		if s.detail, err = s.Probe(ctx); err != nil && s.isTransient(err) {
			return nil
		} else if err != nil {
			return s.fail(err)
		}
		r.sources = append(r.sources, s)
	}
	fit, err := r.withRecords(r.sources)
	if err != nil || next == 0 || config.Span.Follow {
		return err
	}
	mayHold := func(s *source) bool { return s.look(ctx, Between(next, next)) != nil || s.held.Contains(next) }
	if !slices.ContainsFunc(fit, mayHold) {
		return errNoNextBlock(next)
	}
	return nil
}

func errNoNextBlock(next uint64) error {
	return fmt.Errorf("the state needs every block in order, and no source has its next one, block %d: add a source that has it, or start the state from a later dump", next)
}

// withRecords is fitSources for a run that is known to have an ordered tracer.
func (r *run) withRecords(live []*source) ([]*source, error) {
	isUnfit := func(s *source) bool { return s.detail < block.Complete && slices.Contains(live, s) }
	i := slices.IndexFunc(live, isUnfit)
	if i < 0 {
		return live, nil
	}
	cause := live[i].String() + " does not record what contracts read from Core, and without that a block cannot be run again"
	fit := slices.DeleteFunc(slices.Clone(live), isUnfit)
	if !slices.ContainsFunc(fit, func(s *source) bool { return !s.traits.Cache || !r.config.Span.Follow }) {
		return nil, fmt.Errorf("%s: use --source s3, a node's files or the devnet's archive", cause)
	}
	r.log.Warn(cause + ", so this run takes no block from it")
	r.sources = slices.DeleteFunc(slices.Clone(r.sources), isUnfit)
	return fit, nil
}

// findUntraced notes the stored blocks within some bounds that the run is to trace. It
// returns them with all others that the tracer may need.
func (r *run) findUntraced(ctx context.Context, bounds Ranges) (Ranges, error) {
	t := r.tracing
	if !t.isRunning() || len(bounds) == 0 {
		return nil, nil
	}
	stored, err := r.store.Coverage(ctx, block.NoSystemTxs)
	if err != nil {
		return nil, failedStore(ctx, err)
	}
	traced, err := t.store.Traced(ctx, t.Basis())
	if err != nil {
		return nil, failedStore(ctx, err)
	}
	t.again = stored.Intersect(bounds).Subtract(traced)
	ordered := t.inOrder()
	if ordered == nil {
		return t.again, nil
	}
	if r.project != nil { // these must not wait for a later pass, by which their history may be gone
		backlog, err := r.project.Backlog(ctx)
		if err != nil {
			return nil, failedStore(ctx, err)
		}
		t.again = t.again.Union(backlog.Fetch.Intersect(bounds))
	}
	first, next := ordered.Reach()
	t.again = t.again.Intersect(Between(first, maxBlock))
	return t.again.Union(Between(next, bounds.head())), nil
}

// planTraces adds the stored blocks that lack traces to a plan.
func (r *run) planTraces(p *plan, available Ranges) error {
	t := r.tracing
	if !t.isRunning() {
		return nil
	}
	t.again = t.again.Intersect(p.bounds)
	ordered, fresh := t.inOrder(), &p.passes[0]
	if ordered == nil {
		// A pass for a source that knows more traces its blocks on the way.
		blocks := t.again.Intersect(available)
		for _, better := range p.passes[1:] {
			blocks = blocks.Subtract(better.blocks)
		}
		p.passes = append(p.passes, pass{blocks: blocks, sources: r.sources, traces: true})
		return nil
	}
	first, next := ordered.Reach()
	inSpan := fresh.blocks.Union(r.stored.Intersect(p.bounds))
	if early := inSpan.Intersect(Between(1, first-1)).Subtract(t.before).Subtract(r.lastPruned); len(early) > 0 {
		r.log.Warn(fmt.Sprintf("blocks %s get no traces: the state has no history before block %d", early, first-1))
	}
	if t.upTo = inSpan.head(); next <= t.upTo && !available.Contains(next) && !r.config.Span.Follow {
		return errNoNextBlock(next)
	}
	fresh.blocks, fresh.traces = fresh.blocks.Union(t.again.Intersect(available)), true
	for i := range p.passes[1:] {
		p.passes[i+1].blocks = p.passes[i+1].blocks.Subtract(fresh.blocks)
	}
	if n := r.prelude(fresh.blocks).Count(); n >= manyRequests {
		r.log.Info(fmt.Sprintf("the state is at block %d, so %s blocks are run that are not stored", next-1, term.Count(n)))
	}
	return nil
}

// prelude returns the blocks that an ordered tracer must run beside some that are to be stored.
func (r *run) prelude(todo Ranges) Ranges {
	ordered := r.tracing.inOrder()
	if ordered == nil {
		return nil
	}
	_, next := ordered.Reach()
	return Between(next, max(todo.head(), r.tracing.upTo)).Subtract(todo)
}

// withPrelude returns some blocks that are about to be taken, with their prelude.
func (r *run) withPrelude(todo Ranges) Ranges {
	if r.tracing == nil {
		return todo
	}
	r.tracing.prelude = r.prelude(todo)
	return todo.Union(r.tracing.prelude)
}
