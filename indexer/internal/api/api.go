// Package api serves an index's tables under /api/v1: as pages of JSON, as server-sent
// events, and with an OpenAPI document. docs/api.md describes it for its users.
//
// A client's text never becomes SQL. Names are looked up in the catalog, values are
// parameters, and the database is only asked for ranges of its indexes. Filters are applied
// here, so that they mean the same in every database and their cost can be counted.
package api

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"runtime"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

const (
	// Root is the path that all of the API lies under.
	Root       = "/api/v1"
	tablesPath = "/api/v1/tables"
	// documentPath has the OpenAPI document.
	documentPath = "/api/v1/openapi.json"
)

// Options connect the API to its server.
type Options struct {
	// Timeout is the time for a read of the index, and for a client to take a stream's events.
	Timeout time.Duration
	// Hold charges a reply to the server's memory until release is called, or returns nil if there is no room.
	Hold func(bytes int) (release func())
	// Log takes the errors whose causes clients are not told.
	Log *slog.Logger
	// NeedsKey makes the OpenAPI document say that requests need an API key.
	NeedsKey bool
}

// API is the handler of the paths under Root.
type API struct {
	db      *sqlstore.Database
	options Options
	// latest is the catalog that was last needed.
	latest atomic.Pointer[catalog]
	// scanRows is the most rows that a request passes over or sorts.
	scanRows int
	// reads and streamReads limit how many pages and streams read at once, so that other
	// routes still get connections to the database.
	reads, streamReads *semaphore.Weighted
	streams            streams

	closing context.Context
	close   context.CancelFunc
}

// New returns the API of an index.
func New(db *sqlstore.Database, options Options) *API {
	cores := int64(runtime.GOMAXPROCS(0))
	a := &API{db: db, options: options, scanRows: 20_000, reads: semaphore.NewWeighted(max(4, cores/2)), streamReads: semaphore.NewWeighted(max(2, cores/4))}
	a.closing, a.close = context.WithCancel(context.Background())
	return a
}

// Close ends the streams.
func (a *API) Close() { a.close() }

// Has reports whether a path is the API's.
func Has(path string) bool { return path == Root || strings.HasPrefix(path, Root+"/") }

// ServeHTTP sets its own time limits, since a stream has none.
func (a *API) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	if err := a.route(w, r); err != nil {
		p := a.problemOf(r.Context(), err)
		if p.status == http.StatusServiceUnavailable {
			w.Header().Set("Retry-After", "1")
		}
		p.write(w)
	}
}

func (a *API) route(w http.ResponseWriter, r *http.Request) error {
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		w.Header().Set("Allow", "GET, HEAD, OPTIONS")
		return refuse(http.StatusMethodNotAllowed, "bad-request", "the API only reads: use GET")
	}
	path := strings.TrimSuffix(r.URL.Path, "/")
	name, isTable := strings.CutPrefix(path, tablesPath+"/")
	name, isStream := strings.CutSuffix(name, "/stream")
	switch {
	case path == Root || path == tablesPath:
		return a.serveJSON(w, r, (*snapshot).list)
	case path == documentPath:
		return a.serveJSON(w, r, (*snapshot).document)
	case !isTable:
		return refuse(http.StatusNotFound, "not-found", "there is nothing at this path: %s lists the tables, and %s describes the API", tablesPath, documentPath)
	case isStream || r.Header.Get("Accept") == eventStream:
		return a.serveStream(w, r, name)
	}
	return a.serveJSON(w, r, func(s *snapshot, ctx context.Context) ([]byte, error) { return s.page(ctx, name, r.URL.RawQuery) })
}

// serveJSON closes its snapshot before it waits for the client.
func (a *API) serveJSON(w http.ResponseWriter, r *http.Request, answer func(*snapshot, context.Context) ([]byte, error)) error {
	var body []byte
	err := a.read(r.Context(), a.reads, func(ctx context.Context, s *snapshot) (err error) {
		body, err = answer(s, ctx)
		return err
	})
	if err != nil {
		return err
	}
	release := a.options.Hold(len(body))
	if release == nil {
		return errBusy
	}
	defer release()
	writeJSON(w, http.StatusOK, body)
	return nil
}

func writeJSON(w http.ResponseWriter, status int, body []byte) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Content-Length", fmt.Sprint(len(body)+1))
	w.WriteHeader(status)
	_, _ = w.Write(append(body, '\n')) // the client has gone
}

// marshal is for this package's own types, which always encode.
func marshal[T any](v T) []byte {
	text, _ := json.Marshal(v)
	return text
}
