package explorer

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"

	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/internal/rows"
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
