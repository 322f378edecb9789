package sqlstore

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// A block's traces are stored with its other rows or later. They may stay when a better copy of
// the block replaces those rows.

// tracedBy are the blocks whose traces have at least some basis.
func tracedBy(basis block.Basis) runs { return -20 - runs(basis) }

var bases = []block.Basis{block.ByProvider, block.ByReplay}

func isTraceTable(t *rows.Table) bool { return slices.Contains(rows.Traces, t) }

// Traced returns the blocks whose traces have at least some basis.
func Traced(ctx context.Context, q Querier, basis block.Basis) (indexer.Ranges, error) {
	return tracedBy(basis).touching(ctx, q, everyBlock)
}

// Traced implements indexer.TraceStore.
func (s *Store) Traced(ctx context.Context, basis block.Basis) (blocks indexer.Ranges, err error) {
	if !s.known.Load().deriver.Layout.HasTraces() {
		return nil, indexer.ErrNoTraceTables
	}
	err = s.write(ctx, func(conn *sql.Conn) error {
		blocks, err = Traced(ctx, conn, basis)
		return err
	})
	return blocks, err
}

// Unsaved implements indexer.TraceStore.
func (*Store) Unsaved() indexer.Ranges { return nil }

// TraceStop is sqldb.TraceStop.
type TraceStop struct {
	Block uint64 `json:"block"`
	Basis string `json:"basis"`
	Cause string `json:"cause"`
}

// NoteTraceStop implements indexer.TraceStore.
func (s *Store) NoteTraceStop(ctx context.Context, stop *indexer.TraceError) error {
	text, err := json.Marshal(TraceStop{stop.Number, stop.Basis.String(), stop.Err.Error()})
	if err != nil {
		return err
	}
	return s.write(ctx, func(conn *sql.Conn) error { return setSetting(ctx, conn, traceStopSetting, string(text)) })
}

// LastTraceStop returns where a tracer last stopped, or nil if none has or it has since got past that block.
func LastTraceStop(ctx context.Context, q Querier) (*TraceStop, error) {
	text, err := setting(ctx, q, traceStopSetting)
	if err != nil || text == "" {
		return nil, err
	}
	stop := new(TraceStop)
	if err := json.Unmarshal([]byte(text), stop); err != nil {
		return nil, fmt.Errorf("the setting %s: %w", traceStopSetting, err)
	}
	passed := []runs{tracedBy(block.ByProvider), pruned}
	span := indexer.Range{First: stop.Block, Last: stop.Block}
	if stop.Basis == block.ByReplay.String() { // it may stop at a block that is not stored
		passed, span.Last = []runs{tracedBy(block.ByReplay)}, everyBlock.Last
	}
	for _, level := range passed {
		if blocks, err := level.touching(ctx, q, span); err != nil || blocks.Overlaps(span) {
			return nil, err
		}
	}
	return stop, nil
}

// traceLevels has, at each basis, some of the blocks that are traced with at least that.
type traceLevels [block.ByReplay + 1]indexer.Ranges

func readTraceLevels(ctx context.Context, q Querier, span indexer.Range) (levels traceLevels, err error) {
	for _, basis := range bases {
		if levels[basis], err = tracedBy(basis).touching(ctx, q, span); err != nil {
			break
		}
	}
	return levels, err
}

func (l traceLevels) basis(number uint64) (firmest block.Basis) {
	for _, basis := range bases {
		if l[basis].Contains(number) {
			firmest = basis
		}
	}
	return firmest
}

// traceChange is what a commit does to the trace tables.
type traceChange struct {
	before traceLevels
	// dropped are the blocks whose traces go, and added the records whose traces are stored.
	dropped []indexer.Range
	added   []*rows.Record
	// late are those of added whose blocks stay as they are stored.
	late []*rows.Record
}

func (c *commit) readTraced(ctx context.Context, span indexer.Range) (err error) {
	if c.deriver.Layout.HasTraces() {
		c.traces.before, err = readTraceLevels(ctx, c.conn, span)
	}
	return err
}

// stored returns the basis of the traces that a block still has. Blocks must come in ascending order.
func (t *traceChange) stored(number uint64) block.Basis {
	if n := len(t.dropped); n > 0 && t.dropped[n-1].Last == number {
		return 0
	}
	return t.before.basis(number)
}

func (t *traceChange) drop(number uint64) {
	if t.stored(number) != 0 {
		t.dropped = append(t.dropped, indexer.Range{First: number, Last: number})
	}
}

// replace notes that a record takes the place of a stored block. That block's traces stay
// only if they still fit, which is so if neither the filter nor the numbering bears on them.
func (t *traceChange) replace(r *rows.Record, stillFit bool) {
	if !stillFit {
		t.drop(r.Number)
	}
}

// offer takes a record's traces if they are firmer than the stored ones, and reports whether it did.
func (t *traceChange) offer(r *rows.Record) bool {
	if r.Basis <= t.stored(r.Number) {
		return false
	}
	t.drop(r.Number)
	t.added = append(t.added, r)
	return true
}

func (c *commit) storeTraces(ctx context.Context) error {
	for _, span := range indexer.NewRanges(c.traces.dropped...) {
		if err := c.delete(ctx, c.deriver.Layout.TraceTables(), span); err != nil {
			return err
		}
	}
	for i, t := range c.deriver.Tables() {
		var batch []rows.Rows
		var err error
		switch {
		case isTraceTable(t):
			for _, r := range c.traces.added {
				batch = append(batch, r.Tables[i])
			}
		case t == rows.TransactionHashes, c.deriver.Layout.IsNarrow() && (t == rows.Transactions || t == rows.PrecompileReads):
			batch, err = c.lacking(ctx, t, i)
		}
		if err == nil {
			err = c.insertRows(ctx, t, batch)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// lacking returns the rows that the late records have in the i-th table, and that are not
// stored: a filter keeps them only for the sake of a trace. The table must begin with its
// key, which is two or three integers.
func (c *commit) lacking(ctx context.Context, t *rows.Table, i int) ([]rows.Rows, error) {
	keyOf := func(row []rows.Value) (key [3]int64) {
		for j := range t.Key {
			key[j] = row[j].Int
		}
		return key
	}
	keys, stored := &rows.Table{Name: t.Name, Columns: t.Columns[:len(t.Key)]}, map[[3]int64]bool{}
	for _, span := range numbersOf(c.traces.late, 0) {
		some, err := ReadRows(ctx, c.conn, keys, `block_number BETWEEN $1 AND $2`, span.First, span.Last)
		if err != nil {
			return nil, err
		}
		for row := range some.All(keys) {
			stored[keyOf(row)] = true
		}
	}
	var out rows.Rows
	for _, r := range c.traces.late {
		for row := range r.Tables[i].All(t) {
			if !stored[keyOf(row)] {
				out.Row(row)
			}
		}
	}
	return []rows.Rows{out}, nil
}

// coverTraces brings the runs of traced blocks up to date. It comes after Serialize.
func (c *commit) coverTraces(ctx context.Context) error {
	dropped := indexer.NewRanges(c.traces.dropped...)
	for _, basis := range bases {
		firm := slices.DeleteFunc(slices.Clone(c.traces.added), func(r *rows.Record) bool { return r.Basis < basis })
		if err := tracedBy(basis).remove(ctx, c.conn, dropped); err != nil {
			return err
		}
		if err := tracedBy(basis).add(ctx, c.conn, numbersOf(firm, 0)); err != nil {
			return err
		}
	}
	if lost := dropped.Subtract(numbersOf(c.traces.added, 0)); len(lost) > 0 {
		if _, said := c.said.LoadOrStore("lost traces", true); !said {
			c.log.Warn(fmt.Sprintf("blocks from %d on are stored again without traces, and lose those that they had, which may no longer be whole: hlevm status lists them", lost[0].First))
		}
	}
	return nil
}

// CheckTraces returns what is wrong with the traces of each of a span's damaged blocks.
func CheckTraces(ctx context.Context, q Querier, layout rows.Layout, span indexer.Range) (map[uint64]error, error) {
	if !layout.HasTraces() {
		return nil, nil
	}
	levels, err := readTraceLevels(ctx, q, span)
	if err != nil {
		return nil, err
	}
	tables, damaged := layout.TraceTables(), map[uint64]error{}
	blocks, err := ReadStored(ctx, q, tables, span)
	for i, stored := range blocks {
		number := span.First + uint64(i)
		if err := rows.CheckTraces(tables, stored, levels.basis(number)); err != nil {
			damaged[number] = err
		}
	}
	return damaged, err
}
