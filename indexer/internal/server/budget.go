package server

import (
	"bytes"
	"errors"
	"io"
	"math"
	"sync"

	"github.com/hlevm/hlevm/internal/transport/web"
)

const (
	// minBudget is the server's budget, unless its limits on one request call for more.
	minBudget = 128 << 20
	// freeBytes of each request are outside the budget, so that clients who have
	// used it up cannot shut out small calls. The limits on connections bound these.
	freeBytes = 16 << 10
	// valueBytes is about what one value of a request takes once it is parsed.
	valueBytes = 60
	// largeBytes is the size of a call's rows from which it waits for a turn.
	largeBytes = 2 << 20
)

// errLarge stops a call that proves to be large. Only a few large calls run at once, so
// the call waits for its turn and then starts again.
var errLarge = errors.New("the call needs a turn")

// budget bounds the bytes that are kept for clients: their requests and filters,
// and the replies that they have not yet read.
type budget struct {
	limit int
	// server is set in a WebSocket's budget, which is a part of the server's.
	server *budget

	mu   sync.Mutex
	used int
}

// newBudget returns a budget whose half, a WebSocket's share, has room for the largest request or result.
func newBudget(o Options) *budget {
	const requestFactor = 2 * (valueBytes + 4)
	return &budget{limit: max(minBudget, 4*min(o.MaxResult, math.MaxInt/4), requestFactor*min(o.MaxBody, math.MaxInt/requestFactor))}
}

func (b *budget) forSocket() *budget { return &budget{limit: b.limit / 2, server: b} }

// forRequest returns an empty hold for one request, which its caller must release.
func (b *budget) forRequest() *hold { return &hold{budget: b, free: freeBytes} }

// change adds to the bytes in use, unless that would take them over the limit.
func (b *budget) change(bytes int) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.used+bytes > b.limit || b.server != nil && !b.server.change(bytes) {
		return false
	}
	b.used += bytes
	return true
}

func (b *budget) inUse() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.used
}

// hold is what one request, filter or page of notifications keeps in memory.
type hold struct {
	budget *budget
	free   int // how many of its bytes the budget does not count
	bytes  int
}

func (h *hold) charged(bytes int) int { return max(0, bytes-h.free) }

// add holds more bytes, or returns errBusy.
func (h *hold) add(bytes int) error {
	if !h.budget.change(h.charged(h.bytes+bytes) - h.charged(h.bytes)) {
		return errBusy
	}
	h.bytes += bytes
	return nil
}

func (h *hold) release() {
	h.budget.change(-h.charged(h.bytes))
	h.bytes = 0
}

// errBusy starts with the words by which clients know to try again.
var errBusy = &rpcError{
	Code: codeRateLimited, retryAfter: 1,
	Message: "rate limited: the server's memory is full of replies that clients have yet to read; try again, or ask for less at once",
}

// readRequest reads a body or a message, and holds what it will take when parsed.
func (h *hold) readRequest(r io.Reader) ([]byte, error) {
	text, err := io.ReadAll(web.Meter(h.add).Reader(r))
	if err != nil {
		return nil, err
	}
	return text, h.add(2*len(text) + valueBytes*bytes.Count(text, []byte(",")))
}
