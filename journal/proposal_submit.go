package journal

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"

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
