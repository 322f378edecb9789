package sqlstore

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/hlevm/hlevm/indexer/internal/balances"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// isSummed reports whether a table's rows change the balances or period_totals.
func isSummed(t *rows.Table) bool {
	return slices.Contains(rows.Movements, t) || slices.Contains(balances.SummedByPeriod, t)
}

// sumAside does the work of count and sum for new records on other cores, while the writer
// inserts their rows. Until summing is done, the caller must not call count or sum for a table
// for which isSummed is true. sumAside starts nothing and returns false if the sums need the
// database. They do in an index that was ever pruned, and if they are too many to hold in memory.
func (c *commit) sumAside(ctx context.Context, summing *sync.WaitGroup, records []*rows.Record) (bool, error) {
	transfers := 0
	for i, t := range c.deriver.Tables() {
		for _, r := range records {
			if isSummed(t) {
				transfers += r.Tables[i].Count
			}
		}
	}
	if some, err := c.wasEverPruned(ctx); err != nil || some || 2*transfers > mostChanges {
		return false, err
	}
	if c.deriver.Layout.KeepsBalances() {
		summing.Go(func() {
			c.changes.Grow(transfers)
			for _, t := range rows.Movements {
				for _, row := range c.rowsOf(t, records) {
					c.changes.Count(row, balances.In)
				}
			}
			c.changes.Sort()
		})
	}
	summing.Go(func() {
		for _, t := range balances.SummedByPeriod {
			for r, row := range c.rowsOf(t, records) {
				c.periods.Count(t, row, int64(r.Time), balances.In)
			}
		}
		c.periods.Sort()
	})
	return true, nil
}

// rowsOf yields the records' rows of a table, each with its record.
func (c *commit) rowsOf(t *rows.Table, records []*rows.Record) iter.Seq2[*rows.Record, []rows.Value] {
	return func(yield func(*rows.Record, []rows.Value) bool) {
		at := slices.Index(c.deriver.Tables(), t)
		if at < 0 {
			return
		}
		row := make([]rows.Value, len(t.Columns))
		for _, r := range records {
			for values := rows.Cursor(r.Tables[at].Data); len(values) > 0; {
				if values.Fill(row); !yield(r, row) {
					return
				}
			}
		}
	}
}
