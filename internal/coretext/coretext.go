// Package coretext reads queries and actions as people type them, and shows
// them and their results in human units. Both follow from the Go types of the
// fields, so a new precompile or action needs no code here.
package coretext

import (
	"context"
	"reflect"
	"regexp"
	"strings"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// Names turns names into indexes through the API, and indexes into decimals
// through the precompiles. It asks only when it must, and for each thing once.
type Names struct {
	// All is set once Parse has left an amount zero for the word "all".
	All bool

	api  *hypercore.Client
	core *precompiles.Reader
	raw  bool

	spotMeta *hypercore.SpotMeta
	tokens   map[network.TokenIndex]hypercore.Token
	markets  map[hypercore.AssetID]precompiles.Market
}

// New returns Names that know only USDC and HYPE as yet. With raw, amounts are
// the chain's plain integers.
func New(api *hypercore.Client, core *precompiles.Reader, raw bool) *Names {
	n := &Names{api: api, core: core, raw: raw, markets: map[hypercore.AssetID]precompiles.Market{}, tokens: map[network.TokenIndex]hypercore.Token{}}
	for _, t := range rules.FixedTokens(api.Network()) {
		n.tokens[t.Index] = t
	}
	return n
}

var wordStart = regexp.MustCompile(`[A-Z]`)

// Kebab turns "oraclePx" into "oracle-px".
func Kebab(name string) string { return strings.ToLower(wordStart.ReplaceAllString(name, "-$0")) }

// Token returns a token's name and wei decimals on the RPC's chain. USDC and HYPE
// take no request. That spares USDC's entry, which lists nearly every spot pair.
func Token(ctx context.Context, core *precompiles.Reader, net network.Network, index network.TokenIndex) (hypercore.Token, error) {
	for _, t := range rules.FixedTokens(net) {
		if t.Index == index {
			return t, nil
		}
	}
	info, err := core.TokenInfo(ctx, index)
	return hypercore.Token{Name: info.Name, Index: index, WeiDecimals: int(info.WeiDecimals)}, err
}

func (n *Names) token(ctx context.Context, index network.TokenIndex) (t hypercore.Token, err error) {
	t, ok := n.tokens[index]
	if !ok {
		if t, err = Token(ctx, n.core, n.api.Network(), index); err == nil {
			n.tokens[index] = t
		}
	}
	return t, err
}

func (n *Names) market(ctx context.Context, asset hypercore.AssetID) (m precompiles.Market, err error) {
	m, ok := n.markets[asset]
	if !ok {
		if m, err = n.core.Market(ctx, asset); err == nil {
			n.markets[asset] = m
		}
	}
	return m, err
}

func (n *Names) meta(ctx context.Context) (meta *hypercore.SpotMeta, err error) {
	if n.spotMeta == nil {
		n.spotMeta, err = n.api.SpotMeta(ctx)
	}
	return n.spotMeta, err
}

func (n *Names) tokenNamed(ctx context.Context, word string) (network.TokenIndex, error) {
	for _, t := range rules.FixedTokens(n.api.Network()) {
		if strings.EqualFold(word, t.Name) {
			return t.Index, nil
		}
	}
	meta, err := n.meta(ctx)
	if err != nil {
		return 0, err
	}
	t, err := meta.Token(word)
	if err == nil {
		err = n.confirmToken(ctx, t)
	}
	return t.Index, err
}

func (n *Names) perpNamed(ctx context.Context, word string) (hypercore.PerpIndex, error) {
	perp, err := n.api.Perp(ctx, word)
	if err == nil {
		err = n.confirmPerp(ctx, perp)
	}
	return perp.Index, err
}

// pairNamed takes a lone token as its pair with USDC.
func (n *Names) pairNamed(ctx context.Context, word string) (hypercore.SpotIndex, error) {
	if !isPair(word) {
		word += "/0"
	}
	meta, err := n.meta(ctx)
	if err != nil {
		return 0, err
	}
	pair, err := meta.Pair(word)
	if err == nil {
		err = n.confirmPair(ctx, meta, pair)
	}
	return pair.Index, err
}

func isPair(word string) bool { return strings.ContainsAny(word, "/@") }

func (n *Names) assetNamed(ctx context.Context, word string) (hypercore.AssetID, error) {
	if isPair(word) {
		spot, err := n.pairNamed(ctx, word)
		return spot.Asset(), err
	}
	perp, err := n.perpNamed(ctx, word)
	return perp.Asset(), err
}

func (n *Names) dexNamed(ctx context.Context, word string) (precompiles.DexIndex, error) {
	if dex, ok := rules.FixedDex(word); ok {
		return precompiles.DexIndex(dex.Index), nil
	}
	dexs, err := n.api.PerpDexs(ctx)
	if err != nil {
		return 0, err
	}
	dex, err := asArg(rules.FindDex(dexs, word))
	if err != nil {
		return 0, err
	}
	return precompiles.DexIndex(dex.Index), n.confirmDex(ctx, dex)
}

// subject is the token and the market that give the units of the amounts in a
// query, its result or an action.
type subject struct {
	token network.TokenIndex // HYPE if none is named, as in staking
	asset hypercore.AssetID
}

func (n *Names) subjectOf(v reflect.Value) subject {
	s := subject{token: n.api.Network().HYPE}
	for _, f := range abistruct.Fields(v.Type()) {
		switch field := v.Field(f.Index).Interface().(type) {
		case network.TokenIndex:
			s.token = field
		case hypercore.PerpIndex:
			s.asset = field.Asset()
		case hypercore.SpotIndex:
			s.asset = field.Asset()
		case hypercore.AssetID:
			s.asset = field
		}
	}
	return s
}

// Known returns Names that know the given tokens. They serve only for Action and
// KnownResult, which make no request.
func Known(net network.Network, tokens []hypercore.Token) *Names {
	n := &Names{api: hypercore.NewClient(net), tokens: map[network.TokenIndex]hypercore.Token{}}
	for _, t := range tokens {
		n.tokens[t.Index] = t
	}
	return n
}
