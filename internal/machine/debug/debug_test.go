package debug_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/params"
	"github.com/ethereum/go-ethereum/rpc"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

var contract = common.Address{19: 0xcc}

const toContract = `"to":"0x00000000000000000000000000000000000000cc"`

func word(n int64) common.Hash { return common.BigToHash(big.NewInt(n)) }

// world has a contract whose slots 1 and 2 hold 11 and 22, and a Core that says 42.
func world(t *testing.T, code []byte) (machine.Env, *state.StateDB) {
	s, err := state.New(types.EmptyRootHash, state.NewDatabaseForTesting())
	require.NoError(t, err)
	s.SetCode(contract, code, tracing.CodeChangeGenesis)
	s.SetState(contract, word(1), word(11))
	s.SetState(contract, word(2), word(22))
	s.Finalise(params.Rules{})
	return machine.Env{
		ChainID: 998, NewestRules: true, Header: block.NewHeader(10, common.Hash{}, 1000, 2_000_000, big.NewInt(7)),
		BlockHash: func(n uint64) common.Hash { return word(int64(n) + 100) },
		Reads:     machine.AllReads(func(common.Address, []byte) ([]byte, error) { return word(42).Bytes(), nil }),
	}, s
}

func returning(p *program.Program) []byte { return p.Push(0).Op(vm.MSTORE).Return(0, 32).Bytes() }

func TestCallsSeeTheirOverrides(t *testing.T) {
	t.Parallel()
	op := func(ops ...vm.OpCode) []byte { return returning(program.New().Op(ops...)) }
	slots := returning(program.New().Push(1).Op(vm.SLOAD).Push(2).Op(vm.SLOAD, vm.ADD))
	read := program.New().StaticCall(nil, 0x807, 0, 32, 0, 32).Return(0, 32).Bytes()
	hashOf := func(n int) []byte { return returning(program.New().Push(n).Op(vm.BLOCKHASH)) }
	account := func(fields string) string { return fmt.Sprintf(`{"%s":{%s}}`, contract, fields) }
	five := fmt.Sprintf(`{"%s":"%s"}`, word(1), word(5))
	for name, c := range map[string]struct {
		code               []byte
		args, state, block string
		want               int64
		err                string
	}{
		"none":            {code: slots, want: 33},
		"state":           {code: slots, state: account(`"state":` + five), want: 5},
		"empty state":     {code: slots, state: account(`"state":{}`), want: 0},
		"stateDiff":       {code: slots, state: account(`"stateDiff":` + five), want: 27},
		"balance":         {code: op(vm.SELFBALANCE), state: account(`"balance":"0x9"`), want: 9},
		"code":            {state: account(fmt.Sprintf(`"code":"%#x"`, slots)), want: 33},
		"a read":          {code: read, want: 42},
		"a made-up read":  {code: read, state: fmt.Sprintf(`{"0x%040x":{"code":"%#x"}}`, 0x807, op(vm.NUMBER)), want: 10},
		"number":          {code: op(vm.NUMBER), block: `{"number":"0x20"}`, want: 32},
		"a real hash":     {code: hashOf(10), block: `{"number":"0x20"}`, want: 110},
		"a future hash":   {code: hashOf(11), block: `{"number":"0x20"}`, want: 0},
		"time":            {code: op(vm.TIMESTAMP), block: `{"time":"0x5"}`, want: 5},
		"gas limit":       {code: op(vm.GASLIMIT), block: `{"gasLimit":"0x5"}`, want: 5},
		"reth's base fee": {code: op(vm.BASEFEE), block: `{"baseFee":"0x5"}`, want: 5},
		"blob fee":        {code: op(vm.BLOBBASEFEE), block: `{"blobBaseFee":"0x5"}`, want: 5},
		"recipient":       {code: op(vm.COINBASE), block: fmt.Sprintf(`{"feeRecipient":"%s"}`, contract), want: 0xcc},
		"randomness":      {code: op(vm.PREVRANDAO), block: fmt.Sprintf(`{"prevRandao":"%s"}`, word(5)), want: 5},
		"no price":        {code: op(vm.GASPRICE), want: 0},
		"gasPrice":        {code: op(vm.GASPRICE), args: `,"gasPrice":"0x3"`, want: 3},
		"a tip":           {code: op(vm.GASPRICE), args: `,"maxFeePerGas":"0x64","maxPriorityFeePerGas":"0x2"`, want: 9},
		"a fee cap":       {code: op(vm.GASPRICE), args: `,"maxFeePerGas":"0x8","maxPriorityFeePerGas":"0x2"`, want: 8},
		"too much gas":    {code: op(vm.GAS), args: `,"gas":"0xffffffffffff"`, want: debug.MaxGas - 21_002},
		"null fields":     {code: op(vm.CALLER, vm.GAS, vm.ADD), args: `,"from":null,"gas":null,"value":null,"gasPrice":null,"data":null`, want: debug.MaxGas - 21_004},
		"input":           {code: op(vm.CALLDATASIZE), args: `,"input":"0x0102","data":"0x0102"`, want: 2},

		"two inputs":      {args: `,"input":"0x01","data":"0x02"`, err: "differ"},
		"another chain":   {args: `,"chainId":"0x1"`, err: "chain id is 1"},
		"no funds":        {args: `,"value":"0x1"`, err: "insufficient funds"},
		"a delegation":    {args: `,"authorizationList":[{}]`, err: "neither"},
		"both storages":   {state: account(`"state":{},"stateDiff":{}`), err: "both"},
		"a misspelt key":  {state: account(`"storage":{}`), err: `unknown field "storage"`},
		"ecrecover":       {state: fmt.Sprintf(`{"0x%040x":{"code":"0x00"}}`, 1), err: "cannot be overridden"},
		"withdrawals":     {block: `{"withdrawals":[]}`, err: "unknown field"},
		"a revert":        {code: program.New().Push(0).Push(0).Op(vm.REVERT).Bytes(), err: "execution reverted"},
		"an endless loop": {code: program.New().Op(vm.JUMPDEST).Jump(0).Bytes(), args: `,"gas":"0x10000"`, err: "out of gas"},
	} {
		t.Run(name, func(t *testing.T) {
			or := func(text string) string { return map[bool]string{true: "null", false: text}[text == ""] }
			var call debug.Call
			var output hexutil.Bytes
			err := json.Unmarshal(fmt.Appendf(nil, `{"Args":{%s%s},"State":%s,"Block":%s}`, toContract, c.args, or(c.state), or(c.block)), &call)
			if env, s := world(t, c.code); err == nil {
				output, err = debug.Output(call.Run(t.Context(), env, s))
				require.EqualValues(t, 10, env.Header.Number.Uint64())
			}
			if c.err != "" {
				require.ErrorContains(t, err, c.err)
				return
			}
			require.NoError(t, err)
			require.Equal(t, word(c.want).Bytes(), []byte(output))
		})
	}
}

func trace(t *testing.T, code []byte, config string, limits debug.Limits) (string, error) {
	var c debug.Config
	require.NoError(t, json.Unmarshal([]byte(config), &c))
	env, s := world(t, code)
	result, err := debug.Args{Call: machine.Call{To: &contract}}.Trace(t.Context(), env, s, c, limits)
	return string(result), err
}

func TestEachTracerAnswers(t *testing.T) {
	t.Parallel()
	code := program.New().Sstore(1, 5).StaticCall(nil, 0x807, 0, 32, 0, 32).Push(0).Push(0).Op(vm.LOG0).Bytes()
	for config, want := range map[string]string{
		`{}`:                      `"op":"SSTORE"`,
		`{"limit":1}`:             `"stack":[]}]}`,
		`{"tracer":"noopTracer"}`: `{}`,
		`{"tracer":"callTracer"}`: fmt.Sprintf(`"output":"%s","type":"STATICCALL"`, word(42)),
		`{"tracer":"callTracer","tracerConfig":{"withLog":true}}`:                                       `"index":"0x0","position":"0x1"`,
		`{"tracer":"prestateTracer"}`:                                                                   fmt.Sprintf(`"%s":"%s"`, word(1), word(11)),
		`{"tracer":"prestateTracer","tracerConfig":{"diffMode":true}}`:                                  fmt.Sprintf(`"%s":"%s"`, word(1), word(5)),
		fmt.Sprintf(`{"tracer":"prestateTracer","stateOverrides":{"%s":{"balance":"0x77"}}}`, contract): `"balance":"0x77"`,
	} {
		result, err := trace(t, code, config, debug.Limits{})
		require.NoError(t, err, config)
		require.Contains(t, result, want, config)
	}
}

func TestATraceOverALimitIsAnError(t *testing.T) {
	t.Parallel()
	loop := program.New().Op(vm.JUMPDEST).Jump(0).Bytes()
	calls := program.New().Op(vm.JUMPDEST).StaticCall(nil, 0xdd, 0, 100_000, 0, 0).Op(vm.POP).Jump(0).Bytes()
	nested := program.New().Call(nil, contract, 0, 0, 40_000, 0, 0).Bytes()
	for _, c := range []struct {
		code    []byte
		config  string
		size    int
		errCode int
		text    string
	}{
		{calls, `{}`, 10_000, debug.CodeTooLarge, "over 10000 bytes"},
		{calls, `{"limit":20000}`, 10_000, debug.CodeTooLarge, "over 10000 bytes"},
		{calls, `{"tracer":"callTracer"}`, 0, debug.CodeTooLarge, "onlyTopCall"},
		{nested, `{"tracer":"callTracer"}`, 0, debug.CodeTooLarge, "deeply nested"},
		{make([]byte, 6000), `{"tracer":"prestateTracer"}`, 10_000, debug.CodeTooLarge, "disableCode"},
		{loop, `{"tracer":"callTracer","timeout":"1us"}`, 0, debug.CodeTimeout, "execution timeout"},
		{nil, `{"tracer":"{result: function() {}}"}`, 0, debug.CodeInvalid, "not supported"},
		{nil, `{"tracer":"callTracer","tracerConfig":{"withLog":1}}`, 0, debug.CodeInvalid, "tracerConfig"},
		{nil, `{"timeout":"soon"}`, 0, debug.CodeInvalid, "duration"},
		{nil, `{"txIndex":"0x0"}`, 0, debug.CodeInvalid, "txIndex"},
	} {
		_, err := trace(t, c.code, c.config, debug.Limits{Size: c.size})
		var coded rpc.Error
		require.ErrorAs(t, err, &coded, c.config)
		require.Equal(t, c.errCode, coded.ErrorCode(), c.config)
		require.ErrorContains(t, err, c.text)
	}
	_, err := trace(t, nested, `{"tracer":"callTracer","tracerConfig":{"onlyTopCall":true}}`, debug.Limits{Size: 1000})
	require.NoError(t, err)
}

func TestABlocksTraceNumbersItsLogsAndSharesOneLimit(t *testing.T) {
	t.Parallel()
	run := func(size int) (json.RawMessage, error) {
		config := debug.Config{Tracer: debug.CallTracer, TracerConfig: []byte(`{"withLog":true}`)}
		ctx, trace, err := debug.Start(t.Context(), config, debug.Limits{Size: size})
		require.NoError(t, err)
		defer trace.Close()
		env, s := world(t, program.New().Push(0).Push(0).Op(vm.LOG0).Bytes())
		m := machine.New(env, s)
		defer context.AfterFunc(ctx, m.Cancel)()
		for i := range 3 {
			m.Use(s, trace.Hooks(word(int64(i)), uint(10*i)))
			_, err := m.Call(machine.Call{To: &contract, Gas: 50_000})
			require.NoError(t, err)
		}
		return trace.Results()
	}
	result, err := run(0)
	require.NoError(t, err)
	var list []struct {
		TxHash common.Hash
		Result struct {
			Logs []struct{ Index hexutil.Uint }
		}
	}
	require.NoError(t, json.Unmarshal(result, &list))
	require.Len(t, list, 3)
	require.Equal(t, word(2), list[2].TxHash)
	require.EqualValues(t, 20, list[2].Result.Logs[0].Index)
	_, err = run(len(result) - 1)
	require.ErrorContains(t, err, "too large")
}
