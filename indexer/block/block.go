// Package block is the model of a HyperEVM block, and its verification.
package block

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/network"
)

// Block is a block with its receipts. It also has its system transactions and
// precompile calls, if its source provides them.
type Block struct {
	Header *types.Header
	// Hash is the hash that the source gave. Verify checks it.
	Hash common.Hash
	// Txs are the users' transactions. The header commits only to these.
	Txs []Tx
	// SystemTxs are the transfers from Core and the treasury moves. They run before Txs.
	SystemTxs       []SystemTx
	PrecompileCalls []PrecompileCall
	Detail          Detail
	// Precompiles is nil if the source does not tell which addresses were precompiles.
	Precompiles *Precompiles
	// Trace is nil until an indexer.Tracer has set it.
	Trace *Trace
}

// Precompiles says which addresses were read precompiles in a block. That changes
// over time, and it decides both the price and the result of a call to one.
type Precompiles struct {
	// Listed are the addresses under which the record lists its calls, in its order.
	// An address may be listed with no call.
	Listed []common.Address
	// Highest is the highest precompile's address. Early records do not name it.
	Highest *common.Address
}

// Number returns the block's height.
func (b *Block) Number() uint64 { return b.Header.Number.Uint64() }

// IsBig reports whether this is one of the big blocks made each minute. The gas limit
// of small blocks has changed in the past, so it compares with a value between the two
// limits.
func (b *Block) IsBig() bool { return b.Header.GasLimit > network.BigBlockGas/2 }

// GasUsed returns the gas that user transaction i used.
func (b *Block) GasUsed(i int) uint64 {
	used := b.Txs[i].Receipt.CumulativeGasUsed
	if i > 0 {
		used -= b.Txs[i-1].Receipt.CumulativeGasUsed
	}
	return used
}

// SystemGasUsed returns the gas that each system transaction used. It is 0 for one
// without a receipt, and where the source does not tell: nanoreth shows 0 for all.
func (b *Block) SystemGasUsed() []uint64 {
	used := make([]uint64, len(b.SystemTxs))
	var before uint64
	for i := range b.SystemTxs {
		if r := b.SystemTxs[i].Receipt; r != nil && r.CumulativeGasUsed > before {
			used[i], before = r.CumulativeGasUsed-before, r.CumulativeGasUsed
		}
	}
	return used
}

// Detail is how much a source provides of the data that the header does not commit to.
// Each level includes those before it.
type Detail uint8

// The levels of Detail.
const (
	// NoSystemTxs is a block whose system transactions are unknown.
	NoSystemTxs Detail = iota
	// SystemTxsOnly has system transactions without receipts, as from the official RPC.
	SystemTxsOnly
	// SystemReceipts has their receipts too, as from nanoreth.
	SystemReceipts
	// Complete has the recorded precompile calls too, as from the archive or a node.
	Complete
)

// SystemData returns the level as the blocks table names it.
func (d Detail) SystemData() string {
	switch d {
	case NoSystemTxs:
		return "none"
	case SystemTxsOnly:
		return "no_receipts"
	default:
		return "full"
	}
}

// Tx is a user's signed transaction and its outcome.
type Tx struct {
	*types.Transaction
	// From is zero until RecoverSenders has run.
	From    common.Address
	Receipt Receipt
}

// EffectiveGasPrice returns what the sender paid for each unit of gas.
func (tx *Tx) EffectiveGasPrice(baseFee *big.Int) *big.Int {
	feeCap := tx.GasFeeCap()
	if tx.Type() != types.DynamicFeeTxType {
		return feeCap
	}
	price := tx.GasTipCap()
	if price.Add(price, baseFee).Cmp(feeCap) > 0 {
		return feeCap
	}
	return price
}

// Created returns the contract that the transaction created, or nil if it is not a
// creation or it failed. From must be set.
func (tx *Tx) Created() *common.Address {
	if !tx.Receipt.Success || tx.To() != nil {
		return nil
	}
	address := crypto.CreateAddress(tx.From, tx.Nonce())
	return &address
}

// Receipt is the outcome of a transaction.
type Receipt struct {
	Success bool
	// CumulativeGasUsed includes the gas of the transactions before this one. System
	// and user transactions are counted apart, each from 0.
	CumulativeGasUsed uint64
	Logs              []Log
}

// Log is an event that a contract emitted.
type Log struct {
	Address common.Address
	Topics  []common.Hash
	Data    []byte
}

// PrecompileCall is a read of Core state that a contract made in this block.
type PrecompileCall struct {
	Address  common.Address
	Input    []byte
	GasLimit uint64
	Outcome  Outcome
	GasUsed  uint64 // only with OutcomeOK
	Output   []byte // only with OutcomeOK
}

// Outcome is how a precompile call ended.
type Outcome string

// The outcomes of a precompile call.
const (
	OutcomeOK              Outcome = "ok"
	OutcomeOutOfGas        Outcome = "out_of_gas"
	OutcomeError           Outcome = "error"
	OutcomeUnexpectedError Outcome = "unexpected_error"
)
