package replay_test

import (
	"bytes"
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
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/holiman/uint256"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

var (
	ctx              = context.Background()
	mainnet, testnet = network.Mainnet(), network.Testnet()
	key              = must(crypto.ToECDSA(crypto.Keccak256([]byte("replay"))))
	sender           = crypto.PubkeyToAddress(key.PublicKey)
	ann, contract    = common.Address{0xa}, common.Address{0xc}
	plenty           = new(big.Int).Lsh(common.Big1, 100)
)

// must returns the value, and panics on an error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func word(n int64) common.Hash { return common.BigToHash(big.NewInt(n)) }

func address(n int64) common.Address { return common.BigToAddress(big.NewInt(n)) }

func open(t testing.TB, dir string, o replay.Options) *replay.State {
	s, err := replay.Open(dir, o)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s
}

func empty(t testing.TB, net network.Network) *replay.State {
	return open(t, t.TempDir(), replay.Options{Network: net, Memory: replay.MinMemory})
}

func at(t testing.TB, s *replay.State, number uint64) *replay.View {
	v, err := s.At(number)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, v.Close()) })
	return v
}

func latest(s *replay.State) uint64 {
	span, _ := s.Span()
	return span.Latest
}

func dump(t testing.TB, s *replay.State, number uint64) string {
	v := must(s.At(number))
	defer v.Close()
	var out bytes.Buffer
	require.NoError(t, v.Dump(ctx, &out))
	return out.String()
}

// foreignDump writes an alloc as evm-init does: a bare root, and each address last.
func foreignDump(alloc types.GenesisAlloc) *bytes.Buffer {
	out := bytes.NewBufferString(fmt.Sprintf("{\"root\":\"%s\"}\n", common.Hash{}))
	for address, a := range alloc {
		if a.Balance == nil {
			a.Balance = new(big.Int)
		}
		line := must(json.Marshal(a))
		fmt.Fprintf(out, "%s,\"address\":%q}\n", line[:len(line)-1], hexutil.Encode(address[:]))
	}
	return out
}

// maker makes blocks on geth's own trie-backed state, which shares no storage code with
// replay. Its precompiles answer live, and are recorded as a node records them.
type maker struct {
	net    network.Network
	alloc  types.GenesisAlloc
	origin replay.Origin
	db     state.Database
	state  *state.StateDB
	number uint64
	hashes map[uint64]common.Hash
	// reads and precompiles are those of the next block.
	reads       machine.Reads
	precompiles block.Precompiles
}

// newMaker returns a chain whose state after a block is alloc and a rich sender.
func newMaker(net network.Network, number uint64, alloc types.GenesisAlloc) *maker {
	m := &maker{net: net, alloc: alloc, db: state.NewDatabaseForTesting(), number: number, hashes: map[uint64]common.Hash{}}
	m.state, m.origin.Number = must(state.New(types.EmptyRootHash, m.db)), number
	alloc[sender] = types.Account{Balance: plenty}
	for address, a := range alloc {
		if a.Balance != nil {
			m.state.SetBalance(address, uint256.MustFromBig(a.Balance), tracing.BalanceChangeUnspecified)
		}
		m.state.SetNonce(address, a.Nonce, tracing.NonceChangeUnspecified)
		m.state.SetCode(address, a.Code, tracing.CodeChangeUnspecified)
		for key, value := range a.Storage {
			m.state.SetState(address, key, value)
		}
	}
	for back := range min(number+1, machine.HashWindow) {
		m.hashes[number-back] = word(int64(1e9 + number - back))
		m.origin.Hashes = append(m.origin.Hashes, m.hashes[number-back])
	}
	m.commit()
	return m
}

func (m *maker) commit() {
	root := must(m.state.Commit(machine.RulesAt(m.net.ChainID, m.number).Rules, m.number))
	m.state = must(state.New(root, m.db))
}

// start returns a state that begins where the maker did.
func (m *maker) start(t testing.TB) *replay.State {
	return m.startIn(t, t.TempDir(), 0)
}

func (m *maker) startIn(t testing.TB, dir string, keep uint64) *replay.State {
	s := open(t, dir, replay.Options{Network: m.net, Keep: keep})
	require.NoError(t, s.StartFromDump(ctx, foreignDump(m.alloc), &m.origin))
	return s
}

// send is a transaction of the sender's.
type send struct {
	to    *common.Address
	value int64
	data  []byte
}

func (m *maker) block(sends ...send) *block.Block {
	m.number++
	b := &block.Block{
		Header: block.NewHeader(m.number, m.hashes[m.number-1], 1000+m.number, network.BigBlockGas, big.NewInt(7)),
		Detail: block.Complete, Precompiles: new(m.precompiles),
	}
	env := machine.Env{ChainID: m.net.ChainID, Header: b.Header, Reads: m.reads, BlockHash: func(n uint64) common.Hash { return m.hashes[n] }}
	if m.reads.Addresses != nil {
		env.Hooks = m.reads.Record(b)
	}
	evm, signer := machine.New(env, m.state), types.NewLondonSigner(new(big.Int).SetUint64(m.net.ChainID))
	var used uint64
	for _, s := range sends {
		tx := block.Tx{From: sender, Transaction: types.MustSignNewTx(key, signer, &types.LegacyTx{
			Nonce: m.state.GetNonce(sender), GasPrice: big.NewInt(10), Gas: 1_000_000, To: s.to, Value: big.NewInt(s.value), Data: s.data,
		})}
		result := must(evm.Transact(&tx, b.Header.GasLimit-used))
		used += result.GasUsed
		tx.Receipt = result.Receipt(used)
		b.Txs = append(b.Txs, tx)
	}
	m.commit()
	b.Seal()
	m.hashes[m.number] = b.Hash
	return b
}

func apply(t testing.TB, s *replay.State, b *block.Block) *replay.Result {
	result, err := s.Apply(ctx, b)
	require.NoError(t, err)
	return result
}

// argument pushes a word of the call's data.
func argument(p *program.Program, i int) *program.Program { return p.Push(32 * i).Op(vm.CALLDATALOAD) }

func arguments(values ...int64) (data []byte) {
	for _, n := range values {
		data = append(data, word(n).Bytes()...)
	}
	return data
}

// prober calls the address in its first argument with its second as the input. It
// logs the word that comes back, stores it in slot 0, and returns it.
func prober() []byte {
	p := argument(program.New(), 1).Push(32).Op(vm.MSTORE).Push(32).Push(0).Push(32).Push(32)
	argument(p, 0).Push(100_000).Op(vm.STATICCALL, vm.POP).Push(32).Push(0).Op(vm.LOG0)
	return p.Push(0).Op(vm.MLOAD).Push(0).Op(vm.SSTORE).Return(0, 32).Bytes()
}

// answering gives the maker precompiles at these addresses, which answer 42, or fail on the input 13.
func (m *maker) answering(first, last int64) {
	m.reads = machine.Reads{Answer: func(_ common.Address, input []byte) ([]byte, error) {
		if bytes.Equal(input, arguments(13)) {
			return nil, machine.ErrPrecompile
		}
		return arguments(42), nil
	}}
	for n := first; n <= last; n++ {
		m.reads.Addresses = append(m.reads.Addresses, address(n))
	}
}
