package etherscan_test

import (
	"context"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

var maker, empty, funded, victim = common.Address{19: 0xa1}, common.Address{19: 0xa2}, common.Address{19: 0xa3}, common.Address{19: 0xa4}

// rareTracer gives the first transaction of each block the rows that a chain seldom has.
type rareTracer struct{}

func (rareTracer) Basis() block.Basis { return block.ByProvider }

func (rareTracer) Trace(_ context.Context, blocks []*block.Block) error {
	for _, b := range blocks {
		if b.Trace = (&block.Trace{Basis: block.ByProvider}); len(b.Txs) == 0 {
			continue
		}
		b.Trace.Creations = []block.Creation{
			{At: []int{2}, Creator: maker, Address: empty},
			{At: []int{10}, Creator: maker, Address: funded, Destroyed: true},
		}
		b.Trace.Transfers = []block.InternalTransfer{
			{At: []int{1}, Kind: "call", From: &maker, To: &victim, Value: big.NewInt(5)},
			{At: []int{10}, Kind: "create2", From: &maker, To: &funded, Value: big.NewInt(7)},
			{At: []int{10, 0}, Kind: "selfdestruct", From: &funded, To: &maker, Value: big.NewInt(7)},
			{At: []int{11}, Kind: "call", From: &maker, To: &funded, Value: big.NewInt(3)},
			{At: []int{10, 0}, Kind: "burn", From: &funded, Value: big.NewInt(3)},
			{Kind: "dropped", From: &victim, Value: big.NewInt(5)},
		}
	}
	return nil
}

func trace(t *testing.T, db indextest.DB, options indexer.StoreOptions, first, last uint64) {
	options.Traces = true
	must(db.RunWith(t, options, indexer.Config{
		Sources: []indexer.Source{indextest.Memory(withRareLogs())}, Span: indexer.Span{From: first, To: last}, Tracer: rareTracer{}, Tokens: indextest.Tokens,
	}))
}

func TestRareInternalRows(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		trace(t, db, indexer.StoreOptions{}, 1, 8)
		s := start(t, db, server.Options{})
		all := pagesAgree(s, "txlistinternal&startblock=1&endblock=8")
		got := strings.Join(lines(s.list("txlistinternal&txhash=%s", all[0]["hash"]), "traceId type from to contractAddress value"), " ")
		require.Equal(t, "1,call,a1,a4,,5 2,create,a1,,a2,0 10,create2,a1,,a3,7 10_0,self-destruct,a3,a1,,7 11,call,a1,a3,,3 10_0_0,burn,a3,00,,3 999999,dropped,a4,00,,5",
			strings.ReplaceAll(got, "0x"+strings.Repeat("0", 38), ""))
		for account, each := range map[common.Address]int{maker: -8, empty: 0, funded: 0, victim: 0} {
			require.EqualValues(t, each*len(all)/7, gained(account, pagesAgree(s, "txlistinternal&address="+account.Hex()), false).Int64(), account)
		}
	})
}

// lacks returns the coverage of a page of /api/v1, as JSON.
func (s site) lacks(path string) string {
	_, coverage, _ := strings.Cut(s.send("GET", "/api/v1/tables/"+path, "").Body.String(), `"coverage":`)
	return coverage
}

func TestPrunedAndUntracedBlocksAreErrors(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		trace(t, db, indexer.StoreOptions{}, 1, 20)
		nameTokens(t, store(t, db, indexer.Filter{}, withRareLogs()[:30]))
		s := start(t, db, server.Options{})
		hash := s.list("getLogs&fromBlock=21&offset=1")[0]["transactionHash"]
		for _, query := range []string{"address=" + maker.Hex(), "address=" + maker.Hex() + "&sort=desc&offset=1", "startblock=20&endblock=21", "txhash=" + string(hash)} {
			s.refuses("blocks 2[0-9-]+ have no traces", "txlistinternal&%s", query)
		}
		require.Len(t, s.list("txlistinternal&address=%s&offset=1", maker), 1)

		must(open.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: 11}))
		for _, action := range []string{"txlist", "txlistinternal", "tokentx", "tokennfttx", "token1155tx", "getLogs"} {
			s.refuses("blocks 1-10 were pruned", "%s&address=%s&endblock=20&toBlock=20", action, maker)
			s.refuses("blocks 10 were pruned", "%s&address=%s&startblock=10&fromBlock=10&offset=1", action, maker)
			s.list("%s&address=%s&startblock=11&fromBlock=11&endblock=20&toBlock=20", action, maker)
		}
		s.refuses("among blocks 1-10", "getblocknobytime&timestamp=%d", chain()[4].Header.Time)

		// The blocks come back without the traces that they once had.
		must(db.RunWith(t, indexer.StoreOptions{Refill: true}, indexer.Config{
			Sources: []indexer.Source{indextest.Memory(withRareLogs())}, Span: indexer.Span{From: 1, To: 10}, Tokens: indextest.Tokens,
		}))
		require.Empty(t, s.list("txlist&address=%s", maker))
		s.refuses("blocks 1-10 have no traces", "txlistinternal&address=%s&endblock=20", maker)
		for _, table := range []string{"traced_blocks", "internal_transfers", "v_internal_transfers", "contract_creations", "transaction_failures", "precompile_callers"} {
			require.Contains(t, s.lacks(table), `"code":"no-traces","message":"blocks 1-10, 21-30 have`, table)
		}
	})
}

func TestAnAccountThatJoinsAProjectLacksItsTraces(t *testing.T) {
	t.Parallel()
	db, project := indextest.NewDB(t), &indexer.Project{Accounts: []indexer.Account{{Address: victim, From: 1}}}
	trace(t, db, indexer.StoreOptions{Project: project}, 1, 8)
	s := start(t, db, server.Options{})
	require.NotEmpty(t, s.list("txlistinternal&address=%s", victim))
	s.refuses("leaves out other addresses", "txlistinternal&address=%s", funded)

	project.Accounts = append(project.Accounts, indexer.Account{Address: funded, From: 1})
	must(db.RunWith(t, indexer.StoreOptions{Project: project}, indexer.Config{Sources: []indexer.Source{indextest.Memory(withRareLogs()[:8])}, Tokens: indextest.Tokens}))
	s.refuses("have no traces", "txlistinternal&address=%s", funded)
	require.Contains(t, s.lacks("internal_transfers?from_address="+funded.Hex()), "no-traces")
	trace(t, db, indexer.StoreOptions{Project: project}, 1, 8)
	require.NotEmpty(t, s.list("txlistinternal&address=%s", funded))
}

// scanner says that only the blocks from 11 on have logs.
type scanner struct{ indexer.Source }

func (scanner) ScanLogs(_ context.Context, span indexer.Range, _ []indexer.LogQuery) (indexer.Ranges, bool, error) {
	return indexer.Between(max(span.First, 11), span.Last), true, nil
}

func TestScannedBlocksAreErrors(t *testing.T) {
	t.Parallel()
	db := indextest.NewDB(t)
	must(db.RunWith(t, indexer.StoreOptions{Filter: indexer.Filter{Addresses: []common.Address{token}}}, indexer.Config{
		Sources: []indexer.Source{scanner{indextest.Memory(chain())}}, Span: indexer.Span{From: 1, To: 80}, ScanLogs: true, Tokens: indextest.Tokens,
	}))
	nameTokens(t, db)
	s := start(t, db, server.Options{})
	for _, query := range []string{"getLogs&address=" + token.Hex(), "tokentx&contractaddress=" + token.Hex()} {
		s.refuses("were never fetched.*without --scan", "%s", query)
		require.NotEmpty(t, s.list("%s&startblock=11&fromBlock=11", query))
	}
	s.refuses("without --scan", "getblocknobytime&timestamp=%d", chain()[4].Header.Time)
	s.refuses("scan", "tokenbalance&address=%s&contractaddress=%s", holder, token)
}

func TestALongListIsReadToItsEnd(t *testing.T) {
	t.Parallel()
	db := store(t, indextest.NewDB(t), indexer.Filter{}, chain())
	s, seen, requests := start(t, db, server.Options{}), map[string]bool{}, 0
	for from, size := field("0"), 1000; size == 1000; requests++ {
		page := s.list("getLogs&fromBlock=%s", from)
		for _, line := range lines(page, "transactionHash logIndex") {
			seen[line] = true
		}
		from, size = page[len(page)-1]["blockNumber"], len(page)
	}
	require.Greater(t, requests, 1)
	require.Equal(t, indextest.Query(t, db.Reader(t), `SELECT count(*) FROM logs`), []string{fmt.Sprint(len(seen))})
}
