package parquet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/relist"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/network"
)

const (
	// publishInterval is the longest that a slow run, or one that follows the chain, waits
	// before it writes its blocks to the files. The token list is asked for again as
	// often.
	publishInterval = 5 * time.Minute
	tokensTimeout   = time.Minute
)

// Store implements indexer.ShardedStore. Unlike a database, it does not show committed
// blocks to readers until their range is full, five minutes have passed, or Finish or
// Close is called. If a run is killed before then, the next one fetches those blocks
// again.
type Store struct {
	data    *dataset
	net     network.Network
	refetch bool
	// project is the one that Open was given, or nil.
	project *indexer.Project

	listTokens TokenLister // nil if the run does without
	listed     time.Time
	relisting  *relist.Pace
	deriver    atomic.Pointer[rows.Deriver]
	// unlisted is the number of a block with a system transaction to a contract that is
	// not in the token list.
	unlisted atomic.Uint64
	warned   sync.Once

	// hashes has the hashes of one stored range's blocks, which the pipeline asks for one
	// by one.
	hashes map[uint64]indexer.Link
}

// Open opens or starts the dataset at a directory or s3://BUCKET[/PREFIX]. One of
// another network, filter, set of ABIs or file size is an error; what keep and
// options leave out is taken from the dataset.
//
// It waits for the tokens, and fails with ErrNoTokens if the tables need them and
// they cannot be had. indexer.Config.Tokens is not used.
func Open(ctx context.Context, location string, net network.Network, tokens TokenLister, keep indexer.StoreOptions, options Options) (*Store, error) {
	at, err := openPlace(ctx, location)
	if err != nil {
		return nil, err
	}
	s, err := openStore(ctx, at, net, tokens, keep, options)
	return s, explain(at, err)
}

func openStore(ctx context.Context, at place, net network.Network, tokens TokenLister, keep indexer.StoreOptions, options Options) (*Store, error) {
	data, err := openDataset(ctx, at, net, options, keep.Log, func(have *rows.Layout) (rows.Layout, error) {
		have = cmp.Or(have, &rows.Layout{})
		if keep.Filter.IsZero() {
			keep.Filter = have.Filter
		}
		layout, _, err := have.WithoutBalances().With(keep, false)
		if err == nil && layout.Project != nil && slices.ContainsFunc(layout.Project.Contracts, func(c scope.Contract) bool { return c.Factory != nil }) {
			err = errors.New("a factory cannot be followed here, since a finished Parquet file cannot take a child that is found later: index into a database, then hlevm export --format parquet --out DIR")
		}
		return layout, err
	})
	if err != nil {
		return nil, err
	}
	s := &Store{data: data, net: net, refetch: keep.Refetch, project: keep.Project, relisting: relist.New()}
	if !s.refetch {
		data.warnOfOutdated()
	}
	if !options.WithoutTokens && needsTokens(data.tables...) {
		if s.listTokens = tokens; tokens == nil {
			return nil, ErrNoTokens
		}
		if err := s.refreshTokens(ctx); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrNoTokens, err)
		}
		return s, nil
	}
	deriver, err := data.manifest.deriver(net, nil)
	s.deriver.Store(deriver)
	return s, err
}

func (s *Store) refreshTokens(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, tokensTimeout)
	defer cancel()
	s.listed = time.Now()
	return s.useTokens(s.listTokens(ctx))
}

func (s *Store) useTokens(tokens []hypercore.Token, err error) error {
	if err != nil {
		return err
	} else if len(tokens) == 0 {
		return errors.New("the list is empty")
	}
	deriver, err := s.data.manifest.deriver(s.net, tokens)
	if err == nil {
		s.deriver.Store(deriver)
		s.data.tokens = tokens
	}
	return err
}

// Network implements indexer.Store.
func (s *Store) Network() network.Network { return s.net }

// IsSharded implements indexer.ShardedStore.
func (s *Store) IsSharded() bool { return s.data.shard.Count > 1 }

// Share implements indexer.ShardedStore.
func (s *Store) Share(blocks indexer.Ranges) indexer.Ranges { return s.data.share(blocks) }

// Coverage implements indexer.Store, for the shard's own ranges. If this run has the
// token list, blocks that were written without it count as not stored.
func (s *Store) Coverage(_ context.Context, detail block.Detail) (indexer.Ranges, error) {
	h := s.data.holding()
	covered := h.Coverage[detail]
	if s.refetch {
		// A block to fetch again counts as one level lower than it is. So the pipeline
		// asks only the sources that know as much of it as the first one did.
		again := s.data.outdated(h)
		if detail < block.Complete {
			again = again.Subtract(h.Coverage[detail+1])
		}
		covered = covered.Subtract(again)
	}
	if s.listTokens == nil {
		return covered, nil
	}
	return covered.Subtract(h.WithoutTokens), nil
}

// Link implements indexer.Store.
func (s *Store) Link(ctx context.Context, number uint64) (link indexer.Link, found bool, err error) {
	n := s.data.grid.slotOf(number)
	if d := s.data.draft; d != nil && d.slot == n {
		link, found = d.hashes[number]
		return link, found, nil
	}
	stored := s.data.held[n].blocks()
	if link, found = s.hashes[number]; !found && stored.Contains(number) {
		s.hashes, err = s.data.readHashes(ctx, n, stored)
		link, found = s.hashes[number]
	}
	return link, found, explain(s.data.place, err)
}

// Prepare implements indexer.Store.
func (s *Store) Prepare(b *block.Block) (indexer.Record, error) {
	record, err := s.deriver.Load().Prepare(b)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(b.SystemTxs, func(tx block.SystemTx) bool { return tx.From == nil }) {
		s.unlisted.CompareAndSwap(0, b.Number())
	}
	return record, nil
}

// Begin implements indexer.Store. Files have no indexes to put off.
func (s *Store) Begin(context.Context, uint64) error { return nil }

// Commit implements indexer.Store.
func (s *Store) Commit(ctx context.Context, prepared []indexer.Record) error {
	var fresh holding
	records := make([]*rows.Record, len(prepared))
	for i, p := range prepared {
		r, ok := p.(*rows.Record)
		if !ok || i > 0 && r.Number <= records[i-1].Number {
			return errors.New("the records are not this store's, in ascending order")
		}
		records[i] = r
		own := indexer.Range{First: r.Number, Last: r.Number}
		for detail := range r.Detail + 1 {
			fresh.Coverage[detail] = append(fresh.Coverage[detail], own)
		}
		if r.Basis >= block.ByProvider {
			fresh.Traced = append(fresh.Traced, own)
		}
		if r.Basis == block.ByReplay {
			fresh.Replayed = append(fresh.Replayed, own)
		}
	}
	if s.relink(ctx, records) {
		s.unlisted.Store(0)
		return indexer.ErrStale
	}
	fresh.normalize()
	fresh.Current = fresh.blocks()
	if s.listTokens == nil && needsTokens(s.data.tables...) {
		fresh.WithoutTokens = fresh.blocks()
	}
	s.warnOfUnlisted()
	err := s.data.write(ctx, fresh, records)
	if d := s.data.draft; err == nil && d != nil && time.Since(d.started) >= publishInterval {
		err = s.data.publish(ctx)
	}
	if err == nil && s.listTokens != nil && time.Since(s.listed) >= publishInterval {
		if err := s.refreshTokens(ctx); err != nil {
			s.data.log.Warn(fmt.Sprintf("going on with an older token list, so rows of a newer link hold NULL for what depends on it: %v", err))
		}
	}
	return explain(s.data.place, err)
}

// relink asks for the token list again if some records have transfers through a contract
// that may have been linked since. It reports whether they must be prepared again.
func (s *Store) relink(ctx context.Context, records []*rows.Record) bool {
	mayBeLinked := func(r *rows.Record) bool { return r.LacksLink() && s.relisting.MayBeOlderThan(r.Time) }
	if s.listTokens != nil && slices.ContainsFunc(records, mayBeLinked) {
		if err := s.useTokens(s.relisting.Ask(ctx, s.listTokens)); err != nil {
			s.data.log.Warn(fmt.Sprintf("going on with an older token list, so a transfer through a newer link is judged wrongly: %v", err))
		}
	}
	return slices.ContainsFunc(records, s.deriver.Load().KnowsMoreThan)
}

func (s *Store) warnOfUnlisted() {
	if number := s.unlisted.Load(); number != 0 && s.listTokens != nil {
		s.warned.Do(func() {
			s.data.log.Warn(fmt.Sprintf("block %d has a system transaction to a contract that Core's token list does not link: such rows hold NULL for what "+
				"depends on the token. If the list is old, delete their range's file in blocks/ and run again with a newer one", number))
		})
	}
}

// Finish implements indexer.Store: it writes the range that is not full.
func (s *Store) Finish(ctx context.Context) error {
	return explain(s.data.place, s.data.flush(context.WithoutCancel(ctx)))
}

// Close is Finish for a run that was interrupted or followed the chain. Coverage
// then tells what is in the files.
func (s *Store) Close() error {
	err := s.data.publish(context.Background())
	if s.refetch { // any other run has warned at its start
		s.data.warnOfOutdated()
	}
	s.data.warnOfUntraced()
	return explain(s.data.place, err)
}
