package devnet

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/api"
	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/devnet/internal/upstream"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// Fork names a network for a devnet to start from. The devnet reads its state when that is
// first needed, and sends it nothing else. A fork of mainnet is a [network.MainnetFork].
type Fork struct {
	// RPC is the URL of its JSON-RPC, or "mainnet" or "testnet" for the public one.
	RPC string
	// API is the base URL of its /info. The default is on the RPC's server if that is a
	// devnet or on this machine, and otherwise the network's public one.
	API string
	// Block is the block to start from, which needs an RPC with past state. 0 is the latest.
	Block uint64
}

// Origin says where a fork began.
type Origin struct {
	// Network is "mainnet", "testnet" or "devnet".
	Network string `json:"network"`
	// RPC and API are the upstream's URLs, without any part that may be a secret.
	RPC   string `json:"rpc"`
	API   string `json:"api"`
	Block uint64 `json:"block"`
	// Pinned is set if the EVM's state is that of Block. Otherwise each account and slot is
	// as it was when the fork first read it, which always holds for Core.
	Pinned bool `json:"pinned"`
}

// Origin returns where the devnet was forked from, or nil.
func (d *Devnet) Origin() *Origin { return originOf(d.node.Upstream()) }

func originOf(u *upstream.Upstream) *Origin {
	if u == nil {
		return nil
	}
	o := &Origin{u.Network.Name, web.Redact(u.Network.RPC), web.Redact(u.Network.API), u.Block.Number, u.Pinned}
	if u.IsDevnet {
		o.Network = network.Devnet().Name
	}
	return o
}

// forkNode makes the node of a fork. ctx bounds only the start.
func forkNode(ctx context.Context, f Fork, log *slog.Logger, build func(*upstream.Upstream) (*node.Node, error)) (*node.Node, error) {
	reads, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer context.AfterFunc(ctx, stop)()
	u, err := upstream.Open(reads, upstream.Source(f))
	if err != nil {
		return nil, fmt.Errorf("forking: %w", err)
	}
	n, err := build(u)
	if err != nil {
		u.Close()
		return nil, fmt.Errorf("forking: %w", err)
	}
	if !u.Pinned {
		log.Warn("this RPC shows no state of past blocks, so the fork is not pinned: it reads each account and slot when it first needs it, and two of them may be from different moments. An archive node avoids that")
	}
	if originOf(u).Network == network.Testnet().Name {
		log.Warn("a fork of testnet keeps testnet's chain id, so what you sign for it is valid on testnet too")
	}
	return n, nil
}

// Act carries out an /exchange action as any account, with no signature or nonce. If Core
// refuses some of its orders or cancels, the others still count, and Act returns an error.
func (c *Controls) Act(account common.Address, action json.RawMessage) (err error) {
	defer c.watchFailures(&err)()
	return (&api.Server{Node: c.node, Meter: c.meter, Now: time.Now}).Impersonate(account, action)
}

// watchFailures returns a function that sets err if a read from the upstream has failed in
// between, or if the state file can no longer be written.
func (c *Controls) watchFailures(err *error) (check func()) {
	failedSince := func() error { return nil }
	if u := c.node.Upstream(); u != nil {
		failedSince = u.Watch()
	}
	return func() { *err = cmp.Or(failedSince(), c.node.Unsaved(), *err) }
}

// lockOr is lock for a control that can report that a fork's upstream, or a save, has failed.
func (c *Controls) lockOr(err *error) (unlock func()) {
	check, release := c.watchFailures(err), c.lock()
	return func() {
		release()
		check()
	}
}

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

// withheldReply sends an error in place of a reply, if a read has failed since its request came.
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
	if w.decided, w.withheld = true, err != nil; w.withheld {
		// The status is a server's fault, after which no client takes a request for refused.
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
