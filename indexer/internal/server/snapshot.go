package server

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
)

// snapshot is the index at one moment, so that a call's checks and its answer agree.
type snapshot struct {
	db       *sqlstore.Database
	q        sqlstore.Querier
	layout   rows.Layout
	coverage indexer.Ranges
	// hasTurn is true if the call may load a large block.
	hasTurn bool
	// upstreamGenesis is block 0's hash, once the upstream has told it.
	upstreamGenesis *common.Hash
}

func (s *Server) read(ctx context.Context, work func(*snapshot) error) error {
	return s.db.Read(ctx, func(q sqlstore.Querier) (err error) {
		now := &snapshot{db: s.db, q: q}
		if s.upstream != nil {
			now.upstreamGenesis = s.upstream.genesis.Load()
		}
		if now.layout, err = s.db.Layout(ctx, q); err != nil {
			return err
		}
		if now.coverage, err = sqlstore.Coverage(ctx, q, block.NoSystemTxs); err != nil {
			return err
		}
		return work(now)
	})
}

// read is Server.read for a call.
func (r *request) read(ctx context.Context, work func(*snapshot) error) error {
	return r.Server.read(ctx, func(s *snapshot) error {
		s.hasTurn = r.hasTurn
		return work(s)
	})
}

const headSQL = `coalesce((SELECT last_block FROM coverage ORDER BY first_block DESC LIMIT 1), 0)`

func (s *Server) readHead(ctx context.Context) (head uint64, err error) {
	err = s.db.DB.QueryRowContext(ctx, `SELECT `+headSQL).Scan(&head)
	return head, err
}

func (s *snapshot) head() uint64 {
	if len(s.coverage) == 0 {
		return 0
	}
	return s.coverage[len(s.coverage)-1].Last
}

// number resolves a tag. "earliest" is the chain's first block and not the index's, or a
// search from there would silently miss blocks. Every block is final, so all other tags
// mean the head.
func (s *snapshot) number(n rpc.BlockNumber) uint64 {
	switch {
	case n == rpc.EarliestBlockNumber:
		return 0
	case n < 0:
		return s.head()
	}
	return uint64(n)
}

// notIndexed starts with the words that clients know for a missing block.
func (s *snapshot) notIndexed(missing indexer.Ranges) *rpcError {
	return errorf(codeNotIndexed, "block not found: the index lacks %s; it has %s", missing, s.coverage)
}

// block returns a whole block, or nil if it is yet to come.
func (s *snapshot) block(ctx context.Context, ref rpc.BlockNumberOrHash) (*block.Block, error) {
	hash, isHash := ref.Hash()
	tag, isNumber := ref.Number()
	if isHash || isNumber && s.number(tag) == 0 {
		if b, err := s.genesis(ctx); err != nil || b != nil && (isNumber || hash == b.Hash) {
			return b, err
		} else if isNumber {
			return nil, s.noGenesis()
		}
	}
	switch {
	case !isHash && !isNumber:
		return nil, errorf(codeBadParams, "want a block's number, hash or tag")
	case !s.layout.HasWholeBlocks():
		return nil, s.filtered("whole blocks")
	case isHash:
		number, found, err := s.blockByHash(ctx, hash)
		if err != nil {
			return nil, err
		} else if !found {
			return nil, s.missed(ctx, hash, false)
		}
		return s.load(ctx, number)
	}
	switch number := s.number(tag); {
	case number > s.head():
		return nil, nil
	case !s.coverage.Contains(number):
		return nil, s.notIndexed(indexer.Between(number, number))
	default:
		return s.load(ctx, number)
	}
}

func (s *snapshot) load(ctx context.Context, number uint64) (*block.Block, error) {
	tables := slices.DeleteFunc(slices.Clone(rows.Raw), func(t *rows.Table) bool { return !s.layout.Keeps(t) })
	stored, err := s.db.ReadBlocks(ctx, s.q, tables, indexer.Range{First: number, Last: number})
	if err != nil {
		return nil, err
	}
	size := 0
	for _, table := range stored[0] {
		size += len(table.Data)
	}
	// As JSON, a block is up to five times the size of its rows.
	if 5*size > largeBytes && !s.hasTurn {
		return nil, errLarge
	}
	b, err := rows.Rebuild(tables, stored[0], s.db.Network.ChainID)
	if err != nil {
		return nil, fmt.Errorf("block %d: %w (run hlevm verify)", number, err)
	}
	return b, nil
}

// needLookups refuses what would read a whole table.
func (s *snapshot) needLookups(ctx context.Context, t *rows.Table, columns ...string) error {
	lookups, err := s.db.Lookups(ctx, s.q)
	if err == nil && slices.ContainsFunc(columns, func(column string) bool { return !lookups.Has(t, column) }) {
		return errorf(codeNotIndexed, "lookups by hash wait for the indexes that hlevm index builds at the end of a backfill; ask by number until then")
	}
	return err
}

func (s *snapshot) blockByHash(ctx context.Context, hash common.Hash) (number uint64, found bool, err error) {
	if err := s.needLookups(ctx, rows.Blocks, "hash"); err != nil {
		return 0, false, err
	}
	err = s.q.QueryRowContext(ctx, `SELECT number FROM blocks WHERE hash = $1`, hash[:]).Scan(&number)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, false, nil
	}
	return number, err == nil, err
}

// place is where a transaction is in its block.
type place struct {
	system bool
	index  int
}

// place finds a transaction by either hash, or returns sql.ErrNoRows.
func (s *snapshot) place(ctx context.Context, hash common.Hash) (number uint64, at place, err error) {
	if err := s.needLookups(ctx, rows.Transactions, "hash", "explorer_hash"); err != nil {
		return 0, at, err
	}
	// System transactions are unsigned, so nothing keeps a hash from coming twice.
	err = s.q.QueryRowContext(ctx, `SELECT block_number, is_system, tx_index FROM transactions WHERE hash = $1
		UNION ALL SELECT block_number, is_system, tx_index FROM transactions WHERE explorer_hash = $1
		ORDER BY 1 DESC, 3 DESC LIMIT 1`, hash[:]).Scan(&number, &at.system, &at.index)
	return number, at, err
}

// transaction returns the block of a transaction.
func (s *snapshot) transaction(ctx context.Context, hash common.Hash) (*block.Block, place, error) {
	if !s.layout.HasWholeBlocks() {
		return nil, place{}, s.filtered("whole transactions and receipts")
	}
	number, at, err := s.place(ctx, hash)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, at, s.missed(ctx, hash, true)
	} else if err != nil {
		return nil, at, err
	}
	b, err := s.load(ctx, number)
	if err == nil && at.system && at.index >= len(b.SystemTxs) {
		return nil, at, fmt.Errorf("block %d has lost system transactions (run hlevm verify)", number)
	}
	return b, at, err
}
