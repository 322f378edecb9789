// Package server answers JSON-RPC from an index, over HTTP and WebSocket. What
// the index cannot answer in full is an error, never a shorter answer.
package server

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/indexer/internal/metrics"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// maxConnections is the most HTTP connections that Serve keeps open.
const maxConnections = 1024

// shutdownGrace is how long requests may go on once the server is told to stop.
const shutdownGrace = 3 * time.Second

// Server is the handler of every path.
type Server struct {
	options  Options
	db       *sqlstore.Database
	pages    http.Handler
	api      *api.API
	upstream *upstream     // nil without one
	keys     *apikeys.Ring // nil if none is needed
	limiter  *limiter
	metrics  *metrics.Server
	// searches keeps log searches from taking every connection to the database.
	searches *semaphore.Weighted
	// calls bounds the eth_calls that run at once.
	calls *semaphore.Weighted
	// turns bounds the large calls that are worked on at once, and pageReads the
	// pages that are read for subscriptions.
	turns, pageReads *semaphore.Weighted
	budget           *budget
	head             headCache
	// probed has true for each of the sources that has shown that it gives whole blocks.
	probed []atomic.Bool

	sockets  *semaphore.Weighted
	closing  context.Context
	close    context.CancelFunc
	closed   sync.Once
	watching sync.WaitGroup
}

// New returns a server of an index. Paths that are not its own go to pages.
func New(ctx context.Context, index *sqldb.Reader, pages http.Handler, options Options) (*Server, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	if state := options.State; state != nil && state.Network().Name != index.Network().Name {
		return nil, fmt.Errorf("the state is %s's, and the index is %s's", state.Network().Name, index.Network().Name)
	}
	options.MaxBody, options.MaxBatch = cmp.Or(options.MaxBody, DefaultMaxBody), cmp.Or(options.MaxBatch, DefaultMaxBatch)
	options.MaxResult, options.Timeout = cmp.Or(options.MaxResult, DefaultMaxResult), cmp.Or(options.Timeout, DefaultTimeout)
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	if options.Rate > 0 {
		options.MaxBatch = min(options.MaxBatch, options.Rate) // a longer batch would always be over the rate
	}
	few := int64(max(2, runtime.GOMAXPROCS(0)/2))
	s := &Server{
		options: options, db: index.Database(), pages: pages, limiter: newLimiter(options.Rate),
		searches: semaphore.NewWeighted(int64(max(4, runtime.GOMAXPROCS(0)))), sockets: semaphore.NewWeighted(maxSockets),
		turns: semaphore.NewWeighted(few), pageReads: semaphore.NewWeighted(few), budget: newBudget(options),
		calls: semaphore.NewWeighted(int64(max(4, runtime.GOMAXPROCS(0)))), probed: make([]atomic.Bool, len(options.Sources)),
	}
	if options.APIKeys != "" {
		var err error
		if s.keys, err = apikeys.Open(ctx, options.APIKeys); err != nil {
			return nil, err
		}
	}
	if options.Upstream != "" {
		var err error
		if s.upstream, err = newUpstream(ctx, index.Network(), options); err != nil {
			return nil, err
		}
	}
	s.closing, s.close = context.WithCancel(context.Background())
	if s.keys != nil {
		s.watching.Go(func() { s.keys.Watch(s.closing, options.Log) })
	}
	s.api = s.newAPI()
	s.metrics = metrics.NewServer(func() metrics.Health { return s.health(s.closing) }, s.budget.inUse, s.api.Streams)
	return s, nil
}

// Serve answers on a listener until ctx ends, and then closes the server.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	defer s.Close()
	server := web.NewServer(s, maxConnections)
	server.ErrorLog = slog.NewLogLogger(s.options.Log.Handler(), slog.LevelWarn)
	server.RegisterOnShutdown(s.api.Close)
	defer server.Close()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	_ = server.Shutdown(grace) // Close cuts off what is left
	return nil
}

// Close ends every stream and WebSocket, and waits for the WebSockets.
func (s *Server) Close() {
	s.closed.Do(func() {
		s.close()
		s.api.Close()
		s.watching.Wait()
		_ = s.sockets.Acquire(context.Background(), maxSockets) // it cannot fail without a deadline
		if s.upstream != nil {
			s.upstream.client.CloseIdleConnections()
		}
	})
}
