package upstream

import (
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/machine/fork"
)

// This file makes an Upstream a chain.Origin.

// Prefetch reads many accounts in few requests.
func (u *Upstream) Prefetch(addresses []common.Address) {
	u.read(func(ctx context.Context) error { return u.chain.Accounts(ctx, addresses) })
}

// Account returns an account, or nil if it is empty.
func (u *Upstream) Account(address common.Address) (account *types.StateAccount) {
	u.read(func(ctx context.Context) error {
		a, known := u.accounts[address]
		if !known {
			var err error
			if a, err = u.chain.Account(ctx, address); err != nil {
				return fmt.Errorf("the EVM account %s: %w", address, err)
			}
			u.accounts[address], u.memory.Accounts = a, append(u.memory.Accounts, readAccount{address, a})
		}
		if a.Nonce == 0 && a.Balance.Sign() == 0 && len(a.Code) == 0 {
			return nil
		}
		balance, overflow := uint256.FromBig(a.Balance)
		if overflow {
			return errors.New("a balance does not fit 256 bits")
		}
		hash := crypto.Keccak256Hash(a.Code)
		u.code[hash] = a.Code
		account = &types.StateAccount{Nonce: a.Nonce, Balance: balance, Root: types.EmptyRootHash, CodeHash: hash[:]}
		return nil
	})
	return account
}

// Code returns the code of an account that Account has returned.
func (u *Upstream) Code(hash common.Hash) []byte {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.code[hash]
}

// Storage returns a word of a contract's storage.
func (u *Upstream) Storage(contract common.Address, key common.Hash) (value common.Hash) {
	u.read(func(ctx context.Context) (err error) {
		slot, known := fork.Slot{Contract: contract, Key: key}, false
		if value, known = u.slots[slot]; known {
			return nil
		}
		if value, err = u.chain.Storage(ctx, slot); err != nil {
			return fmt.Errorf("the storage of %s: %w", contract, err)
		}
		u.slots[slot], u.memory.Slots = value, append(u.memory.Slots, readSlot{slot, value})
		return nil
	})
	return value
}

// BlockHash returns the hash of a block before the fork.
func (u *Upstream) BlockHash(number uint64) (hash common.Hash) {
	u.read(func(ctx context.Context) error {
		var known bool
		if hash, known = u.hashes[number]; known {
			return nil
		}
		block, err := u.block(ctx, number)
		if err != nil {
			return fmt.Errorf("the hash of block %d: %w", number, err)
		}
		hash, u.hashes[number] = block.Hash, block.Hash
		return nil
	})
	return hash
}

func (u *Upstream) block(ctx context.Context, number uint64) (evm.Block, error) {
	b := u.evm.Batch()
	result := b.Block(number)
	_ = b.Do(ctx) // a failure is in the result
	return result.Get()
}
