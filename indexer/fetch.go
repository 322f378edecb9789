package indexer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/footprint"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/internal/rules/nonces"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// fetched is a verified and prepared block, or why there is none.
type fetched struct {
	Link
	record Record
	// block is kept only for a tracer, and held is its size with the trace that it may get.
	block  *block.Block
	held   int
	time   uint64
	source *source
	causes []*SourceError // one for each source that failed
	fatal  error          // ends the run, whatever other sources have
	// lasting is set if one of the causes is a failure that asking again will not cure.
	lasting bool

	detail    block.Detail
	nonces    nonces.Block
	refetched bool // it was fetched again after a jump in the nonces
	// sifted is the version of the sieve that last passed over it.
	sifted uint32
}

func (f *fetched) size() int {
	if f.record == nil {
		return 0
	}
	return f.record.Size() + f.held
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

// slot is one block's place in a chunk. Its causes tell which source it is at.
type slot struct {
	fetched
	index int
	// raw is set from when the block is fetched until it is decoded.
	raw  *Raw
	skim sieve.Skimmer // nil unless the source can give the block's header alone
	room *replyRoom    // nil for a local source, which bounds what it reads ahead by itself
	// failure is that of the last attempt at the source that the block is at.
	failure error
}

// fetcher is the work on one chunk.
type fetcher struct {
	*run
	queue   *queue
	chunk   *chunk
	sources []*source
	hasCore bool
}

// fetch gets each block from the first source that has a good one, and hands the
// blocks to the writer in order. Ordinary blocks take one round through the
// sources. A block that the queue has no room for is left for the next round.
func (f *fetcher) fetch(ctx context.Context) {
	c := f.chunk
	for c.handed < len(c.slots) && ctx.Err() == nil {
		for i, s := range f.sources {
			attempts := attemptsAlone
			if i+1 < len(f.sources) && !f.sources[i+1].isBenched() {
				attempts = attemptsWithFallback
			}
			var slots []*slot
			for j := c.handed; j < len(c.slots); j++ {
				if b := &c.slots[j]; !f.isSettled(b) && len(b.causes) == i {
					slots = append(slots, b)
				}
			}
			if len(slots) > 0 && ctx.Err() == nil {
				f.fetchFrom(ctx, s, attempts, slots)
			}
		}
		f.handOver()
	}
}

// fetchAside gets at most a chunk of blocks from some sources, outside the pipeline's queue.
func (r *run) fetchAside(ctx context.Context, numbers []uint64, sources ...*source) []fetched {
	f := &fetcher{run: r, queue: newQueue(), chunk: newChunk(0, numbers), sources: sources}
	f.queue.close() // no writer takes from it, so it must not make the fetcher wait
	f.fetch(ctx)
	blocks := make([]fetched, len(numbers))
	for i := range blocks {
		blocks[i] = f.chunk.slots[i].fetched
	}
	return blocks
}

// isSettled reports whether a block is prepared, or known to be unobtainable.
func (f *fetcher) isSettled(b *slot) bool {
	return b.record != nil || b.fatal != nil || len(b.causes) == len(f.sources)
}

// handOver gives the writer the settled blocks at the front. The fetcher must
// not touch those again.
func (f *fetcher) handOver() {
	c, n := f.chunk, f.chunk.handed
	for n < len(c.slots) && f.isSettled(&c.slots[n]) {
		n++
	}
	if n > c.handed {
		c.handed = n
		c.ready <- n
	}
}

// fetchFrom asks one source for blocks, and adds a cause to each that it fails to give.
func (f *fetcher) fetchFrom(ctx context.Context, s *source, attempts int, slots []*slot) {
	if slots = f.leaveHoles(s, slots); len(slots) == 0 {
		return
	}
	var failed []*slot
	// The error that persist returns is also the failure of some slot.
	_ = s.persist(ctx, attempts, func() (transient error) {
		var again []*slot
		for _, b := range f.attempt(ctx, s, slots) {
			if b.failure != nil && !s.isTransient(b.failure) {
				failed = append(failed, b)
				continue
			}
			again, transient = append(again, b), cmp.Or(b.failure, transient)
		}
		if slots = again; transient != nil {
			f.fault(ctx, s, transient)
		}
		return transient
	})
	surveys := 2 // a chunk can reach into the next folder
	for _, b := range append(failed, slots...) {
		if b.failure == nil {
			continue
		}
		if saysAbsent(b.failure) && surveys > 0 && !s.lacks().Contains(b.Number) {
			surveys--
			f.survey(ctx, s, b.Number)
		}
		if s.lacks().Contains(b.Number) {
			b.failure = ErrMissing
		}
		if !s.isTransient(b.failure) && !errors.Is(b.failure, ErrMissing) {
			b.lasting = true
			f.fault(ctx, s, b.failure)
		}
		b.causes, b.failure = append(b.causes, s.fail(b.failure)), nil
	}
}

// leaveHoles returns the blocks that are worth asking a source for, and adds a cause to
// the others. Those are in a hole of its own, or it is down and they are in another
// source's, where waiting for it at every block would hold the run up for hours.
func (f *fetcher) leaveHoles(s *source, slots []*slot) []*slot {
	lacks, outage := s.lacks(), s.outage()
	return slices.DeleteFunc(slots, func(b *slot) bool {
		switch {
		case lacks.Contains(b.Number):
			b.causes = append(b.causes, s.fail(ErrMissing))
		case outage != nil && !f.config.StopAtHole && hasHoleAt(f.sources, b.Number):
			b.causes = append(b.causes, s.fail(outage))
		default:
			return false
		}
		return true
	})
}

// attempt asks a source once for each block, and returns those that it did not
// settle. One without a failure was put off for lack of room.
func (f *fetcher) attempt(ctx context.Context, s *source, slots []*slot) (left []*slot) {
	defer f.releaseCore()
	for _, b := range slots {
		b.failure = nil
	}
	for i, b := range slots {
		if b.raw == nil {
			f.releaseCore()
			f.request(ctx, s, slots[i:])
		}
		reserved, ok := f.awaitTurn(b)
		if !ok {
			return append(left, slots[i:]...)
		}
		err := f.check(ctx, s, *b.raw, b.skim, &b.fetched)
		f.queue.put(f.chunk, reserved, b.size())
		if b.room == nil || b.room.refused == 0 {
			b.failure = err
		}
		if b.room != nil {
			b.room.decoded()
		}
		*b.raw = Raw{} // the other blocks of its request share the array that it is in
		if b.raw, b.skim, b.room = nil, nil, nil; err != nil {
			left = append(left, b)
		}
	}
	return left
}

// request fetches the first of some blocks, and as many of the other unfetched
// ones as the queue expects to have room for.
func (f *fetcher) request(ctx context.Context, s *source, slots []*slot) {
	slots = slices.DeleteFunc(slices.Clone(slots), func(b *slot) bool { return b.raw != nil })
	var room *replyRoom
	if s.lister == nil {
		f.handOver()
		room = f.queue.reserveReplies(f.chunk, len(slots))
		defer room.fetched()
		slots, ctx = slots[:room.blocks], web.WithMeter(ctx, room.use)
	}
	numbers := make([]uint64, len(slots))
	for i, b := range slots {
		numbers[i] = b.Number
	}
	var sifted *sieve.Request
	if f.sieve != nil {
		sifted = sieve.NewRequest(f.sieve, numbers)
		ctx = sieve.With(ctx, s.Source, sifted)
	}
	raws := s.fetch(ctx, numbers)
	for i, b := range slots {
		if b.raw, b.room = &raws[i], room; sifted != nil {
			b.skim = sifted.Skimmers[i]
		}
	}
}

// awaitTurn waits for a core and for room in the queue. It returns false if the
// block must be put off. Room is reserved only with a core in hand, so that the
// reservation goes by the size of the blocks that were prepared last.
func (f *fetcher) awaitTurn(b *slot) (reserved int, ok bool) {
	for {
		if !f.hasCore {
			f.cores <- struct{}{}
			f.hasCore = true
		}
		if reserved, ok = f.queue.reserve(f.chunk, b.index); ok {
			return reserved, true
		}
		f.releaseCore()
		f.handOver()
		if !f.queue.awaitRoom(f.chunk, b.index) {
			return 0, false
		}
	}
}

func (f *fetcher) releaseCore() {
	if f.hasCore {
		<-f.cores
		f.hasCore = false
	}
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
func (r *run) check(ctx context.Context, s *source, raw Raw, skim sieve.Skimmer, f *fetched) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if passed, err := r.skim(s, skim, f); err != nil || passed {
		return err
	}
	b, err := raw.Decode()
	if err == nil {
		err = r.verify(b, f.Number)
	}
	if err != nil {
		return err
	}
	s.noteNetwork(b)
	r.lowerDistrusted(s, b)
	if f.block, f.held = nil, 0; r.tracing.isRunning() {
		if err := b.RecoverSenders(r.store.Network().ChainID); err != nil {
			return err
		}
		// It is a copy, since Prepare drops what the store does not keep.
		f.block, f.held = new(*b), footprint.Of(b)+int(b.Header.GasUsed/gasPerTraceByte)
	}
	record := r.pass(b, f)
	if record == nil {
		if record, err = r.store.Prepare(b); err != nil {
			return err
		}
	}
	if raw.Verified != nil {
		if err := raw.Verified(); err != nil {
			f.fatal = Permanent(fmt.Errorf("block %d from %w", f.Number, s.fail(err)))
			return nil
		}
	}
	r.lookForWallets(b)
	r.noteSetState(b)
	r.accept(s, b, record, f)
	r.learn(f)
	return nil
}

// lowerDistrusted gives the lowest detail to an RPC's block that has no system transactions,
// if a jump in the system nonces nearby has not been explained.
func (r *run) lowerDistrusted(s *source, b *block.Block) {
	if len(b.SystemTxs) == 0 && b.Detail < block.Complete && isRemote(s) && r.isDistrusted(b.Number()) {
		b.Detail = block.NoSystemTxs
	}
}

// accept fills in f from a good block.
func (r *run) accept(s *source, b *block.Block, record Record, f *fetched) {
	s.delivered.Add(1)
	f.detail, f.nonces = b.Detail, nonces.Of(r.store.Network(), b, r.links)
	f.Hash, f.Parent, f.time, f.record, f.source = b.Hash, b.Header.ParentHash, b.Header.Time, record, s
}

func (r *run) verify(b *block.Block, number uint64) error {
	if err := b.Verify(r.store.Network()); err != nil {
		return err
	}
	return isBlock(b, number)
}

func isBlock(b *block.Block, number uint64) error {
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
