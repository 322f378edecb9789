package indexer

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
)

// maxBlock is the highest block number that a store can hold.
const maxBlock = math.MaxInt64

var allBlocks = Between(1, maxBlock)

// Range is the blocks from First to Last, both included.
type Range struct {
	First uint64 `json:"first"`
	Last  uint64 `json:"last"`
}

// Count returns the number of blocks.
func (r Range) Count() uint64 { return r.Last - r.First + 1 }

func (r Range) String() string {
	if r.First == r.Last {
		return fmt.Sprint(r.First)
	}
	return fmt.Sprintf("%d-%d", r.First, r.Last)
}

// Ranges is a set of blocks, as ascending ranges that do not touch. Its methods
// return new sets, and leave their operands as they were.
type Ranges []Range

// Between returns the blocks from first to last: none if last is lower.
func Between(first, last uint64) Ranges {
	if first > last {
		return nil
	}
	return Ranges{{first, last}}
}

// NewRanges returns the set of the blocks in any of list, which may be in any order.
func NewRanges(list ...Range) Ranges {
	sorted := slices.SortedFunc(slices.Values(list), func(a, b Range) int { return cmp.Compare(a.First, b.First) })
	var set Ranges
	for _, r := range sorted {
		if n := len(set); n > 0 && r.First <= set[n-1].Last+1 {
			set[n-1].Last = max(set[n-1].Last, r.Last)
		} else {
			set = append(set, r)
		}
	}
	return set
}

// Union returns the blocks that are in either set.
func (s Ranges) Union(t Ranges) Ranges { return NewRanges(slices.Concat(s, t)...) }

// Intersect returns the blocks that are in both sets.
func (s Ranges) Intersect(t Ranges) Ranges {
	var both Ranges
	for len(s) > 0 && len(t) > 0 {
		both = append(both, Between(max(s[0].First, t[0].First), min(s[0].Last, t[0].Last))...)
		if s[0].Last < t[0].Last {
			s = s[1:]
		} else {
			t = t[1:]
		}
	}
	return both
}

// Subtract returns the blocks of s that are not in t.
func (s Ranges) Subtract(t Ranges) Ranges {
	var outside Ranges
	next := uint64(0)
	for _, r := range t {
		if r.First > next {
			outside = append(outside, Range{next, r.First - 1})
		}
		next = r.Last + 1
	}
	return s.Intersect(append(outside, Between(next, maxBlock)...))
}

// Overlaps reports whether any block of r is in the set.
func (s Ranges) Overlaps(r Range) bool {
	i, _ := slices.BinarySearchFunc(s, r.First, func(r Range, n uint64) int { return cmp.Compare(r.Last, n) })
	return i < len(s) && s[i].First <= r.Last
}

// Contains reports whether block n is in the set.
func (s Ranges) Contains(n uint64) bool { return s.Overlaps(Range{n, n}) }

// Span returns the blocks from the set's first to its last, gaps included.
func (s Ranges) Span() Ranges {
	if len(s) == 0 {
		return nil
	}
	return Between(s[0].First, s[len(s)-1].Last)
}

// Gaps returns the blocks that are missing between the set's first and its last.
func (s Ranges) Gaps() Ranges { return s.Span().Subtract(s) }

// Count returns the number of blocks.
func (s Ranges) Count() (n uint64) {
	for _, r := range s {
		n += r.Count()
	}
	return n
}

// Pieces yields the set as ranges of at most size blocks.
func (s Ranges) Pieces(size uint64) iter.Seq[Range] {
	return func(yield func(Range) bool) {
		for _, r := range s {
			for first := r.First; first <= r.Last; first += size {
				if !yield(Range{first, min(r.Last, first+size-1)}) {
					return
				}
			}
		}
	}
}

// String lists the first few ranges, and counts the rest.
func (s Ranges) String() string {
	const most = 8
	if len(s) == 0 {
		return "none"
	}
	var parts []string
	for _, r := range s[:min(len(s), most)] {
		parts = append(parts, r.String())
	}
	if len(s) > most {
		parts = append(parts, fmt.Sprintf("and %d more ranges", len(s)-most))
	}
	return strings.Join(parts, ", ")
}

// first returns the set's lowest block, or 0 if it is empty.
func (s Ranges) first() uint64 {
	if len(s) == 0 {
		return 0
	}
	return s[0].First
}

// at returns the set's i-th block, counted from 0. It must have that many.
func (s Ranges) at(i uint64) uint64 {
	for ; i >= s[0].Count(); s = s[1:] {
		i -= s[0].Count()
	}
	return s[0].First + i
}

// head returns the set's highest block, or 0 if it is empty.
func (s Ranges) head() uint64 {
	if len(s) == 0 {
		return 0
	}
	return s[len(s)-1].Last
}

// cut returns the set's first blocks, at most size of them, and the rest. Unlike the
// exported methods it reuses the set's memory, so that going through a set takes linear time.
func (s Ranges) cut(size int) (numbers []uint64, rest Ranges) {
	for len(s) > 0 && len(numbers) < size {
		numbers = append(numbers, s[0].First)
		if s[0].First++; s[0].First > s[0].Last {
			s = s[1:]
		}
	}
	return numbers, s
}

// cutBefore returns the blocks below n, and those above it. It reuses the set's memory too.
func (s Ranges) cutBefore(n uint64) (below, above Ranges) {
	for len(s) > 0 && s[0].First <= n {
		if s[0].First < n {
			below = append(below, Range{s[0].First, min(s[0].Last, n-1)})
		}
		if s[0].First = n + 1; s[0].First > s[0].Last {
			s = s[1:]
		}
	}
	return below, s
}
