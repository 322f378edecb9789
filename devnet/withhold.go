package devnet

import (
	"bufio"
	"errors"
	"net"
	"net/http"

	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// withholding keeps a fork from giving an answer that may rest on a read that failed. It
// stands in front of every route, so that no method has to remember to check.
func withholding(n *node.Node, next http.Handler) http.Handler {
	u := n.Upstream()
	if u == nil {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if n.Network.HyperliquidChain == network.MainnetFork().HyperliquidChain {
			w.Header().Set(web.ChainHeader, n.Network.HyperliquidChain)
		}
		next.ServeHTTP(&withheldReply{ResponseWriter: w, failedSince: u.Watch()}, r)
	})
}

// onlySaved keeps a devnet from answering with what it has failed to save.
func onlySaved(state *node.State, next http.Handler) http.Handler {
	if state == nil {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(&withheldReply{ResponseWriter: w, failedSince: state.Failure}, r)
	})
}

// withheldReply sends an error in place of a reply, if a read from the upstream or a
// save has failed since its request came.
type withheldReply struct {
	http.ResponseWriter
	failedSince       func() error
	decided, withheld bool
}

func (w *withheldReply) decide() (withheld bool) {
	if w.decided {
		return w.withheld
	}
	err := w.failedSince()
	w.decided, w.withheld = true, err != nil
	if w.withheld {
		// A 5xx status tells the client that the outcome is unknown, and not that it was refused.
		w.Header().Del("Content-Length")
		http.Error(w.ResponseWriter, err.Error(), http.StatusBadGateway)
	}
	return w.withheld
}

func (w *withheldReply) WriteHeader(status int) {
	if !w.decide() {
		w.ResponseWriter.WriteHeader(status)
	}
}

func (w *withheldReply) Write(data []byte) (int, error) {
	if w.decide() {
		return len(data), nil
	}
	return w.ResponseWriter.Write(data)
}

// Hijack gives a WebSocket a connection that is cut after a failure.
func (w *withheldReply) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffers, err := http.NewResponseController(w.ResponseWriter).Hijack()
	if err != nil {
		return nil, nil, err
	}
	cut := withheldConn{conn, w.failedSince}
	buffers.Writer.Reset(cut)
	return cut, buffers, nil
}

type withheldConn struct {
	net.Conn
	failedSince func() error
}

func (c withheldConn) Write(data []byte) (int, error) {
	if err := c.failedSince(); err != nil {
		return 0, errors.Join(err, c.Close())
	}
	return c.Conn.Write(data)
}
