package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"golang.org/x/time/rate"

	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// upstream is the node that takes the methods which an index cannot answer. Each
// call is sent once. Its URL may hold a key, which no client and no log gets.
type upstream struct {
	url      string
	net      network.Network
	client   *http.Client
	log      *slog.Logger
	warnings rate.Sometimes
	// checked is true once it has given the index's chain id.
	checked atomic.Bool
	// genesis is block 0's hash, once a call has needed it.
	genesis atomic.Pointer[common.Hash]
}

// newUpstream fails for another chain's node. One that is down must not keep the
// index from being served, so it is checked before its first call instead.
func newUpstream(ctx context.Context, net network.Network, options Options) (*upstream, error) {
	u := &upstream{
		url: options.Upstream, net: net, client: web.NewClient(0),
		log: options.Log, warnings: rate.Sometimes{First: 3, Interval: 30 * time.Second},
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	if id, err := u.chainID(ctx); err != nil {
		u.log.Warn(fmt.Sprintf("the upstream %s gave no chain id, and will be asked again before its first call", web.Redact(u.url)))
	} else if err := u.check(id); err != nil {
		return nil, err
	}
	return u, nil
}

func (u *upstream) chainID(ctx context.Context) (uint64, error) {
	result, err := u.post(ctx, "eth_chainId", json.RawMessage("[]"))
	if err != nil {
		return 0, err
	}
	var id hexutil.Uint64
	if json.Unmarshal(result, &id) != nil {
		return 0, errorf(codeUpstream, "the upstream gave no chain id")
	}
	return uint64(id), nil
}

func (u *upstream) check(id uint64) error {
	if id != u.net.ChainID {
		return errorf(codeUpstream, "the upstream's chain id is %d, but the index is of %s, whose id is %d: choose another --upstream", id, u.net.Name, u.net.ChainID)
	}
	u.checked.Store(true)
	return nil
}

func (u *upstream) call(ctx context.Context, method string, params json.RawMessage) ([]byte, error) {
	if !u.checked.Load() {
		id, err := u.chainID(ctx)
		if err == nil {
			err = u.check(id)
		}
		if err != nil {
			return nil, err
		}
	}
	return u.post(ctx, method, params)
}

func (u *upstream) post(ctx context.Context, method string, params json.RawMessage) ([]byte, error) {
	body, err := json.Marshal(call{Version: "2.0", ID: json.RawMessage("1"), Method: method, Params: params})
	if err != nil {
		return nil, err
	}
	if body, err = web.Post(ctx, u.client, u.url, body); err != nil {
		return nil, u.failed(err)
	}
	var reply struct{ Result, Error json.RawMessage }
	var refusal *rpcError
	if err = json.Unmarshal(body, &reply); err == nil && reply.Error != nil {
		err = json.Unmarshal([]byte(web.Scrub(string(reply.Error), u.url)), &refusal)
	}
	switch {
	case err != nil || refusal == nil && reply.Result == nil:
		return nil, u.failed(errors.New("its reply is not JSON-RPC"))
	case refusal != nil:
		refusal.relayed = true
		return nil, refusal
	}
	return reply.Result, nil
}

// failed logs the cause, and returns an error that does not name the upstream.
func (u *upstream) failed(cause error) *rpcError {
	if !errors.Is(cause, context.Canceled) {
		u.warnings.Do(func() {
			u.log.Warn(fmt.Sprintf("the upstream %s: %s", web.Redact(u.url), web.Scrub(cause.Error(), u.url)))
		})
	}
	if status, ok := errors.AsType[*web.StatusError](cause); ok {
		code := codeUpstream
		if fault.Of(cause) == fault.RateLimited {
			code = codeRateLimited // which clients know to wait out
		}
		return errorf(code, "the upstream answered HTTP %d %s", status.Code, http.StatusText(status.Code))
	}
	return errorf(codeUpstream, "the upstream did not answer, though it may have got the call; the server's log says why")
}

// managesNode reports whether a method is meant for a node's operator. Such a method is
// never passed on, since the upstream may trust this server as its operator.
func managesNode(method string) bool {
	namespace, _, _ := strings.Cut(strings.ToLower(method), "_")
	return slices.Contains([]string{"admin", "personal", "miner", "engine"}, namespace) || strings.HasPrefix(method, "debug_set")
}
