package check

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// paymentChecks are all the checks of a payment, in their order. Each can use what
// those before it have worked out. To add a rule, add its function here.
var paymentChecks = []func(*checker){
	(*checker).checkActor,
	(*checker).checkSigners,
	(*checker).checkWalletReach,
	(*checker).checkMode,
	(*checker).readActivation,
	(*checker).checkDestination,
	(*checker).readFunds,
	(*checker).checkAmount,
	(*checker).checkBalance,
	(*checker).checkFees,
	(*checker).checkDust,
	(*checker).checkPayout,
	(*checker).checkDelivery,
	(*checker).checkData,
	(*checker).checkReported,
}

// Payment is a transfer out of a Core account: to another account, to another of
// its own dexes, or through a system address to the EVM.
type Payment struct {
	From, To       common.Address // From is the actor, or one of its sub-accounts
	Source, Target rules.Dex      // the dex of From that pays, and that of To that is paid
	Token          hypercore.Token
	Amount         hypercore.Amount
	// SpotSend is set if the action is a spotSend, and Data if it is a
	// sendToEvmWithData. Otherwise it is a sendAsset.
	SpotSend bool
	Data     *rules.Data
	// Withdraw3 is set if USDC leaves over Hyperliquid's bridge. To is then on Arbitrum.
	Withdraw3 bool
	// FillsReserve is set for a payment that is meant to stay at the token's own
	// system address, as its reserve for a link that is still to be made.
	FillsReserve bool
}

// Crosses reports whether the payment goes on to the EVM.
func (p Payment) Crosses() bool {
	return !p.Withdraw3 && rules.Crosses(p.Token, p.To, p.Target.Name)
}

// Outcome is what a payment would come to.
type Outcome struct {
	// Leaves is the amount, with "all" worked out. Arrives is zero if the payment
	// cannot be made, or would be lost.
	Leaves, Arrives hypercore.Decimal
	// Has is the payer's funds in the source dex, before this payment.
	Has  rules.Funds
	Fees []Fee
	// MostFees is the most that fees could take from those same funds.
	MostFees hypercore.Decimal
	// NewAccount is set if the payment puts its recipient on Core.
	NewAccount bool
	// OnEVM is set if the payment crosses, and the token's balances there can be read.
	OnEVM bool
	// Draw is what the payment takes from the EVM's reserve, if the payout would work.
	Draw     *Draw
	Notes    []string
	Findings journal.Findings
}

// Fee is one cost of a payment.
type Fee struct {
	For      string
	Amount   hypercore.Decimal
	Token    string
	Deducted bool // the fee comes out of the amount, and not on top of it
}

// Payments checks an actor's payments as if they were made in order: each one has
// only the funds and reserves that those before it leave. What is wrong with a
// payment is in its outcome, and so is a check that could not run. The error is for
// an RPC of another chain, or a context that has ended.
func (s *State) Payments(ctx context.Context, actor Actor, payments ...Payment) ([]Outcome, error) {
	reads := s.evm.Batch()
	l := &list{
		State: s, ctx: ctx, actor: actor, baseFee: reads.GasPrice(), codes: map[common.Address]evm.Result[[]byte]{},
		spent: map[balance]hypercore.Decimal{}, paidOut: map[network.TokenIndex]hypercore.Decimal{},
		activated: map[common.Address]bool{}, hasSent: map[common.Address]bool{},
	}
	s.AskCode(reads, actor.Account)
	for _, p := range payments {
		if _, asked := l.codes[p.To]; !asked {
			l.codes[p.To] = reads.Code(p.To)
		}
	}
	if err := reads.Do(ctx); errors.As(err, new(*network.ChainIDError)) {
		return nil, err // any other failure is in the results, and so in the findings
	}
	outcomes := make([]Outcome, len(payments))
	for i, p := range payments {
		outcomes[i] = l.check(p)
	}
	return outcomes, ctx.Err()
}

// Payment is Payments for one payment.
func (s *State) Payment(ctx context.Context, actor Actor, p Payment) (Outcome, error) {
	outcomes, err := s.Payments(ctx, actor, p)
	if err != nil {
		return Outcome{}, err
	}
	return outcomes[0], nil
}

// list is what the payments of one call share.
type list struct {
	*State
	ctx     context.Context
	actor   Actor
	baseFee evm.Result[*big.Int]
	codes   map[common.Address]evm.Result[[]byte] // of the recipients, on the EVM
	// unavailable is the finding of an endpoint that has stopped answering.
	unavailable journal.Findings

	// What the payments so far have taken, fees included, have had paid out on the
	// EVM, and have put on Core, and whose debts they have paid.
	spent     map[balance]hypercore.Decimal
	paidOut   map[network.TokenIndex]hypercore.Decimal
	activated map[common.Address]bool
	hasSent   map[common.Address]bool
}

// checker is the work on one payment.
type checker struct {
	*list
	Payment
	Outcome
	// activation is what it costs to put the recipient on Core, in the first of
	// activationTokens that the payer has enough of.
	activation       hypercore.Decimal
	activationTokens []hypercore.Token
	// owed is the USDC that the payer owes for its own activation. Only the list's
	// first payment to another account pays that, and has firstSend set.
	owed      hypercore.Decimal
	firstSend bool
	// gas is the HYPE that the payout costs, at the next base fee.
	gas hypercore.Decimal
	// lost is set if nothing would arrive, and halted if no further check can run.
	lost, halted bool
	// viaWriter is set if the action goes through CoreWriter.
	viaWriter bool
}

func (l *list) check(p Payment) Outcome {
	c := &checker{list: l, Payment: p, Outcome: Outcome{Leaves: p.Amount.Value}}
	if l.unavailable != nil {
		c.Findings = append(c.Findings, l.unavailable...)
		return c.Outcome
	}
	checks := paymentChecks
	if p.Withdraw3 {
		checks = withdraw3Checks
	}
	for _, check := range checks {
		check(c)
		if at := slices.IndexFunc(c.Findings, func(f journal.Finding) bool { return f.Retry }); at >= 0 {
			l.unavailable, c.halted = journal.Findings{c.Findings[at]}, true
		}
		if c.halted {
			break
		}
	}
	if c.lost || c.halted || c.Arrives.Sign() < 0 {
		c.Arrives = hypercore.Decimal{}
	}
	return c.Outcome
}

// weight is how a finding is reported.
type weight struct {
	severity journal.Severity
	code     journal.Code
}

// weights say how one fault is reported on each Channel.
type weights [2]weight

// Both channels get the same findings, except for these faults. Scripts depend on
// each one's code and on whether it can be overridden, so these do not change.
// Core drops a CoreWriter action that it cannot carry out, which loses nothing.
var (
	tooLittle      = weights{{journal.Fatal, rules.BalanceShort}, {journal.Refusal, rules.BalanceShort}}
	onHold         = weights{{journal.Refusal, rules.FeeShort}, {journal.Refusal, rules.BalanceShort}}
	toItself       = weights{{journal.Fatal, rules.SelfSend}, {journal.Refusal, rules.SelfSend}}
	tooFineForPerp = weights{{journal.Fatal, rules.Dust}, {journal.Refusal, rules.Dust}}
	cannotActivate = weights{{journal.Refusal, rules.FeeShort}, {journal.Refusal, rules.NotActivated}}
	newRecipient   = weights{{journal.Refusal, rules.NotActivated}, {journal.Warning, rules.NotActivated}}
	activeContract = weights{{journal.Refusal, rules.BadDestination}, {journal.Warning, rules.BadDestination}}
)

// report adds a finding with the weight that it has on the actor's channel.
func (c *checker) report(fault weights, format string, args ...any) {
	w := fault[c.actor.By]
	c.Findings.Add(w.severity, w.code, format, args...)
	c.lost = c.lost || w.severity == journal.Fatal
}

func (c *checker) refuse(code journal.Code, format string, args ...any) {
	c.Findings.Add(journal.Refusal, code, format, args...)
}

func (c *checker) checkActor() {
	c.viaWriter = c.viaCoreWriter(c.ctx, &c.Findings, c.actor)
	if c.halted = c.viaWriter && (c.Data != nil || c.Withdraw3); c.halted {
		c.Findings.Add(journal.Fatal, rules.WrongSigner, "%s is a contract, and CoreWriter has no action that carries data to the EVM or withdraws: move the tokens to the EVM without data", c.actor.Account)
		return
	}
	c.Actor(c.ctx, &c.Findings, c.actor)
	c.Owner(c.ctx, &c.Findings, c.actor, c.From)
}

// checkMode asks nothing for a sendAsset from spot, which works in every mode.
func (c *checker) checkMode() {
	if c.SpotSend {
		c.Separate(c.ctx, &c.Findings, c.From, "spotSend does not work: use sendAsset")
	} else if !c.Source.IsSpot() {
		c.Separate(c.ctx, &c.Findings, c.From, "all its funds are in spot: send from there")
	}
}

func (c *checker) checkDestination() {
	_, isSystem := c.net.SystemToken(c.To)
	switch {
	case c.To == c.From && c.Source.Name == c.Target.Name:
		c.report(toItself, "%s is the sender's own address, and Core takes no transfer from a balance to itself", c.To)
	case c.To == c.From, c.FillsReserve && c.To == c.Token.SystemAddress && c.Token.Link == nil:
	case c.Crosses() && c.From != c.actor.Account:
		c.refuse(rules.BadDestination, "the EVM would pay the sub-account's own address %s, for which nobody has a key: %s", c.From, rules.ViaMaster)
	case isSystem:
		c.lost = Report(&c.Findings, journal.Refusal, rules.Strands(c.net, c.Token, c.To, c.Target.Name))
	case c.NewAccount:
		Recipient(&c.Findings, c.net, c.Token, c.To, c.codes[c.To], journal.Refusal)
		c.report(newRecipient, "%s has never been used on Core, so check the address; the first transfer to it also costs %s %s", c.To, c.activation, c.activationCurrency())
	default:
		Recipient(&c.Findings, c.net, c.Token, c.To, c.codes[c.To], activeContract[c.actor.By].severity)
	}
}
