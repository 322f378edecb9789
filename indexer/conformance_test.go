package indexer_test

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/node"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/indexer/s3"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/s3test"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

// chain is blocks 901 to 1100, which cross a folder of the archive and an hour
// of a node's files.
var chain = chaingen.Chain(chaingen.Config{Seed: 2, First: 901, TreasuryMoves: true, Light: !testenv.Full()}, 200)

var whole = indexer.Span{From: 901, To: 1100}

// between returns the chain's blocks from first to last.
func between(first, last int) []*block.Block { return chain[first-901 : last-900] }

func overRPC(t *testing.T, server *testrpc.Server, options rpc.Options) indexer.Source {
	t.Helper()
	net := network.Devnet()
	net.RPC, options.HTTPClient = "http://127.0.0.1:1/evm", server.Client()
	source, err := rpc.Open(net, options)
	require.NoError(t, err)
	return source
}

func flavour(f testrpc.Flavour) func(*testing.T, []*block.Block) indexer.Source {
	return func(t *testing.T, blocks []*block.Block) indexer.Source {
		return overRPC(t, testrpc.New(f, blocks), rpc.Options{})
	}
}

var sourceKinds = []struct {
	name   string
	detail block.Detail
	open   func(*testing.T, []*block.Block) indexer.Source
}{
	{"archive", block.Complete, func(t *testing.T, blocks []*block.Block) indexer.Source { return indextest.Archive(t, blocks...) }},
	{"s3", block.Complete, func(t *testing.T, blocks []*block.Block) indexer.Source {
		bucket := s3test.NewBucket(t)
		s3test.Upload(t, bucket, "some/prefix/", indextest.Archive(t, blocks...).String())
		source, err := s3.Open(t.Context(), network.Devnet(), bucket.String()+"/some/prefix")
		require.NoError(t, err)
		return source
	}},
	{"node", block.Complete, func(t *testing.T, blocks []*block.Block) indexer.Source {
		dir := t.TempDir()
		require.NoError(t, chaingen.WriteNode(dir, blocks...))
		source, err := node.Open(network.Devnet(), dir)
		require.NoError(t, err)
		return source
	}},
	{"official rpc", block.SystemTxsOnly, flavour(testrpc.Official)},
	{"nanoreth rpc", block.SystemReceipts, flavour(testrpc.Nanoreth)},
	{"compliant nanoreth rpc", block.SystemReceipts, flavour(testrpc.Compliant)},
	{"rpc with system receipts only", block.SystemReceipts, flavour(testrpc.ReceiptsOnly)},
	{"rpc without system transactions", block.NoSystemTxs, flavour(testrpc.Bare)},
}

// indexed returns the index of the whole chain from a source, with tokens known.
func indexed(t *testing.T, source indexer.Source) indextest.DB {
	t.Helper()
	db := indextest.NewDB(t)
	_, err := db.Run(t, indexer.Config{Sources: []indexer.Source{source}, Span: whole, Tokens: indextest.Tokens})
	require.NoError(t, err)
	return db
}

// TestSourceConformance holds every source to the same behaviour.
func TestSourceConformance(t *testing.T) {
	for _, kind := range sourceKinds {
		t.Run(kind.name, func(t *testing.T) {
			if kind.name != "s3" { // a bucket sets the environment, which a parallel test must not
				t.Parallel()
			}
			source := kind.open(t, chain)

			t.Run("tells its detail and head", func(t *testing.T) {
				detail, err := source.Probe(t.Context())
				require.NoError(t, err)
				require.Equal(t, kind.detail, detail)
				for range 2 {
					head, err := source.Head(t.Context())
					require.NoError(t, err)
					require.EqualValues(t, 1100, head)
				}
				if lister, ok := source.(indexer.Lister); ok {
					held, err := lister.Holds(t.Context(), indexer.Ranges{{First: 1, Last: 905}, {First: 1000, Last: 2000}})
					require.NoError(t, err)
					require.Equal(t, "901-905, 1000-1100", held.String())
				}
			})

			t.Run("answers each block on its own", func(t *testing.T) {
				raws := source.Fetch(t.Context(), []uint64{900, 1000, 1001, 1101})
				require.Len(t, raws, 4)
				for i, want := range []*block.Block{nil, chain[99], chain[100], nil} {
					if b, err := raws[i].Decode(); want == nil {
						require.Error(t, err)
					} else {
						require.NoError(t, err)
						require.Equal(t, want.Hash, b.Hash)
					}
				}
			})

			got := indexed(t, source).Reader(t)

			t.Run("gives the same rows, apart from what it cannot know", func(t *testing.T) {
				want := indexed(t, indextest.Memory(indextest.Lower(chain, kind.detail)))
				indextest.RequireSame(t, want.Reader(t), got)
			})

			t.Run("has a treasury move as a token transfer, and as no crossing", func(t *testing.T) {
				requireTreasuryMoves(t, got, kind.detail)
			})

			t.Run("a tampered block is never stored", func(t *testing.T) {
				blocks := slices.Clone(between(901, 920))
				blocks[9] = withoutALog(t, blocks[9])
				bad, db := kind.open(t, blocks), indextest.NewDB(t)
				result := db.Index(t, indexer.Span{From: 901, To: 920}, bad, indextest.Memory(indextest.Lower(chain, kind.detail)))
				require.Equal(t, "901-920", result.Added.String())
				report, err := db.Reader(t).Verify(t.Context(), nil)
				require.NoError(t, err)
				require.Empty(t, report.Failures)
			})
		})
	}
}

// requireTreasuryMoves compares an index of the chain with the moves that the generator made.
func requireTreasuryMoves(t *testing.T, reader *sqldb.Reader, detail block.Detail) {
	t.Helper()
	net := network.Devnet()
	var want []string
	senders := map[common.Address]bool{}
	for _, b := range chain {
		for _, tx := range b.SystemTxs {
			if tx.To != net.USDCToken {
				continue
			}
			if senders[*tx.From] = true; detail > block.NoSystemTxs {
				want = append(want, fmt.Sprintf("%d,%#x,%#[2]x,%#x,%s,0", b.Number(), *tx.From, tx.Input[16:36], new(big.Int).SetBytes(tx.Input[36:])))
			}
		}
	}
	require.Len(t, senders, 2, "the moves go both ways")
	require.ElementsMatch(t, want, indextest.Query(t, reader, fmt.Sprintf(`SELECT block_number, t.from_address, m.from_address, m.to_address, m.amount, count(b.direction)
		FROM transactions t JOIN token_transfers m USING (block_number, is_system, tx_index) LEFT JOIN bridge_transfers b USING (block_number, is_system, tx_index)
		WHERE is_system AND t.to_address = %#x GROUP BY block_number, tx_index`, net.USDCToken)))
	report, err := reader.Verify(t.Context(), nil)
	require.NoError(t, err)
	require.Empty(t, report.Failures)
	require.Empty(t, report.NonceJumps)
}

// withoutALog returns a copy of a block that has lost a log.
func withoutALog(t *testing.T, b *block.Block) *block.Block {
	t.Helper()
	c := *b
	c.Txs = slices.Clone(b.Txs)
	i := slices.IndexFunc(c.Txs, func(tx block.Tx) bool { return len(tx.Receipt.Logs) > 0 })
	require.NotEqual(t, -1, i, "the block has a log")
	c.Txs[i].Receipt.Logs = c.Txs[i].Receipt.Logs[1:]
	return &c
}

func TestGeneratedChainHasEveryCase(t *testing.T) {
	reader := indexed(t, indextest.Memory(chain)).Reader(t)
	for _, query := range []string{
		`blocks WHERE is_big`, `blocks WHERE tx_count = 0`, `blocks WHERE tx_count = 0 AND system_tx_count > 0`,
		`transactions WHERE is_system AND status IS NULL`, `transactions WHERE is_system AND status = 0`,
		`transactions WHERE type = 1`, `transactions WHERE v IN (27, 28)`, `transactions WHERE contract_address IS NOT NULL`,
		`logs WHERE is_system`, `logs WHERE topic0 IS NULL`, `precompile_reads WHERE outcome <> 'ok'`,
	} {
		require.NotEmpty(t, indextest.Query(t, reader, `SELECT 1 FROM `+query), query)
	}
}
