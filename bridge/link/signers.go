package link

import (
	"context"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
)

// checkSigners checks, for every step that is left, that its signer can sign it and pay for it.
func (p *planner) checkSigners(ctx context.Context) error {
	for i := range p.Steps {
		s := &p.Steps[i]
		if s.Status == Done || s.Signer == (common.Address{}) {
			continue
		}
		account, err := p.chain.Account(ctx, s.Signer)
		if err != nil {
			return err
		}
		p.state.KnowCode(s.Signer, account.Code)
		switch s.ByContract = rules.IsContract(account.Code); s.Name {
		case Deploy, FundEVM:
			p.checkGas(*s, account.Balance)
		case Register:
			err = p.checkBid(ctx, *s)
			fallthrough
		default:
			p.checkOnCore(ctx, s)
		}
		if err != nil {
			return err
		}
	}
	next := p.Next()
	if next != nil && p.account != (common.Address{}) && !slices.ContainsFunc(p.Steps, func(s Step) bool { return s.Signer == p.account }) {
		p.find(next.Name, journal.Fatal, journal.CodeWrongSigner, "%s has no step in this link: the next is for %s", p.account, next.Signer)
	}
	return nil
}

// actor describes a step's signer. A multi-sig deployer signs by proposals, so it is
// refused only if the plan is for its own key. Any other multi-sig signer is refused until
// the user allows it, since it acts last, when the ticker has already been paid for.
func (p *planner) actor(signer common.Address) check.Actor {
	return check.Actor{Account: signer, By: check.OwnKey, OrSigners: signer == p.deployer && signer != p.account}
}

func (p *planner) checkOnCore(ctx context.Context, s *Step) {
	var f journal.Findings
	p.state.Actor(ctx, &f, p.actor(s.Signer))
	if len(f) == 0 {
		multi, _ := p.state.MultiSig(ctx, s.Signer) // Actor has read it
		if s.MultiSig = multi != nil; s.MultiSig {
			check.Report(&f, journal.Warning, rules.LeavesSigners(s.Signer))
		}
	}
	if s.ByContract && s.Name != Finalize && s.Name != BigBlocksOn && s.Name != BigBlocksOff {
		f.Add(journal.Fatal, journal.CodeWrongSigner, "%s is a contract, and CoreWriter has no action for a Core deployer's steps: that must be an account that can sign", s.Signer)
	}
	p.findAll(s.Name, f)
}

func (p *planner) checkBid(ctx context.Context, s Step) error {
	hype, err := p.state.Funds(ctx, s.Signer, hypercore.Spot, p.linker.network().HYPE)
	if err == nil && hype.Free.Cmp(s.Cost) < 0 {
		p.find(Register, journal.Fatal, CodeFundsShort, "the ticker costs %s HYPE, and %s has %s free on Core", s.Cost, s.Signer, hype.Free)
	}
	return err
}

func (p *planner) checkGas(s Step, balance *big.Int) {
	// A transaction must cover a fifth more gas than it uses, at twice the base fee.
	has, need := hypercore.NewDecimal(balance, rules.EVMHYPEPlaces), p.gas.Mul(hypercore.NewDecimal(big.NewInt(25), 1))
	switch {
	case s.ByContract && s.Name == Deploy:
		p.find(s.Name, journal.Fatal, journal.CodeWrongSigner, "%s is a contract, and can sign no deployment: give %s an account that has a key", p.evmDeployer, p.manifest.At("evm.deployer"))
	case s.ByContract: // whoever has it make the call pays for the gas
	case has.Cmp(need) < 0:
		p.find(s.Name, journal.Fatal, journal.CodeGasShort, "%s has %s HYPE on the EVM, and needs %s to cover its gas", p.evmDeployer, has, need)
	}
}
