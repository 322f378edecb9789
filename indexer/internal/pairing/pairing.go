// Package pairing matches bridge transfers with the entries of Core's ledger, by the
// rules that package bridge follows. It does no I/O.
package pairing

import (
	"slices"
	"sort"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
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
	p, entries := newPairer(w), distinct(w.Entries)
	p.pairDeposits(entries)
	return append(p.out, p.pairPayouts(entries)...)
}

type pairer struct {
	Window
	links *rules.Links
	out   []rows.Crossing
}

// newPairer starts each row as its block alone shows it.
func newPairer(w Window) *pairer {
	out := each(w.Transfers, func(t Transfer) rows.Crossing { return t.Unpaired(w.Deriver.Tokens) })
	return &pairer{Window: w, links: rules.NewLinks(w.Network, w.Tokens), out: out}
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

// blockFrom returns the place of the first block that is no earlier than a time.
func (p *pairer) blockFrom(at time.Time) int {
	return sort.Search(len(p.Blocks), func(i int) bool { return !p.Blocks[i].Time.Before(at) })
}

func (p *pairer) followsParent(i int) bool {
	return p.Blocks[i].Number == 1 || i > 0 && p.Blocks[i-1].Number+1 == p.Blocks[i].Number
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

func each[T, U any](items []T, convert func(T) U) []U {
	all := make([]U, len(items))
	for i, item := range items {
		all[i] = convert(item)
	}
	return all
}
