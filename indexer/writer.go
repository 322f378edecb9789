package indexer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"
)

// A commit is made once commitBytes are pending, or after a wait. Each commit rewrites the
// pages of the balances that it touches, so a few large ones cost less than many small ones.
// The wait is therefore waitPerCommit times as long as the last commit took, within bounds.
const (
	commitBytes               = 12 << 20
	waitPerCommit             = 8
	shortestWait, longestWait = 500 * time.Millisecond, 3 * time.Second
)

// writer is the pipeline's ordered end. It checks each block against its parent and its
// child, and commits in batches. While more blocks are coming it holds the newest one
// back: a forged block can match its own hash and roots, and only its child's parent
// hash reveals it.
type writer struct {
	*run
	sources []*source
	pending []fetched
	bytes   int
	// wait fires when a commit is due by time.
	wait *time.Ticker
	// due are the blocks that have not come yet.
	due Ranges
	// holeCause is set if a source has failed for one of the blocks that are being passed over.
	holeCause *BlockError
	// interrupt ends with the run. It stops a tracer, also in the commit that follows an interrupt.
	interrupt context.Context
}

func (w *writer) consume(ctx context.Context, ordered <-chan *chunk, q *queue) error {
	w.wait = time.NewTicker(shortestWait)
	defer w.wait.Stop()
	for c := range ordered {
		for taken := 0; taken < len(c.slots); {
			select {
			case ready := <-c.ready:
				if err := ctx.Err(); err != nil {
					return err
				}
				bytes, err := w.addAll(ctx, c.slots[taken:ready])
				if err != nil {
					return err
				}
				q.take(c, ready, bytes)
				taken = ready
			case <-ctx.Done():
				return ctx.Err()
			case <-w.wait.C:
				if err := w.commitConfirmed(ctx); err != nil {
					return err
				}
			}
		}
	}
	return ctx.Err()
}

// commitConfirmed stores the pending blocks that are confirmed, and starts the wait for the next commit.
func (w *writer) commitConfirmed(ctx context.Context) error {
	start := time.Now()
	err := w.commit(ctx, w.confirmed())
	w.wait.Reset(min(max(waitPerCommit*time.Since(start), shortestWait), longestWait))
	return err
}

// addAll takes the blocks out of some slots, commits whenever enough are pending,
// and returns the bytes that the blocks took in the queue.
func (w *writer) addAll(ctx context.Context, slots []slot) (bytes int, err error) {
	blocks := make([]*fetched, len(slots))
	for i := range slots {
		blocks[i], bytes = &slots[i].fetched, bytes+slots[i].size()
	}
	for i := range slots {
		if w.isMissed(blocks[i]) {
			w.fetchMissed(ctx, blocks[i:])
			if err := ctx.Err(); err != nil {
				return bytes, err
			}
		}
		if w.isSuspect(blocks[i]) {
			if err := w.secondLook(ctx, blocks[i:]); err != nil {
				return bytes, err
			}
		}
		f := slots[i].fetched
		slots[i].record, slots[i].block = nil, nil
		if err := w.add(ctx, f); err != nil {
			return bytes, err
		}
		if w.bytes >= commitBytes || w.tracing.isDue(len(w.pending)) {
			if err := w.commitConfirmed(ctx); err != nil {
				return bytes, err
			}
		}
	}
	return bytes, nil
}

func (w *writer) add(ctx context.Context, f fetched) error {
	if w.isHole(&f) {
		if w.holeCause == nil && slices.ContainsFunc(f.causes, isFailure) {
			w.holeCause = &BlockError{Number: f.Number, Causes: f.causes}
		}
		return nil
	}
	if err := cmp.Or(w.passOver(f.Number), f.err()); err != nil {
		return err
	}
	w.reportFallback(&f)
	if err := w.fit(ctx, &f); err != nil {
		return err
	}
	if err := w.watch(ctx, &f); err != nil {
		return err
	}
	w.learn(&f)
	w.pending, w.bytes = append(w.pending, f), w.bytes+f.size()
	return nil
}

// finish deals with what lies after the last block that has come.
func (w *writer) finish(ctx context.Context) error {
	if err := w.passOver(maxBlock + 1); err != nil {
		return err
	}
	return w.readAfter(ctx, maxBlock)
}

// reportFallback warns of a block that one source failed to give and another gave. The
// warnings are rate limited, since a source that is down fails for every block.
func (w *writer) reportFallback(f *fetched) {
	for _, cause := range f.causes {
		if isFailure(cause) {
			w.warnings.Do(func() { w.log.Warn(fmt.Sprintf("block %d from %v; took it from %s", f.Number, cause, f.source)) })
		}
	}
}

// commit stores the first n pending blocks.
func (w *writer) commit(ctx context.Context, n int) error {
	if n <= 0 {
		return nil
	}
	for _, f := range w.pending[:n] {
		w.bytes -= f.size()
	}
	// A commit that has begun is finished, even after an interrupt.
	whatever := context.WithoutCancel(ctx)
	if err := w.relistTokens(whatever, w.pending[:n]); err != nil {
		w.pending = nil
		return Permanent(storeError{err})
	}
	blocks, untraced := w.trace(w.interrupt, w.pending[:n])
	if err := w.commitBlocks(whatever, blocks); err != nil {
		w.pending = nil
		return Permanent(storeError{err})
	}
	if w.pending = slices.Delete(w.pending, 0, n); untraced != nil {
		w.pending = nil
	}
	return untraced
}

func (w *writer) commitBlocks(ctx context.Context, blocks []fetched) error {
	if len(blocks) == 0 {
		w.report()
		return nil
	}
	records, err := w.records(blocks)
	if err != nil {
		return err
	}
	var numbers []Range
	for i := range blocks {
		if n := blocks[i].Number; i > 0 && blocks[i-1].Number+1 == n {
			numbers[len(numbers)-1].Last = n
		} else {
			numbers = append(numbers, Range{n, n})
		}
	}
	if err := w.store.Commit(ctx, records); err != nil {
		return err
	}
	w.committed(NewRanges(numbers...), blocks[len(blocks)-1].time)
	return nil
}
