package bridge

import (
	"context"
	"slices"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
)

// Recheck runs the checks of a stored transfer again, as if it had not been sent. What
// was allowed for its plan stays allowed. It changes nothing in the journal.
func (b *Bridge) Recheck(ctx context.Context, record journal.Record) (journal.Findings, error) {
	d, err := loadDetails(record)
	if err != nil {
		return nil, err
	}
	return b.recheck(ctx, d.Order)
}

// secondCheck returns a plan's order if it passes all of its checks once more. The
// user may have taken a while to say yes.
func (b *Bridge) secondCheck(ctx context.Context, plan *Plan) (order, error) {
	agreed := plan.order
	agreed.Findings = check.Amend(agreed.Findings, plan.Findings)
	if err := agreed.Findings.Err(); err != nil {
		return order{}, err
	}
	o, err := b.replan(ctx, plan.state.Again(), agreed)
	if err != nil {
		return order{}, check.Unsigned(ctx, err)
	}
	if o.Approve == agreed.Approve { // the same transaction, so keep the gas and fee that were shown
		o.call = agreed.call
	}
	return o, o.Findings.Err()
}

// replan checks an order on another state, with the same amount and overrides.
func (b *Bridge) replan(ctx context.Context, state *check.State, o order) (order, error) {
	r := o.Request
	r.Amount, r.Allow = hypercore.Amount{Value: o.Leaves}, o.allowed()
	p := b.newPlanner(ctx, state, r)
	p.agreed = &o
	if o.Way == ToCore && o.held().Link != nil && o.held().Link.Kind == hypercore.LinkNative {
		p.call = o.call // the amount may leave no more HYPE than this gas and fee need
	}
	err := p.check()
	p.Amount = o.Amount
	return p.order, err
}

// checkAgain repeats the checks of a transfer that has had to wait, for a signer
// or for another transfer. Until a step is stored, it also takes a new baseline.
func (r *run) checkAgain(ctx context.Context) (journal.Findings, error) {
	findings, err := r.recheck(ctx, r.Order)
	if err != nil || r.op.Stored() || slices.ContainsFunc(findings, journal.Finding.Stops) {
		return findings, err
	}
	if r.Before, err = r.readBaseline(ctx, r.Order); err != nil {
		return nil, err
	}
	return findings, r.op.SetDetails(ctx, r.details)
}

// recheck checks an order that the journal has held for a while. It leaves the
// baseline alone: an earlier send may yet show, and a later baseline would hide
// its records.
func (b *Bridge) recheck(ctx context.Context, o order) (journal.Findings, error) {
	if o.Way == OnEVM {
		return b.recheckOnEVM(ctx, o)
	}
	again, err := b.replan(ctx, check.New(b.sender).Again(), o)
	return again.Findings, err
}

// allowed returns the codes that are overridden. The journal does not store Allow,
// so for a stored order they come from its findings.
func (o order) allowed() []journal.Code { return check.Allowed(o.Allow, o.Findings) }
