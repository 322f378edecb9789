package journal

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// stored returns the step of that name as the journal has it now. If there is
// none, it checks that one may be signed.
func (o *Operation) stored(ctx context.Context, name string, chain Chain, signer evm.Signer) (Step, bool, error) {
	if err := o.Reload(ctx); err != nil {
		return Step{}, false, err
	}
	step, found := o.record.Step(name)
	switch {
	case found && step.Chain != chain:
		return step, false, fmt.Errorf("step %q of operation %d is not on %s", name, o.record.ID, chain)
	case found:
		return step, true, nil
	case o.record.State != Unresolved:
		return step, false, o.record.closed(name)
	case slices.ContainsFunc(o.record.Steps, Step.cancelling):
		return step, false, &FailedError{Operation: o.record.ID, Reason: fmt.Sprintf("it was cancelled before step %q was signed", name)}
	case missing(signer):
		return step, false, fmt.Errorf("step %q: %w", name, ErrNeedsKey)
	}
	if err := ctx.Err(); err != nil {
		return step, false, err
	}
	return step, false, o.checkBeforeNext(ctx)
}

// closed returns the error for a new step of an operation that has ended.
func (r Record) closed(step string) error {
	if err := r.err(); err != nil {
		return err
	}
	return fmt.Errorf("operation %d is done, and takes no step %q", r.ID, step)
}

// update applies fn to the step as the journal has it now, which another
// process may have moved on, and leaves the result in step.
func (o *Operation) update(ctx context.Context, step *Step, fn func(*Step)) error {
	var s Step
	err := o.change(ctx, func(tx *sql.Tx, r *Record) error {
		at := slices.IndexFunc(r.Steps, func(s Step) bool { return s.id == step.id })
		if at < 0 {
			return fmt.Errorf("step %q has gone from the journal", step.Name)
		}
		before := r.Steps[at]
		s = before
		if fn(&s); s.State != before.State {
			s.Changed = time.Now().UTC()
		}
		if s.State == before.State && s.deliveries == before.deliveries && s.accepted == before.accepted &&
			s.Response == before.Response && s.Receipt == before.Receipt && len(s.Versions) == len(before.Versions) {
			return nil
		}
		return saveStep(tx, s)
	})
	if err == nil {
		*step = s
	}
	return err
}

// sendAttempts keeps a dead endpoint from holding a command for its whole timeout.
const sendAttempts = 8

// deliver sends a pending step until the chain answers. send makes one attempt,
// and returns how the answer changes the step, or nil and why there was none.
func (o *Operation) deliver(ctx context.Context, step *Step, send func() (func(*Step), error)) error {
	deadline := time.Now().Add(o.sender.timeout())
	var unanswered bool // the last attempt's error is the endpoint's, and not the journal's
	return retry.Do(ctx, func() error {
		unanswered = false
		if step.State != StepPending {
			return nil
		}
		if err := o.update(ctx, step, func(s *Step) { s.deliveries++ }); err != nil {
			return err
		}
		if err := o.Err(); err != nil || step.State != StepPending {
			return err
		}
		apply, sendErr := send()
		if apply != nil {
			return o.update(ctx, step, apply)
		}
		if endpoint.Undelivered(sendErr) {
			if err := o.update(ctx, step, func(s *Step) { s.deliveries-- }); err != nil {
				return err
			}
		}
		unanswered = true
		return sendErr
	}, func(err error, attempt int) (time.Duration, bool) {
		delay := endpoint.Delay(err, attempt)
		return delay, unanswered && attempt+1 < sendAttempts && delay <= time.Until(deadline)
	})
}

// outcome returns the result of SendCore or SendEVM for a step. stopped is the
// error that ended the work on it, if any.
func (o *Operation) outcome(step Step, stopped error) (Step, error) {
	switch {
	case step.State == StepConfirmed:
		return step, nil
	case step.State == StepFailed:
		return step, &FailedError{Operation: o.record.ID, Step: step.Name, Reason: step.Reason}
	case o.Err() != nil:
		return step, o.Err()
	case errors.As(stopped, new(*PendingError)):
		return step, stopped
	}
	return step, o.pending(step.awaited(), stopped)
}

// awaited says in words what an open step waits for.
func (s Step) awaited() string {
	what := fmt.Sprintf("Core's answer to step %q", s.Name)
	if s.Chain == EVM {
		what = fmt.Sprintf("the receipt of step %q, transaction %s with nonce %d", s.Name, s.TxHash, s.Nonce)
	}
	if newest := s.newest(); len(s.Versions) > 0 {
		what = fmt.Sprintf("a receipt of step %q, which has %d versions with nonce %d, the newest being the %s %s", s.Name, len(s.Versions), s.Nonce, newest.Kind, newest.TxHash)
	}
	if s.State == StepUncertain {
		what += " (" + s.Reason + ")"
	}
	return what
}
