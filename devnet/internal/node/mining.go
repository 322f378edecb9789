package node

import (
	"context"
	"fmt"
	"time"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
)

// Schedule says when blocks are made without being asked for.
type Schedule struct {
	// Eager makes Unlock mine blocks for any transactions and transfers that are waiting.
	Eager bool
	// Periods are those of the timers for the two sizes of block. 0 turns one off.
	Periods [2]time.Duration
	// Interval is set if a client asked for timed blocks, and unset if the timers are only a default.
	Interval bool
}

// Schedule returns when blocks are made.
func (n *Node) Schedule() Schedule { return n.schedule }

// SetSchedule changes when blocks are made.
func (n *Node) SetSchedule(s Schedule) {
	n.schedule = s
	select {
	case n.rescheduled <- struct{}{}:
	default: // RunTimers has yet to see an earlier change
	}
}

// RunTimers makes the timed blocks until ctx ends or the node fails, which it returns.
// It takes the lock by itself.
func (n *Node) RunTimers(ctx context.Context) error {
	var periods [2]time.Duration
	var ticks [2]<-chan time.Time
	tick := func(size chain.Size) {
		n.Lock()
		defer n.Unlock()
		// A time that was fixed for the next block is meant for the client's next transaction.
		if s := n.schedule; s.Periods[size] > 0 && (s.Interval || !s.Eager || !n.clockStopped()) {
			_, _ = n.Mine(size) // a failure closes n.failed
		}
	}
	for {
		select {
		case <-n.rescheduled:
			n.mu.Lock()
			wanted := n.schedule.Periods
			n.mu.Unlock()
			for size, period := range wanted {
				if period != periods[size] {
					periods[size], ticks[size] = period, time.Tick(period) // nil for 0
				}
			}
		case <-ticks[chain.Small]:
			tick(chain.Small)
		case <-ticks[chain.Big]:
			tick(chain.Big)
		case <-n.failed:
			return n.err
		case <-ctx.Done():
			return nil
		}
	}
}

// NextSize returns the size of the block that is needed next, and whether anything waits for it.
func (n *Node) NextSize() (size chain.Size, needed bool) {
	switch {
	case n.Core.HasOutbound() || n.EVM.HasWork(chain.Small):
		return chain.Small, true
	case n.EVM.HasWork(chain.Big):
		return chain.Big, true
	}
	return chain.Small, false
}

// mineWaiting makes the blocks that an eager node owes.
func (n *Node) mineWaiting() {
	// The number of blocks is limited, since a contract can send tokens back and forth for ever.
	const mostBlocks = 64
	for i := 0; n.schedule.Eager && n.err == nil && !n.spoiled() && i < mostBlocks; i++ {
		size, needed := n.NextSize()
		if !needed {
			return
		}
		_, _ = n.Mine(size) // Err keeps a failure
	}
}

// Mine makes a block: a treasury move, transfers from Core, users' transactions,
// then on Core the transfers from the EVM, and last the CoreWriter actions.
func (n *Node) Mine(size chain.Size) (*block.Block, error) {
	if n.err != nil {
		return nil, n.err
	}
	defer n.keepGood()
	b, err := n.build(size)
	if err == nil {
		n.save()
	}
	if n.err != nil {
		return nil, n.err
	}
	if n.spoiled() {
		return nil, errUpstream
	}
	if err == nil && n.archive != "" {
		err = archive.Write(n.archive, b, n.Network.ChainID)
	}
	if err != nil {
		n.fail(fmt.Errorf("storing a block: %w", err))
		return nil, n.err
	}
	for _, w := range n.Watchers {
		w.Mined()
	}
	return b, nil
}

func (n *Node) build(size chain.Size) (*block.Block, error) {
	// A block and the credits that it earns have one time.
	defer n.stopForBlock()()
	n.Core.Settle()
	n.Core.Begin()
	builder, err := n.EVM.Begin(size, n.Now())
	if err != nil {
		return nil, err
	}
	n.rebalance(builder)
	for _, transfer := range n.Core.TakeOutbound() {
		n.deliver(builder, transfer)
	}
	b, err := builder.Finish()
	if err == nil {
		n.settle(b)
	}
	return b, err
}
