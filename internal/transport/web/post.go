// Package web is the HTTP layer under the JSON-RPC and HyperCore clients. Its
// errors never hold a URL, so callers add the Redact form of theirs.
package web

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"golang.org/x/time/rate"

	"github.com/hlevm/hlevm/internal/version"
)

// MaxReply is the largest reply that Post reads.
const MaxReply = 256 << 20

// ErrHTML reports a web page where JSON was expected.
var ErrHTML = errors.New("the reply is an HTML page, not JSON (check the URL, and any proxy in between)")

// StatusError is a reply with a status other than 200.
type StatusError struct {
	Code       int
	Body       string        // its start, or a note that it was HTML
	RetryAfter time.Duration // zero if the server gave none
}

func (e *StatusError) Error() string {
	s := fmt.Sprintf("HTTP %d %s", e.Code, http.StatusText(e.Code))
	if e.Body != "" {
		s += ": " + e.Body
	}
	return s
}

// Temporary reports whether the same request may succeed later.
func (e *StatusError) Temporary() bool {
	return e.Code == http.StatusTooManyRequests || e.Code == http.StatusRequestTimeout || e.Code >= 500
}

// NewClient returns a client that gives up on a request after timeout and keeps
// enough connections open for concurrent callers.
func NewClient(timeout time.Duration) *http.Client {
	return &http.Client{Timeout: timeout, Transport: &http.Transport{
		Proxy:               http.ProxyFromEnvironment,
		ForceAttemptHTTP2:   true,
		MaxIdleConnsPerHost: 64,
		IdleConnTimeout:     time.Minute,
		ReadBufferSize:      64 << 10,
	}}
}

// NewLimiter returns a limiter that spends at most perMinute in any minute, a
// burst included. Zero means no limit.
func NewLimiter(perMinute, burst int) *rate.Limiter {
	if perMinute <= 0 {
		return rate.NewLimiter(rate.Inf, 0)
	}
	burst = max(1, min(burst, perMinute/2))
	return rate.NewLimiter(rate.Limit(max(1, perMinute-burst))/60, burst)
}

// ChainHeader is how a fork of mainnet names itself in each reply. Nothing else in Core's API
// tells it from mainnet.
const ChainHeader = "Hlevm-Chain"

// ErrFork reports a fork of mainnet where another network was expected.
var ErrFork = errors.New("this is a fork of mainnet, and what would be signed for it here is valid on the real network: use --network mainnet-fork")

// Post sends a JSON body once and returns the body of a 200 reply.
func Post(ctx context.Context, client *http.Client, target string, body []byte) ([]byte, error) {
	return PostFor(ctx, client, target, body, "")
}

// PostFor is Post for a client that signs for a chain, if it names one. A reply whose
// ChainHeader names another is ErrFork.
func PostFor(ctx context.Context, client *http.Client, target string, body []byte, chain string) ([]byte, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, target, bytes.NewReader(body))
	if err != nil {
		return nil, CheckURL("")
	}
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("User-Agent", version.Agent())
	resp, err := client.Do(req)
	if err != nil {
		return nil, WithoutURL(err)
	}
	defer resp.Body.Close()

	if served := resp.Header.Get(ChainHeader); chain != "" && served != "" && served != chain {
		return nil, ErrFork
	}
	if resp.StatusCode != http.StatusOK {
		return nil, statusError(resp, target)
	}
	if err := MeterReply(ctx, resp); err != nil {
		return nil, err
	}
	buf := bytes.NewBuffer(make([]byte, 0, min(max(resp.ContentLength, 0), 64<<20)+bytes.MinRead))
	if _, err := buf.ReadFrom(io.LimitReader(resp.Body, MaxReply+1)); err != nil {
		return nil, fmt.Errorf("reading the reply: %w", WithoutURL(err))
	}
	if buf.Len() > MaxReply {
		return nil, fmt.Errorf("the reply is over %d MiB", MaxReply>>20)
	}
	if isHTML(buf.Bytes()) {
		return nil, ErrHTML
	}
	// A provider may refuse a key with status 200, and quote it. A reply that also has
	// results is left whole, and whoever decodes it scrubs its errors.
	if reply := buf.Bytes(); len(reply) < 16<<10 && bytes.Contains(reply, []byte(`"error"`)) && !bytes.Contains(reply, []byte(`"result"`)) {
		return []byte(Scrub(string(reply), target)), nil
	}
	return buf.Bytes(), nil
}

func statusError(resp *http.Response, target string) *StatusError {
	start, _ := io.ReadAll(io.LimitReader(resp.Body, 4096)) // the status says enough if this fails
	e := &StatusError{Code: resp.StatusCode, Body: fmt.Sprintf("%.300s", strings.Join(strings.Fields(Scrub(string(start), target)), " "))}
	if isHTML(start) {
		e.Body = "an HTML page, not JSON"
	}
	e.RetryAfter = RetryAfter(resp.Header)
	return e
}

// RetryAfter returns how long a reply asks its client to wait, up to two minutes, or zero.
func RetryAfter(header http.Header) time.Duration {
	seconds, err := strconv.Atoi(header.Get("Retry-After"))
	if err != nil {
		return 0
	}
	return time.Duration(min(max(seconds, 0), 120)) * time.Second
}

func isHTML(body []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(body, " \t\r\n"), []byte("<"))
}
