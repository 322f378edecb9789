package link

import (
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/journal"
)

// Resume takes up an operation of this Kind: it sends the signed bytes again if
// need be, and waits for their effect. It needs no key. The caller ends the operation.
func (l *Linker) Resume(ctx context.Context, op *journal.Operation) error {
	if op == nil {
		return errors.New("there is no operation to resume")
	}
	e, err := newEntry(op.Record())
	if err != nil {
		return err
	}
	return l.send(ctx, op, Step{Name: e.terms.Step, terms: e.terms}, nil)
}

// send sends a step, and waits until the chain shows it, so that no later plan repeats it.
func (l *Linker) send(ctx context.Context, op *journal.Operation, step Step, signer evm.Signer) error {
	name := string(step.Name)
	var sent journal.Step
	var err error
	switch step.Name {
	case BigBlocksOn, BigBlocksOff:
		_, err := op.SetBigBlocks(ctx, name, signer, step.Name == BigBlocksOn)
		return err
	case Deploy, FundEVM:
		sent, err = op.SendEVM(ctx, name, signer, step.call)
	case Request:
		return sendRequest(ctx, op, step, signer)
	default:
		sent, err = op.SendCore(ctx, name, signer, step.action, func(ctx context.Context, sent journal.Step) (bool, error) {
			return l.witness(ctx, step.terms, sent)
		})
	}
	if err != nil {
		return err
	}
	var created common.Address
	if sent.Receipt != nil {
		created = entry{Record: op.Record()}.created()
	}
	return op.Await(ctx, fmt.Sprintf("the chain to show step %q", name), func(ctx context.Context) (bool, error) { return l.shown(ctx, step.terms, created) })
}

// sendRequest sends a request for a link. Core shows no request, so nothing can
// tell what became of one whose reply was lost. Such a request is abandoned, which
// is safe because the next one replaces it.
func sendRequest(ctx context.Context, op *journal.Operation, step Step, signer evm.Signer) error {
	sent, err := op.SendCore(ctx, string(Request), signer, step.action, nil)
	if sent.State != journal.StepUncertain {
		return err
	}
	if err := op.Abandon(ctx); err != nil {
		return err
	}
	if op.Record().Proposal != "" {
		return fmt.Errorf("the request's nonce is used up or its reply was lost, and Core does not show requests. Another request does no harm, so propose the step again: %w", op.Err())
	}
	return fmt.Errorf("the reply to the request was lost, and Core does not show requests: %w", op.Err())
}

// ended reports whether an error is that of an operation that can take no more effect.
func ended(err error) bool {
	return errors.As(err, new(*journal.FailedError)) || errors.Is(err, journal.ErrAbandoned)
}
