package server_test

import (
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/holiman/uint256"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// story is a devnet on which a vault was made, paid 7 wei on, and read a price.
type story struct {
	t                *testing.T
	dev              *devnet.Devnet
	dir              string
	blocks           []*block.Block
	vault, payee     common.Address
	made, paid, read *types.Receipt
	price            []byte
}

func tell(t *testing.T) *story {
	ctx, s := t.Context(), &story{t: t, dir: t.TempDir()}
	s.dev = devnet.New(t, devnet.Options{Archive: s.dir})
	net, alice, vault := s.dev.Network, s.dev.Accounts[0], testcontracts.NewCoreUser()
	client, core := evm.NewClient(net), hypercore.NewClient(net)
	transact := func(call evm.Call) *types.Receipt {
		tx := must(must(client.Prepare(ctx, alice.Address(), call)).Sign(ctx, alice))
		require.NoError(t, client.SendTransaction(ctx, tx))
		return must(client.TransactionReceipt(ctx, tx.Hash()))
	}
	s.made = transact(evm.Call{Data: common.FromHex(testcontracts.CoreUserMetaData.Bin)})
	s.vault = s.made.ContractAddress
	s.payee = transact(evm.Call{Data: program.New().Return(0, 1).Bytes()}).ContractAddress
	purr := must(must(core.SpotMeta(ctx)).Token("PURR"))
	must(core.Send(ctx, must(hypercore.Sign(ctx, net, alice, hypercore.SendAsset{
		Destination: purr.SystemAddress, SourceDex: hypercore.Spot, DestinationDex: hypercore.Spot, Token: purr.Ref(), Amount: must(hypercore.ParseDecimal("2")),
	}, hypercore.Envelope{Nonce: hypercore.NextNonce()}))))
	transact(evm.Call{To: &net.USDCToken, Data: must(abi.ERC20().Pack("transfer", s.payee, big.NewInt(1)))})
	s.paid = transact(evm.Call{To: &s.vault, Value: big.NewInt(7), Data: vault.PackExecute(s.payee, nil)})
	s.read = transact(evm.Call{To: &s.vault, Data: vault.PackOraclePx(0)})
	s.price = must(client.CallContract(ctx, ethereum.CallMsg{To: &s.vault, Data: vault.PackOraclePx(0)}, nil))
	for number := range must(s.dev.Mine()) {
		b := must(archive.Decode(must(os.ReadFile(filepath.Join(s.dir, archive.Key(number+1)))), number+1))
		require.NoError(t, b.Verify(net))
		s.blocks = append(s.blocks, b)
	}
	return s
}

// state returns a state that has run some of the story's blocks.
func (s *story) state(keep uint64, blocks []*block.Block) *replay.State {
	state := must(replay.Open(s.t.TempDir(), s.dev.Network, replay.Options{History: keep, Memory: replay.MinMemory}))
	s.t.Cleanup(func() { require.NoError(s.t, state.Close()) })
	require.NoError(s.t, state.Start(s.t.Context(), replay.Origin{Genesis: filepath.Join(s.dir, "genesis.json")}))
	for _, b := range blocks {
		must(state.Engine().Apply(s.t.Context(), b))
	}
	return state
}

func (s *story) serve(filter indexer.Filter, options server.Options) site {
	if options.State == nil {
		options.State = s.state(0, s.blocks)
	}
	return start(s.t, add(s.t, indextest.NewDB(s.t), filter, s.blocks).Reader(s.t), options)
}

func (s *story) oraclePx(perp uint32) string {
	return fmt.Sprintf(`{"to":"%s","data":"%#x"}`, s.vault, testcontracts.NewCoreUser().PackOraclePx(perp))
}

func in(r *types.Receipt) uint64 { return r.BlockNumber.Uint64() }

func quoted[T common.Address | common.Hash | []byte](v T) string { return fmt.Sprintf(`"%#x"`, v) }

const callTracer = `{"tracer":"callTracer","tracerConfig":{"withLog":true}}`

type frame struct {
	To      common.Address
	Value   *hexutil.Big
	GasUsed hexutil.Uint64
	Output  hexutil.Bytes
	Calls   []frame
	Logs    []struct{ Index hexutil.Uint }
}

func parsed[T any](t *testing.T, text string) (v T) {
	require.NoError(t, json.Unmarshal([]byte(text), &v))
	return v
}

func TestAStateIsServedBesidePostgres(t *testing.T) {
	t.Parallel()
	y := tell(t)
	options := server.Options{State: y.state(0, y.blocks)}
	want, got := y.serve(indexer.Filter{}, options), start(t, add(t, indextest.NewPostgres(t), indexer.Filter{}, y.blocks).Reader(t), options)
	require.Equal(t, `"0x7"`, got.result("/evm", "eth_getBalance", quoted(y.payee)+","+quoted(y.paid.BlockHash)))
	calls := [][2]string{
		{"eth_call", y.oraclePx(0) + "," + hex(in(y.read))},
		{"eth_getCode", quoted(y.vault) + `,"latest"`},
		{"debug_traceTransaction", quoted(y.paid.TxHash) + "," + callTracer},
		{"debug_traceBlockByHash", quoted(y.read.BlockHash) + `,{"tracer":"prestateTracer"}`},
	}
	for _, b := range y.blocks {
		calls = append(calls, [2]string{"debug_traceBlockByNumber", hex(b.Number()) + "," + callTracer})
	}
	for _, call := range calls {
		require.JSONEq(t, want.result("/nanoreth", call[0], call[1]), got.result("/nanoreth", call[0], call[1]), call)
	}
}

func TestTheStateIsReadAtAnyBlock(t *testing.T) {
	t.Parallel()
	y := tell(t)
	s, paid, head := y.serve(indexer.Filter{}, server.Options{}), in(y.paid), uint64(len(y.blocks))
	for at, want := range map[string]string{
		hex(paid - 1): `"0x0"`, hex(paid): `"0x7"`, `"earliest"`: `"0x0"`, `"latest"`: `"0x7"`, `"pending"`: `"0x7"`, `"safe"`: `"0x7"`, `null`: `"0x7"`,
		quoted(y.paid.BlockHash): `"0x7"`, `{"blockHash":` + quoted(y.made.BlockHash) + `}`: `"0x0"`, quoted(y.blocks[0].Header.ParentHash): `"0x0"`,
	} {
		require.Equal(t, want, s.result("/evm", "eth_getBalance", quoted(y.payee)+","+at), at)
	}
	alice := quoted(y.dev.Accounts[0].Address())
	require.Equal(t, hex(1), s.result("/evm", "eth_getTransactionCount", alice+","+hex(in(y.made))))
	require.Equal(t, hex(5), s.result("/evm", "eth_getTransactionCount", alice))
	require.Equal(t, `"0x"`, s.result("/evm", "eth_getCode", quoted(y.vault)+","+hex(in(y.made)-1)))
	node := func(method, params string) string {
		body := site{t: t, url: y.dev.Network.RPC}.send("POST", "", callOf(method, params), "Content-Type", "application/json").body
		return string(parsed[struct{ Result json.RawMessage }](t, body).Result)
	}
	require.Equal(t, node("eth_getCode", quoted(y.vault)+`,"latest"`), s.result("/evm", "eth_getCode", quoted(y.vault)))
	filled := 0
	for _, slot := range []string{`"0x0"`, `"0x01"`, `"0x2"`, quoted(common.Hash{31: 3})} {
		params := quoted(y.dev.Network.USDCToken) + "," + slot + `,"latest"`
		word := s.result("/evm", "eth_getStorageAt", params)
		if require.Equal(t, node("eth_getStorageAt", params), word); word != quoted(common.Hash{}) {
			filled++
		}
	}
	require.Positive(t, filled)

	s.refuses("/evm", "eth_getStorageAt", alice+`,"0x-1"`, -32602, "64 hex digits")
	s.refuses("/evm", "eth_getBalance", alice+","+hex(head+1), notIndexed, fmt.Sprintf("it has blocks 0 to %d", head))
	s.refuses("/evm", "eth_getBalance", alice+","+unknownHash, notIndexed, "no block has that hash")

	require.Equal(t, quoted(y.price), s.result("/evm", "eth_call", y.oraclePx(0)+","+hex(in(y.read))))
	s.refuses("/evm", "eth_call", y.oraclePx(1)+","+hex(in(y.read)), notIndexed, "no record of that read")
	s.refuses("/evm", "eth_call", y.oraclePx(0), notIndexed, "a server with --upstream")
	s.refuses("/evm", "eth_call", y.oraclePx(0)+`,"0x0"`, notIndexed, "calls begin at block 1")
	overdraw := fmt.Sprintf(`{"from":"%s","to":"%s","data":"%#x"}`, y.payee, y.dev.Network.USDCToken, must(abi.ERC20().Pack("transfer", y.vault, big.NewInt(2))))
	s.refuses("/evm", "eth_call", overdraw, 3, `"data":"0x`)
	s.refuses("/evm", "eth_call", `{"from":`+quoted(y.payee)+`,"to":`+alice+`,"value":"0x8"}`, -32000, "insufficient funds")

	t.Run("clients", func(t *testing.T) {
		dir, price := nodeProject(t, "testdata"), new(big.Int).SetBytes(y.price).String()
		env := []string{
			"SERVER=" + s.url + "/evm", "ETH_RPC_URL=" + s.url + "/evm", "VAULT=" + y.vault.Hex(), "PAYEE=" + y.payee.Hex(),
			fmt.Sprint("PAID=", paid), fmt.Sprint("READ=", in(y.read)), "PRICE=" + price, "FOUNDRY_OFFLINE=true",
		}
		require.Equal(t, "ok", runClient(t, dir, env, "node", "state.mjs"))
		cast := func(args ...string) string { return runClient(t, dir, env, "cast", args...) }
		require.Equal(t, "0", cast("balance", y.payee.Hex(), "--block", fmt.Sprint(paid-1)))
		require.Equal(t, "7", cast("balance", y.payee.Hex(), "--block", y.paid.BlockHash.Hex()))
		require.Equal(t, price, strings.Fields(cast("call", y.vault.Hex(), "oraclePx(uint32)(uint64)", "0", "--block", fmt.Sprint(in(y.read))))[0])
		// Here revm runs the transaction, on the state that the server gives it.
		require.Contains(t, cast("run", y.paid.TxHash.Hex(), "--evm-version", "cancun", "--disable-labels"), fmt.Sprint("Gas used: ", y.paid.GasUsed))
	})
}

func TestAStateThatIsNotTheIndexsIsAnError(t *testing.T) {
	t.Parallel()
	y := tell(t)
	head, who := uint64(len(y.blocks)), quoted(y.payee)
	state := y.state(2, y.blocks[:head-1])
	s := y.serve(indexer.Filter{}, server.Options{State: state, Timeout: 2 * time.Minute})
	s.refuses("/evm", "eth_getBalance", who+`,"latest"`, notIndexed, fmt.Sprintf("the index's latest block is %d, and the state at block %[1]d is not held", head))
	s.refuses("/evm", "eth_getBalance", who+`,"0x1"`, notIndexed, fmt.Sprintf("it has blocks %d to %d", head-3, head-1))
	s.refuses("/evm", "debug_traceTransaction", quoted(y.made.TxHash), notIndexed, "is not held")
	s.refuses("/evm", "debug_traceBlockByNumber", hex(head-3), notIndexed, "the state before its block")
	must(state.Engine().Apply(t.Context(), y.blocks[head-1]))
	require.Equal(t, `"0x7"`, s.result("/evm", "eth_getBalance", who+`,"latest"`))

	behind := start(t, indexOf(t, y.blocks[:in(y.paid)-1]).Reader(t), server.Options{State: y.state(0, y.blocks)})
	require.Equal(t, `"0x0"`, behind.result("/evm", "eth_getBalance", who+`,"latest"`), "latest is what eth_blockNumber gives")
	other := start(t, indexOf(t, chain()[:head]).Reader(t), server.Options{State: state})
	other.refuses("/evm", "eth_getBalance", who, notIndexed, "another chain")
	serving(t, y.blocks).refuses("/evm", "eth_getBalance", who, -32601, "--state")
}

func TestAPageIsToldWhyTheStateCannotAnswer(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	y := tell(t)
	empty := must(replay.Open(t.TempDir(), y.dev.Network, replay.Options{Memory: replay.MinMemory}))
	t.Cleanup(func() { require.NoError(t, empty.Close()) })
	for why, state := range map[string]*replay.State{"is not held": y.state(2, y.blocks), "has no blocks yet": empty} {
		s := y.serve(indexer.Filter{}, server.Options{State: state})
		_, err := s.BalanceAt(t.Context(), in(y.made), y.payee)
		require.ErrorContains(t, err, why)
		_, err = s.CallsAt(t.Context(), in(y.made), false, 0)
		require.ErrorContains(t, err, why)
	}
	_, err := y.serve(indexer.Filter{}, server.Options{MaxResult: 64}).CallsAt(t.Context(), in(y.paid), false, 0)
	require.ErrorContains(t, err, "64 bytes")
}

func TestTracesAgreeWithReceiptsInEachDialect(t *testing.T) {
	t.Parallel()
	y := tell(t)
	s := y.serve(indexer.Filter{}, server.Options{})
	traced := map[string]int{}
	for _, path := range paths {
		for _, b := range y.blocks {
			receipts := parsed[[]ethjson.Receipt](t, s.result(path, "eth_getBlockReceipts", hex(b.Number())))
			text := s.result(path, "debug_traceBlockByNumber", hex(b.Number())+","+callTracer)
			require.Equal(t, text, s.result(path, "debug_traceBlockByHash", quoted(b.Hash)+","+callTracer))
			traces := parsed[[]struct {
				TxHash common.Hash
				Result json.RawMessage
			}](t, text)
			require.Len(t, traces, len(receipts))
			for i, r := range receipts {
				traced[path]++
				require.Equal(t, r.TransactionHash, traces[i].TxHash)
				require.Equal(t, string(traces[i].Result), s.result(path, "debug_traceTransaction", quoted(r.TransactionHash)+","+callTracer))
				top := parsed[frame](t, string(traces[i].Result))
				require.Len(t, top.Logs, len(r.Logs))
				if len(r.Logs) > 0 {
					require.EqualValues(t, r.Logs[0].LogIndex, top.Logs[0].Index)
				}
				if r.GasUsed > 0 {
					require.Equal(t, r.GasUsed, top.GasUsed)
				}
			}
		}
	}
	require.Equal(t, map[string]int{"/evm": 5, "/nanoreth": 6}, traced)

	inner := parsed[frame](t, s.result("/evm", "debug_traceTransaction", quoted(y.paid.TxHash)+","+callTracer)).Calls[0]
	require.Equal(t, y.payee, inner.To)
	require.Equal(t, "0x7", inner.Value.String())
	require.Contains(t, s.result("/evm", "debug_traceTransaction", quoted(y.paid.TxHash)+`,{"tracer":"prestateTracer","tracerConfig":{"diffMode":true}}`), quoted(y.payee)+`:{"balance":"0x7"`)
	require.Contains(t, s.result("/evm", "debug_traceTransaction", quoted(y.read.TxHash)), `"op":"STATICCALL"`)
	call := parsed[frame](t, s.result("/evm", "debug_traceCall", y.oraclePx(0)+","+hex(in(y.read))+","+callTracer))
	require.EqualValues(t, y.price, call.Calls[0].Output)

	s.refuses("/evm", "debug_traceCall", y.oraclePx(1)+`,"latest",`+callTracer, notIndexed, "no record of that read")
	s.refuses("/evm", "debug_traceTransaction", unknownHash, notIndexed, "transaction not found")
	s.refuses("/evm", "debug_traceTransaction", quoted(y.paid.TxHash)+`,{"tracer":"4byteTracer"}`, -32602, "not supported")
	s.refuses("/evm", "debug_traceBlockByNumber", `"0x0"`, notIndexed, "the state before its block")
	loop := fmt.Sprintf(`{"data":"%#x"},"latest"`, program.New().Op(vm.JUMPDEST).Jump(0).Bytes())
	s.refuses("/evm", "debug_traceCall", loop+`,{"tracer":"callTracer","timeout":"1us"}`, -32002, "execution timeout")
	y.serve(indexer.Filter{}, server.Options{MaxResult: 5000}).refuses("/evm", "debug_traceCall", loop, -32008, "over 5000 bytes")
}

func TestAFilteredIndexTracesFromASource(t *testing.T) {
	t.Parallel()
	y := tell(t)
	filter, state, params := indexer.Filter{Addresses: []common.Address{y.vault}}, y.state(0, y.blocks), quoted(y.read.TxHash)+","+callTracer
	want := y.serve(indexer.Filter{}, server.Options{State: state}).result("/evm", "debug_traceTransaction", params)
	alone := y.serve(filter, server.Options{State: state})
	require.Equal(t, `"0x7"`, alone.result("/evm", "eth_getBalance", quoted(y.payee)))
	alone.refuses("/evm", "debug_traceTransaction", params, notIndexed, "--source")

	wrong, right := indextest.Memory(chain()[:20]), indextest.Memory(y.blocks)
	y.serve(filter, server.Options{State: state, Sources: []indexer.Source{wrong}}).refuses("/evm", "debug_traceTransaction", params, notIndexed, "nor a source")
	s := y.serve(filter, server.Options{State: state, Sources: []indexer.Source{wrong, right}, Upstream: y.dev.Network.RPC})
	require.Equal(t, want, s.result("/evm", "debug_traceTransaction", params))
	unkept := y.blocks[in(y.paid)-2].Txs[0].Hash()
	require.Equal(t, y.dev.Network.USDCToken, parsed[frame](t, s.result("/evm", "debug_traceTransaction", quoted(unkept)+","+callTracer)).To)
}

func TestOnlyTheHeadReadsCoreFromTheUpstream(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	y := tell(t)
	state := y.state(0, y.blocks)
	s := y.serve(indexer.Filter{}, server.Options{State: state, Upstream: y.dev.Network.RPC})
	require.Equal(t, quoted(y.price), s.result("/evm", "eth_call", y.oraclePx(0)))
	s.refuses("/evm", "eth_call", y.oraclePx(99_999), 3, "execution reverted")
	s.refuses("/evm", "eth_call", y.oraclePx(0)+","+hex(in(y.paid)), notIndexed, "no record of that read")
	many := program.New()
	for i := range 101 {
		many.Push(i).Push(0).Op(vm.MSTORE).StaticCall(uint256.NewInt(10_000), 0x810, 0, 32, 0, 0)
	}
	s.refuses("/evm", "eth_call", fmt.Sprintf(`{"data":"%#x"}`, many.Bytes()), -32008, "over 100 reads")

	for answer, want := range map[string]string{
		`"result":"0x"`: "no precompile there",
		`"error":{"code":-32003,"message":"EVM error: PrecompileError"}`: "fails every such read",
		`"error":{"code":3,"message":"no"}`:                              "the upstream answered: no",
	} {
		node := listen(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			switch body := string(must(io.ReadAll(r.Body))); {
			case strings.Contains(body, "eth_chainId"):
				fmt.Fprintf(w, `{"result":%s}`, hex(y.dev.Network.ChainID))
			case strings.Contains(body, "eth_blockNumber"):
				fmt.Fprintf(w, `{"result":%s}`, hex(uint64(len(y.blocks))))
			default:
				fmt.Fprintf(w, `{%s}`, answer)
			}
		}))
		y.serve(indexer.Filter{}, server.Options{State: state, Upstream: node}).refuses("/evm", "eth_call", y.oraclePx(0), -32050, want)
	}

	require.NoError(t, y.dev.SetEVMBalance(y.payee, "HYPE", "1"))
	for range 11 {
		must(y.dev.Mine())
	}
	s.refuses("/evm", "eth_call", y.oraclePx(0), notIndexed, "within 10 blocks")
	require.Equal(t, hex(1e18), s.result("/evm", "eth_getBalance", quoted(y.payee)+`,"pending"`), "only the upstream knows what is pending")
}
