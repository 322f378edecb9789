package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func linkCheckCommand() *cli.Command {
	return &cli.Command{
		Name: "check", Usage: "give a verdict on anyone's link, final or pending", ArgsUsage: "TOKEN",
		Description: "The exit code is 1 if the link is not sound. Only --round-trip needs a key.",
		Flags: signingFlags(
			&cli.StringFlag{Name: "contract", Usage: "the `ADDRESS` that a pending link asks for, which Core does not show"},
			&cli.BoolFlag{Name: "round-trip", Usage: "also send the smallest amount there and back"},
		),
		Action: linkAction(slices.Concat(link.Overridable(), bridge.Codes()), runLinkCheck),
	}
}

func runLinkCheck(s *signing, linker *link.Linker, spelling string) (err error) {
	var contract common.Address
	if s.c.IsSet("contract") {
		if contract, err = addressArg("--contract", s.c.String("contract")); err != nil {
			return err
		}
	}
	meta, err := s.core.SpotMeta(s.c.Context)
	if err != nil {
		return err
	}
	token, err := meta.Token(spelling)
	if err != nil {
		return err
	}
	verdict, err := linker.Check(s.c.Context, token, contract)
	if err != nil {
		return err
	}
	result := &struct {
		*link.Verdict
		RoundTrip []bridge.Transfer `json:"roundTrip,omitempty"`
	}{Verdict: verdict}
	s.doc.Result, s.doc.Findings = result, verdict.Findings
	if err := s.print(s.text(), linkVerdictView(verdict)); err != nil {
		return err
	}
	switch {
	case s.c.Bool("round-trip"):
		result.RoundTrip, err = linkRoundTrip(s, linker, verdict)
		return err
	case !verdict.Sound:
		return errors.New(linkVerdictView(verdict).title)
	}
	return nil
}

func linkVerdictView(v *link.Verdict) signingPlan {
	word, what := "sound", "link"
	if !v.Sound {
		word = "not sound"
	}
	if v.Pending {
		what = "pending link"
	}
	view := signingPlan{title: fmt.Sprintf("%s's %s is %s", v.Token.Name, what, word), findings: v.Findings}
	view.rows = [][]string{{"Core token", fmt.Sprintf("index %d, system address %s, %d decimals", v.Token.Index, v.Token.SystemAddress, v.Token.WeiDecimals)}}
	switch final := v.Token.Link; {
	case final == nil && !v.Pending:
		view.title = v.Token.Name + " is not linked"
	case final != nil && final.Kind == hypercore.LinkNative:
		view.rows = append(view.rows, []string{"on the EVM", "the native token; only its reserves are checked"})
	case final != nil && final.Kind == hypercore.LinkDepositWallet:
		view.rows = append(view.rows, []string{"deposit wallet", v.Contract.Hex() + "; only its reserves and decimals are checked"})
	default:
		view.rows = append(view.rows, []string{"ERC-20", fmt.Sprintf("%s, %d decimals", v.Contract, v.EVMDecimals)})
	}
	view.rows = append(view.rows, linkSupplyRows(v.Supply, true)...)
	for _, finalizer := range v.Finalizers {
		view.rows = append(view.rows, []string{"finalizer", finalizer.Hex() + ", or the contract's creator"})
	}
	return view
}

func linkRoundTrip(s *signing, linker *link.Linker, v *link.Verdict) ([]bridge.Transfer, error) {
	if err := v.Findings.Err(); err != nil {
		return nil, err
	}
	account, err := s.account()
	if err != nil {
		return nil, err
	}
	trip, err := linker.PlanRoundTrip(s.c.Context, v.Token, account)
	if err != nil {
		return nil, err
	}
	there := trip.There
	view := signingPlan{
		title: fmt.Sprintf("Send %s %s there and back", there.Leaves, there.Token), value: there, findings: there.Findings,
		rows: [][]string{{"account", account.Hex()}, {"first", string(there.Way)}, {"fees", "those of one transfer each way"}},
	}
	err = s.confirm(view)
	s.doc.Findings = slices.Concat(v.Findings, s.doc.Findings)
	if err != nil {
		return nil, err
	}
	key, err := s.signer()
	if err != nil {
		return nil, err
	}
	transfers, err := linker.SendRoundTrip(s.c.Context, trip, key)
	for _, t := range transfers {
		fmt.Fprintln(s.text(), term.Text(fmt.Sprintf("%s: %s %s %s", t.Way, t.Sent, t.Token, t.Status)))
	}
	return transfers, err
}
