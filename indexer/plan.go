package indexer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/codec/term"
)

const (
	// defaultLast is how many blocks a remote source gives a new store.
	defaultLast = 100
	// manyRequests is the least number of billed requests that is announced.
	manyRequests = 1000
)

// Span chooses blocks. A zero field is not set. With nothing set, a local source
// or another index is taken for what it holds; a remote one from the store's first block to its
// own head, or for the last 100 blocks if the store is new. A store with a Project
// starts at the project's first block.
type Span struct {
	From, To uint64
	// Since starts at the first block at or after a time, in place of From.
	// Before ends with the last block before a time, in place of To.
	Since, Before time.Time
	// Last is a number of blocks that end at To, or else at the head.
	Last uint64
	// Follow goes on with new blocks, up to To if that is set.
	Follow bool
}

// Validate returns an error if the fields contradict each other.
func (s Span) Validate() error {
	switch {
	case max(s.From, s.To, s.Last) > maxBlock:
		return errors.New("the block number is too large")
	case s.From != 0 && !s.Since.IsZero() || s.To != 0 && !s.Before.IsZero():
		return errors.New("an end of the span is both a block and a time: give one")
	case !s.Before.IsZero() && !s.Since.Before(s.Before):
		return errors.New("--from is after --to")
	case (s.From != 0 || !s.Since.IsZero()) && s.Last != 0:
		return errors.New("--from and --last both say where to start: give one")
	case s.To != 0 && s.From > s.To:
		return fmt.Errorf("--from %d is after --to %d", s.From, s.To)
	}
	return nil
}

// ShardedStore is a Store that may take only its share of the blocks, while other
// runs take the rest.
type ShardedStore interface {
	Store
	// IsSharded reports whether there are other shares.
	IsSharded() bool
	// Share returns those of some blocks that are this store's.
	Share(blocks Ranges) Ranges
}

// plan is the work that is known at the start of a run.
type plan struct {
	// bounds has no upper end unless Span.To is set.
	bounds  Ranges
	passes  []pass
	missing Ranges // asked for, but neither stored nor in any source
}

type pass struct {
	blocks  Ranges
	sources []*source
	// again is set for stored blocks that lack rows of the project.
	again bool
	// traces is set if some of the blocks are stored, and are taken for their traces.
	traces bool
}

func (r *run) plan(ctx context.Context) (plan, error) {
	shard, sharded := r.store.(ShardedStore)
	if sharded = sharded && shard.IsSharded(); sharded {
		if err := r.checkShardSpan(); err != nil {
			return plan{}, Permanent(err)
		}
	}
	live, err := r.probe(ctx)
	if err != nil {
		return plan{}, err
	}
	if live, err = r.fitSources(live); err != nil {
		return plan{}, Permanent(err)
	}
	if err := r.checkHistory(ctx, live); err != nil {
		return plan{}, err
	}
	if found, err := r.resolveDates(ctx, live); err != nil || !found {
		return plan{}, cmp.Or(err, Permanent(errors.New("the sources have no block in that span of time")))
	}
	span := r.config.Span
	first, last := max(span.From, 1), cmp.Or(span.To, maxBlock)
	start, err := r.projectStart(ctx)
	if err != nil {
		return plan{}, err
	}
	if ordered := r.tracing.inOrder(); ordered != nil && start == 0 && len(r.stored) == 0 {
		start, _ = ordered.Reach()
	}
	if span.From == 0 && span.Last == 0 {
		first = max(first, start)
	}
	if span.Last != 0 {
		end, err := r.head(ctx, live)
		if err != nil {
			return plan{}, err
		}
		first = max(lastOf(min(last, end), span.Last), min(forkStart(live), last))
	}

	var known [block.Complete + 1]Ranges
	for detail := range known {
		if known[detail], err = r.coverage(ctx, block.Detail(detail)); err != nil {
			return plan{}, Permanent(err)
		}
	}
	// Another writer may have stored blocks since the run began. The listing below leaves them
	// out, so they must count as stored, or they would be reported as missing.
	if _, shared := r.store.(SharedStore); shared {
		if _, err := r.reread(ctx, block.NoSystemTxs); err != nil {
			return plan{}, Permanent(err)
		}
	}
	toTrace, err := r.findUntraced(ctx, Between(first, last))
	if err != nil {
		return plan{}, err
	}
	live, err = r.askAll(ctx, live, func(s *source) error {
		return s.look(ctx, Between(first, last).Subtract(known[s.detail]).Union(toTrace))
	})
	if err != nil {
		return plan{}, err
	}
	available := heldBy(live)
	// Blocks that are already stored were left out of the listing, so count them as held
	// by the source.
	local := heldBy(slices.DeleteFunc(slices.Clone(live), func(s *source) bool { return isRemote(s) && s.levels == nil || s.traits.Cache })).Union(r.stored)
	head := max(available.head(), r.stored.head())
	if remote := slices.IndexFunc(live, isRemote); remote >= 0 {
		if !span.Follow && max(span.From, span.To) > head {
			return plan{}, fmt.Errorf("block %d is past the head of %s, which is block %d (--follow waits for it)", max(span.From, span.To), live[remote], head)
		}
		if span.From == 0 && span.Last == 0 && start == 0 {
			first = max(r.resumeAt(local.Intersect(Between(1, last)), min(head, last)), min(forkStart(live), last))
		} else if n := Between(first, min(head, last)).Subtract(r.stored).Count(); span.From == 0 && span.Last == 0 && n >= manyRequests {
			whose := "state"
			if r.project != nil {
				whose = "project"
			}
			r.log.Info(fmt.Sprintf("no range given: going on from the %s's first block, %d, with %s blocks to add", whose, first, term.Count(n)))
		}
	} else if span.From == 0 && len(local) > 0 {
		first = max(first, min(local[0].First, last))
	}

	r.warnOfLateStart(ctx, live, head)

	p := plan{bounds: Between(first, last)}
	wanted := Between(first, cmp.Or(span.To, max(head, span.From))).Subtract(r.stored)
	if sharded {
		// Blocks past the head are reported as missing by every shard, whichever shard they
		// belong to.
		past := wanted.Subtract(Between(1, head))
		wanted = shard.Share(wanted.Subtract(past)).Union(past)
	}
	p.missing = wanted.Subtract(available)
	p.passes = []pass{{blocks: wanted.Intersect(available), sources: r.sources}}
	if span.Follow { // a block that local sources lack may only be late
		p.passes[0].blocks = wanted.Intersect(Between(1, head))
	}
	for detail := range block.Complete {
		better := slices.DeleteFunc(slices.Clone(live), func(s *source) bool { return s.detail <= detail })
		slices.SortStableFunc(better, func(a, b *source) int { return cmp.Compare(b.detail, a.detail) })
		if blocks := known[detail].Subtract(known[detail+1]).Intersect(p.bounds).Intersect(heldWith(better, detail+1)); len(blocks) > 0 && r.scan == nil {
			p.passes = append(p.passes, pass{blocks: blocks, sources: better})
		}
	}
	if err := r.planTraces(&p, available); err != nil {
		return plan{}, Permanent(err)
	}
	r.announcePruned(span, p)
	r.announceCost(p)
	return p, nil
}

// checkShardSpan refuses a span that depends on the head. Shards that start at different
// times would each work out a different range from it.
func (r *run) checkShardSpan() error {
	span := r.config.Span
	hasStart := span.From != 0 || !span.Since.IsZero() || span.Last != 0 && (span.To != 0 || !span.Before.IsZero())
	switch {
	case span.Follow:
		return errors.New("--shard divides a backfill, and cannot --follow: follow with one run afterwards")
	case !hasStart && (span.Last != 0 || slices.ContainsFunc(r.sources, isRemote)):
		return errors.New("--shard needs --from, so that every shard starts at the same block")
	}
	return nil
}

// lastOf returns the first of n blocks that end at end.
func lastOf(end, n uint64) uint64 { return end - min(end, n) + 1 }

// resumeAt returns where a remote source starts when no range is given.
func (r *run) resumeAt(local Ranges, head uint64) uint64 {
	if len(local) == 0 {
		r.log.Info(fmt.Sprintf("no range given and nothing to resume: taking the last %d blocks (choose with --from or --last)", defaultLast))
		return lastOf(head, defaultLast)
	}
	r.log.Info(fmt.Sprintf("no range given: going on from the first block at hand, with %s to add between %d and %d",
		term.Count(Between(local[0].First, head).Subtract(r.stored).Count()), local[0].First, head))
	return local[0].First
}

// announceCost says how many requests a billed source is about to get.
func (r *run) announceCost(p plan) {
	for _, s := range r.sources {
		requests := uint64(0)
		for n, pass := range p.passes {
			if n == 0 {
				pass.blocks = pass.blocks.Union(r.prelude(pass.blocks))
			}
			if i := slices.Index(pass.sources, s); i >= 0 && s.traits.Billed {
				requests += pass.blocks.Subtract(heldBy(pass.sources[:i])).Count()
			}
		}
		if requests >= manyRequests {
			r.log.Info(fmt.Sprintf("%s is requester pays: this range makes up to %s billed GET requests, and the data transfer is billed too", s, term.Count(requests)))
		}
	}
}
