package link

import (
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge/link/internal/manifest"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/internal/machine/fork"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// Every token on mainnet must pass the rules that cannot be overridden.
func TestRulesAdmitMainnetsTokens(t *testing.T) {
	meta, err := hypercore.ParseSpotMeta(network.Mainnet(), testenv.ReadShared(t, "info/spotMeta.mainnet.json"))
	require.NoError(t, err)
	var beyondThePage []string
	for _, token := range meta.Tokens[1:] { // the docs make an exception of USDC
		spec := hypercore.TokenSpec{Name: token.Name, SzDecimals: token.SzDecimals, WeiDecimals: token.WeiDecimals}
		p := &planner{Plan: &Plan{manifest: &manifest.File{Core: manifest.Core{New: &manifest.NewToken{Spec: spec}}}, WeiDecimals: token.WeiDecimals, EVMDecimals: token.EVMDecimals()}}
		p.checkHIP1(false, true)
		p.checkExtraDecimals()
		for _, f := range p.Findings {
			require.Equal(t, journal.Refusal, f.Severity, "%s: %s", token.Name, f.Message)
			beyondThePage = append(beyondThePage, token.Name)
		}
	}
	require.Contains(t, beyondThePage, "UBTC")
}

// The local EVM must agree with mainnet on a deployment's gas, which decides
// between small and big blocks, and on its logs.
func TestMainnetsDeploymentsReplay(t *testing.T) {
	chain, replayed := fork.New(evm.NewClient(devnet.New(t).Network)), 0
	for _, number := range []uint64{5000, 5732, 6123, 302261, 302292, 302293, 336690} {
		b, err := archive.Decode(testenv.ReadShared(t, "archive/"+archive.Key(number)), number)
		require.NoError(t, err)
		var before uint64
		for _, tx := range b.Txs {
			gas := tx.Receipt.CumulativeGasUsed - before
			if before += gas; tx.To() != nil || !tx.Receipt.Success {
				continue
			}
			require.NoError(t, tx.RecoverSender(network.Mainnet().ChainID))
			nonce, found := creationNonce(tx.From, *tx.Created(), tx.Nonce()+50)
			require.True(t, found)
			vm, err := chain.Fork(t.Context(), *tx.Created()) // the devnet has a contract of its own at one of these addresses
			require.NoError(t, err)
			r := vm.Create(tx.From, nonce, tx.Data())
			require.NoError(t, r.Err)
			require.Equal(t, gas, r.Gas)
			require.Len(t, r.Logs, len(tx.Receipt.Logs))
			replayed++
		}
	}
	require.Equal(t, 2, replayed)
}

func TestSimulatedContractsReadCore(t *testing.T) {
	d, user := devnet.New(t), testcontracts.NewCoreUser()
	address, err := d.Deploy(devnet.Admin, common.FromHex(testcontracts.CoreUserMetaData.Bin))
	require.NoError(t, err)
	vm, err := fork.New(evm.NewClient(d.Network)).Fork(t.Context())
	require.NoError(t, err)
	c := newERC20(vm, address, 0)
	name, err := user.UnpackTokenName(c.View(user.PackTokenName(3)).Output)
	require.NoError(t, err)
	require.Equal(t, "SOLO", name)
	require.ErrorContains(t, c.View(user.PackTokenName(999)).Err, "the precompile failed")
	require.NoError(t, vm.Err())
}
