// Package sqlite stores an index in one SQLite file. One process writes, and any
// number read meanwhile.
package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
	"github.com/mattn/go-sqlite3"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/network"
)

// index gives Store its methods, without an exported field.
type index = sqlstore.Methods

// Store is a database that is open for indexing: an indexer.TokenStore,
// indexer.SparseStore and indexer.DoubtingStore.
type Store struct {
	index
	db      *sql.DB
	dialect *dialect
	lock    *flock.Flock
}

// Open creates the database at path, or brings it up to this release's schema.
// A file that is not an index, is of another network or of a newer release, or
// has a writer already, is an error and stays as it was.
func Open(ctx context.Context, path string, net network.Network, options indexer.StoreOptions) (*Store, error) {
	d := &dialect{path: path}
	lock, err := lockForWriting(ctx, d)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, d.Explain(err))
	}
	d.checkpoints = newCheckpoints(path)
	s := &Store{db: openWriter(path), dialect: d, lock: lock}
	if s.index, err = sqlstore.Open(ctx, s.db, d, net, options); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	// Connect now. By the first checkpoint, the path may have come to name another file or none.
	if err := d.checkpoints.db.PingContext(ctx); err != nil {
		return nil, errors.Join(sqlstore.Explain(d, err), s.Close())
	}
	return s, nil
}

var errLocked = errors.New("another process is indexing into it: stop that one, or use another --db")

// lockForWriting checks that the file is an index before it makes a lock file beside
// it. That lock keeps out a second indexer; SQLite's own would let two take turns.
func lockForWriting(ctx context.Context, d *dialect) (*flock.Flock, error) {
	path := d.path
	switch err := checkFile(path); {
	case err == nil:
		db := openReader(readingConnector(path))
		defer db.Close()
		if _, err := d.Version(ctx, db); err != nil {
			return nil, err
		}
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return nil, err
		}
	case !errors.Is(err, fs.ErrNotExist):
		return nil, err
	}
	lock := flock.New(path + ".lock")
	switch locked, err := lock.TryLock(); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no folder %s", filepath.Dir(path))
	case err != nil:
		return nil, err
	case !locked:
		return nil, errLocked
	}
	return lock, nil
}

func checkFile(path string) error {
	if path == "" {
		return errors.New("the database's path is empty")
	}
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not a file: --db takes the path of a database file")
	}
	return err
}

// Close ends the writing, and lets another process take over.
func (s *Store) Close() error {
	return errors.Join(s.dialect.checkpoints.close(), s.db.Close(), s.lock.Close())
}

// IsDatabase reports whether a file is an SQLite database, of any program. It asks SQLite,
// since a process that opens and closes the file itself loses all its locks on it.
func IsDatabase(ctx context.Context, path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return false
	}
	db := openReader(newConnector(path, "ro", nil))
	defer db.Close()
	_, err := db.ExecContext(ctx, `PRAGMA schema_version`)
	e, _ := errors.AsType[sqlite3.Error](err)
	return e.Code != sqlite3.ErrNotADB
}

// OpenReader opens an index that exists. Nothing done through it can write.
func OpenReader(ctx context.Context, path string) (*sqldb.Reader, error) {
	if err := checkFile(path); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no database at %s: run hlevm index, or give its path with --db", path)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	db := openReader(readingConnector(path))
	database, err := sqlstore.OpenDatabase(ctx, db, &dialect{path: path})
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	database.Users = openReader(userConnector{readingConnector(path), database.Network})
	return sqldb.New(database), nil
}
