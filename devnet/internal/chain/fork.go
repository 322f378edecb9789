package chain

import (
	"maps"
	"math/big"
	"slices"
	"sync"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/indexer/block"
)

// Origin is the chain from which a fork starts. Its reads have no errors, since one would
// spoil the StateDB for good. After a failure, the node returns to its last good state.
type Origin interface {
	// Account returns nil for one that is empty.
	Account(common.Address) *types.StateAccount
	Code(hash common.Hash) []byte
	Storage(contract common.Address, slot common.Hash) common.Hash
	BlockHash(number uint64) common.Hash
}

// Fork makes a new chain go on from one of origin's blocks. Whatever state it has not
// written is origin's. Block 0 stays, since a journal knows the chain by its hash.
func (c *Chain) Fork(origin Origin, number uint64, hash common.Hash, time uint64) error {
	c.origin, c.genesis, c.base = origin, c.blocks[0], number
	c.blocks[0] = &block.Block{Header: block.NewHeader(number, common.Hash{}, time, Small.GasLimit(), big.NewInt(minBaseFee)), Hash: hash}
	c.db = forkDatabase{c.db, origin}
	return c.open(c.root)
}

// Base returns the number of the block from which a fork goes on, and 0 for any other chain.
// The chain has no block from 1 to Base.
func (c *Chain) Base() uint64 { return c.base }

func (c *Chain) blockHash(number uint64) common.Hash {
	if number < c.base {
		return c.origin.BlockHash(number)
	}
	return c.blocks[number-c.base].Hash
}

// graveyard is an account whose storage marks each account and slot that a fork has emptied.
// The trie keeps no empty value, so the origin's would show through again. With the marks in
// the state itself, a root still stands for all of it, as snapshots need.
var graveyard = common.BytesToAddress(crypto.Keccak256([]byte("hlevm devnet: emptied on this fork")))

type storageSlot struct {
	contract common.Address
	key      common.Hash
}

func (s storageSlot) grave() common.Hash { return crypto.Keccak256Hash(s.contract[:], s.key[:]) }

func accountGrave(address common.Address) common.Hash { return crypto.Keccak256Hash(address[:]) }

// bury marks what has been emptied since State was opened. A write always reads first, so
// only what the reader has returned can have been emptied.
func (c *Chain) bury() {
	r, forked := c.State.Reader().(*forkReader)
	if !forked {
		return
	}
	mark := func(grave common.Hash) {
		c.State.SetNonce(graveyard, 1, tracing.NonceChangeUnspecified)
		c.State.SetState(graveyard, grave, common.Hash{31: 1})
	}
	accounts, slots := r.seen()
	for _, address := range accounts {
		if c.State.Empty(address) {
			mark(accountGrave(address))
		}
	}
	for _, s := range slots {
		if c.State.GetState(s.contract, s.key) == (common.Hash{}) {
			mark(s.grave())
		}
	}
}

type forkDatabase struct {
	state.Database
	origin Origin
}

func (db forkDatabase) Reader(root common.Hash) (state.Reader, error) {
	local, err := db.Database.Reader(root)
	return &forkReader{Reader: local, origin: db.origin, accounts: map[common.Address]bool{}, slots: map[storageSlot]bool{}}, err
}

// forkReader reads the fork's own state, and then the origin's.
type forkReader struct {
	state.Reader
	origin Origin

	mu sync.Mutex
	// accounts and slots are those that were not empty when they were read.
	accounts map[common.Address]bool
	slots    map[storageSlot]bool
}

func (r *forkReader) seen() ([]common.Address, []storageSlot) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Collect(maps.Keys(r.accounts)), slices.Collect(maps.Keys(r.slots))
}

// showsOrigin reports whether a value that the fork lacks is the origin's.
func (r *forkReader) showsOrigin(address common.Address, grave common.Hash) (bool, error) {
	mark, err := r.Reader.Storage(graveyard, grave)
	return err == nil && address != graveyard && mark == common.Hash{}, err
}

func (r *forkReader) Account(address common.Address) (*types.StateAccount, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	account, err := r.Reader.Account(address)
	if account == nil && err == nil {
		var shows bool
		if shows, err = r.showsOrigin(address, accountGrave(address)); shows {
			account = r.origin.Account(address)
		}
	}
	if account != nil {
		r.accounts[address] = true
	}
	return account, err
}

func (r *forkReader) Storage(contract common.Address, key common.Hash) (common.Hash, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	s := storageSlot{contract, key}
	value, err := r.Reader.Storage(contract, key)
	if value == (common.Hash{}) && err == nil {
		var shows bool
		if shows, err = r.showsOrigin(contract, s.grave()); shows {
			value = r.origin.Storage(contract, key)
		}
	}
	if value != (common.Hash{}) {
		r.slots[s] = true
	}
	return value, err
}

func (r *forkReader) Code(address common.Address, hash common.Hash) []byte {
	if code := r.Reader.Code(address, hash); len(code) > 0 {
		return code
	}
	return r.origin.Code(hash)
}

func (r *forkReader) CodeSize(address common.Address, hash common.Hash) int {
	return len(r.Code(address, hash))
}

// Mend returns to a snapshot after a read of the origin has failed. No client has seen what
// it undoes, so it does not count as a revert.
func (c *Chain) Mend(s Snapshot) error {
	reverts := c.reverts
	_, _, err := c.Revert(s)
	c.reverts = reverts
	return err
}
