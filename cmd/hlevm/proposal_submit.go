package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles/writer"
)

func proposalSubmitCommand() *cli.Command {
	codes := slices.Concat(payCodes(), writer.Codes(), link.Overridable(), []journal.Code{journal.CodeGivesControl, journal.CodeUnknownAction})
	timeout := timeoutFlag()
	timeout.DefaultText = fmt.Sprintf("%s, or %s for a withdrawal", timeout.Value, withdrawalTimeout)
	return &cli.Command{
		Name: "submit", Usage: "check a signed proposal again, send it once, and await its effect", ArgsUsage: "FILE...",
		Description: "A multi-sig account's proposal needs the leader's key, and a cold key's needs none. The exit code is 3 if signatures are missing.",
		Flags: keyFlags(
			&cli.StringFlag{Name: "manifest", DefaultText: "where it was when proposed", Usage: "the manifest's `FILE`, for a step of a link"},
			receiptFlag(), journalFlag(), timeout, yesFlag(), dryRunFlag(), allowFlag(),
		),
		Action: proposalAction(codes, submitProposal),
	}
}

// submission is a proposal that is being submitted.
type submission struct {
	*signing
	sender   *journal.Sender
	proposal *journal.Proposal // the first of all
	all      journal.Proposals
	options  journal.SubmitOptions
}

func submitProposal(s *signing, all journal.Proposals) error {
	sender, err := s.sender()
	if err != nil {
		return err
	}
	p := all[0]
	sender.Timeout = submitTimeout(s.c, p.Kind())
	sub := submission{s, sender, p, all, journal.SubmitOptions{Allow: s.allow}}
	if p.Kind() == bridge.PayKind || len(all) > 1 {
		return sub.list()
	} else if s.c.IsSet("receipt") {
		return usagef("only a list has a receipt: leave out --receipt")
	}
	earlier, err := sub.earlier()
	switch {
	case err != nil:
		return err
	case len(earlier) > 0 && s.c.Bool("dry-run"):
		return cmp.Or(s.report(nil, journalRows(earlier)), errDryRun)
	case len(earlier) > 0:
		logger(s.c).Info(fmt.Sprintf("this is operation %d, which is %s: it is not made again", earlier[0].ID, earlier[0].State))
	}
	if multi := p.MultiSig(); multi != nil && (len(earlier) == 0 || earlier[0].Proposal != p.ID()) {
		if sub.options.Leader, err = s.keys.get(multi.Leader); err != nil {
			return err
		}
	}
	switch kind := p.Kind(); {
	case strings.HasPrefix(kind, bridge.KindPrefix):
		err = sub.transfer()
	case kind == writer.Kind:
		err = sub.write()
	case kind == link.Kind:
		err = sub.linkStep()
	case kind == journal.BigBlocksKind:
		err = sub.bigBlocks()
	case kind == journal.RawKind:
		err = sub.raw()
	default:
		return fmt.Errorf("this hlevm cannot submit a proposal of the kind %q: upgrade it", shorten(kind))
	}
	if op, _ := sender.Submitted(context.WithoutCancel(s.c.Context), p); op != nil { // only for the JSON document
		s.op = op
	}
	return err
}

func submitTimeout(c *cli.Context, kind string) time.Duration {
	if kind == bridge.Withdraw.Kind() && !c.IsSet("timeout") {
		return withdrawalTimeout
	}
	return c.Duration("timeout")
}

// earlier returns the operation that has the proposal or its id, if there is one.
func (s submission) earlier() ([]journal.Record, error) {
	switch op, err := s.sender.Submitted(s.c.Context, s.proposal); {
	case op != nil:
		return []journal.Record{op.Record()}, nil
	case err != nil || s.proposal.Key() == "":
		return nil, err
	}
	return s.sender.Journal.List(s.c.Context, journal.Filter{Network: s.sender.Network(), Key: s.proposal.Key()})
}

func (s submission) ask(view signingPlan) error {
	view.question = fmt.Sprintf("Send on %s?", s.network.Name)
	view.rows = append(view.rows, []string{"proposal", s.all.ID()})
	for _, signer := range s.proposal.SignedBy() {
		view.rows = append(view.rows, []string{"signed", signer.Hex()})
	}
	return s.confirm(view)
}

func (s submission) transfer() error {
	transfer, err := bridge.New(s.sender).Submit(s.c.Context, s.proposal, s.options, func(plan *bridge.Plan) error {
		return s.ask(signingPlan{title: plan.Summary(), rows: bridgePlanRows(plan), value: plan, findings: plan.Findings})
	})
	return reportBridge(s.signing, transfer, err)
}

func (s submission) write() error {
	names := coreNames(s.c, s.clients)
	receipt, err := writer.New(s.sender).Submit(s.c.Context, s.proposal, s.options, func(plan *writer.Plan) error {
		names.Learn(s.c.Context, plan.Action())
		return s.ask(writePlan(plan, plan.Action(), names.Action(plan.Action())))
	})
	return writeReport(s.signing, s.sender, receipt, err)
}

func (s submission) linkStep() (err error) {
	var manifest *link.Manifest
	if s.c.IsSet("manifest") {
		if manifest, err = link.Load(s.c.String("manifest")); err != nil {
			return err
		}
	}
	outlook := "For what is left, run: hlevm link plan MANIFEST"
	record, err := link.New(s.sender).Submit(s.c.Context, s.proposal, manifest, s.options, func(plan *link.Plan) error {
		if next := plan.Next(); next != nil && next.Name == link.Finalize {
			outlook = "The link is made. To check it, run: hlevm link check " + plan.Token
		}
		return s.ask(linkStepView(plan))
	})
	if errors.Is(err, link.ErrNoManifest) {
		return usagef("%w: give --manifest FILE", err)
	} else if err != nil {
		return err
	}
	return s.report(nil, [][]string{{"Done. " + record.Summary + "."}, {outlook}})
}

func (s submission) bigBlocks() error {
	record, err := s.sender.SubmitBigBlocks(s.c.Context, s.proposal, s.options, func(plan *journal.BigBlocksPlan) error { return s.ask(bigBlocksView(plan)) })
	if err != nil {
		return err
	}
	action, _, _ := s.proposal.Action()
	set, _ := action.Typed().(hypercore.EVMUserModify) // SubmitBigBlocks takes no other
	plan := &journal.BigBlocksPlan{Account: s.proposal.Account(), On: set.UsingBigBlocks}
	return reportBigBlocks(s.signing, plan, record)
}

func (s submission) raw() error {
	result, err := s.sender.SubmitRaw(s.c.Context, s.proposal, s.options, func(request journal.RawRequest, findings journal.Findings) error {
		return s.ask(rawPlan(request, findings))
	})
	if err != nil && result.Response == nil {
		return err
	}
	return cmp.Or(err, s.report(result, rawRows(result)))
}
