// Package serve serves an index over HTTP, also while it is written: JSON-RPC at
// /evm and /nanoreth (WebSocket too), the tables at /api/v1, the explorer at /,
// /healthz and /metrics.
package serve

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/explorer"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/sqldb"
)

// Unlimited as Options.Rate lifts the rate limit.
const Unlimited = -1

// The limits that a zero in Options stands for.
const (
	DefaultMaxBody   = server.DefaultMaxBody
	DefaultMaxBatch  = server.DefaultMaxBatch
	DefaultMaxResult = server.DefaultMaxResult
	DefaultTimeout   = server.DefaultTimeout
	DefaultRate      = server.DefaultRate
)

// Options adjust a Server. The zero value suits one on loopback.
type Options struct {
	// Upstream is the URL of a node that takes the methods which an index cannot answer.
	Upstream string
	// Hosts are the names that the server answers to, besides localhost and IP
	// addresses. Origins are those whose web pages may call it. "*" is all.
	Hosts, Origins []string
	// MaxBody is the bytes of a request (1 MiB if zero), MaxBatch its calls (100),
	// and MaxResult the bytes of their results (32 MiB).
	MaxBody, MaxBatch, MaxResult int
	// Timeout is the time for a request: 30 seconds if zero.
	Timeout time.Duration
	// Rate is the calls and pages that one client address gets in a minute. Zero
	// means 6,000, and no limit for loopback.
	Rate int
	// APIKeys is the path of a file of keys, as AddKey writes it. With one, every route that gives
	// data needs a key, and a rate holds for each key. The server follows the file's changes.
	APIKeys string
	// Log takes the errors whose causes clients are not told. Nil discards them.
	Log *slog.Logger
	// State, if set, answers for accounts, calls and traces. It may be applying blocks
	// meanwhile, and must stay open until the server is closed.
	State *replay.State
	// Sources give a trace its block, if the index does not keep that block whole.
	Sources []indexer.Source
}

// Check returns the error that New would give for these options, without
// opening an index or asking the upstream.
func (o Options) Check() error { return server.Options(o).Check() }

// Server is an http.Handler for the root of a site.
type Server struct{ server *server.Server }

// New returns a server of an index, which must stay open until the server is
// closed. An upstream that is on another chain is an error.
func New(ctx context.Context, index *sqldb.Reader, options Options) (*Server, error) {
	var node struct{ *server.Server } // the pages ask the server that they are a part of
	var state explorer.State
	if options.State != nil {
		state = &node
	}
	pages, err := explorer.New(index, state, options.Log)
	if err != nil {
		return nil, err
	}
	node.Server, err = server.New(ctx, index, pages, server.Options(options))
	if err != nil {
		return nil, err
	}
	return &Server{node.Server}, nil
}

// Serve answers on a listener until ctx ends. It then gives requests three
// seconds to finish, closes the server and the listener, and returns nil.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	return s.server.Serve(ctx, listener)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.server.ServeHTTP(w, r) }

// Close ends the WebSockets and streams, which an http.Server's own Shutdown leaves open.
func (s *Server) Close() { s.server.Close() }
