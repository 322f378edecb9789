package wire

import (
	"bytes"
	"io"
	"sync"
	"syscall"

	"github.com/pierrec/lz4/v4"

	"github.com/hlevm/hlevm/indexer/internal/sieve"
)

// LZ4Magic begins every archive file.
var LZ4Magic = []byte{0x04, 0x22, 0x4d, 0x18}

// skimBytes is the most that a file may hold to be skimmed. A larger one is decoded whole.
const skimBytes = 4 << 20

// fileSkimmer is the memory for skimming one file after another.
type fileSkimmer struct {
	lz4        *lz4.Reader
	compressed bytes.Reader
	data       []byte
	file       [skimBytes / 2]byte
}

var fileSkimmers = sync.Pool{New: func() any { return &fileSkimmer{lz4: lz4.NewReader(nil)} }}

// SkimFile is SkimMsgpack for the contents of an archive file.
func SkimFile(file []byte, n uint64, into *sieve.Skim) bool {
	z := fileSkimmers.Get().(*fileSkimmer)
	defer fileSkimmers.Put(z)
	return z.skim(file, n, into)
}

func (z *fileSkimmer) skim(file []byte, n uint64, into *sieve.Skim) (ok bool) {
	if !bytes.HasPrefix(file, LZ4Magic) {
		return false
	}
	z.compressed.Reset(file)
	z.lz4.Reset(&z.compressed)
	z.data, ok = readAtMost(z.lz4, z.data)
	return ok && SkimMsgpack(z.data, n, into)
}

// SkimPath is SkimFile for a file on disk. It goes round package os, whose further system
// calls take longer than all the rest.
func SkimPath(path string, n uint64, into *sieve.Skim) bool {
	z := fileSkimmers.Get().(*fileSkimmer)
	defer fileSkimmers.Put(z)
	file, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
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
			return buffer, err == io.EOF // a wrapped EOF is a frame that was cut short
		}
	}
	return buffer, false
}
