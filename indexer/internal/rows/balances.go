package rows

import (
	"slices"

	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/network"
)

// IsPositive picks the rows whose balance is above zero. It is right for a number and
// for decimal text alike. A query must use this exact text to use the indexes of balance.
const IsPositive = `balance > '0'`

// BalancesAdvice says how to get the balances, for a database that has none.
const BalancesAdvice = "for balances, WHYPE's wraps and tokens' names, index into a new --db with token_balances in --tables or the project's tables"

// A database has these tables if its filter lists no tables, or names one of these. Parquet has none of them.
var (
	// TokenWraps has WHYPE's deposits and withdrawals, in the form of transfers.
	TokenWraps = &Table{
		Name: "token_wraps", Columns: TokenTransfers.Columns, Key: TokenTransfers.Key,
		Indexes: []Index{{Column: "from_address"}, {Column: "to_address"}},
		Since:   3,
	}
	// PrunedTransfers has the system transactions' transfers and wraps of the pruned blocks
	// that a better source may yet correct, so that they can be taken out of the balances then.
	PrunedTransfers = &Table{Name: "pruned_transfers", Columns: TokenTransfers.Columns, Key: TokenTransfers.Key, Since: 3}

	// TokenBalances has id_key in its key, since token_id is NULL for an ERC-20.
	TokenBalances = &Table{
		Name: "token_balances",
		Columns: []Column{
			required("token", Blob), required("holder", Blob), optional("token_id", Amount), required("balance", Amount), required("id_key", Blob),
		},
		Key: []string{"token", "holder", "id_key"},
		Indexes: []Index{
			{Column: "holder"},
			{Column: "token_id", Within: "token", Where: "token_id IS NOT NULL"},
			{Column: "balance", Within: "token", Ranks: true, Where: "token_id IS NULL AND " + IsPositive},
		},
		Since: 3,
	}
	// NFTHolders sums each holder's TokenBalances over a token's ids.
	NFTHolders = &Table{
		Name:    "nft_holders",
		Columns: []Column{required("token", Blob), required("holder", Blob), required("balance", Amount)},
		Key:     []string{"token", "holder"},
		Indexes: []Index{{Column: "balance", Within: "token", Ranks: true, Where: IsPositive}},
		Since:   3,
	}
	TokenTotals = &Table{
		Name: "token_totals",
		Columns: []Column{
			required("token", Blob), required("standard", Text), required("transfers", Int), required("holders", Int),
			required("negative_balances", Int), required("supply", Amount), required("pruned_checksum", Int), optional("pruned_creation", Int),
		},
		Key:   []string{"token"},
		Since: 3,
	}
	TokenMetadata = &Table{
		Name: "token_metadata",
		Columns: []Column{
			required("token", Blob), required("standard", Text), optional("name", Text), optional("symbol", Text), optional("decimals", Int),
		},
		Key:   []string{"token"},
		Since: 3,
	}

	// Lasting lists those of the tables that a prune leaves alone.
	Lasting = []*Table{TokenBalances, NFTHolders, TokenTotals, TokenMetadata, PrunedTransfers}
	// Movements lists the tables whose rows change balances.
	Movements = []*Table{TokenTransfers, TokenWraps, PrunedTransfers}
)

// KeepsBalances reports whether the layout has TokenWraps and the Lasting tables.
func (l Layout) KeepsBalances() bool {
	return !l.withoutBalances && (len(l.Filter.Tables) == 0 || slices.Contains(l.Filter.Tables, TokenBalances.Name))
}

// GainingBalances returns the layout with the balances added, if it keeps TokenTransfers.
func (l Layout) GainingBalances() Layout {
	if l.Keeps(TokenTransfers) && !l.KeepsBalances() {
		l.Filter.Tables = l.tableList(append(slices.Clone(l.Filter.Tables), TokenBalances.Name))
	}
	return l
}

// WithoutBalances returns the layout for a store that cannot change a row, and so has no balances.
func (l Layout) WithoutBalances() Layout {
	l.withoutBalances = true
	return l
}

// LastingTables returns the Lasting tables that the layout has.
func (l Layout) LastingTables() []*Table {
	if !l.KeepsBalances() {
		return nil
	}
	return Lasting
}

// ComesWithBalances reports whether a name is that of TokenBalances, or of a table which is kept with it.
func ComesWithBalances(name string) bool {
	return name == TokenWraps.Name || slices.ContainsFunc(Lasting, func(t *Table) bool { return t.Name == name })
}

// KeyColumns returns a description of the key alone, which must have no descending part.
func (t *Table) KeyColumns() *Table {
	keys := &Table{Name: t.Name + "_keys", Key: t.Key}
	for _, name := range t.Key {
		keys.Columns = append(keys.Columns, t.Columns[t.Position(name)])
	}
	return keys
}

func (w *derivation) addWraps() {
	if out := w.rows(TokenWraps); out != nil {
		for at, log := range decode.Logs(w.block) {
			if t, ok := decode.Wrap(at, log); ok && w.keepsTransfer(&t) {
				addTokenTransfer(out, w.block.Number(), &t)
				w.keep(at)
			}
		}
	}
}

// deriveWraps fills TokenWraps from the stored logs, for a block of an older schema version.
func (c *correction) deriveWraps() {
	var wraps Rows
	for row := range c.rows(Logs).All(Logs) {
		number, at, log := rebuildLog(row)
		if t, ok := decode.Wrap(at, &log); ok && c.concerns(t.Token) {
			addTokenTransfer(&wraps, number, &t)
		}
	}
	c.replace(TokenWraps, wraps)
}

// LacksWraps reports whether a block of an older schema version may have wraps that the
// index keeps and cannot derive, since it has no logs. header is the block's row, if it has one.
func (d *Deriver) LacksWraps(header Rows) bool {
	if !d.Layout.KeepsBalances() || d.Layout.Keeps(Logs) || !d.concerns(network.WHYPEAddress) {
		return false
	}
	for row := range header.All(Blocks) {
		var bloom types.Bloom
		copy(bloom[:], row[Blocks.Position("logs_bloom")].Bytes)
		topics := decode.WrapTopics()
		return bloom.Test(network.WHYPEAddress[:]) && (bloom.Test(topics[0][:]) || bloom.Test(topics[1][:]))
	}
	// A scan skipped the block. One by address saw every log of WHYPE, and one by topic did not.
	return len(d.Layout.Filter.Addresses) == 0
}
