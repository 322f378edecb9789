package indexer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// stallTime is how long the first source may go without a new block before the others
// are polled too. Until then only the first is polled, since the user prefers it.
const stallTime = 10 * time.Second

// localAttempts is how often a follower retries when all its sources are local.
const localAttempts = 3

var (
	outageBackoff = retry.Backoff{First: time.Second, Max: 30 * time.Second}
	// holeBackoff spaces out the times at which remote sources are asked about holes again.
	holeBackoff = retry.Backoff{First: 10 * time.Second, Max: 10 * time.Minute}
)

// follower is the state of a run that waits for new blocks.
type follower struct {
	*run
	lastNews time.Time
	// compared is when checkIdle last asked a source.
	compared time.Time
	// anyStart is set while a run that was given no start has not seen a block.
	anyStart bool
	// Remote sources are next asked about the holes at recheck, for the rechecks-th time
	// since the last hole was found.
	recheck  time.Time
	rechecks int
	known    Ranges
}

// follow backfills, then indexes new blocks until Span.To or the end of ctx.
func (r *run) follow(ctx context.Context) error {
	var p plan
	span := r.config.Span
	err := r.outlast(ctx, func() (err error) {
		if p, err = r.plan(ctx); err != nil {
			return err
		}
		// Fix the start, so that a retry does not count back from a head that has moved.
		r.config.Span.From, r.config.Span.Last = p.bounds.first(), 0
		return r.backfill(ctx, p)
	})
	if err != nil {
		return err
	}
	r.progress.Following = true
	r.report()

	f := &follower{run: r, lastNews: time.Now(), anyStart: span.From == 0 && span.Since.IsZero() && len(r.stored) == 0}
	for {
		if _, shared := r.store.(SharedStore); shared && r.tracing.inOrder() == nil && len(p.bounds.Intersect(Between(1, r.stored.head())).Subtract(r.stored)) > 0 {
			// Another writer's sources may have had the blocks of a gap.
			if r.stored, err = r.coverage(ctx, block.NoSystemTxs); err != nil {
				return err
			}
		}
		want := p.bounds.Subtract(r.stored)
		if r.holes.passed = r.holes.passed.Intersect(want); len(want.Subtract(r.holes.passed)) == 0 {
			return errors.Join(r.missingError(want), r.stuckError())
		}
		err := r.outlast(ctx, func() error { return f.step(ctx, want.Subtract(r.stored)) })
		if err == nil && len(r.taken) > 0 { // a block that filled a hole may have announced children
			err = r.outlast(ctx, func() error { return r.catchUp(ctx, allBlocks) })
			r.taken = nil
		}
		if err == nil {
			err = r.applyTokens(ctx, false)
		}
		if err != nil {
			return err
		}
	}
}

// step waits for the next poll, and indexes the wanted blocks up to the sources' head.
// Of the holes it tries those that a local source now has, and all when a recheck is due.
func (f *follower) step(ctx context.Context, want Ranges) error {
	holes := f.holes.passed
	if len(holes.Subtract(f.known)) > 0 {
		f.recheck, f.rechecks = time.Now().Add(holeBackoff.First), 0
	}
	f.known = holes
	due := len(holes) > 0 && time.Now().After(f.recheck)
	head, err := f.poll(ctx, want, due || time.Since(f.lastNews) > stallTime)
	if err != nil {
		return err
	}
	if held := heldBy(f.sources).Intersect(want); f.anyStart && len(held) > 0 {
		if before := want.Intersect(Between(1, held.first()-1)); len(before) > 0 {
			f.reportHole(before, nil)
		}
		f.anyStart, holes = false, f.holes.passed
	}
	todo := want.Intersect(Between(1, head))
	if due {
		f.resurvey(ctx, f.sources, holes)
		f.rechecks++
		defer func() { f.recheck = time.Now().Add(holeBackoff.Delay(f.rechecks)) }()
	} else {
		todo = todo.Subtract(holes.Subtract(heldBy(slices.DeleteFunc(slices.Clone(f.sources), isRemote))))
	}
	if len(todo) == 0 {
		return f.checkIdle(ctx)
	}
	f.progress.Head = max(f.progress.Head, head)
	f.found(todo.Subtract(holes).Count())
	if err = f.take(ctx, todo, f.sources); len(f.taken) > 0 {
		f.lastNews = time.Now()
	}
	return err
}

// poll waits for the first source's poll interval, and returns the highest block that a
// source has. The other sources are asked only if all is set, or the first fails or has a
// new gap. Local ones are also asked while there are holes, since that costs nothing.
func (f *follower) poll(ctx context.Context, want Ranges, all bool) (head uint64, err error) {
	sources := inTurn(slices.DeleteFunc(slices.Clone(f.sources), func(s *source) bool { return s.traits.Cache }))
	if err := retry.Sleep(ctx, time.Until(sources[0].asked.Add(sources[0].Traits().Poll))); err != nil {
		return 0, err
	}
	var errs []error
	var held Ranges
	for i, s := range sources {
		s.current, s.endsEarly = false, false
		hasGap := len(want.Intersect(Between(1, head)).Subtract(held).Subtract(f.holes.passed)) > 0
		isDue := (all || !isRemote(s) && len(f.holes.passed) > 0) && time.Since(s.asked) >= s.Traits().Poll
		if i > len(errs) && !hasGap && !isDue {
			continue
		}
		if err := s.ask(ctx, func() error { return s.look(ctx, want.Union(f.prelude(want))) }); err != nil {
			f.fault(ctx, s, errors.Unwrap(err))
			errs = append(errs, err)
			continue
		}
		held, head = held.Union(s.held), max(head, s.held.head())
		if all && !isRemote(s) && f.config.Span.To != 0 && !f.anyStart {
			// The span may end within a hole, which a list of wanted blocks cannot show.
			if last, err := s.Head(ctx); err == nil {
				head = max(head, last)
			}
		}
	}
	if len(errs) == len(sources) {
		return 0, errors.Join(errs...)
	}
	for _, err := range errs {
		f.warnings.Do(func() { f.log.Warn(err.Error() + "; following the other sources") })
	}
	return head, nil
}

// outlast calls try until it succeeds, or fails with an error that waiting will not
// cure.
func (r *run) outlast(ctx context.Context, try func() error) error {
	failed := false
	err := retry.Do(ctx, try, func(err error, attempt int) (time.Duration, bool) {
		if isPermanent(err) || isWrongNetwork(err) || errors.Is(err, ErrConflict) {
			return 0, false
		}
		// A local file that is half written is whole in moments. One that is still bad after
		// a few tries is corrupt.
		if attempt == localAttempts && !slices.ContainsFunc(r.sources, isRemote) && !errors.As(err, new(tracerOutage)) {
			return 0, false
		}
		failed = true
		wait := outageBackoff.Delay(attempt)
		r.log.Warn(fmt.Sprintf("%v; trying again in %s", err, wait.Round(time.Second)))
		return wait, true
	})
	switch {
	case err == nil && failed:
		r.log.Info("indexing again")
	case err != nil && failed && ctx.Err() != nil: // the failure has been reported
		return ctx.Err()
	}
	return err
}
