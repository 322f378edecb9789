package server

import (
	"cmp"
	"maps"
	"math"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/hlevm/hlevm/indexer/internal/apikeys"
)

// limiter gives each client a minute's worth of calls, which fills up again evenly.
type limiter struct {
	perMinute int // no limit if negative
	// spareLocal exempts the clients on loopback that have no key.
	spareLocal bool

	mu      sync.Mutex
	clients map[client]*rate.Limiter
	swept   time.Time
}

func newLimiter(perMinute int) *limiter {
	return &limiter{perMinute: cmp.Or(perMinute, DefaultRate), spareLocal: perMinute == 0, clients: map[client]*rate.Limiter{}}
}

// client is what a request's rate is counted under: its key, or else its address.
type client struct {
	key     *apikeys.Key
	address netip.Addr
}

// clientOf counts an IPv6 /64 as one client, since one machine can use all of it.
// Headers such as X-Forwarded-For are ignored.
func clientOf(r *http.Request) client {
	if key := apikeys.Of(r); key != nil {
		return client{key: key}
	}
	peer, _ := netip.ParseAddrPort(r.RemoteAddr) // peers without an address count as one
	address := peer.Addr().Unmap()
	if address.Is6() && !address.IsLoopback() {
		address = netip.PrefixFrom(address, 64).Masked().Addr()
	}
	return client{address: address}
}

func (l *limiter) spend(c client, calls int) *rpcError {
	perMinute, whose := l.perMinute, "the server's --rate"
	if c.key != nil {
		perMinute, whose = cmp.Or(c.key.Rate(), perMinute), "the rate of this API key"
	}
	if perMinute < 0 || calls == 0 || l.spareLocal && c.address.IsLoopback() {
		return nil
	}
	if calls >= perMinute && calls > 1 { // the batch's first call was counted earlier, so it has calls+1
		return errorf(codeRateLimited, "rate limited: a batch has at most %d calls (%s)", perMinute, whose)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	if now.Sub(l.swept) > time.Minute {
		l.swept = now
		maps.DeleteFunc(l.clients, func(_ client, b *rate.Limiter) bool { return b.TokensAt(now) >= float64(b.Burst()) })
	}
	bucket := l.clients[c]
	if bucket == nil || bucket.Burst() != perMinute {
		bucket = rate.NewLimiter(rate.Limit(perMinute)/60, perMinute)
		l.clients[c] = bucket
	}
	if bucket.AllowN(now, calls) {
		return nil
	}
	err := errorf(codeRateLimited, "rate limited: over %d calls a minute (%s)", perMinute, whose)
	err.retryAfter = int(math.Ceil((float64(calls) - bucket.TokensAt(now)) / float64(bucket.Limit())))
	return err
}
