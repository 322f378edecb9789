package indexer

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// retentionInterval is how often a run with Config.Retain prunes.
const retentionInterval = 5 * time.Second

// Retention is how much of an index's newest part to keep. Set one of its fields. The zero
// value keeps everything.
type Retention struct {
	// Blocks counts back from the newest stored block, which is the first of them.
	Blocks uint64
	// Age counts back from that block's time.
	Age time.Duration
}

// IsZero reports whether everything is kept.
func (r Retention) IsZero() bool { return r == Retention{} }

// ParseRetention reads a number of blocks, such as 100_000, or an age in hours, days or
// weeks, such as 30d.
func ParseRetention(text string) (Retention, error) {
	digits, unit := strings.ReplaceAll(text, "_", ""), time.Duration(0)
	for suffix, length := range map[string]time.Duration{"h": time.Hour, "d": 24 * time.Hour, "w": 7 * 24 * time.Hour} {
		if strings.HasSuffix(text, suffix) {
			digits, unit = strings.TrimSuffix(digits, suffix), length
		}
	}
	switch n, err := strconv.ParseUint(digits, 10, 63); {
	case err != nil || n == 0 || unit > 0 && n > uint64(math.MaxInt64/unit):
		return Retention{}, fmt.Errorf("%.40q is neither a number of blocks such as 100_000, nor an age such as 12h, 30d or 8w", text)
	case unit == 0:
		return Retention{Blocks: n}, nil
	default:
		return Retention{Age: time.Duration(n) * unit}, nil
	}
}

// PrunedStore is a Store from which old blocks can be removed. Its methods may be called
// beside the Store's own.
type PrunedStore interface {
	Store
	// Pruned returns the blocks that were removed and must not be fetched again. Commit
	// drops their records.
	Pruned(ctx context.Context) (Ranges, error)
	// Prune removes the blocks that are older than it is to keep, and returns them.
	Prune(ctx context.Context, keep Retention) (Ranges, error)
}

// coverage returns the blocks that need not be fetched for the sake of some detail. The
// pruned ones are read last, so a block that is pruned meanwhile is in one of the two sets.
func (r *run) coverage(ctx context.Context, detail block.Detail) (Ranges, error) {
	stored, err := r.store.Coverage(ctx, detail)
	if err != nil || r.pruner == nil {
		return stored, err
	}
	pruned, err := r.pruner.Pruned(ctx)
	if err == nil {
		r.lastPruned = pruned
	}
	return stored.Union(pruned), err
}

// pruned returns the pruned blocks as they are now, or else as they last were.
func (r *run) pruned(ctx context.Context) Ranges {
	if r.pruner == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	if pruned, err := r.pruner.Pruned(ctx); err == nil {
		return pruned
	}
	return r.lastPruned
}

// announcePruned says that a span which the caller chose has pruned blocks.
func (r *run) announcePruned(span Span, p plan) {
	if left := r.lastPruned.Intersect(p.bounds); len(left) > 0 && (span.From != 0 || span.Last != 0) {
		r.log.Info(fmt.Sprintf("leaving out %s pruned blocks (%s); a run with --from and without --follow takes them again", term.Count(left.Count()), left))
	}
}

func (r *run) checkRetention() error {
	switch keep := r.config.Retain; {
	case keep.IsZero():
		return nil
	case keep.Age < 0 || keep.Age != 0 && keep.Blocks != 0:
		return errors.New("a retention is either a number of blocks or a positive age")
	case r.pruner == nil:
		return errors.New("only a database can be pruned, so this store takes no retention")
	}
	return nil
}

// retain prunes beside the pipeline until end is called. After a run that is complete,
// end prunes once more.
func (r *run) retain(ctx context.Context) (end func(complete bool)) {
	if r.config.Retain.IsZero() {
		return func(bool) {}
	}
	keep, warned := r.config.Retain, false
	prune := func(ctx context.Context) {
		_, err := r.pruner.Prune(ctx, keep)
		if err != nil && ctx.Err() == nil && !warned {
			r.log.Warn(fmt.Sprintf("old blocks could not be pruned, so the database grows until they can: %v", err))
		}
		warned = err != nil
	}
	stop := beside(ctx, func(ctx context.Context) {
		prune(ctx)
		for retry.Sleep(ctx, retentionInterval) == nil {
			prune(ctx)
		}
	})
	return func(complete bool) {
		stop()
		if complete {
			prune(ctx)
		}
	}
}
