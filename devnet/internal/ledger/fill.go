package ledger

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// Fill is one entry of userFills. Its amounts are decimals.
type Fill struct {
	Coin          string      `json:"coin"`
	Price         string      `json:"px"`
	Size          string      `json:"sz"`
	Side          string      `json:"side"`
	Time          int64       `json:"time"`
	StartPosition string      `json:"startPosition"`
	Direction     string      `json:"dir"`
	ClosedPnL     string      `json:"closedPnl"`
	Hash          common.Hash `json:"hash"`
	OrderID       uint64      `json:"oid"`
	Crossed       bool        `json:"crossed"`
	Fee           string      `json:"fee"` // the builder's included
	BuilderFee    string      `json:"builderFee,omitempty"`
	TradeID       uint64      `json:"tid"`
	ClientID      string      `json:"cloid,omitempty"`
	FeeToken      string      `json:"feeToken"`
	TWAP          *uint64     `json:"twapId"`
}

// Side returns "B" for a bid and "A" for an ask.
func (o Order) Side() string {
	if o.IsBuy {
		return "B"
	}
	return "A"
}

// Cloid returns the order's client id, or "" if it has none.
func (o Order) Cloid() string {
	if o.ClientID == noClientID {
		return ""
	}
	return o.ClientID
}

// Fee rates are in millionths. They are those of Hyperliquid's lowest tier.
const (
	perMillion           = 1_000_000
	perpTaker, perpMaker = 450, 150
	spotTaker, spotMaker = 700, 400
)

func (l *Ledger) feeRate(m Asset, taker bool) uint64 {
	rate := uint64(perpMaker)
	switch {
	case m.Pair != nil && taker:
		rate = spotTaker
	case m.Pair != nil:
		rate = spotMaker
	case taker:
		rate = perpTaker
	}
	switch {
	case m.Dex() > 0: // the dex's deployer takes as much as the protocol
		return rate * 2
	case m.Pair != nil && slices.ContainsFunc(l.Pairs, func(p *Pair) bool { return p.Quote == m.Pair.Base }):
		return rate / 5 // a pair of two quote tokens
	}
	return rate
}

// FillOrder fills lots of a resting order at its limit, wherever the market's price is.
func (l *Ledger) FillOrder(r *OrderRecord, lots uint64) error {
	m, _ := l.Asset(r.Asset)
	switch left := r.Left() / m.lot(); {
	case r.Status != "":
		return fmt.Errorf("order %d does not rest: its status is %s", r.ID, r.Status)
	case lots == 0 || lots > left:
		return fmt.Errorf("order %d has %s left, so %s cannot fill", r.ID, Decimal(left, m.SzDecimals), Decimal(lots, m.SzDecimals))
	}
	l.Begin()
	return l.fillResting(m, r, lots)
}

// fillResting fills an order as the maker. Core checks its funds again, and cancels it if
// they fall short.
func (l *Ledger) fillResting(m Asset, r *OrderRecord, lots uint64) error {
	price := r.Price / m.tick()
	if r.ReduceOnly {
		lots = min(lots, l.closable(m, r.Order))
	}
	if !l.canDeal(m, r.Order, lots, price) {
		return errors.New("the fill would take a token's supply past Core's uint64")
	}
	defer l.review(r.User)
	if !l.affords(m, r.Order, lots, price) {
		l.end(r, "marginCanceled")
		return fmt.Errorf("order %d was canceled, because its account no longer has the funds to fill it", r.ID)
	}
	l.fill(m, r, lots, price, false)
	return nil
}

// affords reports whether an account can pay for a fill of its resting order.
func (l *Ledger) affords(m Asset, o Order, lots, price uint64) bool {
	a := l.Account(o.User)
	if m.Pair != nil {
		gives, _ := m.legs(o.IsBuy, lots, price)
		return gives.wei <= a.Spot[gives.token.Index]
	}
	before := l.Position(o.User, m.Perp)
	after, realized := before.after(o.IsBuy, lots, price)
	if after.Lots() <= before.Lots() {
		return true
	}
	l.shareCollateral(o.User) // the mark price may have moved
	mark, margin, leverage := l.Perp(m.Perp).Mark, l.Margin(o.User, m.Dex()), uint64(before.Leverage)
	had, hadProfit := before.At(mark)
	has, hasProfit := after.At(mark)
	return int64(margin.Used-had/leverage+has/leverage) <= margin.AccountValue+a.shared()+realized+hasProfit-hadProfit
}

// fill trades lots of an order with the dealer.
func (l *Ledger) fill(m Asset, r *OrderRecord, lots, price uint64, taker bool) {
	l.Trades++
	f := Fill{
		Coin: m.Name, Price: Decimal(price, m.PriceDecimals), Size: Decimal(lots, m.SzDecimals), Side: r.Side(), Time: l.Now().UnixMilli(),
		Hash: l.hash, OrderID: r.ID, Crossed: taker, TradeID: l.Trades, ClientID: r.Cloid(),
	}
	l.Edit(Dealer).Active = true
	if m.Pair != nil {
		l.tradeSpot(m, r, lots, price, &f)
	} else {
		l.tradePerp(m, r, lots, price, &f)
	}
	a := l.Edit(r.User)
	a.Fills = append(a.Fills, f)
	r.Filled += lots * m.lot()
	if r.Left() == 0 {
		l.end(r, "filled")
	}
}

func (l *Ledger) tradePerp(m Asset, r *OrderRecord, lots, price uint64, f *Fill) {
	a, usdc, before := l.Edit(r.User), l.Token(network.USDC), l.Position(r.User, m.Perp)
	after, profit := before.after(r.IsBuy, lots, price)
	value := m.worth(lots, price)
	fee, builderFee := mulDiv(value, l.feeRate(m, f.Crossed), perMillion), r.Builder.fee(value)
	a.Positions[m.Perp] = after
	a.Perp[m.Dex()] += profit - int64(fee+builderFee)
	l.Edit(Dealer).Spot[usdc.Index] += (fee + uint64(max(-profit, 0))) * weiPerUSD
	l.dealerPays(usdc.Index, uint64(max(profit, 0))*weiPerUSD)
	l.payBuilder(r.Builder, usdc, builderFee*weiPerUSD, f)

	f.StartPosition, f.Direction = BigDecimal(big.NewInt(before.Size), m.SzDecimals), direction(before.Size, after.Size)
	f.ClosedPnL, f.Fee, f.FeeToken = BigDecimal(big.NewInt(profit), USDDecimals), Decimal(fee+builderFee, USDDecimals), usdc.Name
}

func direction(before, after int64) string {
	switch {
	case before > 0 && after < 0:
		return "Long > Short"
	case before < 0 && after > 0:
		return "Short > Long"
	case after > before && before >= 0:
		return "Open Long"
	case after > before:
		return "Close Short"
	case before > 0:
		return "Close Long"
	}
	return "Open Short"
}

// Cost is what an amount of a token cost, in USDC wei.
type Cost struct{ Wei, USDC uint64 }

// of returns the cost of a balance. What has left since took its share of the cost along,
// and what has arrived by other ways than a fill cost nothing.
func (c Cost) of(balance uint64) uint64 {
	if balance >= c.Wei {
		return c.USDC
	}
	return mulDiv(c.USDC, balance, c.Wei)
}

// tradeSpot takes the fee out of what the account gets.
func (l *Ledger) tradeSpot(m Asset, r *OrderRecord, lots, price uint64, f *Fill) {
	a, base, quote := l.Edit(r.User), m.Pair.Base, m.Pair.Quote
	gives, gets := m.legs(r.IsBuy, lots, price)
	start := Cost{a.Spot[base.Index], a.Bought[base.Index].of(a.Spot[base.Index])}
	fee, builderFee := mulDiv(gets.wei, l.feeRate(m, f.Crossed), perMillion), uint64(0)
	if !r.IsBuy { // a builder is paid only in the quote token
		builderFee = r.Builder.fee(gets.wei)
	}
	a.Spot[gives.token.Index] -= gives.wei
	l.Edit(Dealer).Spot[gives.token.Index] += gives.wei
	l.dealerPays(gets.token.Index, gets.wei-fee)
	a.Spot[gets.token.Index] += gets.wei - fee - builderFee
	l.payBuilder(r.Builder, quote, builderFee, f)

	end, profit := Cost{Wei: a.Spot[base.Index]}, new(big.Int)
	if r.IsBuy {
		f.Direction, end.USDC = "Buy", start.USDC+min(l.value(quote, gives.wei), ^start.USDC)
	} else {
		f.Direction, end.USDC = "Sell", start.of(end.Wei)
		sold := mulDiv(start.USDC-end.USDC, pow10(quote.WeiDecimals), max(l.Price(quote), 1))
		profit.Sub(new(big.Int).SetUint64(gets.wei), new(big.Int).SetUint64(sold))
	}
	a.Bought[base.Index] = end
	f.StartPosition, f.ClosedPnL = base.Text(start.Wei), BigDecimal(profit, quote.WeiDecimals)
	f.Fee, f.FeeToken = gets.token.Text(fee+builderFee), gets.token.Name
}
