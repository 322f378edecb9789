package link

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
)

// Apply makes the steps of a plan in order, until the next one is another signer's or
// none is left. It returns the plan as it then stands. It plans again before each
// step, and stops if a check fails. progress, if not nil, is called with each step
// before it is signed.
//
// A *journal.RefusedError means that nothing was sent. After any error, plan and apply again.
func (l *Linker) Apply(ctx context.Context, plan *Plan, signer evm.Signer, progress func(Step)) (*Plan, error) {
	switch {
	case plan == nil || plan.manifest == nil:
		return plan, errNoPlan
	case l.sender.Journal == nil:
		return plan, journal.ErrNoJournal
	case check.Missing(signer):
		return plan, journal.ErrNeedsKey
	case plan.Err() != nil:
		return plan, plan.Err()
	}
	// Until the last step, nothing else may switch the signer's type of block or
	// come between the steps of its deployment.
	release, err := l.sender.Lock(ctx, signer.Address(), journal.BigBlocksKind)
	if err != nil {
		return plan, err
	}
	defer release()
	a := &applier{linker: l, agreed: plan, plan: plan, signer: signer, progress: progress, reads: l.newReads()}
	for {
		more, err := a.next(ctx)
		if err != nil {
			return a.plan, a.stop(ctx, err)
		}
		if !more {
			return a.plan, nil
		}
	}
}

// applier is one run of Apply. agreed is the plan that the user saw, and plan is the newest
// one.
type applier struct {
	linker       *Linker
	agreed, plan *Plan
	signer       evm.Signer
	progress     func(Step)
	reads        *reads
	sent         bool
	askedAgain   bool
}

func (a *applier) replan(ctx context.Context) error {
	plan, err := a.linker.plan(ctx, a.plan.manifest, a.signer.Address(), a.reads)
	if err == nil {
		a.plan = plan
	}
	return err
}

// after drops the cached reads once a step is made, so that the next plan reads them
// again. Between the steps of a HIP-1 deployment it keeps them, to stay within the
// public endpoints' rate limits.
func (a *applier) after(step StepName) {
	if !slices.Contains([]StepName{Register, Allocate, Genesis, Spot}, step) {
		a.reads = a.linker.newReads()
	}
	a.reads.beforeRequest = step != Request && step != Finalize
}

// next makes one step, and reports whether there may be another.
func (a *applier) next(ctx context.Context) (bool, error) {
	if err := a.replan(ctx); err != nil {
		return false, err
	}
	if open := a.plan.history.unresolved(); len(open) > 0 {
		return true, a.settle(ctx, open[0])
	}
	step := a.plan.Next()
	if err := a.plan.Err(); err != nil || !step.isFor(a.signer.Address()) {
		return false, err
	}
	if !a.wasAgreed(*step) {
		return false, fmt.Errorf("step %s was not in the plan, since the chain has changed: apply again, and look at the new plan", step.Name)
	}
	err := a.send(ctx, *step)
	a.after(step.Name)
	// Core does not show link requests, so one whose reply was lost cannot be confirmed.
	// Sending it once more is safe, because a new request replaces the old one.
	if step.Name == Request && !a.askedAgain && ended(err) {
		a.askedAgain, err = true, nil
	}
	return true, err
}

// wasAgreed reports whether a step can be undone, or was left to do in the plan that the
// user saw.
func (a *applier) wasAgreed(step Step) bool {
	return step.Reversible || slices.ContainsFunc(a.agreed.steps, func(s Step) bool { return s.Name == step.Name && s.Status != Done })
}

// settle learns the outcome of a step that an earlier run signed. If the step failed
// or is abandoned, the next plan includes it again.
func (a *applier) settle(ctx context.Context, e entry) error {
	op, err := a.linker.sender.Resume(ctx, e.ID)
	if err != nil {
		return err
	}
	a.sent = true
	a.after(e.terms.Step)
	if err := op.End(ctx, a.linker.Resume(ctx, op)); !ended(err) {
		return err
	}
	return nil
}

func (p *Plan) intent(step Step) journal.Intent {
	return journal.Intent{Key: p.history.key(step.terms), Kind: Kind, Account: step.Signer, Summary: fmt.Sprintf("Link %s: %s", p.Token, step.What), Terms: step.terms}
}

func (a *applier) send(ctx context.Context, step Step) error {
	op, err := a.linker.sender.Begin(ctx, a.plan.intent(step))
	if err != nil {
		return err
	}
	if !op.Stored() && step.Name != BigBlocksOn && step.Name != BigBlocksOff {
		op.SetRecheck(func(ctx context.Context) (journal.Findings, error) { return a.recheck(ctx, step) })
	}
	if a.progress != nil {
		a.progress(step)
	}
	err = a.linker.send(ctx, op, step, a.signer)
	a.sent = a.sent || op.Stored()
	return op.End(ctx, err)
}

// recheck plans again from new reads, for a step whose signer took long.
func (a *applier) recheck(ctx context.Context, step Step) (journal.Findings, error) {
	fresh := a.linker.newReads()
	fresh.beforeRequest = a.reads.beforeRequest
	plan, err := a.linker.plan(ctx, a.plan.manifest, a.signer.Address(), fresh)
	if err == nil {
		err = plan.Err()
	}
	if err != nil {
		return nil, err
	}
	if next := plan.Next(); next == nil || next.terms != step.terms {
		return nil, fmt.Errorf("the chain has changed, and step %s is no longer the next as it was planned: apply again", step.Name)
	}
	return nil, nil
}

// stop returns the error that ends a run. If big blocks were turned on for the
// deployment and no step is unresolved, it first turns them off again.
func (a *applier) stop(ctx context.Context, err error) error {
	if errors.As(err, new(*journal.PendingError)) {
		return err
	}
	if ctx.Err() == nil && a.replan(ctx) == nil && len(a.plan.history.unresolved()) == 0 && a.plan.history.owesSmallBlocks() {
		at := slices.IndexFunc(a.plan.Steps, func(s Step) bool { return s.Name == BigBlocksOff && s.Signer == a.signer.Address() })
		if at >= 0 {
			err = errors.Join(err, a.send(ctx, a.plan.Steps[at]))
		}
	}
	if !a.sent || errors.As(err, new(*journal.PendingError)) {
		return check.Unsigned(ctx, err)
	}
	return fmt.Errorf("stopped: %w\nThe steps so far stand: put that right, and apply again", afterSending(err))
}

// afterSending rewords a refusal that comes after earlier steps, since its usual text
// says that nothing was sent.
func afterSending(err error) error {
	refused, ok := errors.AsType[*journal.RefusedError](err)
	if !ok || errors.As(err, new(*journal.PendingError)) {
		return err
	}
	var reasons []error
	for _, f := range refused.Findings {
		reasons = append(reasons, fmt.Errorf("%s [%s]", f.Message, f.Code))
	}
	return errors.Join(reasons...)
}
