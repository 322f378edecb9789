package indexer

import (
	"context"
	"fmt"
	"log/slog"
	"slices"

	"github.com/hlevm/hlevm/indexer/block"
)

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
