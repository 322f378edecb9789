package bridge

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
)

// PayKind is the kind of a list's proposals.
const PayKind = KindPrefix + "pay"

// ErrNothingDue reports a list that has no row left to propose or to write into a batch.
var ErrNothingDue = errors.New("no row of the list is due")

// proposedList is a list as its proposals hold it. It has the rows that were sent
// earlier too, which would otherwise count as removed.
type proposedList struct {
	ID   string        `json:"id"`
	Way  Way           `json:"way"`
	Rows []proposedRow `json:"rows"`
}

type proposedRow struct {
	Line      int               `json:"line"`
	To        common.Address    `json:"to"`
	Token     string            `json:"token"`
	Amount    hypercore.Decimal `json:"amount"`
	Reference string            `json:"reference,omitempty"`
	// Proposal is the place of the row's proposal, from 1. It is 0 for a row that was sent earlier.
	Proposal int `json:"proposal,omitempty"`
}

// ProposePay plans a list for a multi-sig account or a cold key, and returns a proposal
// for each row that is due, to be signed and submitted together. It is otherwise as
// [Bridge.Propose]. If no row is due, the error is ErrNothingDue.
func (b *Bridge) ProposePay(ctx context.Context, list PayList, leader common.Address) (*PayPlan, journal.Proposals, error) {
	p, err := New(b.sender.Proposing(list.From)).newPayer(ctx, list)
	if err != nil {
		return nil, nil, err
	}
	if due := len(p.due()); due > journal.MaxProposals {
		return nil, nil, fmt.Errorf("%d rows are due, and a proposal takes at most %d: pay that many first, and then add the rest to the list", due, journal.MaxProposals)
	}
	plan, err := p.plan(ctx)
	switch {
	case err != nil:
		return nil, nil, err
	case plan.Err() != nil:
		return plan, nil, plan.Err()
	case len(plan.checked.rows) == 0:
		return plan, nil, ErrNothingDue
	}
	plans, places := make([]journal.Planned, len(plan.checked.rows)), map[*listed]int{}
	for i, c := range plan.checked.rows {
		plans[i], places[c.row] = p.planned(c), i+1
	}
	request := proposedList{ID: p.list.ID, Way: p.list.Way}
	for _, r := range p.rows {
		request.Rows = append(request.Rows, proposedRow{r.Line, r.To, r.Token.Ref(), r.Amount, r.Reference, places[r]})
	}
	plans[0].Request, plans[0].Findings = request, plan.Findings
	proposals, err := b.sender.ProposeAll(ctx, plans, leader)
	return plan, proposals, err
}

// planned returns what is to be signed for a checked row.
func (p *payer) planned(c rowCheck) journal.Planned {
	o := p.order(c, nil)
	planned := journal.Planned{
		Intent: journal.Intent{Kind: PayKind, Account: o.From, Summary: o.Intent().Summary},
		Token:  journal.TokenHint{Name: o.Token.Name, Decimals: o.Token.WeiDecimals},
	}
	if o.Way == OnCore {
		planned.Action = o.action()
		return planned
	}
	call := c.row.evmCall()
	if call.Gas = c.gas; call.Data != nil {
		call.Gas += params.SstoreSetGasEIP2200 // in case the recipient's balance is zero by then
	}
	planned.Calls, planned.Token.Decimals = []evm.Call{call}, o.Token.EVMDecimals()
	return planned
}

// SubmitPay checks the signed proposals of ProposePay, plans their list again, and goes on
// as [Bridge.Pay] does, with the same confirm, receipt and errors. It is safe to repeat.
// A row that the journal has under the list's ID is not paid again, whichever proposal
// paid it. A proposal is sent once, so a row that has failed must be proposed anew.
func (b *Bridge) SubmitPay(ctx context.Context, proposals journal.Proposals, options SubmitPayOptions, confirm func(*PayPlan) error) (receipt PayReceipt, err error) {
	err = b.submitting(ctx, proposals, options, func(p *payer, signerOf func(*listed) evm.Signer) (err error) {
		receipt, err = p.pay(ctx, signerOf, confirm)
		return err
	})
	return receipt, err
}

// PlanSubmitPay makes the checks of SubmitPay, and sends nothing.
func (b *Bridge) PlanSubmitPay(ctx context.Context, proposals journal.Proposals, options SubmitPayOptions) (plan *PayPlan, err error) {
	err = b.submitting(ctx, proposals, options, func(p *payer, _ func(*listed) evm.Signer) (err error) {
		plan, err = p.plan(ctx)
		return err
	})
	return plan, err
}

// submitting locks and loads the list of some proposals, checks them against it, and calls work.
func (b *Bridge) submitting(ctx context.Context, proposals journal.Proposals, options SubmitPayOptions, work func(*payer, func(*listed) evm.Signer) error) error {
	list, own, err := b.proposedList(ctx, proposals)
	if err != nil {
		return err
	}
	list.Allow, list.Progress = slices.Concat(proposals[0].Allowed(), options.Allow), options.Progress
	release, err := b.lockList(ctx, list)
	if err != nil {
		return err
	}
	defer release()
	p, err := New(b.sender.Proposing(list.From)).newPayer(ctx, list)
	if err != nil {
		return err
	}
	if err := p.takeProposals(ctx, own); err != nil {
		return err
	}
	due := p.due()
	if len(due) == 0 {
		return work(p, nil)
	}
	next := own[due[0].id()]
	sub, err := b.sender.BeginSubmit(ctx, next, options.SubmitOptions, PayKind)
	if refused, ok := errors.AsType[*journal.RefusedError](err); ok && refused.Findings.Has(journal.CodeSubmitted) {
		err = fmt.Errorf("line %d: %w\nThe rows after it may or may not have been paid: submit the list with the journal that began it", due[0].Line, err)
	}
	if err != nil {
		return err
	}
	defer sub.Close()
	for _, r := range due {
		if err := p.match(sub.For(own[r.id()]), r); err != nil {
			return fmt.Errorf("line %d: %w", r.Line, err)
		}
	}
	if txs := next.Transactions(); len(txs) > 0 {
		p.feeCap = txs[0].GasFeeCap()
	}
	return work(p, func(r *listed) evm.Signer { return sub.For(own[r.id()]).Signer })
}

// SubmitPayOptions are what SubmitPay takes beside the proposals.
type SubmitPayOptions struct {
	journal.SubmitOptions
	// Progress is as in a PayList.
	Progress func(stage PayStage, done, total int)
}

// proposedList returns the list that some proposals claim to pay, and each row's proposal.
// None of that is signed, so it holds only as far as match does.
func (b *Bridge) proposedList(ctx context.Context, proposals journal.Proposals) (list PayList, own map[rowID]*journal.Proposal, err error) {
	if len(proposals) == 0 || proposals[0].Kind() != PayKind {
		return list, nil, badProposal("the proposal is not that of a list")
	}
	if err := proposals[0].CheckNetwork(b.net); err != nil {
		return list, nil, err
	}
	var proposed proposedList
	if err := proposals.Request(&proposed); err != nil {
		return list, nil, err
	}
	meta, err := b.core.SpotMeta(ctx)
	if err != nil {
		return list, nil, check.Unsigned(ctx, err)
	}
	list, own = PayList{ID: proposed.ID, From: proposals[0].Account(), Way: proposed.Way}, map[rowID]*journal.Proposal{}
	unused, tokens := slices.Clone(proposals), map[string]hypercore.Token{}
	for _, r := range proposed.Rows {
		if _, known := tokens[r.Token]; !known {
			if tokens[r.Token], err = meta.Token(r.Token); err != nil {
				return list, nil, badProposal("line %d: %v", r.Line, err)
			}
		}
		row := PayRow{Line: r.Line, To: r.To, Token: tokens[r.Token], Amount: r.Amount, Reference: strings.TrimSpace(r.Reference)}
		if at := r.Proposal - 1; at >= 0 && at < len(unused) && unused[at] != nil {
			own[row.id()], unused[at] = unused[at], nil
		}
		list.Rows = append(list.Rows, row)
	}
	if len(own) != len(proposals) {
		return list, nil, badProposal("the list has rows for %d of the %d payments that were signed, so the file was edited: get a new copy", len(own), len(proposals))
	}
	return list, own, nil
}

func badProposal(format string, args ...any) error {
	return check.Fatal(journal.CodeBadProposal, format, args...)
}

// takeProposals limits the run to the rows whose proposals have not been sent.
func (p *payer) takeProposals(ctx context.Context, own map[rowID]*journal.Proposal) error {
	p.only = map[rowID]bool{}
	for _, r := range p.rows {
		proposal := own[r.id()]
		if proposal == nil && r.attempts == 0 {
			return badProposal("line %d was sent before the list was proposed, and this journal does not have it: submit with the journal that has paid the list so far", r.Line)
		} else if proposal == nil || !r.due() {
			continue
		}
		sent, err := p.sender.Submitted(ctx, proposal)
		if err != nil {
			return err
		}
		p.only[r.id()] = sent == nil
	}
	return nil
}

// match returns an error unless a submission pays just what a row says.
func (p *payer) match(sub *journal.Submission, r *listed) error {
	if p.list.Way == OnCore {
		return sub.Match(p.order(rowCheck{row: r}, nil).action())
	}
	if r.Token.Link == nil {
		return badProposal("%s is not on the EVM", r.Token.Name)
	}
	return sub.Match(nil, r.evmCall())
}
