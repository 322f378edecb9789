package bridge_test

import (
	"database/sql"
	"errors"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/resume"
)

// balanced returns the world as seen through a load balancer.
func (w *world) balanced() (*world, *replicas.Proxy) {
	proxy := replicas.New(w.t, w.Devnet)
	return connect(w.t, w.Devnet, proxy.Network), proxy
}

func methods(names ...string) func(replicas.Request) bool {
	return func(r replicas.Request) bool { return slices.Contains(names, r.Method) }
}

func api(r replicas.Request) bool      { return r.Path == "/info" }
func everything(replicas.Request) bool { return true }

var ledgerOnly = methods("userNonFundingLedgerUpdates")

func (w *world) toBob(amount string) bridge.Request {
	r := w.request(bridge.OnCore, amount, "PURR")
	r.To, r.Key = new(w.bob.Address()), "x"
	return r
}

func (w *world) traceOperation(id int64) bridge.Transfer {
	return must(w.TraceOperation(w.t.Context(), must(w.sender.Resume(w.t.Context(), id)), bridge.TraceOptions{}))
}

func (w *world) state(id int64) journal.State {
	return must(w.sender.Resume(w.t.Context(), id)).Record().State
}

func requirePending(t *testing.T, err error) {
	t.Helper()
	require.ErrorAs(t, err, new(*journal.PendingError))
}

func TestAPaidTransferIsPendingWhileReadsLagAndArrivesLater(t *testing.T) {
	t.Parallel()
	for name, behind := range map[string]func(replicas.Request) bool{"the API": api, "the ledger": ledgerOnly, "the API and the RPC": everything} {
		for _, way := range []bridge.Way{bridge.OnCore, bridge.ToEVM, bridge.ToCore} {
			t.Run(name+"/"+string(way), func(t *testing.T) {
				w, proxy := newWorld(t).balanced()
				w.sender.Timeout = 2 * time.Second
				r := w.toBob("100")
				if way != bridge.OnCore {
					r = w.request(way, "8", "THIN") // which leaves the reserve too small for another
					r.Key = "x"
				}
				proxy.Freeze(behind)
				sent, err := w.send(r)
				requirePending(t, err)
				require.Equal(t, bridge.Waiting, w.traceOperation(sent.Operation).Status)

				proxy.SetRoute(nil)
				again := must(w.Do(t.Context(), r, w.alice, nil))
				require.Equal(t, []any{bridge.Arrived, sent.Operation}, []any{again.Status, again.Operation})
				require.Equal(t, map[bridge.Way]string{bridge.OnCore: "9900", bridge.ToEVM: "992", bridge.ToCore: "1008"}[way], must(w.CoreBalance(r.From, r.Token.Name)))
			})
		}
	}
}

func TestAnEqualIncomeDoesNotHideADebit(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	proxy.Freeze(api)
	sent, err := w.send(w.toBob("100"))
	requirePending(t, err)
	require.NoError(t, w.SetCoreBalance(w.alice.Address(), "PURR", "10000"))
	w.sender.Timeout = time.Second
	_, err = w.resume(sent.Operation)
	requirePending(t, err)
}

func TestAPayoutIsNotLostForAStateFromBeforeIt(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	w.sender.Timeout = 500 * time.Millisecond
	proxy.Freeze(methods("eth_call", "eth_getBalance", "eth_getTransactionCount", "eth_getCode"))
	sent, err := w.send(w.request(bridge.ToEVM, "100", "PURR"))
	requirePending(t, err)
	require.ErrorContains(t, err, "before the payout's")

	proxy.SetRoute(nil)
	require.Equal(t, bridge.ByBalance, w.traceOperation(sent.Operation).Proof)
	require.Equal(t, journal.Done, w.state(sent.Operation))
}

func TestAPayoutThatWasSentBackIsNotLost(t *testing.T) {
	direct := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	w, proxy := direct.balanced()
	id := w.leave(w.request(bridge.ToEVM, "100", "PURR"))
	proxy.Freeze(methods("eth_getTransactionCount"))
	must(w.Mine())
	require.NoError(t, w.SetMining(devnet.OnWork))
	direct.arrives(w.request(bridge.ToCore, "100", "PURR"), "100")
	require.Equal(t, bridge.Included, must(w.resume(id)).Status)
}

func TestALaterPayoutDoesNotPassForALostOne(t *testing.T) {
	t.Parallel()
	// The second case passes over the blocks of the later payout.
	for name, blocks := range map[string]int{"soon": 0, "long after": 200} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
			mine := func(n int) {
				for range n {
					require.NoError(t, w.AdvanceTime(1))
					must(w.Mine())
				}
			}
			r := w.request(bridge.ToEVM, "5", "USDC")
			id := w.leave(r)
			require.NoError(t, w.PauseUSDCWallet(true))
			mine(1 + blocks/4)
			require.NoError(t, w.PauseUSDCWallet(false))
			connect(t, w.Devnet, w.Network).leave(r)
			mine(1 + blocks)
			w.holds(w.alice.Address(), "USDC", "9990", "10005")
			lost, _ := w.resume(id)
			require.Equal(t, bridge.Included, lost.Status)
		})
	}
}

func TestEqualPayoutsKeepTheirOrderWhicheverIsResumedFirst(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	r := w.request(bridge.ToEVM, "10", "THIN") // its whole reserve
	first, second := w.leave(r), w.leave(r)
	must(w.Mine())
	lost, err := w.resume(second)
	requirePending(t, err)
	require.True(t, lost.InDoubt())
	require.Equal(t, bridge.Arrived, must(w.resume(first)).Status)
}

func TestOneCreditDoesNotProveTwoDepositsOfTwoJournals(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	other := connect(t, w.Devnet, w.Network)
	r := w.request(bridge.ToCore, "10", "THIN") // its whole reserve
	first, second := w.leave(r), other.leave(r)
	must(w.Mine())
	other.sender.Timeout = time.Second
	_, err := other.resume(second)
	requirePending(t, err)
	require.Equal(t, bridge.Arrived, must(w.resume(first)).Status)
}

func TestALostDepositDoesNotTakeALaterCredit(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	r := w.request(bridge.ToCore, "25", "THIN")
	r.Allow = []journal.Code{bridge.CodeReserveShort}
	id := w.leave(r)
	must(w.Mine())
	require.NoError(t, errors.Join(w.AdvanceTime(70), w.SetCoreBalance(r.Token.SystemAddress, "THIN", "30"), w.SetMining(devnet.OnWork)))
	connect(t, w.Devnet, w.Network).arrives(r, "25")
	w.passSeconds(10)
	lost, err := w.resume(id)
	require.ErrorAs(t, err, new(*journal.FailedError))
	require.Equal(t, bridge.Lost, lost.Status)
}

// The credit could be the second deposit's, or the first's after a slow escrow.
func TestOneCreditProvesNeitherOfTwoDepositsWithinAMinute(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	other := connect(t, w.Devnet, w.Network)
	r := w.request(bridge.ToCore, "25", "THIN")
	r.Allow = []journal.Code{bridge.CodeReserveShort}
	first := w.leave(r)
	must(w.Mine())
	require.NoError(t, errors.Join(w.AdvanceTime(10), w.SetCoreBalance(r.Token.SystemAddress, "THIN", "30")))
	second := other.leave(r)
	must(w.Mine())
	w.passSeconds(10)
	for journaled, id := range map[*world]int64{w: first, other: second} {
		_, err := journaled.resume(id)
		requirePending(t, err)
		require.ErrorContains(t, err, "does not tell which")
	}
}

func TestTwoJournalsThatSignTheSameDepositDoNotBothClaimIt(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	worlds := []*world{w, connect(t, w.Devnet, proxy.Network)}
	var signed, done sync.WaitGroup
	signed.Add(len(worlds))
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if r.Writes() { // neither is sent until both have read the nonce
			signed.Done()
			signed.Wait()
		}
		return nil
	})
	errs := make([]error, len(worlds))
	for i, w := range worlds {
		done.Go(func() { _, errs[i] = w.Do(t.Context(), w.request(bridge.ToCore, "5", "PURR"), w.alice, nil) })
	}
	done.Wait()
	w.holds(w.alice.Address(), "PURR", "10005", "9995")
	require.Contains(t, errs, nil)
	requirePending(t, errors.Join(errs...))
	require.ErrorContains(t, errors.Join(errs...), "from outside this journal, made the same call")
	require.ErrorContains(t, errors.Join(errs...), "may have been done")
	require.NotContains(t, errors.Join(errs...).Error(), "may yet take effect")
}

// misjudge rewrites an operation as the released version stored it when it called
// a transfer failed or lost on reads that lagged.
func (w *world) misjudge(id int64, verdict bridge.Status, replyLost bool) {
	db := must(sql.Open("sqlite3", w.journalPath))
	defer db.Close()
	removed := "'$.result.core', '$.result.evm'"
	if verdict == bridge.Lost {
		removed = "'$.result.none'"
	}
	must(db.Exec(`UPDATE operations SET state = 'failed', reason = 'misjudged', details = json_set(json_remove(details, '$.proved', '$.result.proof', `+removed+`),
		'$.result.status', ?, '$.result.arrived', '0') WHERE id = ?`, verdict, id))
	must(db.Exec(`DELETE FROM claims WHERE operation = ?`, id))
	if replyLost {
		must(db.Exec(`UPDATE steps SET state = 'failed', result = '', reason = 'it has had no effect, and can have none: duplicate nonce' WHERE operation = ?`, id))
	}
	require.True(w.t, bridge.Unproved(must(w.sender.Resume(w.t.Context(), id)).Record()))
}

func TestAWrongStoredVerdictIsCorrected(t *testing.T) {
	t.Parallel()
	looks := map[string]func(*world, bridge.Transfer) bridge.Transfer{
		"resume":          func(w *world, t bridge.Transfer) bridge.Transfer { return must(w.resume(t.Operation)) },
		"trace OPERATION": func(w *world, t bridge.Transfer) bridge.Transfer { return w.traceOperation(t.Operation) },
		"resume all": func(w *world, _ bridge.Transfer) bridge.Transfer {
			return must(bridge.Outcome(must(resume.New(w.sender, nil).All(w.t.Context(), journal.Filter{State: journal.Unresolved}))[0]))
		},
		"trace HASH": func(w *world, t bridge.Transfer) bridge.Transfer {
			hash := t.Core.Hash
			if t.Way == bridge.ToCore {
				hash = t.EVM.Hash
			}
			return must(w.Trace(w.t.Context(), hash, bridge.TraceOptions{Account: t.From}))[0]
		},
	}
	for name, look := range looks {
		for _, c := range []struct {
			name      string
			way       bridge.Way
			verdict   bridge.Status
			replyLost bool
		}{
			{"failed after ok", bridge.OnCore, bridge.Failed, false},
			{"failed after a lost reply", bridge.ToEVM, bridge.Failed, true},
			{"a lost payout", bridge.ToEVM, bridge.Lost, false},
			{"a lost deposit", bridge.ToCore, bridge.Lost, false},
		} {
			t.Run(name+"/"+c.name, func(t *testing.T) {
				w := newWorld(t)
				r := w.toBob("100")
				if c.way != bridge.OnCore {
					r = w.request(c.way, "100", "PURR")
				}
				sent := w.arrives(r, "100")
				w.misjudge(sent.Operation, c.verdict, c.replyLost)
				w.ResetUsage()
				require.Equal(t, bridge.Arrived, look(w, sent).Status)
				record := must(w.sender.Resume(t.Context(), sent.Operation)).Record()
				require.Equal(t, []any{journal.Done, journal.StepConfirmed}, []any{record.State, record.Steps[0].State})
				require.Contains(t, must(bridge.Outcome(record)).Note, "the journal had it as "+string(c.verdict))
				require.Zero(t, w.Usage().Calls["sendAsset"]+w.Usage().Calls["eth_sendRawTransaction"])
			})
		}
	}
}

func TestAnUnprovedFailureIsWithdrawnWhileTheAPILags(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	frozen := must(w.Replica())
	sent := w.arrives(w.toBob("100"), "100")
	w.misjudge(sent.Operation, bridge.Failed, false)
	proxy.SetRoute(func(replicas.Request) http.Handler { return frozen })
	require.Equal(t, bridge.Waiting, w.traceOperation(sent.Operation).Status)
	require.Equal(t, journal.Unresolved, w.state(sent.Operation))
}

// loseRejection returns a request that Core rejects, in a reply that is lost.
func loseRejection(w *world, proxy *replicas.Proxy) bridge.Request {
	require.NoError(w.t, w.SetHold(w.alice.Address(), "PURR", "10000"))
	loseAReply(proxy)
	return w.toBob("25")
}

func TestATrueVerdictStands(t *testing.T) {
	t.Parallel()
	for name, harm := range map[string]func(*world, *replicas.Proxy) bridge.Request{
		"a lost payout":                    func(w *world, _ *replicas.Proxy) bridge.Request { return w.request(bridge.ToEVM, "25", "THIN") },
		"a lost deposit":                   func(w *world, _ *replicas.Proxy) bridge.Request { return w.request(bridge.ToCore, "25", "THIN") },
		"a rejection whose reply was lost": loseRejection,
	} {
		t.Run(name, func(t *testing.T) {
			w, proxy := newWorld(t).balanced()
			r := harm(w, proxy)
			r.Allow = []journal.Code{bridge.CodeReserveShort, bridge.CodeFeeShort}
			sent, err := w.send(r)
			require.ErrorAs(t, err, new(*journal.FailedError))
			// Somebody makes the loss good, and the reserves are refilled.
			thin := w.token("THIN")
			refund := must(abi.ERC20().Pack("transfer", w.alice.Address(), must(thin.EVMWei(r.Amount.Value)).Big()))
			must(w.Exec(w.bob.Address(), thin.Link.ERC20, refund))
			require.NoError(t, w.SetCoreBalance(thin.SystemAddress, "THIN", "100"))
			require.Equal(t, sent.Status, w.traceOperation(sent.Operation).Status)

			db := must(sql.Open("sqlite3", w.journalPath))
			defer db.Close()
			must(db.Exec(`UPDATE operations SET details = json_remove(details, '$.proved')`))
			again, err := w.resume(sent.Operation)
			require.ErrorAs(t, err, new(*journal.FailedError))
			require.Equal(t, []any{sent.Status, journal.Failed}, []any{again.Status, w.state(sent.Operation)})
		})
	}
}

func TestAStrangersPaidDepositIsNotLostWhileTheAPILags(t *testing.T) {
	direct := newWorld(t)
	w, proxy := direct.balanced()
	proxy.Freeze(api)
	sent := direct.arrives(w.request(bridge.ToCore, "8", "THIN"), "8")
	require.NoError(t, w.AdvanceTime(600))
	require.Equal(t, bridge.Waiting, w.trace(sent.EVM.Hash, common.Address{}).Status)
}
