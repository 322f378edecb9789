package sqlstore

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
)

// This file has what readers ask of the blocks that a scan by bloom has passed over.

// EachLink calls each with every link in order, and with what is wrong with it, if anything.
func EachLink(ctx context.Context, q Querier, each func(l Link, flaw error)) error {
	if has, err := hadLinks(ctx, q); err != nil || !has {
		return err
	}
	result, err := q.QueryContext(ctx, `SELECT `+rows.BlockLinks.ColumnList()+`, (SELECT hash FROM blocks WHERE number = first_block - 1),
		(SELECT parent_hash FROM blocks WHERE number = last_block + 1) FROM block_links ORDER BY first_block`)
	if err != nil {
		return err
	}
	defer result.Close()
	var previous Link
	for result.Next() {
		var l Link
		var checksum int64
		var before, after []byte
		flaw := l.scan(result, &checksum, &before, &after)
		if before == nil && previous.Last != 0 && previous.Last+1 == l.First {
			before = previous.Hash[:]
		}
		switch {
		case flaw != nil:
		case l.First <= previous.Last || l.Last < l.First || l.Count() > sieve.LinkBlocks:
			flaw = errors.New("it overlaps another, or has no length that a link can have")
		case before != nil && !bytes.Equal(before, l.Parent[:]):
			flaw = fmt.Errorf("its parent hash is %s, but block %d has the hash %#x", l.Parent, l.First-1, before)
		case after != nil && !bytes.Equal(after, l.Hash[:]):
			flaw = fmt.Errorf("its last hash is %s, but block %d has the parent %#x", l.Hash, l.Last+1, after)
		case checksum != int64(l.checksum()):
			flaw = errors.New("it does not match its checksum")
		}
		each(l, flaw)
		previous = l
	}
	return result.Err()
}

// AnyPassed reports whether a link overlaps a span. Unlike Passed, it takes no longer for a long span.
func AnyPassed(ctx context.Context, q Querier, span indexer.Range) (some bool, err error) {
	if has, err := hadLinks(ctx, q); err != nil || !has {
		return false, err
	}
	err = q.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM `+overlapping+`)`, overlapArgs(span)...).Scan(&some)
	return some, err
}

// HasLinks reports whether any block is without a row because a scan by bloom passed over it.
func HasLinks(ctx context.Context, q Querier) (bool, error) { return AnyPassed(ctx, q, everyBlock) }

// Unproved returns those blocks without rows whose headers were not tested for all of a project.
// It has gained a contract since, or may have children that were not known then.
func Unproved(ctx context.Context, q Querier, layout rows.Layout) (indexer.Ranges, error) {
	if has, err := HasLinks(ctx, q); err != nil || !has || layout.Project == nil {
		return nil, err
	}
	parts, err := Parts(ctx, q, layout)
	if err != nil {
		return nil, err
	}
	b, err := readBacklog(ctx, q)
	untested := b.sets[scannedKey]
	for _, p := range parts {
		untested = untested.Union(p.Lacking)
	}
	if err != nil || len(untested) == 0 {
		return nil, err
	}
	passed, err := Passed(ctx, q, untested.Span()[0])
	return passed.Intersect(untested), err
}

// NarrowToTimes takes a span that holds all blocks between two Unix times, and whose ends lie
// beside rows of blocks. It leaves out what the links beside those rows show to be of other times.
func NarrowToTimes(ctx context.Context, q Querier, span indexer.Range, from, until int64) (indexer.Range, error) {
	if has, err := hadLinks(ctx, q); err != nil || !has {
		return span, err
	}
	var first, last sql.Null[uint64]
	err := q.QueryRowContext(ctx, `SELECT
		(SELECT max(first_block) FROM block_links WHERE first_block BETWEEN $1 AND coalesce((SELECT min(number) FROM blocks WHERE number >= $1), $2) AND first_time < $3),
		(SELECT min(last_block) FROM block_links WHERE first_block BETWEEN coalesce((SELECT max(number) FROM blocks WHERE number <= $2), $1) AND $2 AND last_time > $4)`,
		span.First, span.Last, from, until).Scan(&first, &last)
	if span.First = max(span.First, first.V); last.Valid {
		span.Last = min(span.Last, last.V)
	}
	return span, err
}
