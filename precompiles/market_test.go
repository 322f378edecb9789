package precompiles_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/precompiles"
)

func decimal(s string) hypercore.Decimal {
	d, err := hypercore.ParseDecimal(s)
	if err != nil {
		panic(err)
	}
	return d
}

func TestTickAndLotRules(t *testing.T) {
	const perp, spot, builderPerp = 0, 10107, 110000
	for _, c := range []struct {
		asset             hypercore.AssetID
		szDecimals        int
		price, size, want string
	}{
		// The examples in Hyperliquid's docs.
		{perp, 0, "123456", "1", ""},
		{perp, 0, "12345.6", "1", "use 12345 or 12346"},
		{perp, 0, "1234.5", "1", ""},
		{perp, 0, "1234.56", "1", "use 1234.5 or 1234.6"},
		{perp, 0, "0.001234", "1", ""},
		{perp, 0, "0.0012345", "1", "use 0.001234 or 0.001235"},
		{perp, 1, "0.01234", "1", ""},
		{perp, 1, "0.012345", "1", "use 0.01234 or 0.01235"},
		{spot, 1, "0.0001234", "1", ""},
		{spot, 3, "0.0001234", "1", "use 0.00012 or 0.00013"},
		{perp, 3, "1", "1.001", ""},
		{perp, 3, "1", "1.0001", "use 1 or 1.001"},

		{builderPerp, 0, "0.0012345", "1", "use 0.001234 or 0.001235"},
		{spot, 0, "0.0123456", "1", "use 0.012345 or 0.012346"},
		{perp, 2, "1", "0.001", "use at least 0.01"},
		{perp, 0, "0", "1", "price 0 is not above zero"},
		{perp, 0, "1", "0", "size 0 is not above zero"},
		{perp, 0, "184467440738", "1", "not between 0 and 184467440737.09551615"},
	} {
		m := precompiles.Market{Asset: c.asset, SzDecimals: c.szDecimals}
		order, err := m.LimitOrder(true, decimal(c.price), decimal(c.size), precompiles.GTC)
		if c.want != "" {
			require.ErrorContains(t, err, c.want, c)
			continue
		}
		require.NoError(t, err, c)
		require.Equal(t, c.price+" "+c.size, order.LimitPx.Decimal().String()+" "+order.Sz.Decimal().String())
	}
}

func TestHumanUnits(t *testing.T) {
	btc := precompiles.Market{Asset: 0, SzDecimals: 5}
	hype := precompiles.Market{Asset: hypercore.SpotIndex(107).Asset(), SzDecimals: 2}
	require.Equal(t, "101234.5", btc.Price(1012345).String())
	require.Equal(t, "-0.015", btc.Size(-1500).String())
	require.Equal(t, "41.234", hype.Price(41234000).String())
	require.Equal(t, "-9223372036854.775808", precompiles.SignedUSD(-1<<63).Decimal().String())
	require.Equal(t, "0.01", precompiles.FeeRate(10).Percent().String())

	perp, ok := precompiles.Market{Asset: hypercore.PerpIndex(70001).Asset()}.Perp()
	require.True(t, ok)
	require.EqualValues(t, 70001, perp)
	_, err := precompiles.NewUSD(decimal("0.0000001"))
	require.ErrorContains(t, err, "more than 6 decimal places")
}
