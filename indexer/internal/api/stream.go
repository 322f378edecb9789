package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

const (
	eventStream = "text/event-stream"
	// maxStreams leaves half of the server's connections to other requests, and one key may have half of the streams.
	maxStreams = 512
	// pollEvery is how often the index is asked whether it has changed. Its writer is another process.
	pollEvery = 100 * time.Millisecond
	// quietStep is how often a stream looks for itself, for the changes that the poll does not show.
	quietStep = 3 * time.Second
	// pingEvery keeps proxies from closing a quiet stream, and finds a client that has gone.
	pingEvery = 15 * time.Second
)

var errRevoked = refuse(http.StatusUnauthorized, "key", "the API key was revoked")

// streams counts the open streams, and lets them share one poll.
type streams struct {
	counting sync.Mutex
	open     int
	byKey    map[*apikeys.Key]int

	polling  sync.Mutex
	revision [2]int64
	asked    time.Time
}

// change adds to the open streams, unless that takes them over a limit.
func (s *streams) change(key *apikeys.Key, by int) bool {
	s.counting.Lock()
	defer s.counting.Unlock()
	if s.open+by > maxStreams || key != nil && s.byKey[key]+by > maxStreams/2 {
		return false
	}
	if s.open += by; s.byKey == nil {
		s.byKey = map[*apikeys.Key]int{}
	}
	if s.byKey[key] += by; s.byKey[key] == 0 {
		delete(s.byKey, key)
	}
	return true
}

// Streams returns how many streams are open.
func (a *API) Streams() int {
	a.streams.counting.Lock()
	defer a.streams.counting.Unlock()
	return a.streams.open
}

// revision returns a value that changes when the index does. It ignores an error, which each
// stream meets in its own next read.
func (a *API) revision() [2]int64 {
	s := &a.streams
	s.polling.Lock()
	defer s.polling.Unlock()
	if time.Since(s.asked) >= pollEvery/2 {
		ctx, cancel := context.WithTimeout(a.closing, a.options.Timeout)
		defer cancel()
		s.revision, _ = sqlstore.Revision(ctx, a.db.DB)
		s.asked = time.Now()
	}
	return s.revision
}

// serveStream reads the index at its client's pace. So a slow client misses nothing, holds
// up nobody, and has no queue to fill. It returns an error only if it has written nothing.
func (a *API) serveStream(w http.ResponseWriter, r *http.Request, table string) error {
	key := apikeys.Of(r)
	if !a.streams.change(key, 1) {
		return refuse(http.StatusServiceUnavailable, "busy", "the server keeps at most %d streams open, and %d for one key: close some, or try again", maxStreams, maxStreams/2)
	}
	defer a.streams.change(key, -1)
	ctx, cancel := context.WithCancelCause(r.Context())
	defer cancel(nil)
	defer context.AfterFunc(a.closing, func() { cancel(nil) })()
	defer key.OnRevoked(func() { cancel(errRevoked) })()

	// A browser reconnects to the same URL, so its header is newer than the parameter.
	f := &feed{table: table, rawQuery: r.URL.RawQuery, resume: cmp.Or(r.Header.Get("Last-Event-ID"), r.URL.Query().Get("after"))}
	seen := a.revision()
	events, err := a.step(ctx, f)
	switch {
	case err != nil:
		return err
	case f.ended && f.lastID == f.resume:
		w.WriteHeader(http.StatusNoContent) // this tells EventSource not to come again
		return nil
	}
	w.Header().Set("Content-Type", eventStream)
	w.Header().Set("X-Accel-Buffering", "no") // nginx would hold events back
	if r.Method == http.MethodHead {
		return nil
	}
	events = append([]byte("retry: 1000\n\n"), events...)
	for sent := time.Now(); err == nil; {
		if len(events) == 0 && time.Since(sent) >= pingEvery {
			events = []byte(":\n\n")
		}
		if len(events) > 0 {
			if !a.send(w, events) || f.ended {
				return nil
			}
			sent = time.Now()
		}
		for idle := time.Now(); !f.behind && a.revision() == seen && time.Since(idle) < quietStep; {
			if retry.Sleep(ctx, pollEvery) != nil {
				break
			}
		}
		seen = a.revision()
		events, err = a.step(ctx, f)
	}
	if cause := context.Cause(ctx); errors.Is(cause, errRevoked) {
		err = cause
	} else if cause != nil {
		return nil
	}
	// Silence would pass for a quiet chain.
	a.send(w, fmt.Appendf(nil, "event: error\ndata: %s\n\n", a.problemOf(ctx, err).body()))
	return nil
}

func (a *API) step(ctx context.Context, f *feed) (events []byte, err error) {
	err = a.read(ctx, a.streamReads, func(ctx context.Context, s *snapshot) (err error) {
		events, err = f.step(ctx, s)
		return err
	})
	return events, err
}

// send reports whether the client took some events in time. One that did not resumes later.
func (a *API) send(w http.ResponseWriter, events []byte) bool {
	// The server's budget does not count this much of each stream, so a full budget holds up only very large rows.
	const freeBytes = 256 << 10
	release := a.options.Hold(max(0, len(events)-freeBytes))
	if release == nil {
		return false
	}
	defer release()
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(time.Now().Add(a.options.Timeout)) // not every ResponseWriter has deadlines
	if _, err := w.Write(events); err != nil || control.Flush() != nil {
		return false
	}
	_ = control.SetWriteDeadline(time.Time{}) // HTTP/2 would end a quiet stream at its deadline
	return true
}
