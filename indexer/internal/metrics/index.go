package metrics

import (
	"math"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/hlevm/hlevm/indexer"
)

// Index hooks into config, after the hooks that it has, and returns the handler
// of the run's /metrics and /healthz.
func Index(config *indexer.Config) http.Handler {
	var progress atomic.Pointer[indexer.Progress]
	progress.Store(&indexer.Progress{})
	s := newSet("hlevm_index_")
	gauge := func(name, help string, value func(*indexer.Progress) float64) {
		s.gauge(name, help, func() float64 { return value(progress.Load()) })
	}
	gauge("head_block", "The highest block that any source has.", func(p *indexer.Progress) float64 { return float64(p.Head) })
	gauge("latest_block", "The highest stored block.", func(p *indexer.Progress) float64 { return float64(p.Latest) })
	gauge("lag_blocks", "Blocks from the highest stored one to the sources' head.", func(p *indexer.Progress) float64 { return float64(p.Head - min(p.Head, p.Latest)) })
	gauge("pending_blocks", "Blocks that were found and are not yet stored.", func(p *indexer.Progress) float64 { return float64(p.Total - min(p.Total, p.Done)) })
	gauge("lag_seconds", "The age of the highest stored block; NaN until this run has stored one.", func(p *indexer.Progress) float64 { return age(p.LatestTime) })
	gauge("trace_stopped_block", "The block at which replay or tracing has stopped, or 0.", func(p *indexer.Progress) float64 { return float64(p.TraceStop) })
	s.factory.NewCounterFunc(prometheus.CounterOpts{Name: s.prefix + "blocks_total", Help: "Blocks that this run has stored."},
		func() float64 { return float64(progress.Load().Done) })
	faults := s.counters("source_errors_total", "Bad replies and blocks, also those that a retry made up for.", "source")
	for _, source := range config.Sources {
		faults.WithLabelValues(label(source.String())) // so that a first error shows as a rise
	}

	onProgress, onFault := config.OnProgress, config.OnFault
	config.OnProgress = func(p indexer.Progress) {
		if progress.Store(&p); onProgress != nil {
			onProgress(p)
		}
	}
	config.OnFault = func(e *indexer.SourceError) {
		if faults.WithLabelValues(label(e.Source)).Inc(); onFault != nil {
			onFault(e)
		}
	}
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", s)
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) {
		p := progress.Load()
		Health{Latest: p.Latest, LatestTime: p.LatestTime}.ServeHTTP(w, r)
	})
	return mux
}

// label makes a path fit for Prometheus, which panics on bytes that are not UTF-8.
func label(s string) string { return string([]rune(s)) }

func age(t time.Time) float64 {
	if t.IsZero() {
		return math.NaN()
	}
	return max(0, time.Since(t).Seconds())
}
