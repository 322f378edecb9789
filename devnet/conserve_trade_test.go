package devnet_test

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/codec/decimal"
)

// This file adds trading to the model of conserve_test.go. It keeps its books as a
// clearinghouse does, in cash and coins, and knows nothing of entry prices.

// market is where the model trades. Its prices lie between 90 and 110 steps, and its sizes
// between 10 and 30 units, so that every order is valid and can be paid for.
type market struct {
	name, step, unit string
	perp             bool
}

var (
	purrMarket = market{"PURR", "0.002", "7", false}
	hypeMarket = market{"HYPE", "0.4", "0.03", false}
	markets    = []market{purrMarket, hypeMarket, {"SOL", "2.01", "0.01", true}, {"BTC", "1003", "0.00003", true}}
)

type modelOrder struct {
	user        devnet.Account
	market      market
	isBuy       bool
	price, left int64 // in steps and units
}

type exposure struct {
	user common.Address
	perp string
}

// trades is what the model knows of the markets.
type trades struct {
	prices  map[market]int64
	resting map[uint64]modelOrder
	// rawUSD is an account's perp balance less all that it has paid for positions and in
	// fees, and coins are its positions. Both are in units of 10^-18.
	rawUSD map[common.Address]*big.Int
	coins  map[exposure]*big.Int
}

func cloneAmounts[K comparable](amounts map[K]*big.Int) map[K]*big.Int {
	c := map[K]*big.Int{}
	for key, amount := range amounts {
		c[key] = new(big.Int).Set(amount)
	}
	return c
}

func (t trades) clone() trades {
	return trades{maps.Clone(t.prices), maps.Clone(t.resting), cloneAmounts(t.rawUSD), cloneAmounts(t.coins)}
}

func times(text string, n int64) *big.Int { return new(big.Int).Mul(fine(text), big.NewInt(n)) }

func product(a, b *big.Int) *big.Int { return new(big.Int).Div(new(big.Int).Mul(a, b), fine("1")) }

// share returns a rate of an amount, rounded down to a number of decimals.
func share(amount *big.Int, rate string, decimals int) *big.Int {
	fee := product(amount, fine(rate))
	return fee.Sub(fee, new(big.Int).Mod(fee, decimal.Pow10(18-decimals)))
}

func (m *model) openMarkets(users []devnet.Account) {
	m.trades = trades{map[market]int64{}, map[uint64]modelOrder{}, map[common.Address]*big.Int{}, map[exposure]*big.Int{}}
	for _, user := range users {
		m.rawUSD[user.Address()] = fine("1000")
		for _, market := range markets {
			m.coins[exposure{user.Address(), market.name}] = new(big.Int)
		}
	}
	for _, market := range markets {
		m.setPrice(market, 100)
	}
}

func (m *model) fill(o modelOrder, units, steps int64, taker bool) {
	m.counts[fmt.Sprintf("fill, perp %t, taker %t", o.market.perp, taker)]++
	user, size := o.user.Address(), times(o.market.unit, units)
	value := product(size, times(o.market.step, steps))
	if o.market.perp {
		raw, coins := m.rawUSD[user], m.coins[exposure{user, o.market.name}]
		raw.Sub(raw, share(value, map[bool]string{true: "0.00045", false: "0.00015"}[taker], 6))
		if !o.isBuy {
			size.Neg(size)
			value.Neg(value)
		}
		raw.Sub(raw, value)
		coins.Add(coins, size)
		return
	}
	gives, gets, paid, got := "USDC", o.market.name, value, size
	if !o.isBuy {
		gives, gets, paid, got = gets, gives, got, paid
	}
	m.want[holding{user, gives}].sub(onCore, paid)
	m.want[holding{user, gets}].add(onCore, got)
	m.want[holding{user, gets}].sub(onCore, share(got, map[bool]string{true: "0.0007", false: "0.0004"}[taker], m.token(gets).WeiDecimals))
}

func (m *model) setPrice(market market, steps int64) {
	m.prices[market] = steps
	if price := decimal.Format(times(market.step, steps), 18); market.perp {
		m.price(market.name, price)
	} else {
		m.ok(m.SetSpotPrice(market.name, price))
	}
	for id, o := range m.resting {
		if o.market == market && o.crosses(steps) {
			m.fill(o, o.left, o.price, false)
			delete(m.resting, id)
		}
	}
}

func (o modelOrder) crosses(price int64) bool {
	return o.isBuy && o.price >= price || !o.isBuy && o.price <= price
}

func (m *model) place(o modelOrder) {
	tif, price := []string{"Gtc", "Alo", "Ioc"}[m.random.IntN(3)], m.prices[o.market]
	order := strings.Join([]string{
		map[bool]string{true: "buy", false: "sell"}[o.isBuy], decimal.Format(times(o.market.unit, o.left), 18), o.market.name, decimal.Format(times(o.market.step, o.price), 18), tif,
	}, " ")
	switch crosses := o.crosses(price); {
	case crosses && tif != "Alo":
		m.fills(o.user, order)
		m.fill(o, o.left, price, true)
	case !crosses && tif != "Ioc":
		m.resting[m.rests(o.user, order)] = o
	default:
		require.Contains(m.t, m.order(o.user, order), "immediately match")
	}
}

func (m *model) trade(user devnet.Account) {
	market, steps := markets[m.random.IntN(len(markets))], 90+m.random.Int64N(21)
	kind, ids := m.random.IntN(8), slices.Sorted(maps.Keys(m.resting))
	switch {
	case kind < 2:
		m.setPrice(market, steps)
	case kind < 6 || len(ids) == 0:
		// One account starts with no HYPE, and so can only buy it.
		isBuy := m.random.IntN(2) == 0 || market == hypeMarket && m.want[holding{user.Address(), "HYPE"}][onCore].Cmp(fine("1000")) < 0
		m.place(modelOrder{user, market, isBuy, steps, 10 + m.random.Int64N(21)})
	default:
		id := ids[m.random.IntN(len(ids))]
		o := m.resting[id]
		delete(m.resting, id)
		if kind == 6 {
			require.Equal(m.t, `"success"`, m.cancel(o.user, o.market.name, id))
			return
		}
		units := 1 + m.random.Int64N(o.left)
		m.ok(m.FillOrder(id, decimal.Format(times(o.market.unit, units), 18)))
		m.fill(o, units, o.price, false)
		if o.left -= units; o.left > 0 {
			m.resting[id] = o
		}
	}
}

// checkTrades compares an account's value, positions and holds with the model's.
func (m *model) checkTrades(user common.Address) {
	value, sizes := new(big.Int).Set(m.rawUSD[user]), map[string]string{}
	for _, market := range markets {
		if coins := m.coins[exposure{user, market.name}]; coins.Sign() != 0 {
			value.Add(value, product(coins, times(market.step, m.prices[market])))
			sizes[market.name] = decimal.Format(coins, 18)
		}
	}
	state := must(m.core.PerpState(ctx, user, ""))
	require.Equal(m.t, decimal.Format(value, 18), state.Margin.AccountValue.String())
	require.Len(m.t, state.Positions, len(sizes))
	for _, p := range state.Positions {
		require.Equal(m.t, sizes[p.Position.Coin], p.Position.Size.String())
	}
	holds := map[string]*big.Int{"USDC": {}, "PURR": {}, "HYPE": {}}
	for _, o := range m.resting {
		token, amount := o.market.name, times(o.market.unit, o.left)
		if o.isBuy {
			token, amount = "USDC", product(amount, times(o.market.step, o.price))
		}
		if o.user.Address() == user && !o.market.perp {
			holds[token].Add(holds[token], amount)
		}
	}
	for token, hold := range holds {
		require.Equal(m.t, decimal.Format(hold, 18), must(m.core.SpotState(ctx, user)).Balance(m.token(token).Index).Hold.String(), token)
	}
}

// perpBalance returns an account's value in perps without its unrealized profit, which
// nobody has paid yet.
func (w *world) perpBalance(user common.Address) *big.Int {
	state := must(w.core.PerpState(ctx, user, ""))
	balance := state.Margin.AccountValue
	for _, p := range state.Positions {
		balance = balance.Sub(p.Position.UnrealizedPnL)
	}
	return fine(balance.String())
}
