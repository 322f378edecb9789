package rows

import (
	"crypto/sha256"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rlp"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
)

func addBlock(r *Rows, b *block.Block) {
	h := b.Header
	r.Data = slices.Grow(r.Data, 768)
	r.Uint(b.Number()).Blob(b.Hash[:]).Blob(h.ParentHash[:]).Uint(h.Time).
		Uint(h.GasLimit).Uint(h.GasUsed).Amount(h.BaseFee).Bool(b.IsBig()).
		Int(len(b.Txs)).Text(b.Detail.SystemData()).Int(len(b.SystemTxs)).
		Bool(b.Detail == block.Complete).blobOrNull(systemDigest(b)).
		Blob(h.TxHash[:]).Blob(h.ReceiptHash[:]).Blob(h.Bloom[:]).
		Blob(h.Root[:]).Blob(h.Coinbase[:]).Amount(h.Difficulty).Blob(h.Extra).
		Blob(h.MixDigest[:]).Blob(h.Nonce[:]).Uint(*h.BlobGasUsed).
		Uint(*h.ExcessBlobGas).Blob(h.ParentBeaconRoot[:])
	if p := b.Precompiles; p == nil {
		r.Null().Null().End()
	} else {
		r.Blob(joinAddresses(p.Listed)).Address(p.Highest).End()
	}
}

func joinAddresses(addresses []common.Address) []byte {
	joined := make([]byte, 0, len(addresses)*common.AddressLength)
	for i := range addresses {
		joined = append(joined, addresses[i][:]...)
	}
	return joined
}

// systemDigest is a checksum of what no header commits to, so that a later
// change to those rows shows too. It leaves out senders, which may be filled in
// afterwards. Stored digests rest on this encoding: change it only for what no stored block has.
func systemDigest(b *block.Block) []byte {
	p := b.Precompiles
	namesPrecompiles := p != nil && (len(p.Listed) > 0 || p.Highest != nil)
	if len(b.SystemTxs) == 0 && len(b.PrecompileCalls) == 0 && !namesPrecompiles {
		return nil
	}
	digest := sha256.New()
	w := rlp.NewEncoderBuffer(digest)
	for i := range b.SystemTxs {
		tx := &b.SystemTxs[i]
		list := w.List()
		w.WriteBytes(tx.To[:])
		w.WriteUint64(tx.Nonce)
		w.WriteUint64(tx.Gas)
		w.WriteBigInt(tx.Value)
		w.WriteBytes(tx.Input)
		if tx.Receipt != nil {
			w.WriteBool(tx.Receipt.Success)
			w.WriteUint64(tx.Receipt.CumulativeGasUsed)
			for _, log := range tx.Receipt.Logs {
				w.WriteBytes(log.Address[:])
				w.WriteUint64(uint64(len(log.Topics)))
				for j := range log.Topics {
					w.WriteBytes(log.Topics[j][:])
				}
				w.WriteBytes(log.Data)
			}
		}
		w.ListEnd(list)
	}
	for i := range b.PrecompileCalls {
		call := &b.PrecompileCalls[i]
		w.WriteBytes(call.Address[:])
		w.WriteBytes(call.Input)
		w.WriteUint64(call.GasLimit)
		w.WriteString(string(call.Outcome))
		w.WriteUint64(call.GasUsed)
		w.WriteBytes(call.Output)
	}
	if namesPrecompiles {
		w.WriteBytes(joinAddresses(p.Listed))
		if p.Highest != nil {
			w.WriteBytes(p.Highest[:])
		}
	}
	_ = w.Flush() // writing to a hash never fails
	return digest.Sum(nil)
}

func (r *Rows) txPlace(b *block.Block, system bool, i int, hash common.Hash) *Rows {
	return r.Uint(b.Number()).Bool(system).Int(i).Blob(hash[:])
}

// systemGas returns a system transaction's gas_used. None runs on no gas, so 0 means
// that the gas is not known.
func systemGas(used uint64) Value {
	if used == 0 {
		return Value{}
	}
	return Value{Kind: KindInt, Int: int64(used)}
}

func addSystemTx(r *Rows, b *block.Block, i int, gasUsed, chainID uint64) {
	tx := &b.SystemTxs[i]
	r.txPlace(b, true, i, tx.Hash(chainID))
	if explorerHash, ok := tx.ExplorerHash(chainID); ok {
		r.Blob(explorerHash[:])
	} else {
		r.Null()
	}
	r.Int(types.LegacyTxType).Address(tx.From).Address(&tx.To).Null().Uint(tx.Nonce).Amount(tx.Value).Uint(tx.Gas)
	if tx.Receipt == nil {
		r.Null().Null()
	} else {
		r.Bool(tx.Receipt.Success).Value(systemGas(gasUsed))
	}
	r.Amount(common.Big0).Amount(common.Big0).Null().Null().Null().Null().Null().Null().Blob(tx.Input).End()
}

func addTx(r *Rows, b *block.Block, i int) {
	tx := &b.Txs[i]
	r.txPlace(b, false, i, tx.Hash()).
		Null().Int(int(tx.Type())).Address(&tx.From).Address(tx.To()).
		Address(tx.Created()).Uint(tx.Nonce()).Amount(tx.Value()).Uint(tx.Gas()).
		Bool(tx.Receipt.Success).Uint(b.GasUsed(i)).Amount(tx.EffectiveGasPrice(b.Header.BaseFee))
	if tx.Type() == types.DynamicFeeTxType {
		r.Null().Amount(tx.GasFeeCap()).Amount(tx.GasTipCap())
	} else {
		r.Amount(tx.GasPrice()).Null().Null()
	}
	var accessList []byte
	if list := tx.AccessList(); len(list) > 0 {
		accessList, _ = rlp.EncodeToBytes(list) // it was encoded once already, for the root
	}
	v, sigR, sigS := tx.RawSignatureValues()
	r.Uint(v.Uint64()).word(sigR).word(sigS).blobOrNull(accessList).Blob(tx.Data()).End()
}

func (r *Rows) word(n *big.Int) *Rows {
	var word common.Hash
	return r.Blob(n.FillBytes(word[:]))
}

func (r *Rows) log(number uint64, at decode.Place, log *block.Log) *Rows {
	r.atLog(number, at).Blob(log.Address[:])
	for i := range 4 {
		if i < len(log.Topics) {
			r.Blob(log.Topics[i][:])
		} else {
			r.Null()
		}
	}
	return r.Blob(log.Data)
}

func addPrecompileRead(r *Rows, b *block.Block, i int) {
	call := &b.PrecompileCalls[i]
	r.Uint(b.Number()).Int(i).Blob(call.Address[:]).Blob(call.Input).Uint(call.GasLimit).Text(string(call.Outcome))
	if call.Outcome == block.OutcomeOK {
		r.Uint(call.GasUsed).Blob(call.Output).End()
	} else {
		r.Null().Null().End()
	}
}
