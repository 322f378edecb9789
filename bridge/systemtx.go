package bridge

import (
	"context"
	"errors"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// systemTx is a system transaction in its block.
type systemTx struct {
	evm.Transaction
	time time.Time
	// partial is set if it comes from a list that leaves out the transactions that the EVM rejected.
	partial bool
}

// hashForm says which made-up signature a system transaction's hash covers.
type hashForm int

const (
	otherHash    hashForm = iota // a user's transaction, or an old hl-node's system transaction
	officialHash                 // the official RPC's
	explorerHash                 // nanoreth's, which also covers the sender
)

// readSystemTx returns a transaction as the rules describe a system transaction, and the
// form of its hash. Under any other hash its sender means nothing, and is left out.
func (b *Bridge) readSystemTx(tx evm.Transaction) (*block.SystemTx, hashForm) {
	full := &block.SystemTx{Nonce: tx.Nonce, Gas: tx.Gas, Value: tx.Value, Input: tx.Input}
	if tx.To == nil {
		return full, otherHash
	}
	full.To, full.From = *tx.To, &tx.From
	if hash, _ := full.ExplorerHash(b.net.ChainID); hash == tx.Hash {
		return full, explorerHash
	}
	if full.From = nil; full.Hash(b.net.ChainID) != tx.Hash {
		return full, otherHash
	}
	if tx.From != (common.Address{}) {
		full.From = rules.ClaimedSender(b.net, full, &tx.From)
	}
	return full, officialHash
}

// crossing returns what the transaction pays.
func (tx systemTx) crossing() rules.Crossing {
	if tx.To == nil {
		return rules.Crossing{Route: rules.RouteOther}
	}
	return rules.ReadPayout(&block.SystemTx{From: &tx.From, To: *tx.To, Gas: tx.Gas, Value: tx.Value, Input: tx.Input})
}

// pays decodes the transaction, if it is a payout of the token.
func (tx systemTx) pays(token hypercore.Token) (check.Payout, bool) {
	p, c := check.Payout{Token: token}, tx.crossing()
	if !c.Pays(token) {
		return p, false
	}
	p.To, p.Amount = *c.Account, hypercore.NewEVMWei(c.Amount)
	if c.Route == rules.RouteWithData {
		p.DataCall, p.DataGas = tx.Input, tx.Gas
	}
	return p, true
}

// paysLike reports whether the transaction pays that amount of that token for that account.
func (tx systemTx) paysLike(want check.Payout) bool {
	p, ok := tx.pays(want.Token)
	return ok && p.To == want.To && p.Amount == want.Amount
}

// systemRecord returns the transaction's place and both of its hashes. A node
// gives only one of them, so both are computed.
func (b *Bridge) systemRecord(tx systemTx, sender common.Address) *EVMRecord {
	full := block.SystemTx{From: &sender, To: *tx.To, Nonce: tx.Nonce, Gas: tx.Gas, Value: tx.Value, Input: tx.Input}
	inExplorers, _ := full.ExplorerHash(b.net.ChainID) // the sender is given
	record := b.evmRecord(inExplorers, tx.BlockNumber, tx.time)
	record.Hash, record.ExplorerHash = full.Hash(b.net.ChainID), inExplorers
	return record
}

// scanBlocks is how many blocks one request covers, with their times.
const scanBlocks = (network.RPCBatchCalls - 2) / 2

// systemLists are the ways to read a block's system transactions, the best first. Only
// the official RPC's is known to have those that the EVM rejected.
var systemLists = []struct {
	ask                func(*evm.Batch, uint64) evm.Result[[]evm.Transaction]
	partial, withUsers bool
}{
	{ask: (*evm.Batch).SystemTxs},
	{ask: (*evm.Batch).NanorethSystemTxs, partial: true},
	{ask: (*evm.Batch).Transactions, partial: true, withUsers: true},
}

// scan reads the system transactions that stand for transfers from Core. It reads from
// a block on, until found returns true, a block is later than the given time, or the
// chain ends. It returns the next block to read, and whether it stopped because of the time.
func (b *Bridge) scan(ctx context.Context, next uint64, until time.Time, found func(systemTx) (bool, error)) (_ uint64, past bool, _ error) {
	for ways := systemLists; ; {
		way, reads := ways[0], b.evm.Batch()
		var blocks [scanBlocks]evm.Result[evm.Block]
		var lists [scanBlocks]evm.Result[[]evm.Transaction]
		for i := range blocks {
			// The header is read first, since a node may answer with an empty list for a block that it lacks.
			blocks[i], lists[i] = reads.BlockIfMade(next+uint64(i)), way.ask(reads, next+uint64(i))
		}
		if err := reads.Do(ctx); err != nil {
			return next, false, err
		}
		if _, err := lists[0].Get(); errors.Is(err, evm.ErrUnsupported) && len(ways) > 1 {
			ways = ways[1:]
			continue
		}
		for i := range blocks {
			header, headerErr := blocks[i].Get()
			txs, err := lists[i].Get()
			switch err = errors.Join(headerErr, err); {
			case errors.Is(err, ethereum.NotFound):
				return next, false, nil
			case err != nil:
				return next, false, err
			}
			for _, tx := range txs {
				if way.withUsers && !rules.SendsSystemTxs(b.net, tx.From) {
					continue
				}
				if full, _ := b.readSystemTx(tx); !rules.FromCore(b.net, full) {
					continue
				}
				if done, err := found(systemTx{tx, header.Time, way.partial}); done || err != nil {
					return next, false, err
				}
			}
			// A block that is too late is still searched, since the chain may have halted before it.
			next++
			if header.Time.After(until) {
				return next, true, nil
			}
		}
	}
}
