// Package resume carries on the journal's unresolved operations, whichever of
// hlevm's packages began them. A program calls [Resumer.All] when it starts, as a
// user would run "hlevm journal resume".
//
// [Resumer.PlanBump] and [Resumer.PlanCancel] are for a transaction that is not being
// mined. [Resumer.Replace] carries either plan out.
package resume

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles/writer"
)

// Keys returns the signer of an account. It is called only when an operation
// has a step left to sign, so it may ask a person for a password.
type Keys func(ctx context.Context, account common.Address) (evm.Signer, error)

// Resumer resumes operations on one network. It is safe for concurrent use.
type Resumer struct {
	sender *journal.Sender
	keys   Keys
}

// New returns a Resumer. With nil keys, an operation that has a step left to
// sign stays unresolved, and its error wraps journal.ErrNeedsKey.
func New(sender *journal.Sender, keys Keys) *Resumer { return &Resumer{sender, keys} }

// All resumes the operations that filter finds on the sender's network, oldest
// first, and returns them as they then stand. One that fails or stays unresolved
// does not stop the others: the error joins all of their errors.
//
// A failed operation that filter finds is looked at again. A filter for unresolved
// operations also finds each transfer whose stored verdict is bridge.Unproved and
// does not stand up to a new look.
func (r *Resumer) All(ctx context.Context, filter journal.Filter) ([]journal.Record, error) {
	if r.sender.Journal == nil {
		return nil, journal.ErrNoJournal
	}
	if err := r.sender.SetAsideUndone(ctx); err != nil {
		return nil, err
	}
	if filter.ID == 0 { // with an ID, Resume says which network the operation is on
		filter.Network = r.sender.Network()
	}
	corrected, err := r.correct(ctx, filter)
	if err != nil {
		return nil, err
	}
	records, err := r.sender.Journal.List(ctx, filter)
	if err != nil {
		return nil, err
	}
	records = append(records, corrected...)
	slices.SortFunc(records, func(a, b journal.Record) int { return cmp.Compare(a.ID, b.ID) })
	if len(records) == 0 && filter.ID != 0 {
		return nil, fmt.Errorf("the journal has no operation %d", filter.ID)
	}
	var errs []error
	for i, record := range records {
		op, err := r.sender.Resume(ctx, record.ID)
		if err != nil {
			return nil, errors.Join(append(errs, err)...)
		}
		errs = append(errs, r.one(ctx, op))
		records[i] = op.Record()
	}
	return records, errors.Join(errs...)
}

// correct looks again at the unproved verdicts that a filter for unresolved
// operations would pass over, and returns the transfers that turn out to be done.
// One whose verdict is only withdrawn is unresolved afterwards.
func (r *Resumer) correct(ctx context.Context, filter journal.Filter) (done []journal.Record, _ error) {
	if filter.State != journal.Unresolved {
		return nil, nil
	}
	filter.State = journal.Failed
	failed, err := r.sender.Journal.List(ctx, filter)
	if err != nil {
		return nil, err
	}
	for _, record := range failed {
		if !bridge.Unproved(record) {
			continue
		}
		op, err := r.sender.Resume(ctx, record.ID)
		if err == nil {
			_, err = bridge.New(r.sender).TraceOperation(ctx, op, bridge.TraceOptions{})
		}
		if err != nil {
			return nil, err
		}
		if op.Record().State == journal.Done {
			done = append(done, op.Record())
		}
	}
	return done, nil
}

// one hands an operation to the package that began it, and ends it.
func (r *Resumer) one(ctx context.Context, op *journal.Operation) (err error) {
	kind := op.Record().Kind
	if state := op.Record().State; state == journal.Done || state == journal.Abandoned {
		return op.Err()
	}
	switch kind {
	case journal.BigBlocksKind:
		err = r.sender.ResumeBigBlocks(ctx, op)
	case journal.RawKind:
		_, err = r.sender.ResumeRaw(ctx, op)
	case writer.Kind:
		_, err = writer.New(r.sender).Resume(ctx, op)
	case link.Kind:
		err = link.New(r.sender).Resume(ctx, op)
	case bridge.ToEVM.Kind(), bridge.ToCore.Kind(), bridge.OnCore.Kind(), bridge.OnEVM.Kind(), bridge.Withdraw.Kind():
		err = r.transfer(ctx, op)
	default:
		err = cmp.Or(op.Err(), fmt.Errorf("only the command that began it can resume a %q: run that again", kind))
	}
	return op.End(ctx, err)
}

// transfer resumes one of the bridge's operations, and asks for the key only if
// a step is left to sign.
func (r *Resumer) transfer(ctx context.Context, op *journal.Operation) error {
	b := bridge.New(r.sender)
	_, err := b.Resume(ctx, op, nil)
	if !errors.Is(err, journal.ErrNeedsKey) || r.keys == nil {
		return err
	}
	key, keyErr := r.keys(ctx, op.Record().Account)
	if keyErr != nil {
		return errors.Join(err, keyErr)
	}
	_, err = b.Resume(ctx, op, key)
	return err
}
