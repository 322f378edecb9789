package calltree

import (
	"cmp"
	"context"
	"encoding/json"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/core/vm"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer/internal/heirs"
	engine "github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/machine/debug"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
)

var stateChanges = debug.Config{Tracer: debug.PrestateTracer, TracerConfig: json.RawMessage(`{"diffMode":true}`)}

// correctHeirs mends the self-destructs in a node's trace, and marks those that the node cannot settle.
func correctHeirs(ctx context.Context, node *evm.Client, hash common.Hash, top *frame) {
	var frames []*frame
	var flat []engine.Frame
	var visit func(f *frame, depth int)
	visit = func(f *frame, depth int) {
		frames, flat = append(frames, f), append(flat, engine.Frame{
			Depth: depth, Op: vm.StringToOp(strings.ToUpper(f.Type)), From: f.From, To: *cmp.Or(f.To, new(common.Address)),
			Value: (*big.Int)(f.Value), Failed: f.Error != "",
		})
		for i := range f.Calls {
			visit(&f.Calls[i], depth+1)
		}
	}
	visit(top, 0)
	doubtful, _ := heirs.Correct(flat, func() (json.RawMessage, error) {
		batch := node.Batch()
		reply := evm.Add[json.RawMessage](batch, "debug_traceTransaction", hash, stateChanges)
		if err := batch.Do(endpoint.Hurry(ctx)); err != nil {
			return nil, err
		}
		return reply.Get()
	})
	for _, i := range doubtful {
		frames[i].doubtful = true
	}
	for i, f := range flat {
		if f.Op == vm.SELFDESTRUCT {
			frames[i].From, frames[i].To, frames[i].Value = f.From, &f.To, (*math.HexOrDecimal256)(f.Value)
		}
	}
}
