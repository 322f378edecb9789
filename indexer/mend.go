package indexer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules/nonces"
)

// This file is what the writer does about a jump in the system nonces.

// DoubtingStore is a Store that can mark a stored block as one whose system transactions are
// unknown. With any other store, a run ends with an error once it finds that a block which
// it has committed may lack one.
type DoubtingStore interface {
	Store
	// Doubt lowers to block.NoSystemTxs those of some blocks that are stored without a
	// system transaction and are not block.Complete, and returns them.
	Doubt(ctx context.Context, blocks Ranges) (Ranges, error)
}

// mend fetches again the blocks that may hold the transactions whose nonces were skipped. If
// a jump remains, the blocks around it that show no system transaction get the lowest detail.
func (w *writer) mend(ctx context.Context, jumps []nonces.Jump) error {
	h := &w.history
	mayHide := func(j nonces.Jump) bool { return h.mayHide(j, allBlocks, block.NoSystemTxs) }
	if slices.ContainsFunc(jumps, mayHide) {
		w.fault(ctx, h.at(h.next()-1).source, errors.New(describe(jumps[0])))
		w.waryUpTo = h.next() + nonceReach
		err := w.refetchHistory(ctx, jumps)
		if isPermanent(err) && w.doubter == nil { // it already says what cannot be taken back
			return err
		}
		if err != nil {
			return errors.Join(err, w.abandon(ctx, slices.DeleteFunc(jumps, func(j nonces.Jump) bool { return !mayHide(j) })))
		}
		jumps = h.recount()
	}
	for _, j := range jumps {
		h.reported[j] = true
		if !mayHide(j) {
			w.warnings.Do(func() { w.log.Warn(describe(j) + ", so the sources have left out a system transaction") })
		} else if err := w.distrust(ctx, j); err != nil {
			return err
		}
	}
	return nil
}

// abandon gives the lowest detail to the stored blocks within jumps that could not be
// mended, also after an interrupt. The next run may not see those jumps again.
func (w *writer) abandon(ctx context.Context, jumps []nonces.Jump) error {
	for _, j := range jumps {
		within := Between(j.AfterBlock+1, j.Block-1).Intersect(w.stored)
		if len(within) == 0 {
			continue
		}
		if w.doubter == nil {
			return Permanent(fmt.Errorf("%s, so a block between them may lack a system transaction, %s", describe(j), cannotTakeBack))
		}
		if _, err := w.doubter.Doubt(context.WithoutCancel(ctx), within); err != nil {
			return Permanent(storeError{err})
		}
		w.log.Warn(fmt.Sprintf("%s, and the blocks between them were not fetched again; "+
			"those without system transactions get system_data none, so index them again", describe(j)))
	}
	return nil
}

func describe(j nonces.Jump) string {
	return fmt.Sprintf("the system nonce of %#x is %d in block %d, where %d should follow block %d's", j.Sender, j.Got, j.Block, j.Want, j.AfterBlock)
}

// refetchHistory fetches the doubtful blocks again: all of them once, and those within
// the jumps each time.
func (w *writer) refetchHistory(ctx context.Context, jumps []nonces.Jump) error {
	var numbers []uint64
	for _, b := range w.history.blocks {
		within := slices.ContainsFunc(jumps, func(j nonces.Jump) bool { return b.number > j.AfterBlock })
		if b.doubtful && (!b.refetched || within && !w.isDistrusted(b.number)) {
			numbers = append(numbers, b.number)
		}
	}
	for some := range slices.Chunk(numbers, chunkBlocks) {
		blocks, err := w.refetchAll(ctx, some)
		if err != nil {
			return err
		}
		for _, f := range blocks {
			old := w.history.at(f.Number)
			if f.Hash != old.hash {
				return changedError(f, old.source)
			}
			if f.nonces.HasSystemTxs() && w.doubter == nil && old.detail > block.NoSystemTxs && w.result.has(f.Number) {
				return Permanent(fmt.Errorf("%s gave block %d without its system transactions, %s", old.source, f.Number, cannotTakeBack))
			}
			w.replacePending(f)
			w.noteRecovered(old.source, f)
			*old = f.seen()
		}
		if err := w.completeStored(ctx, blocks); err != nil {
			return err
		}
	}
	return nil
}

const cannotTakeBack = "and what was handed to the store cannot be taken back: index that range again from --source s3 or a node's files"

func (r Result) has(n uint64) bool { return r.Added.Contains(n) || r.Reindexed.Contains(n) }

func changedError(f fetched, first *source) error {
	return fmt.Errorf("block %d from %s has another hash than it had from %s: %w", f.Number, f.source, first, ErrConflict)
}

func (w *writer) noteRecovered(first *source, f fetched) {
	if f.nonces.HasSystemTxs() {
		w.warnings.Do(func() {
			w.log.Warn(fmt.Sprintf("%s gave block %d without its system transactions; fetching it again from %s brought them", first, f.Number, f.source))
		})
	}
}

func (w *writer) replacePending(f fetched) {
	if i, ok := slices.BinarySearchFunc(w.pending, f.Number, func(p fetched, n uint64) int { return cmp.Compare(p.Number, n) }); ok {
		w.bytes += f.size() - w.pending[i].size()
		w.pending[i] = f
	}
}

// completeStored stores those of some blocks whose stored copies lack what they have.
func (w *writer) completeStored(ctx context.Context, blocks []fetched) error {
	var better []Range
	for _, f := range blocks {
		if f.record != nil && !f.isPassed() && (f.nonces.HasSystemTxs() || f.detail == block.Complete) && w.stored.Contains(f.Number) {
			better = append(better, Range{f.Number, f.Number})
		}
	}
	if len(better) == 0 || w.doubter == nil {
		return nil
	}
	lacking, err := w.doubter.Doubt(ctx, NewRanges(better...))
	var records []Record
	for _, f := range blocks {
		if lacking.Contains(f.Number) {
			records = append(records, f.record)
		}
	}
	if err == nil && len(records) > 0 {
		err = w.store.Commit(context.WithoutCancel(ctx), records)
		w.result.Reindexed = w.result.Reindexed.Union(lacking.Subtract(w.result.Added))
	}
	return failedStore(ctx, err)
}

// distrust gives the lowest detail to the blocks without system transactions that lie
// within a jump or within nonceReach of it, whether they are stored, pending or yet to come.
func (w *writer) distrust(ctx context.Context, j nonces.Jump) error {
	h := &w.history
	if w.doubter == nil && h.mayHide(j, w.result.Added.Union(w.result.Reindexed), block.SystemTxsOnly) {
		return Permanent(fmt.Errorf("%s, so a block between them lacks a system transaction, %s", describe(j), cannotTakeBack))
	}
	past := Between(min(j.AfterBlock+1, h.blocks[0].number), h.next()-1)
	news := past.Subtract(w.distrustedBlocks())
	w.distrusted.Store(new(w.distrustedBlocks().Union(Between(past.first(), h.next()+nonceReach))))
	warn := func() {
		w.log.Warn(fmt.Sprintf("%s, and fetching again did not bring what is missing; from block %d to %d blocks after the jump, "+
			"those without system transactions get system_data none, so index them again from another source", describe(j), past.first(), nonceReach))
	}
	if len(news) == 0 {
		w.warnings.Do(warn)
		return nil
	}
	warn()
	if w.doubter != nil {
		if _, err := w.doubter.Doubt(ctx, news); err != nil {
			return failedStore(ctx, err)
		}
	}
	var trusted []*fetched
	for i := range w.pending {
		if f := &w.pending[i]; f.isDoubtful() && f.detail > block.NoSystemTxs && news.Contains(f.Number) {
			trusted, f.refetched = append(trusted, f), false
			w.bytes -= f.size()
		}
	}
	err := w.secondLook(ctx, trusted)
	for _, f := range trusted {
		w.bytes += f.size()
	}
	return err
}

func (r *run) distrustedBlocks() Ranges {
	if blocks := r.distrusted.Load(); blocks != nil {
		return *blocks
	}
	return nil
}

func (r *run) isDistrusted(n uint64) bool { return r.distrustedBlocks().Contains(n) }

// isSuspect reports whether a block that comes soon after a jump must be fetched again.
func (w *writer) isSuspect(f *fetched) bool {
	return f.Number <= w.waryUpTo && f.isDoubtful() && (!f.refetched || f.detail > block.NoSystemTxs && w.isDistrusted(f.Number))
}

// secondLook replaces those of some blocks that are suspect with what the sources give now.
func (w *writer) secondLook(ctx context.Context, blocks []*fetched) error {
	for some := range slices.Chunk(slices.DeleteFunc(slices.Clone(blocks), func(f *fetched) bool { return !w.isSuspect(f) }), chunkBlocks) {
		numbers := make([]uint64, len(some))
		for i, f := range some {
			numbers[i] = f.Number
		}
		again, err := w.refetchAll(ctx, numbers)
		if err != nil {
			return err
		}
		for i, f := range some {
			if again[i].Hash != f.Hash {
				return changedError(again[i], f.source)
			}
			w.noteRecovered(f.source, again[i])
			*f = again[i]
			if f.Number < w.history.next() && f.Number >= w.history.blocks[0].number {
				*w.history.at(f.Number) = f.seen()
				if f.nonces.HasSystemTxs() {
					w.history.recount()
				}
			}
		}
	}
	return nil
}

// refetchAll asks the sources for blocks until each is no longer doubtful: those that
// know most first, and an RPC twice. It returns the last copy of each block.
func (w *writer) refetchAll(ctx context.Context, numbers []uint64) ([]fetched, error) {
	blocks := make([]fetched, len(numbers))
	for i, n := range numbers {
		blocks[i].Number = n
	}
	var turns []*source
	for _, s := range slices.SortedStableFunc(slices.Values(w.sources), func(a, b *source) int { return cmp.Compare(b.detail, a.detail) }) {
		if turns = append(turns, s); isRemote(s) && s.detail < block.Complete {
			turns = append(turns, s)
		}
	}
	for _, s := range turns {
		var open []uint64
		for i := range blocks {
			if f := &blocks[i]; f.record == nil || f.isDoubtful() && s.outage() == nil && s.detail > block.NoSystemTxs {
				open = append(open, f.Number)
			}
		}
		for _, f := range w.fetchAside(ctx, open, s) {
			i, _ := slices.BinarySearch(numbers, f.Number)
			f.refetched = true
			if f.record != nil && !f.isBlind() {
				blocks[i] = f
			} else {
				blocks[i].causes = append(blocks[i].causes, f.causes...)
			}
		}
	}
	for i := range blocks {
		if err := cmp.Or(ctx.Err(), blocks[i].err()); err != nil {
			return nil, fmt.Errorf("fetching again after a jump in the system nonces: %w", err)
		}
	}
	return blocks, nil
}
