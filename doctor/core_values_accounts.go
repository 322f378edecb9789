package doctor

import (
	"context"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/codec/jsonpair"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// This file pairs the precompiles about accounts with /info.

// addBalances compares the account's balances, and the reserves of some tokens.
func (c *comparison) addBalances(ctx context.Context) {
	holders := []common.Address{c.user()}
	for _, token := range linkedTokens(c.meta) {
		holders = append(holders, token.SystemAddress)
	}
	for _, holder := range holders {
		state, err := c.core.SpotState(ctx, holder)
		// The precompile's numbers have no sign, so it cannot show what portfolio margin lends.
		held := where(state.Balances, func(b hypercore.SpotBalance) bool {
			return b.Token != nil && b.Total.Sign() > 0 && b.Hold.Sign() >= 0 && b.SpotHold.IsZero()
		})
		if !c.read(err) || len(held) == 0 {
			continue
		}
		for _, want := range upTo(held, 2) {
			token := c.token(*want.Token)
			compare(c, holder.Hex(), precompiles.SpotBalanceQuery{User: holder, Token: *want.Token}, func(r reading, got precompiles.SpotBalance) {
				r.live("the balance", token.CoreAmount(got.Total), want.Total)
				r.live("the hold", token.CoreAmount(got.Hold), want.Hold)
			})
		}
	}
}

func (c *comparison) addMargin(ctx context.Context) {
	for _, user := range c.traders() {
		state, err := c.core.PerpState(ctx, user, hypercore.Perps)
		if !c.read(err) {
			continue
		}
		holder := user.Hex()
		if user == c.vault() || !state.Margin.AccountValue.IsZero() {
			compare(c, holder, precompiles.CoreUserExistsQuery{User: user}, func(r reading, got precompiles.CoreUserExists) {
				r.live("the existence", flag(got.Exists), flag(true))
			})
		}
		compare(c, holder, precompiles.WithdrawableQuery{User: user}, func(r reading, got precompiles.Withdrawable) {
			r.live("withdrawable", got.Withdrawable.Decimal(), state.Withdrawable)
		})
		compare(c, holder, precompiles.AccountMarginSummaryQuery{User: user}, func(r reading, got precompiles.AccountMarginSummary) {
			r.live("accountValue", got.AccountValue.Decimal(), state.Margin.AccountValue)
			r.live("marginUsed", got.MarginUsed.Decimal(), state.Margin.TotalMarginUsed)
			r.live("ntlPos", got.NtlPos.Decimal(), state.Margin.TotalNtlPos)
			r.live("rawUsd", got.RawUSD.Decimal(), state.Margin.TotalRawUSD)
		})
		// A trade changes the largest positions the least.
		slices.SortStableFunc(state.Positions, func(a, b hypercore.AssetPosition) int { return b.Position.Value.Cmp(a.Position.Value) })
		for _, p := range upTo(state.Positions, samples) {
			c.addPosition(user, p.Position)
		}
	}
}

func (c *comparison) addPosition(user common.Address, want hypercore.Position) {
	at := slices.IndexFunc(c.perps, func(p hypercore.Perp) bool { return p.Name == want.Coin })
	if at < 0 {
		return // it was listed a moment ago
	}
	perp, cost := c.perps[at], want.Size.Mul(want.EntryPx)
	if cost.Sign() < 0 {
		cost = hypercore.Decimal{}.Sub(cost)
	}
	use := func(r reading, got precompiles.Position) {
		r.live("a position's size", perpMarket(perp).Size(got.Szi), want.Size)
		r.live("a position's entryNtl", got.EntryNtl.Decimal(), cost)
	}
	compare(c, user.Hex(), precompiles.PositionQuery{User: user, Perp: perp.Index}, use)
	compare(c, user.Hex(), precompiles.Position2Query{User: user, Perp: perp.Index}, use)
}

func (c *comparison) addVaults(ctx context.Context) {
	user := c.user()
	equities, err := askInfo[[]struct {
		VaultAddress common.Address
		Equity       hypercore.Decimal
	}](ctx, c.env, infoRequest{Type: "userVaultEquities", User: &user})
	if !c.read(err) {
		return
	}
	for _, want := range upTo(equities, samples) {
		compare(c, user.Hex(), precompiles.VaultEquityQuery{User: user, Vault: want.VaultAddress}, func(r reading, got precompiles.VaultEquity) {
			r.live("equity", got.Equity.Decimal(), want.Equity)
		})
	}
}

// addStaking needs --account, since a vault does not stake.
func (c *comparison) addStaking(ctx context.Context) {
	if c.account == nil {
		return
	}
	user, hype := *c.account, c.token(c.net.HYPE)
	summary, err := askInfo[struct{ Delegated, Undelegated, TotalPendingWithdrawal hypercore.Decimal }](ctx, c.env, infoRequest{Type: "delegatorSummary", User: &user})
	if !c.read(err) {
		return
	}
	compare(c, user.Hex(), precompiles.DelegatorSummaryQuery{User: user}, func(r reading, got precompiles.DelegatorSummary) {
		r.live("delegated", hype.CoreAmount(got.Delegated), summary.Delegated)
		r.live("undelegated", hype.CoreAmount(got.Undelegated), summary.Undelegated)
		r.live("totalPendingWithdrawal", hype.CoreAmount(got.TotalPendingWithdrawal), summary.TotalPendingWithdrawal)
	})
	if summary.Delegated.IsZero() {
		return
	}
	delegations, err := askInfo[[]struct {
		Validator common.Address
		Amount    hypercore.Decimal
	}](ctx, c.env, infoRequest{Type: "delegations", User: &user})
	if !c.read(err) {
		return
	}
	compare(c, user.Hex(), precompiles.DelegationsQuery{User: user}, func(r reading, got []precompiles.Delegation) {
		staked := map[common.Address]hypercore.CoreWei{}
		for _, d := range got {
			staked[d.Validator] = d.Amount
		}
		for _, want := range delegations {
			r.live("a delegation", hype.CoreAmount(staked[want.Validator]), want.Amount)
		}
	})
}

func (c *comparison) addLending(ctx context.Context) {
	type reserve struct{ BorrowYearlyRate, TotalSupplied, TotalBorrowed hypercore.Decimal }
	reserves, err := askInfo[[]jsonpair.Pair[network.TokenIndex, reserve]](ctx, c.env, infoRequest{Type: "allBorrowLendReserveStates"})
	if !c.read(err) {
		return
	}
	for _, p := range upTo(reserves, samples) {
		token, want := c.token(p.First), p.Second
		compare(c, token.Name, precompiles.BorrowLendReserveStateQuery{Token: p.First}, func(r reading, got precompiles.BorrowLendReserveState) {
			r.live("borrowYearlyRate", hypercore.NewDecimal(new(big.Int).SetUint64(got.BorrowYearlyRateBps), 4), want.BorrowYearlyRate)
			r.live("totalSupplied", token.CoreAmount(got.TotalSupplied), want.TotalSupplied)
			r.live("totalBorrowed", token.CoreAmount(got.TotalBorrowed), want.TotalBorrowed)
		})
	}
	if c.account == nil {
		return
	}
	type lending struct {
		Borrow, Supply struct{ Value hypercore.Decimal }
	}
	state, err := askInfo[struct {
		TokenToState []jsonpair.Pair[network.TokenIndex, lending]
	}](ctx, c.env, infoRequest{Type: "borrowLendUserState", User: c.account})
	if !c.read(err) {
		return
	}
	for _, p := range upTo(state.TokenToState, samples) {
		token, want := c.token(p.First), p.Second
		compare(c, c.account.Hex(), precompiles.BorrowLendUserStateQuery{User: *c.account, Token: p.First}, func(r reading, got precompiles.BorrowLendUserState) {
			r.live("the supply", token.CoreAmount(got.Supply.Value), want.Supply.Value)
			r.live("the debt", token.CoreAmount(got.Borrow.Value), want.Borrow.Value)
		})
	}
}
