package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/journal"
)

// Rows are paid in batches. A batch shares one check and, on Core, one baseline and one
// reading of the ledger.
const (
	coreBatch = 50
	evmBatch  = 20 // about what the public RPC allows in a minute
	// batchTime ends a batch, so that no row is signed on an older check.
	batchTime = time.Minute
)

// Pay plans a list and pays each row that is due. It is safe to repeat after any
// outcome, from any process that has the same journal, and with rows added or in another
// order. Lists of one sender take turns.
//
// confirm, unless it is nil, is shown the plan if any row is due, also one that is
// refused. If it returns an error, Pay stops and returns that error.
//
// The receipt has every row as it then stands, also beside an error, unless the list
// could not be planned. After a *journal.RefusedError this call has signed nothing. A
// *journal.PendingError means that a row's outcome is not known yet.
func (b *Bridge) Pay(ctx context.Context, list PayList, signer evm.Signer, confirm func(*PayPlan) error) (PayReceipt, error) {
	if err := check.Signer(signer, list.From); err != nil {
		return PayReceipt{}, err
	}
	release, err := b.lockList(ctx, list)
	if err != nil {
		return PayReceipt{}, err
	}
	defer release()
	p, err := b.newPayer(ctx, list)
	if err != nil {
		return PayReceipt{}, err
	}
	return p.pay(ctx, func(*listed) evm.Signer { return signer }, confirm)
}

// lockList waits until no other list of the sender is being paid.
func (b *Bridge) lockList(ctx context.Context, list PayList) (release func(), _ error) {
	return b.sender.Lock(ctx, list.From, "paying a list")
}

// pay is Pay for a list that is locked and loaded. signerOf gives the signer of a row that is due.
func (p *payer) pay(ctx context.Context, signerOf func(*listed) evm.Signer, confirm func(*PayPlan) error) (PayReceipt, error) {
	plan, err := p.plan(ctx)
	if err != nil {
		return PayReceipt{}, err
	}
	if confirm != nil && len(p.due()) > 0 {
		err = confirm(plan)
	}
	if err = cmp.Or(err, plan.Err()); err != nil {
		return p.receipt(), err
	}
	p.list.Allow = check.Allowed(p.list.Allow, plan.Findings)
	if plan.checked.partial { // confirm has overridden the refusal, so the remaining checks are due
		if plan, err = p.plan(ctx); err == nil {
			err = plan.Err()
		}
		if err != nil {
			return p.receipt(), err
		}
	}
	run := &listRun{payer: p, signerOf: signerOf, agreed: plan.checked.own}
	run.agreed.Allow(p.list.Allow...)

	stopped := run.payAll(ctx)
	if p.history, err = p.readHistory(ctx, p.list, 0); err != nil {
		return PayReceipt{}, errors.Join(run.explain(ctx, stopped), err)
	}
	if stopped != nil {
		return p.receipt(), run.explain(ctx, stopped)
	}
	return p.receipt(), run.unpaid()
}

// listRun is one attempt to finish a list.
type listRun struct {
	*payer
	signerOf func(*listed) evm.Signer
	agreed   journal.Findings // the list's own, as its plan had them
	// signed of the total rows that were due have been signed, the last one at lastSent.
	signed, total int
	lastSent      time.Time
	resumed       bool // an earlier run's row may have been sent again
}

// payAll settles what earlier runs have left open, and then pays the rows that are due.
func (p *listRun) payAll(ctx context.Context) error {
	if err := p.settleEarlier(ctx); err != nil {
		return err
	}
	due := p.due()
	p.total = len(due)
	// The user may have taken a while to say yes, and no row is sent if any is refused.
	if len(p.nextBatch(due)) < len(due) {
		if _, err := p.passes(ctx, due); err != nil {
			return err
		}
	}
	for p.signed < p.total {
		if err := p.payBatch(ctx, p.nextBatch(due[p.signed:])); err != nil {
			return err
		}
	}
	return nil
}

// settleEarlier learns the outcome of what earlier runs have left unresolved. It also
// looks again at each failure, before that row gets another attempt.
func (p *listRun) settleEarlier(ctx context.Context) error {
	open := filter(p.rows, func(r *listed) bool { return r.state == PayPending || r.state == PayFailed })
	if len(open) == 0 {
		return nil
	}
	slices.SortFunc(open, func(a, b *listed) int { return cmp.Compare(a.record.ID, b.record.ID) })
	for _, row := range open {
		op, err := p.sender.Resume(ctx, row.record.ID)
		if err != nil {
			return err
		}
		p.resumed = p.resumed || row.state == PayPending
		r := &run{Bridge: p.Bridge, op: op, shared: &p.ledger}
		if err := r.reload(); err != nil {
			return err
		}
		op.SetRecheck(func(ctx context.Context) (journal.Findings, error) { return p.recheck(ctx, r.Order) })
		if t, err := r.finish(ctx); t.Status != Failed || row.state != PayFailed {
			if err := p.ended(row, r, t, err); err != nil {
				return err
			}
		}
	}
	return p.load(ctx)
}

func (p *listRun) nextBatch(due []*listed) []*listed {
	most := coreBatch
	if p.list.Way == OnEVM {
		most = evmBatch
	}
	due = due[:min(most, len(due))]
	return filter(due, func(r *listed) bool { return r.Token.Index == due[0].Token.Index })
}

// passes checks rows again, and returns an error unless they may be sent.
func (p *listRun) passes(ctx context.Context, rows []*listed) (listCheck, error) {
	c, err := p.check(ctx, rows)
	if err != nil {
		return c, err
	}
	return c, refusal(c.findings())
}

// payBatch checks rows of one token, and pays as many as it can while that check is fresh.
func (p *listRun) payBatch(ctx context.Context, rows []*listed) error {
	c, err := p.passes(ctx, rows)
	if err != nil {
		return err
	}
	var before baseline
	if p.list.Way == OnCore {
		if before, err = p.readBaseline(ctx, p.order(c.rows[0], nil)); err != nil {
			return err
		}
	}
	var stopped error
	var sent []*run // Core has answered these, and their entries are yet to be found
	checked := time.Now()
	for i, row := range c.rows {
		if stopped = p.awaitTurn(ctx); stopped != nil || i > 0 && time.Since(checked) > batchTime {
			break
		}
		var r *run
		if r, stopped = p.begin(ctx, row, before); stopped == nil {
			stopped = p.send(ctx, row.row, r)
		}
		if stopped != nil {
			break
		}
		if p.list.Way == OnCore {
			sent = append(sent, r)
		}
		p.list.Progress(Paying, p.signed, p.total)
	}
	for i, r := range sent {
		t, err := r.finish(ctx)
		if err := p.ended(rows[i], r, t, err); err != nil {
			return err
		}
	}
	return stopped
}

// awaitTurn keeps to Core's pace once the sender has no actions left.
func (p *listRun) awaitTurn(ctx context.Context) error {
	if p.actionsLeft == nil || *p.actionsLeft > 0 {
		return ctx.Err()
	}
	return retry.Sleep(ctx, actionPace-time.Since(p.lastSent))
}

// begin begins the next attempt at a row.
func (p *listRun) begin(ctx context.Context, row rowCheck, before baseline) (*run, error) {
	op, err := p.sender.Begin(ctx, p.list.nextIntent(row.row))
	if err != nil {
		return nil, err
	}
	r := &run{Bridge: p.Bridge, op: op, signer: p.signerOf(row.row), shared: &p.ledger}
	if op.Stored() {
		return r, r.reload()
	}
	r.details = details{Version: detailsVersion, Order: p.order(row, p.agreed), Before: before, Screened: p.screened}
	if p.list.Way == OnEVM { // the gas is estimated when it is signed, which simulates it once more
		r.Order.call = row.row.evmCall()
		r.Order.call.FeeCap = p.feeCap
	}
	op.SetRecheck(func(ctx context.Context) (journal.Findings, error) {
		c, err := p.check(ctx, []*listed{row.row})
		return c.findings(), err
	})
	return r, op.SetDetails(ctx, r.details)
}

// send signs and sends a row, and finishes it. A row that Core accepts is left for the
// end of its batch.
func (p *listRun) send(ctx context.Context, row *listed, r *run) (err error) {
	if p.list.Way == OnCore {
		_, err = (&debitSearch{run: r}).send(ctx)
	}
	var t Transfer
	if p.list.Way == OnEVM || errors.As(err, new(*journal.FailedError)) {
		t, err = r.finish(ctx)
	}
	if r.op.Stored() {
		delete(p.only, row.id())
		p.signed, p.screened, p.lastSent = p.signed+1, nil, time.Now()
		if p.actionsLeft != nil {
			*p.actionsLeft -= min(1, *p.actionsLeft)
		}
	}
	return p.ended(row, r, t, err)
}

// ended notes how a row came out, and returns an error if that stops the run. A loss stops
// it, unless the plan had a finding for its cause and the user overrode that.
func (p *listRun) ended(row *listed, r *run, t Transfer, err error) error {
	switch {
	case t.Status == Arrived:
		p.markOnCore(row.To)
	case t.Status == Lost && r.Result != nil && r.lossForeseen():
		return nil
	}
	if err != nil {
		return fmt.Errorf("line %d: %w", row.Line, err)
	}
	return nil
}

// explain returns the error of a run that has stopped early. A refusal promises that
// nothing was sent, so one that comes after the first row loses its type.
func (p *listRun) explain(ctx context.Context, stopped error) error {
	if stopped == nil || p.signed == 0 && !p.resumed {
		return check.Unsigned(ctx, stopped)
	}
	if refused, ok := errors.AsType[*journal.RefusedError](stopped); ok && !errors.As(stopped, new(*journal.PendingError)) {
		var reasons []string
		for _, f := range refused.Findings {
			reasons = append(reasons, fmt.Sprintf("%s [%s]", f.Message, f.Code))
		}
		stopped = errors.New("a check now fails: " + strings.Join(reasons, "; "))
	}
	return fmt.Errorf("%w\nThe list stopped with %d of its rows still due. Run it again with the same id: no row is paid twice", stopped, len(p.history.due()))
}

// unpaid reports the rows that no further run of the same command can pay.
func (p *listRun) unpaid() error {
	var errs []error
	for _, r := range p.rows {
		if r.due() { // only a list of proposals leaves one
			errs = append(errs, fmt.Errorf("line %d has failed, and its signatures are used up: operation %d: %s; propose the list again, with the same id", r.Line, r.record.ID, r.note()))
		} else if r.state != PayPaid {
			errs = append(errs, fmt.Errorf("line %d is %s, and is not sent again: operation %d: %s", r.Line, r.state, r.record.ID, r.note()))
		}
	}
	return joinFirst(errs)
}
