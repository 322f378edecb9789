package sqlite

import (
	"database/sql"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/network"
)

func TestOnlyALongLogIsCopiedBesideTheWriter(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "test.db")
	db, d := openWriter(path), &dialect{checkpoints: newCheckpoints(path)}
	defer db.Close()
	defer d.checkpoints.close()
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

// A connection by the old path would create an empty database there, and SQLite would then
// delete the log, which has the newest commits.
func TestACheckpointFollowsAFileThatWasRenamed(t *testing.T) {
	t.Parallel()
	path, moved := filepath.Join(t.TempDir(), "test.db"), filepath.Join(t.TempDir(), "moved.db")
	s, err := Open(t.Context(), path, network.Testnet(), indexer.StoreOptions{})
	require.NoError(t, err)
	defer s.Close()
	require.NoError(t, os.Rename(path, moved))
	require.NoError(t, s.dialect.Write(t.Context(), s.db, func(conn *sql.Conn) error {
		_, err := conn.ExecContext(t.Context(), `CREATE TABLE t AS SELECT zeroblob(?)`, asidePages*16<<10)
		return err
	}))
	s.dialect.checkpoints.running.Wait()
	require.NoFileExists(t, path)
	require.FileExists(t, path+"-wal")
	info, err := os.Stat(moved)
	require.NoError(t, err)
	require.Greater(t, info.Size(), int64(asidePages*16<<10))
}
