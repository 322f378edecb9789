// Package link deploys a HIP-1 token and an ERC-20, and links them, as a
// manifest describes. Most steps cannot be undone and the chain checks almost
// nothing, so [Linker.Plan] checks the whole path before the first one.
//
// Progress is read from the chains and the journal, so [Linker.Apply] can be run
// again after any interruption, and by each signer in turn.
//
// Start with [Start.Write], which writes a manifest to edit. Then call [Load], [New],
// [Linker.Plan] and [Linker.Apply]. [Linker.Rehearse] tries a plan on a devnet, and
// [Linker.Check] judges anyone's link.
//
// In the source, plan.go runs the parts of a plan in order: token.go, contract.go,
// supply.go, finalize.go and signers.go. apply.go makes the steps, and witness.go looks for
// their effects.
package link

import (
	"errors"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link/internal/manifest"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Manifest describes a link.
type Manifest struct{ file *manifest.File }

// Load reads a manifest and the files that it names. Its error gives each
// mistake with its line.
func Load(path string) (*Manifest, error) {
	file, err := manifest.Load(path)
	if err != nil {
		return nil, err
	}
	return &Manifest{file}, nil
}

// Linker plans, makes and checks links on one network.
type Linker struct {
	sender *journal.Sender
	allow  []journal.Code
}

// New returns a Linker that overrides the refusals with the given codes.
func New(sender *journal.Sender, allow ...journal.Code) *Linker {
	return &Linker{sender: sender, allow: slices.Clone(allow)}
}

func (l *Linker) network() network.Network { return l.sender.Core.Network() }

// The codes of a link's checks, beside those of package journal.
const (
	CodeHIP1               journal.Code = "hip1"                        // the token breaks a rule of HIP-1 or HIP-2
	CodeFrontend           journal.Code = "frontend-check"              // Hyperliquid's own deploy page would refuse it
	CodeTickerTaken        journal.Code = "ticker-taken"                // another token has the name
	CodeAuction            journal.Code = "auction"                     // the auction is over, or above the cap
	CodeOverflow           journal.Code = bridge.CodeOverflow           // the supply does not fit Core's uint64
	CodeDecimals           journal.Code = "decimals"                    // out of range, or not the contract's
	CodeNoCode             journal.Code = "no-code"                     // there is no ERC-20 at the address
	CodeTransferReverts    journal.Code = bridge.CodeTransferReverts    // a transfer fails, or needs too much gas
	CodeTransferInexact    journal.Code = rules.TransferInexact         // a transfer moves or logs another amount
	CodeProxy              journal.Code = rules.Proxy                   // the contract runs code that may be replaced
	CodeReserveShort       journal.Code = bridge.CodeReserveShort       // a system address holds less than circulates on the other side
	CodeWrongSystemAddress journal.Code = bridge.CodeWrongSystemAddress // supply goes to another token's system address
	CodeNoHolders          journal.Code = "no-holders"                  // the system addresses would hold everything
	CodePublicKey          journal.Code = "public-key"                  // on mainnet, an account is one whose key everyone knows
	CodeStartPrice         journal.Code = "start-price"                 // the market opens at a price that nobody chose
	CodeFinalizer          journal.Code = "finalizer"                   // no proof holds for the finalizer
	CodeFundsShort         journal.Code = "funds-short"                 // a signer cannot pay
	CodeContradiction      journal.Code = "contradiction"               // the manifest differs from what is on chain
	CodeRepeat             journal.Code = "repeat"                      // a step would be made a second time
	CodeRequestUnseen      journal.Code = "request-unseen"              // the journal lacks the Core deployer's request
	CodeNotLinked          journal.Code = bridge.CodeNotLinked          // there is no link to check
)

// Overridable returns this package's codes that New can override.
func Overridable() []journal.Code {
	return []journal.Code{
		CodeFrontend, CodeTickerTaken, CodeTransferReverts, CodeTransferInexact, CodeReserveShort, CodeWrongSystemAddress,
		CodeNoHolders, CodePublicKey, CodeRepeat, CodeRequestUnseen,
	}
}

// Plan says which steps of a link are done, which are left, and what blocks them.
// Its fields are for reading: Err, Apply and Rehearse go by what was checked, whatever
// has been written to them since. An added finding can stop the plan, and the overrides
// that Apply goes by are those given to New.
type Plan struct {
	Token string `json:"token"`
	// Index and SystemAddress are absent until the ticker is bought.
	Index         *network.TokenIndex `json:"index"`
	SystemAddress common.Address      `json:"systemAddress,omitzero"`
	// Contract is absent until the ERC-20 is deployed.
	Contract    common.Address `json:"contract,omitzero"`
	WeiDecimals int            `json:"weiDecimals"`
	EVMDecimals int            `json:"evmDecimals"`
	Linked      bool           `json:"linked"`
	// Supply is the supply as it will be once the link is made, or as it is if the link
	// exists. It is absent if the contract cannot be read.
	Supply *Supply `json:"supply,omitempty"`
	Steps  []Step  `json:"steps"`
	// CoreWriter is the call that finalizes the link, if the finalizer is a
	// contract and all else is done.
	CoreWriter *Call            `json:"coreWriter,omitempty"`
	Findings   journal.Findings `json:"-"`

	manifest   *manifest.File
	token      hypercore.Token // its index is a guess until it is registered
	registered bool
	deployer   common.Address
	history    history
	// steps and findings are the copies that no caller can edit.
	steps    []Step
	findings journal.Findings
}

// Call is a call for a contract to make.
type Call struct {
	From common.Address `json:"from"`
	To   common.Address `json:"to"`
	Data hexutil.Bytes  `json:"data"`
}

// Err returns a *journal.RefusedError if a finding stops the plan.
func (p *Plan) Err() error { return check.Amend(p.findings, p.Findings).Err() }

var (
	errNoManifest = errors.New("the manifest does not come from Load")
	errNoPlan     = errors.New("the plan does not come from Linker.Plan")
)

// Next returns the first step that is not done, or nil.
func (p *Plan) Next() *Step {
	if at := slices.IndexFunc(p.Steps, Step.isLeft); at >= 0 {
		return &p.Steps[at]
	}
	return nil
}

// Sends reports whether Apply has anything to send with an account's key. That is the
// next step, or a step that was signed and whose outcome is not known yet.
func (p *Plan) Sends(account common.Address) bool {
	return len(p.history.unresolved()) > 0 || p.Next().isFor(account)
}

// StepName says what a step does.
type StepName string

// The steps, in their order. A plan has those that its manifest needs.
const (
	Register       StepName = "register"
	Allocate       StepName = "allocate" // once for each 500 holders
	Genesis        StepName = "genesis"
	Spot           StepName = "spot"
	Hyperliquidity StepName = "hyperliquidity"
	BigBlocksOn    StepName = "big-blocks-on"
	Deploy         StepName = "deploy"
	BigBlocksOff   StepName = "big-blocks-off"
	FundEVM        StepName = "fund-evm"
	FundCore       StepName = "fund-core"
	Request        StepName = "request"
	Finalize       StepName = "finalize"
)

// Status is how far a step has come.
type Status string

// The statuses. One blocked step stops the whole plan.
const (
	Done    Status = "done"
	ToDo    Status = "to do"
	Blocked Status = "blocked"
)

// Step is one signed action or transaction.
type Step struct {
	Name   StepName       `json:"name"`
	Status Status         `json:"status"`
	What   string         `json:"what"`
	Signer common.Address `json:"signer"`
	// ByContract is set on a step that is left if its signer is a contract, for which
	// there is [Linker.SafeBatch].
	ByContract bool `json:"byContract,omitempty"`
	// MultiSig is set on a step on Core that is left if its signer is a multi-sig account,
	// for which there is [Linker.Propose].
	MultiSig bool `json:"multiSig,omitempty"`
	// Cost is the HYPE that the step would take at present prices.
	Cost       hypercore.Decimal `json:"costHype"`
	Reversible bool              `json:"reversible"`
	BlockedBy  []journal.Code    `json:"blockedBy,omitempty"`

	terms  terms
	action hypercore.Action // nil for a transaction
	call   evm.Call
}

func (s Step) isLeft() bool { return s.Status != Done }

func (s *Step) isFor(account common.Address) bool { return s != nil && s.Signer == account }

// Supply says how much of a token is in reserve and how much circulates on each side,
// in whole tokens.
type Supply struct {
	Core Side `json:"core"`
	EVM  Side `json:"evm"`
}

// Side is a token's supply on one side: Core or the EVM.
type Side struct {
	// Reserve is what the system address holds, and Circulating is what all other accounts hold.
	Reserve     hypercore.Decimal `json:"reserve"`
	Circulating hypercore.Decimal `json:"circulating"`
}
