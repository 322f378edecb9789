package server

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/gorilla/websocket"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

const (
	maxSockets = 256
	// socketCalls is how many messages of one WebSocket are worked on at once.
	socketCalls = 4
	// pingEvery keeps proxies from closing a quiet socket, and finds a peer that has gone.
	pingEvery = 30 * time.Second
)

// socket is one client's WebSocket.
type socket struct {
	conn    *websocket.Conn
	timeout time.Duration
	ctx     context.Context // ends with the connection
	cancel  context.CancelFunc
	writing sync.Mutex
	budget  *budget
	tasks   sync.WaitGroup
	// startFeed starts serving the subscriptions, the first time that it is called.
	startFeed func()
	// wanted is the size of the page that the feed is sending, or waits for room for.
	wanted int

	mu            sync.Mutex
	subscriptions []*subscription
}

func (s *Server) serveSocket(w http.ResponseWriter, r *http.Request, dialect ethjson.Dialect) {
	if !s.sockets.TryAcquire(1) {
		s.refuse(w, r, http.StatusServiceUnavailable, "websockets", errorf(codeRateLimited, "the server is stopping, or has its %d WebSockets open", maxSockets))
		return
	}
	defer s.sockets.Release(1)
	upgrader := websocket.Upgrader{CheckOrigin: func(*http.Request) bool { return true }} // the guard has checked it
	conn, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return // Upgrade has replied
	}
	s.metrics.Sockets.Inc()
	defer s.metrics.Sockets.Dec()
	conn.SetReadLimit(int64(s.options.MaxBody))
	k := &socket{conn: conn, timeout: s.options.Timeout, budget: s.budget.forSocket()}
	k.startFeed = sync.OnceFunc(func() { k.tasks.Go(func() { s.feed(k) }) })
	k.ctx, k.cancel = context.WithCancel(context.Background())
	defer context.AfterFunc(s.closing, func() { k.end(websocket.CloseGoingAway, "the server is stopping") })()
	defer clientOf(r).key.OnRevoked(func() { k.end(websocket.ClosePolicyViolation, "the API key was revoked") })()
	k.tasks.Go(k.ping)

	var calls errgroup.Group
	calls.SetLimit(socketCalls)
	for {
		req := &request{Server: s, dialect: dialect, client: clientOf(r), socket: k, held: k.budget.forRequest()}
		message, err := k.receive(req.held)
		if err != nil {
			req.held.release()
			break
		}
		calls.Go(func() error {
			defer req.held.release()
			k.answer(req, message)
			return nil
		})
	}
	k.end(websocket.CloseNormalClosure, "")
	_ = calls.Wait() // none fails
	k.tasks.Wait()
	k.unsubscribe(func(*subscription) bool { return true })
}

// receive returns the next message. One that the budget has no room for ends the
// socket: without its id, no error could reach the call that waits for it.
func (k *socket) receive(held *hold) ([]byte, error) {
	_, r, err := k.conn.NextReader()
	if err != nil {
		return nil, err
	}
	message, err := held.readRequest(r)
	if errors.Is(err, errBusy) {
		k.end(websocket.CloseTryAgainLater, errBusy.Message)
	}
	return message, err
}

func (k *socket) answer(r *request, message []byte) {
	ctx, cancel := context.WithTimeout(k.ctx, k.timeout)
	defer cancel()
	var reply []byte
	limited := r.limiter.spend(r.client, 1)
	if limited == nil {
		reply, limited = r.answer(ctx, message)
	}
	if limited != nil {
		r.metrics.Refused("rate")
		reply = refuseEach(message, limited, r.options.MaxBatch)
	}
	if reply != nil {
		k.send(reply)
	}
	for _, start := range r.afterReply {
		start()
	}
}

// refuseEach answers each call of a message under its id, without which a client
// on a WebSocket would go on waiting for it.
func refuseEach(message []byte, failure *rpcError, most int) []byte {
	var batch []call
	if json.Unmarshal(message, &batch) != nil || len(batch) == 0 || len(batch) > most {
		var one call
		_ = json.Unmarshal(message, &one) // what has no id gets null
		return appendReply(nil, one.ID, nil, failure)
	}
	var reply []byte
	for _, c := range batch {
		reply = appendReply(append(reply, ','), c.ID, nil, failure)
	}
	reply[0] = '['
	return append(reply, ']')
}

// send writes one message from its parts. It drops a client that does not take it in time.
func (k *socket) send(parts ...[]byte) {
	k.writing.Lock()
	defer k.writing.Unlock()
	if k.write(parts) != nil {
		k.end(websocket.ClosePolicyViolation, "too slow to take its messages")
	}
}

func (k *socket) write(parts [][]byte) error {
	if err := k.conn.SetWriteDeadline(time.Now().Add(k.timeout)); err != nil {
		return err
	}
	if len(parts) == 1 {
		return k.conn.WriteMessage(websocket.TextMessage, parts[0])
	}
	w, err := k.conn.NextWriter(websocket.TextMessage)
	for i := 0; i < len(parts) && err == nil; i++ {
		_, err = w.Write(parts[i])
	}
	if err != nil {
		return err
	}
	return w.Close()
}

func (k *socket) ping() {
	for retry.Sleep(k.ctx, pingEvery) == nil {
		if k.conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(k.timeout)) != nil {
			k.end(websocket.ClosePolicyViolation, "too slow to take a ping")
		}
	}
}

// end closes the connection, and tells the client why if it still listens.
func (k *socket) end(code int, reason string) {
	k.cancel()
	const longestReason = 123 // a control frame's 125 bytes, less the code
	reason = strings.ToValidUTF8(reason[:min(len(reason), longestReason)], "")
	_ = k.conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(code, reason), time.Now().Add(time.Second))
	k.conn.Close()
}
