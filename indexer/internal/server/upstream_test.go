package server_test

import (
	"bytes"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
)

func TestTheUpstreamIsCheckedAndItsKeyKept(t *testing.T) {
	t.Parallel()
	const key = "k3y-0f-th3-us3r"
	var id, sent atomic.Int64
	node := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch body, _ := io.ReadAll(r.Body); {
		case id.Load() == 0:
			http.Error(w, "no such key: "+r.URL.Path, http.StatusBadGateway)
		case bytes.Contains(body, []byte("eth_chainId")):
			fmt.Fprintf(w, `{"id":1,"result":"%#x"}`, id.Load())
		case bytes.Contains(body, []byte("eth_gasPrice")):
			http.Error(w, "slow down", http.StatusTooManyRequests)
		case bytes.Contains(body, []byte("eth_call")):
			fmt.Fprintf(w, `{"id":1,"error":{"code":3,"message":"execution reverted at %s","data":"0x1234"}}`, r.URL.Path)
		default:
			sent.Add(1)
			fmt.Fprintf(w, `{"id":1,"result":%s}`, body)
		}
	}))
	defer node.Close()
	var log strings.Builder
	index := indexOf(t, chain()[:1]).Reader(t)
	options := server.Options{Upstream: node.URL + "/" + key, Log: slog.New(slog.NewTextHandler(&log, nil))}

	s := start(t, index, options) // it starts though the upstream is down
	s.refuses("/evm", "eth_sendRawTransaction", `"0x01"`, -32050, `"the upstream answered HTTP 502 Bad Gateway"`)
	id.Store(999)
	s.refuses("/evm", "eth_sendRawTransaction", `"0x01"`, -32050, "chain id is 999")
	_, err := server.New(t.Context(), index, nil, options)
	require.ErrorContains(t, err, "chain id is 999")

	id.Store(998)
	require.Equal(t, callOf("eth_sendRawTransaction", `"0x01"`), s.result("/evm", "eth_sendRawTransaction", `"0x01"`))
	s.refuses("/evm", "eth_call", `{}`, 3, `"message":"execution reverted at /…","data":"0x1234"`)
	s.refuses("/evm", "eth_gasPrice", ``, -32005, "the upstream answered HTTP 429")
	s.refuses("/evm", "admin_peers", ``, -32601, "never passed on")
	require.EqualValues(t, 1, sent.Load())
	require.Contains(t, log.String(), "no such key")
	require.NotContains(t, log.String(), key)
}

func TestTheUpstreamSettlesAMissedHash(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	db := indexOf(t, chain()[10:20])
	knowing := func(tx string) site {
		node := listen(t, testrpc.Canned{"eth_chainId": hex(998), "eth_getTransactionByHash": tx, "eth_getBlockByHash": `{"number":"0x3"}`})
		return start(t, db.Reader(t), server.Options{Upstream: node})
	}
	for _, tx := range []string{`null`, `{"blockNumber":null}`} {
		require.Equal(t, "null", knowing(tx).result("/evm", "eth_getTransactionReceipt", unknownHash), tx)
	}
	s := knowing(`{"blockNumber":"0x5"}`)
	s.refuses("/evm", "eth_getTransactionReceipt", unknownHash, notIndexed, "the upstream has it in block 5")
	s.refuses("/evm", "eth_getBlockByHash", unknownHash, notIndexed, "the upstream has it in block 3")

	// A mined transaction is never null: it is waited for, or else an error.
	s = knowing(`{"blockNumber":"0x15"}`)
	hash := asJSON(t, chain()[20].Txs[0].Hash())
	s.refuses("/evm", "eth_getTransactionReceipt", hash, notIndexed, "the upstream has it in block 21")
	var node http.HandlerFunc = func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); bytes.Contains(body, []byte("eth_chainId")) {
			fmt.Fprint(w, `{"id":1,"result":"0x3e6"}`)
			return
		}
		add(t, db, indexer.Filter{}, chain()[20:21])
		fmt.Fprint(w, `{"id":1,"result":{"blockNumber":"0x15"}}`)
	}
	ahead := httptest.NewServer(node)
	defer ahead.Close()
	s = start(t, db.Reader(t), server.Options{Upstream: ahead.URL})
	require.Contains(t, s.result("/evm", "eth_getTransactionReceipt", hash), `"blockNumber":"0x15"`)
}
