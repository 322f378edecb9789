package sqlstore

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// A clone takes every row of another index as it is, the bookkeeping too, so it claims
// exactly what that index does. The tables are those that the layout gives an empty
// database, as its catalog lists them. So no table can be forgotten here.

// cloneBytes is about how many bytes of rows a clone holds at once.
const cloneBytes = 4 << 20

// ErrNotEmpty reports a clone into a database that has blocks of its own.
var ErrNotEmpty = errors.New("it has blocks already, and a clone needs a new database")

// Cloning is a store's part in a clone.
type Cloning struct{ *Store }

// Cloning returns the store's part in a clone.
func (s *Store) Cloning() Cloning { return Cloning{s} }

// IsEmpty reports whether the store has never had a block.
func (s Cloning) IsEmpty(ctx context.Context) (empty bool, err error) {
	err = s.write(ctx, func(conn *sql.Conn) error {
		empty, err = isEmpty(ctx, conn)
		return err
	})
	return empty, err
}

func isEmpty(ctx context.Context, q Querier) (bool, error) {
	var runs int
	err := q.QueryRowContext(ctx, `SELECT (SELECT count(*) FROM coverage) + (SELECT count(*) FROM detail_coverage)`).Scan(&runs)
	return runs == 0, err
}

// Clone fills an empty store from a snapshot of another index, in one transaction. It leaves
// the lookup indexes to Finish. progress is told how many rows are copied.
func (s Cloning) Clone(ctx context.Context, from *Database, q Querier, progress func(done, total uint64)) error {
	deriver, err := from.Deriver(ctx, q)
	if err != nil {
		return err
	}
	c := &copying{from: from, q: q, progress: progress}
	if c.counts, _, err = Counts(ctx, q); err != nil {
		return err
	}
	var next rules
	err = s.writeAlone(ctx, func(to *commit) error {
		if empty, err := isEmpty(ctx, to.conn); err != nil {
			return err
		} else if !empty {
			return ErrNotEmpty
		}
		old := to.deriver
		to.deriver, c.to, c.done = deriver, to, 0
		if err := (&opening{commit: *to}).recreate(ctx, old); err != nil {
			return err
		}
		if err := c.copyTables(ctx); err != nil {
			return err
		}
		// Other writers learn of the new layout from a revision that they have not seen.
		if err := setSetting(ctx, to.conn, revisionSetting, to.revision); err != nil {
			return err
		}
		next.deriver = deriver
		next.revision, err = revise(ctx, to.conn, true)
		return err
	})
	if err == nil {
		s.known.Store(&next)
	}
	return err
}

// copying is the transaction of Clone.
type copying struct {
	from     *Database
	q        Querier
	to       *commit
	counts   map[string]int64
	done     uint64
	progress func(done, total uint64)
}

func (c *copying) copyTables(ctx context.Context) error {
	tables, err := c.to.dialect.Tables(ctx, c.to.conn)
	if err != nil {
		return err
	}
	theirs, err := c.from.Dialect.Tables(ctx, c.q)
	if err != nil {
		return err
	}
	var total uint64
	for _, t := range tables {
		total += uint64(c.counts[t.Name])
		if !slices.ContainsFunc(theirs, hasName(t.Name)) {
			return fmt.Errorf("it has a table %q, which %s lacks: clone into a new database", t.Name, c.from.Dialect)
		}
	}
	for _, t := range theirs {
		if !slices.ContainsFunc(tables, hasName(t.Name)) {
			c.to.log.Warn(fmt.Sprintf("the table %q is not hlevm's, and is not copied", t.Name))
		}
	}
	described := c.to.deriver.Tables()
	for _, t := range tables {
		// A description knows an amount from other text, which SQLite's catalog does not.
		if at := slices.IndexFunc(described, hasName(t.Name)); at >= 0 {
			t = described[at]
		}
		if err := c.copyTable(ctx, t, total); err != nil {
			return fmt.Errorf("copying %s from %s: %w", t.Name, c.from.Dialect, err)
		}
	}
	return nil
}

func hasName(name string) func(*rows.Table) bool {
	return func(t *rows.Table) bool { return t.Name == name }
}

func (c *copying) copyTable(ctx context.Context, t *rows.Table, total uint64) error {
	if err := execAll(ctx, c.to.conn, `DELETE FROM `+rows.Quote(t.Name)); err != nil {
		return err
	}
	// The columns are qualified, since SQLite takes a quoted name that it does not find for text.
	columns := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		columns[i] = "t." + rows.Quote(column.Name)
	}
	uninterrupted := context.WithoutCancel(ctx)
	result, err := c.q.QueryContext(uninterrupted, `SELECT `+strings.Join(columns, ", ")+` FROM `+rows.Quote(t.Name)+` t`)
	if err != nil {
		return err
	}
	defer result.Close()
	var page rows.Rows
	var copied int64
	targets := slices.Repeat([]any{packer{&page}}, len(t.Columns))
	want, isCounted := c.counts[t.Name]
	for more := true; more; page.Data, page.Count = page.Data[:0], 0 {
		for len(page.Data) < cloneBytes && more {
			if more = result.Next(); more {
				if err := result.Scan(targets...); err != nil {
					return err
				}
				page.End()
			}
		}
		if err := errors.Join(ctx.Err(), result.Err(), checkTypes(t, page)); err != nil {
			return err
		}
		if page.Count == 0 {
			break
		}
		if err := c.to.dialect.Insert(uninterrupted, c.to.conn, t, []rows.Rows{page}); err != nil {
			return err
		}
		if copied += int64(page.Count); isCounted {
			c.done += uint64(page.Count)
			c.progress(min(c.done, total), total)
		}
	}
	if isCounted && copied != want {
		return fmt.Errorf("it has %d rows, but %d were stored, so it has been edited or damaged", copied, want)
	}
	return nil
}

// checkTypes refuses a value that an edit has given another type, which SQLite allows.
func checkTypes(t *rows.Table, page rows.Rows) error {
	for row := range page.All(t) {
		for i, v := range row {
			column := t.Columns[i]
			if v.Kind != rows.KindNull && (v.Kind != column.Type.Kind() || column.Type == rows.Amount && !isInteger(v.Bytes)) {
				return fmt.Errorf("its column %s holds %.70s, which is not of that column's type", column.Name, v)
			}
		}
	}
	return nil
}

func isInteger(text []byte) bool {
	digits := bytes.TrimPrefix(text, []byte("-"))
	return len(digits) > 0 && len(digits) < 1000 && !slices.ContainsFunc(digits, func(c byte) bool { return c < '0' || c > '9' })
}

// Extras names what an index has that its whole blocks would not give another one.
func (d *Database) Extras(ctx context.Context, q Querier) (extras []string, err error) {
	layout, err := storedLayout(ctx, q)
	if err != nil {
		return nil, err
	}
	if !layout.Filter.IsZero() {
		extras = append(extras, "filter")
	}
	if len(layout.Events) > 0 {
		extras = append(extras, "ABIs")
	}
	if layout.Project != nil {
		extras = append(extras, "project")
	}
	if layout.HasTraces() {
		extras = append(extras, "traces")
	}
	counts, _, err := Counts(ctx, q)
	if err != nil {
		return nil, err
	}
	if counts[rows.CoreLedger.Name] > 0 {
		extras = append(extras, "entries of Core's ledger")
	}
	gone, err := Pruned(ctx, q)
	if len(gone) > 0 && layout.KeepsBalances() {
		extras = append(extras, "balances of pruned blocks")
	}
	return extras, err
}

// Fits reports whether options ask for nothing that the index does not have.
func (d *Database) Fits(ctx context.Context, q Querier, options indexer.StoreOptions) (bool, error) {
	layout, err := storedLayout(ctx, q)
	if err != nil {
		return false, err
	}
	options.Log = nil
	next, changed, err := layout.With(options, true)
	return err == nil && len(changed) == 0 && next.Project.Equal(layout.Project) && next.HasTraces() == layout.HasTraces(), nil
}

// Contains reports whether the store has another index's layout, and knows as much as it of
// all of its blocks and of Core's ledger.
func (s Cloning) Contains(ctx context.Context, q Querier) (contains bool, err error) {
	theirs, err := readHoldings(ctx, q)
	if err != nil {
		return false, err
	}
	err = s.write(ctx, func(conn *sql.Conn) error {
		ours, err := readHoldings(ctx, conn)
		contains = ours.layout == theirs.layout
		for name, set := range theirs.sets {
			contains = contains && len(set.Subtract(ours.sets[name])) == 0
		}
		return err
	})
	return contains, err
}

// holdings are an index's layout, and by some name each set of blocks or times that grows as
// the index learns more.
type holdings struct {
	layout string
	sets   map[string]indexer.Ranges
}

func readHoldings(ctx context.Context, q Querier) (h holdings, err error) {
	h.sets = map[string]indexer.Ranges{}
	if h.layout, err = setting(ctx, q, layoutSetting); err != nil {
		return h, err
	}
	stored, err := Coverage(ctx, q, block.NoSystemTxs)
	if err != nil {
		return h, err
	}
	for _, basis := range bases {
		if h.sets["traced by "+basis.String()], err = Traced(ctx, q, basis); err != nil {
			return h, err
		}
	}
	for detail := range block.Complete + 1 {
		if h.sets[fmt.Sprint("stored ", int(detail))], err = Coverage(ctx, q, detail); err != nil {
			return h, err
		}
		if h.sets[fmt.Sprint("counted ", int(detail))], err = counted(ctx, q, detail); err != nil {
			return h, err
		}
	}
	for _, flaw := range []runs{skipped, withoutPrecompiles, unconfirmed, withoutWraps} {
		marked, err := flaw.touching(ctx, q, everyBlock)
		if err != nil {
			return h, err
		}
		h.sets[fmt.Sprint("unmarked ", int(flaw))] = stored.Subtract(marked)
	}
	layout, err := storedLayout(ctx, q)
	if err != nil {
		return h, err
	}
	if layout.Project != nil {
		b, err := readBacklog(ctx, q)
		if err != nil {
			return h, err
		}
		for _, c := range layout.Project.Contracts {
			h.sets["contract "+c.Name] = stored.Subtract(b.lag(c.Name))
		}
		for _, a := range layout.Project.Accounts {
			h.sets["account "+a.Name()] = stored.Subtract(b.lag(a.Name()))
		}
	}
	if counts, _, err := Counts(ctx, q); err != nil || counts[rows.CoreLedger.Name] == 0 { // an older schema has no such table
		return h, err
	}
	ledgers, err := LedgerCoverage(ctx, q)
	for account, times := range ledgers {
		h.sets["ledger "+account.Hex()] = times
	}
	return h, err
}
