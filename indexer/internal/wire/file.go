package wire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/pierrec/lz4/v4"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
)

// ErrTooLarge reports a file that is over MaxBlockSize.
var ErrTooLarge = fmt.Errorf("over the limit of %d MiB for a block", MaxBlockSize>>20)

// IsLZ4 reports whether some bytes begin as every archive file does.
func IsLZ4(file []byte) bool { return bytes.HasPrefix(file, []byte{0x04, 0x22, 0x4d, 0x18}) }

// DecodeFile reads block n from the contents of an archive file. The block does not point into them.
func DecodeFile(file []byte, n uint64) (*block.Block, error) {
	data, err := decompress(file)
	if err != nil {
		return nil, err
	}
	return DecodeMsgpack(data, n)
}

// SkimFile is SkimMsgpack for the contents of an archive file. It returns false for a very large block.
func SkimFile(file []byte, n uint64, into *sieve.Skim) bool {
	z := inflaters.Get().(*inflater)
	defer inflaters.Put(z)
	size, err := z.inflate(file, len(z.room)-1)
	return err == nil && SkimMsgpack(z.room[:size], n, into)
}

// inflater is an LZ4 reader and a buffer that all but the very largest real blocks fit in.
type inflater struct {
	lz4  *lz4.Reader
	file bytes.Reader
	room [2 << 20]byte
}

var inflaters = sync.Pool{New: func() any { return &inflater{lz4: lz4.NewReader(nil)} }}

func (z *inflater) start(file []byte) {
	z.file.Reset(file)
	z.lz4.Reset(&z.file)
}

// inflate returns a file's decompressed size. If that is less than the room's, the room has the data.
func (z *inflater) inflate(file []byte, limit int) (size int, err error) {
	if !IsLZ4(file) {
		return 0, errors.New("not an LZ4 file")
	}
	for z.start(file); ; {
		n, err := z.lz4.Read(z.room[size%len(z.room):])
		switch size += n; {
		case size > limit:
			return 0, fmt.Errorf("decompressed, it is %w", ErrTooLarge)
		case err == io.EOF: //nolint:errorlint // a wrapped EOF is a frame that was cut short
			return size, nil
		case err != nil:
			return 0, fmt.Errorf("truncated or corrupt LZ4 data: %w", err)
		}
	}
}

// decompress first finds the size of a file that overflows the inflater's buffer, and
// only then allocates. So a small file that expands past the limit costs no memory.
func decompress(file []byte) ([]byte, error) {
	z := inflaters.Get().(*inflater)
	defer inflaters.Put(z)
	size, err := z.inflate(file, MaxBlockSize)
	if err != nil {
		return nil, err
	}
	if size < len(z.room) {
		return bytes.Clone(z.room[:size]), nil
	}
	data := make([]byte, size)
	z.start(file)
	_, err = io.ReadFull(z.lz4, data)
	return data, err
}
