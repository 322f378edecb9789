package upstream

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/jsonpair"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// prices is the part of a market's context that a fork takes.
type prices struct {
	Coin             string
	MarkPx, OraclePx hypercore.Decimal
}

// List gives a new ledger Core's tokens, pairs and dexes, and the price of a ticker.
func (u *Upstream) List(l *ledger.Ledger) error {
	u.read(func(ctx context.Context) error {
		if err := u.listSpot(ctx, l); err != nil {
			return err
		}
		dexes, err := u.core.PerpDexs(ctx)
		if err != nil || len(dexes) == 0 {
			return cmp.Or(err, unexpected(request{Type: "perpDexs"}))
		}
		for _, d := range dexes {
			l.Dexes = append(l.Dexes, &ledger.Dex{Name: string(d.Name), Deployer: d.Deployer})
		}
		state, err := u.core.DeployState(ctx, network.HYPESystemAddress)
		if price := state.Auction.CurrentGas; price != nil {
			l.AuctionPrice = wei(*price, l.Token(l.Network.HYPE).WeiDecimals)
		}
		return err
	})
	return u.TakeFailure()
}

func (u *Upstream) listSpot(ctx context.Context, l *ledger.Ledger) error {
	r := request{Type: "spotMetaAndAssetCtxs"}
	reply, err := ask[jsonpair.Pair[json.RawMessage, []prices]](ctx, u, r)
	if err != nil {
		return err
	}
	meta, err := hypercore.ParseSpotMeta(u.Network, reply.First)
	if err != nil {
		return fmt.Errorf("the API does not fit the RPC: %w", err)
	}
	var more struct {
		Tokens []struct {
			IsCanonical             bool
			DeployerTradingFeeShare hypercore.Decimal
		}
	}
	if json.Unmarshal(reply.First, &more) != nil {
		return unexpected(r)
	}
	for i, t := range meta.Tokens {
		token := &ledger.Token{
			Index: t.Index, Name: t.Name, FullName: t.FullName, ID: t.ID.String(), SzDecimals: t.SzDecimals, WeiDecimals: t.WeiDecimals,
			Canonical: more.Tokens[i].IsCanonical, FeeShare: wei(more.Tokens[i].DeployerTradingFeeShare, ledger.FeeShareDecimals),
			Genesis: ledger.Genesis{Done: true},
		}
		if t.Link != nil {
			token.Link = &ledger.Link{Contract: t.Link.Contract, Extra: t.Link.ExtraDecimals}
		}
		if t.SzDecimals > ledger.OrderDecimals || t.WeiDecimals > 19 {
			return fmt.Errorf("token %d has more decimals than Core allows", t.Index)
		}
		if err := l.AddToken(token); err != nil {
			return err
		}
		u.listed[t.Index] = t
	}
	if l.Token(network.USDC) == nil || l.Token(l.Network.HYPE) == nil || len(meta.Pairs) == 0 {
		return errors.New("the API lists no USDC, no HYPE or no pair")
	}
	marks := map[string]hypercore.Decimal{}
	for _, p := range reply.Second {
		marks[p.Coin] = p.MarkPx
	}
	for _, p := range meta.Pairs {
		listed := &ledger.Pair{Index: uint32(p.Index), Base: l.Token(p.Base), Quote: l.Token(p.Quote), ListedAs: p.Name}
		mark, priced := marks[p.Name]
		if listed.Base == nil || listed.Quote == nil || !priced {
			return unexpected(r)
		}
		listed.Price = wei(mark, listed.PriceDecimals())
		l.Pairs = append(l.Pairs, listed)
	}
	slices.SortFunc(l.Pairs, func(a, b *ledger.Pair) int { return cmp.Compare(a.Index, b.Index) })
	return nil
}

func (u *Upstream) dex(ctx context.Context, index uint64, name string) (filler, error) {
	r := request{Type: "metaAndAssetCtxs", Dex: name}
	reply, err := ask[jsonpair.Pair[hypercore.PerpMeta, []prices]](ctx, u, r)
	if err != nil {
		return nil, err
	}
	var perps []ledger.Perp
	for i, p := range reply.First.Perps {
		if i >= len(reply.Second) || p.SzDecimals < 0 || p.SzDecimals > ledger.USDDecimals || p.MaxLeverage < 1 || p.MaxLeverage > 255 {
			return nil, unexpected(r)
		}
		perp := ledger.Perp{Name: p.Name, SzDecimals: p.SzDecimals, MaxLeverage: uint8(p.MaxLeverage)}
		perp.Mark, perp.Oracle = wei(reply.Second[i].MarkPx, perp.PriceDecimals()), wei(reply.Second[i].OraclePx, perp.PriceDecimals())
		perps = append(perps, perp)
	}
	if len(perps) != len(reply.Second) {
		return nil, unexpected(r)
	}
	return func(l *ledger.Ledger) {
		for _, p := range perps {
			l.Dexes[index].Perps = append(l.Dexes[index].Perps, &p)
		}
	}, nil
}

func (u *Upstream) token(ctx context.Context, index network.TokenIndex) (filler, error) {
	listed, onUpstream := u.listed[index]
	if !onUpstream { // it was made on the fork
		return nothing, nil
	}
	details, err := u.core.TokenDetails(ctx, listed.ID)
	if err != nil {
		return nil, err
	}
	units := func(amount hypercore.Decimal) hypercore.CoreWei {
		return hypercore.CoreWei(wei(amount, listed.WeiDecimals))
	}
	supply := precompiles.TokenSupply{
		MaxSupply: units(details.MaxSupply), TotalSupply: units(details.TotalSupply),
		CirculatingSupply: units(details.CirculatingSupply), FutureEmissions: units(details.FutureEmissions),
	}
	for _, h := range details.NonCirculating {
		supply.NonCirculating = append(supply.NonCirculating, precompiles.UserBalance{User: h.User, Balance: units(h.Amount)})
	}
	if err := fromPrecompile(ctx, u, precompiles.TokenSupplyQuery{Token: index}, &supply); err != nil {
		return nil, err
	}
	idle := ledger.Idle{Total: uint64(supply.TotalSupply - min(supply.TotalSupply, supply.CirculatingSupply)), FutureEmissions: uint64(supply.FutureEmissions)}
	for _, h := range supply.NonCirculating {
		idle.Holders = append(idle.Holders, ledger.Holder{User: h.User, Wei: uint64(h.Balance)})
	}
	return func(l *ledger.Ledger) {
		t := l.Token(index)
		if details.Deployer != nil {
			t.Deployer = *details.Deployer
		}
		t.Genesis.Done = supply.MaxSupply > 0
		l.SetSupply(t, uint64(supply.MaxSupply), uint64(supply.TotalSupply), idle)
	}, nil
}

// fromPrecompile replaces a figure of the API, which rounds large ones, with a precompile's answer.
// The figure stays if the RPC cannot read Core, as many providers cannot.
func fromPrecompile[T any](ctx context.Context, u *Upstream, q precompiles.QueryOf[T], figure *T) error {
	input, err := precompiles.EncodeQuery(q)
	if err != nil {
		return err
	}
	output, err := u.evm.CallContract(ctx, ethereum.CallMsg{To: new(q.Info().Address), Data: input}, nil)
	if endpoint.Passing(err) || ctx.Err() != nil {
		return cmp.Or(err, ctx.Err())
	}
	if result, undecoded := precompiles.DecodeResult(q, output); err == nil && undecoded == nil {
		*figure = result
	}
	return nil
}

func (u *Upstream) validators(ctx context.Context) (filler, error) {
	all := slices.Clone(u.Validators)
	if !u.IsDevnet {
		listed, err := ask[[]struct{ Validator common.Address }](ctx, u, request{Type: "validatorSummaries"})
		if err != nil {
			return nil, err
		}
		all = nil
		for _, v := range listed {
			all = append(all, v.Validator)
		}
	}
	return func(l *ledger.Ledger) { l.Validators = append(l.Validators, all...) }, nil
}

// deployments reads how far an account's unfinished HIP-1 deployments have come.
func (u *Upstream) deployments(ctx context.Context, user common.Address) (filler, error) {
	state, err := u.core.DeployState(ctx, user)
	return func(l *ledger.Ledger) {
		for _, d := range state.Deployments {
			if _, known := u.listed[d.Token]; !known {
				continue // it was registered after the fork began
			}
			t := l.Detailed(l.Token(d.Token))
			t.Deployer, t.Deploying = user, true
			t.Genesis = ledger.Genesis{Users: map[common.Address]uint64{}, Anchors: map[network.TokenIndex]uint64{}, Done: d.MaxSupply != nil}
			for _, h := range d.Users {
				t.Genesis.Users[h.User] = wei(h.Amount, t.WeiDecimals)
			}
			for _, anchor := range d.ExistingTokens {
				t.Genesis.Anchors[anchor.Token] = wei(anchor.Amount, t.WeiDecimals)
			}
			if seed := wei(d.HyperliquidityBalance, t.WeiDecimals); seed > 0 {
				t.Genesis.Users[ledger.Hyperliquidity] = seed
			}
			t.Genesis.NoHyperliquidity = t.Genesis.Done && t.Genesis.Users[ledger.Hyperliquidity] == 0
		}
	}, err
}
