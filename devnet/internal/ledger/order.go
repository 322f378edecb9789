package ledger

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
)

// The times in force, as CoreWriter numbers them.
const (
	ALO uint8 = iota + 1
	GTC
	IOC
)

// noClientID is the ClientID of an order that has none.
const noClientID = "0x00000000000000000000000000000000"

const (
	maxOpenOrders = 1000
	// minOrderValue is in dollars, or in whole quote tokens.
	minOrderValue = 10
	// priceBand is the factor by which a limit may differ from the market's price.
	priceBand = 5
)

// Order is a limit order. Price, Size and Filled are × 10^8.
type Order struct {
	ID          uint64         `json:"oid"`
	User        common.Address `json:"user"`
	Asset       uint32         `json:"asset"`
	IsBuy       bool           `json:"isBuy"`
	Price       uint64         `json:"limitPx,string"`
	Size        uint64         `json:"sz,string"`
	ReduceOnly  bool           `json:"reduceOnly"`
	TimeInForce uint8          `json:"tif"`
	ClientID    string         `json:"cloid"`
	// Canceled is set if its owner or Core canceled it.
	Canceled bool `json:"canceled"`
	// Filled is the part of Size that has traded.
	Filled uint64 `json:"filledSz,string"`
	// Status is empty while the order rests. Then it is Core's word for how it ended, such as
	// "filled", "canceled" or "marginCanceled".
	Status string `json:"status,omitempty"`
}

// Left returns the size that has not traded.
func (o Order) Left() uint64 { return o.Size - o.Filled }

// OrderRecord is an order, with the times in milliseconds at which it was placed and
// got its status.
type OrderRecord struct {
	Order
	Builder      Builder
	Placed, Time int64
}

// Rejected reports whether Core refused the order when it was placed.
func (r OrderRecord) Rejected() bool { return strings.HasSuffix(r.Status, "Rejected") }

// Order returns the order with an id, or nil. The pointer is good until the next order is placed.
func (l *Ledger) Order(id uint64) *OrderRecord {
	if id == 0 || id > uint64(len(l.Orders)) {
		return nil
	}
	return &l.Orders[id-1]
}

// OpenOrders returns an account's resting orders, oldest first.
func (l *Ledger) OpenOrders(user common.Address) (orders []*OrderRecord) {
	for _, id := range l.Account(user).Resting {
		orders = append(orders, l.Order(id))
	}
	return orders
}

// CheckOrder returns an order's market, or the fault that Core finds before it looks at
// the account's funds. One such fault fails a whole batch, and leaves no record.
func (l *Ledger) CheckOrder(o Order, builder Builder) (Asset, error) {
	m, known := l.Asset(o.Asset)
	switch {
	case !known:
		return m, rejectf("Invalid asset. asset=%d", o.Asset)
	case o.TimeInForce < ALO || o.TimeInForce > IOC:
		return m, rejectf("Invalid time in force %d.", o.TimeInForce)
	case o.ReduceOnly && m.Pair != nil:
		return m, rejectf("Reduce-only is invalid for spot trading.")
	case o.Size == 0:
		return m, rejectf("Order has zero size.")
	case o.Size%m.lot() != 0:
		return m, rejectf("Order has invalid size.")
	case o.Price == 0:
		return m, rejectf("Order has invalid price.")
	case !m.onTick(o.Price):
		return m, rejectf("Price must be divisible by tick size. asset=%d", o.Asset)
	}
	if limit := o.Price / m.tick(); m.Price > 0 && (mulDiv(limit, priceBand, 1) <= m.Price || limit > mulDiv(m.Price, priceBand, 1)) {
		return m, rejectf("Order price cannot be more than 80%% away from the reference price")
	}
	return m, l.checkBuilder(m, o.User, builder)
}

// PlaceOrder fills what it can of an order at the market's price, and rests the remainder
// unless the order is IOC. It returns the order as it then is.
func (l *Ledger) PlaceOrder(o Order, builder Builder) (Order, error) {
	m, err := l.CheckOrder(o, builder)
	if err != nil {
		return o, err
	}
	now := l.Now().UnixMilli()
	o.ID = uint64(len(l.Orders) + 1)
	if lots := l.closable(m, o); o.ReduceOnly && lots > 0 {
		o.Size = min(o.Size/m.lot(), lots) * m.lot()
	}
	l.Orders = append(l.Orders, OrderRecord{o, builder, now, now})
	r, a := l.Order(o.ID), l.Edit(o.User)
	lots, no := l.admit(m, o)
	if no != nil {
		l.end(r, no.status)
		return r.Order, rejectf("%s asset=%d", no.text, o.Asset)
	}
	a.Resting, a.OrderHistory = append(a.Resting, o.ID), append(a.OrderHistory, *r)
	if lots > 0 {
		l.fill(m, r, lots, m.Price, true)
	}
	if r.Status == "" && o.TimeInForce == IOC {
		l.end(r, "filled") // Core's word for an IOC order that filled in part, too
	}
	l.review(o.User)
	return r.Order, nil
}

// closable returns the lots of the account's position that an order can close.
func (l *Ledger) closable(m Asset, o Order) uint64 {
	if m.Pair != nil {
		return 0
	}
	return l.Position(o.User, m.Perp).closable(o.IsBuy)
}

// rejection is an order's status and its error text.
type rejection struct{ status, text string }

// admit returns the lots of a new order that fill at once, or why Core rejects it.
func (l *Ledger) admit(m Asset, o Order) (uint64, *rejection) {
	lots, size, price := l.depth(m, o), o.Size/m.lot(), o.Price/m.tick()
	if lots > 0 {
		price = m.Price
	}
	least, leastText := minOrderValue*pow10(USDDecimals), fmt.Sprintf("$%d", minOrderValue)
	if m.Pair != nil {
		least, leastText = mulDiv(minOrderValue, pow10(m.Pair.Quote.WeiDecimals), 1), fmt.Sprintf("%d %s", minOrderValue, m.Pair.Quote.Name)
	}
	switch closable := l.closable(m, o); {
	case o.ReduceOnly && closable == 0:
		return 0, &rejection{"reduceOnlyRejected", "Reduce only order would increase position."}
	case m.worth(size, price) < least && (!o.ReduceOnly || size < closable):
		return 0, &rejection{"minTradeNtlRejected", "Order must have minimum value of " + leastText + "."}
	case o.TimeInForce == ALO && lots > 0:
		return 0, &rejection{"badAloPxRejected", fmt.Sprintf("Post only order would have immediately matched, bbo was %s@%[1]s.", Decimal(price, m.PriceDecimals))}
	case o.TimeInForce == IOC && lots == 0:
		return 0, &rejection{"iocCancelRejected", "Order could not immediately match against any resting orders."}
	case o.TimeInForce != IOC && lots < size && len(l.Account(o.User).Resting) >= maxOpenOrders:
		return 0, &rejection{"tooManyOpenOrdersRejected", "Too many open orders."}
	}
	var no *rejection
	if m.Pair != nil {
		lots, no = l.admitSpot(m, o, lots)
	} else if !o.ReduceOnly {
		no = l.admitPerp(m, o, lots)
	}
	if no == nil && lots > 0 && !l.canDeal(m, o, lots, price) {
		no = &rejection{"marketOrderNoLiquidityRejected", "No liquidity available for market order."}
	}
	return lots, no
}

// admitSpot cuts an IOC order down to what the account can pay. Any other order must be
// covered in full at its limit.
func (l *Ledger) admitSpot(m Asset, o Order, lots uint64) (uint64, *rejection) {
	gives, _ := m.legs(o.IsBuy, o.Size/m.lot(), o.Price/m.tick())
	free := l.Account(o.User).Free(gives.token.Index)
	covered := gives.wei <= free
	if o.TimeInForce == IOC {
		each, _ := m.legs(o.IsBuy, 1, m.Price)
		lots = min(lots, free/max(each.wei, 1))
		gives, _ = m.legs(o.IsBuy, lots, m.Price)
		covered = lots > 0 && gives.wei <= free
	}
	if !covered {
		return 0, &rejection{"insufficientSpotBalanceRejected", "Insufficient spot balance"}
	}
	return lots, nil
}

// admitPerp checks the margin that an order adds. What fills at once counts at the mark
// price, and the remainder at its limit.
func (l *Ledger) admitPerp(m Asset, o Order, lots uint64) *rejection {
	value := min(m.worth(lots, m.Price), MaxNotional+1)
	if o.TimeInForce != IOC {
		value += min(m.worth(o.Size/m.lot()-lots, o.Price/m.tick()), MaxNotional+1)
	}
	e, leverage := l.exposures(o.User)[m.Perp], uint64(l.Position(o.User, m.Perp).Leverage)
	before, after := e.worst(), e.with(o.IsBuy, value).worst()
	switch {
	case after > before && int64(after/leverage-before/leverage) > l.spare(o.User, m.Dex()):
		return &rejection{"perpMarginRejected", "Insufficient margin to place order."}
	case value > MaxNotional || after > max(before, MaxNotional):
		return &rejection{"perpMaxPositionRejected", "Order would cause position to exceed margin tier limit at current leverage."}
	}
	return nil
}

// end gives an order its last status.
func (l *Ledger) end(r *OrderRecord, status string) {
	r.Status, r.Time, r.Canceled = status, l.Now().UnixMilli(), strings.HasSuffix(strings.ToLower(status), "canceled")
	a := l.Edit(r.User)
	a.Resting = slices.DeleteFunc(a.Resting, func(id uint64) bool { return id == r.ID })
	a.OrderHistory = append(a.OrderHistory, *r)
}

// review brings an account up to date after its orders or positions have changed. It
// cancels the reduce-only orders that have nothing left to reduce, and works out the holds.
func (l *Ledger) review(user common.Address) {
	a := l.Edit(user)
	clear(a.InOrders)
	for _, r := range l.OpenOrders(user) {
		m, _ := l.Asset(r.Asset)
		if m.Pair != nil {
			gives, _ := m.legs(r.IsBuy, r.Left()/m.lot(), r.Price/m.tick())
			a.InOrders[gives.token.Index] += gives.wei
		} else if r.ReduceOnly && l.closable(m, r.Order) == 0 {
			l.end(r, "reduceOnlyCanceled")
		}
	}
	l.shareCollateral(user)
}

// CancelOrder cancels the user's first open order that matches.
func (l *Ledger) CancelOrder(user common.Address, asset uint32, match func(Order) bool) error {
	r := find(l.OpenOrders(user), func(r *OrderRecord) bool { return r.Asset == asset && match(r.Order) })
	if r == nil {
		return rejectf("Order was never placed, already canceled, or filled. asset=%d", asset)
	}
	l.end(r, "canceled")
	l.review(user)
	return nil
}
