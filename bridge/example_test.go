package bridge_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
)

func Example() {
	ctx := context.Background()
	d := must(devnet.Start(devnet.Options{})) // or network.Mainnet(), and a key of your own
	defer d.Close()
	net, key := d.Network, d.Accounts[0]
	dir := must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(dir)

	j := must(journal.Open(ctx, filepath.Join(dir, "journal.db")))
	defer j.Close()
	core := hypercore.NewClient(net)
	b := bridge.New(&journal.Sender{Journal: j, Core: core, EVM: evm.NewClient(net)})
	tokens, amount := must(core.SpotMeta(ctx)), must(hypercore.ParseAmount("25"))

	for _, name := range []string{"PURR", "THIN"} {
		plan := must(b.PlanToEVM(ctx, key.Address(), must(tokens.Token(name)), amount)) // reads only
		if err := plan.Err(); err != nil {
			fmt.Println(err)
			continue
		}
		transfer, err := b.Send(ctx, plan, key) // returns once the tokens have arrived
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(transfer.Arrived, transfer.Token, transfer.Status)
	}
	// Output:
	// 25 PURR arrived
	// refused: THIN's reserve on the EVM is 10, so 25 would leave Core and never arrive [reserve-short]
	// Nothing was sent.
}
