package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

func indexCommand() *cli.Command {
	return &cli.Command{
		Name:  "index",
		Usage: "verify blocks and store them in a database, or as Parquet",
		Description: `With no range, it takes all that a folder or another index holds. A remote source
resumes the database, or gives a new one the last 100 blocks. Running again fills gaps,
and takes a block again if a source knows more of it. With a project file (see hlevm
init), it starts at the project's first block, and fills in what the file has gained.

  hlevm index --last 1000
  hlevm index --source s3 --from 2025-06-01 --to 2025-06-30 --tables token_transfers
  hlevm index --source ~/hl/data/evm_block_and_receipts --source s3 --follow
  hlevm index --source s3 --state state/ --follow --serve 127.0.0.1:8547
  hlevm index --source s3 --from 1 --to 50_000_000 --parquet s3://my-lake/hyperevm --shard 3/16`,
		Flags: slices.Concat(
			under("Which blocks",
				&cli.StringSliceFlag{Name: "source", DefaultText: "rpc", Usage: "take blocks from `SOURCE`: a folder or file, s3, s3://BUCKET[/PREFIX], rpc, an http(s) URL, or another index; several are tried in order"},
				&cli.StringFlag{Name: "from", Usage: "first block `N`, or a date such as 2025-06-01 or 2025-06-01T12:30 (UTC)"},
				&cli.StringFlag{Name: "to", DefaultText: "the head", Usage: "last block `N`, or a date, which is included"},
				&cli.StringFlag{Name: "last", Usage: "the last `N` blocks"},
				&cli.BoolFlag{Name: "follow", Usage: "go on with new blocks until interrupted"},
				&cli.StringFlag{Name: "cache", Usage: "keep the files fetched from S3 in `DIR`, and look there first"},
				&cli.UintFlag{Name: "rate", DefaultText: "100 on Hyperliquid's endpoints, else no limit", Usage: "most RPC requests `PER_MINUTE`; 0 lifts the limit"},
				&cli.BoolFlag{Name: "refetch", Usage: "fetch again the blocks that --scan bloom kept no row for, or that an older hlevm stored and no migration could complete"},
			),
			under("What to keep",
				&cli.StringSliceFlag{Name: "tables", DefaultText: "all", Usage: "keep only each `TABLE`, which may be an event's; commas separate several; the database remembers"},
				&cli.StringSliceFlag{Name: "address", Usage: "keep only what concerns the contract `ADDRESS`; the database remembers"},
				&cli.StringFlag{Name: "scan", DefaultText: "as last time; at first bloom for a project of only logs, else blocks", Usage: "`HOW` to find a filter's blocks: blocks verifies each one; bloom proves from the headers which to read; logs trusts eth_getLogs to name them"},
				abiFlag(), coreLedgerFlag(), tokensFlag(), retainFlag(), dropFlag(),
			),
			under("Where to",
				databaseFlag(),
				&cli.StringFlag{Name: "parquet", Usage: "write Parquet files to `DIR` or s3://BUCKET[/PREFIX], in place of a database"},
				shardFlag(), fileBlocksFlag(), withoutTokensFlag(),
			),
			under("Traces", append(replayFlags(), tracesFlag())...),
			under("Serving",
				&cli.StringFlag{Name: "metrics", Usage: "serve Prometheus /metrics and /healthz on `HOST:PORT`, such as 127.0.0.1:9100"},
			),
			indexServeFlags(),
		),
		Action: runIndex,
	}
}

func runIndex(c *cli.Context) (err error) {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	net, err := chosenNetwork(c)
	if err != nil {
		return err
	}
	if err := checkReplayFlags(c); err != nil {
		return err
	}
	config, err := indexConfig(c, net)
	if err != nil {
		return err
	}
	defer open.CloseSources(config.Sources) //nolint:errcheck // they were only read
	options, err := storeOptions(c)
	if err != nil {
		return err
	}
	options.Refill = asksForPruned(c)
	if options.Refetch && config.ScanLogs {
		return usagef("--refetch takes stored blocks again, and --scan logs looks only for new ones: leave out --scan")
	}
	config.Contracts = options.Filter.Addresses
	if config.Tracer, err = providerTracer(c, net, config); err != nil {
		return err
	}
	meter := &indexMeter{bar: term.NewProgress(c.App.ErrWriter, "indexing"), log: config.Log}
	config.OnProgress = meter.update
	stopMetrics, err := indexMetrics(c, &config)
	if err != nil {
		return err
	}
	defer stopMetrics()

	server, err := newIndexServer(c)
	if err != nil {
		return err
	}
	state, err := startReplay(c, net, config)
	if err != nil {
		return errors.Join(err, server.close())
	}
	if state.State != nil {
		defer func() { err = state.end(err) }()
		config.Tracer = state.State
	}
	options.Traces = config.Tracer != nil

	defer func() { err = errors.Join(server.close(), err) }() // before the state closes

	into, heap := server.indexIntoDatabase, databaseHeap
	if c.IsSet("parquet") {
		into, heap = indexIntoParquet, parquetHeap
	}
	tuneCollector(heap + state.heap)
	start := time.Now()
	result, cloned, err := copyIndex(c, net, options, config)
	if err == nil && !cloned {
		result, err = into(c, net, options, config)
	}
	meter.bar.Clear()
	var stopped error
	if stop, ok := errors.AsType[*indexer.TraceError](err); ok {
		stopped, err = tracesStopped{stop}, without(err, stop)
	}
	switch canceled := errors.Is(err, context.Canceled); {
	case canceled && (!config.Span.Follow || c.IsSet("to")):
		return interrupted(result.Added, "stored")
	case err != nil && !canceled:
		if len(result.Added) > 0 {
			config.Log.Info(fmt.Sprintf("stored %s: %s", countBlocks(result.Added.Count()), result.Added))
		}
		return err
	}
	return cmp.Or(printStored(c, "Indexed", result, time.Since(start)), stopped)
}

// without returns a joined error with one of its parts taken out.
func without(err, part error) (rest error) {
	if !errors.Is(err, part) {
		return err
	}
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return nil
	}
	for _, e := range joined.Unwrap() {
		rest = errors.Join(rest, without(e, part))
	}
	return rest
}

// checkDatabaseFlags refuses the flags that do not go with a database.
func checkDatabaseFlags(c *cli.Context) error {
	if strings.HasPrefix(c.String("db"), "s3://") {
		return usagef("a database cannot be in S3; --parquet writes files there")
	}
	return refuseWithout(c, "--parquet", parquetFlagNames...)
}

func (s *indexServer) indexIntoDatabase(c *cli.Context, net network.Network, options indexer.StoreOptions, config indexer.Config) (indexer.Result, error) {
	if err := checkDatabaseFlags(c); err != nil {
		return indexer.Result{}, err
	}
	run, err := chosenRun(c, net)
	if err != nil {
		return indexer.Result{}, err
	}
	return runOnDatabase(c, net, options, func(ctx context.Context, store indexer.Store) (indexer.Result, error) {
		return s.during(fromStoredBlocks(c, run))(ctx, store, config)
	})
}

func indexConfig(c *cli.Context, net network.Network) (config indexer.Config, err error) {
	config.Log = logger(c)
	if config.Span, err = indexSpan(c); err != nil {
		return config, err
	}
	options := open.SourceOptions{Rate: perMinute(c, "rate", rpc.Unlimited), Cache: c.String("cache"), MayBeEmpty: config.Span.Follow}
	sources, err := chosenSources(c)
	if err != nil {
		return config, err
	}
	if config.Sources, err = open.Sources(c.Context, net, sources, options); err != nil {
		return config, err
	}
	switch scan := c.String("scan"); scan {
	case "":
		config.NewHeaders = c.IsSet("serve") // its clients may subscribe to them
	case "blocks", "bloom":
		config.Scan = indexer.Scan(scan)
	case "logs":
		config.ScanLogs = true
	default:
		return config, usagef("--scan takes blocks, bloom or logs, not %q", scan)
	}
	if config.Retain, err = retention(c); err != nil {
		return config, err
	}
	config.Metadata = metadataClient(c, net, config.Sources)
	if !c.IsSet("tokens") { // that flag says that the run does not ask Core
		config.Markets = hypercore.NewClient(net)
	}
	config.Tokens, err = tokenLister(c, net)
	return config, err
}
