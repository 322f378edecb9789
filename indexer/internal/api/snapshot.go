package api

import (
	"context"
	"database/sql"
	"errors"
	"math"
	"slices"

	"golang.org/x/sync/semaphore"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// endless is the last block of a range that has no end.
const endless = math.MaxInt64

// snapshot is the index at one moment, so that rows and their coverage agree.
type snapshot struct {
	*API
	*catalog
	q      sqlstore.Querier
	stored indexer.Ranges
	// lookups is read when it is first needed.
	lookups sqlstore.Lookups
}

func (a *API) read(ctx context.Context, turns *semaphore.Weighted, work func(context.Context, *snapshot) error) error {
	ctx, cancel := context.WithTimeout(ctx, a.options.Timeout)
	defer cancel()
	if err := turns.Acquire(ctx, 1); err != nil {
		return err
	}
	defer turns.Release(1)
	return a.db.Read(ctx, func(q sqlstore.Querier) (err error) {
		s := &snapshot{API: a, q: q}
		if s.catalog, err = a.catalogOf(ctx, q); err != nil {
			return err
		}
		if s.stored, err = sqlstore.Coverage(ctx, q, block.NoSystemTxs); err != nil {
			return err
		}
		return work(ctx, s)
	})
}

func (s *snapshot) head() uint64 {
	if len(s.stored) == 0 {
		return 0
	}
	return s.stored[len(s.stored)-1].Last
}

// hasIndex reports whether a lookup index exists now. A large backfill builds them at its end.
func (s *snapshot) hasIndex(ctx context.Context, t *rows.Table, column string) (_ bool, err error) {
	if s.lookups == nil {
		s.lookups, err = s.db.Lookups(ctx, s.q)
	}
	return s.lookups.Has(t, column), err
}

// blocksOfTimes returns the blocks, stored or not, that may lie between two Unix times.
func (s *snapshot) blocksOfTimes(ctx context.Context, from, until int64) (indexer.Range, error) {
	span := indexer.Range{First: 1, Last: endless}
	if has, err := s.hasIndex(ctx, rows.Blocks, "timestamp"); err != nil || !has {
		return span, err
	}
	var before, after sql.Null[uint64]
	err := s.q.QueryRowContext(ctx, `SELECT (SELECT number FROM blocks WHERE timestamp < $1 ORDER BY timestamp DESC, number DESC LIMIT 1),
		(SELECT number FROM blocks WHERE timestamp > $2 ORDER BY timestamp, number LIMIT 1)`, from, until).Scan(&before, &after)
	if span.First = before.V + 1; after.Valid {
		span.Last = max(after.V, 1) - 1
	}
	if err != nil {
		return span, err
	}
	return sqlstore.NarrowToTimes(ctx, s.q, span, from, until)
}

// scope is the blocks that a query asks about.
type scope struct {
	blocks indexer.Ranges
	// hasStart and hasEnd tell whether the query itself sets a first and a last block or time.
	hasStart, hasEnd bool
}

func (s *snapshot) scopeOf(ctx context.Context, q *query) (scope, error) {
	sc := scope{blocks: indexer.Between(1, endless)}
	if q.block < 0 {
		return sc, nil
	}
	for _, column := range []int{q.block, q.time} {
		low, high := q.bounds(column)
		from, until := int64(0), int64(endless)
		if low != nil {
			from, sc.hasStart = max(low.Int, 0), true
		}
		if high != nil {
			until, sc.hasEnd = max(high.Int, 0), true
		}
		span := indexer.Range{First: uint64(from), Last: uint64(until)}
		if column == q.time && (low != nil || high != nil) {
			var err error
			if span, err = s.blocksOfTimes(ctx, from, until); err != nil {
				return sc, err
			}
		}
		sc.blocks = sc.blocks.Intersect(indexer.Between(span.First, span.Last))
	}
	if values := q.equals(q.block); values != nil {
		sc.blocks = sc.blocks.Intersect(blocksOf(values))
	}
	return sc, nil
}

func blocksOf(values []rows.Value) indexer.Ranges {
	list := make([]indexer.Range, len(values))
	for i, v := range values {
		list[i] = indexer.Range{First: uint64(max(v.Int, 0)), Last: uint64(max(v.Int, 0))}
	}
	return indexer.NewRanges(list...)
}

// within returns a query of some blocks only, with filters on the block's number that an
// index can serve. A transaction's hash leads to its blocks too.
func (s *snapshot) within(ctx context.Context, q *query, blocks indexer.Ranges) (*query, error) {
	if q.block < 0 {
		return q, nil
	}
	narrow, span := *q, indexer.Range{First: 1}
	if len(blocks) > 0 {
		span = blocks.Span()[0]
	}
	narrow.filters = slices.Clone(q.filters)
	add := func(op operator, values ...rows.Value) {
		narrow.filters = append(narrow.filters, filter{columns: []int{q.block}, op: op, values: values})
	}
	if span.First > 1 {
		add(atLeast, integer(int64(span.First)))
	}
	if span.Last < endless {
		add(atMost, integer(int64(span.Last)))
	}
	numbers, err := s.blocksOfHashes(ctx, q.equals(q.txHash))
	if numbers != nil && q.equals(q.block) == nil {
		add(equal, numbers...)
	}
	return &narrow, err
}

// blocksOfHashes returns the blocks of some transactions, or nil if it cannot list them.
func (s *snapshot) blocksOfHashes(ctx context.Context, hashes []rows.Value) ([]rows.Value, error) {
	if hashes == nil {
		return nil, nil
	}
	t := s.layout.HashTable()
	if has, err := s.hasIndex(ctx, t, "hash"); err != nil || !has {
		return nil, err
	}
	numbers := []rows.Value{}
	for _, hash := range hashes {
		// System transactions are unsigned, so nothing keeps a hash from coming many times.
		found, err := sqlstore.Collect(ctx, s.q, func(r *sql.Rows, v *rows.Value) error { return r.Scan(cell{v}) },
			`SELECT block_number FROM `+t.Name+` WHERE hash = $1 LIMIT $2`, hash.Bytes, maxValues+1)
		if numbers = append(numbers, found...); err != nil || len(numbers) > maxValues {
			return nil, err
		}
	}
	return distinct(rows.Int, numbers), nil
}

func (a *API) catalogOf(ctx context.Context, q sqlstore.Querier) (*catalog, error) {
	var text string
	if err := q.QueryRowContext(ctx, sqlstore.LayoutQuery).Scan(&text); err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, err
	}
	if c := a.latest.Load(); c != nil && c.text == text {
		return c, nil
	}
	layout, err := a.db.Layout(ctx, q)
	if err != nil {
		return nil, err
	}
	c, err := newCatalog(a.db, layout, text)
	if err == nil {
		a.latest.Store(c)
	}
	return c, err
}
