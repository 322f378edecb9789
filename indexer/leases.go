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
		var backlog Backlog
		if p.again || !upgrade && r.project != nil && r.project.opening.Refetches {
			if backlog, err = r.project.Backlog(ctx); err != nil {
				return failedStore(ctx, err)
			}
		}
		if p.again {
			done = allBlocks.Subtract(backlog.Fetch)
		}
		left = todo.Subtract(done)
		r.progress.Done = before + p.blocks.Count() - left.Count()
		left = left.Subtract(r.holes.passed)
		r.report()

		if backlog.Refetches && len(left) > 0 && r.project.turns.apply(backlog.Children, left.first()) {
			if lease, err = r.ownTurn(ctx, store, lease, left); err != nil {
				return failedStore(ctx, err)
			}
		}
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

// quietBlocks is for how many blocks no factory must have announced a child, before writers
// work side by side. A child that comes then costs each other writer the lease that it has.
const quietBlocks = 250_000

// turns decides when a store's writers take turns, so that the blocks are stored in order.
// Blocks that were stored ahead of a child's announcement would have to be fetched again.
type turns struct {
	// children is how many were last known, and since the lowest block that was left when
	// that number changed.
	children int64
	since    uint64
	said     bool
}

// apply reports whether to take turns, given the known children and the lowest block that is left.
func (t *turns) apply(children int64, next uint64) bool {
	if children != t.children || t.since == 0 || next < t.since {
		t.children, t.since = children, next
	}
	return next-t.since < quietBlocks
}

// ownTurn returns the part of a lease that no other writer's blocks come before. If that is
// none, it gives the lease up.
func (r *run) ownTurn(ctx context.Context, store SharedStore, lease, left Ranges) (Ranges, error) {
	others := left.Subtract(lease)
	if len(others) == 0 || others.first() > left.first() {
		return lease.Intersect(Between(1, cmp.Or(others.first(), maxBlock))), nil
	}
	if t := &r.project.turns; !t.said && len(lease.Intersect(left)) > 0 {
		t.said = true
		r.log.Info(`waiting for another worker: while a factory announces children, workers take turns, so that no block is fetched twice; with keep = "all" they need not`)
	}
	_, err := store.Claim(ctx, nil)
	return nil, err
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
