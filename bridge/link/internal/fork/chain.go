// Package fork runs transactions in a local EVM, on state that it reads from an
// RPC as it goes. An eth_call cannot do this work: it shows no logs, cannot
// follow one call with another, and takes no state overrides on the official RPC.
package fork

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/evm"
)

// Chain reads the latest state, each part once.
type Chain struct {
	client   *evm.Client
	head     *evm.Block
	accounts map[common.Address]Account
	code     map[common.Address][]byte
	slots    map[Slot]common.Hash
}

// Account is an address as the chain has it.
type Account struct {
	Nonce   uint64
	Balance *big.Int
	Code    []byte
}

// New returns a Chain that has read nothing yet.
func New(client *evm.Client) *Chain {
	return &Chain{client: client, accounts: map[common.Address]Account{}, code: map[common.Address][]byte{}, slots: map[Slot]common.Hash{}}
}

// Account reads an account.
func (c *Chain) Account(ctx context.Context, address common.Address) (Account, error) {
	a, known := c.accounts[address]
	if known {
		return a, nil
	}
	b := c.client.Batch()
	nonce, balance, code := b.Nonce(address), b.Balance(address), b.Code(address)
	if err := b.Do(ctx); err != nil {
		return a, err
	}
	var errs [3]error
	a.Nonce, errs[0] = nonce.Get()
	a.Balance, errs[1] = balance.Get()
	a.Code, errs[2] = code.Get()
	if err := errors.Join(errs[:]...); err != nil {
		return Account{}, err
	}
	c.accounts[address] = a
	return a, nil
}

// Code reads the code of many addresses, at one request for each 20.
func (c *Chain) Code(ctx context.Context, addresses []common.Address) ([][]byte, error) {
	b, results := c.client.Batch(), map[common.Address]evm.Result[[]byte]{}
	for _, a := range addresses {
		if _, known := c.code[a]; !known {
			results[a] = b.Code(a)
		}
	}
	if len(results) > 0 {
		if err := b.Do(ctx); err != nil {
			return nil, err
		}
	}
	codes := make([][]byte, len(addresses))
	for i, a := range addresses {
		if result, asked := results[a]; asked {
			code, err := result.Get()
			if err != nil {
				return nil, err
			}
			c.code[a] = code
		}
		codes[i] = c.code[a]
	}
	return codes, nil
}

func (c *Chain) storage(ctx context.Context, s Slot) (common.Hash, error) {
	value, known := c.slots[s]
	if known {
		return value, nil
	}
	b := c.client.Batch()
	result := b.Storage(s.Contract, s.Key)
	err := b.Do(ctx)
	if err == nil {
		value, err = result.Get()
	}
	if err == nil {
		c.slots[s] = value
	}
	return value, err
}

// reader is a Chain as geth's state takes it. Its first failure stays, and stops
// all later reads.
type reader struct {
	ctx    context.Context
	chain  *Chain
	hidden []common.Address
	reads  int
	err    error
}

// mostReads keeps a contract that loops over storage from holding a command
// for hours at the public RPC's rate.
const mostReads = 500

func (r *reader) may() bool {
	if r.reads++; r.reads > mostReads && r.err == nil {
		r.err = errors.New("the contract reads too much state to be simulated")
	}
	return r.err == nil
}

func (r *reader) Account(address common.Address) (*types.StateAccount, error) {
	if slices.Contains(r.hidden, address) || !r.may() {
		return nil, r.err
	}
	var a Account
	if a, r.err = r.chain.Account(r.ctx, address); r.err != nil || a.Nonce == 0 && a.Balance.Sign() == 0 && len(a.Code) == 0 {
		return nil, r.err
	}
	balance, _ := uint256.FromBig(a.Balance)
	return &types.StateAccount{Nonce: a.Nonce, Balance: balance, Root: types.EmptyRootHash, CodeHash: crypto.Keccak256(a.Code)}, nil
}

func (r *reader) Storage(contract common.Address, key common.Hash) (value common.Hash, err error) {
	if len(r.Code(contract, key)) > 0 && r.may() {
		value, r.err = r.chain.storage(r.ctx, Slot{contract, key})
	}
	return value, r.err
}

func (r *reader) Code(address common.Address, _ common.Hash) []byte {
	if slices.Contains(r.hidden, address) {
		return nil
	}
	return r.chain.accounts[address].Code
}

func (r *reader) CodeSize(address common.Address, hash common.Hash) int {
	return len(r.Code(address, hash))
}

func (r *reader) Has(address common.Address, hash common.Hash) bool {
	return r.CodeSize(address, hash) > 0
}
