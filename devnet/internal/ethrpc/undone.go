package ethrpc

import "github.com/ethereum/go-ethereum/common"

// undoneAPI has the devnet_* methods by which a journal learns what a revert has undone.
type undoneAPI struct{ e *eth }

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
