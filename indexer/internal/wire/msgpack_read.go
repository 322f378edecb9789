package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/tinylib/msgp/msgp"

	"github.com/hlevm/hlevm/indexer/block"
)

// DecodeMsgpack reads the decompressed contents of an archive file, and returns
// block n from it. The block points into data.
func DecodeMsgpack(data []byte, n uint64) (*block.Block, error) {
	r := &msgpackReader{rest: data}
	var found *block.Block
	other := "no block"
	err := r.list(func() error {
		b, err := readRecord(reader{r})
		switch {
		case err != nil:
			return err
		case b.Number() == n:
			found = b
		default:
			other = fmt.Sprint("block ", b.Number())
		}
		return nil
	})
	switch {
	case err != nil:
		return nil, fmt.Errorf("malformed MessagePack: %w", err)
	case len(r.rest) > 0:
		return nil, fmt.Errorf("malformed MessagePack: %d bytes follow its end", len(r.rest))
	case found == nil:
		return nil, fmt.Errorf("the file is misnamed: it holds %s", other)
	}
	return found, nil
}

type msgpackReader struct {
	room
	rest    []byte
	scratch [8]byte
}

func (r *msgpackReader) peek() kind {
	switch msgp.NextType(r.rest) {
	case msgp.NilType:
		return kindNull
	case msgp.BoolType:
		return kindBool
	case msgp.MapType:
		return kindObject
	case msgp.ArrayType:
		return kindList
	default:
		return kindOther
	}
}

// enter steps into a container, unless it claims more entries than bytes remain.
func (r *msgpackReader) enter(n uint32, rest []byte, err error) (uint32, error) {
	if err != nil {
		return 0, err
	}
	if uint64(n) > uint64(len(rest)) {
		return 0, fmt.Errorf("a length of %d entries, with %d bytes left", n, len(rest))
	}
	r.rest = rest
	return n, nil
}

func (r *msgpackReader) object(field func(key []byte) error) error {
	n, err := r.enter(msgp.ReadMapHeaderBytes(r.rest))
	for ; err == nil && n > 0; n-- {
		var key []byte
		if key, r.rest, err = msgp.ReadStringZC(r.rest); err == nil {
			err = inField(key, field(key))
		}
	}
	return err
}

func (r *msgpackReader) list(item func() error) error {
	n, err := r.enter(msgp.ReadArrayHeaderBytes(r.rest))
	for ; err == nil && n > 0; n-- {
		err = item()
	}
	return err
}

func (r *msgpackReader) bytes() (b []byte, err error) {
	b, r.rest, err = msgp.ReadBytesZC(r.rest)
	return b[:len(b):len(b)], err
}

func (r *msgpackReader) fixed(dst []byte) error {
	b, err := r.bytes()
	if err == nil && len(b) != len(dst) {
		return wrongLength(len(b), len(dst))
	}
	copy(dst, b)
	return err
}

func (r *msgpackReader) quantity() (b []byte, err error) {
	if msgp.NextType(r.rest) != msgp.BinType {
		var n uint64
		n, r.rest, err = msgp.ReadUint64Bytes(r.rest)
		return binary.BigEndian.AppendUint64(r.scratch[:0], n), err
	}
	if b, err = r.bytes(); len(b) > 32 {
		if b = bytes.TrimLeft(b, "\x00"); len(b) > 32 {
			return nil, errTooLarge
		}
	}
	return b, err
}

func (r *msgpackReader) text() (s string, err error) {
	s, r.rest, err = msgp.ReadStringBytes(r.rest)
	return s, err
}

func (r *msgpackReader) boolean() (b bool, err error) {
	b, r.rest, err = msgp.ReadBoolBytes(r.rest)
	return b, err
}

func (r *msgpackReader) raw() ([]byte, error) {
	before := r.rest
	err := r.skip()
	return before[:len(before)-len(r.rest)], err
}

func (r *msgpackReader) skip() (err error) {
	if r.rest, err = msgp.Skip(r.rest); errors.Is(err, msgp.ErrRecursion) {
		return errors.New("nested too deeply")
	}
	return err
}
