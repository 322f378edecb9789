package writer_test

import (
	"errors"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles/writer"
)

func (f *fixture) balanced() *replicas.Proxy {
	proxy := replicas.New(f.t, f.Devnet)
	f.sender.EVM, f.sender.Settle = evm.NewClient(proxy.Network), 50*time.Millisecond
	f.w = writer.New(f.sender)
	return proxy
}

func calls(r replicas.Request) bool { return r.Method == "eth_call" }

// From a baseline that lacks the first action's effect, that effect would pass for the second's.
func TestNothingIsSignedOnABaselineFromBeforeTheLastAction(t *testing.T) {
	f := newFixture(t)
	proxy := f.balanced()
	old, err := f.Replica()
	f.ok(err)
	f.do(spot(f.you, purr, 5*onePURR), writer.Seen)
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if calls(r) {
			return old
		}
		return nil
	})
	receipt, err := f.w.Send(t.Context(), f.plan(spot(f.you, purr, 5*onePURR)), f.key)
	require.ErrorContains(t, err, "the RPC is behind")
	require.Zero(t, receipt.Operation)
}

// Going back in time undoes a transfer from you, and so looks like a transfer to you.
func TestAnOlderStateDoesNotPassForAnEffect(t *testing.T) {
	f := newFixture(t)
	proxy := f.balanced()
	f.ok(f.SetCoreBalance(f.me, "PURR", "9995"))
	f.ok(f.SetCoreBalance(f.you, "PURR", "10005"))
	old, err := f.Replica()
	f.ok(err)
	f.ok(f.SetCoreBalance(f.me, "PURR", "10000"))
	f.ok(f.SetCoreBalance(f.you, "PURR", "10000"))
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if r.Writes() {
			require.NoError(t, f.SetHold(f.me, "PURR", "10000")) // so Core drops the action
			proxy.SetRoute(func(r replicas.Request) http.Handler { return map[bool]http.Handler{true: old}[calls(r)] })
		}
		return nil
	})
	receipt, err := f.sendAndLook(f.plan(spot(f.you, purr, 5*onePURR)))
	require.ErrorIs(t, err, journal.ErrUnproved)
	require.Equal(t, writer.NotSeen, receipt.Effect)
}

// The latest block is read from a node that is up to date, and the plain calls from one that is not.
func TestPlainCallsFromANodeThatLagsShowNoEffect(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	action := func(f *fixture) *writer.Plan { return f.plan(spot(f.you, purr, 5*onePURR)) }
	// Each case returns a node whose state would make a dropped action look as if it had worked.
	for name, c := range map[string]struct {
		lagging     func(*fixture) (http.Handler, error)
		whileSigned bool
	}{
		"a baseline from before the last action": {lagging: func(f *fixture) (http.Handler, error) {
			old, err := f.Replica()
			receipt, sendErr := f.w.Send(f.t.Context(), action(f), f.key)
			require.Equal(f.t, writer.Seen, receipt.Effect, sendErr)
			return old, err
		}},
		"a look from before the baseline": {whileSigned: true, lagging: func(f *fixture) (http.Handler, error) {
			f.ok(errors.Join(f.SetCoreBalance(f.me, "PURR", "9995"), f.SetCoreBalance(f.you, "PURR", "10005")))
			old, err := f.Replica()
			return old, errors.Join(err, f.SetCoreBalance(f.me, "PURR", "10000"), f.SetCoreBalance(f.you, "PURR", "10000"))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			proxy := f.balanced()
			old, err := c.lagging(f)
			f.ok(err)
			proxy.RefuseCreations(true)
			f.sender.Core = hypercore.NewClient(proxy.Network)
			var signed, caughtUp atomic.Bool
			proxy.SetRoute(func(r replicas.Request) http.Handler {
				switch {
				case r.Writes():
					assert.NoError(t, f.SetHold(f.me, "PURR", map[bool]string{true: "10000", false: "9995"}[c.whileSigned])) // so Core drops the action
					signed.Store(true)
				case r.Method == "exchangeStatus" && !caughtUp.Swap(true):
					// Once it has been asked for the time, the lag passes.
					return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
						proxy.Live.ServeHTTP(w, r)
						assert.NoError(t, f.AdvanceTime(600))
					})
				case calls(r) && !caughtUp.Load() && signed.Load() == c.whileSigned:
					return old
				}
				return nil
			})
			f.sender.Settle, f.sender.Timeout = time.Minute, time.Second
			receipt, err := f.w.Send(t.Context(), action(f), f.key)
			require.ErrorAs(t, err, new(*journal.PendingError))
			require.Equal(t, writer.NotSeen, receipt.Effect)
			f.ok(f.AdvanceTime(600))
			receipt, _ = f.resume(receipt.Operation)
			require.Equal(t, writer.NotSeen, receipt.Effect)
			require.Contains(t, receipt.Changes[0], "is still")
		})
	}
}

// An idle devnet's eth_call has the clock's time, and its head keeps the time at which it was mined.
func TestAPlainBaselineNeedsOnlyTheBlockOfTheLastAction(t *testing.T) {
	f := newFixture(t)
	proxy := f.balanced()
	var sent, waited atomic.Bool
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if r.Writes() {
			sent.Store(true)
		} else if sent.Load() && !waited.Swap(true) {
			assert.NoError(t, f.AdvanceTime(1)) // so the effect is seen in a later second than its block's
		}
		return nil
	})
	_, err := f.w.Send(t.Context(), f.plan(spot(f.you, purr, 5*onePURR)), f.key)
	f.ok(err)
	proxy.RefuseCreations(true)
	f.sender.Core = hypercore.NewClient(proxy.Network)
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if r.Method == "exchangeStatus" { // the baseline has been read
			assert.NoError(t, f.AdvanceTime(600))
		}
		return nil
	})
	f.do(spot(f.you, purr, 5*onePURR), writer.Seen)
}
