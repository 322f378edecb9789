package ethrpc

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

const (
	// maxWatches is the most filters and subscriptions, together.
	maxWatches = 1024
	// filterLife is how long a filter lasts without being asked.
	filterLife = 5 * time.Minute
	// maxUnread is how many transactions or undone logs may wait for one client. A filter
	// with more is uninstalled, and a subscription ends.
	maxUnread = 100_000
)

type watchKind int

const (
	watchBlocks watchKind = iota
	watchLogs
	watchPending
)

// watch is a filter or a subscription. It keeps its place in the chain, so a client that
// is slow to read blocks or logs costs no memory.
type watch struct {
	kind   watchKind
	filter ethjson.Filter
	// first is the first block that it covers, and next is the first that it has not reported.
	first, next uint64
	removed     []ethjson.Log
	pending     []chain.Pending
	// wake is nil for a filter, and asked is unused for a subscription.
	wake  chan struct{}
	asked time.Time
}

// watches are all filters and subscriptions. The node's lock guards them.
type watches struct {
	n    *node.Node
	byID map[rpc.ID]*watch
}

func (all *watches) add(id rpc.ID, w *watch) error {
	maps.DeleteFunc(all.byID, func(_ rpc.ID, w *watch) bool { return w.expired() })
	if len(all.byID) == maxWatches {
		return fmt.Errorf("the devnet keeps at most %d filters and subscriptions: remove one first", maxWatches)
	}
	w.first, w.asked = all.n.EVM.Head().Number()+1, time.Now()
	w.next, all.byID[id] = w.first, w
	return nil
}

func (w *watch) expired() bool { return w.wake == nil && time.Since(w.asked) > filterLife }

// each changes every watch, and wakes the subscriptions.
func (all *watches) each(change func(*watch)) {
	for id, w := range all.byID {
		change(w)
		if w.expired() || len(w.pending)+len(w.removed) > maxUnread {
			delete(all.byID, id)
		}
		select {
		case w.wake <- struct{}{}:
		default:
		}
	}
}

func (all *watches) Mined() { all.each(func(*watch) {}) }

func (all *watches) Submitted(tx chain.Pending) {
	all.each(func(w *watch) {
		if w.kind == watchPending {
			w.pending = append(w.pending, tx)
		}
	})
}

// Reverted takes back the logs that were reported, newest first, as a node does after a reorganisation.
func (all *watches) Reverted(undone []*block.Block) {
	next := all.n.EVM.Head().Number() + 1
	all.each(func(w *watch) {
		for _, b := range slices.Backward(undone) {
			if w.kind == watchLogs && w.first <= b.Number() && b.Number() < w.next {
				for _, log := range slices.Backward(all.logs(w, b)) {
					log.Removed = true
					w.removed = append(w.removed, log)
				}
			}
		}
		w.first, w.next = min(w.first, next), min(w.next, next)
	})
}

func (all *watches) logs(w *watch, b *block.Block) []ethjson.Log {
	if !inRange(b, &w.filter) {
		return nil
	}
	return matching(ethjson.View{Block: b, ChainID: all.n.Network.ChainID}, &w.filter)
}

// news is what a watch has not reported yet. Only the list of its kind is set.
type news struct {
	blocks  []*block.Block
	logs    []ethjson.Log
	pending []chain.Pending
}

func (all *watches) take(w *watch) news {
	n := news{logs: w.removed, pending: w.pending}
	w.removed, w.pending = nil, nil
	for ; w.next <= all.n.EVM.Head().Number(); w.next++ {
		switch b := all.n.EVM.Block(w.next); w.kind {
		case watchBlocks:
			n.blocks = append(n.blocks, b)
		case watchLogs:
			n.logs = append(n.logs, all.logs(w, b)...)
		case watchPending:
		}
	}
	return n
}
