package check

import (
	"cmp"
	"context"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// trial is what an ERC-20's transfer did on a local copy of the EVM. An eth_call
// cannot tell as much, since it shows neither logs nor the balances after it.
type trial struct {
	fork.Result
	// taken is the fall in the sender's balance, and received the rise in the recipient's.
	taken, received *big.Int
	// logged is the sum of the contract's Transfer logs from the sender to the
	// recipient. logCount counts its Transfer logs to the recipient, from anyone.
	logged   *big.Int
	logCount int
	// balanceErr is set if a call of balanceOf failed. That balance counts as zero.
	balanceErr error
}

// tryTransfer makes an ERC-20 transfer on a copy of the EVM, with a gas limit.
func tryTransfer(vm *fork.EVM, contract, from, to common.Address, amount *big.Int, gas uint64) trial {
	t := trial{logged: new(big.Int)}
	balance := func(account common.Address) *big.Int {
		r := vm.Call(from, contract, Pack(abi.ERC20().Pack("balanceOf", account)), network.SmallBlockGas)
		if r.Err != nil {
			t.balanceErr = cmp.Or(t.balanceErr, r.Err)
			return new(big.Int)
		}
		return new(big.Int).SetBytes(r.Output[:min(len(r.Output), common.HashLength)])
	}
	had, held := balance(from), balance(to)
	t.Result = vm.Call(from, contract, Pack(abi.ERC20().Pack("transfer", to, amount)), gas)
	t.taken, t.received = had.Sub(had, balance(from)), held.Sub(balance(to), held)
	for _, logged := range rules.LoggedTransfers(rules.Logs(t.Logs), contract) {
		if logged.To != to {
			continue
		}
		if t.logCount++; logged.From == from {
			t.logged.Add(t.logged, logged.Amount)
		}
	}
	return t
}

// Delivery tries the ERC-20 transfer that makes a crossing, to or from the token's
// system address, and returns what would arrive. It refuses a token whose transfer
// succeeds and yet passes on less than the amount.
func (s *State) Delivery(ctx context.Context, f *journal.Findings, token hypercore.Token, from, to common.Address, amount hypercore.Decimal) hypercore.Decimal {
	whole, _ := rules.Crossed(token, amount)
	units := rules.EVMUnits(token, amount).Big()
	if token.Link.Kind != hypercore.LinkERC20 || units.Sign() == 0 {
		return whole
	}
	var t trial
	run := func(vm *fork.EVM) { t = tryTransfer(vm, token.Link.ERC20, from, to, units, network.SmallBlockGas) }
	err := s.chain.Rehearse(ctx, run, token.Link.ERC20, from)
	if failure := cmp.Or(t.balanceErr, t.Err); err == nil && failure != nil {
		err = fmt.Errorf("the contract fails on a local copy of the EVM: %w", failure)
	}
	if err != nil {
		f.Unchecked(rules.TransferReverts, err)
		return whole
	}
	passed, verb := t.received, "pays"
	if to == token.SystemAddress { // Core credits by the log, whatever the balances do
		passed, verb = t.logged, "logs a transfer of"
	}
	if passed.Cmp(units) >= 0 {
		return whole
	}
	arrives, _ := rules.Crossed(token, token.EVMAmount(hypercore.NewEVMWei(passed)))
	f.Add(journal.Refusal, rules.TransferReverts, "%s's contract %s %s when simulated, so %s of the %s would never arrive", token.Name, verb, arrives, amount.Sub(arrives), amount)
	return arrives
}
