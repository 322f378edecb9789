package bridge

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/crossing"
	"github.com/hlevm/hlevm/journal"
)

// fromCore sends a Core action, finds its ledger entry and, if it crosses, its
// system transaction.
func (r *run) fromCore(ctx context.Context) (Transfer, error) {
	var entry *hypercore.LedgerUpdate
	witness := func(ctx context.Context, step journal.Step) (seen bool, err error) {
		if entry == nil {
			entry, err = r.findDebit(ctx, step)
		}
		return entry != nil, err
	}
	step, err := r.op.SendCore(ctx, stepTransfer, r.signer, r.Order.action(), witness)
	if err = errors.Join(err, r.reload()); err != nil {
		return r.Order.unsent(), err
	}
	err = r.op.Await(ctx, "its entry in Core's ledger", func(ctx context.Context) (bool, error) {
		looked := time.Now()
		seen, err := witness(ctx, step)
		if seen || err != nil || looked.Sub(step.Changed) < r.settle() {
			return seen, err
		}
		// Core can answer "ok" and do nothing. To say so invites a second transfer,
		// so it takes an untouched balance as well as no entry.
		has, err := r.funds(ctx, r.Order)
		if err == nil && has.total == r.Before.Funds {
			err = &journal.FailedError{Operation: r.op.Record().ID, Reason: `Core answered "ok", but its ledger has no entry and the balance is unchanged`}
		}
		return false, err
	})
	if err != nil {
		return r.Order.unsent(), err
	}
	t := r.leaveCore(r.Order.Token, *entry)
	if t.Status != Waiting {
		return t, nil
	}
	if d := r.Order.Data; d != nil && r.Order.Token.Link.Kind == hypercore.LinkDepositWallet {
		t.Note = fmt.Sprintf("this is as far as the deposit wallet; CCTP takes it on to %s on domain %d, less its fee", d.Recipient, *d.Chain)
	} else if d != nil {
		t.Note = "this is as far as the linked contract, which was told to pay " + d.Recipient
	}
	err = r.awaitPayout(ctx, &t, step.Nonce)
	return t, err
}

// findDebit finds the step's own ledger entry. That has the step's nonce, if it has any.
func (r *run) findDebit(ctx context.Context, step journal.Step) (*hypercore.LedgerUpdate, error) {
	if err := r.reload(); err != nil {
		return nil, err
	}
	o := r.Order
	updates, err := r.core.Ledger(ctx, o.From, r.Before.since(), time.Time{})
	if err != nil {
		return nil, err
	}
	withNonce := func(nonce hypercore.Nonce) func(hypercore.LedgerUpdate) bool {
		return func(u hypercore.LedgerUpdate) bool {
			e := u.Transfer
			return e != nil && e.Nonce == nonce && e.From == o.From && e.To == o.destination() && sameName(e.Token, o.Token.Name) && e.Amount == o.Leaves
		}
	}
	match := withNonce(hypercore.Nonce(step.Nonce))
	if !slices.ContainsFunc(updates, match) {
		match = withNonce(0)
	}
	return r.claimEntry(ctx, updates, match)
}

func (r *run) awaitPayout(ctx context.Context, t *Transfer, nonce uint64) error {
	want := r.Order.payout(nonce)
	var next uint64
	var own *systemTx
	due := map[uint64]*big.Int{} // the payouts to this account, up to its own, by their nonce
	claim := func(tx systemTx) (bool, error) {
		p, ok := tx.pays(want.Token)
		if ok && p.To == want.To {
			due[tx.Nonce] = p.Amount.Big()
		}
		if !tx.paysLike(want) || (p.DataCall == nil) != (want.DataCall == nil) || tx.time.Before(t.Core.Time.Add(-skew)) {
			return false, nil
		}
		record := r.systemRecord(tx, want.Token)
		id := fmt.Sprintf("%d-%s", record.Block, record.Hash)
		claimed, err := r.op.Claim(ctx, claimEVM, id)
		if claimed == id {
			own, t.EVM = &tx, record
		}
		return own != nil, err
	}
	return r.op.Await(ctx, "its system transaction on the EVM", func(ctx context.Context) (done bool, err error) {
		if next == 0 {
			if next, err = r.firstCandidate(ctx, t.Core.Time); err != nil {
				return false, err
			}
		}
		if own == nil {
			var past bool
			if next, past, err = r.scan(ctx, next, t.Core.Time.Add(lag), claim); past {
				return false, &journal.PendingError{Operation: r.op.Record().ID, Waiting: "its system transaction on the EVM", Err: errNoSystemTx}
			}
		}
		if own == nil || err != nil {
			return false, err
		}
		total := new(big.Int)
		for _, amount := range due {
			total.Add(total, amount)
		}
		return r.confirmPayout(ctx, t, *own, total)
	})
}

var errNoSystemTx = fmt.Errorf("the RPC shows none in the %s after Core's debit; some providers hide system transactions, so try another --rpc", lag)

// firstCandidate returns the first block that could hold the payout for a debit.
func (r *run) firstCandidate(ctx context.Context, debited time.Time) (uint64, error) {
	if debited.Sub(r.Before.Time) < lag {
		return r.Before.Block + 1, nil
	}
	first, err := r.firstBlockNear(ctx, debited.Add(-skew))
	if err != nil {
		return 0, err
	}
	return max(first, r.Before.Block+1), nil
}

// holdings are the balances that a payout moves, and the recipient's nonce,
// which shows whether it could have moved them itself.
type holdings struct {
	Recipient hypercore.EVMWei `json:"recipient"`
	Reserve   hypercore.EVMWei `json:"reserve"`
	Nonce     uint64           `json:"nonce"`
}

// askHoldings adds two reads. Its result is nil if any failed.
func askHoldings(reads *evm.Batch, probe crossing.Probe) func() *holdings {
	balance, nonce := crossing.Balance(reads, probe.Token, probe.To), reads.Nonce(probe.To)
	return func() *holdings {
		recipient, recipientErr := balance.Get()
		reserve, reserveErr := probe.Reserve.Get()
		count, nonceErr := nonce.Get()
		if errors.Join(recipientErr, reserveErr, nonceErr) != nil {
			return nil
		}
		return &holdings{hypercore.NewEVMWei(recipient), hypercore.NewEVMWei(reserve), count}
	}
}

// confirmPayout finds out, as far as the RPC lets it, whether a system
// transaction worked. It reports false while the node's state is from before it.
func (r *run) confirmPayout(ctx context.Context, t *Transfer, tx systemTx, due *big.Int) (bool, error) {
	payout, _ := tx.pays(r.Order.Token)
	reads := r.evm.Batch()
	head, receipt, probe := reads.BlockNumber(), reads.Receipt(tx.Hash), payout.Ask(reads)
	held := askHoldings(reads, probe)
	if err := reads.Do(ctx); err != nil {
		return false, err
	}
	if number, err := head.Get(); err != nil || number < tx.BlockNumber {
		return false, err
	}
	if receipt, err := receipt.Get(); err == nil {
		outcome{receipt.Status == types.ReceiptStatusSuccessful, receipt.Logs, true}.judge(t, probe)
	} else {
		judgeByBalances(t, probe, due, r.Before.EVM, held())
	}
	if t.InDoubt() {
		return false, &journal.PendingError{Operation: r.op.Record().ID, Waiting: "proof that its system transaction worked", Err: errNeedsReceipt}
	}
	return true, nil
}

var errNeedsReceipt = errors.New(`only its receipt can tell: resume with an --rpc that has those, or run "hlevm bridge trace" with --db and then abandon the operation`)

// judgeByBalances stands in for a receipt. due is the payout's amount and that of
// the account's others ahead of it, which one rise must not pass for. Others
// move the same balances, so it calls a payout lost only on several signs at once.
func judgeByBalances(t *Transfer, probe crossing.Probe, due *big.Int, before, after *holdings) {
	token, amount := probe.Token, probe.Amount.Big()
	code, cause, err := probe.Fault()
	faulty := code != "" && err == nil
	t.Status, t.Proof, t.Arrived = Included, ByBlock, token.EVMAmount(probe.Amount)
	lose := func(arrived *big.Int, code journal.Code, cause string) {
		t.Proof, t.Arrived = "", token.EVMAmount(hypercore.NewEVMWei(arrived))
		t.lose(code, "the system transaction did not pay it after Core had debited: %s", cause)
	}
	if before == nil || after == nil {
		if faulty { // with no balances to read, the contract is no token at all
			lose(new(big.Int), code, cause)
		}
		return
	}
	rose := new(big.Int).Sub(after.Recipient.Big(), before.Recipient.Big())
	fell := new(big.Int).Sub(before.Reserve.Big(), after.Reserve.Big())
	plain, idle := probe.DataCall == nil, after.Nonce == before.Nonce
	switch {
	case plain && rose.Cmp(due) >= 0, !plain && fell.Cmp(due) >= 0:
		t.Status, t.Proof = Arrived, ByBalance
	case faulty && fell.Cmp(amount) < 0 && idle && rose.Sign() <= 0:
		lose(new(big.Int), code, cause)
	case plain && idle && rose.Sign() == 0 && fell.Sign() == 0:
		lose(rose, CodeTransferReverts, "neither the recipient's balance nor the reserve has moved")
	case plain && idle && rose.Sign() > 0 && rose.Cmp(amount) < 0 && fell.Cmp(amount) == 0:
		lose(rose, CodeTransferReverts, token.Name+"'s contract keeps a part of each transfer")
	case faulty:
		t.warn(code, suspicion, cause)
	}
}

// suspicion is for a payout that fails on the latest state, which may well differ from its own.
const suspicion = "the same payout would fail now (%s); if that was so in its block, nothing arrived"
