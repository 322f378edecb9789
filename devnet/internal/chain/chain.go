// Package chain is the devnet's EVM: a state, two mempools, and the blocks made so
// far. It is not safe for concurrent use.
package chain

import (
	"crypto/rand"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/triedb"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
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
	State *state.StateDB `saved:"-"`
	// BaseFee is the base fee of the next block of each size.
	BaseFee [2]uint64
	// Replacement is what the mempools do with a second transaction for a nonce.
	Replacement Replacement `saved:"-"`

	chainID     uint64
	db          state.Database   `saved:"-"`
	trie        *triedb.Database `saved:"-"`
	disk        *disk
	stored      int                          `saved:"-"` // how many of the roots in before are on disk
	root        common.Hash                  // of State when it was last committed
	reads       machine.Reads                `saved:"-"`
	blocks      []*block.Block               `saved:"log"` // by number; never changed once added
	before      []common.Hash                `saved:"log"` // by number, the root of the state on which each block ran
	blockByHash map[common.Hash]*block.Block `saved:"-"`
	blockByTx   map[common.Hash]*block.Block `saved:"-"`
	pool        []Pending                    // in order of arrival
	// edited is set if a change from outside any block has been committed since the latest block.
	edited bool
	// reverts counts the calls of Revert.
	reverts uint64

	// These are set for a fork. Its blocks and before begin at the number base.
	origin  Origin `saved:"-"`
	base    uint64
	genesis *block.Block
}

// New returns a chain with an empty block 0. read answers the read precompiles.
func New(chainID, now uint64, read machine.Reader) (*Chain, error) {
	c := &Chain{
		BaseFee:     [2]uint64{minBaseFee, minBaseFee},
		chainID:     chainID,
		reads:       machine.AllReads(read),
		root:        types.EmptyRootHash,
		blockByHash: map[common.Hash]*block.Block{},
		blockByTx:   map[common.Hash]*block.Block{},
	}
	c.newDatabase()
	var err error
	if c.State, err = state.New(c.root, c.db); err != nil {
		return nil, err
	}
	genesis := block.NewHeader(0, common.Hash{}, now, Small.GasLimit(), big.NewInt(minBaseFee))
	// A journal tells devnets apart by this block's hash. The random bytes make it
	// differ between two devnets that start in the same second.
	_, _ = rand.Read(genesis.MixDigest[:]) // it never fails
	c.add(&block.Block{Header: genesis}, c.root)
	return c, nil
}

// Machine returns a machine that changes State outside any block.
func (c *Chain) Machine() *machine.Machine { return machine.New(c.env(c.Head().Header), c.State) }

func (c *Chain) env(h *types.Header) machine.Env {
	return machine.Env{ChainID: c.chainID, Header: h, NewestRules: true, Reads: c.reads, BlockHash: c.blockHash}
}

// rules returns those of the next block.
func (c *Chain) rules() machine.Rules { return machine.RulesAt(c.chainID, machine.Newest) }

func (c *Chain) add(b *block.Block, before common.Hash) {
	b.Detail = block.Complete
	b.Seal()
	c.blocks, c.before, c.edited = append(c.blocks, b), append(c.before, before), false
	c.index(b)
}

func (c *Chain) index(b *block.Block) {
	c.blockByHash[b.Hash] = b
	for _, tx := range b.Txs {
		c.blockByTx[tx.Hash()] = b
	}
	for _, tx := range b.SystemTxs {
		c.blockByTx[tx.Hash(c.chainID)] = b
	}
}

// Head returns the latest block.
func (c *Chain) Head() *block.Block { return c.blocks[len(c.blocks)-1] }

// Block returns the block with a number, or nil.
func (c *Chain) Block(number uint64) *block.Block {
	switch {
	case c.origin != nil && number == 0:
		return c.genesis
	case c.origin != nil && number <= c.base, number-c.base >= uint64(len(c.blocks)):
		return nil
	}
	return c.blocks[number-c.base]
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
