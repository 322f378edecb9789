package block

import (
	"bytes"
	"encoding/binary"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rlp"

	"github.com/hlevm/hlevm/indexer/internal/listtrie"
)

// commitments are the header fields that are computed from the user transactions.
type commitments struct {
	txRoot, receiptRoot common.Hash
	bloom               types.Bloom
}

func commitTo(txs []Tx) commitments {
	if len(txs) == 0 {
		return commitments{txRoot: types.EmptyTxsHash, receiptRoot: types.EmptyReceiptsHash}
	}
	signed := make(types.Transactions, len(txs))
	for i := range txs {
		signed[i] = txs[i].Transaction
	}
	receipts := &receiptList{txs: txs}
	txRoot, receiptRoot := listtrie.Roots(signed, receipts)
	return commitments{txRoot, receiptRoot, receipts.bloom}
}

// receiptList gives the receipts' consensus encoding. It builds the block's
// bloom at the same time, so that each log is hashed only once.
type receiptList struct {
	txs   []Tx
	bloom types.Bloom
}

func (l *receiptList) Len() int { return len(l.txs) }

func (l *receiptList) EncodeIndex(i int, out *bytes.Buffer) {
	tx := &l.txs[i]
	bloom := tx.Receipt.Bloom()
	for j := 0; j < len(bloom); j += 8 {
		binary.NativeEndian.PutUint64(l.bloom[j:], binary.NativeEndian.Uint64(l.bloom[j:])|binary.NativeEndian.Uint64(bloom[j:]))
	}
	if tx.Type() != types.LegacyTxType {
		out.WriteByte(tx.Type())
	}
	w := rlp.NewEncoderBuffer(out)
	receipt := w.List()
	w.WriteBool(tx.Receipt.Success)
	w.WriteUint64(tx.Receipt.CumulativeGasUsed)
	w.WriteBytes(bloom[:])
	logs := w.List()
	for j := range tx.Receipt.Logs {
		log := &tx.Receipt.Logs[j]
		entry := w.List()
		w.WriteBytes(log.Address[:])
		topics := w.List()
		for k := range log.Topics {
			w.WriteBytes(log.Topics[k][:])
		}
		w.ListEnd(topics)
		w.WriteBytes(log.Data)
		w.ListEnd(entry)
	}
	w.ListEnd(logs)
	w.ListEnd(receipt)
	_ = w.Flush() // writing to a bytes.Buffer cannot fail
}
