package pairing

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/rules"
)

// pairPayouts gives each payout its debit on Core, and returns the absent rows, which stand
// for the debits that were never paid out.
func (p *pairer) pairPayouts(entries []rows.Entry) []rows.Crossing {
	payouts, debits := map[terms][]int{}, map[terms][]int{}
	// unread are the payouts whose token or amount is not known, so that they could be any debit's.
	var unread []Transfer
	for i, t := range p.Transfers {
		if base := p.out[i]; t.Direction == decode.ToEVM && base.CoreAmount == nil {
			unread = append(unread, t)
		} else if t.Direction == decode.ToEVM {
			token, _ := p.links.Token(*base.Token)
			key := terms{token.Index, *t.Account, token.EVMAmount(hypercore.NewEVMWei(t.EVMAmount))}
			payouts[key] = append(payouts[key], i)
		}
	}
	lost := make([]string, len(entries)) // the reason of each debit that has no payout
	for i, entry := range entries {
		e := entry.Transfer
		if _, toSystem := p.Network.SystemToken(e.To); !toSystem {
			continue
		}
		token, _ := p.addressedOrNamed(e)
		if breach := rules.Strands(p.Network, token, e.To, e.DestinationDex); breach != nil {
			// A payout through a contract that is not listed may be that of a link that is newer than the list.
			if breach.Code != rules.NotLinked || !mayPay(unread, token, e.From, p.payoutDue(entry.Time)) {
				lost[i] = breach.Code
			}
			continue
		}
		kept, _ := rules.Crossed(token, e.Amount)
		key := terms{token.Index, e.From, kept}
		debits[key] = append(debits[key], i)
	}
	for key, own := range debits {
		token, _ := p.links.Token(key.token)
		due := each(own, func(i int) rules.Due { return p.payoutDue(entries[i].Time) })
		paid := each(payouts[key], func(i int) time.Time { return p.Transfers[i].Time })
		pairs := rules.PairDue(due, paid)
		for n, at := range pairs {
			if at >= 0 {
				p.debit(payouts[key][at], token, entries[own[n]])
			}
		}
		for _, rivals := range rules.Unpaired(due, paid, pairs) {
			span := rules.Due{From: due[rivals.First].From, Until: due[rivals.Last].Until}
			if !p.hasAllPayouts(span) || !p.keepsPayouts(token, key.account, span) || mayPay(unread, token, key.account, span) {
				continue
			}
			for n := rivals.First; n <= rivals.Last; n++ {
				if pairs[n] < 0 && key.amount.IsZero() {
					lost[own[n]] = rules.Dust
				} else if pairs[n] < 0 {
					lost[own[n]] = rows.NoPayout
				}
			}
		}
	}
	return p.absentRows(entries, lost)
}

// addressedOrNamed returns the token of a transfer to a system address, and false if its
// name does not tell. The token then has nothing but the name.
func (p *pairer) addressedOrNamed(e *hypercore.LedgerTransfer) (hypercore.Token, bool) {
	if token, ok := p.addressed(e.To, e); ok {
		return token, true
	}
	named := func(t hypercore.Token) bool { return t.Name == e.Token }
	at := slices.IndexFunc(p.Tokens, named)
	if at < 0 || slices.ContainsFunc(p.Tokens[at+1:], named) {
		return hypercore.Token{Name: e.Token}, false
	}
	return p.links.Token(p.Tokens[at].Index)
}

// debit gives a payout its entry.
func (p *pairer) debit(i int, token hypercore.Token, entry rows.Entry) {
	c := &p.out[i]
	c.CoreHash, c.CoreAmount = &entry.Hash, rules.Units(entry.Transfer.Amount, token.WeiDecimals)
	switch old := p.Transfers[i]; {
	case c.EVMAmount.Sign() == 0:
		*c = c.Lose(rules.Dust, decode.ByLedger)
	case c.Execution == decode.Silent: // keep what a replay of the payout has shown
		c.Outcome, c.Reason, c.Proof, c.Arrived = old.Outcome, old.Reason, old.Proof, old.Arrived
	}
}

// payoutDue returns when a debit's payout can come. The first block that is too late
// counts too, since the chain may have halted before it.
func (p *pairer) payoutDue(debited time.Time) rules.Due {
	due := rules.DueAfter(debited, rules.Lag)
	if next := p.blockFrom(due.Until); next < len(p.Blocks) && p.followsParent(next) {
		due.Until = p.Blocks[next].Time
	}
	return due
}

// hasAllPayouts reports whether every block of a span is stored with its system transactions.
func (p *pairer) hasAllPayouts(span rules.Due) bool {
	first, last := p.blockFrom(span.From), p.blockFrom(span.Until)
	for i := first; i <= last; i++ {
		if i == len(p.Blocks) || !p.Blocks[i].HasSystemTxs || !p.followsParent(i) {
			return false
		}
	}
	return true
}

// keepsPayouts reports whether the index keeps an account's payouts in a token throughout a
// span. A filter that leaves them out would make every debit look unpaid.
func (p *pairer) keepsPayouts(token hypercore.Token, account common.Address, span rules.Due) bool {
	number := func(at time.Time) uint64 { return p.Blocks[min(p.blockFrom(at), len(p.Blocks)-1)].Number }
	return p.keeps(token, account, indexer.Between(number(span.From), number(span.Until)), p.Scanned)
}

// mayPay reports whether one of some payouts, oldest first, could be an account's in a token.
func mayPay(payouts []Transfer, token hypercore.Token, account common.Address, span rules.Due) bool {
	for _, t := range payouts[sort.Search(len(payouts), func(i int) bool { return !payouts[i].Time.Before(span.From) }):] {
		if t.Time.After(span.Until) {
			break
		}
		if *cmp.Or(t.Account, &account) == account && *cmp.Or(t.SystemAddress, &token.SystemAddress) == token.SystemAddress {
			return true
		}
	}
	return false
}

// dueBlock returns the block that holds a debit's absent row: the first from its second
// on, or else a stored one that is close.
func (p *pairer) dueBlock(debited time.Time) (uint64, bool) {
	switch i := p.blockFrom(debited.Truncate(time.Second)); {
	case i < len(p.Blocks) && (p.followsParent(i) || p.Blocks[i].Time.Sub(debited) <= rules.Lag):
		return p.Blocks[i].Number, true
	case i > 0 && debited.Sub(p.Blocks[i-1].Time) <= rules.Lag:
		return p.Blocks[i-1].Number, true
	}
	return 0, false
}

// absentRows returns a row for each entry that has a reason to be lost.
func (p *pairer) absentRows(entries []rows.Entry, reasons []string) (absent []rows.Crossing) {
	inBlock := map[uint64]int{}
	for i, entry := range entries {
		number, placed := p.dueBlock(entry.Time)
		if reasons[i] == "" || !placed {
			continue
		}
		e := entry.Transfer
		c := rows.Crossing{Number: number, Index: rows.FirstAbsent + inBlock[number], CoreHash: &entry.Hash, BridgeTransfer: decode.BridgeTransfer{
			Place: decode.Place{System: true, Tx: -1, Log: -1}, Direction: decode.ToEVM, Kind: decode.KindOther, Execution: rows.Absent,
			Account: &e.From, Payer: &e.From, SystemAddress: &e.To,
		}}
		token, known := p.addressedOrNamed(e)
		if known {
			c.Token, c.CoreAmount = &token.Index, rules.Units(e.Amount, token.WeiDecimals)
		}
		if token.Link != nil {
			if c.Kind, c.EVMAmount = decode.KindNative, rules.EVMUnits(token, e.Amount).Big(); rules.HasContract(token) {
				c.Kind, c.Contract = decode.KindERC20, &token.Link.Contract
			}
		}
		if p.keepsPayouts(token, e.From, p.payoutDue(entry.Time)) {
			absent = append(absent, c.Lose(reasons[i], decode.ByLedger))
			inBlock[number]++
		}
	}
	return absent
}
