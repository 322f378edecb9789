package sqlite

import (
	"context"
	"database/sql"
	"sync"

	"github.com/mattn/go-sqlite3"
)

// A checkpoint copies pages from the write-ahead log into the file, and waits for the disk.
// One is started beside the writer once asidePages have yet to be copied. The log starts over
// only if a transaction begins after all its pages are copied, which a busy writer's never does.
// So the writer makes a checkpoint itself when the log has logPages.
const (
	asidePages = 512
	logPages   = 8192
)

// checkpoints runs checkpoints on a connection of their own. A nil one runs none.
type checkpoints struct {
	db      *sql.DB
	mu      sync.Mutex
	running sync.WaitGroup
}

// newCheckpoints opens no connection yet. Its connection never creates the file or writes rows.
func newCheckpoints(path string) *checkpoints {
	db := sql.OpenDB(newConnector(path, "rw", func(conn *sqlite3.SQLiteConn) error {
		_, err := conn.Exec(`PRAGMA synchronous = NORMAL`, nil)
		return err
	}))
	return &checkpoints{db: db}
}

// around calls commit once the last checkpoint has ended, so that a slow disk holds the
// writer back and the log stays short. Then it starts the next.
func (c *checkpoints) around(ctx context.Context, conn *sql.Conn, commit func() error) error {
	if c == nil {
		return commit()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.running.Wait()
	if err := commit(); err != nil {
		return err
	}
	// As with SQLite's own checkpoints, a failure loses nothing: the pages stay in the log.
	var busy, logged, copied int
	if err := conn.QueryRowContext(ctx, `PRAGMA wal_checkpoint(NOOP)`).Scan(&busy, &logged, &copied); err == nil && logged-copied >= asidePages {
		c.running.Go(func() { _, _ = c.db.ExecContext(ctx, `PRAGMA wal_checkpoint(PASSIVE)`) })
	}
	return nil
}

func (c *checkpoints) close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.running.Wait()
	return c.db.Close()
}
