package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/internal/term"
	"github.com/hlevm/hlevm/network"
)

func init() { register(indexCommand) }

func indexCommand() *cli.Command {
	return &cli.Command{
		Name:  "index",
		Usage: "verify blocks and store them in a database",
		Description: `With no range, a folder is indexed for what it holds. A remote source resumes the
database, or gives a new one the last 100 blocks. Running again fills gaps, and takes
a block again if a source knows more of it.

  hlevm index --last 1000
  hlevm index --source s3 --from 1 --cache blocks/
  hlevm index --source ~/hl/data/evm_block_and_receipts --source s3 --follow`,
		Flags: []cli.Flag{
			&cli.StringSliceFlag{Name: "source", DefaultText: "rpc", Usage: "`S` is a folder or file, s3, s3://BUCKET[/PREFIX], rpc or an http(s) URL; several are tried in order"},
			databaseFlag(),
			&cli.StringFlag{Name: "from", Usage: "first block `N`"},
			&cli.StringFlag{Name: "to", DefaultText: "the head", Usage: "last block `N`"},
			&cli.StringFlag{Name: "last", Usage: "the last `N` blocks"},
			&cli.BoolFlag{Name: "follow", DisableDefaultText: true, Usage: "go on with new blocks until interrupted"},
			&cli.StringFlag{Name: "cache", Usage: "keep the files fetched from S3 in `DIR`, and look there first"},
			&cli.UintFlag{Name: "rate", DefaultText: "100 on Hyperliquid's endpoints, else no limit", Usage: "most RPC requests `PER_MINUTE`; 0 lifts the limit"},
		},
		Action: runIndex,
	}
}

func runIndex(c *cli.Context) error {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	net, err := chosenNetwork(c)
	if err != nil {
		return err
	}
	config, err := indexConfig(c, net)
	if err != nil {
		return err
	}
	store, closer, err := open.Store(c.Context, net, c.String("db"))
	if err != nil {
		return err
	}
	meter := &indexMeter{bar: term.NewProgress(c.App.ErrWriter, "indexing"), log: config.Log}
	config.OnProgress = meter.update

	start := time.Now()
	result, err := indexer.Run(c.Context, store, config)
	meter.bar.Clear()
	if closeErr := closer.Close(); err == nil {
		err = closeErr
	}
	switch interrupted := errors.Is(err, context.Canceled); {
	case interrupted && !config.Span.Follow:
		return fmt.Errorf("interrupted, with %s stored; run the same command again to resume", countBlocks(result.Added.Count()))
	case err != nil && !interrupted:
		if len(result.Added) > 0 {
			config.Log.Info(fmt.Sprintf("stored %s: %s", countBlocks(result.Added.Count()), result.Added))
		}
		return err
	}
	return printIndexResult(c, result, time.Since(start))
}

func indexConfig(c *cli.Context, net network.Network) (config indexer.Config, err error) {
	config.Log = logger(c)
	if config.Span, err = indexSpan(c); err != nil {
		return config, err
	}
	options := open.SourceOptions{Rate: int(min(c.Uint("rate"), 1<<30)), Cache: c.String("cache"), MayBeEmpty: config.Span.Follow}
	if c.IsSet("rate") && options.Rate == 0 {
		options.Rate = rpc.Unlimited
	}
	if config.Sources, err = open.Sources(c.Context, net, c.StringSlice("source"), options); err != nil {
		return config, err
	}
	core := hypercore.NewClient(net)
	config.Tokens = func(ctx context.Context) ([]hypercore.Token, error) {
		meta, err := core.SpotMeta(ctx)
		if err != nil {
			return nil, err
		}
		return meta.Tokens, nil
	}
	return config, nil
}

func indexSpan(c *cli.Context) (indexer.Span, error) {
	span := indexer.Span{Follow: c.Bool("follow")}
	for _, flag := range []struct {
		name  string
		value *uint64
	}{{"from", &span.From}, {"to", &span.To}, {"last", &span.Last}} {
		if !c.IsSet(flag.name) {
			continue
		}
		n, err := parseBlockNumber(c.String(flag.name))
		switch {
		case err != nil:
			return span, usagef("--%s: %w", flag.name, err)
		case n == 0 && flag.name != "from":
			return span, usagef("--%s must be at least 1", flag.name)
		case n == 0:
			logger(c).Info("starting at block 1: the genesis block is in no archive, and cannot be verified")
		}
		*flag.value = max(n, 1)
	}
	if err := span.Validate(); err != nil {
		return span, usageError{err}
	}
	return span, nil
}

// parseBlockNumber reads decimal or 0x hex. A leading zero does not make it octal.
func parseBlockNumber(s string) (uint64, error) {
	digits, base := strings.ReplaceAll(s, "_", ""), 10
	if rest, ok := strings.CutPrefix(digits, "0x"); ok {
		digits, base = rest, 16
	}
	n, err := strconv.ParseUint(digits, base, 63)
	if err != nil {
		return 0, fmt.Errorf("%q is not a block number such as 6123 or 18_000_001", shorten(s))
	}
	return n, nil
}

func countBlocks(n uint64) string {
	if n == 1 {
		return "1 block"
	}
	return term.Count(n) + " blocks"
}

func printIndexResult(c *cli.Context, result indexer.Result, took time.Duration) error {
	gaps := result.Coverage.Gaps()
	if c.Bool("json") {
		return term.JSON(c.App.Writer, struct {
			Added     uint64         `json:"added"`
			Reindexed uint64         `json:"reindexed"`
			Coverage  indexer.Ranges `json:"coverage"`
			Gaps      indexer.Ranges `json:"gaps"`
		}{result.Added.Count(), result.Reindexed.Count(), append(indexer.Ranges{}, result.Coverage...), append(indexer.Ranges{}, gaps...)})
	}
	summary := fmt.Sprintf("Indexed %s in %s", countBlocks(result.Added.Count()), took.Round(10*time.Millisecond))
	if n := result.Reindexed.Count(); n > 0 {
		summary += fmt.Sprintf(", and took %s again from a source that knows more", countBlocks(n))
	}
	fmt.Fprintf(c.App.Writer, "%s.\nCoverage: %s\n", summary, result.Coverage)
	if len(gaps) > 0 {
		fmt.Fprintf(c.App.Writer, "Gaps: %s (%s)\n", gaps, countBlocks(gaps.Count()))
	}
	return nil
}
