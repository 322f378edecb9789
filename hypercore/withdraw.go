package hypercore

import (
	"context"

	"github.com/ethereum/go-ethereum/common"
)

// Withdraw3 takes USDC from the signer's perp balance to an address on Arbitrum, over
// Hyperliquid's own bridge. The bridge's fee of 1 USDC comes out of the amount, which
// must be larger. See Client.USDCRouting for whether that bridge is the route in use.
//
// Its ledger entry has the type "withdraw". One on mainnet came about 4 minutes after its
// action, so a missing entry does not show that the action failed.
type Withdraw3 struct {
	Destination common.Address `json:"destination"`
	Amount      Decimal        `json:"amount"`
}

func (Withdraw3) shape() shape { return shape{actionType: "withdraw3", nonceKey: "time"} }

// USDCRoute is a way for USDC between Core and other chains.
type USDCRoute string

// The routes.
const (
	RouteBridge USDCRoute = "bridge" // Hyperliquid's bridge to Arbitrum, left by Withdraw3
	RouteCCTP   USDCRoute = "cctp"   // Circle's CCTP, left by SendToEVMWithData
)

// USDCRouting is the routes that Hyperliquid uses at present. Either may be one that
// this package does not know.
type USDCRouting struct {
	Deposit    USDCRoute `json:"depositRoute"`
	Withdrawal USDCRoute `json:"withdrawalRoute"`
}

// USDCRouting returns the routes in use.
func (c *Client) USDCRouting(ctx context.Context) (USDCRouting, error) {
	return info[USDCRouting](ctx, c, query{Type: "usdcRouting"})
}
