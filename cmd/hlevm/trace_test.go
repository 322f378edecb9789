package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
)

func TestAStateIsServedTracedAndCompared(t *testing.T) {
	t.Parallel()
	chain, dir := vaultchain.New(t, 1), t.TempDir()
	state, db, saved, abi := filepath.Join(dir, "state"), filepath.Join(dir, "hlevm.db"), filepath.Join(dir, "node.json"), filepath.Join(dir, "Vault.json")
	require.NoError(t, os.WriteFile(abi, []byte(`["function sweep(address to, uint64 token)", "event Swept(uint64 token, uint64 amount)"]`), 0o600))
	devnet := []string{"--network", "devnet", "--rpc", chain.Network.RPC, "--api", chain.Network.API}
	hlevm := func(want int, args ...string) string {
		t.Helper()
		var out bytes.Buffer
		require.Equal(t, want, run(t.Context(), append(devnet[:len(devnet):len(devnet)], args...), nil, &out, &out), out.String())
		return out.String()
	}
	var hashes []string
	for _, b := range chain.Blocks() {
		for _, tx := range b.Txs {
			hashes = append(hashes, tx.Hash().Hex())
		}
	}
	sweep, failed := hashes[2], hashes[5]
	index := []string{"index", "--source", chain.Archive, "--db", db, "--state", state, "--state-memory", "256MB"}

	follower := exec.CommandContext(t.Context(), "hlevm", append(append(index, "--follow", "--serve", "127.0.0.1:0"), devnet...)...)
	served := chain.Network
	served.RPC = servingAt(t, follower, follower.StderrPipe) + "/evm"
	chain.Round()
	_, err := chain.Mine() // a follower holds the newest block back
	require.NoError(t, err)
	require.Eventually(t, func() bool {
		balance, err := evm.NewClient(served).BalanceAt(t.Context(), vaultchain.Payee, nil)
		return err == nil && balance.Int64() == 2000
	}, 2*time.Minute, 50*time.Millisecond)
	for _, second := range [][]string{{"serve", "--listen", "127.0.0.1:0", "--db", db}, {"trace", sweep, "--db", db}, {"state", "compare"}} {
		require.Contains(t, hlevm(1, append(second, "--state", state)...), "hlevm index --follow --state DIR --serve ADDRESS")
	}
	named := []string{"trace", sweep, "--db", db, "--abi", chain.Vault.Hex() + "=" + abi}
	tree := hlevm(0, append(named, "--rpc", served.RPC)...)
	for _, part := range []string{"(Vault) sweep(to=0x2222", "(Core) spotBalance(", "action spotSend(", "emits Swept(", "hlevm bridge trace " + sweep} {
		require.Contains(t, tree, part)
	}
	require.NoError(t, follower.Process.Signal(os.Interrupt))
	require.NoError(t, follower.Wait())

	require.Equal(t, tree, hlevm(0, named...), "the devnet's own trace")
	require.Equal(t, tree, hlevm(0, append(named, "--state", state)...))
	require.Contains(t, hlevm(0, "trace", failed, "--db", db, "--state", state, "--json"), `"reason": "the precompile failed"`)
	unknown := "0x" + strings.Repeat("ab", 32)
	require.Contains(t, hlevm(1, "trace", unknown), "hlevm bridge trace --account")
	require.Contains(t, hlevm(1, "trace", unknown, "--db", db, "--state", state), "the index does not have")
	require.Contains(t, hlevm(2, "trace", "7"), "hlevm bridge trace 7")

	server := exec.CommandContext(t.Context(), "hlevm", "serve", "--db", db, "--listen", "127.0.0.1:0", "--state", state)
	require.Equal(t, tree, hlevm(0, append(named, "--rpc", servingAt(t, server, server.StdoutPipe)+"/evm")...))
	require.NoError(t, server.Process.Signal(os.Interrupt))
	require.NoError(t, server.Wait())
	plain := exec.CommandContext(t.Context(), "hlevm", "serve", "--db", db, "--listen", "127.0.0.1:0")
	require.Contains(t, hlevm(1, "trace", sweep, "--rpc", servingAt(t, plain, plain.StdoutPipe)+"/evm"), "the RPC has no call traces")
	require.NoError(t, plain.Process.Signal(os.Interrupt))
	require.NoError(t, plain.Wait())

	chain.Round()
	require.Contains(t, hlevm(4, "state", "compare", "--state", state, "--save", saved), "--load "+saved)
	hlevm(0, index...)
	require.Regexp(t, `Different +0\nCannot tell +0`, hlevm(0, "state", "compare", "--state", state, "--load", saved))
	require.NoError(t, chain.SetEVMBalance(vaultchain.Payee, "HYPE", "1"))
	hlevm(0, index...)
	require.Contains(t, hlevm(1, "state", "compare", "--state", state), fmt.Sprintf("%#x, balance in wei: 1000000000000000000 on the node, 3000 in the state", vaultchain.Payee))
	require.Contains(t, hlevm(1, "state", "compare", "--state", state, "--load", abi), "not a file that --save wrote")
}
