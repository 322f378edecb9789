package ledger

import (
	"maps"
	"slices"
	"time"
)

// Clone returns a ledger with all of this one's state. A change to either does not
// show in the other. Histories are only ever appended to, so the two share what exists
// of them, and the cost does not grow with their length. TestCloneSharesNothing fails
// for a new field that is missing here.
func (l *Ledger) Clone() *Ledger {
	c := *l
	c.fork = l.fork.clone()
	c.Validators, c.Orders, c.timers = slices.Clone(l.Validators), slices.Clone(l.Orders), slices.Clone(l.timers)
	c.Vaults, c.Outcomes, c.OnMainnet = maps.Clone(l.Vaults), maps.Clone(l.Outcomes), maps.Clone(l.OnMainnet)
	c.agents, c.burned, c.shares = maps.Clone(l.agents), maps.Clone(l.burned), maps.Clone(l.shares)
	c.Depth = maps.Clone(l.Depth)
	c.nonces, c.accounts = cloneValues(l.nonces, slices.Clone), cloneValues(l.accounts, (*Account).clone)
	c.Tokens, c.Dexes = cloneEach(l.Tokens, (*Token).clone), cloneEach(l.Dexes, (*Dex).clone)
	c.Pairs = cloneEach(l.Pairs, func(p *Pair) *Pair {
		pair := *p
		pair.Base, pair.Quote = c.Token(p.Base.Index), c.Token(p.Quote.Index)
		return &pair
	})
	c.outbox = cloneEach(l.outbox, func(o Outbound) Outbound {
		o.Token = c.Token(o.Token.Index)
		return o
	})
	return &c
}

// ReadCopy returns a copy that answers every question as the ledger does now,
// whatever the ledger does later. The copy must only be read.
func (l *Ledger) ReadCopy(evm EVM, now func() time.Time) *Ledger {
	c := l.Clone()
	c.evm, c.now, c.report, c.CarryOut, c.timers, c.outbox = evm, now, func(Incident) {}, nil, nil, nil
	return c
}

func (t *Token) clone() *Token {
	c := *t
	g := &c.Genesis
	g.Users, g.Anchors, g.Blacklist = maps.Clone(g.Users), maps.Clone(g.Anchors), maps.Clone(g.Blacklist)
	return &c
}

func (d *Dex) clone() *Dex {
	c := *d
	c.Perps = cloneEach(d.Perps, func(p *Perp) *Perp { return new(*p) })
	return &c
}

func (a *Account) clone() *Account {
	c := *a
	c.Spot, c.Hold, c.Escrow, c.Supplied = maps.Clone(a.Spot), maps.Clone(a.Hold), maps.Clone(a.Escrow), maps.Clone(a.Supplied)
	c.Perp, c.Positions, c.Vaults = maps.Clone(a.Perp), maps.Clone(a.Positions), maps.Clone(a.Vaults)
	c.Delegations, c.Unstaking, c.Borrowable = maps.Clone(a.Delegations), slices.Clone(a.Unstaking), maps.Clone(a.Borrowable)
	c.Updates, c.StakingHistory, c.OrderHistory = slices.Clip(a.Updates), slices.Clip(a.StakingHistory), slices.Clip(a.OrderHistory)
	c.InOrders, c.Bought, c.Builders, c.Resting = maps.Clone(a.InOrders), maps.Clone(a.Bought), maps.Clone(a.Builders), slices.Clone(a.Resting)
	c.SubAccounts, c.Withdrawals, c.Fills = slices.Clip(a.SubAccounts), slices.Clip(a.Withdrawals), slices.Clip(a.Fills)
	return &c
}

func cloneEach[T any](list []T, clone func(T) T) []T {
	c := slices.Clone(list)
	for i := range c {
		c[i] = clone(c[i])
	}
	return c
}

func cloneValues[K comparable, V any](m map[K]V, clone func(V) V) map[K]V {
	c := make(map[K]V, len(m))
	for key, value := range m {
		c[key] = clone(value)
	}
	return c
}
