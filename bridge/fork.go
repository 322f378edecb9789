package bridge

import (
	"context"
	"math/big"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/internal/transport/fault"
)

// firstBlock returns the oldest block that a search can reach: block 1, or a forked
// devnet's first block once logsAround has met it.
func (b *Bridge) firstBlock() uint64 { return max(1, b.forkStart.Load()) }

// logsAround is FilterLogs for a search that looks back from a transaction. A forked devnet
// has no blocks from before it began, and its Core has no ledger entries of that time
// either. So there the search starts at the first block, and misses nothing.
func (b *Bridge) logsAround(ctx context.Context, q ethereum.FilterQuery) ([]types.Log, error) {
	logs, err := b.evm.FilterLogs(ctx, q)
	first, forked := fault.ForkStart(err)
	if !forked || !b.net.IsDevnet() {
		return logs, err
	}
	b.forkStart.Store(first)
	if q.FromBlock = new(big.Int).SetUint64(first); q.ToBlock.Cmp(q.FromBlock) < 0 {
		return nil, nil
	}
	return b.evm.FilterLogs(ctx, q)
}
