package sqldb

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// PruneOptions say what a store's Prune removes. Set Before or BeforeTime.
type PruneOptions struct {
	// Before is the first block to keep.
	Before uint64
	// BeforeTime keeps the blocks from that time on.
	BeforeTime time.Time
	// DryRun only reports what would be removed.
	DryRun bool
	// KeepSpace leaves the freed space in the database, for new blocks to fill.
	KeepSpace bool
	// LockTables lets PostgreSQL give the space back, which it can only by writing each table
	// anew. Every reader and writer of that table waits meanwhile.
	LockTables bool
	// Log takes notices. Nil discards them.
	Log *slog.Logger
	// OnProgress, if set, is called after each transaction.
	OnProgress func(done, total uint64)
}

// PruneResult is what a prune did. Removed is valid after an error too.
type PruneResult struct {
	Removed  indexer.Ranges `json:"removed"`
	Coverage indexer.Ranges `json:"coverage"`
	// BytesBefore and BytesAfter are the database's sizes.
	BytesBefore int64 `json:"bytesBefore"`
	BytesAfter  int64 `json:"bytesAfter"`
	// Shrunk is false if freed space is still in the database. Without KeepSpace, that is so
	// for PostgreSQL without LockTables, and for a SQLite file that an older release made and
	// an indexer is writing to.
	Shrunk bool `json:"shrunk"`
}

// Prune is for the store packages, which say how to open the database for writing.
func (r *Reader) Prune(ctx context.Context, options PruneOptions, open func(context.Context) (sqlstore.Pruner, error)) (PruneResult, error) {
	result := PruneResult{Removed: indexer.Ranges{}}
	if (options.Before == 0) == options.BeforeTime.IsZero() {
		return result, errors.New("a prune needs either the first block to keep, or a time")
	}
	if options.KeepSpace && options.LockTables {
		return result, errors.New("a prune either keeps the space, or locks tables to give it back")
	}
	before := options.Before
	var todo indexer.Ranges
	err := r.db.Read(ctx, func(q sqlstore.Querier) (err error) {
		if before == 0 {
			if before, err = sqlstore.FirstSince(ctx, q, options.BeforeTime); err != nil {
				return err
			}
		}
		if todo, err = sqlstore.Prunable(ctx, q, before); err != nil {
			return err
		}
		if err = sqlstore.CheckPrunable(ctx, q, todo); err == nil {
			result.BytesBefore, err = r.db.Dialect.Size(ctx, q)
		}
		return err
	})
	if err != nil {
		return result, err
	}
	if !options.DryRun {
		if todo, result.Shrunk, err = prune(ctx, before, options, open); err != nil {
			result.Removed = append(result.Removed, todo...)
			return result, err
		}
	}
	result.Removed = append(result.Removed, todo...)
	status, err := r.Status(ctx)
	result.Coverage, result.BytesAfter = append(indexer.Ranges{}, status.Coverage.Subtract(todo)...), status.SizeBytes
	return result, err
}

func prune(ctx context.Context, before uint64, options PruneOptions, open func(context.Context) (sqlstore.Pruner, error)) (removed indexer.Ranges, shrunk bool, err error) {
	pruner, err := open(ctx)
	if err != nil {
		return nil, false, err
	}
	if removed, err = pruner.Before(ctx, before, options.OnProgress); err == nil && !options.KeepSpace {
		shrunk, err = pruner.Shrink(ctx)
	}
	return removed, shrunk, errors.Join(err, pruner.Close())
}

var word = regexp.MustCompile(`\w+|,`)

// readsOnlyLasting reports whether each FROM and JOIN of a query, and each comma in their lists,
// names a table that a prune leaves alone. Any other name may be a view of pruned rows.
func readsOnlyLasting(words []string) (some bool) {
	inList := false
	for i := 1; i < len(words); i++ {
		before := words[i-1]
		if slices.Contains([]string{"from", "select", "group", "order"}, before) {
			inList = before == "from"
		}
		if namesTable := before == "from" || before == "join" || before == "," && inList; !namesTable || words[i] == "select" {
			continue
		}
		if some = slices.ContainsFunc(rows.Lasting, func(t *rows.Table) bool { return t.Name == words[i] }); !some {
			return false
		}
	}
	return some
}

// Omissions says what the answer to a query may leave out: pruned blocks, headers and unpaid debits
// after a scan, logs and calls that do not fit a contract's ABI, and for the tables of balances whatever
// transfers the index has not seen. It goes by the names in the query, and an empty query stands
// for all blocks' rows. It returns nothing for a database that cannot be read, which Query reports.
func (r *Reader) Omissions(ctx context.Context, query string) (notes []string) {
	words := word.FindAllString(strings.ToLower(query), -1)
	names := func(tables ...*rows.Table) bool {
		return slices.ContainsFunc(tables, func(t *rows.Table) bool { return slices.Contains(words, t.Name) })
	}
	_ = r.db.Read(ctx, func(q sqlstore.Querier) error {
		deriver, err := r.db.Deriver(ctx, q)
		if err != nil {
			return err
		}
		pruned, err := sqlstore.Pruned(ctx, q)
		if err != nil {
			return err
		}
		if unaffected := readsOnlyLasting(words) && !names(deriver.Tables()...); len(pruned) > 0 && !unaffected {
			notes = append(notes, fmt.Sprintf("blocks %s were pruned, so their rows are in no result", pruned))
		}
		if has, err := sqlstore.HasLinks(ctx, q); err != nil {
			return err
		} else if has && (query == "" || names(rows.Blocks)) {
			notes = append(notes, "blocks has no row for the blocks in which a scan by bloom found nothing")
		}
		notes = append(notes, traceOmissions(ctx, q, deriver.Layout, words)...)
		if query == "" || names(rows.BridgeTransfers) {
			if note, err := sqlstore.UnjudgedDebits(ctx, q, deriver.Layout); err != nil {
				return err
			} else if note != "" {
				notes = append(notes, note)
			}
		}
		misfits, err := sqlstore.Misfits(ctx, q, deriver, func(table string) bool { return slices.Contains(words, table) || slices.Contains(words, "v_"+table) })
		if err != nil {
			return err
		}
		if notes = append(notes, misfits...); !deriver.Layout.KeepsBalances() || !names(rows.TokenBalances, rows.NFTHolders, rows.TokenTotals) {
			return nil
		}
		counted, err := r.db.Counted(ctx, q)
		if err != nil {
			return err
		}
		if lacks := counted.LacksForAny(); len(lacks) > 0 {
			notes = append(notes, fmt.Sprintf("some balances may be incomplete: %s; hlevm holders TOKEN tells for one token", strings.Join(lacks, "; ")))
		}
		return nil
	})
	return notes
}
