// Package chain is the devnet's EVM: geth's state and interpreter under Cancun
// rules, two mempools, and the blocks made so far. It is not safe for
// concurrent use.
package chain

import (
	"crypto/rand"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/runtime"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

// Size is the type of a block.
type Size int

// The two block types.
const (
	Small Size = iota
	Big
)

// GasLimit returns the gas that a block of this size holds.
func (s Size) GasLimit() uint64 {
	if s == Big {
		return network.BigBlockGas
	}
	return network.SmallBlockGas
}

// minBaseFee is where the real chain's base fee rests: 0.1 gwei.
const minBaseFee = 100_000_000

// Chain is the EVM's state and history.
type Chain struct {
	// State is the state after the latest block. Changes to it take effect at once.
	State *state.StateDB
	// BaseFee is the base fee of the next block of each size.
	BaseFee [2]uint64

	config      *params.ChainConfig
	rules       params.Rules
	db          state.Database
	precompiles vm.PrecompiledContracts
	blocks      []*block.Block // by number; never changed once added
	blockByHash map[common.Hash]*block.Block
	blockByTx   map[common.Hash]*block.Block
	pool        []Pending // in order of arrival
	applied     uint64    // counts the messages run on State
}

// New returns a chain with an empty block 0. read answers the read precompiles.
func New(chainID, now uint64, read Reader) (*Chain, error) {
	zero := new(big.Int)
	c := &Chain{
		BaseFee: [2]uint64{minBaseFee, minBaseFee},
		config: &params.ChainConfig{
			ChainID:        new(big.Int).SetUint64(chainID),
			HomesteadBlock: zero, EIP150Block: zero, EIP155Block: zero, EIP158Block: zero,
			ByzantiumBlock: zero, ConstantinopleBlock: zero, PetersburgBlock: zero, IstanbulBlock: zero,
			BerlinBlock: zero, LondonBlock: zero, TerminalTotalDifficulty: zero,
			ShanghaiTime: new(uint64), CancunTime: new(uint64),
		},
		db:          state.NewDatabaseForTesting(),
		blockByHash: map[common.Hash]*block.Block{},
		blockByTx:   map[common.Hash]*block.Block{},
	}
	c.rules = c.config.Rules(zero, true, now)
	c.precompiles = withReads(vm.ActivePrecompiledContracts(c.rules), read)
	var err error
	if c.State, err = state.New(types.EmptyRootHash, c.db); err != nil {
		return nil, err
	}
	genesis := block.NewHeader(0, common.Hash{}, now, Small.GasLimit(), big.NewInt(minBaseFee))
	// Journals tell one run from another by this block's hash, even within a second.
	_, _ = rand.Read(genesis.MixDigest[:]) // it never fails
	c.add(&block.Block{Header: genesis})
	return c, nil
}

// Runtime returns what it takes to run code on State outside any block.
func (c *Chain) Runtime() *runtime.Config {
	return &runtime.Config{ChainConfig: c.config, State: c.State, GasLimit: network.BigBlockGas, Time: c.Head().Header.Time}
}

func (c *Chain) add(b *block.Block) {
	b.Detail = block.Complete
	b.Seal()
	c.blocks = append(c.blocks, b)
	c.blockByHash[b.Hash] = b
	for _, tx := range b.Txs {
		c.blockByTx[tx.Hash()] = b
	}
	for _, tx := range b.SystemTxs {
		c.blockByTx[tx.Hash(c.config.ChainID.Uint64())] = b
	}
}

// Head returns the latest block.
func (c *Chain) Head() *block.Block { return c.blocks[len(c.blocks)-1] }

// Block returns the block with a number, or nil.
func (c *Chain) Block(number uint64) *block.Block {
	if number >= uint64(len(c.blocks)) {
		return nil
	}
	return c.blocks[number]
}

// BlockByHash returns the block with a hash, or nil.
func (c *Chain) BlockByHash(hash common.Hash) *block.Block { return c.blockByHash[hash] }

// BlockOf returns the block that holds a user or system transaction, or nil.
func (c *Chain) BlockOf(tx common.Hash) *block.Block { return c.blockByTx[tx] }

// NextBaseFee returns the base fee of the next small block.
func (c *Chain) NextBaseFee() uint64 { return c.BaseFee[Small] }

// Storage returns a word of a contract's storage.
func (c *Chain) Storage(contract common.Address, slot common.Hash) common.Hash {
	return c.State.GetState(contract, slot)
}

// newEVM returns an EVM in which a gas price of 0 is valid, as system
// transactions and calls need. The zero address gets the priority fees.
func (c *Chain) newEVM(h *types.Header, s *state.StateDB, hooks *tracing.Hooks) *vm.EVM {
	evm := vm.NewEVM(vm.BlockContext{
		CanTransfer: core.CanTransfer,
		Transfer:    core.Transfer,
		GetHash:     func(n uint64) common.Hash { return c.blocks[n].Hash },
		BlockNumber: h.Number,
		Time:        h.Time,
		GasLimit:    h.GasLimit,
		BaseFee:     h.BaseFee,
		Difficulty:  h.Difficulty,
		Random:      &h.MixDigest,
		BlobBaseFee: common.Big1,
	}, s, c.config, vm.Config{NoBaseFee: true, Tracer: hooks})
	evm.SetPrecompiles(c.precompiles)
	return evm
}
