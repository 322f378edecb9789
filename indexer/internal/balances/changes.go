// Package balances sums transfers into the tables token_balances, nft_holders and
// token_totals, and checks those against the transfers. It does no I/O.
package balances

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// Direction says whether a row comes or goes.
type Direction int64

// The directions.
const (
	In  Direction = 1
	Out Direction = -1
)

// Changes are what some transfers add to the stored tables. The zero value has none.
type Changes struct {
	balances, nfts deltas
	totals         map[common.Address]*totals
}

// totals is a row of rows.TokenTotals, or a change to one.
type totals struct {
	standard                     decode.Standard
	transfers, holders, negative int64
	supply                       amount
	pruned                       checksum
	creation                     rows.Value
}

// standards are in the order of preference, for a contract that logs in several forms.
var standards = []decode.Standard{decode.ERC20, decode.ERC721, decode.ERC1155, ""}

func (t *totals) see(standard decode.Standard) {
	if standard != t.standard && slices.Index(standards, standard) < slices.Index(standards, t.standard) {
		t.standard = standard
	}
}

// countHolder counts a row of a table that comes or goes.
func (t *totals) countHolder(table *rows.Table, k *key, balance amount, d Direction) {
	switch sign := balance.sign(); {
	case sign > 0 && !k.hasID():
		t.holders += int64(d)
	case sign < 0 && table == rows.TokenBalances:
		t.negative += int64(d)
	}
}

func readTotals(row []rows.Value) (common.Address, totals, bool) {
	supply, ok := parseAmount(row[5].Bytes)
	return common.BytesToAddress(row[0].Bytes), totals{
		standard: decode.Standard(row[1].Bytes), transfers: row[2].Int, holders: row[3].Int, negative: row[4].Int,
		supply: supply, pruned: checksum(row[6].Int) % prime, creation: row[7],
	}, ok
}

// readBalance reads a row of rows.TokenBalances or rows.NFTHolders.
func readBalance(t *rows.Table, row []rows.Value) (e entry, ok bool) {
	id, balance := rows.Value{}, row[2]
	if t == rows.TokenBalances {
		id, balance = row[2], row[3]
	}
	e.key, ok = newKey(row[0].Bytes, row[1].Bytes, id)
	a, isAmount := parseAmount(balance.Bytes)
	e.amount = a
	return e, ok && isAmount
}

func (c *Changes) of(token common.Address) *totals {
	t := c.totals[token]
	if t == nil {
		if t = new(totals); c.totals == nil {
			c.totals = map[common.Address]*totals{}
		}
		c.totals[token] = t
	}
	return t
}

// Len returns how many changes are held.
func (c *Changes) Len() int { return len(c.balances.entries) + len(c.nfts.entries) + len(c.totals) }

// Grow allocates room for the changes that a number of further transfers will make.
func (c *Changes) Grow(transfers int) {
	c.balances.entries = slices.Grow(c.balances.entries, 2*transfers)
}

// Sort does the part of Apply's work that needs no tables, so that another core can do it.
func (c *Changes) Sort() {
	c.balances.sort()
	c.nfts.sort()
}

// Count adds a row of one of rows.Movements to the balances, or takes it out.
func (c *Changes) Count(row []rows.Value, d Direction) {
	t, ok := readTransfer(row)
	if !ok {
		return
	}
	total := c.of(t.token)
	total.see(t.standard)
	if total.transfers += int64(d); d == Out {
		t.amount = t.amount.negated()
	}
	t.sides(func(k key, a amount) {
		total.supply.add(a)
		if c.balances.add(k, a); k.hasID() {
			c.nfts.add(k.withoutID(), a)
		}
	})
}

// Carry leaves the balances as they are while a row comes or goes: the checksum of
// what is pruned makes up for it.
func (c *Changes) Carry(row []rows.Value, d Direction) {
	t, ok := readTransfer(row)
	if !ok {
		return
	}
	total, sum := c.of(t.token), t.checksum()
	if d == In {
		sum = sum.negated()
	}
	total.see(t.standard)
	total.pruned = total.pruned.plus(sum)
}

// Tables are the stored tables, inside a transaction that no other writer of them runs beside.
type Tables interface {
	// Take deletes the rows that have some keys, and returns them.
	Take(t *rows.Table, keys rows.Rows) (rows.Rows, error)
	Insert(t *rows.Table, r rows.Rows) error
}

// keysAtOnce is how many rows are taken and put back together. Their pages then stay in the
// database's cache in between.
const keysAtOnce = 2048

// Apply adds the changes to the tables, and forgets them. A balance of zero has no row.
func (c *Changes) Apply(tables Tables) error {
	defer func() { *c = Changes{} }()
	c.Sort()
	if err := c.applyDeltas(tables, rows.TokenBalances, &c.balances); err != nil {
		return err
	}
	if err := c.applyDeltas(tables, rows.NFTHolders, &c.nfts); err != nil {
		return err
	}
	return c.applyTotals(tables)
}

func (c *Changes) applyDeltas(tables Tables, t *rows.Table, d *deltas) error {
	var buffer rows.Rows
	for some := range slices.Chunk(d.order, keysAtOnce) {
		buffer = rows.Rows{Data: buffer.Data[:0]}
		for _, p := range some {
			e := &d.entries[p.at]
			if buffer.Blob(e.key[:20]).Blob(e.key[20:40]); t == rows.TokenBalances {
				buffer.Blob(e.idKey())
			}
			buffer.End()
		}
		stored, err := tables.Take(t, buffer)
		if err != nil {
			return err
		}
		for row := range stored.All(t) {
			old, ok := readBalance(t, row)
			e := d.find(some, &old.key)
			if !ok || e == nil {
				return damaged(t, old.token())
			}
			c.of(old.token()).countHolder(t, &old.key, old.amount, Out)
			e.add(old.amount)
		}
		buffer = rows.Rows{Data: buffer.Data[:0]}
		for _, p := range some {
			if e := &d.entries[p.at]; e.sign() != 0 {
				c.of(e.token()).countHolder(t, &e.key, e.amount, In)
				e.addTo(&buffer, t)
			}
		}
		if err := tables.Insert(t, buffer); err != nil {
			return err
		}
	}
	return nil
}

// addTo adds the entry as a row of rows.TokenBalances or rows.NFTHolders.
func (e *entry) addTo(r *rows.Rows, t *rows.Table) {
	switch r.Blob(e.key[:20]).Blob(e.key[20:40]); {
	case t == rows.NFTHolders:
		r.Text(e.amount.String()).End()
	case e.hasID():
		r.Text(e.id().Dec()).Text(e.amount.String()).Blob(e.idKey()).End()
	default:
		r.Null().Text(e.amount.String()).Blob(nil).End()
	}
}

func (c *Changes) applyTotals(tables Tables) error {
	tokens := slices.SortedFunc(maps.Keys(c.totals), common.Address.Cmp)
	var keys, fresh rows.Rows
	for _, token := range tokens {
		keys.Blob(token[:]).End()
	}
	stored, err := tables.Take(rows.TokenTotals, keys)
	if err != nil {
		return err
	}
	for row := range stored.All(rows.TokenTotals) {
		token, old, ok := readTotals(row)
		if !ok {
			return damaged(rows.TokenTotals, token)
		}
		t := c.of(token)
		t.see(old.standard)
		t.supply.add(old.supply)
		t.transfers, t.holders, t.negative = t.transfers+old.transfers, t.holders+old.holders, t.negative+old.negative
		t.pruned, t.creation = t.pruned.plus(old.pruned), old.creation
	}
	var gone rows.Rows
	for _, token := range tokens {
		t := c.totals[token]
		if t.transfers == 0 && t.pruned == 0 {
			gone.Blob(token[:]).End()
			continue
		}
		fresh.Blob(token[:]).Text(string(t.standard)).Uint(uint64(t.transfers)).Uint(uint64(t.holders)).Uint(uint64(t.negative)).
			Text(t.supply.String()).Uint(uint64(t.pruned)).Value(t.creation).End()
	}
	if gone.Count > 0 { // metadata goes with the totals, so that the two tables' counts tell how many tokens lack it
		if _, err := tables.Take(rows.TokenMetadata, gone); err != nil {
			return err
		}
	}
	return tables.Insert(rows.TokenTotals, fresh)
}

func damaged(t *rows.Table, token common.Address) error {
	return fmt.Errorf("%s has a damaged row of the token %#x: restore the database from a copy, or index into a new one", t.Name, token)
}
