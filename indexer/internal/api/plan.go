package api

import (
	"context"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// probeRows is how far each of several indexes is counted, to choose among them.
const probeRows = 500

// pin is a column that has one value.
type pin struct {
	column int
	value  rows.Value
}

// arm is a range of one index, in which the leading columns have one value each.
type arm []pin

func (a arm) value(column int) (rows.Value, bool) {
	if i := slices.IndexFunc(a, func(p pin) bool { return p.column == column }); i >= 0 {
		return a[i].value, true
	}
	return rows.Value{}, false
}

// free returns the terms whose columns the arm does not pin.
func (a arm) free(terms []term) []term {
	return slices.DeleteFunc(slices.Clone(terms), func(t term) bool {
		_, pinned := a.value(t.column)
		return pinned
	})
}

// path is a way to read every row that a query admits, and perhaps others. Each arm gives its rows in order.
type path struct {
	arms  []arm
	order []term
	// where is the condition of a partial index.
	where string
}

func (p path) isPinned() bool { return len(p.arms) == 0 || len(p.arms[0]) > 0 }

// plan returns the best path. If its order is not the query's, the rows have to be sorted.
func (s *snapshot) plan(ctx context.Context, q *query) (path, error) {
	indexes := []index{{terms: q.key}}
	for _, i := range q.indexes {
		if len(q.filters) == 0 && q.order[0].column == q.key[0].column {
			break
		}
		if has, err := s.hasIndex(ctx, q.base, i.Column); err != nil {
			return path{}, err
		} else if has {
			indexes = append(indexes, i)
		}
	}
	isLoose := func(p path) bool { return !p.isPinned() }
	ordered, byKey := q.paths(indexes, q.order), q.paths(indexes, q.key)
	for _, paths := range [][]path{ordered, byKey} {
		if pinned := slices.DeleteFunc(slices.Clone(paths), isLoose); len(pinned) > 0 {
			return s.shortest(ctx, q, pinned)
		}
	}
	if low, high := q.bounds(q.key[0].column); len(ordered) > 0 && (low == nil && high == nil || q.order[0].column == q.key[0].column) {
		return ordered[0], nil
	}
	return byKey[0], nil
}

// paths returns the ways in which some indexes give the query's rows in an order.
func (q *query) paths(indexes []index, order []term) (paths []path) {
	for _, i := range indexes {
		if arms := q.armsOf(i); (!i.Ranks || q.isRanked(i)) && (len(arms) == 0 || q.gives(i, arms[0], order)) {
			p := path{arms: arms, order: order}
			if i.Ranks {
				p.where = i.Where
			}
			paths = append(paths, p)
		}
	}
	// A filter that any of several columns may meet needs an index for each.
	for _, f := range q.filters {
		if f.op != equal || len(f.columns) == 1 {
			continue
		}
		p := path{order: order}
		for _, c := range f.columns {
			if slices.ContainsFunc(indexes, func(i index) bool { return i.terms[0].column == c && q.gives(i, arm{{column: c}}, order) }) {
				for _, v := range f.values {
					p.arms = append(p.arms, arm{{c, v}})
				}
			}
		}
		if len(p.arms) == len(f.columns)*len(f.values) {
			paths = append(paths, p)
		}
	}
	return paths
}

// armsOf pins as many of an index's leading columns as the query has values for.
func (q *query) armsOf(i index) []arm {
	arms := []arm{nil}
	for _, t := range i.terms {
		values := q.equals(t.column)
		if values == nil || len(arms)*len(values) > maxValues || i.Ranks && q.columns[t.column].Name == i.Column {
			break
		}
		var longer []arm
		for _, a := range arms {
			for _, v := range values {
				longer = append(longer, append(slices.Clone(a), pin{t.column, v}))
			}
		}
		arms = longer
	}
	return arms
}

// gives reports whether reading an arm of an index, forwards or backwards, gives its rows in an order.
func (q *query) gives(i index, a arm, order []term) bool {
	have, want := a.free(i.terms), a.free(order)
	// The databases place NULL differently, and SQLite orders amounts as text.
	return (slices.Equal(have, want) || slices.Equal(have, reversed(want))) && !slices.ContainsFunc(have, func(t term) bool {
		return q.columns[t.column].Nullable || q.columns[t.column].Type == rows.Amount && !i.Ranks
	})
}

// isRanked reports whether all rows that the query admits are in an index of positive balances.
func (q *query) isRanked(i index) bool {
	balance, zero := q.position(i.Column), text("0")
	low, _ := q.bounds(balance)
	if low == nil || compare(rows.Amount, *low, zero) < 0 || !q.refuses(balance, zero) {
		return false
	}
	return !strings.Contains(i.Where, "token_id") || slices.ContainsFunc(q.filters, func(f filter) bool {
		return f.op == isNull && f.values[0].Int == 1 && slices.Equal(f.columns, []int{q.position("token_id")})
	})
}

// shortest returns the path with the fewest rows. Among long ones it prefers an address to
// a code, and a later column, since a table's first index is of its contract or token.
func (s *snapshot) shortest(ctx context.Context, q *query, paths []path) (path, error) {
	best, least := paths[0], 2*probeRows
	for _, p := range paths {
		count := 0
		for i := 0; len(paths) > 1 && i < len(p.arms) && count < probeRows; i++ {
			var n int
			st := s.newReader(q, p, p.arms[i], q.sources[0]).statements(nil)[0]
			sql := `SELECT count(*) FROM (SELECT 1 ` + st.text + ` LIMIT ` + st.parameter(integer(probeRows)) + `) AS probe`
			if err := s.q.QueryRowContext(ctx, sql, st.arguments...).Scan(&n); err != nil {
				return p, err
			}
			count = min(count+n, probeRows)
		}
		if count == probeRows && p.arms[0][0].value.Kind != rows.KindBlob {
			count++
		}
		if count <= least {
			best, least = p, count
		}
	}
	return best, nil
}
