package bridge_test

import (
	"bytes"
	"math/big"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// depositOutside sends 8 of a token with 18 decimals to Core as another wallet would, and mines it.
func (w *world) depositOutside(token hypercore.Token) common.Hash {
	ctx, client := w.t.Context(), evm.NewClient(w.Network)
	call := evm.Call{To: &token.Link.ERC20, Data: must(abi.ERC20().Pack("transfer", token.SystemAddress, big.NewInt(8e18)))}
	tx := must(must(client.Prepare(ctx, w.alice.Address(), call)).Sign(ctx, w.alice))
	require.NoError(w.t, client.SendTransaction(ctx, tx))
	must(w.Mine())
	return tx.Hash()
}

func TestALostDepositDoesNotTakeTheCreditOfOneBeforeTheFirstFiftyBlocks(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		paid int
		// between makes the blocks from one deposit to the next.
		between func(*world)
		delay   time.Duration
	}{
		"a fast chain": {1, func(w *world) {
			for range 60 {
				must(w.Mine())
			}
		}, 0},
		"a deposit each second": {70, func(w *world) { require.NoError(w.t, w.AdvanceTime(1)) }, time.Second},
		"slow credits":          {16, func(w *world) { w.passSeconds(10) }, 20 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			w, proxy := newWorld(t, devnet.Options{Mining: devnet.OnDemand}).balanced()
			thin := w.token("THIN")
			require.NoError(t, w.SetCoreBalance(thin.SystemAddress, "THIN", big.NewInt(int64(8*c.paid+2)).String()))
			var paid []common.Hash
			for range c.paid {
				paid = append(paid, w.depositOutside(thin))
				c.between(w)
			}
			lost := w.depositOutside(thin)
			w.passSeconds(40)
			require.Len(t, w.Incidents(), 1, "only the last deposit is lost")
			delayLedger(proxy, c.delay)

			require.NotEqual(t, bridge.Arrived, w.trace(lost, common.Address{}).Status)
			ledger := must(w.sender.Core.Ledger(t.Context(), w.alice.Address(), time.Time{}, time.Time{}))
			last := w.trace(ledger[len(ledger)-1].Hash, w.alice.Address())
			require.Equal(t, paid[len(paid)-1], last.EVM.Hash, "the last credit is the last paid deposit's")
		})
	}
}

func TestEveryDepositOfALongSeriesThatWasPaidArrives(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	thin := w.token("THIN")
	require.NoError(t, w.SetCoreBalance(thin.SystemAddress, "THIN", "1000"))
	var deposits []common.Hash
	for range 20 {
		deposits = append(deposits, w.depositOutside(thin))
		w.passSeconds(10)
	}
	ledger := must(w.sender.Core.Ledger(t.Context(), w.alice.Address(), time.Time{}, time.Time{}))
	for _, i := range []int{0, 10, 19} {
		traced := w.trace(deposits[i], common.Address{})
		require.Equal(t, bridge.Arrived, traced.Status)
		require.Equal(t, ledger[len(ledger)-len(deposits)+i].Hash, traced.Core.Hash)
	}
}

func TestASeriesWithNoPauseInReachIsNotCounted(t *testing.T) {
	testenv.FullOnly(t)
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	purr := w.token("PURR")
	var last common.Hash
	for range 300 {
		last = w.depositOutside(purr)
		require.NoError(t, w.AdvanceTime(25))
	}
	traced := w.trace(last, common.Address{})
	require.Equal(t, bridge.Waiting, traced.Status)
	require.Contains(t, traced.Note, "does not tell which")
}

func TestAPayoutIsPairedOnlyIfItsSeriesStartsInReach(t *testing.T) {
	testenv.FullOnly(t)
	w := newWorld(t)
	ctx, purr, alice := t.Context(), w.token("PURR"), w.alice.Address()
	request := w.request(bridge.ToEVM, "1", "PURR")
	// The clock stands, so a slow machine makes no pause in the series.
	w.post("/evm", []byte(`{"jsonrpc":"2.0","id":1,"method":"anvil_setBlockTimestampInterval","params":[0]}`))
	var sent []bridge.Transfer
	for range 45 {
		sent = append(sent, w.arrives(request, "1"))
		require.NoError(t, w.AdvanceTime(3))
	}
	debits := slices.DeleteFunc(must(w.sender.Core.Ledger(ctx, alice, time.Time{}, time.Time{})), func(u hypercore.LedgerUpdate) bool {
		return u.Transfer == nil || u.Transfer.To != purr.SystemAddress
	})
	require.Len(t, debits, len(sent))
	require.Equal(t, 44*3*time.Second, debits[44].Time.Sub(debits[0].Time).Round(time.Second))

	require.Equal(t, sent[5].EVM.Hash, w.trace(debits[5].Hash, alice).EVM.Hash)
	last := w.trace(debits[len(debits)-1].Hash, alice)
	require.Equal(t, bridge.Waiting, last.Status)
	require.Contains(t, last.Note, "long series")
}

func TestDepositsThatWereFoundCountThoughOlderLogsAreRefused(t *testing.T) {
	w, proxy := newWorld(t, devnet.Options{Mining: devnet.OnDemand}).balanced()
	for range 60 {
		must(w.Mine())
	}
	thin := w.token("THIN")
	w.depositOutside(thin)
	lost := w.depositOutside(thin)
	w.passSeconds(10)
	var refused atomic.Bool
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if r.Method != "eth_getLogs" || !bytes.Contains(r.Body, []byte(`"fromBlock":"0x1"`)) {
			return nil
		}
		refused.Store(true)
		return replicas.Refuse(-32601, "eth_getLogs is not available for old blocks")
	})
	require.Equal(t, bridge.Waiting, w.trace(lost, common.Address{}).Status)
	require.True(t, refused.Load())
}
