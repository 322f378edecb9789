package indexer

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// ProjectStore is a Store that can keep a Project. A stored block may lack a contract's
// rows: the contract was added later, or a block before it has since announced a child.
// Commit replaces such a block with a copy that has no less detail.
type ProjectStore interface {
	Store
	// Backlog returns what the project lacks, which is nothing if there is no project.
	Backlog(ctx context.Context) (Backlog, error)
	// DecodeStored derives the project's rows from the stored ones, in those of some blocks
	// that are in Backlog.Decode.
	DecodeStored(ctx context.Context, blocks Ranges) error
	// QueriesFor is SparseStore.LogQueries for one span. The next Skip rests on them, and is
	// ErrStale if the project or its children have changed since.
	QueriesFor(ctx context.Context, span Range) ([]LogQuery, error)
}

// Backlog is what a store's project lacks.
type Backlog struct {
	// Start is the first block that the project needs and that has never been stored, or 0.
	Start uint64
	// Fetch are the stored blocks that must come from a source again, and Decode those whose
	// stored rows suffice.
	Fetch, Decode Ranges
	// Latest names the contract or the account that starts last, and LatestFrom is its first block.
	Latest     string
	LatestFrom uint64
	// Refetches is set if a factory's new child sends the stored blocks after it back to the
	// sources. Children then counts those that are known.
	Refetches bool
	Children  int64
}

// projectRun is the state of a run on a store that has a project.
type projectRun struct {
	ProjectStore
	// bounds are the stored blocks that the run completes.
	bounds Ranges
	// stuck are those that no source has given.
	stuck Ranges
	// opening is the backlog as the run found it.
	opening Backlog
	turns   turns
}

// projectStart sets r.project if the store has one, and returns the block at which a run with
// no range starts, or 0.
func (r *run) projectStart(ctx context.Context) (uint64, error) {
	store, ok := r.store.(ProjectStore)
	if !ok {
		return 0, nil
	}
	backlog, err := store.Backlog(ctx)
	if err != nil || backlog.Start == 0 {
		return 0, failedStore(ctx, err)
	}
	if span := r.config.Span; r.project == nil {
		r.project = &projectRun{ProjectStore: store, bounds: Between(span.From, cmp.Or(span.To, maxBlock)), opening: backlog}
	}
	return min(backlog.Start, cmp.Or(r.stored.first(), maxBlock)), nil
}

// warnOfLateStart names a part of the project that starts after all that the run can reach.
// head is the highest block that is known of so far.
func (r *run) warnOfLateStart(ctx context.Context, live []*source, head uint64) {
	if r.project == nil {
		return
	}
	name, from, to := r.project.opening.Latest, r.project.opening.LatestFrom, r.config.Span.To
	if to != 0 && from > max(to, r.stored.head()) {
		r.log.Warn(fmt.Sprintf("the project starts %s at block %d, and this run ends at block %d, so it indexes nothing of that", name, from, to))
		return
	}
	if from <= head {
		return
	}
	// A local source has listed only the wanted blocks. One that is still empty has no head.
	if last, err := r.head(ctx, live); err == nil && last > 0 && from > last {
		r.log.Warn(fmt.Sprintf("the project starts %s at block %d, and the sources end at block %d, so there is nothing of it to index yet: check its from", name, from, last))
	}
}

// shareInOrder carries out the pass of new blocks. Before each of its ranges it completes the
// stored blocks below, since they may announce children that log in the range.
func (r *run) shareInOrder(ctx context.Context, p pass) error {
	if r.project == nil || len(r.stored) == 0 {
		return r.share(ctx, p, false)
	}
	for left := p.blocks; len(left) > 0; {
		if err := r.catchUp(ctx, Between(1, left.first())); err != nil {
			return err
		}
		// The ranges up to the next stored block go together.
		next := r.stored.Intersect(Between(left.first()+1, maxBlock)).first()
		some := left.Intersect(Between(1, cmp.Or(next, maxBlock)))
		if err := r.share(ctx, pass{blocks: some.Subtract(r.stored), sources: p.sources}, false); err != nil {
			return err
		}
		left = left.Subtract(some)
	}
	return nil
}

// catchUp completes those of some stored blocks that lack rows of the project. A round may find
// children for which later blocks must be fetched again, so it goes on until nothing is left.
func (r *run) catchUp(ctx context.Context, within Ranges) error {
	p := r.project
	if p == nil {
		return nil
	}
	within = within.Intersect(p.bounds)
	var tried Ranges
	for failures := 0; ; {
		backlog, err := p.Backlog(ctx)
		if err != nil {
			return failedStore(ctx, err)
		}
		p.stuck = p.stuck.Intersect(backlog.Fetch)
		todo := backlog.Fetch.Intersect(within).Subtract(p.stuck)
		r.result.Backfilled = r.result.Backfilled.Union(tried.Subtract(backlog.Fetch).Subtract(r.result.Added))
		if decode := backlog.Decode.Intersect(within); len(decode) > 0 && (len(todo) == 0 || decode.first() < todo.first()) {
			if err := p.DecodeStored(ctx, within); err != nil {
				return failedStore(ctx, err)
			}
			continue
		}
		if len(todo) == 0 {
			return nil
		}
		// Another writer may put blocks into the backlog again just after this run has stored
		// them. So they count as stuck only if they are still there after two tries.
		if failures++; !slices.Equal(todo, tried) {
			failures = 0
		} else if failures == 2 {
			p.stuck, tried = p.stuck.Union(todo), nil
			if r.config.Span.Follow {
				r.log.Warn(r.stuckError().Error())
			}
			continue
		}
		if tried = todo; failures == 0 {
			r.log.Info(fmt.Sprintf("fetching %s stored blocks again for the project's contracts and accounts that they lack", term.Count(todo.Count())))
		}
		if err := r.fetchAgain(ctx, todo); err != nil {
			return err
		}
	}
}

// fetchAgain takes stored blocks from the sources that know as much of each as is stored.
func (r *run) fetchAgain(ctx context.Context, blocks Ranges) error {
	defer func(reindexed Ranges) { r.result.Reindexed = reindexed }(r.result.Reindexed)
	live, err := r.askAll(ctx, r.sources, func(s *source) error {
		held, current := s.held, s.current
		err := s.look(ctx, blocks)
		if !isRemote(s) { // the rest of the run still needs the listing that it had
			s.held, s.current = s.held.Union(held), s.current && current
		}
		return err
	})
	if err != nil {
		return err
	}
	var known [block.Complete + 2]Ranges
	for detail := range block.Complete + 1 {
		if known[detail], err = r.store.Coverage(ctx, detail); err != nil {
			return failedStore(ctx, err)
		}
	}
	var passes []pass
	for detail := range block.Complete + 1 {
		fit := slices.DeleteFunc(slices.Clone(live), func(s *source) bool { return s.detail < detail })
		held := heldWith(fit, detail)
		if len(fit) == 0 && r.scan != nil { // a scan needs no such source where it finds nothing
			fit, held = live, heldBy(live)
		}
		some := blocks.Intersect(known[detail]).Subtract(known[detail+1]).Intersect(held)
		if i := slices.IndexFunc(passes, func(p pass) bool { return slices.Equal(p.sources, fit) }); i >= 0 {
			passes[i].blocks = passes[i].blocks.Union(some)
		} else if len(some) > 0 {
			passes = append(passes, pass{blocks: some, sources: fit, again: true})
		}
	}
	slices.SortFunc(passes, func(a, b pass) int { return cmp.Compare(a.blocks.first(), b.blocks.first()) })
	r.announceCost(plan{passes: passes})
	for _, p := range passes {
		r.progress.Total += p.blocks.Count()
		if err := r.share(ctx, p, true); err != nil {
			return err
		}
	}
	return nil
}

// stuckError reports the stored blocks that could not be completed, if there are any.
func (r *run) stuckError() error {
	if r.project == nil || len(r.project.stuck) == 0 {
		return nil
	}
	return fmt.Errorf("the stored blocks %s lack rows of the project, and no source gave them with as much as is stored of them: "+
		"add the source that they first came from, or s3", r.project.stuck)
}
