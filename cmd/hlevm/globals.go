package main

import (
	"log/slog"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

const globalCategory = "Flags of every command, anywhere on the line"

func globalFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "network", Category: globalCategory, Value: "mainnet", EnvVars: []string{"HLEVM_NETWORK"}, Usage: "the network's `NAME`: mainnet, testnet, devnet or mainnet-fork"},
		&cli.StringFlag{Name: "rpc", Category: globalCategory, EnvVars: []string{"HLEVM_RPC"}, DefaultText: "the network's", Usage: "`URL` of the EVM's JSON-RPC"},
		&cli.StringFlag{Name: "api", Category: globalCategory, EnvVars: []string{"HLEVM_API"}, DefaultText: "the network's", Usage: "base `URL` of HyperCore's /info and /exchange"},
		&cli.BoolFlag{Name: "json", Category: globalCategory, EnvVars: []string{"HLEVM_JSON"}, Usage: "print one JSON document"},
	}
}

// chosenNetwork returns --network, with the URLs of --rpc and --api in it.
func chosenNetwork(c *cli.Context) (network.Network, error) {
	n, err := network.ByName(c.String("network"))
	if err != nil {
		return n, usageError{err}
	}
	return withEndpoints(c, n)
}

func withEndpoints(c *cli.Context, n network.Network) (network.Network, error) {
	for _, override := range []struct {
		flag string
		url  *string
	}{{"rpc", &n.RPC}, {"api", &n.API}} {
		if url := c.String(override.flag); url != "" {
			if err := web.CheckURL(url); err != nil {
				return n, usagef("--%s: %w", override.flag, err)
			}
			*override.url = url
		}
	}
	return n, nil
}

// logger returns the log of progress and warnings, which goes to stderr.
func logger(c *cli.Context) *slog.Logger {
	return slog.New(term.NewLogHandler(messages{c.App}))
}
