package api

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/network"
)

func (q query) dex() (uint32, error) {
	dex, err := q.DexNumber(q.Dex)
	if err != nil || dex == ledger.Spot {
		return 0, errUnknown
	}
	return dex, nil
}

func (q query) meta() (any, error) {
	dex, err := q.dex()
	if err != nil {
		return nil, err
	}
	type perp struct {
		SzDecimals  int    `json:"szDecimals"`
		Name        string `json:"name"`
		MaxLeverage uint8  `json:"maxLeverage"`
		// A margin table's id below 50 stands for a single tier with that leverage, so no
		// table is listed for it.
		MarginTable uint8 `json:"marginTableId"`
	}
	var reply struct {
		Universe     []perp             `json:"universe"`
		MarginTables [0]string          `json:"marginTables"`
		Collateral   network.TokenIndex `json:"collateralToken"`
	}
	for _, p := range q.Dexes[dex].Perps {
		reply.Universe = append(reply.Universe, perp{p.SzDecimals, p.Name, p.MaxLeverage, p.MaxLeverage})
	}
	return reply, nil
}

func (q query) perpDexes() (any, error) {
	type dex struct {
		Name               string          `json:"name"`
		FullName           string          `json:"fullName"`
		Deployer           common.Address  `json:"deployer"`
		OracleUpdater      *common.Address `json:"oracleUpdater"`
		FeeRecipient       *common.Address `json:"feeRecipient"`
		OpenInterestCaps   [0]string       `json:"assetToStreamingOiCap"`
		FundingMultipliers [0]string       `json:"assetToFundingMultiplier"`
	}
	dexes := []*dex{nil}
	for _, d := range q.Dexes[1:] {
		dexes = append(dexes, &dex{Name: d.Name, FullName: d.Name + " dex", Deployer: d.Deployer})
	}
	return dexes, nil
}

func (q query) allMids() (any, error) {
	dex, err := q.dex()
	if err != nil {
		return nil, err
	}
	mids := map[string]string{}
	for _, p := range q.Dexes[dex].Perps {
		mids[p.Name] = ledger.Decimal(p.Mark, p.PriceDecimals())
	}
	if dex == 0 {
		for _, p := range q.Pairs {
			mids[p.Name()] = ledger.Decimal(p.Price, p.PriceDecimals())
		}
	}
	return mids, nil
}

func dollars[N int64 | uint64](usd N) string {
	return ledger.BigDecimal(big.NewInt(int64(usd)), ledger.USDDecimals)
}

type marginSummary struct {
	AccountValue string `json:"accountValue"`
	Notional     string `json:"totalNtlPos"`
	RawUSD       string `json:"totalRawUsd"`
	Used         string `json:"totalMarginUsed"`
}

type position struct {
	Coin     string `json:"coin"`
	Size     string `json:"szi"`
	Leverage struct {
		Type  string `json:"type"`
		Value uint32 `json:"value"`
	} `json:"leverage"`
	EntryPx       string  `json:"entryPx"`
	Value         string  `json:"positionValue"`
	Profit        string  `json:"unrealizedPnl"`
	Return        string  `json:"returnOnEquity"`
	LiquidationPx *string `json:"liquidationPx"`
	MarginUsed    string  `json:"marginUsed"`
	MaxLeverage   uint8   `json:"maxLeverage"`
	Funding       funding `json:"cumFunding"`
}

type funding struct {
	AllTime     string `json:"allTime"`
	SinceOpen   string `json:"sinceOpen"`
	SinceChange string `json:"sinceChange"`
}

func (q query) perpState() (any, error) { return q.perpStateAt(q.Now().UnixMilli()) }

func (q query) perpStateAt(now int64) (any, error) {
	dex, err := q.dex()
	if err != nil {
		return nil, err
	}
	type assetPosition struct {
		Type     string   `json:"type"`
		Position position `json:"position"`
	}
	positions, held := []assetPosition{}, q.Account(q.User).Positions
	for _, index := range slices.Sorted(maps.Keys(held)) {
		if index/ledger.PerpsPerDex == dex && held[index].Size != 0 {
			positions = append(positions, assetPosition{"oneWay", q.position(index)})
		}
	}
	m := q.Margin(q.User, dex)
	summary := marginSummary{dollars(m.AccountValue), dollars(m.Notional), dollars(m.RawUSD), dollars(m.Used)}
	return struct {
		Summary      marginSummary   `json:"marginSummary"`
		CrossSummary marginSummary   `json:"crossMarginSummary"`
		Maintenance  string          `json:"crossMaintenanceMarginUsed"`
		Withdrawable string          `json:"withdrawable"`
		Positions    []assetPosition `json:"assetPositions"`
		Time         int64           `json:"time"`
	}{summary, summary, dollars(m.Maintenance), dollars(m.Withdrawable), positions, now}, nil
}

// ratio writes a fraction, rounded to 10 decimals as the API does.
func ratio(r *big.Rat) string {
	units, _ := new(big.Int).SetString(strings.Replace(r.FloatString(10), ".", "", 1), 10)
	return ledger.BigDecimal(units, 10)
}

func (q query) position(index uint32) position {
	p, perp := q.Position(q.User, index), q.Perp(index)
	notional, profit := p.At(perp.Mark)
	onEquity := big.NewRat(profit, int64(max(p.EntryNotional, 1)))
	onEquity.Mul(onEquity, big.NewRat(int64(p.Leverage), 1))
	out := position{
		Coin: perp.Name, Size: ledger.BigDecimal(big.NewInt(p.Size), perp.SzDecimals),
		EntryPx: ledger.Decimal(p.EntryNotional/p.Lots(), perp.PriceDecimals()),
		Value:   dollars(notional), Profit: dollars(profit), Return: ratio(onEquity),
		MarginUsed: dollars(notional / uint64(p.Leverage)), MaxLeverage: perp.MaxLeverage, Funding: funding{"0.0", "0.0", "0.0"},
	}
	out.Leverage.Type, out.Leverage.Value = "cross", p.Leverage
	if price := q.LiquidationPrice(q.User, index); price != nil {
		out.LiquidationPx = new(ratio(price))
	}
	return out
}
