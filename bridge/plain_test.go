package bridge_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/journal"
)

// plain returns the world as seen through an RPC that runs no creation code in an eth_call.
// A plain call to it may be old while the latest block that it shows is new.
func (w *world) plain() (*world, *replicas.Proxy) {
	w, proxy := w.balanced()
	proxy.RefuseCreations(true)
	return w, proxy
}

func TestOldPlainCallsDoNotProveAPayoutLost(t *testing.T) {
	w, proxy := newWorld(t).plain()
	proxy.Freeze(methods("eth_call"))
	sent, err := w.send(w.request(bridge.ToEVM, "100", "PURR"))
	requirePending(t, err)
	require.True(t, sent.InDoubt())
	require.Contains(t, sent.Findings[len(sent.Findings)-1].Message, "plain calls that may be older")

	proxy.SetRoute(nil)
	require.Equal(t, bridge.Included, must(w.resume(sent.Operation)).Status)
	w.holds(w.alice.Address(), "PURR", "9900", "10100")
}

func TestAnOldPlainBaselineDoesNotLetAnEarlierPayoutPassForALostOne(t *testing.T) {
	direct := newWorld(t)
	w, proxy := direct.plain()
	old := must(w.Replica())
	direct.arrives(w.request(bridge.ToEVM, "5", "USDC"), "5")
	require.NoError(t, w.AdvanceTime(600))
	must(w.Mine())
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if !r.Writes() {
			return map[bool]http.Handler{true: old}[r.Method == "eth_call"]
		}
		// The wallet is paused for the payout alone.
		proxy.SetRoute(nil)
		return http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
			assert.NoError(t, w.PauseUSDCWallet(true))
			proxy.Live.ServeHTTP(rw, r)
			assert.NoError(t, w.PauseUSDCWallet(false))
		})
	})
	sent, _ := w.send(w.request(bridge.ToEVM, "5", "USDC"))
	w.holds(w.alice.Address(), "USDC", "9990", "10005")
	require.Equal(t, bridge.Included, sent.Status)
}

func TestOldPlainCallsDoNotProveThatNothingLeft(t *testing.T) {
	w, proxy := newWorld(t).plain()
	proxy.Freeze(methods("eth_call", "userNonFundingLedgerUpdates"))
	sent, err := w.send(w.toBob("100"))
	requirePending(t, err)
	require.ErrorContains(t, err, "only by plain calls")
	proxy.SetRoute(nil)
	require.Equal(t, bridge.Arrived, must(w.resume(sent.Operation)).Status)
}

func TestTrueFailuresStayOpenUntilAnRPCRunsCreationCode(t *testing.T) {
	t.Parallel()
	for verdict, harm := range map[bridge.Status]func(*world, *replicas.Proxy) bridge.Request{
		bridge.Lost:   func(w *world, _ *replicas.Proxy) bridge.Request { return w.request(bridge.ToCore, "25", "THIN") },
		bridge.Failed: loseRejection,
	} {
		t.Run(string(verdict), func(t *testing.T) {
			w, proxy := newWorld(t).plain()
			r := harm(w, proxy)
			r.Allow = []journal.Code{bridge.CodeReserveShort, bridge.CodeFeeShort}
			sent, err := w.send(r)
			requirePending(t, err)
			w.passSeconds(10) // so that the latest block is new enough, if only it dated the calls
			_, err = w.resume(sent.Operation)
			requirePending(t, err)
			require.ErrorContains(t, err, "only by plain calls")

			proxy.RefuseCreations(false)
			w.Bridge = bridge.New(w.sender) // the old one keeps to plain calls for a minute
			sent, err = w.resume(sent.Operation)
			require.ErrorAs(t, err, new(*journal.FailedError))
			require.Equal(t, verdict, sent.Status)
		})
	}
}
