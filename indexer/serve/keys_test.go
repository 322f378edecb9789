package serve_test

import (
	"fmt"
	"html"
	"io"
	"io/fs"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

const blockNumberCall = `{"jsonrpc":"2.0","id":1,"method":"eth_blockNumber"}`

// guarded is a server with a file of keys, of which key has no limit.
type guarded struct {
	*serve.Server
	db             indextest.DB
	file, key, log string
}

func newGuarded(t *testing.T) guarded {
	dir := t.TempDir()
	g := guarded{db: indextest.Of(t, chaingen.Chain(chaingen.Config{Seed: 7}, 12)...), file: filepath.Join(dir, "keys.txt"), log: filepath.Join(dir, "log")}
	log, err := os.Create(g.log)
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	g.key, err = serve.AddKey(t.Context(), g.file, "all", serve.Unlimited)
	require.NoError(t, err)
	g.Server, err = serve.New(t.Context(), g.db.Reader(t), serve.Options{
		APIKeys: g.file, Origins: []string{"https://app.example"}, Log: slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: slog.LevelDebug})),
	})
	require.NoError(t, err)
	t.Cleanup(g.Close)
	return g
}

// send takes headers as names and values in turn.
func (g guarded) send(method, target, body string, headers ...string) *httptest.ResponseRecorder {
	r, w := httptest.NewRequest(method, "http://localhost"+target, strings.NewReader(body)), httptest.NewRecorder()
	r.RemoteAddr = "127.0.0.1:1"
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	g.ServeHTTP(w, r)
	return w
}

// addKey returns a key once the running server knows it.
func (g guarded) addKey(t *testing.T, rate int) string {
	key, err := serve.AddKey(t.Context(), g.file, "", rate)
	require.NoError(t, err)
	require.Eventually(t, func() bool { return g.send("GET", "/metrics?apikey="+key, "").Code == http.StatusOK }, time.Minute, 20*time.Millisecond)
	return key
}

// routesInSource returns whatever looks like a path in the code of the indexer's private packages,
// so that a route is tested without anyone having listed it.
func routesInSource(t *testing.T) (routes []string) {
	literal, wildcard := regexp.MustCompile(`"(?:[A-Z]+ )?(/[\w./{}$-]*)"`), regexp.MustCompile(`\{\w+\.*\}`)
	source := os.DirFS("../internal")
	files, err := fs.Glob(source, "*/*.go")
	require.NoError(t, err)
	for _, name := range files {
		text, err := fs.ReadFile(source, name)
		require.NoError(t, err)
		for _, m := range literal.FindAllStringSubmatch(string(text), -1) {
			if !strings.HasSuffix(name, "_test.go") {
				routes = append(routes, wildcard.ReplaceAllString(strings.TrimSuffix(m[1], "{$}"), "1"))
			}
		}
	}
	return routes
}

func TestNoRouteGivesDataWithoutAKey(t *testing.T) {
	t.Parallel()
	g := newGuarded(t)
	routes := map[string]bool{}
	links := regexp.MustCompile(`(?:href=|"next":|"path":|"stream":)"(/[^"]*)"`)
	for _, route := range append(routesInSource(t), "/api/v1/tables/blocks?limit=1", "/api?module=account&action=txlist", "//evm", "/healthz/../blocks", "/healthz/") {
		routes[route] = true
		sign := "?"
		if strings.Contains(route, "?") {
			sign = "&"
		}
		w := g.send("GET", route+sign+"apikey="+g.key, "")
		require.NotEqual(t, http.StatusUnauthorized, w.Code, route)
		require.NotContains(t, fmt.Sprint(w.Header(), w.Body), g.key, route)
		for _, m := range links.FindAllStringSubmatch(w.Body.String(), -1) {
			routes[html.UnescapeString(m[1])] = true
		}
	}
	require.Subset(t, slices.Collect(maps.Keys(routes)), []string{
		"/", "/evm", "/nanoreth", "/metrics", "/healthz", "/block/12", "/coverage",
		"/address/1/history.csv", "/core/1", "/api", "/v2/api", "/api/v1/openapi.json", "/api/v1/tables/logs", "/api/v1/tables/logs/stream",
	})

	wrong := g.key + "x"
	for route := range routes {
		for _, method := range []string{"GET", "HEAD", "POST", "PUT", "OPTIONS"} {
			for _, headers := range [][]string{
				nil, {"Authorization", "Bearer " + wrong}, {"Authorization", "Bearer "}, {"Accept", "text/event-stream"}, {"Connection", "Upgrade", "Upgrade", "websocket"},
			} {
				switch w := g.send(method, route, blockNumberCall, headers...); {
				case route == "/healthz":
					require.JSONEq(t, `{"ok":true}`, w.Body.String())
				case method == "OPTIONS":
					require.Empty(t, w.Body.String())
				default:
					require.Equal(t, http.StatusUnauthorized, w.Code, "%s %s", method, route)
					require.Regexp(t, `^(\{[^\n]*"message":"|\{"status":"0","message":"NOTOK","result":"Missing/Invalid API Key: )?this server [^\n]*API key[^\n]*\n?$`, w.Body.String())
					require.NotContains(t, w.Body.String(), g.key)
				}
			}
		}
	}
	require.Contains(t, g.send("GET", "/healthz", "", "X-API-Key", g.key).Body.String(), `"latestBlock":12`)
	require.Contains(t, g.send("GET", "/", "").Header().Get("WWW-Authenticate"), "Basic ")

	// A page from another origin can send the header, and can read a refusal.
	require.Contains(t, g.send("OPTIONS", "/evm", "", "Origin", "https://app.example").Header().Get("Access-Control-Allow-Headers"), "Authorization")
	require.Equal(t, "https://app.example", g.send("POST", "/evm", "", "Origin", "https://app.example").Header().Get("Access-Control-Allow-Origin"))

	g.db.Exec(t, `DROP TABLE corewriter_actions`)
	require.Equal(t, http.StatusInternalServerError, g.send("GET", "/actions?apikey="+g.key, "").Code)
	log, err := os.ReadFile(g.log)
	require.NoError(t, err)
	require.Contains(t, string(log), "no such table")
	require.NotContains(t, string(log)+g.send("GET", "/metrics?apikey="+g.key, "").Body.String(), g.key)
}

func TestEachKeyHasItsRate(t *testing.T) {
	t.Parallel()
	g := newGuarded(t)
	key := g.addKey(t, 2)
	batch := "[" + strings.Repeat(blockNumberCall+",", 2) + blockNumberCall + "]"
	require.Contains(t, g.send("POST", "/evm?apikey="+key, batch).Body.String(), "a batch has at most 2 calls")
	require.Equal(t, http.StatusOK, g.send("GET", "/blocks?apikey="+key, "").Code)
	w := g.send("POST", "/evm?apikey="+key, blockNumberCall)
	require.Equal(t, http.StatusTooManyRequests, w.Code)
	require.Contains(t, w.Body.String(), "over 2 calls a minute (the rate of this API key)")
	require.NotEmpty(t, w.Header().Get("Retry-After"))
	require.Equal(t, http.StatusOK, g.send("POST", "/evm?apikey="+g.key, batch).Code)
}

func TestARevokedKeyLosesItsConnections(t *testing.T) {
	t.Parallel()
	g := newGuarded(t)
	site := httptest.NewServer(g)
	defer site.Close()
	socket, reply, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(site.URL, "http")+"/evm?apikey="+g.key, nil)
	require.NoError(t, err)
	defer reply.Body.Close()
	defer socket.Close()
	require.NoError(t, socket.WriteMessage(websocket.TextMessage, []byte(blockNumberCall)))
	_, message, err := socket.ReadMessage()
	require.NoError(t, err)
	require.Contains(t, string(message), `"0xc"`)

	stream, err := site.Client().Get(site.URL + "/api/v1/tables/logs/stream?apikey=" + g.key)
	require.NoError(t, err)
	defer stream.Body.Close()

	require.NoError(t, os.WriteFile(g.file, nil, 0o600))
	events, err := io.ReadAll(stream.Body)
	require.NoError(t, err)
	require.Contains(t, string(events), "the API key was revoked")
	_, _, err = socket.ReadMessage()
	require.ErrorContains(t, err, "the API key was revoked")
	require.Equal(t, http.StatusUnauthorized, g.send("GET", "/?apikey="+g.key, "").Code)
}
