package api

import (
	"context"
	"fmt"
	"math/big"
	"net/http"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

// tracer gives each user's transaction one internal transfer.
type tracer struct{}

func (tracer) Basis() block.Basis { return block.ByProvider }

func (tracer) Trace(_ context.Context, blocks []*block.Block) error {
	for _, b := range blocks {
		b.Trace = &block.Trace{Basis: block.ByProvider}
		for i := range b.Txs {
			b.Trace.Transfers = append(b.Trace.Transfers, block.InternalTransfer{
				TxPlace: block.TxPlace{Tx: i}, At: []int{0}, Kind: "call", From: new(chaingen.Contract(i)), To: new(chaingen.Holder(i)), Value: big.NewInt(int64(i) * 7),
			})
		}
	}
	return nil
}

func trace(t *testing.T, db indextest.DB, blocks []*block.Block) {
	span := indexer.Span{From: blocks[0].Number(), To: blocks[len(blocks)-1].Number()}
	_, err := db.RunWith(t, indexer.StoreOptions{Traces: true}, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Span: span, Tracer: tracer{}})
	require.NoError(t, err)
}

func prune(t *testing.T, db indextest.DB, before uint64) {
	_, err := open.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: before})
	require.NoError(t, err)
}

func TestCoverageOfBlocks(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		store(t, db, withPool, chain()[:20])
		store(t, db, withPool, indextest.Lower(chain()[30:40], block.SystemTxsOnly))
		s := siteOf(t, db)
		s.refuses("internal_transfers", http.StatusNotFound, "not-found", "--state DIR")
		trace(t, db, chain()[:15])
		prune(t, db, 6)
		at := func(number int) uint64 { return chain()[number-1].Header.Time }
		for path, want := range map[string]string{
			"blocks":          "not-indexed 21-30 pruned 1-5",
			"event_pool_swap": "not-indexed 21-30 pruned 1-5 no-system-receipts 31-40",
			"event_pool_swap?block_number.gt=30&is_system=0": "",
			"logs?block_number.gte=6&block_number.lt=21":     "",
			"logs?block_number.in=7,25":                      "not-indexed 25",
			"blocks?number.gte=35&number.lte=41":             "ahead",
			"blocks?number.gte=41":                           "ahead",
			"precompile_prices?block_number.gt=30":           "no-precompile-reads 31-40",
			"v_internal_transfers?block_number.in=15,16":     "no-traces 16",
			"bridge_transfers?block_number=10":               "no-ledger",
			"token_balances":                                 "balances balances",
			"core_ledger":                                    "no-ledger",
			"tokens":                                         "",
			fmt.Sprintf("v_token_transfers?block_timestamp.gte=%d&block_timestamp.lte=%d", at(8), at(18)): "",
			fmt.Sprintf("blocks?timestamp.gte=%d&timestamp.lte=%d", at(24), at(26)):                       "not-indexed 21-30",
			fmt.Sprintf("blocks?timestamp.gte=%d&timestamp.lte=%d", at(35), at(45)):                       "ahead",
		} {
			require.Equal(t, want, s.lacks(path), path)
		}
		c := s.page("logs?block_number.gt=10").Coverage
		require.Equal(t, "40 11-20, 31-40", fmt.Sprint(c.Head, " ", c.Blocks))
		s.refuses("blocks?strict=true", http.StatusConflict, "incomplete", "blocks 21-30 are not indexed; blocks 1-5 were pruned")
		require.Len(t, s.all("blocks?strict=true&number.gt=30"), 10)
	})
}

func TestCoverageOfAFilteredIndex(t *testing.T) {
	t.Parallel()
	kept, other := chaingen.Contract(0), chaingen.Contract(1)
	options := indexer.StoreOptions{Filter: indexer.Filter{Addresses: []common.Address{kept}, Tables: []string{"logs", "token_balances"}}}
	s := siteOf(t, store(t, indextest.NewDB(t), options, chain()[:20]))
	for path, want := range map[string]string{
		"logs": "filtered 1-20", "logs?address=" + kept.Hex(): "", "logs?address.in=" + kept.Hex() + "," + other.Hex(): "filtered 1-20",
		"v_token_transfers?token=" + kept.Hex(): "", "token_transfers?to_address=" + kept.Hex(): "filtered 1-20", "blocks": "",
		"token_balances": "filtered", "token_balances?token=" + other.Hex(): "balances",
	} {
		require.Equal(t, want, s.lacks(path), path)
	}
	s.refuses("transactions", http.StatusNotFound, "not-found", "it was indexed with")
}

func TestCoverageOfAProject(t *testing.T) {
	t.Parallel()
	account := chain()[12].Txs[0].From
	project := &indexer.Project{Accounts: []indexer.Account{{Address: account, From: 11}}}
	db := store(t, indextest.NewDB(t), indexer.StoreOptions{Project: project}, chain()[:20])
	s := siteOf(t, db)
	require.Equal(t, "filtered 1-10", s.lacks("transactions?from_address.or.to_address="+account.Hex()))
	require.NotContains(t, s.get(documentPath).Body.String(), "event_pool_swap")

	// A contract that is added lacks its rows until the stored blocks are fetched again.
	wrong := strings.Replace(string(indextest.PoolABI.JSON), `"address", "indexed": true`, `"address"`, 1)
	var pools []common.Address
	for i := range 400 {
		pools = append(pools, chaingen.Contract(i))
	}
	project.Contracts = []indexer.Contract{
		{Name: "pool", ABI: indextest.PoolABI.JSON, Addresses: pools[:200], From: 5}, {Name: "wrong", ABI: []byte(wrong), Addresses: pools[200:]},
	}
	opened, err := db.Open(t, network.Devnet(), indexer.StoreOptions{Project: project})
	require.NoError(t, err)
	require.NoError(t, opened.Close())
	require.Equal(t, "backlog 5-20", s.lacks("event_pool_swap"))
	require.Contains(t, s.get(documentPath).Body.String(), "event_pool_swap")
	stream := s.follow("event_pool_swap", "block_number.gte=1")
	require.Empty(t, stream.drain())

	store(t, db, indexer.StoreOptions{}, chain())
	require.Empty(t, s.lacks("event_pool_swap"))
	require.Equal(t, "undecoded", s.lacks("v_event_wrong_swap"))
	want := s.all("event_pool_swap")
	require.NotEmpty(t, want)
	require.Equal(t, want, stream.drain())
}

func TestCoverageOfTheLedger(t *testing.T) {
	t.Parallel()
	db := storeAll(t, indextest.NewDB(t), chain()[:40])
	s, hype := siteOf(t, db), fmt.Sprint("bridge_transfers?token_index=", network.Devnet().HYPE)
	require.Empty(t, s.lacks(hype+"&block_number.lte=5"))
	require.Equal(t, "unpaired 6-40", s.lacks(hype))
	require.Equal(t, "no-ledger", s.lacks("bridge_transfers?block_number=1"))
	require.Equal(t, "no-ledger", s.lacks("bridge_transfers?token_index=9999&block_number=1"))
	entries := "core_ledger?account=" + network.HYPESystemAddress.Hex()
	require.Equal(t, "no-ledger", s.lacks(entries), "it does not reach back to Core's start")
	require.Empty(t, s.lacks(fmt.Sprint(entries, "&time.gte=", chaingen.StartTime*1000)))
	store(t, db, indexer.StoreOptions{}, chain()[40:])
	require.Equal(t, "unpaired 6-80", s.lacks(hype))
}
