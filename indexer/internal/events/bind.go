package events

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	ethabi "github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
)

// Binding fills a Go struct from an event's logs.
type Binding struct {
	event *Event
	// fields has the struct's field for each parameter, or -1.
	fields []int
}

// Bind matches each exported field of a struct to a parameter, by its name or its abi tag,
// whatever their case and underscores. It passes over the fields that ignore accepts.
func (e *Event) Bind(t reflect.Type, ignore func(reflect.StructField) bool) (*Binding, error) {
	if t.Kind() != reflect.Struct {
		return nil, fmt.Errorf("%s is not a struct", t)
	}
	plain := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }
	var names []string
	for i, input := range e.Inputs {
		if names = append(names, input.Name); input.Name == "" {
			names[i] = fmt.Sprint("arg", i)
		}
	}
	b := &Binding{e, slices.Repeat([]int{-1}, len(names))}
	for place := range t.NumField() {
		field := t.Field(place)
		name, tagged := field.Tag.Lookup("abi")
		if !field.IsExported() || name == "-" || ignore(field) {
			continue
		} else if !tagged {
			name = field.Name
		}
		fits := func(parameter string) bool { return plain(parameter) == plain(name) }
		i := slices.IndexFunc(names, fits)
		if exact := slices.Index(names, name); exact >= 0 {
			i = exact
		} else if i >= 0 && slices.ContainsFunc(names[i+1:], fits) {
			return nil, fmt.Errorf(`the field %s fits several parameters of %s: name one with a tag, such as abi:"%s"`, field.Name, e.Name, names[i])
		}
		switch {
		case i < 0:
			return nil, fmt.Errorf("the field %s is no parameter of %s, which has %s", field.Name, e.Name, strings.Join(names, ", "))
		case b.fields[i] >= 0:
			return nil, fmt.Errorf("the fields %s and %s are both the parameter %s", t.Field(b.fields[i]).Name, field.Name, names[i])
		case !holds(field.Type, e.goType(i)):
			return nil, fmt.Errorf("the field %s is of type %s, and the parameter %s (%s) needs %s", field.Name, field.Type, names[i], &e.types[i], e.goType(i))
		}
		b.fields[i] = place
	}
	return b, nil
}

// goType returns the type that abigen gives a parameter.
func (e *Event) goType(i int) reflect.Type {
	if e.Inputs[i].Indexed && isHashed(&e.types[i]) {
		return reflect.TypeFor[common.Hash]()
	}
	return e.types[i].GetType()
}

// holds reports whether a type takes every value of another without loss. A struct takes a
// tuple's fields in order.
func holds(to, from reflect.Type) bool {
	switch kind := to.Kind(); {
	case kind != from.Kind():
		return false
	case kind == reflect.Struct:
		same := to.NumField() == from.NumField()
		for i := 0; same && i < to.NumField(); i++ {
			same = to.Field(i).IsExported() && holds(to.Field(i).Type, from.Field(i).Type)
		}
		return same
	case kind == reflect.Slice || kind == reflect.Array:
		return (kind == reflect.Slice || to.Len() == from.Len()) && holds(to.Elem(), from.Elem())
	}
	return from.ConvertibleTo(to)
}

func assign(to, from reflect.Value) {
	switch {
	case from.Type().ConvertibleTo(to.Type()):
		to.Set(from.Convert(to.Type()))
	case to.Kind() == reflect.Struct:
		for i := range to.NumField() {
			assign(to.Field(i), from.Field(i))
		}
	default:
		if to.Kind() == reflect.Slice {
			to.Set(reflect.MakeSlice(to.Type(), from.Len(), from.Len()))
		}
		for i := range from.Len() {
			assign(to.Index(i), from.Index(i))
		}
	}
}

// Fill sets the fields of a struct of the bound type.
func (b *Binding) Fill(out reflect.Value, topics []common.Hash, data []byte) error {
	e := b.event
	// Only a log in the compilers' encoding is safe to hand to geth, which follows any offset.
	if _, err := e.Decode(topics, data); err != nil {
		return err
	}
	var unindexed ethabi.Arguments
	for _, t := range e.data {
		unindexed = append(unindexed, ethabi.Argument{Type: *t})
	}
	values, err := unindexed.UnpackValues(data)
	if err != nil {
		return err
	}
	topics = e.indexed(topics)
	for i, input := range e.Inputs {
		var value reflect.Value
		switch {
		case !input.Indexed:
			value, values = reflect.ValueOf(values[0]), values[1:]
		case isHashed(&e.types[i]):
			value, topics = reflect.ValueOf(topics[0]), topics[1:]
		default:
			one, err := ethabi.Arguments{{Type: e.types[i]}}.UnpackValues(topics[0][:])
			if err != nil {
				return err
			}
			value, topics = reflect.ValueOf(one[0]), topics[1:]
		}
		if b.fields[i] >= 0 {
			assign(out.Field(b.fields[i]), value)
		}
	}
	return nil
}
