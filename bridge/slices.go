package bridge

import (
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
)

// times returns the time of each item.
func times[T any](items []T, at func(T) time.Time) []time.Time {
	all := make([]time.Time, len(items))
	for i, item := range items {
		all[i] = at(item)
	}
	return all
}

// filter returns the items to keep, in a new slice.
func filter[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

func findToken(tokens []hypercore.Token, match func(hypercore.Token) bool) (hypercore.Token, bool) {
	if at := slices.IndexFunc(tokens, match); at >= 0 {
		return tokens[at], true
	}
	return hypercore.Token{}, false
}
