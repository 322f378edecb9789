package rules

import (
	"errors"
	"math/big"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// Numbers of decimal places.
const (
	PerpPlaces    = 6  // of a balance on a perp dex or in a vault
	USDCPlaces    = 8  // of USDC in a spot balance
	HYPEPlaces    = 8  // of HYPE on Core
	EVMHYPEPlaces = 18 // of HYPE on the EVM
)

// USDC returns USDC's name, index and decimals, which never change. It has no id or link.
func USDC() hypercore.Token {
	return hypercore.Token{Name: "USDC", Index: network.USDC, WeiDecimals: USDCPlaces}
}

// HYPE returns HYPE's name, index and decimals, which never change. It has no id or link.
func HYPE(net network.Network) hypercore.Token {
	return hypercore.Token{Name: "HYPE", Index: net.HYPE, WeiDecimals: HYPEPlaces}
}

// FixedTokens returns USDC and HYPE, the tokens that are known without a request.
func FixedTokens(net network.Network) []hypercore.Token { return []hypercore.Token{USDC(), HYPE(net)} }

// Whole returns a whole number as a decimal.
func Whole(n int64) hypercore.Decimal { return hypercore.NewDecimal(big.NewInt(n), 0) }

// Unit returns the smallest number that has so many decimal places.
func Unit(places int) hypercore.Decimal { return hypercore.NewDecimal(big.NewInt(1), places) }

// roundUp returns the least number of so many places that is at least d, for a d
// that is not negative.
func roundUp(d hypercore.Decimal, places int) hypercore.Decimal {
	if d.Places() <= places {
		return d
	}
	return d.Truncate(places).Add(Unit(places))
}

// Units returns an amount in its smallest unit of so many places, rounded down.
func Units(amount hypercore.Decimal, places int) *big.Int {
	units, _ := amount.Units(places)
	return units
}

// EVMUnits converts a number of tokens, and drops the digits that the EVM cannot hold.
func EVMUnits(token hypercore.Token, amount hypercore.Decimal) hypercore.EVMWei {
	return hypercore.NewEVMWei(Units(amount, token.EVMDecimals()))
}

// All returns the amount that "all" stands for: what is free, less what is kept
// for fees, cut to the places that can arrive. It is zero if nothing is left.
func All(free, fees hypercore.Decimal, places int) hypercore.Decimal {
	if all := free.Sub(fees).Truncate(places); all.Sign() > 0 {
		return all
	}
	return hypercore.Decimal{}
}

// Misfit returns the breach of an amount that the sending side cannot express.
// err is what the token's CoreWei or EVMWei gave for it.
func Misfit(err error) *Breach {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, hypercore.ErrOverflow):
		return breach(Overflow, "%v", err)
	}
	return breach(Dust, "%v", err)
}

// Crossed returns what is left of an amount once it has crossed. The digits that
// the receiving side lacks are burned, which is a breach.
func Crossed(token hypercore.Token, amount hypercore.Decimal) (hypercore.Decimal, *Breach) {
	kept := amount.Truncate(token.SharedDecimals())
	if err := token.Exact(amount); err != nil {
		return kept, breach(Dust, "%v, and %s would be burned", err, amount.Sub(kept))
	}
	return kept, nil
}

// FitsPerpDex checks an amount that leaves or enters a perp dex.
func FitsPerpDex(amount hypercore.Decimal) *Breach {
	if amount.Places() <= PerpPlaces {
		return nil
	}
	return breach(Dust, "a perp dex holds %d decimal places, so %s is not exact: the nearest amounts are %s and %s",
		PerpPlaces, amount, amount.Truncate(PerpPlaces), roundUp(amount, PerpPlaces))
}
