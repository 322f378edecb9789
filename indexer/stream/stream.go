// Package stream hands verified, decoded blocks to a handler of your own, in
// order and without gaps, and resumes where it stopped. With a project it also gives
// the events of some contracts and of their factories' children, which Handlers decode
// into your own structs. The folder example has a whole program.
package stream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/network"
)

// Block is a verified block, with every sender recovered, and what it decodes to.
type Block struct {
	*block.Block
	TokenTransfers  []decode.TokenTransfer
	BridgeTransfers []BridgeTransfer
	Actions         []decode.Action

	// Events are the project's, in execution order. Undecoded are the logs that have such
	// an event's topic, but not exactly its encoding.
	Events, Undecoded []Event
	// Children are those that the project's factories announce in this block for the first
	// time. With Config.Children, a stream's very first block also has all earlier ones.
	Children []Child

	// tables are the filter's, or nil if the stream has no project.
	tables map[string]string
}

// BridgeTransfer is a transfer between Core and the EVM, and what came of it.
type BridgeTransfer struct {
	decode.BridgeTransfer
	decode.Verdict
}

// Checkpoint is the last block that was handled. The zero value is none.
type Checkpoint struct {
	Number uint64      `json:"number"`
	Hash   common.Hash `json:"hash"`
}

// Checkpoint returns the checkpoint that resumes after this block. Store it in the
// same transaction as the block's effects, and each block takes effect exactly once.
func (b *Block) Checkpoint() Checkpoint { return Checkpoint{b.Number(), b.Hash} }

// Config says what to stream.
type Config struct {
	// Config has the sources and the span. A block that was handled cannot be completed
	// later, so an error from Tokens stops the stream. Tokens is called before the first
	// block, and again when a transfer's token may be newer than the list.
	indexer.Config
	Network network.Network
	// After, if set, replaces the span's start. The next block must be its child.
	After Checkpoint

	// Project, if set, chooses the blocks' Events. Unless it has KeepAll, it also narrows their
	// transfers and actions to its contracts' and accounts', and most blocks that have
	// nothing of it are not handed over. If every address in it has a From, the lowest is
	// the default start. Its Calls are not decoded.
	Project *indexer.Project
	// Children finds those of the blocks' Children that the handler has stored. Without it, a
	// stream keeps them in memory, and at each start reads the blocks since the factories'
	// first again. Set it from a stream's first run on, and store them with the checkpoint.
	Children ChildLookup
}

// projectStart returns the project's first block, or 0 unless all its addresses have one.
func (c Config) projectStart() uint64 {
	var starts []uint64
	if p := c.Project; p != nil {
		for _, contract := range p.Contracts {
			if contract.Factory == nil {
				starts = append(starts, contract.From)
			}
		}
		for _, account := range p.Accounts {
			starts = append(starts, account.From)
		}
	}
	if len(starts) == 0 {
		return 0
	}
	return slices.Min(starts)
}

// warnings returns the logger for what must not pass in silence, even if Log is nil.
func (c Config) warnings() *slog.Logger { return cmp.Or(c.Log, slog.Default()) }

// warnOfStart is for a stream that was not told where to begin.
func (c Config) warnOfStart(first uint64) {
	if first > 1 {
		c.warnings().Warn(fmt.Sprintf("the stream has no start and no checkpoint, so it begins at block %d and never handles the earlier ones: set Span.From, Span.Last or After", first))
	}
}

// Handler takes one block. An error stops the stream, with that block unhandled.
type Handler func(context.Context, *Block) error

// Run calls handle for each block, one at a time. It returns the checkpoint of the
// last block that was handled, also beside an error.
//
// With no start and no checkpoint, it begins with the first block of a local source or an
// index, or else near the head. It warns of that, through slog's default logger if Log is nil.
//
// A block that no source has ends the stream with indexer.ErrMissing. To go on beyond
// such a hole, run again with a Span.From after it and no After. A stream that follows
// first waits for any remote source whose head is still below that block.
func Run(ctx context.Context, config Config, handle Handler) (Checkpoint, error) {
	if span := &config.Span; span.From == 0 && span.Last == 0 && span.Since.IsZero() {
		span.From = config.projectStart()
	}
	s := &sink{config: config, ctx: ctx, net: config.Network, list: config.Tokens, last: config.After, next: config.Span.From, handle: handle}
	if config.Network.ChainID == 0 {
		return s.last, errors.New("the stream's Network is not set")
	}
	var err error
	if s.filter, err = newFilter(config); err != nil {
		return s.last, err
	}
	s.tokens = decode.NewTokens(config.Network, nil)
	if err := s.listTokens(); err != nil {
		return s.last, err
	}
	if after := config.After.Number; after != 0 {
		if config.Span.To != 0 && config.Span.To <= after {
			return s.last, nil
		}
		s.next = after + 1
		// The span starts at the checkpoint itself, so that it is not an error if no newer
		// block exists yet.
		config.Span = indexer.Span{From: after, To: config.Span.To, Before: config.Span.Before, Follow: config.Span.Follow}
	}
	config.StopAtHole = true
	_, err = indexer.Run(ctx, s, config.Config)
	return s.last, err
}

// sink is the indexer.Store that is a handler.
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

func (r record) Size() int {
	size := 1024
	for i := range r.Txs {
		size += 1024 + 2*len(r.Txs[i].Data())
	}
	for _, log := range decode.Logs(r.Block.Block) {
		size += 512 + len(log.Data)
	}
	for _, call := range r.PrecompileCalls {
		size += 256 + len(call.Output)
	}
	return size
}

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
