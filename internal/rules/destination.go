package rules

import (
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// Crosses reports whether a transfer on Core goes on to the EVM. dex is the
// recipient's balance that it is sent to.
func Crosses(token hypercore.Token, to common.Address, dex hypercore.Dex) bool {
	return token.Link != nil && to == token.SystemAddress && dex == hypercore.Spot
}

// Strands checks a transfer on Core to a system address. Unless it crosses, the
// tokens stay there for good.
func Strands(net network.Network, token hypercore.Token, to common.Address, dex hypercore.Dex) *Breach {
	switch index, isSystem := net.SystemToken(to); {
	case !isSystem:
		return nil
	case to != token.SystemAddress:
		return breach(WrongSystemAddress, "%s is a system address, of token %d, and %s's is %s, so what is sent there never crosses", to, index, token.Name, token.SystemAddress)
	case dex != hypercore.Spot:
		return breach(WrongSystemAddress, "only the spot balance of %s leads to the EVM, so what is sent to its perp balance never crosses", to)
	case token.Link == nil:
		return breach(NotLinked, "%s has no finalized link to the EVM, so what is sent to its system address stays there", token.Name)
	}
	return nil
}

// Keyless reports whether an address is known to have no key. Some of these are on
// Core and have no code, so no other check stops a transfer to them.
func Keyless(net network.Network, token hypercore.Token, address common.Address) bool {
	return token.Link != nil && address == token.Link.Contract || slices.Contains([]common.Address{
		{}, common.HexToAddress("0xdead"), common.MaxAddress, network.CoreWriterAddress, net.USDCToken, net.USDCWallet,
		common.HexToAddress("0xfefefefefefefefefefefefefefefefefefefefe"), // the assistance fund
		common.HexToAddress("0x2df1c51e09aecf9cacb7bc98cb1742757f163df7"), // the bridge contract on Arbitrum
		common.HexToAddress("0x08cfc1b6b2dcf36a1480b99353a354aa8ac56f89"), // testnet's
	}, address)
}

// NeedsCoreWriter says why tokens may be stuck at a contract's address on Core.
func NeedsCoreWriter(contract common.Address) *Breach {
	return breach(BadDestination, "%s is a contract, which can move tokens on Core only if it was written to call CoreWriter", contract)
}
