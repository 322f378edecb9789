package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"strconv"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/footprint"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// Locks keep several writers apart. Each is called inside Dialect.Write, and what
// is read after a wait includes all that the others committed.
type Locks interface {
	// LockAll waits until no other transaction holds LockAll or LockBlocks.
	LockAll(ctx context.Context, conn *sql.Conn) error
	// LockBlocks waits until no other transaction holds LockAll or any of the blocks.
	LockBlocks(ctx context.Context, conn *sql.Conn, blocks indexer.Ranges) error
	// Serialize is called after LockBlocks. It waits until every other transaction that
	// has called Serialize has ended.
	Serialize(ctx context.Context, conn *sql.Conn) error
	// SetBackfilling is called after LockAll. It records whether this writer is in a
	// large backfill, and reports whether any writer is.
	SetBackfilling(ctx context.Context, conn *sql.Conn, backfilling bool) (bool, error)
}

// OneWriter is the Locks of a database that admits no second writer.
type OneWriter struct{}

// LockAll implements Locks.
func (OneWriter) LockAll(context.Context, *sql.Conn) error { return nil }

// LockBlocks implements Locks.
func (OneWriter) LockBlocks(context.Context, *sql.Conn, indexer.Ranges) error { return nil }

// Serialize implements Locks.
func (OneWriter) Serialize(context.Context, *sql.Conn) error { return nil }

// SetBackfilling implements Locks.
func (OneWriter) SetBackfilling(_ context.Context, _ *sql.Conn, backfilling bool) (bool, error) {
	return backfilling, nil
}

// rules decide which rows a block gives. The stored revision goes up whenever the schema,
// network, layout or tokens change, so a writer reads it to learn if its rules are current.
type rules struct {
	deriver  *rows.Deriver
	revision string
}

// record is a block's rows, and the revision that they were derived by.
type record struct {
	*rows.Record
	revision string
	// block is kept only for a project with factories, whose children the rows still lack.
	block *block.Block
}

// Size implements indexer.Record.
func (r record) Size() int {
	if r.block == nil {
		return r.Record.Size()
	}
	return r.Record.Size() + footprint.Of(r.block)
}

// revise returns the stored revision, which it first counts up if changed is set.
func revise(ctx context.Context, q Querier, changed bool) (string, error) {
	revision, err := setting(ctx, q, revisionSetting)
	if err != nil || !changed {
		return revision, err
	}
	n, _ := strconv.Atoi(revision) // a database with no revision is at 0
	revision = strconv.Itoa(n + 1)
	return revision, setSetting(ctx, q, revisionSetting, revision)
}

// writeBlocks runs a transaction, which may overlap with those that write other blocks.
func (s *Store) writeBlocks(ctx context.Context, blocks indexer.Ranges, work func(*commit) error) error {
	return s.writeLocked(ctx, func(ctx context.Context, conn *sql.Conn) error { return s.dialect.LockBlocks(ctx, conn, blocks) }, work)
}

// writeAlone runs a transaction while no other writer has one.
func (s *Store) writeAlone(ctx context.Context, work func(*commit) error) error {
	return s.writeLocked(ctx, s.dialect.LockAll, work)
}

func (s *Store) writeLocked(ctx context.Context, lock func(context.Context, *sql.Conn) error, work func(*commit) error) error {
	return s.write(ctx, func(conn *sql.Conn) error {
		if err := lock(ctx, conn); err != nil {
			return err
		}
		if err := s.catchUp(ctx, conn); err != nil {
			return err
		}
		c := &commit{Store: s, rules: *s.known.Load(), conn: conn, counts: counts{}}
		if err := work(c); err != nil {
			return err
		}
		return c.saveSums(ctx)
	})
}

// catchUp adopts the tokens and ABIs that another writer has stored. Any other
// change is an error, since this writer would otherwise store rows for another network
// or filter than it was started with.
func (s *Store) catchUp(ctx context.Context, q Querier) error {
	old := s.known.Load()
	revision, err := setting(ctx, q, revisionSetting)
	if err != nil || revision == old.revision {
		return err
	}
	d := Database{Dialect: s.dialect}
	if err := d.identify(ctx, q); err != nil {
		return err
	}
	deriver, err := d.Deriver(ctx, q)
	if err != nil {
		return err
	}
	have, want := deriver.Layout, old.deriver.Layout
	var change string
	switch {
	case d.Network.Name != s.net.Name:
		change = "--network " + d.Network.Name
	case have.Describe() != want.Describe():
		change = have.Describe()
	case !have.Keeps(rows.Logs) && fmt.Sprint(have.Events) != fmt.Sprint(want.Events): // a scan would miss their logs
		change = "another --abi"
	default:
		s.known.Store(&rules{deriver, revision})
		return nil
	}
	return fmt.Errorf("another process has since set it up with %s: give every worker the same flags", change)
}
