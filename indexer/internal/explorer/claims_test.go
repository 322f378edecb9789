package explorer

import (
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestDoubtsShowWhereTheirFiguresDo(t *testing.T) {
	testenv.FullOnly(t)
	onBothStores(t, func(t *testing.T, db indextest.DB) {
		s := tokenSite(t, db, tokenChain(t))
		// Senders of beta go below zero, so what its system address received is no sure balance.
		s.expect("/address/"+devnet.SystemAddress(12).Hex(), http.StatusOK, scriptName+" unreliable Other balances")
		require.NotContains(t, s.expect("/address/"+victim.Hex(), http.StatusOK, "1.5 MEME"), shorten(meme.Hex())+" unreliable")
		s.expect("/lost", http.StatusOK, "1 tokens ("+shorten(fake.Hex())+") imitates ALPHA")
		s.expect("/token/0", http.StatusOK, "left Core for another chain passes through the EVM")

		require.NotContains(t, s.expect("/block/122/tx/0", http.StatusOK), "in doubt")
		db.Exec(t, `UPDATE bridge_transfers SET outcome = 'unknown', reason = '`+rows.InEscrow+`' WHERE block_number = 122 AND reason = 'dust'`)
		s.expect("/block/122/tx/0", http.StatusOK, "succeeded 3 bridge transfers lost funds 1 bridge transfer in doubt")

		units := map[string]string{}
		_, records := s.history(historyHref(victim))
		for _, r := range records {
			units[r[7]] = r[11]
			require.Equal(t, r[9] == "", r[11] == "raw only", r)
		}
		require.Subset(t, units, map[string]string{alpha.Hex(): "tokens", meme.Hex(): "unlinked tokens", art.Hex(): "items", chaingen.Contract(9).Hex(): "raw only"})
	})
}

func TestASymbolStaysInItsPlace(t *testing.T) {
	t.Parallel()
	const tibetan, accent = "བསྒྲུབས", "\u0301"
	require.Equal(t, tibetan, legible(tibetan))
	db := indextest.NewDB(t)
	(&site{t: t, db: db}).add(tokenChain(t), 0)
	s := siteOf(t, db)
	s.describe(meme, "a"+strings.Repeat(accent, 60), "Raw  units")
	s.describe(fake, "Wide", strings.Repeat("W", 30))
	s.expect(contractHref(meme), http.StatusOK, "Name a"+strings.Repeat(accent, maxMarks)+`\u0301`, "Supply 2,506 tokens")

	// Neither a wide symbol nor a long call pushes the amounts off a tablet.
	b := newBrowser(t, s)
	b.do(chromedp.EmulateViewport(768, 800))
	for _, path := range []string{contractHref(fake), "/txs", "/txs?list=transfers"} {
		b.follow(chromedp.Navigate(b.base + path))
		require.True(t, evaluate[bool](b, `[...document.querySelectorAll(".scroll")].every(e => e.scrollWidth <= e.clientWidth)`), path)
	}
}
