// Package devnet runs a local Hyperliquid: geth's EVM beside a simulated
// HyperCore, behind one port that serves /evm, /info, /exchange and /ws.
//
// It has testnet's parameters, so other clients work against it unchanged. It
// is as unforgiving as the chain: a transfer that would be lost there is lost
// here, and [Controls.Incidents] says why.
package devnet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/hlevm/hlevm/devnet/internal/api"
	"github.com/hlevm/hlevm/devnet/internal/ethrpc"
	"github.com/hlevm/hlevm/devnet/internal/meter"
	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// maxConnections is the most HTTP connections that a devnet keeps open.
const maxConnections = 1024

// Options configure a devnet. The zero value suits a test.
type Options struct {
	// Listen is the address to serve on. The default is a free loopback port.
	Listen string
	// Mining says when blocks are made. The default is OnWork.
	Mining Mining
	// BlockTime and BigBlockTime are the periods of the two timers. With OnTimer
	// they default to a second and a minute; with OnWork, to no timer.
	BlockTime, BigBlockTime time.Duration
	// Archive is an empty or new folder, to which blocks are written in the
	// format of Hyperliquid's S3 archive, beside the state before them in genesis.json.
	Archive string
	// Limits turns on the rate, batch and range limits of the public endpoints.
	Limits bool
	// Log receives a record for each Incident.
	Log *slog.Logger
	// Hosts are the names that the devnet answers to, besides localhost, IP addresses
	// and the name in Listen. Origins are those whose web pages may call it, besides
	// pages from this machine. Each is a list with commas, or "*" for all.
	Hosts, Origins string
	// Fork, if its RPC is set, starts the devnet from another network's state.
	Fork Fork
	// State is a file that keeps the chain across restarts. A missing or empty one starts a
	// new chain. With a chain in it, Archive may also be the folder of an earlier run.
	State string
}

// Devnet is a running local network.
type Devnet struct {
	// URL is the base of /evm, /info, /exchange and /ws.
	URL string
	// Network points at this devnet.
	Network network.Network
	// Accounts are ten accounts that are funded on both sides.
	Accounts []Account
	*Controls

	state  *node.State // nil without Options.State
	server *web.Server
	rpc    *ethrpc.Server
	stop   context.CancelCauseFunc
	done   context.Context
	tasks  sync.WaitGroup
}

// TB is the part of testing.TB that New uses.
type TB interface {
	Helper()
	Fatal(args ...any)
	Cleanup(func())
}

// New starts a devnet that stops when the test ends. It takes at most one Options.
func New(t TB, options ...Options) *Devnet {
	t.Helper()
	if len(options) > 1 {
		t.Fatal("devnet.New takes at most one Options")
	}
	d, err := Start(cmp.Or(options...))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := d.Close(); err != nil {
			t.Fatal(err)
		}
	})
	return d
}

// Start starts a devnet, which answers requests from then until Close.
func Start(o Options) (*Devnet, error) { return StartContext(context.Background(), o) }

// StartContext is like Start. A fork reads its upstream before it starts, and ctx can cancel
// those reads. It has no effect once the devnet runs.
func StartContext(ctx context.Context, o Options) (*Devnet, error) {
	o.Mining = cmp.Or(o.Mining, OnWork)
	if err := errors.Join(o.Mining.check(), o.guard().Check()); err != nil {
		return nil, err
	}
	// Listen first, so that a port in use leaves the archive empty.
	listener, err := net.Listen("tcp", cmp.Or(o.Listen, "127.0.0.1:0"))
	if err != nil {
		return nil, fmt.Errorf("starting the devnet: %w", err)
	}
	d, err := start(ctx, listener, o)
	if err != nil {
		_ = listener.Close()
		return nil, fmt.Errorf("starting the devnet: %w", err)
	}
	return d, nil
}

func start(ctx context.Context, listener net.Listener, o Options) (_ *Devnet, err error) {
	var state *node.State
	if o.State != "" {
		if state, err = node.OpenState(o.State); err != nil {
			return nil, err
		}
		defer func() {
			if err != nil {
				_ = state.Close() // the first failure is the one to report
			}
		}()
	}
	accounts, addresses, err := developmentAccounts()
	if err != nil {
		return nil, err
	}
	n, err := openNode(ctx, o, state, addresses, cmp.Or(o.Log, slog.New(slog.DiscardHandler)))
	if err != nil {
		return nil, err
	}
	periods := [2]time.Duration{max(o.BlockTime, 0), max(o.BigBlockTime, 0)}
	n.SetSchedule(o.Mining.schedule(periods))
	controls := &Controls{node: n, meter: &meter.Meter{Limits: o.Limits}, sockets: api.NewSockets(n, o.Limits), periods: periods}
	d := &Devnet{URL: urlOf(listener), Network: n.Network, Accounts: accounts, Controls: controls, state: state}
	d.Network.RPC, d.Network.API = d.URL+"/evm", d.URL
	var keys []*evm.Key
	for _, account := range accounts {
		keys = append(keys, account.Key)
	}
	if d.rpc, err = ethrpc.New(n, controls.meter, keys, rpcControls{controls}); err != nil {
		return nil, err
	}
	d.server = web.NewServer(onlySaved(state, withholding(n, d.handler(o.guard()))), maxConnections)
	d.server.ReadTimeout = time.Minute
	d.done, d.stop = context.WithCancelCause(context.Background())
	d.tasks.Go(func() { d.stop(d.server.Serve(listener)) })
	d.tasks.Go(func() { d.stop(n.RunTimers(d.done)) })
	return d, nil
}

func urlOf(listener net.Listener) string {
	address := *listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String()
}

// Done is closed when the devnet has been closed or has failed.
func (d *Devnet) Done() <-chan struct{} { return d.done.Done() }

// Close stops the devnet. It returns the failure that stopped it earlier, such
// as a block that could not be written to the archive.
func (d *Devnet) Close() (err error) {
	d.stop(http.ErrServerClosed)
	_ = d.server.Close() // nothing is left to save
	if u := d.node.Upstream(); u != nil {
		u.Close()
	}
	d.rpc.Close()
	d.sockets.Close()
	d.tasks.Wait()
	d.node.Lock()
	defer d.node.Unlock()
	if d.state != nil {
		defer func() { err = errors.Join(err, d.state.Close()) }()
	}
	if err := context.Cause(d.done); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return d.node.Err()
}
