package node

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/indexer/archive"
)

// maxSnapshots is how many snapshots a node keeps at once.
const maxSnapshots = 10_000

// ErrNoSnapshot is the error of a revert to a snapshot that the node does not have.
var ErrNoSnapshot = errors.New("no such snapshot: a revert uses up its own and all later ones")

// snapshot is the node at one moment. With the blocks up to its head and the trie below
// its root, it is all of the chain's state. Settings that belong to a test and not to
// the chain, such as when blocks are made, are not in it.
type snapshot struct {
	ID        uint64
	EVM       chain.Snapshot
	Core      *ledger.Ledger
	Incidents []ledger.Incident
	// Actions is how many actions Core had taken.
	Actions int
	// Time is where the clock resumes, and Clock says whether it then runs.
	Time  time.Time
	Clock clock
}

// snapshots are the moments to which a node can return.
type snapshots struct {
	origin snapshot
	taken  []snapshot // oldest first
	lastID uint64
}

func (n *Node) capture() (snapshot, error) {
	evm, err := n.EVM.Snapshot()
	return snapshot{EVM: evm, Core: n.Core.Clone(), Incidents: slices.Clip(n.Incidents), Actions: len(n.sent.actions), Time: n.Now(), Clock: n.clock}, err
}

// restore returns to a snapshot, and uses it up.
func (n *Node) restore(s snapshot) error {
	if n.err != nil {
		return n.err
	}
	blocks, waiting, err := n.EVM.Revert(s.EVM)
	if err != nil {
		return err
	}
	*n.Core, n.Incidents, n.clock = *s.Core, s.Incidents, s.Clock
	n.setClock(s.Time, n.clockStopped())
	n.sent.undo(blocks, waiting, s.Actions)
	n.forgetFailure()
	n.save()
	if n.err != nil {
		return n.err
	}
	if n.OnRevert != nil {
		n.OnRevert()
	}
	for _, w := range n.Watchers {
		w.Reverted(blocks)
	}
	if n.archive == "" {
		return nil
	}
	// The newest goes first, so that the archive is a whole chain at each moment.
	for _, b := range slices.Backward(blocks) {
		if err := os.Remove(filepath.Join(n.archive, archive.Key(b.Number()))); err != nil && !errors.Is(err, os.ErrNotExist) {
			n.fail(fmt.Errorf("taking an undone block out of the archive: %w", err))
			break
		}
	}
	return n.err
}

// Snapshot remembers both sides as they are now, and returns an id for Revert.
func (n *Node) Snapshot() (uint64, error) {
	if len(n.snapshots.taken) == maxSnapshots {
		return 0, fmt.Errorf("the devnet keeps at most %d snapshots: revert to one, which frees it and all later ones", maxSnapshots)
	}
	s, err := n.capture()
	if err != nil {
		return 0, err
	}
	n.snapshots.lastID++
	s.ID = n.snapshots.lastID
	n.snapshots.taken = append(n.snapshots.taken, s)
	return s.ID, nil
}

// Revert returns to a snapshot. It uses up that one and all later ones.
func (n *Node) Revert(id uint64) error {
	taken := n.snapshots.taken
	at := slices.IndexFunc(taken, func(s snapshot) bool { return s.ID == id })
	if at < 0 {
		return ErrNoSnapshot
	}
	s := taken[at]
	n.snapshots.taken = slices.Delete(taken, at, len(taken))
	return n.restore(s)
}

// Reset returns to the state with which the node started, at the machine's time, and
// uses up all snapshots.
func (n *Node) Reset() error {
	s := n.snapshots.origin
	s.Core, s.Time, n.snapshots.taken = s.Core.Clone(), time.Now(), nil
	return n.restore(s)
}
