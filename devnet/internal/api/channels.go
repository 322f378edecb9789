package api

import (
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
)

// This file says what each feed of the WebSocket sends.

// midsFeed is the only feed that is not an account's.
const midsFeed = "allMids"

func served(feed string) bool {
	return stateFeeds[feed] != nil || historyFeeds[feed].channel != ""
}

// historyFeed sends each new entry of one of an account's histories.
type historyFeed struct {
	channel string
	// snapshot is set if a new subscriber gets past entries.
	snapshot bool
	length   func(*ledger.Account) int
	since    func(q query, first int, snapshot bool) any
}

type historyPush struct {
	Snapshot bool            `json:"isSnapshot,omitempty"`
	User     common.Address  `json:"user,omitzero"`
	Updates  []ledger.Update `json:"nonFundingLedgerUpdates,omitzero"`
	Fills    []ledger.Fill   `json:"fills,omitzero"`
}

func fillCount(a *ledger.Account) int { return len(a.Fills) }

var historyFeeds = map[string]historyFeed{
	"userNonFundingLedgerUpdates": {
		"userNonFundingLedgerUpdates", true, func(a *ledger.Account) int { return len(a.Updates) },
		func(q query, first int, snapshot bool) any {
			return historyPush{Snapshot: snapshot, User: q.User, Updates: append([]ledger.Update{}, q.Account(q.User).Updates[first:]...)}
		},
	},
	"userFills": {
		"userFills", true, fillCount,
		func(q query, first int, snapshot bool) any {
			return historyPush{Snapshot: snapshot, User: q.User, Fills: append([]ledger.Fill{}, q.Account(q.User).Fills[first:]...)}
		},
	},
	"userEvents": {
		"user", false, fillCount,
		func(q query, first int, _ bool) any { return historyPush{Fills: q.Account(q.User).Fills[first:]} },
	},
	"orderUpdates": {
		"orderUpdates", false, func(a *ledger.Account) int { return len(a.OrderHistory) },
		func(q query, first int, _ bool) any {
			return updatesOf(q.Account(q.User).OrderHistory[first:], q.shortOrder)
		},
	},
}

// statePush holds the reply of the info request that a feed follows.
type statePush struct {
	User   common.Address `json:"user,omitzero"`
	Spot   any            `json:"spotState,omitempty"`
	Mids   any            `json:"mids,omitempty"`
	Perps  any            `json:"clearinghouseState,omitempty"`
	Orders any            `json:"orders,omitempty"`
	Dex    *string        `json:"dex,omitempty"`
}

// stateFeeds send a whole state whenever it changes. Their requests fail only for an
// unknown dex, and a subscription to one is refused.
var stateFeeds = map[string]func(q query, now int64) statePush{
	"spotState": func(q query, _ int64) statePush {
		state, _ := q.spotState()
		return statePush{User: q.User, Spot: state, Dex: nullable(q.Dex)}
	},
	midsFeed: func(q query, _ int64) statePush {
		mids, _ := q.allMids()
		return statePush{User: q.User, Mids: mids, Dex: nullable(q.Dex)}
	},
	"clearinghouseState": func(q query, now int64) statePush {
		state, _ := q.perpStateAt(now)
		return statePush{User: q.User, Perps: state, Dex: &q.Dex}
	},
	"openOrders": func(q query, _ int64) statePush {
		orders, _ := q.frontendOpenOrders()
		return statePush{User: q.User, Orders: orders, Dex: &q.Dex}
	},
}
