package check

import (
	"context"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// This file reads who has yet to be activated: a new recipient, or a sender that a
// deposit made.

// transferCheck returns Core's answer about a transfer. If there is none, it adds a
// refusal and returns the answer for two accounts that cost nothing.
func (s *State) transferCheck(ctx context.Context, f *journal.Findings, from, to common.Address) hypercore.TransferCheck {
	answer, err := ask(s, &s.recipients, [2]common.Address{from, to}, func() (hypercore.TransferCheck, error) { return s.core.PreTransferCheck(ctx, from, to) })
	if err != nil {
		uncheckedOnce(f, rules.NotActivated, err)
		return hypercore.TransferCheck{UserExists: true}
	}
	return answer
}

// IsNew reports whether a transfer's recipient is not on Core yet. It refuses a
// recipient that is sanctioned.
func (s *State) IsNew(ctx context.Context, f *journal.Findings, from, to common.Address) bool {
	answer := s.transferCheck(ctx, f, from, to)
	if answer.IsSanctioned {
		f.Add(journal.Refusal, rules.BadDestination, "Core lists %s as sanctioned", to)
	}
	return !answer.UserExists
}

// debt returns the USDC that Core says an account owes for its own activation. The
// question names a recipient that costs nothing, so the whole fee is the sender's.
func (s *State) debt(ctx context.Context, f *journal.Findings, account common.Address) hypercore.Decimal {
	return rules.Debt(s.transferCheck(ctx, f, account, s.net.SystemAddress(network.USDC)))
}

// mayOwe reports whether an account's ledger looks as if it owed its activation. It is
// asked when Core names no debt, since no recorded reply shows that Core ever does. On a
// devnet it returns false, since accounts there begin without a ledger entry.
func (s *State) mayOwe(ctx context.Context, f *journal.Findings, account common.Address) bool {
	if s.net.IsDevnet() {
		return false
	}
	owes, err := ask(s, &s.debtors, account, func() (bool, error) {
		ledger, whole, err := s.core.LedgerStart(ctx, account)
		return whole && rules.LedgerShowsDebt(s.net, account, ledger), err
	})
	if err != nil {
		uncheckedOnce(f, rules.NotActivated, err)
	}
	return owes
}

// checkDebtIsPaid refuses a CoreWriter action of an account that owes its activation.
func (s *State) checkDebtIsPaid(ctx context.Context, f *journal.Findings, account common.Address) {
	remedy := func() string {
		if s.IsContract(ctx, f, account) {
			return "Core drops its CoreWriter actions, and a contract has no key with which to pay"
		}
		return `Core drops its CoreWriter actions until it has sent a transfer with its own key, as "hlevm bridge to-evm" does`
	}
	if debt := s.debt(ctx, f, account); !debt.IsZero() {
		f.Add(journal.Refusal, rules.NotActivated, "%s was made by a deposit and still owes %s USDC for its activation, so %s", account, debt, remedy())
	} else if s.mayOwe(ctx, f, account) {
		f.Add(journal.Warning, rules.NotActivated, "the ledger of %s begins with a deposit, so it may still owe its activation; if it does, %s", account, remedy())
	}
}

// readActivation works out what the payment costs for its sender's activation and
// for its recipient's. A move between the sender's own balances costs neither.
func (c *checker) readActivation() {
	if c.To == c.From {
		return
	}
	isNew := c.IsNew(c.ctx, &c.Findings, c.From, c.To)
	answer := c.transferCheck(c.ctx, &c.Findings, c.From, c.To)
	debt := rules.Debt(answer)
	if isNew { // the answer may have one fee for both accounts
		debt = c.debt(c.ctx, &c.Findings, c.From)
	}
	if c.firstSend = !c.hasSent[c.From]; c.firstSend {
		c.hasSent[c.From], c.owed = true, debt
	}
	if c.NewAccount = isNew && !c.activated[c.To]; !c.NewAccount {
		return
	}
	c.activated[c.To], c.activation, c.activationTokens = true, rules.RecipientFee(answer, debt), []hypercore.Token{rules.USDC()}
	if c.Token.Index == network.USDC {
		return
	}
	meta, err := c.Tokens(c.ctx)
	if err != nil {
		c.Findings.Unchecked(rules.FeeShort, err)
		return
	}
	c.activationTokens = rules.ActivationTokens(meta, c.Token)
}

// KnowRecipients tells the state which recipients are on Core, so that it does not ask
// about each. That question weighs 20, and a list's checks run many times.
func (s *State) KnowRecipients(ctx context.Context, f *journal.Findings, from common.Address, onCore map[common.Address]bool) {
	debt := s.debt(ctx, f, from)
	for to, exists := range onCore {
		known := hypercore.TransferCheck{UserExists: exists, Fee: debt}
		if !exists {
			known.Fee = debt.Add(rules.ActivationFee())
		}
		_, _ = ask(s, &s.recipients, [2]common.Address{from, to}, func() (hypercore.TransferCheck, error) { return known, nil })
	}
}
