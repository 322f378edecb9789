package devnet

import (
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/hlevm/hlevm/devnet/internal/api"
	"github.com/hlevm/hlevm/devnet/internal/ethrpc"
)

func (c *Controls) handler() (http.Handler, error) {
	evm, err := ethrpc.New(c.node, c.meter, rpcControls{c})
	if err != nil {
		return nil, err
	}
	core := &api.Server{Node: c.node, Meter: c.meter, Now: time.Now}
	mux := http.NewServeMux()
	mux.Handle("POST /evm", evm)
	mux.HandleFunc("POST /info", core.Info)
	mux.HandleFunc("POST /exchange", core.Exchange)
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "This is hlevm's devnet. POST JSON-RPC to /evm, and HyperCore's API to /info and /exchange.", http.StatusNotFound)
	})
	mux.HandleFunc("/ws", func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "The devnet does not simulate the WebSocket API.", http.StatusNotImplemented)
	})
	return allowLocalPages(mux), nil
}

// allowLocalPages lets a web app that is served from this machine call the devnet.
func allowLocalPages(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		origin, err := url.Parse(r.Header.Get("Origin"))
		if err == nil && (origin.Hostname() == "localhost" || net.ParseIP(origin.Hostname()).IsLoopback()) {
			w.Header().Set("Access-Control-Allow-Origin", r.Header.Get("Origin"))
			w.Header().Set("Access-Control-Allow-Headers", "*")
			if r.Method == http.MethodOptions {
				return
			}
		}
		next.ServeHTTP(w, r)
	})
}
