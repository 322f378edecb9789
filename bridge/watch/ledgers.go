package watch

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"golang.org/x/time/rate"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

const (
	// ledgerWeight is what one look at a ledger takes from the API's budget.
	ledgerWeight = 20
	// pollBurst is how many ledgers may be polled at once after a quiet time.
	pollBurst = 10
	// pushedPoll is how often a pushed account is polled all the same, in case a push was lost.
	pushedPoll = time.Minute
	// nodeLag is how far the node that gives a ledger may be behind the one that gave the
	// time. If it is further, a crossing is reported as unconfirmed before it is as arrived.
	nodeLag = 10 * time.Second
	// chases is how often a ledger is read again at once for a pushed entry that it lacks.
	chases = 5
)

var chaseBackoff = retry.Backoff{First: 250 * time.Millisecond, Max: 4 * time.Second}

// ledgers reads Core's side, one page at a time. A ledger is read when a push tells of a
// new entry, and otherwise in turn, as the budget for polling allows.
type ledgers struct {
	*watcher
	budget   *rate.Limiter
	warnings rate.Sometimes
	woken    chan struct{}

	mu  sync.Mutex
	all []*ledger
}

// ledger is the state of reading one account's ledger.
type ledger struct {
	address common.Address
	cursor  hypercore.LedgerCursor // after the last whole page
	// pushed is set while the socket follows the account, and newest is the last entry that it told of.
	pushed bool
	newest hypercore.LedgerUpdate
	// due, if set, is when the ledger is to be read out of turn.
	due time.Time
	// unfinished is set if the last look may have left something unread.
	unfinished bool
	chased     int
	read       time.Time
}

func newLedgers(w *watcher) *ledgers {
	l := &ledgers{watcher: w, woken: make(chan struct{}, 1), warnings: rate.Sometimes{Interval: time.Minute}}
	l.budget = rate.NewLimiter(rate.Every(l.pollStep()), min(len(w.Accounts), pollBurst))
	for _, address := range w.Accounts {
		l.all = append(l.all, &ledger{address: address, cursor: w.tracker.accounts[address].Ledger})
	}
	return l
}

// pollStep is the time between two polls.
func (l *ledgers) pollStep() time.Duration {
	return time.Minute * ledgerWeight / time.Duration(l.PollWeight)
}

// round is the longest that an account waits for its turn.
func (l *ledgers) round() time.Duration {
	return (l.pollStep() * time.Duration(len(l.all))).Round(100 * time.Millisecond)
}

func (l *ledgers) follow(ctx context.Context) error {
	for ctx.Err() == nil {
		needs := l.tracker.needs()
		if next := l.next(needs); next != nil {
			if err := l.look(ctx, next, needs[next.address].awaited); err != nil {
				return err
			}
			continue
		}
		select {
		case <-ctx.Done():
		case <-l.woken:
		case <-time.After(min(pauseStep, l.pollStep())):
		}
	}
	return ctx.Err()
}

// next returns the ledger to read now, or nil. Polls come before pushes, so that a busy
// account cannot keep the others from their turns.
func (l *ledgers) next(needs map[common.Address]need) *ledger {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	var polled, due *ledger
	for _, a := range l.all {
		need := needs[a.address]
		if need.held {
			continue
		}
		if (!a.pushed || a.unfinished || need.awaited || now.Sub(a.read) > pushedPoll) && (polled == nil || a.read.Before(polled.read)) {
			polled = a
		}
		if !a.due.IsZero() && !a.due.After(now) && (due == nil || a.due.Before(due.due)) {
			due = a
		}
	}
	if polled != nil && l.budget.AllowN(now, 1) {
		due = polled
	}
	if due != nil {
		due.due, due.read = time.Time{}, now
	}
	return due
}

// look reads and delivers one page. A failure to read is only a warning, since the ledger
// is read again in its turn.
func (l *ledgers) look(ctx context.Context, a *ledger, awaited bool) error {
	page, complete, tokens, err := l.fetch(ctx, a.address, awaited)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if l.tracker.setFailing(a.address, err != nil) && err == nil {
		l.Log.Info(fmt.Sprintf("reading the ledger of %s again", a.address))
	}
	if err != nil {
		l.warnings.Do(func() {
			l.Log.Warn(fmt.Sprintf("the ledger of %s: %v; trying again, with nothing lost", a.address, err))
		})
		l.plan(a, nil)
		return nil //nolint:nilerr // an outage does not end the run
	}
	for _, u := range page.Updates {
		taken, err := l.tracker.entry(ctx, a.address, u, readEntry(l.Network, a.address, u, tokens))
		if !taken || err != nil {
			l.plan(a, nil)
			return err
		}
	}
	l.plan(a, &page)
	return l.tracker.pageRead(ctx, a.address, page.Next, complete)
}

// fetch returns the next page, and a token list that is newer than its entries. If awaited,
// it also finds the time before which the ledger has no further entry.
func (l *ledgers) fetch(ctx context.Context, address common.Address, awaited bool) (page hypercore.LedgerPage, complete time.Time, _ *knownTokens, err error) {
	if awaited {
		if complete, err = l.Core.Time(ctx); err != nil {
			return page, complete, nil, err
		}
		complete = complete.Add(-nodeLag)
	}
	// Only this goroutine changes a ledger's place, so it reads it without the lock.
	page, err = l.Core.LedgerAfter(ctx, address, l.tracker.accounts[address].Ledger, time.Time{})
	if page.More {
		complete = time.Time{}
	}
	// With an older list, a new token could pass for the one whose name it took.
	tokens := l.tokens.current.Load()
	if slices.ContainsFunc(page.Updates, func(u hypercore.LedgerUpdate) bool { return !tokens.isNewerThan(u.Time) && namesToken(address, u) }) {
		tokens, err = l.tokens.askedAfter(ctx, time.Now())
	}
	return page, complete, tokens, err
}

// plan decides when a ledger is read next, given the page that was taken whole, or nil.
func (l *ledgers) plan(a *ledger, page *hypercore.LedgerPage) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if a.unfinished = page == nil; page != nil {
		a.cursor = page.Next
	}
	switch {
	case page == nil || !a.due.IsZero():
	case page.More:
		a.due = time.Now()
	case a.isBehind(): // the node that answered is behind the one that pushed
		if a.unfinished = true; a.chased < chases {
			a.due = time.Now().Add(chaseBackoff.Delay(a.chased))
			a.chased++
		}
	}
}

// isBehind reports whether the socket has told of an entry that has not been read.
func (a *ledger) isBehind() bool {
	at := a.newest.Time.UnixMilli()
	return at > a.cursor.Time || at == a.cursor.Time && !slices.Contains(a.cursor.Seen, a.newest.ID)
}
