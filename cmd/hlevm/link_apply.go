package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/devnet/stage"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func runLinkPlan(s *signing, linker *link.Linker, path string) error {
	manifest, err := link.Load(path)
	if err != nil {
		return err
	}
	plan, err := linker.Plan(s.c.Context, manifest, common.Address{})
	if err != nil {
		return err
	}
	if err := s.show(linkPlanView(plan)); err != nil {
		return err
	}
	if plan.Err() == nil {
		fmt.Fprint(s.text(), linkOutlook(plan, path))
	}
	if s.c.Bool("rehearse") {
		err = linkRehearse(s, linker, plan)
	}
	return errors.Join(plan.Err(), err)
}

func runLinkApply(s *signing, linker *link.Linker, path string) error {
	manifest, err := link.Load(path)
	if err != nil {
		return err
	}
	account, err := s.account()
	if err != nil {
		return err
	}
	if s.proposes() {
		return proposeLinkStep(s, linker, manifest, account, path)
	}
	if s.batches() {
		return batchLinkStep(s, linker, manifest, account, path)
	}
	plan, err := linker.Plan(s.c.Context, manifest, account)
	if err != nil {
		return err
	}
	if !plan.Sends(account) {
		if err := errors.Join(s.show(linkPlanView(plan)), plan.Err()); err != nil {
			return err
		}
		s.doc.Result = plan
		_, err := fmt.Fprint(s.text(), "Nothing was sent. ", linkOutlook(plan, path))
		return err
	}
	if err := s.confirm(linkPlanView(plan)); err != nil {
		return err
	}
	key, err := s.signer()
	if err != nil {
		return err
	}
	plan, err = linker.Apply(s.c.Context, plan, key, func(step link.Step) { logger(s.c).Info(fmt.Sprintf("%s: %s", step.Name, step.What)) })
	s.doc.Result = plan
	if err != nil {
		return err
	}
	_, err = fmt.Fprint(s.text(), linkOutlook(plan, path))
	return err
}

// batchLinkStep writes the next step as a batch, if it is the Safe's.
func batchLinkStep(s *signing, linker *link.Linker, manifest *link.Manifest, account common.Address, path string) error {
	plan, batch, err := linker.SafeBatch(s.c.Context, manifest, account)
	if plan != nil {
		err = errors.Join(s.show(linkPlanView(plan)), err)
	}
	if err != nil {
		return err
	}
	if batch != nil {
		return s.saveBatch(batch, fmt.Sprintf("see that %s is done with: hlevm link plan %s", plan.Next().Name, term.ShellWord(path)))
	}
	s.doc.Result = plan
	_, err = fmt.Fprint(s.text(), "No batch was written, and an earlier one must not be executed. ", linkOutlook(plan, path))
	return err
}

func linkPlanView(plan *link.Plan) signingPlan {
	core, contract := "new", "new"
	if plan.Index != nil {
		core = fmt.Sprintf("index %d, system address %s", *plan.Index, plan.SystemAddress)
	}
	if plan.Contract != (common.Address{}) {
		contract = plan.Contract.Hex()
	}
	rows := [][]string{
		{"Core token", fmt.Sprintf("%s, %d decimals", core, plan.WeiDecimals)},
		{"ERC-20", fmt.Sprintf("%s, %d decimals", contract, plan.EVMDecimals)},
	}
	rows = append(rows, linkSupplyRows(plan.Supply, plan.Linked)...)
	steps := [][]string{{"STEP", "STATUS", "SIGNER", "HYPE", "UNDO", "WHAT"}}
	var total hypercore.Decimal
	named := map[common.Address]bool{}
	for _, step := range plan.Steps {
		signer := step.Signer.Hex()
		if !named[step.Signer] {
			named[step.Signer], rows = true, append(rows, []string{"signer", signer})
		}
		undo, cost := "no", step.Cost.Truncate(8).String()
		if step.Reversible {
			undo = "yes"
		}
		if step.Status == link.Done {
			cost = "-"
		}
		total = total.Add(step.Cost)
		steps = append(steps, []string{string(step.Name), string(step.Status), signer[:6] + "…" + signer[38:], cost, undo, step.What})
	}
	if plan.Next() != nil {
		rows = append(rows, []string{"cost", total.Truncate(8).String() + " HYPE at present prices"})
	}
	return signingPlan{title: "Link " + plan.Token, rows: append(rows, linkTwoColumns(steps)...), value: plan, findings: plan.Findings}
}

// linkTwoColumns aligns a table by itself, and returns it as a blank row followed
// by rows of two cells. That way, the long texts printed above it do not widen its
// columns.
func linkTwoColumns(table [][]string) [][]string {
	var rest [][]string
	for _, row := range table {
		rest = append(rest, row[1:])
	}
	var text strings.Builder
	_ = term.Table(&text, rest) // writing to a Builder cannot fail
	rows := [][]string{{}}
	for i, line := range strings.SplitN(strings.TrimSuffix(text.String(), "\n"), "\n", len(table)) {
		rows = append(rows, []string{table[i][0], line})
	}
	return rows
}

func linkSupplyRows(supply *link.Supply, linked bool) [][]string {
	if supply == nil {
		return nil
	}
	form := "%s will circulate, and the system address will hold %s"
	if linked {
		form = "%s circulate, and the system address holds %s"
	}
	return [][]string{
		{"on Core", fmt.Sprintf(form, supply.Core.Circulating, supply.Core.Reserve)},
		{"on the EVM", fmt.Sprintf(form, supply.EVM.Circulating, supply.EVM.Reserve)},
	}
}

// linkOutlook says what comes next.
func linkOutlook(plan *link.Plan, path string) string {
	var text string
	path = term.ShellWord(path)
	switch next, call := plan.Next(), plan.CoreWriter; {
	case next == nil:
		text = fmt.Sprintf("%s is linked to %s. Try it with: hlevm link check %d --round-trip\n", plan.Token, plan.Contract, *plan.Index)
	case call != nil:
		text = fmt.Sprintf("Not linked yet. The finalizer is a contract: have it make this call to CoreWriter, which cannot be undone.\n  from  %s\n  to    %s\n  data  %s\n"+
			"Core ignores a call that it refuses, so then run: hlevm link check %d\n", call.From, call.To, call.Data, *plan.Index)
		text += fmt.Sprintf("For a Safe, this writes the call to a file: hlevm link apply %s --from %s --safe-batch FILE\n", path, call.From)
	case next.MultiSig:
		text = fmt.Sprintf("Not linked yet. Next is %s, by a multi-sig account. With a signer's key, run: hlevm link apply %s --from %s --propose FILE\n", next.Name, path, next.Signer)
	case next.ByContract:
		text = fmt.Sprintf("Not linked yet. Next is %s, by a contract. For a Safe, run: hlevm link apply %s --from %s --safe-batch FILE\n", next.Name, path, next.Signer)
	default:
		text = fmt.Sprintf("Not linked yet. Next is %s: with the key of %s, run: hlevm link apply %s\n", next.Name, next.Signer, path)
	}
	return term.Lines(text)
}

func linkRehearse(s *signing, linker *link.Linker, plan *link.Plan) error {
	options := devnet.Options{}
	if plan.NeedsFork() {
		if plan.Err() != nil {
			return nil // the fork has the same state, and would only refuse again
		}
		options.Fork = devnet.Fork{RPC: s.network.RPC, API: s.network.API}
		logger(s.c).Info("rehearsing on a fork, which only reads " + s.network.Name)
	}
	d, err := devnet.StartContext(s.c.Context, options)
	if err != nil {
		return err
	}
	defer d.Close()
	r, err := linker.Rehearse(s.c.Context, plan, stage.Of(d))
	s.doc.Result = r
	if err != nil {
		return fmt.Errorf("the rehearsal failed after %d steps: %w", len(r.Steps), err)
	}
	trip := "no signer or first holder has any to send there and back"
	if len(r.RoundTrip) > 0 {
		trip = fmt.Sprintf("%s went there and back", r.RoundTrip[0].Sent)
	}
	_, err = fmt.Fprintf(s.text(), "Rehearsed on a throwaway devnet: %s.\nThe link is sound there, and %s.\n",
		strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Steps), "[]"), " ", ", "), trip)
	return err
}
