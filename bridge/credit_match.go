package bridge

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// This file tells a deposit's credit from those of equal deposits.

// creditMatch is what a ledger's equal credits say of one deposit.
type creditMatch struct {
	// own is set if the deposit has been paid: the credits that can stand for it, the likeliest first.
	own []hypercore.LedgerUpdate
	// contested is set if it is not known to be paid, and yet a credit may be its own.
	contested bool
}

// match tells whether a deposit is among those that some equal credits have paid.
// No credit names its deposit, so they are counted: the deposit is paid if, at
// some moment, the credits cover it and every equal deposit around it so far.
func (s creditSearch) match(ctx context.Context, credits []hypercore.LedgerUpdate, overdue bool) (creditMatch, error) {
	block := s.d.EVM.Time
	old := func(u hypercore.LedgerUpdate) bool {
		return s.sent != nil && slices.Contains(s.sent.Before.Ledger, u.ID)
	}
	tooEarly := func(u hypercore.LedgerUpdate) bool { return old(u) || u.Time.Before(block.Add(-skew)) }
	if !slices.ContainsFunc(credits, func(u hypercore.LedgerUpdate) bool { return !tooEarly(u) }) {
		return creditMatch{}, nil
	}
	reads := s.evm.Batch()
	next := askBlocks(reads, s.d.EVM.Block+1, 3)
	series, err := s.earlierDeposits(ctx, reads, overdue)
	if err != nil {
		return creditMatch{}, err
	}
	if series.cut && s.seriesSearch() != quickSearch {
		return creditMatch{contested: true}, nil
	}
	earlier := series.logs
	start := append(times(earlier, loggedTime), block)[0]
	if credits, err = s.creditsSince(ctx, credits, start.Add(-skew)); err != nil {
		return creditMatch{}, err
	}
	place := max(len(earlier), len(filter(credits, tooEarly)))

	// place is how many credits go to earlier deposits. Try the credit at that place first,
	// since it is the usual match and takes the fewest blocks to check. Then try all the prompt
	// credits, and last the late ones.
	prompt := filter(credits, func(u hypercore.LedgerUpdate) bool { return !u.Time.After(block.Add(creditLag)) })
	first := min(place, len(credits)-1)
	var later []loggedAt
	for _, last := range slices.Compact([]int{first, max(first, len(prompt)-1), len(credits) - 1}) {
		if later, err = s.laterDeposits(ctx, next, credits[last].Time, overdue); err != nil {
			return creditMatch{}, err
		}
		for i := place; i <= last; i++ {
			if rivals := filter(later, func(l loggedAt) bool { return !l.time.After(credits[i].Time) }); place+len(rivals) <= i {
				return creditMatch{own: slices.DeleteFunc(slices.Concat(credits[place:], credits[:place]), tooEarly)}, nil
			}
		}
	}

	// The count does not prove the deposit paid, so see whether a credit could still be its
	// own. The reserve is not refilled within one second, so the deposits before it in the same
	// second were paid first.
	possible := filter(credits, func(u hypercore.LedgerUpdate) bool {
		aLaterOnes := u.Time.After(block.Add(creditLag)) && len(later) > 0 && !later[0].time.After(u.Time)
		return !u.Time.Before(block) && !aLaterOnes
	})
	paidFirst := len(filter(earlier, func(l loggedAt) bool { return l.time.Equal(block) }))
	return creditMatch{contested: len(possible) > max(paidFirst, len(filter(possible, old)))}, nil
}

// seriesSearch returns how to look for earlier deposits. The long search is worth its
// requests only if the plan expected a loss. The quick one serves a deposit whose plan
// found the reserve large enough, since the journal gives each credit only once.
func (s creditSearch) seriesSearch() seriesSearch {
	switch {
	case s.sent == nil:
		return thoroughSearch
	case s.sent.Order.Findings.Has(CodeReserveShort):
		return lateSearch
	}
	return quickSearch
}

// creditsSince returns a look's credits from a time on, and reads the older ones if it lacks them.
func (s creditSearch) creditsSince(ctx context.Context, credits []hypercore.LedgerUpdate, since time.Time) ([]hypercore.LedgerUpdate, error) {
	if !since.Before(s.ledgerStart()) {
		return filter(credits, func(u hypercore.LedgerUpdate) bool { return !u.Time.Before(since) }), nil
	}
	older, err := s.core.Ledger(ctx, s.d.credit.To, since, s.ledgerStart().Add(-time.Millisecond))
	return append(filter(older, s.d.credit.paidBy), credits...), err
}

// earlierDeposits returns the equal deposits shortly before this one, whose credits may
// still be on their way, and the rest of their series. It leaves out those that the
// journal has as lost.
func (s creditSearch) earlierDeposits(ctx context.Context, reads *evm.Batch, overdue bool) (depositSeries, error) {
	own := s.d.EVM
	series, err := s.seriesUpTo(ctx, reads, s.token, s.d.credit, evm.Block{Number: own.Block, Time: own.Time}, own.Time, s.seriesSearch())
	switch {
	case errors.Is(err, evm.ErrUnsupported):
		return depositSeries{}, nil
	case err != nil:
		return depositSeries{}, err
	// A node that lags may cut the range short. Some providers leave logs out for good, so that wait has an end.
	case !overdue && !slices.ContainsFunc(series.logs, func(e loggedAt) bool { return e.txHash == own.Hash }):
		return depositSeries{}, unproved("the RPC's logs do not reach block %d", own.Block)
	}
	series.logs = filter(series.logs, func(e loggedAt) bool { return e.block < own.Block || e.logIndex < s.d.logIndex })
	if len(series.logs) > 0 && s.sender.Journal != nil {
		lost, err := s.sender.Journal.List(ctx, journal.Filter{Network: s.sender.Network(), KindPrefix: ToCore.Kind(), State: journal.Failed, Last: recentDeposits})
		if err != nil {
			return depositSeries{}, err
		}
		for _, record := range lost {
			if d, err := loadDetails(record); err == nil && d.Proved && d.Result.EVM != nil && d.Result.Arrived.IsZero() {
				series.logs = slices.DeleteFunc(series.logs, func(e loggedAt) bool { return e.txHash == d.Result.EVM.Hash })
			}
		}
	}
	return series, nil
}

// laterDeposits returns the equal deposits in the blocks after this one's, up to a
// time. It asks for each block's logs by its hash, which a node that lags cannot
// answer with an empty list. next has the first of those blocks.
//
// Not every RPC takes a hash. Once the deposit is overdue, every node has those
// blocks, so their numbers serve as well.
func (s creditSearch) laterDeposits(ctx context.Context, next []evm.Result[evm.Block], until time.Time, overdue bool) ([]loggedAt, error) {
	if until.After(s.d.EVM.Time.Add(creditLag)) {
		return s.depositsUpToLateCredit(ctx, until)
	}
	blocks, err := s.blocksUpTo(ctx, next, until)
	if err != nil {
		return nil, err
	}
	reads := s.evm.Batch()
	results := make([]evm.Result[[]types.Log], len(blocks))
	for i, block := range blocks {
		results[i] = evm.Add[[]types.Log](reads, "eth_getLogs", newDepositFilter(s.token, s.d.credit, block.Hash))
	}
	if err := reads.Do(ctx); err != nil {
		return nil, err
	}
	var later []loggedAt
	for i, result := range results {
		logs, err := result.Get()
		if err != nil && overdue && !fault.Of(err).MayPass() {
			logs, err = s.evm.FilterLogs(ctx, newDepositFilter(s.token, s.d.credit, common.Hash{}).query(blocks[i].Number, blocks[i].Number))
		}
		if errors.Is(err, evm.ErrUnsupported) {
			return nil, nil
		} else if err != nil {
			return nil, unproved("the RPC does not give the logs of block %d (%v)", blocks[i].Number, err)
		}
		for _, e := range s.earning(logs, s.token, s.d.credit) {
			e.time = blocks[i].Time
			later = append(later, e)
		}
	}
	return later, nil
}

// depositsUpToLateCredit is laterDeposits for too many blocks to ask for each by its
// hash. It searches them by number, so it waits until every node has them all. Beyond
// creditReach, it searches only for deposits whose prompt credits could be the last ones.
func (s creditSearch) depositsUpToLateCredit(ctx context.Context, until time.Time) ([]loggedAt, error) {
	if !s.overdue(ctx, until) {
		return nil, unproved("the ledger has an equal credit that came late, and is too new to tell from a later deposit's")
	}
	end := slices.MinFunc([]time.Time{until, s.d.EVM.Time.Add(creditReach)}, time.Time.Compare)
	later, err := s.depositsBetween(ctx, s.token, s.d.credit, s.d.EVM.Block+1, end)
	if err == nil && until.After(end) {
		var recent []loggedAt
		recent, err = s.depositsSince(ctx, s.token, s.d.credit, until.Add(-2*creditLag), until)
		later = append(later, filter(recent, func(l loggedAt) bool { return l.time.After(end) })...)
	}
	if errors.Is(err, evm.ErrUnsupported) {
		return nil, unproved("the ledger has an equal credit that came late, and the RPC gives no logs to tell it from a later deposit's")
	}
	return later, err
}

// askBlocks adds reads of so many blocks, from first on.
func askBlocks(reads *evm.Batch, first uint64, n int) []evm.Result[evm.Block] {
	results := make([]evm.Result[evm.Block], n)
	for i := range results {
		results[i] = reads.BlockIfMade(first + uint64(i))
	}
	return results
}

// blocksUpTo returns the blocks after the deposit's that are no later than a time.
func (s creditSearch) blocksUpTo(ctx context.Context, next []evm.Result[evm.Block], until time.Time) (blocks []evm.Block, _ error) {
	own := s.d.EVM
	for {
		for _, result := range next {
			block, err := result.Get()
			switch {
			case errors.Is(err, ethereum.NotFound) && until.Before(own.Time.Add(time.Second)):
				return blocks, nil // the chain makes a block a second, so the next is later than that
			case errors.Is(err, ethereum.NotFound):
				return blocks, s.checkChainEnds(ctx, own.Block+1+uint64(len(blocks)), until)
			case err != nil || block.Time.After(until):
				return blocks, err
			}
			blocks = append(blocks, block)
		}
		reads := s.evm.Batch()
		next = askBlocks(reads, own.Block+1+uint64(len(blocks)), 2*scanBlocks)
		if err := reads.Do(ctx); err != nil {
			return nil, err
		}
	}
}

// checkChainEnds returns nil if a block that the RPC lacks had not been made by a time.
func (b *Bridge) checkChainEnds(ctx context.Context, missing uint64, at time.Time) error {
	state, err := check.StateOrPlain(ctx, b.reader, new(precompiles.Batch)) // a block and its time belong together either way
	if err == nil && (state.Block >= missing || !state.Time.After(at)) {
		err = unproved("the RPC does not show block %d yet", missing)
	}
	return err
}
