package api

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

const (
	// chunkRows and chunkBytes bound what the readers of one path hold between them.
	chunkRows  = 2048
	chunkBytes = 2 << 20
)

// sqlTerm is a term as an index has it.
type sqlTerm struct {
	term
	sql string
	// isLength is set for the count of an amount's digits, by which SQLite orders amounts first.
	isLength bool
}

func (t sqlTerm) of(v rows.Value) rows.Value {
	if t.isLength {
		return integer(int64(len(v.Bytes)))
	}
	return v
}

// statement is the part of a query from FROM on.
type statement struct {
	text      string
	arguments []any
}

func (s *statement) parameter(v rows.Value) string {
	s.arguments = append(s.arguments, argument(v))
	return fmt.Sprint("$", len(s.arguments))
}

func (s *statement) and(left, sign string, v rows.Value) {
	s.text += " AND " + left + " " + sign + " " + s.parameter(v)
}

// reader reads one arm in order, a chunk at a time.
type reader struct {
	s      *snapshot
	q      *query
	path   path
	arm    arm
	source string
	terms  []sqlTerm
	// first is the place of the first term that is not pinned, or -1. The index can seek to
	// the bounds of that one, which are start and end in the order of reading.
	first      int
	start, end *rows.Value

	after  row
	buffer []row
	want   int
	done   bool
}

func (s *snapshot) newReader(q *query, p path, a arm, source string) *reader {
	r := &reader{s: s, q: q, path: p, arm: a, source: source, first: -1}
	for _, t := range p.order {
		_, pinned := a.value(t.column)
		spelt := []string{rows.Quote(q.columns[t.column].Name)}
		if !pinned && q.columns[t.column].Type == rows.Amount {
			spelt = s.db.Dialect.Rank(spelt[0])
		}
		if !pinned && r.first < 0 {
			if r.first = len(r.terms); t.descending {
				r.end, r.start = q.bounds(t.column)
			} else {
				r.start, r.end = q.bounds(t.column)
			}
		}
		for i, sql := range spelt {
			r.terms = append(r.terms, sqlTerm{t, sql, i < len(spelt)-1})
		}
	}
	return r
}

// precedes reports whether one value of a term is read before another.
func (r *reader) precedes(t term, a, b rows.Value) bool {
	c := compare(r.q.columns[t.column].Type, a, b)
	return c != 0 && c < 0 != t.descending
}

// statements returns the ranges of the index that follow a row, in order. After (x, y) these are
// a = x AND b > y, and then a > x. A database seeks to each, which it cannot do for their OR.
func (r *reader) statements(after row) (list []*statement) {
	if after == nil {
		return []*statement{r.statement(nil, -1)}
	}
	for i := len(r.terms) - 1; i >= 0; i-- {
		differs := func(t sqlTerm) bool {
			v, pinned := r.arm.value(t.column)
			return pinned && compare(r.q.columns[t.column].Type, v, after[t.column]) != 0
		}
		t := r.terms[i]
		if v, pinned := r.arm.value(t.column); !slices.ContainsFunc(r.terms[:i], differs) && (!pinned || r.precedes(t.term, after[t.column], v)) {
			list = append(list, r.statement(after, i))
		}
	}
	return list
}

// statement selects the rows that equal after in the terms before the one at beyond, and come
// later in that term. With a beyond of -1, it selects the whole arm.
func (r *reader) statement(after row, beyond int) *statement {
	st := &statement{text: "FROM " + r.source + " WHERE 1 = 1"}
	if r.path.where != "" {
		st.text += " AND " + r.path.where
	}
	for _, p := range r.arm {
		st.and(rows.Quote(r.q.columns[p.column].Name), "=", p.value)
	}
	var order []string
	for i, t := range r.terms {
		if _, pinned := r.arm.value(t.column); pinned {
			continue
		}
		if i < beyond {
			st.and(t.sql, "=", t.of(after[t.column]))
			continue
		}
		onward, back, direction := ">", "<", ""
		if t.descending {
			onward, back, direction = "<", ">", " DESC"
		}
		// SQLite seeks to only one of two bounds on the same side, so it gets the tighter one.
		switch hasStart := i == r.first && r.start != nil; {
		case i == beyond && (!hasStart || t.isLength || !r.precedes(t.term, after[t.column], *r.start)):
			st.and(t.sql, onward, t.of(after[t.column]))
		case hasStart:
			st.and(t.sql, onward+"=", t.of(*r.start))
		}
		if i == r.first && r.end != nil {
			st.and(t.sql, back+"=", t.of(*r.end))
		}
		order = append(order, t.sql+direction)
	}
	if len(order) > 0 {
		st.text += " ORDER BY " + strings.Join(order, ", ")
	}
	return st
}

// peek returns the next row, or nil at the end.
func (r *reader) peek(ctx context.Context) (row, error) {
	if len(r.buffer) == 0 && !r.done {
		if err := r.fill(ctx); err != nil {
			return nil, err
		}
	}
	if len(r.buffer) == 0 {
		return nil, nil
	}
	if next := r.buffer[0]; r.end == nil || !r.precedes(r.terms[r.first].term, *r.end, next[r.terms[r.first].column]) {
		return next, nil
	}
	return nil, nil
}

func (r *reader) fill(ctx context.Context) error {
	room := chunkBytes / len(r.path.arms)
	for _, st := range r.statements(r.after) {
		if err := r.read(ctx, st, &room); err != nil {
			return err
		}
		if len(r.buffer) == r.want || room < 0 {
			r.after, r.want = r.buffer[len(r.buffer)-1], min(2*len(r.buffer), max(16, chunkRows/len(r.path.arms)))
			return nil
		}
	}
	r.done = true
	return nil
}

func (r *reader) read(ctx context.Context, st *statement, room *int) error {
	names, targets := make([]string, len(r.q.columns)), make([]any, len(r.q.columns))
	for i, c := range r.q.columns {
		names[i] = rows.Quote(c.Name)
	}
	sql := "SELECT " + strings.Join(names, ", ") + " " + st.text + " LIMIT " + st.parameter(integer(int64(r.want-len(r.buffer))))
	result, err := r.s.q.QueryContext(ctx, sql, st.arguments...)
	if err != nil {
		return err
	}
	defer result.Close()
	for *room >= 0 && result.Next() {
		values := make(row, len(targets))
		for i := range values {
			targets[i] = cell{&values[i]}
		}
		if err := result.Scan(targets...); err != nil {
			return err
		}
		r.buffer, *room = append(r.buffer, values), *room-values.size()
	}
	return result.Err()
}

// walk gives visit each row of a path that follows after, once and in order, until it returns
// false. It reports whether it came to the end. expected is how many rows it reads at first.
func (s *snapshot) walk(ctx context.Context, q *query, p path, after row, expected int, visit func(row) bool) (ended bool, _ error) {
	var readers []*reader
	for _, a := range p.arms {
		for _, source := range q.sources {
			r := s.newReader(q, p, a, source)
			r.after, r.want = after, expected/len(p.arms)+1
			readers = append(readers, r)
		}
	}
	for {
		var next row
		var from *reader
		for _, r := range readers {
			head, err := r.peek(ctx)
			if err != nil {
				return false, err
			}
			if head != nil && (next == nil || q.compare(p.order, head, next) < 0) {
				next, from = head, r
			}
		}
		if from == nil {
			return true, nil
		}
		// Two arms can have the same row, as with a transfer from an address to itself.
		if from.buffer = from.buffer[1:]; after != nil && q.compare(p.order, next, after) <= 0 {
			continue
		}
		if after = next; !visit(next) {
			return false, nil
		}
	}
}
