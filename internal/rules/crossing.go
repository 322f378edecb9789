package rules

import (
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/network"
)

// The index stores the values of Direction, Route, Execution, Outcome and Reason,
// so they never change.

// Direction is the side that a crossing goes to.
type Direction string

// The directions.
const (
	TowardEVM  Direction = "to_evm"
	TowardCore Direction = "to_core"
)

// Route is how a crossing was made.
type Route string

// The routes.
const (
	RouteNative   Route = "native"    // HYPE
	RouteERC20    Route = "erc20"     // a plain transfer
	RouteWithData Route = "with_data" // coreReceiveWithData
	RouteDeposit  Route = "deposit"   // USDC, through the deposit wallet
	RouteOther    Route = "other"     // a system transaction whose input is not known
)

// Execution is what the EVM shows of a crossing.
type Execution string

// The executions. A deposit has always Succeeded, since one that reverts leaves no trace.
const (
	Succeeded Execution = "succeeded"
	Silent    Execution = "silent"   // the call succeeded, and its logs show no payment
	Short     Execution = "short"    // the call succeeded, and its logs show that only a part was paid
	Reverted  Execution = "reverted" // the call failed
	Rejected  Execution = "rejected" // the EVM did not run the transaction
	Unseen    Execution = "unseen"   // the source has no system receipts
	Stranded  Execution = "stranded" // the call is not known to have failed, and names a chain on which its USDC is lost
)

// Crossing is a transfer between Core and the EVM, as the EVM shows it: a payout
// from Core, or a deposit to it. Reading one needs no list of tokens.
type Crossing struct {
	Direction Direction
	Route     Route
	Execution Execution
	// Account is the Core account that pays or is credited. It is nil with RouteOther.
	Account *common.Address
	// Contract is the contract that was called or that logged. It is nil for HYPE.
	Contract *common.Address
	// SystemAddress is a payout's sender, if that is known, or a deposit's recipient.
	SystemAddress *common.Address
	// Amount is in EVM wei. It is nil with RouteOther.
	Amount *big.Int
	// Payer is the account that gave up the tokens. It differs from Account only for
	// USDC that one account deposits for another, and is nil where it is not known.
	Payer *common.Address
	// Paid is the EVM wei that a Short payout paid, and nil for any other crossing.
	Paid *big.Int
}

// Outcome is what came of a crossing.
type Outcome string

// The outcomes.
const (
	// OutcomeDelivered, for a deposit, means that Core was told in the right way.
	// The EVM does not show whether Core's reserve was enough.
	OutcomeDelivered Outcome = "delivered"
	// OutcomeFailed is a payout that reverted or was rejected after Core had debited.
	OutcomeFailed Outcome = "failed"
	// OutcomeLost is a crossing that went through, yet did not arrive in full.
	OutcomeLost Outcome = "lost"
	// OutcomeUnknown is a crossing of which the evidence proves neither arrival nor loss.
	OutcomeUnknown Outcome = "unknown"
)

// Reason says why a crossing was not delivered.
type Reason string

// The reasons. Each one for a failure or a loss is the code under which hlevm
// would have refused the transfer.
const (
	ReasonTransferReverts      Reason = TransferReverts
	ReasonWrongSystemAddress   Reason = WrongSystemAddress
	ReasonNotLinked            Reason = NotLinked
	ReasonNotTheLinkedContract Reason = NotTheLinkedContract
	ReasonDust                 Reason = Dust
	ReasonOverflow             Reason = Overflow
	ReasonBadDestination       Reason = BadDestination

	ReasonNoReceipt    Reason = "no-receipt"
	ReasonNoLog        Reason = "no-log"
	ReasonTokenUnknown Reason = "token-unknown"
)

// Proof is the firmest evidence for an outcome.
type Proof string

// The proofs, from the weakest to the firmest.
const (
	ProofLog     Proof = "log"     // what the transaction logged or asked for
	ProofReceipt Proof = "receipt" // a system transaction's receipt, or its rejection
	ProofLedger  Proof = "ledger"  // Core's ledger
)

// Judgement is what a crossing comes to, by the links that Core has today.
type Judgement struct {
	// Token is the token that was sent, if it is known to be one of Core's.
	Token *network.TokenIndex
	// CoreAmount is in Core wei, and Dust is the EVM wei that are too fine for Core.
	// Both are nil unless the contract is linked to the system address's token.
	CoreAmount, Dust *big.Int
	Outcome          Outcome
	Reason           Reason // empty with OutcomeDelivered
	Proof            Proof  // empty with OutcomeUnknown
	// Arrived is in EVM wei, and nil where the evidence does not show it. Only Core's
	// ledger shows what a deposit brought.
	Arrived *big.Int
}

// Judge tells what came of a crossing.
func (l *Links) Judge(c Crossing) Judgement {
	j := Judgement{Token: l.sentToken(c.Contract)}
	addressed := l.addressedToken(c.SystemAddress)
	if addressed != nil {
		token, linked := l.Linked(*addressed, c.Contract)
		if linked && c.Amount != nil {
			j.CoreAmount, j.Dust = decimal.Rescale(c.Amount, token.EVMDecimals(), token.WeiDecimals)
		}
		if linked || c.Direction == TowardEVM {
			j.Token = addressed
		}
	}
	if c.Direction == TowardEVM {
		j.Outcome, j.Reason = c.Execution.Outcome()
	} else {
		j.Outcome, j.Reason = l.judgeDeposit(c, j, addressed)
	}
	j.Proof, j.Arrived = c.evidence(j.Outcome)
	return j
}

// evidence returns what proves the outcome that a block shows, and the amount that arrived.
func (c Crossing) evidence(outcome Outcome) (Proof, *big.Int) {
	switch {
	case outcome == OutcomeUnknown:
		return "", nil
	case c.Direction == TowardCore && outcome == OutcomeDelivered:
		return ProofLog, nil
	case c.Direction == TowardCore, c.Execution == Stranded:
		return ProofLog, new(big.Int)
	case c.Execution == Succeeded:
		return ProofReceipt, c.Amount
	case c.Execution == Short:
		return ProofReceipt, c.Paid
	}
	return ProofReceipt, new(big.Int)
}

// judgeDeposit tells what came of a deposit. addressed is the token whose system address it
// went to, or nil.
func (l *Links) judgeDeposit(c Crossing, j Judgement, addressed *network.TokenIndex) (Outcome, Reason) {
	linked := j.CoreAmount != nil
	switch {
	case linked && !j.CoreAmount.IsUint64():
		return OutcomeLost, ReasonOverflow
	case linked && j.CoreAmount.Sign() == 0 && j.Dust.Sign() > 0:
		return OutcomeLost, ReasonDust
	case linked:
		return OutcomeDelivered, ""
	case c.Contract != nil && *c.Contract == l.net.USDCToken && (addressed == nil || *addressed == network.USDC):
		return OutcomeLost, ReasonNotTheLinkedContract
	case addressed == nil || *addressed == l.net.HYPE || j.Token != nil && *j.Token != *addressed:
		return OutcomeLost, ReasonWrongSystemAddress
	}
	switch token, listed := l.listed[*addressed]; {
	case !listed: // the token may be newer than the list
		return OutcomeUnknown, ReasonTokenUnknown
	case j.Token != nil: // the contract was this token's once, and perhaps at the time
		return OutcomeUnknown, ReasonTokenUnknown
	case token.Link == nil:
		return OutcomeLost, ReasonNotLinked
	}
	return OutcomeLost, ReasonNotTheLinkedContract
}
