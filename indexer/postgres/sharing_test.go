package postgres_test

import (
	"context"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/core/types"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/node"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

// seam is blocks 470 to 529. A claim ends after 499.
var seam = indextest.WithoutSenders(chaingen.Chain(chaingen.Config{Seed: 3, First: 470}, 60))

func from(blocks []*block.Block) indexer.Config {
	return indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}}
}

func claim(t *testing.T, store indexer.SharedStore, want indexer.Ranges) string {
	t.Helper()
	got, err := store.Claim(t.Context(), want)
	require.NoError(t, err)
	return got.String()
}

func awaitCoverage(t *testing.T, db indextest.DB, want string) {
	t.Helper()
	reader := db.Reader(t)
	require.Eventually(t, func() bool {
		status, err := reader.Status(t.Context())
		return err == nil && status.Coverage.String() == want
	}, time.Minute, 20*time.Millisecond)
}

func TestClaimsDoNotOverlap(t *testing.T) {
	db, mainnet := indextest.NewPostgres(t), indexer.Between(1, 50_000_000)
	a, b := open(t, db, indexer.StoreOptions{}), open(t, db, indexer.StoreOptions{})
	require.Equal(t, "1-15999", claim(t, a, mainnet))
	require.Equal(t, "16000-31999", claim(t, b, mainnet))
	require.Equal(t, "none", claim(t, b, indexer.Between(700, 900)))
	require.Equal(t, "1-15999", claim(t, open(t, indextest.NewPostgres(t), indexer.StoreOptions{}), mainnet), "another schema has its own")
	require.Equal(t, "none", claim(t, a, nil))
	require.Equal(t, "700-900", claim(t, b, indexer.Between(700, 900)))
}

func TestOnlyALoneWorkerTakesLongLeases(t *testing.T) {
	db, blocks := indextest.NewPostgres(t), indexer.Between(1, 19_999)
	a, b := open(t, db, indexer.StoreOptions{}), open(t, db, indexer.StoreOptions{})
	require.Equal(t, "1-1499", claim(t, a, blocks), "others may be starting")
	require.Equal(t, "1-15999", claim(t, open(t, indextest.NewPostgres(t), indexer.StoreOptions{}), indexer.Between(1, 50_000_000)))
	for start := time.Now(); claim(t, a, indexer.Between(1, 50_000_000)) != "1-63999"; { // a slow reply makes for a shorter lease
		require.Less(t, time.Since(start), time.Minute)
	}
	require.Equal(t, "64000-79999", claim(t, b, indexer.Between(1, 50_000_000)))
	require.Equal(t, "1-1499", claim(t, a, blocks))
}

func TestAWorkerEndsOnlyOnceAnothersClaimIsStored(t *testing.T) {
	db := indextest.NewPostgres(t)
	holder, worker := open(t, db, indexer.StoreOptions{}), open(t, db, indexer.StoreOptions{})
	require.Equal(t, "500-529", claim(t, holder, indexer.Between(500, 529)))
	var result indexer.Result
	var last indexer.Progress
	var running errgroup.Group
	running.Go(func() (err error) {
		config := from(seam)
		config.OnProgress = func(p indexer.Progress) { last = p }
		result, err = indexer.Run(t.Context(), worker, config)
		return err
	})
	awaitCoverage(t, db, "470-499")
	require.NoError(t, holder.Commit(t.Context(), indextest.Prepare(t, holder, seam[30:40]...)))
	require.NoError(t, holder.Close())
	require.NoError(t, running.Wait())
	require.Equal(t, "470-499, 510-529", result.Added.String())
	require.Equal(t, "470-529", result.Coverage.String())
	require.Equal(t, [2]uint64{60, 60}, [2]uint64{last.Done, last.Total})
	indextest.RequireSame(t, indextest.Of(t, seam...).Reader(t), db.Reader(t))
}

func TestAForgedBlockAtTheEndOfAClaimIsNeverStored(t *testing.T) {
	forged, blocks := *seam[29], slices.Clone(seam)
	forged.Header = types.CopyHeader(forged.Header)
	forged.Header.Time++
	forged.Seal()
	blocks[29] = &forged
	db := indextest.NewPostgres(t)
	result, err := db.Run(t, from(blocks))
	require.ErrorIs(t, err, indexer.ErrConflict)
	require.Equal(t, "470-498", result.Coverage.String())
}

// together commits each list of blocks through a store of its own, all at once.
func together(t *testing.T, stores []indexer.Store, lists ...[]*block.Block) []error {
	errs, start := make([]error, len(lists)), make(chan struct{})
	var running sync.WaitGroup
	for i, blocks := range lists {
		records := indextest.Prepare(t, stores[i], blocks...)
		running.Go(func() {
			<-start
			errs[i] = stores[i].Commit(t.Context(), records)
		})
	}
	close(start)
	running.Wait()
	return errs
}

func TestOfTwoChainsThatMeetAtASeamOneIsRefused(t *testing.T) {
	db := indextest.NewPostgres(t)
	stores := []indexer.Store{open(t, db, indexer.StoreOptions{}), open(t, db, indexer.StoreOptions{})}
	for i := range uint64(10) {
		left := chaingen.Chain(chaingen.Config{Seed: 1, First: 500*i + 497}, 3)
		right := chaingen.Chain(chaingen.Config{Seed: 2, First: 500*i + 500}, 3)
		errs := slices.DeleteFunc(together(t, stores, left, right), func(err error) bool { return err == nil })
		require.Len(t, errs, 1)
		require.ErrorIs(t, errs[0], indexer.ErrConflict)
	}
}

func TestCommitsOfTheSameBlocksKeepTheBest(t *testing.T) {
	db := indextest.NewPostgres(t)
	stores := []indexer.Store{open(t, db, indexer.StoreOptions{}), open(t, db, indexer.StoreOptions{}), open(t, db, indexer.StoreOptions{})}
	for blocks := range slices.Chunk(seam, 4) {
		errs := together(t, stores, indextest.Lower(blocks, block.NoSystemTxs), blocks, indextest.Lower(blocks, block.SystemTxsOnly))
		require.Equal(t, make([]error, 3), errs)
	}
	require.NoError(t, stores[0].Finish(t.Context()))
	indextest.RequireSame(t, indextest.Of(t, seam...).Reader(t), db.Reader(t))
}

func TestTwoFollowers(t *testing.T) {
	db, dir := indextest.NewPostgres(t), t.TempDir()
	require.NoError(t, chaingen.WriteNode(dir, seam[0]))
	var running errgroup.Group
	for range 2 {
		store := open(t, db, indexer.StoreOptions{})
		source, err := node.Open(network.Devnet(), dir)
		require.NoError(t, err)
		running.Go(func() error {
			_, err := indexer.Run(t.Context(), store, indexer.Config{
				Sources: []indexer.Source{source}, Span: indexer.Span{To: 529, Follow: true}, Tokens: indextest.Tokens,
			})
			return err
		})
	}
	for blocks := range slices.Chunk(seam[1:], 5) {
		require.NoError(t, chaingen.WriteNode(dir, blocks...))
		awaitCoverage(t, db, indexer.Between(470, blocks[len(blocks)-1].Number()).String())
	}
	require.NoError(t, running.Wait())
	want, config := indextest.NewDB(t), from(seam)
	config.Tokens = indextest.Tokens
	_, err := want.Run(t, config)
	require.NoError(t, err)
	indextest.RequireSame(t, want.Reader(t), db.Reader(t))
}

// meddled is a store before whose first commit something happens.
type meddled struct {
	indexer.SharedStore
	before func()
}

func (m meddled) Commit(ctx context.Context, records []indexer.Record) error {
	m.before()
	return m.SharedStore.Commit(ctx, records)
}

func TestAWorkerAdoptsAnothersTokensAndABIs(t *testing.T) {
	db, options := indextest.NewPostgres(t), indexer.StoreOptions{ABIs: []indexer.ABI{indextest.TransferABI}}
	config := from(seam)
	_, err := indexer.Run(t.Context(), meddled{open(t, db, indexer.StoreOptions{}), sync.OnceFunc(func() {
		require.NoError(t, open(t, db, options).SetTokens(t.Context(), chaingen.Tokens(network.Devnet())))
	})}, config)
	require.NoError(t, err)

	want := indextest.NewDB(t)
	config.Tokens = indextest.Tokens
	_, err = want.RunWith(t, options, config)
	require.NoError(t, err)
	indextest.RequireSame(t, want.Reader(t), db.Reader(t))
}

func TestAWorkerStopsAtAnothersFilterNetworkOrSchema(t *testing.T) {
	for cause, change := range map[string]func(indextest.DB){
		"set it up with --tables blocks,logs": func(db indextest.DB) {
			open(t, db, indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"logs"}}})
		},
		"set it up with --network testnet": func(db indextest.DB) {
			store, err := db.Open(t, network.Testnet(), indexer.StoreOptions{})
			require.NoError(t, err)
			require.NoError(t, store.Close())
		},
		"upgrade hlevm": func(db indextest.DB) {
			db.Exec(t, `UPDATE hlevm_schema SET version = 99; UPDATE settings SET value = '2' WHERE name = 'revision'`)
		},
	} {
		db := indextest.NewPostgres(t)
		result, err := indexer.Run(t.Context(), meddled{open(t, db, indexer.StoreOptions{}), sync.OnceFunc(func() { change(db) })}, from(seam))
		require.ErrorContains(t, err, cause)
		require.Empty(t, result.Added)
	}
}

func TestTheLastLargeBackfillBuildsTheIndexes(t *testing.T) {
	db := indextest.NewPostgres(t)
	a, b := open(t, db, indexer.StoreOptions{}), open(t, db, indexer.StoreOptions{})
	reader := db.Reader(t)
	lookups := func() string {
		return strings.Join(indextest.Query(t, reader, `SELECT to_regclass('logs_by_address')::oid`), "")
	}
	require.NoError(t, a.Begin(t.Context(), 100_000))
	require.NoError(t, b.Begin(t.Context(), 100_000))
	db.Index(t, indexer.Span{}, indextest.Memory(seam))
	require.NoError(t, a.Finish(t.Context()))
	require.Equal(t, "NULL", lookups())

	require.NoError(t, b.Finish(t.Context()))
	built := lookups()
	require.NotEqual(t, "NULL", built)
	require.NoError(t, a.Finish(t.Context()))
	require.Equal(t, built, lookups())
}
