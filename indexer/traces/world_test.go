package traces_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/indexer/traces"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
	"github.com/hlevm/hlevm/network"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

const (
	traceBlock = "debug_traceBlockByNumber"
	traceTx    = "debug_traceTransaction"
)

var withTraces = indexer.StoreOptions{Traces: true}

// world is a vault's chain on the devnet, which hides system transactions from a block's traces.
type world struct {
	*vaultchain.Chain
	t      *testing.T
	blocks []*block.Block
	all    indexer.Ranges
	source indexer.Source
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	w := &world{Chain: vaultchain.New(t, 2), t: t}
	w.blocks = w.Blocks()
	links := rules.NewLinks(w.Network, must(w.Tokens(t.Context())))
	for _, b := range w.blocks {
		require.NoError(t, b.RecoverSenders(w.Network.ChainID))
		for i := range b.SystemTxs {
			b.SystemTxs[i].From = links.Sender(&b.SystemTxs[i])
		}
	}
	w.all, w.source = indexer.Between(1, uint64(len(w.blocks))), indextest.Archive(t, w.blocks...)
	return w
}

func (w *world) config(tracer indexer.Tracer, span indexer.Span, sources ...indexer.Source) indexer.Config {
	if len(sources) == 0 {
		sources = []indexer.Source{w.source}
	}
	return indexer.Config{Sources: sources, Span: span, Tracer: tracer, Tokens: w.Tokens}
}

func (w *world) state() *replay.State {
	s := must(replay.Open(w.t.TempDir(), w.Network, replay.Options{Memory: replay.MinMemory}))
	w.t.Cleanup(func() { require.NoError(w.t, s.Close()) })
	require.NoError(w.t, s.Start(w.t.Context(), replay.Origin{Genesis: w.Genesis}))
	return s
}

func (w *world) index(db indextest.DB, options indexer.StoreOptions, config indexer.Config) indextest.DB {
	w.t.Helper()
	options.Traces = config.Tracer != nil
	_, err := db.RunWith(w.t, options, config)
	require.NoError(w.t, err)
	return db
}

func (w *world) replayed(options indexer.StoreOptions) indextest.DB {
	return w.index(indextest.NewDB(w.t), options, w.config(w.state(), indexer.Span{}))
}

// requireSameRows compares every row but the basis, and verifies the index.
func (w *world) requireSameRows(replayed, asked indextest.DB) {
	w.t.Helper()
	reader := asked.Reader(w.t)
	require.Equal(w.t, w.all, must(reader.Status(w.t.Context())).Traces.FromProvider)
	require.Empty(w.t, must(reader.Verify(w.t.Context(), nil)).Failures)
	const replayedRuns = "-22," // their level in the coverage
	want := slices.DeleteFunc(indextest.Dump(w.t, replayed.Reader(w.t)), func(line string) bool { return strings.HasPrefix(line, replayedRuns) })
	require.Equal(w.t, strings.Join(want, "\n"), strings.ReplaceAll(strings.Join(indextest.Dump(w.t, reader), "\n"), "provider", "replay"))
}

// find returns a copy of the first block that has something.
func (w *world) find(has func(*block.Block) bool) *block.Block {
	return new(*w.blocks[slices.IndexFunc(w.blocks, has)])
}

type (
	entry struct {
		TxHash *common.Hash `json:"txHash,omitempty"`
		Result *frame       `json:"result,omitempty"`
		Error  string       `json:"error,omitempty"`
	}
	frame struct {
		Type    string   `json:"type"`
		From    string   `json:"from"`
		To      string   `json:"to,omitempty"`
		Value   string   `json:"value,omitempty"`
		Gas     string   `json:"gas"`
		GasUsed string   `json:"gasUsed"`
		Input   string   `json:"input"`
		Output  string   `json:"output,omitempty"`
		Error   string   `json:"error,omitempty"`
		Logs    []log    `json:"logs,omitempty"`
		Calls   []*frame `json:"calls,omitempty"`
	}
	log struct {
		Address string   `json:"address"`
		Topics  []string `json:"topics"`
		Data    string   `json:"data"`
	}
)

// exchange is a lone call to the devnet and its answer, which a mock may change.
type exchange struct {
	ID     json.RawMessage   `json:"id"`
	Method string            `json:"method,omitempty"`
	Params []json.RawMessage `json:"params,omitempty"`
	Result json.RawMessage   `json:"result,omitempty"`
	Error  json.RawMessage   `json:"error,omitempty"`
	status int
}

func (e *exchange) number() uint64 {
	return hexutil.MustDecodeUint64(strings.Trim(string(e.Params[0]), `"`))
}

func (e *exchange) refuse(code int, message string) {
	e.Result, e.Error = nil, must(json.Marshal(struct {
		Code    int    `json:"code"`
		Message string `json:"message"`
	}{code, message}))
}

func (e *exchange) edit(change func([]entry) []entry) {
	var entries []entry
	if json.Unmarshal(e.Result, &entries) == nil {
		e.Result = must(json.Marshal(change(entries)))
	}
}

// mock is the devnet behind a function that changes its answers.
type mock struct {
	net network.Network
	mu  sync.Mutex
	// asked counts the calls of each method and first parameter.
	asked map[string]int
}

func (w *world) post(body []byte) []byte {
	response, err := http.Post(w.Network.RPC, "application/json", bytes.NewReader(body))
	if err != nil {
		panic(err)
	}
	defer response.Body.Close()
	return must(io.ReadAll(response.Body))
}

func (w *world) mock(change func(*exchange)) *mock {
	m := &mock{net: w.Network, asked: map[string]int{}}
	server := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, in *http.Request) {
		body, err := io.ReadAll(in.Body)
		if err != nil {
			return
		}
		reply, e := w.post(body), exchange{status: http.StatusOK}
		if json.Unmarshal(body, &e) == nil && json.Unmarshal(reply, &e) == nil && len(e.Params) > 0 {
			m.mu.Lock()
			m.asked[e.Method+string(e.Params[0])]++
			change(&e)
			m.mu.Unlock()
			e.Method, e.Params = "", nil
			reply = must(json.Marshal(e))
		}
		out.WriteHeader(e.status)
		_, _ = out.Write(reply)
	}))
	w.t.Cleanup(server.Close)
	m.net.RPC = server.URL
	return m
}

func (m *mock) open(t *testing.T) (*traces.Provider, error) {
	return traces.Open(t.Context(), m.net, must(rpc.Open(m.net, rpc.Options{})))
}

// provider opens the mock, and forgets the requests of the probe.
func (m *mock) provider(t *testing.T) *traces.Provider {
	p := must(m.open(t)).Hurry()
	m.mu.Lock()
	defer m.mu.Unlock()
	clear(m.asked)
	return p
}

func (m *mock) count(prefix string) (n int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for call, times := range m.asked {
		if strings.HasPrefix(call, prefix) {
			n += times
		}
	}
	return n
}

func honest(*exchange) {}

// nanoreth answers as that node does: a block's traces begin with its system transactions,
// which it knows only under the explorers' hashes.
func (w *world) nanoreth(e *exchange) {
	switch e.Method {
	case "eth_getSystemTxsByBlockNumber":
		e.refuse(-32601, "Method not found")
	case "eth_getEvmSystemTxsByBlockNumber":
		e.Result, e.Error = []byte("[]"), nil
	case traceTx:
		e.refuse(-32001, "transaction not found")
	case traceBlock:
		var system []entry
		for _, tx := range w.blocks[e.number()-1].SystemTxs {
			var answer struct{ Result *frame }
			request := `{"jsonrpc":"2.0","id":1,"method":"debug_traceTransaction","params":["` + tx.Hash(w.Network.ChainID).Hex() + `",` + string(e.Params[1]) + `]}`
			if json.Unmarshal(w.post([]byte(request)), &answer) == nil {
				system = append(system, entry{TxHash: new(tx.ExplorerTransaction(w.Network.ChainID).Hash()), Result: answer.Result})
			}
		}
		e.edit(func(users []entry) []entry { return append(append([]entry{}, system...), users...) })
	}
}
