package replay

import (
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
)

// A group is stored when it is full, when a view needs it, or when it has waited
// maxWait. The first groups wait less, so that even a run that is soon killed gets on.
const (
	firstWait = 10 * time.Millisecond
	maxWait   = time.Second
)

// writer stores groups of blocks in Pebble, on another core while the next blocks run.
// A group is one batch, so the state on disk is always whole.
type writer struct {
	db        *pebble.DB
	recent    *recentValues
	groupSize int
	prunes    bool
	// stored is the meta record in Pebble.
	stored atomic.Pointer[meta]

	// storing guards the three fields after it, and is held while a group is stored.
	storing sync.Mutex
	spare   *group
	unswept int
	synced  time.Time

	// mu guards the rest. It is taken after storing, and never held for long.
	mu    sync.Mutex
	open  *group
	wait  time.Duration
	timer *time.Timer
	// err is the write that failed. Nothing is stored after it.
	err error
}

// init divides memory between the open group, the one being stored, and its batch.
func (w *writer) init(db *pebble.DB, recent *recentValues, memory int, prunes bool) {
	w.db, w.recent, w.groupSize, w.prunes, w.wait = db, recent, memory/4, prunes, firstWait
	w.open, w.spare = &group{code: map[common.Hash][]byte{}}, &group{code: map[common.Hash][]byte{}}
}

// add takes a block. It waits only if the open group is full before the last is stored.
func (w *writer) add(b *block.Block, changes changeSet, span Span) error {
	context, err := encodeContext(b)
	if err != nil {
		return err
	}
	w.mu.Lock()
	if err = w.err; err == nil {
		if len(w.open.blocks) == 0 {
			w.timer = time.AfterFunc(w.wait, func() { _ = w.flush() }) // the next call returns the error
			w.wait = min(2*w.wait, maxWait)
		}
		w.open.add(b, context, changes, span)
	}
	full := w.open.size >= w.groupSize
	w.mu.Unlock()
	if full {
		w.storing.Lock()
		g := w.take()
		go func() {
			defer w.storing.Unlock()
			_ = w.store(g) // the next call returns the error
		}()
	}
	return err
}

// flush returns when every block that was added is in Pebble.
func (w *writer) flush() error {
	w.storing.Lock()
	defer w.storing.Unlock()
	return w.store(w.take())
}

// take returns the open group, and opens an empty one.
func (w *writer) take() *group {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.timer != nil {
		w.timer.Stop()
	}
	w.open, w.spare = w.spare, w.open
	return w.spare
}

// store writes a group, unless an earlier one failed. Only it sets w.err, so it reads that without mu.
func (w *writer) store(g *group) error {
	defer g.reset()
	if w.err != nil || len(g.blocks) == 0 {
		return w.err
	}
	if err := w.write(g); err != nil {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.err = fmt.Errorf("storing the blocks after %d in the state: %w", w.stored.Load().Span.Latest, err)
	}
	return w.err
}

// write waits for the disk only once a second, since a lost batch only means that its blocks run again.
func (w *writer) write(g *group) error {
	b := batch{w.db.NewBatchWithSize(g.size)}
	defer b.Close()
	keys := g.byKey()
	chunks := g.putHistory(b, keys)
	for _, k := range keys {
		b.put(k.key, g.latest(k))
	}
	g.putBlocks(b)
	m := *w.stored.Load()
	was := m.Span.Oldest
	if m.Span = g.span; w.prunes {
		if err := w.prune(b, &m, was, chunks); err != nil {
			return err
		}
	}
	durability := pebble.NoSync
	if time.Since(w.synced) >= time.Second {
		durability, w.synced = pebble.Sync, time.Now()
	}
	if err := w.finish(b, &m, durability); err != nil {
		return err
	}
	w.recent.update(g, keys)
	return nil
}

// finish adds the meta record to a batch, and commits it.
func (w *writer) finish(b batch, m *meta, o *pebble.WriteOptions) error {
	value, err := m.encode()
	if err != nil {
		return err
	}
	b.put([]byte{metaPrefix}, value)
	if err := b.Commit(o); err != nil {
		return err
	}
	w.stored.Store(m)
	return nil
}
