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
	t.Due = l.Now().Add(delay)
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
		l.timers, l.due = l.timers[1:], t.Due
		l.Begin()
		switch {
		case t.Unstake:
			l.finishUnstaking(t.User)
		case t.Action != nil:
			l.CarryOut(t.User, t.Action)
		default:
			l.record(t.Withdrawal, t.User)
		}
		l.due = time.Time{}
	}
}
