package archive

import (
	"bytes"
	"io"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"

	"github.com/pierrec/lz4/v4"

	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/indexer/internal/wire"
)

// skimBytes is the most that a file may hold to be skimmed. A larger one is decoded whole.
const skimBytes = 4 << 20

// skimmer is the memory for skimming one file after another.
type skimmer struct {
	lz4        *lz4.Reader
	compressed bytes.Reader
	path, data []byte
	file       [skimBytes / 2]byte
}

var skimmers = sync.Pool{New: func() any { return &skimmer{lz4: lz4.NewReader(nil)} }}

// Skim is for this module's other sources. It is Decode for the header and the system
// transactions alone, and returns false if Decode must be called instead.
func Skim(file []byte, n uint64, into *sieve.Skim) bool {
	z := skimmers.Get().(*skimmer)
	defer skimmers.Put(z)
	return z.skim(file, n, into)
}

func (z *skimmer) skim(file []byte, n uint64, into *sieve.Skim) (ok bool) {
	if !bytes.HasPrefix(file, magic) {
		return false
	}
	z.compressed.Reset(file)
	z.lz4.Reset(&z.compressed)
	z.data, ok = readAtMost(z.lz4, z.data)
	return ok && wire.SkimMsgpack(z.data, n, into)
}

// skim skims a file that has been listed. It goes round package os, whose further
// system calls take longer than all the rest.
func (s *Source) skim(n uint64, into *sieve.Skim) bool {
	s.mu.RLock()
	folders := s.folders[(n-1)/1000]
	s.mu.RUnlock()
	if len(folders) == 0 {
		return false
	}
	z := skimmers.Get().(*skimmer)
	defer skimmers.Put(z)
	z.path = append(append(z.path[:0], folders[0]...), filepath.Separator)
	z.path = append(strconv.AppendUint(z.path, n, 10), suffix...)
	file, err := syscall.Open(string(z.path), syscall.O_RDONLY|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
	if err != nil {
		return false
	}
	size, err := syscall.Read(file, z.file[:]) // a frame that is cut short does not decompress
	return syscall.Close(file) == nil && err == nil && size < len(z.file) && z.skim(z.file[:size], n, into)
}

// readAtMost reads to the end into a buffer, which it grows up to skimBytes.
func readAtMost(r io.Reader, buffer []byte) (_ []byte, ok bool) {
	for buffer = buffer[:0]; len(buffer) < skimBytes; {
		if len(buffer) == cap(buffer) {
			buffer = append(make([]byte, 0, max(2*len(buffer), 64<<10)), buffer...)
		}
		n, err := r.Read(buffer[len(buffer):cap(buffer)])
		if buffer = buffer[:len(buffer)+n]; err != nil {
			return buffer, err == io.EOF //nolint:errorlint // a wrapped EOF is a frame that was cut short
		}
	}
	return buffer, false
}
