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
	"github.com/hlevm/hlevm/internal/transport/endpoint"
)

// BigBlocksKind is the kind of an operation that switches an account's type of
// block. It also names the Lock that keeps such switches apart.
const BigBlocksKind = "big-blocks"

// BigBlocksPlan is what a switch of an account's type of block would do. Its
// fields are for reading: Err and SendBigBlocks go by what was planned.
type BigBlocksPlan struct {
	Account common.Address `json:"account"`
	On      bool           `json:"usingBigBlocks"`
	Summary string         `json:"-"` // one line for people
	// Already is set if the account uses that type of block, so that there is nothing to send.
	Already bool `json:"-"`
	// Unseen is set if the RPC lacks eth_usingBigBlocks, so that only Core's
	// answer will confirm the switch.
	Unseen   bool     `json:"-"`
	Findings Findings `json:"-"`

	terms   bigBlocksTerms
	allow   []Code
	refusal error
}

// Err returns a *RefusedError if a finding stops the plan.
func (p *BigBlocksPlan) Err() error { return p.refusal }

// bigBlocksTerms are stored as a switch's terms, and as its details.
type bigBlocksTerms struct {
	Account common.Address `json:"account"`
	On      bool           `json:"usingBigBlocks"`
}

func (t bigBlocksTerms) summary() string {
	if t.On {
		return "Turn big blocks on"
	}
	return "Turn big blocks off"
}

func (t bigBlocksTerms) intent(allow []Code) Intent {
	return Intent{Kind: BigBlocksKind, Account: t.Account, Summary: t.summary(), Terms: t, Allow: allow}
}

// PlanBigBlocks checks a switch to big or to small blocks, and only reads. allow
// overrides the refusals with those codes. If the sender has a Journal, an
// unresolved switch of the same account gives a *RefusedError.
func (s *Sender) PlanBigBlocks(ctx context.Context, account common.Address, on bool, allow ...Code) (*BigBlocksPlan, error) {
	terms := bigBlocksTerms{account, on}
	if s.Journal != nil {
		if _, err := s.beginBigBlocks(ctx, terms, allow); err != nil {
			return nil, err
		}
	}
	return s.checkBigBlocks(ctx, terms, slices.Clone(allow))
}

func (s *Sender) beginBigBlocks(ctx context.Context, t bigBlocksTerms, allow []Code) (*Operation, error) {
	op, err := s.Begin(ctx, t.intent(allow))
	if err != nil {
		return nil, err
	}
	// Whatever the RPC shows now, resuming an earlier switch could undo this one.
	// The names of a link's switches have the same prefix.
	switches := func(step Step) bool { return step.Signer == t.Account && strings.HasPrefix(step.Name, BigBlocksKind) }
	return op, op.Exclude(ctx, func(other Record) string {
		if slices.ContainsFunc(other.Steps, switches) {
			return "also sets this account's type of block, and may yet take effect"
		}
		return ""
	})
}

func (s *Sender) checkBigBlocks(ctx context.Context, t bigBlocksTerms, allow []Code) (*BigBlocksPlan, error) {
	plan := &BigBlocksPlan{Account: t.Account, On: t.On, Summary: t.summary(), terms: t, allow: allow}
	switch using, err := s.EVM.UsingBigBlocks(ctx, t.Account); {
	case errors.Is(err, evm.ErrUnsupported):
		plan.Unseen = true
	case ctx.Err() == nil && endpoint.Passing(err):
		plan.Findings.Unchecked(CodeBigBlocks, err)
		plan.refusal = plan.Findings.Err()
		return plan, nil
	case err != nil:
		return nil, err
	case using == t.On:
		plan.Already = true
		return plan, nil
	}
	plan.Findings.checkSigner(ctx, s.Core, t.Account, s.Proposes(t.Account))
	if t.On {
		plan.Findings.Add(Warning, CodeBigBlocks, "until you turn this off, every transaction of this account, from any wallet, waits up to a minute")
	}
	plan.Findings.Allow(allow...)
	plan.refusal = plan.Findings.Err()
	return plan, nil
}

// SendBigBlocks checks a plan again and carries it out. It returns once the RPC
// shows the switch. The record's ID is zero if nothing was signed, as when the
// account uses that type of block already. Its errors are those of SendCore.
func (s *Sender) SendBigBlocks(ctx context.Context, plan *BigBlocksPlan, signer evm.Signer) (Record, error) {
	if plan == nil || plan.terms == (bigBlocksTerms{}) {
		return Record{}, errors.New("the plan does not come from Sender.PlanBigBlocks")
	}
	t, allow := plan.terms, plan.allow
	switch {
	case plan.Err() != nil:
		return Record{}, plan.Err()
	case missing(signer):
		return Record{}, ErrNeedsKey
	case signer.Address() != t.Account:
		return Record{}, fmt.Errorf("the plan is for %s, but the key is %s's", t.Account, signer.Address())
	}
	release, err := s.Lock(ctx, t.Account, BigBlocksKind)
	if err != nil {
		return Record{}, err
	}
	defer release()
	op, err := s.beginBigBlocks(ctx, t, allow)
	if err != nil {
		return Record{}, err
	}
	if plan, err = s.checkBigBlocks(ctx, t, allow); err != nil || plan.Already {
		return Record{}, err
	}
	if err := errors.Join(plan.Err(), op.SetDetails(ctx, t)); err != nil {
		return Record{}, err
	}
	op.SetRecheck(func(ctx context.Context) (Findings, error) {
		plan, err := s.checkBigBlocks(ctx, t, allow)
		if err != nil {
			return nil, err
		}
		return plan.Findings, nil
	})
	_, err = op.SetBigBlocks(ctx, BigBlocksKind, signer, t.On)
	err = op.End(ctx, err)
	return op.Record(), err
}

// ResumeBigBlocks takes up a stored operation of BigBlocksKind, and ends it. It needs no key.
func (s *Sender) ResumeBigBlocks(ctx context.Context, op *Operation) error {
	if op == nil || op.record.Kind != BigBlocksKind || !op.Stored() {
		return errors.New("the operation is not a switch of block type that has been signed")
	}
	t, err := Details[bigBlocksTerms](op.record)
	if err != nil {
		return op.End(ctx, err)
	}
	release, err := s.Lock(ctx, t.Account, BigBlocksKind)
	if err == nil {
		defer release()
		_, err = op.SetBigBlocks(ctx, BigBlocksKind, nil, t.On)
	}
	return op.End(ctx, err)
}

// SetBigBlocks is a step that sends the signer's EVM transactions to big or to
// small blocks. It returns once the RPC shows the change, since a transaction sent
// sooner goes to the other mempool. If the RPC lacks eth_usingBigBlocks, Core's
// answer alone confirms the step. Its errors are those of SendCore.
func (o *Operation) SetBigBlocks(ctx context.Context, name string, signer evm.Signer, on bool) (Step, error) {
	shown := func(ctx context.Context, step Step) (bool, error) {
		using, err := o.sender.EVM.UsingBigBlocks(ctx, step.Signer)
		return using == on, err
	}
	step, err := o.SendCore(ctx, name, signer, hypercore.EVMUserModify{UsingBigBlocks: on}, func(ctx context.Context, step Step) (bool, error) {
		seen, err := shown(ctx, step)
		if err == nil && !seen {
			err = fmt.Errorf("its failure is %w: the RPC shows the old type of block, and does not say as of when", ErrUnproved)
		}
		return seen && err == nil, err
	})
	// Wait only for the newest step of an unresolved operation. A later step may have
	// switched the type back, and then the RPC would never show this one.
	if err != nil || o.record.State != Unresolved || o.record.Steps[len(o.record.Steps)-1].id != step.id {
		return step, err
	}
	return step, o.Await(ctx, "the RPC to show the new block type", func(ctx context.Context) (bool, error) {
		seen, err := shown(ctx, step)
		if errors.Is(err, evm.ErrUnsupported) {
			return true, nil
		}
		return seen, err
	})
}
