package link

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/journal"
)

// proposedStep is a step as a proposal holds it.
type proposedStep struct {
	Manifest string `json:"manifest"` // its absolute path
	terms
}

// Propose plans a link, and returns the proposal by which a multi-sig account or a cold
// key makes the next step. It only reads. If the next step is not the account's, or none
// is left, the proposal is nil and so is the error. If the plan is refused, the error is
// a *journal.RefusedError.
//
// A proposal has one step, since the next is planned on what the last has left. leader
// is the signer who will submit a multi-sig account's step on Core, and should sign first.
// It is ignored where the account's own key signs, as it does on the EVM.
func (l *Linker) Propose(ctx context.Context, m *Manifest, account, leader common.Address) (*Plan, *journal.Proposal, error) {
	plan, err := New(l.sender.Proposing(account), l.allow...).Plan(ctx, m, account)
	if err != nil {
		return nil, nil, err
	}
	if err := errors.Join(plan.Err(), plan.history.settled()); err != nil || !plan.Next().isFor(account) {
		return plan, nil, err
	}
	path, err := filepath.Abs(m.file.Path)
	if err != nil {
		return plan, nil, err
	}
	step := *plan.Next()
	planned := journal.Planned{
		Intent: plan.intent(step), Findings: plan.Findings, Request: proposedStep{path, step.terms},
		Token: journal.TokenHint{Name: plan.Token, Decimals: plan.WeiDecimals},
	}
	planned.Intent.Key = "" // the journal that submits the step numbers its attempts
	if planned.Action, planned.Calls = step.toSign(); planned.Action == nil {
		planned.Token.Decimals = plan.EVMDecimals
	}
	p, err := l.sender.Propose(ctx, planned, leader)
	return plan, p, err
}

// toSign returns a step's action, or else its transaction.
func (s Step) toSign() (hypercore.Action, []evm.Call) {
	switch s.Name {
	case BigBlocksOn, BigBlocksOff:
		return hypercore.EVMUserModify{UsingBigBlocks: s.Name == BigBlocksOn}, nil
	case Deploy, FundEVM:
		return nil, []evm.Call{s.call}
	}
	return s.action, nil
}

// Submit checks a signed proposal's nonce and signers, plans the whole link again, and
// makes the proposal's step if that is still the next. It returns the step's operation,
// whose ID is zero if nothing was sent. It is safe to repeat. The journal that has the
// proposal takes its operation up, and any other repeats nothing.
//
// If m is nil, the manifest is read from where it was when the step was proposed. confirm,
// unless it is nil, is shown the plan first, and stops it by returning an error.
func (l *Linker) Submit(ctx context.Context, p *journal.Proposal, m *Manifest, options journal.SubmitOptions, confirm func(*Plan) error) (journal.Record, error) {
	sub, err := l.sender.BeginSubmit(ctx, p, options, Kind)
	if err != nil {
		return journal.Record{}, err
	}
	defer sub.Close()
	l = New(sub.Sender, slices.Concat(l.allow, sub.Allow)...)
	if op := sub.Stored; op != nil {
		if op.Record().State != journal.Done {
			err = op.End(ctx, l.Resume(ctx, op))
		}
		return op.Record(), err
	}
	release, err := l.sender.Lock(ctx, p.Account(), journal.BigBlocksKind)
	if err != nil {
		return journal.Record{}, err
	}
	defer release()
	a := &applier{linker: l, signer: sub.Signer, reads: l.newReads()}
	if err := a.agreeTo(ctx, sub, m, confirm); err != nil {
		return journal.Record{}, check.Unsigned(ctx, err)
	}
	err = a.send(ctx, a.agreed.steps[slices.IndexFunc(a.agreed.steps, Step.isLeft)])
	if !a.sent {
		return journal.Record{}, check.Unsigned(ctx, err)
	}
	op, readErr := l.sender.Submitted(ctx, p)
	if op == nil {
		return journal.Record{}, errors.Join(err, readErr)
	}
	return op.Record(), err
}

// agreeTo plans the link, and returns nil if a proposal's step is the next and may be sent.
func (a *applier) agreeTo(ctx context.Context, sub *journal.Submission, m *Manifest, confirm func(*Plan) error) (err error) {
	var proposed proposedStep
	if err := sub.Request(&proposed); err != nil {
		return err
	}
	if m == nil {
		if m, err = loadProposed(proposed.Manifest); err != nil {
			return err
		}
	}
	if a.plan, err = a.linker.Plan(ctx, m, a.signer.Address()); err != nil {
		return err
	}
	a.agreed = a.plan
	next := a.plan.Next()
	isNext := next.isFor(a.signer.Address()) && next.terms == proposed.terms
	var f journal.Findings
	switch left := slices.ContainsFunc(a.plan.Steps, func(s Step) bool { return s.Name == proposed.Step && s.Status != Done }); {
	case !isNext && !left:
		f.Add(journal.Fatal, journal.CodeSubmitted, "the chain shows step %.20s of %s as done already", proposed.Step, a.plan.Token)
	case !isNext && a.plan.Err() == nil:
		f.Add(journal.Fatal, journal.CodeBadProposal, "the proposal's step, %.20s, is not the next as it was planned, since the chain, the manifest or the journal differs: the next is to %s", proposed.Step, next.What)
	case a.plan.Err() == nil:
		action, calls := next.toSign()
		err = sub.Match(action, calls...)
	}
	if err := errors.Join(f.Err(), err, a.plan.history.settled()); err != nil {
		return err
	}
	if confirm == nil {
		return a.plan.Err()
	}
	step := *next
	if err := confirm(a.plan); err != nil {
		return err
	} else if err := a.plan.Err(); err != nil {
		return err
	}
	_, err = a.recheck(ctx, step) // the user may have taken a while to say yes
	return err
}

// ErrNoManifest reports a proposal whose manifest is not where it was when it was proposed.
var ErrNoManifest = errors.New("the link is checked against its manifest, which is not on this machine")

func loadProposed(path string) (*Manifest, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%w at %.300q", ErrNoManifest, path)
	}
	return Load(path)
}
