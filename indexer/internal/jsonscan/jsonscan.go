// Package jsonscan walks JSON that is in memory. Blocks and receipts are nearly all
// long strings of hex digits, which it passes over eight bytes at a time. It leaves
// numbers, literals and strings with escapes to jx, and accepts exactly what jx does.
package jsonscan

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/go-faster/jx"
)

const maxDepth = 10_000

// Scanner is a place in a JSON text. Each method but Peek and Rest consumes one
// value, and checks its syntax.
type Scanner struct {
	data      []byte
	at, depth int
}

// New returns a scanner at the start of data.
func New(data []byte) Scanner { return Scanner{data: data} }

// Peek returns the first byte of the next value, or 0 at the end.
func (s *Scanner) Peek() byte {
	for ; s.at < len(s.data); s.at++ {
		if c := s.data[s.at]; c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

// Rest returns the text from the next value on.
func (s *Scanner) Rest() []byte {
	s.Peek()
	return s.data[s.at:]
}

// take consumes the next byte, if it is c.
func (s *Scanner) take(c byte) bool {
	if s.Peek() != c {
		return false
	}
	s.at++
	return true
}

func (s *Scanner) want(what string) error {
	if s.at == len(s.data) {
		return fmt.Errorf("want %s: %w", what, io.ErrUnexpectedEOF)
	}
	return fmt.Errorf("want %s, got %q at byte %d", what, s.data[s.at:s.at+1], s.at)
}

var errTooDeep = errors.New("nested too deeply")

// Object calls field with each key of an object, to consume that key's value. If field
// is nil, the values are skipped.
func (s *Scanner) Object(field func(key []byte) error) error {
	if !s.take('{') {
		return s.want("an object")
	}
	if s.depth++; s.depth > maxDepth {
		return errTooDeep
	}
	for more := s.Peek() != '}'; more; more = s.take(',') {
		key, err := s.Text()
		switch {
		case err != nil:
		case !s.take(':'):
			err = s.want("a colon")
		case field != nil:
			err = field(key)
		default:
			err = s.Skip()
		}
		if err != nil {
			return err
		}
	}
	if s.depth--; !s.take('}') {
		return s.want("a comma or the object's end")
	}
	return nil
}

// List calls item to consume each value of an array.
func (s *Scanner) List(item func() error) error {
	if !s.take('[') {
		return s.want("an array")
	}
	if s.depth++; s.depth > maxDepth {
		return errTooDeep
	}
	for more := s.Peek() != ']'; more; more = s.take(',') {
		if err := item(); err != nil {
			return err
		}
	}
	if s.depth--; !s.take(']') {
		return s.want("a comma or the array's end")
	}
	return nil
}

// Text returns a string's contents. Unless it has escapes, they point into the data.
func (s *Scanner) Text() ([]byte, error) {
	if s.Peek() != '"' {
		return nil, s.want("a string")
	}
	const ones = 0x0101010101010101
	data, start := s.data, s.at+1
	for i := start; i+8 <= len(data); i += 8 {
		// This tests eight bytes at once. Subtracting n from an ASCII byte sets its top bit if it
		// is below n. Flipping bit 1 turns a quote into a space, so one subtraction finds quotes
		// and control characters, and another finds backslashes. Only the first find is exact.
		word := binary.LittleEndian.Uint64(data[i : i+8])
		quotes, backslashes := (word^2*ones)-'!'*ones, (word^'\\'*ones)-ones
		stops := (quotes | backslashes) &^ word & (0x80 * ones)
		if stops == 0 {
			continue
		}
		if end := i + bits.TrailingZeros64(stops)/8; data[end] == '"' {
			s.at = end + 1
			return data[start:end], nil
		}
		break
	}
	raw, err := s.other()
	if err != nil {
		return nil, err
	}
	return jx.DecodeBytes(raw).StrBytes()
}

// Skip passes over a value.
func (s *Scanner) Skip() (err error) {
	switch s.Peek() {
	case '"':
		_, err = s.Text()
	case '{':
		err = s.Object(nil)
	case '[':
		err = s.List(s.Skip)
	default:
		_, err = s.other()
	}
	return err
}

// Raw returns a value as it is written. It points into the data.
func (s *Scanner) Raw() ([]byte, error) {
	rest := s.Rest()
	if err := s.Skip(); err != nil {
		return nil, err
	}
	return rest[:len(rest)-len(s.data)+s.at], nil
}

// other has jx find the end of a value that is no object or array.
func (s *Scanner) other() ([]byte, error) {
	if s.at == len(s.data) {
		return nil, s.want("a value")
	}
	var d jx.Decoder
	d.ResetBytes(s.data[s.at:])
	raw, err := d.Raw()
	if err != nil {
		return nil, fmt.Errorf("in the value at byte %d: %w", s.at, err)
	}
	s.at += len(raw)
	return raw, nil
}
