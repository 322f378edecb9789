package bridge

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// No credit names its deposit, so equal deposits and their credits are counted. The count
// must start after a pause in the deposits. If it started in the middle of a series, it
// would include the credit of an earlier deposit, and a lost deposit could then seem paid.

// seriesSearch says how far before a record equal deposits are looked for.
type seriesSearch struct {
	// unpaid is how long before the record an equal deposit may still be waiting for its credit.
	unpaid time.Duration
	// readsAll is set if all of that time is searched, even after a pause has been found.
	readsAll bool
	// gap is the longest pause within a series, and reach is how far back one is followed.
	gap, reach time.Duration
}

var (
	// thoroughSearch allows for the slowest credits that have been reported.
	thoroughSearch = seriesSearch{unpaid: creditLag, gap: lag + skew, reach: creditReach}
	// lateSearch also allows for late credits, and takes many more requests.
	lateSearch = seriesSearch{unpaid: creditReach, readsAll: true, gap: lag + skew, reach: creditReach}
	// quickSearch allows for the usual credits. It spares a program that deposits the
	// same amount again and again from reading its whole history each time.
	quickSearch = seriesSearch{unpaid: creditLag, gap: rules.UsualCredit + skew, reach: seriesReach}
)

// depositSeries has the logs that each earn the same credit, oldest first.
type depositSeries struct {
	logs []loggedAt
	// cut is set if the search ended before it found a pause.
	cut bool
}

// seriesUpTo returns the equal deposits up to the block last, starting with the series
// of the first one that may still be unpaid. at is the time of the record whose partner
// is looked for. It also makes the reads that are in the batch.
func (b *Bridge) seriesUpTo(ctx context.Context, reads *evm.Batch, token hypercore.Token, want credit, last evm.Block, at time.Time, how seriesSearch) (depositSeries, error) {
	since := at.Add(-how.unpaid)
	// from is the oldest block that has been searched.
	from := firstOfPage(last.Number)
	edge := reads.BlockIfMade(from)
	logs, err := b.equalDeposits(ctx, reads, token, want, last)
	for err == nil {
		first, start := seriesStart(times(logs, loggedTime), since, at, how.gap)
		// Search back past the pause, and at least as far as the slowest reported credit takes.
		needed := slices.MinFunc([]time.Time{start.Add(-how.gap), at.Add(-lag - skew)}, time.Time.Compare)
		if how.readsAll && since.Before(needed) {
			needed = since
		}
		var oldest evm.Block
		switch oldest, err = edge.Get(); {
		case from <= b.firstBlock() || err == nil && oldest.Time.Before(needed):
			return depositSeries{logs: logs[first:]}, nil
		case errors.Is(err, ethereum.NotFound) || err == nil && since.Sub(start) > how.reach:
			return depositSeries{logs: logs[first:], cut: true}, nil
		case err != nil:
			return depositSeries{}, err
		}
		var older []loggedAt
		to := from - 1
		from = stepBack(oldest, last.Number, at, needed)
		reads = b.evm.Batch()
		edge = reads.BlockIfMade(from)
		if err = reads.Do(ctx); err == nil {
			older, err = b.depositsIn(ctx, token, want, from, to)
		}
		if errors.Is(err, evm.ErrUnsupported) { // the RPC gives only recent logs
			return depositSeries{logs: logs[first:], cut: true}, nil
		}
		logs = append(older, logs...)
	}
	return depositSeries{}, err
}

// stepBack returns the block from which to search next. It aims at the time that is
// needed, at the pace of the blocks so far, and goes back by at least one request's
// blocks and at most eight times those already searched.
func stepBack(oldest evm.Block, last uint64, at, needed time.Time) uint64 {
	searched, took := last-oldest.Number+1, max(at.Sub(oldest.Time), time.Second)
	blocks := searched * uint64(oldest.Time.Sub(needed)/time.Second+1) / uint64(took/time.Second)
	blocks = max(min(blocks, 8*searched), network.RPCLogBlocks)
	return max(oldest.Number, blocks+1) - blocks
}
