package link

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge/link/internal/manifest"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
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

// allocateBatch is how many holders one userGenesis takes, which keeps it near 35 KB.
// Hyperliquid's docs give no limit.
const allocateBatch = 500

// hyperliquidityAccount's genesis balance seeds the order book.
var hyperliquidityAccount = common.MaxAddress

// distribute shares the supply out: to the holders, to Hyperliquidity, and the
// rest to the system address.
func (p *planner) distribute() []hypercore.UserWei {
	m, t := p.manifest, p.manifest.Core.New
	if p.core.max = t.Supply.Value; t.Supply.All {
		p.core.max = p.token.CoreAmount(math.MaxUint64)
	}
	if _, err := p.token.CoreWei(p.core.max); err != nil {
		p.find(Genesis, journal.Fatal, misfitCode(err), "%s: %v", m.At("core.supply"), err)
	}
	var shares []hypercore.UserWei
	misfits := 0
	give := func(h manifest.Holder) {
		wei, err := p.token.CoreWei(h.Amount)
		if err != nil {
			if misfits++; misfits <= 5 {
				p.find(Allocate, journal.Fatal, misfitCode(err), "%s: %v", h.At, err)
			}
		}
		shares, p.core.Circulating = append(shares, hypercore.UserWei{User: h.Address, Wei: wei}), p.core.Circulating.Add(h.Amount)
	}
	for _, h := range t.Holders {
		if _, system := p.linker.network().SystemToken(h.Address); system || h.Address == hyperliquidityAccount || h.Address == (common.Address{}) {
			p.find(Allocate, journal.Fatal, CodeWrongSystemAddress, "%s gives %s %s to %s, which is nobody's account: remove the row, and the token's own system address gets all that no holder does",
				h.At, h.Amount, p.Token, h.Address)
		}
		give(h)
	}
	if t.Orders > 0 {
		give(manifest.Holder{Address: hyperliquidityAccount, Amount: t.OrderSize.Mul(rules.Whole(int64(t.Orders))), At: m.At("core.hyperliquidity")})
	}
	switch rest := p.core.max.Sub(p.core.Circulating); rest.Sign() {
	case -1:
		p.find(Genesis, journal.Fatal, CodeHIP1, "the holders and Hyperliquidity get %s %s in all, but %s is %s", p.core.Circulating, p.Token, m.At("core.supply"), p.core.max)
	case 1:
		wei, _ := p.token.CoreWei(rest) // the supply and the shares are whole wei, so the rest is too
		shares, p.core.Reserve = append(shares, hypercore.UserWei{User: p.token.SystemAddress, Wei: wei}), rest
	}
	return shares
}

// planAllocate sends each holder's share to Core only once, since the docs do not say
// whether a second amount adds to the first or replaces it.
func (p *planner) planAllocate(shares []hypercore.UserWei, allocated func(common.Address) bool) {
	var done, left []hypercore.UserWei
	for _, share := range shares {
		if allocated(share.User) {
			done = append(done, share)
		} else {
			left = append(left, share)
		}
	}
	if len(done) > 0 {
		p.add(Allocate, true, Step{What: p.describeShares(done), Signer: p.deployer})
	}
	for batch := range slices.Chunk(left, allocateBatch) {
		p.add(Allocate, false, Step{
			What: p.describeShares(batch), Signer: p.deployer,
			terms: terms{Holder: batch[0].User}, action: hypercore.UserGenesis{Token: p.token.Index, Users: batch},
		})
	}
}

func (p *planner) describeShares(shares []hypercore.UserWei) string {
	var parts []string
	var holders int
	var sum hypercore.Decimal
	for _, share := range shares {
		switch amount := p.token.CoreAmount(share.Wei); share.User {
		case p.token.SystemAddress:
			parts = append(parts, amount.String()+" to the system address")
		case hyperliquidityAccount:
			parts = append(parts, amount.String()+" to Hyperliquidity")
		default:
			holders, sum = holders+1, sum.Add(amount)
		}
	}
	if holders == 1 {
		parts = slices.Insert(parts, 0, fmt.Sprintf("%s to 1 holder", sum))
	} else if holders > 1 {
		parts = slices.Insert(parts, 0, fmt.Sprintf("%s to %d holders", sum, holders))
	}
	return "give " + strings.Join(parts, ", ")
}
