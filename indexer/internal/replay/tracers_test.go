package replay_test

import (
	"encoding/json"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/eth/tracers"
	_ "github.com/ethereum/go-ethereum/eth/tracers/native"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

func gethTracer(name, config string) *tracers.Tracer {
	return must(tracers.DefaultDirectory.New(name, new(tracers.Context), json.RawMessage(config), machine.RulesAt(mainnet.ChainID, recent).Config))
}

func traced[T any](t *testing.T, tracer *tracers.Tracer) (result T) {
	require.NoError(t, json.Unmarshal(must(tracer.GetResult()), &result))
	return result
}

type callFrame struct {
	From, To common.Address
	GasUsed  hexutil.Uint64
	Output   hexutil.Bytes
	Error    string
	Calls    []callFrame
	Logs     []struct{ Index hexutil.Uint }
}

type stateDiff struct {
	Pre, Post map[common.Address]struct {
		Balance *hexutil.Big
		Storage map[common.Hash]common.Hash
	}
}

func TestGethsTracersRunOnAPastBlock(t *testing.T) {
	m, b := reading()
	s := m.start(t)
	_, err := s.Trace(ctx, b, nil)
	require.ErrorContains(t, err, "the state at block 9000001 is not held")
	want := apply(t, s, b)
	apply(t, s, m.block(send{to: &contract, data: arguments(0x807, 5)}))
	trace := func(name, config string) (all []*tracers.Tracer) {
		require.Equal(t, want, must(s.Trace(ctx, b, func(replay.TxRef) *tracing.Hooks {
			all = append(all, gethTracer(name, config))
			return all[len(all)-1].Hooks
		})))
		return all
	}

	calls := trace("callTracer", `{"withLog":true}`)
	require.Equal(t, callFrame{From: network.HYPESystemAddress, To: ann, GasUsed: 21_000}, traced[callFrame](t, calls[0]))
	read, failed := traced[callFrame](t, calls[2]), traced[callFrame](t, calls[3])
	require.EqualValues(t, b.GasUsed(1), read.GasUsed)
	require.Equal(t, []callFrame{{From: contract, To: address(0x807), GasUsed: 3112, Output: arguments(42)}}, read.Calls)
	require.Equal(t, "PrecompileError", failed.Calls[0].Error)
	require.EqualValues(t, 0, failed.Logs[0].Index, "each transaction counts its own logs")

	diffs := trace("prestateTracer", `{"diffMode":true}`)
	paid := traced[stateDiff](t, diffs[1])
	require.Equal(t, big.NewInt(100), paid.Pre[ann].Balance.ToInt(), "it follows the system transaction")
	require.Equal(t, big.NewInt(105), paid.Post[ann].Balance.ToInt())
	require.Equal(t, word(42), traced[stateDiff](t, diffs[2]).Post[contract].Storage[word(0)])

	tracer := gethTracer("callTracer", `{}`)
	must(at(t, s, recent+1).Call(ctx, machine.Call{To: &contract, Data: arguments(0x807, 3)}, replay.CallOptions{Hooks: tracer.Hooks}))
	require.Equal(t, read.Calls, traced[callFrame](t, tracer).Calls)
}
