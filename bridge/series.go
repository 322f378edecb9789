package bridge

import (
	"errors"
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
)

// A series is made of equal transfers that are so close in time that only their
// order tells their records apart.
const (
	// seriesGap is the longest pause within a series of debits. After a shorter one, the
	// payout of the debit before it may still be to come.
	seriesGap   = lag + skew
	seriesReach = 2 * time.Minute // how far back a series is followed to its start
)

var errLongSeries = errors.New("it is one of a long series of equal transfers, in which hlevm found no pause from which to count, so its record on the other side cannot be told from theirs")

// seriesStart walks back through the times of equal transfers, which are oldest first. It
// starts from the time at, and stops at the first pause longer than gap that begins before
// since. It returns the place and the time of the transfer after that pause, or len(times)
// and at if no transfer follows it.
func seriesStart(times []time.Time, since, at time.Time, gap time.Duration) (int, time.Time) {
	first, start := len(times), at
	for ; first > 0; first-- {
		before := times[first-1]
		if before.Before(since) && start.Sub(before) > gap {
			break
		}
		if before.Before(start) {
			start = before
		}
	}
	return first, start
}

// upTo returns a ledger's entries up to and including one of them.
func upTo(ledger []hypercore.LedgerUpdate, last hypercore.LedgerUpdate) []hypercore.LedgerUpdate {
	return ledger[:1+slices.IndexFunc(ledger, func(u hypercore.LedgerUpdate) bool { return u.ID == last.ID })]
}

// leadsToPayout reports whether an entry is paid out in a payout's token, to its account.
func leadsToPayout(u hypercore.LedgerUpdate, payout check.Payout) bool {
	e, token := u.Transfer, payout.Token
	return e != nil && e.From == payout.To && e.To == token.SystemAddress && e.DestinationDex == hypercore.Spot && rules.SameName(e.Token, token.Name)
}

// leadsToEqualPayout is leadsToPayout for the payout's amount.
func leadsToEqualPayout(u hypercore.LedgerUpdate, payout check.Payout) bool {
	return leadsToPayout(u, payout) && rules.EVMUnits(payout.Token, u.Transfer.Amount) == payout.Amount
}

// equalDebits returns the last series of entries, up to a time, that each lead to such a payout.
// cut is set if the series may have begun more than seriesReach before.
func equalDebits(ledger []hypercore.LedgerUpdate, payout check.Payout, until time.Time) (debits []hypercore.LedgerUpdate, cut bool) {
	debits = filter(ledger, func(u hypercore.LedgerUpdate) bool {
		return leadsToEqualPayout(u, payout) && !u.Time.After(until) && !u.Time.Before(until.Add(-seriesReach))
	})
	if len(debits) == 0 {
		return debits, false
	}
	last := debits[len(debits)-1].Time
	first, start := seriesStart(times(debits, entryTime), last, last, seriesGap)
	return debits[first:], until.Sub(start) > seriesReach-seriesGap
}

func payoutTime(tx systemTx) time.Time { return tx.time }

// anyPartial reports whether any of the transactions comes from a list that leaves out
// those that the EVM rejected.
func anyPartial(txs []systemTx) bool {
	return slices.ContainsFunc(txs, func(tx systemTx) bool { return tx.partial })
}

// inOrder returns the first of some equal payouts, as many as are known to follow the
// order of their debits. The first of those debits was made at start.
//
// If a list has left a payout out, each later one would pass for that of the debit
// before. So a partial list counts only as far as it has a payout for every debit.
func inOrder(payouts []systemTx, want check.Payout, ledger []hypercore.LedgerUpdate, start time.Time) []systemTx {
	if !anyPartial(payouts) {
		return payouts
	}
	debits := filter(ledger, func(u hypercore.LedgerUpdate) bool { return leadsToEqualPayout(u, want) && !u.Time.Before(start) })
	n := len(payouts)
	for n > 0 && n < len(debits) && !debits[n].Time.After(payouts[n-1].time.Add(skew)) {
		n--
	}
	return payouts[:n]
}

func entryTime(u hypercore.LedgerUpdate) time.Time { return u.Time }
