package precompiles_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/ethclient"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	ctx := context.Background()
	d := must(devnet.Start(devnet.Options{})) // or use network.Mainnet().RPC
	defer d.Close()
	core := precompiles.NewReader(must(ethclient.Dial(d.Network.RPC)))

	const btc hypercore.PerpIndex = 3 // 0 on mainnet
	market := must(core.Market(ctx, btc.Asset()))
	px := must(core.OraclePx(ctx, btc))
	fmt.Println(market.Name, px, market.Price(px))
	// Output: BTC 1000000 100000
}

func ExampleBatch() {
	d := must(devnet.Start(devnet.Options{}))
	defer d.Close()
	core := precompiles.NewReader(must(ethclient.Dial(d.Network.RPC)))
	user := d.Accounts[0].Address()

	var b precompiles.Batch
	usdc := precompiles.Add(&b, precompiles.TokenInfoQuery{Token: network.USDC})
	onCore := precompiles.Add(&b, precompiles.SpotBalanceQuery{User: user, Token: network.USDC})
	onEVM := b.BalanceOf(d.Network.USDCToken, user)
	unknown := precompiles.Add(&b, precompiles.OraclePxQuery{Perp: 9999})
	snapshot := must(core.Run(context.Background(), &b))

	if err := errors.Join(usdc.Err, onCore.Err, onEVM.Err); err != nil {
		log.Fatal(err)
	}
	fmt.Println("one state:", snapshot.Consistent())
	fmt.Println(usdc.Value.Amount(onCore.Value.Total), hypercore.NewDecimal(onEVM.Value, 6))
	fmt.Println(unknown.Err)
	// Output:
	// one state: true
	// 10000 10000
	// oraclePx(perp=9999) was rejected by Core: check that what it names exists on this network
}

func ExampleMarket_LimitOrder() {
	hype := precompiles.Market{Asset: hypercore.SpotIndex(107).Asset(), Name: "HYPE/USDC", SzDecimals: 2}
	size := must(hypercore.ParseDecimal("1.5"))

	order := must(hype.LimitOrder(true, must(hypercore.ParseDecimal("41.234")), size, precompiles.GTC))
	fmt.Println(order)
	_, err := hype.LimitOrder(true, must(hypercore.ParseDecimal("41.2345")), size, precompiles.GTC)
	fmt.Println(err)
	// Output:
	// limitOrder(asset=10107, isBuy=true, limitPx=4123400000, sz=150000000, reduceOnly=false, tif=2, cloid=0)
	// price 41.2345 is not a multiple of the tick of HYPE/USDC, which is 0.001: use 41.234 or 41.235
}

func ExampleDecodeAction() {
	data := precompiles.EncodeAction(precompiles.USDClassTransfer{Ntl: 12_500_000, ToPerp: true})
	for _, data := range [][]byte{data, data[:40]} {
		switch a := precompiles.DecodeAction(data).(type) {
		case precompiles.USDClassTransfer:
			fmt.Println(a.Ntl.Decimal(), string(precompiles.ActionJSON(a)))
		case precompiles.InvalidAction:
			fmt.Println(a)
		}
	}
	// Output:
	// 12.5 {"ntl":"12500000","toPerp":true}
	// malformed action: usdClassTransfer: 36 bytes are too few for its fields, which take 64
}

func ExampleDecodeCall() {
	word := func(n byte) []byte { return common.LeftPadBytes([]byte{n}, 32) }
	fmt.Println(must(precompiles.DecodeCall(common.HexToAddress("0x807"), word(3), word(42))))
	// Output: oraclePx(perp=3) = 42
}
