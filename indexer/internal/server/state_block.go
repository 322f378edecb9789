package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/machine/debug"
)

// blockToRun returns a replayed block with its reads of Core, from the index or else from a source.
func (r *request) blockToRun(ctx context.Context, ref rpc.BlockNumberOrHash) (b *block.Block, err error) {
	p, err := r.locate(ctx, ref)
	if err != nil {
		return nil, err
	}
	v, err := r.open(ctx, p)
	if err != nil {
		return nil, err
	}
	hash, err := v.Hash()
	if err = errors.Join(err, v.Close()); err != nil {
		return nil, err
	}
	if span, _ := r.options.State.Engine().Span(); p.number <= span.Oldest {
		return nil, errorf(codeNotIndexed, "a trace needs the state before its block, and the state has blocks %d to %d", span.Oldest, span.Latest)
	}
	var tokens *decode.Tokens
	err = r.read(ctx, func(s *snapshot) error {
		if s.layout.HasWholeBlocks() && s.layout.Keeps(rows.PrecompileReads) && s.coverage.Contains(p.number) {
			if b, err = s.load(ctx, p.number); err != nil || b.Detail == block.Complete {
				return err
			}
		}
		list, err := sqlstore.Tokens(ctx, s.q)
		b, tokens = nil, decode.NewTokens(r.db.Network, list)
		return err
	})
	if err != nil || b != nil {
		return b, err
	}
	if len(r.options.Sources) == 0 {
		return nil, errorf(codeNotIndexed, "a trace runs the whole of block %d again, and the index does not keep that block whole: name the archive or a node's files with --source", p.number)
	}
	for i, source := range r.options.Sources {
		b, err := r.fetch(ctx, i, p.number, hash)
		if err == nil {
			tokens.FillSenders(b)
			return b, nil
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		r.options.Log.Warn(fmt.Sprintf("block %d from %s: %v", p.number, source, err))
	}
	return nil, errorf(codeNotIndexed, "a trace runs the whole of block %d again, and neither the index nor a source has that block whole; the log says why", p.number)
}

// fetch takes a block from one of the sources, and checks that it is the one that the state ran.
func (s *Server) fetch(ctx context.Context, i int, number uint64, hash common.Hash) (*block.Block, error) {
	source := s.options.Sources[i]
	if !s.probed[i].Load() {
		if detail, err := source.Probe(ctx); err != nil || detail != block.Complete {
			return nil, cmp.Or(err, replay.ErrNoRecords)
		}
		s.probed[i].Store(true)
	}
	b, err := source.Fetch(ctx, []uint64{number})[0].Decode()
	switch {
	case err != nil:
		return nil, err
	case b.Hash != hash:
		return nil, errors.New("it is not the block that the state ran")
	case b.Detail != block.Complete:
		return nil, replay.ErrNoRecords
	}
	return b, b.Verify(s.db.Network)
}

// runAgain runs a block, and traces the chosen transactions under the hashes and the log
// indexes that the dialect gives them.
func (r *request) runAgain(ctx context.Context, b *block.Block, trace *debug.Trace, chosen func(place) bool) error {
	var logs uint
	inSystem := true
	_, err := r.options.State.Engine().Trace(ctx, b, func(ref replay.TxRef) *tracing.Hooks {
		if inSystem && !ref.System && r.dialect == ethjson.Official {
			logs, inSystem = 0, false
		}
		first, hash := logs, ref.Hash
		if !ref.System {
			logs += uint(len(b.Txs[ref.Index].Receipt.Logs))
		} else {
			tx := &b.SystemTxs[ref.Index]
			if logs += uint(len(tx.Receipt.Logs)); r.dialect == ethjson.Nanoreth && tx.From != nil {
				hash, _ = tx.ExplorerHash(r.db.Network.ChainID) // it fails only without a sender
			}
		}
		if !chosen(place{ref.System, ref.Index}) {
			return nil
		}
		return trace.Hooks(hash, first)
	})
	return err
}
