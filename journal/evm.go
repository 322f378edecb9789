package journal

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
)

const (
	// nodeLag is how far behind a node's nonce may be for a mined transaction.
	nodeLag = 10 * time.Second
	// stuckAfter is when a transaction no longer counts as on its way, even to
	// a big block.
	stuckAfter = 5 * time.Minute
	// receiptLifetime is how long any provider is trusted to keep a receipt.
	receiptLifetime = 24 * time.Hour
)

// SendEVM prepares and signs a call, stores it as the step of that name, sends
// it, and waits for its receipt. If the step is already stored, it takes that up
// instead, and signer and call may be zero. It makes one request to prepare, one
// to send, and one for each look for the receipt.
//
// Pass the Call of a plan's evm.Tx to keep to the gas and fee that it showed.
// The errors are those of SendCore, and a *RefusedError for a call that cannot
// be mined.
func (o *Operation) SendEVM(ctx context.Context, name string, signer evm.Signer, call evm.Call) (Step, error) {
	step, found, err := o.stored(ctx, name, EVM, signer)
	if err == nil && !found {
		step, err = o.signEVM(ctx, name, signer, call)
	}
	if err != nil {
		return Step{}, err
	}
	tx := new(types.Transaction)
	if err := tx.UnmarshalBinary(step.payload); err != nil {
		return o.outcome(step, fmt.Errorf("the journal's copy is damaged: %w", err))
	}
	var rejection error
	sendErr := o.deliver(ctx, &step, func() (func(*Step), error) {
		rejection = o.sender.EVM.SendTransaction(ctx, tx)
		return evmAnswer(rejection), rejection
	})
	if step.State.final() || o.Err() != nil {
		return o.outcome(step, sendErr)
	}
	looks, pushed := 0, map[int64]bool{}
	err = o.Await(ctx, step.awaited(), func(ctx context.Context) (bool, error) {
		// An unanswered send gets one look all the same, since a node may say in
		// words of its own that it has the transaction.
		done, err := o.look(ctx, &step, tx)
		if !done && step.State == StepPending && sendErr != nil {
			return false, o.pending(step.awaited(), sendErr)
		}
		if looks++; !done && looks%4 == 0 {
			o.pushEarlier(ctx, step, pushed)
		}
		return done, err
	})
	if pending, ok := errors.AsType[*PendingError](err); ok && pending.Err == nil {
		pending.Waiting, pending.Err = step.awaited(), rejection
	}
	return o.outcome(step, err)
}

func (o *Operation) signEVM(ctx context.Context, name string, signer evm.Signer, call evm.Call) (Step, error) {
	read := time.Now()
	prepared, prepareErr := o.sender.EVM.Prepare(ctx, signer.Address(), call)
	// A failed Prepare counts only under the lock: another process with the same
	// key may just have sent this step, and spent what the call needs.
	return o.sign(ctx, name, func(tx *sql.Tx) (Step, error) {
		if prepareErr != nil {
			return Step{}, unminable(prepared, prepareErr)
		}
		var err error
		if prepared.Nonce, err = o.freeNonce(tx, prepared, read); err != nil {
			return Step{}, err
		}
		signed, err := prepared.Sign(ctx, signer)
		if err != nil {
			return Step{}, unminable(prepared, err)
		}
		payload, err := signed.MarshalBinary()
		return Step{Chain: EVM, Signer: prepared.From, Nonce: prepared.Nonce, payload: payload}, err
	})
}

func unminable(tx evm.Tx, err error) error {
	var findings Findings
	if err := findings.CheckTx(tx, err); err != nil {
		return err
	}
	return findings.Err()
}

// holders returns the steps that hold a sender's nonces from the given one on:
// those still to be sent or mined, and those mined since a given time.
func (o *Operation) holders(tx *sql.Tx, sender common.Address, from uint64, minedSince time.Time) ([]Step, error) {
	return steps(tx, `signer = ? AND chain = ? AND nonce >= ? AND EXISTS (
		SELECT 1 FROM operations o WHERE o.id = operation AND o.network = ? AND (
			steps.state = ? AND o.state = ? OR result != '' AND changed_ms >= ?))`,
		sender, EVM, from, o.record.Network, StepPending, Unresolved, minedSince.UnixMilli())
}

// freeNonce returns the lowest nonce that neither the node nor the journal
// knows to be taken. The node cannot know of a step that is stored but unsent.
func (o *Operation) freeNonce(tx *sql.Tx, prepared evm.Tx, read time.Time) (uint64, error) {
	held, err := o.holders(tx, prepared.From, prepared.Mined, read.Add(-nodeLag))
	if err != nil {
		return 0, err
	}
	nonce := prepared.Nonce
	for slices.ContainsFunc(held, func(s Step) bool { return s.Nonce == nonce }) {
		nonce++
	}
	for _, s := range held {
		// Going on would send, unasked, what was checked long ago, or wait behind it for ever.
		if s.Nonce < nonce && s.State == StepPending && read.Sub(s.Signed) > stuckAfter {
			return 0, refuse(Fatal, CodeUnresolved,
				`operation %d has held nonce %d of %s since %s, and no later transaction can be mined before it: run "hlevm journal resume %[1]d", or abandon it`,
				s.operation, s.Nonce, s.Signer, s.Signed.Format(time.RFC3339))
		}
	}
	return nonce, nil
}

// pushEarlier sends the pending steps that hold lower nonces, in case their
// process died before it could. What comes of them is for their own operations
// to learn, and if this fails the wait just goes on.
func (o *Operation) pushEarlier(ctx context.Context, step Step, pushed map[int64]bool) {
	var earlier []Step
	err := o.sender.Journal.transact(ctx, func(tx *sql.Tx) error {
		held, err := o.holders(tx, step.Signer, step.Nonce-min(step.Nonce, evm.NonceWindow), time.Now())
		if err != nil {
			return err
		}
		earlier = slices.DeleteFunc(held, func(s Step) bool { return s.Nonce >= step.Nonce || s.State != StepPending || pushed[s.id] })
		for _, s := range earlier {
			s.deliveries++
			if err := saveStep(tx, s); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return
	}
	for _, s := range earlier {
		tx := new(types.Transaction)
		if tx.UnmarshalBinary(s.payload) == nil && o.sender.EVM.SendTransaction(ctx, tx) == nil {
			pushed[s.id] = true
		}
	}
}

// evmAnswer returns what the reply to one send means for its step, or nil if it
// is no answer.
func evmAnswer(err error) func(*Step) {
	rejected, ok := errors.AsType[*evm.RejectedError](err)
	if err != nil && !ok {
		return nil
	}
	return func(s *Step) {
		// After an earlier send, the transaction may be in a mempool or a block,
		// and only its receipt or its nonce can tell.
		if ok && !rejected.NonceUsed && s.State == StepPending && s.deliveries == 1 {
			s.State, s.Reason = StepFailed, err.Error()
		}
	}
}

// look asks once what became of a transaction, and reports whether that settled its step.
func (o *Operation) look(ctx context.Context, step *Step, tx *types.Transaction) (bool, error) {
	looked := time.Now()
	b := o.sender.EVM.Batch()
	// In this order, a nonce that has moved on implies that the receipt, if any, exists.
	minedResult, receiptResult := b.Nonce(step.Signer), b.Receipt(step.TxHash)
	if err := b.Do(ctx); err != nil {
		return false, err
	}
	receipt, err := receiptResult.Get()
	if err == nil {
		return o.mined(ctx, step, tx, receipt)
	}
	if !errors.Is(err, ethereum.NotFound) {
		return false, err
	}
	mined, err := minedResult.Get()
	if err != nil {
		return false, err
	}
	old := looked.Sub(step.Signed) > receiptLifetime
	err = o.update(ctx, step, func(s *Step) {
		switch {
		case mined <= s.Nonce:
		case s.State == StepPending:
			s.State, s.Reason = StepUncertain, "its nonce is used, but the endpoint has no receipt for it"
		case o.settled(s, looked) && !old:
			s.State, s.Reason = StepFailed, fmt.Sprintf("another transaction took its nonce, %d, so it can never be mined", s.Nonce)
		}
	})
	if err == nil && old && step.State == StepUncertain {
		err = o.pending(step.awaited(), errors.New("some providers drop old receipts, so ask an archive node, or look the hash up and abandon the operation"))
	}
	return step.State.final(), err
}

func (o *Operation) mined(ctx context.Context, step *Step, tx *types.Transaction, receipt *types.Receipt) (bool, error) {
	if receipt.TxHash != step.TxHash {
		return false, errors.New("the endpoint gave a receipt of another transaction")
	}
	failure := o.sender.EVM.Failure(ctx, tx, receipt)
	err := o.update(ctx, step, func(s *Step) {
		if s.State, s.Reason, s.Receipt = StepConfirmed, "", receipt; failure != nil {
			s.State, s.Reason = StepFailed, failure.Error()
		}
	})
	return step.State.final(), err
}
