package archive

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/internal/transport/tap"
)

// Source reads blocks from one archive file, or from a folder of them: the whole
// layout, any part of it, or loose files.
type Source struct {
	path string
	file uint64 // the block, if path is one file

	mu sync.RWMutex
	// folders has the folders in which each thousand blocks were seen.
	folders map[uint64][]string
}

// Open returns the source at path. A folder may be empty for now.
func Open(path string) (*Source, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	s := &Source{path: path, folders: map[uint64][]string{}}
	if !info.IsDir() {
		var ok bool
		if s.file, ok = Number(filepath.Base(path)); !ok {
			return nil, fmt.Errorf("%s is misnamed: an archive file is named for its block, such as 6123%s", path, suffix)
		}
	}
	return s, nil
}

// Number returns the block that a file's name stands for.
func Number(name string) (uint64, bool) {
	digits, ok := strings.CutSuffix(name, suffix)
	n, err := strconv.ParseUint(digits, 10, 63)
	return n, ok && err == nil && digits[0] != '0'
}

func (s *Source) String() string { return s.path }

// Traits implements indexer.Source. Several calls of Fetch for each core keep a disk busy.
func (*Source) Traits() indexer.Traits {
	return indexer.Traits{Parallel: 4 * runtime.GOMAXPROCS(0), Poll: 250 * time.Millisecond}
}

// Probe implements indexer.Source.
func (*Source) Probe(context.Context) (block.Detail, error) { return block.Complete, nil }

// Fetch implements indexer.Source.
func (s *Source) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	raws, sifted := make([]indexer.Raw, len(numbers)), sieve.For(ctx, s)
	for i, n := range numbers {
		raws[i].Decode = func() (*block.Block, error) { return s.read(ctx, n) }
		if sifted != nil {
			sifted.Offer(n, func(into *sieve.Skim) bool { return s.skim(n, into) })
		}
	}
	if sifted == nil {
		s.readAhead(ctx, numbers, raws)
	}
	return raws
}

// aheadBytes is the most that one call of Fetch reads. A larger file is read only to be decoded.
const aheadBytes = 256 << 10

// readAhead reads the first files now, while the pipeline has not yet given them a core, so
// that no core waits for the disk. It stops at any trouble, which Decode then meets and reports.
func (s *Source) readAhead(ctx context.Context, numbers []uint64, raws []indexer.Raw) {
	room := aheadBytes
	for i, n := range numbers {
		path, file, err := s.find(n, room)
		if err != nil || ctx.Err() != nil {
			return
		}
		room -= len(file)
		raws[i].Decode = func() (*block.Block, error) { return s.decode(ctx, n, path, file) }
	}
}

func (s *Source) read(ctx context.Context, n uint64) (*block.Block, error) {
	path, file, err := s.find(n, MaxBlockSize)
	if err != nil {
		return nil, err
	}
	return s.decode(ctx, n, path, file)
}

// find reads block n's file, unless it has more than limit bytes.
func (s *Source) find(n uint64, limit int) (path string, file []byte, err error) {
	for _, path := range s.places(n) {
		if file, err := readFile(path, limit); !errors.Is(err, fs.ErrNotExist) {
			return path, file, err
		}
	}
	return "", nil, indexer.ErrMissing
}

func (s *Source) decode(ctx context.Context, n uint64, path string, file []byte) (*block.Block, error) {
	tap.Block(ctx, n, file)
	b, err := Decode(file, n)
	if err != nil && s.file == 0 {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return b, err
}

// places returns the paths at which block n may be.
func (s *Source) places(n uint64) []string {
	switch s.file {
	case n:
		return []string{s.path}
	case 0:
	default:
		return nil
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	var paths []string
	for _, folder := range s.folders[(n-1)/1000] {
		paths = append(paths, folder+string(filepath.Separator)+strconv.FormatUint(n, 10)+suffix)
	}
	return append(paths, filepath.Join(s.path, Key(n)))
}
