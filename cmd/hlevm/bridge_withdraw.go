package main

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/rules"
)

// withdrawalTimeout is a withdrawal's default --timeout. The ledger shows a withdraw3 after about 5 minutes.
const withdrawalTimeout = 10 * time.Minute

func bridgeWithdrawCommand() *cli.Command {
	command := bridgeTransferCommand(bridge.Withdraw, "take USDC from Core to another chain", `It goes over Circle's CCTP or Hyperliquid's bridge to Arbitrum, whichever Hyperliquid uses at present.
hlevm cannot see the other chain, so it shows that the USDC has departed, and never that it has arrived.

  hlevm bridge withdraw 250 USDC --chain base
  hlevm bridge withdraw all --chain arbitrum --source-dex perps --to ADDRESS

The chains are `+strings.Join(bridge.Chains(), ", ")+".",
		append(bridgeSourceFlags(),
			&cli.StringFlag{Name: "chain", Usage: "the chain's `NAME`, which is required"},
			&cli.StringFlag{Name: "to", DefaultText: "the sender", Usage: "the recipient's `ADDRESS` on that chain; on Solana, a USDC token account"},
			&cli.StringFlag{Name: "route", DefaultText: "Hyperliquid's", Usage: "the `ROUTE`: cctp, or bridge, which goes only from perps to Arbitrum"},
		)...)
	command.ArgsUsage = "AMOUNT [USDC]"
	for _, flag := range command.Flags {
		if timeout, ok := flag.(*cli.DurationFlag); ok && timeout.Name == "timeout" {
			timeout.Value = withdrawalTimeout
		}
	}
	return command
}

// bridgeExit reads where a withdrawal goes.
func bridgeExit(c *cli.Context) (*bridge.Exit, error) {
	if !c.IsSet("chain") {
		return nil, usagef("to which chain? Give --chain with one of %s", strings.Join(bridge.Chains(), ", "))
	}
	if _, err := rules.FindChain(c.String("chain")); err != nil {
		return nil, usagef("--chain: %w", err)
	}
	exit := &bridge.Exit{Chain: c.String("chain"), Recipient: strings.TrimSpace(c.String("to")), Route: hypercore.USDCRoute(strings.ToLower(c.String("route")))}
	switch {
	case c.IsSet("to") && exit.Recipient == "":
		return nil, usagef("--to is empty")
	case c.IsSet("route") && exit.Route == "":
		return nil, usagef("--route is empty: want cctp or bridge")
	}
	return exit, nil
}

// withdrawalEnd says who is paid by a withdrawal, and where.
func withdrawalEnd(w *bridge.Withdrawal) string {
	return fmt.Sprintf("%s on %s", cmp.Or(w.Recipient, "an address that the ledger does not name"), withdrawalChain(w))
}

func withdrawalChain(w *bridge.Withdrawal) string {
	chain, _ := rules.FindChain(w.Chain)
	return cmp.Or(chain.Name, w.Chain)
}

// withdrawalHeadline is the first line about a withdrawal. It is empty if the usual one will do.
func withdrawalHeadline(t bridge.Transfer) string {
	switch w := t.Withdrawal; {
	case w == nil:
	case t.InDoubt():
		return fmt.Sprintf("In doubt: the %s USDC has left Core, and CCTP may not have taken it.", t.Sent)
	case t.Status == bridge.Departed:
		return fmt.Sprintf("Departed: %s USDC has left Hyperliquid, and %s is due on %s.", t.Sent, w.Due, withdrawalChain(w))
	case t.Status == bridge.Included:
		return fmt.Sprintf("Included: %s USDC has left Core for %s, and that CCTP took it is unconfirmed.", t.Sent, withdrawalChain(w))
	case t.Status == bridge.Waiting:
		return fmt.Sprintf("Waiting: %s USDC has not been seen to leave Hyperliquid for %s.", t.Sent, withdrawalChain(w))
	}
	return ""
}
