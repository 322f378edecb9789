package server

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

// request is one body or WebSocket message: a call or a batch. go-ethereum's
// server is not used because it cannot hand unknown methods on.
type request struct {
	*Server
	dialect ethjson.Dialect
	client  client
	socket  *socket // nil over HTTP
	held    *hold   // the request, and the replies so far
	// hasTurn is true while the call is one of the few large ones that are worked on.
	hasTurn bool
	// afterReply is the work that must not begin before the client has its reply.
	afterReply []func()
}

type call struct {
	Version string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id,omitempty"`
	Method  string          `json:"method"`
	Params  json.RawMessage `json:"params,omitempty"`
}

// answer returns the reply to a body, which is nil if the body has only notifications.
// The caller has counted one call against the client's rate. If the rest of a batch
// takes the client over it, answer returns that error instead.
func (r *request) answer(ctx context.Context, body []byte) (reply []byte, limited *rpcError) {
	if !json.Valid(body) {
		return appendReply(nil, nil, nil, errorf(codeParse, "the request is not JSON")), nil
	}
	if bytes.TrimSpace(body)[0] != '[' {
		return r.appendAnswer(ctx, nil, body), nil
	}
	var batch []json.RawMessage
	_ = json.Unmarshal(body, &batch) // it is a valid list
	switch {
	case len(batch) == 0:
		return appendReply(nil, nil, nil, errorf(codeBadRequest, "the list of calls is empty")), nil
	case len(batch) > r.options.MaxBatch:
		r.metrics.Refused("batch")
		return appendReply(nil, nil, nil, errorf(codeLongBatch, "the batch has %d calls, and the limit is %d (the server's --max-batch)", len(batch), r.options.MaxBatch)), nil
	}
	if limited = r.limiter.spend(r.client, len(batch)-1); limited != nil {
		return nil, limited
	}
	for _, one := range batch {
		if longer := r.appendAnswer(ctx, append(reply, ','), one); len(longer) > len(reply)+1 {
			reply = longer
		}
	}
	if reply == nil {
		return nil, nil
	}
	reply[0] = '['
	return append(reply, ']'), nil
}

// appendAnswer makes one call, and adds its reply to those before it in the batch.
func (r *request) appendAnswer(ctx context.Context, out, text []byte) []byte {
	var c call
	err := json.Unmarshal(text, &c)
	if len(c.ID) > 0 && bytes.ContainsAny(c.ID[:1], "{[tf") {
		c = call{}
	}
	if err != nil || c.Method == "" || c.Version != "2.0" {
		return appendReply(out, c.ID, nil, errorf(codeBadRequest, `a call is an object with "jsonrpc": "2.0", a "method", and an "id" that is a number or a string`))
	}
	start := time.Now()
	label, method := r.route(c.Method)
	result, err := method(ctx, r, c.Params)
	if errors.Is(err, errLarge) {
		// The call waits without a snapshot, so that small ones still get to the database.
		if err = r.turns.Acquire(ctx, 1); err == nil {
			defer r.turns.Release(1)
			r.hasTurn = true
			result, err = method(ctx, r, c.Params)
			r.hasTurn = false
		}
	}
	failure := r.public(ctx, label, err)
	if refusal := r.makeRoom(len(out), result, failure); refusal != nil {
		failure = refusal
	}
	if r.metrics.Called(label, failure.outcome(), time.Since(start)); c.ID == nil {
		return out
	}
	return appendReply(out, c.ID, result, failure)
}

// smallResult is the size up to which a result takes no more room than an error.
// Such a result is never refused, so a sent transaction's hash always gets through.
const smallResult = 128

// makeRoom holds the memory for a call's reply. before is the size of the batch's earlier
// replies. If the reply is over a limit, makeRoom returns the error to send in its place.
func (r *request) makeRoom(before int, result []byte, failure *rpcError) *rpcError {
	size := len(result)
	if failure != nil {
		if !failure.relayed {
			return nil // the server's own errors are short
		}
		size = len(failure.Message) + len(failure.Data)
	}
	switch most := r.options.MaxResult; {
	case size > most:
		return r.tooLarge()
	case size <= smallResult:
		return nil
	case before+size > most:
		return errorf(codeTooLarge, "the batch's replies are over %d bytes (the server's --max-result): ask for fewer at once", most)
	case r.held.add(size) != nil:
		return errBusy
	}
	return nil
}

var null = json.RawMessage("null")

func appendReply(out []byte, id, result json.RawMessage, failure *rpcError) []byte {
	if id == nil {
		id = null
	}
	key := `,"result":`
	if failure != nil {
		key = `,"error":`
		result, _ = json.Marshal(failure) // its data was parsed as JSON
	}
	out = slices.Grow(out, 48+len(id)+len(result))
	out = append(append(append(out, `{"jsonrpc":"2.0","id":`...), id...), key...)
	return append(append(out, result...), '}')
}

// parseParams reads a list of parameters into targets, of which the first few are required.
func parseParams(params json.RawMessage, required int, targets ...any) error {
	var list []json.RawMessage
	if len(params) > 0 && json.Unmarshal(params, &list) != nil {
		return errorf(codeBadParams, "params must be a list")
	}
	if len(list) > len(targets) {
		return errorf(codeBadParams, "too many parameters: want at most %d", len(targets))
	}
	for i, target := range targets {
		if i < len(list) && !bytes.Equal(list[i], null) {
			if err := json.Unmarshal(list[i], target); err != nil {
				return errorf(codeBadParams, "parameter %d: %.200v", i+1, err)
			}
		} else if i < required {
			return errorf(codeBadParams, "parameter %d is missing", i+1)
		}
	}
	return nil
}
