// Package fork runs transactions in a local EVM, on state that it reads from an
// RPC as it goes. An eth_call cannot do this work: it shows no logs, cannot
// follow one call with another, and takes no state overrides on the official RPC.
package fork

import (
	"context"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/evm"
)

// Chain reads the latest state, and remembers each part that it has read.
type Chain struct {
	client *evm.Client
	// at is the block whose state is read, in the RPC's words.
	at       string
	head     *evm.Block
	accounts map[common.Address]Account
	code     map[common.Address][]byte
	slots    map[Slot]common.Hash
	// earlier is the Chain that this one reads again, or nil.
	earlier *Chain
}

// Account is an address as the chain has it.
type Account struct {
	Nonce   uint64
	Balance *big.Int
	Code    []byte
}

// New returns a Chain that has read nothing yet.
func New(client *evm.Client) *Chain {
	return &Chain{client: client, at: "latest", accounts: map[common.Address]Account{}, code: map[common.Address][]byte{}, slots: map[Slot]common.Hash{}}
}

// At returns a Chain whose Account, Accounts and Storage read a past block. The RPC must
// have that block's state.
func At(client *evm.Client, number uint64) *Chain {
	c := New(client)
	c.at = hexutil.EncodeUint64(number)
	return c
}

// Again returns a Chain that has read nothing yet. Its first Rehearse reads all that
// c has read in one round, so that a run that repeats one on c needs no more.
func (c *Chain) Again() *Chain {
	again := New(c.client)
	again.earlier = c
	return again
}

// fetch sends a batch, and then calls each take, which stores the results of one read.
func fetch(ctx context.Context, b *evm.Batch, takes ...func() error) error {
	if err := b.Do(ctx); err != nil {
		return err
	}
	for _, take := range takes {
		if err := take(); err != nil {
			return err
		}
	}
	return nil
}

func (c *Chain) askHead(b *evm.Batch) (take func() error) {
	result := b.LatestBlock()
	return func() error {
		head, err := result.Get()
		if err == nil {
			c.head = &head
		}
		return err
	}
}

func (c *Chain) askAccount(b *evm.Batch, address common.Address) (take func() error) {
	askNonce := evm.Add[hexutil.Uint64](b, "eth_getTransactionCount", address, c.at)
	askBalance := evm.Add[*hexutil.Big](b, "eth_getBalance", address, c.at)
	askCode := evm.Add[hexutil.Bytes](b, "eth_getCode", address, c.at)
	return func() error {
		nonce, nonceErr := askNonce.Get()
		balance, balanceErr := askBalance.Get()
		code, codeErr := askCode.Get()
		err := errors.Join(nonceErr, balanceErr, codeErr)
		if err == nil {
			c.accounts[address] = Account{uint64(nonce), balance.ToInt(), code}
		}
		return err
	}
}

func (c *Chain) askSlot(b *evm.Batch, s Slot) (take func() error) {
	result := evm.Add[common.Hash](b, "eth_getStorageAt", s.Contract, s.Key, c.at)
	return func() error {
		value, err := result.Get()
		if err == nil {
			c.slots[s] = value
		}
		return err
	}
}

// Account reads an account.
func (c *Chain) Account(ctx context.Context, address common.Address) (Account, error) {
	err := c.Accounts(ctx, []common.Address{address})
	return c.accounts[address], err
}

// Accounts reads many accounts in few requests, so that Account needs none for them.
func (c *Chain) Accounts(ctx context.Context, addresses []common.Address) error {
	b := c.client.Batch()
	var takes []func() error
	for _, address := range addresses {
		if _, known := c.accounts[address]; !known {
			takes = append(takes, c.askAccount(b, address))
		}
	}
	return fetch(ctx, b, takes...)
}

// Storage reads a slot. An account without code has none, which takes no request.
func (c *Chain) Storage(ctx context.Context, s Slot) (common.Hash, error) {
	account, err := c.Account(ctx, s.Contract)
	if _, known := c.slots[s]; err == nil && !known && len(account.Code) > 0 {
		b := c.client.Batch()
		err = fetch(ctx, b, c.askSlot(b, s))
	}
	return c.slots[s], err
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
