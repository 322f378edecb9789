package server

import (
	"net/http"
	"strings"
	"time"

	"github.com/hlevm/hlevm/indexer/internal/api"
)

// newAPI returns the handler of /api/v1, whose replies draw on the server's budget.
func (s *Server) newAPI() *api.API {
	return api.New(s.db, api.Options{Timeout: s.options.Timeout, Log: s.options.Log, NeedsKey: s.keys != nil, Hold: func(bytes int) func() {
		held := s.budget.forRequest()
		if held.add(bytes) != nil {
			return nil
		}
		return held.release
	}})
}

func (s *Server) serveAPI(w http.ResponseWriter, r *http.Request) {
	start, reply := time.Now(), &statusWriter{ResponseWriter: w}
	if s.api.ServeHTTP(reply, r); strings.HasPrefix(w.Header().Get("Content-Type"), "text/") {
		s.metrics.Called("stream", reply.outcome(), time.Since(start))
	} else {
		s.metrics.Called("api", reply.outcome(), time.Since(start))
	}
}
