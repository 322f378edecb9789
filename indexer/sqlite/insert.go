package sqlite

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"sync"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

const (
	// rowsAtOnce is how many rows one statement holds. SQLite then opens the table, and
	// looks for its end, once for all of them.
	rowsAtOnce = 32
	// joinBytes is about how many bytes of blocks' rows are joined, so that they share statements.
	joinBytes = 2 << 20
)

var joinBuffers = sync.Pool{New: func() any { return new([]byte) }}

// Insert says OR FAIL, with which SQLite keeps no journal to undo that one statement.
func (*dialect) Insert(ctx context.Context, conn *sql.Conn, t *rows.Table, batch []rows.Rows) error {
	insert := bulk{in: t, atOnce: rowsAtOnce, text: func(list string) string {
		return "INSERT OR FAIL INTO " + rows.Quote(t.Name) + " VALUES " + list
	}}
	buffer := joinBuffers.Get().(*[]byte)
	defer joinBuffers.Put(buffer)
	for len(batch) > 0 {
		n := 1
		for size := len(batch[0].Data); n < len(batch) && size+len(batch[n].Data) <= joinBytes; n++ {
			size += len(batch[n].Data)
		}
		// A large block is inserted from where it lies, since a copy would double its memory.
		joined := batch[0]
		if n > 1 {
			joined = rows.Rows{Data: (*buffer)[:0]}
			for _, r := range batch[:n] {
				joined.Data, joined.Count = append(joined.Data, r.Data...), joined.Count+r.Count
			}
			*buffer = joined.Data
		}
		if _, err := insert.run(ctx, conn, joined); err != nil {
			return fmt.Errorf("inserting into %s: %w", t.Name, err)
		}
		batch = batch[n:]
	}
	return nil
}

// Take reads the rows and then deletes them, since RETURNING copies each through a temporary table.
func (*dialect) Take(ctx context.Context, conn *sql.Conn, t *rows.Table, keys rows.Rows) (rows.Rows, error) {
	key, name := t.KeyColumns(), rows.Quote(t.Name)
	matches, positions := make([]string, len(t.Key)), make([]int, len(t.Key))
	for i, column := range t.Key {
		matches[i], positions[i] = fmt.Sprintf("%s = column%d", rows.Quote(column), i+1), t.Position(column)
	}
	read := bulk{in: key, out: t, atOnce: rowsAtOnce, text: func(list string) string {
		return fmt.Sprintf("SELECT %s FROM (VALUES %s) CROSS JOIN %s ON %s", t.ColumnList(), list, name, strings.Join(matches, " AND "))
	}}
	stored, err := read.run(ctx, conn, keys)
	if err != nil {
		return stored, fmt.Errorf("reading from %s: %w", t.Name, err)
	}
	var found rows.Rows
	for row := range stored.All(t) {
		for _, at := range positions {
			found.Value(row[at])
		}
		found.End()
	}
	remove := bulk{in: key, atOnce: 1, text: func(one string) string {
		return fmt.Sprintf("DELETE FROM %s WHERE (%s) = %s", name, key.ColumnList(), one)
	}}
	if _, err := remove.run(ctx, conn, found); err != nil {
		return stored, fmt.Errorf("deleting from %s: %w", t.Name, err)
	}
	return stored, nil
}
