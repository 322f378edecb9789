package replay_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/rpc"
	pq "github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
	"github.com/hlevm/hlevm/network"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var traces = indexer.StoreOptions{Traces: true}

// world is a chain of two rounds, and a store of one kind.
type world struct {
	*vaultchain.Chain
	t      *testing.T
	blocks []*block.Block
	all    indexer.Ranges
	source indexer.Source
	newDB  func(testing.TB) indextest.DB
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	w := &world{Chain: vaultchain.New(t, 2), t: t, newDB: indextest.NewDB}
	w.blocks = w.Blocks()
	w.all, w.source = indexer.Between(1, uint64(len(w.blocks))), indextest.Archive(t, w.blocks...)
	return w
}

func onEachStore(t *testing.T, test func(*testing.T, *world)) {
	t.Parallel()
	for name, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.newDB = newDB
			test(t, w)
		})
	}
}

func (w *world) stateFrom(origin replay.Origin, history uint64) *replay.State {
	s := must(replay.Open(w.t.TempDir(), w.Network, replay.Options{History: history, Memory: replay.MinMemory}))
	w.t.Cleanup(func() { require.NoError(w.t, s.Close()) })
	require.NoError(w.t, s.Start(w.t.Context(), origin))
	return s
}

func (w *world) state() *replay.State { return w.stateFrom(replay.Origin{Genesis: w.Genesis}, 0) }

// config has the whole archive as its source, unless others are given.
func (w *world) config(tracer indexer.Tracer, span indexer.Span, sources ...indexer.Source) indexer.Config {
	if len(sources) == 0 {
		sources = []indexer.Source{w.source}
	}
	return indexer.Config{Sources: sources, Span: span, Tracer: tracer, Tokens: w.Tokens}
}

func (w *world) run(db indextest.DB, options indexer.StoreOptions, config indexer.Config) indexer.Result {
	w.t.Helper()
	result, err := db.RunWith(w.t, options, config)
	require.NoError(w.t, err)
	return result
}

// replayed returns a new index of all blocks, replayed in one run.
func (w *world) replayed(options indexer.StoreOptions) indextest.DB {
	w.t.Helper()
	db := w.newDB(w.t)
	options.Traces = true
	require.Equal(w.t, w.all, w.run(db, options, w.config(w.state(), indexer.Span{})).Traced)
	return db
}

func (w *world) status(db indextest.DB) sqldb.TraceStatus {
	return *must(db.Reader(w.t).Status(w.t.Context())).Traces
}

func dump(t *testing.T, s *replay.State) string {
	var out bytes.Buffer
	require.NoError(t, s.Dump(t.Context(), must(s.Status()).Latest, &out))
	return out.String()
}

func TestTheCookbooksSumIsEachAccountsBalance(t *testing.T) {
	onEachStore(t, func(t *testing.T, w *world) {
		reader := w.replayed(traces).Reader(t)
		recipe := regexp.MustCompile("(?s)## Every account's HYPE.*?```sql\n(.*?)```").FindSubmatch(must(os.ReadFile("../../docs/cookbook.md")))
		var genesis types.GenesisAlloc
		require.NoError(t, json.Unmarshal(must(os.ReadFile(w.Genesis)), &genesis))
		var accounts []common.Address
		for _, line := range indextest.Query(t, reader, string(recipe[1])) {
			address, wei, _ := strings.Cut(line, ",")
			account := common.HexToAddress(address)
			sum, ok := new(big.Int).SetString(wei, 10)
			require.True(t, ok, line)
			if first := genesis[account].Balance; first != nil {
				sum.Add(sum, first)
			}
			require.Equal(t, must(w.Client.BalanceAt(t.Context(), account, nil)).String(), sum.String(), account)
			accounts = append(accounts, account)
		}
		require.Subset(t, accounts, []common.Address{{}, w.Vault, vaultchain.Payee, w.Accounts[0].Address(), network.HYPESystemAddress})

		require.Equal(t, []string{"call,0,3000000000000000000", "call,0,5", "call,0.0,5", "create,0,1000", "selfdestruct,0.0,1000"},
			indextest.Query(t, reader, `SELECT kind, trace_address, value FROM v_internal_transfers ORDER BY block_number, transfer_index LIMIT 5`))
		require.Equal(t, []string{",0", ",0", "0,1"}, indextest.Query(t, reader, `SELECT trace_address, destroyed FROM contract_creations ORDER BY block_number, creation_index LIMIT 3`))
		require.Equal(t, slices.Repeat([]string{"execution reverted,the precompile failed,0"}, 2),
			indextest.Query(t, reader, `SELECT error, reason, status FROM transaction_failures JOIN transactions USING (block_number, is_system, tx_index)`))
		require.Equal(t, []string{fmt.Sprintf("%#x,error,2", w.Vault), fmt.Sprintf("%#x,ok,2", w.Vault)}, indextest.Query(t, reader,
			`SELECT caller, outcome, count(*) FROM precompile_callers JOIN precompile_reads USING (block_number, read_index, address) GROUP BY 1, 2 ORDER BY 2`))
		require.Empty(t, reader.Omissions(t.Context(), `SELECT * FROM internal_transfers`))
	})
}

func filters(w *world) map[string]indexer.StoreOptions {
	return map[string]indexer.StoreOptions{
		"all":     {},
		"tables":  {Filter: indexer.Filter{Tables: []string{"token_transfers"}}},
		"address": {Filter: indexer.Filter{Addresses: []common.Address{w.Vault}}},
		"account": {Project: &indexer.Project{Accounts: []indexer.Account{{Address: vaultchain.Payee}}}},
	}
}

func TestReplayIsAddedToAnIndex(t *testing.T) {
	onEachStore(t, func(t *testing.T, w *world) {
		for name, options := range filters(w) {
			db := w.newDB(t)
			w.run(db, options, w.config(nil, indexer.Span{To: 12}))
			require.ErrorContains(t, db.Reader(t).Query(t.Context(), `SELECT * FROM internal_transfers`, nil), "has no traces")

			sources := []indexer.Source{w.source}
			if stored := must(db.Reader(t).Recorded(t.Context())); name == "all" {
				sources = []indexer.Source{stored, indextest.Archive(t, w.blocks[12:]...)}
			} else {
				require.Nil(t, stored)
			}
			result := w.run(db, traces, w.config(w.state(), indexer.Span{}, sources...))
			require.Equal(t, indexer.Result{Added: w.all.Subtract(indexer.Between(1, 12)), Traced: w.all, Coverage: w.all}, result, name)
			indextest.RequireSame(t, w.replayed(options).Reader(t), db.Reader(t))
		}
	})
}

func TestFiltersKeepTheirOwnTraces(t *testing.T) {
	w := newWorld(t)
	account := w.replayed(filters(w)["account"])
	require.Equal(t, []string{"selfdestruct,1000,1500", "selfdestruct,1000,1500"}, indextest.Query(t, account.Reader(t),
		`SELECT kind, i.value, t.value FROM internal_transfers i JOIN transactions t USING (block_number, is_system, tx_index)`))
	const counts = `SELECT (SELECT count(*) FROM internal_transfers), (SELECT count(*) FROM contract_creations), (SELECT count(*) FROM transaction_failures), (SELECT count(*) FROM precompile_reads)`
	require.Equal(t, []string{"2,0,0,0"}, indextest.Query(t, account.Reader(t), counts))
	require.Equal(t, []string{"6,1,2,4"}, indextest.Query(t, w.replayed(filters(w)["address"]).Reader(t), counts))

	one := indexer.StoreOptions{Filter: indexer.Filter{Tables: []string{"internal_transfers"}}}
	_, err := indextest.NewDB(t).Open(t, w.Network, one)
	require.ErrorContains(t, err, "add --state")
	reader := w.replayed(one).Reader(t)
	require.Equal(t, []string{"10"}, indextest.Query(t, reader, `SELECT count(transaction_hash) FROM v_internal_transfers`))
	require.ErrorContains(t, reader.Query(t.Context(), `SELECT * FROM contract_creations`, nil), "--tables left it out")

	// A project that grows has its blocks run again from the history, and without a state loses their traces.
	grown := indexer.StoreOptions{Traces: true, Project: &indexer.Project{Accounts: []indexer.Account{{Address: vaultchain.Payee}, {Address: w.Vault}}}}
	state, db := w.state(), w.newDB(t)
	w.run(db, indexer.StoreOptions{Traces: true, Project: filters(w)["account"].Project}, w.config(state, indexer.Span{}))
	w.run(db, grown, w.config(state, indexer.Span{}))
	indextest.RequireSame(t, w.replayed(grown).Reader(t), db.Reader(t))
	w.run(account, grown, w.config(nil, indexer.Span{}))
	require.Equal(t, w.all, w.status(account).Lacking)
	require.Empty(t, must(account.Reader(t).Verify(t.Context(), nil)).Failures)
}

func TestATamperedRecordStopsReplayAndNotIndexing(t *testing.T) {
	onEachStore(t, func(t *testing.T, w *world) {
		tampered := w.Blocks()
		bad := tampered[slices.IndexFunc(tampered, func(b *block.Block) bool { return len(b.PrecompileCalls) > 0 })]
		bad.PrecompileCalls[0].Output[31] ^= 1
		db, state := w.newDB(t), w.state()
		var last indexer.Progress
		config := w.config(state, indexer.Span{}, indextest.Archive(t, tampered...))
		config.OnProgress = func(p indexer.Progress) { last = p }
		result, err := db.RunWith(t, traces, config)
		require.Equal(t, []uint64{bad.Number(), w.all.Count(), w.all.Count()}, []uint64{last.TraceStop, last.Done, last.Total})
		stop, ok := errors.AsType[*indexer.TraceError](err)
		require.True(t, ok, err)
		require.Equal(t, bad.Number(), stop.Number)
		require.ErrorContains(t, err, bad.Txs[0].Hash().Hex())
		good := indexer.Between(1, bad.Number()-1)
		require.Equal(t, indexer.Result{Added: w.all, Traced: good, Coverage: w.all}, result)
		require.FileExists(t, must(state.Status()).Case)
		status := w.status(db)
		require.Equal(t, sqldb.TraceStatus{Replayed: good, FromProvider: indexer.Ranges{}, Lacking: w.all.Subtract(good), Stopped: status.Stopped}, status)
		require.Equal(t, bad.Number(), status.Stopped.Block)
		for query, notes := range map[string]int{`SELECT * FROM v_internal_transfers`: 1, ``: 1, `SELECT * FROM logs`: 0} {
			require.Len(t, db.Reader(t).Omissions(t.Context(), query), notes, query)
		}

		// The right block gets replay going again, and takes the place of the stored one.
		w.run(db, traces, w.config(state, indexer.Span{}, must(db.Reader(t).Recorded(t.Context())), w.source))
		require.Nil(t, w.status(db).Stopped)
		require.Empty(t, must(state.Status()).Case)
		indextest.RequireSame(t, w.replayed(traces).Reader(t), db.Reader(t))
	})
}

func TestBlocksOutsideTheSpanAreRunAndNotStored(t *testing.T) {
	onEachStore(t, func(t *testing.T, w *world) {
		db, state := w.newDB(t), w.state()
		late := w.run(db, traces, w.config(state, indexer.Span{From: 9, To: 12}))
		require.Equal(t, indexer.Result{Added: indexer.Between(9, 12), Traced: indexer.Between(9, 12), Coverage: indexer.Between(9, 12)}, late)
		require.EqualValues(t, 12, must(state.Status()).Latest)
		w.run(db, traces, w.config(state, indexer.Span{From: 1}))
		indextest.RequireSame(t, w.replayed(traces).Reader(t), db.Reader(t))

		// A state that is behind catches up, also over pruned blocks, which stay away.
		must(open.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: 10}))
		behind := w.state()
		require.Empty(t, w.run(db, traces, w.config(behind, indexer.Span{})).Traced)
		require.Equal(t, dump(t, state), dump(t, behind))
		require.Equal(t, w.all.Subtract(indexer.Between(1, 9)), w.status(db).Replayed)
		require.Equal(t, []string{"10"}, indextest.Query(t, db.Reader(t), `SELECT min(block_number) FROM traced_blocks`))
	})
}

func TestSourcesThatReplayCannotUse(t *testing.T) {
	w := newWorld(t)
	poor := indextest.Memory(indextest.Lower(w.blocks, block.SystemReceipts))
	_, err := w.newDB(t).RunWith(t, traces, w.config(w.state(), indexer.Span{}, poor))
	require.ErrorContains(t, err, "memory does not record what contracts read from Core")
	require.Equal(t, w.all, w.run(w.newDB(t), traces, w.config(w.state(), indexer.Span{}, poor, w.source)).Traced)

	_, err = w.newDB(t).RunWith(t, traces, w.config(w.state(), indexer.Span{}, indextest.Archive(t, w.blocks[5:]...)))
	require.ErrorContains(t, err, "no source has its next one, block 1")
	_, err = w.newDB(t).Run(t, w.config(w.state(), indexer.Span{}))
	require.ErrorIs(t, err, indexer.ErrNoTraceTables)

	// Blocks that were indexed from a poorer source are replaced as they are replayed.
	db := w.newDB(t)
	w.run(db, indexer.StoreOptions{}, w.config(nil, indexer.Span{}, poor))
	w.run(db, traces, w.config(w.stateFrom(replay.Origin{Genesis: w.Genesis}, 1), indexer.Span{}))
	indextest.RequireSame(t, w.replayed(traces).Reader(t), db.Reader(t))
}

func TestAStateStartsFromADump(t *testing.T) {
	w := newWorld(t)
	whole, dir := w.state(), t.TempDir()
	w.run(w.newDB(t), traces, w.config(whole, indexer.Span{}))
	for _, name := range []string{"a.jsonl", "a.jsonl.zst", "a.gz"} {
		require.NoError(t, whole.DumpFile(t.Context(), 10, filepath.Join(dir, name)))
	}
	_, accounts, _ := strings.Cut(string(must(os.ReadFile(filepath.Join(dir, "a.jsonl")))), "\n")
	require.NoError(t, os.WriteFile(filepath.Join(dir, "foreign"), fmt.Appendf(nil, "{\"root\":%q}\n%s", common.Hash{}.Hex(), accounts), 0o666))
	for name, number := range map[string]uint64{"a.jsonl.zst": 0, "a.gz": 0, "foreign": 10} {
		state := w.stateFrom(replay.Origin{Dump: filepath.Join(dir, name), DumpBlock: number, Sources: []indexer.Source{w.source}}, 0)
		result := w.run(w.newDB(t), traces, w.config(state, indexer.Span{}))
		require.Equal(t, w.all.Subtract(indexer.Between(1, 10)), result.Traced, name)
		require.Equal(t, result.Traced, result.Coverage)
		require.Equal(t, dump(t, whole), dump(t, state), name)
	}
}

func TestADumpsBlockNeedsTheDump(t *testing.T) {
	t.Parallel()
	state := must(replay.Open(t.TempDir(), network.Mainnet(), replay.Options{}))
	defer state.Close()
	require.ErrorContains(t, state.Start(t.Context(), replay.Origin{DumpBlock: 10}), "no Dump")
}

// provider stands for a node's tracer: it takes blocks in any order, and is not checked.
type provider struct{ state *replay.State }

func (provider) Basis() block.Basis { return block.ByProvider }

func (p provider) Trace(ctx context.Context, blocks []*block.Block) error {
	err := p.state.Trace(ctx, blocks)
	for _, b := range blocks {
		b.Trace.Basis = block.ByProvider
	}
	return err
}

func TestReplayReplacesAProvidersTracesAndNotTheReverse(t *testing.T) {
	onEachStore(t, func(t *testing.T, w *world) {
		want, db, state := w.newDB(t), w.newDB(t), w.state()
		w.run(want, traces, w.config(state, indexer.Span{}))
		w.run(db, indexer.StoreOptions{}, w.config(nil, indexer.Span{To: 12}))
		require.Equal(t, indexer.Between(8, 14), w.run(db, traces, w.config(provider{state}, indexer.Span{From: 8, To: 14})).Traced)
		w.run(db, traces, w.config(state, indexer.Span{To: 10}))
		w.run(db, traces, w.config(provider{state}, indexer.Span{}))
		status := w.status(db)
		require.Equal(t, []indexer.Ranges{indexer.Between(1, 10), w.all.Subtract(indexer.Between(1, 10)), {}}, []indexer.Ranges{status.Replayed, status.FromProvider, status.Lacking})
		require.Empty(t, must(db.Reader(t).Verify(t.Context(), nil)).Failures)
		w.run(db, traces, w.config(state, indexer.Span{}))
		indextest.RequireSame(t, want.Reader(t), db.Reader(t))
	})
}

func TestTracesAreClonedAndTheirDamageIsFound(t *testing.T) {
	onEachStore(t, func(t *testing.T, w *world) {
		original := w.replayed(filters(w)["address"])
		for _, damage := range []string{
			`UPDATE internal_transfers SET value = '6' WHERE value = '5'`, `DELETE FROM transaction_failures`,
			`DELETE FROM traced_blocks WHERE block_number = 2`, `UPDATE traced_blocks SET basis = 'provider'`,
		} {
			db := indextest.NewDB(t)
			store := must(db.Open(t, w.Network, indexer.StoreOptions{}))
			must(original.Reader(t).CloneInto(t.Context(), store, sqldb.CloneOptions{}))
			require.NoError(t, store.Close())
			indextest.RequireSame(t, original.Reader(t), db.Reader(t))
			db.Exec(t, damage)
			require.NotEmpty(t, must(db.Reader(t).Verify(t.Context(), nil)).Failures, damage)
		}
	})
}

func TestParquetHasTheSameTraces(t *testing.T) {
	w := newWorld(t)
	options := parquet.Options{FileBlocks: 8}
	index := func(dir string, keep indexer.StoreOptions, config indexer.Config) (indexer.Result, error) {
		store, err := parquet.Open(t.Context(), dir, w.Network, w.Tokens, keep, options)
		if err != nil {
			return indexer.Result{}, err
		}
		return store.Run(t.Context(), config)
	}
	direct, exported, plain := t.TempDir(), t.TempDir(), t.TempDir()
	must(index(direct, traces, w.config(nil, indexer.Span{To: 12})))
	require.Equal(t, w.all, must(index(direct, traces, w.config(w.stateFrom(replay.Origin{Genesis: w.Genesis}, 1), indexer.Span{}))).Traced)

	// An export writes the blocks again that have been traced since the last one.
	db := w.newDB(t)
	w.run(db, traces, w.config(nil, indexer.Span{}))
	must(parquet.Export(t.Context(), db.Reader(t), exported, parquet.ExportOptions{Options: options}))
	w.run(db, traces, w.config(w.state(), indexer.Span{}))
	require.Equal(t, w.all, must(parquet.Export(t.Context(), db.Reader(t), exported, parquet.ExportOptions{})).Reindexed)
	for _, table := range []string{"traced_blocks", "internal_transfers", "contract_creations", "transaction_failures", "precompile_callers"} {
		want := indextest.Query(t, db.Reader(t), `SELECT count(*) FROM `+table)
		require.NotEqual(t, []string{"0"}, want)
		rows := parquetRows(t, direct, table)
		require.Equal(t, want[0], fmt.Sprint(len(rows)), table)
		require.Equal(t, rows, parquetRows(t, exported, table), table)
	}

	must(index(plain, indexer.StoreOptions{}, w.config(nil, indexer.Span{To: 3})))
	_, err := index(plain, traces, w.config(w.state(), indexer.Span{}))
	require.ErrorContains(t, err, "written without traces")
	require.Equal(t, w.all, must(parquet.Export(t.Context(), db.Reader(t), plain, parquet.ExportOptions{})).Coverage)
	require.NoDirExists(t, filepath.Join(plain, "traced_blocks"))
}

func parquetRows(t *testing.T, dir, table string) (lines []string) {
	for _, path := range must(filepath.Glob(filepath.Join(dir, table, "*.parquet"))) {
		content := must(os.ReadFile(path))
		for _, group := range must(pq.OpenFile(bytes.NewReader(content), int64(len(content)))).RowGroups() {
			reader := group.Rows()
			for row := make([]pq.Row, 1); ; {
				if n, _ := reader.ReadRows(row); n == 0 {
					break
				}
				lines = append(lines, fmt.Sprintf("%+v", row[0]))
			}
			require.NoError(t, reader.Close())
		}
	}
	return lines
}

// dying runs its blocks, and then fails as if the process had been killed before their commit.
type dying struct{ *replay.State }

func (d dying) Trace(ctx context.Context, blocks []*block.Block) error {
	err := d.State.Trace(ctx, blocks)
	for _, b := range blocks {
		b.Trace = nil
	}
	return errors.Join(err, errors.New("killed"))
}

func TestTheHistoryIsHeldForBlocksThatAreNotSaved(t *testing.T) {
	w := newWorld(t)
	db, state := w.newDB(t), w.stateFrom(replay.Origin{Genesis: w.Genesis}, 1)
	_, err := db.RunWith(t, traces, w.config(dying{state}, indexer.Span{}))
	require.ErrorContains(t, err, "killed")
	require.Equal(t, w.all, w.run(db, traces, w.config(state, indexer.Span{})).Traced)

	// Parquet has committed these blocks, and loses them all the same if it is not closed.
	dir, state := t.TempDir(), w.stateFrom(replay.Origin{Genesis: w.Genesis}, 1)
	store := must(parquet.Open(t.Context(), dir, w.Network, w.Tokens, traces, parquet.Options{}))
	for _, last := range []uint64{6, 12} {
		must(indexer.Run(t.Context(), unfinished{store}, w.config(state, indexer.Span{To: last})))
	}
	store = must(parquet.Open(t.Context(), dir, w.Network, w.Tokens, traces, parquet.Options{}))
	result := must(store.Run(t.Context(), w.config(state, indexer.Span{})))
	require.Equal(t, []indexer.Ranges{w.all, w.all}, []indexer.Ranges{result.Added, result.Traced})
}

type unfinished struct{ *parquet.Store }

func (unfinished) Finish(context.Context) error { return nil }

func TestAFollowerReplaysTheBlocksOfAnotherWorker(t *testing.T) {
	w := newWorld(t)
	db, dir, state := indextest.NewPostgres(t), t.TempDir(), w.state()
	require.NoError(t, chaingen.WriteArchive(dir, w.blocks[:5]...))
	config := w.config(state, indexer.Span{Follow: true, To: uint64(len(w.blocks))}, must(archive.Open(dir)))
	ahead := sync.OnceFunc(func() {
		w.run(db, indexer.StoreOptions{}, w.config(nil, indexer.Span{From: 8, To: 12}))
		require.NoError(t, chaingen.WriteArchive(dir, w.blocks[5:]...))
	})
	config.OnProgress = func(p indexer.Progress) {
		if p.Following {
			ahead()
		}
	}
	require.Equal(t, w.all, w.run(db, traces, config).Traced)
	indextest.RequireSame(t, w.replayed(traces).Reader(t), db.Reader(t))
}

func TestAHoleStopsReplay(t *testing.T) {
	w := newWorld(t)
	for range 110 { // a hole near the head would be waited for
		must(w.Mine())
	}
	blocks := w.Blocks()
	result, err := w.newDB(t).RunWith(t, traces, w.config(w.state(), indexer.Span{}, indextest.Archive(t, slices.Delete(blocks, 6, 7)...)))
	require.ErrorContains(t, err, "replay stopped at block 8")
	require.Equal(t, indexer.Between(1, 6), result.Traced)
	require.Equal(t, indexer.Between(7, 7), result.Coverage.Gaps())
}

func TestMainnetStartsWithTheCodeThatAnRPCGives(t *testing.T) {
	t.Parallel()
	alloc := types.GenesisAlloc{}
	for _, name := range []string{"genesis-alloc.json", "corewriter-alloc.json"} {
		var some types.GenesisAlloc
		require.NoError(t, json.Unmarshal(testenv.ReadShared(t, "execution/"+name), &some))
		maps.Copy(alloc, some)
	}
	server := rpc.NewServer()
	require.NoError(t, server.RegisterName("eth", codeService{alloc}))
	node := httptest.NewServer(server)
	defer node.Close()
	net := network.Mainnet()
	net.RPC = node.URL

	state := must(replay.Open(t.TempDir(), net, replay.Options{Memory: replay.MinMemory}))
	defer state.Close()
	require.NoError(t, state.Start(t.Context(), replay.Origin{RPC: evm.NewClient(net)}))
	store := must(indextest.NewDB(t).Open(t, net, traces))
	defer store.Close()
	source := must(archive.Open(testenv.Shared(t, "archive-system")))
	result := must(indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{source}, Span: indexer.Span{To: 1}, Tracer: state}))
	require.Equal(t, indexer.Between(1, 1), result.Traced)
	require.Contains(t, dump(t, state), fmt.Sprintf("%#x", alloc[network.WHYPEAddress].Code))
}

type codeService struct{ alloc types.GenesisAlloc }

func (codeService) ChainId() hexutil.Uint64 { return hexutil.Uint64(network.Mainnet().ChainID) }

func (s codeService) GetCode(address common.Address, _ string) hexutil.Bytes {
	return s.alloc[address].Code
}
