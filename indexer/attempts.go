package indexer

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/network"
)

const (
	// These are the attempts at one source. It gets fewer when another source can be
	// asked.
	attemptsWithFallback = 4
	attemptsAlone        = 9
	// A source that has used up its attempts is benched: for benchTime, it is asked after
	// all others.
	benchTime = time.Minute
)

// source is a Source and what the run has learnt of it.
type source struct {
	Source
	lister  Lister // nil for a remote source
	traits  Traits
	detail  block.Detail
	slots   chan struct{} // bounds the calls of Fetch
	benched atomic.Pointer[time.Time]
	// delivered counts its good blocks.
	delivered atomic.Uint64
	// showedNetwork is set once one of them has had a transaction with a chain id.
	showedNetwork atomic.Bool
	log           *slog.Logger

	// first is where a forked devnet's own blocks begin, and otherwise 0 or 1.
	first uint64
	// held is what the source had of the wanted blocks when it was last asked.
	held  Ranges
	asked time.Time
	// levels is the Coverage of a source that is an index, and otherwise nil.
	levels []Ranges
	// current is set while held is as new as the blocks that are being indexed.
	current bool

	// down is the error with which it was benched, if it gave no block meanwhile.
	down  atomic.Pointer[error]
	holes atomic.Pointer[Ranges]
	// surveying admits one survey at a time, and guards endsEarly: a survey past the
	// source's known head has found no later block.
	surveying sync.Mutex
	endsEarly bool
}

func newSource(s Source, log *slog.Logger) *source {
	traits := s.Traits()
	traits.Parallel = max(traits.Parallel, 1)
	lister, _ := s.(Lister)
	return &source{Source: s, lister: lister, traits: traits, slots: make(chan struct{}, traits.Parallel), log: log}
}

func (s *source) isBenched() bool {
	until := s.benched.Load()
	return until != nil && time.Now().Before(*until)
}

func (s *source) bench() { s.benched.Store(new(time.Now().Add(benchTime))) }

// outage returns why a benched source gives nothing at all, or nil.
func (s *source) outage() error {
	if err := s.down.Load(); err != nil && s.isBenched() {
		return *err
	}
	return nil
}

func (s *source) fail(err error) *SourceError { return &SourceError{Source: s.String(), Err: err} }

// isTransient reports whether err can go away by asking this source again.
func (s *source) isTransient(err error) bool {
	return s.lister == nil && !isPermanent(err) && !isWrongNetwork(err) && !errors.Is(err, ErrMissing)
}

func isWrongNetwork(err error) bool { return errors.As(err, new(*network.ChainIDError)) }

// persist calls try until it succeeds, its error is not transient, or the attempts are
// used up. In the last case it benches the source.
func (s *source) persist(ctx context.Context, attempts int, try func() error) error {
	delivered, forgiven := s.delivered.Load(), 0
	return retry.Do(ctx, try, func(err error, attempt int) (time.Duration, bool) {
		if !s.isTransient(err) {
			return 0, false
		}
		// If other fetches succeed meanwhile, they are what uses up the rate limit. The
		// source is working, so its attempts are counted afresh.
		if now := s.delivered.Load(); attempt-forgiven+1 == attemptsAlone && now != delivered && errors.Is(err, ErrRateLimited) {
			delivered, forgiven = now, attempt
		}
		attempt -= forgiven
		if attempt+1 == attempts || errors.As(err, new(exhaustedError)) {
			s.down.Store(nil)
			if s.delivered.Load() == delivered && !saysAbsent(err) {
				s.down.Store(&err)
			}
			s.bench()
			return 0, false
		}
		if attempt == attemptsWithFallback-1 {
			s.log.Warn("still retrying " + s.fail(err).Error())
		}
		return endpoint.Delay(err, attempt), true
	})
}

// ask is persist for a probe or a look at the head. An endpoint that is not
// there at all is reported at once, while a busy one is waited for.
func (s *source) ask(ctx context.Context, try func() error) error {
	err := s.persist(ctx, attemptsWithFallback, try)
	if errors.Is(err, ErrRateLimited) {
		err = s.persist(ctx, attemptsAlone, try)
	}
	if err != nil {
		return s.fail(err)
	}
	return nil
}

// look finds out which of the wanted blocks the source has.
func (s *source) look(ctx context.Context, want Ranges) (err error) {
	s.asked = time.Now()
	defer func() { s.current = err == nil }()
	if index, ok := s.Source.(IndexSource); ok {
		levels, err := index.Coverage(ctx)
		if err != nil {
			return err
		}
		if len(levels) > int(block.Complete) {
			s.levels, s.held = levels, levels[0]
			if isRemote(s) {
				s.holes.Store(new(Between(1, s.held.head()).Subtract(s.held)))
			} else {
				s.held = s.held.Intersect(want)
			}
			return nil
		}
	}
	if s.lister != nil {
		s.held, err = s.lister.Holds(ctx, want)
		return err
	}
	head, err := s.Head(ctx)
	if err == nil {
		s.held = Between(max(s.first, 1), head)
	}
	return err
}

// inTurn returns the sources in their order, with the benched ones last.
func inTurn(sources []*source) []*source {
	var fit, benched []*source
	for _, s := range sources {
		if s.isBenched() {
			benched = append(benched, s)
		} else {
			fit = append(fit, s)
		}
	}
	return append(fit, benched...)
}

func isRemote(s *source) bool { return s.lister == nil }

func heldBy(sources []*source) (held Ranges) {
	for _, s := range sources {
		held = held.Union(s.held)
	}
	return held
}

// heldWith is heldBy without the blocks that an index has with less than some detail.
func heldWith(sources []*source, detail block.Detail) (held Ranges) {
	for _, s := range sources {
		if s.levels == nil {
			held = held.Union(s.held)
		} else {
			held = held.Union(s.held.Intersect(s.levels[detail]))
		}
	}
	return held
}

func (r *run) probe(ctx context.Context) ([]*source, error) {
	return r.askAll(ctx, r.sources, func(s *source) (err error) {
		if s.detail, err = s.Probe(ctx); err == nil && s.detail == block.NoSystemTxs {
			r.log.Warn(s.String() + " offers no way to system transactions, so its blocks lack the transfers from Core; index them again from a source that has them")
		}
		if forked, ok := s.Source.(forkSource); ok && err == nil {
			s.first = forked.FirstBlock(ctx)
		}
		return err
	})
}

func (r *run) head(ctx context.Context, sources []*source) (highest uint64, err error) {
	_, err = r.askAll(ctx, sources, func(s *source) error {
		head, err := s.Head(ctx)
		highest = max(highest, head)
		return err
	})
	return highest, err
}

// askAll puts a question to each source, and returns those that answered. A source that
// is down is only a warning, as long as another answers. A source that is set up wrongly
// is always an error, since it would otherwise fail when it is first needed.
func (r *run) askAll(ctx context.Context, sources []*source, question func(*source) error) ([]*source, error) {
	var answered []*source
	var errs []error
	for _, s := range sources {
		switch err := s.ask(ctx, func() error { return question(s) }); {
		case err == nil:
			answered = append(answered, s)
		case !s.isTransient(err) || ctx.Err() != nil:
			return nil, err
		default:
			r.fault(ctx, s, errors.Unwrap(err))
			errs = append(errs, err)
		}
	}
	if len(answered) == 0 {
		return nil, errors.Join(errs...)
	}
	for _, err := range errs {
		r.log.Warn(err.Error() + "; going on with the other sources")
	}
	return answered, nil
}
