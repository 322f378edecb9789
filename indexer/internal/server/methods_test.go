package server_test

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

func sourceAt(t *testing.T, net network.Network, url string) indexer.Source {
	net.RPC = url
	source, err := rpc.Open(net, rpc.Options{})
	require.NoError(t, err)
	return source
}

// mainnetIndex indexes real blocks.
func mainnetIndex(t *testing.T, source indexer.Source, span indexer.Span) indextest.DB {
	db := indextest.NewDB(t)
	store, err := sqlite.Open(t.Context(), string(db), network.Mainnet(), indexer.StoreOptions{})
	require.NoError(t, err)
	defer store.Close()
	_, err = indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{source}, Span: span})
	require.NoError(t, err)
	return db
}

func TestRealBlock50000ComesBackAsRecorded(t *testing.T) {
	t.Parallel()
	whole, receipts := testenv.ReadShared(t, "rpc/50000.block.json"), testenv.ReadShared(t, "rpc/50000.receipts.json")
	node := listen(t, testrpc.Canned{
		"eth_chainId": `"0x3e7"`, "eth_blockNumber": `"0xc350"`, "eth_getSystemTxsByBlockNumber": `[]`,
		"eth_getBlockByNumber": string(whole), "eth_getBlockReceipts": string(receipts),
	})
	index := mainnetIndex(t, sourceAt(t, network.Mainnet(), node), indexer.Span{Last: 1}).Reader(t)
	s := start(t, index, server.Options{})

	var recorded struct {
		Hash         json.RawMessage
		Transactions []json.RawMessage
	}
	var each []json.RawMessage
	require.NoError(t, json.Unmarshal(whole, &recorded))
	require.NoError(t, json.Unmarshal(receipts, &each))
	require.JSONEq(t, string(whole), s.result("/evm", "eth_getBlockByNumber", `"0xc350",true`))
	require.JSONEq(t, string(whole), s.result("/", "eth_getBlockByHash", string(recorded.Hash)+",true"))
	require.JSONEq(t, string(receipts), s.result("/evm", "eth_getBlockReceipts", `"latest"`))
	require.NotEmpty(t, each)
	logs := []json.RawMessage{}
	for i, receipt := range each {
		var r struct {
			TransactionHash json.RawMessage
			Logs            []json.RawMessage
		}
		require.NoError(t, json.Unmarshal(receipt, &r))
		require.JSONEq(t, string(receipt), s.result("/evm", "eth_getTransactionReceipt", string(r.TransactionHash)))
		require.JSONEq(t, string(recorded.Transactions[i]), s.result("/evm", "eth_getTransactionByHash", string(r.TransactionHash)))
		logs = append(logs, r.Logs...)
	}
	require.JSONEq(t, asJSON(t, logs), s.result("/evm", "eth_getLogs", `{}`))

	// The one block is enough for hlevm index to learn what is offered.
	indextest.RequireSame(t, index, mainnetIndex(t, sourceAt(t, network.Mainnet(), s.url), indexer.Span{Last: 1}).Reader(t))
}

func TestTheRealTreasuryMoveIsNoCrossingAndComesBackAsRecorded(t *testing.T) {
	t.Parallel()
	recorded := testrpc.RealTreasuryMove(t)
	index := mainnetIndex(t, sourceAt(t, network.Mainnet(), listen(t, recorded)), indexer.Span{Last: 1}).Reader(t)
	const wallet, treasury = "0x6b9e773128f453f5c2c60935ee2de2cbc5390a24", "0xc20699185c15d0a2fd65779bb5d69f5b0b113c00"
	require.Equal(t, []string{wallet + ",2358477"}, indextest.Query(t, index, `SELECT from_address, nonce FROM transactions WHERE is_system`))
	require.Equal(t, []string{wallet + "," + treasury + ",9584176,1"}, indextest.Query(t, index, `SELECT from_address, to_address, amount, inferred FROM token_transfers`))
	require.Empty(t, indextest.Query(t, index, `SELECT * FROM bridge_transfers`))
	report, err := index.Verify(t.Context(), nil)
	require.NoError(t, err)
	require.Empty(t, report.Failures)

	s := start(t, index, server.Options{})
	require.JSONEq(t, recorded["eth_getSystemTxsByBlockNumber"], s.result("/evm", "eth_getSystemTxsByBlockNumber", `"0x31ac8c0"`))
}

func TestIndexingFromTheServerReproducesTheDatabase(t *testing.T) {
	t.Parallel()
	copyOf := func(t *testing.T, url string) indextest.DB {
		db := indextest.NewDB(t)
		_, err := db.Run(t, indexer.Config{Sources: []indexer.Source{sourceAt(t, network.Devnet(), url)}, Tokens: indextest.Tokens})
		require.NoError(t, err)
		return db
	}
	for detail := range block.Complete + 1 {
		t.Run(fmt.Sprint("detail ", detail), func(t *testing.T) {
			testenv.FullOnly(t) // the case with gaps has every detail too
			db := indexOf(t, indextest.Lower(chain(), detail))
			if detail == block.Complete { // and through a batch limit that is too low for the client
				s := start(t, db.Reader(t), server.Options{MaxBatch: 7, MaxResult: 200_000})
				indextest.RequireSame(t, db.Reader(t), copyOf(t, s.url+"/evm").Reader(t))
				lower := indexOf(t, indextest.Lower(chain(), block.SystemReceipts))
				indextest.RequireSame(t, lower.Reader(t), copyOf(t, s.url+"/nanoreth").Reader(t))
			} else {
				indextest.RequireSame(t, db.Reader(t), copyOf(t, start(t, db.Reader(t), server.Options{}).url).Reader(t))
			}
		})
	}
	t.Run("without the table of precompile calls", func(t *testing.T) {
		db := add(t, indextest.NewDB(t), indexer.Filter{Tables: []string{"transactions", "logs"}}, chain()[:20])
		require.Equal(t, []string{"20"}, indextest.Query(t, copyOf(t, start(t, db.Reader(t), server.Options{}).url).Reader(t), `SELECT count(*) FROM blocks`))
	})
	t.Run("gaps, and every detail both before and after another", func(t *testing.T) {
		db := indextest.NewDB(t)
		for i, detail := range []block.Detail{0, 3, 1, 2, 3, 0, 1} {
			add(t, db, indexer.Filter{}, indextest.Lower(chain()[5+40*i:][:40-i%2*7], detail))
		}
		source := sourceAt(t, network.Devnet(), start(t, db.Reader(t), server.Options{}).url)
		copied := copyOf(t, source.String())
		indextest.RequireSame(t, db.Reader(t), copied.Reader(t))
		again := copied.Index(t, indexer.Span{}, source)
		require.Empty(t, again.Added.Union(again.Reindexed))
	})
	t.Run("a filtered index", func(t *testing.T) {
		db := add(t, indextest.NewDB(t), indexer.Filter{Tables: []string{"logs"}}, chain()[:5])
		_, err := indextest.NewDB(t).Run(t, indexer.Config{Sources: []indexer.Source{sourceAt(t, network.Devnet(), start(t, db.Reader(t), server.Options{}).url)}})
		require.ErrorContains(t, err, "give its database or a backup of it as --source")
	})
	t.Run("older blocks without precompile calls", func(t *testing.T) {
		db := add(t, indexOf(t, indextest.Lower(chain()[:100], block.SystemReceipts)), indexer.Filter{}, chain()[100:])
		indextest.RequireSame(t, db.Reader(t), copyOf(t, start(t, db.Reader(t), server.Options{}).url).Reader(t))
	})
}

func TestBlocksAndTransactionsInEachDialect(t *testing.T) {
	t.Parallel()
	s := serving(t, chain())
	for dialect, path := range paths {
		for _, b := range chain()[:30] {
			v, number, hash := view(b, dialect), hex(b.Number()), asJSON(t, b.Hash)
			txs := v.Transactions()
			require.Equal(t, asJSON(t, v.Reply(true)), s.result(path, "eth_getBlockByNumber", number+",true"))
			require.Equal(t, asJSON(t, v.Reply(false)), s.result(path, "eth_getBlockByHash", hash+",false"))
			require.Equal(t, asJSON(t, v.Receipts()), s.result(path, "eth_getBlockReceipts", hash))
			require.Equal(t, hex(uint64(len(txs))), s.result(path, "eth_getBlockTransactionCountByNumber", number))
			require.Equal(t, "null", s.result(path, "eth_getTransactionByBlockHashAndIndex", hash+","+hex(uint64(len(txs)))))
			if last := len(txs) - 1; last >= 0 {
				require.Equal(t, asJSON(t, txs[last]), s.result(path, "eth_getTransactionByBlockNumberAndIndex", number+","+hex(uint64(last))))
				require.Equal(t, asJSON(t, txs[last]), s.result(path, "eth_getTransactionByHash", asJSON(t, txs[last].Hash)))
				require.Equal(t, asJSON(t, v.Receipts()[last]), s.result(path, "eth_getTransactionReceipt", asJSON(t, txs[last].Hash)))
			}
		}
	}
}

func TestSystemTransactionsByEitherHash(t *testing.T) {
	t.Parallel()
	s, rejected := serving(t, chain()), 0
	for _, b := range chain() {
		for _, tx := range b.SystemTxs {
			official, explorer := asJSON(t, tx.Hash(998)), asJSON(t, tx.ExplorerTransaction(998).Hash())
			for _, asked := range []string{official, explorer} {
				require.Contains(t, s.result("/evm", "eth_getTransactionByHash", asked), `"hash":`+official)
				if tx.Receipt == nil {
					rejected++
					require.Equal(t, "null", s.result("/evm", "eth_getTransactionReceipt", asked))
					require.Equal(t, "null", s.result("/nanoreth", "eth_getTransactionByHash", asked))
					continue
				}
				require.Contains(t, s.result("/nanoreth", "eth_getTransactionByHash", asked), `"hash":`+explorer)
				require.Contains(t, s.result("/evm", "eth_getTransactionReceipt", asked), `"transactionHash":`+official)
				require.Contains(t, s.result("/nanoreth", "eth_getTransactionReceipt", asked), `"transactionHash":`+explorer)
			}
		}
	}
	require.NotZero(t, rejected)
}

func TestWhatAnIndexLacksIsAnError(t *testing.T) {
	t.Parallel()
	db := indexOf(t, chain()[:20])
	s := start(t, db.Reader(t), server.Options{})
	require.Equal(t, "null", s.result("/evm", "eth_getTransactionReceipt", unknownHash), "the index has the whole chain")
	require.Equal(t, "null", s.result("/evm", "eth_getBlockByHash", unknownHash))
	require.Equal(t, s.result("/evm", "eth_getLogs", `{"fromBlock":"0x1"}`), s.result("/evm", "eth_getLogs", `{"fromBlock":"earliest"}`))

	add(t, db, indexer.Filter{}, indextest.Lower(chain()[30:40], block.NoSystemTxs))
	add(t, db, indexer.Filter{}, indextest.Lower(chain()[40:60], block.SystemTxsOnly))
	require.Equal(t, hex(60), s.result("/evm", "eth_blockNumber", ""))
	for _, tag := range []string{"latest", "safe", "finalized", "pending"} {
		require.Contains(t, s.result("/evm", "eth_getBlockByNumber", `"`+tag+`"`), `"number":`+hex(60))
	}
	require.Equal(t, "null", s.result("/evm", "eth_getBlockByNumber", hex(61)))
	s.refuses("/evm", "eth_getBlockByNumber", hex(25), notIndexed, "lacks 25; it has 1-20, 31-60")
	s.refuses("/evm", "eth_getLogs", `{"fromBlock":"earliest"}`, notIndexed, "lacks 21-30;")
	s.refuses("/evm", "eth_getLogs", `{"fromBlock":"0x30","toBlock":"0x3d"}`, notIndexed, "lacks 61;")
	s.refuses("/evm", "eth_getLogs", `{"fromBlock":"0x3e"}`, notIndexed, "lacks 62;")
	s.refuses("/evm", "eth_getLogs", `{"blockHash":`+unknownHash+`}`, notIndexed, "not among")
	s.refuses("/evm", "eth_getTransactionReceipt", unknownHash, notIndexed, "(1-20, 41-60), and may be elsewhere")
	s.refuses("/evm", "eth_getBlockByHash", unknownHash, notIndexed, "(1-20, 31-60), and may be elsewhere")

	s.refuses("/evm", "eth_getSystemTxsByBlockNumber", hex(35), notIndexed, "without system transactions")
	s.refuses("/evm", "hlevm_getPrecompileCalls", hex(45), notIndexed, "without precompile calls")
	s.refuses("/nanoreth", "eth_getBlockByNumber", hex(45), notIndexed, "without the receipts")
	s.refuses("/nanoreth", "eth_getLogs", `{"fromBlock":"0x2d"}`, notIndexed, "blocks 45-60 came from a source without the receipts")
	b := chain()[40+slices.IndexFunc(chain()[40:60], func(b *block.Block) bool { return len(b.SystemTxs) > 0 })]
	require.Equal(t, asJSON(t, view(b, ethjson.Official).SystemTransactions()), s.result("/evm", "eth_getSystemTxsByBlockHash", asJSON(t, b.Hash)))
	s.refuses("/evm", "eth_getTransactionReceipt", asJSON(t, b.SystemTxs[0].Hash(998)), notIndexed, "without the receipts")
}

func edit(t *testing.T, db indextest.DB, statements string) {
	conn, err := sql.Open("sqlite3", string(db))
	require.NoError(t, err)
	defer conn.Close()
	_, err = conn.Exec(statements)
	require.NoError(t, err)
}

func TestWithoutLookupIndexesOrWithDamage(t *testing.T) {
	t.Parallel()
	db := indexOf(t, chain()[:40])
	s := start(t, db.Reader(t), server.Options{})
	filter := fmt.Sprintf(`{"fromBlock":"0x1","topics":["%s"]}`, transfer)
	logs := s.result("/evm", "eth_getLogs", filter)

	edit(t, db, `DROP INDEX blocks_by_hash; DROP INDEX transactions_by_hash; DROP INDEX logs_by_topic0`)
	s.refuses("/evm", "eth_getBlockByHash", asJSON(t, chain()[0].Hash), notIndexed, "end of a backfill")
	s.refuses("/evm", "eth_getTransactionByHash", unknownHash, notIndexed, "end of a backfill")
	require.Equal(t, logs, s.result("/evm", "eth_getLogs", filter))

	edit(t, db, `DELETE FROM transactions WHERE block_number > 30`)
	body := s.send("POST", "/evm", callOf("eth_getLogs", filter)).body
	require.Contains(t, body, "the server's log says why")
	require.False(t, strings.Contains(body, string(db)), "the path stays private")
}
