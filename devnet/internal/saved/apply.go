package saved

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rlp"
	"github.com/tinylib/msgp/msgp"
)

var errMisfit = errors.New("a value does not fit its field")

// Apply changes a value by the next of a Tracker's patches.
func Apply[T any](to *T, patch []byte) error {
	p := patcher{rest: patch}
	p.apply(reflect.ValueOf(to).Elem())
	if len(p.rest) > 0 {
		p.check(errMisfit)
	}
	return p.err
}

type patcher struct {
	rest []byte
	err  error // the first
}

func (p *patcher) check(err error) {
	if p.err == nil {
		p.err = err
	}
}

func take[T any](p *patcher, read func([]byte) (T, []byte, error)) T {
	value, rest, err := read(p.rest)
	p.rest = rest
	p.check(err)
	return value
}

// ended takes a nil if one comes next. After an error, everything has ended.
func (p *patcher) ended() bool {
	if p.err == nil && msgp.IsNil(p.rest) {
		p.rest = p.rest[1:]
		return true
	}
	return p.err != nil
}

func (p *patcher) apply(v reflect.Value) {
	switch t, kind := v.Type(), v.Kind(); {
	case kind == reflect.Struct && !isOpaque(t):
		p.fields(v)
	case p.ended():
		v.SetZero()
	case isOpaque(t):
		p.check(setOpaque(v, bytes.Clone(take(p, msgp.ReadBytesZC))))
	case isBytes(t) && kind == reflect.Slice:
		v.SetBytes(append([]byte{}, take(p, msgp.ReadBytesZC)...))
	case isBytes(t):
		if data := take(p, msgp.ReadBytesZC); copy(v.Bytes(), data) != max(len(data), v.Len()) {
			p.check(errMisfit)
		}
	case kind == reflect.Slice, kind == reflect.Array:
		p.elements(v)
	case kind == reflect.Map:
		p.entries(v)
	case kind == reflect.Pointer:
		take(p, msgp.ReadBoolBytes)
		if v.IsNil() {
			v.Set(reflect.New(t.Elem()))
		}
		p.apply(v.Elem())
	case kind == reflect.Bool:
		v.SetBool(take(p, msgp.ReadBoolBytes))
	case kind == reflect.String:
		v.SetString(take(p, msgp.ReadStringBytes))
	case v.CanInt():
		v.SetInt(take(p, msgp.ReadInt64Bytes))
	case v.CanUint():
		v.SetUint(take(p, msgp.ReadUint64Bytes))
	default:
		p.check(errMisfit)
	}
}

func setOpaque(v reflect.Value, data []byte) error {
	switch to := v.Addr().Interface().(type) {
	case *time.Time:
		return to.UnmarshalBinary(data)
	case **big.Int:
		*to = new(big.Int)
		return (*to).GobDecode(data)
	case **types.Header:
		*to = new(types.Header)
		return rlp.DecodeBytes(data, *to)
	case **types.Transaction:
		*to = new(types.Transaction)
		return (*to).UnmarshalBinary(data)
	case *any:
		*to = json.RawMessage(data)
	}
	return nil
}

func (p *patcher) fields(v reflect.Value) {
	fields := fieldsOf(v.Type())
	for !p.ended() {
		name := take(p, msgp.ReadStringZC)
		at := slices.IndexFunc(fields, func(f field) bool { return f.name == string(name) })
		if at < 0 {
			p.check(fmt.Errorf("this version does not know the field %.40q of %s", name, v.Type()))
			return
		}
		p.apply(fields[at].of(v))
	}
}

// elements grows a slice only as its elements come, so a false length takes no memory.
func (p *patcher) elements(v reflect.Value) {
	length, grows := take(p, msgp.ReadIntBytes), v.Kind() == reflect.Slice
	if grows && v.IsNil() {
		v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	} else if grows {
		v.SetLen(max(0, min(length, v.Len())))
	}
	for !p.ended() {
		i := take(p, msgp.ReadIntBytes)
		if grows && i == v.Len() {
			v.Grow(1)
			v.SetLen(i + 1)
			v.Index(i).SetZero()
		}
		if i < 0 || i >= v.Len() {
			p.check(errMisfit)
			return
		}
		p.apply(v.Index(i))
	}
	if v.Len() != length {
		p.check(errMisfit)
	}
}

func (p *patcher) entries(v reflect.Value) {
	t := v.Type()
	take(p, msgp.ReadBoolBytes)
	if v.IsNil() {
		v.Set(reflect.MakeMap(t))
	}
	for !p.ended() {
		present, key, value := take(p, msgp.ReadBoolBytes), fresh(t.Key()), fresh(t.Elem())
		p.apply(key)
		if !present {
			v.SetMapIndex(key, reflect.Value{})
			continue
		}
		if found := v.MapIndex(key); found.IsValid() {
			value.Set(found)
		}
		p.apply(value)
		v.SetMapIndex(key, value)
	}
}
