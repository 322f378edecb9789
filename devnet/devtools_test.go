package devnet_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/signertest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestAHardhatSuitePasses(t *testing.T) {
	t.Parallel()
	w, dir := newWorld(t), t.TempDir()
	modules := filepath.Join(testenv.Env(t, "HLEVM_CLIENTS"), "node_modules")
	require.NoError(t, os.Symlink(modules, filepath.Join(dir, "node_modules")))
	require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "hardhat"))))
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "node"), filepath.Join(modules, ".bin", "hardhat"), "test", "--network", "devnet")
	// CI keeps Hardhat from asking about telemetry, and from looking for news or a new version.
	cmd.Dir, cmd.Env = dir, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "CI=true", "NO_COLOR=1", "DEVNET_RPC=" + w.Network.RPC}
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.Contains(t, string(out), "8 passing")
}

func TestViemsTestClientSeesWhatItSeesOnAnvil(t *testing.T) {
	t.Parallel()
	runScript(t, newWorld(t), "testclient.mjs", signertest.Anvil(t, "--steps-tracing"))
}

func TestAUniswapSwapFitsItsEstimateAfterAPause(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.SetBigBlocks(w.alice.Address(), true) // the pair is too large for a small block
	runScript(t, w, "uniswap.mjs")
}

func TestForgeReadsCoreThroughTheDevnet(t *testing.T) {
	t.Parallel()
	w, p := newWorld(t), newForgeProject(t)
	require.Contains(t, p.forge("", "test", "--fork-url", w.URL), "2 passed; 0 failed")

	w.ok(w.SetPerpPrice("BTC", "1", "4321"))
	out := p.forge("", "script", "test/CoreReads.t.sol:DeployStrike", "--rpc-url", w.URL, "--broadcast", "--skip-simulation", "--unlocked", "--sender", w.alice.Address().Hex())
	require.Contains(t, out, "ONCHAIN EXECUTION COMPLETE")
	strike := crypto.CreateAddress(w.alice.Address(), 0)
	require.Equal(t, wordOf(43_210), must(w.evm.CallContract(ctx, ethereum.CallMsg{To: &strike, Data: crypto.Keccak256([]byte("price()"))[:4]}, nil)))

	guide := string(must(os.ReadFile(filepath.Join(testenv.Root(t), "docs", "developer.md"))))
	_, code, _ := strings.Cut(string(must(os.ReadFile(filepath.Join(p.dir, "test", "CoreReads.sol")))), "/// Stands in")
	require.Contains(t, guide, code, "the guide shows the code that is tested")
}
