package indexer

import (
	"context"
	"errors"
	"fmt"

	"github.com/hlevm/hlevm/indexer/internal/sieve"
)

// fit checks a block against its parent, its child and any stored copy of itself. If it
// does not fit, every source is asked for it again. Its parent is asked for again too
// while that is not yet committed, since either may be the bad one.
func (w *writer) fit(ctx context.Context, f *fetched) error {
	var before *fetched
	if n := len(w.pending); n > 0 && w.pending[n-1].Number+1 == f.Number {
		before = &w.pending[n-1]
	}
	// Within a link, the store knows no hash to compare. The commit checks whatever it does know.
	isWithin := f.isPassed() && before != nil && f.Number%sieve.LinkBlocks != 0 && w.due.first() == f.Number+1 && w.stored.Contains(f.Number)
	var stored []Link
	if !isWithin {
		var err error
		if stored, err = w.storedAround(ctx, f.Number); err != nil {
			return err
		}
	}
	follows := func(f *fetched) error {
		if before != nil && before.Hash != f.Parent {
			return fmt.Errorf("its parent hash is %s, but block %d from %s has the hash %s", f.Parent, before.Number, before.source, before.Hash)
		}
		return nil
	}
	fits := func(f *fetched) error { return errors.Join(f.contradicts(stored), follows(f)) }
	if fits(f) == nil {
		return nil
	}

	w.fault(ctx, f.source, fits(f))
	for _, s := range w.sources {
		err := s.persist(ctx, attemptsWithFallback, func() error {
			if again, ok := w.refetch(ctx, s, f.Number); ok && again.contradicts(stored) == nil {
				if f.contradicts(stored) != nil || follows(&again) == nil {
					*f = again
				}
			}
			if follows(f) != nil {
				if err := w.replace(ctx, s, before, f); err != nil {
					return Permanent(err)
				}
			}
			return fits(f)
		})
		if err == nil || isPermanent(err) {
			return err
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if follows(f) != nil {
		w.pending = w.pending[:len(w.pending)-1] // either of the two may be the bad one, so neither is stored
	}
	advice := "check that the sources and the database are of one network, or add a source with --source"
	if w.onDevnet() {
		advice = revertAdvice
	}
	return fmt.Errorf("block %d from %s: %w: %w; %s", f.Number, f.source, fits(f), ErrConflict, advice)
}

// replace fetches the newest pending block again from s. It takes the new copy if that
// is child's parent, and agrees with the blocks before it.
func (w *writer) replace(ctx context.Context, s *source, pending, child *fetched) error {
	again, ok := w.refetch(ctx, s, pending.Number)
	if !ok || again.Hash != child.Parent {
		return nil
	}
	known, err := w.storedAround(ctx, again.Number)
	if n := len(w.pending); n > 1 {
		known = append(known, w.pending[n-2].Link)
	}
	if err == nil && again.contradicts(known) == nil {
		w.log.Warn(fmt.Sprintf("block %d from %s is not the parent of block %d; took it from %s", again.Number, pending.source, child.Number, s))
		w.bytes += again.size() - pending.size()
		*pending = again
	}
	return err
}

func (w *writer) refetch(ctx context.Context, s *source, number uint64) (fetched, bool) {
	f := fetched{Link: Link{Number: number}}
	raw := s.fetch(ctx, []uint64{number})[0]
	err := w.check(ctx, s, raw, nil, &f)
	return f, err == nil && f.record != nil
}

// storedAround returns those of a block and its two neighbours that are stored.
func (w *writer) storedAround(ctx context.Context, number uint64) ([]Link, error) {
	var stored []Link
	for n := number - 1; n <= number+1; n++ {
		if !w.stored.Contains(n) {
			continue
		}
		b, ok, err := w.store.Link(context.WithoutCancel(ctx), n)
		if err == nil && !ok { // the child's parent is the block's own hash
			b, ok, err = w.linkedHash(context.WithoutCancel(ctx), min(n, number))
		}
		if err != nil {
			return nil, Permanent(err)
		}
		if ok {
			stored = append(stored, b)
		}
	}
	return stored, nil
}

// Check returns an error if other has the number of l's parent, of its child or of l
// itself, and the hashes disagree.
func (l Link) Check(other Link) error {
	switch {
	case other.Number+1 == l.Number && other.Hash != l.Parent:
		return fmt.Errorf("its parent hash is %s, but the stored block %d has the hash %s", l.Parent, other.Number, other.Hash)
	case other.Number == l.Number && other.Hash != l.Hash:
		return fmt.Errorf("its hash is %s, but it is stored with the hash %s", l.Hash, other.Hash)
	case other.Number == l.Number+1 && other.Parent != l.Hash:
		return fmt.Errorf("its hash is %s, but the stored block %d has the parent %s", l.Hash, other.Number, other.Parent)
	}
	return nil
}

func (l Link) contradicts(known []Link) error {
	for _, other := range known {
		if err := l.Check(other); err != nil {
			return err
		}
	}
	return nil
}
