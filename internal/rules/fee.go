package rules

import (
	"math/big"

	"github.com/hlevm/hlevm/hypercore"
)

const (
	// PayoutGas is the gas limit of a token's payout. Core charges for that much
	// gas, also when it pays out HYPE.
	PayoutGas = 200_000
	// NativePayoutGas is the gas limit of a payout of HYPE.
	NativePayoutGas = 30_000
)

// GasCost returns what gas costs at a price in wei, in HYPE.
func GasCost(price *big.Int, gas uint64) hypercore.Decimal {
	return hypercore.NewDecimal(new(big.Int).Mul(price, new(big.Int).SetUint64(gas)), EVMHYPEPlaces)
}

// PayoutFee returns the HYPE that Core takes for a payout's gas, on top of the amount.
func PayoutFee(baseFee *big.Int, gas uint64) hypercore.Decimal {
	return roundUp(GasCost(baseFee, gas), HYPEPlaces)
}

// PayoutFeeInUSDC converts a payout's fee from HYPE to USDC. Core takes this from a sender
// of USDC who lacks the HYPE. price is HYPE's spot price.
func PayoutFeeInUSDC(fee, price hypercore.Decimal) hypercore.Decimal {
	return roundUp(fee.Mul(price), PerpPlaces)
}

// PayoutFeeInToken returns what Core is reported to take from a sender of any other
// token who lacks the HYPE. price is that token's spot price, and must be above zero.
func PayoutFeeInToken(inUSDC, price hypercore.Decimal, token hypercore.Token) hypercore.Decimal {
	places := max(inUSDC.Places(), price.Places())
	wei, rest := new(big.Int).QuoRem(Units(inUSDC, places+token.WeiDecimals), Units(price, places), new(big.Int))
	return hypercore.NewDecimal(wei.Add(wei, big.NewInt(int64(rest.Sign()))), token.WeiDecimals)
}

// FeeCeiling returns what a plan sets aside for a fee. The base fee may double
// before Core carries the transfer out.
func FeeCeiling(fee hypercore.Decimal) hypercore.Decimal { return fee.Mul(Whole(2)) }
