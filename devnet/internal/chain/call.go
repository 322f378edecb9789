package chain

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// Call is a message that needs no signature and pays for no gas.
type Call = machine.Call

func failure(result machine.Result) error {
	if result.Reverted() {
		return debug.Revert(result.Output)
	}
	return result.Err
}

func run(m *machine.Machine, call Call) ([]byte, error) {
	defer m.Release()
	call.Gas = min(cmp.Or(call.Gas, debug.MaxGas), debug.MaxGas)
	result, err := m.Call(call)
	if err == nil {
		err = failure(result)
	}
	if err != nil {
		return nil, err
	}
	return result.Output, nil
}

// Call runs a call on a copy of the latest state.
func (c *Chain) Call(call Call) ([]byte, error) {
	return run(machine.New(c.env(c.Head().Header), c.State.Copy()), call)
}

// Exec runs a call on the state itself, outside any block.
func (c *Chain) Exec(call Call) ([]byte, error) { return run(c.Machine(), call) }

// View is a block and a state in which clients' calls run. It holds until the chain changes.
type View struct {
	// State is only to be read.
	State *state.StateDB
	env   machine.Env
	// unanswered is set when a call has read what is not known of Core.
	unanswered error
}

// Latest returns the view of the latest block, at a given time if that is later than its own.
func (c *Chain) Latest(at time.Time) *View {
	header := *c.Head().Header
	header.Time = max(header.Time, uint64(max(at.Unix(), 0)))
	return &View{State: c.State, env: c.env(&header)}
}

// Next returns the view of the block that would be made at a time, before its transactions.
func (c *Chain) Next(size Size, at time.Time) *View {
	return &View{State: c.State, env: c.env(c.nextHeader(size, at))}
}

// At returns the view of a block, with the state as it last was while that block was the
// latest. Core's past is not kept, so a call can repeat only the reads that the block recorded.
func (c *Chain) At(b *block.Block) (*View, error) {
	if b == c.Head() {
		return c.Latest(time.Time{}), nil
	}
	v := &View{env: c.env(b.Header)}
	var err error
	if v.State, err = c.stateAt(c.before[b.Number()+1-c.base]); err != nil {
		return nil, err
	}
	v.env.Reads, err = c.rules().Remembered(b, func(address common.Address, _ []byte) ([]byte, error) {
		v.unanswered = fmt.Errorf("the call reads Core through %#x, and the devnet does not keep Core's state at block %d: ask at the latest block", address[common.AddressLength-2:], b.Number())
		return nil, v.unanswered
	})
	v.env.Reads.Addresses = c.reads.Addresses
	return v, err
}

// Run runs a call on a copy of the state. hooks may be nil.
func (v *View) Run(ctx context.Context, call debug.Call, hooks *tracing.Hooks) (machine.Result, error) {
	env, s := v.env, v.State.Copy()
	env.Hooks = hooks
	result, err := call.Run(ctx, env, s)
	return result, cmp.Or(v.unanswered, s.Error(), err)
}

// EstimateGas returns a gas limit under which a call succeeds, within 1/64 of
// the least. geth's own estimator cannot be given our precompiles.
func (v *View) EstimateGas(ctx context.Context, call debug.Call) (uint64, error) {
	works := min(cmp.Or(call.Args.Gas, debug.MaxGas), debug.MaxGas)
	whole, err := v.Run(ctx, call, nil)
	if err == nil && errors.Is(whole.Err, vm.ErrOutOfGas) {
		return 0, fmt.Errorf("gas required exceeds allowance (%d)", works)
	}
	if _, err := debug.Output(whole, err); err != nil {
		return 0, err
	}
	// Most calls need just what they use. One that calls another contract must also keep 1/64 back.
	fails := whole.GasBeforeRefund - 1
	guesses := []uint64{whole.GasBeforeRefund, (whole.GasBeforeRefund + params.CallStipend) * 64 / 63}
	for works-fails > works/64 {
		call.Args.Gas = min((fails+works)/2, 2*fails)
		if len(guesses) > 0 {
			call.Args.Gas, guesses = min(guesses[0], works), guesses[1:]
		}
		switch result, err := v.Run(ctx, call, nil); {
		case ctx.Err() != nil:
			return 0, context.Cause(ctx)
		case err == nil && result.Err == nil:
			works = call.Args.Gas
		default:
			fails = call.Args.Gas
		}
	}
	return works, nil
}
