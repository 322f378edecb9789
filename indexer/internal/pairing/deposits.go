package pairing

import (
	"slices"
	"sort"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/rules"
)

// series are equal deposits, and the credits that can be theirs.
type series struct {
	token    hypercore.Token
	deposits []int // places in Transfers
	credits  []rows.Entry
}

// fate is what a series' credits say of one of its deposits.
type fate struct {
	// credit is nil unless the deposit has been paid.
	credit *rows.Entry
	// contested is set if the deposit is not known to be paid, and yet a credit may be its own.
	contested bool
	// lastRival is the time of the last deposit that competes for the same credits.
	lastRival time.Time
}

// allSeries groups the deposits that Core owes a credit for, and the entries that are such credits.
func (p *pairer) allSeries(entries []rows.Entry) map[terms]*series {
	all := map[terms]*series{}
	for i, c := range p.out {
		if c.Direction != decode.ToCore || c.Outcome != decode.Delivered || c.CoreAmount.Sign() == 0 || *c.Account == *c.SystemAddress {
			continue
		}
		token, _ := p.links.Token(*c.Token)
		key := terms{token.Index, *c.Account, hypercore.NewDecimal(c.CoreAmount, token.WeiDecimals)}
		if all[key] == nil {
			all[key] = &series{token: token}
		}
		all[key].deposits = append(all[key].deposits, i)
	}
	for _, entry := range entries {
		if s := p.seriesOf(all, entry); s != nil {
			s.credits = append(s.credits, entry)
		}
	}
	return all
}

// seriesOf returns the deposits that an entry can be the credit for, or nil. The deposit wallet
// may keep 1 USDC of what it sends on to a new account, so its credit may be that much smaller.
func (p *pairer) seriesOf(all map[terms]*series, entry rows.Entry) (found *series) {
	e := entry.Transfer
	amounts := rules.Settles(e)
	token, ok := p.addressed(e.From, e)
	if e.From == p.Network.USDCWallet {
		token, _ = p.links.TokenAt(e.From)
		ok, amounts = rules.SameName(token.Name, e.Token), append(amounts, e.Amount.Add(rules.ActivationFee()))
	}
	if !ok {
		return nil
	}
	for _, amount := range slices.Compact(amounts) {
		s := all[terms{token.Index, e.To, amount}]
		if s == nil {
			continue
		}
		// A series with a deposit just before the credit outranks one without.
		next := sort.Search(len(s.deposits), func(i int) bool { return entry.Time.Sub(p.Transfers[s.deposits[i]].Time) <= rules.CreditLag })
		if next < len(s.deposits) && !entry.Time.Before(p.Transfers[s.deposits[next]].Time.Add(-rules.Skew)) {
			return s
		}
		if found == nil {
			found = s
		}
	}
	return found
}

// fates pairs a series' deposits with its credits, which may come until the given time.
func (p *pairer) fates(s *series, until func(deposited time.Time) time.Time) []fate {
	times := each(s.deposits, func(i int) time.Time { return p.Transfers[i].Time })
	due := each(times, func(at time.Time) rules.Due { return rules.Due{From: at.Add(-rules.Skew), Until: until(at)} })
	credited := each(s.credits, func(e rows.Entry) time.Time { return e.Time })
	pairs := rules.PairDue(due, credited)
	fates := make([]fate, len(pairs))
	for i, at := range pairs {
		if at >= 0 {
			fates[i].credit = &s.credits[at]
		}
	}
	for _, rivals := range rules.Unpaired(due, credited, pairs) {
		last := times[rivals.Last]
		for i := rivals.First; i <= rivals.Last; i++ {
			// Within a second the reserve only falls, so the first deposits in it were paid first.
			if fates[i].lastRival = last; !times[rivals.First].Equal(last) {
				fates[i].credit, fates[i].contested = nil, true
			}
		}
	}
	return fates
}

func promptly(deposited time.Time) time.Time { return deposited.Add(rules.CreditLag) }

// outruns reports whether a credit is so much newer than the stored blocks that it is as
// likely to belong to an equal deposit that they lack.
func outruns(credit *rows.Entry, indexedTo time.Time) bool {
	return credit.Time.Sub(indexedTo) > rules.UsualCredit
}

// indexedTo returns how far toward a time the blocks after a transfer's are all stored.
func (p *pairer) indexedTo(t Transfer, limit time.Time) time.Time {
	i := sort.Search(len(p.Blocks), func(i int) bool { return p.Blocks[i].Number >= t.Number })
	for p.Blocks[i].Time.Before(limit) && i+1 < len(p.Blocks) && p.followsParent(i+1) {
		i++
	}
	return p.Blocks[i].Time
}

// keepsRivals reports whether the index keeps the equal deposits that a credit could be for.
// It does not if it has a deposit only for the sake of its payer.
func (p *pairer) keepsRivals(t Transfer, token hypercore.Token, credit *rows.Entry) bool {
	blocksIn := func(d time.Duration) uint64 { return uint64(max(0, d+rules.Skew) / time.Second) } // the chain makes a block a second
	before, after := blocksIn(rules.CreditLag), blocksIn(credit.Time.Sub(t.Time))
	around := indexer.Between(max(t.Number, before)-before, t.Number+after).Intersect(p.Covered)
	return p.keeps(token, *t.Account, around, nil)
}

func credit(c rows.Crossing, token hypercore.Token, entry *rows.Entry) rows.Crossing {
	c.CoreHash = &entry.Hash
	return c.Deliver(rules.EVMUnits(token, entry.Transfer.Amount).Big(), decode.ByLedger)
}

// pairDeposits gives the deposits their prompt credits. One that should have a credit by
// now is only put in doubt, since the credit may be in escrow or in another ledger.
func (p *pairer) pairDeposits(entries []rows.Entry) {
	for key, s := range p.allSeries(entries) {
		for n, f := range p.fates(s, promptly) {
			c, old := &p.out[s.deposits[n]], p.Transfers[s.deposits[n]]
			span := indexer.Between(uint64(old.Time.UnixMilli()), uint64(f.lastRival.Add(rules.Lag).UnixMilli()))
			switch {
			case f.credit != nil && !old.IsPaired() && outruns(f.credit, p.indexedTo(old, f.credit.Time)):
				// The deposit stays unpaired until the next blocks are stored.
			case f.credit != nil && old.CoreHash == nil && !p.keepsRivals(old, s.token, f.credit):
				// The deposit stays unpaired, since the credit may be another deposit's.
			case f.credit != nil:
				*c = credit(*c, s.token, f.credit)
			case old.IsPaired() && (!f.contested || old.Outcome == decode.Unknown): // Core has been asked, or is about to be
				*c = old.Crossing
			case len(span.Subtract(p.Complete[s.token.SystemAddress]).Subtract(p.Complete[key.account])) == 0:
				*c = c.Doubt(rows.NoCredit)
			}
		}
	}
}

// Credit looks for the credit of the deposit at a place in Transfers, a late one too.
// Entries must have all of the recipient's credits from before the first of the Transfers,
// and the Transfers all its deposits up to indexedTo. released is when an activation
// emptied its escrow, or zero. found is false if no credit can be the deposit's.
func (w Window) Credit(place int, indexedTo, released time.Time) (_ rows.Crossing, found bool) {
	p := newPairer(w)
	for _, s := range p.allSeries(distinct(w.Entries)) {
		n := slices.Index(s.deposits, place)
		if n < 0 {
			continue
		}
		fates := p.fates(s, promptly)
		own := fates[n]
		if own.credit == nil {
			own = p.lateFate(s, fates, place, released)
		}
		// A credit that waited in escrow comes with the activation, however late that is.
		awaited := fates[n].credit == nil && !released.IsZero()
		switch {
		case own.contested || own.credit != nil && !awaited && outruns(own.credit, indexedTo),
			own.credit != nil && !p.keepsRivals(w.Transfers[place], s.token, own.credit):
			return p.out[place].Doubt(rows.EqualTransfers), true
		case own.credit != nil:
			return credit(p.out[place], s.token, own.credit), true
		}
	}
	return p.out[place], false
}

// lateFate gives the credits that are left to the deposits that have no prompt one.
func (p *pairer) lateFate(s *series, prompt []fate, place int, released time.Time) fate {
	until := func(deposited time.Time) time.Time {
		return slices.MaxFunc([]time.Time{deposited.Add(rules.CreditReach), released.Add(rules.CreditLag)}, time.Time.Compare)
	}
	// A prompt credit that several deposits compete for counts as left, and they as unpaid.
	unpaid, paid := &series{token: s.token}, map[string]bool{}
	for n, f := range prompt {
		if f.credit == nil {
			unpaid.deposits = append(unpaid.deposits, s.deposits[n])
		} else {
			paid[f.credit.ID] = true
		}
	}
	unpaid.credits = slices.DeleteFunc(slices.Clone(s.credits), func(e rows.Entry) bool { return paid[e.ID] })
	return p.fates(unpaid, until)[slices.Index(unpaid.deposits, place)]
}
