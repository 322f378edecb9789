package sqlstore

import (
	"context"
	"sync"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/balances"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// This file adds and deletes rows, and keeps the counts and the sums in step with them.

func (c *commit) delete(ctx context.Context, tables []*rows.Table, span indexer.Range) error {
	for _, t := range tables {
		if err := c.deleteWhere(ctx, t, t.BlockColumn()+` BETWEEN $1 AND $2`, span.First, span.Last); err != nil {
			return err
		}
	}
	return nil
}

func (c *commit) deleteWhere(ctx context.Context, t *rows.Table, where string, args ...any) error {
	if err := c.uncount(ctx, t, where, args...); err != nil {
		return err
	}
	return c.deleteRows(ctx, t, where, args...)
}

// deleteRows is deleteWhere, but leaves the balances as they are.
func (c *commit) deleteRows(ctx context.Context, t *rows.Table, where string, args ...any) error {
	if err := c.unsum(ctx, t, where, args...); err != nil {
		return err
	}
	result, err := c.conn.ExecContext(ctx, `DELETE FROM `+rows.Quote(t.Name)+` WHERE `+where, args...)
	if err != nil {
		return err
	}
	n, err := result.RowsAffected()
	c.counts[t.Name] -= n
	return err
}

func (c *commit) insert(ctx context.Context, records []*rows.Record) error {
	for _, r := range records {
		c.counts[systemTxsCount] += int64(r.SystemTxs)
	}
	var summing sync.WaitGroup
	defer summing.Wait()
	aside, err := c.sumAside(ctx, &summing, records)
	if err != nil {
		return err
	}
	for i, t := range c.deriver.Tables() {
		if isTraceTable(t) { // storeTraces has those
			continue
		}
		batch := make([]rows.Rows, len(records))
		for j, r := range records {
			batch[j] = r.Tables[i]
		}
		insert := c.insertRows
		if aside && isSummed(t) {
			insert = c.insertUnsummed
		}
		if err := insert(ctx, t, batch); err != nil {
			return err
		}
	}
	return nil
}

func (c *commit) insertRows(ctx context.Context, t *rows.Table, batch []rows.Rows) error {
	if err := c.insertUnsummed(ctx, t, batch); err != nil {
		return err
	}
	if err := c.sum(ctx, t, balances.In, batch...); err != nil {
		return err
	}
	return c.count(ctx, t, balances.In, batch...)
}

// insertUnsummed is insertRows for rows that sumAside has been given.
func (c *commit) insertUnsummed(ctx context.Context, t *rows.Table, batch []rows.Rows) error {
	count := 0
	for _, r := range batch {
		count += r.Count
	}
	if c.counts[t.Name] += int64(count); count == 0 {
		return nil
	}
	return c.dialect.Insert(ctx, c.conn, t, batch)
}
