package block

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"
)

// Trace is what running a block shows beyond its receipts. Each list is in execution order.
type Trace struct {
	Basis     Basis
	Transfers []InternalTransfer
	Creations []Creation
	Failures  []Failure
	Reads     []PrecompileRead
}

// Basis is what a Trace rests on. A higher one is firmer, and replaces a lower one.
type Basis uint8

// The kinds of Basis. The zero value stands for no trace.
const (
	// ByProvider is a provider's word, which is checked only where the block can tell.
	ByProvider Basis = iota + 1
	// ByReplay is a run of the block that gave its receipts.
	ByReplay
)

// String returns the basis as the table traced_blocks names it.
func (b Basis) String() string {
	switch b {
	case ByProvider:
		return "provider"
	case ByReplay:
		return "replay"
	}
	return "none"
}

// TxPlace names one of a block's transactions.
type TxPlace struct {
	// System says that Tx counts among SystemTxs.
	System bool
	Tx     int
}

// InternalTransfer is HYPE that moved below a transaction's top call, and stayed moved.
type InternalTransfer struct {
	TxPlace
	// At is its frame: the position among its parent's calls, after those of its ancestors.
	At []int
	// Kind is call, create, create2, selfdestruct, burn or dropped.
	Kind string
	// To is nil in a burn. A transfer of the kind dropped has only one of the two.
	From, To *common.Address
	Value    *big.Int
}

// Creation is a contract that a transaction made, itself or through another contract.
type Creation struct {
	TxPlace
	// At is empty for the transaction's own creation.
	At               []int
	Address, Creator common.Address
	CodeHash         common.Hash
	// Destroyed says that the contract did not outlast the transaction.
	Destroyed bool
}

// Failure is why a transaction failed.
type Failure struct {
	TxPlace
	// Error is the EVM's own word, such as "execution reverted" or "out of gas".
	Error string
	// Reason is the text of Solidity's Error or Panic, if Data is one of those.
	Reason string
	Data   []byte
}

// PrecompileRead is one call of a read precompile, even from a frame that failed later.
type PrecompileRead struct {
	TxPlace
	Address, Caller common.Address
	// Record is its position in PrecompileCalls, or negative if it has none. Equal reads
	// share one record, also across transactions.
	Record int
}
