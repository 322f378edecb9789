package explorer

import (
	"context"
	"html"
	"math/big"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

const scriptName = `<script>window.hacked=1</script>`

var (
	devnet = network.Devnet()
	victim = chaingen.Holder(-2)  // in no generated block
	alpha  = chaingen.Contract(0) // token 11, with 18 decimals
	beta   = chaingen.Contract(1) // token 12, with 6
)

// tokens returns the generated chain's tokens, with a script tag as the second one's
// name. It adds a token that is not linked.
func tokens(context.Context) ([]hypercore.Token, error) {
	list := chaingen.Tokens(devnet)
	list[1].Name, list[1].FullName = scriptName, `"><img src=x onerror="window.hacked=1">`
	return append(list, hypercore.Token{Name: "LONE", Index: 13, WeiDecimals: 8, SystemAddress: devnet.SystemAddress(13)}), nil
}

func transferLog(token, to common.Address, n int64) block.Log {
	topics := []common.Hash{crypto.Keccak256Hash([]byte("Transfer(address,address,uint256)")), common.BytesToHash(victim[:]), common.BytesToHash(to[:])}
	return block.Log{Address: token, Topics: topics, Data: common.BigToHash(big.NewInt(n)).Bytes()}
}

func actionLog(t testing.TB, a precompiles.Action) block.Log {
	event := abi.CoreWriter().Events["RawAction"]
	data, err := event.Inputs.NonIndexed().Pack(precompiles.EncodeAction(a))
	require.NoError(t, err)
	return block.Log{Address: network.CoreWriterAddress, Topics: []common.Hash{event.ID, common.BytesToHash(victim[:])}, Data: data}
}

// chain returns generated blocks. The last has a transaction in which victim loses
// tokens in several ways and sends some CoreWriter actions.
func chain(t testing.TB, n int) []*block.Block {
	blocks := chaingen.Chain(chaingen.Config{Seed: 7}, n)
	last := blocks[n-1]
	last.Txs[0].Receipt.Success = true
	last.Txs[0].Receipt.Logs = []block.Log{
		transferLog(alpha, devnet.SystemAddress(12), 1_234_500_000_000_000_001),
		transferLog(alpha, devnet.SystemAddress(11), 7),
		transferLog(chaingen.Contract(9), devnet.SystemAddress(13), 9_000_001),
		transferLog(devnet.USDCToken, devnet.USDCWallet, 2_500_250_000),
		transferLog(beta, victim, 5_000_000),
		actionLog(t, precompiles.SpotSend{Destination: chaingen.Holder(0), Token: 12, Amount: 150_000_000}),
		actionLog(t, precompiles.LimitOrder{Asset: 3, IsBuy: true, LimitPx: 6_512_350_000_000, Sz: 25_000_000, TIF: 2}),
		actionLog(t, precompiles.AddAPIWallet{Name: scriptName + "\u202e"}),
		actionLog(t, precompiles.InvalidAction{Data: []byte{9, 9, 9, 9}}),
	}
	last.Seal()
	return blocks
}

// site is the explorer over an index.
type site struct {
	http.Handler
	t      testing.TB
	db     indextest.DB
	reader *sqldb.Reader
}

func siteOf(t testing.TB, db indextest.DB) *site {
	s := siteOver(t, db.Reader(t))
	s.db = db
	return s
}

func siteOver(t testing.TB, reader *sqldb.Reader) *site {
	handler, err := New(reader, nil, nil)
	require.NoError(t, err)
	return &site{Handler: handler, t: t, reader: reader}
}

func newSite(t testing.TB, filter indexer.Filter, blocks []*block.Block) *site {
	db := indextest.NewDB(t)
	_, err := db.RunWith(t, indexer.StoreOptions{Filter: filter}, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Tokens: tokens})
	require.NoError(t, err)
	return siteOf(t, db)
}

// get requests a page, and follows redirects.
func (s *site) get(path string) *httptest.ResponseRecorder {
	path, _, _ = strings.Cut(path, "#")
	w := httptest.NewRecorder()
	if s.ServeHTTP(w, httptest.NewRequest(http.MethodGet, path, nil)); w.Code == http.StatusSeeOther {
		return s.get(w.Header().Get("Location"))
	}
	return w
}

var (
	inlineTags = regexp.MustCompile(`</?i>`)
	tags       = regexp.MustCompile(`<[^>]*>`)
	hrefs      = regexp.MustCompile(`href="([^"]*)"[^>]*>([^<]*)`)
	tableRows  = regexp.MustCompile(`<tr><td.*</tr>`)
)

func textOf(markup string) string {
	return strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(inlineTags.ReplaceAllString(markup, ""), " "))), " ")
}

// expect requires a page to have a status and some texts, and returns its text.
func (s *site) expect(path string, status int, texts ...string) string {
	s.t.Helper()
	w := s.get(path)
	text := textOf(w.Body.String())
	require.Equal(s.t, status, w.Code, "%s: %s", path, text)
	for _, want := range texts {
		require.Contains(s.t, text, want, path)
	}
	return text
}

// linkTo returns the target of the hyperlink that has the given text, or "".
func linkTo(markup, text string) string {
	all := hrefs.FindAllStringSubmatch(markup, -1)
	if i := slices.IndexFunc(all, func(m []string) bool { return m[2] == text }); i >= 0 {
		return html.UnescapeString(all[i][1])
	}
	return ""
}
