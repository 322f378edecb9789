package indexer

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/hlevm/hlevm/network"
)

const (
	// chunkBlocks is how many blocks are fetched together: one JSON-RPC batch.
	chunkBlocks = network.RPCBatchCalls
	// chunksAhead bounds the chunks between the fetchers and the writer.
	chunksAhead = 512
	// A commit is made at whichever of these comes first.
	commitBytes    = 6 << 20
	commitInterval = 500 * time.Millisecond
)

// chunk is some blocks on their way through the pipeline.
type chunk struct {
	position int
	numbers  []uint64
	blocks   []fetched
	bytes    int
	done     chan struct{}
}

// index takes a set of blocks from the sources to the store: fetched in
// parallel, checked on all cores, and committed in order. It stops at the first
// block that no source can give, with the blocks before it stored.
func (r *run) index(ctx context.Context, todo Ranges, sources []*source) error {
	if len(todo) == 0 {
		return nil
	}
	var workers sync.WaitGroup
	defer workers.Wait()
	q := newQueue()
	defer q.close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	fetchers := cap(r.cores)
	for _, s := range sources {
		fetchers = max(fetchers, s.traits.Parallel)
	}
	jobs, ordered := make(chan *chunk), make(chan *chunk, max(chunksAhead, 2*fetchers))
	workers.Go(func() { dispatch(ctx, todo, jobs, ordered) })
	for range min(uint64(fetchers), todo.Count()/chunkBlocks+1) {
		workers.Go(func() {
			for c := range jobs {
				c.blocks = r.fetch(ctx, sources, c.numbers, func() { q.admit(c.position) })
				for i := range c.blocks {
					if record := c.blocks[i].record; record != nil {
						c.bytes += record.Size()
					}
				}
				q.put(c.bytes)
				close(c.done)
			}
		})
	}

	w := &writer{run: r, sources: sources}
	err := w.consume(ctx, ordered, q)
	cancel()
	if isWrongNetwork(err) {
		// Blocks without transactions name no chain, so those that came before
		// this one may be the other network's too.
		return err
	}
	return errors.Join(err, w.commit(context.WithoutCancel(ctx), len(w.pending)))
}

func dispatch(ctx context.Context, todo Ranges, jobs, ordered chan<- *chunk) {
	defer close(jobs)
	defer close(ordered)
	position := 0
	for numbers := range todo.batches(chunkBlocks) {
		c := &chunk{position: position, numbers: numbers, done: make(chan struct{})}
		position++
		for _, to := range []chan<- *chunk{ordered, jobs} {
			select {
			case to <- c:
			case <-ctx.Done():
				return
			}
		}
	}
}
