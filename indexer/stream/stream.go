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

	"github.com/ethereum/go-ethereum/common"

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
