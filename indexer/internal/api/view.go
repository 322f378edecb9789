package api

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// View is the index at one moment, for a dialect that gives the same rows in another form.
type View struct{ s *snapshot }

// Read runs work on a View, in turn with the API's own requests.
func (a *API) Read(ctx context.Context, work func(context.Context, View) error) error {
	return a.read(ctx, a.reads, func(ctx context.Context, s *snapshot) error { return work(ctx, View{s}) })
}

// Head returns the highest indexed block, or 0.
func (v View) Head() uint64 { return v.s.head() }

// Querier runs other statements at the same moment.
func (v View) Querier() sqlstore.Querier { return v.s.q }

// HasIndex reports whether a lookup index exists now.
func (v View) HasIndex(ctx context.Context, t *rows.Table, column string) (bool, error) {
	return v.s.hasIndex(ctx, t, column)
}

// NoTableError says why the index does not have a table.
type NoTableError struct{ error }

// Has returns a NoTableError unless the index has a table.
func (v View) Has(t *rows.Table) error {
	_, err := v.query(Selection{Table: t})
	return err
}

// Match admits a row if any of some columns has any of some values.
type Match struct {
	Columns []string
	Values  []rows.Value
}

// Selection is the rows of a table that meet every Match, in the key's order or its reverse.
type Selection struct {
	Table *rows.Table
	// Blocks has no meaning for a table whose rows belong to no block.
	Blocks     indexer.Range
	Matches    []Match
	Descending bool
}

func (v View) query(of Selection) (*query, error) {
	r, err := v.s.find(of.Table.Name)
	if err != nil {
		return nil, NoTableError{err}
	}
	q := &query{relation: r, order: r.key}
	if of.Descending {
		q.order = reversed(r.key)
	}
	for _, m := range of.Matches {
		f := filter{op: equal}
		for _, name := range m.Columns {
			f.columns = append(f.columns, r.position(name))
		}
		f.values = distinct(r.columns[f.columns[0]].Type, slices.Clone(m.Values))
		q.filters = append(q.filters, f)
	}
	return q, nil
}

// Lack is a reason why a selection may miss rows. docs/api.md lists the codes.
type Lack struct{ Code, Message string }

// Lacks returns nothing if the index has all rows of a selection.
func (v View) Lacks(ctx context.Context, of Selection) (lacks []Lack, _ error) {
	q, err := v.query(of)
	if err != nil {
		return nil, err
	}
	covered, err := v.s.coverageOf(ctx, q, scope{blocks: indexer.Between(of.Blocks.First, of.Blocks.Last), hasStart: true, hasEnd: true})
	for _, l := range covered.Lacks {
		lacks = append(lacks, Lack{l.Code, l.Message})
	}
	return lacks, err
}

// Row is a row of a selection.
type Row struct {
	of     *relation
	values row
}

// Get returns the value of a column that the table has.
func (r Row) Get(column string) rows.Value { return r.values[r.of.position(column)] }

// Table returns the row's table.
func (r Row) Table() *rows.Table { return r.of.base }

// Size returns about the bytes that the row takes.
func (r Row) Size() int { return r.values.size() }

// Walk gives visit the rows that the best index has for a selection, in order, until it returns
// false. Those that the selection does not admit are given too, so that the caller can bound the
// work. expected is how many rows are read at first.
func (v View) Walk(ctx context.Context, of Selection, expected int, visit func(r Row, admitted bool) bool) error {
	q, err := v.query(of)
	if err != nil {
		return err
	}
	if q, err = v.s.within(ctx, q, indexer.Between(of.Blocks.First, of.Blocks.Last)); err != nil {
		return err
	}
	p, err := v.s.plan(ctx, q)
	if err != nil {
		return err
	}
	if !slices.Equal(p.order, q.order) {
		return fmt.Errorf("no index gives %s in order: %w", q.name, errors.ErrUnsupported)
	}
	_, err = v.s.walk(ctx, q, p, nil, min(expected, chunkRows), func(r row) bool { return visit(Row{q.relation, r}, q.admits(r)) })
	return err
}
