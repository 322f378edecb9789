package api

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
)

func (q query) stakingHistory() (any, error) {
	updates := append([]ledger.Update{}, q.Account(q.User).StakingHistory...)
	slices.Reverse(updates)
	return updates, nil
}

// historyPage is the most orders or fills in one reply.
const historyPage = 2000

// newest returns the last n of a list.
func newest[T any](list []T, n int) []T { return list[max(0, len(list)-n):] }

// basicOrder has the fields that every view of an order has.
type basicOrder struct {
	Coin         string `json:"coin"`
	Side         string `json:"side"`
	Price        string `json:"limitPx"`
	Left         string `json:"sz"`
	ID           uint64 `json:"oid"`
	Placed       int64  `json:"timestamp"`
	OriginalSize string `json:"origSz"`
}

// shortOrder is an order in openOrders and orderUpdates.
type shortOrder struct {
	basicOrder
	ClientID   string `json:"cloid,omitempty"`
	ReduceOnly bool   `json:"reduceOnly,omitempty"`
}

// fullOrder is an order everywhere else.
type fullOrder struct {
	basicOrder
	TriggerCondition string      `json:"triggerCondition"`
	IsTrigger        bool        `json:"isTrigger"`
	TriggerPrice     string      `json:"triggerPx"`
	Children         [0]struct{} `json:"children"`
	IsPositionTPSL   bool        `json:"isPositionTpsl"`
	ReduceOnly       bool        `json:"reduceOnly"`
	Type             string      `json:"orderType"`
	TIF              string      `json:"tif"`
	ClientID         *string     `json:"cloid"`
}

func (q query) shortOrder(r ledger.OrderRecord) shortOrder {
	m, _ := q.Asset(r.Asset)
	text := func(units uint64) string { return ledger.Decimal(units, ledger.OrderDecimals) }
	return shortOrder{basicOrder{m.Name, r.Side(), text(r.Price), text(r.Left()), r.ID, r.Placed, text(r.Size)}, r.Cloid(), r.ReduceOnly}
}

func (q query) fullOrder(r ledger.OrderRecord) fullOrder {
	return fullOrder{
		basicOrder: q.shortOrder(r).basicOrder, TriggerCondition: "N/A", TriggerPrice: zero, ReduceOnly: r.ReduceOnly, Type: "Limit",
		TIF: []string{ledger.ALO: "Alo", ledger.GTC: "Gtc", ledger.IOC: "Ioc"}[r.TimeInForce], ClientID: nullable(r.Cloid()),
	}
}

// orderUpdate is an order and a status that it has reached.
type orderUpdate[O shortOrder | fullOrder] struct {
	Order  O      `json:"order"`
	Status string `json:"status"`
	Time   int64  `json:"statusTimestamp"`
}

func updatesOf[O shortOrder | fullOrder](records []ledger.OrderRecord, view func(ledger.OrderRecord) O) []orderUpdate[O] {
	updates := []orderUpdate[O]{}
	for _, r := range records {
		updates = append(updates, orderUpdate[O]{view(r), cmp.Or(r.Status, "open"), r.Time})
	}
	return updates
}

func (q query) orderHistory() (any, error) {
	updates := updatesOf(newest(q.Account(q.User).OrderHistory, historyPage), q.fullOrder)
	slices.Reverse(updates)
	return updates, nil
}

// restingOn lists an account's open orders on the query's dex, newest first.
func restingOn[O shortOrder | fullOrder](q query, view func(ledger.OrderRecord) O) ([]O, error) {
	dex, err := q.dex()
	orders := []O{}
	for _, r := range slices.Backward(q.OpenOrders(q.User)) {
		if m, _ := q.Asset(r.Asset); m.Dex() == dex {
			orders = append(orders, view(*r))
		}
	}
	return orders, err
}

func (q query) openOrders() (any, error)         { return restingOn(q, q.shortOrder) }
func (q query) frontendOpenOrders() (any, error) { return restingOn(q, q.fullOrder) }

// orderID is an order's number, or its client id.
type orderID struct {
	number uint64
	client cloid
}

func (id *orderID) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, &id.client)
	}
	return json.Unmarshal(data, &id.number)
}

// orderStatus answers for the newest order with a client id, since one can be used again.
func (q query) orderStatus() (any, error) {
	var reply struct {
		Status string                 `json:"status"`
		Order  orderUpdate[fullOrder] `json:"order,omitzero"`
	}
	id, client := q.OrderID.number, q.OrderID.client.String()
	for _, r := range q.Account(q.User).OrderHistory {
		if r.Cloid() == client {
			id = max(id, r.ID)
		}
	}
	reply.Status = "unknownOid"
	if r := q.Order(id); r != nil && r.User == q.User {
		reply.Status, reply.Order = "order", updatesOf([]ledger.OrderRecord{*r}, q.fullOrder)[0]
	}
	return reply, nil
}

func (q query) fills() (any, error) {
	fills := append([]ledger.Fill{}, newest(q.Account(q.User).Fills, historyPage)...)
	slices.Reverse(fills)
	return fills, nil
}

func (q query) fillsByTime() (any, error) {
	fills := []ledger.Fill{}
	for _, f := range q.Account(q.User).Fills {
		if len(fills) < historyPage && f.Time >= q.StartTime && (q.EndTime == nil || f.Time <= *q.EndTime) {
			fills = append(fills, f)
		}
	}
	return fills, nil
}
