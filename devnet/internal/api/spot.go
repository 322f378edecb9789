package api

import (
	"maps"
	"math/big"
	"slices"
	"strconv"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/internal/codec/jsonpair"
	"github.com/hlevm/hlevm/network"
)

func (q query) spotMeta() (any, error) {
	type market struct {
		Tokens    [2]network.TokenIndex `json:"tokens"`
		Name      string                `json:"name"`
		Index     uint32                `json:"index"`
		Canonical bool                  `json:"isCanonical"`
	}
	type token struct {
		tokenSpec
		Index     network.TokenIndex `json:"index"`
		ID        string             `json:"tokenId"`
		Canonical bool               `json:"isCanonical"`
		Link      *ledger.Link       `json:"evmContract"`
		FullName  *string            `json:"fullName"`
		FeeShare  string             `json:"deployerTradingFeeShare"`
	}
	var reply struct {
		Universe []market `json:"universe"`
		Tokens   []token  `json:"tokens"`
	}
	for _, p := range q.Pairs {
		reply.Universe = append(reply.Universe, market{[2]network.TokenIndex{p.Base.Index, p.Quote.Index}, p.Name(), p.Index, p.Base.Canonical})
	}
	for _, t := range q.Tokens {
		reply.Tokens = append(reply.Tokens, token{specOf(t), t.Index, t.ID, t.Canonical, t.Link, nullable(t.FullName), feeShareOf(t)})
	}
	return reply, nil
}

func specOf(t *ledger.Token) tokenSpec { return tokenSpec{t.Name, t.SzDecimals, t.WeiDecimals} }

func feeShareOf(t *ledger.Token) string { return ledger.Decimal(t.FeeShare, ledger.FeeShareDecimals) }

func (q query) spotState() (any, error) {
	type balance struct {
		Coin     string             `json:"coin"`
		Token    network.TokenIndex `json:"token"`
		Total    string             `json:"total"`
		Hold     string             `json:"hold,omitempty"`
		EntryNtl string             `json:"entryNtl,omitempty"`
		SpotHold string             `json:"spotHold,omitempty"`
	}
	var reply struct {
		Balances []any     `json:"balances"`
		Escrows  []balance `json:"evmEscrows,omitempty"`
	}
	reply.Balances = []any{}
	a := q.Account(q.User)
	for _, t := range q.Tokens {
		if _, listed := a.Spot[t.Index]; listed {
			held := q.SpotBalance(q.User, t.Index)
			b := balance{Coin: t.Name, Token: t.Index, Total: t.Text(held.Total), Hold: t.Text(held.Hold), EntryNtl: q.Token(network.USDC).Text(held.EntryNotional)}
			if power := a.Borrowable[t.Index]; power > 0 {
				net := new(big.Int).Sub(new(big.Int).SetUint64(held.Hold), new(big.Int).SetUint64(power))
				b.Hold, b.SpotHold = ledger.BigDecimal(net, t.WeiDecimals), b.Hold
			}
			reply.Balances = append(reply.Balances, b)
		}
		if wei := a.Escrow[t.Index]; wei > 0 {
			reply.Escrows = append(reply.Escrows, balance{Coin: t.Name, Token: t.Index, Total: t.Text(wei)})
		}
	}
	reply.Balances = append(reply.Balances, q.shareBalances()...)
	return reply, nil
}

// genesisOf lists a token's first distribution, in whole tokens.
func genesisOf(t *ledger.Token) (users []jsonpair.Pair[common.Address, string], anchors []jsonpair.Pair[network.TokenIndex, string]) {
	users, anchors = []jsonpair.Pair[common.Address, string]{}, []jsonpair.Pair[network.TokenIndex, string]{}
	for _, user := range slices.SortedFunc(maps.Keys(t.Genesis.Users), common.Address.Cmp) {
		users = append(users, jsonpair.Of(user, t.Text(t.Genesis.Users[user])))
	}
	for _, anchor := range slices.Sorted(maps.Keys(t.Genesis.Anchors)) {
		anchors = append(anchors, jsonpair.Of(anchor, t.Text(t.Genesis.Anchors[anchor])))
	}
	return users, anchors
}

func (q query) tokenDetails() (any, error) {
	t := q.FindToken(func(t *ledger.Token) bool { return t.ID == q.TokenID })
	if t == nil {
		return nil, errUnknown
	}
	type distribution struct {
		Users     []jsonpair.Pair[common.Address, string]     `json:"userBalances"`
		Anchors   []jsonpair.Pair[network.TokenIndex, string] `json:"existingTokenBalances"`
		Blacklist []common.Address                            `json:"blacklistUsers"`
	}
	circulating, idle := q.Circulation(t)
	withheld := []jsonpair.Pair[common.Address, string]{}
	for _, h := range idle.Holders {
		withheld = append(withheld, jsonpair.Of(h.User, t.Text(h.Wei)))
	}
	supply, price := t.Text(q.Supply(t)), q.Token(network.USDC).Text(q.Price(t))
	reply := struct {
		tokenSpec
		MaxSupply       string                                  `json:"maxSupply"`
		TotalSupply     string                                  `json:"totalSupply"`
		Circulating     string                                  `json:"circulatingSupply"`
		MidPx           string                                  `json:"midPx"`
		MarkPx          string                                  `json:"markPx"`
		PrevDayPx       string                                  `json:"prevDayPx"`
		Genesis         *distribution                           `json:"genesis"`
		Deployer        *common.Address                         `json:"deployer"`
		DeployGas       *string                                 `json:"deployGas"`
		DeployTime      *string                                 `json:"deployTime"`
		SeededUSDC      string                                  `json:"seededUsdc"`
		NonCirculating  []jsonpair.Pair[common.Address, string] `json:"nonCirculatingUserBalances"`
		FutureEmissions string                                  `json:"futureEmissions"`
	}{
		tokenSpec: specOf(t), MaxSupply: t.Text(q.MaxSupply(t)), TotalSupply: supply, Circulating: t.Text(circulating), NonCirculating: withheld,
		MidPx: price, MarkPx: price, PrevDayPx: price, Deployer: nullable(t.Deployer), SeededUSDC: "0.0", FutureEmissions: t.Text(idle.FutureEmissions),
	}
	if t.Genesis.Done {
		users, anchors := genesisOf(t)
		reply.Genesis = &distribution{users, anchors, t.Genesis.Blacklisted()}
	}
	if reply.Deployer != nil {
		reply.DeployGas = new(q.Token(q.Network.HYPE).Text(t.DeployGas))
		reply.DeployTime = new(t.DeployTime.UTC().Format("2006-01-02T15:04:05.000"))
	}
	return reply, nil
}

type deployment struct {
	Token          network.TokenIndex                          `json:"token"`
	Spec           tokenSpec                                   `json:"spec"`
	FullName       *string                                     `json:"fullName"`
	FeeShare       string                                      `json:"deployerTradingFeeShare"`
	Spots          []uint32                                    `json:"spots"`
	MaxSupply      *string                                     `json:"maxSupply"`
	Hyperliquidity string                                      `json:"hyperliquidityGenesisBalance"`
	TotalWei       string                                      `json:"totalGenesisBalanceWei"`
	Users          []jsonpair.Pair[common.Address, string]     `json:"userGenesisBalances"`
	Anchors        []jsonpair.Pair[network.TokenIndex, string] `json:"existingTokenGenesisBalances"`
	Blacklist      []common.Address                            `json:"blacklistUsers"`
}

type auction struct {
	Start      int64   `json:"startTimeSeconds"`
	Duration   int64   `json:"durationSeconds"`
	StartGas   string  `json:"startGas"`
	CurrentGas *string `json:"currentGas"`
	EndGas     *string `json:"endGas"`
}

func (q query) deployState() (any, error) {
	const length, floor = 31 * time.Hour, "500.0"
	sale := auction{Start: q.Now().Truncate(length).Unix(), Duration: int64(length / time.Second), StartGas: floor, EndGas: new(floor)}
	if q.AuctionPrice > 0 {
		sale.StartGas = q.Token(q.Network.HYPE).Text(q.AuctionPrice)
		sale.CurrentGas, sale.EndGas = new(sale.StartGas), nil
	}
	states := []deployment{}
	q.With(q.User, ledger.PartDeployments)
	for _, t := range q.Tokens {
		if t.Deploying && t.Deployer == q.User {
			states = append(states, q.deployment(t))
		}
	}
	return struct {
		States  []deployment `json:"states"`
		Auction auction      `json:"gasAuction"`
	}{states, sale}, nil
}

func (q query) deployment(t *ledger.Token) deployment {
	total, _ := t.Genesis.Total()
	d := deployment{
		Token: t.Index, Spec: specOf(t), FullName: nullable(t.FullName), FeeShare: feeShareOf(t), Spots: []uint32{},
		Hyperliquidity: t.Text(t.Genesis.Users[ledger.Hyperliquidity]), TotalWei: strconv.FormatUint(total, 10), Blacklist: t.Genesis.Blacklisted(),
	}
	d.Users, d.Anchors = genesisOf(t)
	if t.Genesis.Done {
		d.MaxSupply = new(t.Text(total))
	}
	for _, p := range q.PairsOf(t) {
		d.Spots = append(d.Spots, p.Index)
	}
	return d
}
