package replay

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"

	"github.com/hlevm/hlevm/internal/codec/atomicfile"
)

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
