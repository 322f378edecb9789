package server

import (
	"context"
	"database/sql"
	"slices"
	"sync"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/rows"
	"github.com/hlevm/hlevm/internal/sqlstore"
)

var transferTopic = sync.OnceValue(func() common.Hash { return abi.ERC20().Events["Transfer"].ID })

// transferConditions returns the lookups in token_transfers that can stand in for
// an index on the topics of Transfer, which is what wallets search by.
func (s *search) transferConditions() (list []condition) {
	if !s.layout.Keeps(rows.TokenTransfers) || !slices.Equal(s.filter.topic(0), []common.Hash{transferTopic()}) {
		return nil
	}
	for i, column := range []string{"from_address", "to_address"} {
		var parties []common.Address
		for _, topic := range s.filter.topic(i + 1) {
			parties = append(parties, common.BytesToAddress(topic[:]))
		}
		if len(parties) > 0 {
			list = append(list, condition{rows.TokenTransfers, column, blobs(parties)})
		}
	}
	return list
}

// collectTransfers reads only the blocks that can have a match.
func (s *search) collectTransfers(ctx context.Context, lead condition, odd *oddTransfers) error {
	numbers, err := odd.in(ctx, s.snapshot, s.span)
	if err != nil {
		return err
	}
	// DISTINCT in SQL would tempt the database away from the lookup index.
	regular, err := s.blocksOf(ctx, lead.table, within(s.span).add(" AND l."+lead.column).in(lead.values))
	if err != nil {
		return err
	}
	for some := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(append(numbers, regular...)))), 500) {
		values := make([]any, len(some))
		for i, number := range some {
			values[i] = int64(number)
		}
		if err := s.collect(ctx, new(statement).add("l.block_number").in(values), ""); err != nil {
			return err
		}
	}
	return nil
}

// blocksOf returns the block of each row of a table l that meets a condition.
func (s *snapshot) blocksOf(ctx context.Context, t *rows.Table, where *statement) ([]uint64, error) {
	scan := func(row *sql.Rows, number *uint64) error { return row.Scan(number) }
	return sqlstore.Collect(ctx, s.q, scan, `SELECT l.block_number FROM `+t.Name+` l WHERE `+where.text, where.args...)
}

// oddTransfers remembers the blocks with a Transfer log that token_transfers
// does not lead to, since any contract can emit one of any shape. Blocks are
// final, so each is looked through once. Each dialect has its own memory: a
// block that /evm answered for can gain system logs later.
type oddTransfers struct {
	mu              sync.Mutex
	checked, blocks indexer.Ranges
}

// in returns those in a span. What it has checked when ctx ends stays checked.
func (o *oddTransfers) in(ctx context.Context, s *snapshot, span indexer.Range) (numbers []uint64, err error) {
	o.mu.Lock()
	unchecked := indexer.Ranges{span}.Subtract(o.checked)
	o.mu.Unlock()
	for piece := range unchecked.Pieces(10_000) {
		where := within(piece)
		where.add(` AND substr(l.topic0, 1) = ` + where.arg(transferTopic().Bytes()) + ` AND l.topic1 IS NOT NULL AND NOT EXISTS (
			SELECT 1 FROM token_transfers t WHERE t.block_number = l.block_number AND t.is_system = l.is_system AND t.log_index = l.log_index
			AND substr(t.from_address, 1) = substr(l.topic1, 13) AND substr(t.to_address, 1) = substr(l.topic2, 13))`)
		found, err := s.blocksOf(ctx, rows.Logs, where)
		if err != nil {
			return nil, err
		}
		runs := make([]indexer.Range, len(found))
		for i, number := range found {
			runs[i] = indexer.Range{First: number, Last: number}
		}
		o.mu.Lock()
		o.blocks, o.checked = o.blocks.Union(indexer.NewRanges(runs...)), o.checked.Union(indexer.Ranges{piece})
		o.mu.Unlock()
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	for one := range o.blocks.Intersect(indexer.Ranges{span}).Pieces(1) {
		numbers = append(numbers, one.First)
	}
	return numbers, nil
}
