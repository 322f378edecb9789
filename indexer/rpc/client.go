package rpc

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/jsonscan"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

// client makes batches of calls, once each, and leaves their results undecoded,
// since the pipeline decodes them on all cores.
type client struct {
	url      string
	endpoint endpoint.Endpoint
	// batch is the most calls in a request. It halves when one is refused.
	batch atomic.Int64
	// resume is the end of the wait that the endpoint last asked for with Retry-After.
	resume atomic.Pointer[time.Time]
}

// call is one JSON-RPC call, and then its outcome.
type call struct {
	method string
	params string // JSON, without the brackets
	result []byte
	err    error
}

// callError is an error that the endpoint gave for a call.
type callError struct {
	code    int
	message string
}

func (e *callError) Error() string {
	message := fmt.Sprintf("%.500s", e.message)
	if len(message) < len(e.message) {
		message += "…"
	}
	return fmt.Sprintf("%s (code %d)", message, e.code)
}

// ErrorCode lets fault.Of read the error.
func (e *callError) ErrorCode() int { return e.code }

func (e *callError) Is(target error) bool {
	return target == indexer.ErrRateLimited && fault.OfCall(e.code, e.message) == fault.RateLimited
}

var (
	errNull     = errors.New("the endpoint answered null")
	errNoAnswer = errors.New("the batch's reply leaves the call out")
)

// do makes the calls in as few requests as the endpoint takes, and sets each
// one's result or error. After a failed request, the rest fail with it.
func (c *client) do(ctx context.Context, calls ...*call) {
	before := c.batch.Load()
	for len(calls) > 0 {
		size := min(len(calls), int(c.batch.Load()))
		err := c.request(ctx, calls[:size])
		switch {
		case err == nil:
			calls = calls[size:]
		case size > network.RPCBatchCalls && refusesBatch(err):
			c.batch.Store(min(c.batch.Load(), network.RPCBatchCalls))
		case size > 1 && refusesBatch(err):
			c.batch.Store(min(c.batch.Load(), int64(size/2)))
		default:
			if refusesBatch(err) { // a lone call is too large itself, so the batch's length was not the cause
				c.batch.Store(before)
			}
			for _, failed := range calls {
				failed.result, failed.err = nil, err
			}
			return
		}
	}
}

func refusesBatch(err error) bool {
	return fault.Of(err) == fault.BatchTooLarge
}

func (c *client) request(ctx context.Context, calls []*call) error {
	if resume := c.resume.Load(); resume != nil {
		if err := retry.Sleep(ctx, time.Until(*resume)); err != nil {
			return err
		}
	}
	reply, err := c.endpoint.Post(ctx, c.url, 1, encode(calls))
	if status, ok := errors.AsType[*web.StatusError](err); ok && fault.Of(err) == fault.RateLimited {
		c.resume.Store(new(time.Now().Add(status.RetryAfter)))
		return fmt.Errorf("%w (HTTP %d); if that goes on, lower --rate", indexer.ErrRateLimited, status.Code)
	}
	// Some providers refuse a call with a status, and give the reason in the body.
	if status, ok := errors.AsType[*web.StatusError](err); ok && status.Code == http.StatusBadRequest {
		body := jsonscan.New([]byte(strings.TrimPrefix(status.Body, "[")))
		if _, answer, _ := decodeAnswer(&body); errors.As(answer.err, new(*callError)) {
			return answer.err
		}
	}
	if err != nil {
		return err
	}
	err = decode(reply, calls)
	c.scrub(err)
	for _, call := range calls {
		c.scrub(call.err)
	}
	return err
}

// scrub takes the URL's key out of an error that quotes it.
func (c *client) scrub(err error) {
	if e, ok := errors.AsType[*callError](err); ok {
		e.message = web.Scrub(e.message, c.url)
	}
}

func newClient(url string, httpClient *http.Client, perMinute int) *client {
	c := &client{url: url, endpoint: endpoint.Endpoint{HTTP: httpClient, Limiter: web.NewLimiter(perMinute, max(10, perMinute/10))}}
	c.batch.Store(network.RPCBatchCalls)
	return c
}

// number makes a call that returns a quantity.
func (c *client) number(ctx context.Context, method string) (uint64, error) {
	one := &call{method: method}
	if c.do(ctx, one); one.err != nil {
		return 0, one.failure()
	}
	digits, isHex := strings.CutPrefix(strings.Trim(string(one.result), `" `), "0x")
	n, err := strconv.ParseUint(digits, 16, 63)
	if err != nil || !isHex {
		return 0, fmt.Errorf("%s: %.40s is not a quantity", method, one.result)
	}
	return n, nil
}

// failure returns the call's error with its method, or nil.
func (c *call) failure() error {
	if c.err == nil {
		return nil
	}
	if fault.Of(c.err) == fault.Exhausted {
		return indexer.Exhausted(fmt.Errorf("%s: %w; that allowance does not come back today, so take old blocks from --source s3 or another provider", c.method, c.err))
	}
	return fmt.Errorf("%s: %w", c.method, c.err)
}

func quantity(n uint64) string { return `"0x` + strconv.FormatUint(n, 16) + `"` }

// blockCall asks for a block with its whole transactions, or else with their hashes.
func blockCall(number uint64, whole bool) *call {
	return &call{method: getBlock, params: quantity(number) + "," + strconv.FormatBool(whole)}
}
