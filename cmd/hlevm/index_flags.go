package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/network"
)

// This file reads the flags that index and refresh turn into library values.

const (
	// maxABIFile leaves room for an artifact that includes its syntax tree.
	maxABIFile    = 32 << 20
	maxTokensFile = 8 << 20
)

func abiFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "abi", Usage: "make a table for each event in `[ADDRESS=]FILE`: an ABI, or a Foundry or Hardhat artifact"}
}

func tokensFlag() cli.Flag {
	return &cli.StringFlag{Name: "tokens", DefaultText: "ask the API", Usage: "take Core's tokens from `FILE`, a saved spotMeta reply"}
}

func storeOptions(c *cli.Context) (indexer.StoreOptions, error) {
	options := indexer.StoreOptions{Log: logger(c), Refetch: c.Bool("refetch")}
	var err error
	if options.Filter.Addresses, err = addressListFlag(c, "address"); err != nil {
		return options, err
	}
	if options.Filter.Tables, err = listFlag(c, "tables"); err != nil {
		return options, err
	}
	if options.ABIs, err = readABIs(c); err != nil {
		return options, err
	}
	if file := projectOf(c.App); file != nil {
		if options, err = withProject(c, file, options); err != nil {
			return options, usageError{err}
		}
	}
	if err := open.CheckOptions(options); err != nil {
		return options, usageError{err}
	}
	return options, nil
}

// readABIs reads the files of --abi.
func readABIs(c *cli.Context) (abis []indexer.ABI, err error) {
	for _, given := range c.StringSlice("abi") {
		abi, err := readABI(c.Context, given)
		if err != nil {
			return nil, err
		}
		abis = append(abis, abi)
	}
	return abis, nil
}

func readABI(ctx context.Context, given string) (abi indexer.ABI, err error) {
	path := given
	if text, rest, ok := strings.Cut(given, "="); ok && strings.HasPrefix(strings.ToLower(text), "0x") {
		address, err := network.ParseAddress(text)
		if err != nil {
			return abi, usagef("--abi: %w", err)
		}
		path, abi.Address = rest, &address
	}
	abi.Name, _, _ = strings.Cut(filepath.Base(path), ".")
	if abi.JSON, err = userfile.Read(ctx, path, maxABIFile); err != nil {
		return abi, fmt.Errorf("--abi: %w", err)
	}
	return abi, nil
}

// tokenLister returns what lists Core's tokens: --tokens, or else the API.
func tokenLister(c *cli.Context, net network.Network) (func(context.Context) ([]hypercore.Token, error), error) {
	if !c.IsSet("tokens") {
		return tokensFrom(hypercore.NewClient(net)), nil
	}
	file, err := userfile.Read(c.Context, c.String("tokens"), maxTokensFile)
	if err != nil {
		return nil, fmt.Errorf("--tokens: %w", err)
	}
	meta, err := hypercore.ParseSpotMeta(net, userfile.Text(file))
	if err != nil {
		return nil, fmt.Errorf("--tokens %s: %w", c.String("tokens"), err)
	}
	return func(context.Context) ([]hypercore.Token, error) { return meta.Tokens, nil }, nil
}

func tokensFrom(core *hypercore.Client) func(context.Context) ([]hypercore.Token, error) {
	return func(ctx context.Context) ([]hypercore.Token, error) {
		meta, err := core.SpotMeta(ctx)
		if err != nil {
			return nil, err
		}
		return meta.Tokens, nil
	}
}

// metadataClient returns the RPC to ask for tokens' names: --rpc, or the first that is a source,
// or else the network's. A run that reads only local files asks none unless --rpc names one.
func metadataClient(c *cli.Context, net network.Network, sources []indexer.Source) *evm.Client {
	given := c.String("rpc") != ""
	online := given
	for _, source := range sources {
		if endpoint, ok := source.(*rpc.Source); ok {
			// A source's own client shares its rate. Another source may have no eth_call, as hlevm serve has not.
			if client := endpoint.Client(); !given || client.Network().RPC == net.RPC {
				return client
			}
		}
		_, local := source.(indexer.Lister)
		online = online || !local
	}
	if !online {
		return nil
	}
	if c.IsSet("rate") {
		return evm.NewClient(net, evm.WithRateLimit(perMinute(c, "rate", 0)))
	}
	return evm.NewClient(net)
}

func indexSpan(c *cli.Context) (span indexer.Span, err error) {
	span.Follow = c.Bool("follow")
	if c.IsSet("from") {
		if span.From, span.Since, _, err = parseBlockOrTime(c.String("from")); err != nil {
			return span, usagef("--from: %w", err)
		}
		if span.From == 0 && span.Since.IsZero() {
			logger(c).Info("starting at block 1: the genesis block is in no archive, and cannot be verified")
			span.From = 1
		}
	}
	if c.IsSet("to") {
		if span.To, _, span.Before, err = parseBlockOrTime(c.String("to")); err == nil && span.To == 0 && span.Before.IsZero() {
			err = errors.New("the first block is 1")
		}
		if err != nil {
			return span, usagef("--to: %w", err)
		}
	}
	if c.IsSet("last") {
		if span.Last, err = parseBlockNumber(c.String("last")); err != nil || span.Last == 0 {
			return span, usagef("--last takes a number of blocks, such as 1000")
		}
	}
	if err := span.Validate(); err != nil {
		return span, usageError{err}
	}
	return span, nil
}

func retainFlag() cli.Flag {
	return &cli.StringFlag{Name: "retain", DefaultText: "everything", Usage: "prune all but the newest `N` blocks, or an age such as 12h, 30d or 8w"}
}

// retention reads --retain, or else the project's setting. The setting applies only with
// --follow, so that a single run can fetch pruned blocks again.
func retention(c *cli.Context) (indexer.Retention, error) {
	if file := projectOf(c.App); !c.IsSet("retain") && file != nil {
		switch keep, err := file.Retention(); {
		case err != nil:
			return keep, usageError{err}
		case c.Bool("follow") && !c.IsSet("parquet"):
			return keep, nil
		}
	}
	if !c.IsSet("retain") {
		return indexer.Retention{}, nil
	}
	if c.IsSet("parquet") {
		return indexer.Retention{}, usagef("--retain prunes a database: to drop old Parquet files, delete them")
	}
	keep, err := indexer.ParseRetention(c.String("retain"))
	if err != nil {
		return keep, usagef("--retain: %w", err)
	}
	return keep, nil
}

// asksForPruned reports whether the command line names blocks to take once, which then
// include pruned ones. A follower's --from only says where it once began.
func asksForPruned(c *cli.Context) bool {
	return (c.IsSet("from") || c.IsSet("last")) && !c.Bool("follow") && !c.IsSet("retain")
}
