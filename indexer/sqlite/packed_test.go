package sqlite

import (
	"database/sql"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// The fallback is silent, so this test is what notices that a new version of the
// driver has turned the fast insert off.
func TestTheDriverOfGoModHasAHandle(t *testing.T) {
	db := openWriter(filepath.Join(t.TempDir(), "test.db"))
	defer db.Close()
	conn, err := db.Conn(t.Context())
	require.NoError(t, err)
	defer conn.Close()
	require.NoError(t, conn.Raw(func(driverConn any) error {
		require.True(t, handleOf(driverConn) != nil)
		HideHandle(t)
		require.True(t, handleOf(driverConn) == nil)
		return nil
	}))
}

var pairs = &rows.Table{Name: "pairs", Key: []string{"k"}, Columns: []rows.Column{{Name: "v"}, {Name: "k"}}}

func TestTakeGivesBackEachKindOfValue(t *testing.T) {
	t.Parallel()
	db, d := openWriter(filepath.Join(t.TempDir(), "test.db")), &dialect{}
	defer db.Close()
	values := []rows.Value{
		{}, {Kind: rows.KindInt, Int: -1 << 62}, {Kind: rows.KindBlob}, {Kind: rows.KindText},
		{Kind: rows.KindBlob, Bytes: make([]byte, 70_000)}, {Kind: rows.KindText, Bytes: []byte("12")},
	}
	var all, keys, want rows.Rows
	for i := range byte(101) {
		if i < 90 {
			all.Value(values[int(i)%len(values)]).Blob([]byte{i}).End()
		}
		if i >= 20 {
			keys.Blob([]byte{i}).End()
		}
		if i >= 20 && i < 90 {
			want.Value(values[int(i)%len(values)]).Blob([]byte{i}).End()
		}
	}
	require.NoError(t, d.Write(t.Context(), db, func(conn *sql.Conn) error {
		_, err := conn.ExecContext(t.Context(), `CREATE TABLE pairs (v, k PRIMARY KEY) WITHOUT ROWID`)
		require.NoError(t, err)
		require.NoError(t, d.Insert(t.Context(), conn, pairs, []rows.Rows{all}))
		taken, err := d.Take(t.Context(), conn, pairs, keys)
		require.NoError(t, err)
		require.Equal(t, want, taken)
		var left int
		require.NoError(t, conn.QueryRowContext(t.Context(), `SELECT count(*) FROM pairs`).Scan(&left))
		require.Equal(t, 20, left)

		require.ErrorContains(t, d.Insert(t.Context(), conn, pairs, []rows.Rows{all}), "constraint")
		for _, count := range []int{want.Count - 1, want.Count + 1} {
			_, err := d.Take(t.Context(), conn, pairs, keys)
			require.NoError(t, err)
			require.ErrorContains(t, d.Insert(t.Context(), conn, pairs, []rows.Rows{{Data: want.Data, Count: count}}), "the values are not those of")
		}
		return nil
	}))
}

func TestAFailedStatementNamesItsCause(t *testing.T) {
	t.Parallel()
	db, d := openWriter(filepath.Join(t.TempDir(), "test.db")), &dialect{}
	defer db.Close()
	var row, key rows.Rows
	row.Null().Blob([]byte{1}).End()
	key.Blob([]byte{1}).End()
	require.NoError(t, d.Write(t.Context(), db, func(conn *sql.Conn) error {
		_, err := d.Take(t.Context(), conn, pairs, key)
		require.ErrorContains(t, err, "no such table: pairs")

		_, err = conn.ExecContext(t.Context(), `CREATE TABLE pairs (v, k PRIMARY KEY) WITHOUT ROWID;
			CREATE TRIGGER keep BEFORE DELETE ON pairs BEGIN SELECT RAISE(ABORT, 'rows are kept'); END`)
		require.NoError(t, err)
		require.ErrorContains(t, d.Insert(t.Context(), conn, pairs, []rows.Rows{row, row}), "UNIQUE constraint failed: pairs.k")
		_, err = d.Take(t.Context(), conn, pairs, key)
		require.EqualError(t, err, "deleting from pairs: constraint failed: rows are kept")
		return nil
	}))
}
