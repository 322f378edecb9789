package upstream

import (
	"context"
	"fmt"
	"time"

	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// readTime is the most that one read may take. It is long enough to wait out a rate limit.
const readTime = 90 * time.Second

// read makes a read, unless an earlier one has failed. It keeps an error for TakeFailure.
func (u *Upstream) read(do func(context.Context) error) {
	if earlier := u.failure.Load(); earlier != nil {
		u.raiseAlarm(*earlier)
		return
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	ctx, cancel := context.WithTimeout(u.ctx, readTime)
	defer cancel()
	// A client's own attempts may end before the minute of a rate limit does.
	whileLimited := func(err error, _ int) (time.Duration, bool) {
		return endpoint.Delay(err, 0), fault.Of(err) == fault.RateLimited
	}
	if err := retry.Do(ctx, func() error { return do(ctx) }, whileLimited); err != nil {
		err = fmt.Errorf("the fork could not read its upstream: %w", err)
		u.failure.Store(&err)
		u.raiseAlarm(err)
	}
}

func (u *Upstream) raiseAlarm(err error) { u.alarm.Store(&err) }

// Watch returns a function that gives an error if a failure has had any effect since this call.
func (u *Upstream) Watch() (failedSince func() error) {
	before := u.alarm.Load()
	return func() error {
		if now := u.alarm.Load(); now != before {
			return *now
		}
		return nil
	}
}

// Failed reports whether a read has failed. It and every later read have then given zero
// values, so whatever was computed from them must be thrown away.
func (u *Upstream) Failed() bool { return u.failure.Load() != nil }

// TakeFailure returns the read that failed, if any, and lets reads go on.
func (u *Upstream) TakeFailure() error {
	if err := u.failure.Swap(nil); err != nil {
		u.raiseAlarm(*err)
		return *err
	}
	return nil
}
