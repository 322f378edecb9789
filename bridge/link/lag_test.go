package link_test

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
)

// loseReply answers one action as Core answers a second send of it, and from then
// on has all reads but the API's clock answered from before that action.
func (w *world) loseReply(action string, deliver bool) *replicas.Proxy {
	proxy := replicas.New(w.t, w.Devnet)
	w.sender.Core, w.sender.EVM = hypercore.NewClient(proxy.Network), evm.NewClient(proxy.Network)
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if !r.Writes() || !bytes.Contains(r.Body, []byte(action)) {
			return nil
		}
		proxy.Freeze(func(r replicas.Request) bool { return r.Method != "exchangeStatus" })
		return http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
			if deliver {
				proxy.Live.ServeHTTP(httptest.NewRecorder(), r)
			}
			_, _ = rw.Write([]byte(nonceUsed))
		})
	})
	return proxy
}

func TestAStepDoesNotFailOnReadsFromBeforeIt(t *testing.T) {
	testenv.FullOnly(t)
	for action, rest := range map[string]string{"registerToken2": "allocate genesis spot hyperliquidity deploy request finalize", "finalizeEvmContract": ""} {
		t.Run(action, func(t *testing.T) {
			w := newWorld(t)
			proxy := w.loseReply(action, true)
			m := w.manifest(heldCore, ourEVM)
			_, _, err := w.try(m, w.alice, nil)
			require.ErrorIs(t, err, journal.ErrUnproved)
			proxy.SetRoute(nil)
			require.True(t, w.apply(m, w.alice, rest).Linked)
		})
	}
}

func TestAFinalizationFailsOnAStateFromAfterIt(t *testing.T) {
	w := newWorld(t)
	proxy := w.loseReply("finalizeEvmContract", false)
	m := w.manifest(soloCore, ourEVM)
	_, _, err := w.try(m, w.alice, nil)
	require.ErrorIs(t, err, journal.ErrUnproved)

	proxy.SetRoute(nil)
	require.True(t, w.apply(m, w.alice, "request finalize").Linked)
}

// The latest block is new, and the plain calls beside it are from before the step.
func TestAStepDoesNotFailOnPlainCalls(t *testing.T) {
	testenv.FullOnly(t)
	w := newWorld(t)
	proxy := w.loseReply("finalizeEvmContract", true)
	proxy.RefuseCreations(true)
	blocks := replicas.New(t, w.Devnet)
	blocks.SetRoute(func(r replicas.Request) http.Handler {
		if r.Method != "eth_getBlockByNumber" {
			return proxy
		}
		_, err := w.Mine()
		assert.NoError(t, err)
		return nil
	})
	w.sender.EVM = evm.NewClient(blocks.Network)
	m := w.manifest(soloCore, ourEVM)
	_, _, err := w.try(m, w.alice, nil)
	require.ErrorIs(t, err, journal.ErrUnproved)
	require.ErrorContains(t, err, "plain calls")

	proxy.SetRoute(nil)
	require.True(t, w.apply(m, w.alice, "").Linked)
}
