package replay_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"maps"
	"math/big"
	"strconv"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

func realGenesis(t *testing.T) types.GenesisAlloc {
	return must(replay.ReadGenesis(ctx, testenv.Shared(t, "execution/genesis-alloc.json")))
}

func realCoreWriter(t *testing.T) types.GenesisAlloc {
	return must(replay.ReadGenesis(ctx, testenv.Shared(t, "execution/corewriter-alloc.json")))
}

// node answers eth_getCode from an alloc, and counts the calls.
type node struct {
	alloc types.GenesisAlloc
	calls int
}

func (n *node) CodeAt(_ context.Context, account common.Address, _ *big.Int) ([]byte, error) {
	if n.calls++; n.alloc == nil {
		return nil, errors.New("no route")
	}
	return n.alloc[account].Code, nil
}

func TestBlock1InstallsTwoContracts(t *testing.T) {
	genesis, first := realGenesis(t), realBlock(t, "archive-system", 1)
	rpc := &node{alloc: realCoreWriter(t)}
	maps.Copy(rpc.alloc, genesis)

	fetched := empty(t, mainnet)
	require.NoError(t, fetched.StartFromGenesis(nil))
	_, err := fetched.Apply(ctx, first)
	require.ErrorContains(t, err, "the state lacks its code")
	require.ErrorContains(t, fetched.FetchSystemCode(ctx, &node{}), "which a genesis file can also give: no route")
	require.ErrorContains(t, fetched.FetchSystemCode(ctx, &node{alloc: types.GenesisAlloc{}}), "the RPC is not mainnet's")
	require.NoError(t, fetched.FetchSystemCode(ctx, rpc))
	require.NoError(t, fetched.FetchSystemCode(ctx, rpc))
	require.Equal(t, 3, rpc.calls)

	fromFile := empty(t, mainnet)
	require.NoError(t, fromFile.StartFromGenesis(rpc.alloc))
	for _, s := range []*replay.State{fetched, fromFile} {
		apply(t, s, first)
		before, after := at(t, s, 0), at(t, s, 1)
		for address, want := range genesis {
			require.Empty(t, must(before.Code(address)))
			require.Equal(t, want.Code, must(after.Code(address)))
			require.Equal(t, want.Balance.String(), new(must(after.Account(address))).Balance.Dec())
			for key, value := range want.Storage {
				require.Equal(t, value, must(after.Storage(address, key)))
			}
		}
		require.Empty(t, must(after.Code(network.CoreWriterAddress)))
	}
	whype := common.HexToAddress("0x5555555555555555555555555555555555555555")
	name := must(at(t, fetched, 1).Call(ctx, machine.Call{To: &whype, Data: crypto.Keccak256([]byte("name()"))[:4]}, replay.CallOptions{}))
	require.Contains(t, string(name.Output), "Wrapped HYPE")
}

func TestAnotherGenesisIsNotMainnets(t *testing.T) {
	s := empty(t, mainnet)
	for want, edit := range map[string]func(*types.Account){
		"bytes of code at 0x2222":       func(a *types.Account) { a.Code = a.Code[1:] },
		"the balance, nonce or storage": func(a *types.Account) { a.Balance = common.Big1 },
	} {
		alloc := realGenesis(t)
		a := alloc[network.HYPESystemAddress]
		edit(&a)
		alloc[network.HYPESystemAddress] = a
		require.ErrorContains(t, s.StartFromGenesis(alloc), want)
	}
	require.ErrorContains(t, s.StartFromGenesis(types.GenesisAlloc{ann: {}}), "which has no account 0x0a00")
	require.ErrorContains(t, empty(t, testnet).StartFromGenesis(nil), "start from a dump")
	require.ErrorContains(t, empty(t, network.MainnetFork()).StartFromGenesis(nil), "a fork, which cannot be replayed")
}

func TestCoreWriterAppearsAndKeepsItsBalance(t *testing.T) {
	code := realCoreWriter(t)
	m := newMaker(mainnet, 7_578_297, types.GenesisAlloc{network.CoreWriterAddress: {Balance: big.NewInt(5)}})
	s := m.start(t)
	apply(t, s, m.block())
	next := m.block()
	_, err := s.Apply(ctx, next)
	require.ErrorContains(t, err, "the chain puts CoreWriter at 0x3333")
	require.NoError(t, s.AddSystemCode(code))
	apply(t, s, next)
	require.Empty(t, must(at(t, s, 7_578_298).Code(network.CoreWriterAddress)))
	after := at(t, s, 7_578_299)
	require.Equal(t, code[network.CoreWriterAddress].Code, must(after.Code(network.CoreWriterAddress)))
	require.Equal(t, "5", new(must(after.Account(network.CoreWriterAddress))).Balance.Dec())
}

func TestEarlyBlockHashesArePlaceholders(t *testing.T) {
	code := argument(program.New(), 0).Op(vm.BLOCKHASH).Push(0).Op(vm.MSTORE).Push(32).Push(0).Op(vm.LOG0).Bytes()
	placeholder := crypto.Keccak256Hash([]byte("243537"))
	for _, c := range []struct {
		net       network.Network
		in, asked int64
		want      common.Hash
	}{
		{mainnet, 243_538, 243_537, placeholder},
		{mainnet, 243_539, 243_538, word(1e9 + 243_538)},
		{mainnet, 243_793, 243_537, placeholder},
		{mainnet, 243_794, 243_537, common.Hash{}},
		{mainnet, 243_794, 243_538, word(1e9 + 243_538)},
		{testnet, 243_538, 243_537, word(1e9 + 243_537)},
	} {
		m := newMaker(c.net, uint64(c.in-1), types.GenesisAlloc{contract: {Code: code}})
		b := m.block(send{to: &contract, data: arguments(c.asked)})
		require.Equal(t, c.want[:], b.Txs[0].Receipt.Logs[0].Data, c)
		apply(t, m.start(t), b)
	}
}

func TestEighteenTransactionsLoseTheirChangesToOneAccount(t *testing.T) {
	rows := must(csv.NewReader(bytes.NewReader(testenv.ReadShared(t, "execution/dropped-changes.csv"))).ReadAll())[1:]
	require.Len(t, rows, 18)
	// It notes each payment in the slot of that number. The gas is then the same with the drop and without.
	code := program.New().Push(1).Op(vm.CALLVALUE, vm.SSTORE).Bytes()
	for _, row := range rows {
		height, index, account := must(strconv.ParseUint(row[0], 10, 64)), must(strconv.Atoi(row[1])), common.HexToAddress(row[2])
		m := newMaker(mainnet, height-2, types.GenesisAlloc{account: {Code: code}})
		s := m.start(t)
		var total, value int64
		for number := height - 1; number <= height+1; number++ {
			var sends []send
			for range 6 {
				value++
				sends = append(sends, send{to: &account, value: value})
			}
			result, v := apply(t, s, m.block(sends...)), at(t, s, number)
			for i, paid := range sends {
				noted := must(v.Storage(account, word(paid.value)))
				if number == height && i == index {
					require.Equal(t, &account, result.Txs[i].Dropped)
					require.Zero(t, noted)
				} else {
					total += paid.value
					require.Nil(t, result.Txs[i].Dropped)
					require.Equal(t, word(1), noted)
				}
			}
			require.EqualValues(t, total, new(must(v.Account(account))).Balance.Uint64(), row)
			require.Equal(t, *m.state.GetBalance(sender), must(v.Account(sender)).Balance, "the sender's changes stand")
		}
		require.Nil(t, machine.RulesAt(testnet.ChainID, height).Drop)
	}
}

// The maker is told which addresses are precompiles, and replay works them out. If the
// two differ, so does the gas of a contract that only looks at each address.
func TestWhichAddressesArePrecompiles(t *testing.T) {
	testenv.FullOnly(t)
	p := program.New()
	for n := 0x7ff; n <= 0x816; n++ {
		p.Push(n).Op(vm.BALANCE, vm.POP, vm.GAS).Push(0).Op(vm.MSTORE).Push(32).Push(0).Op(vm.LOG0)
	}
	listed := []common.Address{address(0x801)}
	for _, c := range []struct {
		net         network.Network
		number      uint64
		record      block.Precompiles
		first, last int64
	}{
		{mainnet, 8_197_683, block.Precompiles{}, 1, 0},
		{mainnet, 8_197_683, block.Precompiles{Listed: listed, Highest: new(address(0x80f))}, 0x801, 0x801},
		{mainnet, 8_197_684, block.Precompiles{Listed: listed}, 0x800, 0x80d},
		{mainnet, 8_197_684, block.Precompiles{Listed: []common.Address{address(0x80e)}}, 0x800, 0x80e},
		{mainnet, 8_197_684, block.Precompiles{Highest: new(address(0x814))}, 0x800, 0x814},
		{testnet, 41_121_886, block.Precompiles{}, 0x800, 0x810},
		{testnet, 41_121_887, block.Precompiles{}, 0x800, 0x811},
		{testnet, 42_675_775, block.Precompiles{}, 0x800, 0x811},
		{testnet, 42_675_776, block.Precompiles{}, 0x800, 0x812},
		{testnet, 44_868_475, block.Precompiles{}, 0x800, 0x812},
		{testnet, 44_868_476, block.Precompiles{}, 0x800, 0x813},
		{testnet, 44_868_476, block.Precompiles{Highest: new(address(0x80f))}, 0x800, 0x80f},
	} {
		m := newMaker(c.net, c.number-1, types.GenesisAlloc{contract: {Code: p.Bytes()}})
		m.answering(c.first, c.last)
		m.precompiles = c.record
		_, err := m.start(t).Apply(ctx, m.block(send{to: &contract}))
		require.NoError(t, err, c)
	}
}

func TestRepricingStartsAtItsBlock(t *testing.T) {
	for height, net := range map[uint64]network.Network{50_988_232: mainnet, 69_259_950: testnet} {
		m := newMaker(net, height-2, types.GenesisAlloc{})
		s, ecrecover := m.start(t), send{to: new(address(1))}
		require.EqualValues(t, 21_000+3_000, apply(t, s, m.block(ecrecover)).Txs[0].GasUsed)
		require.EqualValues(t, 21_000+15_000, apply(t, s, m.block(ecrecover)).Txs[0].GasUsed)
	}
}
