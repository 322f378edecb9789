package postgres

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"regexp"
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

// versionTable marks a schema as an index, and has its version.
const versionTable = "hlevm_schema"

const ownRelations = ` FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname = current_schema()`

//go:embed migrations
var migrations embed.FS

func (*dialect) Migrations() fs.FS { return migrations }

func (*dialect) Version(ctx context.Context, q sqlstore.Querier) (version int, err error) {
	// A schema that has only an extension's views, such as pg_stat_statements, counts as empty.
	names, err := sqlstore.Column[string](ctx, q, `SELECT relname`+ownRelations+` AND relkind IN ('r', 'p', 'v', 'm', 'f')
		AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') ORDER BY 1`)
	switch {
	case err != nil:
		return 0, err
	case slices.Contains(names, versionTable):
		err = q.QueryRowContext(ctx, `SELECT version FROM `+versionTable).Scan(&version)
		return version, err
	case len(names) > 0:
		return 0, fmt.Errorf("it is not an hlevm index (it has a table %q), and was left as it is: use another database, or an empty schema with ?search_path=NAME", names[0])
	}
	var encoding string
	if err = q.QueryRowContext(ctx, `SHOW server_encoding`).Scan(&encoding); err == nil && encoding != "UTF8" && encoding != "SQL_ASCII" {
		err = fmt.Errorf("its encoding is %s, which cannot hold every token's name: make a database with createdb --encoding UTF8 --template template0", encoding)
	}
	return 0, err
}

func (*dialect) SetVersion(ctx context.Context, q sqlstore.Querier, version int) error {
	_, err := q.ExecContext(ctx, fmt.Sprintf(`CREATE TABLE IF NOT EXISTS %[1]s (version integer PRIMARY KEY CHECK (version > 0));
		DELETE FROM %[1]s; INSERT INTO %[1]s VALUES (%[2]d)`, versionTable, version))
	return err
}

func (d *dialect) Tables(ctx context.Context, q sqlstore.Querier) ([]*rows.Table, error) {
	return sqlstore.Catalog(ctx, q, d, `SELECT t.relname, attname, format_type(atttypid, NULL) FROM pg_attribute
		JOIN (SELECT c.oid, relname`+ownRelations+` AND relkind = 'r' AND relname <> '`+versionTable+`') t ON t.oid = attrelid
		WHERE attnum > 0 AND NOT attisdropped ORDER BY t.relname, attnum`)
}

func (*dialect) Indexes(ctx context.Context, q sqlstore.Querier) ([]string, error) {
	return sqlstore.Column[string](ctx, q, `SELECT relname`+ownRelations+` AND relkind = 'i'`)
}

func (*dialect) Size(ctx context.Context, q sqlstore.Querier) (size int64, err error) {
	err = q.QueryRowContext(ctx, `SELECT coalesce(sum(pg_total_relation_size(c.oid)), 0)::bigint`+ownRelations+` AND relkind = 'r'`).Scan(&size)
	return size, err
}

var (
	// reading matches how a query begins. It does not match after a nested comment,
	// so such a query is refused.
	reading = regexp.MustCompile(`(?i)^(?:[\s(]|--[^\r\n]*[\r\n]|/\*(?:[^*/]|\*+[^*/]|/+[^*/])*\*+/)*(?:select|with|values|table|explain|show)\b`)
	// acting matches the functions that act on the server or the session, or run text as a statement.
	acting = regexp.MustCompile(`(?i)\b(set_config|pg_(?:try_)?advisory_\w+|pg_(?:terminate|cancel)_backend|pg_logical_\w+|pg_\w+_replication_slot|` +
		`query_to_xml\w*|ts_stat|ts_rewrite|dblink\w*|lo_(?:import|export))\b`)
)

func (*dialect) Translate(_ context.Context, _ sqlstore.Querier, tables []*rows.Table, query string) (sqlquery.Statement, error) {
	statement, err := sqlquery.Postgres(query, tables)
	if err != nil {
		return statement, err
	}
	return statement, checkReadOnly(statement.SQL)
}

// checkReadOnly refuses a statement that a read-only transaction would let change something.
func checkReadOnly(statement string) error {
	if !reading.MatchString(statement) {
		return errors.New("it is open read-only: a query begins with SELECT, WITH, VALUES, TABLE, EXPLAIN or SHOW")
	}
	if name := acting.FindString(statement); name != "" {
		return fmt.Errorf("it is open read-only, and %s does more than read", name)
	}
	return nil
}
