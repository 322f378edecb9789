package devnet_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/devnet/internal/syscontracts"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

const urlSecret = "k3y0123456789abcdef"

// tap stands in front of an upstream, below a secret path. It records each request, and
// refuses those that match a pattern, quoting the URL as a provider may.
type tap struct {
	URL     string
	refused atomic.Pointer[regexp.Regexp]

	mu       sync.Mutex
	requests []string
}

func newTap(t *testing.T, upstream http.Handler) *tap {
	p := &tap{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := must(io.ReadAll(r.Body))
		p.mu.Lock()
		p.requests = append(p.requests, r.URL.Path+" "+string(body))
		p.mu.Unlock()
		if pattern := p.refused.Load(); pattern != nil && pattern.Match(body) {
			http.Error(w, "no access to "+r.URL.Path, http.StatusForbidden)
			return
		}
		r.Body, r.URL.Path = io.NopCloser(bytes.NewReader(body)), "/"+strings.TrimLeft(strings.TrimPrefix(r.URL.Path, "/"+urlSecret), "/")
		upstream.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	p.URL = server.URL + "/" + urlSecret
	return p
}

func (p *tap) seen() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return append([]string{}, p.requests...)
}

// forkOf forks a devnet through a tap. path chooses the upstream's dialect.
func forkOf(t *testing.T, up *world, path string) (*world, *tap) {
	p := newTap(t, httputil.NewSingleHostReverseProxy(must(url.Parse(up.URL))))
	return newWorld(t, devnet.Options{Fork: devnet.Fork{RPC: p.URL + path}}), p
}

func TestForkLinksAnExistingTokenAndBridgesIt(t *testing.T) {
	t.Parallel()
	up, dir := newWorld(t), t.TempDir()
	alice, solo := up.alice.Address(), up.token("SOLO")
	supply, _ := dec("100005").Units(18)
	contract := up.transact(up.alice, evm.Call{Data: creation(&contracts.LinkableTokenMetaData, erc20.PackConstructor("Solo", "SOLO", 18, alice, supply, alice))}).ContractAddress
	for range 70 { // so that whatever looks back meets blocks that the fork lacks
		must(up.Mine())
	}
	head := must(up.evm.BlockNumber(ctx))
	w, p := forkOf(t, up, "/evm")
	require.Equal(t, head+1, must(w.evm.BlockNumber(ctx)))

	manifest := filepath.Join(dir, "link.toml")
	w.ok(os.WriteFile(manifest, fmt.Appendf(nil, "version = 1\n[core]\ntoken = \"SOLO\"\nreserve = 10\n[evm]\naddress = %q\ndecimals = 18\nreserve = 100000\n", contract), 0o600))
	j := must(journal.Open(ctx, filepath.Join(dir, "journal.db")))
	defer j.Close()
	sender := &journal.Sender{Journal: j, Core: w.core, EVM: w.evm, Chain: must(journal.ChainOf(ctx, w.evm))}
	require.NotEqual(t, must(journal.ChainOf(ctx, up.evm)), sender.Chain, "the journal must not take the fork for its upstream")
	linker := link.New(sender)
	plan := must(linker.Apply(ctx, must(linker.Plan(ctx, must(link.Load(manifest)), alice)), w.alice, nil))
	require.True(t, plan.Linked)

	move := func(way bridge.Way, amount string) {
		sent := must(bridge.New(sender).Do(ctx, bridge.Request{Way: way, From: alice, Token: w.token("SOLO"), Amount: hypercore.Amount{Value: dec(amount)}}, w.alice, nil))
		require.Equal(t, bridge.Arrived, sent.Status)
	}
	move(bridge.ToEVM, "3")
	move(bridge.ToCore, "1")
	w.holds(w.alice, "SOLO", "9988", "7")
	require.Equal(t, solo, up.token("SOLO"))
	up.holdsOnCore(alice, "SOLO", "10000")
	require.Equal(t, head, must(up.evm.BlockNumber(ctx)))
	for _, request := range p.seen() {
		require.NotRegexp(t, `/exchange|send|sign|devnet_|anvil_`, request)
	}
	require.NotEmpty(t, p.seen())
}

// busy gives bob one of everything that a fork copies.
func (w *world) busy() (agent, unnamed, sub common.Address) {
	agent, unnamed = newKey().Address(), newKey().Address()
	bob := w.bob.Address()
	w.ok(w.SetPosition(bob, "BTC", "-0.01", "101000", 5))
	w.ok(w.SetPosition(bob, "test:ABC", "3", "9", 2))
	w.ok(w.SetHold(bob, "PURR", "12"))
	w.ok(w.AddAPIWallet(bob, unnamed))
	sub = must(w.AddSubAccount(bob, "first"))
	for _, action := range []precompiles.Action{
		precompiles.SendAsset{Destination: bob, SourceDex: precompiles.SpotDex, DestinationDex: 1, Amount: 50e8},
		precompiles.StakingDeposit{Amount: 9e8}, precompiles.StakingWithdraw{Amount: 1e8}, precompiles.StakingWithdraw{Amount: 2e8},
		precompiles.TokenDelegate{Validator: devnet.Validator, Amount: 4e8}, precompiles.BorrowLend{Token: network.USDC, Amount: 7e8},
		precompiles.VaultTransfer{Vault: devnet.Vault, IsDeposit: true, USD: 20e6}, precompiles.AddAPIWallet{Wallet: agent, Name: "bot"},
	} {
		w.write(w.bob, action)
	}
	w.ok(w.AdvanceTime(3))
	w.ok(w.SetPosition(w.Accounts[2].Address(), "ETH", "1", "3900", 10))
	w.ok(w.SetAccountMode(w.Accounts[2].Address(), "unifiedAccount"))
	w.SetMultiSig(w.Accounts[3].Address(), []common.Address{bob})
	w.SetBigBlocks(w.Accounts[3].Address(), true)
	require.Empty(w.t, w.Incidents())
	return agent, unnamed, sub
}

// Each question is the first that its fork is asked, so that none relies on another having read a part.
func TestForkAnswersAsItsUpstream(t *testing.T) {
	t.Parallel()
	up := newWorld(t)
	agent, unnamed, sub := up.busy()
	w, _ := forkOf(t, up, "")
	fresh := func() { require.Equal(t, "null", strings.Replace(w.rpc("anvil_reset"), "true", "null", 1)) }
	users := []common.Address{up.bob.Address(), up.Accounts[2].Address(), up.Accounts[3].Address(), agent, unnamed, sub, devnet.Vault, {0x77}, up.token("PURR").SystemAddress}

	requests := []string{`"spotMetaAndAssetCtxs"`, `"perpDexs"`, `"metaAndAssetCtxs"`, `"metaAndAssetCtxs","dex":"test"`, `"allMids","dex":"test"`}
	queries := []precompiles.Query{precompiles.MarkPxQuery{Perp: 10_000}, precompiles.OraclePxQuery{Perp: 3}, precompiles.SpotPxQuery{Spot: 1035}}
	for _, token := range must(up.core.SpotMeta(ctx)).Tokens {
		queries = append(queries, precompiles.TokenInfoQuery{Token: token.Index}, precompiles.TokenSupplyQuery{Token: token.Index})
	}
	for _, user := range users {
		for kind := range strings.FieldsSeq(`"spotClearinghouseState" "clearinghouseState" "clearinghouseState","dex":"test" "userRole" "userAbstraction"
			"userToMultiSigSigners" "extraAgents" "userVaultEquities" "delegations" "delegatorSummary" "borrowLendUserState" "subAccounts"`) {
			requests = append(requests, fmt.Sprintf(`%s,"user":"%s"`, kind, user))
		}
		requests = append(requests, fmt.Sprintf(`"preTransferCheck","user":"%s","source":"%s"`, user, up.alice.Address()))
		queries = append(queries, precompiles.CoreUserExistsQuery{User: user}, precompiles.SpotBalanceQuery{User: user}, precompiles.Position2Query{User: user, Perp: 10_000},
			precompiles.AccountMarginSummaryQuery{User: user, PerpDex: 1}, precompiles.WithdrawableQuery{User: user}, precompiles.VaultEquityQuery{User: user, Vault: devnet.Vault},
			precompiles.DelegationsQuery{User: user}, precompiles.DelegatorSummaryQuery{User: user}, precompiles.BorrowLendUserStateQuery{User: user})
		require.Equal(t, up.rpc("eth_usingBigBlocks", user), w.rpc("eth_usingBigBlocks", user))
	}
	clock := regexp.MustCompile(`"time":\d+`)
	for _, request := range requests {
		fresh()
		_, want := up.post("/info", `{"type":`+request+`}`)
		_, got := w.post("/info", `{"type":`+request+`}`)
		require.JSONEq(t, clock.ReplaceAllString(want, `"time":0`), clock.ReplaceAllString(got, `"time":0`), request)
	}
	read := func(w *world, q precompiles.Query) string {
		return w.rpc("eth_call", map[string]any{"to": q.Info().Address, "data": hexutil.Bytes(must(precompiles.EncodeQuery(q)))})
	}
	for _, q := range queries {
		fresh()
		require.Equal(t, read(up, q), read(w, q), "%T%+[1]v", q)
	}
	// Reading accounts mints nothing, in whichever order they and the supply are read.
	for _, request := range requests {
		w.post("/info", `{"type":`+request+`}`)
	}
	for _, q := range queries {
		require.Equal(t, read(up, q), read(w, q), "%T%+[1]v", q)
	}
}

func TestForkKeepsWhatItEmptiedAndReverts(t *testing.T) {
	t.Parallel()
	up, stranger := newWorld(t), common.Address{0x77}
	up.ok(up.SetEVMBalance(stranger, "HYPE", "4"))
	w, p := forkOf(t, up, "/evm")
	id := strings.Trim(w.rpc("evm_snapshot"), `"`)
	w.holds(w.alice, "PURR", "10000", "10000")

	w.toCore(w.alice, "PURR", "10000") // a slot becomes zero
	w.ok(w.SetEVMBalance(stranger, "HYPE", "0"))
	w.ok(w.SetCoreBalance(w.bob.Address(), "PURR", "0"))
	must(w.Mine())
	w.holds(w.alice, "PURR", "20000", "0")
	w.holds(w.bob, "PURR", "0", "10000")
	require.Equal(t, "0", must(w.EVMBalance(stranger, "HYPE")))

	// The upstream moves on, but a revert returns to what the fork first saw, with no new read.
	up.toCore(up.alice, "PURR", "1")
	reads := len(p.seen())
	require.Equal(t, "true", w.rpc("evm_revert", id))
	w.holds(w.alice, "PURR", "10000", "10000")
	w.holds(w.bob, "PURR", "10000", "10000")
	require.Equal(t, "4", must(w.EVMBalance(stranger, "HYPE")))
	require.Len(t, p.seen(), reads)

	// A slot that the fork wrote in one block and emptied in another stays empty too.
	w.toCore(w.alice, "PURR", "1")
	w.toCore(w.alice, "PURR", "9999")
	w.holds(w.alice, "PURR", "20000", "0")
}

func TestForkPinsABlockWhereItCan(t *testing.T) {
	t.Parallel()
	up := newWorld(t)
	up.ok(up.toEVM(up.alice, "HYPE", "1"))
	before := must(up.evm.BlockNumber(ctx))
	up.toCore(up.bob, "PURR", "1")
	pinned, _ := forkOf(t, up, "")
	loose, _ := forkOf(t, up, "/evm")
	earlier := newWorld(t, devnet.Options{Fork: devnet.Fork{RPC: up.URL, Block: before}})
	up.toCore(up.bob, "PURR", "2")
	for w, want := range map[*world]string{earlier: "10000", pinned: "9999", loose: "9997"} {
		require.Equal(t, want, must(w.EVMBalance(up.bob.Address(), "PURR")))
		require.Equal(t, w != loose, w.Origin().Pinned)
	}
	_, err := devnet.Start(devnet.Options{Fork: devnet.Fork{RPC: up.Network.RPC, Block: before}})
	require.ErrorContains(t, err, "shows no state of past blocks")
	_, err = devnet.Start(devnet.Options{Fork: devnet.Fork{RPC: up.URL, Block: 99}})
	require.ErrorContains(t, err, "no block 99")

	// Contracts see the upstream's hashes, and clients are told where the fork's history begins.
	multicall := syscontracts.NewMulticall()
	for number := before - 1; number <= before+1; number++ {
		hash := must(pinned.evm.CallContract(ctx, ethereum.CallMsg{To: &syscontracts.MulticallAddress, Data: multicall.PackGetBlockHash(new(big.Int).SetUint64(number))}, nil))
		require.Contains(t, up.rpc("eth_getBlockByNumber", hexutil.Uint64(number), false), fmt.Sprintf(`"hash":"%#x"`, hash))
	}
	begins := fmt.Sprintf("history begins at block %d", before+2)
	require.Contains(t, pinned.rpc("eth_getBlockByNumber", "0x1", false), begins)
	require.Contains(t, pinned.rpc("eth_getLogs", map[string]string{"fromBlock": "0x0"}), begins)
	require.Contains(t, pinned.rpc("eth_feeHistory", "0x10", "latest"), fmt.Sprintf(`"oldestBlock":"%#x"`, before+2))
	hash := pinned.toCore(pinned.bob, "PURR", "1").TxHash
	require.Contains(t, pinned.rpc("debug_traceTransaction", hash, map[string]string{"tracer": "callTracer"}), `"type":"CALL"`)
}

func TestForkNeverTakesAFailureForAnEmptyAccount(t *testing.T) {
	t.Parallel()
	up := newWorld(t)
	w, p := forkOf(t, up, "/evm")
	bob, purr := w.bob.Address(), w.token("PURR")
	w.holds(w.alice, "PURR", "10000", "10000")
	head := must(w.evm.BlockNumber(ctx))
	tx := must(must(w.evm.Prepare(ctx, w.alice.Address(), evm.Call{To: &purr.Link.Contract, Data: erc20.PackTransfer(bob, big.NewInt(1e18)), Gas: 100_000})).Sign(ctx, w.alice))
	action := must(hypercore.Sign(ctx, w.Network, w.alice, sendAsset(purr, bob, "1"), hypercore.Envelope{}))
	socket, response, err := websocket.DefaultDialer.DialContext(ctx, "ws"+strings.TrimPrefix(w.Network.RPC, "http"), nil)
	w.ok(err)
	defer socket.Close()
	defer response.Body.Close()

	p.refused.Store(regexp.MustCompile(``))
	call := func(method string, params ...any) string {
		return string(must(json.Marshal(map[string]any{"jsonrpc": "2.0", "id": 1, "method": method, "params": params})))
	}
	balance := call("eth_getBalance", common.Address{0x77}, "latest")
	for _, request := range [][2]string{
		{"/evm", balance}, {"/", call("eth_getStorageAt", purr.Link.Contract, "0x3", "latest")},
		{"/evm", call("eth_call", map[string]any{"to": purr.Link.Contract, "data": hexutil.Bytes(erc20.PackBalanceOf(bob))})},
		{"/evm", call("eth_call", map[string]any{"to": precompiles.CoreUserExistsQuery{}.Info().Address, "data": common.BytesToHash(bob[:])})},
		{"/evm", call("eth_sendRawTransaction", hexutil.Bytes(must(tx.MarshalBinary())))}, {"/evm", call("devnet_activate", bob)},
		{"/info", fmt.Sprintf(`{"type":"spotClearinghouseState","user":"%s"}`, bob)}, {"/exchange", string(action)},
	} {
		status, reply := w.post(request[0], request[1])
		require.Equal(t, http.StatusBadGateway, status, "%s gave %s", request[1], reply)
		require.Contains(t, reply, "could not read its upstream")
		require.NotContains(t, reply, urlSecret)
	}
	_, err = w.CoreBalance(bob, "PURR")
	require.ErrorContains(t, err, "HTTP 403")
	w.ok(socket.WriteMessage(websocket.TextMessage, []byte(balance)))
	_, _, err = socket.ReadMessage()
	require.Error(t, err)
	require.Equal(t, head, must(w.evm.BlockNumber(ctx)))
	require.Equal(t, "upstream", w.Incidents()[0].Code)
	require.Equal(t, "0", w.rpc("devnet_reverts"), "watchers would stop at a revert")
	require.NotContains(t, fmt.Sprint(w.Incidents(), w.Origin()), urlSecret)

	// Nothing of the failures is left: the same bytes work once the upstream does.
	p.refused.Store(nil)
	w.ok(w.evm.SendTransaction(ctx, tx))
	must(w.core.Send(ctx, action))
	w.holds(w.alice, "PURR", "9999", "9999")
	w.holds(w.bob, "PURR", "10001", "10001")

	for _, pattern := range []string{"eth_chainId", "spotMeta", "metaAndAssetCtxs", "eth_getStorageAt"} {
		p.refused.Store(regexp.MustCompile(pattern))
		_, err := devnet.Start(devnet.Options{Fork: devnet.Fork{RPC: p.URL + "/evm"}})
		require.ErrorContains(t, err, "HTTP 403", pattern)
		require.NotContains(t, err.Error(), urlSecret)
	}
}

// The figures are those in docs/devnet.md.
func TestWhatAForkCostsItsUpstream(t *testing.T) {
	t.Parallel()
	up := newWorld(t)
	cost := func(do func()) [2]int {
		up.ResetUsage()
		do()
		usage := up.Usage()
		return [2]int{usage.RPCRequests, usage.APIWeight}
	}
	var w *world
	start := cost(func() { w, _ = forkOf(t, up, "/evm") })
	require.LessOrEqual(t, start[0], 15)
	require.Equal(t, 80, start[1])
	require.Equal(t, [2]int{0, 62}, cost(func() { must(w.CoreBalance(common.Address{0x77}, "USDC")) }))
	require.Equal(t, [2]int{1, 144}, cost(func() { must(w.CoreBalance(w.bob.Address(), "USDC")) }))
	require.Equal(t, [2]int{0, 0}, cost(func() { must(w.CoreBalance(w.bob.Address(), "PURR")) }))
}

func TestControlsTakeNumbersInEitherForm(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	require.Equal(t, "null", w.rpc("devnet_setBaseFees", "200000000", "0x11e1a300"))
	require.Equal(t, `"0xbebc200""0x11e1a300"`, w.rpc("eth_gasPrice")+w.rpc("eth_bigBlockGasPrice"))
	require.Equal(t, "77", w.rpc("devnet_addToken", map[string]any{"index": "77", "name": "NEW", "weiDecimals": "8"}))
	require.Equal(t, "null", w.rpc("devnet_link", 77, common.Address{1}, "-2"))
	require.Equal(t, "null", w.rpc("devnet_setCoreBalance", w.alice.Address(), 77, json.Number("184467440.73709551")))
	w.holdsOnCore(w.alice.Address(), "NEW", "184467440.73709551")
	require.Equal(t, 6, w.token("NEW").EVMDecimals())
	for _, bad := range []string{"1.5", "-1", "", "18446744073709551616"} {
		require.Contains(t, w.rpc("devnet_setBaseFees", bad, 1), "invalid argument 0", bad)
	}
}
