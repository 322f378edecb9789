// Package bridge moves tokens between HyperCore and the EVM without losing them.
//
// The chain checks almost nothing, and a transfer cannot be undone. So
// [Bridge.Plan] only reads, and lists each way in which a transfer would lose
// funds. [Bridge.Send] checks again, signs once, and returns when the transfer's
// own record is on the other side. [Bridge.Do] does both, and is safe to repeat with a key.
// [Bridge.Trace] tells what became of any transfer, and
// [Bridge.Audit] whether a token's reserves cover its supply.
//
// Start with [New], a [Request] and [Bridge.Do]. [Bridge.Pay] pays a list. An account whose
// keys are elsewhere uses [Bridge.Propose], and a Safe uses [Bridge.SafeBatch].
//
// # Reading the source
//
//   - plan.go turns a request into an order, which is all that it takes to carry it out.
//     Package internal/check has the checks of whatever leaves Core, and plan_evm.go and
//     plan_credit.go have those of a transfer to Core.
//   - begin.go checks an order again and starts it. send.go carries it out, and review.go
//     looks again at a stored verdict.
//   - A transfer from Core leaves a debit in Core's ledger (send_core.go), and then a
//     payout, which is a system transaction on the EVM (payout*.go).
//   - A transfer to Core leaves a deposit, which is a log on the EVM (deposit.go), and then
//     a credit in Core's ledger (credit*.go).
//   - No id joins the two sides, so equal transfers are told apart by their order
//     (series.go, deposit_series.go). evidence.go says when a missing record proves
//     anything.
//   - trace*.go follow a transfer from any of its hashes, and pay*.go pay a list.
package bridge

import (
	"sync/atomic"
	"time"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// The codes that a plan or a trace can have beside the journal's. Each has a
// page in docs/findings.
const (
	CodeNotLinked          journal.Code = rules.NotLinked          // the token has no finalized link
	CodeReserveShort       journal.Code = rules.ReserveShort       // the receiving side's reserve cannot pay
	CodeWrongSystemAddress journal.Code = rules.WrongSystemAddress // the destination is another token's system address
	CodeDust               journal.Code = rules.Dust               // the amount has digits that the other side lacks
	CodeTransferReverts    journal.Code = rules.TransferReverts    // the contract does not pay out
	CodeNoDataReceiver     journal.Code = rules.NoDataReceiver     // the contract does not take coreReceiveWithData
	CodeFeeShort           journal.Code = rules.FeeShort           // the fee cannot be paid, or the funds are on hold
	CodeBalanceShort       journal.Code = rules.BalanceShort       // the sender has too little
	CodeBadDestination     journal.Code = rules.BadDestination     // the tokens could not be moved again, or go elsewhere than asked
	CodeSelfSend           journal.Code = rules.SelfSend           // source and destination are the same

	CodeNotTheLinkedContract journal.Code = rules.NotTheLinkedContract // Core does not read this ERC-20's logs
	CodeOverflow             journal.Code = rules.Overflow             // the amount does not fit Core's uint64
)

// CodeTestnetLimit is the warning that testnet may drop a deposit of USDC.
const CodeTestnetLimit journal.Code = rules.TestnetLimit

// Codes returns those of the codes above that can refuse a plan.
func Codes() []journal.Code {
	return []journal.Code{
		CodeNotLinked, CodeReserveShort, CodeWrongSystemAddress, CodeNotTheLinkedContract, CodeDust, CodeOverflow,
		CodeTransferReverts, CodeNoDataReceiver, CodeFeeShort, CodeBalanceShort, CodeBadDestination, CodeSelfSend,
		CodeNoRoute, CodeNeedsClaim,
	}
}

// Bridge plans, sends and traces transfers on one network. It is safe for
// concurrent use.
type Bridge struct {
	sender *journal.Sender
	core   *hypercore.Client
	evm    *evm.Client
	reader *precompiles.Reader
	net    network.Network
	// forkStart is a forked devnet's first block, once a search has reached it.
	forkStart *atomic.Uint64
}

// New returns a Bridge. Only Do, Send and Resume need the sender to have a Journal.
func New(sender *journal.Sender) *Bridge {
	return &Bridge{sender, sender.Core, sender.EVM, precompiles.NewReader(sender.EVM), sender.Core.Network(), new(atomic.Uint64)}
}

// settle is the sender's settling time.
func (b *Bridge) settle() time.Duration { return check.Settle(b.sender) }

// The bounds in time within which the two sides of a transfer are paired.
const (
	skew = rules.Skew
	lag  = rules.Lag
)
