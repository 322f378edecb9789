package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// linkMoment is when, in each step, a process is killed.
type linkMoment string

const (
	linkNever     linkMoment = "never"
	linkUnsent    linkMoment = "signed but not delivered"
	linkReplyLost linkMoment = "delivered with the reply lost"
	linkAnswered  linkMoment = "after the reply"
)

// linkKiller stands between hlevm and a devnet, and kills hlevm once for each
// action or transaction that it sends.
type linkKiller struct {
	moment linkMoment
	devnet http.Handler

	mu      sync.Mutex
	process *os.Process
	steps   map[string]bool
	doomed  bool
}

func (k *linkKiller) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	k.mu.Lock()
	defer k.mu.Unlock()
	body, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(body))
	var sent struct {
		Action json.RawMessage
		Method string
		Params json.RawMessage
	}
	_ = json.Unmarshal(body, &sent) // a batch of reads is a list
	step := string(sent.Action)
	if sent.Method == "eth_sendRawTransaction" {
		step = string(sent.Params)
	}
	first := step != "" && !k.steps[step]
	if first {
		k.steps[step] = true
	}
	switch {
	case first && k.moment == linkReplyLost:
		k.devnet.ServeHTTP(httptest.NewRecorder(), r)
		fallthrough
	case k.doomed, first && k.moment == linkUnsent:
		k.doomed = false
		_ = k.process.Kill()
	default:
		k.doomed = first && k.moment == linkAnswered
		k.devnet.ServeHTTP(w, r)
	}
}

// linkEnd is all that a link leaves behind.
type linkEnd struct {
	Tokens    []hypercore.Token
	Pairs     int
	Nonce     uint64
	BigBlocks bool
	Balances  []string
}

func linkKilledRun(t *testing.T, manifest, token string, steps int, moment linkMoment) linkEnd {
	d, dir := devnet.New(t), t.TempDir()
	alice := d.Accounts[0]
	holders := ""
	for i := range 501 {
		holders += fmt.Sprintf("0x%040x,1\n", 1<<40+i)
	}
	require.NoError(t, os.WriteFile(filepath.Join(dir, "holders.csv"), []byte(holders), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "link.toml"), []byte(strings.ReplaceAll(manifest, "$ALICE", alice.Address().Hex())), 0o600))
	target, err := url.Parse(d.URL)
	require.NoError(t, err)
	killer := &linkKiller{moment: moment, devnet: httputil.NewSingleHostReverseProxy(target), steps: map[string]bool{}}
	server := httptest.NewServer(killer)
	defer server.Close()

	for run := 0; ; run++ {
		var out bytes.Buffer
		cmd := exec.Command("hlevm", "link", "apply", "link.toml", "--yes", "--network", "devnet", "--api", server.URL, "--rpc", server.URL+"/evm", "--journal", "journal.db")
		cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = dir, append(shortRunEnv(), keyVariable+"="+alice.PrivateKey), &out, &out
		killer.mu.Lock()
		err := cmd.Start()
		killer.process = cmd.Process
		killer.mu.Unlock()
		require.NoError(t, err)
		if err = cmd.Wait(); err == nil {
			require.Contains(t, out.String(), token+" is linked to")
			require.Equal(t, moment != linkNever, run == steps, "killed %d times", run)
			break
		}
		require.False(t, cmd.ProcessState.Exited(), out.String())
		require.Less(t, run, steps)
	}
	require.Len(t, killer.steps, steps)

	meta, err := hypercore.NewClient(d.Network).SpotMeta(t.Context())
	require.NoError(t, err)
	linked, err := meta.Token(token)
	require.NoError(t, err)
	end, chain := linkEnd{Tokens: meta.Tokens, Pairs: len(meta.Pairs)}, evm.NewClient(d.Network)
	end.Nonce, err = chain.PendingNonceAt(t.Context(), alice.Address())
	require.NoError(t, err)
	end.BigBlocks, err = chain.UsingBigBlocks(t.Context(), alice.Address())
	require.NoError(t, err)
	for _, account := range []common.Address{alice.Address(), linked.SystemAddress} {
		for _, name := range []string{token, "HYPE", "USDC"} {
			for _, read := range []func(common.Address, string) (string, error){d.CoreBalance, d.EVMBalance} {
				balance, err := read(account, name)
				require.NoError(t, err)
				end.Balances = append(end.Balances, balance)
			}
		}
	}
	return end
}

func TestLinkApplyKilledAtEachStep(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		token, manifest string
		steps           int
	}{{
		// Two allocations, and a symbol so long that the deployment needs a big block.
		"CAT", `version = 1
			core = {name = "CAT", deployer = "$ALICE", sz_decimals = 2, wei_decimals = 8, supply = 1_000_000, max_auction_hype = 500, holders = "holders.csv"}
			evm = {decimals = 18, holder = "$ALICE", reserve = 501, symbol = "` + strings.Repeat("x", 4000) + `"}`, 12,
	}, {
		"SOLO", `version = 1
			core = {token = "SOLO", reserve = 5000}
			evm = {decimals = 18, holder = "$ALICE", reserve = 95_000}`, 5,
	}} {
		t.Run(c.token, func(t *testing.T) {
			if c.token == "CAT" {
				testenv.FullOnly(t)
			}
			t.Parallel()
			want := linkKilledRun(t, c.manifest, c.token, c.steps, linkNever)
			require.False(t, want.BigBlocks)
			require.EqualValues(t, 2, want.Nonce)
			for _, moment := range testenv.Size([]linkMoment{linkReplyLost}, []linkMoment{linkUnsent, linkReplyLost, linkAnswered}) {
				t.Run(string(moment), func(t *testing.T) {
					t.Parallel()
					require.Equal(t, want, linkKilledRun(t, c.manifest, c.token, c.steps, moment))
				})
			}
		})
	}
}
