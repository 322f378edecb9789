package ledger

import (
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
)

// timer is something that Core does later: one of its last three fields is set. It is
// data and not a function, so that a copy of the ledger has it too.
type timer struct {
	Due  time.Time
	User common.Address

	Unstake    bool          // the user's oldest withdrawal from staking arrives
	Withdrawal withdrawDelta // this entry appears in the user's ledger
	Action     []byte        // this CoreWriter action is carried out
}

func (l *Ledger) after(delay time.Duration, t timer) {
	t.Due = l.now().Add(delay)
	at := len(l.timers)
	for at > 0 && l.timers[at-1].Due.After(t.Due) {
		at--
	}
	l.timers = slices.Insert(l.timers, at, t)
}

// Delay holds an encoded CoreWriter action back. Settle gives it to CarryOut once the
// delay has passed.
func (l *Ledger) Delay(delay time.Duration, user common.Address, action []byte) {
	l.after(delay, timer{User: user, Action: action})
}

// Settle carries out what has come due: delayed actions, withdrawals and unstaking.
func (l *Ledger) Settle() {
	for len(l.timers) > 0 && !l.timers[0].Due.After(l.now()) {
		t := l.timers[0]
		l.timers = l.timers[1:]
		l.Begin()
		switch {
		case t.Unstake:
			l.finishUnstaking(t.User)
		case t.Action != nil:
			l.due = t.Due
			l.CarryOut(t.User, t.Action)
			l.due = time.Time{}
		default:
			l.record(t.Withdrawal, t.User)
		}
	}
}

// orderTime returns the time, in milliseconds, of what happens to an order now. One from
// CoreWriter is dated when it came due, however far the clock has jumped past that.
func (l *Ledger) orderTime() int64 {
	if l.due.IsZero() {
		return l.now().UnixMilli()
	}
	return l.due.UnixMilli()
}
