package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/evm/safe"
	"github.com/hlevm/hlevm/journal"
)

// This file has the lists whose sender has no key at hand: a multi-sig account, a cold key or a Safe.

func proposePay(s *signing, list bridge.PayList, progress *payProgress) error {
	var plan *bridge.PayPlan
	err := s.proposeAll(list.From, func(sender *journal.Sender, leader common.Address) (_ *signingPlan, all journal.Proposals, err error) {
		plan, all, err = bridge.New(sender).ProposePay(s.c.Context, list, leader)
		progress.clear()
		if plan == nil {
			return nil, nil, err
		}
		return new(payPlanView(plan)), all, err
	})
	if plan != nil {
		s.doc.Findings = plan.Findings
	}
	if errors.Is(err, bridge.ErrNothingDue) {
		return fmt.Errorf("%w, so no proposal was written", err)
	}
	return err
}

// list submits the proposals of a list.
func (s submission) list() (err error) {
	file, err := newReceiptFile(s.c, "")
	if err != nil {
		return err
	}
	if multi := s.proposal.MultiSig(); multi != nil {
		if s.options.Leader, err = s.keys.get(multi.Leader); err != nil {
			return err
		}
	}
	progress := &payProgress{c: s.c, logged: time.Now()}
	options := bridge.SubmitPayOptions{SubmitOptions: s.options, Progress: progress.set}
	b, confirm := bridge.New(s.sender), func(plan *bridge.PayPlan) error { return confirmPay(s.signing, plan, s.ask) }
	if s.c.Bool("dry-run") {
		plan, err := b.PlanSubmitPay(s.c.Context, s.all, options)
		progress.clear()
		if err != nil {
			return err
		}
		return confirm(plan)
	}
	return payAndReport(s.signing, file, progress, confirm, func(confirm confirmPayFunc) (bridge.PayReceipt, error) {
		return b.SubmitPay(s.c.Context, s.all, options, confirm)
	})
}

func batchPay(s *signing, b *bridge.Bridge, list bridge.PayList, progress *payProgress) error {
	stored, err := s.storedBatch()
	if err != nil {
		return err
	}
	var shown bool
	show := func(plan *bridge.PayPlan) error {
		progress.clear()
		err := s.show(payPlanView(plan))
		s.doc.Findings, shown = plan.Findings, true
		return err
	}
	plan, batch, err := b.PaySafeBatch(s.c.Context, list, bridge.PayBatchOptions{
		Recheck: stored, Replace: s.c.Int64("replace-batch"),
		Confirm: func(plan *bridge.PayPlan, batch *safe.Batch) error {
			err := errors.Join(show(plan), s.mayWriteBatch(stored, batch))
			if err == nil && s.c.Bool("dry-run") {
				return errDryRun
			}
			return err
		},
	})
	if plan != nil && !shown {
		err = errors.Join(show(plan), err)
	}
	if errors.Is(err, bridge.ErrNothingDue) {
		return fmt.Errorf("%w, so no batch was written. To check an earlier one again, give its FILE. If one will never be executed, add --replace-batch OPERATION", err)
	} else if err != nil {
		return err
	}
	afterwards := traceAfterwards
	if list.Way == bridge.OnEVM {
		afterwards = "see that the Safe shows the transaction as a success. It pays every row or none."
	}
	return s.writeBatch(stored, batch, afterwards)
}

// batchedRows names the earlier batches that have some of a plan's rows.
func batchedRows(plan *bridge.PayPlan) [][]string {
	var operations []string
	for _, e := range plan.Rows {
		if operation := fmt.Sprint("operation ", e.Operation); e.State == bridge.PayBatched && !slices.Contains(operations, operation) {
			operations = append(operations, operation)
		}
	}
	if len(operations) == 0 {
		return nil
	}
	return [][]string{{"note", "the batched rows are left out, whether or not the Safe has executed them: " + strings.Join(operations, ", ")}}
}
