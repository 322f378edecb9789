package node

import (
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/indexer/block"
)

// actionID tells one /exchange action from all others.
type actionID struct {
	Signer common.Address
	Nonce  uint64
}

// sent records what clients have sent, and which of it a revert has undone. A journal asks
// for that, to tell an undone operation from one whose outcome is unknown.
type sent struct {
	actions []actionID `saved:"log"` // those that Core has taken, oldest first
	// These list all that was ever undone, and the maps follow from them.
	pastActions   []actionID           `saved:"log"`
	pastTxs       []common.Hash        `saved:"log"`
	undoneActions map[actionID]bool    `saved:"-"`
	undoneTxs     map[common.Hash]bool `saved:"-"`
}

// resumed adds the maps to the fields that are saved.
func (s *sent) resumed() sent {
	r := newSent()
	r.actions = s.actions
	r.mark(s.pastActions, s.pastTxs)
	for _, a := range s.actions {
		delete(r.undoneActions, a)
	}
	return r
}

func (s *sent) mark(actions []actionID, txs []common.Hash) {
	s.pastActions, s.pastTxs = append(s.pastActions, actions...), append(s.pastTxs, txs...)
	for _, a := range actions {
		s.undoneActions[a] = true
	}
	for _, hash := range txs {
		s.undoneTxs[hash] = true
	}
}

func newSent() sent {
	return sent{undoneActions: map[actionID]bool{}, undoneTxs: map[common.Hash]bool{}}
}

func (s *sent) undo(blocks []*block.Block, waiting []chain.Pending, actionsKept int) {
	var txs []common.Hash
	for _, b := range blocks {
		for _, tx := range b.Txs {
			txs = append(txs, tx.Hash())
		}
	}
	for _, tx := range waiting {
		txs = append(txs, tx.Hash())
	}
	s.mark(s.actions[actionsKept:], txs)
	s.actions = s.actions[:actionsKept]
}

// SignersClock returns the time by which an action's nonce and expiry are judged. A client
// takes its nonces from the machine's clock, unless a test moves the client's time along
// with the node's. So it is whichever of the two is nearer to the nonce.
func (n *Node) SignersClock(nonce uint64, machine time.Time) time.Time {
	signed := time.UnixMilli(int64(nonce))
	if node := n.Now(); node.Sub(signed).Abs() < machine.Sub(signed).Abs() {
		return node
	}
	return machine
}

// UseNonce spends the nonce of an /exchange action, or says why it is invalid at the time now.
func (n *Node) UseNonce(signer common.Address, nonce uint64, now time.Time) error {
	if err := n.Core.UseNonce(signer, nonce, now); err != nil {
		return err
	}
	id := actionID{signer, nonce}
	n.sent.actions = append(n.sent.actions, id)
	delete(n.sent.undoneActions, id)
	return nil
}

// ActionUndone reports whether a revert has undone an /exchange action, which has not been sent again.
func (n *Node) ActionUndone(signer common.Address, nonce uint64) bool {
	return n.sent.undoneActions[actionID{signer, nonce}]
}

// TxsUndone reports whether a revert has undone one of some transactions, and none of
// them is now in a block or a mempool.
func (n *Node) TxsUndone(hashes []common.Hash) bool {
	undone := slices.ContainsFunc(hashes, func(hash common.Hash) bool { return n.sent.undoneTxs[hash] })
	return undone && !slices.ContainsFunc(hashes, func(hash common.Hash) bool {
		_, waits := n.EVM.Pending(hash)
		return waits || n.EVM.BlockOf(hash) != nil
	})
}
