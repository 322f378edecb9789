package saved

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
	"github.com/klauspost/compress/snappy"

	"github.com/hlevm/hlevm/internal/codec/atomicfile"
)

// A file begins with magic, a version of 4 bytes, a length of 8 and a CRC-32 of all three.
// Each record then has its size, its CRC-32 and a patch in Snappy's block format. Numbers
// are big-endian. The length is raised once a record is on the disk, so a bad record below
// it is damage, and one above it is a write that was cut off before anyone was told of it.
const (
	magic      = "hlevm devnet state\n\x00"
	headerSize = len(magic) + 16
	// Version is that of the format, which includes the names and types of what is saved.
	Version = 1

	maxFile  = 4 << 30
	maxPatch = 256 << 20
)

// File is a list of patches that one process has open.
type File struct {
	path string
	lock *flock.Flock
	file *os.File // nil until there is a patch
	end  int64    // of the last whole record
	torn bool     // something follows end
}

// Open locks a file, and gives each of its patches to apply. A file that is missing or
// empty has none. Nothing is written to it before Append.
func Open(path string, apply func(patch []byte) error) (*File, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a plain file: name a file, which need not exist")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	f := &File{path: path, lock: flock.New(path + ".lock")}
	if locked, err := f.lock.TryLock(); err != nil {
		return nil, err
	} else if !locked {
		return nil, errors.New("another devnet is using it: stop that one, or name another file")
	}
	if err := f.read(apply); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// Damaged returns the error for a file that cannot be used.
func Damaged(cause error) error {
	return fmt.Errorf("it is damaged (%w), and was left as it is: put back a copy, or name a new file to start a new chain", cause)
}

func (f *File) read(apply func([]byte) error) error {
	info, err := os.Stat(f.path)
	if errors.Is(err, os.ErrNotExist) || err == nil && info.Size() == 0 {
		return nil
	} else if err != nil {
		return err
	}
	if f.file, err = os.OpenFile(f.path, os.O_RDWR, 0); err != nil {
		return err
	}
	r, size := bufio.NewReader(f.file), info.Size()
	promised, err := readHeader(r, size)
	if err != nil {
		return err
	}
	for f.end = int64(headerSize); f.end < size; {
		patch, taken, err := readRecord(r, size-f.end)
		if f.torn = errors.Is(err, errRecord) && f.end >= promised; f.torn {
			break
		}
		if err == nil {
			err = apply(patch)
		}
		if err != nil {
			return Damaged(fmt.Errorf("at byte %d, %w", f.end, err))
		}
		f.end += taken
	}
	return nil
}

func header(length int64) []byte {
	h := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32([]byte(magic), Version), uint64(length))
	return binary.BigEndian.AppendUint32(h, crc32.ChecksumIEEE(h))
}

func readHeader(r io.Reader, size int64) (length int64, err error) {
	h := make([]byte, headerSize)
	if _, err := io.ReadFull(r, h[:min(size, int64(headerSize))]); err != nil {
		return 0, err
	}
	version := binary.BigEndian.Uint32(h[len(magic):])
	length = int64(binary.BigEndian.Uint64(h[len(magic)+4:]))
	switch {
	case !bytes.HasPrefix(h, []byte(magic)):
		return 0, errors.New("it is not the state of an hlevm devnet, and was left as it is: name another file")
	case version > Version:
		return 0, fmt.Errorf("it has format %d, and this hlevm reads up to %d: upgrade hlevm, or name another file", version, Version)
	case !bytes.Equal(h, header(length)) || length <= int64(headerSize):
		return 0, Damaged(errors.New("its header fails its checksum"))
	case size > maxFile:
		return 0, fmt.Errorf("it has %d bytes, and a devnet writes at most 4 GiB: name another file", size)
	case size < length:
		return 0, Damaged(fmt.Errorf("it has only %d of its %d bytes", size, length))
	}
	return length, nil
}

var errRecord = errors.New("a record is cut short or fails its checksum")

func readRecord(r io.Reader, left int64) (patch []byte, taken int64, err error) {
	var frame [8]byte
	if left < int64(len(frame)) {
		return nil, 0, errRecord
	}
	if _, err := io.ReadFull(r, frame[:]); err != nil {
		return nil, 0, err
	}
	size := int64(binary.BigEndian.Uint32(frame[:]))
	if taken = size + int64(len(frame)); taken > left || size > int64(snappy.MaxEncodedLen(maxPatch)) {
		return nil, 0, errRecord
	}
	packed := make([]byte, size)
	if _, err := io.ReadFull(r, packed); err != nil {
		return nil, 0, err
	}
	if n, err := snappy.DecodedLen(packed); err != nil || n > maxPatch || crc32.ChecksumIEEE(packed) != binary.BigEndian.Uint32(frame[4:]) {
		return nil, 0, errRecord
	}
	patch, err = snappy.Decode(nil, packed)
	return patch, taken, err
}

// Append adds a patch, and returns once it is on the disk.
func (f *File) Append(patch []byte) error {
	if len(patch) > maxPatch {
		return errors.New("one request has changed more than 256 MiB")
	}
	packed := snappy.Encode(nil, patch)
	record := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(len(packed))), crc32.ChecksumIEEE(packed))
	record = append(record, packed...)
	switch {
	case f.file == nil:
		return f.create(record)
	case f.end+int64(len(record)) > maxFile:
		return errors.New("it has reached its limit of 4 GiB: name a new file to start a new chain")
	case f.torn:
		if err := f.file.Truncate(f.end); err != nil {
			return err
		}
		f.torn = false
	}
	if _, err := f.file.WriteAt(record, f.end); err != nil {
		return err
	}
	if err := f.file.Sync(); err != nil {
		return err
	}
	f.end += int64(len(record))
	_, err := f.file.WriteAt(header(f.end), 0)
	return err
}

func (f *File) create(record []byte) error {
	f.end = int64(headerSize + len(record))
	err := atomicfile.Stream(f.path, func(w io.Writer) error {
		_, err := w.Write(append(header(f.end), record...))
		return err
	})
	if err == nil {
		f.file, err = os.OpenFile(f.path, os.O_RDWR, 0)
	}
	return err
}

// Close lets another process open the file.
func (f *File) Close() (err error) {
	if f.file != nil {
		err = f.file.Close()
	}
	return errors.Join(err, f.lock.Close())
}
