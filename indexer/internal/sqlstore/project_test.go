package sqlstore_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

var smallWorld = sync.OnceValue(func() *world { return newWorld(1, 60, 1) })

func bothFamilies() *indexer.Project {
	return &indexer.Project{Contracts: slices.Concat(family(""), family("fork_"))}
}

func onEachKeep(t *testing.T, test func(t *testing.T, db indextest.DB, keepAll bool)) {
	t.Parallel()
	for _, keepAll := range []bool{false, true} {
		t.Run(fmt.Sprint("keepAll=", keepAll), func(t *testing.T) {
			onEachStore(t, func(t *testing.T, db indextest.DB) { test(t, db, keepAll) })
		})
	}
}

func TestProjectRangesInAnyOrder(t *testing.T) {
	testenv.FullOnly(t)
	onEachKeep(t, func(t *testing.T, db indextest.DB, keepAll bool) {
		w, project := smallWorld(), bothFamilies()
		project.KeepAll = keepAll
		source := indextest.Archive(t, w.blocks...)
		require.NotEmpty(t, w.pings["pool"])
		require.NotEmpty(t, w.pings["fork_pool"])
		lacked := false
		for _, i := range rand.New(rand.NewPCG(3, 3)).Perm(6) {
			runProject(t, db, project, indexer.Span{From: uint64(10*i + 1), To: uint64(10*i + 10)}, source)
			for _, part := range w.requireHonest(t, db).Project {
				lacked = lacked || len(part.Lacking) > 0
			}
		}
		require.True(t, lacked)
		runProject(t, db, nil, indexer.Span{}, source) // the database remembers the project
		w.requireWhole(t, db)
		requireSameProject(t, freshProject(t, project, source), db)
	})
}

func TestProjectAddedLaterEqualsAFreshRun(t *testing.T) {
	onEachKeep(t, func(t *testing.T, db indextest.DB, keepAll bool) {
		w, project := smallWorld(), bothFamilies()
		project.KeepAll = keepAll
		source := indextest.Archive(t, w.blocks...)
		runProject(t, db, &indexer.Project{Contracts: family("")[1:], KeepAll: keepAll}, indexer.Span{To: 40}, source)

		require.NoError(t, open(t, db, indexer.StoreOptions{Project: project}).Close())
		for _, part := range w.requireHonest(t, db).Project {
			require.Equal(t, part.Name == "root" || part.Name == "maker", len(part.Lacking) == 0, part.Name)
		}
		report, err := db.Reader(t).Verify(t.Context(), nil)
		require.NoError(t, err)
		require.Empty(t, report.Failures, "rows that are yet to be decoded are no damage")

		result := runProject(t, db, project, indexer.Span{}, source)
		require.Equal(t, indexer.Between(41, 60), result.Added)
		require.Equal(t, keepAll, len(result.Backfilled) == 0, "stored logs spare the fetch")
		w.requireWhole(t, db)
		requireSameProject(t, freshProject(t, project, source), db)
	})
}

func TestProjectEdits(t *testing.T) {
	testenv.FullOnly(t)
	w := smallWorld()
	other := []common.Address{roots[""], chaingen.Contract(7)}
	for name, c := range map[string]struct {
		before, after func(pool, maker, root *indexer.Contract)
		drops         []string
		fetches       indexer.Ranges
	}{
		"an event is added":   {before: func(_, maker, _ *indexer.Contract) { maker.Events = []string{"Made"} }},
		"an event is removed": {after: func(_, maker, _ *indexer.Contract) { maker.Events = []string{"Ping"} }, drops: []string{"event_maker_made"}},
		"a parameter is renamed": {
			after: func(pool, _, _ *indexer.Contract) { pool.ABI = signatures("event Ping(uint256 count)") }, drops: []string{"event_pool_ping"},
		},
		"a child starts earlier": {before: func(pool, _, _ *indexer.Contract) { pool.From = 30 }, fetches: indexer.Between(1, 29)},
		"an address is added":    {after: func(_, _, root *indexer.Contract) { root.Addresses = other }, fetches: indexer.Between(1, 60)},
		"an address is removed": {
			before: func(_, _, root *indexer.Contract) { root.Addresses = other }, fetches: indexer.Between(1, 60),
			drops: []string{"event_root_made", "event_root_ping", "event_maker_made", "event_maker_ping", "children of maker", "event_pool_ping", "children of pool"},
		},
		"a child starts later": {
			after: func(pool, _, _ *indexer.Contract) { pool.From = 30 }, drops: []string{"event_pool_ping", "children of pool"}, fetches: indexer.Between(1, 60),
		},
	} {
		t.Run(name, func(t *testing.T) {
			onEachStore(t, func(t *testing.T, db indextest.DB) {
				source := indextest.Archive(t, w.blocks...)
				edited := func(edit func(pool, maker, root *indexer.Contract)) *indexer.Project {
					f := family("")
					if edit != nil {
						edit(&f[0], &f[1], &f[2])
					}
					return &indexer.Project{Contracts: f}
				}
				runProject(t, db, edited(c.before), indexer.Span{}, source)
				options, config := indexer.StoreOptions{Project: edited(c.after)}, indexer.Config{Sources: []indexer.Source{source}}
				if c.drops != nil {
					before := indextest.Dump(t, db.Reader(t))
					_, err := db.Open(t, network.Devnet(), options)
					refusal, ok := errors.AsType[*indexer.DropError](err)
					require.True(t, ok, "%v", err)
					require.Equal(t, before, indextest.Dump(t, db.Reader(t)))
					for _, d := range refusal.Drops {
						options.Drop = append(options.Drop, d.Name)
					}
					require.Equal(t, c.drops, options.Drop)
				}
				result, err := db.RunWith(t, options, config)
				require.NoError(t, err)
				require.Equal(t, c.fetches, result.Backfilled)
				requireSameProject(t, freshProject(t, options.Project, source), db)
			})
		})
	}
}

func TestProjectStartsEarlier(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		w, late := smallWorld(), family("")
		source := indextest.Archive(t, w.blocks...)
		late[2].From = 25
		require.Equal(t, indexer.Between(25, 60), runProject(t, db, &indexer.Project{Contracts: late}, indexer.Span{}, source).Added)
		project := &indexer.Project{Contracts: family("")}
		runProject(t, db, project, indexer.Span{}, source)
		w.requireWhole(t, db)
		requireSameProject(t, freshProject(t, project, source), db)
	})
}

func TestProjectOnAnIndexThatHasEverything(t *testing.T) {
	testenv.FullOnly(t)
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		w := smallWorld()
		db.Index(t, indexer.Span{}, indextest.Archive(t, w.blocks...))
		store := open(t, db, indexer.StoreOptions{Project: bothFamilies(), ABIs: []indexer.ABI{{Name: "any", JSON: worldABI}}})
		_, err := indexer.Refresh(t.Context(), store, nil, nil)
		require.NoError(t, errors.Join(err, store.Close()))
		w.requireWhole(t, db)
		report, err := db.Reader(t).Verify(t.Context(), nil)
		require.NoError(t, err)
		require.False(t, report.HeadersOnly)
		require.Empty(t, report.Failures)

		db.Exec(t, `DELETE FROM factory_children WHERE contract = 'pool'`)
		report, err = db.Reader(t).Verify(t.Context(), nil)
		require.NoError(t, err)
		require.Contains(t, report.Failures[0].Cause, "as a pool, which factory_children lacks")
	})
}

// billed counts the blocks that are fetched from a source.
type billed struct {
	indextest.Memory
	fetched *atomic.Int64
}

func (b billed) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	b.fetched.Add(int64(len(numbers)))
	return b.Memory.Fetch(ctx, numbers)
}

func TestProjectWorkersInParallel(t *testing.T) {
	t.Parallel()
	db, w := indextest.NewPostgres(t), newWorld(2, 1600, 20)
	for _, project := range []*indexer.Project{{Contracts: family("")}, bothFamilies()} {
		source, stores := billed{w.blocks, new(atomic.Int64)}, make([]indextest.Store, 3)
		for i := range stores {
			stores[i] = open(t, db, indexer.StoreOptions{Project: project})
		}
		var workers sync.WaitGroup
		for _, store := range stores {
			workers.Go(func() {
				_, err := indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{source}})
				assert.NoError(t, err)
			})
		}
		workers.Wait()
		w.requireWhole(t, db)
		t.Log(source.fetched.Load(), "blocks fetched")
		require.LessOrEqual(t, source.fetched.Load(), int64(1600+3), "only the block after each lease comes twice")
	}
	requireSameProject(t, freshProject(t, bothFamilies(), indextest.Memory(w.blocks)), db)
}

func TestAProjectThatStartsTooLateSaysSo(t *testing.T) {
	t.Parallel()
	w := smallWorld()
	for _, source := range []indexer.Source{indextest.Archive(t, w.blocks...), endpoint(t, w)} {
		for _, c := range []struct {
			from, otherFrom, to uint64
			want                string
		}{
			{100, 100, 0, "at block 100, and the sources end at block 60"},
			{55, 100, 0, "starts fork_root at block 100, and the sources end at block 60"},
			{50, 50, 40, "at block 50, and this run ends at block 40"},
			{55, 60, 0, ""},
		} {
			var said strings.Builder
			project := &indexer.Project{Contracts: slices.Concat(family("")[2:], family("fork_")[2:])}
			project.Contracts[0].From, project.Contracts[1].From = c.from, c.otherFrom
			_, err := indextest.NewDB(t).RunWith(t, indexer.StoreOptions{Project: project},
				indexer.Config{Sources: []indexer.Source{source}, Span: indexer.Span{To: c.to}, Log: logTo(&said)})
			require.NoError(t, err)
			require.Contains(t, said.String(), c.want)
			require.Equal(t, c.want != "", strings.Contains(said.String(), "the project starts"))
		}
	}
}

// Two writers prepare their blocks before either commits, and the later blocks commit first.
func TestProjectWritersCommitOutOfOrder(t *testing.T) {
	t.Parallel()
	db, w := indextest.NewPostgres(t), smallWorld()
	source := indextest.Archive(t, w.blocks...)
	var commits []func()
	for _, numbers := range (indexer.Ranges{{First: 31, Last: 60}, {First: 1, Last: 30}}) {
		store := open(t, db, indexer.StoreOptions{Project: bothFamilies()})
		var records []indexer.Record
		for n := numbers.First; n <= numbers.Last; n++ {
			b, err := source.Fetch(t.Context(), []uint64{n})[0].Decode()
			require.NoError(t, err)
			record, err := store.Prepare(b)
			require.NoError(t, err)
			records = append(records, record)
		}
		commits = append(commits, func() { require.NoError(t, store.Commit(t.Context(), records)) })
	}
	for _, commit := range commits {
		commit()
		w.requireHonest(t, db)
	}
	parts := w.requireHonest(t, db).Project
	require.Equal(t, indexer.Between(31, 60), parts[len(parts)-1].Lacking)
	require.Equal(t, indexer.Between(31, 60), runProject(t, db, nil, indexer.Span{}, source).Backfilled)
	w.requireWhole(t, db)
}

func TestProjectFollowerCompletesWhatALateBlockAnnounces(t *testing.T) {
	t.Parallel()
	db, w := indextest.NewDB(t), newWorld(4, 240, 4)
	source := indextest.Archive(t, slices.Concat(w.blocks[:5], w.blocks[100:])...)
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var once sync.Once
	_, err := indexer.Run(ctx, open(t, db, indexer.StoreOptions{Project: bothFamilies()}), indexer.Config{
		Sources: []indexer.Source{source}, Span: indexer.Span{Follow: true, To: 241},
		OnProgress: func(p indexer.Progress) {
			if p.Following {
				once.Do(func() { assert.NoError(t, chaingen.WriteArchive(source.String(), w.blocks[5:100]...)) })
			}
			if p.Done >= 240+140 { // the blocks after the hole came twice
				cancel()
			}
		},
	})
	require.ErrorIs(t, err, context.Canceled)
	w.requireWhole(t, db)
}

func TestProjectKeepsBlocksThatKnowMoreThanTheSource(t *testing.T) {
	t.Parallel()
	db, w := indextest.NewDB(t), smallWorld()
	runProject(t, db, &indexer.Project{Contracts: family("")}, indexer.Span{}, indextest.Archive(t, w.blocks...))
	_, err := db.RunWith(t, indexer.StoreOptions{Project: bothFamilies()}, indexer.Config{Sources: []indexer.Source{endpoint(t, w)}})
	require.ErrorContains(t, err, "the stored blocks 1-60 lack rows of the project, and no source gave them with as much as is stored")
	require.EqualValues(t, 60, w.requireHonest(t, db).SystemData.WithPrecompileReads)

	_, err = db.Run(t, indexer.Config{Sources: []indexer.Source{endpoint(t, w), indextest.Archive(t, w.blocks...)}})
	require.NoError(t, err)
	w.requireWhole(t, db)
}

func endpoint(t *testing.T, w *world) indexer.Source {
	net := network.Devnet()
	net.RPC = "http://127.0.0.1:1/evm" // the client reaches the server without a socket
	source, err := rpc.Open(net, rpc.Options{HTTPClient: testrpc.New(testrpc.Official, w.blocks).Client()})
	require.NoError(t, err)
	return source
}

func TestProjectByAScanOfLogs(t *testing.T) {
	w := newWorld(5, 200, 5)
	scan := func(db indextest.DB, project *indexer.Project, tables ...string) error {
		_, err := db.RunWith(t, indexer.StoreOptions{Project: project, Filter: indexer.Filter{Tables: tables}},
			indexer.Config{Sources: []indexer.Source{endpoint(t, w)}, ScanLogs: true})
		return err
	}
	db := indextest.NewDB(t)
	require.NoError(t, scan(db, &indexer.Project{Contracts: family("")}))
	w.requireWhole(t, db)
	require.NoError(t, scan(db, bothFamilies()))
	w.requireWhole(t, db)
	require.Greater(t, w.requireHonest(t, db).Skipped, uint64(100))
	want := freshProject(t, bothFamilies(), endpoint(t, w))
	require.ElementsMatch(t, indextest.Query(t, want.Reader(t), `SELECT * FROM logs`), indextest.Query(t, db.Reader(t), `SELECT * FROM logs`))

	sqlstore.ScanChildren(t, 2)
	require.ErrorContains(t, scan(indextest.NewDB(t), bothFamilies()), "--scan logs names at most 2 children")
	db = indextest.NewDB(t)
	require.NoError(t, scan(db, bothFamilies(), "blocks"))
	w.requireWhole(t, db)

	require.ErrorContains(t, scan(indextest.NewDB(t), &indexer.Project{Accounts: []indexer.Account{{Address: chaingen.Holder(1)}}}), "cannot find an account's transactions")
}

func TestProjectAfterAPrune(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		w, project := smallWorld(), &indexer.Project{Contracts: family("")}
		source := indextest.Archive(t, w.blocks...)
		config := indexer.Config{Sources: []indexer.Source{source}, Span: indexer.Span{To: 40}, Retain: indexer.Retention{Blocks: 10}}
		_, err := db.RunWith(t, indexer.StoreOptions{Project: project}, config)
		require.NoError(t, err)
		require.Equal(t, indexer.Between(41, 60), runProject(t, db, bothFamilies(), indexer.Span{}, source).Added)
		for _, part := range w.requireHonest(t, db).Project {
			if part.Name == "fork_maker" || part.Name == "fork_pool" {
				require.Empty(t, part.Coverage)
				require.Equal(t, indexer.Between(1, 30), part.Needs)
			} else {
				require.Equal(t, indexer.Between(31, 60), part.Coverage, "children outlast the blocks that announced them")
			}
		}
		_, err = db.RunWith(t, indexer.StoreOptions{Refill: true}, indexer.Config{Sources: config.Sources, Span: indexer.Span{From: 1}})
		require.ErrorContains(t, err, "were pruned before the project grew")
	})
}

func TestProjectScansPrunedBlocksForEveryContract(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	db, w := indextest.NewDB(t), newWorld(5, 200, 5)
	sources := []indexer.Source{endpoint(t, w)}
	_, err := db.RunWith(t, indexer.StoreOptions{Project: &indexer.Project{Contracts: family("")}, Filter: indexer.Filter{Tables: []string{"logs"}}},
		indexer.Config{Sources: sources, Retain: indexer.Retention{Blocks: 50}})
	require.NoError(t, err)
	_, err = db.RunWith(t, indexer.StoreOptions{Project: bothFamilies(), Refill: true}, indexer.Config{Sources: sources, Span: indexer.Span{From: 1}, ScanLogs: true})
	require.NoError(t, err)
	w.requireWhole(t, db)
}

func TestOutdatedBlocksDoNotHideWhatAProjectLacks(t *testing.T) {
	t.Parallel()
	db := indextest.NewDB(t)
	runProject(t, db, bothFamilies(), indexer.Span{From: 50}, indextest.Archive(t, smallWorld().blocks...))
	db.Exec(t, `INSERT INTO detail_coverage (detail, first_block, last_block) VALUES (-3, 50, 60)`)
	require.Regexp(t, "may lack rows in blocks 50-60.*an older hlevm wrote blocks", db.Reader(t).Caveat(t.Context(), ""))
	db.Exec(t, `INSERT INTO detail_coverage (detail, first_block, last_block) VALUES (-102, 50, 60)`)
	require.Regexp(t, "may lack rows in blocks 50-60.*hlevm refresh corrects it", db.Reader(t).Caveat(t.Context(), ""))
}

func TestAnAccountKeepsTheDepositsThatItPaysForOthers(t *testing.T) {
	t.Parallel()
	db, net, payer, friend := indextest.NewDB(t), network.Devnet(), chaingen.Holder(1), chaingen.Holder(2)
	transfer := func(token, from, to common.Address) block.Log {
		topics := []common.Hash{decode.TransferTopics()[0], common.BytesToHash(from[:]), common.BytesToHash(to[:])}
		return block.Log{Address: token, Topics: topics, Data: common.BigToHash(big.NewInt(5e6)).Bytes()}
	}
	source := indextest.Archive(t, chaingen.Full(1, func(func(int) []byte) []block.Log {
		return []block.Log{transfer(net.USDCToken, payer, net.USDCWallet), transfer(net.USDCWallet, friend, common.Address{0: 0x20})}
	})...)
	runProject(t, db, &indexer.Project{Accounts: []indexer.Account{{Address: payer}}}, indexer.Span{}, source)
	require.Equal(t, []string{fmt.Sprintf("%#x,%#x", payer, friend)}, indextest.Query(t, db.Reader(t), `SELECT payer, account FROM bridge_transfers`))
}

// BenchmarkChildren reports the most memory that is live after a commit, which should not
// grow with the number of children once the pipeline's queues are full.
func BenchmarkChildren(b *testing.B) {
	const perBlock = 5000
	for _, children := range []int{1_000_000, 3_000_000} {
		b.Run(fmt.Sprint(children), func(b *testing.B) {
			n, random := int64(0), rand.New(rand.NewPCG(1, 1))
			child := func(i int64) common.Address {
				return common.BigToAddress(new(big.Int).Mul(big.NewInt(i), big.NewInt(0x1e3779b97f4a7c15)))
			}
			source := indextest.Archive(b, chaingen.Full(children/perBlock, func(func(int) []byte) (logs []block.Log) {
				for range perBlock {
					n++
					logs = append(logs, madeLog(roots[""], child(n)))
				}
				return append(logs, pingLog(child(1+random.Int64N(n)), 1))
			})...)
			project := &indexer.Project{Contracts: family("")[1:]}
			var peak uint64
			for b.Loop() {
				db := indextest.NewDB(b)
				_, err := db.RunWith(b, indexer.StoreOptions{Project: project, Filter: indexer.Filter{Tables: []string{"event_maker_ping"}}}, indexer.Config{
					Sources: []indexer.Source{source},
					OnProgress: func(indexer.Progress) {
						var stats runtime.MemStats
						runtime.GC()
						runtime.ReadMemStats(&stats)
						peak = max(peak, stats.HeapAlloc)
					},
				})
				require.NoError(b, err)
				counts := indextest.Query(b, db.Reader(b), `SELECT (SELECT count(*) FROM factory_children), count(*) FROM event_maker_ping`)
				require.Equal(b, []string{fmt.Sprintf("%d,%d", children, children/perBlock)}, counts)
			}
			b.ReportMetric(float64(peak)/(1<<20), "live-MiB")
		})
	}
}
