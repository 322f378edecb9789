package bridge

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// creditSearch finds a deposit's credit in Core's ledger, or why it has none.
type creditSearch struct {
	*Bridge
	d     *deposit
	token hypercore.Token
	// sent is the operation that made the deposit, or nil for one that is only traced.
	sent *run
}

const creditLag, creditReach = rules.CreditLag, rules.CreditReach

// leftOpenError marks a look after which more waiting is not expected to help.
type leftOpenError struct{ error }

// look sets the deposit's status. If it stays Waiting, an error that wraps
// journal.ErrUnproved or is a leftOpenError may say why. With explain false, it only
// looks for the credit.
func (s creditSearch) look(ctx context.Context, explain bool) error {
	// A block's time is rounded down, and its credits follow it.
	block := s.d.EVM.Time
	made := block.Add(time.Second)
	overdue := explain && s.overdue(ctx, made)
	// Escrow is read before the ledger, so a credit that leaves it meanwhile shows in one of them.
	var inEscrow bool
	var escrowErr error
	if explain {
		inEscrow, escrowErr = s.inEscrow(ctx)
	}
	end := block.Add(creditReach)
	if s.sent != nil {
		end = time.Time{} // later entries show how new the reply is
	}
	ledger, err := s.core.Ledger(ctx, s.d.credit.To, s.ledgerStart(), end)
	if err != nil {
		return err
	}
	// The credit of a new account waits in escrow until the account is activated, which may be
	// at any time. That does not apply to a deposit that was proved lost, which had nothing in
	// escrow.
	anyTime := s.sent != nil && s.sent.Order.NewAccount && (!s.sent.Proved || !s.sent.withdrew(Lost))
	credits, last := filter(ledger, s.d.credit.paidBy), block.Add(creditReach)
	tooLate := func(u hypercore.LedgerUpdate) bool { return u.Time.After(last) }
	if at := slices.IndexFunc(credits, tooLate); anyTime && at >= 0 {
		last = credits[at].Time.Add(creditLag) // an activation releases the whole escrow at once
	}
	credits = slices.DeleteFunc(credits, tooLate)
	match, err := s.match(ctx, credits, overdue)
	if err != nil {
		return err
	}
	var entry *hypercore.LedgerUpdate
	if s.sent != nil {
		entry, err = s.sent.claimEntry(ctx, ledger, match.own)
	} else if len(match.own) > 0 {
		entry = &match.own[0]
	}
	switch {
	case entry != nil:
		s.credited(s.d, *entry)
		return nil
	case err != nil || !explain:
		return err
	case escrowErr != nil:
		return escrowErr
	case inEscrow:
		return s.explainEscrow(ctx)
	case match.contested:
		s.d.Note = "equal deposits were made within a minute of it, and Core's ledger does not tell which of them it has paid"
		return leftOpenIf(overdue, s.d.Note)
	}
	return s.explain(ctx, s.sender.SettledAt(made), reaches(ledger, s.sender.SettledAt(made)), overdue)
}

// ledgerStart returns the time from which each look reads the ledger.
func (s creditSearch) ledgerStart() time.Time {
	return s.d.EVM.Time.Add(-max(seriesReach, s.seriesSearch().unpaid+skew))
}

// leftOpenIf returns the error of a look that has no verdict. It ends the wait if the
// deposit is overdue, and otherwise asks for another look.
func leftOpenIf(overdue bool, why string) error {
	if overdue {
		return leftOpenError{errors.New(why)}
	}
	return unproved("%s", why)
}

// inEscrow reports whether Core holds as much as the credit in escrow for its recipient.
func (s creditSearch) inEscrow(ctx context.Context) (bool, error) {
	c := s.d.credit
	account, err := s.core.SpotState(ctx, c.To)
	return slices.ContainsFunc(account.Escrows, func(e hypercore.Escrow) bool { return e.Token == c.token && e.Total.Cmp(c.Amount) >= 0 }), err
}

// explainEscrow tells a credit that is only slow from one that waits for its account.
func (s creditSearch) explainEscrow(ctx context.Context) error {
	d, c := s.d, s.d.credit
	answer, err := s.core.PreTransferCheck(ctx, d.From, c.To)
	if err != nil {
		return err
	}
	if answer.UserExists {
		d.Note = fmt.Sprintf("the %s %s is in escrow on Core, through which every credit passes", c.Amount, c.Name)
		return unproved("%s", d.Note)
	}
	d.warn(journal.CodeNotActivated, "the %s %s is in escrow on Core until %s is activated: send it a token on Core", c.Amount, c.Name, c.To)
	return leftOpenError{errors.New(d.Findings[len(d.Findings)-1].Message)}
}

// explain looks for the reason that a deposit has no credit. dated is set if the
// ledger had an entry from settledAt on.
func (s creditSearch) explain(ctx context.Context, settledAt time.Time, dated, overdue bool) error {
	d, c := s.d, s.d.credit
	var batch precompiles.Batch
	inReserve, held := askSpot(&batch, s.token, s.token.SystemAddress), askSpot(&batch, s.token, c.To)
	exists := precompiles.Add(&batch, precompiles.CoreUserExistsQuery{User: c.To})
	state, err := check.StateOrPlain(ctx, s.reader, &batch)
	reserve, reserveErr := inReserve()
	has, hasErr := held()
	if err = cmp.Or(err, reserveErr, hasErr, exists.Err); err != nil {
		return err
	}
	// If an earlier look found the reserve too small, a refill since then changes nothing.
	wasShort := s.sent != nil && s.sent.withdrew(Lost)
	if rules.NoCoreReserve(s.token, reserve) || reserve.Cmp(c.Amount) >= 0 && !wasShort {
		d.Note = "Core's ledger has no credit for it, and Core's present state does not show why"
		if s.token.Link.Kind == hypercore.LinkDepositWallet {
			check.Report(&d.Findings, journal.Warning, rules.TestnetDeposit(s.net, c.To, c.Amount))
		}
		return nil
	}
	// The reserve may be short just because it has paid this deposit, into the
	// balance or into escrow. So the ledger must be new enough to have the credit.
	risen := s.sent != nil && !wasShort && (s.sent.Before.NoFunds || has.Cmp(s.sent.Before.Funds) > 0)
	newEnough := !state.Plain && !state.Time.Before(settledAt)
	lost := newEnough && (dated || overdue && !risen) && (exists.Value.Exists || overdue)
	if lost && s.sent == nil {
		if late, err := s.releasedLate(ctx); err != nil || late {
			d.Note = "the account was not on Core, and has a later credit that may be this deposit's, out of escrow"
			return err
		}
	}
	switch {
	case lost && reserve.Cmp(c.Amount) >= 0:
		d.lose(CodeReserveShort, "Core's ledger has no credit for it, and %s's reserve on Core was too small at the time", c.Name)
	case lost:
		d.lose(CodeReserveShort, "Core's ledger has no credit for it, and %s's reserve on Core is only %s", c.Name, reserve)
	default:
		d.warn(CodeReserveShort, "Core's ledger has no credit for it yet, and %s's reserve on Core is only %s", c.Name, reserve)
		if state.Plain {
			return leftOpenIf(overdue, "the ledger shows none, but "+errPlainCalls.Error())
		}
		if risen && newEnough {
			return leftOpenIf(overdue, "the ledger shows none, but the balance may have risen")
		}
		return unproved("the ledger shows none, but it or the RPC's state may be too old to tell")
	}
	return nil
}

// releasedLate reports whether the recipient's ledger begins after the deposit, and has an equal credit.
func (s creditSearch) releasedLate(ctx context.Context) (bool, error) {
	ledger, err := s.core.Ledger(ctx, s.d.credit.To, time.Time{}, time.Time{})
	return len(ledger) > 0 && ledger[0].Time.After(s.d.EVM.Time.Add(lag)) && slices.ContainsFunc(ledger, s.d.credit.paidBy), err
}
