package sqlite

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOnlyALongLogIsCopiedBesideTheWriter(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "test.db")
	db, d := openWriter(path), &dialect{checkpoints: &checkpoints{db: openWriter(path)}}
	defer db.Close()
	defer d.checkpoints.close() //nolint:errcheck // the test has ended
	pagesInFile := func(statement string, args ...any) int64 {
		require.NoError(t, d.Write(t.Context(), db, func(conn *sql.Conn) error {
			_, err := conn.ExecContext(t.Context(), statement, args...)
			return err
		}))
		d.checkpoints.running.Wait()
		info, err := os.Stat(path)
		require.NoError(t, err)
		return info.Size() / (16 << 10)
	}
	require.EqualValues(t, 1, pagesInFile(`CREATE TABLE t (v)`))
	require.Greater(t, pagesInFile(`INSERT INTO t VALUES (zeroblob(?))`, asidePages*16<<10), int64(asidePages))
}
