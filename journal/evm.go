package journal

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
)

// SendEVM prepares and signs a call, stores it as the step of that name, sends
// it, and waits for its receipt. If the step is already stored, it takes that up
// instead, and signer and call may be zero. It makes one request to prepare, one
// to send, and one for each look for the receipt.
//
// If the step has been replaced (see PlanBump), SendEVM sends its newest version,
// and waits for a receipt of any.
//
// To use the gas and fee that a plan showed, pass the Call of the plan's evm.Tx.
// The errors are those of SendCore, and a *RefusedError for a call that cannot be
// mined.
func (o *Operation) SendEVM(ctx context.Context, name string, signer evm.Signer, call evm.Call) (Step, error) {
	step, found, err := o.stored(ctx, name, EVM, signer)
	if err == nil && !found {
		step, err = o.signEVM(ctx, name, signer, call)
	}
	if err != nil {
		return Step{}, err
	}
	if _, err := step.newest().decode(); err != nil {
		return o.outcome(step, err)
	}
	var rejection, sendErr error
	if o.stale(step) {
		// Look for a receipt first. A transaction that is mined already is not sent again,
		// so it needs no new check.
		if _, sendErr = o.look(ctx, &step); sendErr == nil && step.State == StepPending {
			sendErr = o.checkAgain(ctx, step)
		}
	}
	if sendErr == nil {
		sendErr = o.deliver(ctx, &step, func() (func(*Step), error) {
			tx, err := step.newest().decode()
			if err != nil {
				return nil, err
			}
			rejection = o.sender.EVM.SendTransaction(ctx, tx)
			return evmAnswer(rejection, o.record.Proposal != ""), rejection
		})
	} else if step.accepted { // it may be waiting in the mempool, and need no send
		rejection, sendErr = sendErr, nil
	}
	if step.State.final() || o.Err() != nil {
		return o.outcome(step, sendErr)
	}
	delay := delayWatch{op: o}
	err = o.Await(ctx, step.awaited(), func(ctx context.Context) (bool, error) {
		// Look for the receipt once even if the send failed. The node's error may have
		// been its own way of saying that it has the transaction already.
		done, err := o.look(ctx, &step)
		if !done && step.State == StepPending && sendErr != nil {
			return false, o.pending(step.awaited(), sendErr)
		}
		if err == nil {
			delay.looked(ctx, step)
		}
		return done, err
	})
	if pending, ok := errors.AsType[*PendingError](err); ok {
		if pending.Err == nil {
			pending.Waiting, pending.Err = step.awaited(), rejection
		}
		pending.Why = delay.last(ctx, step)
	}
	return o.outcome(step, err)
}

// evmAnswer returns what the reply to one send means for its step, or nil if it
// is no answer. proposed is set if the step comes from a proposal.
func evmAnswer(err error, proposed bool) func(*Step) {
	rejected, ok := errors.AsType[*evm.RejectedError](err)
	if err != nil && !ok {
		return nil
	}
	return func(s *Step) {
		s.accepted = s.accepted || err == nil
		// A rejection is final only if this was the only send. After an earlier one, the
		// transaction may be in a mempool or a block. Anyone may have sent a proposal's.
		if ok && !rejected.NonceUsed && !proposed && s.State == StepPending && s.deliveries == 1 {
			s.State, s.Reason = StepFailed, err.Error()
		}
	}
}

// look asks once what became of a step's transactions, and reports whether that settled it.
func (o *Operation) look(ctx context.Context, step *Step) (bool, error) {
	looked := time.Now()
	// Another process may have learned the outcome, or added a version.
	if err := o.update(ctx, step, func(*Step) {}); err != nil || step.State.final() {
		return err == nil, err
	}
	b := o.sender.EVM.Batch()
	minedResult := b.Nonce(step.Signer)
	versions := step.versions()
	receipts := make([]evm.Result[*types.Receipt], len(versions))
	for i, v := range versions {
		receipts[i] = b.Receipt(v.TxHash)
	}
	if err := b.Do(ctx); err != nil {
		return false, err
	}
	mined, unread := minedResult.Get()
	for i, result := range receipts {
		if receipt, err := result.Get(); err == nil {
			return o.mined(ctx, step, versions[i], receipt)
		} else if !errors.Is(err, ethereum.NotFound) {
			unread = err
		}
	}
	if unread != nil || mined <= step.Nonce {
		return false, unread
	}
	// A receipt index can lag behind the nonce for any time, and providers drop
	// old receipts. So only another transaction in a block proves a failure.
	failure, err := o.minedRival(ctx, *step)
	if err != nil {
		return false, err
	}
	news := step.State == StepPending
	err = o.update(ctx, step, func(s *Step) {
		switch {
		case s.State.final():
		case failure != "":
			s.State, s.Reason = StepFailed, failure
		default:
			s.State, s.Reason = StepUncertain, "its nonce is used, but the endpoint has no receipt for it"
		}
	})
	if err != nil || step.State.final() {
		return err == nil, err
	}
	// The search is made at once, since it reaches only the newest blocks, and again
	// when the receipt is overdue.
	overdue := looked.Sub(step.Changed) >= o.sender.settle()
	if news || overdue {
		err = o.searchOutside(ctx, step)
	}
	if err == nil && overdue && !step.State.final() {
		err = o.pending(step.awaited(), fmt.Errorf(`the endpoint may lag or have dropped the receipt, so resume later, or with an archive node as --rpc. `+
			`If an explorer shows another transaction with that nonce, run "hlevm journal resume %d --replaced-by HASH"`, o.record.ID))
	}
	return step.State.final(), err
}

// mined settles a step by the receipt of one of its versions.
func (o *Operation) mined(ctx context.Context, step *Step, v Version, receipt *types.Receipt) (bool, error) {
	if receipt.TxHash != v.TxHash {
		return false, errors.New("the endpoint gave a receipt of another transaction")
	}
	tx, err := v.decode()
	if err != nil {
		return false, err
	}
	var failure error
	if v.Kind == Cancel { // it uses up the nonce, whether or not it succeeds
		failure = fmt.Errorf("it was cancelled: transaction %s took its nonce, %d, in block %d", v.TxHash, step.Nonce, receipt.BlockNumber)
	} else {
		failure = o.sender.EVM.Failure(ctx, tx, receipt)
	}
	err = o.update(ctx, step, func(s *Step) {
		s.setMined(v, receipt)
		if s.State, s.Reason = StepConfirmed, ""; failure != nil {
			s.State, s.Reason = StepFailed, failure.Error()
		}
	})
	return step.State.final(), err
}
