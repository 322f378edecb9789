package open

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/indexer/node"
	"github.com/hlevm/hlevm/network"
)

var errNoBlocks = errors.New("holds neither archive files (such as 6123.rmp.lz4) nor a node's hourly files (such as hourly/20250601/9)")

func openLocal(net network.Network, path string, mayBeEmpty bool) (indexer.Source, error) {
	source, err := detect(net, path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("source %s does not exist: %s", path, sourceForms)
	case errors.Is(err, errNoBlocks) && mayBeEmpty:
		empty, err := archive.Open(path)
		return &undecided{net: net, Source: empty}, err
	case err != nil:
		return nil, fmt.Errorf("source %s: %w", path, err)
	}
	return source, nil
}

// detect decides whether a path holds archive files or a node's files, from the first
// file that has either format.
func detect(net network.Network, path string) (indexer.Lister, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	found := sniff(path, info)
	if info.IsDir() {
		found, err = search(path, 0)
	}
	switch {
	case err != nil:
		return nil, err
	case found == archiveFiles:
		return archive.Open(path)
	case found == nodeFiles:
		return node.Open(net, path)
	case info.IsDir():
		return nil, fmt.Errorf("the folder %w", errNoBlocks)
	}
	return nil, errors.New("it is neither an archive file (LZ4) nor a node's hourly file (JSON lines), nor an index (SQLite)")
}

type format uint8

const (
	unknown format = iota
	archiveFiles
	nodeFiles
)

func sniff(path string, info fs.FileInfo) format {
	if !info.Mode().IsRegular() {
		return unknown
	}
	if strings.HasSuffix(path, ".rmp.lz4") {
		return archiveFiles
	}
	f, err := os.Open(path)
	if err != nil {
		return unknown
	}
	defer f.Close()
	// A node's file can start with a broken line, so look at the later lines too.
	start, _ := io.ReadAll(io.LimitReader(f, 1<<20))
	switch {
	case bytes.HasPrefix(start, []byte("\x04\x22\x4d\x18")):
		return archiveFiles
	case bytes.Contains(start, []byte(`"receiptsRoot"`)) && bytes.Contains(start, []byte(`"body"`)):
		return nodeFiles
	}
	return unknown
}

func search(dir string, depth int) (format, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return unknown, err
	}
	for _, entry := range entries {
		name := entry.Name()
		path := filepath.Join(dir, name)
		info, err := os.Stat(path)
		found := unknown
		switch {
		case err != nil || strings.HasPrefix(name, "."):
		case name == "evm_block_and_receipts":
			found = nodeFiles
		case info.IsDir() && depth < 6:
			found, _ = search(path, depth+1) // skip a folder that cannot be read, such as lost+found
		case strings.HasSuffix(name, ".rmp.lz4") || len(name) <= 2:
			found = sniff(path, info)
		}
		if found != unknown {
			return found, nil
		}
	}
	return unknown, nil
}

// undecided is the source for a followed folder that has no files yet. Its format is
// detected once a file appears.
type undecided struct {
	*archive.Source
	net network.Network

	mu      sync.Mutex
	decided indexer.Lister
}

func (u *undecided) source() indexer.Lister {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.decided == nil {
		source, err := detect(u.net, u.String())
		if err != nil {
			return u.Source
		}
		u.decided = source
	}
	return u.decided
}

func (u *undecided) Traits() indexer.Traits { return u.source().Traits() }

func (u *undecided) Head(ctx context.Context) (uint64, error) { return u.source().Head(ctx) }

func (u *undecided) Holds(ctx context.Context, want indexer.Ranges) (indexer.Ranges, error) {
	return u.source().Holds(ctx, want)
}

func (u *undecided) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	source := u.source()
	return source.Fetch(sieve.With(ctx, source, sieve.For(ctx, u)), numbers)
}
