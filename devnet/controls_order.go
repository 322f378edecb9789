package devnet

import (
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
)

// Dealer is the account on Core that takes the other side of every fill, and gets the
// fees. It mints what it must pay and does not hold. Nobody has its key.
var Dealer = ledger.Dealer

// Order is a limit order, from CoreWriter or /exchange.
type Order = ledger.Order

// Orders returns the orders that Core has accepted, oldest first.
func (c *Controls) Orders() []Order {
	defer c.lock()()
	orders := []Order{}
	for _, r := range c.node.Core.Orders {
		if !r.Rejected() {
			orders = append(orders, r.Order)
		}
	}
	return orders
}

// FillOrder fills a size of a resting order at its limit, as the maker, and leaves the
// market's price alone. The size "all" is what the order has left. If the account can no
// longer pay for the fill, the order is canceled and FillOrder returns an error.
func (c *Controls) FillOrder(id uint64, size string) (failure error) {
	defer c.lockOr(&failure)()
	r := c.node.Core.Order(id)
	if r == nil {
		return fmt.Errorf("the devnet has no order %d; one from CoreWriter reaches Core 2 seconds after its block", id)
	}
	if size == "all" {
		size = ledger.Decimal(r.Left(), ledger.OrderDecimals)
	}
	m, _ := c.node.Core.Asset(r.Asset)
	lots, err := exact(size, m.SzDecimals, 64)
	if err != nil {
		return err
	}
	return c.node.Core.FillOrder(r, lots.Uint64())
}

// SetLiquidity limits the size that one order fills when it is placed, and each time that
// the price is set. The market is a perp, or else a pair as in SetSpotPrice. With "0" only
// FillOrder fills orders, and "all" lifts the limit.
func (c *Controls) SetLiquidity(market, size string) (failure error) {
	defer c.lockOr(&failure)()
	m, err := c.market(market)
	if err != nil {
		return err
	}
	if size == "all" {
		delete(c.node.Core.Depth, m.ID)
		return nil
	}
	lots, err := exact(size, m.SzDecimals, 64)
	if err == nil {
		c.node.Core.Depth[m.ID] = lots.Uint64()
	}
	return err
}

func (c *Controls) market(name string) (ledger.Asset, error) {
	if index, ok := c.node.Core.PerpIndex(name); ok {
		return c.node.Core.PerpAsset(index), nil
	}
	pair, err := c.pair(name)
	if err != nil {
		return ledger.Asset{}, fmt.Errorf("the devnet has no perp or pair %q", name)
	}
	return pair.Asset(), nil
}

// SetLeverage chooses an account's cross leverage in a perp, as the updateLeverage action
// does. CoreWriter has no such action: on the chain, a contract needs an API wallet for it.
func (c *Controls) SetLeverage(account common.Address, perp string, leverage uint32) (failure error) {
	defer c.lockOr(&failure)()
	index, p, err := c.perp(perp)
	if err != nil {
		return err
	}
	if err := c.node.Core.SetLeverage(account, index, leverage); err != nil {
		return fmt.Errorf("a leverage of %d in %s, which takes 1 to %d: %w", leverage, p.Name, p.MaxLeverage, err)
	}
	return nil
}
