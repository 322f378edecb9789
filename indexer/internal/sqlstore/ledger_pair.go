package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/pairing"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// pairBlocks is how many blocks one transaction pairs.
const pairBlocks = 10_000

// Unpaired returns the blocks that have come or changed since they were last paired with the ledger.
func Unpaired(ctx context.Context, q Querier) (indexer.Ranges, error) {
	covered, err := Coverage(ctx, q, block.NoSystemTxs)
	if err != nil {
		return nil, err
	}
	done, err := paired.touching(ctx, q, everyBlock)
	return covered.Subtract(done), err
}

// Pair brings bridge_transfers up to date with the stored ledger, some blocks at a time.
func (l *Ledger) Pair(ctx context.Context) error {
	var todo indexer.Ranges
	err := l.read(ctx, func(c *commit) (err error) {
		if c.deriver.Layout.Keeps(rows.BridgeTransfers) {
			todo, err = Unpaired(ctx, c.conn)
		}
		return err
	})
	if err != nil {
		return err
	}
	for span := range todo.Pieces(pairBlocks) {
		err := l.store.writeAlone(ctx, func(c *commit) error {
			if err := c.pair(ctx, span); err != nil {
				return err
			}
			if err := paired.add(ctx, c.conn, indexer.Ranges{span}); err != nil {
				return err
			}
			return c.counts.save(ctx, c.conn)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// pair pairs a span's transfers, and those around it, for which it may hold the evidence.
// The result does not depend on the order in which spans are paired.
func (c *commit) pair(ctx context.Context, span indexer.Range) error {
	first, last, err := timesOf(ctx, c.conn, indexer.Range{First: span.First - 1, Last: span.Last})
	if err != nil || last.IsZero() {
		return err
	}
	inner, err := blocksAround(ctx, c.conn, first, last, Reach)
	if err != nil {
		return err
	}
	outer, err := blocksAround(ctx, c.conn, first, last, 3*Reach)
	if err != nil {
		return err
	}
	w, absent, err := c.window(ctx, outer)
	if err != nil {
		return err
	}
	isOutside := func(t rows.Crossing) bool { return t.Number < inner.First || t.Number > inner.Last }
	fresh := w.Pair()
	for i, old := range w.Transfers {
		if isOutside(old.Crossing) || old.Equal(fresh[i]) {
			continue
		}
		if err := c.replaceCrossing(ctx, fresh[i]); err != nil {
			return err
		}
	}
	fresh = slices.DeleteFunc(fresh[len(w.Transfers):], isOutside)
	if slices.EqualFunc(slices.DeleteFunc(absent, isOutside), fresh, rows.Crossing.Equal) {
		return nil
	}
	var packed rows.Rows
	for _, t := range fresh {
		t.AddTo(&packed)
	}
	if err := c.deleteAbsent(ctx, inner); err != nil {
		return err
	}
	return c.insertRows(ctx, rows.BridgeTransfers, []rows.Rows{packed})
}

// blocksAround returns the numbers of the blocks that lie within a margin of some times,
// and one more at each end.
func blocksAround(ctx context.Context, q Querier, from, until time.Time, margin time.Duration) (span indexer.Range, err error) {
	var first, last sql.Null[uint64]
	err = q.QueryRowContext(ctx, `SELECT (SELECT number FROM blocks WHERE timestamp < $1 ORDER BY timestamp DESC, number DESC LIMIT 1),
		(SELECT number FROM blocks WHERE timestamp > $2 ORDER BY timestamp, number LIMIT 1)`, from.Add(-margin).Unix(), until.Add(margin).Unix()).Scan(&first, &last)
	if !last.Valid {
		last.V = math.MaxInt64
	}
	return indexer.Range{First: first.V, Last: last.V}, err
}

// window reads some blocks and the entries of their time. It returns their absent rows apart.
func (c *commit) window(ctx context.Context, span indexer.Range) (w pairing.Window, absent []rows.Crossing, err error) {
	w = pairing.Window{Network: c.net, Deriver: c.deriver}
	w.Blocks, err = Collect(context.WithoutCancel(ctx), c.conn, func(result *sql.Rows, b *pairing.Block) error {
		var seconds int64
		var systemData string
		err := result.Scan(&b.Number, &seconds, &systemData)
		b.Time, b.HasSystemTxs = time.Unix(seconds, 0), systemData != "none"
		return err
	}, `SELECT number, timestamp, system_data FROM blocks WHERE number BETWEEN $1 AND $2 ORDER BY number`, span.First, span.Last)
	if err != nil || len(w.Blocks) == 0 {
		return w, nil, err
	}
	all, err := c.transfers(ctx, `block_number BETWEEN $1 AND $2`, span.First, span.Last)
	if err != nil {
		return w, nil, err
	}
	for _, t := range all {
		if t.IsAbsent() {
			absent = append(absent, t.Crossing)
		} else {
			w.Transfers = append(w.Transfers, t)
		}
	}
	if w.Tokens, err = Tokens(ctx, c.conn); err != nil {
		return w, nil, err
	}
	if err := c.readKept(ctx, &w, span); err != nil {
		return w, nil, err
	}
	if w.Complete, err = LedgerCoverage(ctx, c.conn); err != nil {
		return w, nil, err
	}
	stored, err := ReadRows(context.WithoutCancel(ctx), c.conn, rows.CoreLedger, `time BETWEEN $1 AND $2 ORDER BY time, account, entry_index`,
		w.Blocks[0].Time.Add(-Reach).UnixMilli(), w.Blocks[len(w.Blocks)-1].Time.Add(Reach).UnixMilli())
	if err == nil {
		w.Entries, err = rows.RebuildEntries(stored)
	}
	return w, absent, err
}

// readKept tells a window that has its tokens whose crossings a project keeps in a span.
func (c *commit) readKept(ctx context.Context, w *pairing.Window, span indexer.Range) error {
	kept, err := ReadKept(ctx, c.conn, c.deriver.Layout)
	if err != nil || kept.scope == nil {
		return err
	}
	if w.Covered, err = runs(0).touching(ctx, c.conn, span); err != nil {
		return err
	}
	w.KeptAccounts = map[common.Address]indexer.Ranges{}
	for _, a := range kept.scope.Accounts {
		w.KeptAccounts[a.Address] = onward(a.From).Subtract(kept.backlog.lag(a.Name()))
	}
	w.Scanned = kept.backlog.sets[scannedKey]
	contracts := rows.Bridged(c.net, nil)
	for _, token := range w.Tokens {
		if token.Link != nil {
			contracts = append(contracts, rows.Bridged(c.net, &token.Link.Contract)...)
		}
	}
	w.KeptContracts, err = kept.Blocks(ctx, c.conn, contracts...)
	return err
}

// UnjudgedDebits says that unpaid debits may have no row, if that is so of an index that has
// a ledger. Otherwise it returns "".
func UnjudgedDebits(ctx context.Context, q Querier, layout rows.Layout) (string, error) {
	if !layout.Keeps(rows.BridgeTransfers) {
		return "", nil
	}
	if counts, _, err := Counts(ctx, q); err != nil || counts[rows.CoreLedger.Name] == 0 {
		return "", err
	}
	if has, err := HasLinks(ctx, q); err != nil {
		return "", err
	} else if has {
		return "a scan by bloom has kept no time for the blocks without rows, so a debit of their time that was never paid may be only in core_ledger, " +
			"with no row in bridge_transfers: hlevm index --refetch --scan blocks finds those", nil
	}
	blocks, err := Skipped(ctx, q)
	if err != nil {
		return "", err
	}
	b, err := readBacklog(ctx, q)
	if err != nil {
		return "", err
	}
	stored, err := Coverage(ctx, q, block.NoSystemTxs)
	if blocks = blocks.Union(b.sets[scannedKey].Intersect(stored)); err != nil || len(blocks) == 0 {
		return "", err
	}
	return fmt.Sprintf("a scan of logs chose among blocks %s, and a payout need not log, so a debit of that time that was never paid may be only in core_ledger, "+
		"with no row in bridge_transfers: to find those, index into another --db without --scan", blocks.Span()), nil
}

// Unjudged is UnjudgedDebits.
func (l *Ledger) Unjudged(ctx context.Context) (note string, err error) {
	err = l.read(ctx, func(c *commit) error {
		note, err = UnjudgedDebits(ctx, c.conn, c.deriver.Layout)
		return err
	})
	return note, err
}

// transfers returns the bridge transfers that match, in execution order.
func (c *commit) transfers(ctx context.Context, where string, args ...any) (all []pairing.Transfer, _ error) {
	// The block's time is read as one more column.
	t := rows.BridgeTransfers
	timed := &rows.Table{Name: t.Name, Columns: append(slices.Clone(t.Columns), rows.Column{Name: "timestamp"})}
	stored, err := QueryRows(context.WithoutCancel(ctx), c.conn, timed, `SELECT `+t.ColumnList()+`, (SELECT timestamp FROM blocks WHERE number = block_number)
		FROM bridge_transfers WHERE `+where+` ORDER BY block_number, transfer_index`, args...)
	if err != nil {
		return nil, err
	}
	for row := range stored.All(timed) {
		crossing, err := rows.RebuildCrossing(row)
		if err != nil {
			return nil, err
		}
		all = append(all, pairing.Transfer{Crossing: crossing, Time: time.Unix(row[len(t.Columns)].Int, 0)})
	}
	return all, nil
}

func (c *commit) replaceCrossing(ctx context.Context, t rows.Crossing) error {
	if err := c.deleteWhere(ctx, rows.BridgeTransfers, `block_number = $1 AND transfer_index = $2`, t.Number, t.Index); err != nil {
		return err
	}
	var packed rows.Rows
	t.AddTo(&packed)
	return c.insertRows(ctx, rows.BridgeTransfers, []rows.Rows{packed})
}

func (c *commit) deleteAbsent(ctx context.Context, span indexer.Range) error {
	return c.deleteWhere(ctx, rows.BridgeTransfers, `block_number BETWEEN $1 AND $2 AND transfer_index >= $3`, span.First, span.Last, rows.FirstAbsent)
}

// unpair takes back the absent rows that may rest on some blocks, whose system
// transactions have changed, and leaves those rows' blocks to be paired again.
func (c *commit) unpair(ctx context.Context, changed indexer.Ranges) error {
	if len(changed) == 0 || !c.deriver.Layout.Keeps(rows.BridgeTransfers) {
		return nil
	}
	var followed bool
	if err := c.conn.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM core_ledger) OR EXISTS (SELECT 1 FROM core_ledger_coverage)`).Scan(&followed); err != nil || !followed {
		return err
	}
	const margin = uint64(Reach / time.Second) // the chain makes a block a second
	span := changed.Span()[0]
	span.First, span.Last = max(span.First, margin)-margin, span.Last+margin
	if err := c.deleteAbsent(ctx, span); err != nil {
		return err
	}
	return paired.remove(ctx, c.conn, indexer.Ranges{span})
}
