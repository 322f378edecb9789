package syscontracts_test

import (
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/holiman/uint256"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet/internal/syscontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testevm"
	"github.com/hlevm/hlevm/network"
)

var whype = syscontracts.NewWHYPE()

func TestWHYPEBehavesAsMainnets(t *testing.T) {
	var genesis types.GenesisAlloc
	require.NoError(t, json.Unmarshal(testenv.ReadShared(t, "execution/genesis-alloc.json"), &genesis))
	ours, mainnets, at := install(t), testevm.New(t), network.WHYPEAddress
	mainnets.State.SetCode(at, genesis[at].Code, tracing.CodeChangeGenesis)
	for slot, value := range genesis[at].Storage {
		mainnets.State.SetState(at, slot, value)
	}
	users := []common.Address{{1}, {2}, {3}, {}}
	for _, user := range users {
		ours.Fund(user, 1e9)
		mainnets.Fund(user, 1e9)
	}
	random, failed := rand.New(rand.NewPCG(1, 2)), 0
	user := func() common.Address { return users[random.IntN(len(users))] }
	for range 2000 {
		amount := []*big.Int{big.NewInt(random.Int64N(50)), big.NewInt(random.Int64N(500)), new(big.Int), common.MaxHash.Big()}[random.IntN(4)]
		inputs := [][]byte{
			nil, {1, 2, 3, 4}, whype.PackDeposit(), whype.PackWithdraw(amount), whype.PackApprove(user(), amount), whype.PackTransfer(user(), amount),
			whype.PackTransferFrom(user(), user(), amount), whype.PackBalanceOf(user()), whype.PackAllowance(user(), user()),
			whype.PackTotalSupply(), whype.PackName(), whype.PackSymbol(), whype.PackDecimals(),
		}
		from, input, value := user(), inputs[random.IntN(len(inputs))], uint256.NewInt(uint64(random.IntN(4)/3*20))
		ours.Value, mainnets.Value = value, value
		got, want := ours.Call(from, at, input), mainnets.Call(from, at, input)
		require.Equal(t, want.Receipt(0), got.Receipt(0), "%x", input)
		require.Equal(t, mainnets.State.GetBalance(from), ours.State.GetBalance(from))
		if want.Err == nil {
			require.Equal(t, want.Output, got.Output, "%x", input)
		} else {
			failed++
		}
	}
	require.InDelta(t, 600, failed, 400, "both outcomes must be common")
}

func TestMulticallPassesValueOnAndStopsAtAFailure(t *testing.T) {
	evm, multicall, at := install(t), syscontracts.NewMulticall(), syscontracts.MulticallAddress
	evm.Fund(alice, 100)
	calls := []syscontracts.MulticallCall3Value{
		{Target: network.WHYPEAddress, Value: big.NewInt(7)},
		{Target: network.WHYPEAddress, Value: new(big.Int), AllowFailure: true, CallData: whype.PackWithdraw(big.NewInt(8))},
		{Target: network.WHYPEAddress, Value: new(big.Int), CallData: whype.PackBalanceOf(at)},
	}
	evm.Value = uint256.NewInt(8)
	require.ErrorContains(t, evm.Call(alice, at, multicall.PackAggregate3Value(calls)).Err, "do not add up")
	evm.Value = uint256.NewInt(7)
	results, err := multicall.UnpackAggregate3Value(evm.MustCall(alice, at, multicall.PackAggregate3Value(calls)).Output)
	require.NoError(t, err)
	require.False(t, results[1].Success)
	require.Equal(t, common.BigToHash(big.NewInt(7)).Bytes(), results[2].ReturnData)

	evm.Value = nil
	failing := []syscontracts.MulticallCall{{Target: calls[1].Target, CallData: calls[1].CallData}}
	evm.MustCall(alice, at, multicall.PackTryAggregate(false, failing))
	for _, input := range [][]byte{multicall.PackTryAggregate(true, failing), multicall.PackAggregate(failing), multicall.PackBlockAndAggregate(failing)} {
		require.ErrorContains(t, evm.Call(alice, at, input).Err, "Multicall3: call failed")
	}
}

func TestDeployerRefusesASecondUseOfASalt(t *testing.T) {
	evm, input := install(t), append(make([]byte, 32), common.FromHex(syscontracts.WHYPEMetaData.Bin)...)
	made := evm.MustCall(alice, syscontracts.Create2DeployerAddress, input).Output
	require.Len(t, made, common.AddressLength)
	require.NotEmpty(t, evm.State.GetCode(common.Address(made)))
	require.ErrorContains(t, evm.Call(alice, syscontracts.Create2DeployerAddress, input).Err, "the address is taken")
}
