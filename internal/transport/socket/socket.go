// Package socket opens WebSockets to Core's API, and counts what this process uses of
// the limits that the API sets for each IP address.
package socket

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/gorilla/websocket"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/internal/version"
)

// MaxMessage is the largest message that a connection reads.
const MaxMessage = 16 << 20

const handshakeTime = 10 * time.Second

// Dialer opens connections to one API.
type Dialer struct {
	api    string
	url    string
	header http.Header
	dialer websocket.Dialer
}

// NewDialer returns a dialer of api's /ws, which takes the proxy, TLS settings and dial
// function of client. It refuses a client with a transport of another kind, since a
// connection would bypass whatever that transport does.
func NewDialer(api string, client *http.Client) (*Dialer, error) {
	if err := web.CheckURL(api); err != nil {
		return nil, err
	}
	roundTripper := client.Transport
	if roundTripper == nil {
		roundTripper = http.DefaultTransport
	}
	transport, ok := roundTripper.(*http.Transport)
	if !ok {
		return nil, errors.New("a WebSocket cannot pass through a custom http.RoundTripper: subscribe with a client whose transport is an *http.Transport")
	}
	u, err := url.Parse(endpoint.APIURL(api, "/ws"))
	if err != nil {
		return nil, web.CheckURL("")
	}
	d := &Dialer{api: api, header: http.Header{"User-Agent": {version.Agent()}}, dialer: websocket.Dialer{
		Proxy: transport.Proxy, NetDialContext: transport.DialContext, HandshakeTimeout: handshakeTime,
	}}
	if transport.DialContext == nil {
		d.dialer.NetDialContext = new(net.Dialer).DialContext
	}
	if config := transport.TLSClientConfig; config != nil {
		d.dialer.TLSClientConfig = config.Clone()
		d.dialer.TLSClientConfig.NextProtos = nil // the handshake needs HTTP/1.1
	}
	if u.User != nil {
		password, _ := u.User.Password()
		d.header.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(u.User.Username()+":"+password)))
	}
	u.Scheme, u.User = "ws"+u.Scheme[len("http"):], nil
	d.url = u.String()
	return d, nil
}

// String returns the URL without its secrets.
func (d *Dialer) String() string { return web.Redact(d.url) }

// Scrub takes the URL's secrets out of a text from the server.
func (d *Dialer) Scrub(text string) string { return web.Scrub(text, d.api) }

// Dial opens a connection. A refusal wraps a *web.StatusError.
func (d *Dialer) Dial(ctx context.Context) (*websocket.Conn, error) {
	// The library stops heeding the context once it has connected, so a server that never
	// answers the handshake would hold up a caller who has given up.
	dialer, keep := d.dialer, func() bool { return true }
	dialer.NetDialContext = func(dialCtx context.Context, network, address string) (net.Conn, error) {
		conn, err := d.dialer.NetDialContext(dialCtx, network, address)
		if err == nil {
			keep = context.AfterFunc(ctx, func() { conn.Close() })
		}
		return conn, err
	}
	conn, reply, err := dialer.DialContext(ctx, d.url, d.header)
	keep()
	if reply != nil {
		defer reply.Body.Close()
	}
	switch {
	case err == nil:
		conn.SetReadLimit(MaxMessage)
		return conn, nil
	case reply != nil:
		return nil, fmt.Errorf("the server did not open a WebSocket: %w", &web.StatusError{Code: reply.StatusCode})
	}
	return nil, errors.New(d.Scrub(err.Error()))
}
