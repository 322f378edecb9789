package bridge

import (
	"slices"
	"time"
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
