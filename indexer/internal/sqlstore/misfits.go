package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// An ABI that differs from its contract leaves tables short, and nothing fails. The usual
// cause is a signature that was typed without "indexed". This file finds the signs of that.

// Misfits says, for each chosen table of a known contract's events or calls, whether some
// rows had its topic or selector and did not fit it. A table that takes any contract's logs
// is left out, since other contracts may use its topic in another way.
func Misfits(ctx context.Context, q Querier, d *rows.Deriver, chosen func(table string) bool) (notes []string, err error) {
	var tables []string
	for _, t := range d.ProjectTables() {
		tables = append(tables, t.Name)
	}
	for _, e := range d.Layout.Events {
		if len(e.Addresses) > 0 {
			tables = append(tables, e.Table)
		}
	}
	if len(tables) == 0 {
		return nil, nil
	}
	counts, _, err := Counts(ctx, q)
	if err != nil {
		return nil, err
	}
	for _, table := range tables {
		kept, column, what, advice := rows.UndecodedLogs, "event_table", "logs", `; check the ABI, and which parameters are "indexed"`
		if strings.HasPrefix(table, "call_") {
			kept, column, what, advice = rows.UndecodedCalls, "call_table", "calls", ""
		}
		if counts[kept.Name] == 0 || !chosen(table) {
			continue
		}
		var number uint64
		var reason string
		query := `SELECT block_number, reason FROM ` + kept.Name + ` WHERE ` + column + ` = $1 LIMIT 1`
		switch err := q.QueryRowContext(ctx, query, table).Scan(&number, &reason); {
		case err == nil:
			notes = append(notes, fmt.Sprintf("%s lacks the %s that do not fit its ABI, which are in %s. One is in block %d: %s%s", table, what, kept.Name, number, reason, advice))
		case !errors.Is(err, sql.ErrNoRows):
			return nil, err
		}
	}
	return notes, nil
}

// childless names the project's factories that have announced nothing in the stored blocks.
func childless(ctx context.Context, q Querier, d *rows.Deriver) (notes []string, err error) {
	parts, err := Parts(ctx, q, d.Layout)
	empty := map[string]bool{}
	for _, p := range parts { // a factory comes before its children
		empty[p.Name] = p.Factory != "" && p.Addresses == 0
		if !empty[p.Name] || empty[p.Factory] || len(p.Coverage) == 0 || len(p.Lacking) > 0 {
			continue
		}
		notes = append(notes, fmt.Sprintf(`%[1]s has announced no %[2]s in blocks %[3]s. If it should have, check its address, and its event %[4]s with the parameters that are "indexed"`,
			p.Factory, p.Name, p.Coverage, d.Layout.Project.Contract(p.Name).Factory.Event.Name))
	}
	return notes, err
}

// warnOfMisfits logs each note of Misfits and childless once. Calls are left out: anyone can
// send one that does not fit.
func (s *Store) warnOfMisfits(ctx context.Context) error {
	d := s.known.Load().deriver
	return s.write(ctx, func(conn *sql.Conn) error {
		notes, err := Misfits(ctx, conn, d, func(table string) bool { return strings.HasPrefix(table, "event_") })
		if err != nil {
			return err
		}
		more, err := childless(ctx, conn, d)
		for _, note := range append(notes, more...) {
			if _, said := s.said.LoadOrStore(note, true); !said {
				s.log.Warn(note)
			}
		}
		return err
	})
}
