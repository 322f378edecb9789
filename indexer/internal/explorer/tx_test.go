package explorer

import (
	"context"
	"encoding/json"
	"errors"
	"math/big"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// vaultStory is a devnet's chain, indexed with its contracts' ABIs.
type vaultStory struct {
	*vaultchain.Chain
	// traced has traces and a state. bare has neither, and knows the ABIs from a project.
	traced, bare *site
	// paths has the page of each transaction that the tests look at.
	paths map[string]string
}

func tellVaultStory(t *testing.T) *vaultStory {
	ctx, vault := t.Context(), testcontracts.NewCoreUser()
	s := &vaultStory{Chain: vaultchain.New(t, 0), paths: map[string]string{}}
	send := func(name string, call evm.Call) common.Address {
		call.Gas = 1_000_000
		tx := must(must(s.Client.Prepare(ctx, s.Accounts[0].Address(), call)).Sign(ctx, s.Accounts[0]))
		require.NoError(t, s.Client.SendTransaction(ctx, tx))
		s.paths[name] = "/tx/" + tx.Hash().Hex()
		return must(s.Client.TransactionReceipt(ctx, tx.Hash())).ContractAddress
	}
	refusal := append(crypto.Keccak256([]byte("TooLow(uint256)"))[:4], word(41)...)
	gate := send("create", evm.Call{Data: program.New().ReturnData(program.New().Mstore(refusal, 0).Push(len(refusal)).Push(0).Op(vm.REVERT).Bytes()).Bytes()})
	send("deposit", evm.Call{To: &s.Vault, Value: big.NewInt(3e18), Data: vault.PackExecute(s.Vault, vault.PackExecute(network.HYPESystemAddress, nil))})
	send("sweep", evm.Call{To: &s.Vault, Data: vault.PackSweep(network.HYPESystemAddress, uint64(s.Network.HYPE))})
	send("price", evm.Call{To: &s.Vault, Data: vault.PackOraclePx(9999)})
	send("gate", evm.Call{To: &gate, Data: crypto.Keccak256([]byte("enter()"))[:4]})
	for name, asset := range map[string]hypercore.AssetID{"perp": 3, "pair": 10_000, "no market": 4000} {
		order := precompiles.LimitOrder{Asset: asset, IsBuy: true, LimitPx: 6_512_300_000_000, Sz: 25_000_000, TIF: 2}
		send(name, evm.Call{To: &s.Vault, Data: vault.PackExecute(network.CoreWriterAddress, precompiles.Calldata(order))})
	}

	const gateABI = `["function enter()", "error TooLow(uint256 have)", "event Entered()"]`
	vaultABI := []byte(testcontracts.CoreUserMetaData.ABI)
	index := func(options indexer.StoreOptions, tracer indexer.Tracer) indextest.DB {
		db := indextest.NewDB(t)
		must(db.RunWith(t, options, indexer.Config{
			Sources: []indexer.Source{indextest.Archive(t, s.Blocks()...)}, Tokens: s.Tokens, Markets: hypercore.NewClient(s.Network), Tracer: tracer,
		}))
		return db
	}
	s.bare = siteOf(t, index(indexer.StoreOptions{Project: &indexer.Project{KeepAll: true, Contracts: []indexer.Contract{
		{Name: "vault", ABI: vaultABI, Addresses: []common.Address{s.Vault}},
	}}}, nil))
	state := must(replay.Open(t.TempDir(), s.Network, replay.Options{Memory: replay.MinMemory}))
	t.Cleanup(func() { require.NoError(t, state.Close()) })
	require.NoError(t, state.Start(ctx, replay.Origin{Genesis: s.Genesis}))
	s.traced = siteOf(t, index(indexer.StoreOptions{Traces: true, ABIs: []indexer.ABI{
		{Name: "Vault", Address: &s.Vault, JSON: vaultABI}, {Name: "Gate", JSON: json.RawMessage(gateABI)},
	}}, state))
	node := must(server.New(ctx, s.traced.reader, nil, server.Options{State: state}))
	t.Cleanup(node.Close)
	s.traced.Handler = must(New(s.traced.reader, node, nil))
	return s
}

func TestTransactionsInABrowser(t *testing.T) {
	t.Parallel()
	s := tellVaultStory(t)
	b := newBrowser(t, s.traced)
	b.do(chromedp.EmulateViewport(390, 800))
	for name, texts := range map[string][]string{
		"create":    {"Contracts created", "It has no internal transfers or precompile reads."},
		"deposit":   {"Call execute", "HYPE from contracts", "call HYPE system address with 3 HYPE", "emits Received user Vault"},
		"sweep":     {"Call sweep", "Precompile reads Vault spotBalance", "staticcall spotBalance spotBalance(", "call CoreWriter spotSend", "emits Swept", "Swept token"},
		"price":     {"Why it failed execution reverted “the precompile failed”", "Call oraclePx perp 9999"},
		"gate":      {"Why it failed execution reverted TooLow have 41", "Call enter"},
		"perp":      {"Vault limitOrder asset BTC isBuy true limitPx 65123 sz 0.25", "call CoreWriter limitOrder asset BTC"},
		"pair":      {"asset PURR/USDC"},
		"no market": {"asset 4000"},
	} {
		b.follow(chromedp.Navigate(b.base+s.paths[name]), texts...)
	}

	sender := s.Accounts[0].Address()
	b.follow(chromedp.Navigate(b.base+"/address/"+sender.Hex()), "HYPE "+spell(hype(amount{must(s.Client.BalanceAt(t.Context(), sender, nil))}))+" on the EVM after block")
	s.bare.expect("/address/"+sender.Hex(), http.StatusOK, "Blocks do not hold its balance")

	// The trace tables give the reason without a state, and nothing passes for an empty trace without them.
	siteOver(t, s.traced.reader).expect(s.paths["gate"], http.StatusOK, "TooLow have 41", "Call tree Not shown", "serve --state")
	text := s.bare.expect(s.paths["price"], http.StatusOK, "Call oraclePx perp 9999", "Why it failed Not known", "Trace not indexed", "--state DIR", "To "+s.Vault.Hex()+" vault")
	require.NotContains(t, text, "It has no")
	s.bare.expect(s.paths["gate"], http.StatusOK, "No ABI of the index fits this call")
	s.traced.expect("/txs", http.StatusOK, "sweep", "enter")
	s.traced.db.Exec(t, `DELETE FROM traced_blocks`)
	s.traced.expect(s.paths["create"], http.StatusOK, "Trace not indexed")
}

type fixedState struct {
	calls   string
	failure error
}

func (s *fixedState) CallsAt(context.Context, uint64, bool, int) (json.RawMessage, error) {
	return json.RawMessage(s.calls), s.failure
}

func (s *fixedState) BalanceAt(context.Context, uint64, common.Address) (*big.Int, error) {
	return new(big.Int), s.failure
}

func TestALargeTreeIsCut(t *testing.T) {
	t.Parallel()
	s := newSite(t, indexer.Filter{}, chain(t, 5))
	const depth = maxLines + 7
	reply := strings.Repeat(`{"type":"CALL","to":"`+victim.Hex()+`","calls":[`, depth) + strings.Repeat(`]}`, depth)
	state := &fixedState{calls: reply}
	s.Handler = must(New(s.reader, state, nil))
	s.expect("/block/5/tx/0", http.StatusOK, "depth 299", "The last 7 lines are left out")
	state.failure = errors.New("the state has blocks 9 to 12")
	s.expect("/block/5/tx/0", http.StatusOK, "Call tree Not shown: the state has blocks 9 to 12.")
	s.expect("/address/"+victim.Hex(), http.StatusOK, "HYPE The balance is not shown: the state has blocks 9 to 12.")
}
