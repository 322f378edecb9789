package holders

import (
	"context"
	"database/sql"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/transport/retry"
	"github.com/hlevm/hlevm/network"
)

// The contract answers for the chain's latest block, and the index is usually a little
// behind. This file finds the transfers in between.

const (
	// mostBehind is how many blocks of logs a check reads.
	mostBehind = 1000
	// A check waits a little for an index that is at most followerLag blocks behind.
	followerLag, followerTries = 10, 30
	followerPoll               = 100 * time.Millisecond
)

// holding names a balance. Its id is empty for an ERC-20.
type holding struct {
	holder common.Address
	id     string
}

func holdingOf(holder common.Address, id *big.Int) holding {
	if id == nil {
		return holding{holder: holder}
	}
	return holding{holder, id.String()}
}

// step is what one transfer adds to a balance.
type step struct {
	block  uint64
	amount *big.Int
}

// moves are the steps of each balance, by ascending block.
type moves map[holding][]step

func (m moves) add(number uint64, t decode.TokenTransfer) {
	to := holdingOf(t.To, t.TokenID)
	if m[to] = append(m[to], step{number, t.Amount}); t.From != nil {
		from := holdingOf(*t.From, t.TokenID)
		m[from] = append(m[from], step{number, new(big.Int).Neg(t.Amount)})
	}
}

// explain adds a balance's steps to it, and reports whether it was the contract's at the
// end of any block from first on.
func (m moves) explain(d *Difference, first uint64) bool {
	sum, at := d.Balance.Balance.Int, first
	for _, s := range m[holdingOf(d.Holder, d.TokenID.Int)] {
		if s.block > at && sum.Cmp(d.Contract.Int) == 0 {
			return true
		}
		sum, at = new(big.Int).Add(sum, s.amount), max(at, s.block)
	}
	d.Balance.Balance = Amount{sum}
	return sum.Cmp(d.Contract.Int) == 0
}

// transfersSince returns the token's transfers after the checked block, and whether those
// are all of them up to last.
func (c *check) transfersSince(ctx context.Context, last uint64) (later moves, complete bool, err error) {
	first := c.token.Block + 1
	// A follower may have stored those blocks by now, with the transfers from Core that eth_getLogs leaves out.
	for attempt := 0; ; attempt++ {
		var head uint64
		err = read(ctx, c.index, 1, func(s snapshot) (err error) {
			head = s.counted.Head
			later, err = c.storedTransfers(ctx, s, first, last)
			return err
		})
		if err != nil || later != nil {
			return later, true, err
		}
		if !c.fromCore || head >= last || last-head > followerLag || attempt == followerTries || retry.Sleep(ctx, followerPoll) != nil {
			break
		}
	}
	if last-first >= mostBehind {
		return nil, false, nil
	}
	logs, err := c.client.FilterLogs(ctx, ethereum.FilterQuery{
		Addresses: []common.Address{c.token.Address}, FromBlock: new(big.Int).SetUint64(first), ToBlock: new(big.Int).SetUint64(last),
		Topics: [][]common.Hash{slices.Concat(decode.TransferTopics(), decode.WrapTopics())},
	})
	return movesOf(c.index.Network(), logs), !c.fromCore, err
}

func movesOf(net network.Network, logs []types.Log) moves {
	m := moves{}
	for _, l := range logs {
		log := block.Log{Address: l.Address, Topics: l.Topics, Data: l.Data}
		if t, ok := decode.Wrap(decode.Place{}, &log); ok {
			m.add(l.BlockNumber, t)
		}
		alone := &block.Block{Txs: []block.Tx{{Receipt: block.Receipt{Logs: []block.Log{log}}}}}
		for t := range decode.EachTokenTransfer(net, alone) {
			m.add(l.BlockNumber, t)
		}
	}
	return m
}

// storedTransfers returns nil unless the index has all of the blocks.
func (c *check) storedTransfers(ctx context.Context, s snapshot, first, last uint64) (moves, error) {
	stored, err := sqlstore.Coverage(ctx, s.q, block.NoSystemTxs)
	if err != nil || len(indexer.Between(first, last).Subtract(stored)) > 0 {
		return nil, err
	}
	// Those blocks may come from a source that knows less than the earlier ones' did.
	now, err := s.token(ctx, c.token.Address)
	if err != nil {
		return nil, err
	}
	c.token.Complete, c.token.Lacks = now.Complete, now.Lacks
	m := moves{}
	const part = `SELECT block_number, from_address, to_address, token_id, amount FROM `
	const where = ` WHERE token = $1 AND block_number BETWEEN $2 AND $3`
	_, err = sqlstore.Collect(ctx, s.q, func(r *sql.Rows, number *uint64) error {
		var t decode.TokenTransfer
		var id, amount Amount
		if err := r.Scan(number, &t.From, &t.To, &id, &amount); err != nil {
			return err
		}
		t.TokenID, t.Amount = id.Int, amount.Int
		m.add(*number, t)
		return nil
	}, part+`token_transfers`+where+` UNION ALL `+part+`token_wraps`+where+` ORDER BY 1`, c.token.Address[:], first, last)
	return m, err
}
