package server_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

const upstreamFailed = -32050

func TestBlockZeroHasItsTrueHashAndNothingMadeUp(t *testing.T) {
	t.Parallel()
	hash := asJSON(t, chain()[0].Header.ParentHash)
	for _, filter := range []indexer.Filter{{}, {Tables: []string{"logs"}}} {
		s := start(t, add(t, indextest.NewDB(t), filter, chain()[:3]).Reader(t), server.Options{})
		for _, path := range paths {
			genesis := s.result(path, "eth_getBlockByNumber", `"0x0",true`)
			for _, field := range []string{`"hash":` + hash, `"number":"0x0"`, `"timestamp":"0x0"`, `"gasLimit":"0x0"`, `"transactions":[]`} {
				require.Contains(t, genesis, field)
			}
			require.Equal(t, genesis, s.result(path, "eth_getBlockByNumber", `"earliest"`))
			require.Equal(t, genesis, s.result(path, "eth_getBlockByHash", hash))
			require.Equal(t, "[]", s.result(path, "eth_getBlockReceipts", `"0x0"`))
		}
		require.Equal(t, "[]", s.result("/evm", "eth_getLogs", `{"blockHash":`+hash+`}`))
	}
	serving(t, chain()[1:3]).refuses("/evm", "eth_getBlockByNumber", `"0x0"`, notIndexed, "only as the parent of block 1, which the index lacks; it has 2-3")
}

func TestBlockZeroNeedsNoBlockOneInTheIndex(t *testing.T) {
	t.Parallel()
	node, index := serving(t, chain()[:5]), indextest.Of(t, chain()[2:5]...).Reader(t)
	want := node.result("/evm", "eth_getBlockByNumber", `"0x0"`)
	for _, path := range paths {
		for _, call := range [][2]string{{"eth_getBlockByNumber", `"earliest"`}, {"eth_getBlockByHash", asJSON(t, chain()[0].Header.ParentHash)}} {
			require.Equal(t, want, start(t, index, server.Options{Upstream: node.url}).result(path, call[0], call[1]), call)
		}
	}
	start(t, index, server.Options{Upstream: serving(t, chain()[1:5]).url}).refuses("/evm", "eth_getBlockByNumber", `"0x0"`, notIndexed, "block not found")

	mainnet := indextest.NewDB(t)
	store, err := mainnet.Open(t, network.Mainnet(), indexer.StoreOptions{})
	require.NoError(t, err)
	require.NoError(t, store.Close())
	require.Contains(t, start(t, mainnet.Reader(t), server.Options{}).result("/evm", "eth_getBlockByNumber", `"0x0"`),
		`"hash":"0xd8fcc13b6a195b88b7b2da3722ff6cad767b13a8c1e9ffb1c73aa9d216d895f0"`)
}

func TestTheErrorOfALongFilterIsWhole(t *testing.T) {
	t.Parallel()
	var filter indexer.Filter
	for i := range 40 {
		filter.Addresses = append(filter.Addresses, common.Address{19: byte(i)})
	}
	s := start(t, add(t, indextest.NewDB(t), filter, chain()[:1]).Reader(t), server.Options{})
	s.refuses("/evm", "eth_getBlockByNumber", `"latest"`, notIndexed, fmt.Sprintf(
		`"this index lacks whole blocks; it was made with --address %#x --address %#x and more. A server with --upstream passes such calls on"`, filter.Addresses[0], filter.Addresses[1]))
}

func TestTheUpstreamAnswersWhatAFilterLeftOut(t *testing.T) {
	t.Parallel()
	filter := indexer.Filter{Addresses: []common.Address{chaingen.Contract(0)}}
	index, node := add(t, indextest.NewDB(t), filter, chain()[10:40]).Reader(t), serving(t, chain()[:50])
	s := start(t, index, server.Options{Upstream: node.url})

	var logs []ethjson.Log
	require.NoError(t, json.Unmarshal([]byte(s.result("/evm", "eth_getLogs", query{from: 31, to: 40, addresses: filter.Addresses}.json(t))), &logs))
	blockHash, tx := asJSON(t, logs[0].BlockHash), asJSON(t, logs[0].TransactionHash)
	for _, call := range [][2]string{
		{"eth_getBlockByHash", blockHash + ",true"}, {"eth_getBlockByNumber", hex(3) + ",false"}, {"eth_getBlockByNumber", hex(0)},
		{"eth_getBlockReceipts", hex(12)}, {"eth_getSystemTxsByBlockNumber", hex(12)}, {"eth_getTransactionByBlockNumberAndIndex", hex(12) + `,"0xffff"`},
		{"eth_getTransactionByHash", tx}, {"eth_getTransactionReceipt", tx}, {"eth_getTransactionReceipt", unknownHash},
		{"eth_getLogs", `{"fromBlock":"0x1","toBlock":"0x9"}`}, {"eth_getLogs", `{"blockHash":` + blockHash + `}`},
	} {
		require.Equal(t, node.result("/evm", call[0], call[1]), s.result("/evm", call[0], call[1]), call)
	}

	// The head stays the index's, though the upstream is ahead.
	require.Equal(t, node.result("/evm", "eth_getBlockByNumber", hex(40)), s.result("/evm", "eth_getBlockByNumber", `"latest"`))
	require.Equal(t, node.result("/evm", "eth_getLogs", `{"fromBlock":"0x25","toBlock":"0x28"}`), s.result("/evm", "eth_getLogs", `{"fromBlock":"0x25"}`))
	require.Equal(t, "null", s.result("/evm", "eth_getBlockByNumber", hex(41)))
	s.refuses("/evm", "eth_getLogs", `{"fromBlock":"0x25","toBlock":"0x29"}`, notIndexed, "lacks 41;")
	s.refuses("/nanoreth", "eth_getBlockByNumber", hex(12), notIndexed, "lacks whole blocks")

	behind := start(t, index, server.Options{Upstream: serving(t, chain()[:20]).url})
	behind.refuses("/evm", "eth_getBlockByNumber", `"latest"`, upstreamFailed, "the upstream lacks block 40")
	start(t, index, server.Options{Upstream: serving(t, chain()[:2]).url}).refuses("/evm", "eth_getBlockByNumber", hex(5), upstreamFailed, "the upstream lacks block 5")
	behind.refuses("/evm", "eth_getTransactionReceipt", tx, upstreamFailed, "the upstream does not know")
	behind.refuses("/evm", "eth_getLogs", `{"fromBlock":"0x1"}`, upstreamFailed, "has not reached block 40")

	other := start(t, index, server.Options{Upstream: serving(t, chaingen.Chain(chaingen.Config{Seed: 8}, 12)).url})
	other.refuses("/evm", "eth_getBlockByNumber", hex(12), upstreamFailed, "is not the one that was indexed")

	withSystemTx := chain()[10+slices.IndexFunc(chain()[10:], func(b *block.Block) bool { return len(b.SystemTxs) > 0 && b.SystemTxs[0].Receipt != nil })]
	shifted := start(t, index, server.Options{Upstream: node.url + "/nanoreth"})
	shifted.refuses("/evm", "eth_getBlockByNumber", hex(withSystemTx.Number()), upstreamFailed, "keeps system transactions out of blocks")
}
