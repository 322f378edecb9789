package main

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"os/exec"
	"path/filepath"

	_ "github.com/jackc/pgx/v5/stdlib" // the driver

	"github.com/hlevm/hlevm/internal/testkit/pgtest"
)

// database is a new, empty database for one measurement.
type database struct {
	name   string // what --db takes
	driver string
	size   func() (int64, error)
	remove func() error
}

func (b *bench) newSQLite(context.Context) (database, error) {
	dir, err := os.MkdirTemp(b.dir, "db")
	path := filepath.Join(dir, "bench.db")
	size := func() (int64, error) {
		info, err := os.Stat(path)
		if errors.Is(err, os.ErrNotExist) { // the floors and Ponder write no such file
			return 0, nil
		} else if err != nil {
			return 0, err
		}
		return info.Size(), nil
	}
	return database{name: path, driver: "sqlite3", size: size, remove: func() error { return os.RemoveAll(dir) }}, err
}

// startPostgres starts a server with PostgreSQL's default settings, and returns a function
// that makes an empty schema in it.
func (b *bench) startPostgres() (func(context.Context) (database, error), error) {
	program, err := exec.LookPath("pg_ctl")
	if debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/pg_ctl"); err != nil && len(debian) > 0 {
		program, err = debian[len(debian)-1], nil
	}
	if err != nil {
		return nil, err
	}
	server, err := pgtest.Launch(filepath.Dir(program), "")
	if err != nil {
		return nil, err
	}
	admin, err := sql.Open("pgx", server.URL)
	b.cleanUps = append(b.cleanUps, func() { _ = server.Remove() })
	return func(ctx context.Context) (database, error) {
		schema := pgtest.Name()
		_, err := admin.ExecContext(ctx, `CREATE SCHEMA `+schema)
		return database{
			name: server.URL + "&search_path=" + schema, driver: "pgx",
			size: func() (size int64, err error) {
				err = admin.QueryRowContext(ctx, `SELECT sum(pg_total_relation_size(oid))::bigint FROM pg_class
					WHERE relkind = 'r' AND relnamespace = $1::regnamespace`, schema).Scan(&size)
				return size, err
			},
			// The checkpoint keeps the server from writing during the next row's time.
			remove: func() error {
				_, err := admin.ExecContext(ctx, `DROP SCHEMA `+schema+` CASCADE`)
				_, flushed := admin.ExecContext(ctx, `CHECKPOINT`)
				return errors.Join(err, flushed)
			},
		}, err
	}, err
}
