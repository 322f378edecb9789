package sqlite

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlquery"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// applicationID marks the file as an index: "hlev".
const applicationID = 0x686c6576

var errForeign = errors.New("it is not an hlevm index, and was left as it is: use another --db")

type dialect struct {
	sqlstore.OneWriter
	path string
	// patient makes a write wait for as long as another process holds the lock.
	patient     bool
	checkpoints *checkpoints
}

func (d *dialect) String() string { return d.path }

func (d *dialect) Location() string {
	if path, err := filepath.Abs(d.path); err == nil {
		return path
	}
	return d.path
}

func (*dialect) Explain(err error) error {
	e, ok := errors.AsType[sqlite3.Error](err)
	switch {
	case !ok:
	case e.Code == sqlite3.ErrNotADB:
		return errForeign
	case e.Code == sqlite3.ErrFull || e.Code == sqlite3.ErrIoErr:
		return fmt.Errorf("%w. The disk may be full (or the one for temporary files, which SQLITE_TMPDIR moves). What was committed is intact: make room and run again", err)
	case e.Code == sqlite3.ErrCorrupt:
		return fmt.Errorf("%w: restore the file from a copy, or index into a new one", err)
	case e.Code == sqlite3.ErrBusy:
		return fmt.Errorf("%w: another program holds a write lock on it", err)
	case e.Code == sqlite3.ErrAuth || e.ExtendedCode == sqlite3.ErrNoExtended(sqlite3.ErrReadonly):
		return fmt.Errorf("%w: it is open read-only", err)
	case e.Error() == "integer overflow":
		return fmt.Errorf("%w: sum256 has no such limit", err)
	case strings.HasPrefix(e.Error(), "no such function: pow"):
		return fmt.Errorf("%w: units(x, decimals) divides by a power of ten exactly", err)
	}
	return err
}

func (*dialect) ColumnType(t rows.Type) string {
	return [...]string{rows.Int: "INTEGER", rows.Blob: "BLOB", rows.Text: "TEXT", rows.Amount: "TEXT"}[t]
}

func (*dialect) BlobLiteral(digits string) string { return sqlquery.SQLiteBytes(digits) }

// BlobInteger adds up hex digits, since SQLite cannot cast bytes to a number.
func (*dialect) BlobInteger(value string, offset int) string {
	digits := make([]string, 16)
	for i := range digits {
		digits[i] = fmt.Sprintf("(instr('123456789ABCDEF', substr(hex(substr(%s, %d, 1)), %d, 1)) << %d)", value, offset+1+i/2, 1+i%2, 60-4*i)
	}
	return "(" + strings.Join(digits, " | ") + ")"
}

// CreateTable stores rows in the order of their key, with no second b-tree. A
// key of one integer is the rowid itself.
func (*dialect) CreateTable(t *rows.Table, definition string) string {
	statement := fmt.Sprintf("CREATE TABLE %s (%s\n  PRIMARY KEY (%s)\n)", rows.Quote(t.Name), definition, strings.Join(t.Key, ", "))
	if len(t.Key) > 1 {
		statement += " WITHOUT ROWID"
	}
	return statement
}

// CreateIndex leaves out the table's key, with which SQLite ends every index.
func (d *dialect) CreateIndex(t *rows.Table, index rows.Index) string {
	statement := fmt.Sprintf("CREATE INDEX IF NOT EXISTS %s ON %s (%s)", rows.Quote(t.IndexName(index)), rows.Quote(t.Name), sqlstore.IndexTerms(d, index))
	if index.Where != "" {
		statement += " WHERE " + index.Where
	}
	// SQLite sorts in runs as large as its page cache. A small cache is faster here,
	// because each run then fits in the processor's cache.
	return fmt.Sprintf("PRAGMA cache_size = -%d; %s; PRAGMA cache_size = -%d", sortKiB, statement, cacheKiB)
}

// Analyze has nothing to do, since our queries are written for a planner without statistics.
func (*dialect) Analyze(context.Context, sqlstore.Querier, *rows.Table) error { return nil }

// Rank puts the length first, since amounts are decimal text.
func (*dialect) Rank(column string) []string { return []string{"length(" + column + ")", column} }

//go:embed migrations
var migrations embed.FS

func (*dialect) Migrations() fs.FS { return migrations }

func (*dialect) Version(ctx context.Context, q sqlstore.Querier) (int, error) {
	var id, version, objects int
	err := q.QueryRowContext(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&id, &version, &objects)
	if err == nil && (id != applicationID && (id != 0 || version != 0 || objects != 0) || version < 0) {
		err = errForeign
	}
	return version, err
}

func (*dialect) SetVersion(ctx context.Context, q sqlstore.Querier, version int) error {
	_, err := q.ExecContext(ctx, fmt.Sprintf(`PRAGMA application_id = %d; PRAGMA user_version = %d`, applicationID, version))
	return err
}

func (d *dialect) Tables(ctx context.Context, q sqlstore.Querier) ([]*rows.Table, error) {
	return sqlstore.Catalog(ctx, q, d, `SELECT t.name, c.name, c.type FROM sqlite_schema t, pragma_table_info(t.name) c
		WHERE t.type = 'table' AND t.name NOT GLOB 'sqlite_*' ORDER BY t.name, c.cid`)
}

func (*dialect) Indexes(ctx context.Context, q sqlstore.Querier) ([]string, error) {
	return sqlstore.Column[string](ctx, q, `SELECT name FROM sqlite_schema WHERE type = 'index'`)
}

func (d *dialect) Size(context.Context, sqlstore.Querier) (int64, error) {
	info, err := os.Stat(d.path)
	if err != nil {
		return 0, err
	}
	if log, err := os.Stat(d.path + "-wal"); err == nil {
		return info.Size() + log.Size(), nil
	}
	return info.Size(), nil
}

func (d *dialect) Write(ctx context.Context, db *sql.DB, work func(*sql.Conn) error) error {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	whatever := context.WithoutCancel(ctx)
	if err := d.begin(ctx, conn); err != nil {
		return err
	}
	if err = work(conn); err == nil {
		err = d.checkpoints.around(whatever, conn, func() error {
			_, err := conn.ExecContext(whatever, `COMMIT`)
			return err
		})
	}
	if err != nil {
		// This fails where SQLite has rolled back by itself, as on a full disk.
		_, _ = conn.ExecContext(whatever, `ROLLBACK`)
	}
	return err
}

// begin starts a transaction that writes. A patient dialect outwaits an indexer that
// holds the lock for long, as it does to build an index.
func (d *dialect) begin(ctx context.Context, conn *sql.Conn) error {
	for {
		_, err := conn.ExecContext(context.WithoutCancel(ctx), `BEGIN IMMEDIATE`)
		if e, ok := errors.AsType[sqlite3.Error](err); !ok || e.Code != sqlite3.ErrBusy || !d.patient {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// UpdateFunctions has nothing to do, since each connection registers its functions.
func (*dialect) UpdateFunctions(context.Context, sqlstore.Querier) error { return nil }
