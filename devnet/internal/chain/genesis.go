package chain

import (
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/rawdb"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethdb/memorydb"
	"github.com/ethereum/go-ethereum/triedb"
)

// newDatabase gives the chain a database in memory. It keeps the keys behind the trie's
// hashes, which Alloc needs.
func (c *Chain) newDatabase() {
	c.disk = &disk{KeyValueStore: memorydb.New()}
	store := rawdb.NewDatabase(c.disk)
	c.trie = triedb.NewDatabase(store, &triedb.Config{Preimages: true})
	c.db = state.NewDatabase(c.trie, state.NewCodeDB(store))
}

// Alloc returns the whole state before block 1, in the form of a genesis.
func (c *Chain) Alloc() (types.GenesisAlloc, error) {
	s, err := c.stateAt(c.before[1])
	if err != nil {
		return nil, err
	}
	dump := state.Dump{Accounts: map[string]state.DumpAccount{}}
	if _, err := s.DumpToCollector(&dump, nil); err != nil {
		return nil, err
	}
	alloc := types.GenesisAlloc{}
	for name, a := range dump.Accounts {
		balance, ok := new(big.Int).SetString(a.Balance, 10)
		if !ok || a.Address == nil {
			return nil, fmt.Errorf("the account %s cannot be listed", name)
		}
		storage := map[common.Hash]common.Hash{}
		for key, value := range a.Storage {
			storage[key] = common.HexToHash(value)
		}
		alloc[*a.Address] = types.Account{Balance: balance, Nonce: a.Nonce, Code: a.Code, Storage: storage}
	}
	return alloc, nil
}
