package link

import (
	"context"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
)

// checkAllocated compares the genesis shares that Core already has with the manifest.
// It returns the holders that Core has a share for.
func (p *planner) checkAllocated(d hypercore.Deployment, shares []hypercore.UserWei, created bool) map[common.Address]bool {
	before := len(p.Findings)
	listed := p.checkHolders(d.Users, shares)
	// Core goes on listing a share that was set to zero.
	if at := slices.IndexFunc(d.ExistingTokens, func(t hypercore.TokenAmount) bool { return !t.Amount.IsZero() }); at >= 0 {
		p.contradicts(Allocate, "core.name", "the genesis gives a share to the holders of token %d, which a manifest cannot describe: finish the deployment where it was begun, then name the token with core.token",
			d.ExistingTokens[at].Token)
	}
	// Hyperliquidity's share has a field of its own, and may be missing from the list and the total.
	if created {
		p.checkHolders([]hypercore.UserAmount{{User: hyperliquidityAccount, Amount: d.HyperliquidityBalance}}, shares)
	}
	var sum, apart hypercore.CoreWei
	for _, share := range shares {
		if share.User == hyperliquidityAccount && !listed[share.User] && !d.HyperliquidityBalance.IsZero() {
			listed[share.User], apart = true, share.Wei
		}
		if listed[share.User] || created {
			sum += share.Wei
		}
	}
	if len(p.Findings) == before && d.TotalGenesis != sum && d.TotalGenesis != sum-apart {
		p.contradicts(Allocate, "core.supply", "Core has allocated %s %s, where the manifest gives %s", p.token.CoreAmount(d.TotalGenesis), p.Token, p.token.CoreAmount(sum))
	}
	return listed
}

// checkHolders reports the first of Core's genesis balances that differs from the
// manifest. It returns the accounts that have a genesis balance.
func (p *planner) checkHolders(balances []hypercore.UserAmount, shares []hypercore.UserWei) map[common.Address]bool {
	want := map[common.Address]hypercore.CoreWei{}
	for _, share := range shares {
		want[share.User] = share.Wei
	}
	listed, reported := map[common.Address]bool{}, false
	for _, b := range balances {
		if b.Amount.IsZero() {
			continue
		}
		listed[b.User] = true
		if tokens := p.token.CoreAmount(want[b.User]); !nearly(b.Amount, tokens) && !reported {
			key := "core.holders"
			switch b.User {
			case p.token.SystemAddress:
				key = "core.supply"
			case hyperliquidityAccount:
				key = "core.hyperliquidity"
			}
			p.contradicts(Allocate, key, "the genesis gives %s %s to %s, and the manifest gives it %s", b.Amount, p.Token, b.User, tokens)
			reported = true
		}
	}
	return listed
}

// checkCreated compares a finished deployment with the manifest. From here on, the
// plan uses the supply that it read from the chain.
func (p *planner) checkCreated(ctx context.Context, shares []hypercore.UserWei) error {
	details, err := p.linker.sender.Core.TokenDetails(ctx, p.token.ID)
	if err != nil {
		return err
	}
	want := p.core.max
	if p.core, err = p.linker.coreSupply(ctx, p.token); err != nil {
		return err
	}
	if p.core.max != want {
		p.contradicts(Genesis, "core.supply", "%s was created with a supply of %s", p.Token, p.core.max)
	} else if details.Genesis != nil {
		p.checkHolders(details.Genesis.Users, shares)
	}
	return nil
}

// nearly reports whether an amount from the API equals the exact one to 15 digits. The
// API passes genesis amounts through a float, and they can have 20 digits.
func nearly(reported, exact hypercore.Decimal) bool {
	slack := exact.Mul(rules.Unit(15))
	return reported.Sub(exact).Cmp(slack) <= 0 && exact.Sub(reported).Cmp(slack) <= 0
}
