// Package pairing matches bridge transfers with the entries of Core's ledger, by the
// rules that package bridge follows. It does no I/O.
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
	"github.com/hlevm/hlevm/network"
)

// Transfer is a row of bridge_transfers, with its block's time.
type Transfer struct {
	rows.Crossing
	Time time.Time
}

// Block is a stored block.
type Block struct {
	Number uint64
	Time   time.Time
	// HasSystemTxs is set if its source listed its system transactions.
	HasSystemTxs bool
}

// Window is what an index holds of a stretch of time. Each list is oldest first. A
// transfer near an end may lack its rivals, so only the results further in count.
type Window struct {
	Network network.Network
	Deriver *rows.Deriver
	Tokens  []hypercore.Token
	Blocks  []Block
	// Transfers has no absent rows.
	Transfers []Transfer
	Entries   []rows.Entry
	// Complete has the Unix milliseconds for which each account's ledger is stored whole.
	Complete map[common.Address]indexer.Ranges
	// KeptAccounts and KeptContracts have the blocks in which a project keeps every crossing
	// of an account, and through a contract.
	KeptAccounts, KeptContracts map[common.Address]indexer.Ranges
	// Covered are a project's indexed blocks. In the Scanned ones it may lack a contract's
	// payout that logged nothing.
	Covered, Scanned indexer.Ranges
}

// Pair returns the rows that the window should have: one for each of its Transfers in
// their order, and then the absent ones.
func (w Window) Pair() []rows.Crossing {
	p := &pairer{Window: w, links: rules.NewLinks(w.Network, w.Tokens), out: make([]rows.Crossing, len(w.Transfers))}
	for i, t := range w.Transfers {
		p.out[i] = t.Unpaired(w.Deriver.Tokens)
	}
	entries := distinct(w.Entries)
	p.pairDeposits(entries)
	return append(p.out, p.pairPayouts(entries)...)
}

type pairer struct {
	Window
	links *rules.Links
	out   []rows.Crossing
}

// terms are what equal transfers have in common. The amount is in whole tokens.
type terms struct {
	token   network.TokenIndex
	account common.Address
	amount  hypercore.Decimal
}

// distinct returns each transfer among some entries once, though the ledgers of both its
// parties have it.
func distinct(entries []rows.Entry) (once []rows.Entry) {
	seen := map[string]bool{}
	for _, e := range entries {
		if e.Transfer != nil && !seen[e.ID] {
			seen[e.ID], once = true, append(once, e)
		}
	}
	return once
}

// addressed returns the token whose system address that is, if an entry has its name.
func (p *pairer) addressed(address common.Address, e *hypercore.LedgerTransfer) (hypercore.Token, bool) {
	index, isSystem := p.Network.SystemToken(address)
	token, listed := p.links.Token(index)
	return token, isSystem && listed && token.SystemAddress == address && rules.SameName(token.Name, e.Token)
}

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
	case c.Execution == decode.Silent: // what a replay has shown stands
		c.Outcome, c.Reason, c.Proof, c.Arrived = old.Outcome, old.Reason, old.Proof, old.Arrived
	}
}

// blockFrom returns the place of the first block that is no earlier than a time.
func (p *pairer) blockFrom(at time.Time) int {
	return sort.Search(len(p.Blocks), func(i int) bool { return !p.Blocks[i].Time.Before(at) })
}

func (p *pairer) followsParent(i int) bool {
	return p.Blocks[i].Number == 1 || i > 0 && p.Blocks[i-1].Number+1 == p.Blocks[i].Number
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

// keeps reports whether the index keeps all of an account's crossings in a token in some
// blocks. A project's contract does not count in those that are unsure.
func (p *pairer) keeps(token hypercore.Token, account common.Address, blocks, unsure indexer.Ranges) bool {
	if !p.Deriver.Layout.IsNarrow() || len(blocks.Subtract(p.KeptAccounts[account])) == 0 {
		return true
	}
	var contract *common.Address
	if token.Link == nil {
		return false
	} else if rules.HasContract(token) {
		contract = &token.Link.Contract
	}
	return slices.ContainsFunc(rows.Bridged(p.Network, contract), func(a common.Address) bool {
		return slices.Contains(p.Deriver.Layout.Filter.Addresses, a) || len(blocks.Subtract(p.KeptContracts[a].Subtract(unsure))) == 0
	})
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

func each[T, U any](items []T, convert func(T) U) []U {
	all := make([]U, len(items))
	for i, item := range items {
		all[i] = convert(item)
	}
	return all
}
