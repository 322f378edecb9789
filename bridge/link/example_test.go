package link_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Give SOLO, which exists on Core, an ERC-20.
func Example() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "link"))
	defer os.RemoveAll(dir)
	d := must(devnet.Start(devnet.Options{}))
	defer d.Close()
	j := must(journal.Open(ctx, filepath.Join(dir, "journal.db")))
	defer j.Close()
	path, key := filepath.Join(dir, "link.toml"), d.Accounts[0]
	text, _ := link.Start{Token: "SOLO"}.Files()
	must(path, os.WriteFile(path, text, 0o600))

	linker := link.New(&journal.Sender{Journal: j, Core: hypercore.NewClient(d.Network), EVM: evm.NewClient(d.Network)})
	plan := must(linker.Plan(ctx, must(link.Load(path)), key.Address())) // reads only
	must(plan, plan.Err())                                               // why it must not go ahead
	plan = must(linker.Apply(ctx, plan, key, func(step link.Step) { fmt.Println(step.What) }))
	fmt.Println("linked:", plan.Linked)
	// Output:
	// deploy LinkableToken, minting 100000 to the system address
	// ask for the link, with 10 extra decimals
	// make the link final, by creation nonce 0
	// linked: true
}
