package journal

import (
	"context"
	"errors"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
)

// Witness reports whether a Core step has taken effect, by looking for the
// effect itself from Step.Signed on: a ledger entry, a flag, a new token.
//
// Core has no receipts. Once a reply is lost, a resend is told only that the nonce
// is used or too old. Core says the same if the action failed, or if another
// action had that nonce. The journal asks a Witness in that case, and also before
// an old step whose reply was lost is sent again.
//
// The step fails if the Witness says false once the effect is overdue (see
// Sender.Overdue). A node can lag, so a Witness that cannot show that what it read
// is newer than Step.Changed should return ErrUnproved in place of false.
type Witness func(ctx context.Context, step Step) (bool, error)

// SendCore signs an action, stores it as the step of that name, and sends it
// until Core answers. If the step is already stored, it takes that up instead,
// and signer and action may be nil. A step that is Unseen is looked for again.
//
// A nil error means that the step is confirmed. A *FailedError means that it
// had no effect, and a *PendingError that this is not known yet. With any other
// error this call signed nothing. With a nil witness, a step whose reply was
// lost stays uncertain.
func (o *Operation) SendCore(ctx context.Context, name string, signer evm.Signer, action hypercore.Action, witness Witness) (Step, error) {
	step, found, err := o.stored(ctx, name, Core, signer)
	if err == nil && !found {
		step, err = o.signCore(ctx, name, signer, action, common.Address{})
	}
	if err != nil {
		return Step{}, err
	}
	proposed := o.record.Proposal != ""
	if proposed && witness != nil {
		witness = sentElsewhere(witness)
	}
	if step.Unseen() {
		if err := o.correct(ctx, &step, witness); err != nil {
			return step, err
		}
	}
	if o.stale(step) && !delivered(ctx, step, witness) {
		if err := o.checkAgain(ctx, step); err != nil {
			return o.outcome(step, err)
		}
	}
	err = o.deliver(ctx, &step, func() (func(*Step), error) {
		response, err := o.sender.Core.Send(ctx, step.payload)
		return coreAnswer(response, err, proposed), err
	})
	if err == nil && step.State == StepUncertain && witness != nil {
		err = o.awaitEffect(ctx, &step, witness)
	}
	return o.outcome(step, err)
}

// delivered reports whether an earlier send of the step has taken effect. If it
// has, sending the same bytes again does no harm, and needs no new check.
func delivered(ctx context.Context, step Step, witness Witness) bool {
	if step.deliveries == 0 || witness == nil {
		return false
	}
	seen, err := witness(ctx, step)
	return seen && err == nil
}

// coreAnswer returns what the reply to one send means for its step, or nil if
// it is no answer. proposed is set if the step comes from a proposal.
func coreAnswer(response hypercore.Response, err error, proposed bool) func(*Step) {
	if err == nil {
		return func(s *Step) { s.State, s.Reason, s.Response = StepConfirmed, "", &response }
	}
	rejected, ok := errors.AsType[*hypercore.RejectedError](err)
	if !ok || rejected.Reason == hypercore.RateLimited {
		return nil
	}
	return func(s *Step) {
		if s.State != StepPending {
			return
		}
		// A rejection proves failure only if this was the only send. After an earlier
		// send, "insufficient balance" may mean that the earlier one was paid. A used
		// nonce may mean that a proxy delivered this one twice. Core calls a used nonce too
		// low once it has forgotten it, and a proposal's may have been used from elsewhere.
		s.State, s.Reason = StepUncertain, err.Error()
		if s.deliveries == 1 && rejected.Reason != hypercore.NonceUsed && (!proposed || rejected.Reason != hypercore.NonceInvalid) {
			s.State = StepFailed
		}
	}
}
