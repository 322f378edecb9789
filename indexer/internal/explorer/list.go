package explorer

import (
	"cmp"
	"database/sql"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

const (
	pageSize = 25
	// none is shown only for a list that is known to be empty, and not for one that the
	// index may lack.
	none = "None."
)

// listing is how the rows of a table are shown.
type listing struct {
	name, title string
	table       *rows.Table
	// selects is the SQL list of columns, in the order of the targets that row returns.
	selects string
	// selectsIn replaces selects where the columns depend on what the index keeps.
	selectsIn func(*visit) string
	columns   []column
	note      string
	// row returns the targets to scan a row into, and a function that then builds its cells.
	row func(*visit, *place) (targets []any, cells func() []cell)
}

// place is where in the chain a row is. Rows of blocks and of precompile reads
// have no transaction.
type place struct {
	block, time int64
	system      bool
	tx          int64
	hash        []byte
	// note, if a row's cells set it, is shown once under the list.
	note string
	// alone is set if the list is of this transaction only.
	alone bool
}

func (p *place) txHref() string {
	if p.system {
		return fmt.Sprintf("/block/%d/system/%d", p.block, p.tx)
	}
	return fmt.Sprintf("/block/%d/tx/%d", p.block, p.tx)
}

// txLink points to a transaction by its block and position. Unlike a hash, those need
// no lookup index and are never ambiguous.
func (p *place) txLink() span {
	if p.tx < 0 { // a debit on Core that no transaction paid
		return span{Text: "none", Href: fmt.Sprintf("/block/%d", p.block), Title: "The block in which the payout was due"}
	}
	return shortHex(hexutil.Encode(p.hash), p.txHref())
}

// match picks rows by the value of a column that has a lookup index.
type match struct {
	column string
	value  any
	// and is a further condition, which a partial index serves since schema version 3.
	and string
}

// by returns a match for each column that may hold an address.
func by(a common.Address, columns ...string) (matches []match) {
	for _, column := range columns {
		matches = append(matches, match{column: column, value: a[:]})
	}
	return matches
}

// filter returns a statement that selects the rows of a match within a scope.
func (m match) filter(t *rows.Table, in scope) (s statement) {
	if m.column != "" {
		s.equal(m.column, m.value)
	}
	if m.and != "" {
		s.where = append(s.where, m.and)
	}
	if in.block != nil {
		s.equal(t.BlockColumn(), *in.block)
	}
	if in.within != nil {
		s.where = append(s.where, "t."+t.BlockColumn()+" BETWEEN "+s.param(in.within.First)+" AND "+s.param(in.within.Last))
	}
	if in.tx != nil {
		s.equal("is_system", bit(in.tx.system))
		s.equal("tx_index", in.tx.tx)
	}
	return s
}

// scope selects the rows of a listing to show.
type scope struct {
	// anyOf selects the rows that satisfy any of these matches, or all rows if it is empty.
	anyOf []match
	// block or tx, if set, limits the list to that block or transaction, in execution
	// order. Every other list is newest first.
	block  *int64
	tx     *place
	within *indexer.Range
	size   int // pageSize if zero
	// aside is set for a list that stands beside tabs, and so keeps its position apart from theirs.
	aside bool
}

const blockTime = `(SELECT b.timestamp FROM blocks b WHERE b.number = t.block_number)`

type listRow struct {
	key   key
	at    *place
	cells func() []cell
}

// fetch reads the first rows of one match.
func (v *visit) fetch(l *listing, in scope, m match, order ordering, after key) ([]listRow, error) {
	s, own := m.filter(l.table, in), l.selects
	if l.selectsIn != nil {
		own = l.selectsIn(v)
	}
	var selects []string
	for _, part := range order {
		selects = append(selects, part.column)
	}
	hasTx := l.table.Position("tx_index") >= 0
	if selects = append(selects, blockTime); l.table == rows.Blocks {
		selects[len(order)] = "t.timestamp"
	} else if hasTx {
		selects = append(selects, "t.is_system, t.tx_index, (SELECT h.hash FROM "+v.layout.HashTable().Name+
			" h WHERE h.block_number = t.block_number AND h.is_system = t.is_system AND h.tx_index = t.tx_index)")
	}
	query := fmt.Sprintf("SELECT %s, %s FROM %s t %s", strings.Join(selects, ", "), own, l.table.Name, order.finish(&s, after, in.size+1))
	return sqlstore.Collect(v.ctx, v.q, func(result *sql.Rows, row *listRow) error {
		at := place{alone: in.tx != nil}
		var targets, own []any
		row.key = make(key, len(order))
		for i := range row.key {
			targets = append(targets, &row.key[i])
		}
		if targets = append(targets, &at.time); hasTx {
			targets = append(targets, &at.system, &at.tx, &at.hash)
		}
		own, row.cells = l.row(v, &at)
		err := result.Scan(append(targets, own...)...)
		at.block, row.at = row.key[0], &at
		return err
	}, query, s.args...)
}

// fetchAll merges the first rows of each match.
func (v *visit) fetchAll(l *listing, in scope, order ordering, after key) (found []listRow, err error) {
	if len(in.anyOf) == 0 {
		in.anyOf = []match{{}}
	}
	for _, m := range in.anyOf {
		some, err := v.fetch(l, in, m, order, after)
		if err != nil {
			return nil, err
		}
		found = append(found, some...)
	}
	slices.SortFunc(found, func(a, b listRow) int { return order.compare(a.key, b.key) })
	return slices.CompactFunc(found, func(a, b listRow) bool { return slices.Equal(a.key, b.key) }), nil
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// unavailable says why a scope cannot be listed, or returns "".
func (v *visit) unavailable(t *rows.Table, matches ...match) string {
	why := v.absent(t)
	if why == "" && slices.ContainsFunc(matches, func(m match) bool { return (m.and == "" || v.db.Version < 3) && !v.lookups.Has(t, m.column) }) {
		return backfilling
	}
	return why
}

// list returns the page of a listing that the request asks for. It reads at most one
// page of rows for each match, so its cost does not grow with the index.
func (v *visit) list(l *listing, in scope) (section, error) {
	out := section{Name: l.name, Title: l.title, Columns: l.columns, Empty: v.unavailable(l.table, in.anyOf...)}
	if out.Empty != "" {
		return out, nil
	}
	if note := v.shortfall(l.table); note != "" && l.table != rows.TokenWraps && (in.tx == nil || in.tx.system) {
		out.Notes = append(out.Notes, note)
	}
	if l.table == rows.InternalTransfers && in.block == nil {
		note, err := v.untraced(v.covered)
		if err != nil {
			return out, err
		}
		if note != "" {
			out.Notes = append(out.Notes, note)
		}
	}
	order := orderOf(l.table, in.block == nil)
	cursor, href := v.cursor(l.name), v.here
	if in.aside {
		cursor, href = v.request.URL.Query().Get(l.name), func(list string, after key) string { return v.aside(list, after.String()) }
	}
	after, err := order.parse(cursor)
	if err != nil {
		return out, err
	}
	in.size = cmp.Or(in.size, pageSize)
	found, err := v.fetchAll(l, in, order, after)
	if err != nil {
		return out, err
	}
	first, next := "← Newest", "Older →"
	if in.block != nil {
		first, next = "← First", "Next →"
	}
	if after != nil {
		out.Links = append(out.Links, link{Text: first, Href: href(l.name, nil)})
	}
	if len(found) > in.size {
		found = found[:in.size]
		out.Links = append(out.Links, link{Text: next, Href: href(l.name, found[in.size-1].key)})
	}
	for _, row := range found {
		out.Rows = append(out.Rows, row.cells())
		if row.at.note != "" && !slices.Contains(out.Notes, row.at.note) {
			out.Notes = append(out.Notes, row.at.note)
		}
	}
	switch {
	case len(found) > 0 && l.note != "":
		out.Notes = append(out.Notes, l.note)
	case len(found) > 0:
	case v.layout.OnlyProject:
		out.Empty = "None that the index's project keeps. There may be others on the chain."
	case v.layout.IsNarrow():
		out.Empty = "None that the index's --address filter keeps. There may be others on the chain."
	case in.block != nil:
		out.Empty = none
	default:
		out.Empty = "None in the indexed blocks."
	}
	if in.block != nil {
		out.drop("Block", "Time (UTC)")
	}
	if in.tx != nil {
		out.drop("Transaction")
	}
	return out, nil
}

// drop removes columns that would say the same in every row.
func (s *section) drop(titles ...string) {
	for _, title := range titles {
		if i := slices.IndexFunc(s.Columns, func(c column) bool { return c.Title == title }); i >= 0 {
			s.Columns = slices.Delete(slices.Clone(s.Columns), i, i+1)
			for r := range s.Rows {
				s.Rows[r] = slices.Delete(s.Rows[r], i, i+1)
			}
		}
	}
}

// cursor returns the request's position in the named list, or "" if the request is not
// paging through that list.
func (v *visit) cursor(list string) string {
	if query := v.request.URL.Query(); query.Get("list") == list {
		return query.Get("after")
	}
	return ""
}

// samePage links to a part of the request's page, with other parameters.
func (v *visit) samePage(query url.Values, fragment string) string {
	return v.request.URL.EscapedPath() + "?" + query.Encode() + "#" + fragment
}

// here returns the request's URL, changed to point to a position in a list.
func (v *visit) here(list string, after key) string {
	query := v.request.URL.Query()
	query.Set("list", list)
	if query.Del("after"); after != nil {
		query.Set("after", after.String())
	}
	return v.samePage(query, list)
}

// aside is like here for a list that stands beside tabs. It leaves the tab and its position as they are.
func (v *visit) aside(list, after string) string {
	query := v.request.URL.Query()
	if query.Del(list); after != "" {
		query.Set(list, after)
	}
	return v.samePage(query, list)
}

// show adds a list to the page.
func (v *visit) show(l *listing, in scope) error {
	s, err := v.list(l, in)
	v.page.Sections = append(v.page.Sections, s)
	return err
}

// showAny adds the lists that have rows, and the empty ones that carry a note on why
// rows may be missing.
func (v *visit) showAny(in scope, listings ...*listing) error {
	for _, l := range listings {
		s, err := v.list(l, in)
		if err != nil {
			return err
		}
		if s.Empty != none || len(s.Notes) > 0 {
			v.page.Sections = append(v.page.Sections, s)
		}
	}
	return nil
}

type tab struct {
	*listing
	anyOf []match
}

// showTabs offers several lists as tabs, and adds the one that the request selects.
func (v *visit) showTabs(tabs ...tab) error {
	return v.showTabsFrom(max(0, slices.IndexFunc(tabs, func(t tab) bool { return v.layout.Keeps(t.table) })), tabs)
}

// showTabsFrom is showTabs with the tab that opens if the request selects none.
func (v *visit) showTabsFrom(chosen int, tabs []tab) error {
	name := v.request.URL.Query().Get("list")
	if asked := slices.IndexFunc(tabs, func(t tab) bool { return t.name == name }); asked >= 0 {
		chosen = asked
	}
	s, err := v.list(tabs[chosen].listing, scope{anyOf: tabs[chosen].anyOf})
	for i, t := range tabs {
		href := v.here(t.name, nil)
		if p := &v.page; p.Chart == nil && len(p.Facts)+len(p.Sections) == 0 { // the tabs are at the top already
			href, _, _ = strings.Cut(href, "#")
		}
		s.Tabs = append(s.Tabs, link{t.title, href, i == chosen})
	}
	v.page.Sections = append(v.page.Sections, s)
	return err
}
