package evm_test

import (
	"context"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum"
	bind "github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/network"
)

var erc20 = contracts.NewLinkableToken()

func TestGethsBindingsWorkWithinTheOfficialLimits(t *testing.T) {
	d, ctx := devnet.New(t, devnet.Options{Limits: true}), t.Context()
	client, key, other := evm.NewClient(d.Network), d.Accounts[0], d.Accounts[1].Address()
	var backend bind.Backend = client
	opts := &bind.TransactOpts{From: key.Address(), Context: ctx, Signer: func(_ common.Address, tx *types.Transaction) (*types.Transaction, error) {
		scheme := types.NewCancunSigner(new(big.Int).SetUint64(d.Network.ChainID))
		sig := must(key.SignHash(context.Background(), scheme.Hash(tx)))
		return tx.WithSignature(scheme, sig[:])
	}}
	address, creation, err := bind.DeployContract(opts, common.FromHex(contracts.LinkableTokenMetaData.Bin), backend,
		erc20.PackConstructor("Cat", "CAT", 6, key.Address(), big.NewInt(100), key.Address()))
	require.NoError(t, err)
	require.Equal(t, address, must(bind.WaitDeployed(ctx, backend, creation.Hash())))
	for range 2 * network.RPCLogBlocks {
		must(d.Mine())
	}

	token := erc20.Instance(backend, address)
	transfer := must(bind.Transact(token, opts, erc20.PackTransfer(other, big.NewInt(30))))
	require.NoError(t, client.Failure(ctx, transfer, must(client.WaitReceipt(ctx, transfer.Hash()))))
	require.EqualValues(t, 30, must(bind.Call(token, nil, erc20.PackBalanceOf(other), erc20.UnpackBalanceOf)).Int64())
	require.Len(t, must(client.FilterLogs(ctx, ethereum.FilterQuery{Addresses: []common.Address{address}})), 2, "the mint and the transfer")
	found, pending, err := client.TransactionByHash(ctx, transfer.Hash())
	require.NoError(t, err)
	require.False(t, pending)
	require.Equal(t, transfer.Hash(), found.Hash())

	tooMuch := evm.Call{To: &address, Data: erc20.PackTransfer(other, big.NewInt(71))}
	reason := "ERC20InsufficientBalance(" + key.Address().Hex() + ", 70, 71)"
	_, err = client.Prepare(ctx, key.Address(), tooMuch)
	require.EqualError(t, err, "execution reverted: "+reason)
	for want, call := range map[string]evm.Call{
		reason:                     {To: &address, Data: tooMuch.Data, Gas: 100_000},
		"ran out of its 23000 gas": {To: &address, Data: erc20.PackTransfer(other, big.NewInt(1)), Gas: 23_000},
	} {
		signed := must(must(client.Prepare(ctx, key.Address(), call)).Sign(ctx, key))
		require.NoError(t, client.SendTransaction(ctx, signed))
		require.ErrorContains(t, client.Failure(ctx, signed, must(client.WaitReceipt(ctx, signed.Hash()))), want)
	}
}

func TestFeesFollowTheSendersBlockType(t *testing.T) {
	d, ctx := devnet.New(t), t.Context()
	client, key := evm.NewClient(d.Network), d.Accounts[0]
	d.SetBaseFees(1e8, 5e9)
	for _, big := range []bool{false, true} {
		d.SetBigBlocks(key.Address(), big)
		tx := must(client.Prepare(ctx, key.Address(), evm.Call{To: &common.Address{1}}))
		signed := must(tx.Sign(ctx, key))
		require.NoError(t, client.SendTransaction(ctx, signed))
		receipt := must(client.WaitReceipt(ctx, signed.Hash()))
		require.Equal(t, tx.BaseFee, receipt.EffectiveGasPrice)
		require.Equal(t, big, must(client.HeaderByNumber(ctx, receipt.BlockNumber)).GasLimit == network.BigBlockGas)
	}
}
