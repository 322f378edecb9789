// Package jsonpair reads and writes the JSON arrays of two values that Core's API uses.
package jsonpair

import (
	"encoding/json"
	"errors"
)

// Pair is a JSON array of exactly two values.
type Pair[A, B any] struct {
	First  A
	Second B
}

// Of returns a pair.
func Of[A, B any](first A, second B) Pair[A, B] { return Pair[A, B]{first, second} }

// MarshalJSON implements json.Marshaler.
func (p Pair[A, B]) MarshalJSON() ([]byte, error) { return json.Marshal([]any{p.First, p.Second}) }

// UnmarshalJSON implements json.Unmarshaler.
func (p *Pair[A, B]) UnmarshalJSON(data []byte) error {
	var items []json.RawMessage
	if err := json.Unmarshal(data, &items); err != nil || len(items) != 2 {
		return errors.New("expected an array of two")
	}
	return errors.Join(json.Unmarshal(items[0], &p.First), json.Unmarshal(items[1], &p.Second))
}
