package main

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
)

// guardTraces returns the URL of a proxy that refuses a request for a block's traces unless allow lets it pass.
func guardTraces(t *testing.T, endpoint string, allow func() bool) string {
	target, err := url.Parse(endpoint)
	require.NoError(t, err)
	proxy := &httputil.ReverseProxy{
		Rewrite:      func(r *httputil.ProxyRequest) { r.Out.URL, r.Out.Host = target, "" },
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) },
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // the client may have been killed
		if r.Body = io.NopCloser(bytes.NewReader(body)); bytes.Contains(body, []byte("debug_traceBlockByNumber")) && !allow() {
			_, _ = io.WriteString(w, `{"jsonrpc":"2.0","id":0,"error":{"code":-32601,"message":"Method not found"}}`)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestAProvidersTracesAreResumedAfterAKill(t *testing.T) {
	t.Parallel()
	chain := vaultchain.New(t, 26)
	var requests atomic.Int64
	doomed, kill := context.WithCancel(t.Context())
	defer kill()
	provider := guardTraces(t, chain.Network.RPC, func() bool {
		if requests.Add(1) == 115 {
			kill()
		}
		return true
	})
	index := func(ctx context.Context, db string) error {
		cmd := exec.CommandContext(ctx, "hlevm", "index", "--source", chain.Archive, "--traces", "--db", db)
		cmd.Env = []string{"HLEVM_NETWORK=devnet", "HLEVM_RPC=" + provider, "HLEVM_API=" + chain.Network.API, "AWS_EC2_METADATA_DISABLED=true"}
		cmd.Stderr = t.Output()
		return cmd.Run()
	}
	killed, whole := filepath.Join(t.TempDir(), "hlevm.db"), filepath.Join(t.TempDir(), "hlevm.db")
	require.Error(t, index(doomed, killed))
	before := requests.Load()
	require.NoError(t, index(t.Context(), killed))
	require.Less(t, requests.Load()-before, int64(115), "the blocks that were committed are not asked for again")
	require.NoError(t, index(t.Context(), whole))
	indextest.RequireSame(t, indextest.DB(whole).Reader(t), indextest.DB(killed).Reader(t))
}
