package chain

import (
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/indexer/block"
)

// Builder makes the next block: system transactions first, then Finish.
type Builder struct {
	chain *Chain
	size  Size
	block *block.Block
	evm   *vm.EVM
}

// Begin starts the next block.
func (c *Chain) Begin(size Size, now time.Time) *Builder {
	c.prune(now)
	head := c.Head()
	timestamp := max(uint64(now.Unix()), head.Header.Time)
	b := &block.Block{Header: block.NewHeader(head.Number()+1, head.Hash, timestamp, size.GasLimit(), new(big.Int).SetUint64(c.BaseFee[size]))}
	return &Builder{c, size, b, c.newEVM(b.Header, c.State, c.recordReads(b))}
}

// System runs a call as a system transaction, which pays for no gas. It
// returns the logs, or why the transaction failed or was rejected.
func (b *Builder) System(call Call) ([]block.Log, error) {
	s := b.chain.State
	tx := block.SystemTx{From: &call.From, To: *call.To, Nonce: s.GetNonce(call.From), Gas: call.Gas, Value: call.value().ToBig(), Input: call.Data}
	result, logs, err := b.chain.apply(b.evm, call.message(), b.size.GasLimit())
	if err == nil {
		tx.Receipt, err = &block.Receipt{Success: !result.Failed(), Logs: logs}, failure(result)
	} else {
		s.SetNonce(call.From, tx.Nonce+1, tracing.NonceChangeUnspecified)
	}
	b.block.SystemTxs = append(b.block.SystemTxs, tx)
	return logs, err
}

// Finish fills the block from its mempool and adds it to the chain. A
// transaction whose sender can no longer pay leaves the mempool.
func (b *Builder) Finish() (*block.Block, error) {
	c, h := b.chain, b.block.Header
	var used uint64
	for at := c.nextReady(b.size, h.GasLimit); at >= 0; at = c.nextReady(b.size, h.GasLimit-used) {
		tx := block.Tx{Transaction: c.pool[at].Transaction, From: c.pool[at].From}
		c.pool = slices.Delete(c.pool, at, at+1)
		msg := &core.Message{
			From: tx.From, To: tx.To(), Nonce: tx.Nonce(), GasLimit: tx.Gas(), Data: tx.Data(), AccessList: tx.AccessList(),
			Value:     uint256.MustFromBig(tx.Value()),
			GasPrice:  uint256.MustFromBig(tx.EffectiveGasPrice(h.BaseFee)),
			GasFeeCap: uint256.MustFromBig(tx.GasFeeCap()),
			GasTipCap: uint256.MustFromBig(tx.GasTipCap()),
		}
		if result, logs, err := c.apply(b.evm, msg, h.GasLimit-used); err == nil {
			used += result.UsedGas
			tx.Receipt = block.Receipt{Success: !result.Failed(), CumulativeGasUsed: used, Logs: logs}
			b.block.Txs = append(b.block.Txs, tx)
		}
	}
	root, err := c.State.Commit(c.rules, h.Number.Uint64())
	if err != nil {
		return nil, err
	}
	next, err := state.New(root, c.db)
	if err != nil {
		return nil, err
	}
	c.State = next
	c.add(b.block)
	return b.block, nil
}

// apply runs a message on State. An error means that nothing changed.
func (c *Chain) apply(evm *vm.EVM, msg *core.Message, gasLeft uint64) (*core.ExecutionResult, []block.Log, error) {
	// The state files logs under a transaction's hash. Any key of our own will do.
	c.applied++
	key := common.Hash(uint256.NewInt(c.applied).Bytes32())
	c.State.SetTxContext(key, 0, 0)
	snapshot := c.State.Snapshot()
	result, err := core.ApplyMessage(evm, msg, core.NewGasPool(gasLeft))
	if err != nil {
		c.State.RevertToSnapshot(snapshot)
		return nil, nil, err
	}
	c.State.Finalise(c.rules)
	return result, plainLogs(c.State.GetLogs(key, 0, common.Hash{}, 0)), nil
}

func plainLogs(logs []*types.Log) (plain []block.Log) {
	for _, log := range logs {
		plain = append(plain, block.Log{Address: log.Address, Topics: log.Topics, Data: log.Data})
	}
	return plain
}
