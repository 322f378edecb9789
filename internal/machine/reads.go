package machine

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

// Reads are the precompiles through which contracts read Core. The zero value has none.
type Reads struct {
	Addresses []common.Address
	Answer    Reader
	// recorded takes the place of Answer when a block is run again.
	recorded func(address common.Address, input []byte, in frame) block.PrecompileCall
}

// AllReads returns every read precompile that hlevm knows.
func AllReads(answer Reader) Reads {
	reads := Reads{Answer: answer}
	for _, query := range precompiles.Queries() {
		reads.Addresses = append(reads.Addresses, query.Info().Address)
	}
	return reads
}

// ErrPrecompile is all that the real chain says of a read that fails. As with any
// error but a revert, the call then loses all of its gas.
var ErrPrecompile = errors.New("PrecompileError")

// readPrecompile is a read precompile that asks a Reader.
type readPrecompile struct {
	address common.Address
	answer  Reader
	// output and err are those of the read that RequiredGas has just made.
	output []byte
	err    error
}

const readName = "HYPERCORE_READ"

func (*readPrecompile) Name() string { return readName }

// RequiredGas makes the read, because the price depends on the size of the output. It is
// today's price at every height: it was higher once, and the height at which it fell is not known.
func (p *readPrecompile) RequiredGas(input []byte) uint64 {
	if p.output, p.err = p.answer(p.address, input); p.err != nil {
		p.output, p.err = nil, ErrPrecompile
	}
	return precompiles.Gas(len(input), len(p.output))
}

// Run gives the result of that read. geth always calls RequiredGas first.
func (p *readPrecompile) Run([]byte) ([]byte, error) { return p.output, p.err }

// Record returns hooks that add each distinct read to a block, as the archive has them.
func (r Reads) Record(b *block.Block) *tracing.Hooks {
	seen := map[readKey]bool{}
	var open *block.PrecompileCall // a precompile calls nothing, so the next exit is its own
	return &tracing.Hooks{
		OnEnter: func(_ int, _ byte, _, to common.Address, input []byte, gas uint64, _ *big.Int) {
			if !slices.Contains(r.Addresses, to) {
				return
			}
			if k := (readKey{to, string(input), gas}); !seen[k] {
				seen[k], open = true, &block.PrecompileCall{Address: to, Input: bytes.Clone(input), GasLimit: gas}
			}
		},
		OnExit: func(_ int, output []byte, gasUsed uint64, err error, _ bool) {
			if open == nil {
				return
			}
			switch {
			case err == nil:
				open.Outcome, open.GasUsed, open.Output = block.OutcomeOK, gasUsed, bytes.Clone(output)
			case errors.Is(err, vm.ErrOutOfGas):
				open.Outcome = block.OutcomeOutOfGas
			default:
				open.Outcome = block.OutcomeError
			}
			b.PrecompileCalls, open = append(b.PrecompileCalls, *open), nil
		},
	}
}
