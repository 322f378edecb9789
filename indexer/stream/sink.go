package stream

import (
	"context"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/footprint"
	"github.com/hlevm/hlevm/network"
)

// sink is the indexer.Store that commits a block by calling the handler.
type sink struct {
	// ctx is the caller's: a commit's own context does not end with it.
	ctx    context.Context
	net    network.Network
	handle Handler
	last   Checkpoint
	next   uint64 // the block that must come next; 0 if any may be first

	config Config
	filter *filter // nil without a project
	begun  bool

	list   func(context.Context) ([]hypercore.Token, error)
	tokens *decode.Tokens
	listed time.Time
}

func (s *sink) listTokens() error {
	if s.list == nil {
		return nil
	}
	asked := time.Now()
	tokens, err := s.list(s.ctx)
	if err != nil {
		return fmt.Errorf("listing Core's tokens: %w", err)
	}
	s.tokens, s.listed = decode.NewTokens(s.net, tokens), asked
	return nil
}

// decode fills in a block's transfers. A token may have been linked since the token list
// was fetched. So if a transfer's token is unknown and the list is older than the block,
// the list is fetched again.
func (s *sink) decode(b *Block) error {
	for fresh := s.list == nil || s.listed.Unix() > int64(b.Header.Time); ; fresh = true {
		s.tokens.FillSenders(b.Block)
		transfers, err := decode.BridgeTransfers(s.net, b.Block)
		b.TokenTransfers, b.BridgeTransfers = decode.TokenTransfers(s.net, b.Block), nil
		unlinked := false
		for _, t := range transfers {
			verdict := s.tokens.Judge(t)
			b.BridgeTransfers, unlinked = append(b.BridgeTransfers, BridgeTransfer{t, verdict}), unlinked || verdict.CoreAmount == nil
		}
		if err != nil || fresh || !unlinked {
			return err
		}
		if err := s.listTokens(); err != nil {
			return err
		}
	}
}

func (s *sink) Network() network.Network          { return s.net }
func (*sink) Begin(context.Context, uint64) error { return nil }
func (*sink) Finish(context.Context) error        { return nil }

// Coverage reports the last handled block at every level of detail, so that no block is
// handed over twice.
func (s *sink) Coverage(context.Context, block.Detail) (indexer.Ranges, error) {
	return indexer.Between(max(s.last.Number, 1), s.last.Number), nil
}

func (s *sink) Link(_ context.Context, number uint64) (indexer.Link, bool, error) {
	return indexer.Link{Number: number, Hash: s.last.Hash}, number == s.last.Number, nil
}

type record struct{ *Block }

// Size doubles the estimate, since a block from an archive file keeps all of that file in memory.
func (r record) Size() int { return 2 * footprint.Of(r.Block.Block) }

func (s *sink) Prepare(b *block.Block) (indexer.Record, error) {
	if err := b.RecoverSenders(s.net.ChainID); err != nil {
		return nil, err
	}
	return record{&Block{Block: b, Actions: decode.Actions(b)}}, nil
}

func (s *sink) Commit(_ context.Context, records []indexer.Record) error {
	for i, r := range records {
		// What a block decodes to can be many times its size. It goes into a copy,
		// so that it is freed once the block is handled.
		b := new(*r.(record).Block)
		if err := s.ctx.Err(); err != nil {
			return err
		}
		if s.next != 0 && b.Number() != s.next {
			return skipError(s.next)
		}
		if err := s.begin(b.Block); err != nil {
			return err
		}
		matches, err := s.fill(b)
		if err != nil {
			return fmt.Errorf("block %d: %w", b.Number(), err)
		}
		// The last block is handed over in any case, so that the stored checkpoint moves on.
		if matches || i == len(records)-1 {
			if err := s.handle(s.ctx, b); err != nil {
				return fmt.Errorf("handling block %d: %w", b.Number(), err)
			}
		}
		s.last, s.next = b.Checkpoint(), b.Number()+1
	}
	return nil
}

func skipError(number uint64) error {
	return fmt.Errorf("block %d: %w in any source, and a stream skips none", number, indexer.ErrMissing)
}

func parentError(number uint64) error {
	return fmt.Errorf("block %d is not the child of the block before it: %w", number, indexer.ErrConflict)
}

// begin does what must wait until the stream's first block is known.
func (s *sink) begin(first *block.Block) error {
	if s.begun {
		return nil
	}
	if span := s.config.Span; s.next == 0 && span.Last == 0 && span.Since.IsZero() {
		s.config.warnOfStart(first.Number())
	}
	s.begun = true
	return s.learnChildren(first)
}

// fill decodes a block, and reports whether it has anything of the project.
func (s *sink) fill(b *Block) (bool, error) {
	if err := s.decode(b); err != nil || s.filter == nil {
		return true, err
	}
	var logs []placedLog
	for at, log := range decode.Logs(b.Block) {
		logs = append(logs, placedLog{at, log})
	}
	return s.filter.apply(s.ctx, b, logs, func(at decode.Place) common.Hash {
		if at.System {
			return b.SystemTxs[at.Tx].Hash(s.net.ChainID)
		}
		return b.Txs[at.Tx].Hash()
	})
}
