// Package abibook decodes calls, errors and events with some ABIs, and with the token
// standards and the system contracts.
package abibook

import (
	"encoding/json"

	ethabi "github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/internal/codec/artifact"
)

// Book is safe for concurrent use once nothing more is added.
type Book struct {
	// own has the ABIs that were given for an address, which are tried before those in shared.
	own    map[common.Address][]*members
	shared []*members
	known  *members
}

// members are an ABI's functions, errors and events, by their selectors and topics.
type members struct {
	functions, errors map[[4]byte][]member
	events            map[common.Hash][]member
}

type member struct {
	*events.Event
	// outputs is nil unless it is a function whose results can be decoded.
	outputs *events.Event
}

// New returns a book that knows the token standards and the system contracts.
func New() (*Book, error) {
	known, err := wellKnown()
	return &Book{own: map[common.Address][]*members{}, known: known}, err
}

// Add adds the ABI of some contracts. If shared is set, it is tried on any other address too.
func (b *Book) Add(file []byte, addresses []common.Address, shared bool) error {
	m, err := parse(file)
	if err != nil {
		return err
	}
	for _, address := range addresses {
		b.own[address] = append(b.own[address], m)
	}
	if shared {
		b.shared = append(b.shared, m)
	}
	return nil
}

// Decoded is a call, an error or an event.
type Decoded struct {
	Name   string          `json:"name"`
	Args   abistruct.Node  `json:"args"`
	Result *abistruct.Node `json:"result,omitempty"`
}

// Function decodes a call, and its output if that fits. It returns nil if no ABI fits the call.
func (b *Book) Function(at common.Address, input, output []byte) *Decoded {
	call, function := b.selected(at, input, func(m *members) map[[4]byte][]member { return m.functions })
	if call != nil && function.outputs != nil && len(output) > 0 {
		if result, err := function.outputs.Arguments(output); err == nil && len(result.Items) > 0 {
			if len(result.Items) == 1 {
				result = result.Items[0]
			}
			call.Result = &result
		}
	}
	return call
}

// FunctionName returns the name that a selector most likely stands for, or "".
func (b *Book) FunctionName(at common.Address, selector [4]byte) string {
	for _, m := range b.candidates(at, func(m *members) []member { return m.functions[selector] }) {
		return m.Name
	}
	return ""
}

// Error decodes a contract's own error, or returns nil.
func (b *Book) Error(at common.Address, data []byte) *Decoded {
	decoded, _ := b.selected(at, data, func(m *members) map[[4]byte][]member { return m.errors })
	return decoded
}

// Event decodes a log, or returns nil. code is the contract whose code made it, which differs
// from its address behind a proxy.
func (b *Book) Event(address, code common.Address, topics []common.Hash, data []byte) *Decoded {
	if len(topics) == 0 {
		return nil
	}
	if len(b.own[code]) == 0 {
		code = address
	}
	for _, m := range b.candidates(code, func(m *members) []member { return m.events[topics[0]] }) {
		if args, err := m.LogArguments(topics, data); err == nil {
			return &Decoded{Name: m.Name, Args: args}
		}
	}
	return nil
}

// selected decodes data that begins with a selector, or returns nil.
func (b *Book) selected(at common.Address, data []byte, among func(*members) map[[4]byte][]member) (*Decoded, member) {
	if len(data) < 4 {
		return nil, member{}
	}
	for _, m := range b.candidates(at, func(m *members) []member { return among(m)[[4]byte(data)] }) {
		if args, err := m.Arguments(data[4:]); err == nil {
			return &Decoded{Name: m.Name, Args: args}, m
		}
	}
	return nil, member{}
}

// commonSignatures are what many contracts have, beside the ABIs of package abi.
var commonSignatures = []string{
	"function deposit()", "function withdraw(uint256 amount)",
	"event Deposit(address indexed account, uint256 amount)", "event Withdrawal(address indexed account, uint256 amount)",
	"function permit(address owner, address spender, uint256 value, uint256 deadline, uint8 v, bytes32 r, bytes32 s)",
	"function multicall(bytes[] calls) returns (bytes[] results)",
	"function owner() returns (address)", "function transferOwnership(address newOwner)",
	"event OwnershipTransferred(address indexed previousOwner, address indexed newOwner)",
	"event Upgraded(address indexed implementation)",
}

func wellKnown() (*members, error) {
	file, err := artifact.FromSignatures(commonSignatures)
	if err != nil {
		return nil, err
	}
	m, err := parse(file)
	if err != nil {
		return nil, err
	}
	// None of these has a tuple, so a type's name says all of it.
	inputs := func(arguments ethabi.Arguments) (list []events.Input) {
		for _, a := range arguments {
			list = append(list, events.Input{Name: a.Name, Type: a.Type.String(), Indexed: a.Indexed})
		}
		return list
	}
	for _, a := range []*ethabi.ABI{abi.ERC20(), abi.ERC721(), abi.ERC1155(), abi.CoreWriter(), abi.HYPESystem(), abi.CoreReceiver(), abi.DepositWallet()} {
		for _, f := range a.Methods {
			m.add(entry{events.Definition{Type: "function", Name: f.RawName, Inputs: inputs(f.Inputs)}, inputs(f.Outputs)})
		}
		for _, e := range a.Events {
			m.add(entry{Definition: events.Definition{Type: "event", Name: e.RawName, Inputs: inputs(e.Inputs)}})
		}
	}
	return m, nil
}

type entry struct {
	events.Definition
	Outputs []events.Input
}

func parse(file []byte) (*members, error) {
	list, err := artifact.ABI(file)
	if err != nil {
		return nil, err
	}
	m := &members{map[[4]byte][]member{}, map[[4]byte][]member{}, map[common.Hash][]member{}}
	for _, kind := range []string{"function", "error", "event"} {
		if _, err := events.OfKind(list, kind); err != nil { // it checks their spelling and their size
			return nil, err
		}
	}
	var entries []json.RawMessage
	if err := json.Unmarshal(list, &entries); err != nil {
		return nil, err
	}
	for _, text := range entries {
		var e entry
		if json.Unmarshal(text, &e) == nil {
			m.add(e)
		}
	}
	return m, nil
}

// add passes over an entry that cannot be decoded, whose bytes then show as they are.
func (m *members) add(e entry) {
	if e.Type != "function" && e.Type != "error" && e.Type != "event" || e.Anonymous {
		return
	}
	inputs, err := events.New(e.Definition, nil)
	if err != nil {
		return
	}
	switch selector := [4]byte(inputs.Topic[:]); e.Type {
	case "function":
		outputs, _ := events.New(events.Definition{Name: e.Name, Inputs: e.Outputs}, nil)
		m.functions[selector] = append(m.functions[selector], member{inputs, outputs})
	case "error":
		m.errors[selector] = append(m.errors[selector], member{Event: inputs})
	default:
		m.events[inputs.Topic] = append(m.events[inputs.Topic], member{Event: inputs})
	}
}

// candidates returns what a selector or topic may stand for at an address, the likeliest first.
func (b *Book) candidates(address common.Address, pick func(*members) []member) (list []member) {
	for _, group := range [][]*members{b.own[address], b.shared, {b.known}} {
		for _, m := range group {
			list = append(list, pick(m)...)
		}
	}
	return list
}
