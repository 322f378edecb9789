// Package sieve decides from a block's header and system transactions whether the block can
// give a row that an index keeps. It also has what the pipeline, the sources and the stores
// pass to each other in a scan by bloom.
//
// A header's bloom has the address and the topics of every log of its user transactions, and
// the header's hash covers it. It may seem to have one that it has not, and never the reverse.
package sieve

import (
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
)

// Set is some addresses and topics. The zero Set is empty.
type Set struct {
	// A value sets three bits of a bloom. The values are grouped by their first, so a test
	// looks only at those groups whose bit is set.
	groups []group
	places map[uint16]int
}

type group struct {
	first  uint16
	others [][2]uint16
}

// Add adds an address or a topic.
func (s *Set) Add(value []byte) {
	hash := crypto.Keccak256(value)
	bit := func(i int) uint16 { return binary.BigEndian.Uint16(hash[2*i:]) % types.BloomBitLength }
	place, ok := s.places[bit(0)]
	if !ok {
		if place = len(s.groups); place == 0 {
			s.places = map[uint16]int{}
		}
		s.places[bit(0)], s.groups = place, append(s.groups, group{first: bit(0)})
	}
	s.groups[place].others = append(s.groups[place].others, [2]uint16{bit(1), bit(2)})
}

func has(bloom *types.Bloom, bit uint16) bool {
	return bloom[types.BloomByteLength-1-bit/8]&(1<<(bit%8)) != 0
}

// mayBeIn reports whether a bloom may have one of the values. A nil Set stands for any value.
func (s *Set) mayBeIn(bloom *types.Bloom) bool {
	if s == nil {
		return *bloom != types.Bloom{}
	}
	for i := range s.groups {
		g := &s.groups[i]
		if has(bloom, g.first) && slices.ContainsFunc(g.others, func(bits [2]uint16) bool { return has(bloom, bits[0]) && has(bloom, bits[1]) }) {
			return true
		}
	}
	return false
}

// Clause matches a bloom that has one of the addresses and one of the topics. Nil means any.
type Clause struct{ Addresses, Topics *Set }

// Sieve matches the blooms that match one of its clauses. It is safe for concurrent use. It
// may grow, so a block that it once passed over must be tested again at a later Version.
type Sieve struct {
	// Learn is set if the sieve can grow. It adds the children that a store's record announces.
	Learn func(record interface{ Size() int })

	mu      sync.RWMutex
	clauses []*Clause
	all     bool
	version atomic.Uint32
}

// Add adds a clause, which from then on may be changed only within Widen.
func (s *Sieve) Add(c *Clause) { s.Widen(func() { s.clauses = append(s.clauses, c) }) }

// Widen runs a change by which the clauses match more.
func (s *Sieve) Widen(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
	s.version.Add(1)
}

// MatchAll has the sieve match every block, also one without logs.
func (s *Sieve) MatchAll() { s.Widen(func() { s.all = true }) }

// Version changes whenever the sieve has grown.
func (s *Sieve) Version() uint32 { return s.version.Load() }

// Matches reports whether a block with that bloom may give a row.
func (s *Sieve) Matches(bloom *types.Bloom) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.all || slices.ContainsFunc(s.clauses, func(c *Clause) bool { return c.Addresses.mayBeIn(bloom) && c.Topics.mayBeIn(bloom) })
}
