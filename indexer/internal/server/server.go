// Package server answers JSON-RPC from an index, over HTTP and WebSocket. What
// the index cannot answer in full is an error, never a shorter answer.
package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"
	"golang.org/x/sync/semaphore"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/indexer/internal/etherscan"
	"github.com/hlevm/hlevm/indexer/internal/metrics"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// The limits that hold unless Options has others.
const (
	DefaultMaxBody   = 1 << 20
	DefaultMaxBatch  = 100
	DefaultMaxResult = 32 << 20
	DefaultTimeout   = 30 * time.Second
	DefaultRate      = 6000
)

// maxConnections is the most HTTP connections that Serve keeps open.
const maxConnections = 1024

// shutdownGrace is how long requests may go on once the server is told to stop.
const shutdownGrace = 3 * time.Second

// Options is serve.Options, which explains each field.
type Options struct {
	Upstream                     string
	Hosts, Origins               []string
	MaxBody, MaxBatch, MaxResult int
	Timeout                      time.Duration
	Rate                         int
	APIKeys                      string
	Log                          *slog.Logger
	State                        *replay.State
	Sources                      []indexer.Source
}

// Check returns the error that the options would give with any index.
func (o Options) Check() error {
	if min(o.MaxBody, o.MaxBatch, o.MaxResult) < 0 || o.Timeout < 0 {
		return errors.New("a limit cannot be negative")
	}
	if err := web.CheckURL(o.Upstream); err != nil && o.Upstream != "" {
		return fmt.Errorf("--upstream: %w", err)
	}
	return o.guard().Check()
}

func (o Options) guard() web.Guard { return web.Guard{Hosts: o.Hosts, Origins: o.Origins} }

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

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// A client gets the timeout once more to read its reply. Not every ResponseWriter
	// supports deadlines, so errors are ignored.
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(time.Now().Add(2 * s.options.Timeout))
	if r.ContentLength != 0 {
		_ = control.SetReadDeadline(time.Now().Add(2 * s.options.Timeout))
	}
	if r.Method == http.MethodPost && etherscan.Has(r.URL.Path) {
		form, ok := s.budget.forRequest(), false
		defer form.release()
		if r, ok = s.withForm(w, r, form); !ok {
			return
		}
	}
	r, givesKey := apikeys.Take(s.keys, r)
	ctx, cancel := context.WithTimeout(r.Context(), s.options.Timeout)
	defer cancel()
	w.Header().Set("X-Content-Type-Options", "nosniff")

	// Monitors skip the guard and the rate limit: they use any host name, and may share an
	// address with a busy client.
	switch {
	case r.URL.Path == "/healthz":
		health := s.health(ctx)
		health.Terse = s.lacksKey(r)
		health.ServeHTTP(w, r)
		return
	case r.URL.Path == "/metrics" && !s.lacksKey(r):
		s.metrics.ServeHTTP(w, r)
		return
	}
	if forbidden := s.options.guard().Admit(w.Header(), r); forbidden != nil {
		s.refuse(w, r, http.StatusForbidden, forbidden.Header, errorf(codeBadRequest, "%s", forbidden.Message))
		return
	}
	if r.Method == http.MethodOptions {
		w.WriteHeader(http.StatusNoContent)
		return
	}
	client := clientOf(r)
	if err := s.limiter.spend(client, 1); err != nil {
		s.refuse(w, r, http.StatusTooManyRequests, "rate", err)
		return
	}
	if s.lacksKey(r) {
		s.refuseKey(w, r, givesKey)
		return
	}
	switch dialect, isRPC := dialectOf(r); {
	case api.Has(r.URL.Path):
		s.serveAPI(w, r)
	case etherscan.Has(r.URL.Path):
		s.serveEtherscan(w, r.WithContext(ctx), client)
	case !isRPC && r.Method == http.MethodPost:
		w.Header().Set("Allow", "GET, HEAD, OPTIONS")
		s.refuse(w, r, http.StatusMethodNotAllowed, "verb", errorf(codeBadRequest, "JSON-RPC is at /evm and /nanoreth, not at this path"))
	case !isRPC:
		s.servePage(w, r.WithContext(ctx))
	case websocket.IsWebSocketUpgrade(r):
		s.serveSocket(w, r, dialect)
	case r.Method == http.MethodPost:
		s.servePost(w, r.WithContext(ctx), &request{Server: s, dialect: dialect, client: client, held: s.budget.forRequest()})
	default:
		w.Header().Set("Allow", "POST, OPTIONS")
		s.refuse(w, r, http.StatusMethodNotAllowed, "verb", errorf(codeBadRequest, "send JSON-RPC with POST, or open a WebSocket"))
	}
}

// dialectOf takes a call to the bare address as one to /evm.
func dialectOf(r *http.Request) (ethjson.Dialect, bool) {
	switch r.URL.Path {
	case "/evm", "/evm/":
		return ethjson.Official, true
	case "/nanoreth", "/nanoreth/":
		return ethjson.Nanoreth, true
	}
	return ethjson.Official, r.URL.Path == "/" && (r.Method == http.MethodPost || websocket.IsWebSocketUpgrade(r))
}

func (s *Server) servePost(w http.ResponseWriter, r *http.Request, req *request) {
	defer req.held.release()
	body, ok := s.readBody(w, r, req.held)
	if !ok {
		return
	}
	reply, limited := req.answer(r.Context(), body)
	switch {
	case limited != nil:
		s.refuse(w, r, http.StatusTooManyRequests, "rate", limited)
	case reply == nil:
		w.WriteHeader(http.StatusNoContent)
	default:
		writeJSON(w, http.StatusOK, reply)
	}
}

// readBody refuses a request whose body it cannot take.
func (s *Server) readBody(w http.ResponseWriter, r *http.Request, held *hold) (_ []byte, ok bool) {
	body, err := held.readRequest(http.MaxBytesReader(w, r.Body, int64(s.options.MaxBody)))
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		s.refuse(w, r, http.StatusRequestEntityTooLarge, "body", errorf(codeBadRequest, "the request is over %d bytes (the server's --max-body)", s.options.MaxBody))
	case errors.Is(err, errBusy):
		s.refuse(w, r, http.StatusTooManyRequests, "busy", errBusy)
	case err != nil:
		s.refuse(w, r, http.StatusBadRequest, "body", errorf(codeBadRequest, "the request did not arrive whole"))
	}
	return body, err == nil
}

func writeJSON(w http.ResponseWriter, status int, body []byte) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", fmt.Sprint(len(body)))
	w.WriteHeader(status)
	_, _ = w.Write(body) // the client has gone
}

func (s *Server) refuse(w http.ResponseWriter, r *http.Request, status int, reason string, err *rpcError) {
	s.metrics.Refused(reason)
	if err.retryAfter > 0 {
		w.Header().Set("Retry-After", fmt.Sprint(err.retryAfter))
	}
	if _, isRPC := dialectOf(r); isRPC {
		writeJSON(w, status, appendReply(nil, nil, nil, err))
	} else if api.Has(r.URL.Path) {
		api.Refuse(w, status, reason, err.Message)
	} else if etherscan.Has(r.URL.Path) {
		writeJSON(w, status, etherscanRefusal(reason, err))
	} else {
		http.Error(w, err.Message, status)
	}
}

// statusWriter notes the status of a page.
type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(status int) {
	w.status = status
	w.ResponseWriter.WriteHeader(status)
}

// Unwrap lets a stream flush and set deadlines.
func (w *statusWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *statusWriter) outcome() string {
	switch {
	case w.status == http.StatusServiceUnavailable:
		return "busy"
	case w.status >= http.StatusInternalServerError:
		return "internal"
	case w.status >= http.StatusBadRequest:
		return "invalid"
	}
	return "ok"
}

func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	start, page := time.Now(), &statusWriter{ResponseWriter: w}
	r.Body = http.MaxBytesReader(w, r.Body, int64(s.options.MaxBody))
	s.pages.ServeHTTP(page, r)
	s.metrics.Called("explorer", page.outcome(), time.Since(start))
}

func (s *Server) health(ctx context.Context) (h metrics.Health) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	err := s.db.Read(ctx, func(q sqlstore.Querier) error {
		if err := q.QueryRowContext(ctx, `SELECT `+headSQL).Scan(&h.Latest); err != nil {
			return err
		}
		newest, err := sqlstore.Newest(ctx, q)
		if newest.Time != 0 {
			h.LatestTime = time.Unix(newest.Time, 0)
		}
		return err
	})
	if err != nil {
		s.options.Log.Warn("health check: " + err.Error())
		h.Err = errors.New("the database cannot be read; the server's log says why")
	}
	return h
}
