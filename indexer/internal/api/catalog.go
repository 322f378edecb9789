package api

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/spelling"
)

// column is a column as clients see it.
type column struct {
	rows.Column
	// wide is set for an integer that may be too large for a JSON number to hold exactly.
	wide bool
	// width is the bytes that each value has, or 0.
	width int
}

// relation is a table or a view.
type relation struct {
	name    string
	columns []column
	key     []term
	indexes []index
	// sources are the tables or subqueries to select from. Each row is in exactly one of them.
	sources []string
	// base is the table whose rows it shows.
	base *rows.Table
	// block, time and txHash are the places of the block's number, its time, and a view's
	// hash of the transaction. Each is -1 if there is no such column.
	block, time, txHash int
	// contract is the project's contract whose rows it has, and addresses are those that --abi names.
	contract  string
	addresses []common.Address
}

// term is a column in an order.
type term struct {
	column     int
	descending bool
}

// index is a lookup index with all of its terms, which end in the key's.
type index struct {
	rows.Index
	terms []term
}

func (r *relation) position(name string) int {
	return slices.IndexFunc(r.columns, func(c column) bool { return c.Name == name })
}

// keyAfter returns some columns, and then the rest of the key.
func (r *relation) keyAfter(columns ...int) (terms []term) {
	for _, c := range columns {
		terms = append(terms, term{column: c})
	}
	return append(terms, slices.DeleteFunc(slices.Clone(r.key), func(t term) bool { return slices.Contains(columns, t.column) })...)
}

// catalog has the relations of one layout. Nothing else in the database is served.
type catalog struct {
	text      string
	layout    rows.Layout
	deriver   *rows.Deriver
	relations []*relation
	// misfits has a misfitNotes for each table that was asked about.
	misfits sync.Map
}

var coverageTable = &rows.Table{Name: "coverage", Columns: integers("first_block", "last_block"), Key: []string{"first_block"}}

// precompileViews has each view's columns after those that all have.
var precompileViews = []rows.Table{
	{Name: "precompile_prices", Columns: append([]rows.Column{{Name: "kind", Type: rows.Text}}, integers("market", "raw_price")...)},
	{Name: "precompile_spot_balances", Columns: append([]rows.Column{{Name: "account", Type: rows.Blob}}, integers("token_index", "total", "hold")...)},
	{Name: "precompile_positions", Columns: append([]rows.Column{{Name: "account", Type: rows.Blob}}, integers("market", "size", "entry_notional", "leverage")...)},
}

func integers(names ...string) (columns []rows.Column) {
	for _, name := range names {
		columns = append(columns, rows.Column{Name: name, Type: rows.Int})
	}
	return columns
}

// These describe hlevm's own columns. An ABI describes those of its parameters.
var (
	wideColumns    = strings.Fields("raw_price total hold size entry_notional pruned_checksum")
	addressColumns = strings.Fields(`address from_address to_address contract_address token holder account payer sender creator caller
		contract system_address erc20 counterparty factory tx_from`)
	hashColumns = strings.Fields("hash parent_hash explorer_hash core_hash code_hash transaction_hash topic0 topic1 topic2 topic3")
)

func newColumn(c rows.Column) column {
	out := column{Column: c, wide: c.Type == rows.Int && slices.Contains(wideColumns, c.Name)}
	if c.Type == rows.Blob && slices.Contains(addressColumns, c.Name) {
		out.width = common.AddressLength
	} else if c.Type == rows.Blob && slices.Contains(hashColumns, c.Name) {
		out.width = common.HashLength
	}
	return out
}

// newRelation describes t, which shows the rows of base.
func newRelation(t, base *rows.Table) *relation {
	r := &relation{name: t.Name, sources: []string{rows.Quote(t.Name)}, base: base, block: -1, time: -1, txHash: -1}
	for _, c := range t.Columns {
		r.columns = append(r.columns, newColumn(c))
	}
	for _, part := range t.Key {
		name, descending := strings.CutSuffix(part, " DESC")
		r.key = append(r.key, term{t.Position(name), descending})
	}
	if t.Key[0] == "block_number" || base == rows.Blocks {
		r.block = 0
	}
	if base == rows.Blocks || base == rows.PrecompileReads {
		r.time = t.Position("timestamp")
	}
	lookups := t.Indexes
	if base == rows.CoreLedger { // its migration makes these, and no backfill drops them
		lookups = []rows.Index{{Column: "time"}, {Column: "hash"}}
	}
	for _, i := range lookups {
		leading := slices.DeleteFunc([]int{t.Position(i.Within), t.Position(i.Column)}, func(c int) bool { return c < 0 })
		r.indexes = append(r.indexes, index{i, r.keyAfter(leading...)})
	}
	return r
}

// describeParameters takes the types of the last columns from an event or a function.
func (r *relation) describeParameters(definition events.Definition) error {
	event, err := events.New(definition, nil)
	if err != nil {
		return err
	}
	for i, field := range event.Fields {
		c := &r.columns[len(r.columns)-len(event.Fields)+i]
		c.wide, c.width = slices.Contains([]string{"int56", "int64", "uint56"}, field.Type), 0
		if field.Type == "address" {
			c.width = common.AddressLength
		}
	}
	return nil
}

// timed returns the view that has a time and a transaction's hash before the relation's columns.
func (r *relation) timed(view string, names []string) *relation {
	v := *r
	v.name, v.sources, v.time, v.txHash, v.block = view, []string{rows.Quote(view)}, 0, 1, 2
	// An unpaid debit has no transaction.
	v.columns = append([]column{{Column: rows.Column{Type: rows.Int}}, {Column: rows.Column{Type: rows.Blob, Nullable: r.base == rows.BridgeTransfers}, width: common.HashLength}}, r.columns...)
	for i, name := range names {
		v.columns[i].Name = name
	}
	shift := func(terms []term) (out []term) {
		for _, t := range terms {
			out = append(out, term{t.column + 2, t.descending})
		}
		return out
	}
	v.key, v.indexes = shift(r.key), nil
	for _, i := range r.indexes {
		v.indexes = append(v.indexes, index{i.Index, shift(i.terms)})
	}
	return &v
}

func newCatalog(db *sqlstore.Database, layout rows.Layout, text string) (*catalog, error) {
	deriver, err := rows.NewDeriver(db.Network, layout, nil)
	if err != nil {
		return nil, err
	}
	c := &catalog{text: text, layout: layout, deriver: deriver}
	tables := slices.Concat(deriver.Tables(), layout.LastingTables(), []*rows.Table{coverageTable, rows.FactoryChildren, rows.CoreLedger, rows.LedgerCoverage, rows.CoreMarkets})
	for _, t := range tables {
		if t.Since > db.Version {
			continue
		}
		r := newRelation(t.AsOf(db.Version), t)
		if err := c.bind(r); err != nil {
			return nil, err
		}
		c.relations = append(c.relations, r)
		if view, names := sqlstore.TimedView(t); view != "" && db.Version >= 3 {
			c.relations = append(c.relations, r.timed(view, names[:len(r.columns)+2]))
		}
	}
	if db.Version >= 2 {
		c.addViews(db.Dialect)
	}
	return c, nil
}

// addViews adds what came with schema version 2.
func (c *catalog) addViews(d sqlstore.Dialect) {
	c.relations = append(c.relations, newRelation(rows.Tokens, rows.Tokens))
	if c.layout.Keeps(rows.Transactions) {
		c.relations = append(c.relations, newRelation(rows.TransactionHashes, rows.Transactions))
	}
	for _, view := range precompileViews {
		if c.layout.Keeps(rows.PrecompileReads) {
			view.Columns, view.Key = append(integers("block_number", "timestamp", "read_index"), view.Columns...), rows.PrecompileReads.Key
			r := newRelation(&view, rows.PrecompileReads)
			r.sources = nil
			for _, query := range sqlstore.PrecompileQueries(d, view.Name) {
				r.sources = append(r.sources, "("+query+") AS reads")
			}
			c.relations = append(c.relations, r)
		}
	}
}

// bind ties a table of events or calls to its ABI and its contracts.
func (c *catalog) bind(r *relation) error {
	for _, e := range c.layout.Events {
		if e.Table == r.name {
			r.addresses = e.Addresses
			return r.describeParameters(e.Event)
		}
	}
	for i := 0; c.layout.Project != nil && i < len(c.layout.Project.Contracts); i++ {
		contract := &c.layout.Project.Contracts[i]
		for _, t := range contract.Tables {
			if t.Name == r.name {
				r.contract = contract.Name
				return r.describeParameters(t.Definition)
			}
		}
	}
	return nil
}

func (s *snapshot) find(name string) (*relation, error) {
	if i := slices.IndexFunc(s.relations, func(r *relation) bool { return r.name == name }); i >= 0 {
		return s.relations[i], nil
	}
	why, table := tablesPath+" lists the tables", strings.TrimPrefix(name, "v_")
	var names []string
	for _, r := range s.relations {
		names = append(names, r.name)
	}
	isOurs := slices.ContainsFunc(slices.Concat(rows.Raw, rows.Decoded), func(t *rows.Table) bool { return t.Name == table })
	switch near := spelling.Nearest(name, names); {
	case s.db.Version < rows.Version:
		why = "an older hlevm wrote it, and hlevm refresh adds the newer tables (restart the server afterwards)"
	case rows.IsTraceTable(table) && !s.layout.HasTraces():
		why = "it has no traces, which hlevm index --state DIR or --traces adds"
	case rows.ComesWithBalances(table) && !s.layout.KeepsBalances():
		why = "it was indexed with " + s.layout.Describe() + "; " + rows.BalancesAdvice
	case isOurs && !slices.Contains(names, table):
		why = "it was indexed with " + s.layout.Describe()
	case near != "":
		why = fmt.Sprintf("did you mean %s?", near)
	}
	return nil, refuse(http.StatusNotFound, "not-found", "the index has no table %.80q: %s", name, why)
}

// path needs no escaping, since a table's name has only lower-case letters, digits and _.
func (r *relation) path() string { return tablesPath + "/" + r.name }

// isIndexed reports whether a filter that gives a column's values reads no other rows.
func (r *relation) isIndexed(c int) bool {
	return c == r.key[0].column || c == r.time || c == r.txHash || slices.ContainsFunc(r.indexes, func(i index) bool { return i.terms[0].column == c })
}
