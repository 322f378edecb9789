package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/gorilla/websocket"

	"github.com/hlevm/hlevm/indexer/internal/api"
	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/indexer/internal/etherscan"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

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
