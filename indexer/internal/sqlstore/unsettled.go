package sqlstore

import (
	"context"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// This file finds the rows that will change after they were stored. Each query has a partial index.

// AwaitsToken reports whether some blocks have rows of Transactions or BridgeTransfers that wait for their token.
func AwaitsToken(ctx context.Context, q Querier, t *rows.Table, span indexer.Range) (waits bool, err error) {
	condition := awaitsToken
	if t == rows.Transactions {
		condition = `from_address IS NULL`
	}
	err = q.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM `+t.Name+` WHERE `+condition+` AND block_number BETWEEN $1 AND $2)`, span.First, span.Last).Scan(&waits)
	return waits, err
}

// Uncredited returns the blocks, from one on, with a deposit that has no credit and is neither lost nor in escrow.
func Uncredited(ctx context.Context, q Querier, from uint64) (indexer.Ranges, error) {
	list, err := Collect(ctx, q, scanRange,
		`SELECT block_number, block_number FROM bridge_transfers WHERE `+inQuestion+` AND reason = 'no-credit' AND block_number >= $1`, from)
	return indexer.NewRanges(list...), err
}

// Revision differs between two snapshots, but for rare chance, if blocks have come or gone or gained rows.
func Revision(ctx context.Context, q Querier) (revision [2]int64, err error) {
	const sum = `(SELECT CAST(coalesce(sum(3 * last_block - first_block + 1), 0) AS BIGINT) FROM `
	err = q.QueryRowContext(ctx, `SELECT `+sum+`coverage), `+sum+`detail_coverage)`).Scan(&revision[0], &revision[1])
	return revision, err
}
