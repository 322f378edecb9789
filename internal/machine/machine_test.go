package machine_test

import (
	"errors"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/holiman/uint256"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

var ann, contract = common.Address{0xa}, common.Address{0xc}

func emptyState(t *testing.T) *state.StateDB {
	s, err := state.New(types.EmptyRootHash, state.NewDatabaseForTesting())
	require.NoError(t, err)
	return s
}

func env() machine.Env {
	return machine.Env{ChainID: 999, Header: block.NewHeader(300, common.Hash{}, 1000, network.SmallBlockGas, big.NewInt(7))}
}

// returning is code that returns what ops leave on the stack.
func returning(p *program.Program) []byte { return p.Push(0).Op(vm.MSTORE).Return(0, 32).Bytes() }

func realBlock(t *testing.T, path string, number uint64) *block.Block {
	b, err := archive.Decode(testenv.ReadShared(t, path), number)
	require.NoError(t, err)
	return b
}

// Block 5732 needs no state but its senders' nonces and funds. It has a transfer,
// and a creation that is signed without a chain id.
func TestARealBlockGivesItsReceipts(t *testing.T) {
	b, s := realBlock(t, "archive/0/5000/5732.rmp.lz4", 5732), emptyState(t)
	m := machine.New(machine.Env{ChainID: 999, Header: b.Header}, s)
	var used uint64
	for i := range b.Txs {
		tx := &b.Txs[i]
		require.NoError(t, tx.RecoverSender(999))
		s.SetNonce(tx.From, tx.Nonce(), tracing.NonceChangeUnspecified)
		s.AddBalance(tx.From, uint256.MustFromBig(tx.Cost()), tracing.BalanceChangeUnspecified)
		result, err := m.Transact(tx, b.Header.GasLimit-used)
		require.NoError(t, err)
		used += result.GasUsed
		tx.Receipt = result.Receipt(used)
	}
	require.EqualValues(t, 21_000+68_137, used)
	require.NoError(t, b.Verify(network.Mainnet()))
}

func TestARealSystemTransactionGivesItsReceipt(t *testing.T) {
	b, s := realBlock(t, "archive-system/5000000/5000000/5000037.rmp.lz4", 5000037), emptyState(t)
	tx := &b.SystemTxs[0]
	tx.From = &network.HYPESystemAddress
	s.SetCode(*tx.From, []byte{byte(vm.STOP)}, tracing.CodeChangeGenesis)
	s.AddBalance(*tx.From, uint256.MustFromBig(tx.Value), tracing.BalanceChangeUnspecified)
	m := machine.New(machine.Env{ChainID: 999, Header: b.Header}, s)
	_, err := m.System(tx)
	require.ErrorIs(t, err, core.ErrNonceTooHigh)

	s.SetNonce(*tx.From, tx.Nonce, tracing.NonceChangeUnspecified)
	result, err := m.System(tx)
	require.NoError(t, err)
	require.NoError(t, result.Err)
	require.Equal(t, tx.Receipt.CumulativeGasUsed, result.GasUsed)
	require.Equal(t, tx.Value, s.GetBalance(tx.To).ToBig())
	require.Equal(t, tx.Nonce+1, s.GetNonce(*tx.From))
}

func TestTheBlocksContext(t *testing.T) {
	e, s := envAt(998, 300), emptyState(t)
	e.BlockHash = func(n uint64) common.Hash { return common.BigToHash(new(big.Int).SetUint64(n + 1000)) }
	m := machine.New(e, s)
	for op, want := range map[vm.OpCode]int64{
		vm.CHAINID: 998, vm.NUMBER: 300, vm.TIMESTAMP: 1000, vm.GASLIMIT: network.SmallBlockGas, vm.BASEFEE: 7,
		vm.COINBASE: 0, vm.PREVRANDAO: 0, vm.BLOBBASEFEE: 1, vm.BLOCKHASH: 1299,
	} {
		s.SetCode(contract, returning(program.New().Push(299).Op(op)), tracing.CodeChangeGenesis)
		system, err := m.System(&block.SystemTx{From: &ann, To: contract, Nonce: s.GetNonce(ann), Gas: 100_000})
		require.NoError(t, err)
		called, err := m.Call(machine.Call{To: &contract, Gas: 100_000})
		require.NoError(t, err)
		require.Equal(t, want, new(big.Int).SetBytes(called.Output).Int64(), op)
		if op == vm.BASEFEE {
			want = 0
		}
		require.Equal(t, want, new(big.Int).SetBytes(system.Output).Int64(), op)
	}
	require.False(t, machine.RulesAt(999, 1<<40).IsPrague)
}

func TestASystemTransactionThatRevertsUsesItsNonce(t *testing.T) {
	s := emptyState(t)
	s.SetCode(contract, program.New().Push(0).Push(0).Op(vm.REVERT).Bytes(), tracing.CodeChangeGenesis)
	m := machine.New(envAt(999, 300), s)
	for nonce := range uint64(2) { // each has the whole of the block's limit
		result, err := m.System(&block.SystemTx{From: &ann, To: contract, Nonce: nonce, Gas: network.SmallBlockGas})
		require.NoError(t, err)
		require.True(t, result.Reverted())
	}
	for want, tx := range map[error]*block.SystemTx{
		core.ErrNonceTooLow:       {From: &ann, To: contract, Nonce: 1, Gas: 30_000},
		core.ErrGasLimitReached:   {From: &ann, To: contract, Nonce: 2, Gas: network.SmallBlockGas + 1},
		core.ErrInsufficientFunds: {From: &ann, To: contract, Nonce: 2, Gas: 30_000, Value: common.Big1},
	} {
		_, err := m.System(tx)
		require.ErrorIs(t, err, want)
	}
	require.EqualValues(t, 2, s.GetNonce(ann))
}

func TestOnlyCancunsPrecompilesAreWarm(t *testing.T) {
	s := emptyState(t)
	for last, want := range map[byte]uint64{0x01: 100, 0x0a: 100, 0x0b: 2600} {
		s.SetCode(contract, program.New().Push(last).Op(vm.BALANCE).Bytes(), tracing.CodeChangeGenesis)
		result, err := machine.New(env(), s).Call(machine.Call{To: &contract, Gas: 100_000})
		require.NoError(t, err)
		require.Equal(t, 21_000+3+want, result.GasUsed, last)
	}
}

func TestARejectedMessageChangesNothing(t *testing.T) {
	s := emptyState(t)
	s.AddBalance(ann, uint256.NewInt(1e9), tracing.BalanceChangeUnspecified)
	m := machine.New(env(), s)
	for want, tx := range map[error]*types.LegacyTx{
		core.ErrFeeCapTooLow: {To: &contract, Gas: 21_000},
		core.ErrIntrinsicGas: {To: &contract, Gas: 20_000, GasPrice: big.NewInt(7)}, // found after its gas is bought
	} {
		_, err := m.Transact(&block.Tx{Transaction: types.NewTx(tx), From: ann}, network.SmallBlockGas)
		require.ErrorIs(t, err, want)
	}
	require.EqualValues(t, 1e9, s.GetBalance(ann).Uint64())
	require.Zero(t, s.GetNonce(ann))
}

func TestEachMessageHasItsOwnLogs(t *testing.T) {
	s := emptyState(t)
	logs := program.New().Push(0).Push(0).Op(vm.LOG0)
	code := logs.Bytes()
	require.NoError(t, machine.New(env(), s).Construct(contract, program.New().Append(code).ReturnData(code).Bytes()))
	for range 2 {
		result, err := machine.New(env(), s).Call(machine.Call{To: &contract, Gas: 100_000})
		require.NoError(t, err)
		require.Len(t, result.Logs, 1)
	}
}

func TestReadsArePricedAndRecorded(t *testing.T) {
	asked, b, e := 0, &block.Block{}, env()
	e.Reads = machine.AllReads(func(_ common.Address, input []byte) ([]byte, error) {
		if asked++; len(input) != 1 {
			return []byte("ignored"), errors.New("a detail that the chain does not give")
		}
		return make([]byte, 64), nil
	})
	e.Hooks = e.Reads.Record(b)
	m := machine.New(e, emptyState(t))
	read := func(input []byte, gas uint64) machine.Result {
		result, err := m.Call(machine.Call{To: &e.Reads.Addresses[0], Data: input, Gas: 21_000 + 16*uint64(len(input)) + gas})
		require.NoError(t, err)
		return result
	}
	price := precompiles.Gas(1, 64)
	require.Len(t, read([]byte{1}, price).Output, 64)
	require.Equal(t, 1, asked)
	require.NoError(t, read([]byte{1}, price).Err)
	require.ErrorIs(t, read([]byte{1}, price-1).Err, vm.ErrOutOfGas)
	failed := read(nil, 50_000)
	require.ErrorIs(t, failed.Err, machine.ErrPrecompile)
	require.EqualValues(t, 71_000, failed.GasUsed)

	require.Len(t, b.PrecompileCalls, 3)
	require.Equal(t, price, b.PrecompileCalls[0].GasUsed)
	for i, want := range []block.Outcome{block.OutcomeOK, block.OutcomeOutOfGas, block.OutcomeError} {
		require.Equal(t, want, b.PrecompileCalls[i].Outcome)
	}
}
