package rows

import (
	"encoding/binary"
	"encoding/hex"
	"iter"
	"math/big"
	"strconv"

	"github.com/ethereum/go-ethereum/common"
)

// Kind is the form of one value.
type Kind uint8

// The kinds of value. Amounts and JSON are KindText.
const (
	KindNull Kind = iota
	KindInt
	KindBlob
	KindText
)

// Value is one cell. Bytes points into the Rows that it came from.
type Value struct {
	Kind  Kind
	Int   int64
	Bytes []byte
}

func (v Value) String() string {
	switch v.Kind {
	case KindNull:
		return "NULL"
	case KindInt:
		return strconv.FormatInt(v.Int, 10)
	case KindBlob:
		return "0x" + hex.EncodeToString(v.Bytes)
	default:
		return string(v.Bytes)
	}
}

// Rows are some rows of one table, packed one value after another: a Kind, then
// eight bytes for an integer, or four bytes of length and the bytes. Being free
// of pointers, they cost the garbage collector nothing while they are queued.
//
// The methods that add a value return the receiver, and End closes a row.
type Rows struct {
	Data  []byte
	Count int
}

// End closes a row.
func (r *Rows) End() { r.Count++ }

// Null adds a NULL.
func (r *Rows) Null() *Rows {
	r.Data = append(r.Data, byte(KindNull))
	return r
}

// Int adds an integer.
func (r *Rows) Int(n int) *Rows { return r.Uint(uint64(n)) }

// Uint adds an integer. Above 2^63 it is stored as a negative one.
func (r *Rows) Uint(n uint64) *Rows {
	r.Data = binary.LittleEndian.AppendUint64(append(r.Data, byte(KindInt)), n)
	return r
}

// Bool adds 1 or 0.
func (r *Rows) Bool(b bool) *Rows {
	if b {
		return r.Uint(1)
	}
	return r.Uint(0)
}

func (r *Rows) sized(kind Kind, b []byte) *Rows {
	r.Data = append(binary.LittleEndian.AppendUint32(append(r.Data, byte(kind)), uint32(len(b))), b...)
	return r
}

// Blob adds bytes. No bytes are an empty value, not a NULL.
func (r *Rows) Blob(b []byte) *Rows { return r.sized(KindBlob, b) }

// blobOrNull adds bytes, or a NULL if there are none.
func (r *Rows) blobOrNull(b []byte) *Rows {
	if len(b) == 0 {
		return r.Null()
	}
	return r.Blob(b)
}

// Address adds an address, or a NULL for nil.
func (r *Rows) Address(a *common.Address) *Rows {
	if a == nil {
		return r.Null()
	}
	return r.Blob(a[:])
}

// Text adds text.
func (r *Rows) Text(s string) *Rows { return r.sized(KindText, []byte(s)) }

// Amount adds a number as decimal text, or a NULL for nil.
func (r *Rows) Amount(n *big.Int) *Rows {
	var digits [80]byte
	switch {
	case n == nil:
		return r.Null()
	case n.IsUint64():
		return r.sized(KindText, strconv.AppendUint(digits[:0], n.Uint64(), 10))
	}
	return r.sized(KindText, n.Append(digits[:0], 10))
}

// Value adds a value of any kind.
func (r *Rows) Value(v Value) *Rows {
	switch v.Kind {
	case KindNull:
		return r.Null()
	case KindInt:
		return r.Uint(uint64(v.Int))
	default:
		return r.sized(v.Kind, v.Bytes)
	}
}

// Row adds a whole row.
func (r *Rows) Row(values []Value) {
	for _, v := range values {
		r.Value(v)
	}
	r.End()
}

// first returns one value of the first row.
func (r Rows) first(t *Table, column string) Value {
	c := Cursor(r.Data)
	for range t.Position(column) {
		c.Next()
	}
	return c.Next()
}

// Cursor reads packed values in order.
type Cursor []byte

// Next returns the next value. The cursor is used up when its length is zero.
func (c *Cursor) Next() Value {
	var one [1]Value
	c.Fill(one[:])
	return one[0]
}

// Fill reads as many values as row has room for.
func (c *Cursor) Fill(row []Value) {
	data := *c
	for i := range row {
		v := &row[i]
		switch v.Kind, v.Int, v.Bytes = Kind(data[0]), 0, nil; v.Kind {
		case KindNull:
			data = data[1:]
		case KindInt:
			v.Int, data = int64(binary.LittleEndian.Uint64(data[1:])), data[9:]
		default:
			end := 5 + int(binary.LittleEndian.Uint32(data[1:]))
			v.Bytes, data = data[5:end:end], data[end:]
		}
	}
	*c = data
}

// All yields each row of a table. The slice is reused from row to row.
func (r Rows) All(t *Table) iter.Seq[[]Value] {
	return func(yield func([]Value) bool) {
		row := make([]Value, len(t.Columns))
		for c := Cursor(r.Data); len(c) > 0; {
			if c.Fill(row); !yield(row) {
				return
			}
		}
	}
}
