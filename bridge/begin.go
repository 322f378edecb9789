package bridge

import (
	"context"
	"errors"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
)

// Do plans a request and carries it out, and returns once the tokens have arrived.
//
// With a Key it is safe to repeat, after any outcome and from any process. If the
// key has been used, Do takes that operation up without planning, and returns what
// became of it. Its errors are those of [Bridge.Send].
//
// confirm, unless it is nil, is shown the plan before anything is signed, also one
// that is refused. If it returns an error, Do stops and returns that error.
func (b *Bridge) Do(ctx context.Context, r Request, signer evm.Signer, confirm func(*Plan) error) (Transfer, error) {
	if err := r.Validate(); err != nil {
		return Transfer{}, err
	}
	return b.do(ctx, r, signer, confirm, func() (*Plan, error) { return b.Plan(ctx, r) })
}

// do is Do for a valid request, whose plan comes from makePlan.
func (b *Bridge) do(ctx context.Context, r Request, signer evm.Signer, confirm func(*Plan) error, makePlan func() (*Plan, error)) (Transfer, error) {
	return b.once(ctx, r, signer, func() (order, error) {
		plan, err := makePlan()
		switch {
		case err != nil:
			return order{}, err
		case confirm == nil: // no time passes, so one check is enough
			return plan.order, plan.Err()
		case plan.Err() != nil && check.Stored(ctx, b.sender, r.Intent()) != nil:
			return order{}, plan.Err() // another process has just paid the key, so there is no plan to show
		}
		if err := confirm(plan); err != nil {
			return order{}, err
		}
		return b.secondCheck(ctx, plan)
	})
}

// Send runs all of a plan's checks again, carries it out, and returns once the
// tokens have arrived. If the request's Key has been used, it takes that operation
// up, and signs only what that has left unsigned.
//
// A *journal.PendingError means that the transfer was signed and its arrival not
// seen: resume it, and do not send it anew. A *journal.FailedError comes with a
// Transfer that is Failed or Lost. With any other error, nothing was signed.
func (b *Bridge) Send(ctx context.Context, plan *Plan, signer evm.Signer) (Transfer, error) {
	if plan == nil || plan.state == nil {
		return Transfer{}, errors.New("the plan does not come from Bridge.Plan")
	}
	return b.once(ctx, plan.order.Request, signer, func() (order, error) { return b.secondCheck(ctx, plan) })
}

// once resumes the operation that has the request's key. If there is none, it sends
// the order that checked returns.
func (b *Bridge) once(ctx context.Context, r Request, signer evm.Signer, checked func() (order, error)) (Transfer, error) {
	if err := check.Signer(signer, r.signer()); err != nil {
		return Transfer{}, err
	}
	d := details{Version: detailsVersion}
	prepare := func(op *journal.Operation) (err error) {
		var share check.Share
		if err := op.Exclude(ctx, share.Clash); err != nil {
			return err
		}
		if d.Order, err = checked(); err != nil {
			return err
		}
		if err := share.Take(d.Order.draw, d.Order.allowed()); err != nil {
			return err
		}
		d.Before, err = b.readBaseline(ctx, d.Order)
		return check.Unsigned(ctx, err)
	}
	start := func(op *journal.Operation) (Transfer, error) {
		if err := op.SetDetails(ctx, d); err != nil {
			return Transfer{}, err
		}
		r := &run{Bridge: b, op: op, signer: signer, details: d}
		op.SetRecheck(r.checkAgain)
		return r.finish(ctx)
	}
	resume := func(op *journal.Operation) (Transfer, error) { return b.Resume(ctx, op, signer) }
	return check.Once(ctx, b.sender, r.Intent(), prepare, start, resume)
}

// Resume takes up a stored transfer. The signer may be nil, unless a deposit of
// USDC stopped between its two transactions: the error then wraps journal.ErrNeedsKey.
//
// A transfer that has stayed unsent for over a minute is planned again first. If
// that plan is refused, it stays pending, and the error wraps journal.ErrStale.
func (b *Bridge) Resume(ctx context.Context, op *journal.Operation, signer evm.Signer) (Transfer, error) {
	if op == nil {
		return Transfer{}, errors.New("there is no operation to resume")
	}
	d, err := loadDetails(op.Record())
	if err != nil {
		return Transfer{}, err
	}
	if check.Missing(signer) || signer.Address() != d.Order.signer() {
		signer = nil
	}
	if op.Record().Proposal != "" {
		b = New(b.sender.Proposing(d.Order.From))
	}
	op.SetRecheck(func(ctx context.Context) (journal.Findings, error) { return b.recheck(ctx, d.Order) })
	return (&run{Bridge: b, op: op, signer: signer, details: d}).finish(ctx)
}
