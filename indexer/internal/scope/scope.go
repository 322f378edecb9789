// Package scope decides which of a project's contracts an address is at a block. It does
// no I/O: the caller keeps the factories' children, and hands in those that some blocks need.
//
// For each block in ascending order, call Announce and then At. A child's logs count from
// the start of the block that announces it, so a Match of a block stays the same whatever
// later blocks announce. It is complete only if every earlier block has been announced.
package scope

import (
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/network"
)

// Scope is a Spec that is ready for use. It is safe for concurrent use. A nil *Scope has
// no contracts and no accounts.
type Scope struct {
	*Spec
	// listed has the places in Contracts of those that list an address.
	listed    map[common.Address][]int
	accounts  map[common.Address]uint64
	factories []factory
}

type factory struct {
	parent, child int
	event         *events.Event
	field         int
}

// New returns the Scope of a Spec, or nil for nil.
func New(spec *Spec) (*Scope, error) {
	if spec == nil {
		return nil, nil
	}
	s := &Scope{Spec: spec, listed: map[common.Address][]int{}, accounts: map[common.Address]uint64{}}
	for i, c := range spec.Contracts {
		for _, address := range c.Addresses {
			s.listed[address] = append(s.listed[address], i)
		}
		if c.Factory == nil {
			continue
		}
		event, err := events.New(c.Factory.Event, nil)
		if err != nil {
			return nil, err
		}
		s.factories = append(s.factories, factory{s.Position(c.Factory.Contract), i, event, c.Factory.Field})
	}
	for _, a := range spec.Accounts {
		s.accounts[a.Address] = a.From
	}
	return s, nil
}

// Position returns the place in Contracts of the contract of a name, or -1.
func (s *Scope) Position(name string) int {
	return slices.IndexFunc(s.Contracts, func(c Contract) bool { return c.Name == name })
}

// HasFactories reports whether any contract comes from a factory.
func (s *Scope) HasFactories() bool { return s != nil && len(s.factories) > 0 }

// HasAccounts reports whether senders must be known to tell what is kept.
func (s *Scope) HasAccounts() bool { return s != nil && len(s.accounts) > 0 }

// Child is a contract that a factory has announced.
type Child struct {
	// Contract is its place in Spec.Contracts.
	Contract int
	Address  common.Address
	// Block is the first block that announces it, and Factory the contract that did so.
	Block   uint64
	Factory common.Address
}

// Children are known children by address. For a block they must include all those that
// log in it, or that one of its transactions calls or creates. Others may be left out.
type Children map[common.Address][]Child

// Add reports whether a child is new or is announced earlier than was known, and if so adds it.
func (known Children) Add(child Child) bool {
	same := known[child.Address]
	switch i := slices.IndexFunc(same, func(c Child) bool { return c.Contract == child.Contract }); {
	case i < 0:
		known[child.Address] = append(same, child)
	case child.Block < same[i].Block:
		same[i] = child
	default:
		return false
	}
	return true
}

// Announce adds the children that a block's logs announce to the known ones, and returns
// those that Add took. The factories go in order, each through all the logs, so a child
// may announce its own children before it is announced itself.
func (s *Scope) Announce(known Children, number uint64, logs iter.Seq[*block.Log]) (added []Child) {
	if s == nil {
		return nil
	}
	match := s.At(known, number)
	for _, f := range s.factories {
		for log := range logs {
			if !match.isFrom(f, log) {
				continue
			}
			for _, address := range f.addresses(log) {
				child := Child{f.child, address, number, log.Address}
				if address != (common.Address{}) && known.Add(child) {
					added = append(added, child)
				}
			}
		}
	}
	return added
}

// addresses returns what a log announces, which is nothing if it does not fit the event.
func (f factory) addresses(log *block.Log) (list []common.Address) {
	values, err := f.event.Decode(log.Topics, log.Data)
	if err != nil {
		return nil
	}
	if f.event.Fields[f.field].Kind == events.Bytes {
		return []common.Address{common.BytesToAddress(values[f.field].Bytes)}
	}
	_ = json.Unmarshal(values[f.field].Bytes, &list) // Decode wrote it from a list of addresses
	return list
}

// Match is a Scope at one block. The zero Match has nothing.
type Match struct {
	scope  *Scope
	known  Children
	number uint64
}

// At returns the scope at a block. It only reads known, which may be nil.
func (s *Scope) At(known Children, number uint64) Match { return Match{s, known, number} }

// Starts yields the place in Contracts of each contract that an address ever is, with the
// first block in which it is.
func (s *Scope) Starts(known Children, address common.Address) iter.Seq2[int, uint64] {
	return func(yield func(int, uint64) bool) {
		if s == nil {
			return
		}
		for _, i := range s.listed[address] {
			if !yield(i, s.Contracts[i].From) {
				return
			}
		}
		for _, child := range known[address] {
			if !yield(child.Contract, max(child.Block, s.Contracts[child.Contract].From)) {
				return
			}
		}
	}
}

// Is reports whether an address is one of a contract's.
func (m Match) Is(contract int, address common.Address) bool {
	for i, first := range m.scope.Starts(m.known, address) {
		if i == contract && m.number >= first {
			return true
		}
	}
	return false
}

// IsContract reports whether an address is one of any contract's.
func (m Match) IsContract(address common.Address) bool {
	for _, first := range m.scope.Starts(m.known, address) {
		if m.number >= first {
			return true
		}
	}
	return false
}

// IsAccount reports whether an address is one of the accounts.
func (m Match) IsAccount(address common.Address) bool {
	if !m.scope.HasAccounts() {
		return false
	}
	from, ok := m.scope.accounts[address]
	return ok && m.number >= from
}

// NamesAccount reports whether one of a log's indexed parameters is an account.
func (m Match) NamesAccount(log *block.Log) bool {
	return m.scope.HasAccounts() && slices.ContainsFunc(log.Topics[min(1, len(log.Topics)):], func(topic common.Hash) bool {
		return [12]byte(topic[:]) == [12]byte{} && m.IsAccount(common.Address(topic[12:]))
	})
}

// isFrom reports whether a log is a factory's, and has the topic that announces its children.
func (m Match) isFrom(f factory, log *block.Log) bool {
	return len(log.Topics) > 0 && log.Topics[0] == f.event.Topic && m.Is(f.parent, log.Address)
}

// Unreadable returns an error if a factory's log has the topic that announces children, and
// does not fit that event. Announce passes over such a log.
func (m Match) Unreadable(log *block.Log) error {
	for _, f := range m.scope.factories {
		if !m.isFrom(f, log) {
			continue
		}
		if _, err := f.event.Decode(log.Topics, log.Data); err != nil {
			return fmt.Errorf("a log of %#x has the topic of %s, but %w, so it announces no %s", log.Address, f.event.Name, err, m.scope.Contracts[f.child].Name)
		}
	}
	return nil
}

// Logs yields a block's logs, for Announce.
func Logs(b *block.Block) iter.Seq[*block.Log] {
	return func(yield func(*block.Log) bool) {
		for _, log := range decode.Logs(b) {
			if !yield(log) {
				return
			}
		}
	}
}

// Addresses returns those that may be children and have rows in a block, some of them
// more than once. The sender of a transaction that creates a contract must be known.
func Addresses(b *block.Block) (list []common.Address) {
	for log := range Logs(b) {
		list = append(list, log.Address)
		// A CoreWriter action is its sender's row.
		if log.Address == network.CoreWriterAddress && len(log.Topics) == 2 {
			list = append(list, common.BytesToAddress(log.Topics[1][:]))
		}
	}
	for i := range b.SystemTxs {
		if list = append(list, b.SystemTxs[i].To); b.SystemTxs[i].From != nil {
			list = append(list, *b.SystemTxs[i].From)
		}
	}
	for i := range b.Txs {
		if to := cmp.Or(b.Txs[i].To(), b.Txs[i].Created()); to != nil {
			list = append(list, *to)
		}
	}
	if b.Trace == nil {
		return list
	}
	for _, t := range b.Trace.Transfers {
		for _, party := range []*common.Address{t.From, t.To} {
			if party != nil {
				list = append(list, *party)
			}
		}
	}
	for _, c := range b.Trace.Creations {
		list = append(list, c.Address, c.Creator)
	}
	for _, r := range b.Trace.Reads {
		list = append(list, r.Caller)
	}
	return list
}
