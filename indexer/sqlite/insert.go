package sqlite

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"strings"

	"github.com/mattn/go-sqlite3"

	"github.com/hlevm/hlevm/internal/rows"
)

// rowsPerInsert is how many rows share the cost of running a statement.
const rowsPerInsert = 32

// Insert goes straight to the driver, which spares database/sql's conversion of
// every value.
func (*dialect) Insert(ctx context.Context, conn *sql.Conn, t *rows.Table, batch []rows.Rows) error {
	left := 0
	for _, r := range batch {
		left += r.Count
	}
	var cursor rows.Cursor
	next := func() driver.Value {
		for len(cursor) == 0 {
			cursor, batch = batch[0].Data, batch[1:]
		}
		switch v := cursor.Next(); v.Kind {
		case rows.KindInt:
			return v.Int
		case rows.KindBlob:
			return v.Bytes
		case rows.KindText:
			return string(v.Bytes)
		default:
			return nil
		}
	}
	return conn.Raw(func(raw any) error {
		for _, size := range []int{rowsPerInsert, 1} {
			if err := insert(ctx, raw.(*sqlite3.SQLiteConn), t, size, left/size, next); err != nil {
				return err
			}
			left %= size
		}
		return nil
	})
}

// insert runs a statement of so many rows, so many times.
func insert(ctx context.Context, conn *sqlite3.SQLiteConn, t *rows.Table, size, times int, next func() driver.Value) error {
	if times == 0 {
		return nil
	}
	row := ",(" + strings.Repeat(",?", len(t.Columns))[1:] + ")"
	// OR FAIL spares the journal that could undo one statement alone.
	statement, err := conn.Prepare(fmt.Sprintf("INSERT OR FAIL INTO %s VALUES %s", rows.Quote(t.Name), strings.Repeat(row, size)[1:]))
	if err != nil {
		return err
	}
	defer statement.Close()
	args := make([]driver.NamedValue, size*len(t.Columns))
	for range times {
		for i := range args {
			args[i] = driver.NamedValue{Ordinal: i + 1, Value: next()}
		}
		if _, err := statement.(driver.StmtExecContext).ExecContext(ctx, args); err != nil {
			return err
		}
	}
	return nil
}
