package indexer

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules/nonces"
)

// An RPC can give a block that verifies and yet lacks its system transactions. The writer
// sees the blocks in order, before any filter, so it watches the system nonces for that.

const (
	// nonceReach is how many blocks before and after a jump are fetched again. A source
	// that has left out one transaction may have left out others, which no nonce shows.
	nonceReach = 5000
	// seamBlocks is how many blocks beside its own a run reads, to carry the nonces over
	// from the blocks of an earlier run or another worker.
	seamBlocks = 100
)

// seen is what the watch keeps of a block.
type seen struct {
	number uint64
	hash   common.Hash
	nonces nonces.Block
	detail block.Detail
	source *source
	// doubtful is set if an RPC gave the block without system transactions, which nothing proves.
	doubtful bool
	// refetched is set once it has been fetched again on suspicion.
	refetched bool
}

func (f *fetched) seen() seen {
	return seen{f.Number, f.Hash, f.nonces, f.detail, f.source, f.isDoubtful(), f.refetched}
}

func (f *fetched) isDoubtful() bool {
	return f.record != nil && !f.nonces.HasSystemTxs() && f.detail < block.Complete && isRemote(f.source) && !f.isBlind()
}

// isBlind reports whether the block's source does not show system transactions at all.
func (f *fetched) isBlind() bool {
	return f.detail == block.NoSystemTxs && (!isRemote(f.source) || f.source.detail == block.NoSystemTxs)
}

// history is the last nonceReach blocks of an unbroken run, and their nonces.
type history struct {
	blocks []seen
	// before has the nonces before the first of the blocks, and after those after the last.
	before, after nonces.Tracker
	reported      map[nonces.Jump]bool
}

// next returns the block that would go on with the run, or 0.
func (h *history) next() uint64 {
	if len(h.blocks) == 0 {
		return 0
	}
	return h.blocks[len(h.blocks)-1].number + 1
}

func (h *history) at(number uint64) *seen { return &h.blocks[number-h.blocks[0].number] }

// add takes the next block, and returns the jumps that it shows.
func (h *history) add(b seen) []nonces.Jump {
	if b.number != h.next() {
		*h = history{before: nonces.Tracker{}, after: nonces.Tracker{}, reported: map[nonces.Jump]bool{}}
	}
	if len(h.blocks) == nonceReach {
		for _, jump := range h.before.Add(h.blocks[0].number, h.blocks[0].nonces) {
			delete(h.reported, jump)
		}
		h.blocks = h.blocks[1:]
	}
	h.blocks = append(h.blocks, b)
	return h.news(h.after.Add(b.number, b.nonces))
}

// recount follows the nonces anew after blocks have changed, and returns the jumps that are left.
func (h *history) recount() (jumps []nonces.Jump) {
	h.after = maps.Clone(h.before)
	for _, b := range h.blocks {
		jumps = append(jumps, h.after.Add(b.number, b.nonces)...)
	}
	return h.news(jumps)
}

// news leaves out the jumps that have been reported, and those that skip no nonce.
func (h *history) news(jumps []nonces.Jump) []nonces.Jump {
	return slices.DeleteFunc(jumps, func(j nonces.Jump) bool { return j.Got < j.Want || h.reported[j] })
}

// rewind forgets the blocks from a number on, if it has the one before.
func (h *history) rewind(number uint64) {
	if number < h.next() && number > h.blocks[0].number {
		h.blocks = h.blocks[:number-h.blocks[0].number]
		h.recount()
	}
}

// mayHide reports whether a block within a jump may lack its system transactions, and
// has at least some detail. Blocks that are no longer remembered may, if the oldest came from an RPC.
func (h *history) mayHide(j nonces.Jump, among Ranges, detail block.Detail) bool {
	oldest := h.blocks[0]
	if len(among.Intersect(Between(j.AfterBlock+1, oldest.number-1))) > 0 && isRemote(oldest.source) && oldest.detail < block.Complete {
		return true
	}
	return slices.ContainsFunc(h.blocks, func(b seen) bool {
		return b.doubtful && b.detail >= detail && b.number > j.AfterBlock && b.number < j.Block && among.Contains(b.number)
	})
}

// watch checks the nonces of the writer's next block. A scan fetches too few blocks for that.
func (w *writer) watch(ctx context.Context, f *fetched) error {
	if w.scan != nil {
		return nil
	}
	if f.isBlind() {
		w.history = history{}
		return nil
	}
	if f.isDoubtful() && f.detail == block.NoSystemTxs && !w.isDistrusted(f.Number) {
		w.unsure.Do(func() {
			w.log.Warn(fmt.Sprintf("%s answers from nodes with and without system transactions, and nothing shows which kind gave block %d; "+
				"such blocks get system_data none, so index them again from another source", f.source, f.Number))
		})
	}
	w.history.rewind(f.Number)
	if w.history.next() != f.Number {
		if err := w.readAfter(ctx, f.Number-1); err != nil {
			return err
		}
	}
	if w.history.next() != f.Number {
		if err := w.readBefore(ctx, f); err != nil {
			return err
		}
	}
	if err := w.count(ctx, f.seen()); err != nil || !f.isDoubtful() || f.Number > w.waryUpTo {
		return err
	}
	return w.secondLook(ctx, []*fetched{f}) // the blocks before it may have shown a jump just now
}

func (w *writer) count(ctx context.Context, b seen) error {
	jumps := w.history.add(b)
	if len(jumps) == 0 {
		return nil
	}
	err := w.mend(ctx, jumps)
	if err != nil { // any of the pending blocks may lack a transaction
		w.pending, w.history = nil, history{}
	}
	return err
}

// hasSeams reports whether the nonces in a source's blocks are followed across a seam, where
// this run's blocks meet those that are stored or are another worker's.
// That takes requests, so it is done only for nanoreth, which gateways mix with other nodes.
func (s *source) hasSeams() bool { return isRemote(s) && s.detail == block.SystemReceipts }

// readBefore follows the nonces up to a block, through those that are stored or are another worker's.
func (w *writer) readBefore(ctx context.Context, f *fetched) error {
	if !f.source.hasSeams() {
		return nil
	}
	near := w.stored.Union(w.unleased).Intersect(Between(f.Number-min(f.Number, seamBlocks), f.Number-1))
	if near.head()+1 != f.Number || len(near) == 0 {
		return nil
	}
	return w.readSeam(ctx, f.source, near[len(near)-1])
}

// readAfter follows the nonces on from the last block that was seen, up to a limit.
func (w *writer) readAfter(ctx context.Context, limit uint64) error {
	next := w.history.next()
	if next == 0 || !w.history.at(next-1).source.hasSeams() {
		return nil
	}
	near := w.stored.Union(w.unleased).Intersect(Between(next, min(limit, next+seamBlocks-1)))
	if near.first() != next {
		return nil
	}
	return w.readSeam(ctx, w.history.at(next-1).source, near[0])
}

func (w *writer) readSeam(ctx context.Context, s *source, seam Range) error {
	for left := (Ranges{seam}); len(left) > 0; {
		var numbers []uint64
		numbers, left = left.cut(chunkBlocks)
		blocks := w.fetchAside(ctx, numbers, s)
		if err := w.completeStored(ctx, blocks); err != nil {
			return err
		}
		for _, f := range blocks {
			if f.record == nil {
				if ctx.Err() == nil && slices.ContainsFunc(f.causes, isFailure) {
					w.warnings.Do(func() {
						w.log.Warn(fmt.Sprintf("the system nonces were not followed through block %d (%v); hlevm verify checks them", f.Number, f.causes[0]))
					})
				}
				return ctx.Err()
			}
			if err := w.count(ctx, f.seen()); err != nil {
				return err
			}
		}
	}
	return nil
}
