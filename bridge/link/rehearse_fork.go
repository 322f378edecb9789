package link

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/bridge/link/internal/manifest"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
)

// Impersonator acts as any account of a Stage that is a fork of the Linker's network.
type Impersonator struct {
	// Act carries out an /exchange action.
	Act func(account common.Address, action json.RawMessage) error
	// Call calls a contract.
	Call func(from, contract common.Address, input []byte) error
}

// NeedsFork reports whether Rehearse needs a stage that is a fork of the plan's network. It
// does for a contract that exists.
func (p *Plan) NeedsFork() bool { return p.manifest != nil && p.manifest.EVM.Exists() }

// impersonate makes the manifest's steps on a fork. Stand-ins would not do here: the contract
// knows its real holders and its real finalizer. So each step is made as its real signer,
// without a signature.
func (l *Linker) impersonate(ctx context.Context, m *manifest.File, stage Stage, r *Rehearsal) error {
	plan, err := l.plan(ctx, m, common.Address{}, l.newReads())
	for made := []terms{}; err == nil && plan.Next() != nil; {
		if err := plan.Err(); err != nil {
			return err
		}
		at := slices.IndexFunc(plan.Steps, Step.isLeft)
		steps := plan.Steps[at : at+1]
		if steps[0].Name == Request { // Core does not show a request, so a new plan would ask for it again
			steps = plan.Steps[at:]
		}
		for _, step := range steps {
			if slices.Contains(made, step.terms) {
				return fmt.Errorf("step %s had no effect", step.Name)
			}
			if err := stage.make(ctx, step); err != nil {
				return fmt.Errorf("step %s: %w", step.Name, err)
			}
			made, r.Steps = append(made, step.terms), append(r.Steps, step.Name)
		}
		plan, err = l.plan(ctx, m, common.Address{}, l.newReads())
	}
	if err != nil {
		return err
	}
	if err := l.judge(ctx, plan, r); err != nil {
		return err
	}
	// The round trip is signed, so it is one of the stage's own accounts that makes it.
	traveller := stage.Keys[len(stage.Keys)-1]
	if err := l.giveSmallest(ctx, plan, stage, traveller.Address()); err != nil {
		return err
	}
	return l.travel(ctx, plan, stage.Keys[len(stage.Keys)-1:], r)
}

func (s Stage) make(ctx context.Context, step Step) error {
	if step.action == nil {
		return s.Fork.Call(step.Signer, *step.call.To, step.call.Data)
	}
	// Sign is what puts an action in Core's form. Its signature is thrown away.
	body, err := hypercore.Sign(ctx, s.Network, s.Keys[0], step.action, hypercore.Envelope{})
	if err != nil {
		return err
	}
	var request struct{ Action json.RawMessage }
	if err := json.Unmarshal(body, &request); err != nil {
		return err
	}
	return s.Fork.Act(step.Signer, request.Action)
}

// giveSmallest gives an account the smallest amount that can cross, on a side whose other
// side has a reserve to pay it from. On the EVM, it must come from one of the plan's signers.
func (l *Linker) giveSmallest(ctx context.Context, plan *Plan, stage Stage, to common.Address) error {
	token := plan.token
	smallest := rules.Unit(token.SharedDecimals())
	if plan.Supply != nil && plan.Supply.EVM.Reserve.Cmp(smallest) >= 0 {
		return stage.SetCoreBalance(to, fmt.Sprint(token.Index), smallest.String())
	}
	amount, err := token.EVMWei(smallest)
	if err != nil {
		return err
	}
	for _, holder := range []common.Address{plan.manifest.EVM.Deployer, plan.manifest.EVM.Finalizer, plan.deployer} {
		if holder == (common.Address{}) {
			continue
		}
		balances, err := bridge.New(l.sender).Balances(ctx, holder, token)
		if err != nil {
			return err
		}
		if has := balances[0].EVM; has != nil && has.Cmp(smallest) >= 0 {
			return stage.Fork.Call(holder, token.Link.ERC20, ours.PackTransfer(to, amount.Big()))
		}
	}
	return nil
}
