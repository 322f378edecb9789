// Package testrpc serves a chain over JSON-RPC from memory, for tests and benchmarks.
// It speaks each dialect, and can enforce the official limits and inject faults.
package testrpc

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/network"
)

// Flavour is a kind of endpoint.
type Flavour string

// The kinds of endpoint that providers run.
const (
	// Official lists system transactions by a method of its own, without receipts.
	Official Flavour = "official"
	// Nanoreth includes system transactions in blocks and receipts, and has no method that
	// lists them.
	Nanoreth Flavour = "nanoreth"
	// Compliant keeps system transactions out of blocks. It has a method that lists them,
	// and eth_getBlockReceiptsWithSystemTx.
	Compliant Flavour = "compliant"
	// ReceiptsOnly is like Compliant, but lacks the method that lists system transactions.
	ReceiptsOnly Flavour = "receipts-only"
	// Bare shows no system transactions, and lacks eth_getBlockReceipts too.
	Bare Flavour = "bare"
)

// Server is an endpoint. Set its exported fields before the first request.
type Server struct {
	// Limited enforces 100 requests a minute, 20 calls a batch and 50 blocks of logs.
	Limited bool
	// MaxBatch, if set, refuses larger batches.
	MaxBatch int
	// Head, if set, hides the blocks above what it returns.
	Head func() uint64
	// Lacks, if set, hides the blocks for which it returns true.
	Lacks func(number uint64) bool
	// Route, if set, makes the server a gateway. It chooses the server that answers a call.
	Route func(Call) *Server
	// Spoil, if set, is called for each request, numbered from 1. It may write a faulty
	// reply in place of the true one.
	Spoil func(n int64, w http.ResponseWriter, r *http.Request, reply []byte) bool

	// Requests counts all requests, and Refused those over the rate limit.
	Requests, Refused atomic.Int64

	chain  *chain
	mu     sync.Mutex
	recent []time.Time
}

// Call is what a gateway sees of a call.
type Call struct {
	// Request numbers the HTTP requests from 1.
	Request int64
	Method  string
	Params  []json.RawMessage
}

// New returns an endpoint of the devnet's chain id, with every reply rendered.
func New(flavour Flavour, blocks []*block.Block) *Server {
	return &Server{chain: render(flavour, blocks)}
}

// Client returns an HTTP client that reaches the server without a socket, and
// so works under a fake clock.
func (s *Server) Client() *http.Client {
	return &http.Client{Transport: direct{s}, Timeout: 30 * time.Second}
}

type direct struct{ http.Handler }

func (d direct) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	if d.ServeHTTP(w, r); r.Context().Err() != nil {
		return nil, r.Context().Err()
	}
	return w.Result(), nil
}

type request struct {
	ID     json.RawMessage   `json:"id"`
	Method string            `json:"method"`
	Params []json.RawMessage `json:"params"`
}

func failure(id json.RawMessage, code int, message string) []byte {
	return fmt.Appendf(nil, `{"jsonrpc":"2.0","id":%s,"error":{"code":%d,"message":%q}}`, id, code, message)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	n := s.Requests.Add(1)
	body, _ := io.ReadAll(r.Body) // a body that is cut short fails to parse
	var reply []byte
	if s.admit() {
		room := replyRooms.Get().(*bytes.Buffer)
		if room.Reset(); s.Spoil == nil { // Spoil may keep the reply
			defer replyRooms.Put(room)
		}
		reply = s.answer(room, n, body)
	} else {
		s.Refused.Add(1)
		reply = failure([]byte("null"), -32005, "rate limited")
	}
	if s.Spoil == nil || !s.Spoil(n, w, r, reply) {
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Content-Length", strconv.Itoa(len(reply)))
		_, _ = w.Write(reply)
	}
}

func (s *Server) admit() bool {
	if !s.Limited {
		return true
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.recent = slices.DeleteFunc(s.recent, func(at time.Time) bool { return time.Since(at) >= time.Minute })
	if len(s.recent) >= network.RPCRequestsPerMinute {
		return false
	}
	s.recent = append(s.recent, time.Now())
	return true
}

// replyRooms keep the server cheap, since in a benchmark it shares the cores with what is measured.
var replyRooms = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func (s *Server) answer(room *bytes.Buffer, n int64, body []byte) []byte {
	isBatch := bytes.HasPrefix(body, []byte("["))
	if !isBatch {
		body = slices.Concat([]byte("["), body, []byte("]"))
	}
	var calls []request
	switch err := json.Unmarshal(body, &calls); {
	case err != nil || len(calls) == 0:
		return failure([]byte("null"), -32700, "parse error")
	case s.Limited && len(calls) > network.RPCBatchCalls || s.MaxBatch > 0 && len(calls) > s.MaxBatch:
		return failure([]byte("null"), -32010, "The batch request was too large")
	}
	for _, c := range calls {
		node := s
		if s.Route != nil {
			node = s.Route(Call{n, c.Method, c.Params})
		}
		room.WriteByte(',')
		if result, code, message := node.result(c); result == nil {
			room.Write(failure(c.ID, code, message))
		} else {
			fmt.Fprintf(room, `{"jsonrpc":"2.0","id":%s,"result":`, c.ID)
			room.Write(result)
			room.WriteByte('}')
		}
	}
	if !isBatch {
		return room.Bytes()[1:]
	}
	room.WriteByte(']')
	room.Bytes()[0] = '['
	return room.Bytes()
}
