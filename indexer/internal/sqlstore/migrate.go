package sqlstore

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// A migration takes a database from one schema version to the next. Its DDL is
// the file migrations/N.sql of each database's package, where N is the version
// that it leads to. In that file, the statements after a line "-- if kept: TABLE"
// run only in an index whose filter keeps the table, up to the next such line.
// A new database runs them all. Never edit a released one: add another.
//
// The DDL of all migrations runs in one transaction, which also marks every stored
// block as pending. rows.Deriver.Correct then brings those blocks' rows up to date.

// Version is the schema version that this release writes.
var Version = rows.Version

// checkVersion returns the schema's version, unless it is newer than ours.
func checkVersion(ctx context.Context, q Querier, d Dialect) (int, error) {
	version, err := d.Version(ctx, q)
	if err == nil && version > Version {
		err = fmt.Errorf("its schema is version %d, and this hlevm knows only up to %d: upgrade hlevm", version, Version)
	}
	return version, err
}

// migrateSchema runs the DDL of the migrations that come after a version.
func migrateSchema(ctx context.Context, q Querier, d Dialect, from int) (err error) {
	if from == Version {
		return nil
	}
	var layout rows.Layout
	if from > 0 {
		if layout, err = storedLayout(ctx, q); err != nil {
			return err
		}
	}
	for version := from + 1; version <= Version; version++ {
		if version == rows.TokenBalances.Since {
			if layout, err = gainBalances(ctx, q, layout); err != nil {
				return err
			}
		}
		script, err := fs.ReadFile(d.Migrations(), fmt.Sprintf("migrations/%d.sql", version))
		if err == nil {
			err = execAll(ctx, q, keptStatements(string(script), layout))
		}
		if err != nil {
			return fmt.Errorf("migrating to schema version %d: %w", version, err)
		}
	}
	return d.SetVersion(ctx, q, Version)
}

// gainBalances adds token_balances to a stored list of tables that has token_transfers.
func gainBalances(ctx context.Context, q Querier, old rows.Layout) (rows.Layout, error) {
	layout := old.GainingBalances()
	text, err := json.Marshal(layout)
	if err != nil || layout.KeepsBalances() == old.KeepsBalances() {
		return layout, err
	}
	return layout, setSetting(ctx, q, layoutSetting, string(text))
}

// keptStatements returns a script without its parts for tables that are not kept.
func keptStatements(script string, layout rows.Layout) string {
	var out strings.Builder
	kept := true
	for line := range strings.Lines(script) {
		if name, ok := strings.CutPrefix(line, "-- if kept:"); ok {
			kept = layout.Keeps(&rows.Table{Name: strings.TrimSpace(name)})
		}
		if kept {
			out.WriteString(line)
		}
	}
	return out.String()
}
