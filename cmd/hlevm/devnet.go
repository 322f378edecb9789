package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/transport/web"
	"github.com/hlevm/hlevm/network"
)

func devnetCommand() *cli.Command {
	return &cli.Command{
		Name:  "devnet",
		Usage: "run a local Hyperliquid: the EVM and a simulated HyperCore",
		Description: "One port serves /evm, /info and /exchange, with testnet's parameters. Without --state, each start is a new chain.\n" +
			"What would be lost on the real chain is lost here too, and logged with the reason.\n\n" +
			"  hlevm devnet\n" +
			"  hlevm devnet --fork mainnet --state fork.state",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "listen", Value: "127.0.0.1:8545", Usage: "serve on `HOST:PORT`; port 0 picks a free one"},
			hostFlag(""), corsFlag(""),
			&cli.StringFlag{Name: "archive", Usage: "write blocks in the archive's format to `DIR`, which must be empty, new or that of the chain in --state"},
			&cli.StringFlag{Name: "state", Usage: "keep the chain in `FILE`, and go on from it at the next start"},
			&cli.StringFlag{Name: "mine", Value: string(devnet.OnWork), Usage: "`WHEN` to make blocks: work makes one at once and on the timers, timer only on those, and demand on devnet_mine"},
			&cli.DurationFlag{Name: "block-time", Value: time.Second, Usage: "`DURATION` between small blocks; 0 turns the timer off"},
			&cli.DurationFlag{Name: "big-block-time", Value: time.Minute, Usage: "`DURATION` between big blocks; 0 turns the timer off"},
			&cli.BoolFlag{Name: "limits", Usage: "enforce the public endpoints' rate, batch and log-range limits"},
			&cli.StringFlag{Name: "fork", EnvVars: []string{"HLEVM_FORK"}, Usage: "start from the state of the network whose JSON-RPC is at this `URL`, or of mainnet or testnet; it is only read"},
			&cli.StringFlag{Name: "fork-api", EnvVars: []string{"HLEVM_FORK_API"}, DefaultText: "a local node's own, or else the public one", Usage: "base `URL` of that network's /info"},
			&cli.Uint64Flag{Name: "fork-block", DefaultText: "the latest", Usage: "fork at block `N`, which needs an archive node"},
		},
		Action: runDevnet,
	}
}

func devnetOptions(c *cli.Context) (devnet.Options, error) {
	o := devnet.Options{
		Listen: c.String("listen"), Archive: c.String("archive"), State: c.String("state"), Mining: devnet.Mining(c.String("mine")),
		BlockTime: c.Duration("block-time"), BigBlockTime: c.Duration("big-block-time"), Limits: c.Bool("limits"), Log: logger(c),
		Fork: devnet.Fork{RPC: c.String("fork"), API: c.String("fork-api"), Block: c.Uint64("fork-block")},
	}
	if err := checkFork(c, o.Fork); err != nil {
		return o, err
	}
	guard := web.Guard{Hosts: c.StringSlice("host"), Origins: c.StringSlice("cors")}
	if err := guard.Check(); err != nil {
		return o, usageError{err}
	}
	o.Hosts, o.Origins = strings.Join(guard.Hosts, ","), strings.Join(guard.Origins, ",")
	host, _, err := net.SplitHostPort(o.Listen)
	switch shortest := min(o.BlockTime, o.BigBlockTime); {
	case err != nil:
		return o, usagef("--listen %q: want a host and a port, such as 127.0.0.1:8545", o.Listen)
	case c.IsSet("state") && o.State == "":
		return o, usagef("give --state the name of a file")
	case o.Mining != devnet.OnWork && o.Mining != devnet.OnTimer && o.Mining != devnet.OnDemand:
		return o, usagef("--mine %q: use work, timer or demand", string(o.Mining))
	case shortest < 0 || shortest == 0 && o.Mining == devnet.OnTimer:
		return o, usagef("--block-time and --big-block-time cannot be negative, nor 0 with --mine timer")
	}
	if host != "localhost" && !net.ParseIP(host).IsLoopback() {
		o.Log.Warn("anyone who can reach this address has full control of the devnet", "listen", o.Listen)
	}
	return o, wantArgs(c, 0, 0)
}

func checkFork(c *cli.Context, f devnet.Fork) error {
	named := f.RPC == network.Mainnet().Name || f.RPC == network.Testnet().Name
	switch {
	case f == devnet.Fork{} && !c.IsSet("fork-block") && !c.IsSet("fork"):
		return nil
	case f.RPC == "":
		return usagef("give --fork a URL, mainnet or testnet")
	case !named && web.CheckURL(f.RPC) != nil:
		return usagef("--fork: %w, or mainnet or testnet", web.CheckURL(f.RPC))
	case f.API != "" && web.CheckURL(f.API) != nil:
		return usagef("--fork-api: %w", web.CheckURL(f.API))
	case c.IsSet("fork-block") && f.Block == 0:
		return usagef("--fork-block must be 1 or more")
	}
	return nil
}

func runDevnet(c *cli.Context) error {
	options, err := devnetOptions(c)
	if err != nil {
		return err
	}
	d, err := devnet.StartContext(c.Context, options)
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("%w (choose another with --listen)", err)
	}
	if err != nil {
		return err
	}
	announce := printDevnet
	if c.Bool("json") {
		announce = printDevnetJSON
	}
	if err = announce(c.App.Writer, d); err == nil {
		select {
		case <-c.Done():
		case <-d.Done():
		}
	}
	return errors.Join(err, d.Close())
}

// printDevnetJSON writes one line, so that a script can read it and go on.
func printDevnetJSON(w io.Writer, d *devnet.Devnet) error {
	type account struct {
		Address    string `json:"address"`
		PrivateKey string `json:"privateKey"`
	}
	var accounts []account
	for _, a := range d.Accounts {
		accounts = append(accounts, account{a.Address().Hex(), a.PrivateKey})
	}
	return json.NewEncoder(w).Encode(struct {
		URL      string         `json:"url"`
		RPC      string         `json:"rpc"`
		ChainID  uint64         `json:"chainId"`
		Accounts []account      `json:"accounts"`
		Network  string         `json:"network"`
		Fork     *devnet.Origin `json:"fork,omitempty"`
	}{d.URL, d.Network.RPC, d.Network.ChainID, accounts, d.Network.Name, d.Origin()})
}

func printDevnet(w io.Writer, d *devnet.Devnet) error {
	var text strings.Builder
	fmt.Fprintf(&text, "Devnet at %s (/evm, /info, /exchange), chain id %d\n\n", d.URL, d.Network.ChainID)
	if d.Resumed() {
		text.WriteString("It goes on from the chain in its state file.\n\n")
	}
	if o := d.Origin(); o != nil {
		state := "The EVM's state is that block's, and Core's is read when it is first needed."
		if !o.Pinned {
			state = "Both sides' state is read when it is first needed."
		}
		fmt.Fprintf(&text, "Forked from %s at block %d (%s, %s).\n%s\n\n", o.Network, o.Block, o.RPC, o.API, state)
	}
	text.WriteString("Accounts, funded on both sides. Everyone knows these keys: never use them on a real network.\n")
	for _, a := range d.Accounts {
		fmt.Fprintf(&text, "  %s  %s\n", a.Address(), a.PrivateKey)
	}
	fmt.Fprintf(&text, "\nGive Foundry, Hardhat and viem the URL %s.\n", d.URL)
	if o := d.Origin(); o == nil || o.Network == network.Devnet().Name {
		text.WriteString("If forge says \"invalid CREATE2 deployer bytecode\", docs/developer.md has the script to run first.\n")
	}
	fmt.Fprintf(&text, "\nTo point hlevm at it:\n  export HLEVM_NETWORK=%s HLEVM_RPC=%s HLEVM_API=%s\n  export HLEVM_PRIVATE_KEY=%s\n",
		d.Network.Name, d.Network.RPC, d.Network.API, d.Accounts[0].PrivateKey)
	_, err := io.WriteString(w, text.String())
	return err
}
