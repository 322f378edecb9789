package web_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/transport/web"
)

func TestRedact(t *testing.T) {
	for raw, want := range map[string]string{
		"https://rpc.hyperliquid.xyz/evm":      "https://rpc.hyperliquid.xyz/evm",
		"https://me:secret@node.example/evm":   "https://node.example/evm",
		"https://node.example/v2/secret":       "https://node.example/v2/…",
		"https://node.example/secret/evm?k=s3": "https://node.example/…/evm",
		"secret":                               "(malformed URL)",
	} {
		require.Equal(t, want, web.Redact(raw))
	}
}

func TestPostErrors(t *testing.T) {
	srv := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/busy" {
			w.Header().Set("Retry-After", "3")
			w.WriteHeader(http.StatusTooManyRequests)
		}
		_, _ = io.WriteString(w, "\n<html>sorry</html>")
	}))
	client := web.NewClient(time.Minute)

	_, err := web.Post(t.Context(), client, srv.URL, nil)
	require.ErrorIs(t, err, web.ErrHTML)

	_, err = web.Post(t.Context(), client, srv.URL+"/busy", nil)
	var status *web.StatusError
	require.ErrorAs(t, err, &status)
	require.True(t, status.Temporary())
	require.Equal(t, 3*time.Second, status.RetryAfter)

	srv.Close()
	_, err = web.Post(t.Context(), client, srv.URL+"/secret", nil)
	require.Error(t, err)
	require.NotContains(t, err.Error(), "secret")
}

func TestAServerThatQuotesTheURL(t *testing.T) {
	for _, status := range []int{http.StatusOK, http.StatusNotFound} {
		srv := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.WriteHeader(status)
			fmt.Fprintf(w, `{"error":"no route %s"}`, r.URL)
		}))
		reply, err := web.Post(t.Context(), srv.Client(), srv.URL+"/v2/SECRETKEY123/info?key=OTHERSECRET", nil)
		srv.Close()
		require.Contains(t, fmt.Sprint(string(reply), err), "no route /v2/…/info?key=…")
	}
}

func TestLimiterStaysInsideAnyMinute(t *testing.T) {
	limiter, start, sent := web.NewLimiter(100, 10), time.Now(), 0
	for ms := 0; ms < 60_000; ms += 10 {
		for limiter.AllowN(start.Add(time.Duration(ms)*time.Millisecond), 1) {
			sent++
		}
	}
	require.InDelta(t, 99, sent, 1)
}

func TestScrubFindsEverySpellingOfASecret(t *testing.T) {
	const target = "https://somebody:pass%22word%2F1@rpc.example/nanoreth/KEY12345/KEY12345-LONGER?BAREKEY99&k=a%2Bb%2Bc%2Bd%2Be"
	for _, secret := range []string{
		"somebody", `pass"word/1`, `pass\"word/1`, "pass%22word%2F1", "c29tZWJvZHk6cGFzcyJ3b3JkLzE=",
		"KEY12345", "KEY12345-LONGER", "BAREKEY99", "a+b+c+d+e", "a%2Bb%2Bc%2Bd%2Be",
	} {
		require.Equal(t, "nanoreth refuses … for k", web.Scrub("nanoreth refuses "+secret+" for k", target))
	}
}

func TestScrubLeavesWhatIsNoSecret(t *testing.T) {
	const reply = `{"timestamp":"0x1","transactions":[],"hyperliquidityGenesisBalance":"0","type":"blockNumber"}`
	for _, target := range []string{"/?timestamp=1", "/?blockNumber=1", "/hyperliquid/KEY12345", "/?network=hyperliquid", "/transactions"} {
		require.Equal(t, reply, web.Scrub(reply, "https://rpc.example"+target), target)
	}
	require.Equal(t, `{"…":"…== …"}`, web.Scrub(`{"KEY12345":"PADDED99== lowercasekey"}`, "https://rpc.example/lowercasekey?KEY12345&PADDED99=="))
}

func TestPostNamesHlevm(t *testing.T) {
	srv := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.UserAgent()) }))
	defer srv.Close()
	reply, err := web.Post(t.Context(), srv.Client(), srv.URL, nil)
	require.NoError(t, err)
	require.Equal(t, "hlevm/devel", string(reply))
}
