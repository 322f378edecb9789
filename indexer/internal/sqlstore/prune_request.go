package sqlstore

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
)

// PruneOptions is sqldb.PruneOptions.
type PruneOptions struct {
	Before                        uint64
	BeforeTime                    time.Time
	DryRun, KeepSpace, LockTables bool
	Log                           *slog.Logger
	OnProgress                    func(done, total uint64)
}

// PruneResult is sqldb.PruneResult.
type PruneResult struct {
	Removed, Coverage       indexer.Ranges
	BytesBefore, BytesAfter int64
	Shrunk                  bool
}

// Prune removes the old blocks. It calls open, which opens the database for writing, only once
// it has found that they can be removed.
func (d *Database) Prune(ctx context.Context, options PruneOptions, open func(context.Context) (Pruner, error)) (PruneResult, error) {
	result := PruneResult{Removed: indexer.Ranges{}}
	if (options.Before == 0) == options.BeforeTime.IsZero() {
		return result, errors.New("a prune needs either the first block to keep, or a time")
	}
	if options.KeepSpace && options.LockTables {
		return result, errors.New("a prune either keeps the space, or locks tables to give it back")
	}
	before := options.Before
	var todo indexer.Ranges
	err := d.Read(ctx, func(q Querier) (err error) {
		if before == 0 {
			if before, err = firstSince(ctx, q, options.BeforeTime); err != nil {
				return err
			}
		}
		if todo, err = prunable(ctx, q, before); err != nil {
			return err
		}
		if err = checkPrunable(ctx, q, todo); err == nil {
			result.BytesBefore, err = d.Dialect.Size(ctx, q)
		}
		return err
	})
	if err != nil {
		return result, err
	}
	if !options.DryRun {
		if todo, result.Shrunk, err = openAndPrune(ctx, before, options, open); err != nil {
			result.Removed = append(result.Removed, todo...)
			return result, err
		}
	}
	result.Removed = append(result.Removed, todo...)
	err = d.Read(ctx, func(q Querier) error {
		covered, err := Coverage(ctx, q, block.NoSystemTxs)
		if err != nil {
			return err
		}
		result.Coverage = append(indexer.Ranges{}, covered.Subtract(todo)...)
		result.BytesAfter, err = d.Dialect.Size(ctx, q)
		return err
	})
	return result, err
}

func openAndPrune(ctx context.Context, before uint64, options PruneOptions, open func(context.Context) (Pruner, error)) (removed indexer.Ranges, shrunk bool, err error) {
	pruner, err := open(ctx)
	if err != nil {
		return nil, false, err
	}
	if removed, err = pruner.removeBefore(ctx, before, options.OnProgress); err == nil && !options.KeepSpace {
		shrunk, err = pruner.shrink(ctx)
	}
	return removed, shrunk, errors.Join(err, pruner.Close())
}
