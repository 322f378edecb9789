package link

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// readToken reads a Core token that the manifest does not deploy.
func (p *planner) readToken(ctx context.Context) error {
	m := p.manifest
	token, err := p.meta.Token(m.Core.Token)
	if err != nil {
		return fmt.Errorf("%s: %w", m.At("core.token"), err)
	}
	p.setToken(token, true)
	details, err := p.linker.sender.Core.TokenDetails(ctx, token.ID)
	if err != nil {
		return err
	}
	if details.Deployer != nil {
		p.deployer = *details.Deployer
	}
	switch given := m.Core.Deployer; {
	case details.Deployer == nil && !p.Linked:
		p.contradicts(Request, "core.token", "no account deployed %s, so none can link it", token.Name)
	case given != p.deployer && given != (common.Address{}) && details.Deployer != nil:
		p.find(Request, journal.Fatal, journal.CodeWrongSigner, "%s is %s, but %s was deployed by %s, and only that account can link it",
			m.At("core.deployer"), given, token.Name, p.deployer)
	}
	if details.MaxSupply.IsZero() && !p.Linked {
		p.contradicts(Request, "core.token", "%s has had no genesis: describe it with core.name in place of core.token, and apply finishes its deployment", token.Name)
		return nil
	}
	p.core, err = p.linker.coreSupply(ctx, token)
	return err
}

// planNewToken plans a HIP-1 deployment, or what is left of it.
func (p *planner) planNewToken(ctx context.Context) error {
	p.deployer = p.manifest.Core.Deployer
	state, err := p.linker.sender.Core.DeployState(ctx, p.deployer)
	if err != nil {
		return err
	}
	deployment, err := p.findToken(ctx, state)
	if err != nil {
		return err
	}
	t, registered := p.manifest.Core.New, p.Index != nil
	finished := registered && deployment == nil
	created := finished || deployment != nil && deployment.MaxSupply != nil
	shares := p.distribute()
	if !finished {
		p.checkHIP1(registered, created)
	}
	p.planRegister(state.Auction)
	allocated := map[common.Address]bool{}
	if deployment != nil {
		allocated = p.checkAllocated(*deployment, shares, created)
	}
	p.planAllocate(shares, func(holder common.Address) bool { return created || allocated[holder] })
	supply, _ := p.token.CoreWei(p.core.max) // distribute has already reported a supply that does not fit
	p.add(Genesis, created, Step{
		What: fmt.Sprintf("create the supply of %s %s", p.core.max, p.Token), Signer: p.deployer,
		action: hypercore.Genesis{Token: p.token.Index, MaxSupply: supply, NoHyperliquidity: t.Orders == 0},
	})
	p.planMarket(deployment, finished)
	if finished {
		return p.checkCreated(ctx, shares)
	}
	return nil
}

// findToken looks for the deployer's token of that name, and returns its
// deployment if that is unfinished.
func (p *planner) findToken(ctx context.Context, state hypercore.DeployState) (*hypercore.Deployment, error) {
	want := p.manifest.Core.New.Spec
	describe := func(spec hypercore.TokenSpec, index network.TokenIndex) hypercore.Token {
		return hypercore.Token{Name: spec.Name, Index: index, SzDecimals: spec.SzDecimals, WeiDecimals: spec.WeiDecimals, SystemAddress: p.linker.network().SystemAddress(index)}
	}
	for _, d := range state.Deployments {
		if strings.EqualFold(d.Spec.Name, want.Name) {
			token, listed := p.meta.TokenByIndex(d.Token)
			if !listed {
				token = describe(d.Spec, d.Token)
			}
			p.adopt(token)
			return &d, nil
		}
	}
	var next network.TokenIndex
	var namesakes []string
	for _, token := range p.meta.Tokens {
		if next = max(next, token.Index+1); !strings.EqualFold(strings.TrimSpace(token.Name), want.Name) {
			continue
		}
		details, err := p.linker.sender.Core.TokenDetails(ctx, token.ID)
		if err != nil {
			return nil, err
		}
		if details.Deployer != nil && *details.Deployer == p.deployer {
			p.adopt(token)
			return nil, nil
		}
		namesakes = append(namesakes, token.Ref())
	}
	p.setToken(describe(want, next), false)
	if len(namesakes) > 0 {
		p.find(Register, journal.Refusal, CodeTickerTaken, "%s exists, and %s did not deploy it: to link that token, name it with core.token; else choose another %s",
			strings.Join(namesakes, " and "), p.deployer, p.manifest.At("core.name"))
	}
	for _, d := range state.Deployments {
		p.find(Register, journal.Refusal, CodeRepeat, "%s has paid for the ticker %s, and not finished that deployment: if %s is to be that token, correct it",
			p.deployer, d.Spec.Name, p.manifest.At("core.name"))
	}
	return nil, nil
}

// adopt uses an already registered token as the manifest's token, and reports where
// the two differ.
func (p *planner) adopt(token hypercore.Token) {
	p.setToken(token, true)
	want := p.manifest.Core.New.Spec
	if token.Name != want.Name {
		p.contradicts(Allocate, "core.name", "it was registered as %q", token.Name)
	}
	if token.SzDecimals != want.SzDecimals {
		p.contradicts(Allocate, "core.sz_decimals", "%s was registered with %d", token.Name, token.SzDecimals)
	}
	if token.WeiDecimals != want.WeiDecimals {
		p.contradicts(Allocate, "core.wei_decimals", "%s was registered with %d", token.Name, token.WeiDecimals)
	}
}

func (p *planner) planRegister(auction hypercore.Auction) {
	t, registered := p.manifest.Core.New, p.Index != nil
	bid, err := rules.HYPE(p.linker.network()).CoreWei(t.MaxAuction)
	step := Step{
		What: fmt.Sprintf("buy the ticker %s, for at most %s HYPE", p.Token, t.MaxAuction), Signer: p.deployer,
		action: hypercore.RegisterToken{Spec: t.Spec, MaxGas: uint64(bid), FullName: t.FullName},
	}
	switch price, limit := auction.CurrentGas, p.manifest.At("core.max_auction_hype"); {
	case registered:
	case err != nil:
		p.find(Register, journal.Fatal, CodeAuction, "%s: %v", limit, err)
	case price == nil:
		p.find(Register, journal.Fatal, CodeAuction, "this auction's ticker is sold, and the next auction starts at %s UTC",
			time.Unix(auction.StartTimeSeconds+auction.DurationSeconds, 0).UTC().Format(time.DateTime))
	default:
		if step.Cost = *price; price.Cmp(t.MaxAuction) > 0 {
			p.find(Register, journal.Fatal, CodeAuction, "a ticker costs %s HYPE now, but %s is %s: wait for the price to fall, or raise the cap", price, limit, t.MaxAuction)
		}
	}
	p.add(Register, registered, step)
}

func (p *planner) planMarket(deployment *hypercore.Deployment, finished bool) {
	t := p.manifest.Core.New
	// The action needs a price even without Hyperliquidity. The market opens at that price.
	open := hypercore.RegisterHyperliquidity{StartPx: cmp.Or(t.StartPrice, rules.Whole(1)), OrderSz: t.OrderSize, Orders: uint32(t.Orders)}
	if t.StartPrice.IsZero() && !finished {
		p.find(Hyperliquidity, journal.Warning, CodeStartPrice,
			"trading will open at 1 USDC for one %s, and Core refuses orders far from the market's price: set core.start_price to about what one is worth", p.Token)
	}
	paired := deployment != nil && len(deployment.Spots) > 0
	if paired {
		open.Spot = deployment.Spots[0]
	}
	p.add(Spot, finished || paired, Step{
		What: fmt.Sprintf("register the pair %s/USDC", p.Token), Signer: p.deployer,
		action: hypercore.RegisterSpot{Tokens: [2]network.TokenIndex{p.token.Index, network.USDC}},
	})
	what := fmt.Sprintf("open trading at %s USDC, without Hyperliquidity", open.StartPx)
	if t.Orders > 0 {
		what = fmt.Sprintf("open trading, with %d orders of %s from %s USDC", t.Orders, t.OrderSize, t.StartPrice)
	}
	p.add(Hyperliquidity, finished, Step{What: what, Signer: p.deployer, action: open})
}
