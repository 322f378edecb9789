package bridge_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/journal"
)

// These tests have replies, and other wallets, that the devnet does not give by itself.

// rewriteLedger passes each reply with a ledger through edit.
func rewriteLedger(proxy *replicas.Proxy, edit func([]byte) []byte) {
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if !ledgerOnly(r) {
			return nil
		}
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			reply := httptest.NewRecorder()
			proxy.Live.ServeHTTP(reply, r)
			_, _ = w.Write(edit(reply.Body.Bytes()))
		})
	})
}

// delayLedger dates every entry later, as a wait in escrow would.
func delayLedger(proxy *replicas.Proxy, by time.Duration) {
	rewriteLedger(proxy, func(reply []byte) []byte {
		return regexp.MustCompile(`"time":\d+`).ReplaceAllFunc(reply, func(field []byte) []byte {
			return fmt.Appendf(nil, `"time":%d`, must(strconv.ParseInt(string(field[len(`"time":`):]), 10, 64))+by.Milliseconds())
		})
	})
}

// passSeconds makes a block for each of so many seconds.
func (w *world) passSeconds(n int) {
	for range n {
		require.NoError(w.t, w.AdvanceTime(1))
		must(w.Mine())
	}
}

func TestADepositArrivesWhereLogSearchesAreLimited(t *testing.T) {
	t.Parallel()
	type search struct {
		BlockHash          common.Hash
		FromBlock, ToBlock hexutil.Uint64
	}
	for message, refuses := range map[string]func(search) bool{
		"eth_getLogs is limited to a 5 block range": func(s search) bool { return s.ToBlock-s.FromBlock >= 5 },
		"invalid params": func(s search) bool { return s.BlockHash != common.Hash{} },
	} {
		t.Run(message, func(t *testing.T) {
			w, proxy := newWorld(t, devnet.Options{Mining: devnet.OnDemand}).balanced()
			w.passSeconds(10)
			id := w.leave(w.request(bridge.ToCore, "5", "PURR"))
			must(w.Mine())
			must(w.Mine()) // a big block can share a second with a small one
			w.passSeconds(10)
			delayed, refused := replicas.New(t, w.Devnet), 0
			delayLedger(delayed, 3*time.Second)
			proxy.SetRoute(func(r replicas.Request) http.Handler {
				var call struct {
					ID     int
					Params []search
				}
				if r.Method != "eth_getLogs" || json.Unmarshal(r.Body, &call) != nil || !refuses(call.Params[0]) {
					return delayed
				}
				refused++
				return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
					_, _ = fmt.Fprintf(w, `{"jsonrpc":"2.0","id":%d,"error":{"code":-32602,"message":%q}}`, call.ID, message)
				})
			})
			w.sender.Timeout = 5 * time.Second
			sent, err := w.resume(id)
			require.NoError(t, err)
			require.Equal(t, bridge.Arrived, sent.Status)
			require.Positive(t, refused)
		})
	}
}

func TestADepositThatWasSlowToLeaveEscrowIsNotLost(t *testing.T) {
	t.Parallel()
	for _, seconds := range []int{33, 61, 200} {
		t.Run(fmt.Sprint(seconds), func(t *testing.T) {
			w, proxy := newWorld(t, devnet.Options{Mining: devnet.OnDemand}).balanced()
			id := w.leave(w.request(bridge.ToCore, "8", "THIN")) // which leaves the reserve too small for another
			must(w.Mine())
			w.passSeconds(seconds + 7)
			delayLedger(proxy, time.Duration(seconds)*time.Second)
			sent, err := w.resume(id)
			require.NoError(t, err)
			require.Equal(t, bridge.Arrived, sent.Status)

			for _, hash := range []common.Hash{sent.EVM.Hash, sent.Core.Hash} {
				traced := w.trace(hash, sent.From)
				require.Equal(t, []any{bridge.Arrived, sent.EVM, sent.Core}, []any{traced.Status, traced.EVM, traced.Core})
			}
		})
	}
}

func TestASlowCreditIsNotGivenToALaterDepositThatWasLost(t *testing.T) {
	w, proxy := newWorld(t, devnet.Options{Mining: devnet.OnDemand}).balanced()
	r := w.request(bridge.ToCore, "8", "THIN")
	r.Allow = []journal.Code{bridge.CodeReserveShort}
	paid := w.leave(r)
	must(w.Mine())
	w.passSeconds(10)
	other := connect(t, w.Devnet, proxy.Network)
	lost := other.leave(r)
	must(w.Mine())
	w.passSeconds(30)
	delayLedger(proxy, 25*time.Second)
	_, err := w.resume(paid)
	require.NotErrorAs(t, err, new(*journal.FailedError))
	sent, _ := other.resume(lost)
	require.NotEqual(t, bridge.Arrived, sent.Status)
}

func TestACreditInAnActiveAccountsEscrowIsAwaited(t *testing.T) {
	w, proxy := newWorld(t, devnet.Options{Mining: devnet.OnDemand}).balanced()
	id := w.leave(w.request(bridge.ToCore, "8", "THIN"))
	must(w.Mine())
	w.passSeconds(5)
	var looks atomic.Int32
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		reply := "[]"
		if r.Method == "spotClearinghouseState" && looks.Add(1) <= 3 {
			reply = `{"balances":[],"evmEscrows":[{"coin":"THIN","token":4,"total":"8.0"}]}`
		} else if !ledgerOnly(r) || looks.Load() >= 3 { // the credit leaves escrow between two reads
			return nil
		}
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, reply) })
	})
	sent, err := w.resume(id)
	require.NoError(t, err)
	require.Equal(t, bridge.Arrived, sent.Status)
	require.Empty(t, sent.Findings)
}

func TestALaterTransferWithNoNonceDoesNotPassForAFailedOne(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	r := w.request(bridge.ToEVM, "5", "HYPE") // with nothing for the fee, Core says "ok" and does nothing
	r.Allow = []journal.Code{bridge.CodeFeeShort}
	require.NoError(t, errors.Join(w.SetCoreBalance(r.From, "HYPE", "5"), w.SetCoreBalance(r.From, "USDC", "0")))
	sent, err := w.send(r)
	require.ErrorAs(t, err, new(*journal.FailedError))

	require.NoError(t, errors.Join(w.AdvanceTime(3600), w.SetCoreBalance(r.From, "HYPE", "6")))
	connect(t, w.Devnet, w.Devnet.Network).arrives(r, "5")
	rewriteLedger(proxy, func(reply []byte) []byte {
		require.True(t, bytes.Contains(reply, []byte(`"nonce":`)))
		return regexp.MustCompile(`"nonce":\d+`).ReplaceAll(reply, []byte(`"nonce":null`))
	})
	require.Equal(t, bridge.Failed, w.traceOperation(sent.Operation).Status)
}

func TestAPayoutThatASpenderTookFromIsNotLost(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	purr, alice, bob := w.token("PURR"), w.alice.Address(), w.bob.Address()
	r := w.request(bridge.ToEVM, "100", "PURR")
	part := must(purr.EVMWei(w.request(bridge.ToEVM, "30", "PURR").Amount.Value)).Big()
	must(w.Exec(alice, purr.Link.ERC20, must(abi.ERC20().Pack("approve", bob, part))))
	must(w.Mine())
	id := w.leave(r)
	must(w.Mine())
	require.NoError(t, w.SetMining(devnet.OnWork))
	take := evm.Call{To: &purr.Link.ERC20, Data: must(abi.ERC20().Pack("transferFrom", alice, bob, part))}
	must(must(w.sender.Begin(t.Context(), journal.Intent{Kind: "take", Account: bob})).SendEVM(t.Context(), "take", w.bob, take))
	w.holds(alice, "PURR", "9900", "10070")
	require.Equal(t, bridge.Included, w.traceOperation(id).Status)
}

func TestANewAccountsLostDepositDoesNotTakeALaterCredit(t *testing.T) {
	w := newWorld(t)
	carol := evm.NewKey(must(crypto.ToECDSA(crypto.Keccak256([]byte("carol")))))
	r := w.request(bridge.ToCore, "25", "THIN")
	r.From, r.Allow = carol.Address(), []journal.Code{bridge.CodeReserveShort, journal.CodeNotActivated}
	require.NoError(t, w.SetEVMBalance(r.From, "HYPE", "1"))
	twice := must(r.Token.EVMWei(r.Amount.Value.Add(r.Amount.Value))).Big()
	must(w.Exec(w.bob.Address(), r.Token.Link.ERC20, must(abi.ERC20().Pack("transfer", r.From, twice))))
	lost, err := w.Do(t.Context(), r, carol, nil)
	require.ErrorAs(t, err, new(*journal.FailedError))

	w.Activate(r.From)
	require.NoError(t, errors.Join(w.AdvanceTime(3600), w.SetCoreBalance(r.Token.SystemAddress, "THIN", "30")))
	require.Equal(t, bridge.Arrived, must(connect(t, w.Devnet, w.Network).Do(t.Context(), r, carol, nil)).Status)
	require.Equal(t, bridge.Lost, w.traceOperation(lost.Operation).Status)
}

func TestTwoEqualDepositsBothArriveOnceBothCreditsAreThere(t *testing.T) {
	t.Parallel()
	for _, delay := range []int{3, 25, 90} {
		t.Run(fmt.Sprint(delay), func(t *testing.T) {
			w, proxy := newWorld(t, devnet.Options{Mining: devnet.OnDemand}).balanced()
			other, r := connect(t, w.Devnet, proxy.Network), w.request(bridge.ToCore, "5", "PURR")
			first := w.leave(r)
			w.passSeconds(10)
			second := other.leave(r)
			w.passSeconds(delay + 7)
			delayLedger(proxy, time.Duration(delay)*time.Second)
			later, earlier := must(other.resume(second)), must(w.resume(first))
			require.Equal(t, []any{bridge.Arrived, bridge.Arrived}, []any{earlier.Status, later.Status})
			require.True(t, earlier.Core.Time.Before(later.Core.Time))
		})
	}
}

func TestAVeryLateCreditIsNotGivenToADepositThatWasForcedIntoAShortReserve(t *testing.T) {
	w, proxy := newWorld(t, devnet.Options{Mining: devnet.OnDemand}).balanced()
	other, r := connect(t, w.Devnet, proxy.Network), w.request(bridge.ToCore, "8", "THIN")
	r.Allow = []journal.Code{bridge.CodeReserveShort}
	w.leave(r)
	w.passSeconds(70)
	delayLedger(proxy, 80*time.Second)
	lost := other.leave(r)
	w.passSeconds(20)
	sent, err := other.resume(lost)
	require.Error(t, err)
	require.NotEqual(t, bridge.Arrived, sent.Status)
}

func TestADepositThatTestnetDroppedDoesNotTakeTheNextDaysCredit(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	r := w.request(bridge.ToCore, "5", "USDC")
	r.To, r.Allow = &common.Address{7}, []journal.Code{journal.CodeNotActivated}
	w.approveOutside(10e6)
	w.passSeconds(1)
	w.SetTestnetLimits(true, nil)
	dropped := w.leave(r)
	w.passSeconds(1)
	w.SetTestnetLimits(false, nil)
	require.NoError(t, w.AdvanceTime(24*3600))
	w.passSeconds(1)
	other := connect(t, w.Devnet, w.Network)
	paid := other.leave(r)
	w.passSeconds(10)
	require.Equal(t, bridge.Arrived, must(other.resume(paid)).Status)
	w.sender.Timeout = time.Second
	_, err := w.resume(dropped)
	requirePending(t, err)
	require.Contains(t, w.traceOperation(dropped).Note, "no credit for it")
}

func TestAFailureOnAnRPCThatCannotReadCoreIsInDoubt(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	w.approveOutside(5e6)
	require.NoError(t, w.PauseUSDCWallet(true))
	findings := func(way bridge.Way) string { return fmt.Sprint(w.plan(w.request(way, "5", "USDC")).Findings) }
	require.Contains(t, findings(bridge.ToEVM), "never arrive")
	require.NotContains(t, findings(bridge.ToCore), "cannot read Core")
	proxy.RefuseCreations(true)
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		readsCore := r.Method == "eth_call" && bytes.Contains(r.Body, []byte(`"to":"0x00000000000000000000000000000000000008`))
		return map[bool]http.Handler{true: replicas.Refuse(-32003, "out of gas")}[readsCore]
	})
	require.NotContains(t, findings(bridge.ToEVM), "never arrive")
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} {
		require.Contains(t, findings(way), "cannot read Core's state, which the contract may need")
	}
}
