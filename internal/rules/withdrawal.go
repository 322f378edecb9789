package rules

import (
	"cmp"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// BridgeFee returns the USDC that Hyperliquid's bridge keeps of each withdraw3.
func BridgeFee() hypercore.Decimal { return Whole(1) }

// ChooseRoute returns the route of a withdrawal to a chain. chosen is the user's, or
// empty, and inUse is what usdcRouting says.
func ChooseRoute(chain Chain, chosen, inUse hypercore.USDCRoute) (hypercore.USDCRoute, *Breach) {
	switch route := cmp.Or(chosen, inUse); {
	case route != hypercore.RouteCCTP && route != hypercore.RouteBridge:
		return "", breach(NoRoute, "Hyperliquid now withdraws by the route %.40q, which hlevm does not know: upgrade hlevm, or choose a route with --route", route)
	case route == hypercore.RouteCCTP || chain.Domain == arbitrumDomain:
		return route, nil
	case chosen != "":
		return "", breach(NoRoute, "Hyperliquid's bridge reaches only Arbitrum, and not %s", chain.Name)
	}
	return "", breach(NoRoute, "Hyperliquid now withdraws over its bridge, which reaches only Arbitrum: withdraw there, or go to %s over CCTP all the same with --route cctp", chain.Name)
}

// BridgeSource checks that withdraw3 pays from a dex. The action names none, and Core
// takes the first perp dex, or the one balance of a unified account.
func BridgeSource(source Dex, unified bool) *Breach {
	if source.Name == hypercore.Perps || source.IsSpot() && unified {
		return nil
	}
	return breach(NoRoute, `Hyperliquid's bridge pays only from perps, and not from %s: give --source-dex perps, after "hlevm bridge send --to-dex perps" if the USDC is not there`, source)
}

// BridgeRecipient checks that somebody could move USDC on from an address on Arbitrum.
func BridgeRecipient(net network.Network, usdc hypercore.Token, to common.Address) *Breach {
	d := Data{Recipient: common.BytesToHash(to[:]), Text: to.Hex(), Encoding: hypercore.Hex, Chain: arbitrumDomain}
	return d.Reachable(net, usdc)
}

// HasKeyAbroad checks that an address with this role on Core has a key, without which
// nobody could move what it is paid on another chain.
func HasKeyAbroad(address common.Address, role hypercore.Role, chain string) *Breach {
	switch role.Kind {
	case hypercore.RoleSubAccount:
		return breach(BadDestination, "%s is a sub-account of %s and has no key, so nobody could move the USDC on %s", address, role.Owner, chain)
	case hypercore.RoleVault:
		return breach(BadDestination, "%s is a vault on Core and has no key, so nobody could move the USDC on %s", address, chain)
	}
	return nil
}
