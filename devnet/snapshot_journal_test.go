package devnet_test

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
)

func TestAnOperationWhoseTransactionWaitsAgainIsNotDone(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	j := must(journal.Open(ctx, filepath.Join(t.TempDir(), "journal.db")))
	defer j.Close()
	sender := &journal.Sender{Journal: j, Core: w.core, EVM: w.evm, Chain: must(journal.ChainOf(ctx, w.evm)), Timeout: time.Millisecond}
	request := bridge.Request{Key: "one", Way: bridge.ToCore, From: w.alice.Address(), Token: w.token("HYPE"), Amount: hypercore.Amount{Value: dec("1")}}
	deposit := func() (bridge.Transfer, error) { return bridge.New(sender).Do(ctx, request, w.alice, nil) }

	w.ok(w.SetMining(devnet.OnDemand))
	_, err := deposit()
	require.ErrorAs(t, err, new(*journal.PendingError))
	snapshot := must(w.Snapshot())
	sender.Timeout = 0
	must(w.Mine())
	sent := must(deposit())
	require.Equal(t, bridge.Arrived, sent.Status)

	w.ok(w.Revert(snapshot))
	_, err = deposit()
	require.ErrorContains(t, err, "waits in the mempool again")
	w.rpc("anvil_dropTransaction", sent.EVM.Hash)
	w.ok(w.SetMining(devnet.OnWork))
	require.NotEqual(t, sent.Operation, must(deposit()).Operation)
	w.holdsOnCore(w.alice.Address(), "HYPE", "10001")
}
