package explorer

import (
	"cmp"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/decimal"
	"github.com/hlevm/hlevm/network"
)

// amount is a column of decimal text. NULL leaves Int nil.
type amount struct{ *big.Int }

func (a *amount) Scan(src any) (err error) {
	a.Int, err = sqlstore.ScanAmount(src)
	return err
}

// units shows every digit of n × 10^-places.
func units(n *big.Int, places int, unit string) span {
	if n == nil {
		return muted("unknown")
	}
	whole, fraction, hasFraction := strings.Cut(decimal.Format(new(big.Int).Abs(n), places), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	s := span{Text: whole, Unit: unit, Class: "amount"}
	switch {
	case hasFraction && whole == "0":
		s.Text += "." + fraction
	case hasFraction:
		s.Faint = "." + fraction
	}
	if len(s.Text)+len(s.Faint) > 28 {
		s.Class += " long"
	}
	if n.Sign() < 0 {
		s.Text = "−" + s.Text
	}
	return s
}

func hype(wei amount) span { return units(wei.Int, hypeDecimals, "HYPE") }
func gwei(wei amount) span { return units(wei.Int, gweiDecimals, "gwei") }

// scale is how a token's amounts are shown.
type scale struct {
	places int
	unit   string
}

// scaleOf returns the scale of a contract's ERC-20 amounts, for a place that also names the contract.
func (v *visit) scaleOf(contract common.Address) scale {
	if t, ok := v.tokens.TokenAt(contract); ok {
		return scale{t.EVMDecimals(), t.Name}
	}
	if t := v.ownToken(contract); t.decimals.Valid {
		return scale{t.decimals.V, cmp.Or(t.short(), "tokens")}
	}
	return scale{0, rawUnits}
}

func (s scale) of(n amount) span {
	shown := units(n.Int, s.places, s.unit)
	if s.unit == rawUnits {
		shown.Title = "The token's decimals are not known"
	}
	return shown
}

// tokenUnits shows an amount of a contract's token, or of HYPE if there is no contract. Anyone
// can choose a symbol, so one that Core does not vouch for comes with its address.
func (v *visit) tokenUnits(n amount, contract []byte) span {
	if contract == nil {
		return hype(n)
	}
	a := common.BytesToAddress(contract)
	s := v.scaleOf(a)
	if _, linked := v.tokens.TokenAt(a); !linked && a != network.WHYPEAddress && s.unit != rawUnits {
		s.unit += " (" + shorten(a.Hex()) + ")"
	}
	return s.of(n)
}

func (v *visit) scaleFor(token common.Address, standard decode.Standard) scale {
	if standard != decode.ERC20 {
		return scale{0, "items"}
	}
	return v.scaleOf(token)
}
