package sqlstore

import (
	"context"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
)

// Doubt implements indexer.DoubtingStore.
func (s *Store) Doubt(ctx context.Context, blocks indexer.Ranges) (doubted indexer.Ranges, err error) {
	if len(blocks) == 0 {
		return nil, nil
	}
	err = s.writeBlocks(ctx, blocks, func(c *commit) error {
		var list []indexer.Range
		for _, span := range blocks {
			changed, err := Collect(ctx, c.conn, scanRange, `UPDATE blocks SET system_data = 'none'
				WHERE number BETWEEN $1 AND $2 AND system_tx_count = 0 AND has_precompile_reads = 0 RETURNING number, number`, span.First, span.Last)
			if err != nil {
				return err
			}
			// A link does not tell which of its blocks had system transactions.
			passed, err := Passed(ctx, c.conn, span)
			if err != nil {
				return err
			}
			complete, err := runs(block.Complete).touching(ctx, c.conn, span)
			if err != nil {
				return err
			}
			list = append(append(list, changed...), passed.Subtract(complete)...)
		}
		if err := s.dialect.Serialize(ctx, c.conn); err != nil {
			return err
		}
		doubted = indexer.NewRanges(list...)
		for detail := block.SystemTxsOnly; detail < block.Complete; detail++ {
			if err := runs(detail).remove(ctx, c.conn, doubted); err != nil {
				return err
			}
		}
		if err := c.unpair(ctx, doubted); err != nil {
			return err
		}
		return c.counts.save(ctx, c.conn)
	})
	return doubted, err
}
