package devnet_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
)

// THIN's system address holds only 10 tokens on the EVM. Core takes a transfer
// of 25 all the same, as the real one would. In a test, use devnet.New(t).
func Example() {
	d, err := devnet.Start(devnet.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer d.Close()

	ctx, core := context.Background(), hypercore.NewClient(d.Network)
	meta, err := core.SpotMeta(ctx)
	if err != nil {
		log.Fatal(err)
	}
	thin, _ := meta.Token("THIN")
	amount, _ := hypercore.ParseDecimal("25")
	send := hypercore.SpotSend{Destination: thin.SystemAddress, Token: thin.Ref(), Amount: amount}
	request, err := hypercore.Sign(ctx, d.Network, d.Accounts[0], send, hypercore.Envelope{Nonce: hypercore.NextNonce()})
	if err == nil {
		_, err = core.Send(ctx, request)
	}

	fmt.Println("error:", err)
	for _, i := range d.Incidents() {
		fmt.Printf("%s: lost %s %s: %s\n", i.Code, i.Lost, i.Token, i.Reason)
	}
	// Output:
	// error: <nil>
	// reserve-short: lost 25.0 THIN: the system address holds only 10.0 on the EVM
}
