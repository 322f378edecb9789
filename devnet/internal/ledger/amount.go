package ledger

import (
	"math"
	"math/big"
	"math/bits"
	"regexp"
	"strings"

	"github.com/hlevm/hlevm/internal/codec/decimal"
)

const (
	// USDDecimals is the scale of dollars in perps and vaults.
	USDDecimals = 6
	weiPerUSD   = 100 // spot USDC has 8 decimals
	oneUSDC     = 100_000_000
)

// wireNumber matches a decimal in an action. Unlike the CLI, it takes no underscores
// and no leading point.
var wireNumber = regexp.MustCompile(`^[0-9]{1,40}(\.[0-9]{1,40})?$`)

// Units reads a plain decimal as a whole number of 10^-decimals.
func Units(text string, decimals int) (uint64, error) {
	n, places, err := decimal.Parse(text)
	if err != nil || !wireNumber.MatchString(text) {
		return 0, rejectf("Invalid amount %q", text)
	}
	if places > decimals {
		return 0, refusef(Dust, "Invalid number of decimals in %s: at most %d", text, decimals)
	}
	n, _ = decimal.Rescale(n, places, decimals)
	if !n.IsUint64() {
		return 0, refusef(Overflow, "Amount %s is too large", text)
	}
	return n.Uint64(), nil
}

// Decimal writes units of 10^-decimals as the API does, with at least one
// digit after the point.
func Decimal(units uint64, decimals int) string {
	return BigDecimal(new(big.Int).SetUint64(units), decimals)
}

// BigDecimal is Decimal for a number of any size and sign.
func BigDecimal(units *big.Int, decimals int) string {
	text := decimal.Format(units, decimals)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

// ToEVM converts Core wei to the contract's units. dust is the remainder, in Core wei,
// that the contract has no decimals for.
func (k Link) ToEVM(wei uint64) (amount *big.Int, dust uint64) {
	amount, rest := decimal.Rescale(new(big.Int).SetUint64(wei), 0, k.Extra)
	return amount, rest.Uint64()
}

// ToCore converts the contract's units to Core wei. dust is the remainder, in the
// contract's units, that Core has no decimals for.
func (k Link) ToCore(amount *big.Int) (wei, dust *big.Int) {
	return decimal.Rescale(amount, k.Extra, 0)
}

// usdcWei converts millionths of a dollar to USDC wei. It caps an amount that does not fit.
func usdcWei(usd uint64) uint64 { return min(usd, math.MaxUint64/weiPerUSD) * weiPerUSD }

func pow10(n int) uint64 {
	power := uint64(1)
	for range n {
		power *= 10
	}
	return power
}

// mulDiv returns a × b / c, rounded down and capped at the largest uint64.
func mulDiv(a, b, c uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	if hi >= c {
		return math.MaxUint64
	}
	quotient, _ := bits.Div64(hi, lo, c)
	return quotient
}
