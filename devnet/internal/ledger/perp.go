package ledger

import (
	"math"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"
)

// Dex is a perp exchange whose collateral is USDC.
type Dex struct {
	Name     string
	Deployer common.Address
	Perps    []*Perp
}

// Perp is a perp market. Its prices are in units of 10^-(6 − SzDecimals).
type Perp struct {
	Name         string
	SzDecimals   int
	MaxLeverage  uint8
	Mark, Oracle uint64
}

// PriceDecimals is the scale of the perp's prices.
func (p *Perp) PriceDecimals() int { return USDDecimals - p.SzDecimals }

// Position is a cross-margined position. Size is in lots, and EntryNotional in
// millionths of a dollar. One of size 0 only keeps the leverage that was chosen.
type Position struct {
	Size          int64
	EntryNotional uint64
	Leverage      uint32
}

// PerpsPerDex is the step between the perp indexes of two dexes.
const PerpsPerDex = 10_000

// Perp returns the perp with an index, or nil.
func (l *Ledger) Perp(index uint32) *Perp {
	l.needDex(index / PerpsPerDex)
	dex, at := int(index/PerpsPerDex), int(index%PerpsPerDex)
	if dex >= len(l.Dexes) || at >= len(l.Dexes[dex].Perps) {
		return nil
	}
	return l.Dexes[dex].Perps[at]
}

// PerpIndex finds a perp by name.
func (l *Ledger) PerpIndex(name string) (uint32, bool) {
	for dex, d := range l.Dexes {
		if strings.HasPrefix(name, d.Name+":") {
			l.needDex(uint32(dex))
		}
		if at := slices.IndexFunc(d.Perps, func(p *Perp) bool { return p.Name == name }); at >= 0 {
			return uint32(dex*PerpsPerDex + at), true
		}
	}
	return 0, false
}

// DexNumber reads a dex as actions name it: "spot", "" for the first, or a builder's name.
func (l *Ledger) DexNumber(name string) (uint32, error) {
	if name == "spot" {
		return Spot, nil
	}
	if at := slices.IndexFunc(l.Dexes, func(d *Dex) bool { return d.Name == name }); at >= 0 {
		l.needDex(uint32(at))
		return uint32(at), nil
	}
	return 0, rejectf("Invalid perp DEX")
}

func (l *Ledger) dexName(dex uint32) string {
	if dex == Spot {
		return "spot"
	}
	return l.Dexes[dex].Name
}

// MaxNotional caps a position's value, so that an account's sums fit an int64.
const MaxNotional = math.MaxInt64 / 1000

// Lots returns the position's size without its sign.
func (p Position) Lots() uint64 { return uint64(max(p.Size, -p.Size)) }

// At returns the position's notional value and unrealized profit at a price.
func (p Position) At(price uint64) (notional uint64, profit int64) {
	notional = min(mulDiv(p.Lots(), price, 1), MaxNotional)
	profit = int64(notional) - int64(p.EntryNotional)
	if p.Size < 0 {
		profit = -profit
	}
	return notional, profit
}

// after returns the position that a trade leaves, and the profit that it realizes. What
// the trade closes gives up its share of the entry notional, so the rest keeps its entry price.
func (p Position) after(isBuy bool, lots, price uint64) (next Position, profit int64) {
	closed := min(lots, p.closable(isBuy))
	var entry uint64
	if closed > 0 {
		entry = mulDiv(p.EntryNotional, closed, p.Lots())
	}
	p.EntryNotional += (lots-closed)*price - entry
	p.Size += signed(lots, isBuy)
	return p, signed(closed*price, !isBuy) - signed(entry, !isBuy)
}

// closable returns the lots that an order on one side can close.
func (p Position) closable(isBuy bool) uint64 {
	if isBuy == (p.Size > 0) {
		return 0
	}
	return p.Lots()
}

func signed(amount uint64, positive bool) int64 {
	if positive {
		return int64(amount)
	}
	return -int64(amount)
}

// defaultLeverage is what an account has in a perp until it chooses another.
const defaultLeverage = 20

// Position returns an account's position in a perp that exists. Its leverage is never 0.
func (l *Ledger) Position(user common.Address, index uint32) Position {
	p := l.Account(user).Positions[index]
	if p.Leverage == 0 {
		p.Leverage = min(defaultLeverage, uint32(l.Perp(index).MaxLeverage))
	}
	return p
}

// SetPosition replaces a position, and moves no money.
func (l *Ledger) SetPosition(user common.Address, index uint32, p Position) {
	l.Edit(user).Positions[index] = p
	l.review(user)
}

// SetLeverage chooses an account's leverage in a perp. A lower one needs the margin for
// the position and the orders that it has there.
func (l *Ledger) SetLeverage(user common.Address, index, leverage uint32) error {
	if leverage < 1 || leverage > uint32(l.Perp(index).MaxLeverage) {
		return rejectf("Invalid leverage value")
	}
	p, worst := l.Position(user, index), l.exposures(user)[index].worst()
	if more := int64(worst/uint64(leverage)) - int64(worst/uint64(p.Leverage)); more > 0 && more > l.spare(user, index/PerpsPerDex) {
		return rejectf("Cross position does not have sufficient margin available to decrease leverage. To decrease leverage, deposit more collateral.")
	}
	p.Leverage = leverage
	l.SetPosition(user, index, p)
	return nil
}
