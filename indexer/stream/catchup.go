package stream

import (
	"context"
	"fmt"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// learnChildren reads the blocks before the stream's first, for what their factories announce.
func (s *sink) learnChildren(first *block.Block) error {
	blocks := s.filter.unseen(first.Number())
	if len(blocks) == 0 {
		return nil
	}
	span := indexer.Span{From: blocks[0].First, To: first.Number() - 1}
	s.config.announceCatchUp(blocks)
	past := &pastSink{sink: sink{net: s.net}, filter: s.filter, due: span.From}
	_, err := indexer.Run(s.ctx, past, indexer.Config{Sources: s.config.Sources, Span: span, StopAtHole: true, Log: s.config.Log, OnFault: s.config.OnFault})
	switch {
	case err != nil:
		return catchUpError(blocks, err)
	case past.hash != first.Header.ParentHash:
		return parentError(first.Number())
	}
	return nil
}

func (c Config) announceCatchUp(blocks indexer.Ranges) {
	const many = 1000
	if blocks.Count() >= many {
		c.warnings().Warn(fmt.Sprintf("reading %s earlier blocks (%s) for the factories' children; a stream that stores them and sets Config.Children does that only once", term.Count(blocks.Count()), blocks))
	}
}

func catchUpError(blocks indexer.Ranges, err error) error {
	return fmt.Errorf("the factories may have announced children in blocks %s (a factory's From says where it begins): %w", blocks, err)
}

// pastSink is the indexer.Store that learnChildren runs on. It only shows each block to the filter.
type pastSink struct {
	sink
	filter *filter
	due    uint64
	hash   common.Hash
}

func (*pastSink) Prepare(b *block.Block) (indexer.Record, error) {
	return record{&Block{Block: b}}, nil
}

func (p *pastSink) Commit(_ context.Context, records []indexer.Record) error {
	for _, r := range records {
		b := r.(record).Block.Block
		if b.Number() != p.due {
			return skipError(p.due)
		}
		p.filter.catchUp(b.Number(), scope.Logs(b))
		p.due, p.hash = p.due+1, b.Hash
	}
	return nil
}
