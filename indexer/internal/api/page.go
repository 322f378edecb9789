package api

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	terminal "github.com/hlevm/hlevm/internal/codec/term"
)

const (
	// pageBytes is the size of its rows at which a page ends early. As JSON they take about twice that.
	pageBytes = 1 << 20
	// scanBytes is the size of the rows that a request may pass over or sort.
	scanBytes = 32 << 20
)

// batch is some of a query's rows.
type batch struct {
	rows []row
	// last is the row to go on after, which the query need not admit. It is nil at the end.
	last row
	// cut is true if the batch ended because it had passed over too many rows.
	cut bool
}

// budget counts the rows that are read and not sent.
type budget struct{ rows, bytes int }

func (s *snapshot) newBudget() *budget { return &budget{s.scanRows, scanBytes} }

// spend reports whether the budget has room for one more row.
func (b *budget) spend(r row) bool {
	b.rows, b.bytes = b.rows-1, b.bytes-r.size()
	return b.rows >= 0 && b.bytes >= 0
}

// collect returns the rows that follow after, up to about room bytes. The path must be in the query's order.
func (s *snapshot) collect(ctx context.Context, q *query, p path, after row, room int) (b batch, _ error) {
	left := s.newBudget()
	ended, err := s.walk(ctx, q, p, after, q.limit, func(r row) bool {
		isFull := len(b.rows) == q.limit || room < 0
		switch admitted := q.admits(r); {
		case admitted && isFull:
			return false
		case admitted:
			b.rows, room = append(b.rows, r), room-r.size()
		case !left.spend(r):
			b.last, b.cut = r, !isFull
			return false
		}
		b.last = r
		return true
	})
	if ended {
		b.last = nil
	}
	return b, err
}

// sort is like collect for a path that is not in the query's order. It reads and sorts the whole path.
func (s *snapshot) sort(ctx context.Context, q *query, p path, after row) (b batch, _ error) {
	left, all := s.newBudget(), []row(nil)
	ended, err := s.walk(ctx, q, p, nil, chunkRows, func(r row) bool {
		if q.admits(r) && (after == nil || q.compare(q.order, r, after) > 0) {
			all = append(all, r)
		}
		return left.spend(r)
	})
	if err != nil {
		return b, err
	} else if !ended {
		return b, s.tooMuch(ctx, q, true)
	}
	slices.SortFunc(all, func(x, y row) int { return q.compare(q.order, x, y) })
	for room := pageBytes; len(b.rows) < min(q.limit, len(all)) && room >= 0; room -= b.rows[len(b.rows)-1].size() {
		b.rows = all[:len(b.rows)+1]
	}
	if len(b.rows) < len(all) {
		b.last = b.rows[len(b.rows)-1]
	}
	return b, nil
}

// tooMuch says why a query is refused, and what would be answered.
func (s *snapshot) tooMuch(ctx context.Context, q *query, sorts bool) error {
	var indexed, unbuilt []string
	for i, c := range q.columns {
		if q.isIndexed(i) && i != q.time && i != q.block && q.equals(i) == nil {
			indexed = append(indexed, c.Name)
		}
	}
	for _, i := range q.indexes {
		if has, err := s.hasIndex(ctx, q.base, i.Column); err != nil {
			return err
		} else if !has {
			unbuilt = append(unbuilt, i.Column)
		}
	}
	var ways []string
	if len(indexed) > 0 {
		ways = append(ways, "give a value for an indexed column ("+strings.Join(indexed, ", ")+")")
	}
	ranged := q.columns[q.key[0].column].Name
	ways = append(ways, fmt.Sprintf("narrow the range with %[1]s.gte and %[1]s.lte", ranged))
	most := fmt.Sprintf("more than %s rows or %d MiB", terminal.Count(s.scanRows), scanBytes>>20)
	reason := fmt.Sprintf("no index of %s serves these filters, which would pass over %s to fill a page", q.name, most)
	switch {
	case !sorts:
		ways = append(ways, "add scan=true and follow next through pages that may be empty")
	case q.base == rows.TokenBalances:
		ways = append(ways, "for an ERC-20's largest holders, ask for token=ADDRESS&token_id.null=true&balance.gt=0&order=balance.desc")
	case q.base == rows.NFTHolders:
		ways = append(ways, "for a token's largest holders, ask for token=ADDRESS&balance.gt=0&order=balance.desc")
	default:
		ways = append(ways, "take the key's order with order=asc or order=desc")
	}
	if sorts {
		reason = fmt.Sprintf("no index of %s has these rows in the order of %s, which would sort %s", q.name, q.columns[q.order[0].column].Name, most)
	}
	if len(unbuilt) > 0 {
		reason += " (hlevm index builds those of " + strings.Join(unbuilt, ", ") + " at the end of its backfill)"
	}
	return refuse(http.StatusBadRequest, "too-much", "%s: %s", reason, strings.Join(ways, ", or "))
}

// page answers a request for a table's rows.
func (s *snapshot) page(ctx context.Context, table, rawQuery string) ([]byte, error) {
	q, err := s.parse(table, rawQuery, pageSettings)
	if err != nil {
		return nil, err
	}
	after, err := q.readCursor(q.parameters.Get("after"))
	if err != nil {
		return nil, err
	}
	asked, err := s.scopeOf(ctx, q)
	if err != nil {
		return nil, err
	}
	covered, err := s.coverageOf(ctx, q, asked)
	if err != nil {
		return nil, err
	}
	if q.strict && !covered.Complete {
		return nil, refuse(http.StatusConflict, "incomplete", "the answer would not be complete: %s", covered)
	}
	b, err := s.rowsOf(ctx, q, asked, after)
	if err != nil {
		return nil, err
	}
	out := []byte(`{"rows":[`)
	for i, r := range b.rows {
		if i > 0 {
			out = append(out, ',')
		}
		out = q.appendJSON(out, r)
	}
	if out = append(out, ']'); b.last != nil {
		cursor, err := q.cursorAfter(b.last)
		if err != nil {
			return nil, err
		}
		// Encode leaves nothing that JSON would have to escape.
		q.parameters.Set("after", cursor)
		out = fmt.Appendf(out, `,"next":"%s?%s","after":"%s"`, q.path(), q.parameters.Encode(), cursor)
	}
	return fmt.Appendf(out, `,"coverage":%s}`, marshal(covered)), nil
}

func (s *snapshot) rowsOf(ctx context.Context, q *query, asked scope, after row) (batch, error) {
	// The database itself passes over the reads that a precompile's view leaves out.
	if q.base == rows.PrecompileReads && q.name != q.base.Name && asked.blocks.Span().Intersect(s.stored).Count() > uint64(s.scanRows) {
		if has, err := s.hasIndex(ctx, q.base, "address"); err != nil {
			return batch{}, err
		} else if !has {
			return batch{}, refuse(http.StatusBadRequest, "too-much", "%s needs an index that hlevm index builds at the end of its backfill: until then, ask for at most %d blocks", q.name, s.scanRows)
		}
	}
	narrow, err := s.within(ctx, q, asked.blocks)
	if err != nil {
		return batch{}, err
	}
	p, err := s.plan(ctx, narrow)
	if err != nil {
		return batch{}, err
	}
	if !slices.Equal(p.order, q.order) {
		return s.sort(ctx, narrow, p, after)
	}
	b, err := s.collect(ctx, narrow, p, after, pageBytes)
	// A client that has begun to page gets a short page instead, so that it can finish.
	if err == nil && b.cut && after == nil && !q.scan {
		err = s.tooMuch(ctx, q, false)
	}
	return b, err
}
