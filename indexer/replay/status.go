package replay

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/klauspost/compress/zstd"

	"github.com/hlevm/hlevm/internal/codec/atomicfile"
)

// Status describes a state at one moment.
type Status struct {
	Network string `json:"network"`
	// The state after each block from Oldest to Latest is held. Block 0 is the genesis.
	Oldest uint64 `json:"oldest"`
	Latest uint64 `json:"latest"`
	// Hash is the latest block's. It is zero at a genesis whose hash is not known.
	Hash      common.Hash `json:"hash"`
	SizeBytes int64       `json:"sizeBytes"`
	// Case is the file that a run wrote because the next block did not give its receipts, or "".
	Case string `json:"case,omitempty"`
}

// Status describes the state.
func (s *State) Status() (Status, error) {
	span, _ := s.engine.Span()
	status := Status{Network: s.net.Name, Oldest: span.Oldest, Latest: span.Latest, Hash: span.Hash}
	path := filepath.Join(s.dir, "cases", fmt.Sprintf("%d.json", span.Latest+1))
	if _, err := os.Stat(path); err == nil {
		status.Case = path
	}
	err := fs.WalkDir(os.DirFS(s.dir), ".", func(_ string, entry fs.DirEntry, err error) error {
		var info fs.FileInfo
		if err == nil && !entry.IsDir() {
			if info, err = entry.Info(); err == nil {
				status.SizeBytes += info.Size()
			}
		}
		if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) { // Pebble has just merged it away, or it is lost+found
			return nil
		}
		return err
	})
	return status, err
}

// Dump writes the state after a block as JSON Lines, from which Start can begin another.
// Equal states give equal bytes.
func (s *State) Dump(ctx context.Context, number uint64, to io.Writer) error {
	view, err := s.engine.At(number)
	if err != nil {
		return err
	}
	return errors.Join(view.Dump(ctx, to), view.Close())
}

// DumpFile is Dump to a file, which appears only once it is whole. A name that ends in
// .zst or .gz has it compressed.
func (s *State) DumpFile(ctx context.Context, number uint64, path string) error {
	return atomicfile.Stream(path, func(file io.Writer) (err error) {
		var packer io.WriteCloser
		switch strings.ToLower(filepath.Ext(path)) {
		case ".zst":
			if packer, err = zstd.NewWriter(file); err != nil {
				return err
			}
		case ".gz":
			packer = gzip.NewWriter(file)
		default:
			return s.Dump(ctx, number, file)
		}
		return errors.Join(s.Dump(ctx, number, packer), packer.Close())
	})
}
