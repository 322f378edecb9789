package sqlstore

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/hlevm/hlevm/indexer/internal/balances"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// period_totals is always the sum of the stored rows of balances.SummedByPeriod. Unlike the
// balances, it loses what is pruned. So whatever adds or deletes such a row calls commit.sum
// or commit.sumAside.

var timesTable = &rows.Table{Name: rows.Blocks.Name, Columns: []rows.Column{{Name: "number"}, {Name: "timestamp"}}}

// mostPeriods is how many changed totals a transaction holds in memory before it writes them.
const mostPeriods = 100_000

// periodChanges are what period_totals has yet to be given.
type periodChanges struct {
	balances.Periods
	// times has the blocks that the transaction has stored or deleted. A block's row is
	// deleted before its transfers, whose time could then no longer be read.
	times map[int64]int64
}

func (p *periodChanges) noteTimes(t *rows.Table, blocks rows.Rows) {
	if p.times == nil {
		p.times = map[int64]int64{}
	}
	at := t.Position("timestamp")
	for row := range blocks.All(t) {
		p.times[row[0].Int] = row[at].Int
	}
}

// count notes rows of a table. A row whose block is missing, which verify reports, has no period.
func (p *periodChanges) count(ctx context.Context, q Querier, t *rows.Table, d balances.Direction, batch rows.Rows) error {
	number, time, known := int64(math.MinInt64), int64(0), false
	var read map[int64]int64
	for row := range batch.All(t) {
		if row[0].Int != number {
			number = row[0].Int
			if time, known = p.times[number]; !known && read == nil {
				var err error
				if read, err = timesOfRows(ctx, q, t, batch); err != nil {
					return err
				}
			}
			if !known {
				time, known = read[number]
			}
		}
		if known {
			p.Count(t, row, time, d)
		}
	}
	return nil
}

// timesOfRows reads the times of the blocks that some rows are in.
func timesOfRows(ctx context.Context, q Querier, t *rows.Table, batch rows.Rows) (map[int64]int64, error) {
	numbers := map[int64]bool{}
	for row := range batch.All(t) {
		numbers[row[0].Int] = true
	}
	var found periodChanges
	for some := range slices.Chunk(slices.Sorted(maps.Keys(numbers)), 1000) {
		var list []byte
		for _, n := range some {
			list = append(strconv.AppendInt(list, n, 10), ',')
		}
		blocks, err := ReadRows(context.WithoutCancel(ctx), q, timesTable, `number IN (`+string(list[:len(list)-1])+`)`)
		if err != nil {
			return nil, err
		}
		found.noteTimes(timesTable, blocks)
	}
	return found.times, nil
}

// sum notes that rows of a table come or go, for the tables that follow from them.
func (c *commit) sum(ctx context.Context, t *rows.Table, d balances.Direction, batch ...rows.Rows) error {
	for _, r := range batch {
		switch {
		case t == rows.Blocks:
			c.periods.noteTimes(t, r)
		case t == rows.CoreWriterActions && d == balances.In:
			c.noteAssets(r)
		case slices.Contains(balances.SummedByPeriod, t):
			if err := c.periods.count(ctx, c.conn, t, d, r); err != nil {
				return err
			}
		}
	}
	if !isSummed(t) || c.periods.Len() < mostPeriods {
		return nil
	}
	return c.savePeriods(ctx)
}

// unsum notes that the rows which match are about to be deleted.
func (c *commit) unsum(ctx context.Context, t *rows.Table, where string, args ...any) error {
	if t == rows.Blocks {
		blocks, err := ReadRows(context.WithoutCancel(ctx), c.conn, timesTable, where, args...)
		c.periods.noteTimes(timesTable, blocks)
		return err
	}
	if !slices.Contains(balances.SummedByPeriod, t) {
		return nil
	}
	old, err := ReadRows(context.WithoutCancel(ctx), c.conn, t, where, args...)
	if err != nil {
		return err
	}
	return c.sum(ctx, t, balances.Out, old)
}

// sumStored notes the rows of blocks from before schema version 3. Each block has its rows of tables.
func (c *commit) sumStored(ctx context.Context, tables []*rows.Table, blocks [][]rows.Rows) error {
	for _, own := range blocks {
		for i, t := range tables {
			if err := c.sum(ctx, t, balances.In, own[i]); err != nil {
				return err
			}
		}
	}
	return nil
}

// savePeriods writes the changes that sum has noted. Writers take turns from here on.
func (c *commit) savePeriods(ctx context.Context) error {
	if c.periods.Len() == 0 {
		return nil
	}
	if err := c.dialect.Serialize(ctx, c.conn); err != nil {
		return err
	}
	return c.periods.Apply(summed{context.WithoutCancel(ctx), c.dialect, c.conn, counts{}})
}

// saveSums writes all that follows from the rows which the transaction has added and deleted.
func (c *commit) saveSums(ctx context.Context) error {
	if err := c.saveBalances(ctx); err != nil {
		return err
	}
	if err := c.savePeriods(ctx); err != nil {
		return err
	}
	return c.saveAssets(ctx)
}

// HasPeriodTotals reports whether period_totals sums every stored block, which it does
// once a migration has ended.
func (d *Database) HasPeriodTotals(ctx context.Context, q Querier) (bool, error) {
	if d.current || d.Version < rows.PeriodTotals.Since {
		return d.current, nil
	}
	waiting, err := d.countPending(ctx, q)
	return waiting == 0, err
}

// AuditPeriods returns the series whose rows in period_totals are not the sum of their transfers.
func (d *Database) AuditPeriods(ctx context.Context, q Querier) ([]balances.Series, error) {
	layout, err := d.Layout(ctx, q)
	if err != nil {
		return nil, err
	}
	if ready, err := d.HasPeriodTotals(ctx, q); err != nil || !ready {
		return nil, err
	}
	audit := balances.NewPeriodAudit()
	var changes periodChanges
	for _, t := range balances.SummedByPeriod {
		if !layout.Keeps(t) {
			continue
		}
		// eachRow leaves the connection free between its pages, for the times to be read.
		var page rows.Rows
		flush := func() error {
			err := changes.count(ctx, q, t, balances.In, page)
			audit.Expect(&changes.Periods)
			page = rows.Rows{}
			return err
		}
		err := eachRow(ctx, q, t, `1 = 1`, func(_ context.Context, row []rows.Value) error {
			if page.Row(row); page.Count < 10_000 {
				return nil
			}
			return flush()
		})
		if err = errors.Join(err, flush()); err != nil {
			return nil, err
		}
	}
	err = EachPage(ctx, q, rows.PeriodTotals, func(page rows.Rows) error {
		for row := range page.All(rows.PeriodTotals) {
			audit.Stored(row)
		}
		return nil
	})
	return audit.Wrong(), err
}
