package indexer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// A hole is a run of blocks that no source has, though a later block exists.

const (
	// Files do not always appear in order. So a missing block that is fewer than
	// lateBlocks below the head is waited for, for lateTime, before it counts as a hole.
	lateBlocks = 100
	lateTime   = 10 * time.Second
	// latePoll is the least time between two looks for such a block.
	latePoll = 250 * time.Millisecond
)

// HoleFinder is a remote Source that can tell how far a hole in its blocks goes. Without
// that, each block of a hole is asked for.
type HoleFinder interface {
	Source
	// Lacks returns blocks around n that the source does not have, though it has a later
	// one. If n is such a block, they include all from n to the next block that it has.
	Lacks(ctx context.Context, n uint64) (Ranges, error)
}

// holes is what a run knows of the blocks that it could not get.
type holes struct {
	// passed are the holes that have been reported. cause is set if a source failed for the first.
	passed Ranges
	cause  *BlockError
	// awaited is the late block that the run waits for. The wait began at since, when head
	// was the highest block.
	awaited, head uint64
	since         time.Time
	// settled is the highest block that can no longer be only late.
	settled uint64
}

// lateError stops the pipeline before blocks that may yet appear, so that the store
// still gets them in order.
type lateError struct{ blocks Ranges }

func (e *lateError) Error() string { return fmt.Sprintf("blocks %s are late", e.blocks) }

// lacks returns the holes that have been found in a remote source.
func (s *source) lacks() Ranges {
	if found := s.holes.Load(); found != nil {
		return *found
	}
	return nil
}

// hasHoleAt reports whether the source is known to lack a block, and to have a later one.
func (s *source) hasHoleAt(n uint64) bool {
	if isRemote(s) {
		return s.lacks().Contains(n)
	}
	return s.current && !s.traits.Cache && n < s.held.head() && !s.held.Contains(n)
}

func hasHoleAt(sources []*source, n uint64) bool {
	return slices.ContainsFunc(sources, func(s *source) bool { return s.hasHoleAt(n) })
}

// behind returns a remote source that may yet get a block, since its head is below it, or nil.
func behind(sources []*source, n uint64) *source {
	for _, s := range sources {
		if isRemote(s) && s.held.head() < n && !s.hasHoleAt(n) {
			return s
		}
	}
	return nil
}

// absent returns those of some blocks that all the sources are known to lack.
func absent(sources []*source, blocks Ranges) Ranges {
	for _, s := range sources {
		if s.current {
			blocks = blocks.Subtract(s.held.Subtract(s.lacks()))
		} else {
			blocks = blocks.Intersect(s.lacks())
		}
	}
	return blocks
}

// saysAbsent reports whether a source has answered that it does not have a block.
func saysAbsent(err error) bool { return errors.Is(err, ErrMissing) || fault.Of(err) == fault.NoBlock }

// survey asks a source how far the hole at a block goes, unless that is known already.
// If it cannot tell, its blocks go on being asked for one by one.
func (r *run) survey(ctx context.Context, s *source, n uint64) {
	finder, ok := s.Source.(HoleFinder)
	if !ok || !isRemote(s) {
		return
	}
	s.surveying.Lock()
	defer s.surveying.Unlock()
	pastHead := n >= s.held.head()
	if s.lacks().Contains(n) || s.outage() != nil || pastHead && (s.current || s.endsEarly) {
		return
	}
	var found Ranges
	err := s.persist(ctx, attemptsWithFallback, func() (err error) {
		found, err = finder.Lacks(ctx, n)
		return err
	})
	if err != nil {
		r.fault(ctx, s, err)
		return
	}
	if s.endsEarly = s.endsEarly || pastHead && len(found) == 0; len(found) > 0 {
		s.holes.Store(new(s.lacks().Union(found)))
		s.benched.Store(nil) // it works, though it used up its attempts on the hole
		r.surveys.Add(1)
	}
}

// resurvey finds out whether the sources still lack some blocks.
func (r *run) resurvey(ctx context.Context, sources []*source, blocks Ranges) {
	for _, s := range sources {
		stale := s.lacks().Intersect(blocks)
		if len(stale) == 0 || s.outage() != nil {
			continue
		}
		s.holes.Store(new(s.lacks().Subtract(stale)))
		for _, hole := range stale {
			r.survey(ctx, s, hole.First)
		}
	}
}

// surveyLongRanges asks billed sources about the start of each long range, which is
// where a run that resumes meets its holes again. Hundreds of requests would otherwise be
// in flight before the first one failed.
func (r *run) surveyLongRanges(ctx context.Context, p pass) {
	for _, s := range p.sources {
		for _, span := range p.blocks {
			if s.traits.Billed && s.current && span.Count() >= manyRequests {
				r.survey(ctx, s, span.First)
			}
		}
	}
}

// isHole reports whether the run goes on without a block. That is so if no source has it,
// and also if one has a hole there and the remote sources that might fill it are failing.
func (w *writer) isHole(f *fetched) bool {
	if f.record != nil || f.fatal != nil {
		return false
	}
	if !slices.ContainsFunc(f.causes, isFailure) {
		return true
	}
	return !w.config.StopAtHole && !f.lasting && hasHoleAt(w.sources, f.Number)
}

func isFailure(cause *SourceError) bool { return !errors.Is(cause, ErrMissing) }

// passOver goes on without the blocks that were due before block n, unless they may
// only be late.
func (w *writer) passOver(n uint64) error {
	var gap Ranges
	gap, w.due = w.due.cutBefore(n)
	cause := w.holeCause
	if w.holeCause = nil; len(gap) == 0 {
		return nil
	}
	gap = gap.Subtract(w.children).Subtract(w.holes.passed)
	if kept := gap.Intersect(w.stored); len(kept) > 0 {
		w.log.Warn(fmt.Sprintf("blocks %s stay as they are stored: no source that knows more gave them", kept))
	}
	if gap = gap.Subtract(w.stored); len(gap) == 0 {
		return nil
	}
	if last := gap.head(); last > w.holes.settled && last+lateBlocks > w.progress.Head {
		return &lateError{gap}
	}
	// The hole may go on beyond this lease.
	for _, hole := range absent(w.sources, w.unleased) {
		if gap.Overlaps(hole) {
			gap = gap.Union(Ranges{hole})
		}
	}
	if w.config.StopAtHole {
		if s := behind(w.sources, gap.first()); s != nil && w.config.Span.Follow {
			return fmt.Errorf("block %d: %w in any source, but %s has not reached it yet", gap.first(), ErrMissing, s)
		}
		return Permanent(fmt.Errorf("block %d: %w in any source, and this run skips none: add a source that has blocks %s, or start after them", gap.first(), ErrMissing, gap))
	}
	w.reportHole(gap, cause)
	return nil
}

// reportHole warns of blocks that the run goes on without. cause is set if a source that
// might have had them failed.
func (r *run) reportHole(gap Ranges, cause *BlockError) {
	if len(r.holes.passed) == 0 {
		r.holes.cause = cause
	}
	r.holes.passed = r.holes.passed.Union(gap)
	r.progress.Total = max(r.progress.Done, r.progress.Total-min(r.progress.Total, gap.Count()))
	message := fmt.Sprintf("no source has blocks %s", gap)
	if cause != nil {
		message = fmt.Sprintf("no source gave blocks %s (%v)", gap, cause.Causes[slices.IndexFunc(cause.Causes, isFailure)])
	}
	if message += "; going on without them"; r.config.Span.Follow {
		message += ", and indexing them if they turn up"
	}
	r.log.Warn(message)
}

// awaitLate waits until the first of some late blocks may have come, or is overdue.
func (r *run) awaitLate(ctx context.Context, late, todo Ranges, sources []*source) error {
	h, first := &r.holes, Between(late.first(), late.first())
	if h.awaited != late.first() {
		h.awaited, h.head, h.since = late.first(), max(r.progress.Head, late.head()), time.Now()
	}
	wait := latePoll
	for _, s := range sources {
		wait = max(wait, s.traits.Poll)
	}
	for {
		if err := retry.Sleep(ctx, wait); err != nil {
			return err
		}
		for _, s := range sources {
			if s.outage() != nil {
				continue
			}
			if err := s.look(ctx, todo); err != nil {
				r.fault(ctx, s, err)
			}
		}
		r.resurvey(ctx, sources, todo.Intersect(Between(late.first(), maxBlock)))
		if time.Since(h.since) >= lateTime {
			h.settled = h.head
			return nil
		}
		if len(absent(sources, first)) == 0 {
			return nil
		}
	}
}

// missingError reports blocks that were asked for, and that no source gave.
func (r *run) missingError(missing Ranges) error {
	if len(missing) == 0 {
		return nil
	}
	e := r.holes.cause
	if e == nil || !missing.Contains(e.Number) {
		e = &BlockError{Number: missing.first()}
		for _, s := range r.sources {
			e.Causes = append(e.Causes, s.fail(ErrMissing))
		}
	}
	return fmt.Errorf("%w\nmissing from the range: %s (%s in all); the rest is stored", e, missing, term.Count(missing.Count()))
}
