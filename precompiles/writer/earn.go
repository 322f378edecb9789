package writer

import (
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/precompiles"
)

const maxPendingWithdrawals = 5

// leastVaultPayout is what is left of a withdrawal at worst, after the leader's
// tenth of the profit and the cost of closing positions.
var leastVaultPayout = hypercore.NewDecimal(big.NewInt(8), 1)

func (p *planner) checkLock(what string, until precompiles.Millis, now time.Time) {
	if end := until.Time(); end.After(now) {
		p.refuse(CodeLocked, "%s is locked until %s, for another %s", what, end.Format(time.RFC3339), end.Sub(now).Round(time.Second))
	}
}

func (p *planner) vaultTransfer(a precompiles.VaultTransfer) error {
	var r reads
	held := ask(&r, precompiles.VaultEquityQuery{User: p.From, Vault: a.Vault})
	balances := p.askDollars(&r)
	snapshot, err := p.run(&r)
	if err != nil {
		return err
	}
	spot, cash := balances()
	if p.unified(p.From) {
		cash = spot
	}
	// Equity moves with prices, so only the cash can show the amount.
	amount := a.USD.Decimal()
	equity := funds{watch{What: fmt.Sprintf("the equity in vault %s", a.Vault), Quantity: vaultEquity, User: p.From, Address: a.Vault, Places: usdPlaces}, held.Equity.Decimal()}
	if a.IsDeposit {
		p.draw(cash, amount)
		p.watch(equity.moves(true), cash.falls(amount, whole(0)))
		return nil
	}
	p.draw(equity, amount)
	p.checkLock(equity.What, held.LockedUntil, snapshot.Time)
	payout := cash.rises(amount)
	payout.Least = new(amount.Mul(leastVaultPayout))
	p.watch(equity.moves(false), payout)
	return nil
}

func (p *planner) stakingFunds(summary precompiles.DelegatorSummary) funds {
	w := watch{What: "the undelegated HYPE in the staking account", Quantity: undelegated, User: p.From, Places: int(hypeInfo.WeiDecimals)}
	return funds{w, hypeInfo.Amount(summary.Undelegated)}
}

func (p *planner) delegate(a precompiles.TokenDelegate) error {
	var r reads
	summary := ask(&r, precompiles.DelegatorSummaryQuery{User: p.From})
	delegations := ask(&r, precompiles.DelegationsQuery{User: p.From})
	snapshot, err := p.run(&r)
	if err != nil {
		return err
	}
	staking, amount := p.stakingFunds(*summary), hypeInfo.Amount(a.Amount)
	if !a.IsUndelegate {
		p.draw(staking, amount)
		p.watch(staking.falls(amount, whole(0)))
		return nil
	}
	var stake precompiles.Delegation
	if at := slices.IndexFunc(*delegations, func(d precompiles.Delegation) bool { return d.Validator == a.Validator }); at >= 0 {
		stake = (*delegations)[at]
	}
	what := fmt.Sprintf("the stake with %s", a.Validator)
	p.draw(funds{watch{What: what}, hypeInfo.Amount(stake.Amount)}, amount)
	p.checkLock(what, stake.LockedUntil, snapshot.Time)
	p.watch(staking.rises(amount))
	return nil
}

func (p *planner) stakingDeposit(a precompiles.StakingDeposit) error {
	balance, err := p.w.core.SpotBalance(p.ctx, p.From, p.net.HYPE)
	if err != nil {
		return err
	}
	amount := hypeInfo.Amount(a.Amount)
	p.draw(spotFunds(p.From, p.net.HYPE, hypeInfo, balance), amount)
	p.warn(CodeLocked, "HYPE takes 7 days to come back from the staking account")
	p.watch(p.stakingFunds(precompiles.DelegatorSummary{}).rises(amount))
	return nil
}

func (p *planner) stakingWithdraw(a precompiles.StakingWithdraw) error {
	summary, err := p.w.core.DelegatorSummary(p.ctx, p.From)
	if err != nil {
		return err
	}
	staking, amount := p.stakingFunds(summary), hypeInfo.Amount(a.Amount)
	p.draw(staking, amount)
	if summary.PendingWithdrawals >= maxPendingWithdrawals {
		p.refuse(CodeLocked, "%d withdrawals are in the 7-day queue, which holds no more: wait for one to end", summary.PendingWithdrawals)
	}
	p.watch(watch{What: "the HYPE in the 7-day queue", Quantity: unstaking, User: p.From, Places: staking.Places}.rises(amount))
	return nil
}

func (p *planner) lend(a precompiles.BorrowLend) error {
	if a.Operation > precompiles.LendWithdraw {
		p.refuse(CodeInvalidAction, "operation %d is neither supply (0) nor withdraw (1)", a.Operation)
		return nil
	}
	var r reads
	info := askToken(&r, a.Token)
	reserve := ask(&r, precompiles.BorrowLendReserveStateQuery{Token: a.Token})
	state := ask(&r, precompiles.BorrowLendUserStateQuery{User: p.From, Token: a.Token})
	balance := ask(&r, precompiles.SpotBalanceQuery{User: p.From, Token: a.Token})
	if _, err := p.run(&r); err != nil {
		return err
	}
	spot := spotFunds(p.From, a.Token, *info, *balance)
	lent := funds{watch{What: "the supplied " + info.Name, Quantity: supplied, User: p.From, Index: uint64(a.Token), Places: spot.Places}, info.Amount(state.Supply.Value)}
	supplying, source := a.Operation == precompiles.LendSupply, lent
	if supplying {
		source = spot
	}
	amount := info.Amount(a.Amount)
	switch {
	case a.Amount == 0 && source.free.IsZero():
		p.refuse(CodeBalanceShort, "%s has nothing free", source.What)
	case a.Amount == 0:
		p.warn(CodeWholeBalance, "an amount of zero means all that is free, now %s", source.free)
	default:
		p.draw(source, amount)
		if !supplying && !p.Findings.Has(CodeBalanceShort) {
			p.draw(funds{watch{What: "the lending reserve"}, info.Amount(reserve.Balance)}, amount)
		}
	}
	switch {
	case a.Amount == 0:
		p.watch(lent.moves(supplying), spot.moves(!supplying))
	case supplying:
		p.watch(lent.moves(true), spot.falls(amount, whole(0)))
	default:
		p.watch(lent.moves(false), spot.rises(amount))
	}
	return nil
}
