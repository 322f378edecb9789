package main

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge/watch"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/internal/transport/webhook"
)

func watchCommand() *cli.Command {
	return &cli.Command{
		Name: "watch", Usage: "report what accounts receive and send, on Core and on the EVM", ArgsUsage: "ADDRESS...",
		Description: `Prints a line for each event until interrupted, or JSON Lines with --json. With --cursor,
nothing is missed between runs. An event may come twice, and then has the same id.
HYPE that a contract pays is not seen, since only traces show it.

  hlevm watch 0x… --since 24h
  HLEVM_WEBHOOK_SECRET=whsec_… hlevm watch 0x… --cursor seen.json --webhook https://example.com/in`,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "cursor", Usage: "keep each account's place in `FILE`, and go on from there"},
			&cli.StringFlag{Name: "since", DefaultText: "now", Usage: "start accounts that the cursor lacks at `TIME`: 2025-06-01, 2025-06-01T12:30 (UTC), or an age such as 90m or 7d"},
			&cli.StringFlag{Name: "webhook", EnvVars: []string{"HLEVM_WEBHOOK_URL"}, Usage: "post each event to `URL`, signed with " + webhook.SecretVariable + ", and print it once it is taken"},
			&cli.StringSliceFlag{Name: "source", DefaultText: "rpc", Usage: "take blocks from `SOURCE`, as index does; several are tried in order"},
			&cli.UintFlag{Name: "poll-weight", Value: 600, Usage: "spend at most `PER_MINUTE` of the API's weight on polling, at 20 a ledger"},
		},
		Action: runWatch,
	}
}

func runWatch(c *cli.Context) error {
	config, err := watchConfig(c)
	if err != nil {
		return err
	}
	defer open.CloseSources(config.Sources) //nolint:errcheck // they were only read
	post := watch.Handler(func(context.Context, watch.Event) error { return nil })
	if c.IsSet("webhook") {
		if post, err = watch.Webhook(c.String("webhook"), os.Getenv(webhook.SecretVariable), config.Log); err != nil {
			return usageError{err}
		}
	}
	config.OnReady = func() {
		text := "watching; press Ctrl-C to stop"
		if config.Cursor == "" {
			text += ". Without --cursor, a later run misses what happens before it"
		}
		config.Log.Info(text)
	}
	err = watch.Run(c.Context, config, func(ctx context.Context, e watch.Event) error {
		if err := post(ctx, e); err != nil {
			return err
		}
		return printLine(c, eventText(e), e)
	})
	if errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func watchConfig(c *cli.Context) (config watch.Config, err error) {
	for _, arg := range c.Args().Slice() {
		address, err := addressArg("ADDRESS", arg)
		if err != nil {
			return config, err
		}
		config.Accounts = append(config.Accounts, address)
	}
	config.Log, config.Cursor, config.PollWeight = logger(c), c.String("cursor"), int(min(c.Uint("poll-weight"), 1e6))
	switch {
	case c.NArg() == 0:
		return config, wantArgs(c, 1, watch.MaxAccounts)
	case c.NArg() > watch.MaxAccounts:
		return config, usagef("a watcher takes at most %d accounts, not %d: run several, each with its own --cursor", watch.MaxAccounts, c.NArg())
	case c.IsSet("cursor") && config.Cursor == "":
		return config, usagef("--cursor is empty")
	case config.PollWeight < 20:
		return config, usagef("--poll-weight must be at least 20, which is one ledger a minute")
	}
	if c.IsSet("since") {
		if config.Since, err = parseSince(c.String("since"), time.Now()); err != nil {
			return config, usagef("--since: %w", err)
		}
	}
	if config.Network, err = chosenNetwork(c); err != nil {
		return config, err
	}
	config.Sources, err = open.Sources(c.Context, config.Network, c.StringSlice("source"), open.SourceOptions{MayBeEmpty: true})
	return config, err
}
