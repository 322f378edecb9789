package explorer

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	cdplog "github.com/chromedp/cdproto/log"
	cdpnetwork "github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/testkit/testbrowser"
)

type browser struct {
	t    *testing.T
	ctx  context.Context
	base string
}

func newBrowser(t *testing.T, handler http.Handler) *browser {
	ctx := testbrowser.New(t)
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return &browser{t, ctx, server.URL}
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	require.NoError(b.t, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b *browser, script string) T {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script))
	require.NoError(b.t, err)
	return value
}

// follow performs a step that loads a page, and checks that the page shows the texts.
func (b *browser) follow(step chromedp.Action[chromedp.Void], texts ...string) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, 90*time.Second) // a click waits for its element to appear
	defer cancel()
	response, err := chromedp.RunResponse(ctx, step)
	require.NoError(b.t, err)
	require.EqualValues(b.t, http.StatusOK, response.Status, response.URL)
	shown := strings.Join(strings.Fields(evaluate[string](b, `document.body.innerText`)), " ")
	for _, text := range texts {
		require.Contains(b.t, shown, text, response.URL)
	}
	require.False(b.t, evaluate[bool](b, `"hacked" in window || document.querySelector("script, [onerror]") !== null`), "text became markup in %s", response.URL)
	// On a wide screen a table may scroll sideways, since its width depends on the
	// installed fonts.
	require.True(b.t, evaluate[bool](b, `[...document.querySelectorAll(innerWidth < 760 ? "html, .card, .scroll" : "html, .card")].every(e => e.scrollWidth <= e.clientWidth)`),
		"%s is wider than the screen", response.URL)
}

func (b *browser) click(selector string, texts ...string) {
	b.t.Helper()
	b.follow(chromedp.Click(chromedp.CSS(selector)), texts...)
}

func (b *browser) search(text string, texts ...string) {
	b.t.Helper()
	b.do(chromedp.SendKeys(chromedp.CSS(`[name=q]`), text))
	b.click(`form button`, texts...)
}

func (b *browser) scheme(name string) {
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: name}}
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
	require.NoError(b.t, err)
}

func TestBrowser(t *testing.T) {
	blocks := chain(t, chainLength)
	b := newBrowser(t, newSite(t, indexer.Filter{}, blocks))
	var mu sync.Mutex
	var requests, complaints []string
	require.NoError(t, chromedp.Listen(b.ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *cdpnetwork.EventRequestWillBeSent:
			requests = append(requests, e.Request.URL)
		case *cdplog.EventEntryAdded: // such as a Content-Security-Policy violation, or a file that did not load
			if e.Entry.Level == "error" {
				complaints = append(complaints, e.Entry.Text)
			}
		}
	}))
	_, system := firstSystemTx(blocks)
	explorerHash, _ := system.ExplorerHash(devnet.ChainID)

	for _, width := range []int64{1280, 360} {
		b.do(chromedp.EmulateViewport(width, 800))
		b.follow(chromedp.Navigate(b.base), "Latest indexed block 122", "bridge flows")
		b.click(`.pills [href*="token=12"]`, scriptName+" bridge flows")
		require.Positive(t, evaluate[int](b, `[...document.querySelectorAll(".plot .in")].filter(r => r.getBoundingClientRect().height > 0).length`))
		b.search("122", "Block 122")
		b.click(`#txs [href="/block/122/tx/0"]`, "spotSend", "1.5 "+scriptName, "limitOrder")
		b.click(`#transfers [href="/token/12"]`, scriptName, `onerror="window.hacked=1"`)
		require.Equal(t, scriptName+" · hlevm explorer", evaluate[string](b, `document.title`))
		b.click(`.menu [href="/lost"]`, "Sent to the system address of another token, "+scriptName)
		b.click(`#lost [href="/address/`+victim.Hex()+`"]`, victim.Hex())
		b.click(`.tabs [href$="#actions"]`, "addApiWallet", scriptName)
		b.search(explorerHash.Hex(), "System transaction", system.Hash(devnet.ChainID).Hex())
		b.search("<script", "Tokens that match", scriptName)
		b.follow(chromedp.Navigate(b.base+"/blocks"), "122")
		b.click(`#blocks footer a`, "← Newest")
		b.follow(chromedp.Navigate(b.base+"/coverage"), "indexed")
	}

	const background = `getComputedStyle(document.body).backgroundColor`
	b.scheme("light")
	light := evaluate[string](b, background)
	b.scheme("dark")
	require.NotEqual(t, light, evaluate[string](b, background))

	mu.Lock()
	defer mu.Unlock()
	require.Empty(t, complaints)
	require.Contains(t, requests, b.base+"/assets/style.css")
	for _, request := range requests {
		require.True(t, strings.HasPrefix(request, b.base+"/") || strings.HasPrefix(request, "data:"), request) // the browser draws its own date picker
	}
}
