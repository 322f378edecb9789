package bridge

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
)

// TraceOperation tells what became of a stored transfer. It looks at the chain
// once, sends nothing, and stores what that look proves. So it corrects a stored
// verdict that is wrong, and withdraws one that was never proved and cannot be.
//
// Unlike Resume, it returns no error for a transfer that is Waiting, Failed or Lost.
func (b *Bridge) TraceOperation(ctx context.Context, op *journal.Operation, options TraceOptions) (Transfer, error) {
	record := op.Record()
	d, err := loadDetails(record)
	if err == nil {
		err = b.checkIndex(options.Index)
	}
	if err != nil {
		return Transfer{}, err
	}
	step, _ := record.Step(stepTransfer)
	sent := step.State == journal.StepConfirmed || step.State == journal.StepUncertain && step.Chain == journal.Core
	if record.State == journal.Abandoned || d.Result == nil && !sent {
		return Outcome(record)
	}
	t, err := (&run{Bridge: b, op: op, details: d, glance: true, index: options.Index}).finish(ctx)
	if pending, ok := errors.AsType[*journal.PendingError](err); ok {
		if t.Status == Waiting && t.Note == "" {
			t.Note = "still waiting for " + pending.Waiting
			if pending.Err != nil {
				t.Note += ": " + pending.Err.Error()
			}
			t.Note += fmt.Sprintf(`; "hlevm bridge resume %d" follows it up`, record.ID)
		}
		return t, ctx.Err()
	}
	if errors.As(err, new(*journal.FailedError)) {
		err = nil
	}
	return t, err
}

// Unproved reports whether a record is of a transfer that is stored as Failed or
// Lost on reads that may have been older than the transfer. An earlier hlevm stored
// such verdicts. Resume and TraceOperation prove, correct or withdraw them.
func Unproved(record journal.Record) bool {
	d, err := loadDetails(record)
	return err == nil && record.State == journal.Failed && !d.Proved && d.reviewable(record)
}

// reviewable reports whether the stored verdict is Failed or Lost, and rests on a missing
// record or on balances. A later look could overturn such a verdict.
func (d details) reviewable(record journal.Record) bool {
	step, _ := record.Step(stepTransfer)
	switch {
	case d.Result == nil || record.State == journal.Abandoned:
		return false
	case d.Result.Status == Failed: // Core's rejection and a receipt are final
		return step.Chain == journal.Core && (step.Unseen() || step.State == journal.StepConfirmed)
	}
	return d.Result.Status == Lost && d.Result.Proof == ""
}

// review looks again at a transfer that has a stored verdict. It returns that
// verdict if it stands. Otherwise it withdraws it, and returns what is known now.
func (r *run) review(ctx context.Context) (Transfer, error) {
	stored := *r.Result
	// A trace may have an index, whose receipts outrank a judgement by balances.
	weak := r.glance && (stored.Status == Included || stored.Proof == ByBalance)
	switch {
	case stored.WithData && (stored.Status == Arrived || stored.Status == Included) && stored.lostByRoute(r.Order.payout(0)):
		// An earlier hlevm did not know that this route loses the tokens.
		stored.Proof, stored.Arrived = "", hypercore.Decimal{}
		return stored, r.withdraw(ctx)
	case !weak && !r.reviewable(r.op.Record()):
		return stored, nil
	case stored.Status == Failed:
		return r.reviewFailure(ctx)
	}
	again := *r
	again.glance = true
	t, err := again.follow(ctx)
	if ctx.Err() != nil {
		return stored, ctx.Err()
	}
	final := err == nil && (t.Status == Arrived || t.Status == Departed || t.Status == Lost)
	outranks := again.byReceipt || t.Proof == ByLedger || r.balancesMayCorrect()
	switch {
	case final && t.Status == stored.Status && t.Arrived == stored.Arrived && (stored.Status == Lost || !again.byReceipt):
		if r.Proved || stored.Status != Lost {
			return stored, nil
		}
		r.Proved = true
		return stored, r.op.SetDetails(ctx, r.details)
	case final && outranks:
		return t, r.withdraw(ctx)
	case final || r.Proved || stored.Status != Lost || r.lossForeseen():
		return stored, nil
	}
	if err := r.withdraw(ctx); err != nil {
		return stored, err
	}
	return r.follow(ctx)
}

// balancesMayCorrect reports whether today's balances can overturn the stored result.
// They cannot if it was proved by balances that were read closer to the payout.
func (d details) balancesMayCorrect() bool {
	return d.Result.Status == Included || d.Result.Status == Lost && !d.Proved
}

// reviewFailure looks for the entry of a transfer that is stored as never having left.
func (r *run) reviewFailure(ctx context.Context) (Transfer, error) {
	step, _ := r.op.Record().Step(stepTransfer)
	debit := &debitSearch{run: r}
	_ = debit.find(ctx, step) // a failed read is no evidence against a proved failure, and none for an unproved one
	if debit.entry == nil && r.Proved {
		return *r.Result, nil
	}
	if err := r.withdraw(ctx); err != nil {
		return *r.Result, err
	}
	return r.follow(ctx)
}

// lossForeseen reports whether the plan had named the cause of the stored loss, and been overridden.
func (r *run) lossForeseen() bool {
	return slices.ContainsFunc(r.Result.Findings, func(f journal.Finding) bool { return f.Severity == journal.Fatal && r.Order.Findings.Has(f.Code) })
}

// withdraw takes the stored verdict back, and leaves the operation unresolved.
func (r *run) withdraw(ctx context.Context) error {
	d := r.details
	d.Withdrawn, d.Result, d.Proved = d.Result.Status, nil, false
	if err := r.op.Reopen(ctx, d); err != nil {
		return err
	}
	r.details = d
	return nil
}

// withdrew reports whether an earlier look came to a verdict that is now in question.
func (d details) withdrew(verdict Status) bool {
	return d.Withdrawn == verdict || d.Result != nil && d.Result.Status == verdict
}

// recall looks again at the journal's transfers that have a hash, and returns those
// with a verdict. traced is what the chain shows for the hash.
func (b *Bridge) recall(ctx context.Context, hash common.Hash, traced []Transfer, options TraceOptions) ([]Transfer, error) {
	if b.sender.Journal == nil || hash == (common.Hash{}) {
		return nil, nil
	}
	if err := b.sender.SetAsideUndone(ctx); err != nil {
		return nil, err
	}
	records, err := b.sender.Journal.List(ctx, journal.Filter{Network: b.sender.Network(), KindPrefix: KindPrefix})
	if err != nil {
		return nil, err
	}
	hasHash := func(t Transfer) bool {
		return t.Core != nil && t.Core.Hash == hash || t.EVM != nil && (t.EVM.Hash == hash || t.EVM.ExplorerHash == hash)
	}
	var found []Transfer
	for _, record := range records {
		t, _ := Outcome(record) // a record that cannot be read matches no hash
		// A transfer from Core has no stored hash while it is waiting, or if it is taken to have failed.
		alike := (t.Status == Waiting || t.Status == Failed) && slices.ContainsFunc(traced, func(c Transfer) bool {
			return c.Core != nil && c.Way != ToCore && c.From == t.From && c.Token == t.Token && c.Sent == t.Sent
		})
		if !alike && !hasHash(t) {
			continue
		}
		op, err := b.sender.Resume(ctx, record.ID)
		if err == nil {
			t, err = b.TraceOperation(ctx, op, options)
		}
		if err != nil {
			return nil, err
		}
		if t.Status != Waiting && t.Status != Included && hasHash(t) {
			found = append(found, t)
		}
	}
	return found, nil
}

// Outcome returns what the journal has stored of a transfer. It makes no request:
// TraceOperation also looks at the chain.
func Outcome(record journal.Record) (Transfer, error) {
	d, err := loadDetails(record)
	if err != nil {
		return Transfer{}, err
	}
	return d.outcome(record), nil
}

func (d details) outcome(record journal.Record) Transfer {
	if d.Result != nil {
		return *d.Result
	}
	t := d.Order.unsent()
	t.Operation, t.Note = record.ID, fmt.Sprintf(`the operation is %s: "hlevm bridge resume %d" follows it up`, record.State, record.ID)
	if record.State == journal.Abandoned {
		t.Note = "the operation was abandoned, with its outcome unknown"
	}
	if step, ok := record.Step(stepTransfer); ok && step.Chain == journal.EVM {
		t.EVM = &EVMRecord{Hash: step.TxHash}
	}
	return t
}
