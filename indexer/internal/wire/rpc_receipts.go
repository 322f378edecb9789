package wire

import (
	"errors"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/block"
)

// RPCReceipt is a receipt as the JSON-RPC shows it.
type RPCReceipt struct {
	block.Receipt
	TxHash common.Hash
	// IsSystem is true for a receipt that the reply lists as a system transaction's,
	// or that shows no gas, as nanoreth's system receipts do.
	IsSystem bool
	// ClaimedBloom is read only for a system transaction's receipt. No root covers that
	// receipt, so its bloom is the only check on its logs.
	ClaimedBloom *types.Bloom
}

// DecodeRPCReceipts reads one receipt, a list of them, or the two lists of
// eth_getBlockReceiptsWithSystemTx.
func DecodeRPCReceipts(data []byte) (receipts []RPCReceipt, err error) {
	r := newJSONReader(data)
	if r.peek() != kindObject {
		err = readList(r, &receipts, readRPCReceipt)
		return receipts, err
	}
	var single RPCReceipt
	var has receiptFields
	hasLists := false
	err = r.object(func(key []byte) error {
		system := string(key) == "systemTxReceipts"
		if !system && string(key) != "receipts" {
			return has.read(r, key, &single)
		}
		hasLists = true
		return readList(r, &receipts, func(r reader, receipt *RPCReceipt) error {
			receipt.IsSystem = system
			return readRPCReceipt(r, receipt)
		})
	})
	if err != nil || hasLists {
		return receipts, err
	}
	err = has.finish(&single)
	return []RPCReceipt{single}, err
}

func readRPCReceipt(r reader, receipt *RPCReceipt) error {
	var has receiptFields
	if err := r.object(func(key []byte) error { return has.read(r, key, receipt) }); err != nil {
		return err
	}
	return has.finish(receipt)
}

// receiptFields tells which of a receipt's fields have been read. Its bloom stays as it is
// written until the receipt is known to be a system transaction's.
type receiptFields struct {
	hash, status, logs bool
	bloom              []byte
}

func (has *receiptFields) read(r reader, key []byte, receipt *RPCReceipt) (err error) {
	switch string(key) {
	case "transactionHash":
		has.hash = true
		return readHash(r, &receipt.TxHash)
	case "status":
		var status uint64
		if err = readUint64(r, &status); err == nil && status > 1 {
			return errors.New("want 0 or 1")
		}
		has.status, receipt.Success = true, status == 1
		return err
	case "cumulativeGasUsed":
		return readUint64(r, &receipt.CumulativeGasUsed)
	case "logs":
		has.logs = true
		return readList(r, &receipt.Logs, readLog)
	case "logsBloom":
		has.bloom, err = r.raw()
		return err
	default:
		return r.skip()
	}
}

// finish checks that the receipt is whole, and reads the bloom of a system transaction's.
func (has *receiptFields) finish(receipt *RPCReceipt) error {
	receipt.IsSystem = receipt.IsSystem || receipt.CumulativeGasUsed == 0
	switch {
	case !has.hash || !has.status || !has.logs:
		return errors.New("a receipt lacks its transactionHash, status or logs")
	case receipt.IsSystem && has.bloom != nil:
		receipt.ClaimedBloom = new(types.Bloom)
		return inField([]byte("logsBloom"), newJSONReader(has.bloom).fixed(receipt.ClaimedBloom[:]))
	}
	return nil
}
