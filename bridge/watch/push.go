package watch

import (
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/time/rate"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// listen has a ledger read whenever the WebSocket tells of a new entry. Events come only
// from those readings, so a socket that fails can delay an event but not lose one.
func (l *ledgers) listen(ctx context.Context) error {
	stream, err := l.Core.Subscribe(ctx)
	if err != nil {
		l.Log.Warn(fmt.Sprintf("%v; %s", err, l.lateness()))
		return nil
	}
	defer stream.Close()
	followed := 0
	for followed < min(len(l.all), network.SocketUsers) && stream.Add(hypercore.LedgerSubscription(l.all[followed].address)) == nil {
		followed++
	}
	if polled := len(l.all) - followed; polled > 0 {
		l.Log.Warn(fmt.Sprintf("the WebSocket follows only the first %d accounts; the other %d are polled, so their events on Core may come up to %s late", followed, polled, l.round()))
	}
	warnings := rate.Sometimes{Interval: 10 * time.Minute}
	for m := range stream.Messages() {
		switch m.Kind {
		case hypercore.MessageGap, hypercore.MessageRefused:
			if m.Kind == hypercore.MessageGap {
				l.unpush()
			}
			warnings.Do(func() { l.Log.Warn(fmt.Sprintf("%v; until that passes, %s", m.Err, l.lateness())) })
		case hypercore.MessageSubscribed:
			user, _ := m.Subscription.User()
			l.wake(hypercore.LedgerPush{User: user}, followed)
		case hypercore.MessageData:
			if push, _ := m.Ledger(); push != nil { // the next poll finds what an unreadable push had
				l.wake(*push, followed)
			}
		}
	}
	return nil
}

func (l *ledgers) lateness() string {
	return fmt.Sprintf("ledgers are polled, so events on Core may come up to %s late", l.round())
}

// wake has a ledger read at once, since the socket has begun to follow it or has told of new entries.
func (l *ledgers) wake(push hypercore.LedgerPush, followed int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	at := slices.IndexFunc(l.all[:followed], func(a *ledger) bool { return a.address == push.User })
	if at < 0 {
		return
	}
	a := l.all[at]
	if n := len(push.Updates); n > 0 {
		a.newest = push.Updates[n-1]
	}
	if a.pushed = true; push.Snapshot && !a.isBehind() {
		return
	}
	if now := time.Now(); a.due.IsZero() || a.due.After(now) {
		a.due, a.chased = now, 0
	}
	select {
	case l.woken <- struct{}{}:
	default:
	}
}

// unpush has every ledger polled, until the socket follows it again.
func (l *ledgers) unpush() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, a := range l.all {
		a.pushed = false
	}
}
