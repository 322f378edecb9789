package devnet

import (
	"errors"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/gorilla/websocket"

	"github.com/hlevm/hlevm/devnet/internal/api"
	"github.com/hlevm/hlevm/devnet/internal/ethrpc"
	"github.com/hlevm/hlevm/devnet/internal/meter"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// Replica returns a handler that answers reads on /evm and /info as the devnet
// does at this moment, however far the devnet moves on. It stands for a node
// that has fallen behind. Do not send it transactions: they are never mined.
func (d *Devnet) Replica() (http.Handler, error) {
	if d.Origin() != nil {
		return nil, errors.New("a fork has no replicas")
	}
	defer d.lock()()
	frozen, unmetered := d.node.ReadCopy(), &meter.Meter{}
	evm, err := ethrpc.New(frozen, unmetered, nil, nil)
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("POST /evm", evm)
	mux.HandleFunc("POST /info", (&api.Server{Node: frozen, Meter: unmetered, Now: time.Now}).Info)
	return mux, nil
}

func (d *Devnet) handler(guard web.Guard) http.Handler {
	c := d.Controls
	core := &api.Server{Node: c.node, Meter: c.meter, Now: time.Now}
	mux := http.NewServeMux()
	mux.Handle("POST /evm", d.rpc)
	mux.Handle("POST /{$}", d.rpc)
	mux.HandleFunc("GET /evm", d.upgrading(http.StatusMethodNotAllowed))
	mux.HandleFunc("/{$}", d.upgrading(http.StatusNotFound))
	mux.HandleFunc("POST /info", core.Info)
	mux.HandleFunc("POST /exchange", core.Exchange)
	mux.Handle("/ws", c.sockets)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch forbidden := guard.Admit(w.Header(), r); {
		case forbidden != nil:
			http.Error(w, forbidden.Message, http.StatusForbidden)
		case r.Method != http.MethodOptions:
			mux.ServeHTTP(w, r)
		}
	})
}

// upgrading serves JSON-RPC to a WebSocket, and tells any other request where things are.
func (d *Devnet) upgrading(status int) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if websocket.IsWebSocketUpgrade(r) {
			d.rpc.ServeSocket(w, r)
			return
		}
		http.Error(w, ethrpc.Directions, status)
	}
}

// guard admits the options' hosts and origins, the name that the devnet listens
// on, and pages that are served from this machine.
func (o Options) guard() web.Guard {
	split := func(list string) []string {
		return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
	}
	guard := web.Guard{Hosts: split(o.Hosts), Origins: split(o.Origins), LocalPages: true}
	if name, _, _ := net.SplitHostPort(o.Listen); name != "" && !strings.ContainsAny(name, ":*") {
		guard.Hosts = append(guard.Hosts, name)
	}
	return guard
}
