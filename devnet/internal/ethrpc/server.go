// Package ethrpc serves the devnet's EVM in the dialect of the official JSON-RPC, and in
// that of a development node such as anvil.
package ethrpc

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/devnet/internal/meter"
	"github.com/hlevm/hlevm/devnet/internal/node"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/network"
)

const (
	maxBody    = 5 << 20
	maxSockets = 256
)

// Directions answers a request that has come to the wrong path.
const Directions = "This is hlevm's devnet. POST JSON-RPC to /evm, or to / for a node like anvil, and HyperCore's API to /info and /exchange. Core's WebSocket is /ws."

// Server is the handler of JSON-RPC, over HTTP and WebSocket. At the path / it answers as a
// development node does, and at any other as the official RPC does.
type Server struct {
	official, development *rpc.Server
	meter                 *meter.Meter
	sockets               atomic.Int64
	controls              reflect.Type
}

// New returns a server that signs with keys, and offers the methods of controls as
// devnet_*. Without controls it has no method that steers the node.
func New(n *node.Node, m *meter.Meter, keys []*evm.Key, controls any) (*Server, error) {
	all := &watches{n, map[rpc.ID]*watch{}}
	n.Watchers = append(n.Watchers, all)
	official := eth{n: n, watches: all, wallet: &wallet{keys: keys, impersonated: map[common.Address]bool{}}, limits: m.Limits}
	development := official
	development.development = true
	s := &Server{official: rpc.NewServer(), development: rpc.NewServer(), meter: m, controls: reflect.TypeOf(controls)}
	return s, errors.Join(register(s.official, &official, controls), register(s.development, &development, controls))
}

// cheatPrefixes are the namespaces of the cheats.
var cheatPrefixes = []string{"evm", "anvil", "hardhat"}

func register(s *rpc.Server, e *eth, controls any) error {
	s.SetHTTPBodyLimit(maxBody)
	s.SetWebsocketReadLimit(maxBody)
	err := errors.Join(
		s.RegisterName("eth", e), s.RegisterName("net", netAPI{e.n.Network.ChainID}), s.RegisterName("web3", web3API{e.development}),
		s.RegisterName("debug", debugAPI{e}), s.RegisterName("txpool", txpoolAPI{e}), s.RegisterName("personal", personalAPI{e.wallet}),
	)
	if controls == nil {
		return err
	}
	for _, prefix := range cheatPrefixes {
		err = errors.Join(err, s.RegisterName(prefix, cheats{e, prefix}))
	}
	return errors.Join(err, s.RegisterName("devnet", controls), s.RegisterName("devnet", undoneAPI{e}))
}

// Close cuts the WebSockets.
func (s *Server) Close() {
	s.official.Stop()
	s.development.Stop()
}

func isHardhat(userAgent string) bool {
	return strings.HasPrefix(strings.ToLower(userAgent), "hardhat")
}

// serverFor gives Hardhat a development node at any path: its helpers refuse any other,
// and its matchers would take the latest balance for an earlier one.
func (s *Server) serverFor(r *http.Request) *rpc.Server {
	if r.URL.Path == "/" || isHardhat(r.UserAgent()) {
		return s.development
	}
	return s.official
}

// ServeSocket serves JSON-RPC over a WebSocket. The public limits do not apply to it, since
// the official RPC has none.
func (s *Server) ServeSocket(w http.ResponseWriter, r *http.Request) {
	defer s.sockets.Add(-1)
	if s.sockets.Add(1) > maxSockets {
		http.Error(w, fmt.Sprintf("the devnet serves JSON-RPC on at most %d WebSockets", maxSockets), http.StatusTooManyRequests)
		return
	}
	s.serverFor(r).WebsocketHandler([]string{"*"}).ServeHTTP(w, r) // the devnet's guard has checked the origin
}

type netAPI struct{ chainID uint64 }

func (n netAPI) Version() string { return strconv.FormatUint(n.chainID, 10) }

func (netAPI) Listening() bool { return true }

type web3API struct{ development bool }

// ClientVersion starts with "anvil" in the development dialect, since that is how Hardhat's
// helpers tell that they may steer a node.
func (w web3API) ClientVersion() string {
	const name = "hlevm devnet"
	if w.development {
		return "anvil-compatible " + name
	}
	return name
}

func (web3API) Sha3(data hexutil.Bytes) common.Hash { return crypto.Keccak256Hash(data) }

// rpcError is an error with one of the official RPC's codes.
type rpcError struct {
	Code    int    `json:"code"`
	Message string `json:"message"`
}

func (e rpcError) Error() string  { return e.Message }
func (e rpcError) ErrorCode() int { return e.Code }

func invalidParams(format string, args ...any) error {
	return rpcError{-32602, fmt.Sprintf(format, args...)}
}

type call struct {
	ID     json.RawMessage `json:"id"`
	Method string          `json:"method"`
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if err != nil {
		http.Error(w, err.Error(), http.StatusRequestEntityTooLarge)
		return
	}
	var single call
	var calls []call
	if !json.Valid(body) {
		refuse(w, nil, rpcError{-32700, "Parse error"})
		return
	}
	if json.Unmarshal(body, &single) == nil {
		calls = []call{single}
	} else {
		_ = json.Unmarshal(body, &calls) // geth names what is wrong with it
	}
	var methods []string
	for _, c := range calls {
		if prefix, _, _ := strings.Cut(c.Method, "_"); prefix != "devnet" && !slices.Contains(cheatPrefixes, prefix) {
			methods = append(methods, c.Method)
		}
	}
	switch {
	case r.URL.Path == "/" && len(calls) == 1 && calls[0].Method == "":
		http.Error(w, Directions, http.StatusNotFound)
	case len(methods) > 0 && !s.meter.RPC(methods):
		refuse(w, single.ID, rpcError{-32005, "rate limited"})
	case s.meter.Limits && len(calls) > network.RPCBatchCalls:
		refuse(w, nil, rpcError{-32010, fmt.Sprintf("The batch request was too large: exceeded max limit of %d", network.RPCBatchCalls)})
	default:
		body = eitherNumberForm(s.controls, body)
		r.Body, r.ContentLength = io.NopCloser(bytes.NewReader(body)), int64(len(body))
		s.serverFor(r).ServeHTTP(w, r)
	}
}

func refuse(w http.ResponseWriter, id json.RawMessage, e rpcError) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(struct { // it fails only if the client has gone
		Version string          `json:"jsonrpc"`
		ID      json.RawMessage `json:"id"`
		Error   rpcError        `json:"error"`
	}{"2.0", id, e})
}
