package wire

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/jsonscan"
)

// DecodeLine reads one line of a node's hourly file: ["timestamp", BLOCK].
func DecodeLine(line []byte) (*block.Block, error) {
	r := newJSONReader(line)
	var b *block.Block
	err := readTuple(r, r.skip, func() (err error) {
		b, err = readRecord(r)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("malformed JSON: %w", err)
	}
	return b, nil
}

type jsonReader struct {
	room
	s       jsonscan.Scanner
	scratch [32]byte
}

func newJSONReader(data []byte) reader { return reader{&jsonReader{s: jsonscan.New(data)}} }

func (r *jsonReader) peek() kind {
	switch r.s.Peek() {
	case 'n':
		return kindNull
	case 't', 'f':
		return kindBool
	case '{':
		return kindObject
	case '[':
		return kindList
	default:
		return kindOther
	}
}

func (r *jsonReader) object(field func(key []byte) error) error {
	return r.s.Object(func(key []byte) error { return inField(key, field(key)) })
}

func (r *jsonReader) hexDigits() ([]byte, error) {
	s, err := r.s.Text()
	if err != nil {
		return nil, err
	}
	if len(s) < 2 || s[0] != '0' || s[1] != 'x' {
		return nil, errors.New("want 0x and hex digits")
	}
	return s[2:], nil
}

func (r *jsonReader) bytes() ([]byte, error) {
	digits, err := r.hexDigits()
	if err != nil {
		return nil, err
	}
	return hex.AppendDecode(nil, digits)
}

func (r *jsonReader) fixed(dst []byte) error {
	digits, err := r.hexDigits()
	if err != nil {
		return err
	}
	if len(digits) != 2*len(dst) {
		return wrongLength(len(digits)/2, len(dst))
	}
	_, err = hex.Decode(dst, digits)
	return err
}

func (r *jsonReader) quantity() ([]byte, error) {
	if c := r.s.Peek(); c >= '0' && c <= '9' {
		raw, err := r.s.Raw()
		if err != nil {
			return nil, err
		}
		n, err := strconv.ParseUint(string(raw), 10, 64) // jx lets some numbers above 64 bits wrap around
		if err != nil {
			return nil, errors.New("want a whole number of at most 64 bits")
		}
		return binary.BigEndian.AppendUint64(r.scratch[:0], n), nil
	}
	digits, err := r.hexDigits()
	switch {
	case err != nil:
		return nil, err
	case len(digits) == 0:
		return nil, errors.New("a number without digits")
	case len(digits) > 2*len(r.scratch):
		return nil, errTooLarge
	}
	out := r.scratch[:0]
	if len(digits)%2 == 1 {
		if out, err = hex.AppendDecode(out, []byte{'0', digits[0]}); err != nil {
			return nil, err
		}
		digits = digits[1:]
	}
	return hex.AppendDecode(out, digits)
}

func (r *jsonReader) text() (string, error) {
	s, err := r.s.Text()
	return string(s), err
}

func (r *jsonReader) boolean() (bool, error) {
	if r.peek() != kindBool {
		return false, errors.New("want true or false")
	}
	return r.s.Peek() == 't', r.s.Skip()
}

func (r *jsonReader) raw() ([]byte, error) { return r.s.Raw() }
func (r *jsonReader) skip() error          { return r.s.Skip() }
