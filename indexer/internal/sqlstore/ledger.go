package sqlstore

import (
	"bytes"
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// Ledger keeps Core's ledger beside a store's blocks. Its methods may be called while the
// store indexes. Times that are kept as indexer.Ranges are Unix milliseconds.
type Ledger struct{ store *Store }

// Ledger returns the store's ledger.
func (s *Store) Ledger() *Ledger { return &Ledger{s} }

// Reach is how far from a block the entries lie that bear on its transfers.
const Reach = 2 * time.Minute

// read runs a transaction that only reads. It takes the writer's connection, which is the only one.
func (l *Ledger) read(ctx context.Context, work func(*commit) error) error {
	return l.store.writeBlocks(ctx, nil, work)
}

// Accounts returns, in order, the accounts whose ledgers are stored whole for some time.
func (l *Ledger) Accounts(ctx context.Context) (accounts []common.Address, err error) {
	err = l.read(ctx, func(c *commit) error {
		complete, err := LedgerCoverage(ctx, c.conn)
		accounts = slices.SortedFunc(maps.Keys(complete), common.Address.Cmp)
		return err
	})
	return accounts, err
}

// Lacks returns the times around the indexed blocks for which an account's ledger is not stored whole.
func (l *Ledger) Lacks(ctx context.Context, account common.Address) (times indexer.Ranges, err error) {
	err = l.read(ctx, func(c *commit) error {
		if times, err = indexedTimes(ctx, c.conn, Reach); err != nil {
			return err
		}
		complete, err := LedgerCoverage(ctx, c.conn)
		times = times.Subtract(complete[account])
		return err
	})
	return times, err
}

// indexedTimes returns the times of each unbroken run of blocks, with a margin at both ends.
func indexedTimes(ctx context.Context, q Querier, margin time.Duration) (indexer.Ranges, error) {
	covered, err := Coverage(ctx, q, block.NoSystemTxs)
	var list []indexer.Range
	for i := 0; i < len(covered) && err == nil; i++ {
		var first, last time.Time
		if first, last, err = timesOf(ctx, q, covered[i]); !last.IsZero() {
			list = append(list, indexer.Range{First: uint64(max(0, first.Add(-margin).UnixMilli())), Last: uint64(last.Add(margin).UnixMilli())})
		}
	}
	return indexer.NewRanges(list...), err
}

// timesOf returns the times of the first and the last stored block of a span, or zero if it has none.
func timesOf(ctx context.Context, q Querier, span indexer.Range) (first, last time.Time, err error) {
	from, to, err := Ends(ctx, q, span)
	if err != nil || from.Number == 0 {
		return first, last, err
	}
	return time.Unix(from.Time, 0), time.Unix(to.Time, 0), nil
}

// LedgerCoverage returns the times for which each account's ledger is stored whole.
func LedgerCoverage(ctx context.Context, q Querier) (map[common.Address]indexer.Ranges, error) {
	complete := map[common.Address]indexer.Ranges{}
	_, err := Collect(ctx, q, func(result *sql.Rows, r *indexer.Range) error {
		var account common.Address
		err := result.Scan(&account, &r.First, &r.Last)
		complete[account] = append(complete[account], *r)
		return err
	}, `SELECT account, first_time, last_time FROM core_ledger_coverage ORDER BY account, first_time`)
	return complete, err
}

// Add stores those of an account's entries that are new, together with the times that
// they complete. It returns how many were new.
func (l *Ledger) Add(ctx context.Context, account common.Address, entries []rows.Entry, complete indexer.Ranges) (added int, err error) {
	err = l.store.writeAlone(ctx, func(c *commit) error {
		changed, err := c.addEntries(ctx, account, entries)
		if err != nil {
			return err
		}
		added = int(c.counts[rows.CoreLedger.Name])
		if err := c.completeLedger(ctx, account, complete); err != nil {
			return err
		}
		for _, times := range changed.Union(complete).Span() {
			blocks, err := blocksAround(ctx, c.conn, time.UnixMilli(int64(times.First)), time.UnixMilli(int64(times.Last)), Reach)
			if err == nil {
				err = paired.remove(ctx, c.conn, indexer.Ranges{blocks})
			}
			if err != nil {
				return err
			}
		}
		return c.counts.save(ctx, c.conn)
	})
	return added, err
}

// addEntries stores those of an account's entries, oldest first, that are new. It returns their times.
func (c *commit) addEntries(ctx context.Context, account common.Address, entries []rows.Entry) (indexer.Ranges, error) {
	if len(entries) == 0 {
		return nil, nil
	}
	type key struct{ time, index int64 }
	stored := map[key]bool{}
	_, err := Collect(ctx, c.conn, func(result *sql.Rows, k *key) error {
		err := result.Scan(&k.time, &k.index)
		stored[*k] = true
		return err
	}, `SELECT time, entry_index FROM core_ledger WHERE account = $1 AND time BETWEEN $2 AND $3`,
		account[:], entries[0].Time.UnixMilli(), entries[len(entries)-1].Time.UnixMilli())
	if err != nil {
		return nil, err
	}
	tokens, err := Tokens(ctx, c.conn)
	if err != nil {
		return nil, err
	}
	var fresh rows.Rows
	var times []indexer.Range
	for _, e := range entries {
		if at := e.Time.UnixMilli(); !stored[key{at, int64(e.Index)}] {
			e.AddTo(&fresh, c.net, &hypercore.SpotMeta{Tokens: tokens})
			times = append(times, indexer.Range{First: uint64(at), Last: uint64(at)})
		}
	}
	return indexer.NewRanges(times...), c.insertRows(ctx, rows.CoreLedger, []rows.Rows{fresh})
}

func (c *commit) completeLedger(ctx context.Context, account common.Address, times indexer.Ranges) error {
	if len(times) == 0 {
		return nil
	}
	old, err := LedgerCoverage(ctx, c.conn)
	if err != nil {
		return err
	}
	var merged rows.Rows
	for _, r := range old[account].Union(times) {
		merged.Blob(account[:]).Uint(r.First).Uint(r.Last).End()
	}
	if _, err := c.conn.ExecContext(ctx, `DELETE FROM core_ledger_coverage WHERE account = $1`, account[:]); err != nil {
		return err
	}
	return c.dialect.Insert(ctx, c.conn, rows.LedgerCoverage, []rows.Rows{merged})
}

// pruneLedger removes the entries that are too old to bear on any block after a span.
func (c *commit) pruneLedger(ctx context.Context, span indexer.Range) error {
	_, last, err := timesOf(ctx, c.conn, span)
	if err != nil || last.IsZero() {
		return err
	}
	first := last.Add(-Reach).UnixMilli()
	for _, statement := range []string{`DELETE FROM core_ledger_coverage WHERE last_time < $1`, `UPDATE core_ledger_coverage SET first_time = $1 WHERE first_time < $1`} {
		if _, err := c.conn.ExecContext(ctx, statement, first); err != nil {
			return err
		}
	}
	return c.deleteRows(ctx, rows.CoreLedger, `time < $1`, first)
}

// EachLedgerPage calls each with the rows of a ledger's table that match, some at a time
// and in the order of its key. each may change them.
func EachLedgerPage(ctx context.Context, q Querier, t *rows.Table, where string, each func(rows.Rows) error) error {
	key := strings.Join(t.Key, ", ")
	var after string
	for args := []any(nil); ; {
		page, err := ReadRows(ctx, q, t, fmt.Sprintf(`%s%s ORDER BY %s LIMIT 2000`, where, after, key), args...)
		if err != nil || page.Count == 0 {
			return err
		}
		if err := each(page); err != nil {
			return err
		}
		for row := range page.All(t) { // the key is the account and then integers, in the first columns
			args = append(args[:0], row[0].Bytes)
			for _, v := range row[1:len(t.Key)] {
				args = append(args, v.Int)
			}
		}
		after = fmt.Sprintf(` AND (%s) > (%s)`, key, strings.Join([]string{"$1", "$2", "$3"}[:len(args)], ", "))
	}
}

// describeEntriesAgain completes the entries whose token an older list lacked.
func (c *commit) describeEntriesAgain(ctx context.Context, tokens []hypercore.Token) error {
	return EachLedgerPage(ctx, c.conn, rows.CoreLedger, `token IS NOT NULL AND (amount IS NULL OR fee IS NULL)`, func(page rows.Rows) error {
		entries, err := rows.RebuildEntries(page)
		var fresh rows.Rows
		for _, e := range entries {
			e.AddTo(&fresh, c.net, &hypercore.SpotMeta{Tokens: tokens})
		}
		if err != nil || bytes.Equal(fresh.Data, page.Data) {
			return err
		}
		for _, e := range entries {
			const remove = `DELETE FROM core_ledger WHERE account = $1 AND time = $2 AND entry_index = $3`
			if _, err := c.conn.ExecContext(ctx, remove, e.Account[:], e.Time.UnixMilli(), e.Index); err != nil {
				return err
			}
		}
		return c.dialect.Insert(ctx, c.conn, rows.CoreLedger, []rows.Rows{fresh})
	})
}
