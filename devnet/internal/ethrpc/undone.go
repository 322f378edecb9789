package ethrpc

import (
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
)

// undoneAPI has the devnet_* methods by which hlevm learns what the chain lacks: what a
// revert has undone, and what came before a fork.
type undoneAPI struct{ e *eth }

// FirstBlock returns the first block that the devnet itself has made.
func (u undoneAPI) FirstBlock() hexutil.Uint64 {
	defer u.e.lock()()
	return hexutil.Uint64(u.e.n.EVM.Base() + 1)
}

// Reverts returns how often the devnet has been reverted.
func (u undoneAPI) Reverts() uint64 {
	defer u.e.lock()()
	return u.e.n.EVM.Reverts()
}

// step is an /exchange action, or else the transactions that were signed for one nonce.
type step struct {
	Signer common.Address
	Nonce  uint64
	Txs    []common.Hash
}

// Undone reports for each step whether a revert has undone it.
func (u undoneAPI) Undone(steps []step) []bool {
	defer u.e.lock()()
	undone := make([]bool, len(steps))
	for i, s := range steps {
		if len(s.Txs) > 0 {
			undone[i] = u.e.n.TxsUndone(s.Txs)
		} else {
			undone[i] = u.e.n.ActionUndone(s.Signer, s.Nonce)
		}
	}
	return undone
}
