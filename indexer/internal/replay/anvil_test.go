package replay_test

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/eth/tracers"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/rpc"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/testkit/signertest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// anvil is a chain that revm runs, which shares no code with geth.
type anvil struct {
	t *testing.T
	*ethclient.Client
	url    string
	nonce  uint64
	parent common.Hash
}

func ask[T any](a *anvil, method string, args ...any) (result T) {
	require.NoError(a.t, a.Client.Client().CallContext(ctx, &result, method, args...), method)
	return result
}

func startAnvil(t *testing.T, alloc types.GenesisAlloc) *anvil {
	url := signertest.Anvil(t, "--hardfork", "cancun", "--no-mining", "--order", "fifo")
	a := &anvil{t: t, url: url, Client: must(ethclient.Dial(url))}
	t.Cleanup(a.Close)
	for address, account := range alloc {
		ask[*bool](a, "anvil_setBalance", address, (*hexutil.Big)(account.Balance))
		ask[*bool](a, "anvil_setNonce", address, hexutil.Uint64(account.Nonce))
		ask[*bool](a, "anvil_setCode", address, hexutil.Bytes(account.Code))
	}
	return a
}

// mine returns anvil's next block with its receipts, under a header of HyperEVM's form.
func (a *anvil) mine(sends []send) *block.Block {
	chainID := new(big.Int).SetUint64(network.Devnet().ChainID)
	for _, s := range sends {
		require.NoError(a.t, a.SendTransaction(ctx, types.MustSignNewTx(key, types.NewLondonSigner(chainID), &types.DynamicFeeTx{
			ChainID: chainID, Nonce: a.nonce, GasTipCap: big.NewInt(3), GasFeeCap: big.NewInt(1e11), Gas: 4_000_000, To: s.to, Value: big.NewInt(s.value), Data: s.data,
		})))
		a.nonce++
	}
	ask[string](a, "evm_mine")
	theirs := must(a.BlockByNumber(ctx, nil))
	require.Len(a.t, theirs.Transactions(), len(sends))
	b := &block.Block{Header: block.NewHeader(theirs.NumberU64(), a.parent, theirs.Time(), theirs.GasLimit(), theirs.BaseFee()), Detail: block.Complete}
	for i, r := range must(a.BlockReceipts(ctx, rpc.BlockNumberOrHashWithNumber(rpc.BlockNumber(b.Number())))) {
		b.Txs = append(b.Txs, block.Tx{Transaction: theirs.Transactions()[i], Receipt: block.Receipt{
			Success: r.Status == types.ReceiptStatusSuccessful, CumulativeGasUsed: r.CumulativeGasUsed, Logs: rules.Logs(r.Logs),
		}})
	}
	b.Header.GasUsed, b.Header.Bloom, b.Header.TxHash, b.Header.ReceiptHash = theirs.GasUsed(), theirs.Bloom(), theirs.TxHash(), theirs.ReceiptHash()
	b.Hash = b.Header.Hash()
	a.parent = b.Hash
	return b
}

// tracedCall is a frame as the call tracer gives it.
type tracedCall struct {
	Type          string
	From, To      common.Address
	Value         *hexutil.Big
	Gas, GasUsed  hexutil.Uint64
	Input, Output hexutil.Bytes
	Error         string
	Calls         []tracedCall
}

// lines lists the frames. It leaves out what the two tracers put in their own ways: the
// words of an error, the address of a creation that failed, and the top frame's gas,
// which the receipt settles.
func (c tracedCall) lines(at []int, idle idleExits) []string {
	if len(at) == 0 {
		c.Gas, c.GasUsed = 0, 0
	}
	if idle[fmt.Sprint(at)] {
		c = tracedCall{Type: c.Type}
	}
	if c.Error != "" && strings.HasPrefix(c.Type, "CREATE") {
		c.To = common.Address{}
	}
	if c.Value == nil {
		c.Value = new(hexutil.Big)
	}
	lines := []string{fmt.Sprintf("%v %s %x %x value %s gas %d used %d failed %t in %x out %x",
		at, c.Type, c.From, c.To, c.Value, c.Gas, c.GasUsed, c.Error != "", []byte(c.Input), []byte(c.Output))}
	for i, call := range c.Calls {
		lines = append(lines, call.lines(append(slices.Clip(at), i), idle)...)
	}
	return lines
}

// idleExits are the places at which an old contract names itself as its heir. Nothing
// happens there, and anvil's traces give no true addresses or value for such a frame.
type idleExits map[string]bool

func (idle idleExits) find(c tracedCall, at []int, old types.GenesisAlloc) idleExits {
	if _, isOld := old[c.From]; isOld && c.Type == "SELFDESTRUCT" && c.From == c.To {
		idle[fmt.Sprint(at)] = true
	}
	for i, call := range c.Calls {
		idle.find(call, append(slices.Clip(at), i), old)
	}
	return idle
}

// flatTrace is a frame of trace_transaction, which names its own place.
type flatTrace struct {
	Type, Error  string
	TraceAddress []int
	Action       struct {
		CallType, CreationMethod         string
		From, To, Address, RefundAddress common.Address
		Value, Balance                   hexutil.Big
	}
	Result struct {
		Address common.Address
		Code    hexutil.Bytes
	}
}

// effectsOf lists the transfers and creations in anvil's traces, and counts the kinds of frame.
func effectsOf(traces []flatTrace, idle idleExits, seen map[string]int) (transfers, creations []string) {
	for _, f := range traces {
		undone := slices.ContainsFunc(traces, func(outer flatTrace) bool {
			n := len(outer.TraceAddress)
			return outer.Error != "" && n <= len(f.TraceAddress) && slices.Equal(outer.TraceAddress, f.TraceAddress[:n])
		})
		a := f.Action
		kind, from, to, value := a.CallType, a.From, a.To, a.Value.ToInt()
		switch f.Type {
		case "create":
			kind, to = a.CreationMethod, f.Result.Address
		case "suicide":
			kind, from, to, value = "selfdestruct", a.Address, a.RefundAddress, a.Balance.ToInt()
		}
		if f.Type == "create" && !undone {
			creations = append(creations, fmt.Sprint(f.TraceAddress, from, to, crypto.Keccak256Hash(f.Result.Code)))
		}
		switch {
		case idle[fmt.Sprint(f.TraceAddress)]:
			seen["an idle exit"]++
		case len(f.TraceAddress) == 0 || value.Sign() == 0:
		case undone && traces[0].Error == "":
			seen["a caught failure"]++
		case undone:
			seen["a failed transaction"]++
		case kind == "delegatecall" || kind == "callcode":
			seen[kind]++
		case kind == "selfdestruct" && from == to:
			seen["its own heir"]++
		default:
			seen[kind]++
			transfers = append(transfers, fmt.Sprint(f.TraceAddress, kind, from, to, value))
		}
	}
	return transfers, creations
}

// ledger sums HYPE as a user of the tables would.
type ledger map[common.Address]*big.Int

func (l ledger) move(from common.Address, to *common.Address, value *big.Int) {
	l.of(from).Sub(l.of(from), value)
	if to != nil {
		l.of(*to).Add(l.of(*to), value)
	}
}

func (l ledger) of(address common.Address) *big.Int {
	if l[address] == nil {
		l[address] = new(big.Int)
	}
	return l[address]
}

func (l ledger) add(b *block.Block, tx block.Tx, result replay.TxResult) {
	gas := new(big.Int).SetUint64(result.GasUsed)
	l.move(sender, nil, new(big.Int).Mul(gas, b.Header.BaseFee))
	l.move(sender, &common.Address{}, new(big.Int).Mul(gas, tx.GasTipCap()))
	if tx.From = sender; tx.To() == nil && tx.Receipt.Success {
		l.move(sender, tx.Created(), tx.Value())
	} else if tx.Receipt.Success {
		l.move(sender, tx.To(), tx.Value())
	}
	for _, x := range result.Transfers {
		l.move(x.From, x.To, x.Value)
	}
	for _, x := range result.Creations {
		l.of(x.Address)
	}
}

func TestTracesAndBalancesAreAnvils(t *testing.T) {
	t.Parallel()
	seeds, seen := testenv.Size[uint64](2, 6), map[string]int{}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed+1), func(t *testing.T) { compareWithAnvil(t, newScripted(seed+1), seen) })
	}
	if t.Log(seen); len(seen) == 0 {
		t.SkipNow() // as each seed was, for want of anvil
	}
	require.ElementsMatch(t, slices.Collect(maps.Keys(seen)), []string{
		"transactions", "call", "create", "create2", "selfdestruct", "burn", "delegatecall", "callcode", "its own heir", "an idle exit",
		"a caught failure", "a failed transaction", "destroyed: true", "destroyed: false",
	}, "the chain has every kind of frame that carries HYPE")
}

func compareWithAnvil(t *testing.T, scripts *scripted, seen map[string]int) {
	scripts.alloc[sender] = types.Account{Balance: plenty}
	a, s, sums := startAnvil(t, scripts.alloc), empty(t, network.Devnet()), ledger{}
	require.NoError(t, s.StartFromGenesis(scripts.alloc))
	for address, account := range scripts.alloc {
		sums.of(address).Set(account.Balance)
	}

	var blocks []*block.Block
	var results []*replay.Result
	for range 30 {
		var sends []send
		for range 1 + scripts.random.IntN(7) {
			sends = append(sends, scripts.send())
		}
		blocks = append(blocks, a.mine(sends))
	}
	for _, b := range blocks {
		results = append(results, apply(t, s, b))
	}

	for n, b := range blocks {
		var calls []*tracers.Tracer
		require.Equal(t, results[n], must(s.Trace(ctx, b, func(replay.TxRef) *tracing.Hooks {
			calls = append(calls, gethTracer("callTracer", `{}`))
			return calls[len(calls)-1].Hooks
		})))
		for i, tx := range results[n].Txs {
			theirs := ask[tracedCall](a, "debug_traceTransaction", tx.Hash, map[string]string{"tracer": "callTracer"})
			ours := traced[tracedCall](t, calls[i])
			idle := idleExits{}.find(ours, nil, scripts.alloc)
			require.Equal(t, theirs.lines(nil, idle), ours.lines(nil, idle), tx.TxRef)
			if require.Equal(t, theirs.Error != "", tx.Failure != nil); tx.Failure != nil {
				require.Equal(t, hexutil.Encode(theirs.Output), hexutil.Encode(tx.Failure.Data))
			}

			var transfers, creations []string
			for _, x := range tx.Transfers {
				if x.Kind == replay.KindBurn { // no trace shows it, but the sums below need it
					seen["burn"]++
				} else {
					transfers = append(transfers, fmt.Sprint([]int(x.At), string(x.Kind), x.From, *x.To, x.Value))
				}
			}
			for _, x := range tx.Creations {
				creations = append(creations, fmt.Sprint([]int(x.At), x.Creator, x.Address, x.CodeHash))
				seen[fmt.Sprint("destroyed: ", x.Destroyed)]++
			}
			wantTransfers, wantCreations := effectsOf(ask[[]flatTrace](a, "trace_transaction", tx.Hash), idle, seen)
			require.Equal(t, wantTransfers, transfers, tx.TxRef)
			require.Equal(t, wantCreations, creations, tx.TxRef)
			sums.add(b, b.Txs[i], tx)
		}
		a.compareState(at(t, s, b.Number()), b.Number(), sums)
	}
	seen["transactions"] += int(a.nonce)
}

// compareState checks each account that the chain has touched, at one block.
func (a *anvil) compareState(v *replay.View, number uint64, sums ledger) {
	type account struct {
		address common.Address
		info    struct {
			Balance hexutil.Big
			Nonce   hexutil.Uint64
			Code    hexutil.Bytes
		}
		words [2]common.Hash
	}
	var accounts []*account
	var batch []rpc.BatchElem
	for address := range sums {
		x := &account{address: address}
		accounts = append(accounts, x)
		batch = append(batch, rpc.BatchElem{Method: "eth_getAccountInfo", Args: []any{address, hexutil.Uint64(number)}, Result: &x.info})
		for i := range x.words {
			batch = append(batch, rpc.BatchElem{Method: "eth_getStorageAt", Args: []any{address, word(int64(i)), hexutil.Uint64(number)}, Result: &x.words[i]})
		}
	}
	require.NoError(a.t, a.Client.Client().BatchCallContext(ctx, batch))
	for _, call := range batch {
		require.NoError(a.t, call.Error)
	}
	for _, x := range accounts {
		ours, where := must(v.Account(x.address)), fmt.Sprintf("%s at block %d", x.address, number)
		require.Equal(a.t, x.info.Balance.ToInt().String(), ours.Balance.Dec(), where)
		require.Equal(a.t, x.info.Balance.ToInt().String(), sums[x.address].String(), where)
		require.EqualValues(a.t, x.info.Nonce, ours.Nonce, where)
		require.Equal(a.t, x.info.Code.String(), hexutil.Encode(must(v.Code(x.address))), where)
		for i, want := range x.words {
			require.Equal(a.t, want, must(v.Storage(x.address, word(int64(i)))), where)
		}
	}
}
