package indexer

import (
	"context"
	"errors"
	"fmt"

	"github.com/hlevm/hlevm/indexer/block"
)

// fetched is a verified and prepared block, or why there is none.
type fetched struct {
	Link
	record Record
	time   uint64
	source *source
	causes []*SourceError // one for each source that failed
	fatal  error          // ends the run, whatever other sources have
}

func (f *fetched) err() error {
	switch {
	case f.fatal != nil:
		return f.fatal
	case f.record == nil:
		return &BlockError{Number: f.Number, Causes: f.causes}
	}
	return nil
}

// fetch gets some blocks, each from the first source that has a good one.
// admit is called before any decoding, and waits for room in the queue.
func (r *run) fetch(ctx context.Context, sources []*source, numbers []uint64, admit func()) []fetched {
	blocks := make([]fetched, len(numbers))
	pending := make([]*fetched, len(numbers))
	for i, n := range numbers {
		blocks[i].Number, pending[i] = n, &blocks[i]
	}
	sources = inTurn(sources)
	for i, s := range sources {
		attempts := attemptsAlone
		if i+1 < len(sources) && !sources[i+1].isBenched() {
			attempts = attemptsWithFallback
		}
		if pending = r.fetchFrom(ctx, s, attempts, pending, admit); len(pending) == 0 || ctx.Err() != nil {
			break
		}
	}
	return blocks
}

// fetchFrom asks one source for blocks, and returns those it failed to give.
func (r *run) fetchFrom(ctx context.Context, s *source, attempts int, blocks []*fetched, admit func()) (failed []*fetched) {
	causes := make([]error, len(blocks))
	// What persist returns is among the causes.
	_ = s.persist(ctx, attempts, func() (passing error) {
		var asked []int
		var numbers []uint64
		for i, f := range blocks {
			if f.record == nil && f.fatal == nil && (causes[i] == nil || s.mayPass(causes[i])) {
				asked, numbers = append(asked, i), append(numbers, f.Number)
			}
		}
		raws := s.fetch(ctx, numbers)
		admit()
		r.cores <- struct{}{}
		defer func() { <-r.cores }()
		for j, i := range asked {
			if causes[i] = r.check(ctx, s, raws[j], blocks[i]); causes[i] != nil && s.mayPass(causes[i]) {
				passing = causes[i]
			}
		}
		if passing != nil {
			r.fault(ctx, s, passing)
		}
		return passing
	})
	for i, f := range blocks {
		if f.record == nil && f.fatal == nil {
			if !s.mayPass(causes[i]) && !errors.Is(causes[i], ErrMissing) {
				r.fault(ctx, s, causes[i])
			}
			f.causes, failed = append(f.causes, s.fail(causes[i])), append(failed, f)
		}
	}
	return failed
}

func (s *source) fetch(ctx context.Context, numbers []uint64) []Raw {
	s.slots <- struct{}{}
	defer func() { <-s.slots }()
	raws := s.Fetch(ctx, numbers)
	for len(raws) < len(numbers) {
		raws = append(raws, Failed(Permanent(errors.New("the source gave no answer for it"))))
	}
	return raws
}

// check decodes, verifies and prepares a block, and fills in f if it is good.
func (r *run) check(ctx context.Context, s *source, raw Raw, f *fetched) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	b, err := raw.Decode()
	if err == nil {
		err = r.verify(b, f.Number)
	}
	if err != nil {
		return err
	}
	record, err := r.store.Prepare(b)
	if err != nil {
		return err
	}
	if raw.Verified != nil {
		if err := raw.Verified(); err != nil {
			f.fatal = Permanent(fmt.Errorf("block %d from %w", f.Number, s.fail(err)))
			return nil
		}
	}
	s.delivered.Add(1)
	f.Hash, f.Parent, f.time, f.record, f.source = b.Hash, b.Header.ParentHash, b.Header.Time, record, s
	return nil
}

func (r *run) verify(b *block.Block, number uint64) error {
	if err := b.Verify(r.store.Network()); err != nil {
		return err
	}
	if b.Number() != number {
		return fmt.Errorf("the source gave block %d instead", b.Number())
	}
	return nil
}

func (r *run) fault(ctx context.Context, s *source, err error) {
	if r.config.OnFault != nil && ctx.Err() == nil {
		r.config.OnFault(s.fail(err))
	}
}
