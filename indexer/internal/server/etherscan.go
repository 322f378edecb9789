package server

import (
	"context"
	"net/http"
	"time"

	"github.com/hlevm/hlevm/indexer/internal/etherscan"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

// withForm moves the parameters of a posted form into the request's URL, where apikeys.Take looks for the key.
func (s *Server) withForm(w http.ResponseWriter, r *http.Request, held *hold) (_ *http.Request, ok bool) {
	body, ok := s.readBody(w, r, held)
	r = r.Clone(r.Context())
	r.URL.RawQuery += "&" + string(body)
	return r, ok
}

// serveEtherscan answers at /api. Its JSON-RPC calls are those of /evm.
func (s *Server) serveEtherscan(w http.ResponseWriter, r *http.Request, client client) {
	if r.Method != http.MethodGet && r.Method != http.MethodHead && r.Method != http.MethodPost {
		w.Header().Set("Allow", "GET, HEAD, POST, OPTIONS")
		s.refuse(w, r, http.StatusMethodNotAllowed, "verb", errorf(codeBadRequest, "send the parameters with GET, or as a form with POST"))
		return
	}
	start, req := time.Now(), &request{Server: s, dialect: ethjson.Official, client: client, held: s.budget.forRequest()}
	defer req.held.release()
	service := etherscan.Service{
		DB: s.db, API: s.api, HasState: s.options.State != nil, HasUpstream: s.upstream != nil, MaxResult: s.options.MaxResult, Log: s.options.Log,
	}
	reply, outcome := service.Answer(r.Context(), r.URL.RawQuery, func(ctx context.Context, call []byte) []byte { return req.appendAnswer(ctx, nil, call) })
	req.held.release() // the reply is held below, in place of the calls' results
	switch refusal := req.makeRoom(0, reply, nil); {
	case outcome != "ok" || refusal == nil:
	case refusal == errBusy:
		s.refuse(w, r, http.StatusTooManyRequests, "busy", errBusy)
		return
	default:
		reply, outcome = etherscan.Refusal("Error! "+refusal.Message), refusal.outcome()
	}
	s.metrics.Called("etherscan", outcome, time.Since(start))
	w.Header().Set("Cache-Control", "no-store")
	writeJSON(w, http.StatusOK, reply)
}

// etherscanRefusal begins with the words by which Etherscan's clients know a refusal.
func etherscanRefusal(reason string, err *rpcError) []byte {
	switch reason {
	case "key":
		return etherscan.Refusal("Missing/Invalid API Key: " + err.Message)
	case "rate", "busy":
		return etherscan.Refusal("Max rate limit reached: " + err.Message)
	}
	return etherscan.Refusal("Error! " + err.Message)
}
