package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/released"
	"github.com/hlevm/hlevm/internal/testkit/signertest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
)

func TestStuck(t *testing.T) {
	t.Parallel()
	runScripts(t, "stuck", devnetSetup, devnetCommands())
}

func TestStuckInAReleasedJournal(t *testing.T) {
	t.Parallel()
	binary := released.Binary(t)
	runScripts(t, "stuck-released", func(env *testscript.Env) error {
		env.Setenv("RELEASED", binary)
		return devnetSetup(env)
	}, devnetCommands())
}

func TestStuckWithAJSONRPCSigner(t *testing.T) {
	t.Parallel()
	runScripts(t, "stuck-anvil", keylessSetup("ANVIL="+signertest.Anvil(t)), devnetCommands())
}

func TestStuckAndReplacedByCast(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "cast")
	runScripts(t, "stuck-cast", func(env *testscript.Env) error {
		if err := devnetSetup(env); err != nil {
			return err
		}
		meta, err := hypercore.NewClient(env.Values[devnetKey{}].(*devnet.Devnet).Network).SpotMeta(t.Context())
		if err != nil {
			return err
		}
		purr, err := meta.Token("PURR")
		if err == nil {
			env.Setenv("PURR", purr.Link.Contract.Hex())
		}
		return err
	}, devnetCommands())
}

// A deposit is stuck, and its command still waits. A bump or a cancel is then killed at
// one point, or the base fee falls there, so that the original is mined first.
func TestStuckReplacementsRaceTheOriginalAndPayOnce(t *testing.T) {
	t.Parallel()
	var wg sync.WaitGroup
	type race struct{ kind, mempool string }
	races := []race{{"bump", "both"}, {"bump", "replace"}, {"cancel", "replace"}, {"cancel", "both"}}
	for _, r := range races[:testenv.Size(1, len(races))] {
		wg.Go(func() { t.Run(r.kind+"/"+r.mempool, func(t *testing.T) { raceOriginal(t, r.kind, r.mempool) }) })
	}
	wg.Wait()
}

func raceOriginal(t *testing.T, kind, mempool string) {
	d := devnet.New(t)
	require.NoError(t, d.SetReplacement(mempool))
	proxy := &crashProxy{target: d.URL, random: rand.New(rand.NewPCG(1, 1)), signed: map[string]bool{}, killedAt: map[string]int{}}
	beforeSend := 0 // the point just before the first replacement is sent
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		proxy.mu.Lock()
		if len(proxy.signed) == 0 {
			beforeSend = -1 - proxy.killIn
		}
		proxy.mu.Unlock()
		proxy.ServeHTTP(w, r)
	}))
	defer server.Close()
	payer := newBridgeUser(t, d.Network, d.Accounts[0])
	replacer := *payer
	replacer.network.RPC, replacer.network.API = server.URL+"/evm", server.URL

	rounds, paid := 0, 0
	// round makes one payment. interfere runs the replacement.
	round := func(interfere func(line []string)) {
		rounds++
		pay := []string{"bridge", "to-core", "1", "PURR", "--yes", "--id", fmt.Sprint(rounds)}
		d.SetBaseFees(1e8, 1e8)
		require.NoError(t, d.SetMining(devnet.OnDemand))
		bridgeJSON[bridgeDocument](payer, []int{exitPending}, append(pay, "--timeout", "1ms")...)
		d.SetBaseFees(1e9, 1e9)
		require.NoError(t, d.SetMining(devnet.OnWork))
		var waiting sync.WaitGroup
		var waiterExit int
		waiting.Go(func() { waiterExit, _, _ = payer.run(t.Context(), pay...) })
		interfere([]string{"journal", kind, fmt.Sprint(rounds), "--yes"})
		d.SetBaseFees(1e8, 1e8)
		waiting.Wait()

		want := bridge.Failed
		if waiterExit == exitDone {
			want, paid = bridge.Arrived, paid+1
		}
		require.Equal(t, want, bridgeJSON[bridgeDocument](payer, []int{waiterExit}, pay...).Result.Status)
		balance, err := d.CoreBalance(d.Accounts[0].Address(), "PURR")
		require.NoError(t, err)
		require.Equal(t, fmt.Sprint(10_000+paid), balance)
	}

	round(func(line []string) { // left in peace, it counts the points
		exit, _, stderr := proxy.run(&replacer, -1, line)
		require.Equal(t, exitDone, exit, "%s", stderr)
	})
	proxy.mu.Lock()
	points := []int{beforeSend - 1, beforeSend, beforeSend + 1}
	for point := 0; testenv.Full() && point < -1-proxy.killIn; point += 5 {
		points = append(points, point)
	}
	proxy.mu.Unlock()
	for _, point := range points {
		round(func(line []string) { proxy.run(&replacer, point, line) })
		round(func(line []string) {
			passed := make(chan struct{})
			close(passed)
			proxy.mu.Lock()
			proxy.killIn, proxy.kill, proxy.dead = point, func() { d.SetBaseFees(1e8, 1e8) }, passed // that request is also lost
			proxy.mu.Unlock()
			exit, _, stderr := replacer.run(t.Context(), line...)
			if kind == "cancel" && exit == exitDone {
				doc := bridgeJSON[bridgeDocument](payer, []int{exitFailed}, "bridge", "to-core", "1", "PURR", "--yes", "--id", fmt.Sprint(rounds))
				require.Equal(t, bridge.Failed, doc.Result.Status, "%s", stderr)
			}
		})
	}

	winners := map[journal.VersionKind]int{}
	for _, record := range bridgeJSON[[]journal.Record](payer, []int{exitDone}, "journal", "list") {
		require.Len(t, record.Steps, 1)
		winner := journal.Original
		if at := slices.IndexFunc(record.Steps[0].Versions, func(v journal.Version) bool { return v.Mined }); at >= 0 {
			winner = record.Steps[0].Versions[at].Kind
		}
		winners[winner]++
		require.Equal(t, winner == journal.Cancel, record.State == journal.Failed, "%+v", record)
	}
	t.Logf("%d rounds, mined: %v", rounds, winners)
	require.Greater(t, winners[journal.VersionKind(kind)], 1, "it wins a race, too")
	require.Positive(t, winners[journal.Original])
	require.GreaterOrEqual(t, proxy.killedAt["before a send"], 2)
	require.GreaterOrEqual(t, proxy.killedAt["after a send"], 2)
	require.Empty(t, d.Incidents())
}
