package metrics

import (
	"encoding/json"
	"fmt"
	"net/http"
	"time"
)

// Health is the answer to /healthz: 200 unless Err is set or the request's
// max_age, such as 30s, is less than the latest block's age.
type Health struct {
	Latest     uint64
	LatestTime time.Time // zero if unknown
	Err        error
	// Terse leaves the block and its age out, for a caller that may be given no data.
	Terse bool
}

func (h Health) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	reply := struct {
		OK         bool   `json:"ok"`
		Error      string `json:"error,omitempty"`
		Latest     uint64 `json:"latestBlock"`
		AgeSeconds *int64 `json:"ageSeconds"`
	}{Latest: h.Latest}
	if !h.LatestTime.IsZero() {
		reply.AgeSeconds = new(int64(age(h.LatestTime)))
	}
	status := http.StatusServiceUnavailable
	limited := r.URL.Query().Has("max_age")
	switch maxAge, err := time.ParseDuration(r.URL.Query().Get("max_age")); {
	case limited && (err != nil || maxAge <= 0):
		status, reply.Error = http.StatusBadRequest, "max_age takes a duration, such as 30s"
	case h.Err != nil:
		reply.Error = h.Err.Error()
	case limited && h.LatestTime.IsZero():
		reply.Error = "no block has been stored yet"
	case limited && time.Since(h.LatestTime) > maxAge:
		reply.Error = fmt.Sprintf("the latest block is older than %s", maxAge)
	default:
		status, reply.OK = http.StatusOK, true
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	if h.Terse {
		fmt.Fprintf(w, `{"ok":%t}`+"\n", reply.OK)
		return
	}
	_ = json.NewEncoder(w).Encode(reply) // the client has gone
}
