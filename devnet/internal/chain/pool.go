package chain

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/params"
	"github.com/holiman/uint256"
)

const (
	nonceWindow = 8
	poolLife    = 24 * time.Hour
)

// Replacement is what a mempool does with a second transaction for a nonce.
type Replacement int

// The possible behaviours. Which one the real chain has is not documented.
const (
	Replace  Replacement = iota // it takes the place of the first, if its fee cap is higher
	Refuse                      // it is answered with an error
	Ignore                      // it is answered with its hash, and dropped
	KeepBoth                    // both wait, and the older one that can pay is mined
)

// Pending is a transaction in one of the two mempools.
type Pending struct {
	*types.Transaction
	From     common.Address
	Size     Size
	Received time.Time
}

// Signer recovers who signed a transaction.
func (c *Chain) Signer(tx *types.Transaction) (common.Address, error) {
	if tx.Type() > types.DynamicFeeTxType {
		return common.Address{}, types.ErrTxTypeNotSupported
	}
	return types.Sender(types.NewLondonSigner(c.rules().Config.ChainID), tx)
}

// Submit adds a transaction to its mempool.
func (c *Chain) Submit(tx Pending) error {
	c.prune(tx.Received)
	if err := c.check(tx); err != nil {
		return err
	}
	if _, known := c.Pending(tx.Hash()); known {
		return errors.New("already known")
	}
	at := slices.IndexFunc(c.pool, func(p Pending) bool { return p.From == tx.From && p.Nonce() == tx.Nonce() })
	switch {
	case at < 0, c.Replacement == KeepBoth:
		c.pool = append(c.pool, tx)
	case c.Replacement == Ignore:
	case c.Replacement == Refuse, tx.GasFeeCapCmp(c.pool[at].Transaction) <= 0:
		return errors.New("replacement transaction underpriced")
	default:
		c.pool[at] = tx
	}
	return nil
}

func (c *Chain) check(tx Pending) error {
	next, balance := c.State.GetNonce(tx.From), c.State.GetBalance(tx.From).ToBig()
	switch {
	case tx.Nonce() < next:
		return fmt.Errorf("%w: next nonce %d, tx nonce %d", core.ErrNonceTooLow, next, tx.Nonce())
	case tx.Nonce() >= next+nonceWindow:
		return fmt.Errorf("%w: next nonce %d, tx nonce %d", core.ErrNonceTooHigh, next, tx.Nonce())
	case tx.Gas() > tx.Size.GasLimit():
		return errors.New("exceeds block gas limit")
	case tx.GasTipCapIntCmp(tx.GasFeeCap()) > 0:
		return core.ErrTipAboveFeeCap
	case tx.Cost().Cmp(balance) > 0 || tx.GasFeeCap().BitLen() > 256:
		return fmt.Errorf("%w: have %s want %s", core.ErrInsufficientFunds, balance, tx.Cost())
	case tx.To() == nil && len(tx.Data()) > params.MaxInitCodeSize:
		return errors.New("max initcode size exceeded")
	}
	least, err := core.IntrinsicGas(tx.Data(), tx.AccessList(), nil, tx.From, tx.To(), uint256.MustFromBig(tx.Value()), c.rules().Rules)
	if err == nil && tx.Gas() < least {
		return core.ErrIntrinsicGas
	}
	return err
}

func (c *Chain) prune(now time.Time) {
	c.pool = slices.DeleteFunc(c.pool, func(p Pending) bool {
		return now.Sub(p.Received) > poolLife || p.Nonce() < c.State.GetNonce(p.From)
	})
}

// Pending returns the transaction with a hash if it waits in a mempool.
func (c *Chain) Pending(hash common.Hash) (Pending, bool) {
	if at := slices.IndexFunc(c.pool, func(p Pending) bool { return p.Hash() == hash }); at >= 0 {
		return c.pool[at], true
	}
	return Pending{}, false
}

// PendingNonce returns an account's next nonce after its waiting transactions.
func (c *Chain) PendingNonce(account common.Address) uint64 {
	nonce := c.State.GetNonce(account)
	for slices.ContainsFunc(c.pool, func(p Pending) bool { return p.From == account && p.Nonce() == nonce }) {
		nonce++
	}
	return nonce
}

// HasWork reports whether a block of this size would hold a user's transaction.
func (c *Chain) HasWork(size Size) bool { return c.nextReady(size, size.GasLimit()) >= 0 }

// nextReady returns the place in the pool of the oldest transaction that can run now, or -1.
func (c *Chain) nextReady(size Size, gasLeft uint64) int {
	baseFee := new(big.Int).SetUint64(c.BaseFee[size])
	return slices.IndexFunc(c.pool, func(p Pending) bool {
		return p.Size == size && p.Gas() <= gasLeft && p.Nonce() == c.State.GetNonce(p.From) && p.GasFeeCapIntCmp(baseFee) >= 0
	})
}

// Pool returns the transactions that wait in both mempools, in order of arrival. It is only to be read.
func (c *Chain) Pool() []Pending { return c.pool }

// Drop takes the transactions that match out of the mempools, and reports whether there was one.
func (c *Chain) Drop(match func(Pending) bool) bool {
	had := len(c.pool)
	c.pool = slices.DeleteFunc(c.pool, match)
	return len(c.pool) < had
}
