package server_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// chain is shared, so no test may change it.
var chain = sync.OnceValue(func() []*block.Block { return chaingen.Chain(chaingen.Config{Seed: 7, Light: !testenv.Full()}, 300) })

var paths = map[ethjson.Dialect]string{ethjson.Official: "/evm", ethjson.Nanoreth: "/nanoreth"}

func view(b *block.Block, dialect ethjson.Dialect) ethjson.View {
	return ethjson.View{Block: b, ChainID: network.Devnet().ChainID, Dialect: dialect}
}

// add indexes blocks into db.
func add(t testing.TB, db indextest.DB, filter indexer.Filter, blocks []*block.Block) indextest.DB {
	t.Helper()
	_, err := db.RunWith(t, indexer.StoreOptions{Filter: filter}, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Tokens: indextest.Tokens})
	require.NoError(t, err)
	return db
}

func indexOf(t testing.TB, blocks []*block.Block) indextest.DB {
	t.Helper()
	return add(t, indextest.NewDB(t), indexer.Filter{}, blocks)
}

// site is a running server.
type site struct {
	*server.Server
	t   testing.TB
	url string
}

func start(t testing.TB, index *sqldb.Reader, options server.Options) site {
	t.Helper()
	pages := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, limited := r.Context().Deadline()
		fmt.Fprint(w, "a page; time limit: ", limited)
	})
	s, err := server.New(t.Context(), index, pages, options)
	require.NoError(t, err)
	url := listen(t, s)
	t.Cleanup(s.Close)
	return site{s, t, url}
}

// listen returns a URL at which a handler answers until the test ends.
func listen(t testing.TB, handler http.Handler) string {
	listener := httptest.NewServer(handler)
	t.Cleanup(listener.Close)
	return listener.URL
}

func serving(t testing.TB, blocks []*block.Block) site {
	t.Helper()
	return start(t, indexOf(t, blocks).Reader(t), server.Options{})
}

func (s site) ws(path string) string { return "ws" + strings.TrimPrefix(s.url, "http") + path }

type response struct {
	status int
	header http.Header
	body   string
}

// send takes headers as names and values in turn.
func (s site) send(verb, path, body string, headers ...string) response {
	s.t.Helper()
	r, err := http.NewRequestWithContext(s.t.Context(), verb, s.url+path, strings.NewReader(body))
	require.NoError(s.t, err)
	for i := 0; i < len(headers); i += 2 {
		if r.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			r.Host = headers[i+1]
		}
	}
	reply, err := http.DefaultClient.Do(r)
	require.NoError(s.t, err)
	defer reply.Body.Close()
	text, err := io.ReadAll(reply.Body)
	require.NoError(s.t, err)
	return response{reply.StatusCode, reply.Header, string(text)}
}

func callOf(method, params string) string {
	return fmt.Sprintf(`{"jsonrpc":"2.0","id":1,"method":%q,"params":[%s]}`, method, params)
}

func batchOf(call string, n int) string { return "[" + strings.Repeat(call+",", n-1) + call + "]" }

// result returns the result of a call that must succeed.
func (s site) result(path, method, params string) string {
	s.t.Helper()
	body := s.send("POST", path, callOf(method, params)).body
	var reply struct{ Result json.RawMessage }
	require.NoError(s.t, json.Unmarshal([]byte(body), &reply))
	require.NotNil(s.t, reply.Result, "%s(%s): %s", method, params, body)
	return string(reply.Result)
}

// refuses checks that a call gets an error with that code and text, and no result.
func (s site) refuses(path, method, params string, code int, text string) {
	s.t.Helper()
	body := s.send("POST", path, callOf(method, params)).body
	require.Contains(s.t, body, fmt.Sprintf(`{"jsonrpc":"2.0","id":1,"error":{"code":%d,`, code), "%s(%s)", method, params)
	require.Contains(s.t, body, text)
}

func asJSON[T any](t testing.TB, v T) string {
	data, err := json.Marshal(v)
	require.NoError(t, err)
	return string(data)
}

func hex(n uint64) string { return fmt.Sprintf(`"%#x"`, n) }

const (
	unknownHash = `"0x00000000000000000000000000000000000000000000000000000000000000aa"`
	notIndexed  = -32001
)
