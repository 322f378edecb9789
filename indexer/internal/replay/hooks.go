package replay

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/crypto"
)

// hooks returns those that record a transaction's frames, and pass everything on to its tracer.
func (e *execution) hooks(ref TxRef) *tracing.Hooks {
	var theirs *tracing.Hooks
	if e.tracer != nil {
		theirs = e.tracer(ref)
	}
	var hooks tracing.Hooks
	if theirs != nil {
		hooks = *theirs
	}
	hooks.OnEnterV2 = func(depth int, op byte, from, to common.Address, input []byte, gas tracing.Gas, value *big.Int) {
		e.frames.enter(Frame{Depth: depth, Op: vm.OpCode(op), From: from, To: to, Value: value})
		theirs.EmitEnter(depth, op, from, to, input, gas, value)
	}
	hooks.OnExit, hooks.OnExitV2 = func(depth int, output []byte, gasUsed uint64, err error, reverted bool) {
		e.frames.exit(depth, output, reverted)
		if theirs != nil && theirs.OnExit != nil {
			theirs.OnExit(depth, output, gasUsed, err, reverted)
		}
	}, nil
	if theirs != nil && theirs.OnExitV2 != nil {
		hooks.OnExitV2 = func(depth int, output []byte, gasLeft tracing.Gas, err error, reverted bool) {
			e.frames.exit(depth, output, reverted)
			theirs.OnExitV2(depth, output, gasLeft, err, reverted)
		}
	}
	return &hooks
}

// recorder lists a transaction's frames as they are entered. It need not be told of the
// end of one that succeeds and leaves no code.
type recorder struct {
	all []Frame
	// open has the position of the last frame at each depth.
	open []int
}

func (r *recorder) reset() { r.all, r.open = r.all[:0], r.open[:0] }

func (r *recorder) enter(f Frame) {
	if f.creates() {
		f.CodeHash = types.EmptyCodeHash
	}
	r.all, r.open = append(r.all, f), append(r.open[:f.Depth], len(r.all))
}

func (r *recorder) exit(depth int, output []byte, failed bool) {
	f := &r.all[r.open[depth]]
	if f.Failed = failed; f.creates() && !failed {
		f.CodeHash = crypto.Keccak256Hash(output)
	}
}
