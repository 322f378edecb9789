package bridge

import (
	"context"
	"math/big"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/network"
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
