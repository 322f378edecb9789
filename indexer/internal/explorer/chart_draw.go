package explorer

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/hlevm/hlevm/internal/codec/decimal"
)

func (c *chart) draw(of *subject, bars []periodRow, step barStep) {
	sides := func(b periodRow) (up, down *big.Int) {
		if of.bridged() {
			return b.inflow.Int, b.outflow.Int
		}
		return b.moved.Int, new(big.Int)
	}
	peak := big.NewInt(1)
	for _, b := range bars {
		up, down := sides(b)
		peak = slices.MaxFunc([]*big.Int{peak, up, down}, (*big.Int).Cmp)
	}
	peak = roundUp(peak)
	top, half := axisLabel(peak, of.places), axisLabel(new(big.Int).Mul(peak, big.NewInt(5)), of.places+1)
	if c.Axis, c.Levels = fullScale, []tick{{0, top}, {fullScale / 2, half}, {fullScale, "0"}}; of.bridged() {
		c.Axis, c.Levels = fullScale/2, []tick{{0, top}, {fullScale / 4, half}, {fullScale / 2, "0"}, {fullScale * 3 / 4, half}, {fullScale, top}}
	}
	height := func(n *big.Int) percent {
		h := new(big.Int).Mul(n, big.NewInt(int64(c.Axis)))
		return percent(max(h.Quo(h, peak).Int64(), 40*int64(n.Sign()))) // the smallest flow still shows
	}
	exact := func(n *big.Int) string { return decimal.Format(n, of.places) + " " + of.unit }
	n := percent(max(len(bars), minBars))
	for i, b := range bars {
		up, down := sides(b)
		left, title := percent(i)*fullScale/n, exact(up)+" in "+plural(int(b.transfers), "transfer")
		if of.bridged() {
			title = fmt.Sprintf("Core → EVM: %s\nEVM → Core: %s", exact(up), exact(down))
		}
		c.Bars = append(c.Bars, bar{X: left + fullScale/n/8, Width: fullScale / n * 3 / 4, Top: c.Axis - height(up), Up: height(up), Down: height(down), Title: title})
		if every := int(n+3) / 4; i%every == min((every-1)/2, len(bars)-1) && left < fullScale*88/100 { // a later label would be cut off
			c.Times = append(c.Times, tick{left + fullScale/n/2, utc(b.start).Format(step.layout)})
		}
	}
}

// roundUp rounds n up to one significant digit.
func roundUp(n *big.Int) *big.Int {
	unit := decimal.Pow10(len(n.String()) - 1)
	up := new(big.Int).Add(n, unit)
	return up.Mul(up.Quo(up.Sub(up, big.NewInt(1)), unit), unit)
}

// axisLabel spells a round number in a few characters, without rounding it.
func axisLabel(n *big.Int, places int) string {
	switch magnitude := len(n.String()) - 1 - places; {
	case magnitude < -4 || magnitude >= 15:
		return fmt.Sprintf("%se%d", decimal.Format(n, places+magnitude), magnitude)
	case magnitude >= 3:
		return decimal.Format(n, places+magnitude/3*3) + []string{"k", "M", "B", "T"}[magnitude/3-1]
	}
	return decimal.Format(n, places)
}
