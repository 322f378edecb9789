// Package journal sends Core actions and EVM transactions exactly once.
//
// Whatever signs takes one path: plan, confirm, sign, journal, send, await. A
// plan only reads, and lists its [Findings]. An [Operation] then stores each
// step's signed bytes before it sends them. After a crash, a timeout or a lost
// reply it learns the outcome or sends the same bytes again, and it never signs
// a step twice, even when two processes share the journal. Only [Operation.Replace]
// signs a transaction anew, under the same nonce, so that one of the two is mined.
//
// Most programs only call [Open], and give a [Sender] to a package such as bridge. To send
// something of your own, call [Sender.Begin], then [Operation.SendCore] or
// [Operation.SendEVM] for each step, and last [Operation.End].
//
// # Reading the source
//
//   - sender.go begins an operation, and operation.go ends it.
//   - core.go and evm.go send a step and learn its outcome. sign.go signs it and stores it
//     first, and nonce.go chooses a transaction's nonce.
//   - replace*.go bump or cancel a transaction, and outside.go deals with one that another
//     tool has replaced.
//   - proposal*.go pause an operation before it is signed, for keys that are elsewhere.
//   - schema.go and store.go have the tables.
package journal

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
)

// Journal is an SQLite file of operations, which goroutines and processes may share.
type Journal struct {
	db      *sql.DB
	path    string
	locks   string                  // the folder of lock files
	reverts atomic.Pointer[reverts] // see Sender.SetAsideUndone
}

// DefaultPath returns the journal's place in the user's state directory.
func DefaultPath() (string, error) {
	dir, err := stateDir()
	if err != nil {
		return "", fmt.Errorf("finding a place for the journal: %w (give one with --journal)", err)
	}
	return filepath.Join(dir, "hlevm", "journal.db"), nil
}

func stateDir() (string, error) {
	if dir := os.Getenv("XDG_STATE_HOME"); filepath.IsAbs(dir) {
		return dir, nil
	}
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return os.UserConfigDir()
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state"), err
}

// Open opens a journal, and creates or upgrades it if need be. Only its owner
// may read it, since anyone can send the signed bytes that it holds.
func Open(ctx context.Context, path string) (*Journal, error) {
	j, err := open(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("journal %s: %w", path, err)
	}
	return j, nil
}

func open(ctx context.Context, path string) (*Journal, error) {
	abs, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := create(abs); err != nil {
		return nil, err
	}
	// Every name of one journal must lead to the same locks.
	file, err := filepath.EvalSymlinks(abs)
	if err != nil {
		return nil, err
	}
	// _sync makes a commit survive a power cut. _txlock makes a transaction take the
	// write lock at its start, so that what it has read stays true.
	dsn := url.URL{
		Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(abs), "/"),
		RawQuery: "_sync=EXTRA&_txlock=immediate&_busy_timeout=60000&_foreign_keys=on",
	}
	db, err := sql.Open("sqlite3", dsn.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	j := &Journal{db: db, path: path, locks: file + ".locks"}
	if err = j.transact(ctx, migrate); err == nil {
		err = os.Chmod(abs, 0o600)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return j, nil
}

// creating is held while a new file is open outside SQLite: closing any
// descriptor of a file drops all of the process's locks on it.
var creating sync.Mutex

func create(path string) error {
	creating.Lock()
	defer creating.Unlock()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err == nil {
		return f.Close()
	}
	if info, statErr := os.Stat(path); statErr == nil && !info.Mode().IsRegular() {
		return errors.New("not a regular file")
	}
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	return err
}

// Close closes the file.
func (j *Journal) Close() error { return j.db.Close() }

// transact runs fn under the write lock. It ignores cancellation, so that a
// process that is stopping still stores what it has learned about a send.
func (j *Journal) transact(ctx context.Context, fn func(*sql.Tx) error) error {
	tx, err := j.db.BeginTx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return err
	}
	if err := fn(tx); err != nil {
		_ = tx.Rollback() // nothing is committed either way
		return err
	}
	return tx.Commit()
}
