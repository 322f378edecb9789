package ledger

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// Dealer is the account that takes the other side of every fill, and gets the fees.
// Nobody has its key.
var Dealer = common.HexToAddress("0x000000000000000000000000000000000000b00c")

const (
	firstSpotAsset = 10_000
	builderOffset  = 100_000
	// OrderDecimals is the scale of an order's price and size.
	OrderDecimals = 8
)

// Asset is what orders need to know of a perp or a spot pair. Price is in ticks, which
// are units of 10^-PriceDecimals, and a lot is 10^-SzDecimals.
type Asset struct {
	ID                        uint32
	Name                      string
	SzDecimals, PriceDecimals int
	Price                     uint64
	// Pair is nil for a perp, and Perp is the perp's index.
	Pair *Pair
	Perp uint32
}

// Asset finds a market by an order's asset id.
func (l *Ledger) Asset(id uint32) (Asset, bool) {
	index := id
	switch {
	case id >= builderOffset+PerpsPerDex:
		index -= builderOffset
	case id >= firstSpotAsset:
		p := l.Pair(id - firstSpotAsset)
		if p == nil {
			return Asset{}, false
		}
		return p.Asset(), true
	}
	if l.Perp(index) == nil {
		return Asset{}, false
	}
	return l.PerpAsset(index), true
}

// Asset returns the pair as a market.
func (p *Pair) Asset() Asset {
	return Asset{ID: firstSpotAsset + p.Index, Name: p.Name(), SzDecimals: p.Base.SzDecimals, PriceDecimals: p.PriceDecimals(), Price: p.Price, Pair: p}
}

// PerpAsset returns a perp that exists as a market.
func (l *Ledger) PerpAsset(index uint32) Asset {
	p, id := l.Perp(index), index
	if index >= PerpsPerDex {
		id += builderOffset
	}
	return Asset{ID: id, Name: p.Name, SzDecimals: p.SzDecimals, PriceDecimals: p.PriceDecimals(), Price: p.Mark, Perp: index}
}

// Dex returns the perp's dex. Spot orders are listed with the first dex.
func (m Asset) Dex() uint32 { return m.Perp / PerpsPerDex }

// lot and tick return the market's smallest size and price in an order's units.
func (m Asset) lot() uint64  { return pow10(OrderDecimals - m.SzDecimals) }
func (m Asset) tick() uint64 { return pow10(OrderDecimals - m.PriceDecimals) }

// onTick reports whether an order's price is whole, or has at most 5 significant
// figures and no more decimals than the market's prices.
func (m Asset) onTick(price uint64) bool {
	figures := price
	for figures >= 10 && figures%10 == 0 {
		figures /= 10
	}
	return price%pow10(OrderDecimals) == 0 || price%m.tick() == 0 && figures < 100_000
}

// worth returns the value of lots at a price: in millionths of a dollar for a perp, and
// in the quote token's wei for a pair. It is capped at the largest uint64.
func (m Asset) worth(lots, price uint64) uint64 {
	value := mulDiv(lots, price, 1)
	if m.Pair == nil || value == math.MaxUint64 {
		return value
	}
	return mulDiv(value, pow10(m.Pair.Quote.WeiDecimals), pow10(OrderDecimals))
}

// legs returns what the buyer or the seller of lots gives and gets in a pair, before fees.
func (m Asset) legs(isBuy bool, lots, price uint64) (gives, gets charge) {
	base := charge{m.Pair.Base, Spot, mulDiv(lots, pow10(m.Pair.Base.WeiDecimals-m.SzDecimals), 1)}
	quote := charge{m.Pair.Quote, Spot, m.worth(lots, price)}
	if isBuy {
		return quote, base
	}
	return base, quote
}

// depth returns how many of an order's lots the dealer takes at the market's price.
func (l *Ledger) depth(m Asset, o Order) uint64 {
	limit, lots := o.Price/m.tick(), o.Left()/m.lot()
	if m.Price == 0 || o.IsBuy && limit < m.Price || !o.IsBuy && limit > m.Price {
		return 0
	}
	if most, limited := l.Depth[m.ID]; limited {
		return min(lots, most)
	}
	return lots
}

// SetPrice sets a pair's price or a perp's mark price, and fills the resting orders that
// it reaches. The price passes each order's limit on its way, so the order's margin is
// checked at that price.
func (l *Ledger) SetPrice(m Asset, price uint64) {
	from := cmp.Or(m.Price, price)
	set := func(price uint64) {
		if m.Pair != nil {
			m.Pair.Price = price
		} else {
			l.Perp(m.Perp).Mark = price
		}
	}
	m.Price = price
	users := slices.SortedFunc(maps.Keys(l.accounts), common.Address.Cmp)
	for _, r := range l.reached(m, users) {
		if r.Status != "" {
			continue // an earlier fill closed the position that it was to reduce
		}
		set(min(max(r.Price/m.tick(), min(from, price)), max(from, price)))
		l.Begin()
		_ = l.fillResting(m, r, l.depth(m, r.Order)) // an order that cannot fill says why in its status, or rests on
	}
	set(price)
	for _, user := range users {
		l.shareCollateral(user)
	}
}

// reached returns the resting orders that can fill at a market's price: the best bid
// first, then the best ask, and at one price the oldest first.
func (l *Ledger) reached(m Asset, users []common.Address) (orders []*OrderRecord) {
	for _, user := range users {
		for _, r := range l.OpenOrders(user) {
			if r.Asset == m.ID && l.depth(m, r.Order) > 0 {
				orders = append(orders, r)
			}
		}
	}
	slices.SortFunc(orders, func(a, b *OrderRecord) int {
		switch {
		case a.IsBuy != b.IsBuy:
			return int(signed(1, b.IsBuy))
		case a.IsBuy:
			return cmp.Or(cmp.Compare(b.Price, a.Price), cmp.Compare(a.ID, b.ID))
		}
		return cmp.Or(cmp.Compare(a.Price, b.Price), cmp.Compare(a.ID, b.ID))
	})
	return orders
}

// canDeal reports whether a fill keeps every token's balances within a uint64.
func (l *Ledger) canDeal(m Asset, o Order, lots, price uint64) bool {
	if m.Pair == nil {
		value := m.worth(lots, price) // no profit, loss or fee is more than this and the entry notional
		return value <= MaxNotional && 2*value+l.Position(o.User, m.Perp).EntryNotional <= l.Room(l.Token(network.USDC))/weiPerUSD
	}
	_, gets := m.legs(o.IsBuy, lots, price)
	held := l.Account(Dealer).Spot[gets.token.Index]
	return gets.wei < math.MaxUint64 && (gets.wei <= held || gets.wei-held <= l.Room(gets.token))
}

// dealerPays takes wei from the dealer's spot balance, and mints what that lacks.
func (l *Ledger) dealerPays(token network.TokenIndex, wei uint64) {
	d := l.Edit(Dealer)
	d.Spot[token] -= min(d.Spot[token], wei)
}
