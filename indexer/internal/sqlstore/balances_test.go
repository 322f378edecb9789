package sqlstore_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/holders"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	opener "github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/released"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// wrapping is a chain with WHYPE's deposits and withdrawals, a vault's events of the same
// names, and a token whose sums pass 256 bits in both directions.
var wrapping = sync.OnceValue(func() []*block.Block {
	blocks := chaingen.Chain(chaingen.Config{Seed: 4, TreasuryMoves: true}, 60)
	for i, b := range blocks {
		if len(b.Txs) > 0 && b.Txs[0].Receipt.Success {
			holder, amount := common.BytesToHash(chaingen.Holder(i%3).Bytes()), common.BigToHash(big.NewInt(int64(1000-i))).Bytes()
			event := crypto.Keccak256Hash([]byte([]string{"Deposit(address,uint256)", "Withdrawal(address,uint256)"}[i/45]))
			b.Txs[0].Receipt.Logs = append(b.Txs[0].Receipt.Logs,
				block.Log{Address: network.WHYPEAddress, Topics: []common.Hash{event, holder}, Data: amount},
				block.Log{Address: common.Address{0xa0}, Topics: []common.Hash{event, holder}, Data: amount},
				block.Log{Address: common.Address{0xb0}, Topics: []common.Hash{decode.TransferTopics()[0], {31: 1}, holder}, Data: math.MaxBig256.Bytes()})
		}
		if i > 0 {
			b.Header.ParentHash = blocks[i-1].Hash
		}
		b.Seal()
	}
	return blocks
})

// summed works out token_balances from blocks, with none of the store's arithmetic.
func summed(blocks []*block.Block) (lines []string) {
	sums := map[string]*big.Int{}
	for _, b := range blocks {
		transfers := decode.TokenTransfers(network.Devnet(), b)
		for at, log := range decode.Logs(b) {
			if wrap, ok := decode.Wrap(at, log); ok {
				transfers = append(transfers, wrap)
			}
		}
		for _, t := range transfers {
			for side, holder := range []*common.Address{t.From, &t.To} {
				if holder != nil && *holder != (common.Address{}) {
					key := strings.Replace(fmt.Sprintf("%#x,%#x,%v", t.Token, *holder, t.TokenID), "<nil>", "NULL", 1)
					sums[key] = new(big.Int).Add(cmp.Or(sums[key], common.Big0), new(big.Int).Mul(t.Amount, big.NewInt(int64(2*side-1))))
				}
			}
		}
	}
	for key, sum := range sums {
		if sum.Sign() != 0 {
			lines = append(lines, key+","+sum.String())
		}
	}
	return slices.Sorted(slices.Values(lines))
}

func requireBalances(t *testing.T, reader *sqldb.Reader, blocks []*block.Block, step ...any) {
	t.Helper()
	have := slices.Sorted(slices.Values(indextest.Query(t, reader, `SELECT token, holder, token_id, balance FROM token_balances`)))
	require.Equal(t, summed(blocks), have, step...)
	report := verify(t, reader)
	require.Empty(t, report.TokenFailures, step...)
	require.Empty(t, report.Failures, step...)
}

func prune(t *testing.T, db indextest.DB, before uint64) sqldb.PruneResult {
	t.Helper()
	result, err := opener.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: before, KeepSpace: true})
	require.NoError(t, err)
	return result
}

func TestBalancesSurviveAnyOrderOfSourcesAndPrunes(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		random, blocks := rand.New(rand.NewPCG(5, 5)), wrapping()
		// counted has each block as the balances should have it, and stored its detail in the database.
		counted, stored := map[uint64]*block.Block{}, map[uint64]block.Detail{}
		add := func(some []*block.Block) {
			store, err := db.Open(t, network.Devnet(), indexer.StoreOptions{Refill: true})
			require.NoError(t, err)
			require.NoError(t, errors.Join(commit(t, store, some...), store.Finish(t.Context()), store.Close()))
			for _, b := range some {
				n := b.Number()
				old, isStored := stored[n]
				losesRejected := isStored && b.Detail < block.Complete && old == block.SystemTxsOnly && len(b.SystemTxs) < len(blocks[n-1].SystemTxs)
				if isStored && (b.Detail <= old || losesRejected) {
					continue
				}
				if stored[n] = b.Detail; counted[n] == nil || counted[n].Detail < block.Complete {
					counted[n] = b
				}
			}
		}
		add(blocks[59:])
		reader := db.Reader(t)
		for step := range testenv.Size(6, 24) {
			first := random.IntN(55)
			if step%3 == 2 {
				prune(t, db, uint64(first+1))
				maps.DeleteFunc(stored, func(n uint64, _ block.Detail) bool { return n <= uint64(first) })
			} else {
				add(indextest.Lower(blocks[first/2:min(first/2+1+random.IntN(30), 60)], block.Detail(random.IntN(4))))
			}
			requireBalances(t, reader, slices.Collect(maps.Values(counted)), "step %d", step)
			require.EqualValues(t, len(stored), status(t, reader).Coverage.Count())
		}
		// Once every block is back, nothing shows that any was pruned.
		add(blocks)
		indextest.RequireSame(t, indextest.Of(t, blocks...).Reader(t), reader)
		require.Equal(t, []string{"0,0"}, indextest.Query(t, reader, `SELECT max(pruned_checksum), (SELECT count(*) FROM pruned_transfers) FROM token_totals`))
		require.Equal(t, []string{fmt.Sprintf("%#x", network.WHYPEAddress)}, indextest.Query(t, reader, `SELECT DISTINCT token FROM token_wraps`))
	})
}

func TestASenderThatIsLearntLaterIsDebitedThen(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		blocks := indextest.Lower(chain, block.SystemTxsOnly)
		store := open(t, db, indexer.StoreOptions{})
		require.NoError(t, commit(t, store, indextest.WithoutSenders(blocks)...))
		prune(t, db, 35)
		const waiting = `SELECT (SELECT count(*) > 0 FROM pruned_transfers WHERE from_address IS NULL), count(*) > 0 FROM token_transfers WHERE from_address IS NULL`
		require.Contains(t, []string{"1,1", "true,true"}, indextest.Query(t, db.Reader(t), waiting)[0])
		require.NoError(t, store.SetTokens(t.Context(), chaingen.Tokens(network.Devnet())))
		requireBalances(t, db.Reader(t), blocks)
	})
}

func TestWorkersAndAPruneAgreeOnBalances(t *testing.T) {
	t.Parallel()
	db, blocks := indextest.NewPostgres(t), wrapping()
	require.NoError(t, commit(t, open(t, db, indexer.StoreOptions{}), blocks[:10]...))
	var workers sync.WaitGroup
	errs := make([]error, 4)
	for i := range 3 {
		store, order := open(t, db, indexer.StoreOptions{}), rand.New(rand.NewPCG(1, uint64(i))).Perm(12)
		records := indextest.Prepare(t, store, indextest.Lower(blocks, []block.Detail{block.NoSystemTxs, block.SystemTxsOnly, block.Complete}[i])...)
		workers.Go(func() {
			for _, piece := range order {
				errs[i] = errors.Join(errs[i], store.Commit(t.Context(), records[5*piece:][:5]))
			}
		})
	}
	workers.Go(func() { _, errs[3] = opener.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: 8}) })
	workers.Wait()
	require.NoError(t, errors.Join(errs...))
	requireBalances(t, db.Reader(t), blocks)
	require.Equal(t, "8-60", status(t, db.Reader(t)).Coverage.String())
}

func TestVerifyCatchesEditsOfBalances(t *testing.T) {
	whype := func(db indextest.DB) string {
		return "token = " + db.Reader(t).Database().Dialect.BlobLiteral(strings.Repeat("5", 40))
	}
	for edit, cause := range map[string]string{
		`UPDATE token_balances SET balance = '7' WHERE WHYPE`:                            "not the sum of its transfers",
		`DELETE FROM token_balances WHERE WHYPE`:                                         "not the sum of its transfers",
		`DELETE FROM token_wraps WHERE block_number > 50`:                                "not the sum of its transfers",
		`UPDATE token_totals SET transfers = transfers + 1 WHERE WHYPE`:                  "not the sum of its transfers",
		`UPDATE period_totals SET inflow = '1' WHERE substr(series, 2, 1) = x'55'`:       "period_totals is not the sum",
		`UPDATE token_totals SET holders = 9 WHERE WHYPE`:                                "token_totals is not the sum",
		`UPDATE token_balances SET balance = 'x' WHERE WHYPE`:                            "damaged row in token_balances",
		`INSERT INTO nft_holders SELECT token, token, '1' FROM token_totals WHERE WHYPE`: "nft_holders is not the sum",
	} {
		db := indextest.NewDB(t)
		reader := fill(t, db, indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"token_balances"}}}, wrapping()...)
		prune(t, db, 30)
		require.Zero(t, verify(t, reader).WrongTokens)
		db.Exec(t, strings.ReplaceAll(edit, "WHYPE", whype(db)))
		failures := verify(t, reader).TokenFailures
		require.Len(t, failures, 1, edit)
		require.Equal(t, network.WHYPEAddress, failures[0].Token)
		require.Contains(t, failures[0].Cause, cause, edit)
	}
}

func TestAReleasedDatabaseGainsBalances(t *testing.T) {
	for _, tables := range []string{"", "logs,token_transfers", "token_transfers"} {
		t.Run(tables, func(t *testing.T) {
			onEachStore(t, func(t *testing.T, db indextest.DB) {
				args := []string{"--db", string(db)}
				if tables != "" {
					args = append(args, "--tables", tables)
				}
				released.IndexGenerated(t, wrapping(), args...)
				_, err := holders.Of(t.Context(), db.Reader(t), network.WHYPEAddress, 1)
				require.ErrorContains(t, err, "hlevm refresh adds")
				require.ErrorContains(t, db.Reader(t).Query(t.Context(), `SELECT * FROM token_balances`, nil), "hlevm refresh adds it")

				prune(t, db, 20) // it migrates first
				reader := db.Reader(t)
				if tables == "token_transfers" { // without logs, the wraps must be fetched
					_, err := holders.Of(t.Context(), reader, network.WHYPEAddress, 1)
					require.ErrorContains(t, err, "did not keep WHYPE's deposits")
					require.NotZero(t, status(t, reader).Balances.WithoutWraps)
					fill(t, db, indexer.StoreOptions{Refetch: true, Refill: true}, wrapping()...)
				}
				if tables != "" { // it goes on with its old list, and with the new one
					for _, list := range []string{tables, tables + ",token_balances"} {
						fill(t, db, indexer.StoreOptions{Filter: indexer.Filter{Tables: strings.Split(list, ",")}}, wrapping()...)
					}
				}
				requireBalances(t, reader, wrapping())
				token, err := holders.Of(t.Context(), reader, network.WHYPEAddress, 5)
				require.NoError(t, err)
				require.True(t, token.Complete && len(token.Top) == 3, "%+v", token)
			})
		})
	}
}

func TestTransfersAloneBringNoBalances(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		options := indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"token_transfers"}}}
		fill(t, db, options, indextest.Lower(wrapping(), block.SystemTxsOnly)...)
		prune(t, db, 20)
		options.Refill = true
		reader := fill(t, db, options, wrapping()...)
		require.Nil(t, status(t, reader).Balances)
		report := verify(t, reader)
		require.Zero(t, report.Failed+uint64(report.WrongTokens))

		for _, table := range append([]*rows.Table{rows.TokenWraps}, rows.Lasting...) {
			require.ErrorContains(t, reader.Query(t.Context(), `SELECT * FROM `+table.Name, nil), rows.BalancesAdvice)
		}
		_, err := holders.Of(t.Context(), reader, network.WHYPEAddress, 1)
		require.ErrorContains(t, err, rows.BalancesAdvice)
		_, err = db.Open(t, network.Devnet(), indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"token_balances"}}})
		require.ErrorContains(t, err, "cannot gain token_balances")
	})
}
