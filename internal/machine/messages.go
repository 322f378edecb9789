package machine

import (
	"cmp"
	"errors"
	"sync/atomic"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules"
)

// Result is what a message did.
type Result struct {
	// Err is why it failed: vm.ErrExecutionReverted, vm.ErrOutOfGas or the like.
	Err error
	// Output is what it returned, or the data that it reverted with.
	Output []byte
	// GasUsed is what a receipt counts, and GasBeforeRefund what the gas limit must cover.
	GasUsed, GasBeforeRefund uint64
	Logs                     []*types.Log
}

// Reverted reports whether the contract itself refused the message.
func (r Result) Reverted() bool { return errors.Is(r.Err, vm.ErrExecutionReverted) }

// Receipt returns the result as a block records it.
func (r Result) Receipt(cumulativeGasUsed uint64) block.Receipt {
	receipt := block.Receipt{Success: r.Err == nil, CumulativeGasUsed: cumulativeGasUsed}
	if len(r.Logs) > 0 {
		receipt.Logs = rules.Logs(r.Logs)
	}
	return receipt
}

// Call is a message that needs no signature or nonce, and pays for no gas.
type Call struct {
	From       common.Address
	To         *common.Address // nil creates a contract
	Value      *uint256.Int    // nil is zero
	Gas        uint64
	Data       []byte
	AccessList types.AccessList
}

// message lets the sender have code, as HYPE's system address does.
func (c Call) message() *core.Message {
	free := new(uint256.Int)
	msg := &core.Message{
		From: c.From, To: c.To, Value: cmp.Or(c.Value, free), GasLimit: c.Gas, Data: c.Data, AccessList: c.AccessList,
		GasPrice: free, GasFeeCap: free, GasTipCap: free,
	}
	return msg.SkipEOACheck()
}

// Call runs a call, and raises its sender's nonce as a transaction would. Its gas
// may exceed the block's. Here as in System and Transact, an error means that the
// message was rejected before it ran, and changed nothing.
func (m *Machine) Call(c Call) (Result, error) {
	return m.apply(c.message().SkipNonceCheck(), c.Gas, func() *types.Transaction {
		return types.NewTx(&types.AccessListTx{
			Nonce: m.state.GetNonce(c.From), To: c.To, Value: c.Value.ToBig(), Gas: c.Gas, Data: c.Data, AccessList: c.AccessList,
		})
	})
}

// System runs a system transaction. Its nonce is checked and raised, its gas is
// free and counts toward no block's total, and it sees a base fee of 0.
func (m *Machine) System(tx *block.SystemTx) (Result, error) {
	if tx.From == nil {
		return Result{}, errors.New("the system transaction's sender is not known")
	}
	value, overflow := uint256.FromBig(tx.Value)
	if overflow {
		return Result{}, errors.New("the system transaction's value does not fit 256 bits")
	}
	msg := Call{From: *tx.From, To: &tx.To, Value: value, Gas: tx.Gas, Data: tx.Input}.message()
	msg.Nonce = tx.Nonce
	baseFee := m.evm.Context.BaseFee
	m.evm.Context.BaseFee = common.Big0
	result, err := m.apply(msg, m.evm.Context.GasLimit, func() *types.Transaction { return tx.Transaction(m.rules.Config.ChainID.Uint64()) })
	m.evm.Context.BaseFee = baseFee
	return result, err
}

// Transact runs a user's transaction, whose From is set. gasLeft is what the
// transactions before it have left of the block's limit.
func (m *Machine) Transact(tx *block.Tx, gasLeft uint64) (Result, error) {
	value, feeCap, tipCap := tx.Value(), tx.GasFeeCap(), tx.GasTipCap()
	if feeCap.Cmp(m.evm.Context.BaseFee) < 0 { // NoBaseFee would let a fee cap of 0 pass
		return Result{}, core.ErrFeeCapTooLow
	}
	if value.BitLen() > 256 || feeCap.BitLen() > 256 || tipCap.BitLen() > 256 {
		return Result{}, errors.New("the transaction's value or fee does not fit 256 bits")
	}
	msg := &core.Message{
		From: tx.From, To: tx.To(), Nonce: tx.Nonce(), GasLimit: tx.Gas(), Data: tx.Data(), AccessList: tx.AccessList(),
		Value:     uint256.MustFromBig(value),
		GasPrice:  uint256.MustFromBig(tx.EffectiveGasPrice(m.evm.Context.BaseFee)),
		GasFeeCap: uint256.MustFromBig(feeCap),
		GasTipCap: uint256.MustFromBig(tipCap),
	}
	if _, impersonated := tx.Impersonated(); impersonated { // a devnet lets a test send as a contract
		msg = msg.SkipEOACheck()
	}
	return m.apply(msg, gasLeft, func() *types.Transaction { return tx.Transaction })
}

// Construct runs a contract's creation code at a chosen address, and leaves the
// contract there. It makes the state that a chain starts with.
func (m *Machine) Construct(at common.Address, creationCode []byte) error {
	var deployer common.Address
	m.begin()
	snapshot := m.state.Snapshot()
	m.evm.StateDB.Prepare(m.rules.Rules, deployer, m.evm.Context.Coinbase, &at, vm.ActivePrecompiles(m.rules.Rules), nil)
	m.state.SetCode(at, creationCode, tracing.CodeChangeGenesis)
	m.evm.SetTxContext(core.NewEVMTxContext(Call{From: deployer}.message()))
	code, _, err := m.evm.Call(deployer, at, nil, vm.NewGasBudget(m.evm.Context.GasLimit, 0), new(uint256.Int))
	if err != nil {
		m.state.RevertToSnapshot(snapshot)
		return err
	}
	m.state.SetCode(at, code, tracing.CodeChangeGenesis)
	m.state.SetNonce(at, 1, tracing.NonceChangeGenesis)
	m.state.Finalise(m.rules.Rules)
	return nil
}

// apply runs a message. tx gives it in the form that a tracer wants, if there is one.
func (m *Machine) apply(msg *core.Message, gasLeft uint64, tx func() *types.Transaction) (Result, error) {
	key, hooks := m.begin(), m.watched.hooks
	if hooks != nil && hooks.OnTxStart != nil {
		hooks.OnTxStart(m.evm.GetVMContext(), tx(), msg.From)
	}
	result, err := m.run(msg, gasLeft, key)
	if hooks != nil && hooks.OnTxEnd != nil {
		var receipt *types.Receipt
		if err == nil {
			receipt = &types.Receipt{GasUsed: result.GasUsed, Logs: result.Logs}
			if result.Err == nil {
				receipt.Status = types.ReceiptStatusSuccessful
			}
		}
		hooks.OnTxEnd(receipt, err)
	}
	return result, err
}

func (m *Machine) run(msg *core.Message, gasLeft uint64, key common.Hash) (Result, error) {
	snapshot := m.state.Snapshot()
	result, err := core.ApplyMessage(m.evm, msg, core.NewGasPool(gasLeft))
	if err != nil {
		m.state.RevertToSnapshot(snapshot)
		return Result{}, err
	}
	m.evm.StateDB.Finalise(m.rules.Rules)
	return Result{
		Err: result.Err, Output: result.ReturnData, GasUsed: result.UsedGas, GasBeforeRefund: result.MaxUsedGas,
		Logs: m.state.GetLogs(key, m.evm.Context.BlockNumber.Uint64(), common.Hash{}, m.evm.Context.Time),
	}, nil
}

// messages counts across Machines, since several may run on one state in turn.
var messages atomic.Uint64

// begin returns the key under which the state files the next message's logs. geth
// uses a transaction's hash, which a call does not have.
func (m *Machine) begin() common.Hash {
	key := common.Hash(uint256.NewInt(messages.Add(1)).Bytes32())
	m.state.SetTxContext(key, 0, 0)
	return key
}
