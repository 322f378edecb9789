package main

import (
	"context"
	"flag"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testbrowser"
)

var outcomeShots = flag.String("outcome-screenshots", "", "a folder in which TestTheExplorerTellsTransfersApart saves its pages")

// explorerTab reads pages in a tab that tests take turns with.
type explorerTab struct {
	sync.Mutex
	ctx context.Context
}

// shownPage is what a browser shows of a page and of its list of bridge transfers.
type shownPage struct {
	Text, Command string
	Rows          []struct {
		Text, Badge string
		Green       bool
	}
	// CutOff is set if the page or a table must be scrolled sideways, or a cell overflows.
	CutOff bool
}

func (b *explorerTab) read(t *testing.T, url string) shownPage {
	t.Helper()
	b.Lock()
	defer b.Unlock()
	require.NoError(t, chromedp.Do(b.ctx, chromedp.Navigate(url)))
	page, err := chromedp.Run(b.ctx, chromedp.Evaluate[shownPage](`{
		const text = e => e.innerText.replace(/\s+/g, " ");
		({
			Text: text(document.body), Command: document.querySelector("#command")?.innerText,
			Rows: [...document.querySelectorAll("#bridge tbody tr")].map(r => ({Text: text(r), Badge: text(r.querySelector(".wide .badge")), Green: !!r.querySelector(".good")})),
			CutOff: [...document.querySelectorAll("html, .card, .scroll, .tabs, td")].some(e => e.scrollWidth > e.clientWidth),
		})
	}`))
	require.NoError(t, err)
	return page
}

// explore serves one of the user's indexes, and returns its address.
func (u *bridgeUser) explore(name string) string {
	server, err := serve.New(u.t.Context(), indextest.DB(filepath.Join(u.dir, name)).Reader(u.t), serve.Options{})
	require.NoError(u.t, err)
	site := httptest.NewServer(server)
	u.t.Cleanup(func() { site.CloseClientConnections(); site.Close(); server.Close() })
	return site.URL
}

func TestTheExplorerAndTheCLIAgreeOnEachHarm(t *testing.T) {
	tab := &explorerTab{ctx: testbrowser.New(t)}
	claims := map[string]bridge.Status{
		"delivered": bridge.Arrived, "delivered in part": bridge.Arrived, "lost": bridge.Lost, "failed": bridge.Lost, "in escrow": bridge.Waiting,
	}
	for _, c := range harmCases {
		t.Run(string(c.code)+"/"+c.name, func(t *testing.T) {
			s, archive := newHarmScene(t)
			if c.setup != nil {
				c.setup(s)
			}
			line := strings.Fields(strings.ReplaceAll(c.line, "CONTRACT", s.contract.Hex()))
			sent := bridgeJSON[bridgeDocument](s.user, bridgeExits, bridgeLine(line, "--yes", "--allow", string(c.code))...).Result
			s.settle()
			bridgeJSON[struct{}](s.user, []int{exitDone}, "index", "--source", archive)
			site := s.user.explore("hlevm.db")
			account := site + "/address/" + s.account.Hex() + "?list=bridge"

			// The blocks alone may say less than the CLI, and never anything else.
			page := tab.read(t, account)
			require.Contains(t, page.Text, "follows no ledger")
			require.Contains(t, page.Text, "hlevm bridge trace")
			for _, row := range page.Rows {
				require.False(t, row.Green && sent.Way == bridge.ToCore, row)
				if !slices.Contains([]string{"sent to Core", "paid nothing", "unknown"}, row.Badge) {
					require.Equal(t, sent.Status, claims[row.Badge], row)
				}
			}
			if sent.Core != nil && (sent.EVM == nil || sent.EVM.Hash != sent.Core.Hash) {
				require.Contains(t, tab.read(t, site+"/search?q="+sent.Core.Hash.Hex()).Command, "bridge trace --network devnet "+sent.Core.Hash.Hex())
			}

			bridgeJSON[struct{}](s.user, []int{exitDone}, "index", "--source", archive, "--core-ledger", line[2]+",HYPE")
			page = tab.read(t, account)
			if sent.Status == bridge.Failed || sent.Way == bridge.OnCore && sent.Status == bridge.Arrived {
				require.Empty(t, page.Rows, "nothing left the sender, or nothing was to cross")
				return
			}
			require.Len(t, page.Rows, 1)
			row := page.Rows[0]
			require.Equal(t, sent.Status, claims[row.Badge], row)
			require.Equal(t, sent.Status == bridge.Arrived && sent.Arrived.Cmp(sent.Sent) == 0, row.Green, row)
			if !slices.Contains(line, "--contract") { // a look-alike is not given the token's name
				require.Contains(t, strings.ReplaceAll(row.Text, ",", ""), fmt.Sprint(sent.Sent, " ", sent.Token))
			}
			if !row.Green && !sent.Arrived.IsZero() {
				require.Contains(t, row.Text, fmt.Sprint(sent.Arrived, " ", sent.Token, " arrived"))
			}
			require.Equal(t, sent.Status == bridge.Lost, strings.Contains(page.Text, "Bridge losses 1 lost"), page.Text)
			if sent.Core != nil {
				found := tab.read(t, site+"/search?q="+sent.Core.Hash.Hex())
				require.Len(t, found.Rows, 1)
				require.Equal(t, row.Badge, found.Rows[0].Badge)
			}
		})
	}
}

func TestTheExplorerTellsTransfersApart(t *testing.T) {
	tab := &explorerTab{ctx: testbrowser.New(t)}
	s, archive := newHarmScene(t)
	payer, other := s.account.Hex(), s.Accounts[1].Address().Hex()
	const solana = "9WzDXwBbmkg8ZTbNMqUxvQRAyrZzDsGYdLVL9zYtAWWM"
	var last bridge.Transfer
	for _, line := range []string{
		"to-evm 25 THIN --allow reserve-short", "to-core 100 THIN --allow reserve-short", "to-evm 0.00000099 USDT0 --allow dust", "to-core 1.123456789 PURR --allow dust",
		"to-core 5 USDC", "to-core 6 USDC --to " + other, "to-core 7 USDC --dex perps", "to-evm 8 USDC --destination-chain 3 --recipient " + other,
		"to-evm 9 USDC --allow bad-destination --destination-chain 5 --recipient " + solana, "to-evm 2 HYPE", "to-evm 7 SOLO --allow not-linked",
	} {
		last = bridgeJSON[bridgeDocument](s.user, bridgeExits, bridgeLine(strings.Fields(line), "--yes")...).Result
	}
	s.settle()
	const odd = "it's a $(touch run) b.db"
	bridgeJSON[struct{}](s.user, []int{exitDone}, "index", "--source", archive, "--db", odd, "--from", "2")
	bridgeJSON[struct{}](s.user, []int{exitDone}, "index", "--source", archive, "--core-ledger", "THIN,USDT0,PURR,USDC,SOLO")
	without, with := s.user.explore(odd), s.user.explore("hlevm.db")

	short := func(a string) string { return a[:8] + "…" + a[len(a)-4:] }
	shows := func(url string, texts ...string) {
		t.Helper()
		page := tab.read(t, url)
		for _, text := range texts {
			assert.Contains(t, page.Text, text)
		}
	}
	forOther := "EVM → Core spot from " + short(payer) + " to " + short(other) + " 6 USDC delivered"
	shows(with+"/address/"+payer+"?list=bridge", "4 lost", forOther,
		"EVM → Core spot "+short(payer)+" 5 USDC delivered", "EVM → Core perps "+short(payer)+" 7 USDC delivered",
		"Core → Arbitrum from "+short(payer)+" to "+short(other)+" 8 USDC sent over CCTP", "Core → Solana from "+short(payer)+" to "+short(solana), "somebody must claim it",
		"1.12345 PURR arrived, and 0.000006789 PURR burned", "7 SOLO lost Core took the tokens, but SOLO has no linked contract", "0.00000099 USDT0 lost")
	shows(with+"/address/"+other, forOther) // its one tab that has rows
	shows(without+"/bridge", "sent to Core 1.12345 PURR is due there, and 0.000006789 PURR burned", "To confirm, run hlevm bridge trace")
	shows(without+"/lost", "unlinked token or dust", "hlevm bridge trace")

	pages := map[string]string{
		"lost": with + "/lost", "bridge": with + "/bridge", "address": with + "/address/" + payer, "core": with + "/core/" + last.Core.Hash.Hex(),
		"blocks-only": without + "/address/" + payer + "?list=bridge", "not-indexed": without + "/block/1",
	}
	for _, width := range []int64{390, 768, 844, 1280} {
		require.NoError(t, chromedp.Do(tab.ctx, chromedp.EmulateViewport(width, 800)))
		for name, url := range pages {
			cutOff := tab.read(t, url).CutOff
			if *outcomeShots != "" {
				tab.save(t, fmt.Sprintf("%s-%d", name, width))
			}
			assert.False(t, cutOff, "%s at %d px", name, width)
		}
	}

	// The command fills this index, from any folder and whatever HLEVM_DB says.
	paste := exec.CommandContext(t.Context(), "sh", "-c", tab.read(t, pages["not-indexed"]).Command)
	paste.Dir, paste.Env = t.TempDir(), []string{"PATH=" + os.Getenv("PATH"), "HLEVM_DB=other.db", "HLEVM_RPC=" + s.Network.RPC, "HLEVM_API=" + s.Network.API}
	output, err := paste.CombinedOutput()
	require.NoError(t, err, "%s", output)
	left, err := os.ReadDir(paste.Dir)
	require.NoError(t, err)
	require.Empty(t, left)
	shows(pages["not-indexed"], "Block 1 small block")
}

// save takes a picture of the open page in each theme.
func (b *explorerTab) save(t *testing.T, name string) {
	for _, theme := range []string{"light", "dark"} {
		features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: theme}}
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
		require.NoError(t, err)
		png, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(*outcomeShots, name+"-"+theme+".png"), png, 0o644))
	}
}
