package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sieve"
	"github.com/hlevm/hlevm/network"
)

// Methods are those of Store that packages sqlite and postgres pass on to their users.
type Methods interface {
	indexer.ProjectStore
	indexer.TokenStore
	indexer.SparseStore
	indexer.DoubtingStore
	// Cloning is for this module's other packages.
	Cloning() Cloning
	indexer.PrunedStore
	indexer.MetadataStore
	indexer.MarketStore
	indexer.TraceStore
	// Sifting is for package indexer.
	Sifting() sieve.Store
	// Ledger is for package coreledger.
	Ledger() *Ledger
}

// Store is an index that is open for writing. It implements Methods.
type Store struct {
	db      *sql.DB
	dialect Dialect
	net     network.Network
	log     *slog.Logger
	refetch bool
	known   atomic.Pointer[rules]
	// scanned is what QueriesFor last asked for, if there is a project.
	scanned *projectScan
	sifting sifting
	// refill has the pruned blocks that StoreOptions.Refill asks for and that are not stored yet.
	refill atomic.Pointer[indexer.Ranges]
	// said has the warnings that are given only once.
	said sync.Map
	// Each of these gives a notice that would otherwise come with every transaction.
	saidFrozen, saidAside sync.Once
}

func (s *Store) write(ctx context.Context, work func(*sql.Conn) error) error {
	return Explain(s.dialect, s.dialect.Write(ctx, s.db, work))
}

// Explain names the database in an error, and adds the way out.
func Explain(d Dialect, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", d, d.Explain(err))
}

// Network implements indexer.Store.
func (s *Store) Network() network.Network { return s.net }

// Coverage implements indexer.Store.
func (s *Store) Coverage(ctx context.Context, detail block.Detail) (covered indexer.Ranges, err error) {
	err = s.write(ctx, func(conn *sql.Conn) error {
		if covered, err = Coverage(ctx, conn, detail); err != nil || !s.refetch {
			return err
		}
		// A block to fetch again counts as one level lower than it is. So the pipeline
		// asks only the sources that know as much of it as the first one did.
		again, err := s.toRefetch(ctx, conn, everyBlock)
		if err != nil {
			return err
		}
		higher, err := Coverage(ctx, conn, detail+1)
		covered = covered.Subtract(again.Subtract(higher))
		return err
	})
	return covered, err
}

// toRefetch returns the blocks in or around a span that StoreOptions.Refetch asks for.
func (s *Store) toRefetch(ctx context.Context, q Querier, span indexer.Range) (indexer.Ranges, error) {
	if !s.refetch {
		return nil, nil
	}
	lacking, err := withoutPrecompiles.touching(ctx, q, span)
	if err != nil {
		return nil, err
	}
	doubtful, err := unconfirmed.touching(ctx, q, span)
	if err != nil {
		return nil, err
	}
	passed, err := Passed(ctx, q, span)
	if err != nil {
		return nil, err
	}
	unwrapped, err := withoutWraps.touching(ctx, q, span)
	return lacking.Union(doubtful).Union(unwrapped).Union(passed), err
}

// Link implements indexer.Store.
func (s *Store) Link(ctx context.Context, number uint64) (indexer.Link, bool, error) {
	var stored storedBlock
	var found bool
	err := s.write(ctx, func(conn *sql.Conn) (err error) {
		stored, found, err = readStored(ctx, conn, number)
		return err
	})
	return stored.Link, found, err
}

// Prepare implements indexer.Store.
func (s *Store) Prepare(b *block.Block) (indexer.Record, error) {
	known := s.known.Load()
	prepared, err := known.deriver.Prepare(b)
	if err != nil {
		return nil, err
	}
	if !known.deriver.Scope.HasFactories() {
		b = nil
	}
	return record{prepared, known.revision, b}, nil
}
