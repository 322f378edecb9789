package indexer

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/hlevm/hlevm/network"
)

const (
	// chunkBlocks is how many blocks are fetched together: one JSON-RPC batch.
	chunkBlocks = network.RPCBatchCalls
	// chunksAhead bounds the chunks between the fetchers and the writer.
	chunksAhead = 512
)

// chunk is some blocks on their way through the pipeline.
type chunk struct {
	position int
	slots    []slot
	// Each number on ready says that the writer may take the slots before it.
	// Ordinary blocks are handed over together, and large ones a few at a time.
	ready  chan int
	handed int // the last such number
	usage
}

func newChunk(position int, numbers []uint64) *chunk {
	c := &chunk{position: position, slots: make([]slot, len(numbers)), ready: make(chan int, len(numbers))}
	for i, n := range numbers {
		c.slots[i].index, c.slots[i].Number = i, n
	}
	return c
}

// index takes a set of blocks from the sources to the store: fetched in
// parallel, checked on all cores, and committed in order. It passes over holes. At
// any other block that no source can give it stops, with the blocks before it stored.
func (r *run) index(ctx context.Context, todo Ranges, sources []*source) error {
	if len(todo) == 0 {
		return nil
	}
	if err := r.takeSieve(ctx); err != nil {
		return err
	}
	var workers sync.WaitGroup
	defer workers.Wait()
	q := newQueue()
	defer q.close()
	w := &writer{run: r, sources: sources, due: slices.Clone(todo), interrupt: ctx}
	if r.sieve != nil { // thousands of blocks that were passed over fit in one commit
		w.pending = make([]fetched, 0, min(todo.Count(), uint64(commitBytes/passedOver{}.Size())+1))
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	fetchers := cap(r.cores)
	for _, s := range sources {
		fetchers = max(fetchers, s.traits.Parallel)
	}
	jobs, ordered := make(chan *chunk), make(chan *chunk, max(chunksAhead, 2*fetchers))
	workers.Go(func() { r.dispatch(ctx, todo, sources, jobs, ordered) })
	for range min(uint64(fetchers), todo.Count()/chunkBlocks+1) {
		workers.Go(func() {
			for c := range jobs {
				f := &fetcher{run: r, queue: q, chunk: c, sources: inTurn(sources)}
				f.fetch(ctx)
			}
		})
	}

	err := w.consume(ctx, ordered, q)
	if err == nil {
		err = w.finish(ctx)
	}
	cancel()
	if isWrongNetwork(err) {
		// A block without transactions has no chain id, so the pending blocks may be the
		// other network's too. They are not committed.
		return err
	}
	n := len(w.pending)
	if err != nil && w.isRetracing() {
		n = w.confirmed()
	}
	return errors.Join(err, w.commit(context.WithoutCancel(ctx), n))
}

// dispatch deals out the blocks in chunks, but for those that every source is known to lack.
func (r *run) dispatch(ctx context.Context, todo Ranges, sources []*source, jobs, ordered chan<- *chunk) {
	defer close(jobs)
	defer close(ordered)
	var surveys uint64
	for position := 0; ; position++ {
		if now := r.surveys.Load(); position == 0 || now != surveys {
			surveys, todo = now, todo.Subtract(absent(sources, todo))
		}
		var numbers []uint64
		if numbers, todo = todo.cut(chunkBlocks); len(numbers) == 0 {
			return
		}
		c := newChunk(position, numbers)
		for _, to := range []chan<- *chunk{ordered, jobs} {
			select {
			case to <- c:
			case <-ctx.Done():
				return
			}
		}
	}
}

// take indexes a set of blocks. It waits for those that are late. If another writer changes
// the tokens or ABIs meanwhile, the blocks that are not yet committed are fetched again.
func (r *run) take(ctx context.Context, todo Ranges, sources []*source) error {
	for r.taken = nil; ; {
		err := r.sift(ctx, r.withPrelude(todo), sources)
		todo = todo.Subtract(r.taken).Subtract(r.holes.passed)
		if errors.Is(err, errTracingStopped) && !errors.As(err, new(storeError)) {
			todo = todo.Subtract(r.tracing.again)
			r.found(todo.Count())
		} else if late, ok := errors.AsType[*lateError](err); ok && !isPermanent(err) {
			if err := r.awaitLate(ctx, late.blocks, todo, sources); err != nil {
				return err
			}
		} else if !errors.Is(err, ErrStale) {
			return err
		}
	}
}
