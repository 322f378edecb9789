package watch

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
)

const (
	// patience is how many ticks a half waits for a side that gives no news at all.
	patience = 60
	// maxWaiting is how many halves one side may have waiting before it pauses. A side
	// pauses only while it is more than lead ahead, so the two never wait for each other.
	maxWaiting = 1000
	lead       = 2 * rules.CreditLag
	// saveAfter spaces out the saves that follow deliveries, and idleTicks the others.
	saveAfter = 100 * time.Millisecond
	idleTicks = 5
)

// tracker delivers what the two sides read, and moves the cursor past it. The cursor moves
// only after a delivery, and the lock is held during one, so a slow handler holds up the
// readers and nothing queues.
type tracker struct {
	handle   Handler
	accounts map[common.Address]*account // those that are watched; the map never changes

	mu   sync.Mutex
	file *cursorFile
	// ticks is the tracker's clock. It stands still during a delivery, so that a slow
	// handler does not make a side seem to be down.
	ticks     int
	lastBlock int  // the tick at which the EVM last gave news
	hidden    bool // whether the last block's source hid its system transactions

	moved, delivered bool // since the last save
	saved            time.Time
	failure          error // of the handler, after which nothing is delivered
}

// account is how far the tracker has come with one watched account.
type account struct {
	*place
	// complete is the time before which the ledger is taken to have no unread entry.
	complete time.Time
	// held is the time of the entry at which reading has paused, if it has.
	held time.Time
	// failing is set if the last look at the ledger failed, and working is the last tick
	// at which that was not so.
	failing bool
	working int
}

func newTracker(file *cursorFile, watched []common.Address, handle Handler) *tracker {
	t := &tracker{handle: handle, file: file, accounts: map[common.Address]*account{}}
	places := file.byAddress()
	for _, address := range watched {
		t.accounts[address] = &account{place: places[address]}
	}
	return t
}

// deliver hands over events, and then makes waiting the halves that wait.
func (t *tracker) deliver(ctx context.Context, waiting halves, events []Event) error {
	for _, e := range events {
		if t.failure == nil {
			t.failure = ctx.Err()
		}
		if t.failure != nil {
			return t.failure
		}
		if err := t.handle(ctx, e); err != nil {
			t.failure = fmt.Errorf("handling event %s: %w", e.ID, err)
			return t.failure
		}
		t.delivered = true
	}
	t.file.Waiting = waiting
	return nil
}

// take delivers what some records come to. The caller then moves the cursor past them.
func (t *tracker) take(ctx context.Context, records []record) error {
	waiting := halves(t.file.Waiting)
	var events []Event
	for _, r := range records {
		if r.half == nil {
			events = append(events, *r.event)
			continue
		}
		var joined []Event
		r.half.born = t.ticks
		waiting, joined = waiting.add(r.half)
		events = append(events, joined...)
	}
	t.moved = true
	return t.deliver(ctx, waiting, events)
}

// settle reports the halves that have waited enough, and saves if that is due.
func (t *tracker) settle(ctx context.Context) error {
	waiting, events := halves(t.file.Waiting).expire(t.missing)
	if err := t.deliver(ctx, waiting, events); err != nil {
		return err
	}
	return t.saveDelivered()
}

// missing returns why a half's other side is missing, or "" if that may yet come in time.
func (t *tracker) missing(h *half) string {
	a := t.accounts[h.Event.Account]
	if a == nil {
		return ""
	}
	reached, news := a.complete, a.working
	if h.onCore() {
		reached, news = time.Unix(a.Block.Time, 0), t.lastBlock
	}
	switch {
	case h.onCore() && h.departs() && t.hidden:
		return reasonHidden
	case reached.After(h.deadline()):
		return reasonNoRecord
	case t.ticks-max(h.born, news) >= patience:
		return reasonUnavailable
	}
	return ""
}

// waits reports whether a half is of a watched account, and has not been reported.
func (t *tracker) waits(h *half) bool { return !h.Reported && t.accounts[h.Event.Account] != nil }

func (t *tracker) waitingOn(core bool) int {
	return halves(t.file.Waiting).count(func(h *half) bool { return h.onCore() == core && t.waits(h) })
}

// block takes a block's records. It reports false, and takes nothing, while the EVM must
// wait for Core.
func (t *tracker) block(ctx context.Context, at blockPlace, parent common.Hash, hidden bool, records []record) (bool, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.lastBlock = t.ticks
	if t.waitingOn(false) >= maxWaiting {
		for _, h := range t.file.Waiting {
			if !h.onCore() && t.waits(h) && time.Unix(at.Time, 0).Sub(h.Event.Time) > lead {
				return false, nil
			}
		}
	}
	for _, p := range t.file.Accounts {
		if p.Block.Number > 0 && p.Block.Number+1 == at.Number && p.Block.Hash != parent {
			return false, errOtherChain
		}
	}
	if err := t.take(ctx, records); err != nil {
		return false, err
	}
	for _, a := range t.accounts {
		if a.Block.precedes(at) {
			a.Block = at
		}
	}
	t.hidden = hidden
	return true, t.settle(ctx)
}

// entry takes the next entry of an account's ledger. It reports false, and takes nothing,
// while that ledger must wait for the EVM.
func (t *tracker) entry(ctx context.Context, address common.Address, u hypercore.LedgerUpdate, r record) (bool, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	a := t.accounts[address]
	a.reach(u.Time)
	if r.half != nil && a.isAhead(u.Time) && t.waitingOn(true) >= maxWaiting {
		a.held = u.Time
		return false, nil
	}
	if err := t.take(ctx, []record{r}); err != nil {
		return false, err
	}
	a.Ledger = a.Ledger.Past(u)
	return true, t.saveDelivered()
}

// pageRead notes that a page has been taken whole. complete may be zero.
func (t *tracker) pageRead(ctx context.Context, address common.Address, next hypercore.LedgerCursor, complete time.Time) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	a := t.accounts[address]
	a.Ledger, a.held = next, time.Time{}
	a.reach(time.UnixMilli(next.Time))
	a.reach(complete)
	return t.settle(ctx)
}

func (a *account) reach(at time.Time) {
	if at.After(a.complete) {
		a.complete = at
	}
}

func (a *account) isAhead(at time.Time) bool { return at.Sub(time.Unix(a.Block.Time, 0)) > lead }

// setFailing notes whether a ledger can be read, and returns whether that is news.
func (t *tracker) setFailing(address common.Address, failing bool) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	a := t.accounts[address]
	changed := a.failing != failing
	a.failing = failing
	return changed
}

// need is what the tracker wants of an account's ledger.
type need struct {
	awaited bool // a half from the EVM waits for it
	held    bool // it must wait for the EVM
}

// needs returns the accounts of which anything is wanted.
func (t *tracker) needs() map[common.Address]need {
	t.mu.Lock()
	defer t.mu.Unlock()
	needs := map[common.Address]need{}
	for _, h := range t.file.Waiting {
		if !h.onCore() && (t.waits(h) || !h.departs()) {
			needs[h.Event.Account] = need{awaited: true}
		}
	}
	if t.waitingOn(true) >= maxWaiting/2 {
		for address, a := range t.accounts {
			if !a.held.IsZero() && a.isAhead(a.held) {
				needs[address] = need{held: true}
			}
		}
	}
	return needs
}

// keepTime advances the tracker's clock until ctx ends.
func (t *tracker) keepTime(ctx context.Context, period time.Duration) error {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticker.C:
			if err := t.tick(ctx); err != nil {
				return err
			}
		}
	}
}

func (t *tracker) tick(ctx context.Context) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.ticks++
	for _, a := range t.accounts {
		if !a.failing {
			a.working = t.ticks
		}
	}
	if err := t.settle(ctx); err != nil {
		return err
	}
	if t.delivered || t.moved && t.ticks%idleTicks == 0 {
		return t.save()
	}
	return nil
}

func (t *tracker) saveDelivered() error {
	if t.delivered && time.Since(t.saved) >= saveAfter {
		return t.save()
	}
	return nil
}

// flush saves at the end of a run.
func (t *tracker) flush() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.save()
}

func (t *tracker) save() error {
	err := t.file.save()
	t.moved, t.delivered, t.saved = false, false, time.Now()
	return err
}
