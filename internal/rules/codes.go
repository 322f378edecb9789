// Package rules says what the chain does with a transfer: where it goes, what it
// costs, and what is lost on the way. It reads nothing. Package check reads the
// state and asks these rules, and so does the index.
//
// There are three kinds of rule:
//
//   - Before a transfer, a function such as [Strands] or [Crossed] returns a [Breach] if
//     the transfer would go wrong. Start with destination.go and amount.go.
//   - After it, [Deposits] and [SystemCrossings] read a [Crossing] from a block, and
//     [Links.Judge] tells what came of it. Start with crossing.go.
//   - [Pair] and [Credit] tell which record on the other side belongs to a crossing.
package rules

import "fmt"

// The codes under which a broken rule is reported. Scripts match on them, so they
// never change. The public packages export them as journal.Code.
const (
	AccountMode          = "account-mode"
	ActionLimit          = "action-limit"
	BadDestination       = "bad-destination"
	BalanceShort         = "balance-short"
	Dust                 = "dust"
	FeeShort             = "fee-short"
	NeedsClaim           = "needs-claim"
	NoRoute              = "no-route"
	NoDataReceiver       = "no-data-receiver"
	NotASafe             = "not-a-safe"
	NotActivated         = "not-activated"
	NotLinked            = "not-linked"
	NotTheLinkedContract = "not-the-linked-contract"
	OriginalKey          = "original-key"
	Overflow             = "overflow"
	Proxy                = "proxy"
	ReserveShort         = "reserve-short"
	SelfSend             = "self-send"
	TestnetLimit         = "testnet-limit"
	TransferInexact      = "transfer-inexact"
	TransferReverts      = "transfer-reverts"
	WrongSigner          = "wrong-signer"
	WrongSystemAddress   = "wrong-system-address"
)

// CouldNotRun begins the message of a finding that says nothing of its rule.
const CouldNotRun = "this check could not run: "

// Breach is a rule that is broken. A function returns nil if its rule holds.
type Breach struct {
	Code    string
	Message string
}

func breach(code, format string, args ...any) *Breach {
	return &Breach{code, fmt.Sprintf(format, args...)}
}

// DeadEnd reports whether a code means that the destination loses whatever is
// sent to it, at any amount and at any time.
func DeadEnd(code string) bool {
	return code == NotLinked || code == WrongSystemAddress || code == NotTheLinkedContract
}
