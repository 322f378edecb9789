package journal

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/coresign"
)

// RawKind is the kind of an operation that sends a hypercore.RawAction.
const RawKind = "core.send"

const rawStep = "action"

// RawRequest asks for an action that hlevm has no command of its own for, such as an
// order or a step of a HIP-3 deployment.
type RawRequest struct {
	// From is the signer: the account, or for an L1 action one of its API wallets.
	From   common.Address      `json:"from"`
	Action hypercore.RawAction `json:"action"`
	// Vault is the vault or sub-account that an L1 action is for, if any.
	Vault common.Address `json:"vaultAddress,omitzero"`
	// Key is an optional idempotency key: see Intent.
	Key string `json:"-"`
	// Allow overrides the refusals with these codes.
	Allow []Code `json:"-"`
}

// Intent returns the request as the journal keeps it.
func (r RawRequest) Intent() Intent {
	summary := "Send " + r.Action.Type() + " to Core, unchecked"
	return Intent{Key: r.Key, Kind: RawKind, Account: r.From, Summary: summary, Terms: r, Allow: r.Allow}
}

// RawResult is what came of a RawRequest.
type RawResult struct {
	// Operation has an ID of zero if nothing was signed.
	Operation Record `json:"-"`
	// Response is Core's answer. It is nil unless Core took the action and its answer arrived.
	Response *hypercore.Response `json:"response"`
}

// SendRaw runs CheckRaw, signs the action and sends it once. If the request's key is
// known, it takes up that operation and signs nothing. Its errors are those of SendCore.
//
// Core's answer is all that is known of the outcome. If it refuses some of a batch of
// orders or cancels, the error is a *FailedError, although the others have taken effect.
// If the answer is lost, the operation stays unresolved until it is abandoned.
func (s *Sender) SendRaw(ctx context.Context, request RawRequest, signer evm.Signer) (RawResult, error) {
	op, err := s.Begin(ctx, request.Intent())
	if err != nil {
		return RawResult{}, err
	}
	if !op.Stored() {
		if err := s.signRaw(ctx, op, request, signer); err != nil {
			return RawResult{Operation: op.Record()}, err
		}
	}
	return s.ResumeRaw(ctx, op)
}

func (s *Sender) signRaw(ctx context.Context, op *Operation, request RawRequest, signer evm.Signer) error {
	switch {
	case missing(signer):
		return ErrNeedsKey
	case signer.Address() != request.From:
		return fmt.Errorf("the action is from %s, but the key is %s's", request.From, signer.Address())
	}
	check := func(ctx context.Context) (Findings, error) { return s.CheckRaw(ctx, request) }
	findings, err := check(ctx)
	if err == nil {
		err = errors.Join(findings.Err(), op.SetDetails(ctx, request))
	}
	if err != nil {
		// The checks may have failed only because another process has sent this very action.
		if op.Reload(ctx) == nil && op.Stored() {
			return nil
		}
		return err
	}
	op.SetRecheck(check)
	_, err = op.signCore(ctx, rawStep, signer, request.Action, request.Vault)
	// The checks say nothing of an order's price, so they cannot vouch for an old action.
	op.SetRecheck(nil)
	return err
}

// ResumeRaw takes up a stored operation of RawKind, and ends it. It needs no key. An
// action that was signed over a minute ago is held back unless Sender.AllowStale is set.
func (s *Sender) ResumeRaw(ctx context.Context, op *Operation) (RawResult, error) {
	if op == nil || op.record.Kind != RawKind || !op.Stored() {
		return RawResult{}, errors.New("the operation is not a raw action that has been signed")
	}
	request, err := Details[RawRequest](op.record)
	var step Step
	if err == nil {
		step, err = op.SendCore(ctx, rawStep, nil, nil, s.conversionWitness(request))
	}
	failed, isFailed := errors.AsType[*FailedError](err)
	pending, isPending := errors.AsType[*PendingError](err)
	switch {
	case err == nil && step.Response != nil:
		err = op.refusedItems(*step.Response)
	case isFailed && !coresign.IsUserSigned(request.Action.Type()) && namesStranger(failed.Reason, request.From):
		failed.Reason += ". Core names another address than the signer's, so it hashed the action differently: " +
			"give the keys in the order of Hyperliquid's docs, with none added, and numbers without trailing zeros"
	case isPending && step.State == StepUncertain && pending.Err == nil:
		pending.Err = fmt.Errorf(`its answer was lost, and Core keeps no receipt. Look for its effect with "hlevm core info", then run "hlevm journal abandon %d"`, op.record.ID)
	}
	err = op.End(ctx, err)
	return RawResult{op.Record(), step.Response}, err
}

// namesStranger reports whether Core's refusal is of a signer that it does not know, and
// that is not ours.
func namesStranger(reason string, signer common.Address) bool {
	reason = strings.ToLower(reason)
	return strings.Contains(reason, "user or api wallet") && !strings.Contains(reason, fmt.Sprintf("%#x", signer))
}

// refusedItems returns a *FailedError if Core's "ok" holds orders or cancels that it refused.
func (o *Operation) refusedItems(response hypercore.Response) error {
	count, refused := response.Statuses()
	if len(refused) == 0 {
		return nil
	}
	reason := fmt.Sprintf("Core refused it: %.500q", strings.Join(slices.Compact(slices.Clone(refused)), "; "))
	if len(refused) < count {
		reason = fmt.Sprintf("Core carried out %d of its %d items, so do not send those again, and refused the rest: %.500q",
			count-len(refused), count, strings.Join(refused, "; "))
	}
	return &FailedError{Operation: o.record.ID, Reason: reason}
}
