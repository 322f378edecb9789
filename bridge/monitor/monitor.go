// Package monitor audits linked tokens again and again, reports each change in a token's
// state, and serves the reserves to Prometheus.
//
// Start with [New] and [Monitor.Run]. The audit itself is [bridge.Bridge.Audit].
package monitor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

const (
	// roundTime is how long one audit of all the tokens may take.
	roundTime = 5 * time.Minute
	// maxWaiting is how many events may wait for Options.Deliver.
	maxWaiting = 4096
)

// Options say what to audit, and whom to tell.
type Options struct {
	// Tokens must be linked. With none, every linked token is audited, later links too.
	Tokens []hypercore.Token
	// ReservesOnly leaves out the simulated transfer.
	ReservesOnly bool
	Thresholds   []Threshold
	// Every is the pause between audits. The default is a minute.
	Every time.Duration
	// MaxAge is how far behind the RPC may be before its answers count as no audit. The
	// default is 2 minutes, and no limit on a devnet, which makes no empty blocks.
	MaxAge time.Duration
	// OnEvent is called at once with each token's first state, and with each change. An
	// error ends Run.
	OnEvent func(Event) error
	// Deliver gets the same events in order, but apart from the audits, so it may wait for a
	// receiver that is down. While 4,096 events wait for it, changes are left out, and each
	// token's present state follows when there is room. An error ends Run.
	Deliver func(context.Context, Event) error
}

// Event is a token's first state in a run, or a change of its state or of the reasons for it.
type Event struct {
	ID   string    `json:"id"`
	Type string    `json:"type"` // "audit"
	Time time.Time `json:"time"`
	Status
	// Previous is the state in the token's last event, and empty in its first.
	Previous State `json:"previous,omitempty"`
}

// Monitor runs the audits. Its ServeHTTP serves /metrics and /healthz.
type Monitor struct {
	handler http.Handler
	options Options
	bridge  *bridge.Bridge
	core    *hypercore.Client
	evm     *evm.Client
	waiting chan Event

	mu       sync.Mutex
	statuses []Status  // of the last round
	ended    time.Time // when that round ended
	complete time.Time // when the last round ended in which no token was unknown
}

// New returns a monitor, which needs only the sender's clients. It makes no request.
func New(sender *journal.Sender, o Options) (*Monitor, error) {
	if o.Every < 0 || o.MaxAge < 0 {
		return nil, errors.New("a monitor's durations cannot be negative")
	}
	o.Every = cmp.Or(o.Every, time.Minute)
	if !sender.Core.Network().IsDevnet() {
		o.MaxAge = cmp.Or(o.MaxAge, 2*time.Minute)
	}
	o.Tokens = slices.SortedFunc(slices.Values(o.Tokens), func(a, b hypercore.Token) int { return cmp.Compare(a.Index, b.Index) })
	o.Tokens = slices.CompactFunc(o.Tokens, func(a, b hypercore.Token) bool { return a.Index == b.Index })
	for _, t := range o.Tokens {
		if t.Link == nil {
			return nil, fmt.Errorf("%s is %w, so it has no reserves to audit", t.Name, hypercore.ErrNotLinked)
		}
	}
	if err := checkThresholds(o.Thresholds, o.Tokens); err != nil {
		return nil, err
	}
	m := &Monitor{options: o, bridge: bridge.New(sender), core: sender.Core, evm: sender.EVM, waiting: make(chan Event, maxWaiting)}
	m.statuses, m.handler = unknown(o.Tokens, "the first audit has not ended yet"), newHandler(m)
	return m, nil
}

// Run audits until ctx ends, and then returns nil. An audit that cannot run is an event,
// and does not end it.
func (m *Monitor) Run(ctx context.Context) error {
	life, end := context.WithCancelCause(ctx)
	var delivery sync.WaitGroup
	if m.options.Deliver != nil {
		delivery.Go(func() { end(m.deliver(life)) })
	}
	end(m.watch(life))
	delivery.Wait()
	if ctx.Err() != nil {
		return nil //nolint:nilerr // this is how a run is stopped
	}
	return context.Cause(life)
}

func (m *Monitor) deliver(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case event := <-m.waiting:
			if err := m.options.Deliver(ctx, event); err != nil {
				return err
			}
		}
	}
}

func (m *Monitor) watch(ctx context.Context) error {
	shown, queued := told{}, told{}
	for {
		statuses := m.round(ctx)
		if err := ctx.Err(); err != nil {
			return err
		}
		now := time.Now()
		m.record(statuses, now)
		for _, s := range statuses {
			if m.options.Deliver != nil && len(m.waiting) < cap(m.waiting) {
				if event, changed := queued.change(s, now); changed {
					m.waiting <- event
				}
			}
			if event, changed := shown.change(s, now); changed && m.options.OnEvent != nil {
				if err := m.options.OnEvent(event); err != nil {
					return err
				}
			}
		}
		if err := retry.Sleep(ctx, m.options.Every); err != nil {
			return err
		}
	}
}

func (m *Monitor) record(statuses []Status, now time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.statuses, m.ended = statuses, now
	if len(statuses) > 0 && !slices.ContainsFunc(statuses, func(s Status) bool { return s.State == Unknown }) {
		m.complete = now
	}
}

// Statuses returns each token's present state. All are Unknown once the next audit is overdue.
func (m *Monitor) Statuses() []Status {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.ended.IsZero() && time.Since(m.ended) > m.options.Every+roundTime {
		return unknown(tokensOf(m.statuses), "no audit has ended since "+m.ended.UTC().Format(time.RFC3339))
	}
	return slices.Clone(m.statuses)
}

// told has what one listener was last told of each token.
type told map[network.TokenIndex]Status

var numbers = regexp.MustCompile(`[0-9][0-9.]*`)

// change returns the event for a status that is news. Reasons that differ only in their
// numbers are no news, and nor is a new reason why the audit cannot run.
func (t told) change(s Status, now time.Time) (_ Event, changed bool) {
	gist := func(s Status) string { return numbers.ReplaceAllString(strings.Join(s.Reasons, "\n"), "") }
	last := t[s.Token.Index]
	if last.State == s.State && (s.State == Unknown || gist(last) == gist(s)) {
		return Event{}, false
	}
	t[s.Token.Index] = s
	id := fmt.Sprintf("audit-%d-%d", s.Token.Index, now.UnixNano())
	return Event{ID: id, Type: "audit", Time: now.UTC(), Status: s, Previous: last.State}, true
}
