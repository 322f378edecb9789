// Package stage lets a link be rehearsed on a devnet:
//
//	d, err := devnet.Start(devnet.Options{})
//	...
//	defer d.Close()
//	rehearsal, err := linker.Rehearse(ctx, plan, stage.Of(d))
//
// If the plan NeedsFork, give the options a Fork with the network's RPC and API.
package stage

import (
	"github.com/ethereum/go-ethereum/common"

	"github.com/hlevm/hlevm/bridge/link"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// Of returns the stage for a devnet that has just started. A rehearsal spends from its first five accounts.
func Of(d *devnet.Devnet) link.Stage {
	stage := link.Stage{
		Network: d.Network, SetCoreBalance: d.SetCoreBalance, SetAuctionPrice: d.SetAuctionPrice,
		AddToken: func(t hypercore.Token, deployer common.Address) (network.TokenIndex, error) {
			copied := devnet.Token{Index: t.Index, Name: t.Name, SzDecimals: uint8(t.SzDecimals), WeiDecimals: uint8(t.WeiDecimals), Deployer: deployer}
			if index, err := d.AddToken(copied); err == nil {
				return index, nil
			}
			copied.Index = 0 // its own index is taken, so the devnet chooses one
			return d.AddToken(copied)
		},
	}
	if d.Origin() != nil {
		stage.Fork = &link.Impersonator{Act: d.Act, Call: func(from, contract common.Address, input []byte) error {
			_, err := d.Exec(from, contract, input)
			return err
		}}
	}
	for i := range stage.Keys {
		stage.Keys[i] = d.Accounts[i]
	}
	return stage
}
