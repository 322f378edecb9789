package devnet_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/coresign"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// signRaw signs an action exactly as it is written.
func signRaw(n network.Network, signer evm.Signer, r coresign.Request) string {
	r.Signature = coresign.NewSignature(must(evm.SignTypedData(ctx, signer, must(r.TypedData(n)))))
	return string(must(json.Marshal(r)))
}

func (w *world) exchange(signer evm.Signer, action string, nonce int64) string {
	_, reply := w.post("/exchange", signRaw(w.Network, signer, coresign.Request{Action: []byte(action), Nonce: uint64(nonce)}))
	return reply
}

const noop, accepted = `{"type":"noop"}`, `{"status":"ok","response":{"type":"default"}}`

func TestNonceRules(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	now, hour := time.Now().UnixMilli(), time.Hour.Milliseconds()
	require.Contains(t, w.exchange(w.alice, noop, now-49*hour), "nonce too low")
	require.Contains(t, w.exchange(w.alice, noop, now+25*hour), "nonce too high")
	for i := range int64(99) {
		require.Equal(t, accepted, w.exchange(w.alice, noop, now-2*i))
	}
	require.Contains(t, w.exchange(w.alice, noop, now), "duplicate nonce")
	require.Equal(t, accepted, w.exchange(w.alice, noop, now-1000), "the hundredth may be the lowest")
	require.Contains(t, w.exchange(w.alice, noop, now-1001), "nonce too low")
	require.Equal(t, accepted, w.exchange(w.alice, noop, now-1))
	require.Contains(t, w.exchange(w.alice, noop, now-1000), "nonce too low", "forgotten, and still not replayable")
	require.Equal(t, accepted, w.exchange(w.bob, noop, now), "each signer has its own")
}

func TestResendingPaysOnce(t *testing.T) {
	w := newWorld(t)
	request := must(hypercore.Sign(ctx, w.Network, w.alice, sendAsset(w.token("PURR"), w.bob.Address(), "1"), hypercore.Envelope{Nonce: hypercore.NextNonce()}))
	replies := make(chan string)
	for range 8 {
		go func() {
			_, reply := w.post("/exchange", string(request))
			replies <- reply
		}()
	}
	var all string
	for range 8 {
		all += <-replies
	}
	require.Equal(t, 7, strings.Count(all, "duplicate nonce"))
	w.holdsOnCore(w.bob.Address(), "PURR", "10001")
}

func TestSignaturesThatCoreDoesNotAccept(t *testing.T) {
	w := newWorld(t)
	now := time.Now().UnixMilli()
	require.Contains(t, w.exchange(w.alice, `{"usingBigBlocks":true,"type":"evmUserModify"}`, now), "does not exist", "keys out of order")
	link := `{"type":"spotDeploy","requestEvmContract":{"token":3,"address":"%s","evmExtraWeiDecimals":0}}`
	require.Contains(t, w.exchange(w.alice, fmt.Sprintf(link, w.bob.Address().Hex()), now), "does not exist", "upper case")
	require.Equal(t, accepted, w.exchange(w.alice, fmt.Sprintf(link, strings.ToLower(w.bob.Address().Hex())), now))

	_, reply := w.post("/exchange", signRaw(network.Mainnet(), w.alice, coresign.Request{Action: []byte(noop), Nonce: uint64(now + 1)}))
	require.Contains(t, reply, "does not exist", "another network")
	_, reply = w.post("/exchange", signRaw(w.Network, w.alice, coresign.Request{Action: []byte(noop), Nonce: uint64(now + 2), ExpiresAfter: new(uint64(now - 1))}))
	require.Contains(t, reply, "expired")
	require.Contains(t, w.exchange(w.alice, `{"type":"claimRewards"}`, now+3), `does not simulate the action \"claimRewards\"`)
}

func TestAPIWalletSignsOnlyL1Actions(t *testing.T) {
	w := newWorld(t)
	first, second := newKey(), newKey()
	w.refuses(w.alice, hypercore.ApproveAgent{AgentAddress: w.bob.Address()}, "existing user")
	w.ok(w.act(w.alice, hypercore.ApproveAgent{AgentAddress: first.Address()}))
	w.ok(w.act(first, hypercore.EVMUserModify{UsingBigBlocks: true}))
	require.True(t, must(w.evm.UsingBigBlocks(ctx, w.alice.Address())))

	move := sendAsset(w.token("USDC"), w.alice.Address(), "5")
	move.DestinationDex = ""
	w.ok(w.act(first, hypercore.AgentSendAsset(move)))
	w.holdsOnCore(w.alice.Address(), "USDC", "9995")
	move.Destination = w.bob.Address()
	w.refuses(first, hypercore.AgentSendAsset(move), "same user")

	w.ok(w.act(w.alice, hypercore.ApproveAgent{AgentAddress: second.Address()}))
	w.refuses(first, hypercore.EVMUserModify{}, "does not exist")
}

func TestLedgerUpdatesComeInPages(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	w := newWorld(t)
	send := sendAsset(w.token("PURR"), w.bob.Address(), "1")
	for range 510 {
		w.ok(w.act(w.alice, send))
	}
	_, reply := w.post("/info", fmt.Sprintf(`{"type":"userNonFundingLedgerUpdates","user":"%s","startTime":0}`, w.bob.Address()))
	require.Equal(t, 500, strings.Count(reply, `"hash"`))
	require.Len(t, must(w.core.Ledger(ctx, w.bob.Address(), time.UnixMilli(1), time.Time{})), 510)
}

func TestGarbageGetsTheRealAnswers(t *testing.T) {
	w := newWorld(t)
	const signature = `"nonce":1,"signature":{"r":"0x1","s":"0x1","v":27}`
	for _, c := range []struct {
		path, body string
		status     int
		text       string
	}{
		{"/info", `<html>`, 400, "Failed to parse"},
		{"/info", `[]`, 422, "Failed to deserialize"},
		{"/info", `null`, 422, "Failed to deserialize"},
		{"/info", `{"type":"l2Book","coin":"BTC"}`, 422, "does not simulate"},
		{"/info", `{"type":"userRole"}`, 422, "missing field `user`"},
		{"/info", `{"type":"userRole","user":"0x12"}`, 422, "Failed to deserialize"},
		{"/info", `{"type":"meta","dex":"nope"}`, 500, "null"},
		{"/info", `{"type":"tokenDetails","tokenId":"0x00"}`, 500, "null"},
		{"/exchange", `{}`, 422, "Failed to deserialize"},
		{"/exchange", `{"action":{"type":"evmUserModify"},` + signature + `}`, 422, "missing field `usingBigBlocks`"},
		{"/exchange", `{"action":{"type":"spotDeploy"},` + signature + `}`, 422, "Failed to deserialize"},
		{"/exchange", `{"action":{"type":"spotDeploy","genesis":{"token":3}},` + signature + `}`, 422, "missing field `maxSupply`"},
		{"/exchange", `{"action":{"type":"finalizeEvmContract","token":3,"input":"x"},` + signature + `}`, 422, "firstStorageSlot"},
		{"/exchange", `{"action":{"type":"noop"},"nonce":1,"signature":{"r":"0x0","s":"0x0","v":27}}`, 200, "Unable to recover signer"},
		{"/exchange", strings.Repeat("[", 6<<20), 413, ""},
		{"/evm", `{`, 200, "-32700"},
		{"/evm", `[]`, 200, "-32600"},
		{"/evm", `{"jsonrpc":"2.0","id":1,"method":"trace_call"}`, 200, "-32601"},
		{"/evm", `{"jsonrpc":"2.0","id":1,"method":"eth_sendRawTransaction","params":["0x02"]}`, 200, "-32602"},
		{"/", `{}`, 404, "/evm"},
	} {
		status, reply := w.post(c.path, c.body)
		require.Equal(t, c.status, status, "%.100s: %s", c.body, reply)
		require.Contains(t, reply, c.text)
	}
	w.ok(w.toEVM(w.alice, "PURR", "1"))
}

// FuzzSignedActions signs each fuzzed action, so that it passes the signature check
// and reaches the ledger.
func FuzzSignedActions(f *testing.F) {
	for _, action := range []string{
		`{"type":"agentSendAsset","destination":"0xf39fd6e51aad88f6f4ce6ab8827279cfffb92266","sourceDex":"spot","destinationDex":"test","token":"USDC","amount":"7","fromSubAccount":"","nonce":1}`,
		`{"type":"spotDeploy","registerToken2":{"spec":{"name":"A","szDecimals":2,"weiDecimals":8},"maxGas":50000000000}}`,
		`{"type":"spotDeploy","userGenesis":{"token":1106,"userAndWei":[],"existingTokenAndWei":[[1,"10000000000000"]]}}`,
		`{"type":"spotDeploy","genesis":{"token":1106,"maxSupply":"10000000000000"}}`,
		`{"type":"spotDeploy","registerHyperliquidity":{"spot":2,"startPx":"1","orderSz":"1","nOrders":10}}`,
		`{"type":"finalizeEvmContract","token":3,"input":{"create":{"nonce":0}}}`,
	} {
		f.Add(action)
	}
	d := devnet.New(f)
	f.Fuzz(func(t *testing.T, action string) {
		w := connect(t, d)
		request := coresign.Request{Action: []byte(action), Nonce: uint64(hypercore.NextNonce())}
		if _, err := request.TypedData(w.Network); err != nil {
			return
		}
		status, reply := w.post("/exchange", signRaw(w.Network, w.alice, request))
		require.Contains(t, []int{http.StatusOK, http.StatusUnprocessableEntity}, status, reply)
	})
}

func keysOf(t *testing.T, document []byte, list string) []string {
	var lists map[string]json.RawMessage
	var items []map[string]any
	require.NoError(t, json.Unmarshal(document, &lists))
	require.NoError(t, json.Unmarshal(lists[list], &items))
	return slices.Sorted(maps.Keys(items[0]))
}

func TestInfoHasTheFieldsOfRealReplies(t *testing.T) {
	w := newWorld(t)
	for kind, lists := range map[string][]string{"spotMeta": {"tokens", "universe"}, "meta": {"universe"}, "spotClearinghouseState": {"balances"}} {
		recorded := testenv.ReadShared(t, "info/"+kind+".testnet.json")
		_, ours := w.post("/info", fmt.Sprintf(`{"type":%q,"user":"%s"}`, kind, w.alice.Address()))
		for _, list := range lists {
			require.Equal(t, keysOf(t, recorded, list), keysOf(t, []byte(ours), list), "%s.%s", kind, list)
		}
	}
	testnet := must(hypercore.ParseSpotMeta(network.Testnet(), testenv.ReadShared(t, "info/spotMeta.testnet.json")))
	for _, name := range []string{"PURR", "HYPE"} {
		ours := w.token(name)
		require.Equal(t, must(testnet.Token(ours.Ref())), ours)
	}
}

func TestLimitsApplyOnRequest(t *testing.T) {
	t.Parallel()
	const call = `{"jsonrpc":"2.0","id":1,"method":"eth_chainId"}`
	for _, limits := range []bool{false, true} {
		w := newWorld(t, devnet.Options{Limits: limits})
		refused := func(reply, text string) { require.Equal(t, limits, strings.Contains(reply, text), "%.200s", reply) }
		for range 51 {
			must(w.Mine())
		}
		require.Equal(t, "[]", w.rpc("eth_getLogs", map[string]string{"fromBlock": "0x1", "toBlock": "0x32"}))
		refused(w.rpc("eth_getLogs", map[string]string{"fromBlock": "0x1", "toBlock": "0x33"}), "max block range 50")
		_, reply := w.post("/evm", "["+strings.Repeat(call+",", 20)+call+"]")
		refused(reply, "-32010")

		w.ResetUsage()
		for range 100 {
			require.Equal(t, `"0x3e6"`, w.rpc("eth_chainId"))
		}
		refused(w.rpc("eth_chainId"), "rate limited")
		require.Equal(t, "53", w.rpc("devnet_mine"))
		role := fmt.Sprintf(`{"type":"userRole","user":"%s"}`, w.alice.Address())
		for i := range 21 {
			status, _ := w.post("/info", role)
			require.Equal(t, limits && i == 20, status == http.StatusTooManyRequests)
		}
		require.Equal(t, devnet.Usage{RPCRequests: 101, APIWeight: 1260, Calls: map[string]int{"eth_chainId": 101, "userRole": 21}}, w.Usage())
	}
}
