package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
)

func TestBothServersAskForAKey(t *testing.T) {
	t.Parallel()
	chain, dir := vaultchain.New(t, 1), t.TempDir()
	keys, db := filepath.Join(dir, "keys.txt"), filepath.Join(dir, "hlevm.db")
	var out, log bytes.Buffer
	require.Zero(t, run(t.Context(), []string{"api-key", keys}, nil, &out, &log), log.String())
	key := strings.TrimSpace(out.String())

	check := func(process *exec.Cmd, url string) {
		for _, path := range []string{"/?", "/metrics?", "/api/v1/tables?", "/v2/api?", "/address/" + chain.Vault.Hex() + "/history.csv?"} {
			require.Contains(t, servedPage(t, url+path), "this server needs an API key", path)
			require.NotContains(t, servedPage(t, url+path+"apikey="+key), "this server needs an API key", path)
		}
		require.Contains(t, servedPage(t, url+"/api/v1/tables?apikey="+key), `"network":"devnet"`)
		require.NoError(t, process.Process.Signal(os.Interrupt))
		require.NoError(t, process.Wait())
	}
	follower := exec.CommandContext(t.Context(), "hlevm", "index", "--network", "devnet", "--rpc", chain.Network.RPC, "--api", chain.Network.API,
		"--source", chain.Archive, "--db", db, "--follow", "--serve", "127.0.0.1:0", "--api-keys", keys)
	check(follower, servingAt(t, follower, follower.StderrPipe))
	server := exec.CommandContext(t.Context(), "hlevm", "serve", "--db", db, "--listen", "127.0.0.1:0", "--api-keys", keys)
	check(server, servingAt(t, server, server.StdoutPipe))
}
