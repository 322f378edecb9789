package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
)

// JSON-RPC's own codes, then those of EIP-1474 and of HyperEVM's endpoints.
const (
	codeParse      = -32700
	codeBadRequest = -32600
	codeNoMethod   = -32601
	codeBadParams  = -32602
	codeInternal   = -32603

	codeNotIndexed  = -32001
	codeTimeout     = -32002
	codeRateLimited = -32005
	codeTooLarge    = -32008
	codeLongBatch   = -32010
	// codeUpstream is ours. EIP-1474's -32003 would tell a wallet that its
	// transaction was rejected, when it may have been sent.
	codeUpstream = -32050
)

// rpcError is an error that a client may see.
type rpcError struct {
	Code    int             `json:"code"`
	Message string          `json:"message"`
	Data    json.RawMessage `json:"data,omitempty"`

	retryAfter int  // seconds
	relayed    bool // it is the upstream's own answer, or a contract's
	unkept     bool // it is about what a filter left out
	// wantsGenesis is set if the call failed only because block 0's hash is not known.
	wantsGenesis bool
}

func (e *rpcError) Error() string { return e.Message }

func errorf(code int, format string, args ...any) *rpcError {
	return &rpcError{Code: code, Message: fmt.Sprintf(format, args...)}
}

// outcome names an error, or its absence, for the metrics.
func (e *rpcError) outcome() string {
	switch {
	case e == nil || e.relayed:
		return "ok"
	case e.Code == codeNotIndexed:
		return "not_indexed"
	case e.Code == codeTimeout:
		return "timeout"
	case e.Code == codeTooLarge:
		return "too_large"
	case e == errBusy:
		return "busy"
	case e.Code == codeUpstream:
		return "upstream"
	case e.Code == codeInternal:
		return "internal"
	}
	return "invalid"
}

func (s *Server) tooLarge() *rpcError {
	return errorf(codeTooLarge, "the result is too large, over %d bytes (the server's --max-result): narrow the block range or the filter", s.options.MaxResult)
}

// public returns what a client may know of an error. The database's own errors
// name its path or its host, so they go to the log.
func (s *Server) public(ctx context.Context, method string, err error) *rpcError {
	if e, ok := errors.AsType[*rpcError](err); ok || err == nil {
		return e
	}
	if ctx.Err() != nil {
		return errorf(codeTimeout, "the request took over %s (the server's --timeout): narrow the block range, or ask for less at once", s.options.Timeout)
	}
	s.options.Log.Error(method + ": " + err.Error())
	return errorf(codeInternal, "the index could not be read; the server's log says why")
}
