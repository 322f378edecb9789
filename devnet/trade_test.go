package devnet_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	p "github.com/hlevm/hlevm/precompiles"
)

var assetIDs = map[string]int{"SOL": 0, "BTC": btc, "ETH": 4, "test:ABC": 110_000, "PURR": 10_000, "USDT0": 10_001, "THIN/USDT0": 10_004, "HYPE": 11_035, "NONE": 99}

// orderJSON turns an order such as "buy 0.01 BTC 90000 Gtc" or "sell 1 SOL 200 Ioc reduce" into its wire form.
func orderJSON(order string) string {
	f := strings.Fields(order)
	return fmt.Sprintf(`{"a":%d,"b":%t,"p":%q,"s":%q,"r":%t,"t":{"limit":{"tif":%q}}}`, assetIDs[f[2]], f[0] == "buy", f[3], f[1], len(f) > 5, f[4])
}

// raw sends an action, and returns its reply's data or its error.
func (w *world) raw(signer evm.Signer, action string) string {
	request := must(hypercore.Sign(ctx, w.Network, signer, must(hypercore.ParseAction([]byte(action))), hypercore.Envelope{Nonce: hypercore.NextNonce()}))
	response, err := w.core.Send(ctx, request)
	if err != nil {
		return err.Error()
	}
	return strings.TrimSuffix(strings.TrimPrefix(string(response.Data), `{"statuses":[`), "]}")
}

// order sends one batch to /exchange, and returns its statuses.
func (w *world) order(signer evm.Signer, orders ...string) string {
	var wire []string
	for _, o := range orders {
		wire = append(wire, orderJSON(o))
	}
	return w.raw(signer, `{"type":"order","orders":[`+strings.Join(wire, ",")+`],"grouping":"na"}`)
}

func (w *world) fills(signer evm.Signer, order string) {
	require.Contains(w.t, w.order(signer, order), `{"filled"`, order)
}

func (w *world) rests(signer evm.Signer, order string) (id uint64) {
	status := w.order(signer, order)
	_, err := fmt.Sscanf(status, `{"resting":{"oid":%d}}`, &id)
	require.NoError(w.t, err, "%s: %s", order, status)
	return id
}

func (w *world) cancel(signer evm.Signer, market string, id uint64) string {
	return w.raw(signer, fmt.Sprintf(`{"type":"cancel","cancels":[{"a":%d,"o":%d}]}`, assetIDs[market], id))
}

func (w *world) price(perp, price string) { w.ok(w.SetPerpPrice(perp, price, price)) }

// ask returns the reply of an info request about an account.
func ask[T any](w *world, kind string, user common.Address, more ...string) (reply T) {
	request := fmt.Sprintf(`{"type":%q,"user":"%s"%s}`, kind, user, strings.Join(slices.Insert(more, 0, ""), ","))
	w.ok(json.Unmarshal(must(w.core.Info(ctx, json.RawMessage(request))), &reply))
	return reply
}

// lastFill describes an account's newest fill.
func (w *world) lastFill(who evm.Signer) string {
	f := ask[[]struct {
		Dir, Sz, Px, StartPosition, ClosedPnl, Fee, FeeToken string
		Crossed                                              bool
	}](w, "userFills", who.Address())[0]
	return fmt.Sprintf("%s %s at %s from %s: pnl %s, fee %s %s, taker %t", f.Dir, f.Sz, f.Px, f.StartPosition, f.ClosedPnl, f.Fee, f.FeeToken, f.Crossed)
}

// status returns an order's status, and the size that it has left.
func (w *world) status(who evm.Signer, id uint64) string {
	reply := ask[struct {
		Status string
		Order  struct {
			Status string
			Order  struct{ Sz string }
		}
	}](w, "orderStatus", who.Address(), fmt.Sprintf(`"oid":%d`, id))
	if reply.Status != "order" {
		return reply.Status
	}
	return reply.Order.Status + " " + reply.Order.Order.Sz
}

// perps describes an account on the first dex, and checks that the precompiles agree with /info.
func (w *world) perps(who common.Address) string {
	state, summary := must(w.core.PerpState(ctx, who, "")), must(w.reader.AccountMarginSummary(ctx, 0, who))
	require.Equal(w.t, fmt.Sprint(state.Margin, state.Withdrawable), fmt.Sprint(hypercore.MarginSummary{
		AccountValue: summary.AccountValue.Decimal(), TotalNtlPos: summary.NtlPos.Decimal(), TotalRawUSD: summary.RawUSD.Decimal(), TotalMarginUsed: summary.MarginUsed.Decimal(),
	}, must(w.reader.Withdrawable(ctx, who)).Withdrawable.Decimal()))
	text := fmt.Sprintf("value %s, margin %s, withdrawable %s", state.Margin.AccountValue, state.Margin.TotalMarginUsed, state.Withdrawable)
	for _, held := range state.Positions {
		id := assetIDs[held.Position.Coin]
		size := must(w.reader.Market(ctx, hypercore.AssetID(id))).Size(must(w.reader.Position(ctx, who, hypercore.PerpIndex(id))).Szi)
		require.Equal(w.t, held.Position.Size.String(), size.String())
		text += fmt.Sprintf("; %s %s from %s, pnl %s", size, held.Position.Coin, held.Position.EntryPx, held.Position.UnrealizedPnL)
	}
	return text
}

// spot describes a balance, and checks that the precompile agrees with /info.
func (w *world) spot(who common.Address, token string) string {
	t := w.token(token)
	b, read := must(w.core.SpotState(ctx, who)).Balance(t.Index), must(w.reader.SpotBalance(ctx, who, t.Index))
	require.Equal(w.t, fmt.Sprint(b.Total, b.Hold), fmt.Sprint(t.CoreAmount(read.Total), t.CoreAmount(read.Hold)))
	return fmt.Sprintf("%s, hold %s", b.Total, b.Hold)
}

func TestAPositionIsOpenedAddedToFlippedAndClosed(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice := w.alice.Address()
	require.Equal(t, `{"filled":{"totalSz":"0.02","avgPx":"100000.0","oid":1}}`, w.order(w.alice, "buy 0.02 BTC 101000 Gtc"))
	require.Equal(t, "Open Long 0.02 at 100000.0 from 0.0: pnl 0.0, fee 0.9 USDC, taker true", w.lastFill(w.alice))
	require.Equal(t, "value 999.1, margin 100, withdrawable 799.1; 0.02 BTC from 100000, pnl 0", w.perps(alice))

	w.price("BTC", "103000")
	w.fills(w.alice, "buy 0.01 BTC 103000 Ioc")
	require.Equal(t, "value 1058.6365, margin 154.5, withdrawable 749.6365; 0.03 BTC from 101000, pnl 60", w.perps(alice))

	w.fills(w.alice, "sell 0.01 BTC 99000 Ioc reduce")
	require.Equal(t, "Close Long 0.01 at 103000.0 from 0.03: pnl 20.0, fee 0.4635 USDC, taker true", w.lastFill(w.alice))
	require.Equal(t, "value 1058.173, margin 103, withdrawable 852.173; 0.02 BTC from 101000, pnl 40", w.perps(alice))

	w.price("BTC", "100500")
	w.fills(w.alice, "sell 0.05 BTC 100000 Ioc")
	require.Equal(t, "Long > Short 0.05 at 100500.0 from 0.02: pnl -10.0, fee 2.26125 USDC, taker true", w.lastFill(w.alice))
	require.Equal(t, "value 1005.91175, margin 150.75, withdrawable 704.41175; -0.03 BTC from 100500, pnl 0", w.perps(alice))

	w.price("BTC", "90000")
	require.Contains(t, w.order(w.alice, "buy 1 BTC 90000 Ioc reduce"), `"totalSz":"0.03"`)
	require.Equal(t, "Close Short 0.03 at 90000.0 from -0.03: pnl 315.0, fee 1.215 USDC, taker true", w.lastFill(w.alice))
	require.Equal(t, "value 1319.69675, margin 0, withdrawable 1319.69675", w.perps(alice))
	require.Empty(t, w.Incidents())
}

func TestARestingOrderFillsAtItsLimitWhenThePriceGetsThere(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice := w.alice.Address()
	low, high := w.rests(w.alice, "buy 0.1 BTC 90000 Alo"), w.rests(w.alice, "buy 0.01 BTC 95000 Gtc")
	require.Equal(t, "value 1000, margin 0, withdrawable 502.5", w.perps(alice))
	w.price("BTC", "95000.1")
	require.Equal(t, "open 0.01", w.status(w.alice, high))
	w.price("BTC", "95000")
	require.Equal(t, "filled 0.0", w.status(w.alice, high))
	require.Equal(t, "Open Long 0.01 at 95000.0 from 0.0: pnl 0.0, fee 0.1425 USDC, taker false", w.lastFill(w.alice))

	// The margin is there as the price passes 90,000, and nothing is liquidated after that.
	w.price("BTC", "50000")
	require.Equal(t, "filled 0.0", w.status(w.alice, low))
	require.Equal(t, "value -3451.4925, margin 275, withdrawable 0; 0.11 BTC from 90454.5, pnl -4450", w.perps(alice))
	require.Contains(t, w.order(w.alice, "buy 0.001 BTC 50000 Ioc"), "Insufficient margin")
	w.fills(w.alice, "sell 0.11 BTC 50000 Ioc")
	require.Equal(t, "value -3453.9675, margin 0, withdrawable 0", w.perps(alice))
	require.Equal(t, "unknownOid", w.status(w.bob, low))
}

func TestCoreCancelsWhatCanNoLongerFill(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.fills(w.alice, "buy 30 SOL 200 Ioc")
	more := w.rests(w.alice, "buy 15 SOL 180 Gtc")
	w.price("SOL", "180") // the account is worth 397.3, and 45 SOL need 810
	require.Equal(t, "marginCanceled 15.0", w.status(w.alice, more))

	first, second, third := w.rests(w.alice, "sell 20 SOL 210 Gtc reduce"), w.rests(w.alice, "sell 20 SOL 220 Gtc reduce"), w.rests(w.alice, "sell 5 SOL 230 Gtc reduce")
	w.price("SOL", "240")
	require.Equal(t, []string{"filled 0.0", "reduceOnlyCanceled 10.0", "reduceOnlyCanceled 5.0"},
		[]string{w.status(w.alice, first), w.status(w.alice, second), w.status(w.alice, third)})
	require.Equal(t, "value 1396.34, margin 0, withdrawable 1396.34", w.perps(w.alice.Address()))

	sale := w.rests(w.alice, "sell 100 PURR 0.3 Gtc")
	w.ok(w.SetCoreBalance(w.alice.Address(), "PURR", "99"))
	require.ErrorContains(t, w.FillOrder(sale, "all"), "no longer has the funds")
	require.Equal(t, "99, hold 0", w.spot(w.alice.Address(), "PURR"))
}

func TestSpotOrdersHoldAndMoveBalances(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice := w.alice.Address()
	bid := w.rests(w.alice, "buy 250 HYPE 39.5 Gtc")
	require.Equal(t, "10000, hold 9875", w.spot(alice, "USDC"))
	require.ErrorContains(t, w.act(w.alice, sendAsset(w.token("USDC"), w.bob.Address(), "126")), "on hold")
	require.Equal(t, `{"error":"Insufficient spot balance asset=11035"}`, w.order(w.alice, "buy 4 HYPE 39 Gtc"))

	w.ok(w.FillOrder(bid, "100"))
	require.Equal(t, "Buy 100.0 at 39.5 from 10000.0: pnl 0.0, fee 0.04 HYPE, taker false", w.lastFill(w.alice))
	require.Equal(t, []string{"open 150.0", "6050, hold 5925", "10099.96, hold 0"}, []string{w.status(w.alice, bid), w.spot(alice, "USDC"), w.spot(alice, "HYPE")})
	require.Equal(t, `{"filled":{"totalSz":"3.12","avgPx":"40.0","oid":3}}`, w.order(w.alice, "buy 10 HYPE 41 Ioc"), "what 125 USDC buy")
	require.Equal(t, `"success"`, w.cancel(w.alice, "HYPE", bid))
	require.Equal(t, "5925.2, hold 0", w.spot(alice, "USDC"))
	require.Equal(t, `{"error":"Order was never placed, already canceled, or filled. asset=11035"}`, w.cancel(w.alice, "HYPE", bid))
	require.ErrorContains(t, w.FillOrder(bid, "1"), "its status is canceled")

	w.rests(w.alice, "sell 100 THIN/USDT0 0.6 Alo")
	require.Equal(t, "1000, hold 100", w.spot(alice, "THIN"))
	w.ok(w.SetSpotPrice("THIN", "0.7")) // its pair with USDC
	require.Equal(t, "1000, hold 100", w.spot(alice, "THIN"))
	w.ok(w.SetSpotPrice("thin/usdt0", "0.7"))
	require.Equal(t, []string{"900, hold 0", "10059.976, hold 0"}, []string{w.spot(alice, "THIN"), w.spot(alice, "USDT0")})

	w.fills(w.bob, "sell 100 USDT0 1 Ioc")
	require.Contains(t, w.lastFill(w.bob), "fee 0.014 USDC", "a pair of quote tokens pays a fifth")
}

func TestLiquidityMakesPartialFills(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.ok(w.SetLiquidity("ETH", "0.4"))
	require.Equal(t, `{"filled":{"totalSz":"0.4","avgPx":"4000.0","oid":1}}`, w.order(w.alice, "buy 1 ETH 4100 Ioc"))
	require.Equal(t, "filled 0.6", w.status(w.alice, 1))
	id := w.rests(w.bob, "sell 1 ETH 3990 Gtc")
	w.price("ETH", "4000")
	require.Equal(t, "open 0.2", w.status(w.bob, id))
	require.Equal(t, "value 995.0406, margin 160, withdrawable 675.0406; -0.8 ETH from 3995, pnl -4", w.perps(w.bob.Address()))
	require.ErrorContains(t, w.FillOrder(id, "0.3"), "has 0.2 left")

	w.ok(w.SetLiquidity("ETH", "0"))
	require.Contains(t, w.order(w.alice, "buy 1 ETH 4100 Ioc"), "could not immediately match")
	require.Equal(t, "null", w.rpc("devnet_setLiquidity", "ETH", "all"))
	require.Equal(t, "null", w.rpc("devnet_fillOrder", id, "all"))
	w.fills(w.alice, "buy 1 ETH 4100 Ioc")
	require.Equal(t, devnet.Order{
		ID: id, User: w.bob.Address(), Asset: 4, Price: 3990e8, Size: 1e8, TimeInForce: 2, ClientID: p.Cloid{}.String(), Filled: 1e8, Status: "filled",
	}, w.Orders()[1])
	require.Len(t, w.Orders(), 3)
}

func TestOrdersAreRefusedInCoresWords(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	before := w.perps(w.alice.Address())
	// Those with a status leave it in the history. The others fail a whole batch, and leave nothing.
	for _, c := range []struct{ order, status, text string }{
		{"buy 0.00009 BTC 100000 Gtc", "minTradeNtlRejected", "Order must have minimum value of $10. asset=3"},
		{"buy 49 PURR 0.3 Ioc", "minTradeNtlRejected", "Order must have minimum value of 10 USDC. asset=10000"},
		{"sell 10 THIN/USDT0 0.9 Gtc", "minTradeNtlRejected", "Order must have minimum value of 10 USDT0. asset=10004"},
		{"buy 0.20001 BTC 100000 Ioc", "perpMarginRejected", "Insufficient margin to place order. asset=3"},
		{"buy 2 test:ABC 10 Ioc", "perpMarginRejected", "Insufficient margin to place order. asset=110000"},
		{"sell 184467440737 BTC 100000 Ioc", "perpMarginRejected", "Insufficient margin to place order. asset=3"},
		{"sell 1 SOL 200 Ioc reduce", "reduceOnlyRejected", "Reduce only order would increase position. asset=0"},
		{"sell 1 SOL 200 Alo", "badAloPxRejected", "Post only order would have immediately matched, bbo was 200.0@200.0. asset=0"},
		{"buy 1 SOL 199.99 Ioc", "iocCancelRejected", "Order could not immediately match against any resting orders. asset=0"},
		{"sell 10001 PURR 0.2 Gtc", "insufficientSpotBalanceRejected", "Insufficient spot balance asset=10000"},
		{"buy 184467440737 HYPE 100 Gtc", "insufficientSpotBalanceRejected", "Insufficient spot balance asset=11035"},
		{"buy 1 SOL 199.991 Gtc", "", "Price must be divisible by tick size. asset=0"},
		{"buy 0.01 BTC 100000.5 Gtc", "", "Price must be divisible by tick size. asset=3"},
		{"buy 1 SOL 0 Gtc", "", "Order has invalid price."},
		{"buy 1 SOL 1e2 Gtc", "", "Order has invalid price."},
		{"buy 1.001 SOL 200 Gtc", "", "Order has invalid size."},
		{"buy 1.000000001 SOL 200 Gtc", "", "Order has invalid size."},
		{"buy 0 SOL 200 Gtc", "", "Order has zero size."},
		{"buy 1 SOL 40 Gtc", "", "Order price cannot be more than 80% away from the reference price"},
		{"buy 1 SOL 1000.1 Ioc", "", "Order price cannot be more than 80% away from the reference price"},
		{"sell 100 PURR 0.2 Gtc reduce", "", "Reduce-only is invalid for spot trading."},
		{"buy 1 NONE 1 Gtc", "", "Invalid asset. asset=99"},
		{"buy 1 SOL 200 Fok", "", `Invalid time in force \"Fok\".`},
	} {
		had, _, _ := w.core.OrderHistory(ctx, w.alice.Address())
		orders := []string{c.order}
		if c.status == "" {
			orders = []string{"buy 1 SOL 200 Ioc", c.order}
		}
		require.Equal(t, `{"error":"`+c.text+`"}`, w.order(w.alice, orders...), c.order)
		has, _, _ := w.core.OrderHistory(ctx, w.alice.Address())
		var recorded string
		for _, update := range has[len(had):] {
			recorded += update.Status
		}
		require.Equal(t, c.status, recorded, c.order)
	}
	require.Equal(t, before, w.perps(w.alice.Address()))
	require.Empty(t, w.Orders())

	// All the margin can be used, and a position under the minimum value can be closed whole.
	w.fills(w.alice, "buy 0.2 BTC 100000 Ioc")
	w.fills(w.alice, "sell 0.19995 BTC 100000 Ioc")
	require.Contains(t, w.order(w.alice, "sell 0.00004 BTC 100000 Ioc reduce"), "minimum value")
	w.fills(w.alice, "sell 0.00005 BTC 100000 Ioc reduce")
}

func TestLimitsOnOrdersAndAmounts(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice := w.alice.Address()
	statuses := w.order(w.alice, slices.Repeat([]string{"buy 0.0002 BTC 50000 Gtc"}, 1001)...)
	require.True(t, strings.HasSuffix(statuses, `{"resting":{"oid":1000}},{"error":"Too many open orders. asset=3"}`), statuses[len(statuses)-100:])

	w.ok(w.SetPerpBalance(alice, "10000000000"))
	require.Contains(t, w.order(w.alice, "sell 100000 BTC 100000 Ioc"), "exceed margin tier limit")

	// The dealer cannot mint past the largest supply.
	w.ok(w.SetCoreBalance(w.bob.Address(), "HYPE", "183467350737"))
	require.Contains(t, w.order(w.alice, "buy 1 HYPE 40 Ioc"), "No liquidity")
	w.fills(w.bob, "sell 1 HYPE 40 Ioc")
	w.fills(w.alice, "buy 1 HYPE 40 Ioc")
}

func TestLeverageSetsTheMargin(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice := w.alice.Address()
	update := func(cross bool, leverage int) string {
		return w.raw(w.alice, fmt.Sprintf(`{"type":"updateLeverage","asset":3,"isCross":%t,"leverage":%d}`, cross, leverage))
	}
	require.Contains(t, update(true, 41), "Invalid leverage value")
	require.Contains(t, update(false, 5), "does not simulate isolated margin")
	require.Empty(t, update(true, 2))
	require.Equal(t, p.Position{Leverage: 2}, must(w.reader.Position(ctx, alice, btc)))
	require.Contains(t, w.order(w.alice, "buy 0.021 BTC 100000 Ioc"), "Insufficient margin")
	w.fills(w.alice, "buy 0.015 BTC 100000 Ioc")
	require.Equal(t, "value 999.325, margin 750, withdrawable 249.325; 0.015 BTC from 100000, pnl 0", w.perps(alice))
	require.Contains(t, update(true, 1), "sufficient margin available to decrease leverage")
	w.ok(w.SetLeverage(alice, "BTC", 40))

	// Unrealized profit can leave, down to a tenth of the position's value.
	w.price("BTC", "200000")
	require.Equal(t, "value 2499.325, margin 75, withdrawable 2199.325; 0.015 BTC from 100000, pnl 1500", w.perps(alice))
	supply := must(w.reader.TokenSupply(ctx, 0)).TotalSupply
	w.write(w.alice, p.USDClassTransfer{Ntl: 2199_325_000})
	require.Equal(t, "value 300, margin 75, withdrawable 0; 0.015 BTC from 100000, pnl 1500", w.perps(alice))
	require.Equal(t, supply, must(w.reader.TokenSupply(ctx, 0)).TotalSupply)
	w.fills(w.alice, "sell 0.015 BTC 200000 Ioc reduce")
	require.Equal(t, "value 298.65, margin 0, withdrawable 298.65", w.perps(alice))
	require.Equal(t, p.Position{Leverage: 40}, must(w.reader.Position(ctx, alice, btc)))
}

func TestAUnifiedAccountTradesOnItsSpotBalance(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice := w.alice.Address()
	w.ok(w.SetAccountMode(alice, "unifiedAccount"))
	w.fills(w.alice, "buy 1 BTC 100000 Ioc")
	w.fills(w.alice, "sell 300 test:ABC 10 Ioc")
	require.Contains(t, w.lastFill(w.alice), "fee 2.7 USDC", "a builder's dex charges double")
	require.Equal(t, "10952.3, hold 6000", w.spot(alice, "USDC"))
	require.Contains(t, w.order(w.alice, "buy 1 BTC 100000 Ioc"), "Insufficient margin")

	w.price("BTC", "102000")
	require.Equal(t, "12952.3, hold 6100", w.spot(alice, "USDC"))
	require.Equal(t, "value 5100, margin 5100, withdrawable 0; 1 BTC from 100000, pnl 2000", w.perps(alice))
	w.price("BTC", "94000")
	require.Equal(t, "4952.3, hold 4952.3", w.spot(alice, "USDC"))
	w.ok(w.act(w.bob, sendAsset(w.token("USDC"), alice, "1000")))
	require.Equal(t, "5952.3, hold 5700", w.spot(alice, "USDC"))

	w.fills(w.alice, "sell 1 BTC 94000 Ioc")
	w.fills(w.alice, "buy 300 test:ABC 10 Ioc")
	require.Equal(t, "5907.3, hold 0", w.spot(alice, "USDC"))
	require.Equal(t, "value 0, margin 0, withdrawable 0", w.perps(alice))
}

func TestCoreWriterOrdersFillAfterTheirDelay(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice := w.alice.Address()
	w.write(w.alice, p.LimitOrder{Asset: btc, IsBuy: true, LimitPx: 105_000e8, Sz: 1e6, TIF: p.IOC, Cloid: p.Cloid{15: 7}})
	w.write(w.alice, p.LimitOrder{Asset: 10_000, LimitPx: 0.19e8, Sz: 100e8, TIF: p.GTC})
	w.write(w.alice, p.LimitOrder{Asset: btc, IsBuy: true, LimitPx: 105_000e8, Sz: 1e8, TIF: p.IOC})
	sent := must(w.core.Time(ctx))
	w.ok(w.AdvanceTime(day))
	require.LessOrEqual(t, ask[[]struct{ Time int64 }](w, "userFills", alice)[0].Time, sent.UnixMilli()+2000, "a fill is dated when its order came due")
	require.Equal(t, p.Position{Szi: 1000, EntryNtl: 1000e6, Leverage: 20}, must(w.reader.Position(ctx, alice, btc)))
	require.Equal(t, []string{"9900, hold 0", "10019.986, hold 0"}, []string{w.spot(alice, "PURR"), w.spot(alice, "USDC")})
	require.Equal(t, "perpMarginRejected 1.0", w.status(w.alice, 3))
	require.Equal(t, []string{"dropped"}, w.codes())
	require.Contains(t, w.Incidents()[0].Reason, "Insufficient margin to place order")
}

func TestWhatWasDelayedIsDatedWhenItCameDue(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice := w.alice.Address()
	began := time.Now().Unix() + 100
	at := func(seconds int64) { require.Equal(t, "null", w.rpc("evm_setNextBlockTimestamp", began+seconds)) }
	at(0)
	w.write(w.alice, p.StakingDeposit{Amount: 1e8})
	at(10)
	w.write(w.alice, p.StakingWithdraw{Amount: 1e8})
	at(20)
	w.write(w.alice, p.VaultTransfer{Vault: devnet.Vault, IsDeposit: true, USD: 10e6})
	w.ok(w.AdvanceTime(30 * day))

	var dates []int64
	for _, entry := range ask[[]struct{ Time int64 }](w, "userNonFundingLedgerUpdates", alice, `"startTime":0`) {
		dates = append(dates, entry.Time/1000-began)
	}
	require.Equal(t, []int64{0, 22, 10 + 7*day}, dates)
	w.write(w.alice, p.VaultTransfer{Vault: devnet.Vault, USD: 10e6})
	w.ok(w.AdvanceTime(2))
	require.Empty(t, w.Incidents(), "the lock-up ran from the deposit, and not from the jump")
}

func TestOrdersFillOnAFork(t *testing.T) {
	t.Parallel()
	up := newWorld(t)
	alice := up.alice.Address()
	up.fills(up.alice, "buy 0.02 BTC 100000 Ioc")
	before := up.perps(alice)
	w, _ := forkOf(t, up, "")
	snapshot := must(w.Snapshot())
	for range 2 {
		w.rests(w.alice, "sell 0.01 BTC 103000 Gtc reduce")
		w.price("BTC", "104000")
		// 1000, less the fees of 0.9 and 0.1545, and the profits of 30 and 40.
		require.Equal(t, "value 1068.9455, margin 52, withdrawable 964.9455; 0.01 BTC from 100000, pnl 40", w.perps(alice))
		w.write(w.bob, p.LimitOrder{Asset: 10_000, IsBuy: true, LimitPx: 0.2e8, Sz: 100e8, TIF: p.IOC})
		w.ok(w.AdvanceTime(2))
		require.Equal(t, []string{"10099.93, hold 0", "9980, hold 0"}, []string{w.spot(w.bob.Address(), "PURR"), w.spot(w.bob.Address(), "USDC")})
		require.Empty(t, w.Incidents())
		w.ok(w.Revert(snapshot))
		snapshot = must(w.Snapshot())
		require.Equal(t, before, w.perps(alice))
	}
	require.Equal(t, before, up.perps(alice))
}

func TestNktkasTrades(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	runScript(t, w, "trade.mjs")
	w.holdsOnCore(w.bob.Address(), "USDC", "10000.2") // the builder
	require.Empty(t, w.Incidents())
}
