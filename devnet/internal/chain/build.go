package chain

import (
	"encoding/binary"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/rules"
)

// Builder makes the next block: system transactions first, then Finish.
type Builder struct {
	chain   *Chain
	size    Size
	block   *block.Block
	before  common.Hash
	machine *machine.Machine
	// systemGas is what the system transactions have used. They are counted apart from users'.
	systemGas uint64
}

// Begin starts the next block.
func (c *Chain) Begin(size Size, now time.Time) (*Builder, error) {
	c.prune(now)
	if err := c.flush(); err != nil {
		return nil, err
	}
	b := &block.Block{Header: c.nextHeader(size, now)}
	if c.edited && b.Number() > 1 { // what was set before block 1 is the genesis
		b.Header.Extra = []byte(rules.StateWasSet)
	}
	env := c.env(b.Header)
	env.Hooks = c.reads.Record(b)
	b.Precompiles = &block.Precompiles{Highest: new(slices.MaxFunc(c.reads.Addresses, common.Address.Cmp))}
	return &Builder{chain: c, size: size, block: b, before: c.root, machine: machine.New(env, c.State)}, nil
}

// nextHeader returns the header of a block that is made at a time.
func (c *Chain) nextHeader(size Size, at time.Time) *types.Header {
	head := c.Head()
	h := block.NewHeader(head.Number()+1, head.Hash, max(uint64(at.Unix()), head.Header.Time), size.GasLimit(), new(big.Int).SetUint64(c.BaseFee[size]))
	// No header commits to system transactions or state, so without this count a block
	// could have the hash of a different one that a revert has undone.
	binary.BigEndian.PutUint64(h.MixDigest[common.HashLength-8:], c.reverts)
	if c.origin != nil { // two forks of one block would otherwise start with the same hashes
		copy(h.MixDigest[:common.HashLength-8], c.genesis.Hash[:])
	}
	return h
}

// System runs a call as a system transaction, which pays for no gas. It
// returns the logs, or why the transaction failed or was rejected.
func (b *Builder) System(call Call) ([]block.Log, error) {
	s := b.chain.State
	tx := block.SystemTx{From: &call.From, To: *call.To, Nonce: s.GetNonce(call.From), Gas: call.Gas, Value: new(big.Int), Input: call.Data}
	if call.Value != nil {
		tx.Value = call.Value.ToBig()
	}
	result, err := b.machine.System(&tx)
	if err != nil {
		// A rejected transaction stays in the block with no receipt, and leaves its nonce to the next.
		b.block.SystemTxs = append(b.block.SystemTxs, tx)
		return nil, err
	}
	b.systemGas += result.GasUsed
	tx.Receipt = new(result.Receipt(b.systemGas))
	b.block.SystemTxs = append(b.block.SystemTxs, tx)
	return tx.Receipt.Logs, failure(result)
}

// Finish fills the block from its mempool and adds it to the chain. A
// transaction whose sender can no longer pay leaves the mempool.
func (b *Builder) Finish() (*block.Block, error) {
	c, h := b.chain, b.block.Header
	defer b.machine.Release()
	var used uint64
	for at := c.nextReady(b.size, h.GasLimit); at >= 0; at = c.nextReady(b.size, h.GasLimit-used) {
		tx := block.Tx{Transaction: c.pool[at].Transaction, From: c.pool[at].From}
		c.pool = slices.Delete(c.pool, at, at+1)
		if result, err := b.machine.Transact(&tx, h.GasLimit-used); err == nil {
			used += result.GasUsed
			tx.Receipt = result.Receipt(used)
			b.block.Txs = append(b.block.Txs, tx)
		}
	}
	if err := c.commit(c.rules().Rules); err != nil {
		return nil, err
	}
	c.add(b.block, b.before)
	return b.block, nil
}
