package doctor

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/rules/nonces"
	"github.com/hlevm/hlevm/internal/transport/fault"
)

// This file has the checks of a source's recent blocks.

func checkBlocks(ctx context.Context, e *env) verdict {
	if e.source.Kind == kindRPC {
		if _, err := e.rpcSource(ctx); err != nil {
			return blockedBy("dialect")
		}
	}
	s, err := e.sample(ctx)
	switch {
	case err != nil:
		return fromError(err)
	case len(s.blocks) == 0:
		return unsure("the chain has no blocks yet")
	}
	var unread error
	for i, b := range s.blocks {
		switch parent := s.blocks[max(0, i-1)]; {
		// A block that is missing twice, and is not among the very newest, is a hole.
		case inconclusive(b.err) && fault.Of(b.err) != fault.NoBlock:
			unread = cmp.Or(unread, b.err)
		case b.err != nil:
			return failed("block %s: %v", count(b.number), b.err)
		case parent.err == nil && parent.number+1 == b.number && parent.block.Hash != b.block.Header.ParentHash:
			return failed("block %s names another parent than the block before it", count(b.number))
		}
	}
	sound := s.sound()
	if unread != nil {
		return unsure("%d of %d blocks verify, and the others could not be read: %v", len(sound), len(s.blocks), unread)
	}
	txs := 0
	for _, b := range sound {
		txs += len(b.Txs)
	}
	last := sound[len(sound)-1]
	v := passed("verified %s up to %s, with %s", some(len(sound), "block"), count(last.Number()), some(txs, "transaction"))
	if e.source.endpoint != toRPC {
		return e.compareWithRPC(ctx, last, v)
	}
	return v
}

// compareWithRPC makes sure that a source has the RPC's chain. A block verifies on
// any network if none of its transactions names one.
func (e *env) compareWithRPC(ctx context.Context, b *block.Block, v verdict) verdict {
	if e.head.done && e.head.err == nil {
		batch := e.evm.Batch()
		result := batch.BlockIfMade(b.Number())
		_ = batch.Do(ctx) // the result holds the error too
		switch theirs, err := result.Get(); {
		case err == nil && theirs.Hash != b.Hash:
			return failed("block %s has the hash %s, but the RPC's has %s, so they are of two chains", count(b.Number()), b.Hash, theirs.Hash)
		case err == nil:
			return passed("%s, and the RPC has the same chain", v.detail)
		}
	}
	return passed("%s; the RPC did not give that block for a comparison", v.detail)
}

func checkFields(ctx context.Context, e *env) verdict {
	s, _ := e.sample(ctx) // the line "blocks" reports the error
	switch {
	case len(s.unknown) > 0:
		return failed("hlevm does not know, and would not store: %s", strings.Join(s.unknown, ", "))
	case s.looked == 0 || len(s.sound()) < len(s.blocks):
		return blockedBy("blocks")
	}
	return passed("hlevm knows every field and variant in %s", some(len(s.blocks), "block"))
}

func checkSystemTxs(ctx context.Context, e *env) verdict {
	s, _ := e.sample(ctx) // the line "blocks" reports the error
	var (
		kinds    = map[rules.SystemKind]int{}
		links    = rules.NewLinks(e.net, nil)
		latest   = nonces.Tracker{} // since the last gap in the sample
		previous uint64
	)
	for _, b := range s.sound() {
		if b.Number() != previous+1 {
			clear(latest)
		}
		previous = b.Number()
		for i := range b.SystemTxs {
			tx := &b.SystemTxs[i]
			kind := rules.KindOf(e.net, tx)
			kinds[kind]++
			if kind == rules.SystemUnknown {
				return failed("block %s has a system transaction of an unknown kind: %s calls %s with %#x", count(b.Number()), tx.Hash(e.net.ChainID), tx.To, tx.Input[:min(len(tx.Input), 4)])
			}
			if move, ok := rules.ReadTreasuryMove(e.net, tx); ok && move.From != e.net.USDCTreasury && move.To != e.net.USDCTreasury {
				return failed("block %s moves USDC from %s to %s, but the treasury that hlevm knows is %s", count(b.Number()), move.From, move.To, e.net.USDCTreasury)
			}
		}
		if jumps := latest.Add(b.Number(), nonces.Of(e.net, b, links)); len(jumps) > 0 {
			return fromJump(jumps[0])
		}
	}
	switch {
	case len(s.blocks) == 0 || len(s.sound()) < len(s.blocks):
		return blockedBy("blocks")
	case len(kinds) == 0:
		return unsure("the source shows no system transaction in %s", some(len(s.blocks), "block")).advise("Run hlevm doctor again after a transfer from Core to the EVM.")
	}
	return passed("%s and %s, with no other kind and no jump in nonces", some(kinds[rules.SystemPayout], "payout"), some(kinds[rules.SystemTreasuryMove], "treasury move"))
}

func fromJump(j nonces.Jump) verdict {
	seen := fmt.Sprintf("%s has nonce %d in block %s, where %d should follow", j.Sender, j.Got, count(j.Block), j.Want)
	if j.Got < j.Want {
		return failed("the nonces of system transactions do not count up: %s", seen)
	}
	return failed("the source leaves system transactions out: %s", seen).advise("Index from another source. The archive in S3 has every system transaction.")
}

// checkLogs compares eth_getLogs with receipts that the headers vouch for.
func checkLogs(ctx context.Context, e *env) verdict {
	s, _ := e.sample(ctx) // the line "blocks" reports the error
	blocks := s.sound()
	if len(blocks) == 0 {
		return blockedBy("blocks")
	}
	contract, want := logsToAskFor(blocks)
	if len(want) == 0 {
		return unsure("no user's transaction has a log in %s", some(len(blocks), "block")).advise("Run hlevm doctor again after a transfer of an ERC-20.")
	}
	// A short range keeps this apart from log-limit.
	last := uint64(want[len(want)-1].BlockNumber)
	first := max(last, logBlocks) - logBlocks + 1
	want = slices.DeleteFunc(want, func(log servedLog) bool { return uint64(log.BlockNumber) < first })
	got, err := getLogs(ctx, e.sourceClient(), contract, first, last)
	if err != nil {
		return fromError(err)
	}
	served := map[string]int{}
	for _, log := range got {
		served[fmt.Sprint(log)]++
	}
	for _, log := range want {
		key := fmt.Sprint(log)
		served[key]--
		if served[key] < 0 {
			return failed("eth_getLogs leaves out or alters a log of %s in transaction %s", contract, log.TransactionHash)
		}
	}
	return passed("eth_getLogs agrees with the receipts on %s of %s in blocks %s to %s", some(len(want), "log"), contract, count(first), count(last))
}

const (
	logBlocks = 10
	// maxLogs keeps the query of checkLogs below any provider's limit on results.
	maxLogs = 500
)

// logsToAskFor returns the contract with the most logs, up to maxLogs, and those logs.
func logsToAskFor(blocks []*block.Block) (busiest common.Address, logs []servedLog) {
	byContract := map[common.Address][]servedLog{}
	for _, b := range blocks {
		for _, tx := range b.Txs {
			for _, log := range tx.Receipt.Logs {
				byContract[log.Address] = append(byContract[log.Address], servedLog{log.Address, hexutil.Uint64(b.Number()), tx.Hash(), log.Topics, log.Data})
			}
		}
	}
	for contract, its := range byContract {
		if len(its) <= maxLogs && cmp.Or(cmp.Compare(len(its), len(logs)), contract.Cmp(busiest)) > 0 {
			busiest, logs = contract, its
		}
	}
	return busiest, logs
}
