package parquet

import (
	"context"
	"fmt"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
)

// Traced implements indexer.TraceStore.
func (s *Store) Traced(_ context.Context, basis block.Basis) (indexer.Ranges, error) {
	if !s.data.manifest.HasTraces() {
		return nil, indexer.ErrNoTraceTables
	}
	if basis == block.ByReplay {
		return s.data.holding().Replayed, nil
	}
	return s.data.holding().Traced, nil
}

// NoteTraceStop implements indexer.TraceStore. A dataset has no place for the note.
func (s *Store) NoteTraceStop(context.Context, *indexer.TraceError) error { return nil }

// Unsaved implements indexer.TraceStore: a kill loses the range that is not written yet.
func (s *Store) Unsaved() indexer.Ranges {
	if d := s.data.draft; d != nil {
		return indexer.Ranges{d.span}
	}
	return nil
}

// keepable returns a holding without the traces that the dataset has no tables for.
func (d *dataset) keepable(h holding) holding {
	if !d.manifest.HasTraces() {
		h.Traced, h.Replayed = nil, nil
	}
	return h
}

// warnOfUntraced names the blocks that have files of the trace tables, and no rows in them.
func (d *dataset) warnOfUntraced() {
	if h := d.holding(); d.manifest.HasTraces() && len(h.blocks().Subtract(h.Traced)) > 0 {
		d.log.Warn(fmt.Sprintf("%s: blocks %s have no traces, so the trace tables lack their rows: traced_blocks has the others", d.place, h.blocks().Subtract(h.Traced)))
	}
}
