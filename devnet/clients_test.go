package devnet_test

import (
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// runClient runs a program that we did not write, pointed at the devnet alone.
func runClient(t *testing.T, w *world, dir, program string, args ...string) string {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "DEVNET=" + w.URL, "KEY=" + w.alice.PrivateKey, "ETH_RPC_URL=" + w.Network.RPC,
		"ARTIFACT=" + filepath.Join(testenv.Root(t), "contracts", "artifacts", "LinkableToken.json"),
	}
	out, err := cmd.Output()
	require.NoError(t, err, "%s%s", out, &stderr)
	return strings.TrimSpace(string(out))
}

func runScript(t *testing.T, w *world, args ...string) string {
	dir := t.TempDir()
	require.NoError(t, os.Symlink(filepath.Join(testenv.Env(t, "HLEVM_CLIENTS"), "node_modules"), filepath.Join(dir, "node_modules")))
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "clients"))))
	return runClient(t, w, dir, "node", args...)
}

func TestNktkasMovesTokensAndLinksOne(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	contract := runScript(t, w, "nktkas.mjs")
	w.holds(w.alice, "PURR", "9987.5", "10012.5")
	w.holdsOnCore(w.alice.Address(), "HYPE", "9497.99994") // after paying for the ticker, sending 2, and three fees
	require.True(t, strings.HasPrefix(must(w.EVMBalance(w.alice.Address(), "HYPE")), "10001.99"), "2 more, less the gas of a deployment")
	require.Equal(t, common.HexToAddress(contract), w.token("MINE").Link.Contract)
	w.holds(w.alice, "MINE", "999993", "7")
	require.Empty(t, w.Incidents())
}

func TestViemDeploysAndMovesTokensBack(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	require.NotEmpty(t, must(w.evm.CodeAt(ctx, common.HexToAddress(runScript(t, w, "viem.mjs")), nil)))
	w.holds(w.alice, "PURR", "10003.5", "9996.5")
	w.holds(w.alice, "USDC", "10004", "9996")
	w.holdsOnCore(w.alice.Address(), "HYPE", "10002")
	require.Empty(t, w.Incidents())
}

func TestCastDeploysAndMovesTokensBack(t *testing.T) {
	t.Parallel()
	w, dir := newWorld(t), t.TempDir()
	cast := func(args ...string) string { return runClient(t, w, dir, "cast", args...) }
	send := func(args ...string) { cast(append([]string{"send", "--private-key", w.alice.PrivateKey}, args...)...) }
	alice, purr := w.alice.Address(), w.token("PURR")

	send("--create", hexutil.Encode(creation(&contracts.LinkableTokenMetaData, erc20.PackConstructor("Mine", "MINE", 6, alice, big.NewInt(42), alice))))
	require.Equal(t, "42", cast("call", crypto.CreateAddress(alice, 0).Hex(), "balanceOf(address)(uint256)", alice.Hex()))
	send(purr.Link.Contract.Hex(), "transfer(address,uint256)", purr.SystemAddress.Hex(), "3500000000000000000")
	send("--legacy", "--value", "2ether", w.token("HYPE").SystemAddress.Hex())
	w.holds(w.alice, "PURR", "10003.5", "9996.5")
	w.holdsOnCore(alice, "HYPE", "10002")

	// This is the example call in Hyperliquid's docs.
	w.ok(w.SetPerpPrice("BTC", "1", "98765.4"))
	require.Equal(t, fmt.Sprintf("0x%064x", 987654), cast("call", fmt.Sprintf("0x%040x", 0x807), fmt.Sprintf("0x%064x", btc)))
}
