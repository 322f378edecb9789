package explorer

import (
	"flag"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

var benchLogs = flag.Int("logs", 1_000_000, "the number of logs in BenchmarkPages's larger index")

var benchPostgres = flag.Bool("postgres", false, "run BenchmarkPages on PostgreSQL")

// largeSite indexes the blocks from an archive, because the in-memory source is slow
// on a long chain.
func largeSite(b *testing.B, blocks []*block.Block) *site {
	db := indextest.NewDB(b)
	if *benchPostgres {
		db = indextest.NewPostgres(b)
	}
	_, err := db.Run(b, indexer.Config{Sources: []indexer.Source{indextest.Archive(b, blocks...)}, Tokens: tokens})
	require.NoError(b, err)
	return siteOf(b, db)
}

// BenchmarkPages requests each page from two indexes in turn, one with a tenth of the
// other's logs. It fails if the larger one's median time is more than twice the
// smaller one's.
func BenchmarkPages(b *testing.B) {
	blocks := chaingen.Chain(chaingen.Config{Seed: 1}, *benchLogs/21)
	small, large := largeSite(b, blocks[:len(blocks)/10]), largeSite(b, blocks)
	b.Logf("logs: %s and %s", indextest.Query(b, small.reader, `SELECT count(*) FROM logs`), indextest.Query(b, large.reader, `SELECT count(*) FROM logs`))
	// Look up rows that both indexes have. In the larger index they lie far behind the
	// newest block.
	old, system := firstSystemTx(blocks[len(blocks)/11:])
	explorerHash, _ := system.ExplorerHash(devnet.ChainID)
	number := old.Number()
	bigBlock := blocks[number/61*61-1]
	contract, sender := "/address/"+alpha.Hex(), "/address/"+indextest.Query(b, small.reader, `SELECT from_address FROM transactions WHERE is_system = 0 GROUP BY 1 ORDER BY count(*) DESC LIMIT 1`)[0]
	for _, page := range [][2]string{
		{"home", "/"}, {"blocks", "/blocks"}, {"block", fmt.Sprint("/block/", bigBlock.Number())},
		{"txs", "/txs"}, {"txs-old", fmt.Sprintf("/txs?list=txs&after=%d.0.0", number)}, {"transfers", "/txs?list=transfers"},
		{"search-block", "/search?q=" + old.Hash.Hex()}, {"search-tx", "/search?q=" + bigBlock.Txs[0].Hash().Hex()},
		{"search-system", "/search?q=" + explorerHash.Hex()}, {"search-name", "/search?q=alpha"},
		{"sender", sender}, {"contract", contract}, {"contract-old", fmt.Sprintf("%s?list=txs&after=%d.0.0", contract, number)},
		{"contract-logs", contract + "?list=logs"}, {"contract-logs-old", fmt.Sprintf("%s?list=logs&after=%d.0.0", contract, number)},
		{"holder", "/address/" + chaingen.Holder(0).Hex() + "?list=transfers"}, {"sender-bridge", sender + "?list=bridge"},
		{"holder-summary", "/address/" + chaingen.Holder(0).Hex()}, {"history", fmt.Sprintf("%s/history.csv?to=%d", sender, number)},
		{"system-address", "/address/" + network.HYPESystemAddress.Hex()}, {"precompile", fmt.Sprintf("/address/0x%040x", 0x807)},
		{"unused", "/address/" + victim.Hex()}, {"unused-transfers", "/address/" + victim.Hex() + "?list=transfers"},
		{"unused-actions", "/address/" + victim.Hex() + "?list=actions"}, {"unused-token", "/token/13"},
		{"token-volume", "/token/11?chart=transfers"}, {"token-hour", "/token/11?last=1h"}, {"token-hype", tokenHref(devnet.HYPE)},
		{"token-holders", "/token/11?holders=1000000." + strings.ToLower(victim.Hex())}, {"tx", fmt.Sprintf("/block/%d/tx/0", bigBlock.Number())},
		{"token", "/token/11"}, {"unlinked-token", "/token/" + chaingen.Contract(5).Hex()}, {"tokens", "/tokens"},
		{"bridge", "/bridge"}, {"bridge-old", "/bridge?token=11&to=" + utc(int64(old.Header.Time)).Format(inputTime)},
		{"lost", "/lost"}, {"unknown", "/lost?list=unknown"}, {"actions", "/actions"}, {"reads", "/actions?list=reads"}, {"coverage", "/coverage"},
	} {
		b.Run(page[0], func(b *testing.B) {
			var times [2][]time.Duration
			for b.Loop() {
				for i, s := range []*site{small, large} {
					start := time.Now()
					w := s.get(page[1])
					times[i] = append(times[i], time.Since(start))
					require.Equal(b, http.StatusOK, w.Code)
				}
			}
			median := func(i int) float64 { return float64(slices.Sorted(slices.Values(times[i]))[len(times[i])/2]) }
			b.ReportMetric(median(1), "ns/op")
			b.ReportMetric(median(1)/median(0), "x-tenth")
			if median(1) > 2*median(0) {
				b.Errorf("%s costs %.1f times what it does on a tenth of the data", page[1], median(1)/median(0))
			}
		})
	}
}
