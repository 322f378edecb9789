package server

import (
	"context"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/rules"
)

// transferConditions returns the lookups in token_transfers that can stand in for
// an index on the topics of Transfer, which is what wallets search by.
func (s *search) transferConditions() (list []condition) {
	if !s.layout.Keeps(rows.TokenTransfers) || !slices.Equal(s.filter.Topic(0), []common.Hash{rules.TransferTopic}) {
		return nil
	}
	for i, column := range []string{"from_address", "to_address"} {
		var parties []common.Address
		for _, topic := range s.filter.Topic(i + 1) {
			parties = append(parties, common.BytesToAddress(topic[:]))
		}
		if len(parties) > 0 {
			list = append(list, condition{rows.TokenTransfers, column, blobs(parties)})
		}
	}
	return list
}

// collectTransfers reads only the blocks that can have a match: those that
// token_transfers leads to, and those with a Transfer log that it leaves out.
func (s *search) collectTransfers(ctx context.Context, lead condition) error {
	odd, err := s.blocksOf(ctx, rows.Logs, within(s.span).add(" AND "+sqlstore.OddTransfer(s.db.Dialect)))
	if err != nil {
		return err
	}
	// Duplicates are removed in Go, since DISTINCT can keep the database from using the
	// lookup index.
	regular, err := s.blocksOf(ctx, lead.table, within(s.span).add(" AND l."+lead.column).in(lead.values))
	if err != nil {
		return err
	}
	for some := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(append(odd, regular...)))), 500) {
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
	return sqlstore.Column[uint64](ctx, s.q, `SELECT l.block_number FROM `+t.Name+` l WHERE `+where.text, where.args...)
}
