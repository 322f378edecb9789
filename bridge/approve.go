package bridge

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// A deposit of USDC takes two transactions, and all of an account's deposits
// share one allowance: an approval replaces it, and a deposit uses it up. So a
// deposit locks the allowance until it is mined. Once it has the lock, it goes by
// the chain and the journal and not by its plan, since another deposit may have
// run, or been killed halfway, in the meantime.

const (
	// maxApprovals bounds the gas that one run spends against a wallet outside
	// the journal that keeps replacing the allowance.
	maxApprovals = 2
	// recentDeposits is how many of the newest deposits an endpoint that lags
	// may not have counted yet.
	recentDeposits = 100
)

// depositUSDC returns the step that moves the tokens, or the approval that stopped it.
func (r *run) depositUSDC(ctx context.Context) (journal.Step, error) {
	// A signed deposit has its nonce, so no later step can come before it.
	if _, signed := r.op.Record().Step(stepTransfer); signed {
		if step, err := r.send(ctx, stepTransfer, evm.Call{}); !reverted(step) || r.op.Err() != nil {
			return step, err
		}
	}
	release, lockErr := r.sender.Lock(ctx, r.Order.From, "USDC allowance")
	if lockErr == nil {
		defer release()
	}
	// The holder of the lock may have been this same operation, in another process.
	if err := errors.Join(r.op.Reload(ctx), r.reload(), lockErr); err != nil {
		return journal.Step{}, err
	}
	for approvals := 0; ; approvals++ {
		step, approve, err := r.tryDeposit(ctx)
		switch {
		case !approve:
			return step, err
		case approvals == maxApprovals:
			return journal.Step{}, fmt.Errorf("something outside this journal keeps replacing or spending the USDC allowance of %s: stop that first", r.Order.From)
		}
		if step, err := r.approve(ctx); err != nil {
			return step, err
		}
	}
}

// tryDeposit sends the deposit, unless that needs an approval first.
func (r *run) tryDeposit(ctx context.Context) (step journal.Step, approve bool, err error) {
	approvals := r.approvals()
	if len(approvals) > 0 {
		if step, err = r.send(ctx, approvals[len(approvals)-1].Name, evm.Call{}); err != nil {
			return step, false, err
		}
	}
	call := r.Order.transferCall()
	if _, signed := r.op.Record().Step(stepTransfer); !signed {
		covered, err := r.covered(ctx)
		if err != nil || !covered || r.Order.Approve && len(approvals) == 0 {
			return journal.Step{}, err == nil, err
		}
		if !r.op.Stored() {
			call = r.Order.call // with the gas and fee that the plan showed
		}
	}
	step, err = r.send(ctx, stepTransfer, call)
	refused, _ := errors.AsType[*journal.RefusedError](err)
	simulated := refused != nil && refused.Findings.Has(journal.CodeReverts)
	if !simulated && !reverted(step) || r.op.Err() != nil {
		return step, false, err
	}
	switch covered, readErr := r.covered(ctx); {
	case reverted(step) && errors.As(readErr, new(*journal.RefusedError)): // the balance is short, and no approval mends that
	case readErr != nil:
		return step, false, readErr
	case !covered: // another wallet has changed the allowance
		return step, true, nil
	case simulated && slices.Contains(r.Order.allowed(), journal.CodeReverts):
		// The plan foresaw this, so resuming is not expected to do better.
		err = &journal.FailedError{Operation: r.op.Record().ID, Reason: "the USDC is approved, but not deposited: " + refused.Findings[0].Message}
	}
	return step, false, err
}

// reverted reports whether a transaction is in a block, and moved nothing.
func reverted(step journal.Step) bool { return step.State == journal.StepFailed && step.Receipt != nil }

// lacksAllowance reports whether a call reverted for want of an allowance. Circle's
// USDC and OpenZeppelin's ERC-20 both have that word in their reason.
func lacksAllowance(err error) bool {
	revert, ok := errors.AsType[*evm.RevertError](err)
	return ok && strings.Contains(strings.ToLower(revert.Reason), "allowance")
}

func isApproval(step journal.Step) bool { return strings.HasPrefix(step.Name, stepApprove) }

func (r *run) approvals() []journal.Step {
	return slices.DeleteFunc(slices.Clone(r.op.Record().Steps), func(s journal.Step) bool { return !isApproval(s) })
}

// approve sends a new approval, and frees the name of a deposit that has reverted.
func (r *run) approve(ctx context.Context) (journal.Step, error) {
	name, call := stepApprove, r.Order.approveCall()
	if n := len(r.approvals()); n == 1 {
		name += "-again"
	} else if n > 1 {
		name += fmt.Sprint("-", n+1)
	}
	if !r.Order.Approve {
		r.Order.Approve = true
		if err := r.op.SetDetails(ctx, r.details); err != nil {
			return journal.Step{}, err
		}
	} else if !r.op.Stored() {
		call = r.Order.call
	}
	if call.Gas == 0 && r.signer != nil {
		if tx, err := r.evm.Prepare(ctx, r.Order.From, call); err == nil { // SendEVM reports an error
			call = tx.Call
		}
	}
	// An approval costs more if a deposit empties the allowance after the estimate.
	if call.Gas != 0 {
		call.Gas += params.SstoreSetGasEIP2200
	}
	if err := r.op.Retry(ctx, stepTransfer); err != nil {
		return journal.Step{}, err
	}
	return r.send(ctx, name, call)
}

// covered reports whether the allowance will cover the deposit once all that the
// journal has signed is mined. It refuses the deposit if the balance will not, or
// if the deposit has not begun and its checks fail after the others.
func (r *run) covered(ctx context.Context) (bool, error) {
	mined, allowance, balance, err := r.readAllowance(ctx)
	if err != nil {
		return false, err
	}
	others, err := r.otherDeposits(ctx)
	if err != nil {
		return false, err
	}
	overtaken := false
	for _, other := range others {
		d, err := loadDetails(other)
		if err != nil {
			return false, err
		}
		for _, s := range other.Steps {
			if !d.Order.deposits() || s.State == journal.StepFailed {
				continue
			}
			overtaken = overtaken || s.Receipt == nil || s.Receipt.BlockNumber.Uint64() >= r.Before.Block
			switch units := rules.EVMUnits(d.Order.Token, d.Order.Leaves).Big(); {
			case s.Nonce < mined: // the reads include its effect
			case isApproval(s):
				allowance.SetUint64(0) // what it allows is meant for its own deposit
			case other.State != journal.Abandoned:
				balance.Sub(balance, units)
				fallthrough
			default:
				allowance.Sub(allowance, units)
			}
		}
	}
	var findings journal.Findings
	if overtaken && !r.op.Stored() {
		if findings, err = r.checkAgain(ctx); err != nil {
			return false, err
		}
		r.op.SetRecheck(r.checkAgain) // the checks are new, so signing need not repeat them
	}
	units := rules.EVMUnits(r.Order.Token, r.Order.Leaves).Big()
	if balance.Cmp(units) < 0 && !findings.Has(CodeBalanceShort) {
		findings.Add(journal.Fatal, CodeBalanceShort, "%s has less than %s USDC left on the EVM, after the deposits that are on their way", r.Order.From, r.Order.Leaves)
	}
	return allowance.Cmp(units) >= 0, findings.Err()
}

// readAllowance reads the sender's count of mined transactions, allowance and
// balance. It waits for an endpoint that has not yet counted the operation's own
// transactions.
func (r *run) readAllowance(ctx context.Context) (mined uint64, allowance, balance *big.Int, err error) {
	o := r.Order
	read := func(ctx context.Context) (bool, error) {
		reads := r.evm.Batch()
		count := reads.Nonce(o.From)
		allowed := check.Allowance(reads, o.Token, o.From)
		has := check.Balance(reads, o.Token, o.From)
		if err := reads.Do(ctx); err != nil {
			return false, err
		}
		var errs [3]error
		mined, errs[0] = count.Get()
		allowance, errs[1] = allowed.Get()
		balance, errs[2] = has.Get()
		lags := slices.ContainsFunc(r.op.Record().Steps, func(s journal.Step) bool { return s.Receipt != nil && s.Nonce >= mined })
		return !lags, errors.Join(errs[:]...)
	}
	if r.op.Stored() {
		err = r.op.Await(ctx, "the RPC to show the USDC allowance", read)
	} else {
		_, err = read(ctx)
	}
	return mined, allowance, balance, err
}

// otherDeposits returns the account's other transfers ToCore that are unresolved or recent.
func (r *run) otherDeposits(ctx context.Context) ([]journal.Record, error) {
	filter := journal.Filter{Network: r.sender.Network(), KindPrefix: ToCore.Kind(), Account: r.Order.From, Last: recentDeposits}
	records, err := r.sender.Journal.List(ctx, filter)
	if err == nil && len(records) == recentDeposits {
		var unresolved []journal.Record
		filter.Last, filter.State = 0, journal.Unresolved
		unresolved, err = r.sender.Journal.List(ctx, filter)
		records = append(slices.DeleteFunc(unresolved, func(u journal.Record) bool { return u.ID >= records[0].ID }), records...)
	}
	return slices.DeleteFunc(records, func(other journal.Record) bool { return other.ID == r.op.Record().ID }), err
}
