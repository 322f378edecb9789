// Package endpoint is what the clients of the EVM and of HyperCore share: a budget
// of requests, and the rules for when one may be made again.
package endpoint

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"golang.org/x/time/rate"

	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// Endpoint posts requests within a budget.
type Endpoint struct {
	HTTP    *http.Client
	Limiter *rate.Limiter
	// Chain is the name with which the client signs Core's actions, if it does.
	Chain string
}

// New returns an endpoint that keeps to perMinute if url is one of
// Hyperliquid's public ones. Providers have limits of their own.
func New(url string, perMinute int) Endpoint {
	if !web.IsPublic(url) {
		perMinute = 0
	}
	e := Endpoint{HTTP: web.NewClient(20 * time.Second)}
	e.SetLimit(perMinute)
	return e
}

// SetHTTP makes requests go through client, unless it is nil.
func (e *Endpoint) SetHTTP(client *http.Client) { e.HTTP = cmp.Or(client, e.HTTP) }

// SetLimit sets the budget. A third of it may be spent at once, so that one
// command never waits. Zero means no limit.
func (e *Endpoint) SetLimit(perMinute int) { e.Limiter = web.NewLimiter(perMinute, perMinute/3) }

// Post makes one request, once its weight fits the budget.
func (e Endpoint) Post(ctx context.Context, url string, weight int, body []byte) ([]byte, error) {
	if err := e.Spend(ctx, weight); err != nil {
		return nil, err
	}
	return web.PostFor(ctx, e.HTTP, url, body, e.Chain)
}

// errBudget marks a request that was never made.
var errBudget = errors.New("no time left to wait for the client's own rate limit")

// Spend waits until weight fits the budget.
func (e Endpoint) Spend(ctx context.Context, weight int) error {
	for weight > 0 && e.Limiter.Limit() != rate.Inf {
		n := min(weight, e.Limiter.Burst())
		if err := e.Limiter.WaitN(ctx, n); err != nil {
			return errors.Join(errBudget, ctx.Err())
		}
		weight -= n
	}
	return nil
}

// Passing reports whether a request failed for a reason that may pass by itself,
// sooner or later. Such a failure says nothing about what was asked.
func Passing(err error) bool {
	kind := fault.Of(err)
	return kind.MayPass() || kind == fault.Exhausted || errors.Is(err, errBudget)
}

// Undelivered reports whether err proves that the server did not act on the
// request. After any other failure, it may have.
func Undelivered(err error) bool { return errors.Is(err, errBudget) || fault.Undelivered(err) }

// Permanent marks an error that another attempt cannot mend.
func Permanent(err error) error {
	if err == nil {
		return nil
	}
	return permanent{err}
}

type permanent struct{ error }

func (p permanent) Unwrap() error { return p.error }

var (
	afterFailure = retry.Backoff{First: 100 * time.Millisecond, Max: 3 * time.Second}
	// The limits count by the minute, so these waits add up to about one.
	afterLimit = retry.Backoff{First: time.Second, Max: 30 * time.Second}
)

const attempts = 7

// Delay returns the wait after a failed attempt, counted from 0.
func Delay(err error, attempt int) time.Duration {
	status, isStatus := errors.AsType[*web.StatusError](err)
	switch {
	case isStatus && status.RetryAfter > 0:
		return status.RetryAfter
	case fault.Of(err) == fault.RateLimited:
		return afterLimit.Delay(attempt)
	}
	return afterFailure.Delay(attempt)
}

// Retry calls try until it succeeds, fails for good, or has had its attempts.
// Use it only for what is safe to repeat.
func Retry(ctx context.Context, try func() error) error {
	return retry.Do(ctx, try, func(err error, attempt int) (time.Duration, bool) {
		again := attempt+1 < attemptsFor(err)
		if ctx.Value(hurryKey{}) != nil {
			kind := fault.Of(err)
			return afterFailure.Delay(0), again && attempt == 0 && (kind == fault.Passing || kind == fault.NoBlock)
		}
		return Delay(err, attempt), again
	})
}

type hurryKey struct{}

// Hurry returns a context in which Retry never waits out a rate limit or a timeout.
// It makes one more attempt after a server's passing fault, and no others.
func Hurry(ctx context.Context) context.Context { return context.WithValue(ctx, hurryKey{}, true) }

// InfoWeight returns what an /info request of a type takes from the API's budget.
// A ledger also takes 1 for each 20 entries of its reply.
func InfoWeight(infoType string) int {
	switch infoType {
	case "spotClearinghouseState", "clearinghouseState", "exchangeStatus", "l2Book", "allMids", "orderStatus":
		return 2
	case "userRole":
		return 60
	}
	return 20
}

func attemptsFor(err error) int {
	kind, isStatus := fault.Of(err), errors.As(err, new(*web.StatusError))
	switch {
	case errors.As(err, new(permanent)), errors.Is(err, web.ErrHTML), errors.Is(err, web.ErrFork), errors.Is(err, errBudget), isStatus && !kind.MayPass():
		return 1
	case kind == fault.Unreachable, kind == fault.TimedOut && !isStatus: // a wrong URL or too slow a query should fail quickly
		return 2
	}
	return attempts
}
