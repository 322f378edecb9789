package watch

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/ethereum/go-ethereum/common"
	"github.com/gofrs/flock"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/atomicfile"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/network"
)

const (
	cursorFormat  = "hlevm-watch"
	cursorVersion = 1
	maxCursorFile = 256 << 20
)

// ErrCursorInUse reports that another watcher has the cursor.
var ErrCursorInUse = errors.New("another watcher is using it")

// cursor is all that a watcher keeps between runs. Whatever lies before the accounts'
// places has been delivered, or is in Waiting.
type cursor struct {
	Format   string   `json:"format"`
	Version  int      `json:"version"`
	Network  string   `json:"network"`
	Accounts []*place `json:"accounts"`
	Waiting  []*half  `json:"waiting"`
	// Reverts is how often a devnet had been reverted when the cursor was made.
	Reverts uint64 `json:"reverts,omitzero"`
}

// place is how far an account has been read on both sides.
type place struct {
	Address common.Address         `json:"address"`
	Ledger  hypercore.LedgerCursor `json:"ledger"`
	Block   blockPlace             `json:"block"`
}

// blockPlace is the last block that was read. While Number is 0, reading starts at Time.
type blockPlace struct {
	Number uint64      `json:"number"`
	Hash   common.Hash `json:"hash"`
	Time   int64       `json:"time"` // in Unix seconds
}

// precedes reports whether a block has yet to be read.
func (p blockPlace) precedes(b blockPlace) bool {
	return b.Number > p.Number && (p.Number > 0 || b.Time >= p.Time)
}

func (c *cursor) byAddress() map[common.Address]*place {
	places := make(map[common.Address]*place, len(c.Accounts))
	for _, p := range c.Accounts {
		places[p.Address] = p
	}
	return places
}

// newestBlock returns how far the last run came, or zero for a new cursor.
func (c *cursor) newestBlock() (newest blockPlace) {
	for _, p := range c.Accounts {
		if p.Block.Time > newest.Time {
			newest = p.Block
		}
	}
	return newest
}

// cursorFile is a cursor and the locked file that holds it, if there is one.
type cursorFile struct {
	cursor
	path string
	lock *flock.Flock
}

func openCursor(ctx context.Context, path string, net network.Network, log *slog.Logger) (*cursorFile, error) {
	f := &cursorFile{cursor: cursor{Format: cursorFormat, Version: cursorVersion, Network: net.Name}, path: path}
	if path == "" {
		return f, nil
	}
	if err := f.open(ctx, log); err != nil {
		f.close()
		return nil, fmt.Errorf("cursor %s: %w", path, err)
	}
	return f, nil
}

func (f *cursorFile) open(ctx context.Context, log *slog.Logger) error {
	// A link is followed, so that all names of a file share a lock, and saving keeps the link.
	if target, err := filepath.EvalSymlinks(f.path); err == nil {
		f.path = target
	}
	if info, err := os.Lstat(f.path); err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not a plain file")
	}
	if err := os.MkdirAll(filepath.Dir(f.path), 0o777); err != nil {
		return err
	}
	// Saving replaces the file, so the lock is on another. It ends with the process.
	f.lock = flock.New(f.path + ".lock")
	locked, err := f.lock.TryLock()
	if err != nil {
		return err
	}
	if !locked {
		return fmt.Errorf("%w: stop that one, or give each its own file", ErrCursorInUse)
	}
	data, err := userfile.Read(ctx, f.path, maxCursorFile)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case len(data) == 0:
		log.Warn(fmt.Sprintf("the cursor %s is an empty file, so it counts as new", f.path))
		return nil
	}
	f.cursor, err = parseCursor(userfile.Text(data), f.Network)
	return err
}

func parseCursor(data []byte, net string) (c cursor, _ error) {
	const wayOut = "restore it, or start a new one from a time before it stopped, since repeated events keep their ids"
	var head struct {
		Format  string `json:"format"`
		Version int    `json:"version"`
	}
	switch err := json.Unmarshal(data, &head); {
	case err != nil:
		return c, fmt.Errorf("it is damaged or is no cursor (%w): %s", err, wayOut)
	case head.Format != cursorFormat:
		return c, errors.New("it is not a watcher's cursor: name another file")
	case head.Version != cursorVersion:
		return c, fmt.Errorf("it has version %d, and this hlevm reads version %d: use the hlevm that wrote it", head.Version, cursorVersion)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&c)
	if err == nil {
		err = c.check()
	}
	if err != nil {
		return c, fmt.Errorf("it is damaged (%w): %s", err, wayOut)
	}
	if c.Network != net {
		return c, fmt.Errorf("it belongs to the network %.20q, and not to %s", c.Network, net)
	}
	return c, nil
}

func (c *cursor) check() error {
	if len(c.Accounts) == 0 || c.Waiting == nil {
		return errors.New(`it lacks "accounts" or "waiting"`)
	}
	listed := map[common.Address]bool{}
	for i, p := range c.Accounts {
		switch {
		case p == nil || p.Ledger.Time <= 0 || p.Block.Time <= 0 || p.Block.Number > 0 && p.Block.Hash == common.Hash{}:
			return fmt.Errorf("account %d lacks its place", i+1)
		case listed[p.Address]:
			return fmt.Errorf("%s is in it twice", p.Address)
		}
		listed[p.Address] = true
	}
	for i, h := range c.Waiting {
		if h == nil || !h.whole() || !listed[h.Event.Account] {
			return fmt.Errorf("waiting crossing %d is incomplete, or of an account that is not listed", i+1)
		}
	}
	return nil
}

// save replaces the file whole, and waits for the disk.
func (f *cursorFile) save() error {
	if f.path == "" {
		return nil
	}
	if f.Waiting == nil {
		f.Waiting = []*half{}
	}
	err := atomicfile.Stream(f.path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(f.cursor)
	})
	if err != nil {
		return fmt.Errorf("saving the cursor: %w", err)
	}
	return nil
}

func (f *cursorFile) close() {
	if f.lock != nil {
		_ = f.lock.Unlock() // at worst, the lock ends with the process
	}
}
