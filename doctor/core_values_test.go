package doctor

import (
	"bytes"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/transport/endpoint"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

func (w *world) act(from evm.Signer, action precompiles.Action) {
	ctx, client := w.t.Context(), evm.NewClient(w.Network)
	data := must(abi.CoreWriter().Pack("sendRawAction", precompiles.EncodeAction(action)))
	tx := must(must(client.Prepare(ctx, from.Address(), evm.Call{To: new(network.CoreWriterAddress), Data: data})).Sign(ctx, from))
	require.NoError(w.t, client.SendTransaction(ctx, tx))
}

func TestComparesEveryPrecompileForAnAccountThatUsesThem(t *testing.T) {
	w := newWorld(t)
	user := w.Accounts[0]
	require.NoError(t, w.SetPosition(user.Address(), "BTC", "-0.01", "90000", 10))
	w.act(user, precompiles.StakingDeposit{Amount: 5e8})
	w.act(user, precompiles.TokenDelegate{Validator: devnet.Validator, Amount: 2e8})
	w.act(user, precompiles.BorrowLend{Operation: precompiles.LendSupply, Amount: 7e8})
	w.act(user, precompiles.VaultTransfer{Vault: devnet.Vault, IsDeposit: true, USD: 10e6})
	require.NoError(t, w.AdvanceTime(5))
	must(w.Mine())
	require.Empty(t, w.Incidents())

	line := lineOf(t, w.examine(), "precompile-values")
	assert.Equal(t, OK, line.Status)
	assert.Equal(t, "20 precompiles agree with /info; it had nothing to compare with l1BlockNumber", line.Detail)
}

func TestAsksForEveryKindOfInfo(t *testing.T) {
	w := newWorld(t)
	w.options.Account = nil
	report := w.examine()
	requireOK(t, linesOf(report, ""), "info", "precompiles", "precompile-values", "activation", "to-evm", "to-core")
	var asked, used []string
	for _, x := range report.exchanges {
		if x.Check == "api" || x.Check == "info" {
			asked = append(asked, x.infoType())
		}
	}
	for _, path := range must(filepath.Glob(filepath.Join("..", "hypercore", "*.go"))) {
		for _, match := range regexp.MustCompile(`query\{Type: "(\w+)"`).FindAllSubmatch(must(os.ReadFile(path)), -1) {
			used = append(used, string(match[1]))
		}
	}
	require.Greater(t, len(used), 10)
	assert.Subset(t, asked, used)
}

func TestTally(t *testing.T) {
	for name, c := range map[string]struct {
		pairs string // each is the holder, the precompile's value and that of /info
		want  Status
	}{
		"equal":                           {"a 1 1, b -2.5 -2.5", OK},
		"a little apart":                  {"a 100 109, b 0.0091 0.01", OK},
		"zeros say nothing":               {"a 0 0, b 0 0, c 1 10", CouldNotTell},
		"one moved, and two did not":      {"a 0 7, b 1 1, c 2 2", OK},
		"one account closed everything":   {"a 1 0, a 2 0, a 3 0", CouldNotTell},
		"a crash":                         {"a 100 70, b 10 6, c 1 0.8", CouldNotTell},
		"as many agree as not":            {"a 1 10, b 1 10, c 1 1, d 1 1", CouldNotTell},
		"a wrong unit":                    {"a 10 1, b 25 2.5", Failed},
		"a wrong unit for all but one":    {"a 10 1, b 25 2.5, c 3 3", Failed},
		"a wrong sign":                    {"a 1 -1, b -2 2", Failed},
		"a field that is always zero now": {"a 0 1, b 0 2", Failed},
	} {
		var sum tally
		for pair := range strings.SplitSeq(c.pairs, ", ") {
			f := strings.Fields(pair)
			sum.add(f[0], signed(f[1]), signed(f[2]))
		}
		assert.Equal(t, c.want, sum.status(), name)
	}
}

func signed(text string) (d hypercore.Decimal) {
	must(0, json.Unmarshal([]byte(`"`+text+`"`), &d))
	return d
}

// None of these shows that an assumption is wrong.
func TestDoesNotFailOnWhatMoves(t *testing.T) {
	testenv.FullOnly(t)
	for name, c := range map[string]struct {
		apply func(*world)
		check string
		want  Status
	}{
		"one price":          {rewriting("metaAndAssetCtxs", `"markPx":"200.0"`, `"markPx":"20.0"`), "precompile-values", OK},
		"the account's cash": {rewriting("clearinghouseState", `"withdrawable":"1000.0"`, `"withdrawable":"1.0"`), "precompile-values", CouldNotTell},
		"a late debit":       {rewriting(ledgerRequest, `^.*$`, `[]`), "to-evm", CouldNotTell},
		"a late credit":      {rewriting(ledgerRequest, `^.*$`, `[]`), "to-core", CouldNotTell},
		"a late payout":      {hideSystemTxs, "to-evm", CouldNotTell},
		"a purged account": {later(func(w *world) {
			w.onInfo = func(q *proxiedInfo) {
				if q.Type == ledgerRequest {
					q.Reply = []byte("[]")
				}
				q.Reply = bytes.ReplaceAll(q.Reply, []byte(`"userExists":true`), []byte(`"userExists":false`))
			}
		}), "to-evm", CouldNotTell},
		"a node that lacks the newest deposit": {func(w *world) {
			for range settledBlocks + searchBlocks {
				must(w.Mine())
			}
			w.sendToCore(w.Accounts[2], must(must(hypercore.NewClient(w.Network).SpotMeta(t.Context())).Token("HYPE")), "4")
			w.on("eth_getTransactionByHash", func(c *proxiedCall) { c.Result = []byte("null") })
		}, "to-core", CouldNotTell},
		"a node that lacks the newest blocks": {func(w *world) {
			w.on("eth_getBlockByNumber", func(c *proxiedCall) {
				var number hexutil.Uint64
				if json.Unmarshal(c.Params[0], &number) == nil && number > 9 && string(c.Params[1]) == "true" {
					c.refuse(-32603, "invalid block height")
				}
			})
		}, "blocks", OK},
		"a deposit beyond the reserve": {func(w *world) {
			purr := must(must(hypercore.NewClient(w.Network).SpotMeta(t.Context())).Token("PURR"))
			require.NoError(t, w.SetCoreBalance(purr.SystemAddress, "PURR", "0"))
			for range settledBlocks + searchBlocks { // only this deposit is recent
				must(w.Mine())
			}
			w.sendToCore(w.Accounts[2], purr, "4")
			later(func(*world) {})(w)
		}, "to-core", CouldNotTell},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			c.apply(w)
			line := lineOf(t, w.examine(), c.check)
			t.Log(line.Detail)
			assert.Equal(t, c.want, line.Status, line.Detail)
		})
	}
}

func TestFallsBackOnTheAccountsTransfers(t *testing.T) {
	w := newWorld(t)
	w.sendToCore(w.Accounts[0], must(must(hypercore.NewClient(w.Network).SpotMeta(t.Context())).Token("PURR")), "4")
	require.NoError(t, w.AdvanceTime(5))
	for range settledBlocks + searchBlocks + 1 {
		must(w.Mine())
	}
	lines := linesOf(w.examine(), "")
	requireOK(t, lines, "to-evm", "to-core")
	assert.Contains(t, lines["to-evm"].Detail, "1 transfer from Core to the EVM paired up (USDC)")

	w.options.Account = nil
	lines = linesOf(w.examine(), "")
	assert.Equal(t, CouldNotTell, lines["to-evm"].Status)
	assert.Equal(t, CouldNotTell, lines["to-core"].Status)
}

func TestSearchSpans(t *testing.T) {
	assert.Empty(t, searchSpans(0, 50))
	assert.Equal(t, []span{{11, 60}, {1, 10}}, searchSpans(60, 50))
	assert.Equal(t, []span{{1, 5}, {51, 100}, {6, 50}}, searchSpans(100, 50))
	assert.Equal(t, []span{{856, 905}, {806, 855}, {951, 1000}, {906, 950}}, searchSpans(1000, 50))
}

// Mainnet's recorded precompiles and its recorded /info were saved at different times, so
// only what never changes can be compared.
func TestMainnetsPrecompilesAgreeWithItsInfo(t *testing.T) {
	type call struct {
		To          common.Address
		Data, Input hexutil.Bytes
		Result      json.RawMessage
	}
	var recorded []call
	require.NoError(t, json.Unmarshal(testenv.ReadShared(t, "precompiles/replies.mainnet.json"), &recorded))
	infos := map[string][]byte{"perpDexs": []byte("[null]")}
	for _, name := range []string{"spotMeta", "meta"} {
		infos[name] = testenv.ReadShared(t, "info/"+name+".mainnet.json")
	}
	e := newEnv(offline(network.Mainnet()), nil, time.Now(), func(_ *http.Request, x *exchange) {
		if x.Status, x.Reply = http.StatusOK, infos[x.infoType()]; x.Endpoint == toAPI {
			return
		}
		calls := parseCalls(x.Request)
		for i, c := range calls {
			var params [1]call
			_ = json.Unmarshal(c.Params, &params)
			at := slices.IndexFunc(recorded, func(r call) bool {
				return r.To == params[0].To && bytes.Equal(r.Data, append(params[0].Data, params[0].Input...)) && r.Result != nil
			})
			switch calls[i] = (rpcCall{ID: c.ID}); {
			case c.Method == "eth_chainId":
				calls[i].Result = []byte(`"0x3e7"`)
			case c.Method == "eth_getBlockByNumber":
				calls[i].Result = testenv.ReadShared(t, "rpc/50000.block.json")
			case at >= 0:
				calls[i].Result = recorded[at].Result
			default:
				calls[i].Error = []byte(`{"code":-32003,"message":"EVM error: PrecompileError"}`)
			}
		}
		if x.Reply = must(json.Marshal(calls)); x.Request[0] != '[' {
			x.Reply = must(json.Marshal(calls[0]))
		}
	})
	c := compareValues(endpoint.Hurry(t.Context()), e)
	assert.Empty(t, where(c.wrong, func(s string) bool { return !strings.HasPrefix(s, "/info lists") }), "only the calls that were not recorded are rejected")
	assert.Subset(t, c.agreed, []string{"tokenInfo", "spotInfo", "perpAssetInfo"})
}
