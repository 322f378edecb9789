package node

import (
	"fmt"
	"time"
)

// furthest is how many seconds the node's clock may be ahead of the machine's: 100 years.
const furthest = 100 * 365 * 24 * 60 * 60

// clock is the time of both sides. It runs at the machine's pace, unless it is stopped.
type clock struct {
	// Ahead is how far it is ahead of the machine's. It may be negative.
	Ahead time.Duration
	// Stopped is the time at which it stands until the next block has been made, or zero.
	Stopped time.Time
	// Step, if set, is the time from each block to the next. The clock stands between them.
	Step *time.Duration
}

// Now returns the time on the node's clock.
func (n *Node) Now() time.Time {
	if n.clockStopped() {
		return n.clock.Stopped
	}
	return time.Now().Add(n.clock.Ahead)
}

// clockStopped reports whether the time of the next block has been fixed.
func (n *Node) clockStopped() bool { return !n.clock.Stopped.IsZero() }

// Ahead returns how far the node's clock is ahead of the machine's.
func (n *Node) Ahead() time.Duration {
	if n.clockStopped() {
		return time.Until(n.clock.Stopped)
	}
	return n.clock.Ahead
}

// Advance moves the clock forward, and carries out what then is due.
func (n *Node) Advance(seconds uint64) error {
	if seconds > furthest || n.Ahead()/time.Second+time.Duration(seconds) > furthest {
		return fmt.Errorf("%d seconds would put the clock more than 100 years ahead", seconds)
	}
	by := time.Duration(seconds) * time.Second
	n.clock.Ahead += by
	if n.clockStopped() {
		n.clock.Stopped = n.clock.Stopped.Add(by)
	}
	n.Core.Settle()
	return nil
}

// SetTime puts the clock at a Unix time, which is no earlier than the latest block's. With
// stop, it stands there until the next block has been made.
func (n *Node) SetTime(seconds uint64, stop bool) error {
	switch head := n.EVM.Head().Header.Time; {
	case seconds < head:
		return fmt.Errorf("the timestamp %d is lower than the latest block's, %d", seconds, head)
	case seconds > uint64(time.Now().Unix())+furthest:
		return fmt.Errorf("the timestamp %d is more than 100 years ahead: give it in seconds", seconds)
	}
	to := time.Unix(int64(seconds), 0)
	if now := n.Now(); now.Unix() == to.Unix() {
		to = now // Core counts milliseconds, which must not fall back
	}
	n.setClock(to, stop || n.clock.Step != nil)
	n.Core.Settle()
	return nil
}

func (n *Node) setClock(to time.Time, stop bool) {
	n.clock.Ahead, n.clock.Stopped = time.Until(to), time.Time{}
	if stop {
		n.clock.Stopped = to
	}
}

// SetNextAfter fixes the next block's time at some seconds after the latest block's.
func (n *Node) SetNextAfter(seconds uint64) error {
	if seconds > furthest {
		return fmt.Errorf("%d seconds would put the clock more than 100 years ahead", seconds)
	}
	return n.SetTime(n.EVM.Head().Header.Time+seconds, true)
}

// SetStep makes each block's time that of its parent plus some seconds.
func (n *Node) SetStep(seconds uint64) error {
	if err := n.SetNextAfter(seconds); err != nil {
		return err
	}
	n.clock.Step = new(time.Duration(seconds) * time.Second)
	return nil
}

// RemoveStep undoes SetStep, and reports whether there was a step.
func (n *Node) RemoveStep() bool {
	had := n.clock.Step != nil
	if had {
		n.clock.Step = nil
		n.setClock(n.Now(), false)
	}
	return had
}

// stopForBlock stops the clock while a block is made. resume lets it run again.
func (n *Node) stopForBlock() (resume func()) {
	stood := n.clockStopped()
	n.clock.Stopped = n.Now()
	return func() {
		switch {
		case n.clock.Step != nil:
			n.setClock(n.clock.Stopped.Add(*n.clock.Step), true)
		case stood:
			n.setClock(n.clock.Stopped, false)
		default:
			n.clock.Stopped = time.Time{}
		}
	}
}

// CallTime returns the time at which a call runs: that of the latest block. An
// eager node leaves out the empty blocks that the real chain makes each second,
// so its calls run at the present time, as they would after those blocks.
func (n *Node) CallTime() time.Time {
	head := time.Unix(int64(n.EVM.Head().Header.Time), 0)
	if now := n.Now(); n.schedule.Eager && now.After(head) {
		return now
	}
	return head
}
