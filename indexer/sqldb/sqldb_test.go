package sqldb_test

import (
	"database/sql"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

var chain = chaingen.Sample()

// verifyEdited returns the report on a copy of an index after an edit.
func verifyEdited(t *testing.T, original []byte, edit string) sqldb.Report {
	t.Helper()
	db := indextest.NewDB(t)
	require.NoError(t, os.WriteFile(string(db), original, 0o666))
	conn, err := sql.Open("sqlite3", string(db))
	require.NoError(t, err)
	result, err := conn.Exec(edit)
	require.NoError(t, err)
	changed, err := result.RowsAffected()
	require.NoError(t, err)
	require.NotZero(t, changed, edit)
	require.NoError(t, conn.Close())
	report, err := db.Reader(t).Verify(t.Context(), nil)
	require.NoError(t, err)
	return report
}

func TestVerifyNoticesAnEditToAnyColumn(t *testing.T) {
	original, err := os.ReadFile(string(indextest.Of(t, chain[:12]...)))
	require.NoError(t, err)
	for _, table := range rows.Raw {
		key := strings.ReplaceAll(strings.Join(table.Key, ", "), " DESC", "")
		for _, column := range testenv.OnePer(table.Columns, func(c rows.Column) rows.Type { return c.Type }) {
			changed := map[rows.Type]string{
				rows.Int: `%s + 1000`, rows.Blob: `CAST(%s || x'01' AS BLOB)`, rows.Text: `%s || 'x'`, rows.Amount: `'1' || %s`,
			}[column.Type]
			edit := fmt.Sprintf(`UPDATE %[1]s SET %[2]s = coalesce(%[3]s, 1) WHERE (%[4]s) = (SELECT %[4]s FROM %[1]s ORDER BY %[2]s IS NULL LIMIT 1)`,
				table.Name, column.Name, fmt.Sprintf(changed, column.Name), key)
			require.NotZero(t, verifyEdited(t, original, edit).Failed, "%s.%s", table.Name, column.Name)
		}
	}
	for edit, cause := range map[string]string{
		`UPDATE logs SET data = x'' WHERE is_system`:                      "have changed since it was indexed",
		`DELETE FROM transactions WHERE is_system AND block_number = 10`:  "system_tx_count",
		`UPDATE transactions SET from_address = r WHERE block_number = 5`: "transactions.from_address is",
		`DELETE FROM blocks WHERE number = 5`:                             "has no row in blocks",
		`UPDATE coverage SET last_block = 11`:                             "is not in the coverage",
	} {
		require.Contains(t, verifyEdited(t, original, edit).Failures[0].Cause, cause)
	}
}

func TestVerifyReportsNonceJumps(t *testing.T) {
	// Blocks 10, 21 and 26 each have a transfer of HYPE.
	without := *chain[20]
	without.SystemTxs = nil
	verify := func(blocks ...*block.Block) sqldb.Report {
		report, err := indextest.Of(t, blocks...).Reader(t).Verify(t.Context(), nil)
		require.NoError(t, err)
		require.Zero(t, report.Failed)
		return report
	}
	require.Empty(t, verify(chain...).NonceJumps)
	require.Empty(t, verify(slices.Concat(chain[:20], chain[21:])...).NonceJumps, "a gap explains a jump")
	require.Equal(t, []sqldb.NonceJump{{Sender: *chain[20].SystemTxs[0].From, AfterBlock: 10, Block: 26, Want: 1, Got: 2}},
		verify(slices.Concat(chain[:20], []*block.Block{&without}, chain[21:])...).NonceJumps)
}

func TestBlocksComeBackWhole(t *testing.T) {
	reader := indextest.Of(t, chain...).Reader(t)
	for _, want := range chain {
		got, err := reader.Block(t.Context(), want.Number())
		require.NoError(t, err)
		require.Equal(t, string(wire.EncodeLine(want, 998)), string(wire.EncodeLine(got, 998)))
	}
	_, err := reader.Block(t.Context(), 65)
	require.ErrorIs(t, err, indexer.ErrMissing)
}

func TestFormats(t *testing.T) {
	reader := indextest.Of(t, chain[:1]...).Reader(t)
	const query = `SELECT 1 AS a, 0xAB AS a, NULL AS "=n", '=cmd|x' AS t, '-12' AS amount, char(27) || '[2J"' AS e`
	for format, want := range map[sqldb.Format]string{
		sqldb.Table:     "a  a     =n    t       amount  e\n1  0xab  NULL  =cmd|x  -12     \\x1b[2J\"\n",
		sqldb.CSV:       "a,a,'=n,t,amount,e\n1,0xab,,'=cmd|x,-12,\"\x1b[2J\"\"\"\n",
		sqldb.JSON:      "[\n" + `{"a":1,"a_2":"0xab","=n":null,"t":"=cmd|x","amount":"-12","e":"\u001b[2J\""}` + "\n]\n",
		sqldb.JSONLines: `{"a":1,"a_2":"0xab","=n":null,"t":"=cmd|x","amount":"-12","e":"\u001b[2J\""}` + "\n",
	} {
		var out strings.Builder
		w, err := sqldb.NewWriter(&out, format)
		require.NoError(t, err)
		require.NoError(t, reader.Query(t.Context(), query, w))
		require.NoError(t, w.Close())
		require.Equal(t, want, out.String())
	}
}

func TestHexLiterals(t *testing.T) {
	reader := indextest.Of(t, chain[:2]...).Reader(t)
	hash := chain[1].Hash.Hex()
	for query, want := range map[string]string{
		`SELECT number FROM blocks WHERE hash = ` + strings.ToUpper(hash):                      "2",
		`SELECT number FROM blocks b WHERE b."hash" = '` + hash + `'`:                          "2",
		`SELECT number FROM blocks WHERE ` + hash + ` = hash`:                                  "2",
		`SELECT count(*) FROM blocks WHERE number >= 0x2;; -- done`:                            "1",
		`SELECT number FROM blocks WHERE number = 1 AND 0x00 = x'00'`:                          "1",
		`SELECT number, ` + hash + ` FROM blocks LIMIT 1`:                                      "1," + hash,
		`SELECT '0xab;', 1 AS "0xab" /* 0x1; */`:                                               "0xab;,1",
		`SELECT count(*) FROM (SELECT hash AS h FROM blocks) WHERE h = '` + hash + `'`:         "1",
		`SELECT json_object('h', 'x') ->> 'h' = '` + hash + `', typeof('a' || '` + hash + `')`: "0,text",
		`SELECT typeof(0x), length(0xa9059cbb)`:                                                "blob,4",
	} {
		require.Equal(t, []string{want}, indextest.Query(t, reader, query), query)
	}
	require.ErrorContains(t, reader.Query(t.Context(), `SELECT 1 FROM blocks WHERE hash = `+hash[:65], nil), "odd number of hex digits")
	require.ErrorContains(t, reader.Query(t.Context(), ` -- nothing`, nil), "empty")
}
