package doctor

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/jsonpair"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// This file pairs the precompiles about tokens and markets with /info.

// linkedTokens returns the oldest tokens with an ERC-20 of their own.
func linkedTokens(meta *hypercore.SpotMeta) []hypercore.Token {
	return upTo(where(meta.Tokens, func(t hypercore.Token) bool { return t.Link != nil && t.Link.Kind == hypercore.LinkERC20 }), samples)
}

func (c *comparison) token(index network.TokenIndex) hypercore.Token {
	token, _ := c.meta.TokenByIndex(index)
	return token
}

func (c *comparison) addTokens(ctx context.Context) {
	for _, token := range append(linkedTokens(c.meta), c.token(c.net.HYPE)) {
		compare(c, token.Name, precompiles.TokenInfoQuery{Token: token.Index}, func(r reading, got precompiles.TokenInfo) {
			fixed(r, "name", strings.TrimSpace(got.Name), strings.TrimSpace(token.Name))
			fixed(r, "szDecimals", int(got.SzDecimals), token.SzDecimals)
			fixed(r, "weiDecimals", int(got.WeiDecimals), token.WeiDecimals)
			if rules.HasContract(token) {
				fixed(r, "evmContract", got.EVMContract, token.Link.Contract)
				fixed(r, "evmExtraWeiDecimals", int(got.EVMExtraWeiDecimals), token.Link.ExtraDecimals)
			}
		})
	}
	token := lateToken(c.meta, c.net.HYPE)
	details, _ := c.tokenDetails(ctx, token) // the line "info" has shown that it parses
	compare(c, token.Name, precompiles.TokenSupplyQuery{Token: token.Index}, func(r reading, got precompiles.TokenSupply) {
		r.tally("maxSupply").constant = true
		r.live("maxSupply", token.CoreAmount(got.MaxSupply), details.MaxSupply)
		r.live("totalSupply", token.CoreAmount(got.TotalSupply), details.TotalSupply)
		r.live("circulatingSupply", token.CoreAmount(got.CirculatingSupply), details.CirculatingSupply)
	})
}

// prices are a market's, as /info gives them. A market with an empty book has no MidPx.
type prices struct {
	Coin             string
	MarkPx, OraclePx hypercore.Decimal
	MidPx            *hypercore.Decimal
}

func (c *comparison) prices(ctx context.Context, request string) []prices {
	reply, err := askInfo[jsonpair.Pair[struct{}, []prices]](ctx, c.env, infoRequest{Type: request})
	if !c.read(err) {
		return nil
	}
	return reply.Second
}

func perpMarket(p hypercore.Perp) precompiles.Market {
	return precompiles.Market{Asset: p.Index.Asset(), Name: p.Name, SzDecimals: p.SzDecimals}
}

func (c *comparison) addPerps(ctx context.Context) {
	listed := where(c.perps, func(p hypercore.Perp) bool { return !p.IsDelisted })
	if len(listed) == 0 {
		return
	}
	// The last is a builder's, which shows that those are numbered as hlevm assumes.
	for _, perp := range slices.Concat(upTo(listed, samples), listed[len(listed)-1:]) {
		compare(c, perp.Name, precompiles.PerpAssetInfoQuery{Perp: perp.Index}, func(r reading, got precompiles.PerpAssetInfo) {
			fixed(r, "coin", got.Coin, perp.Name)
			fixed(r, "szDecimals", int(got.SzDecimals), perp.SzDecimals)
			r.live("maxLeverage", rules.Whole(int64(got.MaxLeverage)), rules.Whole(int64(perp.MaxLeverage)))
		})
	}
	all := c.prices(ctx, "metaAndAssetCtxs")
	for _, perp := range upTo(where(listed, func(p hypercore.Perp) bool { return int(p.Index) < len(all) }), samples) {
		m, want := perpMarket(perp), all[perp.Index]
		compare(c, m.Name, precompiles.MarkPxQuery{Perp: perp.Index}, func(r reading, got precompiles.Px) { r.live("the price", m.Price(got), want.MarkPx) })
		compare(c, m.Name, precompiles.OraclePxQuery{Perp: perp.Index}, func(r reading, got precompiles.Px) { r.live("the price", m.Price(got), want.OraclePx) })
		c.addBook(m, want, "the middle of the perp book")
	}
}

func (c *comparison) addBook(m precompiles.Market, want prices, field string) {
	compare(c, m.Name, precompiles.BBOQuery{Asset: m.Asset}, func(r reading, got precompiles.BBO) {
		if want.MidPx != nil && got.Bid != 0 && got.Ask != 0 {
			r.live(field, m.Price(got.Bid).Add(m.Price(got.Ask)).Mul(hypercore.NewDecimal(big.NewInt(5), 1)), *want.MidPx)
		}
	})
}

func (c *comparison) addPairs(ctx context.Context) {
	all := c.prices(ctx, "spotMetaAndAssetCtxs")
	ofHYPE := where(c.meta.Pairs, func(p hypercore.SpotPair) bool { return p.Base == c.net.HYPE })
	others := where(c.meta.Pairs, func(p hypercore.SpotPair) bool { return p.Base != c.net.HYPE })
	for _, spot := range upTo(slices.Concat(upTo(ofHYPE, 2), others), samples) {
		m := precompiles.Market{Asset: spot.Index.Asset(), Name: spot.Name, SzDecimals: c.token(spot.Base).SzDecimals}
		compare(c, m.Name, precompiles.SpotInfoQuery{Spot: spot.Index}, func(r reading, got precompiles.SpotInfo) {
			fixed(r, "name", got.Name, spot.Name)
			fixed(r, "tokens", got.Tokens, [2]network.TokenIndex{spot.Base, spot.Quote})
		})
		if at := slices.IndexFunc(all, func(p prices) bool { return p.Coin == spot.Name }); at >= 0 {
			compare(c, m.Name, precompiles.SpotPxQuery{Spot: spot.Index}, func(r reading, got precompiles.Px) { r.live("the price", m.Price(got), all[at].MarkPx) })
			c.addBook(m, all[at], "the middle of the spot book")
		}
	}
}

// addOutcomes tests only that Core knows the listed outcomes, since many settle at the same moment.
func (c *comparison) addOutcomes(context.Context) {
	for _, outcome := range upTo(c.kept.outcomes, samples) {
		compare(c, fmt.Sprint("outcome ", outcome.ID), precompiles.OutcomeStatusQuery{Outcome: outcome.ID}, func(r reading, got precompiles.OutcomeStatus) {
			r.live("the existence", flag(got.Status != precompiles.OutcomeNeverExisted), flag(true))
		})
	}
}

func flag(set bool) hypercore.Decimal {
	if set {
		return rules.Whole(1)
	}
	return hypercore.Decimal{}
}
