package rpc

import (
	"context"
	"errors"
	"slices"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/transport/fault"
	"github.com/hlevm/hlevm/network"
)

// Lacks implements indexer.HoleFinder. An endpoint cannot list its blocks, so it is asked
// for samples, each an eighth further from n than the last, and then for the end of the
// hole exactly. A short run of blocks between two samples is taken for part of the hole.
func (s *Source) Lacks(ctx context.Context, n uint64) (indexer.Ranges, error) {
	head, err := s.Head(ctx)
	if err != nil || head <= n {
		return nil, err
	}
	if levels, err := s.Coverage(ctx); err != nil {
		return nil, err
	} else if levels != nil {
		return indexer.Between(1, head).Subtract(levels[0]), nil
	}
	var samples []uint64
	for at := n; at < head; at += 1 + (at-n)/8 {
		samples = append(samples, at)
	}
	for samples = append(samples, head); ; {
		i, err := s.firstPresent(ctx, samples)
		if err != nil || i <= 0 {
			return nil, err
		}
		absent, present := samples[i-1], samples[i]
		if absent+1 == present {
			return indexer.Between(n, absent), nil
		}
		samples = nil
		for at, step := absent, 1+(present-absent)/(network.RPCBatchCalls-1); at < present; at += step {
			samples = append(samples, at)
		}
		samples = append(samples, present)
	}
}

// firstPresent returns the position of the first of some blocks that the endpoint has, or -1.
func (s *Source) firstPresent(ctx context.Context, numbers []uint64) (int, error) {
	position := 0
	for some := range slices.Chunk(numbers, network.RPCBatchCalls) {
		calls := make([]*call, len(some))
		for i, n := range some {
			calls[i] = blockCall(n, false)
		}
		s.client.do(ctx, calls...)
		for _, c := range calls {
			if !c.lacksBlock() {
				return position, c.failure()
			}
			position++
		}
	}
	return -1, nil
}

// lacksBlock reports whether the node has answered that it lacks the block.
func (c *call) lacksBlock() bool {
	return errors.Is(c.err, errNull) || fault.Of(c.err) == fault.NoBlock
}
