package bridge_test

import (
	"math/big"
	"path/filepath"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// world is a devnet, and a bridge with a journal of its own.
type world struct {
	*devnet.Devnet
	*bridge.Bridge
	t           *testing.T
	sender      *journal.Sender
	alice, bob  devnet.Account
	journalPath string
}

func newWorld(t *testing.T, options ...devnet.Options) *world {
	t.Parallel()
	d := devnet.New(t, options...)
	return connect(t, d, d.Network)
}

func connect(t *testing.T, d *devnet.Devnet, n network.Network) *world {
	path := filepath.Join(t.TempDir(), "journal.db")
	j := must(journal.Open(t.Context(), path))
	t.Cleanup(func() { require.NoError(t, j.Close()) })
	sender := &journal.Sender{Journal: j, Core: hypercore.NewClient(n), EVM: evm.NewClient(n), Poll: 20 * time.Millisecond, Settle: 100 * time.Millisecond}
	return &world{d, bridge.New(sender), t, sender, d.Accounts[0], d.Accounts[1], path}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (w *world) token(name string) hypercore.Token {
	return must(must(w.sender.Core.SpotMeta(w.t.Context())).Token(name))
}

// request is one of Alice's.
func (w *world) request(way bridge.Way, amount, token string) bridge.Request {
	return bridge.Request{Way: way, From: w.alice.Address(), Token: w.token(token), Amount: must(hypercore.ParseAmount(amount))}
}

func (w *world) send(r bridge.Request) (bridge.Transfer, error) {
	plan, err := w.Plan(w.t.Context(), r)
	require.NoError(w.t, err)
	return w.Send(w.t.Context(), plan, w.alice)
}

func (w *world) arrives(r bridge.Request, amount string) bridge.Transfer {
	w.t.Helper()
	t, err := w.send(r)
	require.NoError(w.t, err)
	require.Equal(w.t, bridge.Arrived, t.Status)
	require.Equal(w.t, amount, t.Arrived.String())
	return t
}

func (w *world) holds(account common.Address, token, onCore, onEVM string) {
	w.t.Helper()
	require.Equal(w.t, onCore, must(w.CoreBalance(account, token)), "on Core")
	require.Equal(w.t, onEVM, must(w.EVMBalance(account, token)), "on the EVM")
}

func TestPlanToCoreIsAPlainRequest(t *testing.T) {
	w := newWorld(t)
	r := w.request(bridge.ToCore, "2", "PURR")
	plan := must(w.PlanToCore(t.Context(), r.From, r.Token, r.Amount))
	require.Equal(t, must(w.Plan(t.Context(), r)), plan)
}

func TestTokensGoBothWaysExactly(t *testing.T) {
	t.Parallel()
	for _, token := range []string{"USDC", "PURR", "USDT0"} {
		t.Run(token, func(t *testing.T) {
			w := newWorld(t)
			r := w.request(bridge.ToEVM, "1.25", token)
			require.Equal(t, bridge.ByBalance, w.arrives(r, "1.25").Proof)
			r.SpotSend = true
			w.arrives(r, "1.25")
			w.holds(w.alice.Address(), token, "9997.5", "10002.5")
			require.Equal(t, bridge.ByLedger, w.arrives(w.request(bridge.ToCore, "7.00001", token), "7.00001").Proof)
			w.holds(w.alice.Address(), token, "10004.50001", "9995.49999")
			require.Equal(t, "9999.99996", must(w.CoreBalance(w.alice.Address(), "HYPE")))
			require.Empty(t, w.Incidents())
		})
	}
	t.Run("HYPE", func(t *testing.T) {
		w := newWorld(t)
		r := w.request(bridge.ToEVM, "1.25", "HYPE")
		w.arrives(r, "1.25")
		r.SpotSend = true
		w.arrives(r, "1.25")
		w.holds(w.alice.Address(), "HYPE", "9997.49996", "10002.5")
		sent := w.arrives(w.request(bridge.ToCore, "2.5", "HYPE"), "2.5")
		gas := must(w.sender.EVM.TransactionReceipt(t.Context(), sent.EVM.Hash)).GasUsed
		left := must(hypercore.ParseDecimal("10000")).Sub(hypercore.NewDecimal(new(big.Int).SetUint64(gas), 10)) // at 0.1 gwei
		w.holds(w.alice.Address(), "HYPE", "9999.99996", left.String())
		require.Empty(t, w.Incidents())
	})
}
