package sqlstore

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// timedView returns the name of the view that gives a table's rows their time and their
// transaction's hash, or "" if the table has none.
func timedView(t *rows.Table) string {
	if t == rows.TokenTransfers || t == rows.TokenWraps || t == rows.BridgeTransfers || slices.Contains(rows.Traces[1:], t) ||
		strings.HasPrefix(t.Name, "event_") || strings.HasPrefix(t.Name, "call_") {
		return "v_" + t.Name
	}
	return ""
}

// TimedView returns timedView's name and its columns: two added ones, and then the table's.
// A parameter that has the name of one of the two is numbered.
func TimedView(t *rows.Table) (view string, columns []string) {
	added := []string{"block_timestamp", "transaction_hash"}
	names := events.NewNames(added...)
	for _, c := range t.Columns {
		names[c.Name] = 1
	}
	columns = slices.Clone(added)
	for _, c := range t.Columns {
		if slices.Contains(added, c.Name) {
			c.Name = names.Take(c.Name)
		}
		columns = append(columns, c.Name)
	}
	return timedView(t), columns
}

// createTimedView joins outwards, so that the table leads the plan and loses no row.
func createTimedView(t *rows.Table) []string {
	view, names := TimedView(t)
	if view == "" {
		return nil
	}
	columns := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		if columns[i] = "r." + rows.Quote(c.Name); names[i+2] != c.Name {
			columns[i] += " AS " + names[i+2]
		}
	}
	return []string{fmt.Sprintf(`CREATE VIEW %s AS SELECT b.timestamp AS block_timestamp, t.hash AS transaction_hash, %s
FROM %s r LEFT JOIN blocks b ON b.number = r.block_number
LEFT JOIN transaction_hashes t ON t.block_number = r.block_number AND t.is_system = r.is_system AND t.tx_index = r.tx_index`,
		rows.Quote(view), strings.Join(columns, ", "), rows.Quote(t.Name))}
}

// createWithView makes a table of an index whose other tables and views exist.
func createWithView(d Dialect, t *rows.Table) []string {
	return append([]string{createTable(d, t)}, createTimedView(t)...)
}

func dropTimedView(t *rows.Table) []string {
	if timedView(t) == "" {
		return nil
	}
	return []string{`DROP VIEW IF EXISTS ` + rows.Quote(timedView(t))}
}

func dropTable(t *rows.Table) []string {
	return append(dropTimedView(t), `DROP TABLE `+rows.Quote(t.Name))
}

func dropTimedViews(d *rows.Deriver) (statements []string) {
	for _, t := range d.Tables() {
		statements = append(statements, dropTimedView(t)...)
	}
	return statements
}

func addTimedViews(d *rows.Deriver) (statements []string) {
	for _, t := range d.Tables() {
		statements = append(statements, createTimedView(t)...)
	}
	return statements
}
