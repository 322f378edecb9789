package bridge_test

import (
	"bytes"
	"database/sql"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/journal"
)

// age makes every step an hour older.
func (w *world) age() {
	db := must(sql.Open("sqlite3", w.journalPath))
	defer db.Close()
	must(db.Exec(`UPDATE steps SET signed_ms = signed_ms - 3600000`))
}

// unsent stores a transfer that reaches no chain, an hour ago. It returns the
// world whose journal has it, as operation 1.
func (w *world) unsent(r bridge.Request) *world {
	var back atomic.Bool
	w = w.behind(func(rw http.ResponseWriter, body []byte) bool {
		lost := !back.Load() && (bytes.Contains(body, []byte(`"signature"`)) || bytes.Contains(body, []byte("eth_sendRawTransaction")))
		if lost {
			rw.WriteHeader(http.StatusBadGateway)
		}
		return lost
	})
	w.leave(r)
	back.Store(true)
	w.age()
	return w
}

func (w *world) heldBack(id int64, code journal.Code) {
	w.t.Helper()
	_, err := w.resume(id)
	require.ErrorIs(w.t, err, journal.ErrStale)
	require.ErrorAs(w.t, err, new(*journal.PendingError))
	require.ErrorContains(w.t, err, "["+string(code)+"]")
}

func TestAnOldUnsentTransferIsPlannedAgain(t *testing.T) {
	t.Parallel()
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} {
		t.Run(string(way), func(t *testing.T) {
			w := newWorld(t)
			w = w.unsent(w.request(way, "8", "THIN"))
			setReserve := map[bridge.Way]func(common.Address, string, string) error{bridge.ToEVM: w.SetEVMBalance, bridge.ToCore: w.SetCoreBalance}[way]
			system := w.token("THIN").SystemAddress

			require.NoError(t, setReserve(system, "THIN", "7"))
			w.heldBack(1, bridge.CodeReserveShort)
			w.holds(w.alice.Address(), "THIN", "1000", "1000")

			require.NoError(t, setReserve(system, "THIN", "10"))
			require.Equal(t, bridge.Arrived, must(w.resume(1)).Status)
			require.Empty(t, w.Incidents())
		})
	}
}

func TestAnOldTransferKeepsItsAmountAndOverrides(t *testing.T) {
	w := newWorld(t)
	r := w.request(bridge.OnCore, "all", "PURR")
	r.To, r.Allow = new(common.HexToAddress("0xa11ce")), []journal.Code{journal.CodeNotActivated}
	w = w.unsent(r)

	require.NoError(t, w.SetCoreBalance(w.alice.Address(), "PURR", "9999"))
	w.heldBack(1, bridge.CodeBalanceShort)
	require.NoError(t, w.SetCoreBalance(w.alice.Address(), "PURR", "10000"))
	require.Equal(t, "10000", must(w.resume(1)).Arrived.String())
}

func TestADepositIsPlannedAgainLongAfterItsApproval(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	id := w.leave(w.request(bridge.ToCore, "5", "USDC"))
	must(w.Mine())
	require.NoError(t, w.SetMining(devnet.OnWork))
	w.age()
	system := w.token("USDC").SystemAddress

	require.NoError(t, w.SetCoreBalance(system, "USDC", "4"))
	w.heldBack(id, bridge.CodeReserveShort)
	w.holds(w.alice.Address(), "USDC", "10000", "10000")

	require.NoError(t, w.SetCoreBalance(system, "USDC", "5"))
	require.Equal(t, "5", must(w.resume(id)).Arrived.String())
}
