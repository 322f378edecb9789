package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge/watch"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/payer"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestWatchUsage(t *testing.T) {
	t.Parallel()
	runScripts(t, "watch", nil, nil)
}

func TestWatchPrintsTextAndJSONLines(t *testing.T) {
	t.Parallel()
	d := devnet.New(t)
	ann, bob := payer.New(t, d, 0), payer.New(t, d, 1)
	bob.OnCore(ann.Address(), "1.5", "PURR")
	line, stop := runOn(t, d, "watch", ann.Address().Hex(), "--since", "1h")
	first := line()
	require.Regexp(t, fmt.Sprintf(`^\S+Z  %s  received 1.5 PURR \[token 1\] on Core from %s \(spotTransfer\)  evt_[0-9a-f]{32}$`, ann.Address(), bob.Address()), first)
	ann.ToCore("2.0000001", "PURR")
	require.Contains(t, line(), "  moved 2.0000001 PURR [token 1] from the EVM to Core: arrived, with 2 received  ")
	index, err := d.AddToken(devnet.Token{Name: "U5DC", WeiDecimals: 8})
	require.NoError(t, err)
	require.NoError(t, d.SetCoreBalance(bob.Address(), "U5DC", "5"))
	bob.OnCore(ann.Address(), "5", "U5DC")
	require.Contains(t, line(), fmt.Sprintf("received 5 LOOK-ALIKE U5DC [token %d, named like token 0] on Core", index))
	require.Equal(t, exitDone, stop())

	line, stop = runOn(t, d, "watch", ann.Address().Hex(), "--since", "1d", "--json")
	var e watch.Event
	require.NoError(t, json.Unmarshal([]byte(line()), &e))
	require.True(t, strings.HasSuffix(first, "  "+e.ID))
	require.Equal(t, "1.5", e.Amount.String())
	require.Equal(t, exitDone, stop())
}

// flakyReceiver is a webhook that fails at random, sometimes after it has taken the event.
type flakyReceiver struct {
	mu       sync.Mutex
	random   *rand.Rand
	requests []signedRequest
	taken    map[string]string // bodies by id
	order    []watch.Event
	faults   []string
}

type signedRequest struct {
	Body    string            `json:"body"`
	Headers map[string]string `json:"headers"`
}

func (f *flakyReceiver) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil { // the watcher was killed
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	request := signedRequest{string(body), map[string]string{}}
	for _, name := range []string{"webhook-id", "webhook-timestamp", "webhook-signature"} {
		request.Headers[name] = r.Header.Get(name)
	}
	f.requests = append(f.requests, request)
	luck := f.random.IntN(100)
	switch luck {
	case 0:
		w.WriteHeader(http.StatusInternalServerError)
		return
	case 1:
		http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		return
	}
	var e watch.Event
	if err := json.Unmarshal(body, &e); err != nil || e.ID != request.Headers["webhook-id"] || r.URL.Path != "/" {
		f.faults = append(f.faults, "malformed: "+request.Body)
	}
	if before, repeated := f.taken[e.ID]; !repeated {
		f.taken[e.ID], f.order = request.Body, append(f.order, e)
	} else if before != request.Body {
		f.faults = append(f.faults, "changed: "+before+" to "+request.Body)
	}
	if luck == 2 {
		panic(http.ErrAbortHandler)
	}
}

func (f *flakyReceiver) count() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.order)
}

func TestWatchMissesNoPayment(t *testing.T) {
	t.Parallel()
	payments := testenv.Size(100, 500)
	const secret = "HLEVM_WEBHOOK_SECRET=whsec_MDEyMzQ1Njc4OTAxMjM0NTY3ODkwMTIzNDU2Nzg5MDE="
	node, clients := testenv.Program(t, "node"), testenv.Env(t, "HLEVM_CLIENTS")
	d := devnet.New(t)
	ann, bob := payer.New(t, d, 0), payer.New(t, d, 1)
	sub, err := d.AddSubAccount(ann.Address(), "savings")
	require.NoError(t, err)
	receiver := &flakyReceiver{random: rand.New(rand.NewPCG(14, 1)), taken: map[string]string{}}
	server := httptest.NewServer(receiver)
	defer server.Close()

	raw := func(payer payer.Payer, format, amount string, places int) {
		units, _ := payer.Amount(amount).Units(places)
		action, err := hypercore.ParseAction(fmt.Appendf(nil, format, units))
		require.NoError(t, err)
		payer.Act(action)
	}
	// A vault locks a deposit for four days, and each new one locks it all again. So the
	// withdrawals are those of a second watched account, whose deposit is old.
	saver := payer.New(t, d, 2)
	vault := fmt.Sprintf(`{"type":"vaultTransfer","vaultAddress":"%#x","isDeposit":`, devnet.Vault)
	raw(saver, vault+`true,"usd":%s}`, "500", 6)
	require.NoError(t, d.AdvanceTime(5*24*3600))

	cursor := filepath.Join(t.TempDir(), "cursor.json")
	start := func() (kill func()) {
		cmd := exec.CommandContext(t.Context(), "hlevm", "watch", ann.Address().Hex(), saver.Address().Hex(), "--cursor", cursor, "--webhook", server.URL,
			"--network", "devnet", "--api", d.Network.API, "--rpc", d.Network.RPC)
		cmd.Env = []string{secret}
		stderr, err := cmd.StderrPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		for lines := bufio.NewScanner(stderr); !strings.Contains(lines.Text(), "watching"); {
			last := lines.Text()
			require.True(t, lines.Scan(), last)
		}
		go func() { _, _ = io.Copy(t.Output(), stderr) }()
		return func() {
			require.NoError(t, cmd.Process.Kill())
			require.EqualError(t, cmd.Wait(), "signal: killed")
		}
	}

	a, b := ann.Address(), bob.Address()
	linked := []string{"HYPE", "PURR", "USDT0", "USDC"}
	kinds := []struct {
		want   string
		tokens []string
		pay    func(amount, token string)
	}{
		{"core in", append(linked, "SOLO"), func(n, token string) { bob.OnCore(a, n, token) }},
		{"core out", linked, func(n, token string) { ann.OnCore(b, n, token) }},
		{"core in", linked, func(n, token string) {
			bob.Act(hypercore.SendAsset{Destination: a, SourceDex: hypercore.Spot, DestinationDex: hypercore.Spot, Token: bob.Token(token).Ref(), Amount: bob.Amount(n)})
		}},
		{"core in", linked[3:], func(n, _ string) { bob.Act(hypercore.USDSend{Destination: a, Amount: bob.Amount(n)}) }},
		{"core internal", linked[3:], func(n, _ string) { ann.Act(hypercore.USDClassTransfer{Amount: ann.Amount(n), ToPerp: true}) }},
		{"core out", linked[3:], func(n, _ string) {
			micro, _ := ann.Amount(n).Units(6)
			ann.Act(hypercore.SubAccountTransfer{SubAccount: sub, IsDeposit: true, MicroUSD: micro.Uint64()})
		}},
		{"core out", linked[3:], func(n, _ string) { // the bridge's fee comes out of what is asked for
			ann.Act(hypercore.Withdraw3{Destination: b, Amount: ann.Amount(n).Add(ann.Amount("1"))})
		}},
		{"core internal", linked[:1], func(n, _ string) { raw(ann, `{"type":"cDeposit","wei":%s}`, n, 8) }},
		{"core out", linked[3:], func(n, _ string) { raw(ann, vault+`true,"usd":%s}`, n, 6) }},
		{"saver in", linked[3:], func(n, _ string) { raw(saver, vault+`false,"usd":%s}`, n, 6) }},
		{"evm in", linked, func(n, token string) { bob.OnEVM(a, n, token) }},
		{"evm out", linked, func(n, token string) { ann.OnEVM(b, n, token) }},
		{"crossing to_evm", linked, ann.ToEVM},
		{"crossing to_core", linked, func(n, token string) { ann.ToCore(n, token) }},
		{"crossing to_core", linked[3:], func(n, _ string) { bob.Deposit(a, n, false) }},
		{"crossing to_core", linked[3:], func(n, _ string) { bob.Deposit(a, n, true) }},
	}

	random, kill, kills := rand.New(rand.NewPCG(14, 2)), start(), 0
	want := map[string][]string{} // by kind of event, and the saver's apart
	for range payments {
		kind := kinds[random.IntN(len(kinds))]
		// Few amounts are drawn, so that many payments are equal.
		amount, token := []string{"5.5", "6.25", "7.00001"}[random.IntN(3)], kind.tokens[random.IntN(len(kind.tokens))]
		kind.pay(amount, token)
		side, _, _ := strings.Cut(kind.want, " ")
		want[side] = append(want[side], fmt.Sprint(kind.want, " ", amount, " ", token))
		switch luck := random.IntN(100); {
		case kill == nil && luck < 30:
			kill = start()
		case kill != nil && luck < 5:
			time.Sleep(time.Duration(random.IntN(400)) * time.Millisecond)
			kill()
			kill, kills = nil, kills+1
		case luck >= 95:
			d.DropSockets()
		}
	}
	if kill == nil {
		kill = start()
	}
	require.Eventually(t, func() bool { return receiver.count() >= payments }, 2*time.Minute, 20*time.Millisecond)
	// One more payment, long after, shows that nothing else was on its way.
	require.NoError(t, d.AdvanceTime(120))
	bob.OnEVM(a, "1", "HYPE")
	require.Eventually(t, func() bool { return receiver.count() > payments }, 2*time.Minute, 20*time.Millisecond)
	kill()
	server.Close()

	got := map[string][]string{}
	for _, e := range receiver.order[:len(receiver.order)-1] {
		side := string(e.Kind)
		if e.Account == saver.Address() {
			side = "saver"
		}
		got[side] = append(got[side], fmt.Sprint(side, " ", e.Direction, " ", e.Amount, " ", e.Token.Name))
		require.Equal(t, e.Kind == watch.KindCrossing, e.Core != nil && e.EVM != nil, e.ID)
	}
	require.Empty(t, receiver.faults)
	require.Equal(t, want["core"], got["core"])
	require.Equal(t, want["saver"], got["saver"])
	require.Equal(t, want["evm"], got["evm"])
	require.ElementsMatch(t, want["crossing"], got["crossing"])
	t.Logf("%d kills, %d requests", kills, len(receiver.requests))

	verify := exec.CommandContext(t.Context(), node, filepath.Join(testenv.Root(t), "internal/transport/webhook/testdata/verify.cjs"))
	verify.Env = []string{secret, "NODE_PATH=" + filepath.Join(clients, "node_modules")}
	input, err := json.Marshal(receiver.requests)
	require.NoError(t, err)
	verify.Stdin = bytes.NewReader(input)
	out, err := verify.CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.Equal(t, strings.Repeat("good\n", len(receiver.requests)), string(out))
}
