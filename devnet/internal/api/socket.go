package api

import (
	"encoding/json"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/network"
)

const (
	// maxSockets is the most connections that are served when the public limits are off.
	maxSockets = 256
	// socketQueue is how many messages a client may fall behind before it is dropped.
	socketQueue = 4096
	// socketIdle is how long a connection stays open while nothing is sent to it.
	socketIdle = time.Minute
	// socketTick is the time between looks for a changed state and for what has come due.
	socketTick = 100 * time.Millisecond
	maxRequest = 16 << 10
)

// Sockets serves /ws. The node's lock guards its state.
type Sockets struct {
	node    *node.Node
	limits  bool
	clients []*socketClient
	opened  []time.Time // in the last minute, if the limits are on
	refuse  bool
	closed  bool
	serving sync.WaitGroup
}

type socketClient struct {
	feeds []*feed
	queue chan []byte
	gone  chan struct{}
	drop  func() // closes gone
}

// NewSockets returns the handler of a node that is not yet in use. With limits, it keeps to
// those of the public API.
func NewSockets(n *node.Node, limits bool) *Sockets {
	s := &Sockets{node: n, limits: limits}
	n.OnUnlock = s.pushHistories
	// The API has no way to take back what it has sent, so clients must connect again.
	n.OnRevert = s.cut
	return s
}

// Count returns the number of open connections.
func (s *Sockets) Count() int {
	s.node.Lock()
	defer s.node.Unlock()
	return len(s.clients)
}

// Drop cuts every connection. With refuse, new ones fail until the next Drop.
func (s *Sockets) Drop(refuse bool) {
	s.node.Lock()
	defer s.node.Unlock()
	s.cut()
	s.refuse = refuse
}

func (s *Sockets) cut() {
	for _, c := range s.clients {
		c.drop()
	}
	s.clients = nil
}

// Close cuts every connection for good, and waits for their handlers.
func (s *Sockets) Close() {
	s.node.Lock()
	s.closed = true
	s.node.Unlock()
	s.Drop(true)
	s.serving.Wait()
}

// admit returns a new client, or the status that refuses it.
func (s *Sockets) admit() (*socketClient, int) {
	s.node.Lock()
	defer s.node.Unlock()
	s.opened = slices.DeleteFunc(s.opened, func(at time.Time) bool { return time.Since(at) >= time.Minute })
	switch {
	case s.refuse || s.closed:
		return nil, http.StatusServiceUnavailable
	case len(s.clients) == maxSockets,
		s.limits && (len(s.clients) == network.SocketConnections || len(s.opened) == network.SocketConnectsPerMinute):
		return nil, http.StatusTooManyRequests
	case s.limits:
		s.opened = append(s.opened, time.Now())
	}
	c := &socketClient{queue: make(chan []byte, socketQueue), gone: make(chan struct{})}
	c.drop = sync.OnceFunc(func() { close(c.gone) })
	s.clients = append(s.clients, c)
	s.serving.Add(1)
	return c, 0
}

func (s *Sockets) leave(c *socketClient) {
	defer s.serving.Done()
	s.node.Lock()
	defer s.node.Unlock()
	s.clients = slices.DeleteFunc(s.clients, func(other *socketClient) bool { return other == c })
}

func (s *Sockets) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	c, status := s.admit()
	if c == nil {
		http.Error(w, http.StatusText(status), status)
		return
	}
	defer s.leave(c)
	upgrader := websocket.Upgrader{CheckOrigin: func(*http.Request) bool { return true }} // the devnet's guard has checked it
	ws, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return // Upgrade has answered
	}
	ws.SetReadLimit(maxRequest)
	var tasks sync.WaitGroup
	tasks.Go(func() { s.read(c, ws) })
	tasks.Go(func() { s.write(c, ws) })
	<-c.gone
	_ = ws.Close() // this ends both tasks
	tasks.Wait()
}

func (s *Sockets) read(c *socketClient, ws *websocket.Conn) {
	defer c.drop()
	for {
		_, request, err := ws.ReadMessage()
		if err != nil {
			return
		}
		s.answer(c, request)
	}
}

func (s *Sockets) write(c *socketClient, ws *websocket.Conn) {
	defer c.drop()
	tick := time.NewTicker(socketTick)
	defer tick.Stop()
	for last := time.Now(); time.Since(last) < socketIdle; {
		select {
		case <-c.gone:
			return
		case <-tick.C:
			s.pushStates(c)
		case message := <-c.queue:
			last = time.Now()
			if ws.SetWriteDeadline(last.Add(socketIdle)) != nil || ws.WriteMessage(websocket.TextMessage, message) != nil {
				return
			}
		}
	}
}

// send queues a message, and drops a client that has fallen too far behind.
func (c *socketClient) send(channel string, data any) {
	message, _ := json.Marshal(struct { // all of the devnet's replies encode
		Channel string `json:"channel"`
		Data    any    `json:"data,omitempty"`
	}{channel, data})
	select {
	case <-c.gone:
	case c.queue <- message:
	default:
		c.drop()
	}
}
