package sqlstore

import (
	"context"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/pairing"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// This file serves the transfers whose outcome pairing leaves open, so that Core or the
// RPC is asked about each.

const (
	// inQuestion is the condition of a partial index, which a query must repeat to use it.
	inQuestion = `outcome = 'unknown' AND reason <> 'no-receipt'`
	uncredited = `reason IN ('` + rows.NoCredit + `', '` + rows.InEscrow + `', '` + rows.EqualTransfers + `')`
)

// CountUncredited counts the deposits that have no credit, and are not known to be lost.
func CountUncredited(ctx context.Context, q Querier) (n int, err error) {
	err = q.QueryRowContext(ctx, `SELECT count(*) FROM bridge_transfers WHERE `+inQuestion+` AND `+uncredited).Scan(&n)
	return n, err
}

// Questions returns the deposits that have no credit and are not known to be lost. Where
// the index has whole blocks, it adds the debited payouts that logged no payment.
func (l *Ledger) Questions(ctx context.Context) (open []pairing.Transfer, err error) {
	err = l.read(ctx, func(c *commit) error {
		which := uncredited
		if c.deriver.Layout.HasWholeBlocks() {
			which += ` OR reason = 'no-log' AND core_hash IS NOT NULL`
		}
		if c.deriver.Layout.Keeps(rows.BridgeTransfers) {
			open, err = c.transfers(ctx, inQuestion+` AND (`+which+`)`)
		}
		return err
	})
	return open, err
}

// Deposits returns a window with the deposits to like's account between two times. It also
// returns the time up to which all blocks after like's block are stored.
func (l *Ledger) Deposits(ctx context.Context, like rows.Crossing, from, until time.Time) (w pairing.Window, indexedTo time.Time, err error) {
	err = l.read(ctx, func(c *commit) error {
		w = pairing.Window{Network: c.net, Deriver: c.deriver}
		span, err := blocksAround(ctx, c.conn, from, until, 0)
		if err != nil {
			return err
		}
		w.Transfers, err = c.transfers(ctx, `account = $1 AND block_number BETWEEN $2 AND $3 AND direction = 'to_core'`, like.Account[:], span.First, span.Last)
		if err != nil {
			return err
		}
		w.Transfers = slices.DeleteFunc(w.Transfers, func(t pairing.Transfer) bool { return t.Time.Before(from) || t.Time.After(until) })
		if w.Tokens, err = Tokens(ctx, c.conn); err != nil {
			return err
		}
		if err := c.readKept(ctx, &w, span); err != nil {
			return err
		}
		runs, err := runs(0).touching(ctx, c.conn, indexer.Range{First: like.Number, Last: like.Number})
		if err == nil {
			_, indexedTo, err = timesOf(ctx, c.conn, runs[0])
		}
		return err
	})
	return w, indexedTo, err
}

// RulesOutCredit reports whether the stored ledgers of a token's payers show that a deposit
// was not credited. The first, its system address's, must list an earlier credit. Each must
// be whole while the credit was due, and have no later one for that account that is unclaimed.
func (l *Ledger) RulesOutCredit(ctx context.Context, payers []common.Address, deposit pairing.Transfer, due indexer.Ranges) (out bool, err error) {
	err = l.read(ctx, func(c *commit) error {
		complete, err := LedgerCoverage(ctx, c.conn)
		if err != nil || slices.ContainsFunc(payers, func(a common.Address) bool { return len(due.Subtract(complete[a])) > 0 }) {
			return err
		}
		const credits = `EXISTS (SELECT 1 FROM core_ledger l WHERE account = $1 AND direction = 'out' AND time `
		since := deposit.Time.UnixMilli()
		err = c.conn.QueryRowContext(ctx, `SELECT `+credits+`< $2)`, payers[0][:], since).Scan(&out)
		for i := 0; i < len(payers) && out && err == nil; i++ {
			err = c.conn.QueryRowContext(ctx, `SELECT NOT `+credits+`>= $2 AND counterparty = $3
				AND NOT EXISTS (SELECT 1 FROM bridge_transfers t WHERE t.account = $3 AND t.core_hash = l.hash))`, payers[i][:], since, deposit.Account[:]).Scan(&out)
		}
		return err
	})
	return out, err
}

// SystemTx returns a payout's transaction with its receipt, from an index of whole blocks.
func (l *Ledger) SystemTx(ctx context.Context, payout rows.Crossing) (tx block.SystemTx, err error) {
	err = l.read(ctx, func(c *commit) error {
		tables := rows.Raw[:3]
		stored, err := ReadStored(ctx, c.conn, tables, indexer.Range{First: payout.Number, Last: payout.Number})
		if err != nil {
			return err
		}
		b, err := rows.Rebuild(tables, stored[0], c.net.ChainID)
		if err == nil && payout.Tx < len(b.SystemTxs) {
			tx = b.SystemTxs[payout.Tx]
		}
		return err
	})
	return tx, err
}

// Answer replaces a row that Questions gave, unless it has changed since. credit is the
// entry that the new row names, if that came from the recipient's own ledger.
func (l *Ledger) Answer(ctx context.Context, old, fresh rows.Crossing, credit []rows.Entry) error {
	if old.Equal(fresh) {
		return nil
	}
	return l.store.writeAlone(ctx, func(c *commit) error {
		stored, err := c.transfers(ctx, `block_number = $1 AND transfer_index = $2`, old.Number, old.Index)
		if err != nil || len(stored) == 0 || !stored[0].Equal(old) {
			return err
		}
		if _, err := c.addEntries(ctx, *old.Account, credit); err != nil {
			return err
		}
		if err := c.replaceCrossing(ctx, fresh); err != nil {
			return err
		}
		return c.counts.save(ctx, c.conn)
	})
}
