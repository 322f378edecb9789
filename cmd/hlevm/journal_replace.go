package main

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles/writer"
	"github.com/hlevm/hlevm/resume"
)

func journalBumpCommand() *cli.Command {
	return replaceCommand(journal.Bump, "raise the fee of an EVM transaction that waits",
		`It runs the operation's checks again, signs the same call with the same nonce and a higher
fee, and waits until one of the versions is mined. Only that one pays.`)
}

func journalCancelCommand() *cli.Command {
	return replaceCommand(journal.Cancel, "call off an EVM transaction that waits",
		`It signs a transfer of nothing with the same nonce and a higher fee. The transaction may
still be mined first: the exit code is 0 only once it is proved to have had no effect.`)
}

func replaceCommand(kind journal.VersionKind, usage, description string) *cli.Command {
	return &cli.Command{
		Name: string(kind), Usage: usage, ArgsUsage: "OPERATION", Description: description,
		Flags: signingFlags(
			&cli.StringFlag{Name: "fee-cap", DefaultText: "twice the base fee", Usage: "the most to pay for a unit of gas, in `GWEI`"},
			&cli.StringFlag{Name: "tip", DefaultText: "the least that counts as a raise", Usage: "what to pay for a unit of gas beside the base fee, in `GWEI`"},
		),
		Action: func(c *cli.Context) error { return runReplace(c, kind) },
	}
}

// gweiFlag returns a flag's value in wei, or nil if it is not set.
func gweiFlag(c *cli.Context, name string) (*big.Int, error) {
	if !c.IsSet(name) {
		return nil, nil
	}
	units, places, err := decimal.Parse(c.String(name))
	if err != nil {
		return nil, usagef("--%s: %w", name, err)
	}
	wei, rest := decimal.Rescale(units, places, 9)
	if rest.Sign() != 0 || !wei.IsUint64() {
		return nil, usagef("--%s is in gwei, with at most 9 decimal places, and below 18 billion", name)
	}
	return wei, nil
}

func runReplace(c *cli.Context, kind journal.VersionKind) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	id, err := operationArg(c)
	if err != nil {
		return err
	}
	var options journal.ReplaceOptions
	if options.FeeCap, err = gweiFlag(c, "fee-cap"); err != nil {
		return err
	}
	if options.Tip, err = gweiFlag(c, "tip"); err != nil {
		return err
	}
	codes := slices.Concat(bridge.Codes(), writer.Codes(), []journal.Code{link.CodeRepeat})
	return runSigning(c, codes, func(s *signing) (err error) {
		if s.journal, err = openJournal(c); err != nil {
			return err
		}
		options.Allow = s.allow
		err = s.replace(id, kind, options)
		if kind == journal.Bump && exitCode(err) == exitRefused {
			err = fmt.Errorf("%w\nOperation %d still waits, and may yet be mined: \"hlevm journal cancel %[2]d\" calls it off.", err, id) //nolint:staticcheck // it ends a report for people
		}
		return err
	})
}

func (s *signing) replace(id int64, kind journal.VersionKind, options journal.ReplaceOptions) error {
	ctx := s.c.Context
	sender, err := s.sender()
	if err != nil {
		return err
	}
	resumer := resume.New(sender, s.keyOf)
	planIt := resumer.PlanBump
	if kind == journal.Cancel {
		planIt = resumer.PlanCancel
	}
	plan, err := planIt(ctx, id, options)
	if err != nil {
		return err
	}
	if err := s.confirmReplacement(plan); err != nil {
		return err
	}
	record, err := resumer.Replace(ctx, plan)
	if record.ID == 0 {
		return err
	}
	s.doc.Operation = &record
	if exitCode(err) == exitRefused {
		return err
	}
	step, _ := record.Step(plan.Step)
	if !s.c.Bool("json") && len(step.Versions) > 0 {
		err = errors.Join(err, term.Table(s.c.App.Writer, versionRows(step)))
	}
	return errors.Join(err, s.report(nil, journalRows([]journal.Record{record})))
}

// confirmReplacement shows a plan and asks. A plan that is late signs nothing, and needs no answer.
func (s *signing) confirmReplacement(plan *journal.Replacement) error {
	if s.c.IsSet("from") {
		if from, err := addressArg("--from", s.c.String("from")); err != nil {
			return err
		} else if from != plan.Account {
			return usagef("--from is %s, but operation %d was signed by %s", from, plan.Operation, plan.Account)
		}
	}
	if plan.Late {
		s.doc.Plan = plan
		s.warn(fmt.Sprintf("the transaction of operation %d waits no longer, so there is nothing to %s", plan.Operation, plan.Kind))
		if s.c.Bool("dry-run") {
			return errDryRun
		}
		return nil
	}
	if !s.c.Bool("dry-run") && plan.Findings.Err() == nil { // a missing key should show before the question
		if _, err := s.keyOf(s.c.Context, plan.Account); err != nil {
			return err
		}
	}
	return s.confirm(replacementPlan(plan))
}

func replacementPlan(p *journal.Replacement) signingPlan {
	gwei := func(wei *big.Int) string { return decimal.Format(wei, 9) + " gwei" }
	title, does := "Raise the fee of", "the same call"
	if p.Kind == journal.Cancel {
		title, does = "Cancel", "nothing, to the account itself"
	}
	return signingPlan{
		title: fmt.Sprintf("%s operation %d: %s", title, p.Operation, p.Summary),
		rows: [][]string{
			{"account", p.Account.Hex()},
			{"replaces", fmt.Sprintf("%s (step %s, nonce %d)", p.Replaces, p.Step, p.Nonce)},
			{"sends", does},
			{"base fee", gwei(p.BaseFee)},
			{"fee cap", gwei(p.FeeCap) + ", up from " + gwei(p.OldFeeCap)},
			{"tip", gwei(p.Tip)},
			{"cost", fmt.Sprintf("%s HYPE for %s gas at this base fee, and at most %s; only the version that is mined pays",
				decimal.Format(p.Fee(), 18), term.Count(p.Gas), decimal.Format(p.MaxFee(), 18))},
		},
		value: struct {
			*journal.Replacement
			BaseFee   string `json:"baseFee"`
			OldFeeCap string `json:"oldFeeCap"`
			FeeCap    string `json:"feeCap"`
			Tip       string `json:"tip"`
			Fee       string `json:"fee"`
			MaxFee    string `json:"maxFee"`
		}{p, p.BaseFee.String(), p.OldFeeCap.String(), p.FeeCap.String(), p.Tip.String(), p.Fee().String(), p.MaxFee().String()},
		findings: p.Findings,
	}
}

func versionRows(step journal.Step) [][]string {
	rows := [][]string{{"VERSION", "TRANSACTION", "MINED"}}
	for _, v := range step.Versions {
		mined := "no"
		if v.Mined {
			mined = "yes"
		} else if step.State == journal.StepPending || step.State == journal.StepUncertain {
			mined = "not known yet"
		}
		rows = append(rows, []string{string(v.Kind), v.TxHash.Hex(), mined})
	}
	return rows
}

func replacedByFlag() cli.Flag {
	return &cli.StringFlag{Name: "replaced-by", Usage: "`HASH` of a mined transaction, made by another tool, that took the operation's nonce"}
}

func runReplacedBy(c *cli.Context) error {
	if c.NArg() != 1 {
		return usagef("--replaced-by needs one operation's number (see hlevm journal list)")
	}
	id, err := operationArg(c)
	if err != nil {
		return err
	}
	hash, isHash := parseHash(c.String("replaced-by"))
	if !isHash {
		return usagef("--replaced-by takes a transaction's hash: 0x and 64 hex digits")
	}
	return runOnJournal(c, func(s *signing) error {
		sender, err := s.sender()
		if err != nil {
			return err
		}
		op, err := sender.Resume(c.Context, id)
		if err != nil {
			return err
		}
		if err := op.ReplacedBy(c.Context, hash); err != nil {
			return err
		}
		return s.resume(journal.Filter{ID: id})
	})
}
