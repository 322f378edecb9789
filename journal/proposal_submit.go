package journal

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// proposalClaim names the claim that ties an operation to its proposal. A record is
// claimed once, so a proposal is one operation however often it is submitted.
const proposalClaim = "proposal"

// SubmitOptions are what a Submit takes beside the proposal.
type SubmitOptions struct {
	// Leader signs the request that carries a multi-sig account's signatures. A cold key's
	// proposal needs none, nor does one that the journal has already.
	Leader evm.Signer
	// Allow overrides refusals, beside those that the proposer overrode.
	Allow []Code
}

// Submission is a proposal on its way into the journal. A package's Submit plans the
// proposal's request again with Sender, and then sends it as it would any other, with
// Signer in place of a key. Signer has no key: it gives the proposal's signed bytes, and
// only for the very action or call that they hold. So what is sent is what was checked.
type Submission struct {
	Sender *Sender
	Signer evm.Signer
	// Stored is the proposal's operation if this journal has submitted it. Resume that.
	Stored *Operation
	Allow  []Code

	proposal *Proposal
	release  func()
}

// BeginSubmit checks a proposal's network, nonce, signers and threshold. Unless its kind
// is one of kinds, it is refused. It is for a package that plans: programs call a Submit
// such as the bridge's. Close the Submission when it has been sent.
func (s *Sender) BeginSubmit(ctx context.Context, p *Proposal, options SubmitOptions, kinds ...string) (*Submission, error) {
	if p == nil || p.content.Kind == "" {
		return nil, errors.New("the proposal does not come from Propose or ParseProposal")
	}
	if err := p.CheckNetwork(s.Core.Network()); err != nil {
		return nil, err
	}
	switch {
	case p.content.Chain != s.Chain:
		return nil, refuse(Fatal, CodeBadProposal, "the proposal is for another run of %s, whose chain this one knows nothing of", p.net.Name)
	case !slices.Contains(kinds, p.Kind()):
		return nil, refuse(Fatal, CodeBadProposal, "the proposal is of the kind %.40q, and not %s", p.Kind(), strings.Join(kinds, " or "))
	}
	release, err := s.Lock(ctx, p.Account(), "proposals")
	if err != nil {
		return nil, err
	}
	sub := &Submission{
		Sender: s.Proposing(p.Account()), Signer: &standIn{p, options.Leader},
		Allow: slices.Concat(p.content.Allowed, options.Allow), proposal: p, release: release,
	}
	if sub.Stored, err = sub.Sender.Submitted(ctx, p); err == nil && sub.Stored == nil {
		err = unavailable(ctx, s.checkProposal(ctx, p, options.Leader))
	}
	if err != nil {
		release()
		return nil, err
	}
	return sub, nil
}

// Close lets the account's next proposal be submitted.
func (s *Submission) Close() { s.release() }

// Request decodes the Planned.Request of the proposal. It is not signed, so trust it
// only as far as Match does.
func (s *Submission) Request(into any) error { return s.proposal.request(into) }

func (p *Proposal) request(into any) error {
	if err := json.Unmarshal(p.content.Request, into); err != nil {
		return refuse(Fatal, CodeBadProposal, "the proposal's request cannot be read: %.200s", err)
	}
	return nil
}

// Match returns a *RefusedError unless a plan's action, or its calls, are what was signed.
func (s *Submission) Match(action hypercore.Action, calls ...evm.Call) error {
	p := s.proposal
	if action != nil && p.hasAction(action) || action == nil && len(calls) > 0 && slices.EqualFunc(p.Transactions(), calls, makesCall) {
		return nil
	}
	return errMismatch()
}

func errMismatch() error {
	return refuse(Fatal, CodeBadProposal, `what was signed is not what the proposal's request comes to now, so the file was edited or the chain has changed: `+
		`see what was signed with "hlevm proposal show", and propose again`)
}

func (p *Proposal) hasAction(action hypercore.Action) bool {
	raw, err := hypercore.Raw(action)
	return err == nil && raw == p.content.Action
}

func makesCall(tx *types.Transaction, call evm.Call) bool {
	other := evm.Transaction{To: call.To, Value: call.Value, Input: call.Data}
	if other.Value == nil {
		other.Value = common.Big0
	}
	return sameCall(tx, other)
}

// CheckNetwork returns a *RefusedError unless the proposal is for that network.
func (p *Proposal) CheckNetwork(n network.Network) error {
	if n.Name != p.net.Name || n.ChainID != p.net.ChainID {
		return refuse(Fatal, CodeBadProposal, "the proposal is for %s, and the network is %s: if you mean %[1]s, use --network %[1]s", p.net.Name, n.Name)
	}
	return nil
}

// Submitted returns the operation that a proposal has become in this journal, or nil.
func (s *Sender) Submitted(ctx context.Context, p *Proposal) (*Operation, error) {
	if s.Journal == nil {
		return nil, ErrNoJournal
	}
	if err := s.SetAsideUndone(ctx); err != nil {
		return nil, err
	}
	var id int64
	err := s.Journal.transact(ctx, func(tx *sql.Tx) error {
		return tx.QueryRow(`SELECT coalesce(max(operation), 0) FROM claims WHERE network = ? AND record = ? AND name = ?`, s.Network(), p.ID(), proposalClaim).Scan(&id)
	})
	if err != nil || id == 0 {
		return nil, s.Journal.locate(err)
	}
	return s.Resume(ctx, id)
}

// checkProposal asks first whether the proposal has been sent from elsewhere, since its
// own effect could fail any later check, and that would read as "not paid".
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
