package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/network"
)

// This file has the Parquet flags that index and export share, and what index does for --parquet.

func shardFlag() cli.Flag {
	return &cli.StringFlag{Name: "shard", Usage: "write only every N-th Parquet file, as shard `I/N`; I counts from 0 or from 1"}
}

func fileBlocksFlag() cli.Flag {
	return &cli.StringFlag{Name: "file-blocks", DefaultText: fmt.Sprint(parquet.DefaultFileBlocks), Usage: "`N` blocks in a Parquet file; the dataset remembers"}
}

func withoutTokensFlag() cli.Flag {
	return &cli.BoolFlag{Name: "without-tokens", Usage: "write Parquet without Core's token list; a run that has it writes those blocks again"}
}

var parquetFlagNames = []string{"shard", "file-blocks", "without-tokens"}

func parquetOptions(c *cli.Context) (options parquet.Options, err error) {
	options.WithoutTokens = c.Bool("without-tokens")
	if c.IsSet("shard") {
		if options.Shard, err = parquet.ParseShard(c.String("shard")); err != nil {
			return options, usagef("--shard: %w", err)
		}
	}
	if c.IsSet("file-blocks") {
		if options.FileBlocks, err = parseBlockNumber(c.String("file-blocks")); err != nil || options.FileBlocks == 0 {
			return options, usagef("--file-blocks takes a number of blocks, such as 10_000")
		}
	}
	if err := options.Validate(); err != nil {
		return options, usageError{err}
	}
	return options, nil
}

// indexIntoParquet runs the index for --parquet.
func indexIntoParquet(c *cli.Context, net network.Network, keep indexer.StoreOptions, config indexer.Config) (indexer.Result, error) {
	options, err := parquetOptions(c)
	if err != nil {
		return indexer.Result{}, err
	}
	if c.IsSet("core-ledger") {
		return indexer.Result{}, usagef("--core-ledger changes rows that are already stored, which Parquet files cannot do: index into a database, and write that with hlevm export --format parquet")
	}
	if options.WithoutTokens && c.IsSet("tokens") {
		return indexer.Result{}, usagef("--tokens and --without-tokens contradict each other: give one")
	}
	if c.IsSet("db") && c.String("db") != os.Getenv("HLEVM_DB") {
		return indexer.Result{}, usagef("--db and --parquet both say where to write: give one (hlevm export writes a database as Parquet)")
	}
	store, err := parquet.Open(c.Context, c.String("parquet"), net, config.Tokens, keep, options)
	if errors.Is(err, parquet.ErrNoTokens) && c.Err() == nil {
		err = fmt.Errorf("%w; give --tokens FILE, or --without-tokens to write NULL for what depends on it", err)
	}
	if err != nil {
		return indexer.Result{}, err
	}
	savesOnStop.Store(true)
	return store.Run(c.Context, config)
}
