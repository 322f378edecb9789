// Package sqlstore keeps an index in an SQL database. It holds all that SQLite
// and PostgreSQL share; a Dialect is the rest.
package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"io/fs"
	"math/big"
	"slices"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlquery"
)

// Querier is a connection, a transaction or a pool. Statements number their
// parameters $1, $2 and so on, in the order in which they first appear.
type Querier interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// Dialect is what differs between databases.
type Dialect interface {
	Locks

	// String names the database in errors, without any secret.
	String() string
	// Location spells the database for --db, so that it means the same in any folder. It has
	// neither a user nor a password.
	Location() string
	// Explain adds the cause and the way out to an error of the driver's.
	Explain(err error) error
	// Translate returns the statement that answers a user's query rightly. It refuses
	// a query that has none, or that would change something in a read-only transaction.
	Translate(ctx context.Context, q Querier, tables []*rows.Table, query string) (sqlquery.Statement, error)

	ColumnType(t rows.Type) string
	// BlobLiteral spells bytes, given as hex digits, in a statement.
	BlobLiteral(digits string) string
	// BlobInteger spells the signed integer in eight big-endian bytes of a value,
	// from an offset on. It must work without any function of ours.
	BlobInteger(value string, offset int) string
	CreateTable(t *rows.Table, definition string) string
	CreateIndex(t *rows.Table, index rows.Index) string
	// Analyze gathers the statistics of the columns that a table's lookup indexes have.
	Analyze(ctx context.Context, q Querier, t *rows.Table) error

	// Migrations holds migrations/N.sql, the DDL that leads to each version N.
	Migrations() fs.FS
	// Version returns the schema's version: 0 for an empty database, and an
	// error for one that holds something else.
	Version(ctx context.Context, q Querier) (int, error)
	SetVersion(ctx context.Context, q Querier, version int) error
	// UpdateFunctions gives the database this release's SQL functions, if it stores them.
	UpdateFunctions(ctx context.Context, q Querier) error
	// Tables returns the Catalog of the tables that exist, but for one that holds the version.
	Tables(ctx context.Context, q Querier) ([]*rows.Table, error)
	// Indexes returns the names of the indexes that exist.
	Indexes(ctx context.Context, q Querier) ([]string, error)
	// Size returns the bytes that the index takes on disk.
	Size(ctx context.Context, q Querier) (int64, error)

	// Write runs work in a transaction, which it commits unless work fails. It
	// may run work again from the start, even after a commit that succeeded unseen.
	Write(ctx context.Context, db *sql.DB, work func(*sql.Conn) error) error
	// Insert adds rows to a table, inside Write.
	Insert(ctx context.Context, conn *sql.Conn, t *rows.Table, batch []rows.Rows) error
	// Take deletes the rows that have some keys and returns them, inside Write. The keys
	// are rows of t.KeyColumns(), which must all be bytes.
	Take(ctx context.Context, conn *sql.Conn, t *rows.Table, keys rows.Rows) (rows.Rows, error)
	// Rank spells the terms that order a column's positive amounts as its index does.
	Rank(column string) []string
}

// Collect runs a query and returns what scan makes of each row.
func Collect[T any](ctx context.Context, q Querier, scan func(*sql.Rows, *T) error, query string, args ...any) ([]T, error) {
	result, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer result.Close()
	var list []T
	for result.Next() {
		var item T
		if err := scan(result, &item); err != nil {
			return nil, err
		}
		list = append(list, item)
	}
	return list, result.Err()
}

// Column returns the values of a query that selects one column.
func Column[T any](ctx context.Context, q Querier, query string, args ...any) ([]T, error) {
	return Collect(ctx, q, func(r *sql.Rows, value *T) error { return r.Scan(value) }, query, args...)
}

// ScanAmount reads an amount as a driver gives it to an sql.Scanner. It returns nil for NULL.
func ScanAmount(src any) (*big.Int, error) {
	var text sql.NullString
	if err := text.Scan(src); err != nil || !text.Valid {
		return nil, err
	}
	n, ok := new(big.Int).SetString(text.String, 10)
	if !ok {
		return nil, fmt.Errorf("%.80q is not an amount: run hlevm verify", text.String)
	}
	return n, nil
}

// Lookups names the lookup indexes that a database has now. A large backfill builds them at its end.
type Lookups []string

// Lookups reads which lookup indexes exist.
func (d *Database) Lookups(ctx context.Context, q Querier) (Lookups, error) {
	return d.Dialect.Indexes(ctx, q)
}

// Has reports whether a table's rows can be found by a column without a scan.
func (l Lookups) Has(t *rows.Table, column string) bool {
	return slices.Contains(l, t.IndexName(rows.Index{Column: column}))
}

func execAll(ctx context.Context, q Querier, statements ...string) error {
	for _, statement := range statements {
		if _, err := q.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}
