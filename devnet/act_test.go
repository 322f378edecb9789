package devnet_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
)

func TestActTakesActionsThatCoreKeepsInOrder(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice, bob := w.alice.Address(), w.bob.Address()
	earlier := must(hypercore.Sign(ctx, w.Network, w.alice, hypercore.USDSend{Destination: bob, Amount: dec("1")}, hypercore.Envelope{Nonce: hypercore.NextNonce() - 60_000}))
	for _, kind := range []string{"usdSend", "usdSend", "withdraw3"} {
		w.ok(w.Act(alice, fmt.Appendf(nil, `{"type":%q,"destination":%q,"amount":"10"}`, kind, bob.Hex())))
	}
	require.Len(t, w.Withdrawals(alice), 1)
	must(w.core.Send(ctx, earlier))
	require.Equal(t, dec("1021"), must(w.core.PerpState(ctx, bob, hypercore.Perps)).Withdrawable)
}

func TestActReportsARefusedOrderOrCancel(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	order := func(size string) string {
		return `{"type":"order","grouping":"na","orders":[{"a":3,"b":true,"p":"90000","s":"` + size + `","r":false,"t":{"limit":{"tif":"Gtc"}}}]}`
	}
	for action, refusal := range map[string]string{
		order("0"):   "zero size",
		order("100"): "Insufficient margin",
		`{"type":"cancel","cancels":[{"a":3,"o":99}]}`:                                                  "never placed",
		`{"type":"cancelByCloid","cancels":[{"asset":3,"cloid":"0x00000000000000000000000000000001"}]}`: "never placed",
	} {
		require.ErrorContains(t, w.Act(w.alice.Address(), []byte(action)), refusal)
	}
	w.ok(w.Act(w.alice.Address(), []byte(order("0.001"))))
}
