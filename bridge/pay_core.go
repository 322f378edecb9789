package bridge

import (
	"context"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// Only Core's API says whether an address is sanctioned, at a weight of 20 for each. That
// is nearly all that a list costs, so a recipient is screened once, and the journal keeps
// the answer for later runs. The same reply says whether the address is on Core, and one
// that is stays there. Everything else is read again for each batch.

const (
	// screeningHolds outlasts the longest list on the public API's budget.
	screeningHolds = 6 * time.Hour
	// quickScreening is how many recipients fit the budget with no wait.
	quickScreening = 10
	// actionPace is the time between the actions of an account that has used up its limit.
	actionPace = 10 * time.Second
)

// screening lists the recipients that Core had nothing against.
type screening struct {
	Began  time.Time        `json:"began"`
	OnCore []common.Address `json:"onCore,omitempty"`
	New    []common.Address `json:"new,omitempty"`
}

// recipient is what is known of an address.
type recipient struct {
	onCore   bool
	screened bool
	findings journal.Findings // of its screening
}

// planOnCore screens the recipients of a list on Core, and checks its rows.
func (p *payer) planOnCore(ctx context.Context, due []*listed) (listCheck, error) {
	p.recall()
	guessed := p.readExistence(ctx, due)
	var unscreened []common.Address
	seen := map[common.Address]bool{}
	for _, r := range due {
		if !p.recipients[r.To].screened && !seen[r.To] {
			unscreened, seen[r.To] = append(unscreened, r.To), true
		}
	}
	limit := p.checkActionLimit(ctx, len(due))
	checkAll := func() (listCheck, error) {
		c, err := p.check(ctx, due)
		c.own = append(c.own, limit...)
		return c, err
	}
	// Screening takes minutes, so look first for whatever else refuses the list.
	if guessed && len(unscreened) > quickScreening {
		c, err := checkAll()
		if err != nil || c.findings().Err() != nil {
			c.partial, c.notes = true, append(c.notes, "the recipients are screened for sanctions once nothing else refuses the list")
			return c, err
		}
	}
	if err := p.screen(ctx, unscreened); err != nil {
		return listCheck{}, err
	}
	return checkAll()
}

// recall takes what the list's earlier runs have learned of its recipients.
func (p *payer) recall() {
	for _, s := range p.screenings {
		if age := time.Since(s.Began); age < 0 || age > screeningHolds {
			continue
		}
		for _, to := range s.New {
			p.recipients[to] = recipient{screened: true, onCore: p.recipients[to].onCore}
		}
		for _, to := range s.OnCore {
			p.recipients[to] = recipient{screened: true, onCore: true}
		}
	}
}

// readExistence asks the precompile, which costs no API weight, who is on Core. It
// reports whether every answer came.
func (p *payer) readExistence(ctx context.Context, rows []*listed) (whole bool) {
	var batch precompiles.Batch
	asked := map[common.Address]*precompiles.Result[precompiles.CoreUserExists]{}
	for _, r := range rows {
		if !p.recipients[r.To].onCore && asked[r.To] == nil {
			asked[r.To] = precompiles.Add(&batch, precompiles.CoreUserExistsQuery{User: r.To})
		}
	}
	if len(asked) == 0 {
		return true
	}
	if _, err := p.reader.Run(ctx, &batch); err != nil {
		return false // the screening tells as well
	}
	whole = true
	for to, result := range asked {
		if whole = whole && result.Err == nil; result.Err == nil && result.Value.Exists {
			p.markOnCore(to)
		}
	}
	return whole
}

func (p *payer) markOnCore(account common.Address) {
	known := p.recipients[account]
	known.onCore = true
	p.recipients[account] = known
}

// screen asks Core about each address.
func (p *payer) screen(ctx context.Context, addresses []common.Address) error {
	if len(addresses) == 0 {
		return nil
	}
	p.screened = &screening{Began: time.Now().UTC()}
	state := check.New(p.sender)
	for i, to := range addresses {
		known := recipient{screened: true}
		known.onCore = !state.IsNew(ctx, &known.findings, p.list.From, to)
		switch p.recipients[to] = known; {
		case ctx.Err() != nil:
			return ctx.Err()
		case known.findings.Has(journal.CodeUnavailable):
			return known.findings.Err()
		case len(known.findings) > 0:
		case known.onCore:
			p.screened.OnCore = append(p.screened.OnCore, to)
		default:
			p.screened.New = append(p.screened.New, to)
		}
		p.list.Progress(Checking, i+1, len(addresses))
	}
	return nil
}

// checkActionLimit checks that Core lets the sender send that many actions. If it does
// not, it only makes them wait, so a limit that cannot be read stops nothing.
func (p *payer) checkActionLimit(ctx context.Context, rows int) (f journal.Findings) {
	left, err := p.core.ActionsLeft(ctx, p.list.From)
	if err != nil {
		f.Add(journal.Warning, CodeActionLimit, "how many actions %s has left is not known, so Core may slow the list to a row every %s: %v", p.list.From, actionPace, err)
		return f
	}
	if p.actionsLeft = &left; uint64(rows) > left {
		f.Add(journal.Refusal, CodeActionLimit, "%s has %d actions left on Core and the list needs %d, so the rest would take %s, and the account would be left with one action every %s",
			p.list.From, left, rows, time.Duration(uint64(rows)-left)*actionPace, actionPace)
	}
	f.Allow(p.list.Allow...)
	return f
}

// checkOnCore puts the rows through the checker of every payment that leaves Core.
func (p *payer) checkOnCore(ctx context.Context, c *listCheck) error {
	from := p.list.From
	actor, onCore := check.Actor{Account: from, By: check.OwnKey}, map[common.Address]bool{}
	payments := make([]check.Payment, len(c.rows))
	for i, r := range c.rows {
		onCore[r.row.To] = p.recipients[r.row.To].onCore
		payments[i] = p.order(r, nil).payment()
	}
	p.state.Actor(ctx, &c.own, actor)
	p.state.KnowRecipients(ctx, &c.own, from, onCore)
	outcomes, err := p.state.Payments(ctx, actor, payments...)
	if err != nil {
		return err
	}
	short := map[network.TokenIndex]bool{}
	for i, outcome := range outcomes {
		r := &c.rows[i]
		token := r.row.Token
		r.findings, r.newAccount = slices.Concat(p.recipients[r.row.To].findings, outcome.Findings), outcome.NewAccount
		for _, fee := range outcome.Fees {
			r.fees = append(r.fees, Fee(fee))
		}
		if payments[i].Crosses() {
			r.findings.Add(journal.Fatal, CodeBadDestination, "%s is %s's system address, so the tokens would go to the sender's own address on the EVM", r.row.To, token.Name)
		}
		// Each row from here on would say that it finds too little, so say it once, with the totals.
		if has, err := p.state.Funds(ctx, from, hypercore.Spot, token.Index); err == nil && r.findings.Has(CodeBalanceShort) && r.row.Amount.Cmp(outcome.Has.Total) > 0 {
			r.findings = filter(r.findings, func(f journal.Finding) bool { return f.Code != CodeBalanceShort })
			if !short[token.Index] {
				c.own.Add(journal.Fatal, CodeBalanceShort, "%s has %s %s in spot on Core, and the rows come to %s before fees: it runs out at line %d", from, has.Total, token.Name, c.total(token), r.row.Line)
			}
			short[token.Index] = true
		}
		c.gather(r)
	}
	return nil
}

// order returns a checked row as a transfer. own are the findings of its list.
func (p *payer) order(r rowCheck, own journal.Findings) order {
	return order{
		Request: p.list.request(r.row.PayRow), Leaves: r.row.Amount, Arrives: r.row.Amount, DexName: rules.SpotDex.Name, DexIndex: rules.SpotDex.Index,
		NewAccount: r.newAccount, Findings: slices.Concat(own, r.findings),
	}
}
