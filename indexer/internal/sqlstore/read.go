package sqlstore

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// packer scans each value straight into packed rows.
type packer struct{ out *rows.Rows }

func (p packer) Scan(src any) error {
	switch v := src.(type) {
	case nil:
		p.out.Null()
	case int64:
		p.out.Uint(uint64(v))
	case []byte:
		p.out.Blob(v)
	case string:
		p.out.Text(v)
	default: // only an edit by hand can store another type
		p.out.Text(fmt.Sprint(v))
	}
	return nil
}

// ReadRows returns a table's rows. The argument where is the SQL that follows WHERE.
func ReadRows(ctx context.Context, q Querier, t *rows.Table, where string, args ...any) (rows.Rows, error) {
	return readRowsOf(ctx, q, rows.Version, t, where, args...)
}

// readRowsOf is ReadRows for any schema version. It gives NULL for the columns that came later.
func readRowsOf(ctx context.Context, q Querier, version int, t *rows.Table, where string, args ...any) (rows.Rows, error) {
	old := t.AsOf(version)
	columns := old.ColumnList() + strings.Repeat(", NULL", len(t.Columns)-len(old.Columns))
	return QueryRows(ctx, q, t, fmt.Sprintf(`SELECT %s FROM %s WHERE %s`, columns, rows.Quote(t.Name), where), args...)
}

// QueryRows returns the result of a statement that gives a table's columns.
func QueryRows(ctx context.Context, q Querier, t *rows.Table, query string, args ...any) (out rows.Rows, err error) {
	result, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return out, err
	}
	defer result.Close()
	targets := make([]any, len(t.Columns))
	for i := range targets {
		targets[i] = packer{&out}
	}
	for result.Next() {
		if err := result.Scan(targets...); err != nil {
			return out, err
		}
		out.End()
	}
	return out, result.Err()
}

// ReadStored is Database.ReadBlocks without corrections, for a database of this schema version.
func ReadStored(ctx context.Context, q Querier, tables []*rows.Table, span indexer.Range) ([][]rows.Rows, error) {
	return readBlocks(ctx, q, rows.Version, tables, span)
}

// readBlocks returns the rows that each block of a span has in each table, as they are stored:
// result[n - span.First][i] is for block n and tables[i].
func readBlocks(ctx context.Context, q Querier, version int, tables []*rows.Table, span indexer.Range) ([][]rows.Rows, error) {
	blocks := make([][]rows.Rows, span.Count())
	for i := range blocks {
		blocks[i] = make([]rows.Rows, len(tables))
	}
	// The driver would start a goroutine for each row to watch a context.
	uninterrupted := context.WithoutCancel(ctx)
	for i, t := range tables {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		where := fmt.Sprintf(`%s BETWEEN $1 AND $2 ORDER BY %s`, t.BlockColumn(), strings.Join(t.Key, ", "))
		all, err := readRowsOf(uninterrupted, q, version, t, where, span.First, span.Last)
		if err != nil {
			return nil, err
		}
		for c := rows.Cursor(all.Data); len(c) > 0; {
			row := c
			number := uint64(c.Next().Int)
			for range t.Columns[1:] {
				c.Next()
			}
			if number < span.First || number > span.Last {
				return nil, fmt.Errorf("%s has a row near block %d whose block number is not an integer", t.Name, span.First)
			}
			own := &blocks[number-span.First][i]
			if own.Count == 0 {
				own.Data = row[:0]
			}
			own.Data = own.Data[:len(own.Data)+len(row)-len(c)] // a block's rows lie together
			own.End()
		}
	}
	return blocks, nil
}

// EachPage calls each with all rows of a table, about a MiB at a time and in no set order.
func EachPage(ctx context.Context, q Querier, t *rows.Table, each func(rows.Rows) error) error {
	result, err := q.QueryContext(context.WithoutCancel(ctx), fmt.Sprintf(`SELECT %s FROM %s`, t.ColumnList(), rows.Quote(t.Name)))
	if err != nil {
		return err
	}
	defer result.Close()
	var page rows.Rows
	targets := slices.Repeat([]any{packer{&page}}, len(t.Columns))
	for result.Next() {
		if err := result.Scan(targets...); err != nil {
			return err
		}
		if page.End(); len(page.Data) < 1<<20 {
			continue
		}
		if err := cmp.Or(each(page), ctx.Err()); err != nil {
			return err
		}
		page = rows.Rows{}
	}
	if err := result.Err(); err != nil {
		return err
	}
	return each(page)
}

// eachRow calls each for the rows that match, which it may change. It reads them
// some blocks at a time.
func eachRow(ctx context.Context, q Querier, t *rows.Table, where string, each func(context.Context, []rows.Value) error) error {
	whatever := context.WithoutCancel(ctx)
	for span := (indexer.Range{}); span.Last < math.MaxInt64; span.First = span.Last + 1 {
		if err := ctx.Err(); err != nil {
			return err
		}
		err := q.QueryRowContext(ctx, fmt.Sprintf(`SELECT coalesce((SELECT block_number FROM %s WHERE %s AND block_number >= $1
			ORDER BY block_number LIMIT 1 OFFSET 5000), %d)`, t.Name, where, math.MaxInt64), span.First).Scan(&span.Last)
		if err != nil {
			return err
		}
		page, err := ReadRows(whatever, q, t, where+` AND block_number BETWEEN $1 AND $2`, span.First, span.Last)
		if err != nil {
			return err
		}
		for row := range page.All(t) {
			if err := each(whatever, row); err != nil {
				return err
			}
		}
	}
	return nil
}
