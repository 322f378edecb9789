package ledger

import (
	"maps"
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/network"
)

// Hyperliquidity is the account whose genesis balance seeds a token's book.
var Hyperliquidity = common.MaxAddress

// Genesis is a token's first distribution.
type Genesis struct {
	Users     map[common.Address]uint64
	Anchors   map[network.TokenIndex]uint64 // shared among the holders of another token
	Blacklist map[common.Address]bool
	// Done is set by the genesis action, which credits the balances.
	Done             bool
	NoHyperliquidity bool
}

// Total returns the sum of the distribution in wei, and false if it does not fit a uint64.
func (g Genesis) Total() (uint64, bool) {
	var total, carry uint64
	for _, wei := range slices.AppendSeq(slices.Collect(maps.Values(g.Users)), maps.Values(g.Anchors)) {
		if total, carry = bits.Add64(total, wei, 0); carry != 0 {
			return 0, false
		}
	}
	return total, true
}

// Blacklisted returns the accounts that get no share as holders of an anchor token.
func (g Genesis) Blacklisted() []common.Address {
	users := []common.Address{}
	for _, user := range slices.SortedFunc(maps.Keys(g.Blacklist), common.Address.Cmp) {
		if g.Blacklist[user] {
			users = append(users, user)
		}
	}
	return users
}

type tokenDelta struct {
	Type   string `json:"type"`
	Token  string `json:"token"`
	Amount string `json:"amount"`
}

// mostWeiDecimals limits size decimals to 8, since they are at least 5 fewer. A price
// has 8 decimals less the size decimals, which must not be negative.
const mostWeiDecimals = 13

var tickerName = regexp.MustCompile(`^[A-Za-z0-9]{1,6}$`)

// RegisterToken buys a ticker at the auction's price. It gives t its index.
func (l *Ledger) RegisterToken(user common.Address, t *Token, maxGas uint64) error {
	hype := l.Token(l.Network.HYPE)
	switch {
	case !tickerName.MatchString(t.Name):
		return rejectf("Invalid token name: must be 1 to 6 letters or digits")
	// Only Hyperliquid's deploy page limits size and wei decimals to 2 and 8. Core does
	// not: mainnet's UBTC has 5 and 10.
	case t.SzDecimals < 0 || t.WeiDecimals > mostWeiDecimals:
		return NotSimulated("size decimals below 0 or wei decimals above 13")
	case t.SzDecimals+5 > t.WeiDecimals:
		return rejectf("weiDecimals must be at least szDecimals + 5.")
	case l.AuctionPrice == 0:
		return rejectf("The gas auction has completed")
	case l.AuctionPrice > maxGas:
		return rejectf("Auction gas %s exceeds max gas %s", hype.Text(l.AuctionPrice), hype.Text(maxGas))
	case l.AuctionPrice > l.Account(user).Free(hype.Index):
		return rejectf("Insufficient HYPE balance for deploy gas %s", hype.Text(l.AuctionPrice))
	}
	t.Index, t.Deployer, t.DeployGas, t.Deploying = l.NextTokenIndex(), user, l.AuctionPrice, true
	t.FeeShare = pow10(FeeShareDecimals)
	l.burn(l.Edit(user), Spot, hype.Index, t.DeployGas)
	l.record(tokenDelta{"deployGasAuction", hype.Name, hype.Text(t.DeployGas)}, user)
	return l.AddToken(t)
}

func (l *Ledger) deployedBy(user common.Address, index network.TokenIndex) (*Token, error) {
	t := l.Token(index)
	if t == nil {
		return nil, rejectf("Unknown token %d", index)
	}
	l.need(Part{Kind: PartDeployments, User: user})
	if l.Detailed(t).Deployer != user {
		return nil, rejectf("%s is not the deployer of token %d", lower(user), index)
	}
	return t, nil
}

func (l *Ledger) beforeGenesis(user common.Address, index network.TokenIndex) (*Token, error) {
	t, err := l.deployedBy(user, index)
	if err == nil && t.Genesis.Done {
		return nil, rejectf("Genesis of token %d has already happened", index)
	}
	return t, err
}

// UserGenesis adds to a token's planned distribution. A later amount for the
// same holder replaces the earlier one, which is a guess: Core may add them.
func (l *Ledger) UserGenesis(user common.Address, index network.TokenIndex, add Genesis) error {
	t, err := l.beforeGenesis(user, index)
	if err != nil {
		return err
	}
	if len(add.Blacklist) > 0 && len(add.Users)+len(add.Anchors) > 0 {
		return rejectf("Can only specify blacklist user by itself.")
	}
	if len(add.Anchors) > 0 && l.fork != nil {
		return errAnchorOnFork
	}
	for anchor, wei := range add.Anchors {
		if a := l.Token(anchor); a == nil || !a.Genesis.Done {
			return rejectf("Unknown token %d", anchor)
		}
		if wei != 0 && wei < 100_000*pow10(t.WeiDecimals) {
			return rejectf("Using an existing token as anchor token for genesis requires a minimum amount of 100,000 %s", t.Name)
		}
	}
	g := Genesis{Users: merged(t.Genesis.Users, add.Users), Anchors: merged(t.Genesis.Anchors, add.Anchors), Blacklist: merged(t.Genesis.Blacklist, add.Blacklist)}
	if _, fits := g.Total(); !fits {
		return rejectf("Total supply would be too large with this addition")
	}
	t.Genesis = g
	return nil
}

// merged returns the entries of a and b, where b wins, without those whose value is zero.
func merged[K, V comparable](a, b map[K]V) map[K]V {
	var zero V
	m := map[K]V{}
	maps.Copy(m, a)
	maps.Copy(m, b)
	maps.DeleteFunc(m, func(_ K, v V) bool { return v == zero })
	return m
}

// FinishGenesis credits the planned distribution, whose total must equal maxSupply.
func (l *Ledger) FinishGenesis(user common.Address, index network.TokenIndex, maxSupply uint64, noHyperliquidity bool) error {
	t, err := l.beforeGenesis(user, index)
	if err != nil {
		return err
	}
	g := &t.Genesis
	switch total, _ := g.Total(); {
	case total == 0 || total != maxSupply:
		return rejectf("Max supply %d does not match the genesis balances, which add up to %d", maxSupply, total)
	case noHyperliquidity && g.Users[Hyperliquidity] > 0:
		return rejectf("Hyperliquidity has a genesis balance, but noHyperliquidity is set")
	case len(g.Anchors) > 0 && l.fork != nil:
		return errAnchorOnFork
	case l.MaxSupply(t) > 0:
		return rejectf("Token %d already has balances", index)
	}
	g.Done, g.NoHyperliquidity = true, noHyperliquidity
	shares := merged(nil, g.Users)
	for anchor, wei := range g.Anchors {
		l.shareOut(shares, l.Token(anchor), wei, g.Blacklist)
	}
	l.burned[t.Index] = maxSupply // the loop takes off each share that has a holder
	for holder, wei := range shares {
		l.burned[t.Index] -= wei
		l.Edit(holder).Spot[t.Index] += wei
		l.record(tokenDelta{"spotGenesis", t.Name, t.Text(wei)}, holder)
	}
	return nil
}

// shareOut divides wei among an anchor token's holders. Each share is in proportion to
// what the holder has above a millionth of that token's maximum supply.
func (l *Ledger) shareOut(shares map[common.Address]uint64, anchor *Token, wei uint64, blacklist map[common.Address]bool) {
	floor := l.MaxSupply(anchor) / 1_000_000
	weights := map[common.Address]uint64{}
	var sum uint64
	for holder, a := range l.accounts {
		if held := a.Spot[anchor.Index]; held > floor && !blacklist[holder] {
			weights[holder] = held - floor
			sum += held - floor
		}
	}
	for holder, weight := range weights {
		shares[holder] += mulDiv(wei, weight, sum)
	}
}

// RegisterSpot opens a new token's first pair, and returns its index.
func (l *Ledger) RegisterSpot(user common.Address, base, quote network.TokenIndex) (uint32, error) {
	t, err := l.deployedBy(user, base)
	switch {
	case err != nil:
		return 0, err
	case !t.Genesis.Done:
		return 0, rejectf("Genesis of token %d has not happened", base)
	case quote != network.USDC:
		return 0, NotSimulated("new pairs in another quote token than USDC")
	case len(l.PairsOf(t)) > 0:
		return 0, rejectf("Spot pair already exists")
	}
	index := l.Pairs[len(l.Pairs)-1].Index + 1
	l.Pairs = append(l.Pairs, &Pair{Index: index, Base: t, Quote: l.Token(quote)})
	return index, nil
}

// RegisterHyperliquidity ends a deployment. The start price becomes the pair's price.
func (l *Ledger) RegisterHyperliquidity(user common.Address, spot uint32, startPx, orderSz string, orders, seededLevels uint32) error {
	p := l.Pair(spot)
	if p == nil {
		return rejectf("Unknown spot %d", spot)
	}
	t, err := l.deployedBy(user, p.Base.Index)
	if err != nil {
		return err
	}
	price, err := Units(startPx, p.PriceDecimals())
	if err != nil || price == 0 {
		return rejectf("Invalid start price %q", startPx)
	}
	size, err := Units(orderSz, t.SzDecimals)
	switch {
	case err != nil:
		return rejectf("Invalid order size %q", orderSz)
	case !t.Deploying:
		return rejectf("Hyperliquidity of spot %d is already registered", spot)
	case seededLevels > 0:
		return NotSimulated("Hyperliquidity levels seeded with USDC")
	case t.Genesis.NoHyperliquidity && orders != 0:
		return rejectf("nOrders must be 0 when noHyperliquidity is set")
	case t.Genesis.NoHyperliquidity:
	case orders < 10 || orders > 4000:
		return rejectf("Hyperliquidity must have from 10 to 4000 orders")
	case mulDiv(price, size, 1) < oneUSDC:
		return rejectf("First order size must be at least 1 USDC")
	}
	p.Price, t.Deploying = price, false
	return nil
}

// SetFeeShare lowers the deployer's share of trading fees to a text such as "12.5%".
func (l *Ledger) SetFeeShare(user common.Address, index network.TokenIndex, share string) error {
	t, err := l.deployedBy(user, index)
	if err != nil {
		return err
	}
	percent, marked := strings.CutSuffix(share, "%")
	units, err := Units(percent, FeeShareDecimals-2)
	switch {
	case err != nil || !marked:
		return rejectf("Invalid deployer trading fee share %q", share)
	case units > t.FeeShare:
		return rejectf("Deployer trading fee share cannot increase")
	}
	t.FeeShare = units
	return nil
}
