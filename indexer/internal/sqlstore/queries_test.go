package sqlstore_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/coreledger"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testledger"
)

const maxUint256 = "115792089237316195423570985008687907853269984665640564039457584007913129639935"

func TestAmountFunctions(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		reader := fill(t, db, indexer.StoreOptions{}, chain[:2]...)
		const some = ` FROM (SELECT NULL AS n UNION ALL SELECT '9' UNION ALL SELECT '-10' UNION ALL SELECT '100' UNION ALL SELECT NULL) t`
		for query, want := range map[string]string{
			`sub256(add256('` + maxUint256 + `', 1), 0x01)`:                                    maxUint256,
			`div256(mul256('` + maxUint256 + `', '` + maxUint256 + `'), '` + maxUint256 + `')`: maxUint256,
			`div256(-7, 2), div256(7, 0), add256(NULL, 1), add256(0x0100, 0x)`:                 "-3,NULL,NULL,256",
			`units('1500000', 6), units(-5, 3), units(0, 18), units(100, 0), units(1, NULL)`:   "1.5,-0.005,0,100,NULL",
			`units('` + maxUint256 + `', 77), units(1, 30)`:                                    "1." + maxUint256[1:] + ",0.000000000000000000000000000001",
			`sum256(n), min256(n), max256(n)` + some:                                           "99,-10,100",
			`sum256(number), max256(0xff), sum256(NULL) FROM blocks`:                           "3,255,NULL",
			`sum256(base_fee) FROM blocks WHERE number = 0x3`:                                  "NULL",
			`sort256('10') > sort256(9), sort256(-1) > sort256(0x00)`:                          "1,0",
		} {
			require.Equal(t, []string{want}, indextest.Query(t, reader, `SELECT `+query), query)
		}
		require.ErrorContains(t, reader.Query(t.Context(), `SELECT add256('1.5', 1)`, nil), "is not an integer")
		require.ErrorContains(t, reader.Query(t.Context(), `SELECT units(1, -1)`, nil), "is not a number of decimals")
	})
}

func TestQueriesCannotWrite(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		reader := fill(t, db, indexer.StoreOptions{}, chain[:2]...)
		before := indextest.Dump(t, reader)
		for _, query := range []string{
			`DELETE FROM logs`, `DROP TABLE logs`, `CREATE TABLE copy AS SELECT 1`, `COMMIT; DELETE FROM logs`,
			`WITH gone AS (DELETE FROM logs RETURNING 1) SELECT * FROM gone`, `SELECT 1 INTO copy`, `EXPLAIN ANALYZE DELETE FROM logs`,
		} {
			require.Error(t, reader.Query(t.Context(), query, nil), query)
		}
		_, err := reader.DB().ExecContext(t.Context(), `DELETE FROM logs`)
		require.Error(t, err)
		require.Equal(t, before, indextest.Dump(t, reader))
	})
}

func TestBothGiveTheSameResults(t *testing.T) {
	blocks := indextest.Memory(chaingen.Chain(chaingen.Config{Seed: 1}, 200))
	core, accounts := testledger.Of(t, blocks)
	accounts = append(accounts, slices.Collect(maps.Keys(core.Ledgers))...)
	var readers []*sqldb.Reader
	for _, db := range []indextest.DB{indextest.NewPostgres(t), indextest.NewDB(t)} {
		store, err := db.Open(t, core.Network, indexer.StoreOptions{ABIs: []indexer.ABI{indextest.PoolABI}})
		require.NoError(t, err)
		_, err = coreledger.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{blocks}},
			coreledger.Config{Core: core.Client(), Accounts: accounts})
		require.NoError(t, errors.Join(err, store.Close()))
		reader := db.Reader(t)
		readers = append(readers, reader)
		// The chain reads no balance or position. These have negative words, as a short position does.
		blob := reader.Database().Dialect.BlobLiteral
		words := blob(strings.Repeat(strings.Repeat("ff", 31)+"85"+strings.Repeat("00", 24)+"0123456789abcdef", 2))
		for i, address := range []int{0x800, 0x801} {
			db.Exec(t, fmt.Sprintf(`INSERT INTO precompile_reads VALUES (1, %d, %s, %s, 1, 'ok', 1, %[3]s)`, 100+i, blob(fmt.Sprintf("%040x", address)), words))
		}
	}
	got, want := readers[0], readers[1]

	queries := []string{`SELECT number FROM blocks WHERE hash = '` + blocks[7].Hash.Hex() + `'`, `SELECT name FROM tokens ORDER BY name`}
	for _, view := range []string{"precompile_prices", "precompile_spot_balances", "precompile_positions"} {
		queries = append(queries, `SELECT * FROM `+view+` ORDER BY block_number, read_index`)
	}
	for _, table := range []string{"transaction_hashes", "logs", "token_transfers", "tokens"} {
		queries = append(queries, sqldb.TableQuery(table))
	}
	cookbook, err := os.ReadFile("../../../docs/cookbook.md")
	require.NoError(t, err)
	recipes := regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(string(cookbook), -1)
	require.NotEmpty(t, recipes)
	for _, recipe := range recipes {
		if !strings.Contains(recipe[1], "internal_transfers") { // package replay runs that one in both
			queries = append(queries, recipe[1])
		}
	}
	for _, query := range queries {
		result := indextest.Query(t, want, query)
		require.NotEmpty(t, result, query)
		require.Equal(t, result, indextest.Query(t, got, query), query)
	}

	wantStatus, gotStatus := status(t, want), status(t, got)
	require.Positive(t, gotStatus.SizeBytes)
	gotStatus.SizeBytes = wantStatus.SizeBytes
	require.Equal(t, wantStatus, gotStatus)
}
