package sqlstore_test

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

func keeping(table string, contracts ...indexer.Contract) indexer.StoreOptions {
	return indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{table}}, Project: &indexer.Project{Contracts: contracts}}
}

func runBy(t *testing.T, db indextest.DB, scan indexer.Scan, options indexer.StoreOptions, span indexer.Span, source indexer.Source) indextest.DB {
	t.Helper()
	_, err := db.RunWith(t, options, indexer.Config{Sources: []indexer.Source{source}, Span: span, Scan: scan})
	require.NoError(t, err)
	return db
}

func requireAsFull(t *testing.T, db indextest.DB, options indexer.StoreOptions, source indexer.Source) {
	t.Helper()
	indextest.RequireSifted(t, runBy(t, indextest.NewDB(t), indexer.ScanBlocks, options, indexer.Span{}, source).Reader(t), db.Reader(t))
}

func TestBloomFollowsFactoriesByDefault(t *testing.T) {
	w := newWorld(3, 600, 4)
	source := indextest.Archive(t, w.blocks...)
	for name, spans := range map[string][]indexer.Span{"in order": {{}}, "the end first": {{From: 300, To: 600}, {From: 1, To: 600}}} {
		for _, table := range []string{"blocks", "logs"} {
			t.Run(name+" keeping "+table, func(t *testing.T) {
				onEachStore(t, func(t *testing.T, db indextest.DB) {
					options := keeping(table, family("")...)
					for _, span := range spans {
						runBy(t, db, "", options, span, source)
					}
					w.requireWhole(t, db)
					requireAsFull(t, db, options, source)
				})
			})
		}
	}
}

func TestBloomGoesByTopicsWithManyChildren(t *testing.T) {
	sqlstore.ScanChildren(t, 3)
	w := newWorld(4, 300, 3)
	for _, table := range []string{"blocks", "logs"} {
		db, options := indextest.NewDB(t), keeping(table, family("")...)
		runBy(t, db, "", options, indexer.Span{From: 1, To: 200}, indextest.Memory(w.blocks))
		runBy(t, db, "", options, indexer.Span{}, indextest.Memory(w.blocks))
		w.requireWhole(t, db)
		requireAsFull(t, db, options, indextest.Memory(w.blocks))
	}
}

// overtaken gives its first blocks only once the later ones have been looked at.
type overtaken struct {
	indextest.Memory
	late sync.Once
	seen chan struct{}
}

func (o *overtaken) Traits() indexer.Traits { return indexer.Traits{Parallel: 4} }

func (o *overtaken) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	raws := o.Memory.Fetch(ctx, numbers)
	if numbers[0] == 1 {
		<-o.seen
	} else if last := len(raws) - 1; numbers[last] == 40 {
		raws[last].Verified = func() error {
			o.late.Do(func() { close(o.seen) })
			return nil
		}
	}
	return raws
}

func TestBloomFindsAChildInBlocksThatWereAlreadyPassedOver(t *testing.T) {
	t.Parallel()
	maker, pool, number := chaingen.Contract(7), chaingen.Contract(8), uint64(0)
	blocks := chaingen.Full(40, func(func(int) []byte) []block.Log {
		number++
		return map[uint64][]block.Log{
			20: {pingLog(maker, 1), madeLog(roots[""], maker)}, 21: {pingLog(maker, 2)}, 22: {madeLog(maker, pool)}, 23: {pingLog(pool, 3)}, 40: {pingLog(pool, 4)},
		}[number]
	})
	db := runBy(t, indextest.NewDB(t), "", keeping("blocks", family("")...), indexer.Span{}, &overtaken{Memory: blocks, seen: make(chan struct{})})
	require.Equal(t, []string{"20", "21", "23", "40"}, indextest.Query(t, db.Reader(t),
		`SELECT block_number FROM event_maker_ping UNION ALL SELECT block_number FROM event_pool_ping ORDER BY 1`))
}

func TestBloomWorkersShareTheirChildren(t *testing.T) {
	t.Parallel()
	w := newWorld(5, 1500, 10)
	db, source, options := indextest.NewPostgres(t), indextest.Archive(t, w.blocks...), keeping("blocks", family("")...)
	var workers sync.WaitGroup
	errs := make([]error, 2)
	for i := range errs {
		store, err := db.Open(t, network.Devnet(), options)
		require.NoError(t, err)
		workers.Go(func() {
			defer store.Close()
			_, errs[i] = indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{source}})
		})
	}
	workers.Wait()
	require.Equal(t, make([]error, 2), errs)
	w.requireWhole(t, db)
	requireAsFull(t, db, options, source)
}

func TestBloomFillsInAnAddition(t *testing.T) {
	w := newWorld(6, 600, 4)
	source := indextest.Archive(t, w.blocks...)
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		runBy(t, db, "", keeping("blocks", family("")...), indexer.Span{}, source)
		both := keeping("blocks", slices.Concat(family(""), family("fork_"))...)
		runBy(t, db, "", both, indexer.Span{From: 1, To: 333}, source)
		w.requireHonest(t, db)
		runBy(t, db, "", both, indexer.Span{}, source)
		w.requireWhole(t, db)
		requireAsFull(t, db, both, source)

		// No bloom shows an account's transactions, so every block comes whole.
		both.Project.Accounts = []indexer.Account{{Address: chaingen.Holder(0)}}
		runBy(t, db, "", both, indexer.Span{}, source)
		indextest.RequireSame(t, runBy(t, indextest.NewDB(t), "", both, indexer.Span{}, source).Reader(t), db.Reader(t))
	})
}

func TestBloomRefusesAnAdditionFromAnotherChain(t *testing.T) {
	t.Parallel()
	quiet := func(func(int) []byte) []block.Log { return nil }
	db := runBy(t, indextest.NewDB(t), "", keeping("blocks", family("")...), indexer.Span{}, indextest.Memory(chaingen.Full(300, quiet)))
	number := 0
	forged := chaingen.Full(300, func(func(int) []byte) []block.Log {
		if number++; number == 100 {
			return []block.Log{pingLog(roots["fork_"], 1)}
		}
		return nil
	})[:299] // on a devnet, a run would begin by comparing the newest block
	_, err := db.RunWith(t, keeping("blocks", slices.Concat(family(""), family("fork_"))...), indexer.Config{Sources: []indexer.Source{indextest.Memory(forged)}})
	require.ErrorIs(t, err, indexer.ErrConflict)
	require.Empty(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM event_fork_root_ping`))
}

func TestBloomChainsTheRunsOfAnAdditionToEachOther(t *testing.T) {
	t.Parallel()
	number := 0
	chain := indextest.Memory(chaingen.Full(40, func(func(int) []byte) []block.Log {
		if number++; number == 10 {
			return []block.Log{pingLog(roots["fork_"], 1)}
		}
		return nil
	}))
	hiding := indextest.Memory(chaingen.Full(40, func(func(int) []byte) []block.Log { return nil })[:20])
	one, both := keeping("blocks", family("")...), keeping("blocks", slices.Concat(family(""), family("fork_"))...)
	low, high := indexer.Span{From: 1, To: 20}, indexer.Span{From: 21, To: 40}
	for _, spans := range [][2]indexer.Span{{low, high}, {high, low}} {
		sources := map[indexer.Span]indexer.Source{low: hiding, high: chain}
		db := runBy(t, indextest.NewDB(t), "", one, indexer.Span{}, chain)
		runBy(t, db, "", both, spans[0], sources[spans[0]])
		_, err := db.RunWith(t, both, indexer.Config{Sources: []indexer.Source{sources[spans[1]]}, Span: spans[1]})
		require.ErrorIs(t, err, indexer.ErrConflict, "both runs end within one link")

		db = runBy(t, indextest.NewDB(t), "", one, indexer.Span{}, chain)
		requireAsFull(t, runBy(t, runBy(t, db, "", both, spans[0], chain), "", both, spans[1], chain), both, chain)
	}
}

func TestAnAdditionByAScanOfLogsIsNotCalledProved(t *testing.T) {
	t.Parallel()
	w := newWorld(7, 60, 4)
	db := runBy(t, indextest.NewDB(t), "", keeping("blocks", family("")...), indexer.Span{}, indextest.Memory(indextest.Lower(w.blocks, block.SystemReceipts)))
	require.Zero(t, status(t, db.Reader(t)).Unproved)
	both := keeping("blocks", slices.Concat(family(""), family("fork_"))...)
	_, err := db.RunWith(t, both, indexer.Config{Sources: []indexer.Source{endpoint(t, w)}, ScanLogs: true})
	require.NoError(t, err)
	w.requireWhole(t, db)
	s := status(t, db.Reader(t))
	require.Positive(t, s.Passed)
	require.Equal(t, s.Passed, s.Unproved)
	require.Equal(t, s.Passed, verify(t, db.Reader(t)).Unproved)
}

func TestADatabaseGoesOnWithItsScan(t *testing.T) {
	t.Parallel()
	source := indextest.Memory(chaingen.Full(40, func(func(int) []byte) []block.Log { return nil }))
	token := indexer.Contract{Name: "token", ABI: worldABI, Addresses: []common.Address{roots[""]}}
	headers := func(options indexer.StoreOptions, scans ...indexer.Scan) string {
		db := indextest.NewDB(t)
		for i, scan := range scans {
			runBy(t, db, scan, options, indexer.Span{From: 1, To: uint64(10 * (i + 1))}, source)
		}
		return fmt.Sprint(indextest.Query(t, db.Reader(t), `SELECT count(*), max(number) FROM blocks`))
	}
	require.Equal(t, "[0,NULL]", headers(keeping("logs", token), "", ""))
	require.Equal(t, "[20,20]", headers(keeping("logs", token), indexer.ScanBlocks, "", indexer.ScanBloom, ""))
	require.Equal(t, "[20,30]", headers(keeping("logs", token), "", indexer.ScanBlocks, ""))
	require.Equal(t, "[10,10]", headers(keeping("transactions", token), ""))
	require.Equal(t, "[10,10]", headers(keeping("bridge_transfers", token), ""))
}

func TestBloomWithAPrune(t *testing.T) {
	blocks := chaingen.Chain(chaingen.Config{Seed: 4}, 300)
	source := indextest.Memory(blocks)
	options := keeping("token_balances", indexer.Contract{Name: "token", ABI: indextest.TransferABI.JSON, Addresses: []common.Address{chaingen.Contract(100)}})
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		runBy(t, db, "", options, indexer.Span{}, source)
		balances := indextest.Balances(t, db.Reader(t))
		require.NotEmpty(t, balances)
		require.Equal(t, "151-300", prune(t, db, 151).Coverage.String())
		require.Empty(t, verify(t, db.Reader(t)).Failures)
		require.Equal(t, balances, indextest.Balances(t, db.Reader(t)))

		again := options
		again.Refill = true
		runBy(t, db, "", again, indexer.Span{From: 1}, source)
		requireAsFull(t, db, options, source)

		result, err := db.RunWith(t, options, indexer.Config{Sources: []indexer.Source{source}, Retain: indexer.Retention{Blocks: 1}})
		require.NoError(t, err)
		require.Equal(t, "300", result.Coverage.String())
		require.Empty(t, verify(t, db.Reader(t)).Failures)
		require.EqualValues(t, blocks[299].Header.Time, status(t, db.Reader(t)).LastTime)
	})
}
