// Package node joins the simulated Core to the EVM, in the order in which the
// real chain runs them.
package node

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

// Node is both sides of the devnet. Apart from Network, use it only between
// Lock and Unlock.
type Node struct {
	Network   network.Network
	Core      *ledger.Ledger
	EVM       *chain.Chain
	Incidents []ledger.Incident
	// OnUnlock, if set, runs at the end of each Unlock, while the node is still locked.
	OnUnlock func()
	// OnRevert, if set, runs after each revert, while the node is still locked.
	OnRevert func()
	Watchers []Watcher

	mu      sync.Mutex
	log     *slog.Logger
	archive string
	clock   clock
	failed  chan struct{}
	err     error

	schedule    Schedule
	rescheduled chan struct{}
	snapshots   snapshots
	sent        sent
	fork        *forked
	state       *State // nil unless the node is kept in a file
}

// Watcher is told what happens on the EVM, while the node is locked.
type Watcher interface {
	// Submitted is called for a transaction that has entered a mempool.
	Submitted(tx chain.Pending)
	Mined()
	// Reverted is called after each revert with the blocks that it undid, oldest first.
	Reverted(undone []*block.Block)
}

// New returns a node with its genesis state and block 1. It writes both, and its
// later blocks, to archiveDir, if that is set.
func New(accounts []common.Address, archiveDir string, log *slog.Logger) (*Node, error) {
	n, err := empty(network.Devnet(), archiveDir, log)
	if err != nil {
		return nil, err
	}
	if err := n.genesis(accounts); err != nil {
		return nil, fmt.Errorf("genesis: %w", err)
	}
	if _, err := n.Mine(chain.Small); err != nil {
		return nil, err
	}
	if err := n.writeGenesis(); err != nil {
		return nil, fmt.Errorf("writing the genesis: %w", err)
	}
	n.snapshots.origin, err = n.capture()
	return n, err
}

func empty(net network.Network, archiveDir string, log *slog.Logger) (n *Node, err error) {
	n = &Node{Network: net, log: log, archive: archiveDir, failed: make(chan struct{}), rescheduled: make(chan struct{}, 1), sent: newSent()}
	if n.EVM, err = chain.New(n.Network.ChainID, uint64(n.Now().Unix()), n.read); err != nil {
		return nil, err
	}
	n.Core = ledger.New(n.Network, n.EVM, n.Now, n.report)
	n.Core.CarryOut = n.runDelayed
	return n, nil
}

// Lock gives one caller sole use of the node. It first carries out whatever has come due.
func (n *Node) Lock() {
	n.mu.Lock()
	n.keepGood()
	n.Core.Settle()
	n.mend()
}

// Unlock gives the node back.
func (n *Node) Unlock() {
	defer n.mu.Unlock()
	if n.OnUnlock != nil {
		defer n.OnUnlock()
	}
	n.mineWaiting()
	n.mend()
	n.save()
	n.mend() // saving may read from a fork's upstream
}

// Err says why the node can make no more blocks, or is nil.
func (n *Node) Err() error { return n.err }

// fail stops the node for good.
func (n *Node) fail(err error) {
	n.err = err
	close(n.failed)
}

// Submit puts a transaction in the mempool that its sender has chosen on Core.
func (n *Node) Submit(tx *types.Transaction) error {
	signer, err := n.EVM.Signer(tx)
	if err = errors.Join(err, n.checkForkSignature(tx.Protected())); err != nil {
		return err
	}
	return n.SubmitAs(signer, tx)
}

// SizeFor returns the size of the blocks that an account's transactions go into.
func (n *Node) SizeFor(account common.Address) chain.Size {
	if n.Core.Account(account).BigBlocks {
		return chain.Big
	}
	return chain.Small
}

// SubmitAs is Submit for a transaction whose sender is known.
func (n *Node) SubmitAs(from common.Address, tx *types.Transaction) error {
	pending := chain.Pending{Transaction: tx, From: from, Size: n.SizeFor(from), Received: n.Now()}
	if err := n.EVM.Submit(pending); err != nil {
		return err
	}
	if _, kept := n.EVM.Pending(tx.Hash()); kept {
		for _, w := range n.Watchers {
			w.Submitted(pending)
		}
	}
	if pending.Size == chain.Big {
		n.report(ledger.Incident{Code: ledger.BigBlocks, Account: pending.From, Reason: fmt.Sprintf("transaction %s waits for a big block", tx.Hash())})
	}
	return nil
}

// Refused records an incident if Core's refusal of an action has a code. It returns
// the error that the sender is shown.
func (n *Node) Refused(account common.Address, err error) error {
	refusal, ok := errors.AsType[*ledger.Refusal](err)
	if !ok || refusal.Code == "" {
		return err
	}
	incident := ledger.Incident{Code: refusal.Code, Account: account, Reason: "Core refused an action: " + refusal.Text}
	if refusal.Silent {
		incident.Reason, err = "Core answered ok and did nothing: "+refusal.Text, nil
	}
	n.report(incident)
	return err
}

func (n *Node) report(i ledger.Incident) {
	if n.spoiled() {
		return
	}
	n.Incidents = append(n.Incidents, i)
	message := i.Reason
	if i.Lost != "" {
		message = fmt.Sprintf("lost %s %s: %s", i.Lost, i.Token, i.Reason)
	}
	n.log.Warn(message, "code", i.Code, "account", i.Account)
}
