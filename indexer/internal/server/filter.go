package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
)

// filter is a client's filter of logs.
type filter struct{ ethjson.Filter }

// check refuses a filter that is malformed, or whose logs the index does not keep.
func (f *filter) check(s *snapshot, dialect ethjson.Dialect) error {
	if err := f.Check(); err != nil {
		return errorf(codeBadParams, "%v", err)
	}
	kept := s.layout.Filter.Addresses
	switch {
	case !s.layout.Keeps(rows.Logs):
		return s.filtered("logs")
	case dialect == ethjson.Nanoreth && !s.layout.HasWholeBlocks():
		return s.filtered("the system transactions by which /nanoreth numbers logs (ask at /evm)")
	case s.layout.IsNarrow() && (len(f.Address) == 0 || s.layout.Project == nil && slices.ContainsFunc(f.Address, func(a common.Address) bool { return !slices.Contains(kept, a) })):
		return s.filtered(`the logs of other contracts (name only its own in "address")`)
	}
	return nil
}

// span returns the blocks that a filter asks about: none if that is genesis
// alone, which has no logs and is in no index.
func (f *filter) span(ctx context.Context, s *snapshot) (indexer.Ranges, error) {
	if f.BlockHash != nil {
		if b, err := s.genesis(ctx); err != nil || b != nil && b.Hash == *f.BlockHash {
			return nil, err
		}
		number, found, err := s.blockByHash(ctx, *f.BlockHash)
		if err == nil && !found {
			err = errorf(codeNotIndexed, "block not found: %s is not among the stored blocks (%s)", f.BlockHash, s.coverage)
			if m, ok := errors.AsType[*miss](s.missed(ctx, *f.BlockHash, false)); ok && m.sparse {
				err = errorf(codeNotIndexed, "block not found: %s: ask by its number", m)
			}
		}
		return indexer.Between(number, number), err
	}
	latest := new(rpc.LatestBlockNumber)
	from, to := s.number(*cmp.Or(f.FromBlock, latest)), s.number(*cmp.Or(f.ToBlock, latest))
	switch {
	case s.head() == 0:
		return nil, errorf(codeNotIndexed, "block not found: the index is empty")
	case from > to && to == s.head() && *cmp.Or(f.ToBlock, latest) < 0:
		return nil, s.notIndexed(indexer.Between(from, from))
	case from > to:
		return nil, errorf(codeBadParams, "fromBlock %d is after toBlock %d", from, to)
	}
	return indexer.Between(max(from, 1), to), nil
}

// needBlocks fails unless the index knows every log that the dialect shows in some blocks.
func (s *snapshot) needBlocks(ctx context.Context, blocks indexer.Ranges, dialect ethjson.Dialect) error {
	if missing := blocks.Subtract(s.coverage); len(missing) > 0 {
		return s.notIndexed(missing)
	}
	if dialect == ethjson.Official {
		return nil
	}
	known, err := sqlstore.Coverage(ctx, s.q, block.SystemReceipts)
	if missing := blocks.Subtract(known); err == nil && len(missing) > 0 {
		return tooLittle("blocks "+missing.String(), block.SystemReceipts)
	}
	return err
}

// needContracts fails unless a project's index has every log of a filter's contracts in a span.
func (s *snapshot) needContracts(ctx context.Context, f *filter, span indexer.Range) error {
	if s.layout.Project == nil || !s.layout.IsNarrow() {
		return nil
	}
	index, err := sqlstore.ReadKept(ctx, s.q, s.layout)
	if err != nil {
		return err
	}
	kept, err := index.Blocks(ctx, s.q, f.Address...)
	if err != nil {
		return err
	}
	for _, address := range f.Address {
		if len(kept[address]) == 0 {
			return s.filtered(fmt.Sprintf("the logs of %#x", address))
		}
		if missing := (indexer.Ranges{span}).Subtract(kept[address]); len(missing) > 0 {
			return s.filtered(fmt.Sprintf("the logs of %#x in blocks %s; it has those in %s", address, missing, kept[address].Intersect(s.coverage)))
		}
	}
	return nil
}
