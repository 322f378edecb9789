package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
)

func bridgePayCommand() *cli.Command {
	return &cli.Command{
		Name: "pay", Usage: "pay a CSV of recipients, each row once", ArgsUsage: "FILE [TOKEN]",
		Description: `FILE has the columns address and amount. It may also have token, in place of TOKEN, and
reference, which tells one recipient's rows apart. If a run stops, run it again.

  hlevm bridge pay october.csv USDC --id 2026-10 --dry-run
  hlevm bridge pay airdrop.csv PURR --id airdrop --on evm
  hlevm bridge pay october.csv USDC --id 2026-10 --from MULTISIG --propose october.json`,
		Flags: proposingFlags(
			&cli.StringFlag{Name: "id", Usage: "the list's `KEY`, which is required: under one key, each row is paid once"},
			&cli.StringFlag{Name: "on", Value: "core", Usage: "the `SIDE` that pays and is paid: core or evm"},
			receiptFlag(), safeBatchFlag(),
			&cli.Int64Flag{Name: "replace-batch", Category: teamCategory, DefaultText: "none",
				Usage: "with --safe-batch, the `OPERATION` of an earlier batch that will never be executed, whose rows are then due again"},
		),
		Action: func(c *cli.Context) error {
			if err := wantArgs(c, 1, 2); err != nil {
				return err
			}
			list := bridge.PayList{ID: c.String("id"), Way: map[string]bridge.Way{"core": bridge.OnCore, "evm": bridge.OnEVM}[strings.ToLower(c.String("on"))]}
			switch {
			case (c.IsSet(safeBatchName) || c.IsSet("propose")) && c.IsSet("receipt"):
				return usagef("a Safe batch or a proposal pays nothing yet, so it has no receipt: leave out --receipt")
			case c.IsSet("replace-batch") && (!c.IsSet(safeBatchName) || c.Int64("replace-batch") <= 0):
				return usagef("--replace-batch goes with --safe-batch, and takes an operation's number (see hlevm journal list)")
			case list.ID == "":
				return usagef("give --id KEY, which keeps the list's rows from being paid twice")
			case list.Way == "":
				return usagef("--on is %q: want core or evm", shorten(c.String("on")))
			}
			return runSigning(c, payCodes(), func(s *signing) error { return runBridgePay(s, list) })
		},
	}
}

// payCodes returns the codes that --allow takes for a list.
func payCodes() []journal.Code {
	return append(bridge.Codes(), bridge.CodeActionLimit, bridge.CodeRowRemoved)
}

func runBridgePay(s *signing, list bridge.PayList) (err error) {
	c := s.c
	if list.Rows, err = bridge.New(s.reader()).ReadPayRows(c.Context, c.Args().First(), c.Args().Get(1)); err != nil {
		return err
	}
	if list.From, err = s.account(); err != nil {
		return err
	}
	progress := &payProgress{c: c, logged: time.Now()}
	defer progress.clear()
	list.Allow, list.Progress = s.allow, progress.set
	if s.proposes() {
		return proposePay(s, list, progress)
	}
	sender, err := s.sender()
	if err != nil {
		return err
	}
	b := bridge.New(sender)
	if s.batches() {
		return batchPay(s, b, list, progress)
	}
	confirm := func(plan *bridge.PayPlan) error { return confirmPay(s, plan, s.confirm) }
	if c.Bool("dry-run") {
		plan, err := b.PlanPay(c.Context, list)
		if err != nil {
			return err
		}
		return confirm(plan)
	}
	file, err := newReceiptFile(c, "."+notInFileNames.ReplaceAllString(list.ID, "_"))
	if err != nil {
		return err
	}
	key, err := s.signer()
	if err != nil {
		return err
	}
	return payAndReport(s, file, progress, confirm, func(confirm confirmPayFunc) (bridge.PayReceipt, error) { return b.Pay(c.Context, list, key, confirm) })
}

func confirmPay(s *signing, plan *bridge.PayPlan, ask func(signingPlan) error) error {
	err := ask(payPlanView(plan))
	s.doc.Findings = plan.Findings
	if plan.Err() != nil {
		return plan.Err()
	}
	return err
}

// payPlanView shows people the first findings of each code. The JSON document has them all.
func payPlanView(plan *bridge.PayPlan) signingPlan {
	side := "Core (spot)"
	if plan.Way == bridge.OnEVM {
		side = "the EVM"
	}
	rows := [][]string{{"from", plan.From.Hex() + " on " + side}, {"to pay", cmp.Or(payTotals(plan.Totals), "nothing")}}
	rows = append(rows, payStateRows(plan.PayReceipt, bridge.PayPaid, bridge.PayPending, bridge.PayLost, bridge.PayUnknown, bridge.PayBatched)...)
	if plan.Activations > 0 {
		rows = append(rows, []string{"new on Core", fmt.Sprintf("%s of the recipients", term.Count(plan.Activations))})
	}
	for _, fee := range plan.Fees {
		rows = append(rows, []string{"fee", fmt.Sprintf("%s %s for %s", fee.Amount, fee.Token, fee.For)})
	}
	if plan.ByContract {
		rows = append(rows, contractRows(nil)...)
	}
	rows = append(rows, batchedRows(plan)...)
	for _, note := range plan.Notes {
		rows = append(rows, []string{"note", note})
	}
	return signingPlan{title: fmt.Sprintf("Pay the list %q", plan.ID), rows: rows, value: plan, findings: firstFindings(plan.Findings)}
}

// firstFindings keeps the first findings of each code and severity, and counts the rest.
func firstFindings(all journal.Findings) (shown journal.Findings) {
	const most = 10
	counts := map[journal.Finding]int{}
	var cut []journal.Finding
	for _, f := range all {
		kind := f
		kind.Message = ""
		if counts[kind]++; counts[kind] <= most {
			shown = append(shown, f)
		} else if counts[kind] == most+1 {
			cut = append(cut, kind)
		}
	}
	for _, kind := range cut {
		kind.Message = fmt.Sprintf("%s more rows, which --json lists", term.Count(counts[kind]-most))
		shown = append(shown, kind)
	}
	return shown
}

func payStateRows(r bridge.PayReceipt, states ...bridge.PayState) (rows [][]string) {
	for _, state := range states {
		if totals := payTotals(r.Sum(state)); totals != "" {
			rows = append(rows, []string{string(state), totals})
		}
	}
	r.Rows = slices.DeleteFunc(slices.Clone(r.Rows), func(e bridge.PayEntry) bool { return e.Line != 0 })
	if totals := payTotals(r.Sum(states...)); totals != "" {
		rows = append(rows, []string{"removed", totals + " of those: sent, and no longer in the file"})
	}
	return rows
}

func payTotals(totals []bridge.PayTotal) string {
	var parts []string
	for _, t := range totals {
		part := fmt.Sprintf("%s %s in %s rows", t.Amount, t.Token, term.Count(t.Rows))
		if t.Rows == 1 {
			part = strings.TrimSuffix(part, "s")
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

// payProgress shows a bar on a terminal, and elsewhere logs a line now and then.
type payProgress struct {
	c      *cli.Context
	stage  bridge.PayStage
	bar    *term.Progress
	logged time.Time
}

func (p *payProgress) set(stage bridge.PayStage, done, total int) {
	if stage != p.stage {
		p.clear()
		p.stage, p.bar = stage, term.NewProgress(p.c.App.ErrWriter, string(stage))
		p.bar.Unit = "rows"
	}
	p.bar.Set(uint64(done), uint64(total))
	if !p.bar.Shown() && time.Since(p.logged) >= 10*time.Second {
		p.logged = time.Now()
		logger(p.c).Info(fmt.Sprintf("%s: %s of %s", stage, term.Count(done), term.Count(total)))
	}
}

func (p *payProgress) clear() {
	if p.bar != nil {
		p.bar.Clear()
	}
}
