package link

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge/link/internal/manifest"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/journal"
)

// Plan reads both chains and the journal, and checks every step that is left. It sends
// nothing. account is the address of the key that Apply would be given, or zero if
// there is no key. An error means that a read failed. Problems with the link itself
// are in Plan.Err. If the failure may pass, the error is a *journal.RefusedError that
// is Retryable.
func (l *Linker) Plan(ctx context.Context, m *Manifest, account common.Address) (*Plan, error) {
	if m == nil || m.file == nil {
		return nil, errNoManifest
	}
	plan, err := l.plan(ctx, m.file, account, l.newReads())
	return plan, check.Unsigned(ctx, err)
}

// reads caches the answers that are slow to get and that a HIP-1 step does not change.
type reads struct {
	chain *fork.Chain
	state *check.State
	// beforeRequest is set if this run has just made a step that comes before the request.
	beforeRequest bool
}

func (l *Linker) newReads() *reads {
	return &reads{chain: fork.New(l.sender.EVM), state: check.New(l.sender)}
}

// planner holds the state while one plan is made.
type planner struct {
	*Plan
	*reads
	linker  *Linker
	account common.Address
	meta    *hypercore.SpotMeta

	evmDeployer, finalizer common.Address
	core                   coreSupply // the supply on Core once all steps are made
	// erc20 is the contract in the trial's copy of the chain, where the EVM steps have
	// already been made.
	erc20 erc20
	// creation is the nonce of a deployment that is still to come.
	creation *uint64
	gas      hypercore.Decimal // what the EVM deployer's transactions cost
	// concerns[i] is the step that Findings[i] is about.
	concerns []StepName
}

func (l *Linker) plan(ctx context.Context, m *manifest.File, account common.Address, r *reads) (*Plan, error) {
	p := &planner{Plan: &Plan{manifest: m, EVMDecimals: m.EVM.Decimals}, reads: r, linker: l, account: account}
	// Read the journal before the chains, so that the chains' state is at least as new as
	// any step that the journal shows as done.
	all, err := l.history(ctx)
	if err != nil {
		return nil, err
	}
	if p.meta, err = l.sender.Core.SpotMeta(ctx); err != nil {
		return nil, err
	}
	if m.Core.New != nil {
		err = p.planNewToken(ctx)
	} else {
		err = p.readToken(ctx)
	}
	if err != nil {
		return nil, err
	}
	p.history = all.of(p.token, p.deployer)
	p.evmDeployer = cmp.Or(m.EVM.Deployer, p.deployer)
	p.finalizer = cmp.Or(m.EVM.Finalizer, p.evmDeployer)
	for _, part := range []func(context.Context) error{p.planContract, p.planSupply, p.planLink, p.checkSigners} {
		if err := part(ctx); err != nil {
			return nil, err
		}
	}
	if err := p.erc20.err(); err != nil {
		return nil, fmt.Errorf("simulating the contract: %w", err)
	}
	p.checkPublicKeys()
	p.checkHistory()
	p.finish()
	p.steps, p.findings = slices.Clone(p.Steps), slices.Clone(p.Findings)
	return p.Plan, nil
}

// setToken sets the plan's Core token. Until the token is registered, its index is a guess.
func (p *planner) setToken(t hypercore.Token, registered bool) {
	p.token, p.Token, p.WeiDecimals, p.Linked = t, t.Name, t.WeiDecimals, t.Link != nil
	if p.registered = registered; registered {
		p.Index, p.SystemAddress = &t.Index, t.SystemAddress
	}
}

// add appends a step, and fills in the terms that all steps share.
func (p *planner) add(name StepName, done bool, s Step) {
	s.Name, s.Status = name, ToDo
	s.terms.Token, s.terms.Deployer, s.terms.Step = p.token.Name, p.deployer, name
	if name != Register {
		s.terms.Index = p.token.Index
	}
	if done {
		s.Status, s.Cost = Done, hypercore.Decimal{}
	}
	p.Steps = append(p.Steps, s)
}

func (p *planner) find(step StepName, severity journal.Severity, code journal.Code, format string, args ...any) {
	var f journal.Findings
	f.Add(severity, code, format, args...)
	p.findAll(step, f)
}

// findAll adds the findings that the plan lacks, as being about a step.
func (p *planner) findAll(step StepName, findings journal.Findings) {
	check.Merge(&p.Findings, findings)
	for len(p.concerns) < len(p.Findings) {
		p.concerns = append(p.concerns, step)
	}
}

// contradicts reports a key of the manifest whose value differs from what is on the chain.
func (p *planner) contradicts(step StepName, key, format string, args ...any) {
	p.find(step, journal.Fatal, CodeContradiction, "%s contradicts the chain: %s", p.manifest.At(key), fmt.Sprintf(format, args...))
}

// checkHistory compares the journal with the chains. It reports unresolved steps, and
// steps that the journal has but the chains do not show.
func (p *planner) checkHistory() {
	for _, e := range p.history.unresolved() {
		p.find(e.terms.Step, journal.Warning, journal.CodeUnresolved, "step %s is signed, and its outcome is not known yet (operation %d): apply learns that first", e.terms.Step, e.ID)
	}
	for _, s := range p.Steps {
		if s.Status == Done || s.Reversible || s.Name == Finalize {
			continue
		}
		made := p.history.where(func(e entry) bool {
			return e.terms == s.terms && (e.State == journal.Done || e.State == journal.Abandoned)
		})
		if len(made) > 0 {
			p.find(s.Name, journal.Refusal, CodeRepeat,
				"the journal has step %s as %s (operation %d), but the chain does not show it, so this could pay twice: check --rpc and --api, or wait for them to catch up",
				s.Name, made[0].State, made[0].ID)
		}
	}
}

// finish marks the step that each refusal is about as blocked. If that step is already
// done, it marks the next step instead.
func (p *planner) finish() {
	p.Findings.Allow(p.linker.allow...)
	for i, f := range p.Findings {
		step := p.Next()
		if at := slices.IndexFunc(p.Steps, func(s Step) bool { return s.Name == p.concerns[i] && s.Status != Done }); at >= 0 {
			step = &p.Steps[at]
		}
		if f.Stops() && step != nil && !slices.Contains(step.BlockedBy, f.Code) {
			step.Status, step.BlockedBy = Blocked, append(step.BlockedBy, f.Code)
		}
	}
	if next := p.Next(); next == nil || next.Name != Finalize || p.Err() != nil {
		p.CoreWriter = nil
	}
}
