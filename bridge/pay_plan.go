package bridge

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm/safe"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// PayPlan is what paying a list would do. As with a Plan, its fields are copies, except
// that Findings.Allow overrides a code and that an added finding can stop the plan.
type PayPlan struct {
	// PayReceipt has each row as it stands. A row that is due has its fees and findings.
	PayReceipt
	// Totals and Fees are those of the rows that are due.
	Totals []PayTotal `json:"totals"`
	Fees   []Fee      `json:"fees"`
	// Activations counts the recipients that are not on Core yet.
	Activations int      `json:"activations"`
	Notes       []string `json:"notes,omitempty"`
	// Findings are the list's own, and then the rows'. Each of those begins with its line.
	Findings journal.Findings `json:"-"`
	// ByContract and Calls are as in a [Plan].
	ByContract bool        `json:"byContract,omitempty"`
	Calls      []safe.Call `json:"calls,omitempty"`

	checked listCheck
}

// PayTotal is the sum of some rows in one token.
type PayTotal struct {
	Token  string             `json:"token"`
	Index  network.TokenIndex `json:"index"`
	Rows   int                `json:"rows"`
	Amount hypercore.Decimal  `json:"amount"`
}

// Err returns a *journal.RefusedError if a finding stops the plan.
func (p *PayPlan) Err() error {
	checked := p.checked.findings()
	if slices.Equal(checked, p.Findings) { // as it mostly is, and Amend's cost is quadratic
		return refusal(checked)
	}
	return refusal(check.Amend(checked, p.Findings))
}

// PlanPay checks the rows of a list that the journal does not have as sent. It only
// reads, and needs no key. With no journal, it takes every row to be due.
//
// An edit that could pay a row twice, or a changed amount for a row that was sent, gives
// an error that wraps journal.ErrConflict.
func (b *Bridge) PlanPay(ctx context.Context, list PayList) (*PayPlan, error) {
	p, err := b.newPayer(ctx, list)
	if err != nil {
		return nil, err
	}
	return p.plan(ctx)
}

// newPayer validates a list, and reads its history.
func (b *Bridge) newPayer(ctx context.Context, list PayList) (*payer, error) {
	p, err := b.unreadPayer(list)
	if err != nil {
		return nil, err
	}
	return p, p.load(ctx)
}

// unreadPayer validates a list, and does not read its history yet.
func (b *Bridge) unreadPayer(list PayList) (*payer, error) {
	p := &payer{Bridge: b, list: list.canonical(), state: check.New(b.sender), recipients: map[common.Address]recipient{}}
	return p, b.validateList(p.list)
}

// plan checks the rows that are due.
func (p *payer) plan(ctx context.Context) (*PayPlan, error) {
	plan := &PayPlan{PayReceipt: p.receipt()}
	var err error
	switch due := p.due(); {
	case len(due) == 0:
	case p.list.Way == OnCore:
		plan.checked, err = p.planOnCore(ctx, due)
	default:
		plan.checked, err = p.planOnEVM(ctx, due)
	}
	if err = errors.Join(ctx.Err(), err); err != nil {
		return nil, check.Unsigned(ctx, err)
	}
	if len(plan.checked.rows) > 0 && p.state.IsContract(ctx, &plan.checked.own, p.list.From) {
		plan.ByContract, plan.Calls = true, p.planCalls(&plan.checked)
	}
	plan.describe(p.rows)
	return plan, nil
}

// describe fills the plan's fields from its checks. rows are those of its receipt.
func (p *PayPlan) describe(rows []*listed) {
	p.Findings, p.Notes, p.Fees = p.checked.findings(), p.checked.notes, []Fee{}
	var due []PayEntry
	at := map[*listed]int{}
	for i, r := range rows {
		at[r] = i
	}
	for _, c := range p.checked.rows {
		entry := &p.Rows[at[c.row]]
		entry.Fees, entry.Findings = slices.Clone(c.fees), slices.Clone(c.findings)
		if due = append(due, *entry); c.newAccount {
			p.Activations++
		}
		for _, fee := range c.fees {
			if fee.For == "activating "+c.row.To.Hex() {
				fee.For = "activating recipients"
			}
			if i := slices.IndexFunc(p.Fees, func(f Fee) bool { return f.For == fee.For && f.Token == fee.Token }); i >= 0 {
				p.Fees[i].Amount = p.Fees[i].Amount.Add(fee.Amount)
			} else {
				p.Fees = append(p.Fees, fee)
			}
		}
	}
	p.Totals = sumEntries(due)
}

// payer is the work on one list.
type payer struct {
	*Bridge
	list PayList
	history
	// state is what the last check read.
	state *check.State

	// These are for a list on Core.
	recipients map[common.Address]recipient
	screened   *screening // the answers that the journal does not have yet
	// actionsLeft is how many actions Core takes at any pace. It is nil if that is not known.
	actionsLeft *uint64
	ledger      []hypercore.LedgerUpdate // see run.shared

	// feeCap is the plan's, for a list on the EVM.
	feeCap *big.Int

	// only, unless it is nil, has the rows that may be paid: those with a proposal that is unsent.
	only map[rowID]bool
	// reopened is the operation of a Safe batch whose rows count as due, or zero.
	reopened int64
}

// due returns the rows that the work is to pay, in order.
func (p *payer) due() []*listed {
	return filter(p.history.due(), func(r *listed) bool { return p.only == nil || p.only[r.id()] })
}

// load reads the list's history anew.
func (p *payer) load(ctx context.Context) error {
	h, err := p.readHistory(ctx, p.list, p.reopened)
	if err != nil {
		return err
	}
	p.history = h
	return h.conflicts(p.list)
}
