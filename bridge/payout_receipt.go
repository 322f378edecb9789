package bridge

import (
	"context"
	"errors"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
)

// outcome is a system transaction's receipt.
type outcome struct {
	success bool
	logs    []*types.Log
	hasLogs bool // a filtered index may have kept none
}

// readOutcome returns a system transaction's receipt, from the index or else the RPC,
// or nil if neither has it. It also makes the reads that the batch holds.
func (b *Bridge) readOutcome(ctx context.Context, index Index, tx systemTx, reads *evm.Batch) (*outcome, error) {
	full, form := b.readSystemTx(tx.Transaction)
	result, err := indexedOutcome(ctx, index, full.Hash(b.net.ChainID))
	if err != nil {
		return nil, err
	}
	answered := result != nil
	if !answered && form == explorerHash {
		result, answered = b.nanorethOutcome(ctx, tx)
	}
	if answered {
		return result, reads.Do(ctx)
	}
	byHash := reads.Receipt(tx.Hash)
	if err := reads.Do(ctx); err != nil {
		return nil, err
	}
	if receipt, err := byHash.Get(); err == nil {
		result = &outcome{receipt.Status == types.ReceiptStatusSuccessful, receipt.Logs, true}
	}
	return result, nil
}

// nanorethOutcome looks among the system receipts of the transaction's block, and reports
// whether the RPC serves those. In its compliant mode, nanoreth has no other way to
// them: it fails on a request for one by hash.
func (b *Bridge) nanorethOutcome(ctx context.Context, tx systemTx) (_ *outcome, served bool) {
	type blockReceipts struct {
		SystemTxReceipts []struct {
			TransactionHash common.Hash
			Status          *hexutil.Uint64
			Logs            []*types.Log
		}
	}
	reads := b.evm.Batch()
	result := evm.Add[blockReceipts](reads, "eth_getBlockReceiptsWithSystemTx", hexutil.Uint64(tx.BlockNumber))
	_ = reads.Do(ctx) // a failure is in the result
	all, err := result.Get()
	if err != nil {
		return nil, errors.Is(err, ethereum.NotFound)
	}
	for _, r := range all.SystemTxReceipts {
		if r.TransactionHash == tx.Hash && r.Status != nil {
			return &outcome{uint64(*r.Status) == types.ReceiptStatusSuccessful, r.Logs, true}, true
		}
	}
	return nil, true
}

// judge sets the transfer's status from its system transaction's receipt. probe
// is a replay on the latest state, which can only suggest why it failed.
func (o outcome) judge(t *Transfer, probe check.Probe) {
	token, amount := probe.Token, probe.Token.EVMAmount(probe.Amount)
	code, cause, err := probe.Fault()
	faulty := err == nil && code != ""
	if !faulty {
		code, cause = CodeTransferReverts, "the latest state does not show why"
	}
	execution, units := rules.Succeeded, probe.Amount.Big()
	if o.hasLogs || !o.success {
		execution, units = payoutCrossing(probe.Payout).Executed(token.Link.ERC20, &block.Receipt{Success: o.success, Logs: rules.Logs(o.logs)})
	}
	paid := token.EVMAmount(hypercore.NewEVMWei(units))
	switch {
	case execution == rules.Reverted:
		t.lose(code, "the system transaction failed after Core had debited: %s", cause)
	case execution == rules.Silent && len(o.logs) == 0 && faulty && code != CodeReserveShort:
		t.lose(code, "the system transaction succeeded, and moved nothing: %s", cause)
	case execution == rules.Silent && probe.DataCall != nil && err == nil && !faulty:
		// A receiver need not log, and the replay shows that this is one and not a fallback.
		t.Status, t.Proof, t.Arrived = Arrived, ByReceipt, amount
	case execution == rules.Silent && probe.DataCall != nil:
		t.Status, t.Proof, t.Arrived = Included, ByBlock, amount
		t.warn(CodeNoDataReceiver, "the system transaction succeeded, but the contract logged nothing: check that it took the data")
	case execution == rules.Silent:
		t.Status, t.Proof, t.Arrived = Included, ByBlock, amount
		t.warn(CodeTransferReverts, "the system transaction succeeded, but the contract logged no transfer to %s: check its balance", probe.To)
	case execution == rules.Short:
		t.Proof, t.Arrived = ByReceipt, paid
		t.lose(CodeTransferReverts, "%s's contract paid only %s of %s", token.Name, paid, amount)
	default:
		t.Status, t.Proof, t.Arrived = Arrived, ByReceipt, amount
	}
}

// payoutCrossing returns a payout as the rules describe it.
func payoutCrossing(p check.Payout) rules.Crossing {
	c := rules.Crossing{Direction: rules.TowardEVM, Route: rules.RouteERC20, Account: &p.To, Contract: &p.Token.Link.Contract, Amount: p.Amount.Big()}
	switch {
	case p.Token.Link.Kind == hypercore.LinkNative:
		c.Route, c.Contract = rules.RouteNative, nil
	case p.DataCall != nil:
		c.Route = rules.RouteWithData
	}
	return c
}
