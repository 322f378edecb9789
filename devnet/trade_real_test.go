package devnet_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

type shownBalance struct{ Coin, Total, Hold, EntryNtl string }

// The account's trades are not recorded. These are the simple ones that its balances
// imply, and they give those balances only with Core's fee, in Core's choice of token,
// and with its way of sharing out the entry notional.
func TestSpotFillsGiveARealAccountsBalances(t *testing.T) {
	t.Parallel()
	var recorded struct{ Balances []shownBalance }
	require.NoError(t, json.Unmarshal(testenv.ReadShared(t, "info/spotClearinghouseState.testnet.json"), &recorded))
	w := newWorld(t)
	for _, c := range []struct {
		want   shownBalance
		price  string
		orders []string
	}{
		{recorded.Balances[1], "100", []string{"buy 0.5 HYPE 100 Ioc", "sell 0.25 HYPE 100 Ioc", "sell 0.2 HYPE 120 Gtc"}},
		{recorded.Balances[2], "249.99", []string{"buy 1 HYPE 250 Ioc"}},
	} {
		who := newKey()
		w.ok(w.SetCoreBalance(who.Address(), "USDC", "1000"))
		w.ok(w.SetSpotPrice("HYPE", c.price))
		require.NotContains(t, w.order(who, c.orders...), "error")
		got := ask[struct{ Balances []shownBalance }](w, "spotClearinghouseState", who.Address()).Balances[1]
		require.Equal(t, []string{c.want.Total, c.want.Hold}, []string{got.Total, got.Hold})
		// The reply is of a time when the API gave six decimals of it.
		require.Equal(t, c.want.EntryNtl, got.EntryNtl[:min(len(got.EntryNtl), len("24.982487"))])
		read := must(w.reader.SpotBalance(ctx, who.Address(), w.Network.HYPE))
		require.Equal(t, dec(got.EntryNtl).String(), w.token("USDC").CoreAmount(hypercore.CoreWei(read.EntryNtl)).String())
	}
}
