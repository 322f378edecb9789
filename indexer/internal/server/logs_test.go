package server_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

var transfer = abi.ERC20().Events["Transfer"].ID

type query struct {
	from, to  uint64
	addresses []common.Address
	topics    [][]common.Hash
}

func (q query) json(t testing.TB) string {
	return fmt.Sprintf(`{"fromBlock":%s,"toBlock":%s,"address":%s,"topics":%s}`, hex(q.from), hex(q.to), asJSON(t, q.addresses), asJSON(t, q.topics))
}

// among is what a node does: it looks at every log.
func (q query) among(logs []ethjson.Log) []ethjson.Log {
	return slices.DeleteFunc(append([]ethjson.Log{}, logs...), func(l ethjson.Log) bool {
		for i, wanted := range q.topics {
			if len(wanted) > 0 && (i >= len(l.Topics) || !slices.Contains(wanted, l.Topics[i])) {
				return true
			}
		}
		return uint64(l.BlockNumber) < q.from || uint64(l.BlockNumber) > q.to || len(q.addresses) > 0 && !slices.Contains(q.addresses, l.Address)
	})
}

func logsOf(blocks []*block.Block, dialect ethjson.Dialect) (logs []ethjson.Log) {
	for _, b := range blocks {
		logs = append(logs, view(b, dialect).Logs()...)
	}
	return logs
}

func TestRandomFiltersMatchALookAtEveryLog(t *testing.T) {
	t.Parallel()
	checkRandomFilters(t, serving(t, chain()))
}

func checkRandomFilters(t *testing.T, s site) {
	random := rand.New(rand.NewPCG(7, 7))
	for _, dialect := range []ethjson.Dialect{ethjson.Official, ethjson.Nanoreth} {
		all, hits := logsOf(chain(), dialect), 0
		require.Equal(t, asJSON(t, all), s.result(paths[dialect], "eth_getLogs", `{"fromBlock":"0x0"}`))
		for range testenv.Size(25, 100) {
			q := query{from: 1 + random.Uint64N(150), topics: make([][]common.Hash, random.IntN(5))}
			q.to = q.from + random.Uint64N(151)
			near, fields := query{from: q.from, to: q.to}.among(all), random.IntN(32)
			for i := 0; i <= random.IntN(3) && len(near) > 0; i++ {
				like := near[random.IntN(len(near))]
				if fields&16 != 0 {
					q.addresses = append(q.addresses, like.Address)
				}
				for j := range min(len(q.topics), len(like.Topics)) {
					if fields&(1<<j) != 0 {
						q.topics[j] = append(q.topics[j], like.Topics[j])
					}
				}
			}
			want := q.among(all)
			hits += min(len(want), 1)
			require.Equal(t, asJSON(t, want), s.result(paths[dialect], "eth_getLogs", q.json(t)), q.json(t))
		}
		require.Greater(t, hits, testenv.Size(15, 75))
	}
}

func TestTransfersOfAnyShapeAreFoundByTheirParties(t *testing.T) {
	t.Parallel()
	blocks, party := chaingen.Chain(chaingen.Config{Seed: 3}, 120), common.BytesToHash(chaingen.Holder(1).Bytes())
	dirty := party
	dirty[0] = 1
	shapes := []block.Log{
		{Topics: []common.Hash{transfer, party, party}, Data: make([]byte, 32)},
		{Topics: []common.Hash{transfer, party, party}},
		{Topics: []common.Hash{transfer, party}, Data: make([]byte, 64)},
		{Topics: []common.Hash{transfer, dirty, party}, Data: make([]byte, 32)},
		{Topics: []common.Hash{transfer, party, party, party}, Data: []byte{1}},
	}
	for i, b := range blocks {
		if len(b.Txs) > 0 && i%4 == 0 {
			b.Txs[0].Receipt.Logs = append(b.Txs[0].Receipt.Logs, shapes[i/4%len(shapes)])
		}
		if i > 0 {
			b.Header.ParentHash = blocks[i-1].Hash
		}
		b.Seal()
		b.Hash = b.Header.Hash()
	}
	s, all := serving(t, blocks), logsOf(blocks, ethjson.Official)
	for _, to := range []uint64{60, 120, 120} { // blocks not seen before, some seen, and all seen
		for _, topics := range [][][]common.Hash{{{transfer}, {party}}, {{transfer}, nil, {party}}, {{transfer}, {dirty}}} {
			q := query{from: 1, to: to, topics: topics}
			require.NotEmpty(t, q.among(all))
			require.Equal(t, asJSON(t, q.among(all)), s.result("/evm", "eth_getLogs", q.json(t)))
		}
	}
}

func TestFilteredIndexesAnswerOnlyWhatTheyKeep(t *testing.T) {
	t.Parallel()
	blocks, kept := chain()[:100], []common.Address{chaingen.Contract(0), chaingen.Contract(1)}
	filtered := func(f indexer.Filter) site {
		return start(t, add(t, indextest.NewDB(t), f, blocks).Reader(t), server.Options{})
	}
	q := query{from: 1, to: 100, addresses: kept[:1]}
	want := asJSON(t, q.among(logsOf(blocks, ethjson.Official)))
	require.Greater(t, len(want), 1000)

	s := filtered(indexer.Filter{Addresses: kept})
	require.Equal(t, want, s.result("/evm", "eth_getLogs", q.json(t)))
	s.refuses("/evm", "eth_getLogs", `{}`, notIndexed, "other contracts")
	s.refuses("/evm", "eth_getLogs", query{from: 1, to: 9, addresses: []common.Address{kept[0], chaingen.Contract(2)}}.json(t), notIndexed, "other contracts")
	s.refuses("/nanoreth", "eth_getLogs", q.json(t), notIndexed, "ask at /evm")
	s.refuses("/evm", "eth_getBlockByNumber", `"latest"`, notIndexed, "lacks whole blocks")
	s.refuses("/evm", "eth_getTransactionReceipt", unknownHash, notIndexed, "lacks whole transactions")

	require.Equal(t, want, filtered(indexer.Filter{Tables: []string{"logs"}}).result("/evm", "eth_getLogs", q.json(t)))
	filtered(indexer.Filter{Tables: []string{"token_transfers"}}).refuses("/evm", "eth_getLogs", q.json(t), notIndexed, "lacks logs")
	filtered(indexer.Filter{Tables: []string{"logs", "transactions"}}).refuses("/evm", "hlevm_getPrecompileCalls", hex(1), notIndexed, "lacks precompile calls, and this method is not available")
}
