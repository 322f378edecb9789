package node

import (
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/devnet/internal/saved"
	"github.com/hlevm/hlevm/devnet/internal/upstream"
	"github.com/hlevm/hlevm/network"
)

// image is what a state file holds of a node. Its first patch is the state that Reset returns to.
type image struct {
	EVM       *chain.Chain
	Core      *ledger.Ledger
	Incidents []ledger.Incident `saved:"log"`
	Clock     clock
	Sent      sent
	// LastSnapshot keeps an id from before a restart from naming a later snapshot.
	LastSnapshot uint64
	Fork         *upstream.Memory
}

// State is an open state file. A node writes each change to it before anyone can learn of
// that change, so a kill loses nothing that a client, a journal or an index has seen.
type State struct {
	path        string
	file        *saved.File
	first, last image // as read from the file
	tracker     saved.Tracker[image]
	failure     atomic.Pointer[error]
}

// OpenState locks and reads a state file, which need not exist.
func OpenState(path string) (s *State, err error) {
	s = &State{path: path}
	s.file, err = saved.Open(path, func(patch []byte) error {
		if s.IsNew() {
			if err := saved.Apply(&s.first, patch); err != nil {
				return err
			}
		}
		if err := saved.Apply(&s.last, patch); err != nil {
			return err
		}
		if s.last.EVM == nil || s.last.Core == nil {
			return errors.New("it has no chain")
		}
		return nil
	})
	return s, s.Explain(err)
}

// Explain names the file in an error about it.
func (s *State) Explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the state file %s: %w", s.path, err)
}

// IsNew reports whether the file had no chain when it was opened.
func (s *State) IsNew() bool { return s.first.EVM == nil }

// ForkBlock returns the block from which the file's chain was forked, if it was.
func (s *State) ForkBlock() (number uint64, forked bool) {
	if s.first.Fork == nil {
		return 0, false
	}
	return s.first.Fork.Block, true
}

// Failure says why a change could not be saved, or is nil. It needs no lock.
func (s *State) Failure() error {
	if err := s.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Unsaved says why the node's changes no longer reach its state file, or is nil. It needs no lock.
func (n *Node) Unsaved() error {
	if n.state == nil {
		return nil
	}
	return n.state.Failure()
}

// Close releases the file. Its node must be locked, or no longer in use.
func (s *State) Close() error {
	s.failure.CompareAndSwap(nil, new(errors.New("the devnet has stopped")))
	file := s.file
	s.file = nil
	if file == nil {
		return nil
	}
	return s.Explain(file.Close())
}

// Resume returns the node that the file holds. u is its upstream if it is a fork, and else nil.
func (s *State) Resume(u *upstream.Upstream, log *slog.Logger) (n *Node, err error) {
	last := s.last
	if u == nil {
		n, err = empty(network.Devnet(), "", log)
	} else if n, err = emptyFork(u, "", log); err == nil {
		err = u.Resume(last.Fork)
	}
	if err != nil {
		return nil, s.Explain(err)
	}
	if err := n.EVM.Resume(last.EVM); err != nil {
		return nil, s.Explain(saved.Damaged(err))
	}
	*n.Core = *n.Core.Resumed(last.Core)
	n.Incidents, n.clock, n.sent, n.snapshots.lastID = last.Incidents, last.Clock, last.Sent.resumed(), last.LastSnapshot
	n.snapshots.origin = snapshot{EVM: s.first.EVM.Moment(), Core: n.Core.Resumed(s.first.Core), Incidents: s.first.Incidents, Clock: s.first.Clock}
	s.last = image{}
	_, err = s.tracker.Patch(n.image()) // the file has all of this
	return n, err
}

// Keep saves the node to a state file from now on. If archiveDir is set, it becomes the
// node's archive, and is made to hold exactly the node's blocks.
func (n *Node) Keep(s *State, archiveDir string) error {
	n.state = s
	n.save()
	if n.err != nil || archiveDir == "" {
		return n.err
	}
	n.archive = archiveDir
	return n.continueArchive()
}

func (n *Node) image() *image {
	i := &image{EVM: n.EVM, Core: n.Core, Incidents: n.Incidents, Clock: n.clock, Sent: n.sent, LastSnapshot: n.snapshots.lastID}
	if n.fork != nil {
		i.Fork = n.fork.Memory()
	}
	return i
}

// save writes what has changed to the state file. A failure stops the node.
func (n *Node) save() {
	s := n.state
	if s == nil || s.Failure() != nil {
		return
	}
	if n.err != nil { // the state may be that of half a block
		s.failure.Store(new(n.err))
		return
	}
	err := n.EVM.Store()
	if n.spoiled() {
		return
	}
	var patch []byte
	if err == nil {
		patch, err = s.tracker.Patch(n.image())
	}
	if patch != nil {
		err = s.file.Append(patch)
	}
	if err != nil {
		n.fail(s.Explain(err))
		s.failure.Store(new(n.err))
	}
}
