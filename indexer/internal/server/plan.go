package server

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// statement is SQL with its parameters.
type statement struct {
	text string
	args []any
}

func (s *statement) add(text string) *statement {
	s.text += text
	return s
}

func (s *statement) arg(value any) string {
	s.args = append(s.args, value)
	return fmt.Sprint("$", len(s.args))
}

func (s *statement) in(values []any) *statement {
	marks := make([]string, len(values))
	for i, value := range values {
		marks[i] = s.arg(value)
	}
	return s.add(" IN (" + strings.Join(marks, ", ") + ")")
}

// within starts a condition on the block of a row of the table l.
func within(span indexer.Range) *statement {
	return &statement{text: "l.block_number BETWEEN $1 AND $2", args: []any{int64(span.First), int64(span.Last)}}
}

// condition is a column that must have one of some values.
type condition struct {
	table  *rows.Table
	column string
	values []any
}

func blobs[T interface{ Bytes() []byte }](list []T) []any {
	values := make([]any, len(list))
	for i, value := range list {
		values[i] = value.Bytes()
	}
	return values
}

func (f *filter) conditions() []condition {
	list := []condition{{rows.Logs, "address", blobs(f.Address)}}
	for i, topic := range f.Topics {
		list = append(list, condition{rows.Logs, fmt.Sprint("topic", i), blobs(topic)})
	}
	return slices.DeleteFunc(list, func(c condition) bool { return len(c.values) == 0 })
}

const (
	// fewBlocks is the widest range that is read whole, since choosing a lookup index
	// would take longer.
	fewBlocks = 16
	// enoughRows is how far an index's rows are counted, at first and at most,
	// to compare it with the others.
	enoughRows, mostCounted = 64, 1 << 18
)

// run finds the logs through the lookup index that has the fewest rows for the
// filter. SQLite has no statistics to tell a rare event from Transfer.
func (s *search) run(ctx context.Context) error {
	if s.span.Count() <= fewBlocks {
		return s.collect(ctx, within(s.span), "")
	}
	lookups, err := s.db.Lookups(ctx, s.q)
	if err != nil {
		return err
	}
	leads := slices.DeleteFunc(append(s.filter.conditions(), s.transferConditions()...), func(c condition) bool { return !lookups.Has(c.table, c.column) })
	if len(leads) == 0 {
		return s.collect(ctx, within(s.span), "")
	}
	lead, err := s.narrowest(ctx, leads)
	switch {
	case err != nil:
		return err
	case lead.table == rows.TokenTransfers:
		return s.collectTransfers(ctx, lead)
	}
	return s.collect(ctx, within(s.span), lead.column)
}

// narrowest returns the condition that matches the fewest rows. It counts each one's
// rows up to a limit, and raises the limit until one falls short of it. So the counting
// costs only a few times the narrowest one's rows.
func (s *search) narrowest(ctx context.Context, leads []condition) (condition, error) {
	for limit := enoughRows; len(leads) > 1 && limit <= mostCounted; limit *= 8 {
		for _, c := range leads {
			where, count := within(s.span).add(" AND l."+c.column).in(c.values), 0
			query := fmt.Sprintf(`SELECT count(*) FROM (SELECT 1 FROM %s l WHERE %s LIMIT %d) counted`, c.table.Name, where.text, limit)
			if err := s.q.QueryRowContext(ctx, query, where.args...).Scan(&count); err != nil || count < limit {
				return c, err
			}
		}
	}
	return leads[0], nil
}
