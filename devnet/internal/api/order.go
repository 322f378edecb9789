package api

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
)

// statuses is the data of the reply to orders or cancels, with an item for each.
type statuses struct {
	Statuses []any `json:"statuses"`
	refusals error // of all the items
}

// add adds the status of one order or cancel: done, unless there is an error.
func (s *statuses) add(done any, err error) {
	if err != nil {
		s.refusals = errors.Join(s.refusals, err)
		done = struct {
			Error string `json:"error"`
		}{err.Error()}
	}
	s.Statuses = append(s.Statuses, done)
}

// number is a price or a size. Core hashes it without trailing zeros.
type number string

func (n number) MarshalText() ([]byte, error) {
	if strings.Contains(string(n), ".") {
		return []byte(strings.TrimSuffix(strings.TrimRight(string(n), "0"), ".")), nil
	}
	return []byte(n), nil
}

// cloid is an order's client id.
type cloid [16]byte

func (c cloid) MarshalText() ([]byte, error) { return hexutil.Bytes(c[:]).MarshalText() }

func (c cloid) String() string { return hexutil.Encode(c[:]) }

func (c *cloid) UnmarshalText(text []byte) error {
	return hexutil.UnmarshalFixedText("cloid", text, c[:])
}

type placeOrders struct {
	typed
	Orders   []order         `json:"orders"`
	Grouping json.RawMessage `json:"grouping"`
	Builder  *ledger.Builder `json:"builder,omitempty"`
}

type order struct {
	Asset      uint32 `json:"a"`
	IsBuy      bool   `json:"b"`
	Price      number `json:"p"`
	Size       number `json:"s"`
	ReduceOnly bool   `json:"r"`
	Kind       struct {
		Limit *struct {
			TIF string `json:"tif"`
		} `json:"limit,omitempty"`
		Trigger json.RawMessage `json:"trigger,omitempty"`
	} `json:"t"`
	Cloid *cloid `json:"c,omitempty"`
}

// timesInForce has FrontendMarket too, which is how the app sends an IOC order.
var timesInForce = map[string]uint8{"Alo": ledger.ALO, "Gtc": ledger.GTC, "Ioc": ledger.IOC, "FrontendMarket": ledger.IOC}

func (a placeOrders) run(c *signed) error {
	if len(a.Orders) == 0 {
		return &ledger.Refusal{Text: "Orders are empty."}
	}
	if slices.ContainsFunc(a.Orders, func(o order) bool { return o.Kind.Limit == nil }) {
		return ledger.NotSimulated("trigger orders")
	}
	var results statuses
	c.accepted = accepted{a.Type, &results}
	orders, builder := make([]ledger.Order, len(a.Orders)), *cmp.Or(a.Builder, &ledger.Builder{})
	for i, o := range a.Orders {
		var err error
		if orders[i], err = o.check(c, builder); err != nil {
			results.add(nil, err) // the one status of the whole batch
			return nil
		}
	}
	for _, o := range orders {
		results.add(c.place(o, builder))
	}
	return nil
}

// check reads an order, and finds the faults that do not depend on the account's funds.
func (o order) check(c *signed, builder ledger.Builder) (ledger.Order, error) {
	price, priceErr := ledger.Units(string(o.Price), ledger.OrderDecimals)
	size, sizeErr := ledger.Units(string(o.Size), ledger.OrderDecimals)
	parsed := ledger.Order{
		User: c.user, Asset: o.Asset, IsBuy: o.IsBuy, Price: price, Size: size, ReduceOnly: o.ReduceOnly,
		TimeInForce: timesInForce[o.Kind.Limit.TIF], ClientID: cmp.Or(o.Cloid, &cloid{}).String(),
	}
	switch {
	case priceErr != nil:
		return parsed, &ledger.Refusal{Text: "Order has invalid price."}
	case sizeErr != nil:
		return parsed, &ledger.Refusal{Text: "Order has invalid size."}
	case parsed.TimeInForce == 0:
		return parsed, &ledger.Refusal{Text: fmt.Sprintf("Invalid time in force %q.", o.Kind.Limit.TIF)}
	}
	_, err := c.CheckOrder(parsed, builder)
	return parsed, err
}

// placement is the status of an order that Core took. It has one of its two fields.
type placement struct {
	Resting *placed `json:"resting,omitempty"`
	Filled  *placed `json:"filled,omitempty"`
}

type placed struct {
	Size     string `json:"totalSz,omitempty"`
	Price    string `json:"avgPx,omitempty"`
	ID       uint64 `json:"oid"`
	ClientID string `json:"cloid,omitempty"`
}

func (c *signed) place(o ledger.Order, builder ledger.Builder) (placement, error) {
	o, err := c.PlaceOrder(o, builder)
	status := &placed{ID: o.ID, ClientID: o.Cloid()}
	if err != nil || o.Status == "" {
		return placement{Resting: status}, err
	}
	fills := c.Account(c.user).Fills
	fill := fills[len(fills)-1] // a new order has only one
	status.Size, status.Price = fill.Size, fill.Price
	return placement{Filled: status}, nil
}

type cancelOrders struct {
	typed
	Cancels []struct {
		Asset uint32 `json:"a"`
		ID    uint64 `json:"o"`
	} `json:"cancels"`
	Fast bool `json:"f,omitempty"`
}

func (a cancelOrders) run(c *signed) error {
	results := &statuses{Statuses: []any{}}
	for _, cancel := range a.Cancels {
		results.add("success", c.CancelOrder(c.user, cancel.Asset, func(o ledger.Order) bool { return o.ID == cancel.ID }))
	}
	c.accepted = accepted{a.Type, results}
	return nil
}

type cancelByCloid struct {
	typed
	Cancels []struct {
		Asset uint32 `json:"asset"`
		Cloid cloid  `json:"cloid"`
	} `json:"cancels"`
	Fast bool `json:"f,omitempty"`
}

func (a cancelByCloid) run(c *signed) error {
	results := &statuses{Statuses: []any{}}
	for _, cancel := range a.Cancels {
		id := cancel.Cloid.String()
		results.add("success", c.CancelOrder(c.user, cancel.Asset, func(o ledger.Order) bool { return o.Cloid() == id }))
	}
	c.accepted = accepted{"cancel", results}
	return nil
}

type updateLeverage struct {
	typed
	Asset    uint32 `json:"asset"`
	IsCross  bool   `json:"isCross"`
	Leverage uint32 `json:"leverage"`
}

func (a updateLeverage) run(c *signed) error {
	m, known := c.Asset(a.Asset)
	switch {
	case !known || m.Pair != nil:
		return &ledger.Refusal{Text: fmt.Sprintf("Invalid asset. asset=%d", a.Asset)}
	case !a.IsCross:
		return ledger.NotSimulated("isolated margin")
	}
	return c.SetLeverage(c.user, m.Perp, a.Leverage)
}

type approveBuilderFee struct {
	Rate    string         `json:"maxFeeRate"`
	Builder common.Address `json:"builder"`
}

func (a approveBuilderFee) run(c *signed) error {
	percent, isPercent := strings.CutSuffix(a.Rate, "%")
	rate, err := ledger.Units(percent, ledger.BuilderRateDecimals)
	if err != nil || !isPercent {
		return &ledger.Refusal{Text: fmt.Sprintf("Invalid fee rate %q", a.Rate)}
	}
	return c.ApproveBuilder(c.user, ledger.Builder{Address: a.Builder, Rate: rate})
}
