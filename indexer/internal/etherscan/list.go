package etherscan

import (
	"cmp"
	"context"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/term"
)

const (
	// window is how far page and offset reach, as on Etherscan.
	window = 10_000
	// openEnd is what Etherscan's examples give as the last block to mean none.
	openEnd = 99_999_999
	// scanRows and scanBytes bound the rows that a request reads and does not list.
	scanRows  = 200_000
	scanBytes = 256 << 20
)

// listing is the part of a list that a request asks for.
type listing struct {
	*request
	blocks     indexer.Range
	descending bool
	// The page is the rows from skip up to end, counted from 0.
	skip, end int
	// usersOnly leaves out system transactions.
	usersOnly bool
	// passed and passedBytes count the rows that were read and not listed, and held the bytes of the others.
	passed, passedBytes, held int
}

// listing reads the parameters that all lists have.
func (r *request) listing(first, last string, size uint64) *listing {
	l := &listing{
		request: r, blocks: indexer.Range{First: r.block(first, 0), Last: r.block(last, latest)},
		descending: r.oneOf("sort", "asc", "desc") == "desc", usersOnly: r.oneOf("is_system", "any", "0") == "0",
	}
	page, offset := max(r.number("page", 1), 1), cmp.Or(r.number("offset", 0), size)
	switch {
	case page > window/offset:
		r.err = cmp.Or(r.err, error(&refusal{"invalid", "Result window is too large, PageNo x Offset size must be less than or equal to 10000: go on with " + first + " or " + last}))
	case l.blocks.First > l.blocks.Last && l.blocks.Last != openEnd:
		r.fail("Invalid block range: %s is after %s", first, last)
	case r.text("from") != "" || r.text("to") != "":
		r.fail("This server does not filter by from or to: ask for an address, which gives both sides")
	default:
		l.skip, l.end = int((page-1)*offset), int(page*offset)
	}
	return l
}

// source is a table that has some of a list's rows.
type source struct {
	table   *rows.Table
	matches []api.Match
	// keeps, if set, is a further filter.
	keeps func(api.Row) bool
	// covering, if set, stands in for matches when the coverage is checked.
	covering []api.Match
	// ignores are the codes of lacks that need no check, since a row that they affect is refused itself.
	ignores []string
	// candidates, if set, returns in order the only blocks that can have a row, or false if it cannot tell.
	// Those blocks are read whole, so keeps must then check all that matches do.
	candidates func(context.Context, api.View, indexer.Range) ([]uint64, bool, error)
}

// is admits a row that has a value in any of some columns.
func is(value rows.Value, columns ...string) api.Match {
	return api.Match{Columns: columns, Values: []rows.Value{value}}
}

func ofParty(address []byte) api.Match { return is(blob(address), "from_address", "to_address") }

func blockOf(r api.Row) uint64 { return uint64(r.Get("block_number").Int) }

// page returns the rows that were asked for. order is the order of execution, by which the rows of
// several sources are merged. Of rows that are equal in it, the first source's is kept.
func (l *listing) page(ctx context.Context, v api.View, order func(a, b api.Row) int, sources ...source) (list []api.Row, err error) {
	asked, head := l.blocks, v.Head()
	if asked.First == latest {
		asked.First = head
	}
	if asked.First = max(asked.First, 1); asked.Last >= openEnd && asked.Last > head {
		asked.Last = max(head, asked.First-1) // so a client can poll from the block after the highest
	}
	for _, s := range sources {
		some, err := l.collect(ctx, v, s, indexer.Range{First: asked.First, Last: min(asked.Last, head)})
		if err != nil {
			return nil, err
		}
		list = append(list, some...)
	}
	if len(sources) > 1 {
		sign := 1
		if l.descending {
			sign = -1
		}
		slices.SortStableFunc(list, func(a, b api.Row) int { return sign * order(a, b) })
		list = slices.CompactFunc(list, func(a, b api.Row) bool { return order(a, b) == 0 })
	}
	// A full page does not rest on the blocks beyond its last row.
	if len(list) >= l.end && l.descending {
		asked.First = blockOf(list[l.end-1])
	} else if len(list) >= l.end {
		asked.Last = blockOf(list[l.end-1])
	}
	if asked.Last > head {
		return nil, incomplete("it ends at block %d: wait for hlevm index --follow, or ask up to that block or latest", head)
	}
	for _, s := range sources {
		if err := l.check(ctx, v, s, asked); err != nil {
			return nil, err
		}
	}
	return list[min(l.skip, len(list)):min(l.end, len(list))], nil
}

func (l *listing) selection(t *rows.Table, blocks indexer.Range, matches []api.Match) api.Selection {
	if l.usersOnly {
		matches = append(slices.Clone(matches), is(integer(0), "is_system"))
	}
	return api.Selection{Table: t, Blocks: blocks, Matches: matches, Descending: l.descending}
}

// collect returns a source's rows up to the end of the page.
func (l *listing) collect(ctx context.Context, v api.View, s source, blocks indexer.Range) (list []api.Row, _ error) {
	if err := v.Has(s.table); err != nil || blocks.First > blocks.Last {
		return nil, err
	}
	parts, err := l.parts(ctx, v, s, blocks)
	if err != nil {
		return nil, err
	}
	var over error
	for _, part := range parts {
		err := v.Walk(ctx, part, l.end-len(list), func(r api.Row, admitted bool) bool {
			if admitted && (s.keeps == nil || s.keeps(r)) {
				list, l.held = append(list, r), l.held+r.Size()
			} else {
				l.passed, l.passedBytes = l.passed+1, l.passedBytes+r.Size()
			}
			if l.held > l.MaxResult/2 { // bytes double as hex
				over = tooLarge("The result is too large (the server's --max-result): ask for fewer blocks, or for the first page with a smaller offset")
			} else if l.passed > scanRows || l.passedBytes > scanBytes {
				over = tooLarge("The filter passes over more than %s rows or %d MiB by block %d: ask for fewer blocks at once, or name a contract. "+
					"During a backfill, wait for the lookup indexes that hlevm index builds at its end", term.Count(scanRows), scanBytes>>20, blockOf(r))
			}
			return over == nil && len(list) < l.end
		})
		if err = cmp.Or(err, over); err != nil || len(list) == l.end {
			return list, err
		}
	}
	return list, nil
}

// parts divides a source's rows into selections, in the list's order.
func (l *listing) parts(ctx context.Context, v api.View, s source, blocks indexer.Range) (parts []api.Selection, _ error) {
	whole := []api.Selection{l.selection(s.table, blocks, s.matches)}
	if s.candidates == nil {
		return whole, nil
	}
	numbers, known, err := s.candidates(ctx, v, blocks)
	if err != nil || !known {
		return whole, err
	}
	if l.descending {
		slices.Reverse(numbers)
	}
	for some := range slices.Chunk(numbers, 50) {
		among := api.Match{Columns: []string{"block_number"}}
		for _, number := range some {
			among.Values = append(among.Values, integer(int64(number)))
		}
		parts = append(parts, l.selection(s.table, blocks, []api.Match{among}))
	}
	return parts, nil
}

// list answers with a page of a list. rowsOf finds its rows, and describe makes an entry of each.
func list[T any](ctx context.Context, l *listing, none string, rowsOf func(context.Context, api.View) ([]api.Row, error),
	describe func(context.Context, api.View, api.Row, origin) (T, error),
) ([]byte, error) {
	if l.err != nil {
		return nil, l.err
	}
	// The reply is encoded inside the read. Few reads run at once, which bounds the memory of long lists.
	return read(ctx, l.request, func(ctx context.Context, v api.View) ([]byte, error) {
		page, err := rowsOf(ctx, v)
		if err != nil {
			return nil, err
		}
		origins, err := originsOf(ctx, v, page)
		if err != nil {
			return nil, err
		}
		entries := make([]T, len(page))
		for i, r := range page {
			if entries[i], err = describe(ctx, v, r, origins[i]); err != nil {
				return nil, err
			}
		}
		return listed(entries, none)
	})
}
