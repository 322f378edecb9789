package indexer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// resolveDates turns the span's times into block numbers. It reports false if no
// block lies between them.
func (r *run) resolveDates(ctx context.Context, live []*source) (bool, error) {
	span := &r.config.Span
	if span.Since.IsZero() && span.Before.IsZero() {
		return true, nil
	}
	live, err := r.askAll(ctx, live, func(s *source) error { return s.look(ctx, Between(1, maxBlock)) })
	if err != nil {
		return false, err
	}
	held := heldBy(live)
	// A search that meets a hole in a remote source starts again without those blocks.
	search := func(at time.Time) (uint64, error) {
		for {
			i, err := r.firstSince(ctx, held, at)
			missed, ok := errors.AsType[*BlockError](err)
			if !ok || !absent(live, held).Contains(missed.Number) {
				return i, err
			}
			held = held.Subtract(absent(live, held))
		}
	}
	if !span.Before.IsZero() {
		i, err := search(span.Before)
		switch {
		case err != nil || i == 0:
			return false, err
		case i < held.Count():
			span.To = held.at(i - 1)
		case span.Follow:
			return false, Permanent(fmt.Errorf("the chain has not reached %s, so the last block is not known yet: give --to a block number", span.Before.UTC().Format(time.RFC3339)))
		}
		span.Before = time.Time{}
		if span.To == 0 {
			span.To = held.head()
		}
		if !held.Contains(span.To+1) && (span.To < held.head() || !slices.ContainsFunc(live, isRemote)) {
			r.log.Warn(fmt.Sprintf("the sources end at or have a gap after block %d, so later blocks of that span of time may be missing", span.To))
		}
	}
	if !span.Since.IsZero() {
		i, err := search(span.Since)
		if err != nil || i == held.Count() {
			return false, err
		}
		if span.From, span.Since = held.at(i), (time.Time{}); span.From > 1 && !held.Contains(span.From-1) {
			r.log.Warn(fmt.Sprintf("the sources start at or have a gap before block %d, so earlier blocks of that span of time may be missing", span.From))
		}
	}
	return span.To == 0 || span.From <= span.To, nil
}

// firstSince returns the position in held of the first block at or after a time, or
// held's count if there is none. Blocks come about once a second, so interpolating
// between the times at both ends takes few fetches. After three guesses that fail to
// halve the range, it bisects once.
func (r *run) firstSince(ctx context.Context, held Ranges, since time.Time) (uint64, error) {
	target := float64(since.Unix()) - 0.5
	low, high := uint64(0), held.Count() // the answer is one of low to high
	var lowTime, highTime float64        // of the blocks at low-1 and high
	for misses := 0; low < high; {
		left, guess := high-low, float64(high-1)
		switch {
		case misses >= 3:
			guess, misses = float64(low+left/2), 0
		case low > 0:
			guess = float64(low-1) + float64(left+1)*(target-lowTime)/(highTime-lowTime)
		case high < held.Count():
			guess = float64(high) - (highTime-target)*61/60 - 2
		}
		i := uint64(min(max(guess, float64(low)), float64(high-1)))
		f := r.fetchAside(ctx, []uint64{held.at(i)}, inTurn(r.sources)...)[0]
		if err := cmp.Or(ctx.Err(), f.err()); err != nil {
			return 0, fmt.Errorf("looking for the block of %s: %w", since.UTC().Format(time.RFC3339), err)
		}
		if at := float64(f.time); at < target {
			low, lowTime = i+1, at
		} else {
			high, highTime = i, at
		}
		if low > 0 && high-low > left/2 {
			misses++
		}
	}
	return low, nil
}
