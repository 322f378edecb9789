package main

import (
	"bytes"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
)

func TestAPaymentIsPendingWhileTheAPILagsAndIsPaidOnce(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	d := devnet.New(t)
	proxy := replicas.New(t, d)
	user, payee := newBridgeUser(t, proxy.Network, d.Accounts[0]), d.Accounts[1].Address()
	line := []string{"bridge", "send", "100", "PURR", "--to", payee.Hex(), "--id", "x", "--yes"}

	proxy.Freeze(func(r replicas.Request) bool { return r.Path == "/info" })
	require.Equal(t, bridge.Waiting, bridgeJSON[bridgeDocument](user, []int{exitPending}, line...).Result.Status)
	proxy.SetRoute(nil)
	require.Equal(t, bridge.Arrived, bridgeJSON[[]bridge.Transfer](user, []int{exitDone}, "bridge", "trace", "1")[0].Status)
	require.Equal(t, bridge.Arrived, bridgeJSON[bridgeDocument](user, []int{exitDone}, line...).Result.Status)
	has, err := d.CoreBalance(payee, "PURR")
	require.NoError(t, err)
	require.Equal(t, "10100", has)
}

func TestTraceCorrectsTheJournalByAnIndexsReceipt(t *testing.T) {
	s, archive := newHarmScene(t)
	proxy := replicas.New(t, s.Devnet)
	user := newBridgeUser(t, proxy.Network, s.Accounts[0])
	// The wallet is paused for the payout alone, and the RPC's balances cannot be read.
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
			plainBalanceOf := bytes.Contains(r.Body, []byte("0x70a08231")) && bytes.Contains(r.Body, []byte(`"gas"`))
			if r.Creates() || plainBalanceOf {
				w.WriteHeader(http.StatusForbidden)
				return
			}
			if r.Writes() {
				assert.NoError(t, s.PauseUSDCWallet(true))
				defer func() { assert.NoError(t, s.PauseUSDCWallet(false)) }()
			}
			proxy.Live.ServeHTTP(w, request)
		})
	})
	sent := bridgeJSON[bridgeDocument](user, []int{exitDone}, "bridge", "to-evm", "5", "USDC", "--yes").Result
	require.Equal(t, bridge.Included, sent.Status)

	bridgeJSON[struct{}](user, []int{exitDone}, "index", "--source", archive)
	require.Equal(t, bridge.Lost, bridgeJSON[[]bridge.Transfer](user, []int{exitFailed}, "bridge", "trace", "1", "--db", "hlevm.db")[0].Status)
	require.Equal(t, journal.Failed, bridgeJSON[[]journal.Record](user, []int{exitDone}, "journal", "list")[0].State)
	require.Equal(t, bridge.Lost, bridgeJSON[[]bridge.Transfer](user, []int{exitFailed}, "bridge", "trace", "1")[0].Status)
}
