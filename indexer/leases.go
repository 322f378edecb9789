package indexer

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/transport/retry"
)

// leaseInterval is how often a writer asks again while other writers have leased all the
// blocks that are left.
const leaseInterval = 200 * time.Millisecond

// SharedStore is a Store that several processes write at once. Each leases some blocks,
// so that the others skip them. Leases only save work: Commit must be correct even if
// two writers store the same block.
type SharedStore interface {
	Store
	// Claim gives up this writer's last lease, and leases some of the wanted blocks that
	// no other writer has. It returns none if all are leased. A lease ends when its writer
	// does.
	Claim(ctx context.Context, want Ranges) (Ranges, error)
}

// share carries out a pass together with the store's other writers, if it can
// have any. It returns once every block of the pass is stored, by whichever, or is a hole.
func (r *run) share(ctx context.Context, p pass, upgrade bool) error {
	store, ok := r.store.(SharedStore)
	if !ok || r.tracing.inOrder() != nil { // such a tracer needs every block, whoever stores it
		return r.take(ctx, p.blocks, p.sources)
	}
	enough := block.NoSystemTxs
	if upgrade {
		enough = slices.MinFunc(p.sources, func(a, b *source) int { return cmp.Compare(a.detail, b.detail) }).detail
	}
	before, todo := r.progress.Done, p.blocks
	for left := todo; ; {
		lease, err := store.Claim(ctx, left)
		if err != nil || len(left) == 0 {
			return failedStore(ctx, err)
		}
		// The coverage is read after the lease is taken, so it includes all that the blocks'
		// previous holder stored.
		done, err := r.reread(ctx, enough)
		if err != nil {
			return failedStore(ctx, err)
		}
		if p.again {
			backlog, err := r.project.Backlog(ctx)
			if done = allBlocks.Subtract(backlog.Fetch); err != nil {
				return failedStore(ctx, err)
			}
		}
		left = todo.Subtract(done)
		r.progress.Done = before + p.blocks.Count() - left.Count()
		left = left.Subtract(r.holes.passed)
		r.report()

		if len(lease) == 0 && len(left) > 0 {
			err = retry.Sleep(ctx, leaseInterval)
		} else {
			err = r.takeLease(ctx, lease.Intersect(left), left, p.sources)
		}
		if err != nil {
			if ctx.Err() == nil && !isPermanent(err) { // give up the lease: another writer may have a source for its blocks
				_, _ = store.Claim(ctx, nil)
			}
			return err
		}
		if upgrade { // the store may have kept its own copy, so do not try these again
			todo = todo.Subtract(lease)
		}
		left = left.Subtract(lease).Subtract(r.holes.passed)
	}
}

// reread notes what other writers have stored, and returns what has at least some detail.
func (r *run) reread(ctx context.Context, detail block.Detail) (Ranges, error) {
	stored, err := r.coverage(ctx, block.NoSystemTxs)
	if err != nil {
		return nil, err
	}
	if r.stored, r.progress.Latest = stored, stored.head(); detail == block.NoSystemTxs {
		return stored, nil
	}
	return r.coverage(ctx, detail)
}

func failedStore(ctx context.Context, err error) error {
	if err == nil || ctx.Err() != nil {
		return err
	}
	return Permanent(storeError{err})
}

// takeLease indexes leased blocks. Only a child's parent hash reveals a forged block, so
// the block after each leased range is fetched too, but not stored.
func (r *run) takeLease(ctx context.Context, lease, left Ranges, sources []*source) error {
	store := r.store
	defer func() { r.store, r.children, r.unleased = store, nil, nil }()
	r.unleased = left.Subtract(lease)
	for _, span := range lease {
		if next := span.Last + 1; left.Contains(next) && !r.stored.Contains(next) && r.scan == nil {
			r.children = r.children.Union(Between(next, next))
		}
	}
	r.store = confirmingStore{store, r.children}
	return r.take(ctx, lease.Union(r.children), sources)
}

// confirmingStore drops the blocks that were fetched only to confirm their parents. The
// writer that leases them stores them.
type confirmingStore struct {
	Store
	children Ranges
}

type unstored struct{}

func (unstored) Size() int { return 0 }

func (s confirmingStore) Prepare(b *block.Block) (Record, error) {
	if s.children.Contains(b.Number()) {
		return unstored{}, nil
	}
	return s.Store.Prepare(b)
}

func (s confirmingStore) Commit(ctx context.Context, records []Record) error {
	return s.Store.Commit(ctx, slices.DeleteFunc(records, func(r Record) bool { return r == unstored{} }))
}
