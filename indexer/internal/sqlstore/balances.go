package sqlstore

import (
	"context"
	"database/sql"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/balances"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// The balances are always the sum of the rows of rows.Movements and of what was pruned.
// So whatever adds, deletes or changes such a row calls commit.count or commit.sumAside,
// and the sums are written once for each transaction.

// mostChanges is how many changes to balances a transaction holds in memory before it writes them.
const mostChanges = 200_000

// isCounted reports whether a table's rows change balances that the index keeps.
func (c *commit) isCounted(t *rows.Table) bool {
	return slices.Contains(rows.Movements, t) && c.deriver.Layout.KeepsBalances()
}

// count notes that rows of a table come or go.
func (c *commit) count(ctx context.Context, t *rows.Table, d balances.Direction, batch ...rows.Rows) error {
	if !c.isCounted(t) {
		return nil
	}
	past, err := c.pastOf(ctx, t, batch)
	if err != nil {
		return err
	}
	for _, r := range batch {
		for row := range r.All(t) {
			if past.hasCounted(row) {
				c.changes.Carry(row, d)
			} else {
				c.changes.Count(row, d)
			}
			if c.changes.Len() < mostChanges {
				continue
			}
			if err := c.saveBalances(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

// uncount notes that the rows which match are about to be deleted.
func (c *commit) uncount(ctx context.Context, t *rows.Table, where string, args ...any) error {
	if !c.isCounted(t) {
		return nil
	}
	old, err := ReadRows(context.WithoutCancel(ctx), c.conn, t, where, args...)
	if err != nil {
		return err
	}
	return c.count(ctx, t, balances.Out, old)
}

// recount notes that one value of a stored row changes.
func (c *commit) recount(ctx context.Context, t *rows.Table, row []rows.Value, column string, value rows.Value) error {
	var old, fresh rows.Rows
	old.Row(row)
	row = slices.Clone(row)
	row[t.Position(column)] = value
	fresh.Row(row)
	if err := c.count(ctx, t, balances.Out, old); err != nil {
		return err
	}
	return c.count(ctx, t, balances.In, fresh)
}

// saveBalances writes the changes that count has noted. Writers take turns from here
// to the end of their transactions.
func (c *commit) saveBalances(ctx context.Context) error {
	if c.changes.Len() == 0 {
		return nil
	}
	if err := c.dialect.Serialize(ctx, c.conn); err != nil {
		return err
	}
	tables := summed{context.WithoutCancel(ctx), c.dialect, c.conn, counts{}}
	if err := c.changes.Apply(tables); err != nil {
		return err
	}
	return tables.counts.save(ctx, c.conn)
}

// summed implements balances.Tables.
type summed struct {
	ctx     context.Context
	dialect Dialect
	conn    *sql.Conn
	counts  counts
}

func (s summed) Take(t *rows.Table, keys rows.Rows) (rows.Rows, error) {
	taken, err := s.dialect.Take(s.ctx, s.conn, t, keys)
	s.counts[t.Name] -= int64(taken.Count)
	return taken, err
}

func (s summed) Insert(t *rows.Table, r rows.Rows) error {
	if s.counts[t.Name] += int64(r.Count); r.Count == 0 {
		return nil
	}
	return s.dialect.Insert(s.ctx, s.conn, t, []rows.Rows{r})
}

// countStored adds the transfers of blocks from before schema version 3 to the balances.
// stored has their rows of tables, from block first on.
func (c *commit) countStored(ctx context.Context, tables []*rows.Table, first uint64, stored [][]rows.Rows) error {
	position := slices.Index(tables, rows.TokenTransfers)
	if position < 0 {
		return nil
	}
	var transfers []rows.Rows
	var lacking []indexer.Range
	for i, own := range stored {
		if transfers = append(transfers, own[position]); c.deriver.LacksWraps(own[0]) {
			lacking = append(lacking, indexer.Range{First: first + uint64(i), Last: first + uint64(i)})
		}
	}
	if err := withoutWraps.add(ctx, c.conn, indexer.NewRanges(lacking...).Span()); err != nil {
		return err
	}
	return c.count(ctx, rows.TokenTransfers, balances.In, transfers...)
}

// AuditBalances checks the balances against the transfers. It has nothing to check in
// a database that has no balances, or whose migration has yet to sum them.
func (d *Database) AuditBalances(ctx context.Context, q Querier) (balances.Audit, error) {
	audit := balances.Audit{}
	layout, err := d.Layout(ctx, q)
	if err != nil || !layout.KeepsBalances() {
		return audit, err
	}
	if waiting, err := d.countPending(ctx, q); err != nil || waiting > 0 {
		return audit, err
	}
	for _, t := range balances.AuditedTables {
		err := EachPage(ctx, q, t, func(page rows.Rows) error {
			for row := range page.All(t) {
				audit.Add(t, row)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return audit, nil
}

// WithoutWraps returns the blocks that may have deposits or withdrawals of WHYPE which an
// older release did not keep.
func WithoutWraps(ctx context.Context, q Querier) (indexer.Ranges, error) {
	return withoutWraps.touching(ctx, q, everyBlock)
}
