package postgres

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	neturl "net/url"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// oldestServer is the first version with idle_session_timeout and pg_read_all_data.
const oldestServer = 14

var (
	location = regexp.MustCompile(`(?i)^\s*(jdbc:)?(postgres|pg)[\w+]*:|\b(password|dbname)=`)
	// A password with a bare / ? # or @ would be read as the host or the database, and printed.
	unambiguous = regexp.MustCompile(`^postgres(ql)?://([^/?#@]*@)?[^@]*$`)
)

// IsLocation reports whether s is meant to name a PostgreSQL database. That
// includes the spellings which Open refuses, so that a mistyped URL with a password
// in it is never used as the name of a SQLite file.
func IsLocation(s string) bool { return location.MatchString(s) }

func newDialect(url string) (*dialect, error) {
	config, err := pgx.ParseConfig(url)
	if file, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("the PostgreSQL URL names a file that cannot be read: %w", file)
	}
	if err != nil || !unambiguous.MatchString(url) { // err quotes the URL
		return nil, errors.New("the PostgreSQL URL cannot be read: write it as postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=require, " +
			"with any @ / ? # or % in the password percent-encoded, or leave the password to PGPASSWORD")
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, 10*time.Second)
	config.RuntimeParams["application_name"] = cmp.Or(config.RuntimeParams["application_name"], "hlevm")
	config.RuntimeParams["client_encoding"] = "UTF8"
	return &dialect{config: config, log: slog.New(slog.DiscardHandler)}, nil
}

func (d *dialect) String() string {
	c := d.config
	return fmt.Sprintf("postgres://%s@%s/%s", c.User, net.JoinHostPort(c.Host, strconv.Itoa(int(c.Port))), cmp.Or(c.Database, c.User))
}

// Location keeps only the parameters that choose the schema and secure the connection.
func (d *dialect) Location() string {
	c, port := d.config, strconv.Itoa(int(d.config.Port))
	at, query := neturl.URL{Scheme: "postgres", Host: net.JoinHostPort(c.Host, port), Path: "/" + cmp.Or(c.Database, c.User)}, neturl.Values{}
	if strings.HasPrefix(c.Host, "/") { // a socket's folder
		at.Host, query = "", neturl.Values{"host": {c.Host}, "port": {port}}
	}
	if given, err := neturl.Parse(c.ConnString()); err == nil {
		for _, name := range []string{"options", "search_path", "sslmode", "sslrootcert"} {
			if value := given.Query().Get(name); value != "" {
				query.Set(name, value)
			}
		}
	}
	at.RawQuery = strings.ReplaceAll(query.Encode(), "+", "%20")
	return at.String()
}

// sessionSettings hold for every session, unless its URL has another value. Plans
// are not cached, because one that was made when a table was small, or for another
// value, may scan the whole table.
var sessionSettings = map[string]string{"standard_conforming_strings": "on", "plan_cache_mode": "force_custom_plan", "jit": "off"}

// writerSettings make the server end the session of a worker whose machine has
// gone or that has stalled, which frees its locks. They turn off the timeouts that
// would end a worker which is only waiting for a lock.
var writerSettings = map[string]string{
	"tcp_keepalives_idle": "15", "tcp_keepalives_interval": "5", "tcp_keepalives_count": "3", "tcp_user_timeout": "30s",
	"idle_session_timeout": "2min", "idle_in_transaction_session_timeout": "2min",
	"statement_timeout": "0", "lock_timeout": "0",
}

// setUp confines a session to one schema, so that a query cannot read a table of the
// same name in another schema.
// It uses SET, since poolers refuse most settings in the opening message.
func (d *dialect) setUp(ctx context.Context, conn *pgx.Conn, settings map[string]string, last string) error {
	var version int
	var schema *string
	if err := conn.QueryRow(ctx, `SELECT current_setting('server_version_num')::int / 10000, current_schema()`).Scan(&version, &schema); err != nil {
		return err
	}
	switch {
	case version < oldestServer:
		return fmt.Errorf("the server is PostgreSQL %d, and hlevm needs %d or later", version, oldestServer)
	case schema == nil:
		return errors.New("no schema of the search_path exists, or this role may not use it: run CREATE SCHEMA or GRANT USAGE first")
	}
	statements := `SET search_path = ` + pgx.Identifier{*schema}.Sanitize() + `;`
	for _, group := range []map[string]string{sessionSettings, settings} {
		for name, value := range group {
			if _, given := d.config.RuntimeParams[name]; !given {
				statements += fmt.Sprintf(`SET %s = '%s';`, name, value)
			}
		}
	}
	_, err := conn.Exec(ctx, statements+last)
	return err
}

// openWriter has one connection, since locks belong to a session.
func (d *dialect) openWriter() *sql.DB {
	db := d.open(func(ctx context.Context, conn *pgx.Conn) error {
		if err := d.setUp(ctx, conn, writerSettings, ""); err != nil {
			return err
		}
		d.connected.Store(true)
		return d.relock(ctx, conn)
	})
	db.SetMaxOpenConns(1)
	return db
}

func (d *dialect) openReader() *sql.DB {
	db := d.open(func(ctx context.Context, conn *pgx.Conn) error {
		readOnly := `SET default_transaction_read_only = on;`
		if conn.PgConn().ParameterStatus("is_superuser") == "on" { // a superuser could call functions that read the server's files
			readOnly += `SET ROLE pg_read_all_data`
		}
		return d.setUp(ctx, conn, nil, readOnly)
	}, stdlib.OptionShouldPing(func(context.Context, stdlib.ShouldPingParams) bool { return true })) // the ping drops a connection that a restart has broken
	size := min(max(8, runtime.GOMAXPROCS(0)), 32) // a server allows 100 connections by default
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	db.SetConnMaxIdleTime(time.Minute)
	return db
}

func (d *dialect) open(prepare func(context.Context, *pgx.Conn) error, options ...stdlib.OptionOpenDB) *sql.DB {
	return stdlib.OpenDB(*d.config, append(options, stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
		err := prepare(ctx, conn)
		if err != nil {
			_ = conn.Close(ctx)
		}
		return err
	}))...)
}
