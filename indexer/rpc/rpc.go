// Package rpc reads blocks from a JSON-RPC endpoint, in the official dialect or
// nanoreth's. It finds out by itself how the endpoint shows system transactions.
package rpc

import (
	"context"
	"net/http"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// Unlimited as Options.Rate lifts the client's own rate limit.
const Unlimited = -1

// Options adjust a Source. The zero value suits any endpoint.
type Options struct {
	// Rate is the most requests in a minute. Zero means 100 for Hyperliquid's
	// public endpoints, and no limit for any other.
	Rate int
	// HTTPClient replaces one that gives up on a request after 30 seconds.
	HTTPClient *http.Client
}

// Source reads blocks from an endpoint.
type Source struct {
	net    network.Network
	client *client
	paced  bool

	gateway gateway
	scanner scanner
	// served is the last Coverage of an endpoint that is hlevm serve.
	served atomic.Pointer[[]indexer.Ranges]

	mu      sync.Mutex
	dialect *dialect // nil until probed
	// mayBeServed is set by a probe that got an answer in the manner of hlevm serve.
	mayBeServed bool
}

// Open returns the source at net.RPC. It makes no request yet.
func Open(net network.Network, options Options) (*Source, error) {
	if err := web.CheckURL(net.RPC); err != nil {
		return nil, err
	}
	if options.Rate == 0 && web.IsPublic(net.RPC) {
		options.Rate = network.RPCRequestsPerMinute
	}
	if options.HTTPClient == nil {
		options.HTTPClient = web.NewClient(30 * time.Second)
	}
	return &Source{net: net, client: newClient(net.RPC, options.HTTPClient, options.Rate), paced: options.Rate > 0}, nil
}

func (s *Source) String() string { return web.Redact(s.net.RPC) }

// Traits implements indexer.Source.
func (s *Source) Traits() indexer.Traits {
	if s.paced {
		return indexer.Traits{Paced: true, Parallel: 2, Poll: time.Second}
	}
	return indexer.Traits{Parallel: max(8, runtime.GOMAXPROCS(0)), Poll: 250 * time.Millisecond}
}

// Head implements indexer.Source.
func (s *Source) Head(ctx context.Context) (uint64, error) {
	if _, err := s.probed(ctx); err != nil {
		return 0, err
	}
	return s.client.number(ctx, "eth_blockNumber")
}

// FirstBlock returns the block at which a forked devnet's own history begins. It is 1 for
// any other endpoint, and for a devnet that does not say. Only a devnet is asked.
func (s *Source) FirstBlock(ctx context.Context) uint64 {
	if s.net.IsDevnet() {
		if first, err := s.client.number(ctx, "devnet_firstBlock"); err == nil {
			return first
		}
	}
	return 1
}
