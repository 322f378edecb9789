package explorer

import (
	"context"
	"fmt"
	"html"
	"math/big"
	"math/rand/v2"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

var (
	// These contracts are in no generated block.
	meme, fake, art, pack = chaingen.Contract(-1), chaingen.Contract(-2), chaingen.Contract(-3), chaingen.Contract(-4)
	nobody                common.Address
)

func word(n int64) []byte { return common.BigToHash(big.NewInt(n)).Bytes() }

func logOf(contract common.Address, signature string, data []byte, topics ...[]byte) block.Log {
	log := block.Log{Address: contract, Topics: []common.Hash{crypto.Keccak256Hash([]byte(signature))}, Data: data}
	for _, topic := range topics {
		log.Topics = append(log.Topics, common.BytesToHash(topic))
	}
	return log
}

func moveLog(token, from, to common.Address, n int64) block.Log {
	return logOf(token, "Transfer(address,address,uint256)", word(n), from[:], to[:])
}

// tokenChain spreads a generated chain over five days, and adds tokens of every kind. beta
// crosses to Core over 500 times, in amounts too large for a float to hold exactly.
func tokenChain(t testing.TB) []*block.Block {
	blocks := chain(t, chainLength)
	random, held := rand.New(rand.NewPCG(1, 2)), 0
	for i, b := range blocks {
		if i > 0 {
			b.Header.ParentHash, b.Header.Time = blocks[i-1].Hash, blocks[i-1].Header.Time+[]uint64{7, 200, 11_000}[random.IntN(3)]
		}
		if len(b.Txs) > 0 && b.Txs[0].Receipt.Success && i < len(blocks)-1 {
			logs, to := &b.Txs[0].Receipt.Logs, chaingen.Holder(held)
			for range 12 {
				*logs = append(*logs, transferLog(beta, devnet.SystemAddress(12), 1<<56+random.Int64N(1<<55)))
			}
			if held++; held <= 35 { // many holders have one balance
				*logs = append(*logs, moveLog(meme, nobody, to, []int64{9_500_000, 10_000_000, 10_000_000, 250_000_000}[held%4]))
			}
			if held == 30 {
				const single = "TransferSingle(address,address,address,uint256,uint256)"
				*logs = append(*logs, moveLog(fake, nobody, victim, 5_000_000_000), moveLog(fake, victim, devnet.SystemAddress(11), 1_000_000),
					logOf(art, "Transfer(address,address,uint256)", nil, nil, victim[:], word(7)), logOf(art, "Transfer(address,address,uint256)", nil, nil, victim[:], word(8)),
					logOf(pack, single, append(word(1), word(40)...), victim[:], nil, victim[:]), moveLog(meme, chaingen.Holder(2), victim, 1_500_000),
					logOf(network.WHYPEAddress, "Deposit(address,uint256)", word(3e18), victim[:]), logOf(network.WHYPEAddress, "Withdrawal(address,uint256)", word(5e17), victim[:]))
			}
		}
		b.Seal()
	}
	return blocks
}

func (s *site) describe(token common.Address, name, symbol string) {
	store, err := s.db.Open(s.t, devnet, indexer.StoreOptions{})
	require.NoError(s.t, err)
	defer store.Close()
	metadata := map[common.Address]indexer.TokenMetadata{token: {Name: &name, Symbol: &symbol, Decimals: new(uint8(6))}}
	require.NoError(s.t, store.(indexer.MetadataStore).Describe(s.t.Context(), metadata))
}

func (s *site) add(blocks []*block.Block, keep uint64) {
	_, err := s.db.Run(s.t, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Tokens: tokens, Retain: indexer.Retention{Blocks: keep}})
	require.NoError(s.t, err)
}

func tokenSite(t testing.TB, db indextest.DB, blocks []*block.Block) *site {
	(&site{t: t, db: db}).add(blocks, 0)
	s := siteOf(t, db)
	s.describe(meme, "A meme "+scriptName, "MEME")
	s.describe(fake, "Free money", "А\u200dLРНА") // all but the L are Cyrillic
	return s
}

func onBothStores(t *testing.T, test func(*testing.T, indextest.DB)) {
	t.Parallel()
	for name, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, newDB(t))
		})
	}
}

// shownTotal returns one of a chart's totals in the token's smallest unit.
func shownTotal(t *testing.T, body, id string, places int64) string {
	found := regexp.MustCompile(`id="` + id + `">(.*)</dd>`).FindStringSubmatch(body)
	require.NotNil(t, found, textOf(body))
	text, _, _ := strings.Cut(textOf(found[1]), " ")
	n, ok := new(big.Rat).SetString(fmt.Sprintf("%se%d", strings.NewReplacer(",", "", "−", "-").Replace(text), places))
	require.True(t, ok, text)
	return n.RatString()
}

// A chart's totals over any span must be what SQL sums from the transfers themselves, also after
// a better source has replaced blocks, and after a prune.
func TestChartAddsUp(t *testing.T) {
	blocks := tokenChain(t)
	onBothStores(t, func(t *testing.T, db indextest.DB) {
		s, random := tokenSite(t, db, indextest.Lower(blocks, block.SystemTxsOnly)), rand.New(rand.NewPCG(3, 4))
		check := func() {
			for i := range testenv.Size(2, 12) {
				from := int64(blocks[random.IntN(len(blocks))].Header.Time) / minute * minute
				to, query := from+minute<<random.IntN(14)+minute*random.Int64N(9), ""
				if i == 0 {
					from, to = 0, 1<<40
				} else {
					query = fmt.Sprintf("&from=%s&to=%s", utc(from).Format(inputTime), utc(to).Format(inputTime))
				}
				sum := func(column, rest string) string {
					return indextest.Query(t, s.reader, fmt.Sprintf(`SELECT coalesce(sum(%s), 0) FROM %s AND block_timestamp >= %d AND block_timestamp < %d`, column, rest, from, to))[0]
				}
				const crossed = `v_bridge_transfers WHERE token_index = 12 AND (outcome = 'delivered' OR execution = 'unseen' AND outcome = 'unknown') AND direction = `
				body := s.get("/bridge?token=12" + query).Body.String()
				require.Equal(t, sum("core_amount", crossed+`'to_evm'`), shownTotal(t, body, "to-evm", 8), query)
				require.Equal(t, sum("core_amount", crossed+`'to_core'`), shownTotal(t, body, "to-core", 8), query)
				body = s.get("/token/12?chart=transfers" + query).Body.String()
				require.Equal(t, sum("amount", `v_token_transfers WHERE standard = 'erc20' AND token = `+beta.Hex()), shownTotal(t, body, "moved", 6), query)
			}
			report, err := s.reader.Verify(t.Context(), nil)
			require.NoError(t, err)
			require.Empty(t, report.TokenFailures)
		}
		require.Equal(t, []string{"1"}, indextest.Query(t, s.reader, `SELECT CASE WHEN count(*) > 500 THEN 1 END FROM bridge_transfers WHERE token_index = 12`))
		check()
		s.add(blocks, 0)
		check()
		s.add(blocks, 50)
		check()
		s.expect("/token/"+meme.Hex(), http.StatusOK, "Holders 36", "pruned ones included")
	})
}

func TestHoldersComeInOrder(t *testing.T) {
	blocks := tokenChain(t)
	onBothStores(t, func(t *testing.T, db indextest.DB) {
		s := tokenSite(t, db, blocks)
		var got []string
		for next := "/token/" + meme.Hex(); next != ""; {
			body := s.get(next).Body.String()
			for _, m := range regexp.MustCompile(`data-label="Holder"><div><a href="/address/(\w+)"`).FindAllStringSubmatch(body, -1) {
				got = append(got, strings.ToLower(m[1]))
			}
			next = linkTo(body, "Smaller →")
		}
		require.Len(t, got, 36)
		require.Equal(t, indextest.Query(t, s.reader, `SELECT holder FROM token_balances WHERE token = `+meme.Hex()+` ORDER BY balance DESC, holder DESC`), got)
	})
}

func TestATokensPageSaysWhatIsMissing(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	blocks := tokenChain(t)
	whole, late := tokenSite(t, indextest.NewDB(t), blocks), tokenSite(t, indextest.NewDB(t), blocks[20:])
	require.NotContains(t, whole.expect("/token/"+meme.Hex(), http.StatusOK), "partial")
	late.expect("/token/"+meme.Hex(), http.StatusOK, "does not cover this token's whole life: the index starts at block 21", "burned partial", "only what the index keeps")
	whole.expect("/token/12", http.StatusOK, "changes balances without logging a transfer")
	whole.expect("/token/999", http.StatusNotFound, "No token in the index's list has the index 999")
	whole.expect("/token/"+victim.Hex(), http.StatusNotFound, "no transfer of a token at this address")
	late.expect("/token/"+victim.Hex(), http.StatusNotFound, "there may be such a token")
	whole.expect("/token/"+chaingen.Contract(9).Hex(), http.StatusOK, "Name and decimals Not known", "9,000,001 raw units")
	whole.expect("/token/13", http.StatusOK, "not linked")
}

func TestLookAlikes(t *testing.T) {
	t.Parallel()
	known := originals{}
	for _, name := range []string{"USDC", "HYPE", "PURR", "USDT0", "LIQUID", "MON"} {
		known.add(name, name)
	}
	for want, names := range map[string][]string{
		"USDC":   {"usdc", " U S D C ", "USD\u200bC", "USDС", "usdс", "ＵＳＤＣ", "𝐔𝐒𝐃𝐂", "ᴜꜱᴅᴄ", "ÚSDC", "$USDC", "USDC.", "USDC\u3164", "USDC\ufffd", "USDC\u2800", "U\u0336SDC", "ՍՏⅮⅭ", "ⓊⓈⒹⒸ"},
		"HYPE":   {"НУРЕ", "нуре", "hуре", "ΗΥΡΕ", "Hype\ufe0f", "hΥpe"},
		"USDT0":  {"USDTO", "USD₮0", "usdto"},
		"LIQUID": {"L1QUlD", "liquid", "|IQUID"},
		"MON":    {"mon", "rnon", "M0N", "МОN"},
		"":       {"", "...", "USDe", "HYPER", "PUR", "猫猫猫猫", "kHYPE", "🐸🐸🐸🐸"},
	} {
		for _, name := range names {
			require.Equal(t, want, known.imitated(name), "%+q", name)
		}
	}
}

func TestCoresOwnTokensAreToldApart(t *testing.T) {
	t.Parallel()
	list := append(chaingen.Tokens(devnet), hypercore.Token{Name: "alpha", Index: 5}, hypercore.Token{Name: "HYPE", Index: 6}, hypercore.Token{Name: "GIFT", FullName: "USD Сoin", Index: 7})
	list[0].FullName = list[1].Name // a full name takes no other token's name from it
	db := indextest.NewDB(t)
	_, err := db.Run(t, indexer.Config{Sources: []indexer.Source{indextest.Memory(chain(t, 5))}, Tokens: func(context.Context) ([]hypercore.Token, error) { return list, nil }})
	require.NoError(t, err)
	s := siteOf(t, db)
	s.expect("/tokens", http.StatusOK, "alpha #5", "HYPE #6", "GIFT USD Сoin (not USDC)")
	s.expect("/search?q=alpha", http.StatusOK, "Token ALPHA", "Index on Core 11")
	s.expect("/search?q=hype", http.StatusOK, "the native coin")
	s.expect("/search?q=alph", http.StatusOK, "alpha #5")
	require.NotContains(t, s.expect("/token/12", http.StatusOK), "This is not")
	s.expect("/token/11", http.StatusOK, "This is not "+list[1].Name)
	s.expect("/token/5", http.StatusOK, "This is not ALPHA")
}

func TestTokensInABrowser(t *testing.T) {
	t.Parallel()
	s := tokenSite(t, indextest.NewDB(t), tokenChain(t))
	b := newBrowser(t, s)
	open := func(path string, texts ...string) { b.follow(chromedp.Navigate(b.base+path), texts...) }
	short := func(a common.Address) string { return shorten(a.Hex()) }
	b.do(chromedp.EmulateViewport(390, 800))
	open("/token/"+meme.Hex(), "MEME · "+short(meme), "not linked to Core", "A meme "+scriptName, "Supply 2,506 MEME", "Holders 36", "250 MEME 9.97%", "36 transfers from")
	b.click(`#holders footer a`, "← Largest", "10 MEME")
	open("/token/"+art.Hex(), "ERC-721", "Supply 2 items", "Holders 1", "1 of #8")
	open("/token/"+pack.Hex(), "ERC-1155", "Supply 40 items", "Of that, minted 40 items")
	open("/token/"+fake.Hex(), "imitates ALPHA", "This is not ALPHA", "Supply 5,000 tokens")
	require.Equal(t, short(fake)+" · hlevm explorer", evaluate[string](b, `document.title`))
	open(tokenHref(devnet.HYPE), "HYPE bridge flows", "whose balances are in no block")
	b.search("whype", "Supply 2.5 WHYPE", "Of that, burned 0.5 WHYPE", "HYPE → WHYPE")
	b.click(`.tabs [href*="list=transfers"]`, "None in the indexed blocks")
	b.click(`.tabs [href*="list=wraps"]`, "HYPE → WHYPE", "3 WHYPE", "WHYPE → HYPE")
	b.click(`#wraps [href^="/block/"]`, "1.5 MEME", "MEME "+short(meme), short(fake)+" imitates ALPHA", "1 tokens ("+short(fake)+")", "Deposit account", "Wraps and unwraps")
	for _, path := range []string{evaluate[string](b, `location.pathname`), "/address/" + victim.Hex(), "/address/" + fake.Hex(), "/lost", "/search?q=" + url.QueryEscape("АLРНА")} {
		require.NotContains(t, html.UnescapeString(strings.Join(tableRows.FindAllString(s.get(path).Body.String(), -1), "")), "LРНА", path)
	}

	// The span that is typed survives a change of tab, and a bar leads to its own period.
	b.do(chromedp.EmulateViewport(1280, 800))
	open("/token/12", "a bar for each")
	evaluate[string](b, `document.querySelector("[name=from]").value = "2025-06-02T00:00"; document.querySelector("[name=to]").value = "2025-06-03T00:00"`)
	const chosen = "from 2025-06-02 00:00 to 2025-06-03 00:00 UTC, a bar for each 30 minutes"
	b.click(`.spans button`, chosen)
	b.click(`.tabs [href*="list=bridge"]`, chosen)
	b.click(`.pills [href*="chart=transfers"]`, chosen, "Of that, minted")
	b.click(`.plot a`, "a bar for each minute")
}

func TestWrapsHaveAView(t *testing.T) {
	t.Parallel()
	blocks := tokenChain(t)
	at := slices.IndexFunc(blocks, func(b *block.Block) bool {
		return len(b.Txs) > 0 && slices.ContainsFunc(b.Txs[0].Receipt.Logs, func(l block.Log) bool { return len(l.Topics) > 0 && l.Topics[0] == decode.WrapTopics()[0] })
	})
	want := fmt.Sprintf("%d,%s", blocks[at].Header.Time, blocks[at].Txs[0].Hash().Hex())
	require.Equal(t, []string{want, want}, indextest.Query(t, indextest.Of(t, blocks[at]).Reader(t), `SELECT block_timestamp, transaction_hash FROM v_token_wraps`))
}
