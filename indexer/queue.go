package indexer

import "sync"

// queueBytes bounds the prepared blocks that wait for the writer.
const queueBytes = 24 << 20

// queue holds decoding back while the writer is behind. The chunk that the
// writer waits for always passes, so a full queue cannot stall it.
type queue struct {
	mu      sync.Mutex
	changed sync.Cond
	bytes   int
	next    int // the chunk that the writer takes next
	closed  bool
}

func newQueue() *queue {
	q := &queue{}
	q.changed.L = &q.mu
	return q
}

func (q *queue) admit(chunk int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.bytes >= queueBytes && chunk != q.next && !q.closed {
		q.changed.Wait()
	}
}

func (q *queue) put(bytes int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.bytes += bytes
}

func (q *queue) take(bytes int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.bytes -= bytes
	q.next++
	q.changed.Broadcast()
}

func (q *queue) close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed = true
	q.changed.Broadcast()
}
