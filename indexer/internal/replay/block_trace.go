package replay

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
)

// kindDropped undoes, for one account, the transfers of a transaction whose changes to it were discarded.
const kindDropped = "dropped"

// BlockTrace returns the result of a block as the stores take it. The block must have its senders.
func (r *Result) BlockTrace(b *block.Block, basis block.Basis) *block.Trace {
	trace := &block.Trace{Basis: basis}
	for i := range r.Txs {
		tx := &r.Txs[i]
		at := block.TxPlace{System: tx.System, Tx: tx.Index}
		for _, t := range tx.Transfers {
			trace.Transfers = append(trace.Transfers, block.InternalTransfer{TxPlace: at, At: t.At, Kind: string(t.Kind), From: &t.From, To: t.To, Value: t.Value})
		}
		switch gain := tx.droppedGain(b); gain.Sign() {
		case 1:
			trace.Transfers = append(trace.Transfers, block.InternalTransfer{TxPlace: at, Kind: kindDropped, From: tx.Dropped, Value: gain})
		case -1:
			trace.Transfers = append(trace.Transfers, block.InternalTransfer{TxPlace: at, Kind: kindDropped, To: tx.Dropped, Value: gain.Neg(gain)})
		}
		for _, c := range tx.Creations {
			trace.Creations = append(trace.Creations, block.Creation{
				TxPlace: at, At: c.At, Address: c.Address, Creator: c.Creator, CodeHash: c.CodeHash, Destroyed: c.Destroyed || tx.drops(&c.Address),
			})
		}
		if f := tx.Failure; f != nil {
			trace.Failures = append(trace.Failures, block.Failure{TxPlace: at, Error: f.Error, Reason: f.Reason, Data: f.Data})
		}
		for _, read := range tx.Reads {
			trace.Reads = append(trace.Reads, block.PrecompileRead{TxPlace: at, Address: read.Address, Caller: read.Caller, Record: read.Position})
		}
	}
	return trace
}

func (tx *TxResult) drops(account *common.Address) bool {
	return tx.Dropped != nil && account != nil && *account == *tx.Dropped
}

// droppedGain returns the HYPE that the Dropped account, which is never a sender, would have gained.
func (tx *TxResult) droppedGain(b *block.Block) *big.Int {
	gain := new(big.Int)
	if tx.Dropped == nil || tx.Failure != nil {
		return gain
	}
	if top := &b.Txs[tx.Index]; tx.drops(top.To()) || tx.drops(top.Created()) {
		gain.Set(top.Value())
	}
	for _, t := range tx.Transfers {
		if tx.drops(t.To) {
			gain.Add(gain, t.Value)
		}
		if tx.drops(&t.From) {
			gain.Sub(gain, t.Value)
		}
	}
	return gain
}
