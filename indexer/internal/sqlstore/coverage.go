package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
)

// runs names the stored ranges of the blocks that have at least a level of detail.
// Level 0 is the table coverage, and the other levels are in detail_coverage.
type runs int

// The negative levels mark covered blocks in other ways.
const (
	// skipped are the blocks that a scan of logs passed over, and that have no rows.
	skipped runs = -1
	// withoutPrecompiles are the Complete blocks whose precompile_addresses is NULL.
	withoutPrecompiles runs = -2
	// unconfirmed are the blocks of a filtered index whose rows a migration could not
	// check, because the filter left out what shows whether they are right.
	unconfirmed runs = -3
	// paired are the blocks whose bridge transfers take account of all that core_ledger has.
	paired runs = -4
)

// pending are the blocks whose rows are still those of an older schema version.
func pending(version int) runs { return runs(-100 - version) }

var everyBlock = indexer.Range{Last: math.MaxInt64}

func (r runs) from() string {
	if r == 0 {
		return "coverage WHERE"
	}
	return fmt.Sprintf("detail_coverage WHERE detail = %d AND", r)
}

func scanRange(result *sql.Rows, r *indexer.Range) error { return result.Scan(&r.First, &r.Last) }

// touching returns the runs that overlap span or lie right beside it.
func (r runs) touching(ctx context.Context, q Querier, span indexer.Range) (indexer.Ranges, error) {
	// The run that reaches into the span is the last one to start before it.
	list, err := Collect(ctx, q, scanRange, fmt.Sprintf(`SELECT first_block, last_block FROM %[1]s first_block >=
		coalesce((SELECT max(first_block) FROM %[1]s first_block <= $1), 0) AND last_block + 1 >= $1 AND first_block <= $2`, r.from()),
		span.First, min(span.Last+1, math.MaxInt64))
	return indexer.NewRanges(list...), err
}

// count returns how many blocks the runs have.
func (r runs) count(ctx context.Context, q Querier) (n uint64, err error) {
	err = q.QueryRowContext(ctx, `SELECT CAST(coalesce(sum(last_block - first_block + 1), 0) AS BIGINT) FROM `+r.from()+` 1 = 1`).Scan(&n)
	return n, err
}

// first returns the runs' lowest block, and false if they have none.
func (r runs) first(ctx context.Context, q Querier) (uint64, bool, error) {
	var first sql.Null[uint64]
	err := q.QueryRowContext(ctx, `SELECT min(first_block) FROM `+r.from()+` 1 = 1`).Scan(&first)
	return first.V, first.Valid, err
}

// remove takes blocks out of the runs.
func (r runs) remove(ctx context.Context, q Querier, blocks indexer.Ranges) error {
	return r.change(ctx, q, blocks, indexer.Ranges.Subtract)
}

// add merges blocks into the runs.
func (r runs) add(ctx context.Context, q Querier, blocks indexer.Ranges) error {
	return r.change(ctx, q, blocks, indexer.Ranges.Union)
}

func (r runs) change(ctx context.Context, q Querier, blocks indexer.Ranges, by func(old, blocks indexer.Ranges) indexer.Ranges) error {
	if len(blocks) == 0 {
		return nil
	}
	old, err := r.touching(ctx, q, blocks.Span()[0])
	if err != nil {
		return err
	}
	merged, span := by(old, blocks), old.Union(blocks).Span()[0]
	if slices.Equal(merged, old) {
		return nil
	}
	if _, err := q.ExecContext(ctx, `DELETE FROM `+r.from()+` first_block BETWEEN $1 AND $2`, span.First, span.Last); err != nil {
		return err
	}
	insert := `INSERT INTO coverage VALUES ($1, $2)`
	if r != 0 {
		insert = fmt.Sprintf(`INSERT INTO detail_coverage VALUES (%d, $1, $2)`, r)
	}
	for _, run := range merged {
		if _, err := q.ExecContext(ctx, insert, run.First, run.Last); err != nil {
			return err
		}
	}
	return nil
}

// Coverage returns the blocks that are stored with at least that detail.
func Coverage(ctx context.Context, q Querier, detail block.Detail) (indexer.Ranges, error) {
	return runs(detail).touching(ctx, q, everyBlock)
}

// storedBlock is what a commit needs to know of a block that is there.
type storedBlock struct {
	indexer.Link
	detail    block.Detail
	systemTxs int
	digest    []byte
}

func readStored(ctx context.Context, q Querier, number uint64) (storedBlock, bool, error) {
	s := storedBlock{Link: indexer.Link{Number: number}}
	var hash, parent []byte
	var systemData string
	var hasReads int
	err := q.QueryRowContext(ctx, `SELECT hash, parent_hash, system_data, has_precompile_reads, system_tx_count, system_digest FROM blocks WHERE number = $1`,
		number).Scan(&hash, &parent, &systemData, &hasReads, &s.systemTxs, &s.digest)
	if errors.Is(err, sql.ErrNoRows) {
		return s, false, nil
	}
	s.Hash, s.Parent, s.detail = common.BytesToHash(hash), common.BytesToHash(parent), rows.DetailOf(systemData, hasReads != 0)
	return s, err == nil, err
}
