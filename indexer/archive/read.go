package archive

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/pierrec/lz4/v4"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/wire"
)

// MaxBlockSize is the most that a block's file may hold, decompressed.
const MaxBlockSize = wire.MaxBlockSize

var errTooLarge = fmt.Errorf("over the limit of %d MiB for a block", MaxBlockSize>>20)

// Decode reads block n from the contents of its file. It does not verify it.
func Decode(file []byte, n uint64) (*block.Block, error) {
	if !bytes.HasPrefix(file, wire.LZ4Magic) {
		return nil, errors.New("not an LZ4 file")
	}
	data, err := decompress(file)
	if err != nil {
		return nil, err
	}
	return wire.DecodeMsgpack(data, n)
}

// inflater is an LZ4 reader and a buffer that all but the very largest real blocks fit
// in.
type inflater struct {
	lz4  *lz4.Reader
	room [2 << 20]byte
}

var inflaters = sync.Pool{New: func() any { return &inflater{lz4: lz4.NewReader(nil)} }}

// decompress first finds the size of a file that overflows the inflater's buffer, and
// only then allocates. So a small file that expands past the limit costs no memory.
func decompress(file []byte) ([]byte, error) {
	z := inflaters.Get().(*inflater)
	defer inflaters.Put(z)

	z.lz4.Reset(bytes.NewReader(file))
	size := 0
	for {
		n, err := z.lz4.Read(z.room[size%len(z.room):])
		if size += n; size > MaxBlockSize {
			return nil, fmt.Errorf("decompressed, it is %w", errTooLarge)
		}
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a frame that was cut short
			break
		}
		if err != nil {
			return nil, fmt.Errorf("truncated or corrupt LZ4 data: %w", err)
		}
	}
	if size < len(z.room) {
		return bytes.Clone(z.room[:size]), nil
	}
	data := make([]byte, size)
	z.lz4.Reset(bytes.NewReader(file))
	_, err := io.ReadFull(z.lz4, data)
	return data, err
}
