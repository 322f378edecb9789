package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// This file puts a transfer and its plan into words.

func bridgePlanView(r bridge.Request, plan *bridge.Plan) signingPlan {
	return signingPlan{title: r.Intent().Summary, rows: bridgePlanRows(plan), value: plan, findings: plan.Findings}
}

func bridgePlanRows(p *bridge.Plan) [][]string {
	source, target := "Core ("+p.Dex+")", "the EVM"
	switch p.Way {
	case bridge.ToCore:
		source, target = target, source
	case bridge.OnCore:
		target = "Core (" + cmp.Or(p.ToDex, bridge.Spot) + ")"
	}
	arrives := fmt.Sprintf("%s %s at %s on %s", p.Arrives, p.Token, p.To, target)
	if p.Data != nil {
		arrives = fmt.Sprintf("%s %s for %s, chain %d", p.Arrives, p.Token, p.To, *p.Data.Chain)
	}
	if p.Withdrawal != nil {
		arrives = fmt.Sprintf("%s %s at %s", p.Arrives, p.Token, withdrawalEnd(p.Withdrawal))
	}
	payer := p.From.Hex()
	if p.SubAccount != nil {
		payer = "the sub-account " + p.SubAccount.Hex()
	}
	if p.Arrives.IsZero() {
		arrives = "nothing"
	}
	rows := [][]string{
		{"leaves", fmt.Sprintf("%s %s from %s on %s", p.Leaves, p.Token, payer, source)},
		{"arrives", arrives},
	}
	switch {
	// A route that loses whatever is sent is left out, so that nobody follows it by hand.
	case p.Method == "", slices.ContainsFunc(p.Findings, func(f journal.Finding) bool { return f.Stops() && rules.DeadEnd(string(f.Code)) }):
	case p.Withdrawal != nil && p.Withdrawal.Route == hypercore.RouteBridge:
		rows = append(rows, []string{"by", p.Method + ", over Hyperliquid's bridge"})
	case p.Withdrawal != nil:
		rows = append(rows, []string{"by", p.Method + ", over Circle's CCTP"})
	default:
		rows = append(rows, []string{"by", p.Method + " to " + p.Via.Hex()})
	}
	if p.APIWallet != nil {
		rows = append(rows, []string{"signer", fmt.Sprintf("the API wallet %s, for %s", p.APIWallet, p.From)})
	}
	if p.Data != nil {
		rows = append(rows, []string{"data", fmt.Sprintf("%s, with %d gas", p.Data.Payload, p.Data.GasLimit)})
	}
	for _, fee := range p.Fees {
		text := fmt.Sprintf("%s %s for %s", fee.Amount, fee.Token, fee.For)
		if fee.Deducted {
			text += ", out of the amount"
		}
		rows = append(rows, []string{"fee", text})
	}
	if p.ByContract {
		rows = append(rows, contractRows(p.Calls)...)
	}
	for _, note := range p.Notes {
		rows = append(rows, []string{"note", note})
	}
	return rows
}

var bridgeProofs = map[bridge.Proof]string{
	bridge.ByLedger:  "its entry in Core's ledger",
	bridge.ByReceipt: "the receipt of its system transaction",
	bridge.ByBalance: "its system transaction, and the balance; the RPC has no receipt for one",
	bridge.ByBlock:   "its system transaction is in a block, but success is unconfirmed: that takes a receipt, as in an index of the archive (--db)",
}

func printBridgeTransfer(w io.Writer, t bridge.Transfer) error {
	side := map[bridge.Way]string{bridge.ToEVM: "on the EVM", bridge.ToCore: "on Core", bridge.OnCore: "on Core", bridge.OnEVM: "on the EVM", bridge.TreasuryMove: "in a treasury move"}[t.Way]
	if t.WithData {
		side = "at its linked contract " + side
	}
	if t.ToDex != "" {
		side += ", in " + t.ToDex
	}
	headline := map[bridge.Status]string{
		bridge.Arrived:  fmt.Sprintf("Arrived: %s %s %s.", t.Arrived, t.Token, side),
		bridge.Included: fmt.Sprintf("Included: %s %s %s, with success unconfirmed.", t.Arrived, t.Token, side),
		bridge.Waiting:  fmt.Sprintf("Not arrived: %s %s has no record %s.", t.Sent, t.Token, side),
		bridge.Lost:     fmt.Sprintf("Lost: %s of the %s %s.", t.Sent.Sub(t.Arrived), t.Sent, t.Token),
		bridge.Failed:   fmt.Sprintf("Failed: the %s %s never left.", t.Sent, t.Token),
	}[t.Status]
	if line := actionHeadline(t); line != "" {
		headline = line
	}
	if t.InDoubt() {
		headline = fmt.Sprintf("In doubt: the %s %s may not have arrived %s.", t.Sent, t.Token, side)
	}
	fmt.Fprintln(w, term.Text(cmp.Or(withdrawalHeadline(t), headline)))
	return term.Table(w, bridgeTransferRows(t))
}

func bridgeTransferRows(t bridge.Transfer) (rows [][]string) {
	add := func(label, text string) {
		if text != "" {
			rows = append(rows, []string{"  " + label, text})
		}
	}
	add("from", t.From.Hex())
	if t.Withdrawal != nil {
		add("to", withdrawalEnd(t.Withdrawal))
	} else if t.To != t.From {
		add("to", t.To.Hex())
	}
	if core := t.Core; core != nil {
		add("on Core", core.Hash.Hex()+" at "+core.Time.Format(time.RFC3339))
		add("", core.Link)
		if !core.HYPEFee.IsZero() {
			add("fee", core.HYPEFee.String()+" HYPE")
		}
		if !core.Fee.IsZero() {
			add("fee", core.Fee.String()+" "+core.FeeToken)
		}
	}
	if tx := t.EVM; tx != nil {
		where := tx.Hash.Hex()
		if tx.Block != 0 {
			where += fmt.Sprintf(" in block %d", tx.Block)
		}
		if !tx.Time.IsZero() {
			where += " at " + tx.Time.Format(time.RFC3339)
		}
		add("on the EVM", where)
		if tx.ExplorerHash != (common.Hash{}) {
			add("in explorers", tx.ExplorerHash.Hex())
		}
		add("", tx.Link)
	}
	addActionRows(t, add)
	if t.Way == bridge.OnEVM && t.Proof != "" {
		add("proof", "the receipt of its transaction")
	} else {
		add("proof", bridgeProofs[t.Proof])
	}
	if t.Operation != 0 {
		add("operation", fmt.Sprint(t.Operation))
	}
	for _, f := range t.Findings {
		add("finding", fmt.Sprintf("[%s] %s", f.Code, f.Message))
	}
	add("note", t.Note)
	return rows
}
