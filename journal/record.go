package journal

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/hypercore"
)

// State is how far an operation has come.
type State string

// The states of an operation.
const (
	Unresolved State = "unresolved"
	Done       State = "done"
	Failed     State = "failed"
	Abandoned  State = "abandoned" // given up by the user, whatever became of it
)

// Record is an operation as the journal holds it.
type Record struct {
	ID      int64           `json:"operation"` // zero until its first step is signed
	Network string          `json:"network"`
	Key     string          `json:"id,omitempty"`
	Kind    string          `json:"kind"`
	Account common.Address  `json:"account"`
	Summary string          `json:"summary"`
	Terms   json.RawMessage `json:"terms"`
	Details json.RawMessage `json:"details"`
	State   State           `json:"state"`
	Reason  string          `json:"reason,omitempty"` // why it failed
	Created time.Time       `json:"created"`
	Steps   []Step          `json:"steps"` // in the order signed
	// Proposal is the ID of the proposal that the operation was submitted from, if any.
	Proposal string `json:"proposal,omitempty"`
}

// Details decodes what the operation's owner stored with SetDetails.
func Details[T any](r Record) (T, error) {
	var details T
	if err := json.Unmarshal(r.Details, &details); err != nil {
		return details, fmt.Errorf("the details of operation %d: %w", r.ID, err)
	}
	return details, nil
}

// Step returns the step of that name, if it has been signed.
func (r Record) Step(name string) (Step, bool) {
	at := slices.IndexFunc(r.Steps, func(s Step) bool { return s.Name == name && !s.Retired })
	if at < 0 {
		return Step{}, false
	}
	return r.Steps[at], true
}

// StepState is what is known of one signed request.
type StepState string

// The states of a step.
const (
	// StepPending is stored, and may or may not have reached the chain.
	// Sending it again is safe.
	StepPending StepState = "pending"
	// StepUncertain can no longer take effect, but may have already.
	StepUncertain StepState = "uncertain"
	// StepConfirmed was accepted by Core, or succeeded in a block. Whether a
	// transfer then arrived on the other side is for its operation to find out.
	StepConfirmed StepState = "confirmed"
	// StepFailed had no effect, beyond any gas that it cost.
	StepFailed StepState = "failed"
)

func (s StepState) final() bool { return s == StepConfirmed || s == StepFailed }

// Chain is where a step is sent.
type Chain string

// The two chains.
const (
	Core Chain = "core"
	EVM  Chain = "evm"
)

// Step is one signed Core action or EVM transaction. It leaves the signed bytes
// out, so it is safe to print.
type Step struct {
	Name    string         `json:"name"`
	Chain   Chain          `json:"chain"`
	Signer  common.Address `json:"signer"`
	Nonce   uint64         `json:"nonce"`
	TxHash  common.Hash    `json:"txHash,omitzero"` // on the EVM
	State   StepState      `json:"state"`
	Reason  string         `json:"reason,omitempty"`  // why it failed, or is uncertain
	Retired bool           `json:"retired,omitempty"` // it failed, and Retry has freed its name
	Signed  time.Time      `json:"signed"`
	// Changed is when the step took its present state.
	Changed time.Time `json:"changed"`
	// Versions lists every transaction for the step's nonce, oldest first, once there is
	// more than one. TxHash is then the original's, until a bump or a speed-up is mined.
	Versions []Version `json:"versions,omitempty"`

	// Response is Core's reply to a confirmed step. It is nil if the reply was lost
	// and a Witness confirmed the step.
	Response *hypercore.Response `json:"-"`
	// Receipt is set once an EVM step is in a block, even if it failed there. It
	// stays nil if a cancel is mined in the step's place.
	Receipt *types.Receipt `json:"-"`

	id, operation int64
	payload       []byte
	// deliveries counts the sends that may have reached the chain. It is raised before
	// each send, and lowered again only if that send certainly did not arrive.
	deliveries int
	// accepted is set once a node has taken the transaction into its mempool.
	accepted bool
}
