package server

import (
	"context"
	"encoding/json"
	"math/big"
	"net/http"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

func (s *Server) servePage(w http.ResponseWriter, r *http.Request) {
	start, page := time.Now(), &statusWriter{ResponseWriter: w}
	r.Body = http.MaxBytesReader(w, r.Body, int64(s.options.MaxBody))
	s.pages.ServeHTTP(page, r)
	s.metrics.Called("explorer", page.outcome(), time.Since(start))
}

// BalanceAt returns an address's HYPE after a block, in wei. The server must have a state.
// The error is safe to show to a client.
func (s *Server) BalanceAt(ctx context.Context, number uint64, address common.Address) (*big.Int, error) {
	r := &request{Server: s, hasTurn: true}
	var account replay.Account
	_, err := r.withState(ctx, numbered(number), func(v *replay.View, _ position) (_ []byte, err error) {
		account, err = v.Account(address)
		return nil, err
	})
	if err != nil {
		return nil, r.forPage(ctx, err)
	}
	return account.Balance.ToBig(), nil
}

// CallsAt returns callTracer's reply, with logs, for the transaction at a position in a block.
// The server must have a state. The error is safe to show to a client.
func (s *Server) CallsAt(ctx context.Context, number uint64, system bool, index int) (json.RawMessage, error) {
	r := &request{Server: s, hasTurn: true}
	calls, err := r.callsAt(ctx, number, place{system, index})
	return calls, r.forPage(ctx, err)
}

// forPage returns what a page may show of the state's error, in the words that JSON-RPC gives.
func (r *request) forPage(ctx context.Context, err error) error {
	if err == nil {
		return nil
	}
	return r.public(ctx, "explorer", r.stateError(err))
}

func (r *request) callsAt(ctx context.Context, number uint64, wanted place) (json.RawMessage, error) {
	if err := r.turns.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer r.turns.Release(1)
	ctx, trace, err := debug.Start(ctx, debug.Config{Tracer: debug.CallTracer, TracerConfig: json.RawMessage(`{"withLog":true}`)}, r.traceLimits())
	if err != nil {
		return nil, err
	}
	defer trace.Close()
	b, err := r.blockToRun(ctx, numbered(number))
	if err != nil {
		return nil, err
	}
	if err := r.runAgain(ctx, b, trace, func(at place) bool { return at == wanted }); err != nil {
		return nil, err
	}
	return trace.Result()
}
