package ethrpc

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/devnet/internal/chain"
	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// eth is the eth_* namespace.
type eth struct {
	n       *node.Node
	watches *watches
	wallet  *wallet
	limits  bool
	// development makes it answer as anvil does where the official RPC differs. That one
	// reads the latest state whatever block a method is given, and fails for a block above the head.
	development bool
}

func (e *eth) lock() (unlock func()) {
	e.n.Lock()
	return e.n.Unlock
}

// orZero returns the value of a parameter that may have been left out.
func orZero[T any](given *T) T { return *cmp.Or(given, new(T)) }

// viewAt returns where a call from an account runs, or where state is read. Unless exact
// is set, that is the latest block whichever is named.
func (e *eth) viewAt(at *rpc.BlockNumberOrHash, from common.Address, exact bool) (*chain.View, error) {
	switch {
	case exact && isPending(at):
		return e.n.EVM.Next(e.n.SizeFor(from), e.n.Now()), nil
	case exact:
		b, err := e.need(*cmp.Or(at, new(byNumber(rpc.LatestBlockNumber))))
		if err != nil {
			return nil, err
		}
		if e.development || b != e.n.EVM.Head() {
			return e.n.EVM.At(b)
		}
	}
	return e.n.EVM.Latest(e.n.CallTime()), nil
}

func isPending(at *rpc.BlockNumberOrHash) bool {
	return at != nil && at.BlockNumber != nil && *at.BlockNumber == rpc.PendingBlockNumber
}

// read answers a question about the state at a block.
func read[T any](e *eth, at *rpc.BlockNumberOrHash, get func(*state.StateDB) T) (none T, err error) {
	defer e.lock()()
	view, err := e.viewAt(at, common.Address{}, e.development)
	if err != nil {
		return none, err
	}
	return get(view.State), view.State.Error()
}

func (e *eth) Coinbase() common.Address { return common.Address{} }

func (e *eth) ChainId() hexutil.Uint64 { return hexutil.Uint64(e.n.Network.ChainID) }

func (e *eth) Syncing() bool { return false }

func (e *eth) GasPrice() hexutil.Uint64 { return e.baseFee(chain.Small) }

func (e *eth) BigBlockGasPrice() hexutil.Uint64 { return e.baseFee(chain.Big) }

func (e *eth) MaxPriorityFeePerGas() hexutil.Uint64 { return 0 }

func (e *eth) baseFee(size chain.Size) hexutil.Uint64 {
	defer e.lock()()
	return hexutil.Uint64(e.n.EVM.BaseFee[size])
}

func (e *eth) UsingBigBlocks(account common.Address) bool {
	defer e.lock()()
	return e.n.Core.Account(account).BigBlocks
}

func (e *eth) GetBalance(account common.Address, at *rpc.BlockNumberOrHash) (*hexutil.Big, error) {
	return read(e, at, func(s *state.StateDB) *hexutil.Big { return (*hexutil.Big)(s.GetBalance(account).ToBig()) })
}

func (e *eth) GetCode(account common.Address, at *rpc.BlockNumberOrHash) (hexutil.Bytes, error) {
	return read(e, at, func(s *state.StateDB) hexutil.Bytes { return s.GetCode(account) })
}

func (e *eth) GetStorageAt(account common.Address, slot string, at *rpc.BlockNumberOrHash) (common.Hash, error) {
	key, ok := new(big.Int).SetString(slot, 0)
	if !ok || key.Sign() < 0 || key.BitLen() > 256 {
		return common.Hash{}, invalidParams("invalid storage slot %q", slot)
	}
	return read(e, at, func(s *state.StateDB) common.Hash { return s.GetState(account, common.BigToHash(key)) })
}

func (e *eth) GetTransactionCount(account common.Address, at *rpc.BlockNumberOrHash) (hexutil.Uint64, error) {
	return read(e, at, func(s *state.StateDB) hexutil.Uint64 {
		if isPending(at) {
			return hexutil.Uint64(e.n.EVM.PendingNonce(account))
		}
		return hexutil.Uint64(s.GetNonce(account))
	})
}

func (e *eth) Call(ctx context.Context, args debug.Args, at *rpc.BlockNumberOrHash, accounts *debug.StateOverrides, block *debug.BlockOverrides) (hexutil.Bytes, error) {
	defer e.lock()()
	view, err := e.viewAt(at, args.From, e.development)
	if err != nil {
		return nil, err
	}
	output, err := debug.Output(view.Run(ctx, debug.Call{Args: args, State: orZero(accounts), Block: orZero(block)}, nil))
	return output, officialError(err)
}

// officialError words a failed read of Core as the official RPC does.
func officialError(err error) error {
	if errors.Is(err, machine.ErrPrecompile) {
		return rpcError{-32003, "EVM error: " + machine.ErrPrecompile.Error()}
	}
	return err
}

// EstimateGas is for the next block, in which the transaction would run, unless a development
// client names an earlier block than the latest.
func (e *eth) EstimateGas(ctx context.Context, args debug.Args, at *rpc.BlockNumberOrHash, accounts *debug.StateOverrides, block *debug.BlockOverrides) (hexutil.Uint64, error) {
	defer e.lock()()
	view, err := e.viewAt(at, args.From, e.development)
	if err != nil {
		return 0, err
	}
	estimate := view.EstimateGas
	if view.State == e.n.EVM.State {
		estimate = e.n.EstimateGas
	}
	gas, err := estimate(ctx, debug.Call{Args: args, State: orZero(accounts), Block: orZero(block)})
	return hexutil.Uint64(gas), officialError(err)
}

func (e *eth) SendRawTransaction(raw hexutil.Bytes) (common.Hash, error) {
	tx := new(types.Transaction)
	if err := tx.UnmarshalBinary(raw); err != nil {
		return common.Hash{}, invalidParams("failed to decode signed transaction")
	}
	defer e.lock()()
	return tx.Hash(), e.n.Submit(tx)
}
