package devnet

import (
	"context"
	"net"
	"net/http"
	"sync"
)

// StartInMemory starts a devnet that has no socket, and so works under a fake clock.
// Requests reach it through the handler.
func StartInMemory(o Options) (*Devnet, http.Handler, error) {
	d, err := start(context.Background(), &idleListener{closed: make(chan struct{})}, o)
	if err != nil {
		return nil, nil, err
	}
	return d, d.handler(o.guard()), nil
}

type idleListener struct {
	closed chan struct{}
	once   sync.Once
}

func (l *idleListener) Accept() (net.Conn, error) {
	<-l.closed
	return nil, net.ErrClosed
}

func (l *idleListener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}

func (*idleListener) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 1} }
