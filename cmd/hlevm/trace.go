package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/calltree"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

func traceCommand() *cli.Command {
	return &cli.Command{
		Name:      "trace",
		Usage:     "show a transaction's calls, events and errors, and what it asks of Core",
		ArgsUsage: "HASH",
		Description: `The trace comes from --state, or else from an RPC that has debug_traceTransaction: the devnet,
a server with a state, or a provider. The official RPC has none. The token standards and the
system contracts are decoded, and so are --abi and the project's contracts.
To learn whether a transfer or an action arrived on the other side, use hlevm bridge trace.

  hlevm trace 0x5c50…2060 --state state/
  hlevm trace 0x5c50…2060 --rpc http://127.0.0.1:8547/evm --abi out/Vault.sol/Vault.json`,
		Flags: append([]cli.Flag{
			databaseFlag(),
			&cli.StringSliceFlag{Name: "abi", Usage: "decode with `[ADDRESS=]FILE`: an ABI, or a Foundry or Hardhat artifact"},
		}, servedStateFlags("run the transaction again on the state in `DIR`, with its block from --db")...),
		Action: runTrace,
	}
}

func runTrace(c *cli.Context) error {
	if err := wantArgs(c, 1, 1); err != nil {
		return err
	}
	word := strings.TrimSpace(c.Args().First())
	hash, isHash := parseHash(word)
	if _, err := strconv.ParseUint(word, 10, 32); err == nil {
		return usagef("hlevm trace takes a transaction's hash; for the journal's operation %s, use hlevm bridge trace %[1]s", word)
	} else if !isHash {
		return usagef("the argument is not a transaction's hash: want 0x and 64 hex digits")
	}
	// The project's state is held while it is followed, so an RPC that was named comes first.
	if !c.IsSet("rpc") || projectsRPC(c) {
		if err := stateFromProject(c); err != nil {
			return err
		}
	}
	from := traceFromRPC
	if wantsReplay(c) {
		from = traceFromState
	}
	tree, err := from(c, hash)
	if errors.Is(err, calltree.ErrNotFound) {
		return fmt.Errorf("%w. For a hash of Core's, use hlevm bridge trace --account ADDRESS", err)
	} else if err != nil {
		return err
	}
	if c.Bool("json") {
		return term.JSON(c.App.Writer, tree)
	}
	if err := tree.Print(c.App.Writer); err != nil || !tree.InvolvesCore() {
		return err
	}
	_, err = fmt.Fprintf(c.App.Writer, "\nThis is the EVM's side. For Core's: hlevm bridge trace %s\n", hash)
	return err
}

// projectsRPC reports whether --rpc is the one in the project's file.
func projectsRPC(c *cli.Context) bool {
	file := projectOf(c.App)
	if file == nil {
		return false
	}
	url, err := file.RPC()
	return err == nil && url == c.String("rpc")
}

func traceDecoder(c *cli.Context, net network.Network) (*calltree.Decoder, error) {
	var options indexer.StoreOptions
	var err error
	if file := projectOf(c.App); file != nil {
		if options, err = file.Options(c.Context); err != nil {
			return nil, usageError{err}
		}
	}
	abis, err := readABIs(c)
	if err != nil {
		return nil, err
	}
	decoder, err := calltree.NewDecoder(net, append(options.ABIs, abis...), options.Project)
	if err != nil {
		return nil, usageError{err}
	}
	return decoder, nil
}

func traceFromRPC(c *cli.Context, hash common.Hash) (*calltree.Tree, error) {
	if c.IsSet("source") {
		return nil, usagef("--source needs --state DIR; to ask a node, name it with --rpc")
	}
	net, err := chosenNetwork(c)
	if err != nil {
		return nil, err
	}
	decoder, err := traceDecoder(c, net)
	if err != nil {
		return nil, err
	}
	tree, err := decoder.Fetch(c.Context, evm.NewClient(net), hash)
	if errors.Is(err, calltree.ErrNoTraces) {
		return nil, fmt.Errorf("%w\nName one that has with --rpc, or a replayed state with --state. To follow a transfer between Core and the EVM, hlevm bridge trace needs neither", err)
	}
	return tree, err
}

func traceFromState(c *cli.Context, hash common.Hash) (tree *calltree.Tree, err error) {
	index, err := openIndex(c)
	if err != nil {
		return nil, err
	}
	defer index.Close()
	decoder, err := traceDecoder(c, index.Network())
	if err != nil {
		return nil, err
	}
	served, err := openServedState(c, index.Network())
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, served.close()) }()
	return decoder.Replay(c.Context, served.state, index, served.sources, hash)
}
