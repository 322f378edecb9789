package bridge_test

import (
	"bytes"
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
)

// slowCredits has ledgers read as empty once a transaction has been sent, until show is called.
// reads counts the hidden ones.
func slowCredits(proxy *replicas.Proxy) (reads *atomic.Int32, show func()) {
	reads = new(atomic.Int32)
	var sent, shown atomic.Bool
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if r.Writes() {
			sent.Store(true)
		}
		if !sent.Load() || shown.Load() || !bytes.Contains(r.Body, []byte("LedgerUpdates")) {
			return nil
		}
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			reads.Add(1)
			_, _ = fmt.Fprint(w, "[]")
		})
	})
	return reads, func() { shown.Store(true) }
}

// stir adds an entry to Alice's ledger.
func (w *world) stir() {
	action := hypercore.USDClassTransfer{Amount: must(hypercore.ParseDecimal("1")), ToPerp: true}
	must(w.sender.Core.Send(w.t.Context(), must(hypercore.Sign(w.t.Context(), w.Network, w.alice, action, hypercore.Envelope{}))))
}

func eventually(t *testing.T, holds func() bool) {
	t.Helper()
	require.Eventually(t, holds, time.Minute, time.Millisecond)
}

// depositLater starts a deposit of Alice's, and returns its outcome.
func (w *world) depositLater() <-chan error {
	plan, done := must(w.Plan(w.t.Context(), w.request(bridge.ToCore, "1", "PURR"))), make(chan error, 1)
	go func() {
		sent, err := w.Send(w.t.Context(), plan, w.alice)
		if err == nil && sent.Status != bridge.Arrived {
			err = fmt.Errorf("the transfer is %s", sent.Status)
		}
		done <- err
	}()
	return done
}

func TestAPushWakesADeposit(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	w.sender.Poll, w.sender.Settle, w.sender.Timeout = time.Hour, time.Hour, time.Hour // so only a push ends the wait
	reads, show := slowCredits(proxy)
	done := w.depositLater()
	eventually(t, func() bool { return reads.Load() == 2 }) // at first, and when the subscription is live
	show()
	w.stir()
	require.NoError(t, <-done)
	eventually(t, func() bool { return w.Sockets() == 0 })
}

func TestADepositNeedsNoPush(t *testing.T) {
	t.Parallel()
	for _, noSocket := range []bool{false, true} {
		t.Run(fmt.Sprint("NoSocket=", noSocket), func(t *testing.T) {
			w, proxy := newWorld(t).balanced()
			w.sender.Settle, w.sender.NoSocket = time.Hour, noSocket
			w.SetSocketsDown(!noSocket)
			reads, show := slowCredits(proxy)
			done := w.depositLater()
			eventually(t, func() bool { return reads.Load() >= 4 })
			require.Zero(t, w.Sockets())
			show()
			require.NoError(t, <-done)
		})
	}
}
