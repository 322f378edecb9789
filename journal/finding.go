package journal

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
)

// Code names a safety check. Scripts match on it, so it never changes.
type Code string

// The codes that any plan can have. Packages that plan add their own.
const (
	CodeNotActivated Code = rules.NotActivated // an account is not on Core
	CodeWrongSigner  Code = rules.WrongSigner  // the key is an API wallet's, or the account is multi-sig
	CodeNotASafe     Code = rules.NotASafe     // a batch is asked for an address that is no Safe on this chain
	CodeAccountMode  Code = rules.AccountMode  // the action does not work in the account's mode
	CodeBigBlocks    Code = "big-blocks"       // the sender's transactions wait for the minute block
	CodeBlockType    Code = "block-type"       // the gas does not fit the sender's type of block
	CodeGasShort     Code = "gas-short"        // too little HYPE for a transaction's value and gas
	CodeReverts      Code = "reverts"          // the transaction fails when simulated
	CodeNonceWindow  Code = "nonce-window"     // the sender has 8 transactions waiting
	CodeUnresolved   Code = "unresolved"       // an earlier operation in the journal is in the way
	CodeStale        Code = "stale"            // a stored step is too old to send on its first checks
	CodeNotConfirmed Code = "not-confirmed"    // the user did not say yes
	CodeSignerFailed Code = "signer-failed"    // the signer gave no signature that can be used
	CodeUnavailable  Code = "unavailable"      // an endpoint did not answer a check: try again
)

// Severity says what a finding does to its plan.
type Severity string

// The severities.
const (
	Warning Severity = "warning" // is shown, and stops nothing
	Refusal Severity = "refusal" // stops the plan unless its code is allowed
	Fatal   Severity = "fatal"   // stops the plan, which cannot be carried out at all
)

// Finding is what a safety check has to say. Its message gives the numbers.
type Finding struct {
	Code     Code     `json:"code"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
	Allowed  bool     `json:"allowed,omitempty"` // a Refusal that the user has overridden
	// Retry is set if the finding says nothing about the plan, only that an endpoint
	// did not answer. The same plan may pass later.
	Retry bool `json:"retry,omitempty"`
}

// Stops reports whether the finding keeps its plan from being carried out.
func (f Finding) Stops() bool {
	return f.Severity != Warning && (f.Severity != Refusal || !f.Allowed)
}

// Findings is all that a plan's checks have to say.
type Findings []Finding

// Add adds a finding.
func (f *Findings) Add(severity Severity, code Code, format string, args ...any) {
	*f = append(*f, Finding{Code: code, Severity: severity, Message: fmt.Sprintf(format, args...)})
}

// Unchecked adds a refusal for a check that could not run, since what it looks for
// may be there.
//
// If the failure may pass, as a rate limit does, the finding is CodeUnavailable
// with Retry set. It is added once, and cannot be overridden. Otherwise it has the
// check's own code, so that a user can go on without a check that can never run.
func (f *Findings) Unchecked(code Code, err error) {
	switch {
	case !endpoint.Passing(err):
		f.Add(Refusal, code, rules.CouldNotRun+"%v", err)
	case !f.Has(CodeUnavailable):
		f.Add(Fatal, CodeUnavailable, "a check could not run, as an endpoint is busy or out of reach, so try again: %v", err)
		(*f)[len(*f)-1].Retry = true
	}
}

// Allow overrides the refusals that have these codes.
func (f Findings) Allow(codes ...Code) {
	for i := range f {
		if f[i].Severity == Refusal && slices.Contains(codes, f[i].Code) {
			f[i].Allowed = true
		}
	}
}

// Has reports whether any finding has the code.
func (f Findings) Has(code Code) bool {
	return slices.ContainsFunc(f, func(f Finding) bool { return f.Code == code })
}

// Err returns a *RefusedError if any finding stops the plan, and else nil.
func (f Findings) Err() error {
	stops := slices.DeleteFunc(slices.Clone(f), func(f Finding) bool { return !f.Stops() })
	if len(stops) == 0 {
		return nil
	}
	return &RefusedError{stops}
}

// MarshalJSON writes no findings as an empty list.
func (f Findings) MarshalJSON() ([]byte, error) { return json.Marshal(append([]Finding{}, f...)) }
