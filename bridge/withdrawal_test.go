package bridge_test

import (
	"bytes"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/journal"
)

func (w *world) withdrawal(amount string, exit bridge.Exit) bridge.Request {
	r := w.request(bridge.Withdraw, amount, "USDC")
	r.Exit = &exit
	return r
}

// overBridge is a withdraw3 of Alice's to Bob.
func (w *world) overBridge(amount string) bridge.Request {
	r := w.withdrawal(amount, bridge.Exit{Chain: "arbitrum", Recipient: w.bob.Address().Hex(), Route: hypercore.RouteBridge})
	r.Dex = bridge.Perps
	return r
}

func (w *world) departs(r bridge.Request, due string) bridge.Transfer {
	w.t.Helper()
	sent, err := w.send(r)
	require.NoError(w.t, err)
	require.Equal(w.t, []any{bridge.Withdraw, bridge.Departed, "0", due}, []any{sent.Way, sent.Status, sent.Arrived.String(), sent.Withdrawal.Due.String()})
	return sent
}

// loseAReply lets the next action through, and answers it with a gateway's error.
func loseAReply(proxy *replicas.Proxy) {
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if !r.Writes() {
			return nil
		}
		proxy.SetRoute(nil)
		return http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
			proxy.Live.ServeHTTP(httptest.NewRecorder(), r)
			rw.WriteHeader(http.StatusBadGateway)
		})
	})
}

func TestEachChainIsSignedWithItsDomain(t *testing.T) {
	// The domains are Circle's. The chains to which it does not deliver need a claim.
	want := map[string]string{
		"ethereum": "0", "avalanche": "1", "optimism": "2", "arbitrum": "3", "solana": "5", "base": "6", "polygon": "7", "unichain": "10", "linea": "11",
		"codex": "12", "sonic": "13", "worldchain": "14", "monad": "15", "sei": "16", "xdc": "18", "ink": "21", "plume": "22", "starknet": "25",
	}
	require.Len(t, bridge.Chains(), len(want))
	signed := make(chan string, 1)
	w := newWorld(t).behind(func(_ http.ResponseWriter, body []byte) bool {
		if bytes.Contains(body, []byte(`"signature"`)) {
			signed <- string(body)
		}
		return false
	})
	for chain, domain := range want {
		to, encoding := strings.ToLower(w.bob.Address().Hex()), "hex"
		switch chain {
		case "solana":
			to, encoding = solanaTokenAccount, "base58"
		case "starknet":
			to = "0x04" + strings.Repeat("9d", 31)
		}
		r := w.withdrawal("3", bridge.Exit{Chain: chain, Recipient: to})
		claim := strings.Contains("solana starknet codex xdc plume", chain)
		require.Equal(t, claim, w.plan(r).Err() != nil, chain)
		r.Allow = []journal.Code{bridge.CodeNeedsClaim}
		sent := w.departs(r, "2.8")
		require.Equal(t, []bool{claim, claim}, []bool{sent.Withdrawal.NeedsClaim, strings.Contains(sent.Note, "claim")}, chain)
		require.Contains(t, <-signed, `"destinationRecipient":"`+to+`","addressEncoding":"`+encoding+`","destinationChainId":`+domain+`,"gasLimit":200000,"data":"0x"`)
	}
	w.holds(w.alice.Address(), "USDC", "9946", "10000")
	require.Empty(t, w.Incidents())
}

func TestWithdrawalsThatWouldBeLostAreRefused(t *testing.T) {
	w := newWorld(t)
	sub, multi := must(w.AddSubAccount(w.alice.Address(), "desk")), w.Accounts[2].Address()
	w.SetMultiSig(multi, []common.Address{w.bob.Address()})
	for recipient, why := range map[string]string{
		sub.Hex():                        "is a sub-account of",
		devnet.Vault.Hex():               "is a vault",
		multi.Hex():                      "multi-sig only on Core",
		w.token("PURR").Link.ERC20.Hex(): "is a contract on HyperEVM",
		common.Address{}.Hex():           "nobody has a key",
		"0x2000000000000000000000000000000000000000": "nobody has a key",
		"0x2df1c51e09aecf9cacb7bc98cb1742757f163df7": "nobody has a key",
		"0xaf88d065e77c8cC2239327C5EDb3A432268e5831": "the USDC token itself",
	} {
		for _, route := range []hypercore.USDCRoute{hypercore.RouteCCTP, hypercore.RouteBridge} {
			r := w.overBridge("5")
			r.Exit.Recipient, r.Exit.Route = recipient, route
			plan := w.plan(r)
			require.ErrorContains(t, plan.Err(), why, route)
			require.True(t, plan.Findings.Has(bridge.CodeBadDestination))
		}
	}
	for exit, why := range map[bridge.Exit]string{
		{Chain: "stellar"}:  "lost for good",
		{Chain: "BSC"}:      "mints no USDC",
		{Chain: "sui"}:      "first version of CCTP",
		{Chain: "HyperEVM"}: "bridge to-evm",
		{Chain: "base", Route: hypercore.RouteBridge}:                                "reaches only Arbitrum",
		{Chain: "solana", Recipient: solanaWallet}:                                   "looks like a Solana wallet",
		{Chain: "solana", Recipient: "EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v"}: "the USDC token itself",
		{Chain: "starknet", Recipient: "0x08" + strings.Repeat("00", 31)}:            "no address on Starknet",
	} {
		require.ErrorContains(t, w.plan(w.withdrawal("5", exit)).Err(), why)
	}
	for exit, why := range map[bridge.Exit]string{
		{Chain: "6"}: "not the name of a chain",
		{Chain: "base", Recipient: solanaTokenAccount}:        "the recipient on Base",
		{Chain: "solana", Recipient: w.bob.Address().Hex()}:   "32 bytes in base58",
		{Chain: "starknet", Recipient: w.bob.Address().Hex()}: "64 hex digits",
	} {
		require.ErrorContains(t, w.withdrawal("5", exit).Validate(), why)
	}
}

func TestAWithdrawalMustExceedItsFee(t *testing.T) {
	w := newWorld(t)
	base := bridge.Exit{Chain: "base"}
	require.Equal(t, []string{"fatal fee-short"}, findingsOf(w.plan(w.withdrawal("0.2", base)).Findings))
	require.Equal(t, []string{"fatal fee-short", "warning no-route"}, findingsOf(w.plan(w.overBridge("1")).Findings))
	require.True(t, w.plan(w.overBridge("2.0000001")).Findings.Has(bridge.CodeDust))
	w.departs(w.withdrawal("0.200001", base), "0.000001")
	w.departs(w.overBridge("1.000001"), "0.000001")
	require.Empty(t, w.Incidents())
}

func TestAllIsWithdrawnByEitherRoute(t *testing.T) {
	w := newWorld(t)
	w.departs(w.overBridge("all"), "999")
	require.Equal(t, []any{w.bob.Address(), "999.0"}, []any{w.Withdrawals(w.alice.Address())[0].Destination, w.Withdrawals(w.alice.Address())[0].USDC})

	// A unified account has its one balance in spot, which has two more places than the bridge.
	require.NoError(t, errors.Join(w.SetAccountMode(w.alice.Address(), "unifiedAccount"), w.SetCoreBalance(w.alice.Address(), "USDC", "7.12345678")))
	r := w.overBridge("all")
	require.True(t, w.plan(r).Findings.Has(journal.CodeAccountMode))
	r.Dex = bridge.Spot
	w.departs(r, "6.123456")

	// An account that a deposit made owes 1 USDC on the way to CCTP, and its gas.
	w.depositForNewAlice("100")
	sent := must(w.send(w.withdrawal("all", bridge.Exit{Chain: "base"})))
	require.Equal(t, bridge.Departed, sent.Status)
	require.True(t, strings.HasPrefix(sent.Sent.String(), "98.99"), sent.Sent)
}

func TestARouteThatChangesAfterThePlanStopsIt(t *testing.T) {
	w := newWorld(t)
	r := w.overBridge("5")
	r.Exit.Route = ""
	plan := w.plan(r)
	require.Equal(t, hypercore.RouteCCTP, plan.Withdrawal.Route)
	require.NoError(t, w.SetUSDCRouting("cctp", "bridge"))
	_, err := w.Send(t.Context(), plan, w.alice)
	require.ErrorContains(t, err, "changed its route from cctp to bridge")
	require.Equal(t, hypercore.RouteBridge, w.departs(r, "4").Withdrawal.Route)
}

func TestAFeeThatRisesAfterThePlanStopsIt(t *testing.T) {
	var risen atomic.Bool
	direct := newWorld(t)
	w := direct.behind(func(rw http.ResponseWriter, body []byte) bool {
		if !risen.Load() || !bytes.Contains(body, []byte("eth_call")) {
			return false
		}
		_, _ = rw.Write(bytes.ReplaceAll(direct.post("/evm", body), []byte(`00030d40"`), []byte(`000f4240"`))) // 0.2 USDC becomes 1
		return true
	})
	plan := w.plan(w.withdrawal("5", bridge.Exit{Chain: "ethereum"}))
	risen.Store(true)
	_, err := w.Send(t.Context(), plan, w.alice)
	require.ErrorContains(t, err, "4 USDC would arrive and not 4.8")
}

func TestAnUnknownRouteIsNotGuessed(t *testing.T) {
	t.Parallel()
	for _, reply := range []string{`{"depositRoute":"cctp","withdrawalRoute":"teleport"}`, `{}`} {
		t.Run(reply, func(t *testing.T) {
			w := newWorld(t).behind(func(rw http.ResponseWriter, body []byte) bool {
				asked := bytes.Contains(body, []byte("usdcRouting"))
				if asked {
					_, _ = rw.Write([]byte(reply))
				}
				return asked
			})
			r := w.withdrawal("5", bridge.Exit{Chain: "base"})
			r.Allow = []journal.Code{bridge.CodeNoRoute}
			require.ErrorContains(t, w.plan(r).Err(), "--route")
			r.Exit.Route = hypercore.RouteCCTP
			w.departs(r, "4.8")
		})
	}
}

func TestAWithdraw3IsNeverFailedForWantOfItsLateEntry(t *testing.T) {
	t.Parallel()
	for _, replyLost := range []bool{false, true} {
		t.Run(map[bool]string{false: "answered", true: "unanswered"}[replyLost], func(t *testing.T) {
			w, proxy := newWorld(t).balanced()
			// An equal withdrawal from another wallet enters the ledger first.
			w.SetWithdrawalDelay(1000)
			connect(t, w.Devnet, w.Network).leave(w.overBridge("20"))
			w.SetWithdrawalDelay(3000)
			if replyLost {
				loseAReply(proxy)
			}
			r := w.overBridge("20")
			r.Key = "x"
			id := w.leave(r)
			require.NoError(t, w.AdvanceTime(2000))
			w.sender.Timeout = 500 * time.Millisecond // five settling times
			_, err := w.resume(id)
			requirePending(t, err)
			require.Equal(t, bridge.Waiting, w.traceOperation(id).Status)

			require.NoError(t, w.AdvanceTime(1000))
			w.sender.Timeout = 0
			sent := must(w.Do(t.Context(), r, w.alice, nil))
			require.Equal(t, []any{bridge.Departed, bridge.ByLedger, "19", journal.Done}, []any{sent.Status, sent.Proof, sent.Withdrawal.Due.String(), w.state(id)})
			require.Len(t, w.Withdrawals(w.alice.Address()), 2)
		})
	}
}

func TestAnUnansweredWithdraw3IsAwaitedBeyondTheSettlingTime(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	w.SetWithdrawalDelay(3000)
	loseAReply(proxy)
	// The journal's own wait ends a little over 2 seconds after it began.
	timer := time.AfterFunc(4*time.Second, func() { _ = w.AdvanceTime(3000) })
	defer timer.Stop()
	w.departs(w.overBridge("20"), "19")
	require.Len(t, w.Withdrawals(w.alice.Address()), 1)
}

func TestWithdrawalsAreTracedByTheirHashes(t *testing.T) {
	w := newWorld(t)
	overCCTP := w.departs(w.withdrawal("5", bridge.Exit{Chain: "base"}), "4.8")
	overCCTP.Findings = journal.Findings{} // as the journal stores none
	require.Equal(t, []bridge.Transfer{overCCTP}, must(w.Trace(t.Context(), overCCTP.EVM.Hash, bridge.TraceOptions{})))
	overBridge := w.departs(w.overBridge("5"), "4")
	overBridge.Findings = journal.Findings{}
	require.Equal(t, []bridge.Transfer{overBridge}, must(w.Trace(t.Context(), overBridge.Core.Hash, bridge.TraceOptions{})))

	seen := w.trace(overBridge.Core.Hash, w.alice.Address()) // with no journal
	require.Equal(t, []any{bridge.Departed, "5", "4", ""}, []any{seen.Status, seen.Sent.String(), seen.Withdrawal.Due.String(), seen.Withdrawal.Recipient})
}

func TestAWithdrawalThatThePausedWalletDropsIsLost(t *testing.T) {
	w := newWorld(t)
	require.NoError(t, w.PauseUSDCWallet(true))
	r := w.withdrawal("5", bridge.Exit{Chain: "base"})
	for _, f := range w.plan(r).Findings {
		r.Allow = append(r.Allow, f.Code)
	}
	require.NotEmpty(t, r.Allow)
	sent, err := w.send(r)
	require.ErrorContains(t, err, "5 USDC left and did not arrive")
	require.Equal(t, []any{bridge.Lost, "0"}, []any{sent.Status, sent.Withdrawal.Due.String()})
}
