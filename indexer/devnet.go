package indexer

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/rules"
)

// revertAdvice explains a conflict between a devnet and what is stored of it.
const revertAdvice = "the devnet has been restarted, or reverted to a snapshot, so the index has blocks that are no longer on its chain: index into a new database"

// idleTime is how long a follower of a devnet waits for a block before it compares its history.
const idleTime = 3 * time.Second

// devnetWarnings are each given once in a run.
type devnetWarnings struct{ shorter, stateSet sync.Once }

func (r *run) onDevnet() bool { return r.store.Network().IsDevnet() }

// forkSource is a Source that may be a forked devnet, which lacks its upstream's blocks.
type forkSource interface {
	FirstBlock(ctx context.Context) uint64
}

// forkStart returns the block before which none of the sources can have any.
func forkStart(sources []*source) (first uint64) {
	for i, s := range sources {
		if i == 0 || s.first < first {
			first = s.first
		}
	}
	return first
}

// checkHistory compares the newest stored block that a source also has with the source's.
// Only a devnet can take blocks back. Its new chain may be shorter than the stored one, and
// then no block would be fetched whose parent could show the change.
func (r *run) checkHistory(ctx context.Context, sources []*source) error {
	if !r.onDevnet() || len(r.stored) == 0 {
		return nil
	}
	var conflict error
	for _, s := range sources {
		if s.traits.Cache {
			continue
		}
		// Whatever next asks a source reports its failure, so one that fails here is passed over.
		head, err := s.Head(ctx)
		if err != nil {
			continue
		}
		switch differs, err := r.differsFrom(ctx, s, r.stored.Intersect(Between(1, head)).head()); {
		case err != nil:
			return Permanent(err)
		case differs != nil:
			conflict = fmt.Errorf("%w: %w; %s", differs, ErrConflict, revertAdvice)
			continue
		case head < r.stored.head():
			r.devnet.shorter.Do(func() {
				r.log.Warn(fmt.Sprintf("%s ends at block %d, and the index at %d; unless that source is only behind, %s", s, head, r.stored.head(), revertAdvice))
			})
		}
		return nil
	}
	return conflict
}

// differsFrom says how a stored block differs from a source's, if the source has a sound one.
func (r *run) differsFrom(ctx context.Context, s *source, number uint64) (difference, err error) {
	stored, found, err := r.store.Link(ctx, number)
	if err == nil && !found {
		stored, found, err = r.linkedHash(ctx, number)
	}
	if err != nil || !found {
		return nil, err
	}
	if b, failure := s.fetch(ctx, []uint64{number})[0].Decode(); failure == nil && r.verify(b, number) == nil && b.Hash != stored.Hash {
		difference = fmt.Errorf("block %d from %s: its hash is %s, but it is stored with the hash %s", number, s, b.Hash, stored.Hash)
	}
	return difference, nil
}

// checkIdle is checkHistory for a follower that has found no new block. While blocks
// come, their parents show a change, and no request is spent on it.
func (f *follower) checkIdle(ctx context.Context) error {
	if time.Since(f.lastNews) < idleTime || time.Since(f.compared) < idleTime {
		return nil
	}
	f.compared = time.Now()
	return f.checkHistory(ctx, f.sources)
}

// noteSetState warns that a replayed state lacks what a devnet's control has set. Replay
// itself stops only once a receipt depends on it.
func (r *run) noteSetState(b *block.Block) {
	if t := r.config.Tracer; t != nil && t.Basis() == block.ByReplay && string(b.Header.Extra) == rules.StateWasSet && r.onDevnet() {
		r.devnet.stateSet.Do(func() {
			r.log.Warn(fmt.Sprintf("before block %d, the devnet's state was set by a control such as anvil_setBalance; no block has that change, so the replayed state lacks it, and replay stops if a receipt depends on it", b.Number()))
		})
	}
}
