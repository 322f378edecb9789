package bridge_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
)

func (w *world) problems(token string) []string {
	return must(w.Audit(w.t.Context(), w.token(token)))[0].Problems
}

func TestAuditFailsATokenWhoseTransfersFail(t *testing.T) {
	t.Parallel()
	t.Run("paused", func(t *testing.T) {
		w := newWorld(t)
		contract := w.link(&testcontracts.PausableTokenMetaData, testToken)
		require.Empty(t, w.problems("NEW"))
		must(w.Exec(devnet.Admin, contract, testcontracts.NewPausableToken().PackSetPaused(true)))
		require.Regexp(t, `^\[a simulated transfer of 1 from the system address fails: .*the token is paused.*\]$`, fmt.Sprint(w.problems("NEW")))
	})
	t.Run("taxed", func(t *testing.T) {
		w := newWorld(t)
		w.link(&testcontracts.FeeTokenMetaData, testToken)
		require.Contains(t, fmt.Sprint(w.problems("NEW")), "takes 1 and delivers 0.99")
		require.Empty(t, must(w.AuditReserves(t.Context(), w.token("NEW")))[0].Problems)
	})
	t.Run("USDC", func(t *testing.T) {
		w := newWorld(t)
		require.Empty(t, w.problems("USDC"))
		require.NoError(t, w.PauseUSDCWallet(true))
		require.Contains(t, fmt.Sprint(w.problems("USDC")), "the deposit wallet is paused")
	})
	t.Run("an RPC that hides storage", func(t *testing.T) {
		w, proxy := newWorld(t).balanced()
		proxy.SetRoute(func(r replicas.Request) http.Handler {
			return map[bool]http.Handler{true: replicas.Refuse(-32601, "Method not found")}[r.Method == "eth_getStorageAt"]
		})
		contract := w.link(&testcontracts.PausableTokenMetaData, testToken)
		audit := must(w.Audit(t.Context(), w.token("NEW")))[0]
		require.Empty(t, audit.Problems)
		require.Regexp(t, `^\[only a payout was tried.*eth_getStorageAt.*\]$`, fmt.Sprint(audit.Notes))
		must(w.Exec(devnet.Admin, contract, testcontracts.NewPausableToken().PackSetPaused(true)))
		require.Contains(t, fmt.Sprint(w.problems("NEW")), "the token is paused")
	})
}

func TestAuditTriesManyTokensInFewRequests(t *testing.T) {
	w := newWorld(t)
	var tokens []hypercore.Token
	for i := range 24 {
		name := fmt.Sprint("T", i)
		system := w.Network.SystemAddress(must(w.AddToken(devnet.Token{Name: name, SzDecimals: 2, WeiDecimals: 8})))
		contract := must(w.Deploy(devnet.Admin, append(common.FromHex(testcontracts.PausableTokenMetaData.Bin), testToken(system)...)))
		must(w.Exec(devnet.Admin, contract, testcontracts.NewPausableToken().PackSetPaused(i%5 == 0)))
		require.NoError(t, w.Link(name, contract, 0))
		tokens = append(tokens, w.token(name))
	}
	w.ResetUsage()
	for i, a := range must(w.Audit(t.Context(), tokens...)) {
		require.Equal(t, i%5 != 0, a.OK(), a.Problems)
	}
	t.Logf("%d RPC requests for %d tokens", w.Usage().RPCRequests, len(tokens))
	require.LessOrEqual(t, w.Usage().RPCRequests, 30)
}
