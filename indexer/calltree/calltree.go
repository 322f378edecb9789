// Package calltree shows what a transaction did as a tree of calls, with their arguments,
// results, errors, events, reads of Core and CoreWriter actions decoded.
package calltree

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/common/math"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/machine/debug"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
)

var (
	// ErrNotFound is a hash that is no mined transaction's, as far as the node or the index knows.
	ErrNotFound = server.ErrNoTransaction
	// ErrNoTraces is an RPC without debug_traceTransaction and its callTracer, such as the official one.
	ErrNoTraces = errors.New("the RPC has no call traces")
)

var callsAndLogs = debug.Config{Tracer: debug.CallTracer, TracerConfig: json.RawMessage(`{"withLog":true}`)}

// frame is a call as geth's callTracer gives it. Some nodes write its numbers in decimal.
type frame struct {
	Type                string
	From                common.Address
	To                  *common.Address
	Value               *math.HexOrDecimal256
	Gas, GasUsed        math.HexOrDecimal64
	Input, Output       hexutil.Bytes
	Error, RevertReason string
	Calls               []frame
	Logs                []frameLog
	doubtful            bool
}

type frameLog struct {
	Address common.Address
	Topics  []common.Hash
	Data    hexutil.Bytes
	// Position is how many of its frame's calls came before it.
	Position *math.HexOrDecimal64
}

// Fetch asks a node for a transaction's trace. The tree is the node's word, and is not verified.
func (d *Decoder) Fetch(ctx context.Context, node *evm.Client, hash common.Hash) (*Tree, error) {
	batch := node.Batch()
	trace := evm.Add[json.RawMessage](batch, "debug_traceTransaction", hash, callsAndLogs)
	if err := batch.Do(endpoint.Hurry(ctx)); err != nil && fault.Of(err) != fault.Unsupported {
		return nil, err
	}
	text, err := trace.Get()
	if err == nil {
		top, err := decodeFrame(text)
		if err != nil {
			return nil, err
		}
		correctHeirs(ctx, node, hash, top)
		return d.tree(hash, top), nil
	}
	if fault.Of(err) == fault.Unsupported {
		return nil, fmt.Errorf("%w: %w", ErrNoTraces, err)
	}
	// Nodes have many words for a hash that they lack, but all give null for its transaction.
	switch _, pending, lookup := node.TransactionByHash(endpoint.Hurry(ctx), hash); {
	case errors.Is(lookup, ethereum.NotFound):
		return nil, fmt.Errorf("%w: the RPC does not have %s", ErrNotFound, hash)
	case lookup == nil && pending:
		return nil, fmt.Errorf("%s is in no block yet, so it has no trace", hash)
	}
	return nil, err
}

// Replay runs a transaction again on a state. Its block comes from the index, or from the
// sources if the index does not keep it whole.
func (d *Decoder) Replay(ctx context.Context, state *replay.State, index *sqldb.Reader, sources []indexer.Source, hash common.Hash) (*Tree, error) {
	var faults bytes.Buffer
	options := server.Options{State: state, Sources: sources, Log: slog.New(term.NewLogHandler(&faults))}
	text, err := server.TraceTransaction(ctx, index, options, hash, callsAndLogs)
	switch {
	case err != nil && faults.Len() > 0:
		return nil, fmt.Errorf("%w:\n%s", err, bytes.TrimSpace(faults.Bytes()))
	case err != nil:
		return nil, err
	}
	top, err := decodeFrame(text)
	if err != nil {
		return nil, err
	}
	return d.tree(hash, top), nil
}

func decodeFrame(text json.RawMessage) (*frame, error) {
	top := new(frame)
	if err := json.Unmarshal(text, top); err != nil {
		return nil, fmt.Errorf("the trace is not a tree of calls: %.200s", err.Error())
	}
	if top.Type == "" {
		return nil, fmt.Errorf("%w: its reply is not callTracer's", ErrNoTraces)
	}
	return top, nil
}

func (d *Decoder) tree(hash common.Hash, top *frame) *Tree {
	t := &Tree{hash: hash}
	_, t.involvesCore = d.network.SystemToken(top.From)
	t.top = d.call(top, false, t)
	return t
}
