package writer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// Recheck runs the checks of a stored action again, as if it had not been sent. What
// was allowed for its plan stays allowed. It changes nothing in the journal: the action
// may be mined at any moment, and values read after that would hide its effect.
func (w *Writer) Recheck(ctx context.Context, record journal.Record) (journal.Findings, error) {
	d, err := journal.Details[details](record)
	if err != nil {
		return nil, err
	}
	if record.Kind != Kind || d.Version > detailsVersion || d.Action == nil {
		return nil, fmt.Errorf("operation %d is no CoreWriter action that this version of hlevm can check", record.ID)
	}
	p := w.newPlanner(ctx, check.New(w.sender).Again(), record.Account)
	if err := p.check(precompiles.DecodeAction(d.Action)); err != nil {
		return nil, err
	}
	p.findings.Allow(d.Allowed...)
	return p.findings, nil
}

// recheck checks an action that the journal has held for a while. Unlike Recheck, it reads
// the watched values anew and stores them.
func (w *Writer) recheck(ctx context.Context, op *journal.Operation) (journal.Findings, error) {
	d, err := journal.Details[details](op.Record())
	if err != nil {
		return nil, err
	}
	if d.Version > detailsVersion || d.Action == nil {
		return nil, errors.New("another version of hlevm signed it")
	}
	return w.checkAgain(ctx, op, w.newPlanner(ctx, check.New(w.sender).Again(), op.Record().Account), d)
}

// checkAgain checks an operation's action with a new planner. If the action
// may go, it reads the values to watch, and gives them to the operation with d.
func (w *Writer) checkAgain(ctx context.Context, op *journal.Operation, p *planner, d details) (journal.Findings, error) {
	for range 2 {
		if err := p.check(precompiles.DecodeAction(d.Action)); err != nil {
			return nil, err
		}
		if p.findings.Allow(d.Allowed...); slices.ContainsFunc(p.findings, journal.Finding.Stops) {
			return p.findings, nil
		}
		watches, ready, err := w.baseline(ctx, op.Record(), p.watches)
		if err != nil {
			return nil, check.Unsigned(ctx, err)
		}
		if ready {
			d.Watches = watches
			return p.findings, op.SetDetails(ctx, d)
		}
		*p = *w.newPlanner(ctx, p.state.Again(), op.Record().Account)
	}
	return nil, errors.New("the account's other operations follow too closely for plain calls to tell their effects from this one's: " +
		"let them end, or use an RPC that runs creation code in an eth_call")
}
