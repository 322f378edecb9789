package postgres

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"slices"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// versionTable marks a schema as an index, and has its version.
const versionTable = "hlevm_schema"

const ownRelations = ` FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE n.nspname = current_schema()`

//go:embed migrations
var migrations embed.FS

func (*dialect) Migrations() fs.FS { return migrations }

func (*dialect) Version(ctx context.Context, q sqlstore.Querier) (version int, err error) {
	// A schema that has only an extension's views, such as pg_stat_statements, counts as empty.
	names, err := sqlstore.Column[string](ctx, q, `SELECT relname`+ownRelations+` AND relkind IN ('r', 'p', 'v', 'm', 'f')
		AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e') ORDER BY 1`)
	switch {
	case err != nil:
		return 0, err
	case slices.Contains(names, versionTable):
		err = q.QueryRowContext(ctx, `SELECT version FROM `+versionTable).Scan(&version)
		return version, err
	case len(names) > 0:
		return 0, fmt.Errorf("it is not an hlevm index (it has a table %q), and was left as it is: use another database, or an empty schema with ?search_path=NAME", names[0])
	}
	var encoding string
	if err = q.QueryRowContext(ctx, `SHOW server_encoding`).Scan(&encoding); err == nil && encoding != "UTF8" && encoding != "SQL_ASCII" {
		err = fmt.Errorf("its encoding is %s, which cannot hold every token's name: make a database with createdb --encoding UTF8 --template template0", encoding)
	}
	return 0, err
}

func (*dialect) SetVersion(ctx context.Context, q sqlstore.Querier, version int) error {
	_, err := q.ExecContext(ctx, fmt.Sprintf(`CREATE TABLE IF NOT EXISTS %[1]s (version integer PRIMARY KEY CHECK (version > 0));
		DELETE FROM %[1]s; INSERT INTO %[1]s VALUES (%[2]d)`, versionTable, version))
	return err
}

func (d *dialect) Tables(ctx context.Context, q sqlstore.Querier) ([]*rows.Table, error) {
	return sqlstore.Catalog(ctx, q, d, `SELECT t.relname, attname, format_type(atttypid, NULL) FROM pg_attribute
		JOIN (SELECT c.oid, relname`+ownRelations+` AND relkind = 'r' AND relname <> '`+versionTable+`') t ON t.oid = attrelid
		WHERE attnum > 0 AND NOT attisdropped ORDER BY t.relname, attnum`)
}

func (*dialect) Indexes(ctx context.Context, q sqlstore.Querier) ([]string, error) {
	return sqlstore.Column[string](ctx, q, `SELECT relname`+ownRelations+` AND relkind = 'i'`)
}

func (*dialect) Size(ctx context.Context, q sqlstore.Querier) (size int64, err error) {
	err = q.QueryRowContext(ctx, `SELECT coalesce(sum(pg_total_relation_size(c.oid)), 0)::bigint`+ownRelations+` AND relkind = 'r'`).Scan(&size)
	return size, err
}
