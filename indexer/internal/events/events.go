// Package events turns the events of a user's ABI into typed columns.
package events

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	ethabi "github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/internal/codec/artifact"
)

// Definition is an event's or a function's entry in an ABI.
type Definition struct {
	Type      string  `json:"type"`
	Name      string  `json:"name"`
	Anonymous bool    `json:"anonymous"`
	Inputs    []Input `json:"inputs"`
	// These two tell whether a function only reads. Old compilers write the second.
	StateMutability string `json:"stateMutability,omitempty"`
	Constant        bool   `json:"constant,omitempty"`
}

// OnlyReads reports whether a function cannot change state.
func (d Definition) OnlyReads() bool {
	return d.Constant || d.StateMutability == "view" || d.StateMutability == "pure"
}

// Identity is the same for two definitions if their tables would hold the same rows.
func (d Definition) Identity() string { return fmt.Sprint(d.Type, d.Name, d.Anonymous, d.Inputs) }

// Input is a parameter of an event, or a field of a tuple.
type Input struct {
	Name       string  `json:"name"`
	Type       string  `json:"type"`
	Indexed    bool    `json:"indexed,omitempty"`
	Components []Input `json:"components,omitempty"`
}

// Definitions returns the events of an ABI file, in its order.
func Definitions(file []byte) ([]Definition, error) {
	definitions, err := OfKind(file, "event")
	if err == nil && len(definitions) == 0 {
		return nil, errors.New("it has no events")
	}
	return definitions, err
}

// OfKind returns an ABI file's entries of the kind "event", "function" or "error", in its order.
func OfKind(file []byte, kind string) ([]Definition, error) {
	entries, err := artifact.Entries(file, kind)
	if err != nil {
		return nil, err
	}
	definitions := make([]Definition, len(entries))
	for i, entry := range entries {
		if err := json.Unmarshal(entry, &definitions[i]); err != nil {
			return nil, fmt.Errorf("it is not a JSON ABI: %w", err)
		}
		if err := definitions[i].checkSpelling(); err != nil {
			return nil, err
		}
	}
	return definitions, nil
}

var (
	eventName = regexp.MustCompile(`^[A-Za-z_$][A-Za-z0-9_$]*$`)
	typeName  = regexp.MustCompile(`^(address|bool|string|function|tuple|(bytes|int|uint)([1-9][0-9]*)?)(\[(0|[1-9][0-9]*)?\])*$`)
)

// checkSpelling refuses a name or type that no compiler writes. An event's topic is
// the hash of these, so a stray character would leave its table silently empty.
func (d Definition) checkSpelling() error {
	if d.Name != "" && !eventName.MatchString(d.Name) {
		return fmt.Errorf("the event name %q is not an identifier, so no log could match it", d.Name)
	}
	return checkTypeNames(d.Name, d.Inputs)
}

func checkTypeNames(event string, inputs []Input) error {
	for i, input := range inputs {
		if !typeName.MatchString(input.Type) {
			return fmt.Errorf("event %s, parameter %d of type %q: no such type in an ABI", event, i+1, input.Type)
		}
		if err := checkTypeNames(event, input.Components); err != nil {
			return err
		}
	}
	return nil
}

// Kind is the form of a column's values.
type Kind uint8

// The kinds of column.
const (
	Small  Kind = iota // a bool, or an integer that always fits 64 signed bits
	Number             // any other integer
	Bytes              // an address, bytes, or the hash of an indexed dynamic value
	Text               // a string, or an array as JSON
)

// Field is one column of an event.
type Field struct {
	Name    string
	Kind    Kind
	Indexed bool
	// Type is its type in the ABI.
	Type string
}

// Event decodes one event's logs, or one function's calls.
type Event struct {
	Definition
	Signature string
	Topic     common.Hash
	// Fields are the parameters in order, with a tuple's fields side by side.
	Fields []Field

	types []ethabi.Type
	data  []*ethabi.Type // those that are not indexed
}

// New checks a definition. No field takes one of the reserved names.
func New(d Definition, reserved []string) (*Event, error) {
	if d.Name == "" {
		return nil, errors.New("an event has no name")
	}
	e := &Event{Definition: d, types: make([]ethabi.Type, len(d.Inputs))}
	var typeNames []string
	columns := NewNames(reserved...)
	for i, input := range d.Inputs {
		var err error
		if e.types[i], err = ethabi.NewType(input.Type, "", components(input.Components)); err == nil {
			err = checkType(&e.types[i])
		}
		if err != nil {
			return nil, fmt.Errorf("event %s, parameter %d of type %q: %w", d.Name, i+1, input.Type, err)
		}
		if typeNames = append(typeNames, e.types[i].String()); !input.Indexed {
			e.data = append(e.data, &e.types[i])
		}
		e.addFields(fieldName(input, i), input, &e.types[i], columns)
	}
	if len(e.Fields) > 500 || e.topics() > 4 {
		return nil, fmt.Errorf("event %s has more parameters than a log can hold", d.Name)
	}
	e.Signature = d.Name + "(" + strings.Join(typeNames, ",") + ")"
	e.Topic = crypto.Keccak256Hash([]byte(e.Signature))
	return e, nil
}

// topics returns how many topics the event's logs have.
func (e *Event) topics() int {
	if e.Anonymous {
		return len(e.types) - len(e.data)
	}
	return 1 + len(e.types) - len(e.data)
}

// components converts a tuple's fields for geth. It makes up their names, since geth
// refuses a field that has none.
func components(inputs []Input) (list []ethabi.ArgumentMarshaling) {
	for i, input := range inputs {
		list = append(list, ethabi.ArgumentMarshaling{Name: fmt.Sprint("f", i), Type: input.Type, Components: components(input.Components)})
	}
	return list
}

func checkType(t *ethabi.Type) error {
	switch t.T {
	case ethabi.IntTy, ethabi.UintTy:
		if t.Size == 0 || t.Size > 256 || t.Size%8 != 0 {
			return errors.New("no such integer")
		}
	case ethabi.ArrayTy, ethabi.SliceTy:
		if t.T == ethabi.ArrayTy && (t.Size == 0 || t.Size > 1<<20) {
			return errors.New("no log can hold an array of that length")
		}
		return checkType(t.Elem)
	case ethabi.TupleTy:
		if len(t.TupleElems) == 0 {
			return errors.New("its components are missing")
		}
		for _, elem := range t.TupleElems {
			if err := checkType(elem); err != nil {
				return err
			}
		}
	}
	return nil
}

func fieldName(input Input, position int) string {
	if name := Identifier(input.Name); name != "" {
		return name
	}
	return fmt.Sprint("arg", position)
}

func (e *Event) addFields(name string, input Input, t *ethabi.Type, columns Names) {
	f := Field{Kind: Bytes, Indexed: input.Indexed, Type: t.String()}
	switch {
	case input.Indexed && isHashed(t):
		name += "_hash"
	case t.T == ethabi.TupleTy:
		for i, component := range input.Components {
			component.Indexed = false
			e.addFields(name+"_"+fieldName(component, i), component, t.TupleElems[i], columns)
		}
		return
	case t.T == ethabi.BoolTy || t.T == ethabi.IntTy && t.Size <= 64 || t.T == ethabi.UintTy && t.Size < 64:
		f.Kind = Small
	case t.T == ethabi.IntTy || t.T == ethabi.UintTy:
		f.Kind = Number
	case t.T == ethabi.StringTy || t.T == ethabi.SliceTy || t.T == ethabi.ArrayTy:
		f.Kind = Text
	}
	f.Name = columns.Take(name)
	e.Fields = append(e.Fields, f)
}

// isHashed reports whether a topic holds only the hash of an indexed value.
func isHashed(t *ethabi.Type) bool {
	return t.T == ethabi.StringTy || t.T == ethabi.BytesTy || t.T == ethabi.SliceTy || t.T == ethabi.ArrayTy || t.T == ethabi.TupleTy
}
