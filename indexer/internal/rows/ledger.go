package rows

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// The tables of Core's ledger. Their rows belong to no block, and their times are in
// Unix milliseconds.
var (
	CoreLedger = &Table{
		Name: "core_ledger",
		Columns: []Column{
			required("account", Blob), required("time", Int), required("entry_index", Int), required("id", Text),
			required("hash", Blob), required("type", Text), required("direction", Text),
			optional("token", Text), optional("token_index", Int), optional("amount", Amount), optional("counterparty", Blob),
			optional("fee", Amount), optional("fee_token_index", Int), optional("hype_fee", Amount), required("delta", Text),
		},
		Key:   []string{"account", "time", "entry_index"},
		Since: 3,
	}
	LedgerCoverage = &Table{
		Name:    "core_ledger_coverage",
		Columns: []Column{required("account", Blob), required("first_time", Int), required("last_time", Int)},
		Key:     []string{"account", "first_time"},
		Since:   3,
	}
)

// Entry is a row of CoreLedger.
type Entry struct {
	Account common.Address
	// Index is the entry's place among the account's entries of that millisecond.
	Index int
	hypercore.LedgerUpdate
}

// Entries numbers an account's updates, which must hold each of their milliseconds whole.
func Entries(account common.Address, updates []hypercore.LedgerUpdate) []Entry {
	entries := make([]Entry, len(updates))
	for i, u := range updates {
		if entries[i] = (Entry{Account: account, LedgerUpdate: u}); i > 0 && u.Time.Equal(updates[i-1].Time) {
			entries[i].Index = entries[i-1].Index + 1
		}
	}
	return entries
}

// AddTo adds the entry's row. An entry that cannot be read has the direction unknown.
func (e Entry) AddTo(r *Rows, net network.Network, tokens *hypercore.SpotMeta) {
	m, _ := e.Movement(e.Account, tokens)
	var delta bytes.Buffer
	_ = json.Compact(&delta, e.Delta) // it was cut from a reply that parsed
	r.Blob(e.Account[:]).Uint(uint64(e.Time.UnixMilli())).Int(e.Index).Text(e.ID).Blob(e.Hash[:]).Text(Storable(e.Type)).Text(string(m.Direction)).
		textOrNull(Storable(m.Token.Name)).token(m.Token.Index).Amount(coreWei(tokens, m.Token.Index, m.Amount)).Address(m.Counterparty)
	if m.Direction == hypercore.DirectionUnknown {
		r.Null().Null().Null().Text(Storable(delta.String())).End()
		return
	}
	fee, inHYPE := new(big.Int), hypercore.Decimal{}
	var feeToken *network.TokenIndex
	for _, f := range m.Fees { // at most one is not in HYPE
		if index := f.Token.Index; index != nil && *index == net.HYPE {
			inHYPE = inHYPE.Add(f.Amount)
		} else {
			fee, feeToken = coreWei(tokens, index, f.Amount), index
		}
	}
	r.Amount(fee).token(feeToken).Amount(rules.Units(inHYPE, rules.HYPEPlaces)).Text(Storable(delta.String())).End()
}

// coreWei returns an amount in Core wei, or nil if the token is not known or cannot express it.
func coreWei(tokens *hypercore.SpotMeta, index *network.TokenIndex, amount hypercore.Decimal) *big.Int {
	if index == nil {
		return nil
	}
	token, listed := tokens.TokenByIndex(*index)
	if wei, exact := amount.Units(token.WeiDecimals); listed && exact {
		return wei
	}
	return nil
}

// RebuildEntries reads rows of CoreLedger.
func RebuildEntries(r Rows) (entries []Entry, _ error) {
	for row := range r.All(CoreLedger) {
		c := &cells{table: CoreLedger, row: row}
		e := Entry{Account: common.BytesToAddress(c.bytes("account")), Index: int(c.uint("entry_index"))}
		e.ID, e.Time, e.Hash = string(c.bytes("id")), time.UnixMilli(c.get("time").Int), c.hash("hash")
		switch e.Type, e.Delta = string(c.bytes("type")), c.bytes("delta"); e.Type {
		case "spotTransfer":
			e.Transfer = &hypercore.LedgerTransfer{SourceDex: hypercore.Spot, DestinationDex: hypercore.Spot}
		case "send":
			e.Transfer = &hypercore.LedgerTransfer{}
		}
		if e.Transfer != nil {
			if err := json.Unmarshal(e.Delta, e.Transfer); err != nil {
				return nil, fmt.Errorf("core_ledger.delta of %s: %w", e.Hash, err)
			}
		}
		entries = append(entries, e)
	}
	return entries, nil
}
