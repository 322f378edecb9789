package writer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// Request is an action as a user asks for it.
type Request struct {
	From   common.Address
	Action precompiles.Action
	// All replaces the action's amount with all that is free, as in [Writer.PlanAll].
	All bool
	// Key is an optional idempotency key: an action with a key is sent at most once.
	Key string
	// Allow overrides the refusals with these codes.
	Allow []journal.Code
}

func (r Request) intent() journal.Intent {
	intent := Intent(r.From, r.Action, r.All)
	intent.Key, intent.Allow = r.Key, r.Allow
	return intent
}

// Do plans a request and carries it out, as [Writer.Send] does.
//
// With a Key it is safe to repeat, after any outcome and from any process. If the
// key has been used, Do takes that operation up without planning, and returns what
// became of it.
//
// confirm, unless it is nil, is shown the plan before anything is signed, also one
// that is refused. If it returns an error, Do stops and returns that error.
func (w *Writer) Do(ctx context.Context, r Request, signer evm.Signer, confirm func(*Plan) error) (Receipt, error) {
	if r.Action == nil {
		return Receipt{}, errNoAction
	}
	return w.once(ctx, r, signer, func() (*Plan, error) {
		plan, err := w.plan(ctx, r)
		if err != nil || confirm == nil {
			return plan, err
		}
		if plan.Err() != nil && check.Stored(ctx, w.sender, r.intent()) != nil {
			return nil, plan.Err() // another process has just used the key, so there is no plan to show
		}
		return plan, confirm(plan)
	})
}

// Send runs all of a plan's checks again, carries it out, and returns once the
// effect is seen or known not to be observable. If the plan's Key has been used, it
// takes that operation up and signs nothing.
//
// A *journal.PendingError means that the action was signed and its effect not
// seen. The Receipt then says how far it came; do not send the action anew.
func (w *Writer) Send(ctx context.Context, plan *Plan, signer evm.Signer) (Receipt, error) {
	if plan == nil || plan.state == nil {
		return Receipt{}, errors.New("the plan does not come from Writer.Plan")
	}
	r := plan.request
	r.Key = plan.Key
	return w.once(ctx, r, signer, func() (*Plan, error) { return plan, nil })
}

// once resumes the operation that has the request's key. If there is none, it
// checks the plan that agreed returns a second time, and sends it.
func (w *Writer) once(ctx context.Context, r Request, signer evm.Signer, agreed func() (*Plan, error)) (Receipt, error) {
	var plan *Plan
	prepare := func(op *journal.Operation) (err error) {
		if err := check.Signer(signer, r.From); err != nil {
			return err
		}
		if plan, err = agreed(); err != nil {
			return err
		}
		if err := plan.Err(); err != nil {
			return err
		}
		var share check.Share
		clash := func(other journal.Record) string { return cmp.Or(plan.clash(other), share.Clash(other)) }
		if err := op.Exclude(ctx, clash); err != nil {
			return err
		}
		d := details{Version: detailsVersion, Action: precompiles.EncodeAction(plan.request.Action), Allowed: plan.allowed()}
		p := w.newPlanner(ctx, plan.state.Again(), r.From)
		findings, err := w.checkAgain(ctx, op, p, d)
		return cmp.Or(err, findings.Err(), share.Take(p.crossing, d.Allowed))
	}
	start := func(op *journal.Operation) (Receipt, error) {
		op.SetRecheck(func(ctx context.Context) (journal.Findings, error) { return w.recheck(ctx, op) })
		return w.finish(ctx, op, signer, plan.call())
	}
	resume := func(op *journal.Operation) (Receipt, error) { return w.Resume(ctx, op) }
	return check.Once(ctx, w.sender, r.intent(), prepare, start, resume)
}

// clash tells of another action that watches one of the plan's numbers. The changes
// of the two would add up, or one's change could be taken for the other's.
func (p *Plan) clash(other journal.Record) string {
	if other.Kind != Kind || other.State == journal.Failed {
		return ""
	}
	d, err := journal.Details[details](other)
	if err != nil {
		return "cannot be read, and may watch the same balance"
	}
	for _, w := range p.watches {
		if slices.ContainsFunc(d.Watches, w.sameNumber) {
			return fmt.Sprintf("also watches %s, so their effects could not be told apart", w.What)
		}
	}
	return ""
}
