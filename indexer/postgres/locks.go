package postgres

import (
	"context"
	"database/sql"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// Writers agree through advisory locks, so every release must keep these keys. A
// lock's first key is the schema's, and its second is one of these, or a cell's number.
const (
	schemaKey = `hashtext(current_schema())`

	writingLock     = -1 // commits share it, and any other write holds it alone
	coverageLock    = -2
	backfillingLock = -3 // shared, for as long as a large backfill lasts
	// Each cell maps to one of a few keys, called stripes, which count down from
	// firstStripe. A commit locks the stripe of every cell that it writes.
	firstStripeLock = -1000
	stripes         = 1024

	// cellBlocks is the unit of a lease: cell n has the blocks from n*cellBlocks on.
	cellBlocks = 500
)

const (
	// A lease is a sixteenth of what is left, so that workers end together. It has at
	// most mostCells, since the server has room for 64 locks for each connection.
	claimShare = 16
	mostCells  = 32
	// A worker's pipeline drains at the end of each lease. So one that finds itself alone
	// after a lease may take as much as it can do in loneLease. That is the longest that a
	// worker which joins it can be left idle. Up to loneCells, it uses the room for locks
	// of a few other connections, which the server pools.
	loneLease = 10 * time.Second
	loneCells = 128
	// mostCandidates is more cells than any number of workers can hold.
	mostCandidates = 8192
)

// session remembers the locks that a connection holds from one transaction to the next.
type session struct {
	backfilling bool
	claimed     []int32
	claimedAt   time.Time
}

// cells yields the number of each cell that has any of the blocks, once.
func cells(blocks indexer.Ranges) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		next := uint64(0)
		for _, r := range blocks {
			for next = max(next, r.First/cellBlocks); next <= r.Last/cellBlocks; next++ {
				if !yield(next) {
					return
				}
			}
		}
	}
}

// lock calls one of the server's advisory functions for each key, in order.
func lock(ctx context.Context, conn *sql.Conn, function string, keys ...int32) error {
	if len(keys) == 0 {
		return nil
	}
	_, err := conn.ExecContext(ctx, lockStatement(function), keys)
	return err
}

func lockStatement(function string) string {
	return `SELECT ` + function + `(` + schemaKey + `, key) FROM unnest($1::int[]) key`
}

// noteWait logs why the writer is waiting if that takes long. Calling stop cancels it.
func (d *dialect) noteWait() (stop func() bool) {
	return time.AfterFunc(15*time.Second, func() {
		d.log.Info("waiting for another worker, which may be building indexes or decoding stored blocks")
	}).Stop
}

func (d *dialect) LockAll(ctx context.Context, conn *sql.Conn) error {
	defer d.noteWait()()
	return lock(ctx, conn, "pg_advisory_xact_lock", writingLock)
}

func (d *dialect) LockBlocks(ctx context.Context, conn *sql.Conn, blocks indexer.Ranges) error {
	defer d.noteWait()()
	if err := lock(ctx, conn, "pg_advisory_xact_lock_shared", writingLock); err != nil {
		return err
	}
	var keys []int32
	for cell := range cells(blocks) {
		keys = append(keys, firstStripeLock-int32(cell%stripes))
	}
	slices.Sort(keys) // so that two commits cannot each wait for the other
	return lock(ctx, conn, "pg_advisory_xact_lock", slices.Compact(keys)...)
}

func (*dialect) Serialize(ctx context.Context, conn *sql.Conn) error {
	return lock(ctx, conn, "pg_advisory_xact_lock", coverageLock)
}

func (s *session) SetBackfilling(ctx context.Context, conn *sql.Conn, backfilling bool) (bool, error) {
	if backfilling != s.backfilling {
		function := "pg_advisory_unlock_shared"
		if backfilling {
			function = "pg_advisory_lock_shared"
		}
		if err := lock(ctx, conn, function, backfillingLock); err != nil {
			return false, err
		}
	}
	if s.backfilling = backfilling; backfilling {
		return true, nil
	}
	var free bool
	err := conn.QueryRowContext(ctx, lockStatement("pg_try_advisory_xact_lock"), []int32{backfillingLock}).Scan(&free)
	return !free, err
}

// tryCells locks no more cells than its LIMIT, because the query has no sort or
// other step that would make the server read all the candidates first.
const tryCells = `SELECT key FROM unnest($1::int[]) key WHERE pg_try_advisory_lock(` + schemaKey + `, key) LIMIT $2`

func (s *session) claim(ctx context.Context, conn *sql.Conn, want indexer.Ranges) (indexer.Ranges, error) {
	old := s.claimed
	s.claimed = nil
	if err := lock(ctx, conn, "pg_advisory_unlock", old...); err != nil || len(want) == 0 {
		return nil, err
	}
	var candidates []int32
	cellOf := map[int32]uint64{}
	for cell := range cells(want) {
		key := int32(cell & math.MaxInt32)
		if candidates, cellOf[key] = append(candidates, key), cell; len(candidates) == mostCandidates {
			break
		}
	}
	size, err := leaseSize(ctx, conn, len(candidates), len(old), time.Since(s.claimedAt))
	if err != nil {
		return nil, err
	}
	s.claimed, err = sqlstore.Column[int32](ctx, conn, tryCells, candidates, size)
	s.claimedAt = time.Now()
	var spans []indexer.Range
	for _, key := range s.claimed {
		first := cellOf[key] * cellBlocks
		spans = append(spans, indexer.Range{First: first, Last: first + cellBlocks - 1})
	}
	return indexer.NewRanges(spans...).Intersect(want), err
}

// othersLock asks whether another session holds or awaits any of the schema's locks.
const othersLock = `SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND pid <> pg_backend_pid()
	AND database = (SELECT oid FROM pg_database WHERE datname = current_database()) AND classid = ` + schemaKey + `::oid AND objsubid = 2)`

// leaseSize returns how many of the cells that are left to lease, after a lease of last cells that took some time.
func leaseSize(ctx context.Context, conn *sql.Conn, left, last int, took time.Duration) (int, error) {
	share := min(left/claimShare+1, mostCells)
	alone := int(min(time.Duration(last)*loneLease/max(took, 1), time.Duration(min(left, loneCells))))
	if alone <= share {
		return share, nil
	}
	var others bool
	if err := conn.QueryRowContext(ctx, othersLock).Scan(&others); err != nil || others {
		return share, err
	}
	return alone, nil
}

// relock gives a new connection the locks of the lost one. If another worker
// leased some of the cells meanwhile, both index them, which costs only time.
func (s *session) relock(ctx context.Context, conn *pgx.Conn) error {
	if s.backfilling {
		if _, err := conn.Exec(ctx, lockStatement("pg_advisory_lock_shared"), []int32{backfillingLock}); err != nil {
			return err
		}
	}
	_, err := conn.Exec(ctx, lockStatement("pg_try_advisory_lock"), s.claimed)
	return err
}
