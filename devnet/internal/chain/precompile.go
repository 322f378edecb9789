package chain

import (
	"bytes"
	"errors"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/vm"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/precompiles"
)

// Reader answers the read precompile at an address from Core's state.
type Reader func(address common.Address, input []byte) ([]byte, error)

// errPrecompile is all that the real chain says of a bad input. As with any
// error but a revert, geth then consumes the call's gas.
var errPrecompile = errors.New("PrecompileError")

type readPrecompile struct {
	address common.Address
	read    Reader
}

func withReads(contracts vm.PrecompiledContracts, read Reader) vm.PrecompiledContracts {
	for _, query := range precompiles.Queries() {
		address := query.Info().Address
		contracts[address] = readPrecompile{address, read}
	}
	return contracts
}

func (p readPrecompile) Name() string { return "HYPERCORE_READ" }

// RequiredGas has to make the read, because the price depends on the output.
func (p readPrecompile) RequiredGas(input []byte) uint64 {
	output, _ := p.Run(input)
	return precompiles.Gas(len(input), len(output))
}

func (p readPrecompile) Run(input []byte) ([]byte, error) {
	output, err := p.read(p.address, input)
	if err != nil {
		return nil, errPrecompile
	}
	return output, nil
}

// recordReads returns hooks that add each distinct precompile call to a block.
func (c *Chain) recordReads(b *block.Block) *tracing.Hooks {
	var open *block.PrecompileCall // a precompile calls nothing, so the next exit is its own
	return &tracing.Hooks{
		OnEnter: func(_ int, _ byte, _, to common.Address, input []byte, gas uint64, _ *big.Int) {
			if _, ok := c.precompiles[to].(readPrecompile); ok {
				open = &block.PrecompileCall{Address: to, Input: bytes.Clone(input), GasLimit: gas}
			}
		},
		OnExit: func(_ int, output []byte, gasUsed uint64, err error, _ bool) {
			call := open
			if open = nil; call == nil {
				return
			}
			switch {
			case err == nil:
				call.Outcome, call.GasUsed, call.Output = block.OutcomeOK, gasUsed, bytes.Clone(output)
			case errors.Is(err, vm.ErrOutOfGas):
				call.Outcome = block.OutcomeOutOfGas
			default:
				call.Outcome = block.OutcomeError
			}
			if !slices.ContainsFunc(b.PrecompileCalls, func(c block.PrecompileCall) bool {
				return c.Address == call.Address && c.GasLimit == call.GasLimit && bytes.Equal(c.Input, call.Input)
			}) {
				b.PrecompileCalls = append(b.PrecompileCalls, *call)
			}
		},
	}
}
