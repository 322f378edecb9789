// Package postgres stores an index in one schema of a PostgreSQL database. Any
// number of processes write and read it at once.
package postgres

import (
	"context"
	"database/sql"
	"errors"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/network"
)

// index gives Store its methods, without an exported field.
type index = sqlstore.Methods

// Store is a database that is open for indexing: an indexer.TokenStore, indexer.SparseStore,
// indexer.DoubtingStore and indexer.SharedStore. It waits out a restart of the server.
type Store struct {
	index
	db      *sql.DB
	dialect *dialect
}

// Open creates the index at a postgres:// URL, or brings it up to this release's
// schema. A schema that holds other tables, another network's blocks or a newer
// release's index is an error and stays as it was.
func Open(ctx context.Context, url string, net network.Network, options indexer.StoreOptions) (*Store, error) {
	d, err := newDialect(url)
	if err != nil {
		return nil, err
	}
	if options.Log != nil {
		d.log = options.Log
	}
	s := &Store{db: d.openWriter(), dialect: d}
	if s.index, err = sqlstore.Open(ctx, s.db, d, net, options); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Claim implements indexer.SharedStore.
func (s *Store) Claim(ctx context.Context, want indexer.Ranges) (claim indexer.Ranges, err error) {
	err = s.dialect.Write(ctx, s.db, func(conn *sql.Conn) error {
		claim, err = s.dialect.claim(ctx, conn, want)
		return err
	})
	return claim, sqlstore.Explain(s.dialect, err)
}

// Close closes the connection, which releases the blocks that this worker has leased.
func (s *Store) Close() error { return s.db.Close() }

// OpenReader opens an index that exists, for read-only transactions.
func OpenReader(ctx context.Context, url string) (*sqldb.Reader, error) {
	d, err := newDialect(url)
	if err != nil {
		return nil, err
	}
	db := d.openReader()
	database, err := sqlstore.OpenDatabase(ctx, db, d)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return sqldb.New(database), nil
}
