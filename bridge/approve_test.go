package bridge_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
)

// approveOutside sets Alice's allowance as another wallet would. It does not wait for a block.
func (w *world) approveOutside(units int64) {
	link, client := w.token("USDC").Link, evm.NewClient(w.Network)
	call := evm.Call{To: &link.ERC20, Data: must(abi.ERC20().Pack("approve", link.Contract, big.NewInt(units)))}
	tx := must(must(client.Prepare(w.t.Context(), w.alice.Address(), call)).Sign(w.t.Context(), w.alice))
	require.NoError(w.t, client.SendTransaction(w.t.Context(), tx))
}

func (w *world) stepNames(id int64) (names []string) {
	for _, s := range must(w.sender.Resume(w.t.Context(), id)).Record().Steps {
		names = append(names, s.Name)
	}
	return names
}

// hookedSigner runs a test's code each time that it is asked to sign.
type hookedSigner struct {
	evm.Signer
	hook func()
}

func (s hookedSigner) SignHash(ctx context.Context, hash common.Hash) ([65]byte, error) {
	s.hook()
	return s.Signer.SignHash(ctx, hash)
}

func TestDepositsAtOnceArriveOrLeaveTheirIDsUnused(t *testing.T) {
	t.Parallel()
	deposits := testenv.Size(6, 30)
	for balance, want := range map[string]int{fmt.Sprint(5 * deposits): deposits, fmt.Sprint(5*deposits/3 + 2): deposits / 3} {
		t.Run(balance, func(t *testing.T) {
			w := newWorld(t)
			w.sender.Settle = time.Minute
			require.NoError(t, w.SetEVMBalance(w.alice.Address(), "USDC", balance))
			plans := make([]*bridge.Plan, deposits)
			for i := range plans {
				r := w.request(bridge.ToCore, "5", "USDC")
				r.Key = fmt.Sprint(i)
				plans[i] = must(w.Plan(t.Context(), r))
			}
			var signatures atomic.Int32
			errs := make([]error, len(plans))
			var wg sync.WaitGroup
			for i, plan := range plans {
				wg.Go(func() { _, errs[i] = w.Send(t.Context(), plan, hookedSigner{w.alice, func() { signatures.Add(1) }}) })
			}
			wg.Wait()
			for i, err := range errs {
				records := must(w.sender.Journal.List(t.Context(), journal.Filter{Key: fmt.Sprint(i)}))
				if err == nil {
					require.Equal(t, bridge.Arrived, must(bridge.Outcome(records[0])).Status)
					continue
				}
				require.ErrorContains(t, err, "[balance-short]")
				require.NotErrorAs(t, err, new(*journal.PendingError))
				require.Empty(t, records)
			}
			require.Equal(t, fmt.Sprint(10000+5*want), must(w.CoreBalance(w.alice.Address(), "USDC")))
			require.EqualValues(t, 2*want, signatures.Load())
		})
	}
}

// Each deposit that is left behind stands for a process that was killed.
func TestADepositCountsWhatAKilledOneLeftOnItsWay(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		allowance int64
		killed    string
		want      []string
	}{
		"an approval that will replace the allowance": {10e6, "20", []string{"approve", "transfer"}},
		"a deposit that will use the allowance up":    {10e6, "5", []string{"approve", "transfer"}},
		"a deposit that will empty a short allowance": {5e6, "5", []string{"approve", "transfer"}},
		"a deposit that will leave enough":            {13e6, "5", []string{"transfer"}},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
			w.approveOutside(c.allowance)
			must(w.Mine())
			killed := w.leave(w.request(bridge.ToCore, c.killed, "USDC"))
			next := w.leave(w.request(bridge.ToCore, "8", "USDC"))
			must(w.Mine())
			require.NoError(t, w.SetMining(devnet.OnWork))
			require.Equal(t, "8", must(w.resume(next)).Arrived.String())
			require.Equal(t, c.want, w.stepNames(next))
			require.Equal(t, c.killed, must(w.resume(killed)).Arrived.String())
		})
	}
}

func TestAPlanApprovesIfTheAllowanceThatItReadIsSpent(t *testing.T) {
	direct := newWorld(t)
	direct.approveOutside(5e6)
	must(direct.Mine())
	var read, spent atomic.Bool
	w := direct.behind(func(_ http.ResponseWriter, body []byte) bool {
		if read.Load() && !spent.Swap(true) {
			direct.approveOutside(0)
			must(direct.Mine())
		}
		read.CompareAndSwap(false, bytes.Contains(body, []byte("0xdd62ed3e"))) // allowance()
		return false
	})
	plan := must(w.Plan(t.Context(), w.request(bridge.ToCore, "5", "USDC")))
	require.True(t, spent.Load())
	require.NoError(t, plan.Err())
	require.Equal(t, "approve, then deposit", plan.Method)
}

func TestADepositIsRefusedIfAKilledOneWillSpendTheBalance(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	w.approveOutside(1e12)
	must(w.Mine())
	w.leave(w.request(bridge.ToCore, "6000", "USDC"))
	sent, err := w.send(w.request(bridge.ToCore, "5000", "USDC"))
	require.ErrorContains(t, err, "[balance-short]")
	require.Zero(t, sent.Operation)
}

func TestAnApprovedDepositWaitsForItsFunds(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	id := w.leave(w.request(bridge.ToCore, "5", "USDC"))
	must(w.Mine())
	require.NoError(t, w.SetMining(devnet.OnWork))
	w.arrives(w.request(bridge.ToCore, "all", "USDC"), "10000")
	_, err := w.resume(id)
	require.ErrorAs(t, err, new(*journal.PendingError))
	require.ErrorContains(t, err, "[balance-short]")

	require.NoError(t, w.SetEVMBalance(w.alice.Address(), "USDC", "5"))
	require.Equal(t, "5", must(w.resume(id)).Arrived.String())
}

func TestADepositThatAnotherWalletMadeRevertIsApprovedAndSentAgain(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	w.approveOutside(5e6)
	must(w.Mine())
	w.approveOutside(0)
	id := w.leave(w.request(bridge.ToCore, "5", "USDC"))
	must(w.Mine())
	require.NoError(t, w.SetMining(devnet.OnWork))

	_, err := w.Resume(t.Context(), must(w.sender.Resume(t.Context(), id)), nil)
	require.ErrorIs(t, err, journal.ErrNeedsKey)
	require.Equal(t, "5", must(w.resume(id)).Arrived.String())
	require.Equal(t, []string{"transfer", "approve", "transfer"}, w.stepNames(id))
	w.holds(w.alice.Address(), "USDC", "10005", "9995")
}

func TestADepositStopsApprovingAgainstAWalletThatUndoesIt(t *testing.T) {
	direct := newWorld(t)
	var hostile, approved atomic.Bool
	hostile.Store(true)
	w := direct.behind(func(_ http.ResponseWriter, body []byte) bool {
		if bytes.Contains(body, []byte("eth_sendRawTransaction")) {
			approved.Store(true)
		} else if bytes.Contains(body, []byte("0xdd62ed3e")) && hostile.Load() && approved.Swap(false) { // allowance()
			direct.approveOutside(0)
			must(direct.Mine())
		}
		return false
	})
	sent, err := w.send(w.request(bridge.ToCore, "5", "USDC"))
	require.ErrorAs(t, err, new(*journal.PendingError))
	require.ErrorContains(t, err, "keeps replacing")

	hostile.Store(false)
	require.Equal(t, "5", must(w.resume(sent.Operation)).Arrived.String())
	require.Equal(t, []string{"approve", "approve-again", "approve-3", "transfer"}, w.stepNames(sent.Operation))
}

func TestTransfersOnTheirWayShareOneReserve(t *testing.T) {
	t.Parallel()
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} { // THIN's reserve is 10 on each side
		request := func(w *world, amount, key string) bridge.Request {
			r := w.request(way, amount, "THIN")
			r.Key = key
			return r
		}
		refused := func(t *testing.T, err error) {
			require.ErrorContains(t, err, "reserve is 10, of which this journal's other transfers may take 6")
			require.ErrorAs(t, err, new(*journal.RefusedError))
		}
		t.Run(string(way)+"/stored before", func(t *testing.T) {
			w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
			first := w.leave(request(w, "6", "first"))
			_, err := w.Do(t.Context(), request(w, "6", "second"), w.alice, nil)
			refused(t, err)
			fits := w.leave(request(w, "4", "second"))
			must(w.Mine())
			require.NoError(t, w.SetMining(devnet.OnWork))
			require.Equal(t, "6", must(w.resume(first)).Arrived.String())
			require.Equal(t, "4", must(w.resume(fits)).Arrived.String())
			require.Empty(t, w.Incidents())
		})
		t.Run(string(way)+"/stored after the check", func(t *testing.T) {
			w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
			_, err := w.Do(t.Context(), request(w, "6", "second"), w.alice, func(*bridge.Plan) error {
				w.leave(request(w, "6", "first"))
				return nil
			})
			refused(t, err)
		})
	}
}

func TestADepositThatWaitedForItsTurnIsCheckedAgain(t *testing.T) {
	w := newWorld(t)
	w.sender.RecheckAfter = 500 * time.Millisecond
	release := must(w.sender.Lock(t.Context(), w.alice.Address(), "USDC allowance"))
	done := make(chan error)
	go func() {
		_, err := w.Do(t.Context(), w.request(bridge.ToCore, "5", "USDC"), w.alice, nil)
		done <- err
	}()
	time.Sleep(3 * w.sender.RecheckAfter) // if the first check is slower than this, it refuses too
	w.SetMultiSig(w.alice.Address(), []common.Address{w.bob.Address()})
	release()
	require.ErrorContains(t, <-done, "[wrong-signer]")
}

func TestAReserveThatDrainsWhileTheSignerWorksStopsTheTransfer(t *testing.T) {
	t.Parallel()
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} {
		t.Run(string(way), func(t *testing.T) {
			w := newWorld(t)
			w.sender.RecheckAfter = time.Nanosecond
			setReserve := map[bridge.Way]func(common.Address, string, string) error{bridge.ToEVM: w.SetEVMBalance, bridge.ToCore: w.SetCoreBalance}[way]
			plan := must(w.Plan(t.Context(), w.request(way, "8", "THIN")))
			sent, err := w.Send(t.Context(), plan, hookedSigner{w.alice, func() {
				require.NoError(t, setReserve(w.token("THIN").SystemAddress, "THIN", "7"))
			}})
			refused, _ := errors.AsType[*journal.RefusedError](err)
			require.NotNil(t, refused, "%v", err)
			require.True(t, refused.Findings.Has(bridge.CodeReserveShort))
			require.Zero(t, sent.Operation)
			w.holds(w.alice.Address(), "THIN", "1000", "1000")

			require.NoError(t, setReserve(w.token("THIN").SystemAddress, "THIN", "10"))
			require.Equal(t, bridge.Arrived, must(w.Send(t.Context(), plan, w.alice)).Status)
		})
	}
}
