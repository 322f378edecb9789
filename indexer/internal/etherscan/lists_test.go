package etherscan_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

var (
	holder, other = chaingen.Holder(0), chaingen.Holder(1)
	token         = chaingen.Contract(0)
	items         = common.Address{19: 0x55}
)

func topic(a common.Address) common.Hash { return common.BytesToHash(a[:]) }

// withRareLogs returns a chain in which holder also wraps 9 wei and unwraps 2, gets and
// gives an NFT, and is named in a Transfer that fits no standard.
func withRareLogs() []*block.Block {
	blocks, word := chaingen.Chain(chaingen.Config{Seed: 7}, 80), func(n byte) []byte { return common.Hash{31: n}.Bytes() }
	rare := []block.Log{
		{Address: network.WHYPEAddress, Topics: []common.Hash{decode.WrapTopics()[0], topic(holder)}, Data: word(9)},
		{Address: items, Topics: []common.Hash{rules.TransferTopic, {}, topic(holder), {31: 4}}},
		{Address: token, Topics: []common.Hash{rules.TransferTopic, {}, topic(holder)}},
		{Address: network.WHYPEAddress, Topics: []common.Hash{decode.WrapTopics()[1], topic(holder)}, Data: word(2)},
	}
	for i, b := range blocks {
		if len(b.Txs) > 0 && len(rare) > 0 && b.Txs[0].Receipt.Success && i%3 == 0 {
			b.Txs[0].Receipt.Logs, rare = append(b.Txs[0].Receipt.Logs, rare[0]), rare[1:]
			b.Seal()
		}
		if i > 0 {
			b.Header.ParentHash = blocks[i-1].Hash
		}
		b.Hash = b.Header.Hash()
	}
	return blocks
}

// pagesAgree checks that both orders, read in pages, give the whole list.
func pagesAgree(s site, query string) []entry {
	s.t.Helper()
	all := s.list("%s", query)
	require.NotEmpty(s.t, all, query)
	for _, sort := range []string{"asc", "desc"} {
		var paged []entry
		for page := 1; page <= 4; page++ {
			paged = append(paged, s.list("%s&sort=%s&page=%d&offset=%d", query, sort, page, len(all)/3+1)...)
		}
		if sort == "desc" {
			slices.Reverse(paged)
		}
		require.Equal(s.t, all, paged, "%s, %s", query, sort)
	}
	return all
}

func TestListsEqualTheBlocks(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		blocks := withRareLogs()
		nameTokens(t, store(t, db, indexer.Filter{}, blocks))
		s := start(t, db, server.Options{})

		var sent []string
		var logs []block.Log
		sender := blocks[60].Txs[0].From
		for _, b := range blocks {
			for _, tx := range b.SystemTxs {
				if tx.Receipt != nil {
					logs = append(logs, tx.Receipt.Logs...)
				}
			}
			for i, tx := range b.Txs {
				if logs = append(logs, tx.Receipt.Logs...); tx.From == sender {
					sent = append(sent, fmt.Sprintf("%d,%d,%s,%s,%d,%d,%s,%s,%d,%d,%s,%d", b.Number(), b.Header.Time, b.Hash, tx.Hash(), i, tx.Nonce(), tx.Value(),
						tx.EffectiveGasPrice(b.Header.BaseFee), b.GasUsed(i), tx.Receipt.CumulativeGasUsed, hexutil.Encode(tx.Data()), 81-b.Number()))
				}
			}
		}
		require.Equal(t, sent, lines(pagesAgree(s, "txlist&address="+sender.Hex()),
			"blockNumber timeStamp blockHash hash transactionIndex nonce value gasPrice gasUsed cumulativeGasUsed input confirmations"))

		has := func(l block.Log, i int, value common.Hash) bool { return len(l.Topics) > i && l.Topics[i] == value }
		transfers, h, o := "topic0="+rules.TransferTopic.Hex(), topic(holder), topic(other)
		for query, admits := range map[string]func(block.Log) bool{
			"address=" + token.Hex():         func(l block.Log) bool { return l.Address == token },
			transfers + "&topic2=" + h.Hex(): func(l block.Log) bool { return has(l, 0, rules.TransferTopic) && has(l, 2, h) },
			transfers + "&topic1=" + o.Hex() + "&topic2=" + h.Hex() + "&topic1_2_opr=or&topic0_1_opr=and": func(l block.Log) bool {
				return has(l, 0, rules.TransferTopic) && (has(l, 1, o) || has(l, 2, h))
			},
			transfers + "&topic1=" + h.Hex() + "&topic0_1_opr=or&offset=3000": func(l block.Log) bool { return has(l, 0, rules.TransferTopic) || has(l, 1, h) },
		} {
			var want []string
			for _, l := range logs {
				if admits(l) {
					want = append(want, fmt.Sprintf("%#x,%s,%s", l.Address, strings.Trim(fmt.Sprint(l.Topics), "[]"), hexutil.Encode(l.Data)))
				}
			}
			read := pagesAgree
			if strings.Contains(query, "offset") {
				read = func(s site, query string) []entry { return s.list("%s", query) }
			}
			require.Equal(t, want, lines(read(s, "getLogs&"+query), "address topics data"), query)
		}
		require.Len(t, s.list("getLogs&fromBlock=0&toBlock=latest"), 1000)

		moves := pagesAgree(s, "tokentx&address="+holder.Hex())
		require.Equal(t, hostileName+",SYM,6,deprecated", lines(moves, "tokenName tokenSymbol tokenDecimal input")[0])
		require.Len(t, moves, 2+len(indextest.Query(t, db.Reader(t), fmt.Sprintf(`SELECT 1 FROM token_transfers WHERE standard = 'erc20' AND %#x IN (from_address, to_address)`, holder))))
		require.Equal(t, []string{fmt.Sprintf("%#x,%#x,9", common.Address{}, holder), fmt.Sprintf("%#x,%#x,2", holder, common.Address{})},
			lines(s.list("tokentx&address=%s&contractaddress=%s", holder, network.WHYPEAddress), "from to value"))
		require.Equal(t, "7", s.value("tokenbalance&address=%s&contractaddress=%s", holder, network.WHYPEAddress))
		require.Equal(t, "0", s.value("tokenbalance&address=%s&contractaddress=%s", other, network.WHYPEAddress))
		require.Equal(t, "1", s.value("tokenbalance&address=%s&contractaddress=%s", holder, items))
		require.Equal(t, []string{"4,0,"}, lines(s.list("tokennfttx&address=%s&contractaddress=%s", holder, items), "tokenID tokenDecimal value"))
		const ofItems = `FROM token_transfers WHERE standard = 'erc1155' ORDER BY block_number, log_index`
		require.Equal(t, indextest.Query(t, db.Reader(t), `SELECT token_id, amount `+ofItems),
			lines(pagesAgree(s, "token1155tx&contractaddress="+indextest.Query(t, db.Reader(t), `SELECT token `+ofItems)[0]), "tokenID tokenValue"))

		for _, b := range blocks[1:79] {
			at := b.Header.Time
			first := slices.IndexFunc(blocks, func(b *block.Block) bool { return b.Header.Time >= at })
			last := slices.IndexFunc(blocks, func(b *block.Block) bool { return b.Header.Time > at })
			require.Equal(t, fmt.Sprint(first+1), s.value("getblocknobytime&timestamp=%d&closest=after", at))
			require.Equal(t, fmt.Sprint(last), s.value("getblocknobytime&timestamp=%d&closest=before", at))
		}
		require.Equal(t, "1", s.value("getblocknobytime&timestamp=0&closest=after"))
		s.refuses("Error! No closest block found", "getblocknobytime&timestamp=5&closest=before")
	})
}

func TestWhatTheIndexLacksIsAnError(t *testing.T) {
	t.Parallel()
	serving := func(filter indexer.Filter, runs ...[]*block.Block) (site, indextest.DB) {
		db := indextest.NewDB(t)
		for _, blocks := range runs {
			store(t, db, filter, blocks)
		}
		return start(t, db, server.Options{}), db
	}
	nobody := common.Address{1}

	s, db := serving(indexer.Filter{}, chain()[:30], chain()[40:])
	s.refuses("yet to read the name and decimals.*hlevm refresh", "tokentx&contractaddress=%s&endblock=30", token)
	nameTokens(t, db)
	for _, action := range []string{"txlist", "tokentx", "tokennfttx", "token1155tx", "getLogs"} {
		s.refuses("blocks 31-40 are not indexed: index those", "%s&address=%s", action, nobody)
		require.Empty(t, s.list("%s&address=%s&startblock=41&fromBlock=41&endblock=99999999", action, nobody))
		require.Empty(t, s.list("%s&address=%s&startblock=81&fromBlock=81", action, nobody))
		s.refuses("it ends at block 80", "%s&address=%s&startblock=82&fromBlock=82", action, nobody)
		s.refuses("it ends at block 80", "%s&address=%s&startblock=41&fromBlock=41&endblock=81&toBlock=81", action, nobody)
	}
	// A full page that ends before the hole is right, and one that reaches over it is not.
	for _, sort := range []string{"asc", "desc"} {
		require.Len(t, s.list("tokentx&contractaddress=%s&offset=3&sort=%s", token, sort), 3)
		s.refuses("blocks 31-40", "tokentx&contractaddress=%s&offset=%d&sort=%s", token, len(s.list("tokentx&contractaddress=%s&startblock=41", token))+
			len(s.list("tokentx&contractaddress=%s&endblock=30", token)), sort)
	}
	s.refuses("blocks 31-40 were never indexed.*--state", "tokenbalance&address=%s&contractaddress=%s", holder, token)
	s.refuses("among blocks 31-40", "getblocknobytime&timestamp=%d", chain()[35].Header.Time)
	s.refuses("no block after that time", "getblocknobytime&timestamp=%d", chain()[79].Header.Time)
	s.refuses("no traces, which hlevm index --state", "txlistinternal&address=%s", nobody)
	s.refuses("no transaction with that hash", "txlistinternal&txhash=%s", common.Hash{1})
	s.refuses("--state.*--upstream", "balance&address=%s", nobody)
	start(t, db, server.Options{MaxResult: 20_000}).refuses("--max-result", "getLogs&toBlock=30")

	s, db = serving(indexer.Filter{Addresses: []common.Address{token}}, chain())
	nameTokens(t, db)
	require.NotEmpty(t, s.list("tokentx&contractaddress=%s&address=%s", token, s.list("tokentx&contractaddress=%s", token)[0]["to"]))
	require.NotEmpty(t, s.list("getLogs&address=%s", token))
	for _, query := range []string{"txlist&address=%s", "tokentx&address=%s", "tokentx&contractaddress=%s", "getLogs&address=%s"} {
		s.refuses("leaves out other addresses' rows: ask for a contract", query, holder)
	}

	s, db = serving(indexer.Filter{}, indextest.Lower(chain(), block.SystemTxsOnly))
	nameTokens(t, db)
	require.NotEmpty(t, s.list("txlist&address=%s", chain()[60].Txs[0].From))
	s.refuses("no system receipts.*S3 or a node", "txlist&address=%s", network.HYPESystemAddress)
	s.refuses("without system receipts.*S3 or a node", "tokentx&address=%s", holder)
	require.NotEmpty(t, s.list("tokentx&address=%s&is_system=0", holder))

	s, _ = serving(indexer.Filter{}, indextest.Lower(chain(), block.NoSystemTxs))
	s.refuses("without system transactions", "txlist&address=%s", nobody)
	s, _ = serving(indexer.Filter{Tables: []string{"logs"}}, chain())
	s.refuses("no table .*transactions.*--tables", "getLogs&address=%s", token)
	s, _ = serving(indexer.Filter{Tables: []string{"transactions", "token_transfers"}}, chain())
	s.refuses("with token_balances in --tables", "tokentx&address=%s", holder)
}

func TestBadInputStaysText(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := start(t, store(t, db, indexer.Filter{}, chain()[:5]), server.Options{})
		a := holder.Hex()
		for _, hostile := range []string{`1'; DROP TABLE logs; --`, `"}],"method":"admin_x`, "<script>\x00\xff", "-1", "99999999999999999999", "0x"} {
			for _, query := range []string{
				"txlist&address=", "txlist&address=" + a + "&startblock=", "txlist&address=" + a + "&sort=", "txlist&address=" + a + "&page=", "txlist&address=" + a + "&offset=",
				"tokentx&contractaddress=", "txlistinternal&txhash=", "balancemulti&address=" + a + ",", "balance&address=" + a + "&tag=", "getLogs&topic1=", "getblocknobytime&timestamp=", "",
			} {
				s.refuses(`^"Error! (Invalid|Missing Or invalid) [^<;]*"$`, "%s%s", query, url.QueryEscape(hostile))
			}
			require.Contains(t, s.send("GET", "/api?module=proxy&action=eth_getTransactionByHash&txhash="+url.QueryEscape(hostile), "").Body.String(), `"error":{"code":-32602`)
		}
		for query, pattern := range map[string]string{
			"txlist":         "Missing address",
			"txlistinternal": "Missing address, txhash",
			"txlist&address=" + a + "&page=11&offset=1000":               "Result window is too large, PageNo x Offset size must be less than or equal to 10000",
			"txlist&address=" + a + "&page=4611686018427387904&offset=4": "Result window is too large",
			"txlist&address=" + a + "&startblock=3&endblock=2":           "startblock is after endblock",
			"txlist&address=" + a + "&address=" + other.Hex():            "given twice",
			"txlist&address=" + a + "&chainid=1":                         "Missing or unsupported chainid parameter: this index is of chain 998",
			"txlistinternal&startblock=1&endblock=2&from=" + a:           "does not filter by from",
			"txlist&address=%zz":                                         "percent-encode",
			"balancemulti&address=" + strings.Repeat(a+",", 20) + a:      "Maximum of 20 addresses",
			fmt.Sprintf("getLogs&topic0=%[1]s&topic1=%[1]s&topic2=%[1]s&topic0_1_opr=or&topic1_2_opr=or&topic0_2_opr=and", topic(holder)): "contradict",
		} {
			s.refuses(pattern, "%s", query)
		}
		require.NotEmpty(t, s.list("getLogs&chainid=998&FROMBLOCK=0x1&address="))
		require.Equal(t, http.StatusRequestEntityTooLarge, s.send("POST", "/api", strings.Repeat("a", 1<<20+1)).Code)
		require.Equal(t, http.StatusMethodNotAllowed, s.send("PUT", "/api", "").Code)
	})
}

func TestKeys(t *testing.T) {
	t.Parallel()
	var log bytes.Buffer
	file, db := filepath.Join(t.TempDir(), "keys"), store(t, indextest.NewDB(t), indexer.Filter{}, chain()[:5])
	key := must(apikeys.Add(t.Context(), file, "wallet", 7))
	s := start(t, db, server.Options{APIKeys: file, Log: slog.New(slog.NewTextHandler(&log, nil))})
	const query = "module=logs&action=getLogs&offset=1&apikey="
	for _, path := range []string{"/api", "/api/", "/v2/api"} {
		for given, want := range map[string]string{"": `401 {"status":"0","message":"NOTOK","result":"Missing/Invalid API Key`, key + "x": "401 ", key: `200 {"status":"1"`} {
			for _, request := range [][3]string{{"GET", path + "?" + query + given, ""}, {"POST", path + "?chainid=998", query + given}} {
				w := s.send(request[0], request[1], request[2])
				require.Contains(t, fmt.Sprint(w.Code, " ", w.Body), want)
				require.NotContains(t, w.Body.String(), key)
			}
		}
	}
	db.Exec(t, `DROP TABLE logs`)
	require.Contains(t, s.send("POST", "/api", query+key).Body.String(), "the server's log says why")
	w := s.send("GET", "/api?"+query+key, "")
	for i := 0; i < 7 && w.Code != http.StatusTooManyRequests; i++ { // the rate refills as time passes
		w = s.send("GET", "/api?"+query+key, "")
	}
	require.Contains(t, fmt.Sprint(w.Code, " ", w.Body), `429 {"status":"0","message":"NOTOK","result":"Max rate limit reached`)
	s.Close()
	require.Contains(t, log.String(), "logs")
	require.NotContains(t, log.String(), key)
}
