package bridge

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// fromCore sends a Core action, finds its ledger entry and, if it crosses, its
// system transaction.
func (r *run) fromCore(ctx context.Context) (Transfer, error) {
	debit := &debitSearch{run: r}
	step, err := debit.send(ctx)
	if err != nil {
		return r.Order.unsent(), err
	}
	err = r.awaitLedger(ctx, awaitedDebit, r.Order.From, func(ctx context.Context) (bool, error) {
		seen, err := debit.look(ctx, step)
		if !seen && err == nil {
			err = &journal.FailedError{Operation: r.op.Record().ID, Reason: `Core answered "ok", but its ledger has no entry and the tokens are still there`}
		}
		return seen, err
	})
	if err != nil {
		return r.Order.unsent(), err
	}
	t := r.leaveCore(r.Order.Token, *debit.entry)
	if t.Status != Waiting {
		return t, nil
	}
	t.WithData = r.Order.Data != nil
	if d := r.Order.Data; d != nil && r.Order.Token.Link.Kind == hypercore.LinkDepositWallet {
		t.noteCCTP(r.Order.payout(step.Nonce), d.Recipient)
	} else if d != nil {
		t.Note = "the contract was told to pay " + d.Recipient
	}
	err = r.awaitPayout(ctx, &t, r.Order.payout(step.Nonce), debit)
	return t, err
}

const awaitedDebit = "its entry in Core's ledger"

// debitSearch looks for a Core step's entry in its sender's ledger.
type debitSearch struct {
	*run
	ledger []hypercore.LedgerUpdate // as last read, from the baseline on
	entry  *hypercore.LedgerUpdate
}

// send sends the action, or takes up the stored one, until Core has answered it.
func (s *debitSearch) send(ctx context.Context) (journal.Step, error) {
	step, err := s.op.SendCore(ctx, stepTransfer, s.signer, s.Order.action(), s.look)
	return step, errors.Join(err, s.reload())
}

// look is the step's journal.Witness. It says false only with proof that nothing left.
func (s *debitSearch) look(ctx context.Context, step journal.Step) (bool, error) {
	if s.entry != nil {
		return true, nil
	}
	if err := s.reload(); err != nil {
		return false, err
	}
	answered := s.answered(step)
	// This machine's clock proves nothing. It only delays the requests that can prove a
	// failure.
	settled := step.State != journal.StepPending && time.Since(step.Changed) >= s.settle()
	overdue := settled && s.overdue(ctx, answered)
	if err := s.find(ctx, step); err != nil || s.entry != nil {
		return s.entry != nil, err
	}
	err := unproved("the ledger shows none yet")
	if settled {
		err = s.proveNoDebit(ctx, step, answered, overdue)
	}
	if s.glance && errors.Is(err, journal.ErrUnproved) {
		err = s.pending(awaitedDebit, err)
	}
	return false, err
}

// answered returns the time by which Core had answered the step, on its own clock.
// The baseline may show that clock to be ahead of ours.
func (s *debitSearch) answered(step journal.Step) time.Time {
	return step.Changed.Add(max(0, s.Before.Time.Sub(step.Signed)))
}

// find reads the ledger, and takes the step's own entry. A list's payments share a
// reading. That can show an entry, but only a new reading can show that there is none.
func (s *debitSearch) find(ctx context.Context, step journal.Step) (err error) {
	if s.shared != nil {
		s.ledger = filter(*s.shared, func(u hypercore.LedgerUpdate) bool { return !u.Time.Before(s.Before.since()) })
		if _ = s.take(ctx, step); s.entry != nil {
			return nil
		}
	}
	if s.ledger, err = s.core.Ledger(ctx, s.Order.payer(), s.Before.since(), time.Time{}); err != nil {
		return err
	}
	if s.shared != nil {
		*s.shared = s.ledger
	}
	return s.take(ctx, step)
}

// take claims the step's entry in the ledger as last read. It prefers an entry with the
// step's nonce, and otherwise takes an equal one that shows no nonce.
func (s *debitSearch) take(ctx context.Context, step journal.Step) (err error) {
	o := s.Order
	withNonce := func(nonce hypercore.Nonce) []hypercore.LedgerUpdate {
		return filter(s.ledger, func(u hypercore.LedgerUpdate) bool {
			e := u.Transfer
			return e != nil && e.Nonce == nonce && e.From == o.payer() && e.To == o.destination() && rules.SameName(e.Token, o.Token.Name) && e.Amount == o.Leaves
		})
	}
	matches := withNonce(hypercore.Nonce(step.Nonce))
	if len(matches) == 0 {
		matches = filter(withNonce(0), func(u hypercore.LedgerUpdate) bool {
			// Between one account's balances, only the dexes tell a transfer from its reverse.
			return o.destination() != o.payer() || u.Transfer.SourceDex == o.DexName && u.Transfer.DestinationDex == o.target().Name
		})
		if s.withdrew(Failed) { // the user was told to send it again, and may have done so from another wallet
			last := s.answered(step).Add(3 * s.settle()) // the baseline's time may lag by two of these
			matches = filter(matches, func(u hypercore.LedgerUpdate) bool { return !u.Time.After(last) })
		}
	}
	s.entry, err = s.claimEntry(ctx, s.ledger, matches)
	return err
}

// proveNoDebit returns nil if the step is known to have moved nothing. To say so
// invites a second transfer, so it takes two signs that are both newer than the
// step: a ledger with no entry for it, and a balance that has not paid for it.
func (s *debitSearch) proveNoDebit(ctx context.Context, step journal.Step, answered time.Time, overdue bool) error {
	var batch precompiles.Batch
	funds := askFunds(&batch, s.Order)
	state, err := check.StateOrPlain(ctx, s.reader, &batch)
	has, readErr := funds()
	if err = cmp.Or(err, readErr); err != nil {
		return err
	}
	settledAt := s.sender.SettledAt(answered)
	nonce := strconv.AppendUint(nil, step.Nonce, 10)
	dated := reaches(s.ledger, settledAt)
	switch {
	case state.Plain && overdue:
		return s.pending(awaitedDebit, fmt.Errorf("the ledger shows none, but %w", errPlainCalls))
	case state.Plain:
		return unproved("the ledger shows none yet")
	case state.Time.Before(settledAt):
		return unproved("the ledger shows none, and the RPC's state, of block %d, is too old to tell", state.Block)
	case slices.ContainsFunc(s.ledger, func(u hypercore.LedgerUpdate) bool { return s.mayBeOwn(u, nonce) }):
		return s.pending(awaitedDebit, errors.New("the ledger has an entry with its nonce, in a form that hlevm does not know: check the account"))
	case dated && s.withdrew(Failed): // the balance was unchanged then, and trades may have moved it since
		return nil
	case s.Before.NoFunds:
		return s.pending(awaitedDebit, errors.New("the ledger shows none, but the balance before it is not known: check the account"))
	case dated && has.Cmp(s.Before.Funds.Sub(s.othersTook())) >= 0:
		return nil
	case has != s.Before.Funds:
		return s.pending(awaitedDebit, fmt.Errorf("the ledger shows none, but the balance has gone from %s to %s: the API may lag", s.Before.Funds, has))
	case !overdue: // an equal income that the ledger does not show yet could hide the debit
		return unproved("the ledger shows none, but it may be too old to tell")
	}
	return nil
}

// mayBeOwn reports whether an entry has the step's nonce, and is no transfer from another account.
func (s *debitSearch) mayBeOwn(u hypercore.LedgerUpdate, nonce []byte) bool {
	return bytes.Contains(u.Delta, nonce) && (u.Transfer == nil || u.Transfer.From == s.Order.From || u.Transfer.From == s.Order.payer())
}

// othersTook returns the most that the ledger's transfers and fees have taken from the sender's balance.
func (s *debitSearch) othersTook() (sum hypercore.Decimal) {
	token := s.Order.Token
	for _, u := range s.ledger {
		if fee := u.Activation; fee != nil && rules.SameName(fee.Token, token.Name) {
			sum = sum.Add(fee.Amount)
		}
		e := u.Transfer
		if e == nil || e.From != s.Order.payer() {
			continue
		}
		if rules.SameName(e.Token, token.Name) {
			sum = sum.Add(e.Amount)
		}
		if rules.SameName(cmp.Or(e.FeeToken, "USDC"), token.Name) {
			sum = sum.Add(e.Fee)
		}
		if token.Index == s.net.HYPE {
			sum = sum.Add(e.NativeTokenFee)
		}
	}
	return sum
}
