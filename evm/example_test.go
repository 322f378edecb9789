package evm_test

import (
	"context"
	"fmt"
	"math/big"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Three reads, and the check of the chain id, cost one request.
func ExampleBatch() {
	local := must(devnet.Start(devnet.Options{}))
	defer local.Close()
	client := evm.NewClient(local.Network) // or network.Mainnet()
	account, token := local.Accounts[0].Address(), contracts.NewLinkableToken()

	b := client.Batch()
	nonce := b.Nonce(account)
	big := b.UsingBigBlocks(account)
	decimals := evm.View(b, local.Network.USDCToken, token.PackDecimals(), token.UnpackDecimals)
	if err := b.Do(context.Background()); err != nil {
		panic(err)
	}
	fmt.Println(must(nonce.Get()), must(big.Get()), must(decimals.Get()), local.Usage().RPCRequests)
	// Output: 0 false 6 1
}

// To survive a crash between these steps, use package journal.
func ExampleClient_Prepare() {
	ctx := context.Background()
	local := must(devnet.Start(devnet.Options{}))
	defer local.Close()
	client, key, to := evm.NewClient(local.Network), local.Accounts[0], local.Accounts[1].Address()

	tx := must(client.Prepare(ctx, key.Address(), evm.Call{To: &to, Value: big.NewInt(1e18)}))
	signed := must(tx.Sign(ctx, key))
	if err := client.SendTransaction(ctx, signed); err != nil {
		panic(err)
	}
	receipt := must(client.WaitReceipt(ctx, signed.Hash()))
	fmt.Println(receipt.GasUsed, client.Failure(ctx, signed, receipt))
	// Output: 21000 <nil>
}
