package upstream

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/transport/web"
)

func TestOnlyReadsLeaveAFork(t *testing.T) {
	var arrived atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { arrived.Add(1) }))
	defer server.Close()
	rpc, info := httpClient(checkRPC), httpClient(checkInfo)
	for _, c := range []struct {
		client     *http.Client
		path, body string
		read       bool
	}{
		{rpc, "/evm", `{"method":"eth_getCode"}`, true},
		{rpc, "/evm", `{"method":"eth_sendRawTransaction"}`, false},
		{rpc, "/evm", `[{"method":"eth_chainId"},{"method":"anvil_setCode"}]`, false},
		{rpc, "/evm", `{"action":{"type":"noop"}}`, false},
		{info, "/info", `{"type":"userRole"}`, true},
		{info, "/info", `{"action":{"type":"noop"}}`, false},
		{info, "/exchange", `{"type":"userRole"}`, false},
	} {
		_, err := web.Post(t.Context(), c.client, server.URL+c.path, []byte(c.body))
		require.Equal(t, c.read, arrived.Swap(0) == 1, c.body)
		if !c.read {
			require.ErrorIs(t, err, errNotARead)
		}
	}
}
