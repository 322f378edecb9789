package doctor

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
)

// This file finds recent transfers to trace.

// lead is the record of a transfer on one side, from which a trace starts.
type lead struct {
	hash common.Hash
	// block is set if the hash is the EVM's.
	block uint64
	// account is set if the hash is Core's.
	account common.Address
	// kind is that of the token's link. Each kind crosses in its own way, so one of each is traced.
	kind hypercore.LinkKind
}

func withLead(leads []lead, l lead) []lead {
	if slices.ContainsFunc(leads, func(other lead) bool { return other.kind == l.kind || other.hash == l.hash }) {
		return leads
	}
	return append(leads, l)
}

// span is a range of blocks, both ends included.
type span struct{ first, last uint64 }

const (
	// settledBlocks are the newest blocks, whose transfers may lack a record for good reason.
	settledBlocks = uint64(settled/time.Second) + headMargin
	// searchBlocks is how many blocks before those are searched.
	searchBlocks = 100
)

// searchSpans returns the blocks to search, in spans of a width. The settled blocks come
// first, since only a transfer in them can show a fault.
func searchSpans(head, width uint64) (spans []span) {
	edge := head - min(head, settledBlocks)
	for _, part := range []span{{edge - min(edge, searchBlocks) + 1, edge}, {edge + 1, head}} {
		for last := part.last; last >= part.first; last -= min(last, width) {
			spans = append(spans, span{max(part.first, last-min(last, width)+1), last})
		}
	}
	return spans
}

// findPayouts returns system transactions that pay out a linked token.
func (e *env) findPayouts(ctx context.Context, head uint64) (leads []lead, _ error) {
	meta, _ := e.spotMeta(ctx)
	links, listed := rules.NewLinks(e.net, meta.Tokens), true
	for i, s := range searchSpans(head, network.RPCBatchCalls) {
		if i >= 2 && len(leads) > 0 {
			break
		}
		txs, err := e.transactionsIn(ctx, s, listed)
		if errors.Is(err, evm.ErrUnsupported) && listed {
			// A node without that method lists system transactions among the users', if at all.
			listed = false
			txs, err = e.transactionsIn(ctx, s, listed)
		}
		if err != nil {
			return leads, err
		}
		for _, tx := range txs {
			if tx.To == nil || !listed && !rules.SendsSystemTxs(e.net, tx.From) {
				continue
			}
			system := &block.SystemTx{From: &tx.From, To: *tx.To, Gas: tx.Gas, Value: tx.Value, Input: tx.Input}
			if token, ok := links.PaidToken(rules.ReadPayout(system)); ok && rules.FromCore(e.net, system) {
				leads = withLead(leads, lead{hash: tx.Hash, block: tx.BlockNumber, kind: token.Link.Kind})
			}
		}
	}
	return leads, nil
}

// transactionsIn returns the system transactions of some blocks, or all the others if listed is false.
func (e *env) transactionsIn(ctx context.Context, s span, listed bool) (all []evm.Transaction, _ error) {
	b := e.evm.Batch()
	ask := b.Transactions
	if listed {
		ask = b.SystemTxs
	}
	var results []evm.Result[[]evm.Transaction]
	for number := s.first; number <= s.last; number++ {
		results = append(results, ask(number))
	}
	_ = b.Do(ctx) // the results hold the error too
	for _, result := range results {
		txs, err := result.Get()
		if err != nil && !errors.Is(err, ethereum.NotFound) { // the node that answers may lag
			return nil, err
		}
		all = append(all, txs...)
	}
	return all, nil
}

// depositFilter asks for one token's deposits. The official RPC takes at most four topics.
type depositFilter struct {
	Address common.Address  `json:"address"`
	Topics  [][]common.Hash `json:"topics"`
	From    hexutil.Uint64  `json:"fromBlock"`
	To      hexutil.Uint64  `json:"toBlock"`
}

func depositsOf(token hypercore.Token, s span) depositFilter {
	f := depositFilter{token.SystemAddress, [][]common.Hash{{rules.ReceivedTopic}}, hexutil.Uint64(s.first), hexutil.Uint64(s.last)}
	if rules.HasContract(token) {
		f.Address, f.Topics = token.Link.Contract, [][]common.Hash{{rules.TransferTopic}, nil, {common.BytesToHash(token.SystemAddress[:])}}
	}
	return f
}

// findDeposits returns transactions that sent HYPE, USDC or a busy ERC-20 to Core.
func (e *env) findDeposits(ctx context.Context, head uint64) (leads []lead, _ error) {
	meta, _ := e.spotMeta(ctx)
	tokens := where(meta.Tokens, func(t hypercore.Token) bool { return t.Link != nil && t.Link.Kind != hypercore.LinkERC20 })
	paidOut := where(meta.Tokens, func(token hypercore.Token) bool {
		return token.Link != nil && token.Link.Kind == hypercore.LinkERC20 && slices.ContainsFunc(e.kept.paired, func(t bridge.Transfer) bool { return t.Token == token.Name })
	})
	tokens = append(tokens, upTo(slices.Concat(paidOut, linkedTokens(meta)), 1)...)
	var unread error
	for _, s := range searchSpans(head, network.RPCLogBlocks) {
		b := e.evm.Batch()
		results := make([]evm.Result[[]types.Log], len(tokens))
		for i, token := range tokens {
			results[i] = evm.Add[[]types.Log](b, "eth_getLogs", depositsOf(token, s))
		}
		_ = b.Do(ctx) // the results hold the error too
		for i, result := range results {
			logs, err := result.Get()
			// Anyone can log a transfer of nothing, which earns no credit.
			logs = where(logs, func(log types.Log) bool { return common.BytesToHash(log.Data) != common.Hash{} })
			unread = cmp.Or(unread, err)
			if len(logs) > 0 {
				leads = withLead(leads, lead{hash: logs[0].TxHash, block: logs[0].BlockNumber, kind: tokens[i].Link.Kind})
			}
		}
		if len(leads) > 0 || unread != nil {
			break
		}
	}
	return leads, unread
}

// accountLeads returns the latest transfer of a way in the account's ledger. It stands
// in for other people's on a quiet network.
func (e *env) accountLeads(ctx context.Context, way bridge.Way, now time.Time) ([]lead, error) {
	ledger, err := e.recentLedger(ctx, now)
	for _, u := range slices.Backward(ledger) {
		// An entry whose hash is zero cannot be traced.
		if u.Transfer == nil || u.Hash == (common.Hash{}) {
			continue
		}
		other := u.Transfer.To
		if way == bridge.ToCore {
			other = u.Transfer.From
		}
		if _, crosses := e.net.SystemToken(other); crosses {
			return []lead{{hash: u.Hash, account: e.user()}}, nil
		}
	}
	return nil, err
}
