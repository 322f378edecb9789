package api

import (
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet/internal/ledger"
	"github.com/hlevm/hlevm/network"
)

var trader = common.Address{1}

// trading returns a query about an account with a balance in millionths of a dollar.
func trading(t *testing.T, balance int64, perps ...*ledger.Perp) query {
	l := ledger.New(network.Devnet(), nil, time.Now, nil)
	require.NoError(t, l.AddToken(&ledger.Token{Name: "USDC", WeiDecimals: 8}))
	l.Dexes = []*ledger.Dex{{Perps: perps}}
	l.Edit(trader).Perp[0] = balance
	return query{Ledger: l, User: trader}
}

// The figures are those of the example in Hyperliquid's docs. Its position is isolated,
// which comes to the same as an account that has only that position's margin.
func TestAPositionHasTheFiguresOfTheDocs(t *testing.T) {
	q := trading(t, 4_981_226, &ledger.Perp{Name: "ETH", SzDecimals: 4, MaxLeverage: 50, Mark: 2985_90})
	q.SetPosition(trader, 0, ledger.Position{Size: 335, EntryNotional: 335 * 2986_30, Leverage: 20})
	p, m := q.position(0), q.Margin(trader, 0)
	require.Equal(t, []string{"2986.3", "100.02765", "-0.0134", "-0.0026789", "2866.26936529", "4.967826", "-95.059824"},
		[]string{p.EntryPx, p.Value, p.Profit, p.Return[:10], (*p.LiquidationPx)[:13], dollars(m.AccountValue), dollars(m.RawUSD)})
}

// The figures are those of a mainnet account on 12 November 2026, as a public client recorded them.
func TestTwoPositionsHaveTheFiguresOfMainnet(t *testing.T) {
	q := trading(t, 18_209_025_514,
		&ledger.Perp{Name: "kPEPE", MaxLeverage: 10, Mark: 4452}, &ledger.Perp{Name: "BCH", SzDecimals: 3, MaxLeverage: 10, Mark: 228_690})
	q.SetPosition(trader, 0, ledger.Position{Size: -30_000_000, EntryNotional: 149_222_786_056, Leverage: 10})
	q.SetPosition(trader, 1, ledger.Position{Size: 500_000, EntryNotional: 114_394_941_570, Leverage: 10})
	short, long, m := q.position(0), q.position(1), q.Margin(trader, 0)
	require.Equal(t, []string{"0.004974", "133560.0", "15662.786056", "1.049624288", "13356.0"}, []string{short.EntryPx, short.Value, short.Profit, short.Return, short.MarginUsed})
	require.Equal(t, []string{"228.789", "114345.0", "-49.94157", "-0.0043657149", "11434.5"}, []string{long.EntryPx, long.Value, long.Profit, long.Return, long.MarginUsed})
	require.Equal(t, []string{"33821.87", "247905.0", "53036.87", "24790.5", "12395.25"},
		[]string{dollars(m.AccountValue), dollars(m.Notional), dollars(m.RawUSD), dollars(m.Used), dollars(m.Maintenance)})

	// The account is unified, and had 53,721.87 USDC in all beyond its maintenance margin.
	q.Edit(trader).Spot[network.USDC] = 53_721_87197337 + 12_395_25000000 - 33_821_87000000
	require.NoError(t, q.SetMode(trader, ledger.ModeUnified))
	// Its spot balance was read a moment apart from its positions, so only six decimals agree.
	require.Equal(t, "0.006157607"[:8], (*q.position(0).LiquidationPx)[:8])
}

// The figures are those of a mainnet fill that turned a long position into a short one,
// as a public client recorded them.
func TestAFillHasTheFiguresOfMainnet(t *testing.T) {
	q := trading(t, 100e6, &ledger.Perp{Name: "BTC", SzDecimals: 5, MaxLeverage: 40, Mark: 79_100_0})
	builder := ledger.Builder{Address: trader, Rate: 10}
	require.NoError(t, q.ApproveBuilder(trader, builder))
	q.SetPosition(trader, 0, ledger.Position{Size: 93, EntryNotional: 93 * 79_096_4, Leverage: 20})
	_, err := q.PlaceOrder(ledger.Order{User: trader, Price: 79_146e8, Size: 0.001e8, TimeInForce: ledger.GTC}, builder)
	require.NoError(t, err)
	q.SetPrice(q.PerpAsset(0), 79_146_0)
	f := q.Account(trader).Fills[0]
	require.Equal(t, []string{"79146.0", "0.001", "A", "0.00093", "Long > Short", "0.046128", "0.019785", "0.007914"},
		[]string{f.Price, f.Size, f.Side, f.StartPosition, f.Direction, f.ClosedPnL, f.Fee, f.BuilderFee})
}
