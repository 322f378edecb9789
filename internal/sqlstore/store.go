package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rows"
	"github.com/hlevm/hlevm/network"
)

// A backfill builds the lookup indexes afterwards if it has at least bulkBlocks,
// and bulkFactor times as many as are stored. A row costs about four times as
// much with live indexes, but building them reads every row again.
const (
	bulkBlocks = 1000
	bulkFactor = 2
)

// Store implements indexer.TokenStore and indexer.SparseStore.
type Store struct {
	db      *sql.DB
	dialect Dialect
	net     network.Network
	deriver *rows.Deriver
	tokens  rows.Rows // those that deriver knows
}

func (s *Store) write(ctx context.Context, work func(*sql.Conn) error) error {
	return explain(s.dialect, s.dialect.Write(ctx, s.db, work))
}

func explain(d Dialect, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", d, d.Explain(err))
}

// Network implements indexer.Store.
func (s *Store) Network() network.Network { return s.net }

// Coverage implements indexer.Store.
func (s *Store) Coverage(ctx context.Context, detail block.Detail) (covered indexer.Ranges, err error) {
	err = s.write(ctx, func(conn *sql.Conn) error {
		covered, err = Coverage(ctx, conn, detail)
		return err
	})
	return covered, err
}

// Link implements indexer.Store.
func (s *Store) Link(ctx context.Context, number uint64) (indexer.Link, bool, error) {
	var stored storedBlock
	var found bool
	err := s.write(ctx, func(conn *sql.Conn) (err error) {
		stored, found, err = readStored(ctx, conn, number)
		return err
	})
	return stored.Link, found, err
}

// Prepare implements indexer.Store.
func (s *Store) Prepare(b *block.Block) (indexer.Record, error) {
	record, err := s.deriver.Prepare(b)
	if err != nil {
		return nil, err
	}
	return record, nil
}

// Begin implements indexer.Store.
func (s *Store) Begin(ctx context.Context, blocks uint64) error {
	stored, err := s.Coverage(ctx, block.NoSystemTxs)
	if err != nil {
		return err
	}
	if blocks < max(bulkBlocks, bulkFactor*stored.Count()) {
		if len(stored) > 0 {
			return nil // indexes that an interrupted backfill left out wait for Finish
		}
		return s.Finish(ctx)
	}
	return s.write(ctx, func(conn *sql.Conn) error {
		for _, t := range s.deriver.Tables() {
			for _, index := range t.Indexes {
				if err := execAll(ctx, conn, `DROP INDEX IF EXISTS `+rows.Quote(t.IndexName(index))); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// Finish implements indexer.Store. Each index commits on its own, so an
// interrupt loses only the one that is being built.
func (s *Store) Finish(ctx context.Context) error {
	for _, t := range s.deriver.Tables() {
		for _, index := range t.Indexes {
			err := s.write(ctx, func(conn *sql.Conn) error {
				if err := s.dialect.Serialize(ctx, conn); err != nil {
					return err
				}
				have, err := s.dialect.Indexes(ctx, conn)
				if err != nil || slices.Contains(have, t.IndexName(index)) {
					return err
				}
				return execAll(ctx, conn, s.dialect.CreateIndex(t, index))
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}
