package hypercore

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// Client talks to one network's API, and is safe for concurrent use. Each
// method makes one request unless it says otherwise, and caches nothing. Reads
// are retried after a lost reply, a 5xx or a rate limit.
type Client struct {
	network  network.Network
	endpoint endpoint.Endpoint
	notifier *notifier
}

// Option changes a client's defaults.
type Option func(*Client)

// WithHTTPClient makes requests through client.
func WithHTTPClient(client *http.Client) Option {
	return func(c *Client) { c.endpoint.SetHTTP(client) }
}

// WithWeightLimit sets the weight to spend in a minute; 0 lifts the limit. By
// default only Hyperliquid's public API has one, of 1,200.
func WithWeightLimit(perMinute int) Option {
	return func(c *Client) { c.endpoint.SetLimit(perMinute) }
}

// NewClient returns a client of n.API. It makes no request.
func NewClient(n network.Network, options ...Option) *Client {
	c := &Client{network: n, endpoint: endpoint.New(n.API, network.APIWeightPerMinute), notifier: &notifier{}}
	c.endpoint.Chain = n.HyperliquidChain
	for _, option := range options {
		option(c)
	}
	return c
}

// Network returns the network that the client is for.
func (c *Client) Network() network.Network { return c.network }

// Time returns the time of the newest Core block that the answering node has, at
// a weight of 2. It is in the past if that node lags.
func (c *Client) Time(ctx context.Context) (time.Time, error) {
	status, err := info[struct {
		Time int64 `json:"time"`
	}](ctx, c, query{Type: "exchangeStatus"})
	return time.UnixMilli(status.Time), err
}

func (c *Client) url(path string) string { return endpoint.APIURL(c.network.API, path) }

// query is the body of an /info request.
type query struct {
	Type      string          `json:"type"`
	User      *common.Address `json:"user,omitempty"`
	Source    *common.Address `json:"source,omitempty"`
	Dex       Dex             `json:"dex,omitempty"`
	TokenID   *TokenID        `json:"tokenId,omitempty"`
	StartTime *int64          `json:"startTime,omitempty"`
	EndTime   *int64          `json:"endTime,omitempty"`
}

func info[T any](ctx context.Context, c *Client, q query) (T, error) {
	return parseInfo(ctx, c, q, decode[T])
}

func parseInfo[T any](ctx context.Context, c *Client, q query, parse func([]byte) (T, error)) (T, error) {
	body, err := json.Marshal(q)
	if err != nil {
		return *new(T), err
	}
	return postInfo(ctx, c, q.Type, body, parse)
}

func postInfo[T any](ctx context.Context, c *Client, infoType string, body []byte, parse func([]byte) (T, error)) (T, error) {
	var v T
	err := endpoint.Retry(ctx, func() error {
		reply, err := c.endpoint.Post(ctx, c.url("/info"), endpoint.InfoWeight(infoType), body)
		if err != nil {
			return err
		}
		v, err = parseQuietly(c, reply, parse)
		return endpoint.Permanent(err)
	})
	if err != nil {
		return v, fmt.Errorf("%s from %s: %w", infoType, web.Redact(c.url("/info")), err)
	}
	return v, nil
}

// parseQuietly parses a reply, and keeps the URL's key out of the error. A provider
// may refuse a key with status 200 and quote it, and an error may quote the reply.
func parseQuietly[T any](c *Client, reply []byte, parse func([]byte) (T, error)) (T, error) {
	v, err := parse(reply)
	if err == nil {
		return v, nil
	}
	_, scrubbed := parse([]byte(web.Scrub(string(reply), c.network.API)))
	return v, cmp.Or(scrubbed, err)
}
