package indexer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/indexer/block"
)

// scanBlocks is how many blocks are scanned before their hits are fetched.
const scanBlocks = 5000

// LogQuery is a filter of eth_getLogs. An empty list matches anything.
type LogQuery struct {
	Addresses []common.Address `json:"address,omitempty"`
	Topics    [][]common.Hash  `json:"topics,omitempty"`
}

// LogScanner is a Source that can tell which blocks have certain logs.
type LogScanner interface {
	Source
	// ScanLogs returns the blocks of span that have a log which matches any of
	// the queries, and whether the logs of system transactions were shown to be searched too.
	ScanLogs(ctx context.Context, span Range, queries []LogQuery) (hits Ranges, systemLogs bool, err error)
}

// SparseStore is a Store that can cover blocks which it has never seen.
type SparseStore interface {
	Store
	// LogQueries returns the logs that the store keeps rows for, or an error if
	// its rows cannot be found by logs.
	LogQueries() ([]LogQuery, error)
	// Skip covers blocks that a provider says have none of those logs.
	Skip(ctx context.Context, blocks Ranges, systemLogs bool) error
}

// scan is how a run finds its blocks, with Config.ScanLogs.
type scan struct {
	store   SparseStore
	source  *source
	queries []LogQuery
}

func (r *run) newScan() (*scan, error) {
	store, ok := r.store.(SparseStore)
	if !ok {
		return nil, errors.New("--scan logs needs a database: this store takes every block")
	}
	i := slices.IndexFunc(r.sources, func(s *source) bool {
		_, ok := s.Source.(LogScanner)
		return ok
	})
	if i < 0 {
		return nil, errors.New("--scan logs asks eth_getLogs, so it needs an RPC among the sources")
	}
	queries, err := store.LogQueries()
	return &scan{store, r.sources[i], queries}, err
}

func (r *run) scanQueries(ctx context.Context, span Range) ([]LogQuery, error) {
	store, ok := r.scan.store.(ProjectStore)
	if !ok {
		return r.scan.queries, nil
	}
	queries, err := store.QueriesFor(ctx, span)
	return queries, failedStore(ctx, err)
}

// sift indexes a set of blocks. With a scan, it fetches only those that have a matching
// log, and marks the others as skipped.
func (r *run) sift(ctx context.Context, todo Ranges, sources []*source) error {
	if r.scan == nil {
		return r.index(ctx, todo, sources)
	}
	s := r.scan.source
	// The scanning source knows nothing of blocks above its own head or in its holes, so
	// those are all fetched.
	known := s.held.Subtract(s.lacks())
	if err := r.index(ctx, todo.Subtract(known), sources); err != nil {
		return err
	}
	size := uint64(scanBlocks)
	if s.detail == block.SystemTxsOnly {
		size /= 5 // one batch of the official RPC's narrow queries
	}
	for span := range todo.Intersect(known).Pieces(size) {
		var hits Ranges
		var systemLogs bool
		queries, err := r.scanQueries(ctx, span)
		if err != nil {
			return err
		}
		err = s.persist(ctx, attemptsAlone, func() (err error) {
			if hits, systemLogs, err = s.Source.(LogScanner).ScanLogs(ctx, span, queries); err != nil {
				r.fault(ctx, s, err)
			}
			return err
		})
		if err != nil {
			return fmt.Errorf("scanning blocks %s at %w", span, s.fail(err))
		}
		if err := r.index(ctx, hits.Intersect(Ranges{span}), sources); err != nil {
			return err
		}
		// Fetching the hits may have shown a hole, of which the scan can say nothing.
		unscanned := Ranges{span}.Subtract(hits).Intersect(s.lacks())
		if err := r.index(ctx, unscanned, sources); err != nil {
			return err
		}
		skipped := Ranges{span}.Subtract(hits).Subtract(unscanned)
		if err := r.scan.store.Skip(context.WithoutCancel(ctx), skipped, systemLogs); err != nil {
			return Permanent(storeError{err})
		}
		r.committed(skipped, 0)
	}
	return nil
}
