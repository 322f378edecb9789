package explorer

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/released"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// payingTracer has a contract pay victim 1.5 HYPE in each block's first transaction.
type payingTracer struct{}

func (payingTracer) Basis() block.Basis { return block.ByProvider }

func (payingTracer) Trace(_ context.Context, blocks []*block.Block) error {
	for _, b := range blocks {
		if b.Trace = (&block.Trace{Basis: block.ByProvider}); len(b.Txs) > 0 {
			b.Trace.Transfers = []block.InternalTransfer{{At: []int{0}, Kind: "call", From: &alpha, To: &victim, Value: big.NewInt(15e17)}}
		}
	}
	return nil
}

// busyChain gives victim transfers of 30 contracts, and more of them than a count or a chunk takes.
func busyChain(t *testing.T) []*block.Block {
	blocks := chain(t, chainLength)
	for i, b := range blocks {
		if len(b.Txs) > 0 && b.Txs[0].Receipt.Success {
			for n := range 30 {
				b.Txs[0].Receipt.Logs = append(b.Txs[0].Receipt.Logs, transferLog(common.Address{0xc0, byte(n)}, chaingen.Holder(-3), int64(i+1)))
			}
		}
		if i > 0 {
			b.Header.ParentHash = blocks[i-1].Hash
		}
		b.Seal()
	}
	return blocks
}

func eachStore(t *testing.T, test func(*testing.T, indextest.DB)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) { test(t, indextest.NewDB(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, indextest.NewPostgres(t)) })
}

func TestAnAddressIsSummedUp(t *testing.T) {
	t.Parallel()
	blocks := chain(t, chainLength)
	s := newSite(t, indexer.Filter{}, blocks)
	s.expect("/address/"+victim.Hex(), http.StatusOK, "Address 4 lost", "Activity Token transfers 5 Bridge transfers 4 CoreWriter actions 4",
		"USDC was sent with a plain transfer", "Less than Core's smallest unit", "ALPHA incomplete More left than the index saw arrive. −1.234500000000000008 ALPHA", "HYPE that contracts sent is missing: it shows only in traces")
	require.Regexp(t, `aria-current="page">Token transfers`, s.get("/address/"+victim.Hex()).Body.String())
	s.expect("/address/"+victim.Hex()+"?list=internal", http.StatusOK, "Not indexed: what contracts do")
	s.expect("/address/"+victim.Hex()+"?balances=x", http.StatusBadRequest)
	newSite(t, indexer.Filter{}, blocks[100:]).expect("/address/"+victim.Hex(), http.StatusOK, "only the change over what is indexed: blocks 1-100 were never indexed")

	holder := chaingen.Holder(0).Hex()
	s.expect("/address/"+holder, http.StatusOK, "Token transfers "+indextest.Query(t, s.reader, `SELECT count(*) FROM token_transfers WHERE `+holder+` IN (from_address, to_address)`)[0]+" ")
}

func TestAnIndexOfTheReleasedVersionHasSummaries(t *testing.T) {
	t.Parallel()
	db := indextest.NewDB(t)
	released.IndexGenerated(t, chain(t, chainLength), "--db", string(db))
	s := siteOf(t, db)
	s.expect("/address/"+victim.Hex(), http.StatusOK, "USDC was sent with a plain transfer", "older than the token_balances table")
	s.expect("/bridge", http.StatusOK, "sent to Core", "follows no ledger")
	s.expect("/core/"+common.Hash{1}.Hex(), http.StatusNotFound, "hlevm bridge trace")
	notes, records := s.history(historyHref(victim))
	require.Contains(t, notes, "Some rows may be wrong")
	require.Len(t, records, 9)
}

func TestBalancesArePagedBesideTheTabs(t *testing.T) {
	eachStore(t, func(t *testing.T, db indextest.DB) {
		_, err := db.Run(t, indexer.Config{Sources: []indexer.Source{indextest.Memory(busyChain(t))}, Tokens: tokens})
		require.NoError(t, err)
		s := siteOf(t, db)
		s.expect("/address/"+victim.Hex(), http.StatusOK, "Token transfers over 1,000")
		for _, a := range []common.Address{victim, chaingen.Holder(0)} {
			var shown []string
			for next := "/address/" + a.Hex() + "?list=logs"; next != ""; {
				body := s.get(next).Body.String()
				require.Contains(t, body, `aria-current="page">Logs`)
				_, body, _ = strings.Cut(body, `id="balances"`)
				body, _, _ = strings.Cut(body, "</section>")
				for _, row := range tableRows.FindAllString(body, -1) {
					_, title, _ := strings.Cut(row, `title="`)
					shown = append(shown, strings.ToLower(title[:42]))
				}
				next = linkTo(body, "More →")
			}
			require.ElementsMatch(t, indextest.Query(t, s.reader, `SELECT DISTINCT token FROM token_balances WHERE holder = `+a.Hex()), shown)
		}
	})
}

// history downloads a file, and returns its notes and its other rows but the first and the last.
func (s *site) history(path string) (notes string, records [][]string) {
	s.t.Helper()
	w := s.get(path)
	require.Equal(s.t, http.StatusOK, w.Code)
	require.Contains(s.t, w.Header().Get("Content-Disposition"), "attachment")
	all, err := csv.NewReader(w.Body).ReadAll()
	require.NoError(s.t, err)
	require.Equal(s.t, historyHeader, all[0])
	for _, record := range all[1 : len(all)-1] {
		if record[0] == "note" {
			notes += record[len(record)-1]
		} else {
			records = append(records, record)
		}
	}
	require.Contains(s.t, strings.Join(all[len(all)-1], ""), fmt.Sprintf("endRows: %d.", len(records)))
	return notes, records
}

func TestHistoryHasEveryRowOnce(t *testing.T) {
	eachStore(t, func(t *testing.T, db indextest.DB) {
		blocks := busyChain(t)
		formula := func(ctx context.Context) ([]hypercore.Token, error) {
			list, err := tokens(ctx)
			list[0].Name = "=1+1"
			return list, err
		}
		_, err := db.Run(t, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Tokens: formula})
		require.NoError(t, err)
		_, err = db.RunWith(t, indexer.StoreOptions{Traces: true}, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Span: indexer.Span{From: 51}, Tracer: payingTracer{}})
		require.NoError(t, err)
		s := siteOf(t, db)
		s.expect("/address/"+victim.Hex()+"?list=internal", http.StatusOK, "call =1+1 contract", "1.5 HYPE", "missing in blocks 1-50")
		s.expect("/coverage", http.StatusOK, "missing in blocks 1-50, which have no traces", "This index follows no ledger")

		for _, a := range []common.Address{victim, blocks[chainLength-1].Txs[0].From, chaingen.Holder(0)} {
			_, records := s.history(historyHref(a))
			var got []string
			for _, r := range records {
				got = append(got, r[0]+","+r[1]+","+strings.TrimPrefix(r[10], "'"))
			}
			var want []string
			for _, query := range []string{
				`SELECT 'transaction', block_number, value FROM transactions WHERE %s IN (from_address, to_address, contract_address)`,
				`SELECT 'internal', block_number, value FROM internal_transfers WHERE %s IN (from_address, to_address)`,
				`SELECT 'token', block_number, amount FROM token_transfers WHERE %s IN (from_address, to_address)`,
				`SELECT 'wrap', block_number, amount FROM token_wraps WHERE %s IN (from_address, to_address)`,
				`SELECT 'bridge', block_number, evm_amount FROM bridge_transfers WHERE %s IN (account, payer)`,
			} {
				want = append(want, indextest.Query(t, s.reader, fmt.Sprintf(query, a.Hex()))...)
			}
			require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got)))
		}
		notes, whole := s.history(historyHref(victim))
		require.Greater(t, len(whole), historyChunk)
		require.Contains(t, notes, "missing in blocks 1-50")
		require.Contains(t, fmt.Sprint(whole), "'=1+1 "+alpha.Hex()+"  '1.234500000000000001 '1234500000000000001 tokens  lost EVM to Core")

		// A history that is too long comes in parts, which add up to it.
		s.Handler, err = newHandler(s.reader, nil, nil, 500)
		require.NoError(t, err)
		var parts [][]string
		next := historyHref(victim)
		for w := s.get(next); w.Code != http.StatusOK; w = s.get(next) {
			require.Equal(t, http.StatusUnprocessableEntity, w.Code)
			links := hrefs.FindAllStringSubmatch(w.Body.String(), -1)
			_, part := s.history(linkTo(w.Body.String(), links[len(links)-2][2]))
			require.LessOrEqual(t, len(part), 500)
			parts, next = append(parts, part...), linkTo(w.Body.String(), links[len(links)-1][2])
		}
		_, rest := s.history(next)
		require.NotEmpty(t, parts)
		require.Equal(t, whole, append(parts, rest...))
		for _, query := range []string{"from=x", "to=-1", "from=9&to=8", "from=123"} {
			s.expect(historyHref(victim)+"?"+query, http.StatusBadRequest)
		}
	})
}

// hookedWriter calls a function before each write.
type hookedWriter struct {
	http.ResponseWriter
	before func()
}

func (w hookedWriter) Write(data []byte) (int, error) {
	w.before()
	return w.ResponseWriter.Write(data)
}

func TestADownloadFailsIfItsBlocksGo(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	s := newSite(t, indexer.Filter{}, busyChain(t))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.ServeHTTP(hookedWriter{w, func() { s.db.Exec(t, `UPDATE coverage SET first_block = 122`) }}, r)
	}))
	defer server.Close()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL+historyHref(victim), nil)
	require.NoError(t, err)
	reply, err := server.Client().Do(request)
	require.NoError(t, err)
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	require.NotContains(t, string(body), "\nend,")
}

func TestTheCommandForABlockHasNoCredentials(t *testing.T) {
	t.Parallel()
	db, blocks := indextest.NewPostgres(t), chain(t, 5)
	db.Index(t, indexer.Span{From: 3}, indextest.Memory(blocks))
	s := siteOf(t, db)
	text := s.expect("/block/2", http.StatusNotFound, "PGPASSWORD")
	given, err := url.Parse(string(db))
	require.NoError(t, err)
	_, shown, _ := strings.Cut(text, "hlevm index --network devnet --db '")
	shown, _, _ = strings.Cut(shown, "' --from 2 --to 2")
	at, err := url.Parse(shown)
	require.NoError(t, err)
	require.Nil(t, at.User)
	if password, _ := given.User.Password(); password != "" {
		require.NotContains(t, text, password)
	}
	at.User = given.User
	indextest.DB(at.String()).Index(t, indexer.Span{From: 2, To: 2}, indextest.Memory(blocks))
	s.expect("/block/2", http.StatusOK)
}

func TestTheReaderKeepsTheirPlace(t *testing.T) {
	t.Parallel()
	b := newBrowser(t, newSite(t, indexer.Filter{}, busyChain(t)))
	b.do(chromedp.EmulateViewport(1280, 500))
	inView := func(selector string) {
		t.Helper()
		require.InDelta(t, 200, evaluate[float64](b, `document.querySelector("`+selector+`").getBoundingClientRect().top`), 200, selector)
		require.Positive(t, evaluate[float64](b, `scrollY`))
	}
	b.follow(chromedp.Navigate(b.base + "/address/" + victim.Hex()))
	b.do(chromedp.SendKeys(chromedp.CSS(`.skip`), "\r"))
	require.Equal(t, "main", evaluate[string](b, `document.activeElement.id`))
	b.click(`.tabs [href$="#actions"]`, "addApiWallet")
	inView("#actions")
	b.click(`#balances footer a`, "addApiWallet", "← First")
	inView("#balances")

	b.follow(chromedp.Navigate(b.base + "/bridge?token=11"))
	b.click(`#bridge footer a`, "← Newest", "ALPHA bridge flows")
	inView("#bridge")
}
