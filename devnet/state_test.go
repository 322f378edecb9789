package devnet_test

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// killed returns options with a copy of a running devnet's file, which is what a kill would leave.
func killed(t testing.TB, o devnet.Options) devnet.Options {
	data := must(os.ReadFile(o.State))
	o.State = filepath.Join(t.TempDir(), "state")
	require.NoError(t, os.WriteFile(o.State, data, 0o600))
	return o
}

func (w *world) history() (seen []string) {
	for _, kind := range []string{"userFills", "clearinghouseState", "openOrders", "delegatorHistory"} {
		_, reply := w.post("/info", fmt.Sprintf(`{"type":%q,"user":%q}`, kind, w.alice.Address()))
		seen = append(seen, reply)
	}
	for number := range must(w.evm.BlockNumber(ctx)) + 1 {
		at := fmt.Sprintf("%#x", number)
		seen = append(seen, w.rpc("eth_getBlockByNumber", at, true), w.rpc("eth_getBlockReceipts", at), w.rpc("eth_getSystemTxsByBlockNumber", at), w.rpc("debug_traceBlockByNumber", at, map[string]string{"tracer": "callTracer"}))
	}
	return append(seen, w.everything()...)
}

func TestAStateFileKeepsBothSidesAndWhatWasQueued(t *testing.T) {
	t.Parallel()
	o := devnet.Options{State: filepath.Join(t.TempDir(), "state")}
	w := newWorld(t, o)
	require.False(t, w.Resumed())
	atStart := w.everything()
	require.Equal(t, "null", w.rpc("anvil_setBlockTimestampInterval", 0), "the clock stands")
	id := must(w.Snapshot())
	undone := w.toCore(w.alice, "PURR", "7").TxHash
	w.ok(w.Revert(id))
	w.toCore(w.alice, "USDC", "3")
	w.write(w.alice, precompiles.StakingDeposit{Amount: 5e8})
	w.write(w.alice, precompiles.StakingWithdraw{Amount: 2e8})
	for _, price := range []string{"101000", "90000"} {
		w.ok(w.Act(w.alice.Address(), []byte(`{"type":"order","grouping":"na","orders":[{"a":3,"b":true,"p":"`+price+`","s":"0.001","r":false,"t":{"limit":{"tif":"Gtc"}}}]}`)))
	}
	w.write(w.alice, precompiles.VaultTransfer{Vault: devnet.Vault, IsDeposit: true, USD: 10e6})
	w.ok(w.SetMining(devnet.OnDemand))
	purr := w.token("PURR")
	action := must(hypercore.Sign(ctx, w.Network, w.alice, sendAsset(purr, purr.SystemAddress, "1"), hypercore.Envelope{Nonce: hypercore.NextNonce()}))
	must(w.core.Send(ctx, action))
	w.submit(w.alice, evm.Call{To: &network.HYPESystemAddress, Value: big.NewInt(1e18)})
	w.ok(w.SetEVMBalance(w.alice.Address(), "PURR", "50"))

	o.Mining = devnet.OnDemand
	o = killed(t, o)
	again := newWorld(t, o)
	require.True(t, again.Resumed())
	require.Equal(t, w.history(), again.history())
	require.Equal(t, "[true]", again.rpc("devnet_undone", []map[string]any{{"txs": []common.Hash{undone}}}))
	require.Equal(t, "1", again.rpc("devnet_reverts"))
	require.Greater(t, must(again.Snapshot()), id)
	for _, each := range []*world{w, again} {
		_, err := each.core.Send(ctx, action)
		require.ErrorContains(t, err, "nonce")
		must(each.Mine())
		each.ok(each.AdvanceTime(8 * day))
		each.ok(each.SetPerpPrice("BTC", "89000", "89000"))
		each.holds(each.alice, "PURR", "9999", "51")
	}
	require.Equal(t, w.history(), again.history(), "the two go on alike")

	w.ok(again.Close())
	third := newWorld(t, o)
	require.Equal(t, w.history(), third.history())
	require.Equal(t, "null", third.rpc("anvil_reset"))
	require.Equal(t, atStart, newWorld(t, killed(t, o)).everything())
}

// The file is from a devnet on which alice bridged 5 PURR to the EVM and 2 back. It is never written again.
func TestAControlFailsIfItsChangeIsNotSaved(t *testing.T) {
	t.Parallel()
	d := must(devnet.Start(devnet.Options{State: filepath.Join(t.TempDir(), "chain.state")}))
	require.NoError(t, d.SetCoreBalance(d.Accounts[0].Address(), "PURR", "1"))
	require.NoError(t, d.Close())
	require.ErrorContains(t, d.SetCoreBalance(d.Accounts[0].Address(), "PURR", "2"), "has stopped")
}

func TestTwoForksOfOneBlockShareNoHash(t *testing.T) {
	t.Parallel()
	upstream := newWorld(t)
	must(upstream.Mine())
	firstBlock := func() string {
		w := newWorld(t, devnet.Options{Fork: devnet.Fork{RPC: upstream.Network.RPC}})
		require.Equal(t, "null", w.rpc("evm_setNextBlockTimestamp", 4_000_000_000))
		must(w.Mine())
		return w.rpc("eth_getBlockByNumber", "latest", false)
	}
	require.NotEqual(t, firstBlock(), firstBlock())
}

func TestAStateFileOfFormat1Opens(t *testing.T) {
	t.Parallel()
	w := newWorld(t, killed(t, devnet.Options{State: "testdata/format1.state"}))
	w.holds(w.alice, "PURR", "9997", "10003")
	w.toCore(w.alice, "PURR", "3")
	w.holds(w.alice, "PURR", "10000", "10000")
}

func TestAnArchiveFollowsItsStateFile(t *testing.T) {
	t.Parallel()
	o := devnet.Options{State: filepath.Join(t.TempDir(), "state"), Archive: t.TempDir()}
	w := newWorld(t, o)
	w.toCore(w.alice, "PURR", "1")
	earlier := killed(t, o)
	must(w.Mine())
	_, err := devnet.Start(o)
	require.ErrorContains(t, err, "another devnet is using it")
	w.ok(w.Close())

	file := func(name string) string { return filepath.Join(o.Archive, name) }
	want := map[string][]byte{}
	for _, name := range []string{archive.Key(2), "genesis.json"} {
		want[name] = must(os.ReadFile(file(name)))
		w.ok(os.Remove(file(name)))
	}
	w = newWorld(t, earlier)
	for name, data := range want {
		require.Equal(t, data, must(os.ReadFile(file(name))), name)
	}
	require.NoFileExists(t, file(archive.Key(3)))
	require.FileExists(t, file(archive.Key(must(w.Mine()))))

	other := devnet.Options{State: filepath.Join(t.TempDir(), "state")}
	w.ok(newWorld(t, other).Close())
	other.Archive = o.Archive
	_, err = devnet.Start(other)
	require.ErrorContains(t, err, "is not that of the chain in")
	require.FileExists(t, file(archive.Key(3)))
}

func TestAStateFileKeepsAFork(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	for path, pinned := range map[string]bool{"/": true, "/evm": false} {
		up := newWorld(t)
		o := devnet.Options{State: filepath.Join(t.TempDir(), "state"), Fork: devnet.Fork{RPC: up.URL + path + "?key=hunter2"}}
		w := newWorld(t, o)
		w.toCore(w.alice, "PURR", "10000")
		w.holds(w.bob, "PURR", "10000", "10000")
		up.toCore(up.bob, "PURR", "5")
		require.NotContains(t, string(must(os.ReadFile(o.State))), "hunter2")

		again := newWorld(t, killed(t, o))
		require.Equal(t, w.Origin(), again.Origin())
		require.Equal(t, pinned, again.Origin().Pinned)
		require.Equal(t, w.everything(), again.everything())
		again.holds(w.bob, "PURR", "10000", "10000")
		w.ok(again.toEVM(w.alice, "PURR", "1"))
		again.holds(w.alice, "PURR", "19999", "1")

		for why, fork := range map[string]devnet.Fork{
			"name the network to fork again": {}, "a fork of another chain": {RPC: newWorld(t).URL}, "not 9": {RPC: up.URL, Block: 9},
		} {
			o.Fork = fork
			_, err := devnet.Start(killed(t, o))
			require.ErrorContains(t, err, why)
		}
	}
}

// BenchmarkStateFile shows that a transfer's cost in bytes and in time to load does not grow with the chain.
func BenchmarkStateFile(b *testing.B) {
	for _, transfers := range []int{250, 1000} {
		b.Run(fmt.Sprint(transfers), func(b *testing.B) {
			for b.Loop() {
				o := devnet.Options{State: filepath.Join(b.TempDir(), "state")}
				w := newWorld(b, o)
				empty, start := must(os.Stat(o.State)).Size(), time.Now()
				for range transfers {
					w.submit(w.alice, evm.Call{To: &network.HYPESystemAddress, Value: big.NewInt(1e10)})
				}
				w.ok(w.Close())
				b.ReportMetric(float64(time.Since(start).Microseconds())/float64(transfers), "µs/transfer")
				b.ReportMetric(float64(must(os.Stat(o.State)).Size()-empty)/float64(transfers), "B/transfer")
				start = time.Now()
				newWorld(b, o)
				b.ReportMetric(float64(time.Since(start).Microseconds())/float64(transfers), "load-µs/transfer")
			}
		})
	}
}
