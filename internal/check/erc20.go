package check

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Stranger stands for an ordinary user. No contract treats this address specially.
var Stranger = common.BytesToAddress(crypto.Keccak256([]byte("hlevm link probe")))

// ERC20 is a contract in a copy of the chain.
type ERC20 struct {
	VM       *fork.EVM
	Address  common.Address
	Decimals int
}

// View calls a view function.
func (c ERC20) View(data []byte) fork.Result {
	return c.VM.Call(Stranger, c.Address, data, network.SmallBlockGas)
}

// Number calls a view that returns one word. It returns nil if that fails.
func (c ERC20) Number(data []byte) *big.Int {
	if r := c.View(data); r.Err == nil && len(r.Output) >= common.HashLength {
		return new(big.Int).SetBytes(r.Output[:common.HashLength])
	}
	return nil
}

// Balance returns an account's balance, or zero if the call fails.
func (c ERC20) Balance(account common.Address) *big.Int {
	if n := c.Number(Pack(abi.ERC20().Pack("balanceOf", account))); n != nil {
		return n
	}
	return new(big.Int)
}

// Tokens converts from the contract's units.
func (c ERC20) Tokens(n *big.Int) hypercore.Decimal { return hypercore.NewDecimal(n, c.Decimals) }

// TryBothWays sends tokens from the system address to a user and back, as a payout
// and a deposit would. It changes the copy of the chain, so call it last.
// holders are accounts that may have tokens to use. It fails if it finds no tokens at all.
func (c ERC20) TryBothWays(f *journal.Findings, token hypercore.Token, holders ...common.Address) error {
	system := token.SystemAddress
	// A fee that is a percentage rounds to zero on the smallest amount, so try a larger
	// amount too.
	smallest := decimal.Pow10(max(0, c.Decimals-token.WeiDecimals))
	larger := decimal.Pow10(max(c.Decimals, 6))
	if c.Balance(system).Cmp(larger) < 0 {
		c.give(system, larger, holders)
	}
	if has := c.Balance(system); has.Sign() == 0 {
		err := errors.New("no account that hlevm knows holds any of the ERC-20 to try a transfer with")
		if token.Link == nil {
			err = fmt.Errorf("%w: give some to the finalizer", err)
		}
		return err
	} else if has.Cmp(larger) < 0 {
		larger = has
	}
	for _, amount := range []*big.Int{larger, smallest} {
		if amount.Cmp(larger) > 0 {
			continue
		}
		if _, ok := c.Transfer(f, "from the system address", system, Stranger, amount, rules.PayoutGas); !ok {
			break
		}
		if _, ok := c.Transfer(f, "to the system address", Stranger, system, amount, rules.PayoutGas); !ok {
			break
		}
	}
	return nil
}

// give gives an account some tokens in the copy of the chain. It writes the storage
// slot that holds the balance, and if it finds none, it transfers them from a holder.
func (c ERC20) give(account common.Address, amount *big.Int, holders []common.Address) {
	for _, slot := range slices.Backward(c.View(Pack(abi.ERC20().Pack("balanceOf", account))).Slots) {
		before := c.VM.Load(slot)
		if c.VM.Store(slot, common.BigToHash(amount)); c.Balance(account).Cmp(amount) == 0 {
			return
		}
		c.VM.Store(slot, before)
	}
	for _, holder := range holders {
		if has := c.Balance(holder); has.Sign() > 0 {
			c.VM.Call(holder, c.Address, Pack(abi.ERC20().Pack("transfer", account, has)), network.SmallBlockGas)
		}
	}
}

// Transfer makes a transfer in the copy of the chain. It returns the gas used, and
// whether exactly the amount moved and was logged.
func (c ERC20) Transfer(f *journal.Findings, way string, from, to common.Address, amount *big.Int, gas uint64) (uint64, bool) {
	r := tryTransfer(c.VM, c.Address, from, to, amount, gas)
	if r.Delegate != (common.Address{}) && !f.Has(rules.Proxy) {
		f.Add(journal.Warning, rules.Proxy, "the contract is a proxy for %s: whoever can upgrade it can undo every check here, and the link is for ever", r.Delegate)
	}
	what := fmt.Sprintf("a simulated transfer of %s %s", c.Tokens(amount), way)
	switch {
	case errors.Is(r.Err, vm.ErrOutOfGas) || r.Err != nil && r.Gas > gas-gas/32: // behind a proxy, running out of gas looks like a plain revert
		f.Add(journal.Refusal, rules.TransferReverts, "%s needs more than %d gas", what, gas)
	case r.Err != nil:
		f.Add(journal.Refusal, rules.TransferReverts, "%s fails: %v", what, r.Err)
	case rules.ReturnedFalse(r.Output):
		f.Add(journal.Refusal, rules.TransferReverts, "%s returns false", what)
	case r.taken.Cmp(amount) != 0 || r.received.Cmp(amount) != 0:
		f.Add(journal.Refusal, rules.TransferInexact, "%s takes %s and delivers %s, so the two sides would drift apart: a token with a fee or a rebase is not fit for a link",
			what, c.Tokens(r.taken), c.Tokens(r.received))
	case r.logCount != 1 || r.logged.Cmp(amount) != 0:
		f.Add(journal.Refusal, rules.TransferInexact, "%s does not emit one standard Transfer log of that amount, and Core credits by that log alone", what)
	default:
		return r.Gas, true
	}
	return r.Gas, false
}
