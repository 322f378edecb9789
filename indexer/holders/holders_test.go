package holders_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/holders"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

func TestTopHoldersAreThoseOfAQuery(t *testing.T) {
	for _, db := range []indextest.DB{indextest.NewDB(t), indextest.NewPostgres(t)} {
		db.Index(t, indexer.Span{}, indextest.Memory(chaingen.Sample()))
		reader := db.Reader(t)
		list, err := holders.List(t.Context(), reader, 1000)
		require.NoError(t, err)
		checked := map[string]bool{}
		for _, listed := range list {
			if checked[string(listed.Standard)] {
				continue
			}
			checked[string(listed.Standard)] = true
			token, err := holders.Of(t.Context(), reader, listed.Address, 1000)
			require.NoError(t, err)
			var top []string
			for _, b := range token.Top {
				top = append(top, fmt.Sprintf("%#x,%s", b.Holder, b.Balance))
			}
			require.Equal(t, indextest.Query(t, reader, fmt.Sprintf(`SELECT holder, sum(balance) AS total FROM token_balances WHERE token = %#x
				GROUP BY holder HAVING sum(balance) > 0 ORDER BY total DESC, holder DESC`, listed.Address)), top)
			require.Len(t, top, int(token.Holders))
		}
		require.Len(t, checked, 3)
	}
}

func TestWhatIsMissingFromALifeIsNamed(t *testing.T) {
	chain, linked, plain := chaingen.Sample(), chaingen.Contract(0), chaingen.Contract(2)
	inferred := indextest.Lower(chain, block.SystemTxsOnly)
	for _, c := range []struct {
		blocks []*block.Block
		token  common.Address
		want   string
	}{
		{chain[9:], plain, "the index starts at block 10, and has no transaction that creates the token"},
		{append(chain[:20:20], chain[30:]...), plain, "blocks 21-30 were never indexed"},
		{indextest.Lower(chain, block.NoSystemTxs), plain, "the source of blocks 1-64 had no system transactions"},
		{inferred, linked, "the source of blocks 1-64 had no system receipts"},
		{inferred, plain, "some balances are below zero"}, // nothing else is missing: the generator mints nothing
	} {
		db := indextest.NewDB(t)
		_, err := db.Run(t, indexer.Config{Sources: []indexer.Source{indextest.Memory(c.blocks)}, Tokens: indextest.Tokens, Retain: indexer.Retention{Blocks: 5}})
		require.NoError(t, err)
		token, err := holders.Of(t.Context(), db.Reader(t), c.token, 1)
		require.NoError(t, err)
		require.True(t, !token.Complete && len(token.Lacks) == 1 && strings.HasPrefix(token.Lacks[0], c.want), "%q", token.Lacks)
	}

	db := indextest.NewDB(t)
	_, err := db.RunWith(t, indexer.StoreOptions{Filter: indexer.Filter{Addresses: []common.Address{linked}}}, indexer.Config{Sources: []indexer.Source{indextest.Memory(chain)}})
	require.NoError(t, err)
	_, err = holders.Of(t.Context(), db.Reader(t), plain, 1)
	require.ErrorContains(t, err, "filter leaves the token out")
}

func TestSQLiteReadsTheTopInTheOrderOfAnIndex(t *testing.T) {
	db := indextest.Of(t, chaingen.Sample()...).Reader(t).Database()
	for standard, index := range map[string]string{"erc20": "token_balances_by_balance", "erc721": "nft_holders_by_balance"} {
		result, err := db.DB.QueryContext(t.Context(), "EXPLAIN QUERY PLAN "+holders.TopQuery(db.Dialect, standard), []byte{1}, 20)
		require.NoError(t, err)
		defer result.Close()
		var steps []string
		for result.Next() {
			var step string
			require.NoError(t, result.Scan(new(int), new(int), new(int), &step))
			steps = append(steps, step)
		}
		require.NoError(t, result.Err())
		require.True(t, len(steps) == 1 && strings.Contains(steps[0], index), "%q", steps)
	}
}

// BenchmarkOf reads a token's totals and top holders, from ten times more balances each time.
func BenchmarkOf(b *testing.B) {
	for store, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		for _, blocks := range []int{500, 5000} {
			b.Run(fmt.Sprint(store, "/", blocks), func(b *testing.B) {
				db := newDB(b)
				_, err := db.RunWith(b, indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"token_balances"}}},
					indexer.Config{Sources: []indexer.Source{indextest.Memory(chaingen.Chain(chaingen.Config{Seed: 1}, blocks))}})
				require.NoError(b, err)
				reader := db.Reader(b)
				for b.Loop() {
					token, err := holders.Of(b.Context(), reader, chaingen.Contract(0), 20)
					require.NoError(b, err)
					b.ReportMetric(float64(token.Holders), "holders")
				}
			})
		}
	}
}
