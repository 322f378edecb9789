package main

import (
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

// clients holds the clients of the chosen network. Making them takes no request.
// The EVM client checks the chain id with its first request, and SpotMeta checks
// the API's network.
type clients struct {
	network network.Network
	evm     *evm.Client
	core    *hypercore.Client
}

func newClients(c *cli.Context) (clients, error) {
	n, err := chosenNetwork(c)
	return clients{network: n, evm: evm.NewClient(n), core: hypercore.NewClient(n)}, err
}

// reader returns a sender with no journal, for what only reads.
func (c clients) reader() *journal.Sender {
	sender := &journal.Sender{Core: c.core, EVM: c.evm}
	if c.network.IsDevnet() {
		sender.Settle = 2 * time.Second // a devnet has no replicas that could lag
	}
	return sender
}
