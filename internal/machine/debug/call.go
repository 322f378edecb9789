// Package debug is what a JSON-RPC server needs for eth_call and the debug_trace methods:
// their parameters, overrides of the state and the block, and geth's tracers, within
// limits on gas, time and size. The devnet and the server of a replayed state share it.
//
// For eth_call, pass Call.Run's results to Output. For debug_traceCall, use Args.Trace.
// For transactions, Start a Trace, run each with its Hooks, and take Result or Results.
// The errors that are a client's business have a code, as geth's rpc.Error asks.
package debug

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/holiman/uint256"

	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

// MaxGas is the most gas that a call gets, and what it gets if it names none.
const MaxGas = network.BigBlockGas

// Args is the first parameter of eth_call, eth_estimateGas and debug_traceCall.
// Its nonce is not checked. Its fees decide what GASPRICE gives, and are not charged.
type Args struct {
	machine.Call
	chainID                  *hexutil.Big
	gasPrice, feeCap, tipCap *uint256.Int
}

// UnmarshalJSON refuses the fields that HyperEVM could not honour. A null field counts
// as left out, as it does in geth.
func (a *Args) UnmarshalJSON(text []byte) error {
	var j struct {
		From, To                                            *common.Address
		Gas                                                 *hexutil.Uint64
		Value, GasPrice, MaxFeePerGas, MaxPriorityFeePerGas *hexutil.U256
		Data, Input                                         *hexutil.Bytes
		AccessList                                          types.AccessList
		ChainID                                             *hexutil.Big
		AuthorizationList, BlobVersionedHashes              []json.RawMessage
	}
	switch err := json.Unmarshal(text, &j); {
	case err != nil:
		return err
	case j.Data != nil && j.Input != nil && !bytes.Equal(*j.Data, *j.Input):
		return errors.New(`"data" and "input" differ: give one of them`)
	case j.GasPrice != nil && cmp.Or(j.MaxFeePerGas, j.MaxPriorityFeePerGas) != nil:
		return errors.New(`give "gasPrice", or "maxFeePerGas" and "maxPriorityFeePerGas", not both`)
	case len(j.AuthorizationList)+len(j.BlobVersionedHashes) > 0:
		return errors.New("HyperEVM has neither authorization lists nor blobs")
	}
	*a = Args{
		Call: machine.Call{
			From: *cmp.Or(j.From, new(common.Address)), To: j.To,
			Gas: uint64(*cmp.Or(j.Gas, new(hexutil.Uint64))), Value: (*uint256.Int)(j.Value),
			Data: *cmp.Or(j.Input, j.Data, new(hexutil.Bytes)), AccessList: j.AccessList,
		},
		chainID: j.ChainID, gasPrice: (*uint256.Int)(j.GasPrice),
		feeCap: (*uint256.Int)(j.MaxFeePerGas), tipCap: (*uint256.Int)(j.MaxPriorityFeePerGas),
	}
	return nil
}

// price returns the price that a transaction with these fees would pay, or nil without any.
func (a Args) price(baseFee *big.Int) *uint256.Int {
	if a.feeCap == nil && a.tipCap == nil {
		return a.gasPrice
	}
	price, overflow := new(uint256.Int).AddOverflow(uint256.MustFromBig(baseFee), cmp.Or(a.tipCap, new(uint256.Int)))
	if overflow {
		price.SetAllOne()
	}
	if a.feeCap != nil && a.feeCap.Lt(price) {
		return a.feeCap
	}
	return price
}

// Call is a call, and what is to be different for it.
type Call struct {
	Args  Args
	State StateOverrides
	Block BlockOverrides
}

// Run runs the call in env's block, and changes s: to keep a state, pass a copy. It stops
// when ctx ends. A call that ran and failed is no error, and has its failure in the result.
func (c Call) Run(ctx context.Context, env machine.Env, s *state.StateDB) (machine.Result, error) {
	if id := c.Args.chainID.ToInt(); id != nil && (!id.IsUint64() || id.Uint64() != env.ChainID) {
		return machine.Result{}, errorf(CodeInvalid, "the call's chain id is %d, and this chain's is %d", id, env.ChainID)
	}
	c.Block.applyToEnv(&env)
	if err := c.State.apply(s, &env); err != nil {
		return machine.Result{}, err
	}
	var m *machine.Machine
	if price := c.Args.price(env.Header.BaseFee); price != nil {
		theirs := cmp.Or(env.Hooks, new(tracing.Hooks))
		env.Hooks = new(*theirs)
		env.Hooks.OnEnterV2 = func(depth int, op byte, from, to common.Address, input []byte, gas tracing.Gas, value *big.Int) {
			m.ShowGasPrice(price)
			theirs.EmitEnter(depth, op, from, to, input, gas, value)
		}
	}
	m = machine.New(env, s)
	defer m.Release()
	defer context.AfterFunc(ctx, m.Cancel)()
	c.Block.applyToContext(m.Context())
	message := c.Args.Call
	message.Gas = min(cmp.Or(message.Gas, MaxGas), MaxGas)
	result, err := m.Call(message)
	switch {
	case ctx.Err() != nil:
		return machine.Result{}, context.Cause(ctx)
	case err != nil:
		return machine.Result{}, &Error{CodeFailed, err}
	}
	return result, nil
}

// Trace answers debug_traceCall, with the overrides of config. Like Run, it changes s.
func (a Args) Trace(ctx context.Context, env machine.Env, s *state.StateDB, config Config, limits Limits) (json.RawMessage, error) {
	return a.TraceWith(ctx, config, limits, func(ctx context.Context, call Call, hooks *tracing.Hooks) (machine.Result, error) {
		env.Hooks = hooks
		return call.Run(ctx, env, s)
	})
}

// TraceWith is Trace for a caller that has its own way to run a call.
func (a Args) TraceWith(ctx context.Context, config Config, limits Limits, run func(context.Context, Call, *tracing.Hooks) (machine.Result, error)) (json.RawMessage, error) {
	call := Call{Args: a, State: config.StateOverrides, Block: config.BlockOverrides}
	config.StateOverrides, config.BlockOverrides = nil, BlockOverrides{}
	ctx, trace, err := Start(ctx, config, limits)
	if err != nil {
		return nil, err
	}
	defer trace.Close()
	if _, err := run(ctx, call, trace.Hooks(common.Hash{}, 0)); err != nil {
		return nil, err
	}
	return trace.Result()
}

// Output turns what Run returns into the answer to eth_call.
func Output(result machine.Result, err error) (hexutil.Bytes, error) {
	switch {
	case err != nil:
		return nil, err
	case result.Reverted():
		return nil, Revert(result.Output)
	case result.Err != nil:
		return nil, &Error{CodeFailed, result.Err}
	}
	return result.Output, nil
}
