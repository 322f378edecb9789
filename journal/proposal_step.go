package journal

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
)

// standIn is the Signer of a Submission. Where a step would be signed, the journal takes
// the proposal's bytes from it.
type standIn struct {
	proposal *Proposal
	leader   evm.Signer
}

func (s *standIn) Address() common.Address { return s.proposal.Account() }

func (s *standIn) SignHash(context.Context, common.Hash) ([65]byte, error) {
	return [65]byte{}, errors.New("a proposal signs nothing but what it holds")
}

func isSignerError(err error) bool { return errors.As(err, new(*evm.SignerError)) }

// store stores a part of the proposal as a step, as Operation.sign does for a key.
func (s *standIn) store(ctx context.Context, o *Operation, name string, chain Chain, d draft) (Step, error) {
	if !o.Stored() {
		o.record.Proposal = s.proposal.ID()
	}
	return o.sign(ctx, name, chain, s.Address(), d)
}

func (s *standIn) storeAction(ctx context.Context, o *Operation, name string, action hypercore.Action, vault common.Address) (Step, error) {
	if !s.proposal.hasAction(action) || vault != s.proposal.content.Vault {
		return Step{}, errMismatch()
	}
	return s.store(ctx, o, name, Core, proposedAction{s})
}

func (s *standIn) storeCall(ctx context.Context, o *Operation, name string, call evm.Call) (Step, error) {
	txs := s.proposal.Transactions()
	part := slices.IndexFunc(txs, func(tx *types.Transaction) bool { return makesCall(tx, call) })
	if part < 0 {
		return Step{}, errMismatch()
	}
	return s.store(ctx, o, name, EVM, &proposedCall{evmDraft{op: o, signer: s, call: call}, s.proposal, part})
}

// proposedAction is the draft of a proposal's Core action.
type proposedAction struct{ *standIn }

func (d proposedAction) read(context.Context) error { return nil }

func (d proposedAction) nonce(*sql.Tx) (uint64, error) { return uint64(d.proposal.content.Nonce), nil }

func (d proposedAction) sign(ctx context.Context, _ uint64) ([]byte, error) {
	p := d.proposal
	if p.MultiSig() == nil {
		return p.ownKeyPayload(ctx, 0)
	}
	if missing(d.leader) {
		return nil, ErrNeedsKey
	}
	var signatures []hypercore.Signature
	for _, s := range p.signatures {
		signatures = append(signatures, s.Signature)
	}
	return p.multiSigRequest().Wrap(ctx, p.net, d.leader, signatures)
}

// proposedCall is the draft of one of a proposal's transactions.
type proposedCall struct {
	evmDraft
	proposal *Proposal
	part     int
}

// read checks that the account can pay the signed gas and fee, and that this gas is enough.
func (d *proposedCall) read(ctx context.Context) (err error) {
	tx, reads := d.proposal.Transactions()[d.part], d.op.sender.EVM.Batch()
	asSigned, asNow := d.call, d.call
	asSigned.Gas, asSigned.FeeCap, asNow.Gas, asNow.FeeCap = tx.Gas(), tx.GasFeeCap(), 0, nil
	signed, estimated := reads.Prepare(d.signer.Address(), asSigned), reads.Prepare(d.signer.Address(), asNow)
	if err := reads.Do(ctx); err != nil {
		return err
	}
	if d.prepared, err = signed.Get(); errors.As(err, new(*evm.FeeCapError)) {
		return refuse(Fatal, CodePricedOut, "%v", err)
	} else if err != nil {
		return unminable(d.prepared, err)
	}
	now, err := estimated.Get()
	switch needs := withoutMargin(now.Gas); {
	case errors.As(err, new(*evm.RevertError)) && !slices.Contains(d.proposal.content.Allowed, CodeReverts):
		return unminable(now, err)
	case needs > tx.Gas():
		return refuse(Fatal, CodeExpired, "the transaction now needs about %d gas, and was signed with %d: propose again", needs, tx.Gas())
	}
	return nil
}

func (d *proposedCall) nonce(tx *sql.Tx) (uint64, error) {
	next, err := d.evmDraft.nonce(tx)
	switch signed := d.proposal.nonces()[d.part]; {
	case err == nil && next > signed:
		err = refuse(Fatal, CodeExpired, "another transaction of %s has taken nonce %d, which was signed: propose again", d.signer.Address(), signed)
	case err == nil && next < signed:
		err = refuse(Fatal, CodeQueued, "the proposal was signed with nonce %d, and the next of %s is %d: submit it when the transactions before it are mined, or propose again",
			signed, d.signer.Address(), next)
	}
	return next, err
}

func (d *proposedCall) sign(ctx context.Context, _ uint64) ([]byte, error) {
	return d.proposal.ownKeyPayload(ctx, d.part)
}

// sentElsewhere returns a witness that never says that a proposal's step had no effect.
// A copy of the file may have been submitted before the witness began to look.
func sentElsewhere(witness Witness) Witness {
	return func(ctx context.Context, step Step) (bool, error) {
		seen, err := witness(ctx, step)
		if !seen && err == nil {
			err = fmt.Errorf("its failure is %w: a copy of the proposal may have been submitted earlier, from elsewhere, so look at the account's history", ErrUnproved)
		}
		return seen, err
	}
}
