package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
)

// crashProxy stands between one user and the devnet. It drops requests, drops
// replies and returns 5xx, and kills the user's process at a chosen point.
//
// A process can change something only by a request or by a write to its journal,
// so the points are just before and just after the devnet gets each request.
type crashProxy struct {
	target string

	mu       sync.Mutex
	random   *rand.Rand
	killIn   int  // points to pass before the kill; negative for none
	atSend   bool // the points are counted from a run's first send, and meet no fault
	counting bool
	kill     func()
	dead     <-chan struct{}
	signed   map[string]bool // each different signed request that was seen
	faulty   bool
	faults   int
	killedAt map[string]int
}

func (p *crashProxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	kind := "read"
	if r.URL.Path == "/exchange" || bytes.Contains(body, []byte("eth_sendRawTransaction")) {
		kind, p.signed[string(body)] = "send", true
	}
	p.counting = p.counting || kind == "send"
	fault := p.random.IntN(map[string]int{"read": 80, "send": 8}[kind])
	if !p.faulty || p.atSend && p.counting && p.killIn >= 0 {
		fault = -1
	} else if fault < 4 {
		p.faults++
	}
	if p.killed("before a "+kind) || fault == 0 {
		panic(http.ErrAbortHandler)
	}
	if fault == 1 {
		http.Error(w, "unavailable", http.StatusServiceUnavailable)
		return
	}
	reply, err := http.Post(p.target+r.URL.Path, "application/json", bytes.NewReader(body))
	if err != nil {
		panic(err)
	}
	defer reply.Body.Close()
	switch {
	case p.killed("after a " + kind), fault == 2:
		panic(http.ErrAbortHandler)
	case fault == 3:
		http.Error(w, "bad gateway", http.StatusBadGateway)
	default:
		w.WriteHeader(reply.StatusCode)
		_, _ = io.Copy(w, reply.Body) // the process may be gone
	}
}

func (p *crashProxy) killed(point string) bool {
	if p.atSend && !p.counting {
		return false
	}
	if p.killIn--; p.killIn != -1 {
		return false
	}
	p.killedAt[point]++
	p.kill()
	<-p.dead
	return true
}

// run runs one process, and sends it SIGKILL at a point unless it ends first.
func (p *crashProxy) run(u *bridgeUser, point int, args []string) (int, []byte, []byte) {
	ctx, kill := context.WithCancel(u.t.Context())
	defer kill()
	dead := make(chan struct{})
	defer close(dead)
	p.mu.Lock()
	p.killIn, p.kill, p.dead, p.counting = point, kill, dead, false
	p.mu.Unlock()
	return u.run(ctx, args...)
}

// runToSend is run with a point that is counted from the first send: 0 is just before it.
func (p *crashProxy) runToSend(u *bridgeUser, point int, args []string) {
	set := func(atSend bool) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.atSend = atSend
	}
	set(true)
	defer set(false)
	p.run(u, point, args)
}

// crashKinds are the transfers that take turns. steps is how many requests each signs.
var crashKinds = []struct {
	way   bridge.Way
	token string
	flags []string
	steps int
}{
	{bridge.ToEVM, "PURR", nil, 1},
	{bridge.ToEVM, "USDT0", []string{"--action", "spot-send"}, 1},
	{bridge.ToCore, "PURR", nil, 1},
	{bridge.ToCore, "USDC", nil, 2},
	{bridge.OnCore, "SOLO", []string{"--to", devnet.Vault.Hex()}, 1},
}

func TestTransfersArePaidOnceThroughFaultsAndKills(t *testing.T) {
	t.Parallel()
	users := len(crashKinds) * testenv.Size(1, 2)
	d := devnet.New(t)
	proxies := make([]*crashProxy, users)
	var wg sync.WaitGroup
	for i := range proxies {
		proxies[i] = &crashProxy{target: d.URL, random: rand.New(rand.NewPCG(1, uint64(i))), signed: map[string]bool{}, killedAt: map[string]int{}}
		wg.Go(func() { // subtests from goroutines, as they mostly wait and should not be held to -parallel
			t.Run(fmt.Sprint("user", i), func(t *testing.T) { crashUser(t, d, proxies[i], i) })
		})
	}
	wg.Wait()
	faults, killedAt := 0, map[string]int{}
	for _, p := range proxies {
		faults += p.faults
		for point, n := range p.killedAt {
			killedAt[point] += n
		}
	}
	t.Logf("%d faults, kills: %v", faults, killedAt)
	require.Len(t, killedAt, 4)
	require.Empty(t, d.Incidents())
}

// crashUser makes transfers of one kind. In the full run two users share each kind, so that
// their transfers go through its points in turn. The short run has the points around the first send.
func crashUser(t *testing.T, d *devnet.Devnet, p *crashProxy, user int) {
	server := httptest.NewServer(p)
	defer server.Close()
	n, account, kind := d.Network, d.Accounts[user], crashKinds[user%len(crashKinds)]
	n.RPC, n.API = server.URL+"/evm", server.URL
	u := newBridgeUser(t, n, account)
	random := rand.New(rand.NewPCG(2, uint64(user)))

	// A first transfer, left in peace, counts the points.
	total := hypercore.NewDecimal(big.NewInt(1), 0)
	exit, _, stderr := p.run(u, -1, bridgeLine([]string{string(kind.way), total.String(), kind.token, "--yes"}, kind.flags...))
	require.Equal(t, exitDone, exit, "%s", stderr)
	p.mu.Lock()
	points := -1 - p.killIn
	p.faulty = true
	p.mu.Unlock()
	count := testenv.Size(3, max(20, (points+1)/2)) // enough for the two users to be killed at every point

	records := map[string]bool{}
	for i := range count {
		// Few amounts, so that many transfers are just like the one before.
		amount := hypercore.NewDecimal(big.NewInt(125*(1+random.Int64N(3))), 2)
		total = total.Add(amount)
		line := bridgeLine([]string{string(kind.way), amount.String(), kind.token, "--yes", "--id", fmt.Sprint("payment-", i)}, kind.flags...)
		if testenv.Full() {
			p.run(u, (user/len(crashKinds)*count+i)%points, line)
		} else {
			p.runToSend(u, i+i/2*(user%2), line)
		}
		if i%2 == 0 { // and the recovery is killed too
			p.run(u, random.IntN(12), []string{"bridge", "resume"})
		}
		exit, stdout, stderr := p.run(u, -1, line)
		for tries := 0; exit == exitPending && tries < 5; tries++ {
			exit, stdout, stderr = p.run(u, -1, line)
		}
		require.Equal(t, exitDone, exit, "%v: %s", line, stderr)
		var doc bridgeDocument
		require.NoError(t, json.Unmarshal(stdout, &doc))
		require.Equal(t, bridge.Arrived, doc.Result.Status, "%s", stdout)
		require.Equal(t, amount, doc.Result.Arrived)
		records[fmt.Sprint(doc.Result.Core.Hash, doc.Result.Core.Time)] = true
		if doc.Result.EVM != nil {
			records[doc.Result.EVM.Hash.Hex()] = true
		} else {
			records[fmt.Sprint(i)] = true
		}
	}

	start := hypercore.NewDecimal(big.NewInt(10_000), 0)
	onCore, onEVM := start.Sub(total), start.Add(total)
	if kind.way == bridge.ToCore {
		onCore, onEVM = onEVM, onCore
	}
	balance, err := d.CoreBalance(account.Address(), kind.token)
	require.NoError(t, err)
	require.Equal(t, onCore.String(), balance)
	if kind.way != bridge.OnCore {
		balance, err = d.EVMBalance(account.Address(), kind.token)
		require.NoError(t, err)
		require.Equal(t, onEVM.String(), balance)
	}
	require.Len(t, records, 2*count, "each has records of its own")
	p.mu.Lock()
	require.Len(t, p.signed, (count+1)*kind.steps, "nothing was signed twice")
	p.killIn = -1
	p.mu.Unlock()
	require.Empty(t, bridgeJSON[[]journal.Record](u, []int{exitDone}, "bridge", "history", "--unresolved"))
}

func TestOneIDIsPaidOnceBySeveralProcesses(t *testing.T) {
	t.Parallel()
	d := devnet.New(t)
	u := newBridgeUser(t, d.Network, d.Accounts[0])
	lines := [][]string{{"to-evm", "all", "PURR"}, {"to-core", "6000", "USDC"}}
	for i, line := range lines {
		var wg sync.WaitGroup
		for range 4 {
			wg.Go(func() {
				if exit, _, stderr := u.run(t.Context(), bridgeLine(line, "--yes", "--id", fmt.Sprint(i))...); exit != exitDone {
					t.Errorf("%v exited with %d: %s", line, exit, stderr)
				}
			})
		}
		wg.Wait()
	}
	require.Len(t, bridgeJSON[[]journal.Record](u, []int{exitDone}, "bridge", "history"), len(lines))
	for token, want := range map[string]string{"PURR": "0", "USDC": "16000"} {
		balance, err := d.CoreBalance(d.Accounts[0].Address(), token)
		require.NoError(t, err)
		require.Equal(t, want, balance)
	}
}

func TestARestartedDevnetStartsWithAnEmptyJournal(t *testing.T) {
	t.Parallel()
	line := []string{"bridge", "to-core", "5", "PURR", "--yes", "--id", "same"}
	first := devnet.New(t, devnet.Options{Mining: devnet.OnDemand})
	u := newBridgeUser(t, first.Network, first.Accounts[0])
	bridgeJSON[bridgeDocument](u, []int{exitPending}, append(line, "--timeout", "10ms")...)

	second := devnet.New(t)
	u.network = second.Network
	require.Empty(t, bridgeJSON[[]journal.Record](u, []int{exitDone}, "bridge", "history"))
	require.Equal(t, bridge.Arrived, bridgeJSON[bridgeDocument](u, []int{exitDone}, line...).Result.Status)
	exit, _, stderr := u.run(t.Context(), "bridge", "resume", "1")
	require.Equal(t, exitFailed, exit)
	require.Contains(t, string(stderr), "another run of devnet")
}

func TestManyDepositsAtOnceAllArrive(t *testing.T) {
	t.Parallel()
	d := devnet.New(t)
	u := newBridgeUser(t, d.Network, d.Accounts[0])
	var wg sync.WaitGroup
	deposits := testenv.Size(5, 30)
	for i := range deposits {
		wg.Go(func() {
			if exit, _, stderr := u.run(t.Context(), bridgeLine([]string{"to-core", "5", "USDC"}, "--yes", "--id", fmt.Sprint(i), "--timeout", "15m")...); exit != exitDone {
				t.Errorf("deposit %d exited with %d: %s", i, exit, stderr)
			}
		})
	}
	wg.Wait()
	balance, err := d.CoreBalance(d.Accounts[0].Address(), "USDC")
	require.NoError(t, err)
	require.Equal(t, fmt.Sprint(10_000+5*deposits), balance)
}
