package rpc

import (
	"context"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
)

// This file fetches less for a scan by bloom. A system transaction may log for any contract,
// so a block that has one is fetched whole from an endpoint that has system receipts.

// sift returns the Raws of the blocks that are passed over, and leaves the others' empty.
// Those it returns as parts, which still lack their receipts.
func (s *Source) sift(ctx context.Context, d *dialect, blocks []parts, by *sieve.Request) (raws []indexer.Raw, rest []parts) {
	// Where system transactions are in the blocks, only whole transactions tell them from
	// users'. And where requests are limited, asking for bodies apart would only take more of
	// them. Then the bodies come with the headers, and the receipts are what is saved.
	apart := !d.inline && !s.paced
	for i := 0; apart && i < len(blocks); i++ {
		blocks[i].skim = new(sieve.Skim)
	}
	if d.inline {
		s.fetchInline(ctx, blocks)
	} else {
		s.fetchListed(ctx, d, blocks)
	}
	raws = make([]indexer.Raw, len(blocks))
	for i := range blocks {
		p := &blocks[i]
		if p.err != nil {
			raws[i] = indexer.Failed(p.err)
		} else if raws[i] = s.passOver(ctx, d, p, by); raws[i].Decode == nil {
			rest = append(rest, *p)
		}
	}
	if apart && len(rest) > 0 {
		for i := range rest {
			rest[i].skim = nil
		}
		s.fetchListed(ctx, d, rest)
	}
	return raws, rest
}

// passOver returns the Raw of a block that need not be fetched whole, or an empty one.
func (s *Source) passOver(ctx context.Context, d *dialect, p *parts, by *sieve.Request) indexer.Raw {
	if len(p.system) > 0 && p.detail >= block.SystemReceipts {
		return indexer.Raw{}
	}
	b, users, number := block.Block{Header: p.block.Header, Hash: p.block.Hash, Detail: p.detail}, len(p.users), p.number
	if p.skim != nil {
		users = p.skim.UserTxs
	}
	for _, tx := range p.system {
		b.SystemTxs = append(b.SystemTxs, systemTx(s.net, tx))
	}
	if bloom := sieve.Bloom(s.net, &b); by.Sieve.Matches(&bloom) {
		return indexer.Raw{}
	}
	by.Offer(number, func(into *sieve.Skim) bool {
		into.Block, into.UserTxs, into.OfNetwork = b, users, true
		return true
	})
	// The sieve may have grown by the time that the block is looked at.
	return indexer.Raw{Decode: func() (*block.Block, error) {
		return s.fetchIn(sieve.With(ctx, s, nil), d, []uint64{number})[0].Decode()
	}}
}
