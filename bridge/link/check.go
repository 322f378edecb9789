package link

import (
	"context"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/check"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/precompiles"
)

// Verdict says whether a link can be trusted with funds.
type Verdict struct {
	Token hypercore.Token `json:"token"`
	// Pending is set if the link is not final yet. The verdict is then about the link as
	// it would be.
	Pending     bool           `json:"pending"`
	Contract    common.Address `json:"contract,omitzero"`
	EVMDecimals int            `json:"evmDecimals"`
	Supply      *Supply        `json:"supply,omitempty"`
	// Finalizers are the addresses that a pending link's contract names in its storage.
	// The contract's creator can finalize too.
	Finalizers []common.Address `json:"finalizers,omitempty"`
	Sound      bool             `json:"sound"`
	Findings   journal.Findings `json:"-"`
}

// Check reports whether anyone's link is sound, and sends nothing. Core does not show
// a pending link, so for a token that is not linked, contract names the contract to
// check. If contract is zero, it is taken from the journal's last request.
func (l *Linker) Check(ctx context.Context, token hypercore.Token, contract common.Address) (*Verdict, error) {
	v := &Verdict{Token: token, Pending: token.Link == nil, Contract: contract, EVMDecimals: token.EVMDecimals()}
	var err error
	if v.Pending {
		err = l.checkPending(ctx, v)
	} else {
		err = l.checkFinal(ctx, v)
	}
	if err != nil {
		return nil, check.Unsigned(ctx, err)
	}
	v.Sound = v.Findings.Err() == nil
	v.Findings.Allow(l.allow...)
	return v, nil
}

func (l *Linker) checkFinal(ctx context.Context, v *Verdict) error {
	token, link := v.Token, v.Token.Link
	if v.Contract != (common.Address{}) && v.Contract != link.Contract && v.Contract != link.ERC20 {
		v.Findings.Add(journal.Fatal, CodeContradiction, "%s is linked for ever, and not to %s", token.Name, v.Contract)
	}
	// HYPE and USDC are not linked to an ERC-20, and so have no such shape.
	if v.Contract = link.Contract; link.Kind == hypercore.LinkERC20 {
		c, err := l.contract(ctx, v)
		if err != nil {
			return err
		}
		if !c.checkShape(&v.Findings, c.Address.Hex(), fmt.Sprintf("the link counts %d", c.Decimals)) {
			return c.err()
		}
		if c.err() != nil {
			return c.err()
		}
	}
	// Crossings keep changing both sides' balances, so use an audit, which reads them from
	// one state. It also makes the trial transfer.
	audits, err := bridge.New(l.sender).Audit(ctx, token)
	if err != nil {
		return err
	}
	audit := audits[0]
	if audit.ToEVM == nil { // reserves that the RPC cannot read are no fault of the link
		if _, err := precompiles.NewReader(l.sender.EVM).L1BlockNumber(ctx); err != nil {
			return err
		}
	}
	v.Findings = append(v.Findings, audit.Trial...)
	for _, problem := range audit.Problems {
		if !slices.ContainsFunc(audit.Trial, func(f journal.Finding) bool { return f.Message == problem }) {
			v.Findings.Add(journal.Refusal, CodeReserveShort, "%s", problem)
		}
	}
	if audit.ToEVM != nil && audit.ToCore != nil {
		v.Supply = &Supply{
			Core: Side{Reserve: audit.ToCore.Reserve, Circulating: audit.ToEVM.Circulating},
			EVM:  Side{Reserve: audit.ToEVM.Reserve, Circulating: audit.ToCore.Circulating},
		}
	}
	return nil
}

func (l *Linker) checkPending(ctx context.Context, v *Verdict) error {
	token := v.Token
	all, err := l.history(ctx)
	if err != nil {
		return err
	}
	request, known := all.where(func(e entry) bool { return e.terms.Index == token.Index && e.terms.Token == token.Name }).request()
	if known = known && (v.Contract == common.Address{} || v.Contract == request.Contract); known {
		v.Contract, v.EVMDecimals = request.Contract, request.Decimals
	}
	if v.Contract == (common.Address{}) {
		v.Pending = false
		v.Findings.Add(journal.Fatal, CodeNotLinked, "%s is not linked, and Core does not show a pending request: name its contract with --contract", token.Name)
		return nil
	}
	meta, err := l.sender.Core.SpotMeta(ctx)
	if err != nil {
		return err
	}
	if other, err := meta.Token(v.Contract.Hex()); err == nil {
		v.Findings.Add(journal.Fatal, CodeContradiction, "%s is linked to %s already", v.Contract, other.Name)
	}
	c, err := l.contract(ctx, v)
	if err != nil {
		return err
	}
	if has := c.Number(ours.PackDecimals()); !known && has != nil && has.BitLen() <= 8 {
		v.EVMDecimals, c.Decimals = int(has.Int64()), int(has.Int64())
	}
	if !c.checkShape(&v.Findings, c.Address.Hex(), fmt.Sprintf("the link would count %d", c.Decimals)) {
		return c.err()
	}
	if extra := c.Decimals - token.WeiDecimals; extra < hypercore.MinExtraDecimals || extra > hypercore.MaxExtraDecimals {
		v.Findings.Add(journal.Fatal, CodeDecimals, "the contract has %d decimals and %s has %d, but the difference must be from -2 to 18", c.Decimals, token.Name, token.WeiDecimals)
	} else if !known {
		v.Findings.Add(journal.Warning, CodeRequestUnseen, "Core does not show the request: it must name this contract, with %d extra decimals", extra)
	}
	for _, pr := range slotProofs {
		if named := c.named(pr); named != (common.Address{}) {
			v.Finalizers = append(v.Finalizers, named)
		}
	}
	core, err := l.coreSupply(ctx, token)
	if err != nil {
		return err
	}
	v.Supply = &Supply{Core: core.Side, EVM: c.side(token.SystemAddress)}
	checkStray(&v.Findings, token, core, c)
	v.Supply.check(&v.Findings, token, c.Decimals, func(bool, hypercore.Decimal) string { return "" })
	err = c.TryBothWays(&v.Findings, token, v.Finalizers...)
	if err != nil {
		v.Findings.Unchecked(rules.TransferReverts, err)
	}
	return c.err()
}

func (l *Linker) contract(ctx context.Context, v *Verdict) (erc20, error) {
	vm, err := fork.New(l.sender.EVM).Fork(ctx)
	return newERC20(vm, v.Contract, v.EVMDecimals), err
}
