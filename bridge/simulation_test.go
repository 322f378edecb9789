package bridge_test

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

const (
	simulationSeed   = 11
	simulationSettle = 500 * time.Millisecond
)

// simulation has users who share a journal, and see the devnet only through
// replicas that lag by up to twice the settling time. The seed fixes what they
// send. Which replica answers which read also depends on the scheduler.
type simulation struct {
	*world
	direct *world // reads the truth
	users  []*user
	tokens *hypercore.SpotMeta
}

// user sends one transfer after another, so the devnet's incidents tell which were lost.
type user struct {
	*evm.Key
	random *rand.Rand
	// thin is a token of this user's alone, whose reserves often fall short.
	thin     string
	invoices [][]*attempt
}

// attempt is one operation, and what the devnet did with it.
type attempt struct {
	operation int64
	truth     bridge.Status
}

func TestVerdictsMatchTheTruthBehindLaggingReplicas(t *testing.T) {
	users, each := testenv.Size(10, 20), testenv.Size(3, 25)
	s := newSimulation(t, users)
	s.forEachUser(func(u *user) {
		for i := range each {
			s.payInvoice(u, fmt.Sprint(u.Address(), "-", i), s.script(u))
		}
	})
	// A later entry in an account's ledger settles what is still open.
	time.Sleep(3*simulationSettle + time.Second)
	s.forEachUser(func(u *user) {
		r := bridge.Request{Way: bridge.OnCore, From: s.alice.Address(), To: new(u.Address()), Token: s.named("USDT0"), Amount: must(hypercore.ParseAmount("1")), Key: u.Address().Hex()}
		_, err := s.direct.Send(t.Context(), must(s.direct.Plan(t.Context(), r)), s.alice)
		assert.NoError(t, err)
		for _, a := range slices.Concat(u.invoices...) {
			s.resumeUntilEnded(u, a.operation, 4)
		}
	})

	counts := map[string]int{}
	var wrong, twice, open int
	for _, u := range s.users {
		for _, attempts := range u.invoices {
			paid := 0
			for _, a := range attempts {
				record := s.record(a.operation)
				stored := must(bridge.Outcome(record))
				counts[fmt.Sprintf("%-7s truly %-7s stored %s", stored.Way, a.truth, stored.Status)]++
				switch {
				case stored.Status == bridge.Waiting || stored.Status == bridge.Included:
					open++
				case !assert.Equal(t, a.truth, stored.Status, "%s: %+v", record.Summary, stored):
					wrong++
				}
				assert.False(t, record.State == journal.Done && a.truth != bridge.Arrived, "%s is done, and truly %s", record.Summary, a.truth)
				if a.truth != bridge.Failed {
					paid++
				}
			}
			twice += max(0, paid-1)
		}
	}
	for _, kind := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%s: %d", kind, counts[kind])
	}
	t.Logf("%d transfers: %d wrong verdicts, %d paid twice, %d with no verdict", users*each, wrong, twice, open)
	require.Zero(t, twice)
	require.LessOrEqual(t, open, users*each/testenv.Size(5, 10), "saying nothing is no way to be right")
	if testenv.Full() {
		for _, kind := range []string{"to-evm  truly lost    stored lost", "to-core truly lost    stored lost", "to-evm  truly failed  stored failed", "send    truly failed  stored failed"} {
			require.Positive(t, counts[kind], kind)
		}
	}
}

func newSimulation(t *testing.T, users int) *simulation {
	direct := newWorld(t, devnet.Options{Mining: devnet.OnTimer, BlockTime: 100 * time.Millisecond})
	proxy := replicas.New(t, direct.Devnet)
	s := &simulation{world: connect(t, direct.Devnet, proxy.Network), direct: direct}
	s.sender.Settle, s.sender.Poll = simulationSettle, 100*time.Millisecond
	for i := range users {
		key := evm.NewKey(must(crypto.ToECDSA(crypto.Keccak256(fmt.Append(nil, "user ", i)))))
		u := &user{Key: key, random: rand.New(rand.NewPCG(simulationSeed, uint64(i))), thin: fmt.Sprintf("THIN%c", 'A'+i)}
		s.users = append(s.users, u)
		s.Activate(u.Address())
		system := s.Network.SystemAddress(must(s.AddToken(devnet.Token{Name: u.thin, SzDecimals: 2, WeiDecimals: 8})))
		code := append(common.FromHex(testcontracts.PlainTokenMetaData.Bin), testcontracts.NewPlainToken().PackConstructor(8, system, big.NewInt(10_010e8))...)
		require.NoError(t, s.Link(u.thin, must(s.Deploy(devnet.Admin, code)), 0))
		require.NoError(t, s.SetCoreBalance(system, u.thin, "10"))
		for token, amount := range map[string]string{"PURR": "1000", "HYPE": "1000", "USDC": "1000", u.thin: "10000"} {
			require.NoError(t, errors.Join(s.SetCoreBalance(u.Address(), token, amount), s.SetEVMBalance(u.Address(), token, amount)))
		}
	}
	s.tokens = must(direct.sender.Core.SpotMeta(t.Context()))

	lagging := proxy.Lagging(simulationSeed, 2*simulationSettle)
	loseReply := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		proxy.Live.ServeHTTP(httptest.NewRecorder(), r)
		w.WriteHeader(http.StatusBadGateway)
	})
	var mu sync.Mutex
	random := rand.New(rand.NewPCG(simulationSeed, simulationSeed))
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		mu.Lock()
		defer mu.Unlock()
		if r.Writes() && random.IntN(4) == 0 {
			return loseReply
		}
		return lagging(r)
	})
	return s
}

func (s *simulation) named(token string) hypercore.Token { return must(s.tokens.Token(token)) }

func (s *simulation) forEachUser(work func(*user)) {
	var all sync.WaitGroup
	for _, u := range s.users {
		all.Go(func() { work(u) })
	}
	all.Wait()
}

// invoice is a transfer to make.
type invoice struct {
	bridge.Request
	// free is how much of some tokens is not on hold during the first attempt.
	free map[string]string
}

// script draws a user's next transfer. Amounts repeat, so that one transfer can
// pass for another, or undo its change to a balance.
func (s *simulation) script(u *user) invoice {
	pick := func(choices ...string) string { return choices[u.random.IntN(len(choices))] }
	request := func(way bridge.Way, amount, token string, allow ...journal.Code) invoice {
		return invoice{Request: bridge.Request{Way: way, From: u.Address(), Token: s.named(token), Amount: must(hypercore.ParseAmount(amount)), Allow: allow}}
	}
	neighbour := s.users[slices.Index(s.users, u)^1].Address()
	var in invoice
	switch roll := u.random.IntN(20); {
	case roll < 4:
		in = request(bridge.OnCore, "5", "PURR")
		in.To, in.SpotSend = &neighbour, roll == 0
	case roll < 7:
		in = request(bridge.ToEVM, pick("2", "5"), pick("PURR", "HYPE", "USDC"))
	case roll < 10:
		in = request(bridge.ToCore, pick("2", "5"), pick("PURR", "HYPE", "USDC"))
	case roll < 12:
		in = request(bridge.ToEVM, pick("8", "8", "25", "300"), u.thin, bridge.CodeReserveShort)
	case roll < 15:
		in = request(bridge.ToCore, pick("8", "8", "25", "900"), u.thin, bridge.CodeReserveShort)
	case roll < 16:
		in = request(bridge.ToEVM, "5", "USDC")
		in.Data = &bridge.Data{Chain: new(uint32(3))}
	case roll < 17: // Core says "ok", and does nothing
		in = request(bridge.ToEVM, "5", "HYPE", bridge.CodeFeeShort)
		in.free = map[string]string{"HYPE": "5", "USDC": "0"}
	case roll < 19: // Core rejects it, and that reply may be lost
		in = request(bridge.OnCore, "7", "PURR", bridge.CodeFeeShort)
		in.To, in.free = &neighbour, map[string]string{"PURR": "0"}
	default:
		in = request(bridge.OnCore, "2", "PURR", bridge.CodeWrongSystemAddress)
		in.To = new(network.HYPESystemAddress)
	}
	return in
}

// payInvoice acts as a careful script does: it repeats an unresolved payment
// with the same id, and pays with a new id only when told that nothing left.
func (s *simulation) payInvoice(u *user, id string, in invoice) {
	var attempts []*attempt
	for try := range 2 {
		in.Key = fmt.Sprint(id, "-", try)
		a := s.attempt(u, in.Request, in.free)
		in.free = nil
		if a == nil {
			break
		}
		attempts = append(attempts, a)
		if must(bridge.Outcome(s.record(a.operation))).Status != bridge.Failed {
			break
		}
	}
	u.invoices = append(u.invoices, attempts)
}

func (s *simulation) attempt(u *user, r bridge.Request, free map[string]string) *attempt {
	ctx, losses := s.t.Context(), s.losses(u)
	for token, amount := range free {
		hold := must(hypercore.ParseDecimal(must(s.CoreBalance(u.Address(), token)))).Sub(must(hypercore.ParseDecimal(amount)))
		assert.NoError(s.t, s.SetHold(u.Address(), token, hold.String()))
		defer func() { assert.NoError(s.t, s.SetHold(u.Address(), token, "0")) }()
	}
	var sent bridge.Transfer
	var err error
	for tries := 0; sent.Operation == 0; tries++ { // a check may refuse on what a lagging replica shows
		if tries == 50 {
			s.t.Errorf("%s was never signed: %v", r.Intent().Summary, err)
			return nil
		}
		time.Sleep(min(time.Duration(tries), 1) * s.sender.Poll)
		var plan *bridge.Plan
		if plan, err = s.Plan(ctx, r); err == nil {
			sent, err = s.Send(ctx, plan, u)
		}
	}
	s.resumeUntilEnded(u, sent.Operation, 3)
	a := &attempt{sent.Operation, s.truth(u, s.record(sent.Operation), losses)}
	if sent.EVM != nil && u.random.IntN(3) == 0 {
		stranger := bridge.New(&journal.Sender{Core: s.sender.Core, EVM: s.sender.EVM, Settle: s.sender.Settle})
		traced, _ := stranger.Trace(ctx, sent.EVM.Hash, bridge.TraceOptions{}) // a replica may not have it yet
		for _, t := range traced {
			assert.Contains(s.t, []bridge.Status{a.truth, bridge.Waiting, bridge.Included}, t.Status, "the trace of %s", r.Intent().Summary)
		}
	}
	return a
}

func (s *simulation) record(id int64) journal.Record {
	return must(s.sender.Resume(s.t.Context(), id)).Record()
}

func (s *simulation) resumeUntilEnded(u *user, id int64, times int) {
	for i := 0; i < times && s.record(id).State == journal.Unresolved; i++ {
		time.Sleep(simulationSettle)
		_, _ = s.Resume(s.t.Context(), must(s.sender.Resume(s.t.Context(), id)), u) // the journal has the outcome
	}
}

func (s *simulation) losses(u *user) int {
	return len(slices.DeleteFunc(s.Incidents(), func(i devnet.Incident) bool { return i.Account != u.Address() || i.Lost == "" }))
}

// truth asks the devnet itself what became of an operation.
func (s *simulation) truth(u *user, record journal.Record, lossesBefore int) bridge.Status {
	must(s.Mine())
	ctx, left := s.t.Context(), false
	switch step, signed := record.Step("transfer"); {
	case !signed:
	case step.Chain == journal.Core:
		left = slices.ContainsFunc(must(s.direct.sender.Core.Ledger(ctx, u.Address(), time.Time{}, time.Time{})), func(e hypercore.LedgerUpdate) bool {
			return e.Transfer != nil && e.Transfer.From == u.Address() && uint64(e.Transfer.Nonce) == step.Nonce
		})
	default:
		receipt, err := s.direct.sender.EVM.TransactionReceipt(ctx, step.TxHash)
		left = err == nil && receipt.Status == types.ReceiptStatusSuccessful
	}
	switch {
	case !left:
		return bridge.Failed
	case s.losses(u) > lossesBefore:
		return bridge.Lost
	}
	return bridge.Arrived
}
