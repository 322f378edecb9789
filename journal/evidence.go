package journal

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"time"
)

// ErrUnproved is wrapped by the error of a Witness, or of a look in Await, that
// sees no effect but cannot rule one out, because what it read may be older than
// the action. The wait goes on, and ends with that error as its cause.
var ErrUnproved = errors.New("not proved")

// overdueSettles is how many settling times must pass before an effect is
// overdue. One is for the effect, and two for a node that lags behind the others.
const overdueSettles = 3

// SettledAt returns the chain's time from which a state holds the effect of an
// action, if it has any. The action was made no later than at.
func (s *Sender) SettledAt(at time.Time) time.Time { return at.Add(s.settle()) }

// Overdue reports whether Core's own clock is three settling times past an action. A reply
// that carries no time of its own can show that the action had no effect only if it was
// asked for after that. Overdue makes one request.
func (s *Sender) Overdue(ctx context.Context, at time.Time) (bool, error) {
	now, err := s.Core.Time(ctx)
	return err == nil && now.Sub(at) >= overdueSettles*s.settle(), err
}

// noEffect begins the reason of a step that failed for want of an effect. It is stored.
const noEffect = "it has had no effect, and can have none: "

// Unseen reports whether the step has failed only because no effect of it was
// seen, and not by Core's answer or a receipt. A later look can correct that.
func (s Step) Unseen() bool { return s.State == StepFailed && strings.HasPrefix(s.Reason, noEffect) }

// awaitEffect asks the witness until an uncertain step is confirmed or has failed.
func (o *Operation) awaitEffect(ctx context.Context, step *Step, witness Witness) error {
	// A state's time is in whole seconds, so the witness gets two more to find one that is new enough.
	began, patience := time.Now(), o.sender.settle()+2*time.Second
	return o.Await(ctx, step.awaited(), func(ctx context.Context) (bool, error) {
		// Overdue costs a request, so ask it only once this machine's clock says that it may be
		// true.
		var overdue bool
		var clockErr error
		if time.Since(step.Changed) >= overdueSettles*o.sender.settle() {
			overdue, clockErr = o.sender.Overdue(ctx, step.Changed)
		}
		seen, err := witness(ctx, *step)
		if errors.Is(err, ErrUnproved) && overdue && time.Since(began) >= patience {
			return false, o.pending(step.awaited(), fmt.Errorf(`%w. If you know that it had no effect, run "hlevm journal abandon %d"`, err, o.record.ID))
		}
		if err != nil {
			return false, err
		}
		err = o.update(ctx, step, func(s *Step) {
			if seen {
				s.State, s.Reason = StepConfirmed, ""
			} else if overdue && s.State == StepUncertain {
				s.State, s.Reason = StepFailed, noEffect+s.Reason
			}
		})
		if err != nil || step.State.final() {
			return err == nil, err
		}
		return false, clockErr
	})
}

// Reopen withdraws the outcome of an operation, whose owner has found that it
// was wrong or never proved. The operation is unresolved again, with the given
// details, and each step that is Unseen is uncertain again. Nothing is sent anew.
// An operation that is abandoned stays as it is.
func (o *Operation) Reopen(ctx context.Context, details any) error {
	data, err := marshalDetails(details)
	if err != nil {
		return err
	}
	return o.change(ctx, func(tx *sql.Tx, r *Record) error {
		if r.State == Abandoned {
			return nil
		}
		for _, s := range r.Steps {
			if !s.Unseen() || s.Retired {
				continue
			}
			s.State, s.Reason = StepUncertain, strings.TrimPrefix(s.Reason, noEffect)
			if err := saveStep(tx, s); err != nil {
				return err
			}
		}
		_, err := tx.Exec(`UPDATE operations SET state = ?, reason = '', details = ? WHERE id = ?`, Unresolved, string(data), r.ID)
		return err
	})
}

// correct asks the witness about a step that is Unseen, and confirms the step if
// its effect shows after all. If a later operation has repeated this one, the
// effect may be that one's, and the step stays as it is.
func (o *Operation) correct(ctx context.Context, step *Step, witness Witness) error {
	r := o.record
	later, err := o.sender.Journal.List(ctx, Filter{Network: r.Network, Account: r.Account, after: r.ID})
	if err != nil {
		return err
	}
	for _, other := range later {
		if _, repeated := other.Step(step.Name); repeated {
			return nil
		}
	}
	if !delivered(ctx, *step, witness) {
		return nil
	}
	if err := o.Reopen(ctx, r.Details); err != nil {
		return err
	}
	return o.update(ctx, step, func(s *Step) { s.State, s.Reason = StepConfirmed, "" })
}
