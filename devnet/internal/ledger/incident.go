package ledger

import (
	"fmt"

	"github.com/ethereum/go-ethereum/common"
)

// The ways to lose funds or time. The bridge's checks have the same codes.
const (
	NotLinked            = "not-linked"
	ReserveShort         = "reserve-short"
	WrongSystemAddress   = "wrong-system-address"
	NotTheLinkedContract = "not-the-linked-contract"
	Dust                 = "dust"
	Overflow             = "overflow"
	TransferReverts      = "transfer-reverts"
	NoDataReceiver       = "no-data-receiver"
	FeeShort             = "fee-short"
	NotActivated         = "not-activated"
	WrongSigner          = "wrong-signer"
	AccountMode          = "account-mode"
	BigBlocks            = "big-blocks"
	// Dropped is a CoreWriter action that Core ignored for another reason.
	Dropped = "dropped"
)

// Incident is harm that the real chain would do without a word.
type Incident struct {
	Code    string         `json:"code"`
	Account common.Address `json:"account"`
	// Token and Lost say what is gone for good, in whole tokens. Lost is empty
	// where only time was lost.
	Token  string `json:"token,omitempty"`
	Lost   string `json:"lost,omitempty"`
	Reason string `json:"reason"`
}

// Refusal is an action that Core rejects for one of the coded reasons.
type Refusal struct {
	Code string
	Text string
	// Silent is set where the API answers "ok" all the same.
	Silent bool
}

func (r *Refusal) Error() string { return r.Text }

func refusef(code, format string, args ...any) error {
	return &Refusal{Code: code, Text: fmt.Sprintf(format, args...)}
}

// rejectf is an error in the API's own voice: a sentence.
func rejectf(format string, args ...any) error { return refusef("", format, args...) }

// NotSimulated is the error for what the real network does and the devnet does not.
func NotSimulated(what string) error { return rejectf("The devnet does not simulate %s.", what) }

func lower(a common.Address) string { return fmt.Sprintf("%#x", a[:]) }

// ErrSubAccounts answers any action that names a sub-account.
var ErrSubAccounts = NotSimulated("sub-accounts")
