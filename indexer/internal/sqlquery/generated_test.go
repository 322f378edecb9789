package sqlquery_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// generator writes queries that both databases can parse. Every relation that it
// makes has a unique integer k, a small integer g, bytes w, and amounts a and b.
type generator struct{ *rand.Rand }

// pick fills in one of some templates. Each {name} in it becomes a new random part.
func (g generator) pick(depth int, templates ...string) string {
	var out strings.Builder
	for rest := templates[g.IntN(len(templates))]; ; {
		before, after, found := strings.Cut(rest, "{")
		if out.WriteString(before); !found {
			return out.String()
		}
		name, after, _ := strings.Cut(after, "}")
		out.WriteString(g.part(name, depth-1))
		rest = after
	}
}

func (g generator) part(name string, depth int) string {
	switch leaf := depth <= 0 || g.IntN(4) == 0; name {
	case "amount": // PostgreSQL types it NUMERIC
		if leaf {
			return g.pick(0, "a", "b", "a", "b", "units(a, {places})", "nullif(b, {small})")
		}
		return g.pick(depth,
			"({amount} {operator} {number})", "({number} {operator} {amount})", "({amount} / nullif({amount}, 0))", "({amount} / {divisor})",
			"({number} % nullif({amount}, 0))", "(- {amount})", "abs({amount})", "abs256({amount})", "round({amount})", "round({amount}, {places})",
			"round({amount}, -2)", "trunc({amount}, {small})", "floor({amount})", "ceil({amount})", "sign({amount})", "mod({amount}, {divisor})",
			"units({amount}, {places})", "add256({amount}, {amount})", "sub256({small}, {amount})", "mul256({amount}, g)", "div256({amount}, {amount})",
			"coalesce({amount}, {number})", "nullif({amount}, {number})", "CASE WHEN {test} THEN {amount} ELSE {number} END",
			"CASE {amount} WHEN {number} THEN {number} WHEN {number} THEN {amount} END", "CAST({amount} AS NUMERIC)", "CAST(g AS NUMERIC)",
			"CAST({amount} AS NUMERIC(999, 3))", "CAST(CAST(abs(trunc({amount})) AS TEXT) AS NUMERIC)", "(SELECT {aggregate} FROM {relation} i)")
	case "number":
		if leaf {
			return g.pick(0, "g", "k", "{small}", "{constant}", "{constant}", "(g * 1000000007)", "(k + 0.25)", "(3 * 1e18)")
		}
		return g.part("amount", depth)
	case "constant":
		n := randomAmount(g.Rand).String()
		return g.pick(0, n, n, "(-"+n+")", n+".5", "1e18", "0.000001", "1.50", "1000000000000000000", "1e-3")
	case "comparand":
		return g.pick(depth+1, "{number}", "{number}", "'"+randomAmount(g.Rand).String()+"'")
	case "test":
		if leaf {
			return g.pick(depth+1, "{amount} {comparison} {comparand}", "{number} {comparison} {amount}", "w = {address}", "w NOT IN ({address}, {address})")
		}
		return g.pick(depth,
			"{amount} {comparison} {comparand}", "{amount} BETWEEN {number} AND {number}", "{number} NOT BETWEEN {amount} AND {amount}",
			"{amount} IN ({small}, {comparand}, {number})", "{number} IN (SELECT {amount} FROM {relation} i)", "{amount} NOT IN (SELECT {number} FROM {relation} i)",
			"{amount} IS DISTINCT FROM {number}", "({amount}, g) {comparison} ({number}, 0)", "({amount}, g) IN (SELECT {number}, g FROM {relation} i)",
			"sort256({amount}) {comparison} sort256({amount})", "sort256(a) {comparison} {number}", "({test} AND {test})", "({test} OR NOT {test})",
			"CAST({amount} AS BIGINT) > 5", "EXISTS (SELECT 1 FROM (SELECT {amount} AS z FROM {relation} i) j WHERE z {comparison} a + b)")
	case "aggregate":
		return g.pick(depth, "{function}({amount})", "{function}({amount})", "{function}({amount}) FILTER (WHERE {test})", "sum(DISTINCT {amount})",
			"CAST(count(DISTINCT {amount}) AS NUMERIC)", "coalesce(sum256({amount}), 0)", "(sum({amount}) / count(*))", "units(sum256({amount}), {places})")
	case "window":
		return g.pick(depth, "{function}({amount}) OVER ({partition} ORDER BY {amount} {direction}, k {frame})", "{function}({amount}) OVER (ORDER BY {amount} {direction})",
			"{function}({amount}) OVER ({partition})", "CAST(rank() OVER ({partition} ORDER BY {amount} {direction}) AS NUMERIC)",
			"lag({amount}, 1, {amount}) OVER (ORDER BY k)", "first_value({amount}) OVER (ORDER BY {amount} {direction}, k)")
	case "relation":
		if leaf {
			return "(SELECT log_index AS k, tick AS g, sender AS w, amount0 AS a, amount1 AS b FROM event_pool_traded)"
		}
		return g.pick(depth, "trades",
			"(SELECT k, g, w, {amount} AS a, {amount} AS b FROM {relation} t)", "(SELECT * FROM {relation} t WHERE {test})",
			"(SELECT k, g, w, {window} AS a, b FROM {relation} t)",
			"(WITH c (k, g, w, b, a) AS (SELECT k, g, w, {amount}, {amount} FROM {relation} t) SELECT k, g, w, a, b FROM c)",
			"(SELECT 2 * k AS k, g, w, {number} + 0 * a AS a, b FROM {relation} t UNION ALL SELECT 2 * k + 1, g, w, {number}, {number} FROM {relation} t)",
			"(SELECT min(k) AS k, g, w, {aggregate} AS a, {aggregate} AS b FROM {relation} t GROUP BY g, w)",
			"(SELECT k, x.g, y.w, x.a, y.b FROM {relation} x LEFT JOIN {relation} y USING (k))",
			"(SELECT * FROM {relation} t ORDER BY {amount} {direction}, k LIMIT 9)")
	case "query":
		return g.pick(depth,
			"SELECT k, {amount}, {amount} FROM {relation} t WHERE {test} ORDER BY 1", "SELECT k, {amount} AS x FROM {relation} t ORDER BY x {direction}, k",
			"SELECT * FROM {relation} t ORDER BY 4 {direction}, 1", "SELECT k FROM {relation} t ORDER BY a + {amount} {direction}, k LIMIT 7",
			"SELECT {aggregate}, {aggregate} FROM {relation} t WHERE {test}", "SELECT k, {window} FROM {relation} t ORDER BY 1",
			"SELECT w, {aggregate} AS x FROM {relation} t GROUP BY w HAVING {aggregate} {comparison} {constant} ORDER BY x {direction}, w NULLS LAST",
			"SELECT a + {amount} AS x, count(*) FROM {relation} t GROUP BY {x} ORDER BY 1 {direction}",
			"SELECT DISTINCT {amount} AS x FROM {relation} t ORDER BY x {direction}",
			"SELECT {amount} AS x FROM {relation} t {compound} SELECT {number} FROM {relation} t ORDER BY {x} {direction}",
			"SELECT * FROM (SELECT {number} AS x FROM {relation} t) u {compound} SELECT * FROM (SELECT {amount} FROM {relation} t) v ORDER BY 1 {direction}",
			"SELECT count(*) FROM (SELECT {amount} AS x FROM {relation} t) u JOIN (SELECT {number} AS y FROM {relation} t) v ON x {comparison} y",
			"SELECT count(*) FROM (SELECT {amount} AS x FROM {relation} t) u JOIN (SELECT {number} AS x FROM {relation} t) v USING (x)",
			"WITH RECURSIVE r (n, x) AS (SELECT CAST(0 AS BIGINT), CAST(0 AS NUMERIC) UNION ALL SELECT n + 1, x + {amount} FROM r, {relation} t WHERE k = n) SELECT * FROM r ORDER BY x {direction}, n")
	}
	return g.pick(0, map[string][]string{
		"operator": {"+", "-", "*"}, "comparison": {"=", "<>", "<", "<=", ">", ">="}, "small": {"0", "1", "2", "9", "10"},
		"places": {"0", "2", "6", "18"}, "divisor": {"3", "1000", "1e18", "0.7", "(-7)", "1000000000000000000000000"},
		"function": {"sum", "avg", "min", "max", "sum256", "min256", "max256"}, "x": {"x", "1"},
		"direction": {"NULLS FIRST", "DESC NULLS LAST", "DESC NULLS FIRST"}, "partition": {"", "PARTITION BY w", "PARTITION BY round(a / 1e20, 1)"},
		"frame":    {"", "ROWS 2 PRECEDING", "ROWS BETWEEN 1 FOLLOWING AND 3 FOLLOWING", "ROWS BETWEEN 2 PRECEDING AND 2 FOLLOWING EXCLUDE CURRENT ROW"},
		"compound": {"UNION", "UNION ALL", "INTERSECT", "EXCEPT"}, "address": {alice, "'" + alice + "'", mixedBob, "'" + mixedBob + "'"},
	}[name]...)
}

// TestGeneratedQueriesAgree holds SQLite to PostgreSQL's answer to each query, unless
// SQLite refuses it. HLEVM_TEST_SEED picks other queries.
func TestGeneratedQueriesAgree(t *testing.T) {
	t.Parallel()
	seed, _ := strconv.ParseUint(os.Getenv("HLEVM_TEST_SEED"), 10, 64)
	g, rounds := generator{rand.New(rand.NewPCG(seed, 11))}, testenv.Size(300, 3000)
	trades, lite, server := randomTrades(g.Rand, 20), indextest.NewDB(t), indextest.NewPostgres(t)
	got, want := load(t, lite, trades), load(t, server, trades)
	for _, db := range []indextest.DB{lite, server} {
		db.Exec(t, `CREATE VIEW trades (k, g, w, a, b) AS SELECT log_index, tick, sender, amount0 * 3, amount1 FROM event_pool_traded WHERE amount1 >= 2`)
	}

	var answered, withRows, unanswerable int
	for range rounds {
		query := g.part("query", 2+g.IntN(4))
		right, err := answer(t, want, query)
		if err != nil {
			require.ErrorContains(t, err, "out of range", query)
			unanswerable++
			continue
		}
		have, err := answer(t, got, query)
		if err != nil {
			require.Regexp(t, `CAST\(… AS NUMERIC\)|join with ON|round\(x\) or trunc\(x\)|does not fit an integer|order by the number itself`, err.Error(), query)
			continue
		}
		if have != right {
			t.Errorf("%s\nSQLite:     %.2000s\nPostgreSQL: %.2000s", query, have, right)
		}
		answered++
		withRows += min(len(have), 1)
	}
	summary := fmt.Sprintf("of %d queries, PostgreSQL answered %d and SQLite %d, %d with rows", rounds, rounds-unanswerable, answered, withRows)
	t.Log(summary)
	require.Greater(t, answered, rounds*9/10, summary)
	require.Greater(t, withRows, rounds*3/4, summary)
}
