package replay

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// UnrecordedReadError is a call's read of Core that no transaction of the block made.
type UnrecordedReadError struct {
	Block   uint64
	Address common.Address
	Input   []byte
}

func (e *UnrecordedReadError) Error() string {
	return fmt.Sprintf("the call reads Core at %#x with the input %#.128x, and block %d has no record of that read: "+
		"a block records only the reads that its own transactions made", e.Address, e.Input, e.Block)
}

// CallOptions are the optional parts of a call.
type CallOptions struct {
	// Hooks trace the call.
	Hooks *tracing.Hooks
	// Upstream answers the reads of Core that the block did not record. It returns
	// machine.ErrPrecompile if Core refuses one. Any other error ends the call.
	Upstream machine.Reader
}

// NotRunError is a call at the block that a state starts from. The state has neither
// that block's header nor its reads of Core.
type NotRunError struct{ Block uint64 }

func (e *NotRunError) Error() string {
	return fmt.Sprintf("the state starts from block %d and did not run it, so calls begin at block %d", e.Block, e.Block+1)
}

// context returns what a call needs of the view's block.
func (v *View) context() (*block.Block, error) {
	record, err := get(v.snapshot, numberKey(contextPrefix, v.number))
	if len(record) == 0 {
		return nil, cmp.Or[error](err, &NotRunError{v.number})
	}
	return decodeContext(record, v.number)
}

// BaseFee returns the block's base fee.
func (v *View) BaseFee() (*big.Int, error) {
	b, err := v.context()
	if err != nil {
		return nil, err
	}
	return b.Header.BaseFee, nil
}

// Simulate runs a call on the state after the block, and changes nothing. Its gas is at
// most a big block's, which is also the default. It stops when ctx ends.
func (v *View) Simulate(ctx context.Context, call debug.Call, options CallOptions) (machine.Result, error) {
	b, err := v.context()
	if err != nil {
		return machine.Result{}, err
	}
	o := newOverlay(v.stored)
	env := v.stored.state.chain.env(b.Header, o)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	env.Hooks = options.Hooks
	env.Reads, err = env.Rules().Remembered(b, func(address common.Address, input []byte) (output []byte, err error) {
		if o.err != nil {
			return nil, o.err
		}
		if err = (&UnrecordedReadError{v.number, address, bytes.Clone(input)}); options.Upstream != nil {
			output, err = options.Upstream(address, input)
		}
		// The contract may catch the failure, and would then give a wrong answer.
		if !errors.Is(err, machine.ErrPrecompile) && o.failed(err) {
			stop(err)
		}
		return output, err
	})
	if err != nil {
		return machine.Result{}, err
	}
	result, err := call.Run(ctx, env, o.begin())
	if err = cmp.Or(o.err, err); err != nil {
		return machine.Result{}, err
	}
	return result, nil
}
