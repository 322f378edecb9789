package check

import (
	"context"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Actor is the account that sends an action, and the way in which it does.
type Actor struct {
	Account common.Address
	By      Channel
	// OrSigners is set if the account need not sign by itself: should it be multi-sig, its
	// signers will. That also holds for the account of a sender from Sender.Proposing.
	OrSigners bool
	// Wallet is the API wallet that signs in place of the account's own key, or nil.
	Wallet *common.Address
}

// Channel is how an action reaches Core.
type Channel int

// The channels.
const (
	// OwnKey signs the action with the account's key, for /exchange. A contract has no
	// key, so its action is checked as one that it sends through CoreWriter. Its
	// findings still have this channel's weights.
	OwnKey Channel = iota
	// CoreWriter passes the action on from the EVM. The account may be a contract.
	CoreWriter
)

// Actor checks that Core would take an action from an actor. It is the first check
// of every payment, and of every other action.
func (s *State) Actor(ctx context.Context, f *journal.Findings, actor Actor) {
	role, err := s.Role(ctx, actor.Account)
	if err != nil {
		f.Unchecked(rules.WrongSigner, err)
		return
	}
	if Report(f, journal.Refusal, rules.CanAct(s.net, actor.Account, role)) {
		return
	}
	if actor.Wallet != nil {
		s.checkWallet(ctx, f, actor.Account, *actor.Wallet)
		return
	}
	multi, err := s.MultiSig(ctx, actor.Account)
	if err != nil {
		f.Unchecked(rules.WrongSigner, err)
		return
	}
	switch alone := rules.ActsAlone(actor.Account, multi); {
	case alone == nil && s.viaCoreWriter(ctx, f, actor):
		s.checkDebtIsPaid(ctx, f, actor.Account)
	case alone == nil, s.bySigners(actor):
	case actor.By == CoreWriter:
		f.Add(journal.Refusal, rules.WrongSigner, "%s, and Core drops its CoreWriter actions", alone.Message)
	default:
		f.Add(journal.Refusal, rules.WrongSigner, "%s%s", alone.Message, rules.ProposeInstead)
	}
}

// bySigners reports whether an actor's signers would sign, if it is multi-sig.
func (s *State) bySigners(actor Actor) bool {
	return actor.By == OwnKey && (actor.OrSigners || s.sender.Proposes(actor.Account))
}

// checkSigners warns of a payment that takes tokens out of its signers' control.
func (c *checker) checkSigners() {
	own := c.Data == nil || c.Data.Recipient == common.BytesToHash(c.From[:])
	if c.Crosses() && own && c.byMultiSig() {
		Report(&c.Findings, journal.Warning, rules.LeavesSigners(c.actor.Account))
	}
}

// byMultiSig reports whether the payment is a multi-sig account's, which its signers would sign.
func (c *checker) byMultiSig() bool {
	if !c.bySigners(c.actor) {
		return false
	}
	multi, _ := c.MultiSig(c.ctx, c.actor.Account) // checkActor has reported a failure
	return multi != nil
}

// viaCoreWriter reports whether an actor's action goes through CoreWriter.
func (s *State) viaCoreWriter(ctx context.Context, f *journal.Findings, actor Actor) bool {
	return actor.By == CoreWriter || actor.By == OwnKey && actor.Wallet == nil && s.IsContract(ctx, f, actor.Account)
}

// Owner checks that an actor may act for an account: its own, or a sub-account.
func (s *State) Owner(ctx context.Context, f *journal.Findings, actor Actor, account common.Address) {
	if account == actor.Account {
		return
	}
	role, err := s.Role(ctx, account)
	if err != nil {
		f.Unchecked(rules.WrongSigner, err)
		return
	}
	Report(f, journal.Refusal, rules.Owns(actor.Account, account, role))
}

// Unified reports whether an account has one balance for spot and perps. If that
// cannot be read, it adds a refusal and returns false.
func (s *State) Unified(ctx context.Context, f *journal.Findings, account common.Address) bool {
	return s.mode(ctx, f, account).Unified()
}

// Separate refuses what works only for an account that keeps its spot and perp
// balances apart. consequence ends the sentence that says so.
func (s *State) Separate(ctx context.Context, f *journal.Findings, account common.Address, consequence string) {
	if mode := s.mode(ctx, f, account); mode.Unified() {
		f.Add(journal.Refusal, rules.AccountMode, "%s is in the mode %s, which has one balance for spot and perps, so %s", account, mode, consequence)
	}
}

func (s *State) mode(ctx context.Context, f *journal.Findings, account common.Address) hypercore.AccountMode {
	mode, err := ask(s, &s.modes, account, func() (hypercore.AccountMode, error) { return s.core.AccountMode(ctx, account) })
	if err != nil {
		f.Unchecked(rules.AccountMode, err)
	}
	return mode
}

// Recipient checks that somebody could move tokens on from an account on Core. code
// is that address's code on the EVM, and ifContract the severity of its having any.
func Recipient(f *journal.Findings, net network.Network, token hypercore.Token, to common.Address, code evm.Result[[]byte], ifContract journal.Severity) {
	switch code, err := code.Get(); {
	case rules.Keyless(net, token, to):
		f.Add(journal.Refusal, rules.BadDestination, "nobody has a key for %s, so the %s would stay there on Core", to, token.Name)
	case err != nil:
		f.Unchecked(rules.BadDestination, err)
	case rules.IsContract(code):
		Report(f, ifContract, rules.NeedsCoreWriter(to))
	}
}

// WasOnCore checks an action that is in a block already. It refuses an account whose ledger
// does not begin before that block's time. The devnet's accounts begin without a ledger
// entry, so there it refuses only if the first entry shows an activation fee.
func (s *State) WasOnCore(ctx context.Context, f *journal.Findings, account common.Address, block time.Time) {
	first, err := ask(s, &s.beginnings, account, func() ([]hypercore.LedgerUpdate, error) {
		ledger, _, err := s.core.LedgerStart(ctx, account)
		return ledger[:min(1, len(ledger))], err
	})
	if err != nil {
		f.Unchecked(rules.NotActivated, err)
	}
	if len(first) == 0 || first[0].Time.Before(block) {
		return
	}
	t := first[0].Transfer
	if !s.net.IsDevnet() || t != nil && t.To == account && !t.Fee.IsZero() {
		f.Add(journal.Refusal, rules.NotActivated, "the ledger of %s begins only at %s, and Core takes an action only from an account that was on Core before the action's block",
			account, first[0].Time.UTC().Format(time.RFC3339))
	}
}
