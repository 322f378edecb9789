package server_test

import (
	"context"
	"flag"
	"fmt"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

var benchLogs = flag.Int("logs", 1_000_000, "logs in BenchmarkTenTimesTheData's larger index")

// The generated chain has no rare values, so these are put in it.
var (
	rareContract  = common.Address{1}
	rareEvent     = common.Hash{2}
	rareHolder    = common.Hash{31: 3}
	rareNFT       = common.Address{4}
	rareCollector = common.Hash{31: 5}
)

// confirmations is the one field that grows with the index.
var confirmations = regexp.MustCompile(`"confirmations":"\d+"`)

// planted yields a chain that has 20 logs of each rare kind, all in its first blocks.
func planted(blocks, within int, yield func(*block.Block)) {
	var parent common.Hash
	left := 20
	for b := range chaingen.Blocks(chaingen.Config{Seed: 4}, blocks) {
		if left > 0 && len(b.Txs) > 0 && int(b.Number()) > (20-left)*within/21 {
			left--
			b.Txs[0].Receipt.Logs = append(b.Txs[0].Receipt.Logs,
				block.Log{Address: rareContract, Topics: []common.Hash{transfer, {31: 1}, {31: 2}}, Data: make([]byte, 32)},
				block.Log{Address: chaingen.Contract(0), Topics: []common.Hash{rareEvent}},
				block.Log{Address: chaingen.Contract(0), Topics: []common.Hash{transfer, {31: 1}, rareHolder}, Data: make([]byte, 32)},
				block.Log{Address: rareNFT, Topics: []common.Hash{transfer, {31: 1}, rareCollector, {31: byte(left)}}})
			b.Seal()
		}
		b.Header.ParentHash = parent
		b.Hash = b.Header.Hash()
		parent = b.Hash
		yield(b)
	}
}

// refunds is a tracer by which every transaction that succeeds pays its sender from the
// contract that it calls.
type refunds struct{}

func (refunds) Basis() block.Basis { return block.ByProvider }

func (refunds) Trace(_ context.Context, blocks []*block.Block) error {
	for _, b := range blocks {
		b.Trace = &block.Trace{Basis: block.ByProvider}
		for i, tx := range b.Txs {
			if tx.To() != nil && tx.Receipt.Success {
				b.Trace.Transfers = append(b.Trace.Transfers,
					block.InternalTransfer{TxPlace: block.TxPlace{Tx: i}, At: []int{0}, Kind: "call", From: tx.To(), To: &tx.From, Value: common.Big1})
			}
		}
	}
	return nil
}

// BenchmarkTenTimesTheData times the same calls, with the same replies, on an
// index and on its first tenth. It reports the larger's time over the smaller's.
func BenchmarkTenTimesTheData(b *testing.B) {
	blocks := *benchLogs / 21
	var sample *block.Block
	dirs := [2]string{b.TempDir(), b.TempDir()}
	planted(blocks, blocks/10, func(one *block.Block) {
		require.NoError(b, chaingen.WriteArchive(dirs[1], one))
		if n := int(one.Number()); n <= blocks/10 {
			require.NoError(b, chaingen.WriteArchive(dirs[0], one))
			if len(one.Txs) == 5 && len(one.SystemTxs) > 0 && one.SystemTxs[0].Receipt != nil {
				sample = one
			}
		}
	})
	var sites [2]site
	for i, dir := range dirs {
		source, err := archive.Open(dir)
		require.NoError(b, err)
		db := indextest.NewDB(b)
		_, err = db.RunWith(b, indexer.StoreOptions{Traces: true}, indexer.Config{Sources: []indexer.Source{source}, Tokens: indextest.Tokens, Tracer: refunds{}})
		require.NoError(b, err)
		db.Exec(b, `INSERT INTO token_metadata (token, standard) SELECT token, standard FROM token_totals`)
		sites[i] = start(b, db.Reader(b), server.Options{})
		b.Log("logs:", indextest.Query(b, db.Reader(b), `SELECT count(*) FROM logs`))
	}
	require.NotNil(b, sample, "give more -logs")
	everywhere := func(format string, args ...any) string {
		return callOf("eth_getLogs", `{"fromBlock":"earliest",`+fmt.Sprintf(format, args...)+`}`)
	}
	for _, c := range []struct{ name, path, call string }{
		{"block by number", "/evm", callOf("eth_getBlockByNumber", hex(sample.Number())+",true")},
		{"block by hash", "/evm", callOf("eth_getBlockByHash", asJSON(b, sample.Hash)+",true")},
		{"block receipts", "/evm", callOf("eth_getBlockReceipts", hex(sample.Number()))},
		{"transaction", "/evm", callOf("eth_getTransactionByHash", asJSON(b, sample.Txs[0].Hash()))},
		{"receipt", "/evm", callOf("eth_getTransactionReceipt", asJSON(b, sample.Txs[0].Hash()))},
		{"system transaction", "/nanoreth", callOf("eth_getTransactionByHash", asJSON(b, sample.SystemTxs[0].ExplorerTransaction(998).Hash()))},
		{"logs of 50 blocks", "/evm", callOf("eth_getLogs", `{"fromBlock":"0x1","toBlock":"0x32"}`)},
		{"logs of a contract", "/evm", everywhere(`"address":"%s"`, rareContract)},
		{"logs of a contract, nanoreth", "/nanoreth", everywhere(`"address":"%s"`, rareContract)},
		{"logs of an event", "/evm", everywhere(`"topics":["%s"]`, rareEvent)},
		{"transfers of a quiet contract", "/evm", everywhere(`"address":"%s","topics":["%s"]`, rareContract, transfer)},
		{"rare event of a busy contract", "/evm", everywhere(`"address":"%s","topics":["%s"]`, chaingen.Contract(0), rareEvent)},
		{"transfers to a holder", "/evm", everywhere(`"topics":["%s",null,"%s"]`, transfer, rareHolder)},
		{"etherscan txlist", "/api", "module=account&action=txlist&offset=5&address=" + sample.Txs[0].From.Hex()},
		{"etherscan tokentx of a holder", "/api", "module=account&action=tokentx&address=" + common.BytesToAddress(rareHolder[:]).Hex()},
		{"etherscan tokentx of a token", "/api", "module=account&action=tokentx&offset=100&contractaddress=" + chaingen.Contract(0).Hex()},
		{"etherscan tokennfttx", "/api", "module=account&action=tokennfttx&address=" + common.BytesToAddress(rareCollector[:]).Hex()},
		{"etherscan txlistinternal of an account", "/api", "module=account&action=txlistinternal&offset=5&address=" + sample.Txs[0].From.Hex()},
		{"etherscan txlistinternal of blocks", "/api", "module=account&action=txlistinternal&startblock=1&endblock=20"},
		{"etherscan tokenbalance", "/api", fmt.Sprintf("module=account&action=tokenbalance&contractaddress=%s&address=%s", network.WHYPEAddress, rareContract)},
		{"etherscan logs of a contract", "/api", "module=logs&action=getLogs&address=" + rareContract.Hex()},
		{"etherscan transfers to a holder", "/api", fmt.Sprintf("module=logs&action=getLogs&topic0=%s&topic2=%s", transfer, rareHolder)},
		{"etherscan block by time", "/api", fmt.Sprint("module=block&action=getblocknobytime&closest=after&timestamp=", sample.Header.Time)},
	} {
		b.Run(c.name, func(b *testing.B) {
			once := func(s site) (string, time.Duration) {
				reply, began := httptest.NewRecorder(), time.Now()
				s.ServeHTTP(reply, httptest.NewRequest("POST", "http://localhost"+c.path, strings.NewReader(c.call)))
				return reply.Body.String(), time.Since(began)
			}
			small, _ := once(sites[0])
			large, first := once(sites[1])
			require.Regexp(b, `Hash|"message":"OK"`, small)
			require.Equal(b, confirmations.ReplaceAllString(small, ""), confirmations.ReplaceAllString(large, ""))
			var times [2][]time.Duration
			for b.Loop() {
				for i, s := range sites {
					_, took := once(s)
					times[i] = append(times[i], took)
				}
			}
			// Other work on the machine only ever adds time.
			fastest := func(i int) float64 { return slices.Min(times[i]).Seconds() }
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(fastest(1)/fastest(0), "ratio")
			b.ReportMetric(fastest(1)*1000, "ms/call")
			b.ReportMetric(first.Seconds()*1000, "ms/first")
		})
	}
}

func TestFiftyClientsWhileIndexingGoesOn(t *testing.T) {
	t.Parallel()
	db := indexOf(t, chain()[:50])
	s, client, all := start(t, db.Reader(t), server.Options{}), web.NewClient(time.Minute), logsOf(chain(), ethjson.Nanoreth)
	defer client.CloseIdleConnections()
	var stored atomic.Uint64
	stored.Store(50)
	var calls, wants [301][3]string
	for n, b := range chain() {
		q := query{from: 1, to: b.Number(), addresses: []common.Address{chaingen.Contract(n % 50)}}
		v := view(b, ethjson.Nanoreth)
		calls[n+1] = [3]string{callOf("eth_getLogs", q.json(t)), callOf("eth_getBlockByHash", asJSON(t, b.Hash)+",true"), callOf("eth_getBlockReceipts", hex(b.Number()))}
		wants[n+1] = [3]string{asJSON(t, q.among(all)), asJSON(t, v.Reply(true)), asJSON(t, v.Receipts())}
	}
	indexing, done := context.WithCancel(t.Context())
	defer done()
	var clients errgroup.Group
	for c := range 50 {
		clients.Go(func() error {
			for i := c; i < c+3 || indexing.Err() == nil; i++ {
				n := stored.Load() - uint64(i%10)
				reply, err := web.Post(t.Context(), client, s.url+"/nanoreth", []byte(calls[n][i%3]))
				if err != nil {
					return err
				} else if string(reply) != `{"jsonrpc":"2.0","id":1,"result":`+wants[n][i%3]+`}` {
					return fmt.Errorf("%s gave %.300s", calls[n][i%3], reply)
				}
			}
			return nil
		})
	}
	for n := 100; n <= 300; n += 50 {
		add(t, db, indexer.Filter{}, chain()[n-50:n])
		stored.Store(uint64(n))
	}
	done()
	require.NoError(t, clients.Wait())
}
