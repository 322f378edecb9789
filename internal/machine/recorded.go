package machine

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/vm"

	"github.com/hlevm/hlevm/indexer/block"
)

// The addresses of the read precompiles, as numbers.
const (
	lowestRead = 0x800
	// firstHighestRead is where the range ended before blocks began to name its end.
	firstHighestRead = 0x80d
	// maxRead is far above any that exists. It bounds what a block's record can claim.
	maxRead = 0xfff
)

func readAddress(n uint64) common.Address { return common.Address{18: byte(n >> 8), 19: byte(n)} }

// MayBeRead reports whether an address lies where the read precompiles do.
func MayBeRead(address common.Address) bool {
	n := lowNumber(address)
	return lowestRead <= n && n <= maxRead && address == readAddress(n)
}

func lowNumber(address common.Address) uint64 { return uint64(address[18])<<8 | uint64(address[19]) }

func readNumber(address common.Address) (uint64, error) {
	if !MayBeRead(address) {
		return 0, fmt.Errorf("the block names %#x as a read precompile, but those lie from %#x to %#x", address, lowestRead, maxRead)
	}
	return lowNumber(address), nil
}

// readAddresses returns the addresses that a block lists, and the range up to the highest
// that it names, or else up to fallback. A fallback of 0 means that there is no range.
func readAddresses(b *block.Block, fallback uint64) ([]common.Address, error) {
	p, highest := cmp.Or(b.Precompiles, new(block.Precompiles)), fallback
	if p.Highest != nil && fallback != 0 {
		var err error
		if highest, err = readNumber(*p.Highest); err != nil {
			return nil, err
		}
	}
	inRange := max(highest+1, lowestRead) - lowestRead
	addresses := make([]common.Address, inRange)
	for i := range inRange {
		addresses[i] = readAddress(lowestRead + i)
	}
	listed := slices.Clone(p.Listed)
	for i := range b.PrecompileCalls {
		listed = append(listed, b.PrecompileCalls[i].Address)
	}
	for _, address := range listed {
		if n, err := readNumber(address); err != nil {
			return nil, err
		} else if n > highest {
			addresses = append(addresses, address)
		}
	}
	slices.SortFunc(addresses[inRange:], common.Address.Cmp)
	return slices.Compact(addresses), nil
}

// Unrecorded stands for the position of a read that its block has no record of.
const Unrecorded = -1

// Recorded returns the read precompiles of a block, which answer as its records say.
// A read is matched by its address, its input and the exact gas of its frame. One that
// has no record runs out of gas, as it does on the chain.
//
// seen is told of each read, with its record's position in b.PrecompileCalls and its
// caller. The input of an Unrecorded one is valid only until seen returns.
func (r Rules) Recorded(b *block.Block, seen func(position int, call block.PrecompileCall, caller common.Address)) (Reads, error) {
	addresses, err := readAddresses(b, r.highestRead)
	positions := make(map[readKey]int, len(b.PrecompileCalls))
	for i, call := range b.PrecompileCalls {
		positions[readKey{call.Address, string(call.Input), call.GasLimit}] = i
	}
	return Reads{Addresses: addresses, recorded: func(address common.Address, input []byte, in frame) block.PrecompileCall {
		call := block.PrecompileCall{Address: address, Input: input, GasLimit: in.gas, Outcome: block.OutcomeOutOfGas}
		position, ok := positions[readKey{address, string(input), in.gas}]
		if ok {
			call = b.PrecompileCalls[position]
		} else {
			position = Unrecorded
		}
		seen(position, call, in.caller)
		return call
	}}, err
}

// Replay looks up one read as if it had run, and so tells seen of it. It is for a caller that
// has a block's call trees and does not run it. The Reads must have come from Recorded.
func (r Reads) Replay(caller, address common.Address, input []byte, gas uint64) {
	r.recorded(address, input, frame{caller, gas})
}

// Remembered returns the read precompiles for a call that is made at a block, and was
// not in it. A read is matched by its address and input alone, and missed answers
// the rest. The whole range counts as precompiles, since an early block lists only
// those that were called, and a read of another must not seem to succeed.
func (r Rules) Remembered(b *block.Block, missed Reader) (Reads, error) {
	addresses, err := readAddresses(b, max(r.highestRead, firstHighestRead))
	known := map[readKey]block.PrecompileCall{}
	for _, call := range b.PrecompileCalls {
		key := readKey{address: call.Address, input: string(call.Input)}
		// A read that ran out of gas says nothing of Core.
		if call.Outcome == block.OutcomeOK || call.Outcome == block.OutcomeError && known[key].Outcome == "" {
			known[key] = call
		}
	}
	return Reads{Addresses: addresses, Answer: func(address common.Address, input []byte) ([]byte, error) {
		switch call := known[readKey{address: address, input: string(input)}]; call.Outcome {
		case block.OutcomeOK:
			return call.Output, nil
		case block.OutcomeError:
			return nil, ErrPrecompile
		default:
			return missed(address, input)
		}
	}}, err
}

type readKey struct {
	address common.Address
	input   string
	gas     uint64
}

// recordedPrecompile is a read precompile that answers from a block's records.
type recordedPrecompile struct {
	address common.Address
	find    func(address common.Address, input []byte, in frame) block.PrecompileCall
	// frame is the one that was entered last, which is this one's.
	frame *frame
	call  block.PrecompileCall
}

func (*recordedPrecompile) Name() string { return readName }

func (p *recordedPrecompile) RequiredGas(input []byte) uint64 {
	if p.call = p.find(p.address, input, *p.frame); p.call.Outcome != block.OutcomeOK {
		return 0 // Run fails, and that takes all of the frame's gas
	}
	return p.call.GasUsed
}

func (p *recordedPrecompile) Run([]byte) ([]byte, error) {
	switch p.call.Outcome {
	case block.OutcomeOK:
		return p.call.Output, nil
	case block.OutcomeOutOfGas:
		return nil, vm.ErrOutOfGas
	default:
		return nil, ErrPrecompile
	}
}

// frame is what geth does not tell a precompile of the call to it.
type frame struct {
	caller common.Address
	gas    uint64
}

// noting returns hooks that also store each frame as it is entered. hooks may be nil.
func noting(hooks *tracing.Hooks, last *frame) *tracing.Hooks {
	var noting tracing.Hooks
	if hooks != nil {
		noting = *hooks
	}
	noting.OnEnterV2 = func(depth int, op byte, from, to common.Address, input []byte, gas tracing.Gas, value *big.Int) {
		*last = frame{from, gas.Execution}
		hooks.EmitEnter(depth, op, from, to, input, gas, value)
	}
	return &noting
}
