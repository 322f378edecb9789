package replay

import (
	"bytes"
	"fmt"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/vm"

	"github.com/hlevm/hlevm/indexer/block"
)

// Result is what running a block shows, beyond what the block itself records.
type Result struct {
	Number uint64
	// Txs are in the order in which they ran: system transactions first. One that the
	// chain's EVM refused did not run, and is left out.
	Txs []TxResult
}

// TxRef names a transaction of a block.
type TxRef struct {
	// System says that Index counts among the block's system transactions.
	System bool
	Index  int
	Hash   common.Hash
}

func (t TxRef) String() string {
	if t.System {
		return fmt.Sprintf("system transaction %d (%s)", t.Index, t.Hash)
	}
	return fmt.Sprintf("transaction %d (%s)", t.Index, t.Hash)
}

// TxResult is what one transaction did.
type TxResult struct {
	TxRef
	GasUsed uint64
	// Failure is nil if it succeeded.
	Failure   *Failure
	Transfers []Transfer
	Creations []Creation
	Reads     []Read
	// Dropped is an account to which the chain discarded this transaction's changes.
	// Transfers and Creations list them all the same. It is nil in all but 18 transactions.
	Dropped *common.Address
}

// Failure is why a transaction failed.
type Failure struct {
	// Error is the EVM's own word: "execution reverted", "out of gas" or the like.
	Error string
	// Data is what the contract reverted with.
	Data []byte
	// Reason is the text of Solidity's Error or Panic, and empty for any other data. It
	// is valid UTF-8 without NUL, but it is the contract's text, and not to be trusted.
	Reason string
}

// NewFailure returns the failure of a transaction that ended with an error and an output.
func NewFailure(message string, output []byte) *Failure {
	f := &Failure{Error: message}
	// A creation whose code is refused has that code as its output.
	if message == vm.ErrExecutionReverted.Error() && len(output) > 0 {
		f.Data = bytes.Clone(output)
		if reason, err := abi.UnpackRevert(output); err == nil {
			f.Reason = strings.ReplaceAll(strings.ToValidUTF8(reason, "\ufffd"), "\x00", "\ufffd")
		}
	}
	return f
}

// Read is a read of Core, even one in a frame that failed later.
type Read struct {
	block.PrecompileCall
	// Position is that of its record in the block's PrecompileCalls, or machine.Unrecorded.
	// Equal reads share one record, also across transactions.
	Position int
	Caller   common.Address
}

// TraceAddress is a frame's place in its transaction: its position among its parent's
// calls, after those of its ancestors. The top frame's is empty.
type TraceAddress []int

// TransferKind is how HYPE moved.
type TransferKind string

// The kinds of transfer.
const (
	KindCall         TransferKind = "call"
	KindCreate       TransferKind = "create"
	KindCreate2      TransferKind = "create2"
	KindSelfDestruct TransferKind = "selfdestruct"
	// KindBurn is HYPE that vanished with a contract: one that was made and destroyed in
	// one transaction, and either named itself as its heir or was paid afterwards.
	KindBurn TransferKind = "burn"
)

// Transfer is HYPE that moved below a transaction's top call, and stayed moved.
type Transfer struct {
	// At is its frame. For a burn, that is the contract's last SELFDESTRUCT.
	At   TraceAddress
	Kind TransferKind
	From common.Address
	// To is nil in a burn.
	To    *common.Address
	Value *big.Int
}

// Creation is a contract that a transaction made, itself or through another contract.
type Creation struct {
	At               TraceAddress
	Address, Creator common.Address
	CodeHash         common.Hash
	// Destroyed says that it destroyed itself in the same transaction, and so no longer exists.
	Destroyed bool
}
