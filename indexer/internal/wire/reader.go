package wire

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
)

// reader walks MessagePack or JSON, so that one decoder serves both. Each
// method but peek consumes one value.
type reader struct{ format }

// object calls field with each key of an object. It and list name the format's type,
// since a function that is passed through an interface is moved to the heap, along with
// the variables that it uses.
func (r reader) object(field func(key []byte) error) error {
	if json, ok := r.format.(*jsonReader); ok {
		return json.object(field)
	}
	return r.format.(*msgpackReader).object(field)
}

// list calls item for each value of a list.
func (r reader) list(item func() error) error {
	if json, ok := r.format.(*jsonReader); ok {
		return json.s.List(item)
	}
	return r.format.(*msgpackReader).list(item)
}

// format is a *jsonReader or a *msgpackReader.
type format interface {
	peek() kind
	// bytes returns a byte string, which the caller may keep.
	bytes() ([]byte, error)
	// fixed fills dst from a byte string of exactly that length.
	fixed(dst []byte) error
	// quantity returns an unsigned number as at most 32 big-endian bytes, which
	// are valid until the next call.
	quantity() ([]byte, error)
	text() (string, error)
	boolean() (bool, error)
	// raw returns a value as it is written, to be read later.
	raw() ([]byte, error)
	skip() error
	spare() *room
}

type kind uint8

const (
	kindOther kind = iota
	kindNull
	kindBool
	kindObject
	kindList
)

var errTooLarge = errors.New("the number is out of range")

// inField says where in a record an error is.
func inField(key []byte, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%.40s: %w", key, err)
}

func missing(key string) error { return fmt.Errorf("%s is missing", key) }

func wrongLength(got, want int) error { return fmt.Errorf("want %d bytes, got %d", want, got) }

func readUint64(r reader, dst *uint64) error {
	digits, err := r.quantity()
	*dst = 0
	for _, digit := range digits {
		if *dst > math.MaxUint64>>8 {
			return errTooLarge
		}
		*dst = *dst<<8 | uint64(digit)
	}
	return err
}

func readBig(r reader, dst *big.Int) error {
	digits, err := r.quantity()
	dst.SetBytes(digits)
	return err
}

func readBytes(r reader, dst *[]byte) (err error) {
	*dst, err = r.bytes()
	return err
}

// readOptionalAddress reads an address, or nil for null or, as third-party
// mirrors write a creation, for no bytes.
func readOptionalAddress(r reader, dst **common.Address) error {
	if r.peek() == kindNull {
		return r.skip()
	}
	b, err := r.bytes()
	switch {
	case err != nil || len(b) == 0:
		return err
	case len(b) != common.AddressLength:
		return wrongLength(len(b), common.AddressLength)
	}
	*dst = new(common.Address(b))
	return nil
}

// readList appends a list's items to dst, and takes null for an empty list. It
// grows with the items that are there, never by a length that the input claims.
func readList[T any](r reader, dst *[]T, item func(reader, *T) error) error {
	if r.peek() == kindNull {
		return r.skip()
	}
	return r.list(func() error {
		if *dst == nil {
			*dst = make([]T, 0, 4)
		}
		var zero T
		*dst = append(*dst, zero)
		if err := item(r, &(*dst)[len(*dst)-1]); err != nil {
			return fmt.Errorf("item %d: %w", len(*dst)-1, err)
		}
		return nil
	})
}

func readHash(r reader, dst *common.Hash) error { return r.fixed(dst[:]) }

// readTuple reads a list that has exactly one item for each of parts.
func readTuple(r reader, parts ...func() error) error {
	n := 0
	err := r.list(func() error {
		if n++; n > len(parts) {
			return fmt.Errorf("want a list of %d items, got more", len(parts))
		}
		return parts[n-1]()
	})
	if err == nil && n < len(parts) {
		return fmt.Errorf("want a list of %d items, got %d", len(parts), n)
	}
	return err
}

// readVariant reads an object whose one key names a variant.
func readVariant(r reader, variant func(name []byte) error) error {
	n := 0
	err := r.object(func(name []byte) error {
		if n++; n > 1 {
			return errors.New("more than one variant")
		}
		return variant(name)
	})
	if err == nil && n == 0 {
		return errors.New("no variant")
	}
	return err
}

func unknownVariant(of string) error {
	return fmt.Errorf("unknown %s variant; a newer hlevm may read it", of)
}

// room is what a reader uses again, or hands out in parts, so that it allocates less.
type room struct {
	tx     *txFields
	hashes []common.Hash
}

func (r *room) spare() *room { return r }

// newTx returns empty fields, which are valid until the next call.
func (r *room) newTx() *txFields {
	if r.tx == nil {
		r.tx = new(txFields)
	}
	f := r.tx
	*f = txFields{}
	for i, n := range [...]*big.Int{&f.gasPrice, &f.feeCap, &f.tip, &f.value, &f.r, &f.s} {
		n.SetBits(f.words[i][:0])
	}
	return f
}
