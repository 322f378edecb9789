package sqlite

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/mattn/go-sqlite3"
)

// connector opens connections without registering a driver for the whole process.
type connector struct {
	driver *sqlite3.SQLiteDriver
	dsn    string
}

func (c connector) Connect(context.Context) (driver.Conn, error) { return c.driver.Open(c.dsn) }
func (c connector) Driver() driver.Driver                        { return c.driver }

func newConnector(path, mode string, setUp func(*sqlite3.SQLiteConn) error) connector {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute // so that ":memory:" is a file like any other
	}
	// database/sql gives a connection to one goroutine at a time, so it needs no mutex.
	dsn := "file:" + (&url.URL{Path: filepath.ToSlash(path)}).EscapedPath() + "?_busy_timeout=10000&_mutex=no&mode=" + mode
	return connector{&sqlite3.SQLiteDriver{ConnectHook: setUp}, dsn}
}

const (
	cacheKiB = 16 << 10
	sortKiB  = 4 << 10
)

// sortThreads returns how many extra threads SQLite may use to sort an index. On two
// cores, extra threads make it slower.
func sortThreads() int { return min(max(runtime.GOMAXPROCS(0)-2, 0), 4) }

// openWriter uses a write-ahead log, so that readers go on during indexing. A
// power cut may lose the last commits, but never leaves half of one.
func openWriter(path string) *sql.DB {
	db := sql.OpenDB(newConnector(path, "rwc", func(conn *sqlite3.SQLiteConn) error {
		// Both settings take effect only in a new file. The second lets a prune shrink it
		// beside a writer, and would write to a file that has it already.
		if info, err := os.Stat(path); err != nil || info.Size() == 0 {
			if _, err := conn.Exec(`PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL`, nil); err != nil {
				return err
			}
		}
		_, err := conn.Exec(fmt.Sprintf(`
			PRAGMA journal_mode = WAL;
			PRAGMA synchronous = NORMAL;
			PRAGMA cache_size = -%d;
			PRAGMA wal_autocheckpoint = %d;
			PRAGMA journal_size_limit = 268435456;
			PRAGMA threads = %d`, cacheKiB, logPages, sortThreads()), nil)
		return err
	}))
	db.SetMaxOpenConns(1)
	return db
}

func readingConnector(path string) connector {
	return newConnector(path, "ro", func(conn *sqlite3.SQLiteConn) error {
		conn.RegisterAuthorizer(authorizeReading)
		return registerFunctions(conn)
	})
}

func openReader(c driver.Connector) *sql.DB {
	db := sql.OpenDB(c)
	db.SetMaxOpenConns(max(8, 2*runtime.GOMAXPROCS(0)))
	db.SetMaxIdleConns(max(8, 2*runtime.GOMAXPROCS(0)))
	return db
}

// authorizeReading refuses what a read-only connection would still allow: writing to
// other files with ATTACH or VACUUM INTO, and setting pragmas.
func authorizeReading(action int, name, value, _ string) int {
	if action == sqlite3.SQLITE_ATTACH || action == sqlite3.SQLITE_PRAGMA && value != "" && !describes(name) {
		return sqlite3.SQLITE_DENY
	}
	return sqlite3.SQLITE_OK
}

// describes reports whether a pragma's argument names something to describe.
func describes(pragma string) bool {
	pragma = strings.ToLower(pragma)
	return strings.HasSuffix(pragma, "info") || strings.HasSuffix(pragma, "_list") || strings.HasSuffix(pragma, "_check")
}
