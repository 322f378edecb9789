package traces

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
)

// maxError is the most characters that are kept of the provider's word for a failure.
const maxError = 200

// transaction is what the verified block says of a user's or a system transaction.
type transaction struct {
	replay.TxRef
	signed *types.Transaction
	// system is nil in a user's transaction.
	system  *block.SystemTx
	chainID uint64
	// from, receipt and gasUsed are zero where a source does not tell them of a system transaction.
	from    *common.Address
	receipt *block.Receipt
	gasUsed uint64

	// top is the provider's call tree. listed says that its reply for the block named this system transaction.
	top    *frame
	listed bool
}

// transactionsOf lists a block's transactions in the order in which they ran. It leaves
// out the system transactions that the chain's EVM is known to have refused.
func transactionsOf(b *block.Block, chainID uint64) (txs []transaction) {
	for i, used := range b.SystemGasUsed() {
		if tx := &b.SystemTxs[i]; tx.Receipt != nil || b.Detail < block.SystemReceipts {
			signed := tx.Transaction(chainID)
			txs = append(txs, transaction{
				TxRef: replay.TxRef{System: true, Index: i, Hash: signed.Hash()}, signed: signed, system: tx, chainID: chainID,
				from: tx.From, receipt: tx.Receipt, gasUsed: used,
			})
		}
	}
	for i := range b.Txs {
		tx := &b.Txs[i]
		txs = append(txs, transaction{
			TxRef: replay.TxRef{Index: i, Hash: tx.Hash()}, signed: tx.Transaction, from: &tx.From, receipt: &tx.Receipt, gasUsed: b.GasUsed(i),
		})
	}
	return txs
}

// mayRunCode is false for a plain payment. Every call and creation costs more gas than is
// ever refunded, so a transaction that succeeds with the least gas has made none.
func (tx transaction) mayRunCode() bool { return tx.gasUsed != params.TxGas || !tx.receipt.Success }

// hashes returns those under which a node may know the transaction. nanoreth's hash of a
// system transaction depends on the sender, which a trace may tell if the block does not.
func (tx *transaction) hashes(top *frame) []common.Hash {
	hashes := []common.Hash{tx.Hash}
	if tx.system == nil {
		return hashes
	}
	system := *tx.system
	if system.From == nil && top != nil {
		system.From = &top.From
	}
	if hash, ok := system.ExplorerHash(tx.chainID); ok {
		hashes = append(hashes, hash)
	}
	return hashes
}

// check walks the call tree, and compares it with the block. hasLogs says that the provider gives logs.
func (tx *transaction) check(reads *readFinder, hasLogs bool) (*walk, error) {
	if err := tx.checkTop(); err != nil {
		return nil, err
	}
	// A tracer shows the whole transaction's gas in the top frame, and a read is found by the frame's own.
	top, intrinsic := *tx.top, intrinsicGas(tx.signed)
	top.Gas, top.GasUsed = gasAfter(tx.signed.Gas(), intrinsic), gasAfter(cmp.Or(tx.gasUsed, uint64(top.GasUsed)), intrinsic)
	w := &walk{reads: reads, made: map[common.Address]bool{}}
	if err := w.visit(&top, place{self: &top.From}); err != nil {
		return nil, err
	}
	if hasLogs && tx.receipt != nil && !sameLogs(w.logs, tx.receipt.Logs) {
		return nil, fmt.Errorf("its %d logs are not the receipt's %d", len(w.logs), len(tx.receipt.Logs))
	}
	return w, nil
}

// result returns what the checked call tree shows.
func (tx *transaction) result(w *walk) replay.TxResult {
	result := replay.TxResult{TxRef: tx.TxRef, Reads: w.found}
	result.Transfers, result.Creations = replay.Effects(w.frames)
	if message := tx.top.Error; message != "" {
		if strings.Contains(strings.ToLower(message), "revert") { // whatever else the provider puts in that word
			message = vm.ErrExecutionReverted.Error()
		}
		result.Failure = replay.NewFailure(fmt.Sprintf("%.*s", maxError, message), tx.top.Output)
	}
	return result
}

// checkTop compares the top frame with the transaction and its receipt.
func (tx *transaction) checkTop() error {
	top, op, to := tx.top, vm.CALL, tx.signed.To()
	if to == nil {
		op, to = vm.CREATE, new(crypto.CreateAddress(*tx.from, tx.signed.Nonce()))
	}
	value := top.Value.ToInt()
	if value == nil {
		value = new(big.Int)
	}
	switch failed := top.Error != ""; {
	case top.op() != op:
		return fmt.Errorf("it is a %.20q, not a %s", top.Type, op)
	case tx.from != nil && top.From != *tx.from:
		return fmt.Errorf("it is from %s, not %s", top.From, tx.from)
	case (op == vm.CALL || !failed) && (top.To == nil || *top.To != *to): // a creation that failed has no address
		return fmt.Errorf("it is not to %s", to)
	case value.Cmp(tx.signed.Value()) != 0:
		return fmt.Errorf("its value is %s, not %s", value, tx.signed.Value())
	case !bytes.Equal(top.Input, tx.signed.Data()):
		return errors.New("its input differs")
	case tx.receipt != nil && failed == tx.receipt.Success:
		return errors.New("its status is not the receipt's")
	case !tx.mayUse(uint64(top.GasUsed)):
		return fmt.Errorf("it uses %d gas, and the receipt says %d", top.GasUsed, tx.gasUsed)
	case !tx.mayRunCode() && len(top.Calls) > 0:
		return errors.New("it has calls, and the receipt has no gas for any")
	}
	return nil
}

// mayUse reports whether a top frame's gas fits the receipt. anvil shows the cumulative gas
// there. nanoreth's receipts show none for a system transaction, so its trace need not either.
func (tx *transaction) mayUse(gas uint64) bool {
	return tx.gasUsed == 0 || gas == tx.gasUsed || gas == tx.receipt.CumulativeGasUsed || tx.System && gas == 0
}

// intrinsicGas is what a call costs before its first frame starts.
func intrinsicGas(tx *types.Transaction) uint64 {
	zeros, list := bytes.Count(tx.Data(), []byte{0}), tx.AccessList()
	return params.TxGas + uint64(zeros)*params.TxDataZeroGas + uint64(len(tx.Data())-zeros)*params.TxDataNonZeroGasEIP2028 +
		uint64(len(list))*params.TxAccessListAddressGas + uint64(list.StorageKeys())*params.TxAccessListStorageKeyGas
}
