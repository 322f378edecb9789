package main

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
)

// limitedUser returns a user whose endpoints answer 429 to the requests that hold a
// text, whenever limited says so for such a request's number, counted from 1.
func limitedUser(t *testing.T, d *devnet.Devnet, text string, limited func(n int64) bool) *bridgeUser {
	target, err := url.Parse(d.URL)
	require.NoError(t, err)
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.SetURL(target) }}
	var seen atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if bytes.Contains(body, []byte(text)) && limited(seen.Add(1)) {
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
			return
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	n := d.Network
	n.RPC, n.API = server.URL+"/evm", server.URL
	return newBridgeUser(t, n, d.Accounts[0])
}

func TestARateLimitIsARefusalWorthRetrying(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	d := devnet.New(t)
	manifest := filepath.Join(t.TempDir(), "link.toml")
	require.NoError(t, os.WriteFile(manifest, []byte("version = 1\n[core]\ntoken = \"SOLO\"\n[evm]\ndecimals = 18\n"), 0o600))
	const (
		toEVM, toCore = "bridge to-evm 1 PURR", "bridge to-core 1 PURR"
		write         = "write spot-send 0x2000000000000000000000000000000000000001 PURR 1"
		// Overrides of other causes, and of the very checks that cannot run.
		allow = " --yes --allow wrong-signer --allow not-activated --allow account-mode --allow reverts"
		more  = " --allow reserve-short --allow transfer-reverts"
	)
	var all sync.WaitGroup // the cases mostly wait for the clients' retries
	defer all.Wait()
	for _, c := range []struct {
		line, request string
		answered      int64 // how many such requests are let through; 1 breaks the second check
	}{
		{toEVM + more, "userRole", 0},
		{toEVM + more, "spotMeta", 0},
		{toEVM + more, "spotClearinghouseState", 0},
		{toEVM + more, "eth_getStorageAt", 0},
		{toEVM + more, "preTransferCheck", 1},
		{toEVM + more, "LedgerUpdates", 0},
		{toCore + more, "spotClearinghouseState", 0},
		{toCore + more, "eth_estimateGas", 0},
		{toCore + more, "eth_usingBigBlocks", 2},
		{write + more, "userRole", 0},
		{write + more, "eth_estimateGas", 0},
		{write + more, "userAbstraction", 1},
		{write + more + " --dry-run --calldata", "userToMultiSigSigners", 0},
		{"write staking-deposit all", "userRole", 0},
		{"big-blocks on", "userRole", 0},
		{"big-blocks on", "eth_usingBigBlocks", 0},
		{"big-blocks on", "userToMultiSigSigners", 1},
		{"link apply " + manifest + more, "userRole", 0},
		{"link apply " + manifest + more, "tokenDetails", 1},
	} {
		user := limitedUser(t, d, c.request, func(n int64) bool { return n > c.answered })
		all.Go(func() {
			exit, stdout, stderr := user.run(t.Context(), strings.Fields(c.line+allow)...)
			var doc struct{ Findings journal.Findings }
			assert.NoError(t, json.Unmarshal(stdout, &doc))
			assert.Equal(t, exitRefused, exit, "%v\n%s", c, stderr)
			if refused, ok := doc.Findings.Err().(*journal.RefusedError); assert.True(t, ok, c) { //nolint:errorlint // Err returns it bare
				assert.True(t, refused.Retryable(), "%v: %v", c, refused)
				assert.Equal(t, journal.CodeUnavailable, refused.Findings[0].Code, c)
				assert.Contains(t, refused.Error(), "429", c)
			}
			for _, f := range doc.Findings {
				assert.False(t, f.Allowed, "%v: %v", c, f)
			}
		})
	}
	// An earlier run may have paid an id, so only a run that has looked it up may refuse.
	unknown := limitedUser(t, d, "spotMeta", func(int64) bool { return true })
	failed := bridgeJSON[bridgeDocument](unknown, []int{exitFailed}, strings.Fields(toEVM+" --yes --id rent")...)
	all.Wait()
	require.Equal(t, "failed", failed.Status)
	for _, send := range []string{"eth_sendRawTransaction", "sendAsset", "evmUserModify", "spotDeploy"} {
		require.Zero(t, d.Usage().Calls[send], send)
	}

	brief := limitedUser(t, d, "userRole", func(n int64) bool { return n == 1 })
	require.Empty(t, bridgeJSON[bridgeDocument](brief, []int{exitDone}, strings.Fields(toEVM+" --yes")...).Findings, "a short limit is only a wait")
}
