package bridge

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

const awaitedWithdrawal = "its entry in Core's ledger, which takes about 5 minutes"

// toOtherChain sends a withdrawal, and follows it as far as Hyperliquid has a record of it.
func (r *run) toOtherChain(ctx context.Context) (Transfer, error) {
	step, err := r.sendWithdrawal(ctx)
	if err != nil {
		return r.Order.unsent(), err
	}
	if r.Order.byBridge() {
		return r.awaitBridge(ctx, step)
	}
	t, err := r.fromCore(ctx)
	return r.Order.overCCTP(t), err
}

// sendWithdrawal sends the action until Core has answered it. If another process has signed
// first, the order is that one's afterwards, and may have the other route.
func (r *run) sendWithdrawal(ctx context.Context) (journal.Step, error) {
	debit, entry := &debitSearch{run: r}, &withdrawalSearch{run: r}
	step, err := r.op.SendCore(ctx, stepTransfer, r.signer, r.Order.action(), func(ctx context.Context, step journal.Step) (bool, error) {
		if err := r.reload(); err != nil {
			return false, err
		}
		if r.Order.byBridge() {
			return entry.look(ctx, step)
		}
		return debit.look(ctx, step)
	})
	if reloadErr := r.reload(); reloadErr != nil {
		return step, errors.Join(err, reloadErr)
	}
	// The journal waits for the effect of an unanswered action for less time than a withdraw3 takes to show.
	if r.Order.byBridge() && step.State == journal.StepUncertain && errors.Is(err, journal.ErrUnproved) && !r.glance {
		if err := entry.wait(ctx, step); err != nil {
			return step, err
		}
		return r.op.SendCore(ctx, stepTransfer, nil, nil, entry.look)
	}
	return step, err
}

// overCCTP turns what is known of a payout to the deposit wallet into a withdrawal.
func (o order) overCCTP(t Transfer) Transfer {
	t.Way, t.To, t.WithData, t.Withdrawal, t.Arrived = Withdraw, o.recipient(), false, o.withdrawal(), hypercore.Decimal{}
	if t.Status == Arrived {
		t.Status = Departed
	}
	if t.Note = ""; t.Status == Departed || t.Status == Included {
		t.Note = unseenChain(o.Exit.chain().Name)
		if claim := o.payment().Data.Claim(); claim != "" {
			t.Note += "; " + claim
		}
	}
	return t
}

func unseenChain(name string) string {
	return fmt.Sprintf("hlevm cannot see %s, so check the recipient's balance there", name)
}

func (r *run) awaitBridge(ctx context.Context, step journal.Step) (Transfer, error) {
	search := &withdrawalSearch{run: r}
	if err := search.wait(ctx, step); err != nil {
		t := r.Order.unsent()
		t.Note = "Core has accepted it, so do not send it again; its ledger shows a withdrawal only after about 5 minutes"
		return t, err
	}
	t, err := r.fromWithdrawal(r.Order.From, *search.entry)
	if err != nil {
		return r.Order.unsent(), err
	}
	t.To, t.Sent, t.Withdrawal.Recipient = r.Order.recipient(), r.Order.Leaves, r.Order.Exit.shownRecipient()
	t.Withdrawal.Due = t.Sent.Sub(t.Core.Fee)
	return t, nil
}

// withdrawalSearch looks for a withdraw3's entry in its sender's ledger.
type withdrawalSearch struct {
	*run
	entry *hypercore.LedgerUpdate
}

func (s *withdrawalSearch) wait(ctx context.Context, step journal.Step) error {
	return s.await(ctx, awaitedWithdrawal, func(ctx context.Context) (bool, error) { return s.look(ctx, step) })
}

// look is the step's journal.Witness. It never says false: Core enters a withdrawal only
// when the bridge has handled it, and no limit to that time is known.
func (s *withdrawalSearch) look(ctx context.Context, step journal.Step) (bool, error) {
	if s.entry != nil {
		return true, nil
	}
	ledger, err := s.core.Ledger(ctx, s.Order.From, s.Before.since(), time.Time{})
	if err != nil {
		return false, err
	}
	var matches []hypercore.LedgerUpdate
	for _, u := range ledger {
		if u.Type != "withdraw" {
			continue
		}
		w, fee, err := readWithdrawal(s.Order.From, u)
		if err != nil {
			return false, err
		}
		// Only the nonce tells equal withdrawals apart. The amount may be given with the fee or without.
		if w.Nonce == hypercore.Nonce(step.Nonce) && (w.Amount.Add(fee) == s.Order.Leaves || w.Amount == s.Order.Leaves) {
			matches = append(matches, u)
		}
	}
	if s.entry, err = s.claimEntry(ctx, ledger, matches); err != nil || s.entry != nil {
		return s.entry != nil, err
	}
	if err = unproved("the ledger shows none yet"); s.glance {
		err = s.pending(awaitedWithdrawal, err)
	}
	return false, err
}

// readWithdrawal reads a ledger entry of the type "withdraw", and the bridge's fee in it.
func readWithdrawal(account common.Address, u hypercore.LedgerUpdate) (w hypercore.Movement, fee hypercore.Decimal, err error) {
	w, err = u.Movement(account, nil)
	for _, charged := range w.Fees {
		fee = fee.Add(charged.Amount)
	}
	return w, fee, err
}

// fromWithdrawal returns the transfer that an account's ledger entry of the type "withdraw" describes.
func (b *Bridge) fromWithdrawal(account common.Address, u hypercore.LedgerUpdate) (Transfer, error) {
	w, fee, err := readWithdrawal(account, u)
	if err != nil {
		return Transfer{}, err
	}
	usdc := rules.USDC().Name
	return Transfer{
		Way: Withdraw, Status: Departed, Proof: ByLedger, Token: usdc, From: account, Sent: w.Amount.Add(fee),
		Withdrawal: &Withdrawal{Exit: Exit{Chain: "arbitrum", Route: hypercore.RouteBridge}, Due: w.Amount},
		Core:       &CoreRecord{Hash: u.Hash, Time: u.Time.UTC(), Fee: fee, FeeToken: usdc},
		Note:       unseenChain("Arbitrum"),
	}, nil
}
