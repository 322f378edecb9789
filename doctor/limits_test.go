package doctor

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/network"
)

// transport reaches an endpoint without a socket, and so works under a fake clock.
type transport func(*http.Request) (*http.Response, error)

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// playing returns a transport that answers as the endpoints of a report did.
func playing(report *Report) transport {
	// The last reply to a request counts, and "info" asks for a ledger up to the time that it got.
	p := newPlayer(slices.Concat(report.exchanges, where(report.exchanges, func(x exchange) bool { return x.Check == "info" })))
	return func(r *http.Request) (*http.Response, error) {
		x := exchange{Endpoint: toRPC, Request: must(io.ReadAll(r.Body))}
		if strings.HasSuffix(r.URL.Path, "/info") {
			x.Endpoint = toAPI
		}
		if p.answer(r, &x); x.Lost != nil {
			return nil, x.Lost
		}
		return &http.Response{StatusCode: x.Status, Body: io.NopCloser(bytes.NewReader(x.Reply))}, nil
	}
}

func TestEndsWithinAMinute(t *testing.T) {
	w := newWorld(t)
	healthy := w.examine()
	const forever = time.Hour
	for name, c := range map[string]struct {
		// delay is that of request n, counted from 1. With a status, it replaces the reply.
		delay  func(n int, r *http.Request) time.Duration
		status int
		within time.Duration
		lines  map[string]Status
	}{
		"both hang": {
			delay:  func(int, *http.Request) time.Duration { return forever },
			within: 2 * requestTime, lines: map[string]Status{"chain-id": Failed, "api": Failed, "blocks": CouldNotTell},
		},
		"the API hangs": {
			delay: func(_ int, r *http.Request) time.Duration {
				return map[string]time.Duration{"/info": forever}[r.URL.Path]
			},
			within: requestTime, lines: map[string]Status{"api": Failed, "clock": CouldNotTell, "blocks": OK},
		},
		"both hang later": {
			delay:  func(n int, _ *http.Request) time.Duration { return min(1, time.Duration(n/3)) * forever },
			within: 2 * maxTimeouts * requestTime, lines: map[string]Status{"chain-id": OK, "clock": CouldNotTell, "dialect": CouldNotTell},
		},
		"both are slow": {
			delay:  func(int, *http.Request) time.Duration { return requestTime - time.Second },
			within: runTime, lines: map[string]Status{"batch-limit": OK, "blocks": CouldNotTell},
		},
		"both are far away": {
			delay:  func(int, *http.Request) time.Duration { return 900 * time.Millisecond },
			within: runTime, lines: map[string]Status{"ledger-pages": OK, "to-core": OK, "logs": OK},
		},
		"both stall once, in every lane": {
			delay: func(n int, _ *http.Request) time.Duration {
				return map[int]time.Duration{10: forever, 11: forever, 12: forever}[n]
			},
			within: requestTime, lines: map[string]Status{"usdc": OK, "to-core": OK},
		},
		"both ask for a wait": {
			delay: func(int, *http.Request) time.Duration { return 0 }, status: http.StatusTooManyRequests,
			lines: map[string]Status{"chain-id": OK, "batch-limit": CouldNotTell, "dialect": CouldNotTell},
		},
		"both are in trouble": {
			delay: func(int, *http.Request) time.Duration { return time.Second }, status: http.StatusServiceUnavailable,
			within: runTime, lines: map[string]Status{"chain-id": OK, "batch-limit": CouldNotTell},
		},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				time.Sleep(time.Until(healthy.Started))
				var requests atomic.Int64
				play, options := playing(healthy), w.options
				options.HTTPClient = &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
					n := int(requests.Add(1))
					select {
					case <-r.Context().Done():
						return nil, r.Context().Err()
					case <-time.After(c.delay(n, r)):
					}
					if c.status != 0 && n > 2 {
						return &http.Response{StatusCode: c.status, Header: http.Header{"Retry-After": {"120"}}, Body: http.NoBody}, nil
					}
					return play(r)
				})}
				report := must(Run(t.Context(), w.net, options))
				assert.LessOrEqual(t, time.Since(report.Started), c.within+5*time.Second)
				for name, status := range c.lines {
					line := lineOf(t, report, name)
					assert.Equal(t, status, line.Status, "%s: %s", name, line.Detail)
				}
				requireReplays(t, report)
			})
		})
	}
}

func TestStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Run(ctx, offline(network.Devnet()), Options{HTTPClient: &http.Client{Transport: transport(func(r *http.Request) (*http.Response, error) {
		cancel()
		return nil, r.Context().Err()
	})}})
	assert.ErrorIs(t, err, context.Canceled)
}

// A chain with a typical load, behind each dialect and behind an endpoint that takes no batch.
func TestKeepsToTheRateLimit(t *testing.T) {
	testenv.FullOnly(t)
	chain := chaingen.Chain(chaingen.Config{}, 70)
	for _, c := range []struct {
		flavour  testrpc.Flavour
		maxBatch int
		most     int
	}{
		{testrpc.Official, 0, 25}, {testrpc.Nanoreth, 0, 30}, {testrpc.Compliant, 0, 25},
		{testrpc.Bare, 0, 40}, {testrpc.Official, 10, 35}, {testrpc.Official, 1, 60},
	} {
		rpc := testrpc.New(c.flavour, chain)
		rpc.Limited, rpc.MaxBatch = true, c.maxBatch
		server := httptest.NewServer(rpc)
		defer server.Close()
		report := must(Run(t.Context(), offline(network.Devnet()), Options{Sources: []string{server.URL}}))
		requireReplays(t, report)
		lines := linesOf(report, server.URL)
		t.Log(c.flavour, rpc.Requests.Load(), lines["system-txs"].Detail, lines["logs"].Detail)
		requireOK(t, lines, "blocks", "block-fields")
		if c.maxBatch == 1 {
			assert.Contains(t, lines["logs"].Advice, "larger batches")
		} else {
			requireOK(t, lines, "logs")
		}
		assert.NotEqual(t, Failed, lines["system-txs"].Status, lines["system-txs"].Detail)
		assert.LessOrEqual(t, int(rpc.Requests.Load()), c.most)
		assert.Zero(t, rpc.Refused.Load())
	}
}

// RPCs on one host share a limit, so not all of these can be tested.
func TestSourcesOfOneHostShareTheRateLimit(t *testing.T) {
	rpc := testrpc.New(testrpc.Official, chaingen.Chain(chaingen.Config{}, 50))
	rpc.Limited = true
	server := httptest.NewServer(rpc)
	defer server.Close()
	var sources []string
	for _, path := range []string{"/evm", "/nanoreth", "/rpc", "/v1", "/v2", "/v3"} {
		sources = append(sources, server.URL+path)
	}
	report := must(Run(t.Context(), offline(network.Devnet()), Options{Sources: sources}))
	requireReplays(t, report)
	assert.EqualValues(t, maxRequests, rpc.Requests.Load())
	assert.Zero(t, rpc.Refused.Load())
	requireOK(t, linesOf(report, sources[0]), "dialect", "blocks")
	last := lineOf(t, report, "dialect")
	assert.Equal(t, CouldNotTell, last.Status, last.Detail)
	assert.Equal(t, errOverBudget.Advice, last.Advice)
}

func TestARateLimitIsNotBlamedOnTheURL(t *testing.T) {
	w := newWorld(t)
	w.onRequest = func(out http.ResponseWriter, _ *http.Request, _ []byte) bool {
		out.WriteHeader(http.StatusTooManyRequests)
		return true
	}
	w.options.Sources = []string{w.net.API + "/rpc"}
	report := w.examine()
	for _, name := range []string{"chain-id", "api", "dialect"} {
		line := lineOf(t, report, name)
		assert.Equal(t, Failed, line.Status, name)
		assert.Contains(t, line.Advice, "allowance is used up", name)
	}
}

func TestKeepsToTheWeight(t *testing.T) {
	w := newWorld(t)
	w.ResetUsage()
	e := newEnv(w.net, nil, time.Now(), newLive(nil, time.Now()).answer)
	var err error
	for ctx := endpoint.Hurry(t.Context()); err == nil; {
		_, err = e.core.SpotMeta(ctx)
	}
	assert.Equal(t, CouldNotTell, fromError(err).status)
	assert.Equal(t, maxWeight, w.Usage().APIWeight)
}

func TestBoundsWhatItKeeps(t *testing.T) {
	for name, reply := range map[string]string{
		"long JSON": `"` + strings.Repeat("a", maxReply) + `"`,
		"long text": strings.Repeat("\x00é", 1<<20),
		"deep JSON": strings.Repeat("[", 9999) + strings.Repeat("]", 9999),
	} {
		report := must(Run(t.Context(), offline(network.Devnet()), Options{HTTPClient: &http.Client{Transport: transport(func(*http.Request) (*http.Response, error) {
			return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(reply))}, nil
		})}}))
		assert.Equal(t, Failed, lineOf(t, report, "chain-id").Status, name)
		assert.Less(t, len(saved(t, report)), 64<<10, name)
		requireReplays(t, report)
	}

	limits := newLive(nil, time.Now())
	for range maxRecorded / maxReply {
		require.True(t, limits.keep(maxReply))
	}
	assert.False(t, limits.keep(1))
}
