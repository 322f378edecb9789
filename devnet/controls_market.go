package devnet

import (
	"cmp"
	"fmt"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/network"
)

// Token describes a Core token for AddToken.
type Token struct {
	// Index is the next free one if it is 0.
	Index       network.TokenIndex `json:"index"`
	Name        string             `json:"name"`
	SzDecimals  uint8              `json:"szDecimals"`
	WeiDecimals uint8              `json:"weiDecimals"`
	Deployer    common.Address     `json:"deployer"`
}

// AddToken lists a token as if its deployment were over, and returns its index.
// Nobody holds any until SetCoreBalance.
func (c *Controls) AddToken(token Token) (_ network.TokenIndex, failure error) {
	if token.Name == "" || token.WeiDecimals > 18 || token.SzDecimals > min(token.WeiDecimals, 8) {
		return 0, fmt.Errorf("token %q needs a name, at most 18 wei decimals, and no more size decimals than those or 8", token.Name)
	}
	defer c.lockOr(&failure)()
	t := &ledger.Token{
		Index: cmp.Or(token.Index, c.node.Core.NextTokenIndex()), Name: token.Name, Deployer: token.Deployer,
		SzDecimals: int(token.SzDecimals), WeiDecimals: int(token.WeiDecimals), Genesis: ledger.Genesis{Done: true},
	}
	return t.Index, c.node.AddToken(t)
}

// Link links a token to any address, with no request and no proof.
func (c *Controls) Link(token string, contract common.Address, extraDecimals int) (failure error) {
	defer c.lockOr(&failure)()
	t, err := c.token(token)
	if err != nil {
		return err
	}
	return c.node.Core.SetLink(t, ledger.Link{Contract: contract, Extra: extraDecimals})
}

// SetAuctionPrice sets what a ticker costs, in HYPE. At "0", none is for sale.
func (c *Controls) SetAuctionPrice(hype string) (failure error) {
	defer c.lockOr(&failure)()
	_, wei, err := c.coreAmount("HYPE", hype)
	if err == nil {
		c.node.Core.AuctionPrice = wei
	}
	return err
}

// SetSpotPrice sets the price of a token's pair with USDC, or of a pair such as "@4" or
// "THIN/USDT0", and fills the resting orders that the price reaches. HYPE's price also
// sets a transfer's fee when that is paid in USDC.
func (c *Controls) SetSpotPrice(token, price string) (failure error) {
	defer c.lockOr(&failure)()
	pair, err := c.pair(token)
	if err != nil {
		return err
	}
	units, err := exact(price, pair.PriceDecimals(), 64)
	if err == nil {
		c.node.Core.SetPrice(pair.Asset(), units.Uint64())
	}
	return err
}

// pair finds a pair by its name, by the names of its tokens, or by its base token.
func (c *Controls) pair(name string) (*ledger.Pair, error) {
	for _, p := range c.node.Core.Pairs {
		if name == fmt.Sprint("@", p.Index) || strings.EqualFold(name, p.Base.Name+"/"+p.Quote.Name) {
			return p, nil
		}
	}
	if strings.ContainsAny(name, "@/") {
		return nil, fmt.Errorf("the devnet has no pair %q", name)
	}
	t, err := c.token(name)
	if err != nil {
		return nil, err
	}
	pairs := c.node.Core.PairsOf(t)
	if len(pairs) == 0 {
		return nil, fmt.Errorf("%s has no spot pair", t.Name)
	}
	return pairs[0], nil
}

func (c *Controls) perp(name string) (uint32, *ledger.Perp, error) {
	index, ok := c.node.Core.PerpIndex(name)
	if !ok {
		return 0, nil, fmt.Errorf("the devnet has no perp %q", name)
	}
	return index, c.node.Core.Perp(index), nil
}

// SetPerpPrice sets the mark and oracle prices of a perp, such as "BTC", and fills the
// resting orders that the mark price reaches.
func (c *Controls) SetPerpPrice(perp, mark, oracle string) (failure error) {
	defer c.lockOr(&failure)()
	index, p, err := c.perp(perp)
	if err != nil {
		return err
	}
	markUnits, markErr := exact(mark, p.PriceDecimals(), 64)
	oracleUnits, oracleErr := exact(oracle, p.PriceDecimals(), 64)
	if err := cmp.Or(markErr, oracleErr); err != nil {
		return err
	}
	p.Oracle = oracleUnits.Uint64()
	c.node.Core.SetPrice(c.node.Core.PerpAsset(index), markUnits.Uint64())
	return nil
}

// SetPosition gives an account a cross-margined position, with no fill and no margin
// check. A negative size is short, and "0" removes the position.
func (c *Controls) SetPosition(account common.Address, perp, size, entryPrice string, leverage uint32) (failure error) {
	defer c.lockOr(&failure)()
	index, p, err := c.perp(perp)
	if err != nil {
		return err
	}
	size, short := strings.CutPrefix(size, "-")
	lots, sizeErr := exact(size, p.SzDecimals, 63)
	price, priceErr := exact(entryPrice, p.PriceDecimals(), 63)
	if err := cmp.Or(sizeErr, priceErr); err != nil {
		return err
	}
	notional := new(big.Int).Mul(lots, price)
	switch {
	case lots.Sign() == 0:
		c.node.Core.SetPosition(account, index, ledger.Position{})
		return nil
	case leverage < 1 || leverage > uint32(p.MaxLeverage):
		return fmt.Errorf("%s takes a leverage from 1 to %d, not %d", p.Name, p.MaxLeverage, leverage)
	case notional.Sign() == 0 || notional.Cmp(big.NewInt(ledger.MaxNotional)) > 0:
		return fmt.Errorf("a position of %s at %s is worth nothing or too much", size, entryPrice)
	case short:
		lots.Neg(lots)
	}
	c.node.Core.SetPosition(account, index, ledger.Position{Size: lots.Int64(), EntryNotional: notional.Uint64(), Leverage: leverage})
	return nil
}
