package sqlstore

import (
	"bytes"
	"context"
	"database/sql"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// migrationBlocks is how many blocks one transaction of a migration corrects, and so
// the most work that a kill loses. Tests lower it.
var migrationBlocks uint64 = 2000

// progressInterval is how often a migration says how far it is. Tests lower it.
var progressInterval = 10 * time.Second

// markPending marks the stored blocks as having the rows of a schema version, but for
// those that an interrupted migration has left at a still older one.
func markPending(ctx context.Context, q Querier, stored indexer.Ranges, version int) error {
	if version == Version {
		return nil
	}
	for older := 1; older < version; older++ {
		marked, err := pending(older).touching(ctx, q, everyBlock)
		if err != nil {
			return err
		}
		stored = stored.Subtract(marked)
	}
	return pending(version).add(ctx, q, stored)
}

// migrateRows corrects the pending blocks. Each step commits with its mark, so no block
// is corrected twice, and writers that start together take the steps in turn.
func (s *Store) migrateRows(ctx context.Context) error {
	var total, left uint64
	start, reported := time.Now(), time.Now()
	for version := 1; version < Version; version++ {
		for more := true; more; {
			err := s.writeAlone(ctx, func(c *commit) (err error) {
				var first uint64
				if first, more, err = pending(version).first(ctx, c.conn); err != nil || !more {
					return err
				}
				if total == 0 {
					if total, err = countMarkedPending(ctx, c.conn); err != nil {
						return err
					}
					s.log.Info(fmt.Sprintf("migrating %s stored blocks to schema version %d; if this is interrupted, the next run goes on with it", term.Count(total), Version))
				}
				if err := c.migrateStep(ctx, version, indexer.Range{First: first, Last: first + migrationBlocks - 1}); err != nil {
					return err
				}
				if time.Since(reported) >= progressInterval {
					left, err = countMarkedPending(ctx, c.conn)
				}
				return err
			})
			if err != nil {
				return fmt.Errorf("migrating to schema version %d (what is done stays done, and the next run goes on): %w", Version, err)
			}
			if left > 0 && left < total {
				remaining := time.Duration(float64(time.Since(start)) * float64(left) / float64(total-left))
				s.log.Info(fmt.Sprintf("migrated %s of %s blocks, about %s to go", term.Count(total-left), term.Count(total), remaining.Round(time.Second)))
				left, reported = 0, time.Now()
			}
		}
	}
	if total == 0 || s.refetch { // after a refetch, Finish tells what is left
		return nil
	}
	return s.warnOfUnconfirmed(ctx, "hlevm index --refetch takes those blocks again")
}

// warnOfUnconfirmed says how many blocks are unconfirmed, if any are, and what mends them.
func (s *Store) warnOfUnconfirmed(ctx context.Context, remedy string) error {
	var n uint64
	err := s.write(ctx, func(conn *sql.Conn) (err error) {
		n, err = unconfirmed.count(ctx, conn)
		return err
	})
	if n > 0 {
		s.log.Warn(fmt.Sprintf("the rows of %s blocks could not be checked against what the database keeps, and some may be wrong: %s", term.Count(n), remedy))
	}
	return err
}

// countMarkedPending counts the blocks that a migration which has begun has yet to correct.
func countMarkedPending(ctx context.Context, q Querier) (total uint64, err error) {
	for version := 1; version < Version; version++ {
		n, err := pending(version).count(ctx, q)
		if err != nil {
			return 0, err
		}
		total += n
	}
	return total, nil
}

// migrateStep corrects the blocks in a window that are pending at a version.
func (c *commit) migrateStep(ctx context.Context, version int, window indexer.Range) error {
	blocks, err := pending(version).touching(ctx, c.conn, window)
	if err != nil {
		return err
	}
	blocks = blocks.Intersect(indexer.Ranges{window})
	tables := c.deriver.Correctable()
	var doubtful []indexer.Range
	warned := false
	for span, err := range Pieces(ctx, c.conn, blocks, 500) {
		if err != nil {
			return err
		}
		stored, err := ReadStored(ctx, c.conn, tables, span)
		if err != nil {
			return err
		}
		if version < rows.TokenBalances.Since {
			if err := c.countStored(ctx, tables, span.First, stored); err != nil {
				return err
			}
			if err := c.sumStored(ctx, tables, stored); err != nil {
				return err
			}
		}
		corrected := make([][]rows.Rows, len(stored))
		for i := range stored {
			number := span.First + uint64(i)
			correction, err := c.deriver.Correct(tables, stored[i], version)
			if err != nil && !warned { // one damaged block must not keep all others from being corrected
				c.log.Warn(fmt.Sprintf("block %d cannot be corrected: %v (hlevm verify lists such blocks)", number, err))
				warned = true
			}
			if corrected[i] = correction.Rows; correction.Unconfirmed {
				doubtful = append(doubtful, indexer.Range{First: number, Last: number})
			}
		}
		for i, t := range tables {
			if err := c.rewrite(context.WithoutCancel(ctx), t, i, span.First, stored, corrected); err != nil {
				return err
			}
		}
	}
	if err := unconfirmed.add(ctx, c.conn, indexer.NewRanges(doubtful...)); err != nil {
		return err
	}
	if err := pending(version).remove(ctx, c.conn, blocks); err != nil {
		return err
	}
	return c.counts.save(ctx, c.conn)
}

// rewrite replaces a table's rows in the blocks where they differ from the corrected
// ones. stored and corrected start at block first, and have the table at a position.
func (c *commit) rewrite(ctx context.Context, t *rows.Table, position int, first uint64, stored, corrected [][]rows.Rows) error {
	var whole, systemOnly []string
	var batch []rows.Rows
	for i := range stored {
		old, fresh := stored[i][position], corrected[i][position]
		if bytes.Equal(old.Data, fresh.Data) {
			continue
		}
		// Most corrections are of system rows, which are few, so users' rows stay in place.
		number := strconv.FormatUint(first+uint64(i), 10)
		_, oldUsers := splitSystem(t, old)
		if system, users := splitSystem(t, fresh); len(users) > 0 && bytes.Equal(oldUsers, users) && t.Position("is_system") >= 0 {
			systemOnly, batch = append(systemOnly, number), append(batch, system)
		} else {
			whole, batch = append(whole, number), append(batch, fresh)
		}
	}
	for condition, numbers := range map[string][]string{"": whole, " AND is_system = 1": systemOnly} {
		if len(numbers) == 0 {
			continue
		}
		if err := c.deleteWhere(ctx, t, fmt.Sprintf(`%s IN (%s)%s`, t.BlockColumn(), strings.Join(numbers, ", "), condition)); err != nil {
			return err
		}
	}
	return c.insertRows(ctx, t, batch)
}

// splitSystem returns a block's rows of system transactions, which come first, and the rest.
func splitSystem(t *rows.Table, all rows.Rows) (system rows.Rows, rest []byte) {
	flag := t.Position("is_system")
	for row := range all.All(t) {
		if flag < 0 || row[flag].Int == 0 {
			break
		}
		system.Row(row)
	}
	return system, all.Data[len(system.Data):]
}
