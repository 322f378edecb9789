package parquet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/sqldb"
)

// exportBlocks is the most blocks that are read from a database at once.
const exportBlocks = 200

// ExportOptions say what Export writes.
type ExportOptions struct {
	Options
	// From and To bound the blocks. Zero is not set.
	From, To uint64
	// Log takes notices. Nil discards them.
	Log *slog.Logger
	// OnProgress, if set, is told how many of the blocks to write are done.
	OnProgress func(done, total uint64)
}

// Export writes a database's tables to the dataset at a directory or
// s3://BUCKET[/PREFIX], in the files that Open's Store would make. It skips the
// blocks that are there already, unless the database knows more of them or an
// older release wrote their files. It returns what it did also after an error.
func Export(ctx context.Context, db *sqldb.Reader, location string, options ExportOptions) (indexer.Result, error) {
	at, err := openPlace(ctx, location)
	if err != nil {
		return indexer.Result{}, err
	}
	e := &export{db: db.Database(), options: options}
	var layout rows.Layout
	var offered holding
	err = e.db.Read(ctx, func(q sqlstore.Querier) (err error) {
		if layout, err = e.db.Layout(ctx, q); err != nil {
			return err
		}
		if caveat, err := sqlstore.ProjectCaveat(ctx, q); err != nil || caveat != "" {
			return cmp.Or(err, fmt.Errorf("finished files could not take the rows that its project still lacks: %s", caveat))
		}
		offered, err = coverageOf(ctx, q, indexer.Range{Last: math.MaxInt64})
		return err
	})
	if err != nil {
		return indexer.Result{}, err
	}
	if e.data, err = openDataset(ctx, at, db.Network(), options.Options, options.Log, func(have *rows.Layout) (rows.Layout, error) {
		if have != nil && !have.HasTraces() && layout.HasTraces() {
			orDiscard(options.Log).Warn(fmt.Sprintf("%s was started without traces, so they are not exported: write to another place for those", at))
			layout.Traces = nil
		}
		return layout, nil
	}); err != nil {
		return indexer.Result{}, explain(at, err)
	}
	offered = e.data.keepable(offered)
	before := e.data.holding()
	err = e.run(ctx, before, offered)
	// What was taken before an error or an interrupt is whole blocks, and is kept.
	err = errors.Join(err, explain(at, e.data.flush(context.WithoutCancel(ctx))))
	after := e.data.holding()
	e.data.warnOfOutdated()
	return indexer.Result{
		Added: after.blocks().Subtract(before.blocks()), Reindexed: before.gains(after).Intersect(before.blocks()), Coverage: after.blocks(),
	}, err
}

// export is the state of one call of Export.
type export struct {
	db            *sqlstore.Database
	data          *dataset
	options       ExportOptions
	withoutTokens bool
}

func (e *export) run(ctx context.Context, have, offered holding) error {
	asked := indexer.Between(max(e.options.From, 1), cmp.Or(e.options.To, math.MaxInt64))
	if len(offered.blocks().Intersect(asked)) == 0 {
		return fmt.Errorf("there is no block to export: the database's are %s", offered.blocks())
	}
	if err := e.db.Read(ctx, func(q sqlstore.Querier) error { return e.readTokens(ctx, q) }); err != nil {
		return err
	}
	if offered = offered.within(e.data.share(offered.blocks().Intersect(asked))); e.withoutTokens {
		offered.WithoutTokens = offered.blocks()
	}
	todo, done := have.gains(offered), uint64(0)
	// Each piece is read in its own snapshot, since a long one would keep the database's
	// write-ahead log from being cleared. A block's rows and its level of detail come from
	// the same snapshot.
	for span, err := range sqlstore.Pieces(ctx, e.db.DB, todo, exportBlocks) {
		if err != nil {
			return err
		}
		var fresh holding
		var records []*rows.Record
		err = e.db.Read(ctx, func(q sqlstore.Querier) (err error) {
			if fresh, err = coverageOf(ctx, q, span); err != nil {
				return err
			}
			blocks, err := e.db.ReadCorrected(ctx, q, e.data.tables, span)
			records, fresh.Current = recordsOf(blocks.Rows, span), fresh.Current.Subtract(blocks.Unconfirmed)
			return err
		})
		if err != nil {
			return err
		}
		if fresh = e.data.keepable(fresh).within(indexer.Ranges{span}); e.withoutTokens {
			fresh.WithoutTokens = fresh.blocks()
		}
		if err := e.data.write(context.WithoutCancel(ctx), fresh, records); err != nil {
			return explain(e.data.place, err)
		}
		if done += span.Count(); e.options.OnProgress != nil {
			e.options.OnProgress(done, todo.Count())
		}
	}
	return nil
}

func (e *export) readTokens(ctx context.Context, q sqlstore.Querier) (err error) {
	if !needsTokens(e.data.tables...) {
		return nil
	}
	if e.db.Version > 1 {
		if e.data.tokens, err = sqlstore.Tokens(ctx, q); err != nil {
			return err
		}
	}
	if e.withoutTokens = len(e.data.tokens) == 0; e.withoutTokens && !e.options.WithoutTokens {
		return fmt.Errorf("%w: the database has none (hlevm refresh adds it)", ErrNoTokens)
	}
	n, err := sqlstore.Incomplete(ctx, q, e.data.manifest.Layout)
	if n > 0 && !e.withoutTokens {
		e.data.log.Warn(fmt.Sprintf("%d rows concern a contract whose token is unknown, and are exported with NULL for what depends on it", n))
	}
	return err
}

// coverageOf returns what a database holds. Its list of current blocks is right within a span.
func coverageOf(ctx context.Context, q sqlstore.Querier, span indexer.Range) (h holding, err error) {
	for detail := range h.Coverage {
		if h.Coverage[detail], err = sqlstore.Coverage(ctx, q, block.Detail(detail)); err != nil {
			return h, err
		}
	}
	if h.Traced, err = sqlstore.Traced(ctx, q, block.ByProvider); err != nil {
		return h, err
	}
	if h.Replayed, err = sqlstore.Traced(ctx, q, block.ByReplay); err != nil {
		return h, err
	}
	unconfirmed, err := sqlstore.Unconfirmed(ctx, q, span)
	h.Current = h.blocks().Subtract(unconfirmed)
	return h, err
}

// recordsOf returns the rows of the blocks in span that have any.
func recordsOf(blocks [][]rows.Rows, span indexer.Range) (records []*rows.Record) {
	for i, stored := range blocks {
		for row := range stored[0].All(rows.Blocks) {
			records = append(records, &rows.Record{Link: linkOf(span.First+uint64(i), row[hashColumn].Bytes, row[parentColumn].Bytes), Tables: stored})
		}
	}
	return records
}
