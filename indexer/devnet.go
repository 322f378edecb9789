package indexer

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
	"github.com/hlevm/hlevm/network"
)

// revertAdvice explains a conflict between a devnet and what is stored of it.
const revertAdvice = "the devnet has been restarted, or reverted to a snapshot, so the index has blocks that are no longer on its chain: index into a new database"

// devnetWarnings are each given once in a run.
type devnetWarnings struct{ shorter, stateSet sync.Once }

func (r *run) onDevnet() bool { return r.store.Network().Name == network.Devnet().Name }

// checkHistory compares the newest stored block that a source also has with the source's.
// Only a devnet can take blocks back. Its new chain may be shorter than the stored one, and
// then no block would be fetched whose parent could show the change.
func (r *run) checkHistory(ctx context.Context, sources []*source) error {
	at := slices.IndexFunc(sources, func(s *source) bool { return !s.traits.Cache })
	if !r.onDevnet() || len(r.stored) == 0 || at < 0 {
		return nil
	}
	s := sources[at]
	head, err := s.Head(ctx)
	if err != nil {
		return nil //nolint:nilerr // whatever next asks the source reports its failure
	}
	if number := r.stored.Intersect(Between(1, head)).head(); number > 0 {
		stored, found, err := r.store.Link(ctx, number)
		if err != nil {
			return Permanent(err)
		}
		b, err := s.fetch(ctx, []uint64{number})[0].Decode()
		if found && err == nil && r.verify(b, number) == nil && b.Hash != stored.Hash {
			return fmt.Errorf("block %d from %s: its hash is %s, but it is stored with the hash %s: %w; %s", number, s, b.Hash, stored.Hash, ErrConflict, revertAdvice)
		}
	}
	if head < r.stored.head() {
		r.devnet.shorter.Do(func() {
			r.log.Warn(fmt.Sprintf("%s ends at block %d, and the index at %d; unless that source is only behind, %s", s, head, r.stored.head(), revertAdvice))
		})
	}
	return nil
}

// noteSetState warns that a replayed state lacks what a devnet's control has set. Replay
// itself stops only once a receipt depends on it.
func (r *run) noteSetState(b *block.Block) {
	if t := r.config.Tracer; t != nil && t.Basis() == block.ByReplay && string(b.Header.Extra) == machine.StateWasSet && r.onDevnet() {
		r.devnet.stateSet.Do(func() {
			r.log.Warn(fmt.Sprintf("before block %d, the devnet's state was set by a control such as anvil_setBalance; no block has that change, so the replayed state lacks it, and replay stops if a receipt depends on it", b.Number()))
		})
	}
}
