package server

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// inTurn returns a method that always waits for a turn, since any trace may be large.
func inTurn(m method) method {
	return func(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
		if !r.hasTurn {
			return nil, errLarge
		}
		return m(ctx, r, params)
	}
}

func (r *request) traceLimits() debug.Limits {
	return debug.Limits{Size: r.options.MaxResult, Time: r.options.Timeout}
}

func traceCall(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var args debug.Args
	var ref rpc.BlockNumberOrHash
	var config debug.Config
	if err := parseParams(params, 1, &args, &ref, &config); err != nil {
		return nil, err
	}
	return r.withState(ctx, ref, func(v *replay.View, p position) ([]byte, error) {
		return args.TraceWith(ctx, config, r.traceLimits(), func(ctx context.Context, call debug.Call, hooks *tracing.Hooks) (machine.Result, error) {
			return v.Simulate(ctx, call, replay.CallOptions{Hooks: hooks, Upstream: r.coreAt(ctx, p)})
		})
	})
}

func traceBlock(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var ref rpc.BlockNumberOrHash
	var config debug.Config
	if err := parseParams(params, 1, &ref, &config); err != nil {
		return nil, err
	}
	ctx, trace, err := debug.Start(ctx, config, r.traceLimits())
	if err != nil {
		return nil, err
	}
	defer trace.Close()
	b, err := r.blockToRun(ctx, ref)
	if err != nil {
		return nil, err
	}
	if err := r.runAgain(ctx, b, trace, func(at place) bool { return !at.system || r.dialect == ethjson.Nanoreth }); err != nil {
		return nil, err
	}
	return trace.Results()
}

func traceTransaction(ctx context.Context, r *request, params json.RawMessage) ([]byte, error) {
	var hash common.Hash
	var config debug.Config
	if err := parseParams(params, 1, &hash, &config); err != nil {
		return nil, err
	}
	result, err := r.traceTransaction(ctx, hash, config)
	if errors.Is(err, ErrNoTransaction) {
		return nil, errorf(codeNotIndexed, "%s", err)
	}
	return result, err
}

// ErrNoTransaction is a hash that the index does not have.
var ErrNoTransaction = errors.New("transaction not found")

// TraceTransaction is debug_traceTransaction for a program that has the state open itself.
func TraceTransaction(ctx context.Context, index *sqldb.Reader, options Options, hash common.Hash, config debug.Config) (json.RawMessage, error) {
	s, err := New(ctx, index, nil, options)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return (&request{Server: s, hasTurn: true}).traceTransaction(ctx, hash, config)
}

func (r *request) traceTransaction(ctx context.Context, hash common.Hash, config debug.Config) (json.RawMessage, error) {
	ctx, trace, err := debug.Start(ctx, config, r.traceLimits())
	if err != nil {
		return nil, err
	}
	defer trace.Close()
	number, err := r.blockOf(ctx, hash)
	if err != nil {
		return nil, err
	}
	b, err := r.blockToRun(ctx, numbered(number))
	if err != nil {
		return nil, err
	}
	wanted, found := placeIn(b, r.db.Network.ChainID, hash)
	switch {
	case !found:
		return nil, fmt.Errorf("%w: %s is not in block %d, where it was said to be", ErrNoTransaction, hash, number)
	case wanted.system && b.SystemTxs[wanted.index].Receipt == nil:
		return nil, errorf(debug.CodeFailed, "the EVM rejected the system transaction %s, so it never ran and has no trace", hash)
	}
	if err := r.runAgain(ctx, b, trace, func(at place) bool { return at == wanted }); err != nil {
		return nil, err
	}
	return trace.Result()
}

// blockOf returns the block of a transaction. It needs only that transaction's row, or else an upstream.
func (r *request) blockOf(ctx context.Context, hash common.Hash) (number uint64, err error) {
	missed := fmt.Errorf("%w: the index does not have %s", ErrNoTransaction, hash)
	var head uint64
	err = r.read(ctx, func(s *snapshot) error {
		if head = s.head(); !s.layout.HasWholeBlocks() {
			missed = fmt.Errorf("%w: %s is not among those that this index keeps", ErrNoTransaction, hash)
		}
		if !s.layout.Keeps(rows.Transactions) {
			return sql.ErrNoRows
		}
		number, _, err = s.place(ctx, hash)
		return err
	})
	switch {
	case !errors.Is(err, sql.ErrNoRows):
		return number, err
	case r.upstream == nil:
		return 0, missed
	}
	at, err := r.upstream.locate(ctx, &miss{hash: hash, isTx: true})
	if err != nil {
		return 0, err
	} else if at == nil {
		return 0, missed
	}
	if uint64(*at) > head {
		r.awaitBlock(ctx, uint64(*at))
	}
	return uint64(*at), nil
}

// placeIn finds a transaction by either hash. Of several system transactions with one hash, it takes the last.
func placeIn(b *block.Block, chainID uint64, hash common.Hash) (at place, found bool) {
	for i := range b.SystemTxs {
		tx := &b.SystemTxs[i]
		if explorers, known := tx.ExplorerHash(chainID); tx.Hash(chainID) == hash || known && explorers == hash {
			at, found = place{true, i}, true
		}
	}
	for i := range b.Txs {
		if b.Txs[i].Hash() == hash {
			return place{false, i}, true
		}
	}
	return at, found
}
