package explorer

import (
	"flag"
	"fmt"
	"math/big"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

var screenshots = flag.String("screenshots", "", "a folder in which TestScreenshots saves the pages")

// showcase returns a generated chain with flows of a similar size in each direction,
// and some losses near its end.
func showcase(t *testing.T) []*block.Block {
	blocks := chain(t, 61*42)
	for i, b := range blocks[:len(blocks)-1] {
		if i%17 == 0 && len(b.Txs) > 0 && b.Txs[0].Receipt.Success {
			log := transferLog(alpha, devnet.SystemAddress(11), 0)
			log.Data = common.BigToHash(new(big.Int).Mul(new(big.Int).SetBytes(b.Hash[:3]), big.NewInt(5e15))).Bytes()
			b.Txs[0].Receipt.Logs = append(b.Txs[0].Receipt.Logs, log)
		}
	}
	last := blocks[len(blocks)-1]
	logs := last.Txs[0].Receipt.Logs
	last.Txs[0].Receipt.Logs = logs[3:]
	last.Txs[1].Receipt.Success = true
	last.Txs[1].Receipt.Logs = []block.Log{transferLog(beta, devnet.SystemAddress(11), 18_400_500_000)}
	last.Txs[1].Receipt.Logs[0].Topics[1] = common.BytesToHash(last.Txs[1].From[:])
	for i, b := range blocks[1:] {
		blocks[i].Seal()
		b.Header.ParentHash = blocks[i].Hash
	}
	last.Seal()
	return blocks
}

// TestScreenshots makes docs/explorer.png, and more pictures for reviewing a change of style.
func TestScreenshots(t *testing.T) {
	if *screenshots == "" {
		t.Skip("it runs only with -screenshots")
	}
	db := indextest.NewDB(t)
	_, err := db.Run(t, indexer.Config{Sources: []indexer.Source{indextest.Memory(showcase(t))}, Tokens: indextest.Tokens})
	require.NoError(t, err)
	b := newBrowser(t, siteOf(t, db))
	save := func(name string, shot chromedp.Action[[]byte]) {
		png, err := chromedp.Run(b.ctx, shot)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(*screenshots, name+".png"), png, 0o644))
	}
	b.scheme("dark")
	b.do(chromedp.EmulateViewport(1280, 865), chromedp.Navigate(b.base+"/?token=11"))
	save("explorer", chromedp.CaptureScreenshot())
	for name, path := range map[string]string{
		"home": "/", "tx": "/block/2562/tx/0", "block": "/block/2550", "token": "/token/11", "address": "/address/" + chaingen.Holder(0).Hex() + "?list=transfers", "coverage": "/coverage",
	} {
		b.scheme("light")
		b.do(chromedp.EmulateViewport(1280, 860), chromedp.Navigate(b.base+path))
		save(name, chromedp.FullScreenshot(100))
		b.scheme("dark")
		b.do(chromedp.EmulateViewport(390, 1600))
		save(name+"-phone", chromedp.CaptureScreenshot())
	}
}

// TestScreenshotsOfTokensAndCalls saves those pages, and the home and block pages, in three widths and both themes.
func TestScreenshotsOfTokensAndCalls(t *testing.T) {
	if *screenshots == "" {
		t.Skip("it runs only with -screenshots")
	}
	story, site := tellVaultStory(t), tokenSite(t, indextest.NewDB(t), tokenChain(t))
	wrapped := indextest.Query(t, site.reader, `SELECT block_number FROM token_wraps`)[0]
	for handler, pages := range map[http.Handler]map[string]string{
		story.traced: {"sweep": story.paths["sweep"], "price": story.paths["price"]},
		site:         {"home": "/", "linked": "/token/11", "meme": contractHref(meme), "fake": contractHref(fake), "block": "/block/" + wrapped},
	} {
		b := newBrowser(t, handler)
		for name, path := range pages {
			b.do(chromedp.Navigate(b.base + path))
			for _, width := range []int64{390, 768, 1280} {
				b.do(chromedp.EmulateViewport(width, 800))
				for _, theme := range []string{"light", "dark"} {
					b.scheme(theme)
					png := must(chromedp.Run(b.ctx, chromedp.FullScreenshot(100)))
					require.NoError(t, os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s-%d-%s.png", name, width, theme)), png, 0o644))
				}
				if evaluate[bool](b, `[...document.querySelectorAll("html, .card, .scroll")].some(e => e.scrollWidth > e.clientWidth)`) {
					t.Logf("%s scrolls sideways at %d px", name, width)
				}
			}
		}
	}
}
