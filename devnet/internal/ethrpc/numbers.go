package ethrpc

import (
	"bytes"
	"encoding"
	"encoding/json"
	"math/big"
	"reflect"
	"strings"
)

// eitherNumberForm lets the controls in a request take each number as a JSON number or as a
// string, in decimal or 0x hex. Clients differ in which they send, and cast guesses. It
// rewrites each to the form of its parameter, and leaves what it cannot read for geth to refuse.
func eitherNumberForm(controls reflect.Type, body []byte) []byte {
	if controls == nil || !bytes.Contains(body, []byte(`"devnet_`)) {
		return body
	}
	var batch []json.RawMessage
	if json.Unmarshal(body, &batch) == nil {
		for i := range batch {
			batch[i] = fitCall(controls, batch[i])
		}
		return encoded(batch)
	}
	return fitCall(controls, body)
}

func encoded[T any](value T) json.RawMessage {
	text, _ := json.Marshal(value) // its parts have been decoded from JSON
	return text
}

func fitCall(controls reflect.Type, call json.RawMessage) json.RawMessage {
	var fields map[string]json.RawMessage
	var name string
	var params []json.RawMessage
	if json.Unmarshal(call, &fields) != nil || json.Unmarshal(fields["method"], &name) != nil || json.Unmarshal(fields["params"], &params) != nil {
		return call
	}
	name, isControl := strings.CutPrefix(name, "devnet_")
	if !isControl || name == "" {
		return call
	}
	method, known := controls.MethodByName(strings.ToUpper(name[:1]) + name[1:])
	if !known {
		return call
	}
	for i := range min(len(params), method.Type.NumIn()-1) {
		params[i] = fit(method.Type.In(i+1), params[i])
	}
	fields["params"] = encoded(params)
	return encoded(fields)
}

func fit(to reflect.Type, value json.RawMessage) json.RawMessage {
	for to.Kind() == reflect.Pointer {
		to = to.Elem()
	}
	if p := reflect.PointerTo(to); p.Implements(reflect.TypeFor[json.Unmarshaler]()) || p.Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) {
		return value
	}
	var text string
	var number json.Number
	var object map[string]json.RawMessage
	switch zero := reflect.Zero(to); {
	case (zero.CanInt() || zero.CanUint()) && json.Unmarshal(value, &text) == nil && len(text) < 80:
		digits, base := text, 10
		if hex, isHex := strings.CutPrefix(text, "0x"); isHex {
			digits, base = hex, 16
		}
		if n, ok := new(big.Int).SetString(digits, base); ok {
			return json.RawMessage(n.String())
		}
	case to.Kind() == reflect.String && json.Unmarshal(value, &number) == nil && number != "":
		return encoded(number.String())
	case to.Kind() == reflect.Struct && json.Unmarshal(value, &object) == nil:
		for key := range object {
			if field, found := to.FieldByNameFunc(func(name string) bool { return strings.EqualFold(name, key) }); found {
				object[key] = fit(field.Type, object[key])
			}
		}
		return encoded(object)
	}
	return value
}
