package serve_test

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

var benchLogs = flag.Int("logs", 1_000_000, "the logs in BenchmarkTenTimesTheData's larger index")

func onEachStore(b *testing.B, bench func(*testing.B, func(testing.TB) indextest.DB)) {
	b.Run("sqlite", func(b *testing.B) { bench(b, indextest.NewDB) })
	b.Run("postgres", func(b *testing.B) { bench(b, indextest.NewPostgres) })
}

func benchServer(b *testing.B, db indextest.DB, blocks []*block.Block) *serve.Server {
	config := indexer.Config{Sources: []indexer.Source{indextest.Archive(b, blocks...)}, Tokens: indextest.Tokens}
	_, err := db.RunWith(b, indexer.StoreOptions{ABIs: []indexer.ABI{indextest.PoolABI}}, config)
	require.NoError(b, err)
	s, err := serve.New(b.Context(), db.Reader(b), serve.Options{})
	require.NoError(b, err)
	b.Cleanup(s.Close)
	return s
}

// calls returns requests that give as many rows from any index of at least some blocks.
func calls(blocks []*block.Block) [][2]string {
	old := blocks[len(blocks)/2]
	token, holder := chaingen.Contract(0).Hex(), chaingen.Holder(0).Hex()
	tx := old.Txs
	for i := len(blocks) / 2; len(tx) == 0; i++ {
		tx = blocks[i].Txs
	}
	return [][2]string{
		{"tables", "tables"}, {"openapi", "openapi.json"},
		{"newest-events", "tables/v_event_pool_swap?order=desc"},
		{"old-logs", fmt.Sprint("tables/logs?order=desc&block_number.lte=", old.Number())},
		{"by-time", fmt.Sprint("tables/v_token_transfers?block_timestamp.gte=", old.Header.Time)},
		{"by-hash", "tables/transactions?hash=" + tx[0].Hash().Hex()},
		{"of-transaction", "tables/v_token_transfers?transaction_hash=" + tx[0].Hash().Hex()},
		{"of-token", "tables/token_transfers?limit=20&order=desc&token=" + token},
		{"of-tokens", "tables/token_transfers?limit=20&token.in=" + token + "," + chaingen.Contract(1).Hex()},
		{"of-holder", "tables/token_transfers?limit=5&order=desc&from_address.or.to_address=" + holder},
		{"of-nobody", "tables/token_transfers?order=desc&from_address=" + network.CoreWriterAddress.Hex()},
		{"two-indexes", "tables/logs?limit=5&address=" + token + "&topic0=0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef"},
		{"large-amounts", "tables/token_transfers?limit=20&amount.gte=1000000000000000000"},
		{"top-holders", "tables/token_balances?limit=20&token_id.null=true&balance.gt=0&order=balance.desc&token=" + token},
		{"holdings", "tables/token_balances?limit=3&holder=" + holder},
		{"totals", "tables/token_totals?token=" + token},
		{"bridge", "tables/v_bridge_transfers?limit=20&order=desc&outcome=delivered"},
		{"prices", "tables/precompile_prices?limit=20&order=desc"},
		{"no-positions", "tables/precompile_positions?order=desc"},
		{"stream", fmt.Sprintf("tables/logs/stream?block_number.gte=%d&block_number.lt=%d", old.Number(), old.Number()+10)},
	}
}

// BenchmarkTenTimesTheData makes each call of two indexes in turn, one with a tenth of the other's
// logs. It fails if the larger one's fastest time is more than twice the smaller one's.
func BenchmarkTenTimesTheData(b *testing.B) {
	blocks := chaingen.Chain(chaingen.Config{Seed: 1}, *benchLogs/21)
	tenth := blocks[:len(blocks)/10]
	onEachStore(b, func(b *testing.B, newDB func(testing.TB) indextest.DB) {
		servers := []*serve.Server{benchServer(b, newDB(b), tenth), benchServer(b, newDB(b), blocks)}
		for _, call := range append(calls(tenth), [2]string{"scan", "tables/logs?scan=true&log_index=-1"}) {
			b.Run(call[0], func(b *testing.B) {
				var times [2][]time.Duration
				for b.Loop() {
					for i, s := range servers {
						w, start := httptest.NewRecorder(), time.Now()
						s.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "http://localhost/api/v1/"+call[1], nil))
						times[i] = append(times[i], time.Since(start))
						require.Equal(b, http.StatusOK, w.Code, w.Body)
					}
				}
				small, large := float64(slices.Min(times[0])), float64(slices.Min(times[1]))
				b.ReportMetric(large, "ns/op")
				if b.ReportMetric(large/small, "x-tenth"); large > 2*small {
					b.Errorf("%s costs %.1f times what it does on a tenth of the data", call[1], large/small)
				}
			})
		}
	})
}

// BenchmarkClientsWhileIndexing has 200 clients make calls without a pause, each with a stream of
// blocks open too, while blocks are indexed. It fails on any error, or a block that a stream misses.
func BenchmarkClientsWhileIndexing(b *testing.B) {
	const clients, stored, added = 200, 1000, 200
	blocks := chaingen.Chain(chaingen.Config{Seed: 1}, stored+added)
	onEachStore(b, func(b *testing.B, newDB func(testing.TB) indextest.DB) {
		var answered atomic.Int64
		for b.Loop() {
			db := newDB(b)
			s := benchServer(b, db, blocks[:stored])
			listener, err := net.Listen("tcp", "127.0.0.1:0")
			require.NoError(b, err)
			ctx, stop := context.WithCancel(b.Context())
			var server, group errgroup.Group
			server.Go(func() error { return s.Serve(ctx, listener) })
			client, url := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}, "http://"+listener.Addr().String()+"/api/v1/"
			var indexed atomic.Bool
			list := calls(blocks[:stored])
			for i := range clients {
				group.Go(func() error { return readBlocks(client, url, stored+1, stored+added) })
				group.Go(func() (err error) {
					for n := i; err == nil && !indexed.Load(); n++ {
						err = fetch(client, url+list[n%len(list)][1], func(body io.Reader) error {
							_, err := io.Copy(io.Discard, body)
							return err
						})
						answered.Add(1)
					}
					return err
				})
			}
			for to := uint64(stored + 20); to <= stored+added; to += 20 {
				db.Index(b, indexer.Span{From: stored, To: to}, indextest.Memory(blocks))
			}
			indexed.Store(true)
			err = group.Wait()
			stop()
			require.NoError(b, errors.Join(err, server.Wait()))
		}
		b.ReportMetric(float64(answered.Load())/float64(b.N), "calls/op")
	})
}

func fetch(client *http.Client, url string, read func(io.Reader) error) error {
	reply, err := client.Get(url)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		text, _ := io.ReadAll(reply.Body)
		return fmt.Errorf("%s: %s", url, text)
	}
	return read(reply.Body)
}

func readBlocks(client *http.Client, url string, first, last int) error {
	return fetch(client, fmt.Sprintf("%stables/blocks/stream?number.gte=%d&number.lte=%d", url, first, last), func(body io.Reader) error {
		next, lines := first, bufio.NewScanner(body)
		for lines.Scan() {
			if row, ok := strings.CutPrefix(lines.Text(), `data: {"number":`); ok && !strings.HasPrefix(row, fmt.Sprint(next, ",")) {
				return fmt.Errorf("a stream gave block %.9s in place of %d", row, next)
			} else if ok {
				next++
			}
		}
		if next != last+1 {
			return errors.Join(lines.Err(), fmt.Errorf("a stream ended before block %d", next))
		}
		return nil
	})
}
