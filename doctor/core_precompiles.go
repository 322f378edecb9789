package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/params"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// This file has the checks of how the precompiles behave. core_values.go compares what they say.

// validQueries returns a query that Core accepts for each precompile. Every network
// has a perp, a spot pair and a token with the index 0.
func (e *env) validQueries() []precompiles.Query {
	user := e.user()
	queries := []precompiles.Query{
		precompiles.PositionQuery{User: user},
		precompiles.Position2Query{User: user},
		precompiles.SpotBalanceQuery{User: user},
		precompiles.VaultEquityQuery{User: user, Vault: e.vault()},
		precompiles.WithdrawableQuery{User: user},
		precompiles.DelegationsQuery{User: user},
		precompiles.DelegatorSummaryQuery{User: user},
		precompiles.TokenSupplyQuery{Token: e.net.HYPE},
		precompiles.AccountMarginSummaryQuery{User: user},
		precompiles.CoreUserExistsQuery{User: user},
		precompiles.BorrowLendUserStateQuery{User: user},
	}
	for _, q := range precompiles.Queries() {
		if !slices.ContainsFunc(queries, func(given precompiles.Query) bool { return given.Info() == q.Info() }) {
			queries = append(queries, q)
		}
	}
	return queries
}

func checkPrecompiles(ctx context.Context, e *env) verdict {
	var b precompiles.Batch
	var results []*precompiles.Result[precompiles.Call]
	for _, q := range e.validQueries() {
		results = append(results, b.Add(q))
	}
	// Plans take a rejected read to mean that a token or a market does not exist.
	noToken := b.Add(precompiles.SpotBalanceQuery{User: e.user(), Token: math.MaxUint32})
	if _, err := precompiles.NewReader(e.evm).Run(ctx, &b); err != nil {
		return fromError(err)
	}
	var errs []error
	for _, r := range results {
		if errors.Is(r.Err, precompiles.ErrNoCoreState) {
			return failed("%v", r.Err).advise("Name an RPC that reads Core with --rpc, such as Hyperliquid's own.")
		}
		if r.Err != nil {
			errs = append(errs, r.Err)
		}
	}
	switch {
	case len(errs) > 0:
		return failed("%s", joinErrors(errs))
	case !errors.Is(noToken.Err, precompiles.ErrRejected):
		return failed("Core does not reject the read of a token that does not exist: %v", cmp.Or(noToken.Err, errors.New(noToken.Value.String())))
	}
	return passed("all %d precompiles answer within their gas caps and decode, and a bad input is rejected", len(results))
}

// meterOverhead is the gas between a meter's two GAS opcodes, beside the precompile's
// price: five pushes, GAS, the call of a warm address, and GAS.
const meterOverhead = 5*vm.GasFastestStep + 2*vm.GasQuickStep + params.WarmStorageReadCostEIP2929

// meter is what the code of meterCode finds out about one call. Each field is a word.
type meter struct{ gasAfter, ok, gasBefore, outputSize uint64 }

const meterSize = 4 * common.HashLength

// meterCode returns creation code that calls precompiles, and returns a meter for each call.
func meterCode(addresses []common.Address, inputs [][]byte) []byte {
	const results = 1024 // the place in memory, past the longest input
	p := program.New()
	for i, input := range inputs {
		p.Mstore(input, 0).Op(vm.GAS).StaticCall(nil, addresses[i], 0, len(input), 0, 0).Op(vm.GAS)
		for word := range 4 {
			if word == 3 {
				p.Op(vm.RETURNDATASIZE)
			}
			p.Push(results + i*meterSize + word*common.HashLength).Op(vm.MSTORE)
		}
	}
	return p.Return(results, len(inputs)*meterSize).Bytes()
}

func readMeter(words []byte) meter {
	word := func(i int) uint64 {
		return new(big.Int).SetBytes(words[i*common.HashLength:][:common.HashLength]).Uint64()
	}
	return meter{word(0), word(1), word(2), word(3)}
}

// checkPrecompileGas measures calls of three sizes. Each is the first call of its
// address, so one that is not warm costs more too.
func checkPrecompileGas(ctx context.Context, e *env) verdict {
	queries := []precompiles.Query{precompiles.L1BlockNumberQuery{}, precompiles.SpotBalanceQuery{User: e.user()}, precompiles.TokenInfoQuery{Token: e.net.HYPE}}
	addresses, inputs := make([]common.Address, len(queries)), make([][]byte, len(queries))
	for i, q := range queries {
		addresses[i] = q.Info().Address
		inputs[i], _ = precompiles.EncodeQuery(q) // every index fits
	}
	output, err := e.evm.CallContract(ctx, ethereum.CallMsg{Data: meterCode(addresses, inputs)}, nil)
	switch {
	case err != nil:
		return fromError(fmt.Errorf("measuring the calls: %w", err))
	case len(output) != len(queries)*meterSize:
		return failed("the code that measures the calls returned %d bytes, and not %d", len(output), len(queries)*meterSize)
	}
	for i, q := range queries {
		m := readMeter(output[i*meterSize:])
		in, out, used := len(inputs[i]), int(min(m.outputSize, math.MaxInt32)), m.gasBefore-m.gasAfter-meterOverhead
		if m.ok != 1 {
			return failed("%s failed when it was measured", q.Info().Name)
		}
		if want := precompiles.Gas(in, out); used != want {
			effect := "Reads still fit their gas caps, but the devnet and trial transfers count gas wrongly. "
			if used > precompiles.GasCap(in, out) {
				effect = "Reads may fail for lack of gas, and be taken for bad input. "
			}
			return failed("%s costs %s gas for %d bytes in and %d out, where hlevm knows %s", q.Info().Name, count(used), in, out, count(want)).advise(effect + adviceReport)
		}
	}
	base := precompiles.Gas(0, 0)
	return passed("%d calls each cost %s gas and %d a byte, at warm addresses", len(queries), count(base), precompiles.Gas(1, 0)-base)
}

// checkHighestPrecompile calls the addresses after the last known one. An address with
// no precompile answers with nothing. One with a precompile answers, or fails on the input.
func checkHighestPrecompile(ctx context.Context, e *env) verdict {
	known := precompiles.Queries()
	highest := known[len(known)-1].Info().Address.Big().Int64()
	b := e.evm.Batch()
	call := func(address int64) evm.Result[[]byte] {
		return b.Call(ethereum.CallMsg{To: new(common.BigToAddress(big.NewInt(address)))})
	}
	control := call(0xffff) // far from any precompile
	var above [network.RPCBatchCalls - 4]evm.Result[[]byte]
	for i := range above {
		above[i] = call(highest + 1 + int64(i))
	}
	_ = b.Do(ctx) // the results hold the error too
	if _, err := control.Get(); err != nil {
		return unsure("the RPC fails a call of an empty address: %v", err)
	}
	for i, result := range above {
		switch output, err := result.Get(); {
		case inconclusive(err):
			return unsure("%v", err)
		case err != nil || len(output) > 0:
			return failed("there is a precompile at %#x, and the highest that hlevm knows is %#x", highest+1+int64(i), highest).
				advise("What hlevm has still works, but it cannot read or decode the new one. " + adviceReport)
		}
	}
	return passed("none of the %d addresses after %#x has a precompile", len(above), highest)
}

// checkCallBlock tests that a call names a block that exists, with that block's time.
// Whether a balance is newer than a transfer is judged by those two.
func checkCallBlock(ctx context.Context, e *env) verdict {
	state, err := precompiles.NewReader(e.evm).Run(ctx, new(precompiles.Batch))
	if err != nil {
		return fromError(err)
	}
	b := e.evm.Batch()
	result, latest := b.BlockIfMade(state.Block), b.LatestBlock()
	_ = b.Do(ctx) // the results hold the error too
	header, err := result.Get()
	head, headErr := latest.Get()
	switch {
	case errors.Is(err, ethereum.NotFound) && headErr == nil && state.Block > head.Number+uint64(settled/time.Second):
		return failed("an eth_call says that it reads block %s, but the RPC's latest is %s", count(state.Block), count(head.Number))
	case errors.Is(err, ethereum.NotFound):
		return unsure("an eth_call says that it reads block %s, which the RPC does not show yet", count(state.Block))
	case err != nil:
		return fromError(err)
	case state.Time.After(header.Time) && e.net.IsDevnet():
		return passed("an eth_call reads block %s at a later time, as it does on an idle devnet", count(state.Block))
	case state.Time.Sub(header.Time).Abs() > time.Second: // a node may call on top of the block, before the next has a time
		return failed("an eth_call says that it reads block %s, but its time differs from that block's by %v", count(state.Block), state.Time.Sub(header.Time).Abs())
	}
	return passed("an eth_call has the number and the time of block %s", count(state.Block))
}
