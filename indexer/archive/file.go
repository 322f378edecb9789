package archive

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"sync"
	"syscall"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/wire"
)

// MaxBlockSize is the most that a block's file may hold, decompressed.
const MaxBlockSize = wire.MaxBlockSize

// Decode reads block n from the contents of its file. It does not verify it.
func Decode(file []byte, n uint64) (*block.Block, error) { return wire.DecodeFile(file, n) }

// openFlags has O_NONBLOCK, without which opening a named pipe would wait for a writer.
const openFlags = os.O_RDONLY | syscall.O_NONBLOCK

// readFile returns a file's contents, unless it has more than limit bytes.
func readFile(path string, limit int) ([]byte, error) {
	room := fileRooms.Get().(*fileRoom)
	defer fileRooms.Put(room)
	if data, ok := readSmall(path, room[:min(len(room), limit+1)]); ok {
		return bytes.Clone(data), nil
	}
	file, err := os.OpenFile(path, openFlags, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file", path)
	case info.Size() > int64(limit):
		return nil, fmt.Errorf("%s is %w", path, wire.ErrTooLarge)
	}
	data := make([]byte, info.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	return data, nil
}

// fileRoom holds all but the largest real files.
type fileRoom [256 << 10]byte

var fileRooms = sync.Pool{New: func() any { return new(fileRoom) }}

// readSmall returns the contents of an archive file that is shorter than room, and false at any
// trouble. It goes round package os, whose further system calls take longer than the reading does.
func readSmall(path string, room []byte) (data []byte, ok bool) {
	file, err := syscall.Open(path, openFlags|syscall.O_CLOEXEC, 0)
	if err != nil {
		return nil, false
	}
	defer syscall.Close(file)
	for size := 0; size < len(room); {
		n, err := syscall.Read(file, room[size:])
		if err != nil {
			break
		}
		if size += n; n == 0 {
			return room[:size], wire.IsLZ4(room[:size])
		}
	}
	return nil, false
}
