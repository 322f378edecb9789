package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/balances"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/network"
)

const (
	// prunedSetting is set by every step of a prune, and is "shrunk" once the space is given back.
	prunedSetting = "pruned"

	// Other writers wait for a step of a prune, so its size follows the time that steps take.
	stepTime                  = 250 * time.Millisecond
	firstStep, mostStepBlocks = 50, 5000
	// stepGas bounds the rows of a step, whose transfers are read into memory.
	stepGas = 20 * network.BigBlockGas
)

// Pruner removes old blocks from a database that another process may be indexing into.
type Pruner struct {
	*Store
	// Pause, if set, is called between transactions, to let other writers in.
	Pause func(context.Context) error
	// GiveBack returns the free space of some tables to the system, and reports whether it could.
	GiveBack func(ctx context.Context, tables []string) (bool, error)
	Close    func() error
}

// Prune implements indexer.PrunedStore.
func (s *Store) Prune(ctx context.Context, keep indexer.Retention) (indexer.Ranges, error) {
	var before uint64
	err := s.write(ctx, func(conn *sql.Conn) (err error) {
		before, err = firstRetained(ctx, conn, keep)
		return err
	})
	if err != nil {
		return nil, err
	}
	return Pruner{Store: s}.removeBefore(ctx, before, nil)
}

// firstRetained counts back from the newest block and not from the clock, so that an
// index which has fallen behind is not emptied.
func firstRetained(ctx context.Context, q Querier, keep indexer.Retention) (uint64, error) {
	head, err := Newest(ctx, q)
	switch {
	case err != nil || keep.IsZero():
		return 0, err
	case keep.Age > 0:
		return firstSince(ctx, q, time.Unix(head.Time, 0).Add(-keep.Age))
	}
	return head.Number - min(head.Number, keep.Blocks) + 1, nil
}

// firstSince returns the number after that of the last stored block from before a time,
// or 0 if there is none. It needs no lookup index, which a backfill may have dropped.
func firstSince(ctx context.Context, q Querier, since time.Time) (uint64, error) {
	head, err := Newest(ctx, q)
	low, high := uint64(0), head.Number // every stored block below low is older, and none above high is
	for err == nil && high > 0 && low <= high {
		var next Moment
		middle := low + (high-low)/2
		if next, _, err = Ends(ctx, q, indexer.Range{First: middle, Last: head.Number}); next.Number == 0 {
			next = head // the middle lies within the last link
		}
		if time.Unix(next.Time, 0).Before(since) {
			low = next.Number + 1
		} else {
			high = max(middle, 1) - 1
		}
	}
	return low, err
}

// prunable returns the covered blocks below a number. The newest stored block must stay,
// since the next one is checked against it.
func prunable(ctx context.Context, q Querier, before uint64) (indexer.Ranges, error) {
	covered, err := Coverage(ctx, q, block.NoSystemTxs)
	if err != nil || len(covered) == 0 || before == 0 {
		return nil, err
	}
	head, err := Newest(ctx, q)
	if err == nil && head.Number > 0 && before > head.Number {
		err = fmt.Errorf("that would remove every block, and the newest must stay: it is block %d, of %s UTC", head.Number, time.Unix(head.Time, 0).UTC().Format(time.DateTime))
	}
	return covered.Intersect(indexer.Between(0, before-1)), err
}

// removeBefore removes the blocks below a number, oldest first, and returns them. Each step
// commits with its coverage, counts and checksums, so a kill loses only that step.
func (p Pruner) removeBefore(ctx context.Context, before uint64, progress func(done, total uint64)) (removed indexer.Ranges, err error) {
	var todo indexer.Ranges
	err = p.write(ctx, func(conn *sql.Conn) (err error) {
		todo, err = prunable(ctx, conn, before)
		return err
	})
	// Blocks that another writer stores meanwhile are left for the next prune, so this one ends.
	total := todo.Count()
	for size := firstStep; err == nil && len(todo) > 0; {
		var window, taken indexer.Ranges
		var start time.Time
		err = p.writeAlone(ctx, func(c *commit) (err error) {
			start = time.Now()
			if window, err = c.nextStep(ctx, todo.Span()[0], size); err != nil {
				return err
			}
			if window, err = c.readyToPrune(ctx, window[0]); err == nil && len(window) > 0 {
				taken, err = c.prune(ctx, window[0])
			}
			return err
		})
		if err != nil {
			break
		}
		if took := time.Since(start); took > stepTime {
			size = max(size/2, 1)
		} else if took < stepTime/2 {
			size = min(2*size, mostStepBlocks)
		}
		if removed, todo = removed.Union(taken), todo.Subtract(window); progress != nil {
			progress(total-todo.Count(), total)
		}
		if err = ctx.Err(); err == nil && p.Pause != nil && len(todo) > 0 {
			err = p.Pause(ctx)
		}
	}
	return removed, err
}

// nextStep returns the start of a span, with at most so many blocks that have rows.
func (c *commit) nextStep(ctx context.Context, span indexer.Range, size int) (indexer.Ranges, error) {
	type weight struct{ number, gas uint64 }
	list, err := Collect(ctx, c.conn, func(r *sql.Rows, w *weight) error { return r.Scan(&w.number, &w.gas) },
		`SELECT number, gas_used FROM blocks WHERE number BETWEEN $1 AND $2 ORDER BY number LIMIT $3`, span.First, span.Last, size+1)
	gas := uint64(0)
	for i, w := range list {
		if gas += w.gas; i == size || i > 0 && gas > stepGas {
			return indexer.Between(span.First, w.number-1), err
		}
	}
	return indexer.Ranges{span}, err
}

// prune removes the covered blocks of a span, and returns them.
func (c *commit) prune(ctx context.Context, span indexer.Range) (indexer.Ranges, error) {
	var known [block.Complete + 1]indexer.Ranges
	for detail := range known {
		around, err := runs(detail).touching(ctx, c.conn, span)
		if err != nil {
			return nil, err
		}
		known[detail] = around.Intersect(indexer.Ranges{span})
	}
	blocks := known[0]
	unfetched, err := skipped.touching(ctx, c.conn, span)
	if err != nil {
		return nil, err
	}
	known[0] = blocks.Subtract(unfetched)
	for detail, some := range known {
		if err := prunedWith(block.Detail(detail)).add(ctx, c.conn, some); err != nil {
			return nil, err
		}
	}
	for _, step := range []func(context.Context, indexer.Range) error{c.carryBalances, c.pruneLedger, c.pruneRows, c.pruneLinks, c.pruneMarks} {
		if err := step(ctx, span); err != nil {
			return nil, err
		}
	}
	if err := pruned.add(ctx, c.conn, blocks); err != nil {
		return nil, err
	}
	if err := setSetting(ctx, c.conn, prunedSetting, "true"); err != nil {
		return nil, err
	}
	return blocks, c.counts.save(ctx, c.conn)
}

// carryBalances keeps what the balances still need of the rows that are about to go.
func (c *commit) carryBalances(ctx context.Context, span indexer.Range) error {
	if !c.deriver.Layout.KeepsBalances() {
		return nil
	}
	final, err := prunedWith(block.Complete).touching(ctx, c.conn, span)
	if err != nil {
		return err
	}
	whatever := context.WithoutCancel(ctx)
	var aside rows.Rows
	for _, t := range []*rows.Table{rows.TokenTransfers, rows.TokenWraps} {
		stored, err := ReadRows(whatever, c.conn, t, `block_number BETWEEN $1 AND $2`, span.First, span.Last)
		if err != nil {
			return err
		}
		for row := range stored.All(t) {
			if (past{users: indexer.Ranges{span}, all: final}).hasCounted(row) {
				c.changes.Carry(row, balances.Out)
			} else {
				aside.Row(row)
			}
		}
	}
	if c.counts[rows.PrunedTransfers.Name] += int64(aside.Count); aside.Count > 0 {
		c.saidAside.Do(func() {
			c.log.Info("system transactions' transfers from an RPC may yet be corrected, so those of pruned blocks stay in pruned_transfers, at about 100 bytes each; blocks from the archive or a node leave none")
		})
		err = c.dialect.Insert(whatever, c.conn, rows.PrunedTransfers, []rows.Rows{aside})
	}
	// The block in which a token was created tells whether its whole life is counted.
	if err == nil && c.deriver.Layout.Keeps(rows.ContractCreations) {
		_, err = c.conn.ExecContext(ctx, `UPDATE token_totals SET pruned_creation = made.block_number FROM `+provenCreations+`
			WHERE made.address = token_totals.token AND made.block_number BETWEEN $1 AND $2`, span.First, span.Last)
	}
	if err != nil || !c.deriver.Layout.Keeps(rows.Transactions) {
		return err
	}
	_, err = c.conn.ExecContext(ctx, `UPDATE token_totals SET pruned_creation = t.block_number FROM transactions t
		WHERE t.contract_address = token_totals.token AND t.block_number BETWEEN $1 AND $2`, span.First, span.Last)
	return err
}

// pruneRows deletes a span's rows from every table whose rows belong to blocks.
func (c *commit) pruneRows(ctx context.Context, span indexer.Range) error {
	var systemTxs int64
	const sum = `SELECT CAST(coalesce(sum(system_tx_count), 0) AS BIGINT) FROM blocks WHERE number BETWEEN $1 AND $2`
	if err := c.conn.QueryRowContext(ctx, sum, span.First, span.Last).Scan(&systemTxs); err != nil {
		return err
	}
	c.counts[systemTxsCount] -= systemTxs
	for _, t := range c.deriver.Tables() {
		if err := c.deleteRows(ctx, t, t.BlockColumn()+` BETWEEN $1 AND $2`, span.First, span.Last); err != nil {
			return err
		}
	}
	return nil
}

// pruneMarks takes a span out of the coverage and out of every mark, whatever it stands for.
func (c *commit) pruneMarks(ctx context.Context, span indexer.Range) error {
	for level := runs(math.MinInt32); ; {
		var next sql.Null[int]
		if err := c.conn.QueryRowContext(ctx, `SELECT min(detail) FROM detail_coverage WHERE detail > $1`, int(level)).Scan(&next); err != nil {
			return err
		}
		if level = runs(next.V); !level.outlastsPrune() {
			if err := level.remove(ctx, c.conn, indexer.Ranges{span}); err != nil {
				return err
			}
		}
		if !next.Valid { // that was level 0, the coverage
			return nil
		}
	}
}

// shrink calls GiveBack, unless that has succeeded since the last block was pruned.
func (p Pruner) shrink(ctx context.Context) (bool, error) {
	var mark string
	var tables []string
	err := p.writeBlocks(ctx, nil, func(c *commit) (err error) {
		tables = []string{rows.CoreLedger.Name}
		for _, t := range c.deriver.Tables() {
			tables = append(tables, t.Name)
		}
		mark, err = setting(ctx, c.conn, prunedSetting)
		return err
	})
	if err != nil || mark != "true" {
		return err == nil, err
	}
	if done, err := p.GiveBack(ctx, tables); err != nil || !done {
		return false, Explain(p.dialect, err)
	}
	return true, p.write(ctx, func(conn *sql.Conn) error { return setSetting(ctx, conn, prunedSetting, "shrunk") })
}
