package replay

import (
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
)

// ErrNoRecords is the refusal of a block that lacks its precompile records.
var ErrNoRecords = errors.New("its source does not record what contracts read from Core, and without that a block cannot be run again: " +
	"use the S3 archive or a node's files")

// Apply runs a verified block, checks it against its receipts, and stores the state
// after it. With any error, nothing of the block is stored. A *Mismatch has been
// written as a case in the state's folder. The block can be read at once, and reaches
// the disk a moment later, with its neighbours.
//
// A block that the state already has is run again from the history, and changes
// nothing. That gives its result once more to a caller that lost it in a kill.
func (s *State) Apply(ctx context.Context, b *block.Block) (result *Result, err error) {
	if !s.verified {
		if err := b.VerifyHeader(); err != nil {
			return nil, err
		}
	}
	again := false
	err = s.write(func() error {
		m := s.meta.Load()
		switch {
		case m == nil:
			return ErrNotStarted
		case b.Number() <= m.Span.Latest:
			again = true
			return nil
		case b.Number() > m.Span.Latest+1:
			return fmt.Errorf("block %d cannot be replayed yet: the state is at block %d, and needs every block in order", b.Number(), m.Span.Latest)
		case m.Span.Hash != (common.Hash{}) && b.Header.ParentHash != m.Span.Hash:
			return fmt.Errorf("block %d is of another chain than the state: its parent is %s, and the state's block %d is %s",
				b.Number(), b.Header.ParentHash, m.Span.Latest, m.Span.Hash)
		}
		result, err = s.advance(ctx, b, *m)
		return err
	})
	if again {
		result, err = s.Trace(ctx, b, nil)
	}
	if mismatch, ok := errors.AsType[*Mismatch](err); ok {
		err = errors.Join(err, mismatch.save(s.dir))
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

// advance runs the block after the latest, and hands its changes to the writer.
func (s *State) advance(ctx context.Context, b *block.Block, m meta) (*Result, error) {
	l, differed := s.live, false
	s.live = nil // only a block that succeeds on it leaves it fit for the next
	if inForce := s.chain.env(b.Header, nil).Rules(); inForce.Drop == nil && len(inForce.Installs) == 0 {
		if l == nil || l.size > s.liveSize {
			var err error
			if l, err = s.newLive(); err != nil {
				return nil, err
			}
		}
		e := &execution{state: l}
		if err := s.chain.execute(ctx, b, e, !s.verified); err != nil {
			return nil, err
		}
		if differed = e.mismatch != nil; !differed {
			if err := s.commit(b, l, m); err != nil {
				return nil, err
			}
			s.tokens.learn(b, l.words)
			s.live = l
			return &e.result, nil
		}
	}
	// Only an overlay can drop changes, install code, or tell what a case needs.
	if err := s.writer.flush(); err != nil {
		return nil, err
	}
	o := newOverlay(stored{s, s.db, s.recent.get})
	result, err := s.chain.run(ctx, b, o, nil)
	switch {
	case err != nil:
		return nil, err
	case differed:
		return nil, fmt.Errorf("two runs of block %d disagree, which is a fault in hlevm or in this computer's memory: nothing of it is stored", b.Number())
	}
	return result, s.commit(b, o, m)
}

// commit makes a block the latest.
func (s *State) commit(b *block.Block, changes changeSet, m meta) error {
	m.Span.Latest, m.Span.Hash = b.Number(), b.Hash
	if s.keep > 0 {
		m.Span.Oldest = max(m.Span.Oldest, min(below(m.Span.Latest, s.keep), s.pinned.Load()))
	}
	if err := s.writer.add(b, changes, m.Span); err != nil {
		return err
	}
	s.meta.Store(&m)
	return nil
}

// below returns number - distance, or 0 if that is negative.
func below(number, distance uint64) uint64 { return number - min(number, distance) }
