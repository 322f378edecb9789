package bridge

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// fromEVM sends the transactions of a transfer ToCore, and finds Core's credit.
func (r *run) fromEVM(ctx context.Context) (Transfer, error) {
	step, err := r.sendCalls(ctx)
	t := r.Order.unsent()
	if step.Name == stepTransfer {
		t.EVM = r.evmRecord(step.TxHash, 0, time.Time{})
	}
	if err != nil {
		return t, err
	}
	var block evm.Block
	err = r.await(ctx, "the RPC to show its block", func(ctx context.Context) (_ bool, err error) {
		reads := r.evm.Batch()
		result := reads.BlockIfMade(step.Receipt.BlockNumber.Uint64())
		_ = reads.Do(ctx) // a failure is in the result
		if block, err = result.Get(); errors.Is(err, ethereum.NotFound) {
			return false, nil
		}
		return err == nil, err
	})
	if err != nil {
		return t, err
	}
	t.EVM = r.evmRecord(step.TxHash, block.Number, block.Time)
	t.noteBigBlock(block.GasLimit)

	deposits := r.readDeposits(step.Receipt.Logs, []hypercore.Token{r.Order.Token})
	if len(deposits) == 0 {
		t.lose(CodeTransferReverts, noLog)
		return t, nil
	}
	// A token with a tax may log a transfer of its own to the system address.
	d := deposits[max(0, slices.IndexFunc(deposits, func(d deposit) bool { return d.To == t.To }))]
	logged := d.Sent
	d.Token, d.From, d.Sent, d.EVM, d.Findings = t.Token, t.From, t.Sent, t.EVM, append(t.Findings, d.Findings...)
	if d.Status == Waiting {
		err = r.awaitCredit(ctx, &d, step.Changed)
	}
	if d.Status == Arrived && logged.Cmp(t.Sent) < 0 {
		d.lose(CodeTransferReverts, "%s's contract passed on only %s of %s", t.Token, logged, t.Sent)
	}
	return d.Transfer, err
}

// sendCalls returns the step that moves the tokens, or the approval that stopped it.
func (r *run) sendCalls(ctx context.Context) (journal.Step, error) {
	if r.Order.deposits() {
		return r.depositUSDC(ctx)
	}
	// Only the plan has the call, with its gas. On resuming, the step is stored.
	return r.send(ctx, stepTransfer, r.Order.call)
}

func (r *run) send(ctx context.Context, name string, call evm.Call) (journal.Step, error) {
	step, err := r.op.SendEVM(ctx, name, r.signer, call)
	return step, errors.Join(err, r.reload())
}

// awaitCredit waits for a deposit's credit, or for proof that it has none. mined is when
// its receipt was seen.
func (r *run) awaitCredit(ctx context.Context, d *deposit, mined time.Time) error {
	const what = "its credit in Core's ledger"
	known, search := d.Findings, creditSearch{r.Bridge, d, r.Order.Token, r}
	return r.awaitLedger(ctx, what, d.credit.To, func(ctx context.Context) (bool, error) {
		d.Findings, d.Note = slices.Clone(known), ""
		// This machine's clock proves nothing. It only delays the requests that look for a loss.
		err := search.look(ctx, r.glance || time.Since(mined) >= r.settle())
		if open, ok := errors.AsType[leftOpenError](err); ok {
			err = r.pending(what, open.error)
		}
		return d.Status != Waiting, err
	})
}

// onEVM sends a payment on the EVM, and judges it by its receipt.
func (r *run) onEVM(ctx context.Context) (Transfer, error) {
	o := r.Order
	step, err := r.send(ctx, stepTransfer, o.call)
	t := o.unsent()
	if step.Name == stepTransfer {
		t.EVM = r.evmRecord(step.TxHash, 0, time.Time{})
	}
	if err != nil {
		return t, err
	}
	t.EVM = r.evmRecord(step.Receipt.TxHash, step.Receipt.BlockNumber.Uint64(), time.Time{})
	t.Status, t.Proof, t.Arrived = Arrived, ByReceipt, t.Sent
	if o.Token.Link.Kind == hypercore.LinkNative {
		return t, nil
	}
	logged := new(big.Int)
	for _, transfer := range rules.LoggedTransfers(rules.Logs(step.Receipt.Logs), o.Token.Link.ERC20) {
		if transfer.From == t.From && transfer.To == t.To {
			logged.Add(logged, transfer.Amount)
		}
	}
	if t.Arrived = o.Token.EVMAmount(hypercore.NewEVMWei(logged)); t.Arrived.Cmp(t.Sent) < 0 {
		t.lose(CodeTransferReverts, "%s's contract logged a transfer of only %s of the %s", t.Token, t.Arrived, t.Sent)
	}
	return t, nil
}
