// Package vaultchain makes a devnet whose blocks have something of every kind that a trace shows.
package vaultchain

import (
	"context"
	"math/big"
	"os"
	"path/filepath"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/network"
)

// Payee is a wallet that only contracts pay. It is in no transaction and no log.
var Payee = common.HexToAddress("0x00000000000000000000000000000000000b0b00")

// Chain is a devnet with a vault, which is testcontracts.CoreUser.
type Chain struct {
	*devnet.Devnet
	// Archive is the folder of its blocks, and Genesis the file of the state before them.
	Archive, Genesis string
	Vault            common.Address
	Client           *evm.Client
	t                testing.TB
}

// New starts a chain, in which HYPE, PURR and USDC come from Core and some rounds are played.
func New(t testing.TB, rounds int) *Chain {
	t.Helper()
	c := &Chain{Archive: t.TempDir(), t: t}
	c.Devnet, c.Genesis = devnet.New(t, devnet.Options{Archive: c.Archive}), filepath.Join(c.Archive, "genesis.json")
	c.Client = evm.NewClient(c.Network)
	c.Vault = c.Transact(evm.Call{Data: common.FromHex(testcontracts.CoreUserMetaData.Bin)})
	require.NoError(t, c.SetCoreBalance(c.Vault, "USDC", "10"))
	core := hypercore.NewClient(c.Network)
	tokens, err := core.SpotMeta(t.Context())
	require.NoError(t, err)
	for _, name := range []string{"HYPE", "PURR", "USDC"} {
		token, err := tokens.Token(name)
		require.NoError(t, err)
		signed, err := hypercore.Sign(t.Context(), c.Network, c.Accounts[0], hypercore.SendAsset{
			Destination: token.SystemAddress, SourceDex: hypercore.Spot, DestinationDex: hypercore.Spot, Token: token.Ref(), Amount: hypercore.NewDecimal(big.NewInt(2), 0),
		}, hypercore.Envelope{Nonce: hypercore.NextNonce()})
		require.NoError(t, err)
		_, err = core.Send(t.Context(), signed)
		require.NoError(t, err)
	}
	for range rounds {
		c.Round()
	}
	return c
}

// Round adds a block for each of these:
//   - the vault moves 3 HYPE to Core;
//   - it reads its balance there, and sends it all back to the EVM;
//   - it pays itself 5 wei in a call, and again in a call within that;
//   - a creation makes a child with 1,000 wei, which destroys itself and leaves them to Payee;
//   - the vault reads a price that does not exist, and reverts with "the precompile failed".
func (c *Chain) Round() {
	c.t.Helper()
	vault := testcontracts.NewCoreUser()
	c.Transact(evm.Call{To: &c.Vault, Value: big.NewInt(3e18), Data: vault.PackExecute(network.HYPESystemAddress, nil), Tip: big.NewInt(7)})
	c.Transact(evm.Call{To: &c.Vault, Data: vault.PackSweep(network.HYPESystemAddress, uint64(c.Network.HYPE))})
	c.Transact(evm.Call{To: &c.Vault, Value: big.NewInt(5), Data: vault.PackExecute(c.Vault, vault.PackExecute(c.Vault, nil))})
	// PUSH22 (PUSH20 Payee, SELFDESTRUCT), PUSH0, MSTORE, and a CREATE of those 22 bytes with 1,000 wei.
	c.Transact(evm.Call{Value: big.NewInt(1500), Data: common.FromHex("7573" + Payee.Hex()[2:] + "ff5f52" + "6016600a6103e8f000"), Gas: 200_000})
	c.Transact(evm.Call{To: &c.Vault, Data: vault.PackOraclePx(9999), Gas: 1_000_000})
}

// Transact mines a transaction of the first account, and returns the contract that it created, if any.
func (c *Chain) Transact(call evm.Call) (created common.Address) {
	c.t.Helper()
	prepared, err := c.Client.Prepare(c.t.Context(), c.Accounts[0].Address(), call)
	require.NoError(c.t, err)
	tx, err := prepared.Sign(c.t.Context(), c.Accounts[0])
	require.NoError(c.t, err)
	require.NoError(c.t, c.Client.SendTransaction(c.t.Context(), tx))
	receipt, err := c.Client.TransactionReceipt(c.t.Context(), tx.Hash())
	require.NoError(c.t, err)
	return receipt.ContractAddress
}

// Blocks reads the archive.
func (c *Chain) Blocks() (blocks []*block.Block) {
	c.t.Helper()
	head, err := c.Client.BlockNumber(c.t.Context())
	require.NoError(c.t, err)
	for number := uint64(1); number <= head; number++ {
		file, err := os.ReadFile(filepath.Join(c.Archive, archive.Key(number)))
		require.NoError(c.t, err)
		b, err := archive.Decode(file, number)
		require.NoError(c.t, err)
		blocks = append(blocks, b)
	}
	return blocks
}

// Tokens lists the devnet's tokens, as indexer.Config takes them.
func (c *Chain) Tokens(ctx context.Context) ([]hypercore.Token, error) {
	meta, err := hypercore.NewClient(c.Network).SpotMeta(ctx)
	if err != nil {
		return nil, err
	}
	return meta.Tokens, nil
}
