package sqlstore

import (
	"fmt"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// precompileViews read the calls of the commonest precompiles. In a column,
// in(i) and out(i) stand for word i of the input and the output.
var precompileViews = []struct {
	name      string
	addresses []int
	columns   func(in, out func(word int) string, address func(int) string) string
}{
	{"precompile_prices", []int{0x806, 0x807, 0x808}, func(in, out func(int) string, address func(int) string) string {
		return fmt.Sprintf(`CASE r.address WHEN %s THEN 'mark' WHEN %s THEN 'oracle' ELSE 'spot' END AS kind, %s AS market, %s AS raw_price`,
			address(0x806), address(0x807), in(0), out(0))
	}},
	{"precompile_spot_balances", []int{0x801}, func(in, out func(int) string, _ func(int) string) string {
		return fmt.Sprintf(`substr(r.input, 13, 20) AS account, %s AS token_index, %s AS total, %s AS hold`, in(1), out(0), out(1))
	}},
	{"precompile_positions", []int{0x800, 0x813}, func(in, out func(int) string, _ func(int) string) string {
		return fmt.Sprintf(`substr(r.input, 13, 20) AS account, %s AS market, %s AS size, %s AS entry_notional, %s AS leverage`, in(1), out(0), out(1), out(3))
	}},
}

// viewNames returns the names of the views that createViews makes.
func viewNames(layout rows.Layout) (names []string) {
	if layout.Keeps(rows.Transactions) {
		names = append(names, rows.TransactionHashes.Name)
	}
	for _, view := range precompileViews {
		if layout.Keeps(rows.PrecompileReads) {
			names = append(names, view.name)
		}
	}
	return names
}

func createViews(d Dialect, layout rows.Layout) (statements []string) {
	if t := rows.TransactionHashes; layout.Keeps(rows.Transactions) {
		statements = append(statements, fmt.Sprintf(`CREATE VIEW %s AS SELECT %s FROM transactions`, t.Name, t.ColumnList()))
	}
	if !layout.Keeps(rows.PrecompileReads) {
		return statements
	}
	for i, view := range precompileViews {
		statements = append(statements, `CREATE VIEW `+view.name+` AS `+selectReads(d, i, "JOIN", view.addresses...))
	}
	return statements
}

// PrecompileQueries returns a query for each precompile of a view, which between them give its
// rows. A database reads each in order from the index of addresses, while it sorts the whole view.
func PrecompileQueries(d Dialect, name string) (queries []string) {
	for i, view := range precompileViews {
		for _, address := range view.addresses {
			if view.name == name {
				queries = append(queries, selectReads(d, i, "LEFT JOIN", address))
			}
		}
	}
	return queries
}

func selectReads(d Dialect, view int, join string, precompiles ...int) string {
	address := func(n int) string { return d.BlobLiteral(fmt.Sprintf("%040x", n)) }
	in := func(word int) string { return d.BlobInteger("r.input", 32*word+24) }
	out := func(word int) string { return d.BlobInteger("r.output", 32*word+24) }
	var addresses []string
	for _, n := range precompiles {
		addresses = append(addresses, address(n))
	}
	return fmt.Sprintf(`SELECT r.block_number, b.timestamp, r.read_index, %s
FROM precompile_reads r %s blocks b ON b.number = r.block_number
WHERE r.address IN (%s) AND r.outcome = 'ok' AND length(r.output) >= 32`, precompileViews[view].columns(in, out, address), join, strings.Join(addresses, ", "))
}
