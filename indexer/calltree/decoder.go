package calltree

import (
	"cmp"
	"encoding/json"
	"fmt"

	ethabi "github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/internal/codec/artifact"
	"github.com/hlevm/hlevm/network"
)

// Decoder makes trees. It is safe for concurrent use.
type Decoder struct {
	network network.Network
	names   map[common.Address]string
	// own has the ABIs that were given for an address, which are tried before those in shared.
	own    map[common.Address][]*members
	shared []*members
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

// NewDecoder returns a decoder that knows the token standards and the system contracts, and
// before those the given ABIs and the project's, which may be nil. A project's ABIs are
// tried on any address, so that they also fit a factory's children and a proxy's target.
func NewDecoder(net network.Network, abis []indexer.ABI, project *indexer.Project) (*Decoder, error) {
	d := &Decoder{network: net, own: map[common.Address][]*members{}, names: map[common.Address]string{
		network.HYPESystemAddress: "HYPE system", network.CoreWriterAddress: "CoreWriter", network.WHYPEAddress: "WHYPE",
		net.USDCToken: "USDC", net.USDCWallet: "USDC deposit wallet",
	}}
	for i, name := range []string{"ecrecover", "sha256", "ripemd160", "identity", "modexp", "bn254 add", "bn254 mul", "bn254 pairing", "blake2f", "point evaluation"} {
		d.names[common.Address{19: byte(i + 1)}] = name
	}
	for _, a := range abis {
		m, err := parse(a.JSON)
		switch {
		case err != nil:
			return nil, fmt.Errorf("the ABI %.60s: %w", a.Name, err)
		case a.Address == nil:
			d.shared = append(d.shared, m)
		default:
			d.names[*a.Address], d.own[*a.Address] = a.Name, append(d.own[*a.Address], m)
		}
	}
	for _, c := range cmp.Or(project, new(indexer.Project)).Contracts {
		m, err := parse(c.ABI)
		if err != nil {
			return nil, fmt.Errorf("the ABI of %.60s: %w", c.Name, err)
		}
		d.shared = append(d.shared, m)
		for _, address := range c.Addresses {
			d.names[address], d.own[address] = c.Name, append(d.own[address], m)
		}
	}
	known, err := wellKnown()
	d.shared = append(d.shared, known)
	return d, err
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
func (d *Decoder) candidates(address common.Address, pick func(*members) []member) (list []member) {
	for _, group := range [][]*members{d.own[address], d.shared} {
		for _, m := range group {
			list = append(list, pick(m)...)
		}
	}
	return list
}
