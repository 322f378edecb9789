package events

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	ethabi "github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/go-faster/jx"
)

// Logs are read here rather than by geth's abi package, which follows offsets
// wherever they point. Anyone can emit a log whose offsets overlap, and a few
// kilobytes of those unpack to gigabytes. This reader takes only the encoding
// that compilers write, so each byte is read once.

// Value is one column's value: Number for Small and Number, and otherwise Bytes.
type Value struct {
	Number *big.Int
	Bytes  []byte
}

// node is a decoded value: a word or byte string, or the items of an array or tuple.
type node struct {
	bytes []byte
	items []node
}

var errShort = errors.New("the data is too short")

// Decode returns a value for each of Fields, or why the log does not fit.
func (e *Event) Decode(topics []common.Hash, data []byte) ([]Value, error) {
	if len(topics) != e.topics() {
		return nil, fmt.Errorf("it has %d topics, and the event has %d", len(topics), e.topics())
	}
	unindexed, size, err := e.readUnindexed(data)
	if err != nil {
		return nil, err
	}
	if size != len(data) {
		return nil, fmt.Errorf("%d bytes follow the event's data", len(data)-size)
	}
	values := make([]Value, 0, len(e.Fields))
	topics = e.indexed(topics)
	for i, input := range e.Inputs {
		t := &e.types[i]
		if !input.Indexed {
			values, unindexed = flatten(values, input, t, unindexed[0]), unindexed[1:]
			continue
		}
		word := topics[0][:]
		if topics = topics[1:]; isHashed(t) {
			values = append(values, Value{Bytes: word})
		} else if n, _, err := read(word, t); err == nil {
			values = flatten(values, input, t, n)
		} else {
			return nil, err
		}
	}
	return values, nil
}

// Selects reports whether calldata begins with the function's selector.
func (e *Event) Selects(input []byte) bool { return bytes.HasPrefix(input, e.Topic[:4]) }

// DecodeCall is Decode for calldata that the function Selects. It ignores bytes after the
// arguments, as the contract does: wallets and aggregators put their tags there.
func (e *Event) DecodeCall(input []byte) ([]Value, error) {
	arguments, _, err := e.readAll(input[4:])
	if err != nil {
		return nil, err
	}
	values := make([]Value, 0, len(e.Fields))
	for i, argument := range arguments {
		values = flatten(values, e.Inputs[i], &e.types[i], argument)
	}
	return values, nil
}

// indexed returns the topics that hold parameters, out of all those of a log that fits the event.
func (e *Event) indexed(topics []common.Hash) []common.Hash {
	return topics[len(topics)-(len(e.types)-len(e.data)):]
}

// readUnindexed reads the parameters that are in a log's data.
func (e *Event) readUnindexed(data []byte) (items []node, size int, err error) {
	return readSequence(data, len(e.data), func(i int) *ethabi.Type { return e.data[i] })
}

// readAll reads every parameter from what follows a selector.
func (e *Event) readAll(data []byte) (items []node, size int, err error) {
	return readSequence(data, len(e.types), func(i int) *ethabi.Type { return &e.types[i] })
}

func isDynamic(t *ethabi.Type) bool {
	switch t.T {
	case ethabi.ArrayTy:
		return isDynamic(t.Elem)
	case ethabi.TupleTy:
		return slices.ContainsFunc(t.TupleElems, isDynamic)
	}
	return t.T == ethabi.StringTy || t.T == ethabi.BytesTy || t.T == ethabi.SliceTy
}

// readLength reads a word that counts or points into data, and so cannot exceed it.
func readLength(data []byte, at int) (int, error) {
	if at+32 > len(data) {
		return 0, errShort
	}
	n := new(big.Int).SetBytes(data[at : at+32])
	if !n.IsInt64() || n.Int64() > int64(len(data)) {
		return 0, errShort
	}
	return int(n.Int64()), nil
}

// readSequence reads n heads and then their tails, and returns their size.
func readSequence(data []byte, n int, typeOf func(int) *ethabi.Type) (items []node, size int, err error) {
	if 32*n > len(data) {
		return nil, 0, errShort
	}
	items = make([]node, n)
	type tail struct{ item, offset int }
	var tails []tail
	for i := range items {
		used := 32
		if t := typeOf(i); isDynamic(t) {
			tails = append(tails, tail{item: i})
			tails[len(tails)-1].offset, err = readLength(data, size)
		} else {
			items[i], used, err = read(data[size:], t)
		}
		if err != nil {
			return nil, 0, err
		}
		size += used
	}
	for _, t := range tails {
		if t.offset != size {
			return nil, 0, errors.New("an offset points elsewhere than to the next value")
		}
		var used int
		if items[t.item], used, err = read(data[size:], typeOf(t.item)); err != nil {
			return nil, 0, err
		}
		size += used
	}
	return items, size, nil
}

func read(data []byte, t *ethabi.Type) (n node, size int, err error) {
	elem := func(int) *ethabi.Type { return t.Elem }
	switch t.T {
	case ethabi.TupleTy:
		n.items, size, err = readSequence(data, len(t.TupleElems), func(i int) *ethabi.Type { return t.TupleElems[i] })
		return n, size, err
	case ethabi.ArrayTy:
		n.items, size, err = readSequence(data, t.Size, elem)
		return n, size, err
	case ethabi.SliceTy, ethabi.StringTy, ethabi.BytesTy:
		length, err := readLength(data, 0)
		if err != nil {
			return n, 0, err
		}
		if t.T == ethabi.SliceTy {
			n.items, size, err = readSequence(data[32:], length, elem)
			return n, 32 + size, err
		}
		if size = 32 + (length+31)/32*32; size > len(data) {
			return n, 0, errShort
		}
		return node{bytes: data[32 : 32+length]}, size, nil
	}
	if len(data) < 32 {
		return n, 0, errShort
	}
	word, padding, fill := data[:32], []byte(nil), byte(0)
	switch n.bytes = word; t.T {
	case ethabi.AddressTy:
		padding, n.bytes = word[:12], word[12:]
	case ethabi.FixedBytesTy, ethabi.FunctionTy:
		n.bytes, padding = word[:t.Size], word[t.Size:]
	case ethabi.BoolTy:
		padding = append(bytes.Clone(word[:31]), word[31]>>1)
	default:
		if padding = word[:32-t.Size/8]; t.T == ethabi.IntTy && word[len(padding)] >= 0x80 {
			fill = 0xff
		}
	}
	if bytes.Count(padding, []byte{fill}) != len(padding) {
		return n, 0, fmt.Errorf("%s is not a value of type %s", hexutil.Encode(word), t)
	}
	return n, 32, nil
}

func integer(t *ethabi.Type, word []byte) *big.Int {
	n := new(big.Int).SetBytes(word)
	if t.T == ethabi.IntTy && word[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(common.Big1, 256))
	}
	return n
}

// text makes a string fit for any database, none of which takes every byte.
func text(b []byte) string {
	return strings.ReplaceAll(strings.ToValidUTF8(string(b), "\uFFFD"), "\x00", "\uFFFD")
}

func flatten(values []Value, input Input, t *ethabi.Type, n node) []Value {
	switch t.T {
	case ethabi.TupleTy:
		for i, item := range n.items {
			values = flatten(values, input.Components[i], t.TupleElems[i], item)
		}
		return values
	case ethabi.ArrayTy, ethabi.SliceTy:
		var e jx.Encoder
		writeJSON(&e, input, t, n)
		return append(values, Value{Bytes: e.Bytes()})
	case ethabi.StringTy:
		return append(values, Value{Bytes: []byte(text(n.bytes))})
	case ethabi.BoolTy, ethabi.IntTy, ethabi.UintTy:
		return append(values, Value{Number: integer(t, n.bytes)})
	}
	return append(values, Value{Bytes: n.bytes})
}

// writeJSON writes integers of more than 32 bits as strings, so that they stay exact.
func writeJSON(e *jx.Encoder, input Input, t *ethabi.Type, n node) {
	switch t.T {
	case ethabi.TupleTy:
		e.ObjStart()
		for i, item := range n.items {
			e.FieldStart(fieldName(input.Components[i], i))
			writeJSON(e, input.Components[i], t.TupleElems[i], item)
		}
		e.ObjEnd()
	case ethabi.ArrayTy, ethabi.SliceTy:
		e.ArrStart()
		for _, item := range n.items {
			writeJSON(e, input, t.Elem, item)
		}
		e.ArrEnd()
	case ethabi.StringTy:
		e.Str(text(n.bytes))
	case ethabi.BoolTy:
		e.Bool(n.bytes[31] == 1)
	case ethabi.IntTy, ethabi.UintTy:
		if t.Size <= 32 {
			e.Int64(integer(t, n.bytes).Int64())
		} else {
			e.Str(integer(t, n.bytes).String())
		}
	default:
		e.Str(hexutil.Encode(n.bytes))
	}
}
