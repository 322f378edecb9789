package metrics

import (
	"math"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

// Server is the /metrics of hlevm serve.
type Server struct {
	http.Handler
	// Sockets counts the open WebSockets.
	Sockets prometheus.Gauge

	calls, refusals *prometheus.CounterVec
	seconds         *prometheus.HistogramVec
}

// NewServer returns metrics that ask health for the index's state at each scrape,
// held for the bytes that are kept for clients, and streams for the open streams.
func NewServer(health func() Health, held, streams func() int) *Server {
	s := newSet("hlevm_serve_")
	s.gauge("latest_block", "The highest indexed block; NaN if the database cannot be read.", func() float64 {
		if h := health(); h.Err == nil {
			return float64(h.Latest)
		}
		return math.NaN()
	})
	s.gauge("lag_seconds", "The age of the highest stored block.", func() float64 { return age(health().LatestTime) })
	s.gauge("held_bytes", "The part of the memory budget that requests, filters and unread replies take.", func() float64 { return float64(held()) })
	s.gauge("streams", "Open streams of server-sent events.", func() float64 { return float64(streams()) })
	return &Server{
		Handler:  s,
		Sockets:  s.factory.NewGauge(prometheus.GaugeOpts{Name: s.prefix + "websockets", Help: "Open WebSockets."}),
		calls:    s.counters("calls_total", "JSON-RPC calls, explorer pages and requests to the API.", "method", "outcome"),
		refusals: s.counters("refusals_total", "Requests that were turned away unanswered.", "reason"),
		seconds: s.factory.NewHistogramVec(prometheus.HistogramOpts{
			Name: s.prefix + "call_seconds", Help: "The time that a call took.", Buckets: prometheus.ExponentialBuckets(0.0005, 4, 9),
		}, []string{"method"}),
	}
}

// Called counts a call. Neither label may be a client's own text, or clients
// could make series without end.
func (s *Server) Called(method, outcome string, took time.Duration) {
	s.calls.WithLabelValues(method, outcome).Inc()
	s.seconds.WithLabelValues(method).Observe(took.Seconds())
}

// Refused counts a request that was turned away.
func (s *Server) Refused(reason string) { s.refusals.WithLabelValues(reason).Inc() }
