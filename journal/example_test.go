package journal_test

import (
	"context"
	"fmt"
	"log"
	"math/big"
	"os"
	"path/filepath"

	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
)

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// An invoice is paid once, however often the code runs.
func Example() {
	ctx := context.Background()
	local := must(devnet.Start(devnet.Options{}))
	defer local.Close()
	dir := must(os.MkdirTemp("", "journal"))
	defer os.RemoveAll(dir)

	j := must(journal.Open(ctx, filepath.Join(dir, "journal.db")))
	defer j.Close()
	sender := &journal.Sender{Journal: j, Core: hypercore.NewClient(local.Network), EVM: evm.NewClient(local.Network)}
	key, payee := local.Accounts[0], common.HexToAddress("0x5e9ee1089755c3435139848e47e6635505d5a13a")

	for range 3 {
		call := evm.Call{To: &payee, Value: big.NewInt(1e18)}
		op := must(sender.Begin(ctx, journal.Intent{Key: "invoice-17", Kind: "pay", Account: key.Address(), Terms: call}))
		_, err := op.SendEVM(ctx, "pay", key, call)
		if err := op.End(ctx, err); err != nil {
			log.Fatal(err)
		}
		fmt.Println(op.Record().State, must(local.EVMBalance(payee, "HYPE")))
	}
	// Output:
	// done 1
	// done 1
	// done 1
}
