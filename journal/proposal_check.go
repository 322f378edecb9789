package journal

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// This file compares a signed proposal with the chain, before it is submitted.

// checkProposal refuses a proposal that cannot be sent now. It asks first whether the
// proposal has been sent from elsewhere. If it has, its own effect could fail a later
// check, and the user would take that refusal to mean that nothing was paid.
func (s *Sender) checkProposal(ctx context.Context, p *Proposal, leader evm.Signer) error {
	if len(p.content.Transactions) > 0 {
		if err := s.checkTransactions(ctx, p); err != nil {
			return err
		}
		return p.checkOwnSignature()
	}
	if err := s.checkNotInLedger(ctx, p); err != nil {
		return err
	}
	now, err := s.Core.Time(ctx)
	if err != nil {
		return err
	}
	if err := p.checkWindow(now, "Core's clock"); err != nil {
		return err
	}
	return s.checkSigners(ctx, p, leader)
}

func (p *Proposal) checkOwnSignature() error {
	if len(p.signatures) == 0 {
		return refuse(Fatal, CodeTooFewSignatures, `the proposal has 0 of the 1 signature that it needs: run "hlevm proposal sign" with the key of %s`, p.Account())
	}
	return nil
}

// checkNotInLedger refuses an action whose nonce is in its payer's ledger. An entry
// that it misses does no harm, since Core takes a nonce once.
func (s *Sender) checkNotInLedger(ctx context.Context, p *Proposal) error {
	const skew = time.Hour // between the proposer's clock and Core's
	nonce := p.content.Nonce
	payer := p.Account()
	if send, ok := p.content.Action.Typed().(hypercore.SendAsset); ok {
		payer = cmp.Or(common.Address(send.FromSubAccount), payer)
	}
	updates, err := s.Core.Ledger(ctx, payer, nonce.Time().Add(-skew), nonce.Time().Add(nonceLife+skew))
	for _, u := range updates {
		// A withdrawal's entry has the nonce with more digits after it.
		if e := u.Transfer; e != nil && e.Nonce == nonce && e.From == payer ||
			e == nil && bytes.Contains(u.Delta, strconv.AppendUint([]byte(`"nonce":`), uint64(nonce), 10)) {
			return refuse(Fatal, CodeSubmitted, `this proposal was submitted from elsewhere, and Core carried it out at %s UTC, so do not propose it again: "hlevm bridge trace %s" shows where the tokens are`,
				u.Time.UTC().Format(time.DateTime), u.Hash)
		}
	}
	return err
}

// checkSigners compares the signatures with the signers that the account has now. Core
// uses up the nonce of a request whose signers fall short, and then all must sign again.
func (s *Sender) checkSigners(ctx context.Context, p *Proposal, leader evm.Signer) error {
	account, proposed, signed := p.Account(), p.MultiSig(), p.SignedBy()
	multi, err := s.Core.MultiSig(ctx, account)
	switch {
	case err != nil:
		return err
	case multi == nil && proposed == nil:
		return p.checkOwnSignature()
	case multi == nil:
		return refuse(Fatal, CodeWrongSigner, "%s is no longer a multi-sig account: propose again, for its own key", account)
	case proposed == nil:
		return refuse(Fatal, CodeWrongSigner, "%s has become a multi-sig account, and no longer obeys its own key: propose again, with a signer's key", account)
	}
	for _, signer := range signed {
		if !slices.Contains(multi.Signers, signer) {
			return refuse(Fatal, CodeWrongSigner, "%s has signed, and is not an authorised signer of %s now: remove its signature from the file, or propose again", signer, account)
		}
	}
	if err := s.checkLeader(ctx, account, proposed.Leader, multi); err != nil {
		return err
	}
	if len(signed) < multi.Threshold {
		left := slices.DeleteFunc(slices.Clone(multi.Signers), func(a common.Address) bool { return slices.Contains(signed, a) })
		return refuse(Fatal, CodeTooFewSignatures, `the proposal has %d of the %d signatures that it needs: "hlevm proposal sign" adds one, with the key of any of %s`,
			len(signed), multi.Threshold, listed(left))
	}
	if missing(leader) || leader.Address() != proposed.Leader {
		return refuse(Fatal, CodeWrongSigner, "every signature names %s as the leader, so only that key can submit the proposal", proposed.Leader)
	}
	return nil
}

// checkTransactions refuses transactions whose nonce or fee no longer fits the chain.
func (s *Sender) checkTransactions(ctx context.Context, p *Proposal) error {
	first := p.Transactions()[0]
	prepared, err := s.EVM.Prepare(ctx, p.Account(), evm.Call{Gas: first.Gas(), AssumeBigBlocks: first.Gas() > network.SmallBlockGas})
	switch {
	case prepared.BaseFee == nil: // any other error is for the plan to report
		return err
	case prepared.Nonce > first.Nonce():
		return s.whyNonceIsUsed(ctx, p)
	case prepared.BaseFee.Cmp(first.GasFeeCap()) > 0:
		return refuse(Fatal, CodePricedOut, "the base fee is %s gwei, above the %s that was signed: submit it when the fee has fallen, or propose again",
			gwei(prepared.BaseFee), gwei(first.GasFeeCap()))
	}
	return nil
}

// whyNonceIsUsed returns the refusal for a proposal whose first nonce is taken, by its own
// transaction or by another.
func (s *Sender) whyNonceIsUsed(ctx context.Context, p *Proposal) error {
	nonces := p.nonces()
	for part := len(nonces) - 1; part >= 0 && len(p.signatures) > 0; part-- {
		payload, err := p.ownKeyPayload(ctx, part)
		if err != nil {
			return err
		}
		hash := crypto.Keccak256Hash(payload)
		switch _, err := s.transaction(ctx, hash); {
		case err == nil && part < len(nonces)-1:
			return refuse(Fatal, CodeSubmitted, "the first of this proposal's transactions was submitted from elsewhere, as %s: submit it there again to send the second", hash)
		case err == nil:
			return refuse(Fatal, CodeSubmitted, `this proposal was submitted from elsewhere, as transaction %s, so do not propose it again before you know its outcome: "hlevm bridge trace %[1]s" shows any tokens that it moved`, hash)
		case !errors.Is(err, ethereum.NotFound):
			return err
		}
	}
	return refuse(Fatal, CodeExpired, "%s has used nonce %d for a transaction that this RPC does not show as the proposal's, so the proposal can no longer be mined: "+
		"look at the account in an explorer, and then propose again", p.Account(), nonces[0])
}
