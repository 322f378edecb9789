package main

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"sync/atomic"

	"github.com/pierrec/lz4/v4"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/indexer/archive"
)

// readingCommand is the argument that makes this program run readAll, in a process of its own.
const readingCommand = "reading"

// readAll reads and decompresses the first blocks of an archive on every core, and does
// nothing with them.
func readAll(dir, blocks string) error {
	debug.SetGCPercent(400) // as hlevm does
	last, err := strconv.ParseUint(blocks, 10, 64)
	if err != nil {
		return err
	}
	var next atomic.Uint64
	var cores errgroup.Group
	for range runtime.GOMAXPROCS(0) {
		cores.Go(func() error {
			files := newFileReader(dir)
			for n := next.Add(1); n <= last; n = next.Add(1) {
				if _, err := files.read(n); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return cores.Wait()
}

// fileReader reads an archive's files for one core.
type fileReader struct {
	dir     string
	inflate *lz4.Reader
	data    bytes.Buffer
}

func newFileReader(dir string) *fileReader { return &fileReader{dir: dir, inflate: lz4.NewReader(nil)} }

// read returns block n, decompressed. The next call overwrites it.
func (r *fileReader) read(n uint64) ([]byte, error) {
	file, err := os.ReadFile(filepath.Join(r.dir, archive.Key(n)))
	if err != nil {
		return nil, err
	}
	r.data.Reset()
	r.inflate.Reset(bytes.NewReader(file))
	_, err = r.data.ReadFrom(r.inflate)
	return r.data.Bytes(), err
}
