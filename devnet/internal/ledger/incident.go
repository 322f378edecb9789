package ledger

import (
	"fmt"

	"github.com/ethereum/go-ethereum/common"
)

// These are the codes of the ways to lose funds or time. The bridge's findings use the
// same codes.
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
	BadDestination       = "bad-destination"
	TestnetLimit         = "testnet-limit"
	// Dropped is a CoreWriter action that Core ignored for another reason.
	Dropped = "dropped"
	// UpstreamFailed is a read that a fork could not make. What needed it has been undone.
	UpstreamFailed = "upstream"
)

// Incident is harm that the real chain would do without reporting an error.
type Incident struct {
	Code    string         `json:"code"`
	Account common.Address `json:"account"`
	// Token and Lost say what is gone for good, in whole tokens. Lost is empty
	// where only time was lost.
	Token  string `json:"token,omitempty"`
	Lost   string `json:"lost,omitempty"`
	Reason string `json:"reason"`
}

// Refusal is Core's rejection of an action. Code, if set, is one of the codes above.
type Refusal struct {
	Code string
	Text string
	// Silent is set if the API answers "ok" even though it did not carry out the action.
	Silent bool
}

func (r *Refusal) Error() string { return r.Text }

func refusef(code, format string, args ...any) error {
	return &Refusal{Code: code, Text: fmt.Sprintf(format, args...)}
}

// rejectf returns a Refusal with no code. Its text is a whole sentence, as in the real API.
func rejectf(format string, args ...any) error { return refusef("", format, args...) }

// NotSimulated is the error for what the real network does and the devnet does not.
func NotSimulated(what string) error { return rejectf("The devnet does not simulate %s.", what) }

func lower(a common.Address) string { return fmt.Sprintf("%#x", a[:]) }
