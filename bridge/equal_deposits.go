package bridge

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// loggedAt is the place of a deposit's log.
type loggedAt struct {
	txHash   common.Hash
	block    uint64
	logIndex uint
	time     time.Time
	sent     hypercore.Decimal
}

func loggedTime(l loggedAt) time.Time { return l.time }

// depositFilter chooses the logs that may earn a credit.
type depositFilter struct {
	BlockHash common.Hash      `json:"blockHash,omitzero"`
	From      hexutil.Uint64   `json:"fromBlock,omitzero"`
	To        hexutil.Uint64   `json:"toBlock,omitzero"`
	Addresses []common.Address `json:"address"`
	Topics    [][]common.Hash  `json:"topics"`
}

func newDepositFilter(token hypercore.Token, want credit, block common.Hash) depositFilter {
	contract := token.Link.Contract
	if token.Link.Kind == hypercore.LinkNative {
		contract = token.SystemAddress
	}
	topics := [][]common.Hash{{rules.TransferTopic, rules.ReceivedTopic, rules.ForwardTopic}, {common.BytesToHash(want.To[:])}}
	return depositFilter{BlockHash: block, Addresses: []common.Address{contract}, Topics: topics}
}

// query returns the filter for a range of blocks.
func (f depositFilter) query(from, to uint64) ethereum.FilterQuery {
	return ethereum.FilterQuery{FromBlock: new(big.Int).SetUint64(from), ToBlock: new(big.Int).SetUint64(to), Addresses: f.Addresses, Topics: f.Topics}
}

// earning returns the logs that each earn such a credit. It leaves their times unset.
func (b *Bridge) earning(logs []types.Log, token hypercore.Token, want credit) (equal []loggedAt) {
	for _, log := range logs {
		if d := b.readFoundLog(&log, token); d.credit == want {
			equal = append(equal, loggedAt{txHash: log.TxHash, block: log.BlockNumber, logIndex: log.Index, sent: d.Sent})
		}
	}
	return equal
}

// equalDeposits returns the logs that each earn such a credit, in as many blocks
// up to last as the official RPC searches at once. last's time may be unset.
// It also makes the reads that are in the batch.
func (b *Bridge) equalDeposits(ctx context.Context, reads *evm.Batch, token hypercore.Token, want credit, last evm.Block) ([]loggedAt, error) {
	f := newDepositFilter(token, want, common.Hash{})
	f.From, f.To = hexutil.Uint64(firstOfPage(last.Number)), hexutil.Uint64(max(last.Number, 1))
	found := evm.Add[[]types.Log](reads, "eth_getLogs", f)
	_ = reads.Do(ctx) // a failure is in the result
	logs, err := found.Get()
	if _, forked := fault.ForkStart(err); forked || fault.Of(err) == fault.TooLarge { // FilterLogs asks for fewer blocks at a time
		logs, err = b.logsAround(ctx, f.query(uint64(f.From), uint64(f.To)))
	}
	if err != nil {
		return nil, err
	}
	return b.dated(ctx, b.earning(logs, token, want), last)
}

// firstOfPage returns the first of as many blocks up to last as the official RPC searches at once.
func firstOfPage(last uint64) uint64 {
	return max(last, network.RPCLogBlocks) + 1 - network.RPCLogBlocks
}

// depositsIn returns the logs that each earn such a credit, in a range of blocks.
func (b *Bridge) depositsIn(ctx context.Context, token hypercore.Token, want credit, first, last uint64) ([]loggedAt, error) {
	logs, err := b.logsAround(ctx, newDepositFilter(token, want, common.Hash{}).query(first, last))
	if err != nil {
		return nil, err
	}
	return b.dated(ctx, b.earning(logs, token, want), evm.Block{})
}

// depositsBetween returns the logs that each earn such a credit, from a block up to a time.
func (b *Bridge) depositsBetween(ctx context.Context, token hypercore.Token, want credit, first uint64, until time.Time) ([]loggedAt, error) {
	near, err := b.firstBlockNear(ctx, until.Add(time.Second))
	if err != nil {
		return nil, err
	}
	head, err := b.evm.BlockNumber(ctx)
	if err != nil {
		return nil, err
	}
	last := min(head, near+nearBlocks)
	if last < first {
		return nil, nil
	}
	equal, err := b.depositsIn(ctx, token, want, first, last)
	return filter(equal, func(l loggedAt) bool { return !l.time.After(until) }), err
}

// depositsSince is depositsBetween from about a time.
func (b *Bridge) depositsSince(ctx context.Context, token hypercore.Token, want credit, since, until time.Time) ([]loggedAt, error) {
	first, err := b.firstBlockNear(ctx, since)
	if err != nil {
		return nil, err
	}
	return b.depositsBetween(ctx, token, want, first, until)
}

// dated sets the times of some logs. last is a block that need not be read if its time is set.
func (b *Bridge) dated(ctx context.Context, equal []loggedAt, last evm.Block) (_ []loggedAt, err error) {
	reads := b.evm.Batch()
	headers := map[uint64]evm.Result[evm.Block]{}
	for _, e := range equal {
		if _, asked := headers[e.block]; !asked && (e.block != last.Number || last.Time.IsZero()) {
			headers[e.block] = reads.Block(e.block)
		}
	}
	if err := reads.Do(ctx); err != nil {
		return nil, err
	}
	for i := range equal {
		header := last
		if result, asked := headers[equal[i].block]; asked {
			if header, err = result.Get(); err != nil {
				return nil, err
			}
		}
		equal[i].time = header.Time
	}
	return equal, nil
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
