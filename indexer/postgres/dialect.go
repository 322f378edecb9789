package postgres

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/jackc/pgx/v5"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlquery"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

type dialect struct {
	session
	config *pgx.ConnConfig
	log    *slog.Logger
	// connected is true once the server has been reached. Only then is a lost connection retried.
	connected atomic.Bool
}

// ColumnType orders text by its bytes, as SQLite does, whatever the database's locale.
func (*dialect) ColumnType(t rows.Type) string {
	return [...]string{rows.Int: "BIGINT", rows.Blob: "BYTEA", rows.Text: `TEXT COLLATE "C"`, rows.Amount: "NUMERIC"}[t]
}

func (*dialect) BlobLiteral(digits string) string { return sqlquery.PostgresBytes(digits) }

func (*dialect) BlobInteger(value string, offset int) string {
	return fmt.Sprintf(`('x' || encode(substr(%s, %d, 8), 'hex'))::bit(64)::bigint`, value, offset+1)
}

// CreateTable uses a unique index for a key that has a descending part, since a primary
// key cannot have one. It tells logical replication to identify rows by that index.
func (*dialect) CreateTable(t *rows.Table, definition string) string {
	name, key := rows.Quote(t.Name), strings.Join(t.Key, ", ")
	if !strings.Contains(key, " DESC") {
		return fmt.Sprintf("CREATE TABLE %s (%s\n  PRIMARY KEY (%s)\n)", name, definition, key)
	}
	return fmt.Sprintf("CREATE TABLE %[1]s (%[2]s\n); CREATE UNIQUE INDEX %[3]s ON %[1]s (%[4]s); ALTER TABLE %[1]s REPLICA IDENTITY USING INDEX %[3]s",
		name, strings.TrimSuffix(definition, ","), rows.Quote(t.IndexName(rows.Index{Column: t.BlockColumn()})), key)
}

func (d *dialect) CreateIndex(t *rows.Table, index rows.Index) string {
	rest := slices.DeleteFunc(slices.Clone(t.Key), func(part string) bool { return part == index.Column || part == index.Within })
	statement := fmt.Sprintf("CREATE INDEX IF NOT EXISTS %s ON %s (%s, %s)", rows.Quote(t.IndexName(index)), rows.Quote(t.Name), sqlstore.IndexTerms(d, index), strings.Join(rest, ", "))
	if index.Where != "" {
		statement += " WHERE " + index.Where
	}
	return statement
}

// Analyze is needed for the planner to tell that an index is worth using.
func (*dialect) Analyze(ctx context.Context, q sqlstore.Querier, t *rows.Table) error {
	columns := []string{rows.Quote(t.BlockColumn())}
	for _, index := range t.Indexes {
		if column := rows.Quote(index.Column); !slices.Contains(columns, column) {
			columns = append(columns, column)
		}
	}
	_, err := q.ExecContext(ctx, fmt.Sprintf("ANALYZE %s (%s)", rows.Quote(t.Name), strings.Join(columns, ", ")))
	return err
}

func (*dialect) Rank(column string) []string { return []string{column} }

// Take passes each column of the keys as an array, and has each key looked up by itself.
// Given a join, the planner would read the whole table, even one of millions of rows.
func (*dialect) Take(ctx context.Context, conn *sql.Conn, t *rows.Table, keys rows.Rows) (rows.Rows, error) {
	list := t.KeyColumns()
	columns := make([][][]byte, len(list.Columns))
	for i := range columns {
		columns[i] = make([][]byte, 0, keys.Count)
	}
	for key := range keys.All(list) {
		for i, part := range key {
			columns[i] = append(columns[i], part.Bytes)
		}
	}
	var args []any
	var arrays, parts []string
	for i, column := range columns {
		args, arrays = append(args, column), append(arrays, fmt.Sprintf("$%d::bytea[]", i+1))
		parts = append(parts, fmt.Sprint("part", i+1))
	}
	return sqlstore.QueryRows(ctx, conn, t, fmt.Sprintf(`DELETE FROM %[1]s WHERE ctid = ANY (ARRAY(
		SELECT (SELECT ctid FROM %[1]s WHERE (%[2]s) = (%[3]s)) FROM unnest(%[4]s) wanted(%[3]s))) RETURNING %[5]s`,
		t.Name, list.ColumnList(), strings.Join(parts, ", "), strings.Join(arrays, ", "), t.ColumnList()), args...)
}
