package traces_test

import (
	"context"
	"errors"
	"net/http"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	pq "github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/indexer/traces"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
	"github.com/hlevm/hlevm/network"
)

func TestTheRowsAreReplays(t *testing.T) {
	t.Parallel()
	for name, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			for _, options := range []indexer.StoreOptions{
				{},
				{Filter: indexer.Filter{Addresses: []common.Address{w.Vault}}},
				{Project: &indexer.Project{Accounts: []indexer.Account{{Address: vaultchain.Payee}}}},
			} {
				// Some blocks are stored first, and gain their traces.
				db := w.index(newDB(t), options, w.config(nil, indexer.Span{To: 9}))
				w.requireSameRows(w.replayed(options), w.index(db, options, w.config(w.mock(honest).provider(t), indexer.Span{})))
			}
		})
	}
}

func TestParquetHasReplaysRows(t *testing.T) {
	w := newWorld(t)
	type transfer struct {
		Block int64  `parquet:"block_number"`
		At    string `parquet:"trace_address"`
		Kind  string `parquet:"kind"`
		To    []byte `parquet:"to_address,optional"`
	}
	transfers := func(tracers ...indexer.Tracer) (all []transfer) {
		dir := t.TempDir()
		for _, tracer := range tracers {
			store := must(parquet.Open(t.Context(), dir, w.Network, w.Tokens, withTraces, parquet.Options{FileBlocks: 8}))
			must(store.Run(t.Context(), w.config(tracer, indexer.Span{})))
		}
		for _, path := range must(filepath.Glob(filepath.Join(dir, "internal_transfers", "*.parquet"))) {
			all = append(all, must(pq.ReadFile[transfer](path))...)
		}
		return all
	}
	want, provider := transfers(w.state()), w.mock(honest).provider(t)
	require.Len(t, want, 10)
	require.Equal(t, want, transfers(provider))
	require.Equal(t, want, transfers(nil, provider))
}

func TestReplayReplacesTheRowsAndIsNotAskedAbout(t *testing.T) {
	w := newWorld(t)
	m := w.mock(honest)
	db := w.index(indextest.NewDB(t), withTraces, w.config(m.provider(t), indexer.Span{}))
	w.index(db, withTraces, w.config(w.state(), indexer.Span{}))
	w.index(db, withTraces, w.config(m.provider(t), indexer.Span{}))
	require.Zero(t, m.count("debug_"))
	indextest.RequireSame(t, w.replayed(withTraces).Reader(t), db.Reader(t))
}

func hasPayout(b *block.Block) bool {
	return slices.ContainsFunc(b.SystemTxs, func(tx block.SystemTx) bool { return len(tx.Input) > 0 })
}

func TestSystemTransactionsInBothDialects(t *testing.T) {
	w := newWorld(t)
	m := w.mock(w.nanoreth)
	w.requireSameRows(w.replayed(withTraces), w.index(indextest.NewDB(t), withTraces, w.config(m.provider(t), indexer.Span{})))
	require.Zero(t, m.count(traceTx))

	// The devnet is asked for them one by one. A node that cannot trace them gives no whole block.
	m = w.mock(honest)
	require.NoError(t, m.provider(t).Trace(t.Context(), []*block.Block{w.find(hasPayout)}))
	require.Equal(t, 1, m.count(traceTx))
	hiding := w.mock(func(e *exchange) {
		if e.Method == traceTx {
			e.refuse(-32000, "transaction not found")
		}
	}).provider(t)
	require.ErrorContains(t, hiding.Trace(t.Context(), []*block.Block{w.find(hasPayout)}), "no trace of system transaction 0")

	// The official RPC lists a rejected one as any other, and nanoreth does not have it.
	nanoreth := w.mock(w.nanoreth).provider(t)
	b := indextest.Lower([]*block.Block{w.find(hasPayout)}, block.SystemTxsOnly)[0]
	rejected := b.SystemTxs[0]
	rejected.Gas++
	b.SystemTxs = append([]block.SystemTx{rejected}, b.SystemTxs...)
	require.Error(t, hiding.Trace(t.Context(), []*block.Block{b}))
	require.NoError(t, nanoreth.Trace(t.Context(), []*block.Block{b}))

	// One that the source does not have is found out.
	b.SystemTxs = b.SystemTxs[:1]
	require.ErrorContains(t, nanoreth.Trace(t.Context(), []*block.Block{b}), "which the block does not have")
}

func TestAPoorerSourceGivesAllButTheRecordsOfReads(t *testing.T) {
	w := newWorld(t)
	want := w.replayed(withTraces)
	for _, detail := range []block.Detail{block.NoSystemTxs, block.SystemTxsOnly, block.SystemReceipts} {
		provider := w.mock(w.nanoreth).provider(t)
		db := w.index(indextest.NewDB(t), withTraces, w.config(provider, indexer.Span{}, indextest.Memory(indextest.Lower(w.blocks, detail))))
		for _, query := range []string{
			`SELECT * FROM internal_transfers`, `SELECT * FROM contract_creations`, `SELECT * FROM transaction_failures`,
			`SELECT block_number, tx_index, call_index, address, caller FROM precompile_callers`,
		} {
			require.ElementsMatch(t, indextest.Query(t, want.Reader(t), query), indextest.Query(t, db.Reader(t), query))
		}
		require.Equal(t, []string{"4,0"}, indextest.Query(t, db.Reader(t), `SELECT count(*), count(read_index) FROM precompile_callers`))
		w.requireSameRows(want, w.index(db, withTraces, w.config(provider, indexer.Span{})))
	}
}

func TestABlockThatRanNoCodeIsNotAskedFor(t *testing.T) {
	w := newWorld(t)
	empty, payment := w.find(hasPayout), w.find(hasPayout)
	empty.Txs, empty.SystemTxs = nil, nil
	payment.Txs, payment.SystemTxs = nil, []block.SystemTx{{Receipt: &block.Receipt{Success: true, CumulativeGasUsed: 21_000}}}
	m := w.mock(honest)
	require.NoError(t, m.provider(t).Trace(t.Context(), []*block.Block{empty, payment}))
	require.Zero(t, m.count(""))
	require.Equal(t, &block.Trace{Basis: block.ByProvider}, payment.Trace)
	require.Equal(t, payment.Trace, empty.Trace)
}

// sweep is the block in which the vault reads its balance, and logs an action.
func sweep(b *block.Block) bool { return len(b.PrecompileCalls) > 0 }

func TestALieIsNeverStored(t *testing.T) {
	w := newWorld(t)
	other := common.Address{1}.Hex()
	inTop := func(change func(*frame)) func([]entry) []entry {
		return func(entries []entry) []entry {
			change(entries[len(entries)-1].Result)
			return entries
		}
	}
	for says, lie := range map[string]func([]entry) []entry{
		"traces are not found":         func([]entry) []entry { return nil },
		"block's traces are not found": func([]entry) []entry { return []entry{} },
		"in the place of":              func(e []entry) []entry { return []entry{{TxHash: &common.Hash{1}, Result: e[0].Result}} },
		"have no txHash":               func(e []entry) []entry { return []entry{{Result: e[0].Result}} },
		"which the block does not":     func(e []entry) []entry { return append(e, e...) },
		"not a CALL":                   inTop(func(f *frame) { *f = frame{From: f.From, Gas: "0x0", GasUsed: "0x0"} }),
		"it is from":                   inTop(func(f *frame) { f.From = other }),
		"it is not to":                 inTop(func(f *frame) { f.To = "" }),
		"its value is 1,":              inTop(func(f *frame) { f.Value = "0x1" }),
		"its input differs":            inTop(func(f *frame) { f.Input += "00" }),
		"it uses 1 gas":                inTop(func(f *frame) { f.GasUsed = "0x1" }),
		"its status":                   inTop(func(f *frame) { f.Error = "execution reverted" }),
		"logs are not the receipt's":   inTop(func(f *frame) { f.Logs = append(f.Logs, log{other, nil, "0x"}) }),
		"in a frame of":                inTop(func(f *frame) { f.Calls[0].From = other }),
		"without a recipient":          inTop(func(f *frame) { f.Calls[0].To = "" }),
		`of the type "ADD"`:            inTop(func(f *frame) { f.Calls[0].Type = "ADD" }),
		`of the type ""`:               inTop(func(f *frame) { f.Calls[0] = nil }),
		"what the block has recorded":  inTop(func(f *frame) { f.Calls[0].Output += "00" }),
		"not a list of the call":       inTop(func(f *frame) { f.Calls[0].Value = "-0x1" }),
		"within a STATICCALL": inTop(func(f *frame) {
			f.Calls[0].Calls = []*frame{{Type: "CALL", From: f.Calls[0].To, To: other, Value: "0x1", Gas: "0x0", GasUsed: "0x0"}}
		}),
		"nested more deeply": inTop(func(f *frame) {
			for range 1026 {
				f.Calls = []*frame{{Type: "CALL", From: f.To, To: f.To, Gas: "0x0", GasUsed: "0x0"}}
				f = f.Calls[0]
			}
		}),
	} {
		b := w.find(sweep)
		b.SystemTxs = nil
		err := w.mock(func(e *exchange) {
			if e.Method == traceBlock && e.number() == b.Number() {
				e.edit(lie)
			}
		}).provider(t).Trace(t.Context(), []*block.Block{b})
		require.ErrorContains(t, err, says)
		require.Nil(t, b.Trace, says)
	}

	b := w.find(sweep)
	b.SystemTxs, b.Txs = nil, slices.Repeat(b.Txs, 2)
	require.ErrorContains(t, w.mock(honest).provider(t).Trace(t.Context(), []*block.Block{b}), "1 traces for the block's 2 transactions")
}

func TestAWrongTraceStopsTracingAndALackingOneTheRun(t *testing.T) {
	w := newWorld(t)
	bad, db := w.find(sweep).Number(), indextest.NewDB(t)
	run := func(change func([]entry) []entry) (indexer.Result, error) {
		return db.RunWith(t, withTraces, w.config(w.mock(func(e *exchange) {
			if e.Method == traceBlock && e.number() == bad {
				e.edit(change)
			}
		}).provider(t), indexer.Span{}))
	}
	before := indexer.Between(1, bad-1)
	result, err := run(func([]entry) []entry { return nil })
	require.ErrorContains(t, err, "not found")
	require.NotErrorAs(t, err, new(*indexer.TraceError))
	require.Equal(t, indexer.Result{Added: before, Traced: before, Coverage: before}, result)

	result, err = run(func(e []entry) []entry { return append(e, e...) })
	stop, ok := errors.AsType[*indexer.TraceError](err)
	require.True(t, ok, err)
	require.Equal(t, bad, stop.Number)
	require.Equal(t, w.all, result.Coverage)
	require.Equal(t, w.all.Subtract(before), must(db.Reader(t).Status(t.Context())).Traces.Lacking)

	must(run(func(e []entry) []entry { return e }))
	w.requireSameRows(w.replayed(withTraces), db)
	require.Nil(t, must(db.Reader(t).Status(t.Context())).Traces.Stopped)
}

func TestLimitsAndPassingFaults(t *testing.T) {
	w := newWorld(t)
	want := w.replayed(withTraces)
	for name, c := range map[string]struct {
		fault func(*exchange)
		// lasting faults are got round one transaction at a time.
		lasting bool
	}{
		"a rate limit":  {fault: func(e *exchange) { e.status = http.StatusTooManyRequests }},
		"a bad server":  {fault: func(e *exchange) { e.status = http.StatusBadGateway }},
		"a late node":   {fault: func(e *exchange) { e.Result = []byte("null") }},
		"a wrong node":  {fault: func(e *exchange) { e.Result = []byte("[{}]") }},
		"a large reply": {func(e *exchange) { e.refuse(-32008, "Response is too big") }, true},
		"a slow block":  {func(e *exchange) { e.refuse(-32000, "request timed out") }, true},
		"a slow transaction": {func(e *exchange) {
			e.edit(func(entries []entry) []entry {
				for i := range entries {
					entries[i].Result, entries[i].Error = nil, "execution timeout"
				}
				return entries
			})
		}, true},
	} {
		t.Log(name)
		seen := map[uint64]int{}
		provider := w.mock(func(e *exchange) {
			if e.Method == traceBlock {
				if seen[e.number()]++; seen[e.number()] <= 2 || c.lasting {
					c.fault(e)
				}
			}
		}).provider(t)
		w.requireSameRows(want, w.index(indextest.NewDB(t), withTraces, w.config(provider, indexer.Span{})))
	}

	m := w.mock(func(e *exchange) {
		if e.Method == traceBlock {
			e.refuse(-32000, "monthly quota exceeded")
		}
	})
	require.ErrorContains(t, m.provider(t).Trace(t.Context(), []*block.Block{w.find(sweep)}), "monthly quota")
	require.Equal(t, 1, m.count("debug_"))
}

func TestAFollowerWaitsForAProviderThatIsBehind(t *testing.T) {
	w := newWorld(t)
	last, refusals := w.blocks[len(w.blocks)-1].Number(), 0
	m := w.mock(func(e *exchange) {
		if e.Method == traceBlock && e.number() == last+1 {
			if refusals++; refusals <= 7 { // all the attempts of one Trace
				e.refuse(-32001, "block not found: "+hexutil.EncodeUint64(last+1))
			}
		}
	})
	following, played := make(chan struct{}, 1), make(chan struct{})
	config := w.config(m.provider(t), indexer.Span{From: 1, To: last + 5, Follow: true}, must(rpc.Open(w.Network, rpc.Options{})))
	config.OnProgress = func(p indexer.Progress) {
		if p.Following && len(following) == 0 {
			following <- struct{}{}
		}
	}
	db := indextest.NewDB(t)
	var result indexer.Result
	var err error
	go func() {
		defer close(played)
		result, err = db.RunWith(t, withTraces, config)
	}()
	select {
	case <-following:
		w.Round()
	case <-played:
	}
	<-played
	require.NoError(t, err)
	require.Equal(t, indexer.Between(1, last+5), result.Traced)
	require.Equal(t, []string{"15"}, indextest.Query(t, db.Reader(t), `SELECT count(*) FROM internal_transfers`))
}

type noRequests struct{ t *testing.T }

func (n noRequests) RoundTrip(*http.Request) (*http.Response, error) {
	n.t.Error("a request was made")
	return nil, context.Canceled
}

func TestAnEndpointWithoutTracesIsRefused(t *testing.T) {
	w := newWorld(t)
	for _, refuse := range []func(*exchange){
		func(e *exchange) { e.refuse(-32601, "Method not found") },
		func(e *exchange) { e.refuse(-32600, "debug_traceBlockByNumber is not available on the Free tier") },
		func(e *exchange) { e.status, e.Result = http.StatusForbidden, nil },
	} {
		_, err := w.mock(func(e *exchange) {
			if e.Method == traceBlock {
				refuse(e)
			}
		}).open(t)
		require.ErrorIs(t, err, rpc.ErrNoTraces)
	}

	m := w.mock(honest)
	m.net.ChainID++
	_, err := m.open(t)
	require.ErrorAs(t, err, new(*network.ChainIDError))

	// This client has no network.
	official := must(rpc.Open(network.Mainnet(), rpc.Options{HTTPClient: &http.Client{Transport: noRequests{t}}}))
	_, err = traces.Open(t.Context(), network.Mainnet(), official)
	require.ErrorIs(t, err, rpc.ErrNoTraces)
}
