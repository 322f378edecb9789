package ledger

import (
	"maps"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// Margin sums up an account on one dex, in millionths of a dollar.
type Margin struct {
	AccountValue, RawUSD                      int64
	Notional, Used, Maintenance, Withdrawable uint64
	// Needed is Used, and the margin that resting orders would add to it.
	Needed uint64
}

// exposure is the value of a position at the mark price, and of the orders on each side
// of it at their limits, in millionths of a dollar.
type exposure struct{ position, buys, sells int64 }

func (e exposure) with(isBuy bool, value uint64) exposure {
	if isBuy {
		e.buys += int64(value)
	} else {
		e.sells += int64(value)
	}
	return e
}

// worst returns the position's value once all the orders on one side have filled.
func (e exposure) worst() uint64 { return uint64(max(e.position+e.buys, e.sells-e.position)) }

// exposures returns an account's exposure to each perp. Reduce-only orders add none.
func (l *Ledger) exposures(user common.Address) map[uint32]exposure {
	all := map[uint32]exposure{}
	for index, p := range l.Account(user).Positions {
		notional, _ := p.At(l.Perp(index).Mark)
		all[index] = exposure{position: signed(notional, p.Size > 0)}
	}
	for _, r := range l.OpenOrders(user) {
		if m, _ := l.Asset(r.Asset); m.Pair == nil && !r.ReduceOnly {
			all[m.Perp] = all[m.Perp].with(r.IsBuy, m.worth(r.Left()/m.lot(), r.Price/m.tick()))
		}
	}
	return all
}

// Margin values an account's positions at the mark prices.
func (l *Ledger) Margin(user common.Address, dex uint32) Margin {
	l.needDex(dex)
	balance := l.Account(user).Perp[dex]
	m := Margin{AccountValue: balance, RawUSD: balance}
	for index, e := range l.exposures(user) {
		if index/PerpsPerDex != dex {
			continue
		}
		perp, p := l.Perp(index), l.Position(user, index)
		notional, profit := p.At(perp.Mark)
		m.AccountValue += profit
		m.RawUSD -= signed(p.EntryNotional, p.Size > 0)
		m.Notional += notional
		m.Used += notional / uint64(p.Leverage)
		m.Needed += e.worst() / uint64(p.Leverage)
		m.Maintenance += notional / (2 * uint64(perp.MaxLeverage))
	}
	// After a transfer, the account must still hold a tenth of its positions' value.
	m.Withdrawable = uint64(max(0, m.AccountValue-int64(max(m.Needed, m.Notional/10))))
	return m
}

// shared returns what a unified account's spot balance adds to the value of each dex.
func (a *Account) shared() int64 {
	if !a.Unified() {
		return 0
	}
	return int64(a.Free(network.USDC) / weiPerUSD)
}

// spare returns the margin that is left for new orders on a dex. It may be negative.
func (l *Ledger) spare(user common.Address, dex uint32) int64 {
	m := l.Margin(user, dex)
	return m.AccountValue + l.Account(user).shared() - int64(m.Needed)
}

// payable caps an amount that leaves a dex. The part above the balance is unrealized
// profit, and paying it makes new USDC, whose supply must still fit a uint64.
func (l *Ledger) payable(user common.Address, dex uint32, usd uint64) uint64 {
	balance := uint64(max(l.Account(user).Perp[dex], 0))
	if usd <= balance {
		return usd
	}
	return min(usd, balance+l.Room(l.Token(network.USDC))/weiPerUSD)
}

// shareCollateral leaves on each dex of a unified account just the margin that it needs.
// The rest goes to spot, unrealized profit included, and spot makes up what is lacking.
func (l *Ledger) shareCollateral(user common.Address) {
	a := l.Account(user)
	if !a.Unified() {
		return
	}
	for index := range l.exposures(user) {
		a.Perp[index/PerpsPerDex] += 0 // makes sure that the map has this dex
	}
	dexes := slices.Sorted(maps.Keys(a.Perp))
	excess := func(dex uint32) int64 {
		m := l.Margin(user, dex)
		return m.AccountValue - int64(m.Needed)
	}
	for _, dex := range dexes {
		if wei := l.payable(user, dex, uint64(max(excess(dex), 0))) * weiPerUSD; wei > 0 {
			a.debit(dex, network.USDC, wei)
			a.credit(Spot, network.USDC, wei)
		}
	}
	for _, dex := range dexes {
		if usd := min(-excess(dex), a.shared()); usd > 0 {
			a.debit(Spot, network.USDC, uint64(usd)*weiPerUSD)
			a.credit(dex, network.USDC, uint64(usd)*weiPerUSD)
		}
	}
}

// SpotBalance is a balance as Core shows it. Total and Hold are in the token's wei, and
// EntryNotional is in USDC wei.
type SpotBalance struct{ Total, Hold, EntryNotional uint64 }

// SpotBalance returns an account's balance of a token. The USDC of a unified account
// includes its margin on every dex, which is on hold.
func (l *Ledger) SpotBalance(user common.Address, token network.TokenIndex) SpotBalance {
	a := l.Account(user)
	total := a.Spot[token]
	if a.Unified() && token == network.USDC {
		for dex := range a.Perp {
			total += l.payable(user, dex, uint64(max(l.Margin(user, dex).AccountValue, 0))) * weiPerUSD
		}
	}
	return SpotBalance{total, total - a.Free(token), a.Bought[token].of(total)}
}

// LiquidationPrice returns the mark price, in dollars, at which an open position would
// take its account down to the maintenance margin, or nil if there is no such price.
func (l *Ledger) LiquidationPrice(user common.Address, index uint32) *big.Rat {
	a, perp, p := l.Account(user), l.Perp(index), l.Position(user, index)
	dexes := []uint32{index / PerpsPerDex}
	if a.Unified() {
		dexes = slices.Collect(maps.Keys(a.Perp))
	}
	cushion := a.shared()
	for _, dex := range dexes {
		m := l.Margin(user, dex)
		cushion += m.AccountValue - int64(m.Maintenance)
	}
	// The account's value moves by the size for each tick, and its maintenance margin by a part of that.
	leverage := 2 * int64(perp.MaxLeverage)
	move := big.NewRat(cushion, p.Size)
	move.Mul(move, big.NewRat(leverage, leverage-signed(1, p.Size > 0)))
	price := new(big.Rat).SetUint64(perp.Mark)
	if price.Sub(price, move).Sign() <= 0 {
		return nil
	}
	return price.Quo(price, new(big.Rat).SetUint64(pow10(perp.PriceDecimals())))
}
