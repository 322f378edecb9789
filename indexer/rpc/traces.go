package rpc

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/web"
)

const (
	traceBlock       = "debug_traceBlockByNumber"
	traceTransaction = "debug_traceTransaction"
	callTracer       = `,{"tracer":"callTracer","tracerConfig":{"withLog":true}}`
	diffTracer       = `,{"tracer":"prestateTracer","tracerConfig":{"diffMode":true}}`
)

// ErrNoTraces reports an endpoint that does not offer debug_traceBlockByNumber.
var ErrNoTraces = errors.New("it gives no traces")

// ProbeTraces checks the endpoint's chain id, and returns ErrNoTraces if it refuses to trace.
// It makes no request of the official RPC. It also reports whether the endpoint is nanoreth,
// which traces every system transaction that ran.
func (s *Source) ProbeTraces(ctx context.Context) (nanoreth bool, err error) {
	if web.IsPublic(s.net.RPC) {
		return false, fmt.Errorf("%w, since the official RPC has no %s", ErrNoTraces, traceBlock)
	}
	var d *dialect
	var head uint64
	err = endpoint.Retry(ctx, func() (err error) {
		if d, err = s.probed(ctx); err == nil {
			head, err = s.Head(ctx)
		}
		if err != nil && !endpoint.Passing(err) {
			return endpoint.Permanent(err)
		}
		return err
	})
	if err != nil {
		return false, err
	}
	// Any other failure may be about this one block, or may pass.
	_, err = s.CallTraces(ctx, belowHead(head))
	status, isStatus := errors.AsType[*web.StatusError](err)
	if kind := fault.Of(err); kind == fault.Unsupported || kind == fault.Other && isStatus && status.Code >= http.StatusBadRequest {
		return false, fmt.Errorf("%w (%w)", ErrNoTraces, err)
	}
	return d.inline || d.systemTxs == nanorethSystemTxs, ctx.Err()
}

// CallTraces asks once, within the source's rate, for the call tracer's result for each of
// a block's transactions. Nothing in the reply is checked: package traces does that.
func (s *Source) CallTraces(ctx context.Context, number uint64) (json.RawMessage, error) {
	return s.trace(ctx, &call{method: traceBlock, params: quantity(number) + callTracer})
}

// CallTrace is CallTraces for one transaction.
func (s *Source) CallTrace(ctx context.Context, hash common.Hash) (json.RawMessage, error) {
	return s.trace(ctx, &call{method: traceTransaction, params: `"` + hash.Hex() + `"` + callTracer})
}

// StateChanges asks once for the prestate tracer's account of what a transaction changed.
func (s *Source) StateChanges(ctx context.Context, hash common.Hash) (json.RawMessage, error) {
	return s.trace(ctx, &call{method: traceTransaction, params: `"` + hash.Hex() + `"` + diffTracer})
}

// trace returns null as a result. It makes no batches, since one trace may fill a reply.
func (s *Source) trace(ctx context.Context, c *call) (json.RawMessage, error) {
	switch s.client.do(ctx, c); {
	case errors.Is(c.err, errNull):
		return json.RawMessage("null"), nil
	case c.err != nil:
		return nil, fmt.Errorf("%s: %w", c.method, c.err)
	}
	return c.result, nil
}
