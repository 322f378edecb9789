package bridge

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
)

// This file checks a list's rows. pay_core.go and pay_evm.go have the checks of each side.

// check checks rows as if they were paid in order, on a new reading of the chain.
func (p *payer) check(ctx context.Context, rows []*listed) (c listCheck, err error) {
	p.state = p.state.Again()
	for _, r := range rows {
		c.rows = append(c.rows, rowCheck{row: r})
	}
	if p.list.Way == OnCore {
		err = p.checkOnCore(ctx, &c)
	} else {
		err = p.checkOnEVM(ctx, &c)
	}
	p.checkRemoved(&c)
	c.allow(p.list.Allow)
	return c, errors.Join(ctx.Err(), err)
}

// listCheck is one check of some rows.
type listCheck struct {
	own   journal.Findings // of the sender and the totals
	rows  []rowCheck
	notes []string
	// partial is set if a refusal has put off the checks that take long.
	partial bool
}

type rowCheck struct {
	row        *listed
	findings   journal.Findings
	fees       []Fee
	newAccount bool
	gas        uint64 // of a row on the EVM
}

func (c *listCheck) allow(codes []journal.Code) {
	c.own.Allow(codes...)
	for _, r := range c.rows {
		r.findings.Allow(codes...)
	}
}

// findings returns the list's findings, and then the rows' by line.
func (c listCheck) findings() journal.Findings {
	all := slices.Clone(c.own)
	for _, r := range slices.SortedStableFunc(slices.Values(c.rows), func(a, b rowCheck) int { return a.row.Line - b.row.Line }) {
		for _, f := range r.findings {
			if r.row.Line != 0 {
				f.Message = fmt.Sprintf("line %d: %s", r.row.Line, f.Message)
			}
			all = append(all, f)
		}
	}
	return all
}

// total returns the sum of the rows in a token.
func (c listCheck) total(token hypercore.Token) (sum hypercore.Decimal) {
	for _, r := range c.rows {
		if r.row.Token.Index == token.Index {
			sum = sum.Add(r.row.Amount)
		}
	}
	return sum
}

// gather moves a row's findings of an endpoint that did not answer to the list, and drops
// from the row any finding that the list already has.
func (c *listCheck) gather(r *rowCheck) {
	check.Merge(&c.own, filter(r.findings, func(f journal.Finding) bool { return f.Retry }))
	r.findings = filter(r.findings, func(f journal.Finding) bool { return !f.Retry && !slices.Contains(c.own, f) })
}

// refusal is Findings.Err for a list, which may have thousands of findings. It keeps the
// first few of each code.
func refusal(findings journal.Findings) error {
	seen := map[journal.Code]int{}
	return journal.Findings(filter(findings, func(f journal.Finding) bool {
		if f.Stops() {
			seen[f.Code]++
		}
		return seen[f.Code] <= mostShown
	})).Err()
}
