// Package saved keeps a Go value in a file, as a list of patches that each hold what has
// changed since the one before.
//
// It saves every field by its name, exported or not, so that none can be forgotten. The tag
// `saved:"-"` leaves a field out. The tag `saved:"log"` marks a slice whose elements never
// change, of which only the length is compared. If such a slice is cut short, take a patch
// before it grows again.
package saved

import (
	"bytes"
	"encoding"
	"encoding/json"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"sync"
	"time"
	"unsafe"

	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rlp"
	"github.com/tinylib/msgp/msgp"
)

// A patch is a sequence of MessagePack values, in which nil is also a nil pointer, slice or map:
//
//	struct   a name and a patch for each field that changed, then nil
//	pointer  true, and a patch
//	slice    its length, an index and a patch for each element that changed or is new, then nil
//	map      true; then true, a key and a patch, or false and a deleted key, for each change; then nil

// Tracker makes the patches of a value. The first is relative to the zero value.
type Tracker[T any] struct{ last T }

// Patch returns what has changed since the last call, or nil.
func (t *Tracker[T]) Patch(now *T) ([]byte, error) {
	var d differ
	if changed := d.diff(reflect.ValueOf(&t.last).Elem(), reflect.ValueOf(now).Elem()); !changed || d.err != nil {
		return nil, d.err
	}
	return d.out, nil
}

type field struct {
	name  string
	index int
	log   bool
}

var fieldsByType sync.Map

func fieldsOf(t reflect.Type) []field {
	if known, ok := fieldsByType.Load(t); ok {
		return known.([]field)
	}
	var fields []field
	for i := range t.NumField() {
		if tag := t.Field(i).Tag.Get("saved"); tag != "-" {
			fields = append(fields, field{t.Field(i).Name, i, tag == "log"})
		}
	}
	fieldsByType.Store(t, fields)
	return fields
}

// of returns the field in a form that can be set, even if it is not exported.
func (f field) of(v reflect.Value) reflect.Value {
	v = v.Field(f.index)
	return reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem() //nolint:gosec // the type is the field's own
}

// isOpaque reports whether a type is saved in an encoding of its own. Such a value may be
// replaced, but is not changed in place. An empty interface comes back as a json.RawMessage.
func isOpaque(t reflect.Type) bool {
	switch t {
	case reflect.TypeFor[time.Time](), reflect.TypeFor[*big.Int](), reflect.TypeFor[*types.Header](), reflect.TypeFor[*types.Transaction](), reflect.TypeFor[any]():
		return true
	}
	return false
}

func isBytes(t reflect.Type) bool {
	return (t.Kind() == reflect.Slice || t.Kind() == reflect.Array) && t.Elem().Kind() == reflect.Uint8
}

// isFlat reports whether two values of a type are equal whenever their memory is.
func isFlat(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Map, reflect.Interface:
		return false
	case reflect.Array:
		return isFlat(t.Elem())
	case reflect.Struct:
		return !slices.ContainsFunc(fieldsOf(t), func(f field) bool { return !isFlat(t.Field(f.index).Type) })
	default:
		return true
	}
}

func memory(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size()) //nolint:gosec // the size is the value's own
}

func fresh(t reflect.Type) reflect.Value { return reflect.New(t).Elem() }

// addressable returns a shallow copy of a map's key or value.
func addressable(v reflect.Value) reflect.Value {
	c := fresh(v.Type())
	c.Set(v)
	return c
}

type differ struct {
	out []byte
	err error
}

// keepIf takes back what was written after start, unless it is wanted.
func (d *differ) keepIf(start int, wanted bool) bool {
	if !wanted {
		d.out = d.out[:start]
	}
	return wanted
}

// diff writes a patch from old to now, makes old a copy of now, and reports whether they differed.
func (d *differ) diff(old, now reflect.Value) (changed bool) {
	t, kind := now.Type(), now.Kind()
	switch {
	case (kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map || kind == reflect.Interface) && now.IsNil():
		d.out, changed = msgp.AppendNil(d.out), !old.IsNil()
		old.SetZero()
		return changed
	case isOpaque(t):
		d.opaque(now)
	case isBytes(t) && kind == reflect.Slice:
		d.out, changed = msgp.AppendBytes(d.out, now.Bytes()), old.IsNil() || !bytes.Equal(old.Bytes(), now.Bytes())
		old.SetBytes(bytes.Clone(now.Bytes()))
		return changed
	case isBytes(t):
		d.out, changed = msgp.AppendBytes(d.out, now.Bytes()), !bytes.Equal(old.Bytes(), now.Bytes())
		old.Set(now)
		return changed
	case kind == reflect.Struct:
		return d.fields(old, now)
	case kind == reflect.Slice, kind == reflect.Array:
		return d.elements(old, now)
	case kind == reflect.Map:
		return d.entries(old, now)
	case kind == reflect.Pointer:
		d.out, changed = msgp.AppendBool(d.out, true), old.IsNil()
		if changed {
			old.Set(reflect.New(t.Elem()))
		}
		return d.diff(old.Elem(), now.Elem()) || changed
	case kind == reflect.Bool:
		d.out = msgp.AppendBool(d.out, now.Bool())
	case kind == reflect.String:
		d.out = msgp.AppendString(d.out, now.String())
	case now.CanInt():
		d.out = msgp.AppendInt64(d.out, now.Int())
	case now.CanUint():
		d.out = msgp.AppendUint64(d.out, now.Uint())
	default:
		d.err = fmt.Errorf("a %s cannot be saved", t)
		return false
	}
	changed = kind == reflect.Interface || !old.Equal(now)
	old.Set(now)
	return changed
}

func (d *differ) opaque(v reflect.Value) {
	var data []byte
	var err error
	if v.Kind() == reflect.Interface {
		data, err = json.Marshal(v.Interface())
	} else {
		switch value := v.Interface().(type) {
		case *big.Int:
			data, err = value.GobEncode()
		case *types.Header:
			data, err = rlp.EncodeToBytes(value)
		case encoding.BinaryMarshaler:
			data, err = value.MarshalBinary()
		}
	}
	if d.out = msgp.AppendBytes(d.out, data); err != nil {
		d.err = err
	}
}

func (d *differ) fields(old, now reflect.Value) (changed bool) {
	for _, f := range fieldsOf(now.Type()) {
		start, compare := len(d.out), d.diff
		d.out = msgp.AppendString(d.out, f.name)
		if f.log {
			compare = d.log
		}
		changed = d.keepIf(start, compare(f.of(old), f.of(now))) || changed
	}
	d.out = msgp.AppendNil(d.out)
	return changed
}

func (d *differ) log(old, now reflect.Value) (changed bool) {
	d.out = msgp.AppendInt(d.out, now.Len())
	for i := old.Len(); i < now.Len(); i++ {
		d.out = msgp.AppendInt(d.out, i)
		d.diff(fresh(now.Type().Elem()), now.Index(i))
	}
	d.out, changed = msgp.AppendNil(d.out), old.Len() != now.Len()
	old.Set(now)
	return changed
}

func (d *differ) elements(old, now reflect.Value) (changed bool) {
	had, flat := old.Len(), isFlat(now.Type().Elem())
	if now.Kind() == reflect.Slice {
		changed = old.IsNil() || had != now.Len()
		if old.IsNil() {
			old.Set(reflect.MakeSlice(now.Type(), 0, now.Len()))
		}
		old.Grow(max(0, now.Len()-had))
		old.SetLen(now.Len())
	}
	d.out = msgp.AppendInt(d.out, now.Len())
	for i := range now.Len() {
		was, is, start := old.Index(i), now.Index(i), len(d.out)
		if i >= had {
			was.SetZero()
		} else if flat && bytes.Equal(memory(was), memory(is)) {
			continue
		}
		d.out = msgp.AppendInt(d.out, i)
		changed = d.keepIf(start, d.diff(was, is) || i >= had) || changed
	}
	d.out = msgp.AppendNil(d.out)
	return changed
}

func (d *differ) entries(old, now reflect.Value) (changed bool) {
	t := now.Type()
	d.out, changed = msgp.AppendBool(d.out, true), old.IsNil()
	if changed {
		old.Set(reflect.MakeMap(t))
	}
	begin := func(key reflect.Value, present bool) {
		d.out = msgp.AppendBool(d.out, present)
		d.diff(fresh(t.Key()), addressable(key))
	}
	for key, value := range now.Seq2() {
		start, was, found := len(d.out), fresh(t.Elem()), old.MapIndex(key)
		if found.IsValid() {
			was.Set(found)
		}
		begin(key, true)
		if d.keepIf(start, d.diff(was, addressable(value)) || !found.IsValid()) {
			old.SetMapIndex(key, was)
			changed = true
		}
	}
	if old.Len() > now.Len() {
		for key := range old.Seq() {
			if !now.MapIndex(key).IsValid() {
				begin(key, false)
				old.SetMapIndex(key, reflect.Value{})
			}
		}
		changed = true
	}
	d.out = msgp.AppendNil(d.out)
	return changed
}
