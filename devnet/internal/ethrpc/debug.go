package ethrpc

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// debugAPI is the debug_* namespace.
type debugAPI struct{ e *eth }

func (d debugAPI) TraceCall(ctx context.Context, args debug.Args, at *rpc.BlockNumberOrHash, config *debug.Config) (json.RawMessage, error) {
	defer d.e.lock()()
	// The official RPC has no such method to imitate, so either route runs it at the block that is named.
	view, err := d.e.viewAt(at, args.From, true)
	if err != nil {
		return nil, err
	}
	return args.TraceWith(ctx, orZero(config), debug.Limits{}, view.Run)
}

func (d debugAPI) TraceTransaction(ctx context.Context, hash common.Hash, config *debug.Config) (json.RawMessage, error) {
	defer d.e.lock()()
	b := d.e.n.EVM.BlockOf(hash)
	if b == nil {
		return nil, fmt.Errorf("transaction %s not found in any block", hash)
	}
	return d.trace(ctx, b, &hash, config)
}

func (d debugAPI) TraceBlockByNumber(ctx context.Context, number rpc.BlockNumber, config *debug.Config) (json.RawMessage, error) {
	return d.traceBlock(ctx, byNumber(number), config)
}

func (d debugAPI) TraceBlockByHash(ctx context.Context, hash common.Hash, config *debug.Config) (json.RawMessage, error) {
	return d.traceBlock(ctx, byHash(hash), config)
}

// traceBlock leaves out the system transactions, as eth_getBlockByNumber does.
func (d debugAPI) traceBlock(ctx context.Context, at rpc.BlockNumberOrHash, config *debug.Config) (json.RawMessage, error) {
	defer d.e.lock()()
	b, err := d.e.need(at)
	if err != nil {
		return nil, err
	}
	return d.trace(ctx, b, nil, config)
}

func (d debugAPI) trace(ctx context.Context, b *block.Block, only *common.Hash, config *debug.Config) (json.RawMessage, error) {
	ctx, trace, err := debug.Start(ctx, orZero(config), debug.Limits{})
	if err != nil {
		return nil, err
	}
	defer trace.Close()
	switch err := d.e.n.EVM.Trace(ctx, b, only, trace); {
	case err != nil:
		return nil, err
	case only != nil:
		return trace.Result()
	}
	return trace.Results()
}
