package devnet_test

import (
	"bytes"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// limited is a devnet with the public endpoints' limits and block times, under a fake
// clock, and a user who pays a list on it.
type limited struct {
	*devnet.Devnet
	t       *testing.T
	handler http.Handler
	journal string
	list    bridge.PayList
	// kill is asked before and after the devnet gets each request.
	kill    func(isSend bool) bool
	signed  map[string]bool
	refused int // sends that were over the account's limit
}

func withLimits(t *testing.T, way bridge.Way, rows int, test func(*limited)) {
	// A process's nonces only rise, so one clock must not follow another in it.
	if os.Getenv("HLEVM_TEST_FAKE_CLOCK") == "" {
		t.Parallel()
		alone := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
		alone.Env = append(os.Environ(), "HLEVM_TEST_FAKE_CLOCK=1")
		output, err := alone.CombinedOutput()
		require.NoError(t, err, "%s", output)
		require.Contains(t, string(output), "rows took")
		t.Logf("%s", output)
		return
	}
	synctest.Test(t, func(t *testing.T) {
		d, handler, err := devnet.StartInMemory(devnet.Options{Limits: true, Mining: devnet.OnTimer})
		require.NoError(t, err)
		defer func() { require.NoError(t, d.Close()) }()
		l := &limited{Devnet: d, t: t, handler: handler, journal: filepath.Join(t.TempDir(), "journal.db"), signed: map[string]bool{}}
		core := hypercore.NewClient(d.Network, hypercore.WithHTTPClient(&http.Client{Transport: l}))
		purr := must(must(core.SpotMeta(ctx)).Token("PURR"))
		l.list = bridge.PayList{ID: "airdrop", From: d.Accounts[0].Address(), Way: way, Allow: []journal.Code{journal.CodeNotActivated}}
		for i := range rows {
			to := common.BytesToAddress(crypto.Keccak256(fmt.Append(nil, "recipient ", i)))
			if i%4 != 0 {
				d.Activate(to)
			}
			l.list.Rows = append(l.list.Rows, bridge.PayRow{To: to, Token: purr, Amount: hypercore.NewDecimal(big.NewInt(int64(100+i%3)), 2)})
		}
		test(l)
	})
}

func (l *limited) RoundTrip(r *http.Request) (*http.Response, error) {
	body := must(io.ReadAll(r.Body))
	isSend := r.URL.Path == "/exchange" || bytes.Contains(body, []byte("eth_sendRawTransaction"))
	if isSend {
		l.signed[string(body)] = true
	}
	point := func() {
		time.Sleep(50 * time.Millisecond) // the way there, or back
		if l.kill != nil && l.kill(isSend) {
			runtime.Goexit() // nothing that is deferred writes to the journal
		}
	}
	point()
	reply := httptest.NewRecorder()
	request := httptest.NewRequest(r.Method, r.URL.String(), bytes.NewReader(body))
	request.Header = r.Header
	l.handler.ServeHTTP(reply, request)
	if bytes.Contains(reply.Body.Bytes(), []byte("Too many cumulative")) {
		l.refused++
	}
	point()
	return reply.Result(), nil
}

// pay runs the list as a new process would, and reports whether that was killed.
func (l *limited) pay() (killed bool, err error) {
	j := must(journal.Open(ctx, l.journal))
	defer j.Close()
	client := &http.Client{Transport: l}
	b := bridge.New(&journal.Sender{
		Journal: j,
		Core:    hypercore.NewClient(l.Network, hypercore.WithHTTPClient(client), hypercore.WithWeightLimit(network.APIWeightPerMinute)),
		EVM:     evm.NewClient(l.Network, evm.WithHTTPClient(client), evm.WithRateLimit(network.RPCRequestsPerMinute)),
	})
	killed = true
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_, err = b.Pay(ctx, l.list, l.Accounts[0], nil)
		killed = false
	}()
	<-ended
	return killed, err
}

// finish pays the rest, checks that each row was paid once, and returns the weight of a row.
func (l *limited) finish(began time.Time) float64 {
	l.kill = nil
	_, err := l.pay()
	require.NoError(l.t, err)
	balance := l.CoreBalance
	if l.list.Way == bridge.OnEVM {
		balance = l.EVMBalance
	}
	for _, row := range l.list.Rows {
		require.Equal(l.t, row.Amount.String(), must(balance(row.To, "PURR")))
	}
	require.Len(l.t, l.signed, len(l.list.Rows), "nothing was signed twice")
	for _, incident := range l.Incidents() {
		require.EqualValues(l.t, journal.CodeNotActivated, incident.Code)
	}
	rows, usage := float64(len(l.list.Rows)), l.Usage()
	l.t.Logf("%.0f rows took %s, at %.1f weight and %.1f RPC requests a row", rows, time.Since(began).Round(time.Second), float64(usage.APIWeight)/rows, float64(usage.RPCRequests)/rows)
	return float64(usage.APIWeight) / rows
}

func TestAListFitsThePublicBudget(t *testing.T) {
	withLimits(t, bridge.OnCore, testenv.Size(60, 1000), func(l *limited) {
		began := time.Now()
		require.Less(l.t, l.finish(began), 30.0)
		require.Less(l.t, time.Since(began), 30*time.Minute*time.Duration(len(l.list.Rows)+10)/1000)
	})
}

func TestAKilledListPaysEachRowOnce(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		way         bridge.Way
		rows, kills int
	}{{bridge.OnCore, testenv.Size(24, 1000), testenv.Size(4, 20)}, {bridge.OnEVM, testenv.Size(12, 100), testenv.Size(4, 10)}} {
		t.Run(string(c.way), func(t *testing.T) {
			withLimits(t, c.way, c.rows, func(l *limited) {
				began, random := time.Now(), rand.New(rand.NewPCG(13, 1))
				for kill := range c.kills {
					// Kills take turns: before a send, after one, and twice in the reads that follow a row.
					paid, points := (kill+1)*c.rows/(c.kills+2), kill%4
					l.kill = func(isSend bool) bool {
						if len(l.signed) < paid || isSend != (kill%4 < 2) {
							return false
						}
						points--
						return points < kill%4/2*2
					}
					killed, err := l.pay()
					require.NoError(l.t, err)
					require.True(l.t, killed, "kill %d", kill)
					random.Shuffle(c.rows, func(i, j int) { l.list.Rows[i], l.list.Rows[j] = l.list.Rows[j], l.list.Rows[i] })
					if kill%3 == 0 { // long enough for a stored step to go stale
						time.Sleep(70 * time.Second)
					}
				}
				if weight := l.finish(began); testenv.Full() { // in a short list, the start of each run outweighs the rows
					require.Less(l.t, weight, 32.0, "a new run asks about no recipient again")
				}
			})
		})
	}
}

func TestAListKeepsToTheLimitOfActions(t *testing.T) {
	withLimits(t, bridge.OnCore, 20, func(l *limited) {
		l.SetActionsUsed(l.list.From, 9_995)
		_, err := l.pay()
		require.ErrorContains(l.t, err, "has 5 actions left on Core and the list needs 20, so the rest would take 2m30s")
		require.Empty(l.t, l.signed)

		began := time.Now()
		l.list.Allow = append(l.list.Allow, bridge.CodeActionLimit)
		l.finish(began)
		require.GreaterOrEqual(l.t, time.Since(began), 150*time.Second)
		require.Zero(l.t, l.refused)

		action := hypercore.SendAsset{Destination: l.Accounts[1].Address(), SourceDex: hypercore.Spot, DestinationDex: hypercore.Spot, Token: l.list.Rows[0].Token.Ref(), Amount: dec("1")}
		signed := must(hypercore.Sign(ctx, l.Network, l.Accounts[0], action, hypercore.Envelope{Nonce: hypercore.NextNonce()}))
		_, err = hypercore.NewClient(l.Network, hypercore.WithHTTPClient(&http.Client{Transport: l})).Send(ctx, signed)
		require.ErrorContains(l.t, err, "Too many cumulative requests", "the devnet holds the account to that pace")
	})
}
