package indexer_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

// namingRPC names every token, but gives one of them the reply in odd.
type namingRPC struct {
	odd       string
	head      int
	mostCalls int
	requests  atomic.Int64
}

var oddToken = fmt.Sprintf("%#x", chaingen.Contract(0))

func (n *namingRPC) RoundTrip(r *http.Request) (*http.Response, error) {
	n.requests.Add(1)
	body, _ := io.ReadAll(r.Body)
	single := !bytes.HasPrefix(body, []byte("["))
	if single {
		body = fmt.Appendf(nil, "[%s]", body)
	}
	var calls []struct {
		ID     int
		Method string
		Params json.RawMessage
	}
	if err := json.Unmarshal(body, &calls); err != nil {
		return nil, err
	}
	w := httptest.NewRecorder()
	var answers []string
	for _, c := range calls {
		answer := fmt.Sprintf(`"result":"0x%x%s"`, "NAME", strings.Repeat("0", 56))
		switch params := string(c.Params); {
		case c.Method != "eth_call":
			answer = fmt.Sprintf(`"result":"%#x"`, map[string]int{"eth_chainId": int(network.Devnet().ChainID), "eth_blockNumber": n.head}[c.Method])
		case strings.Contains(params, oddToken) && n.odd == "a failed request":
			w.WriteHeader(http.StatusBadGateway)
		case strings.Contains(params, oddToken) && n.odd != "":
			answer = n.odd
		case strings.Contains(params, "0x313ce567"):
			answer = fmt.Sprintf(`"result":"0x%064x"`, 6)
		}
		answers = append(answers, fmt.Sprintf(`{"id":%d,%s}`, c.ID, answer))
	}
	switch {
	case len(calls) > n.mostCalls:
		fmt.Fprint(w, `{"id":null,"error":{"code":-32010,"message":"The batch request was too large"}}`)
	case single:
		fmt.Fprint(w, answers[0])
	default:
		fmt.Fprintf(w, "[%s]", strings.Join(answers, ","))
	}
	return w.Result(), nil
}

func (n *namingRPC) client() *evm.Client {
	return evm.NewClient(network.Devnet(), evm.WithHTTPClient(&http.Client{Transport: n}))
}

func TestOnlyAContractsOwnFailureIsStoredAsNoName(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	failure := func(code int, message string) string {
		return fmt.Sprintf(`"error":{"code":%d,"message":%q}`, code, message)
	}
	for _, c := range []struct {
		rpc             *namingRPC
		stored, stopped bool
	}{
		{rpc: &namingRPC{odd: failure(3, "execution reverted: rate limited")}, stored: true},
		{rpc: &namingRPC{odd: failure(-32000, "invalid opcode: INVALID")}, stored: true},
		{rpc: &namingRPC{odd: failure(-32003, "EVM error: InvalidFEOpcode")}, stored: true},
		{rpc: &namingRPC{odd: failure(-32003, "out of gas: gas required exceeds: 1000000")}, stored: true},
		{rpc: &namingRPC{odd: `"result":"0x"`}, stored: true},
		{rpc: &namingRPC{odd: `"result":"0x"`, mostCalls: 2}, stored: true},
		{rpc: &namingRPC{odd: `"result":"0x"`, head: 3}}, // the node is behind
		{rpc: &namingRPC{odd: `"result":null`}},
		{rpc: &namingRPC{odd: `"result":"nonsense"`}},
		{rpc: &namingRPC{odd: failure(-32000, "missing trie node")}},
		{rpc: &namingRPC{odd: failure(-32603, "internal error")}},
		{rpc: &namingRPC{odd: "a failed request"}},
		{rpc: &namingRPC{odd: failure(-32005, "rate limited")}, stopped: true},
		{rpc: &namingRPC{odd: failure(-32601, "the method eth_call does not exist")}, stopped: true},
	} {
		if c.rpc.head == 0 {
			c.rpc.head = 10
		}
		if c.rpc.mostCalls == 0 {
			c.rpc.mostCalls = network.RPCBatchCalls
		}
		db := indextest.Of(t, chaingen.Sample()[:10]...)
		store, err := db.Open(t, network.Devnet(), indexer.StoreOptions{})
		require.NoError(t, err)
		err = indexer.FetchMetadata(t.Context(), store, c.rpc.client(), nil)
		require.Equal(t, c.stored, err == nil, "%s: %v", c.rpc.odd, err)
		const others = `SELECT DISTINCT name, symbol, decimals FROM token_totals LEFT JOIN token_metadata USING (token) WHERE token <> `
		odd := func() []string {
			return indextest.Query(t, db.Reader(t), `SELECT standard, name, symbol, decimals FROM token_metadata WHERE token = `+oddToken)
		}
		if !c.stopped {
			require.Equal(t, []string{"NAME,NAME,6"}, indextest.Query(t, db.Reader(t), others+oddToken), c.rpc.odd)
		}
		if c.stored {
			require.Equal(t, []string{"erc20,NULL,NULL,NULL"}, odd(), c.rpc.odd)
		} else {
			require.Empty(t, odd(), c.rpc.odd)
			require.NoError(t, indexer.FetchMetadata(t.Context(), store, (&namingRPC{head: 10, mostCalls: 20}).client(), nil))
			require.Equal(t, []string{"erc20,NAME,NAME,6"}, odd(), c.rpc.odd)
		}
		require.NoError(t, store.Close())
	}
}

func TestARunDescribesSixTokensInARequestAndOnlyOnce(t *testing.T) {
	t.Parallel()
	for _, db := range []indextest.DB{indextest.NewDB(t), indextest.NewPostgres(t)} {
		endpoint := &namingRPC{head: 64, mostCalls: network.RPCBatchCalls}
		config := indexer.Config{Sources: []indexer.Source{indextest.Memory(chaingen.Sample())}}
		_, err := db.Run(t, config)
		require.NoError(t, err)
		config.Metadata = endpoint.client()
		for range 2 {
			_, err := db.Run(t, config)
			require.NoError(t, err)
			status, err := db.Reader(t).Status(t.Context())
			require.NoError(t, err)
			require.Greater(t, status.Balances.Tokens, int64(50))
			require.Equal(t, status.Balances.Tokens, status.Balances.Described)
			require.Equal(t, (status.Balances.Tokens+5)/6, endpoint.requests.Load())
		}
	}
}

func TestASourcesClientSharesItsRate(t *testing.T) {
	server := testrpc.New(testrpc.Official, chaingen.Sample()[:2])
	server.Limited = true
	synctest.Test(t, func(t *testing.T) {
		source, err := rpc.Open(network.Devnet(), rpc.Options{Rate: network.RPCRequestsPerMinute, HTTPClient: server.Client()})
		require.NoError(t, err)
		client, end, done := source.Client(), time.Now().Add(5*time.Minute), make(chan int)
		go func() {
			side := 0
			for ; time.Now().Before(end); side++ {
				_, _ = client.BlockNumber(t.Context()) // the server counts its refusals
			}
			done <- side
		}()
		for time.Now().Before(end) {
			_, err := source.Head(t.Context())
			require.NoError(t, err)
		}
		require.InDelta(t, 70, <-done, 30)
		require.Zero(t, server.Refused.Load())
	})
}

func TestParseRetention(t *testing.T) {
	for text, want := range map[string]indexer.Retention{"100_000": {Blocks: 100_000}, "12h": {Age: 12 * time.Hour}, "2w": {Age: 14 * 24 * time.Hour}} {
		got, err := indexer.ParseRetention(text)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
	for _, text := range []string{"", "0", "0d", "-1", "1m", "1.5d", "d", "1dh", "99999999999w"} {
		_, err := indexer.ParseRetention(text)
		require.ErrorContains(t, err, "such as 12h", text)
	}
}
