package sieve

import (
	"context"
	"slices"
)

// Skimmer reads one block's header and system transactions. It returns false if the block
// must be decoded instead.
type Skimmer func(into *Skim) bool

// Request goes with one call of a source's Fetch, in its context. It says which blocks are
// wanted whole, and takes the source's Skimmers for the others.
type Request struct {
	Sieve *Sieve
	// Skimmers has a place for each block that is asked for, which is nil until it is offered.
	Skimmers []Skimmer

	numbers []uint64
}

// NewRequest returns the Request for some ascending blocks.
func NewRequest(s *Sieve, numbers []uint64) *Request {
	return &Request{Sieve: s, Skimmers: make([]Skimmer, len(numbers)), numbers: numbers}
}

// Offer sets a block's Skimmer. Different blocks may be offered at once.
func (r *Request) Offer(number uint64, skim Skimmer) {
	if i, found := slices.BinarySearch(r.numbers, number); found {
		r.Skimmers[i] = skim
	}
}

type key struct{}

type addressed struct {
	source  any
	request *Request
}

// With returns a context that has a Request for one source, or none if r is nil. A source that
// is wrapped in a program's own does not get it, since a Skimmer would go round the wrapper.
func With(ctx context.Context, source any, r *Request) context.Context {
	return context.WithValue(ctx, key{}, addressed{source, r})
}

// For returns the Request that a context has for a source, or nil.
func For[S comparable](ctx context.Context, source S) *Request {
	to, _ := ctx.Value(key{}).(addressed)
	if asked, ok := to.source.(S); !ok || asked != source {
		return nil
	}
	return to.request
}
