package devnet_test

import (
	"encoding/json"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/devnet/internal/syscontracts"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// forgeProject is a built copy of testdata/forge. Its compiler is the npm package solc.
type forgeProject struct {
	t   *testing.T
	dir string
}

func newForgeProject(t *testing.T) forgeProject {
	p := forgeProject{t, t.TempDir()}
	require.NoError(t, os.Symlink(filepath.Join(testenv.Env(t, "HLEVM_CLIENTS"), "node_modules"), filepath.Join(p.dir, "node_modules")))
	require.NoError(t, os.CopyFS(p.dir, os.DirFS(filepath.Join("testdata", "forge"))))
	require.Contains(t, p.forge("", "build"), "Compiler run successful")
	return p
}

// forge returns what forge printed. Its exit code says nothing, since npm's wrapper loses it.
func (p forgeProject) forge(rpc string, args ...string) string {
	cmd := exec.CommandContext(p.t.Context(), testenv.Program(p.t, "forge"), args...)
	cmd.Dir, cmd.Env = p.dir, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + p.dir, "DEVNET_RPC=" + rpc}
	out, _ := cmd.CombinedOutput()
	return string(out)
}

func (p forgeProject) script(w *world, args ...string) string {
	return p.forge(w.Network.RPC, append([]string{"script", "script/Salted.s.sol:Salted"}, args...)...)
}

func (p forgeProject) code(file, contract string) []byte {
	var artifact struct {
		Bytecode struct{ Object hexutil.Bytes }
	}
	require.NoError(p.t, json.Unmarshal(must(os.ReadFile(filepath.Join(p.dir, "out", file, contract+".json"))), &artifact))
	return artifact.Bytecode.Object
}

func wordOf(n int64) []byte { return common.BigToHash(big.NewInt(n)).Bytes() }

func TestForge(t *testing.T) {
	t.Parallel()
	p := newForgeProject(t)
	box := crypto.CreateAddress2(syscontracts.Create2DeployerAddress, [32]byte(wordOf(7)), crypto.Keccak256(p.code("Salted.s.sol", "Box"), wordOf(42)))

	t.Run("a script makes a salted deployment, once the deployer has forge's own bytes", func(t *testing.T) {
		w := newWorld(t)
		broadcast := []string{"--rpc-url", w.Network.RPC, "--broadcast", "--private-key", w.alice.PrivateKey}
		require.Contains(t, p.script(w, broadcast...), "invalid CREATE2 deployer bytecode")
		require.Contains(t, p.script(w, "--sig", "install()"), "Script ran successfully")
		require.Contains(t, p.script(w, broadcast...), box.Hex())
		require.Equal(t, wordOf(42), must(w.evm.CallContract(ctx, ethereum.CallMsg{To: &box, Data: crypto.Keccak256([]byte("value()"))[:4]}, nil)))
		require.EqualValues(t, 5, must(w.evm.BalanceAt(ctx, box, nil)).Int64())
	})

	t.Run("our deployer gives the address that forge does", func(t *testing.T) {
		w := newWorld(t)
		w.transact(w.alice, evm.Call{To: &syscontracts.Create2DeployerAddress, Value: big.NewInt(5), Data: slices.Concat(wordOf(7), p.code("Salted.s.sol", "Box"), wordOf(42))})
		require.EqualValues(t, 5, must(w.evm.BalanceAt(ctx, box, nil)).Int64())
	})

	t.Run("a contract bridges a token by its address", func(t *testing.T) {
		w := newWorld(t)
		bridger := must(w.Deploy(devnet.Admin, p.code("Bridger.sol", "Bridger")))
		w.Activate(bridger)
		late := w.linked(0, func(common.Address) []byte {
			return creation(&contracts.LinkableTokenMetaData, erc20.PackConstructor("New", "NEW", 8, w.alice.Address(), big.NewInt(1e10), devnet.Admin))
		})
		for _, token := range []hypercore.Token{w.token("PURR"), late} {
			amount := must(token.EVMWei(dec("2.5"))).Big()
			w.call(w.alice, token.Link.Contract, erc20.PackTransfer(bridger, amount))
			w.call(w.alice, bridger, slices.Concat(crypto.Keccak256([]byte("bridge(address,uint256)"))[:4], erc20.PackTransfer(token.Link.Contract, amount)[4:]))
			w.holdsOnCore(bridger, token.Name, "2.5")
		}
		require.Empty(t, w.Incidents())
	})
}

func TestViemMulticall(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	runScript(t, w, "multicall.mjs")
	require.EqualValues(t, 3e18, must(w.evm.BalanceAt(ctx, network.WHYPEAddress, nil)).Int64())
}

func TestRegistryKnowsEachLinkedToken(t *testing.T) {
	t.Parallel()
	w, registry := newWorld(t), syscontracts.NewTokenRegistry()
	indexOf := func(contract common.Address) (uint32, error) {
		out, err := w.evm.CallContract(ctx, ethereum.CallMsg{To: &syscontracts.TokenRegistryAddress, Data: registry.PackGetTokenIndex(contract)}, nil)
		if err != nil {
			return 0, err
		}
		return registry.UnpackGetTokenIndex(out)
	}
	w.ok(w.Link("SOLO", common.Address{0x50}, 0))
	for i, index := range []network.TokenIndex{0, 77, 5000, 0} {
		name := string(rune('A' + i))
		must(w.AddToken(devnet.Token{Index: index, Name: name, WeiDecimals: 8}))
		w.ok(w.Link(name, common.Address{byte(1 + i)}, 0))
	}
	linked := 0
	for _, token := range must(w.core.SpotMeta(ctx)).Tokens {
		if token.Link != nil && token.Index != w.Network.HYPE {
			require.EqualValues(t, token.Index, must(indexOf(token.Link.Contract)), token.Name)
			require.EqualValues(t, token.Index, must(indexOf(token.Link.ERC20)), token.Name)
			linked++
		}
	}
	require.Equal(t, 9, linked)
	for _, unknown := range []common.Address{{}, network.WHYPEAddress} {
		_, err := indexOf(unknown)
		require.ErrorContains(t, err, hexutil.Encode(crypto.Keccak256([]byte("TokenNotFound(address)"))[:4]))
	}
}
