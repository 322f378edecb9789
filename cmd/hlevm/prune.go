package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/postgres"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
)

func pruneCommand() *cli.Command {
	return &cli.Command{
		Name:  "prune",
		Usage: "remove a database's old blocks, and free their space",
		Description: `Tokens' balances stay as they are, and indexing may go on meanwhile. A pruned block comes
back only if hlevm index names it with --from or --last, without --follow.
To prune as the chain grows, use hlevm index --follow --retain.

  hlevm prune --before 2026-01-01 --dry-run
  hlevm prune --before 20_000_000`,
		Flags: []cli.Flag{
			databaseFlag(),
			&cli.StringFlag{Name: "before", Usage: "the first block `N` to keep, or a date such as 2025-06-01 or 2025-06-01T12:30 (UTC)"},
			&cli.BoolFlag{Name: "dry-run", Usage: "only say which blocks would go"},
			&cli.BoolFlag{Name: "keep-space", Usage: "leave the space for new blocks"},
			&cli.BoolFlag{Name: "lock-tables", Usage: "give PostgreSQL's space back too, by VACUUM FULL; indexers and readers wait meanwhile"},
		},
		Action: runPrune,
	}
}

func runPrune(c *cli.Context) (err error) {
	if err := wantArgs(c, 0, 0); err != nil {
		return err
	}
	if !c.IsSet("before") {
		return usagef("prune needs --before, with the first block or date to keep")
	}
	if c.Bool("keep-space") && c.Bool("lock-tables") {
		return usagef("--keep-space leaves the space, and --lock-tables gives it back: give one")
	}
	bar := term.NewProgress(c.App.ErrWriter, "pruning")
	options := sqldb.PruneOptions{DryRun: c.Bool("dry-run"), KeepSpace: c.Bool("keep-space"), LockTables: c.Bool("lock-tables"), Log: logger(c), OnProgress: bar.Set}
	if options.Before, options.BeforeTime, _, err = parseBlockOrTime(c.String("before")); err != nil {
		return usagef("--before: %w", err)
	}
	if options.Before == 0 && options.BeforeTime.IsZero() {
		return usagef("--before: the first block is 1")
	}
	index, err := openIndex(c)
	if err != nil {
		return err
	}
	if err := index.Close(); err != nil { // it was opened only to check --network
		return err
	}
	savesOnStop.Store(true)
	result, err := open.Prune(c.Context, c.String("db"), options)
	bar.Clear()
	switch {
	case err != nil && c.Err() != nil, errors.Is(err, context.Canceled):
		return interrupted(result.Removed, "pruned")
	case err != nil && len(result.Removed) > 0:
		return fmt.Errorf("%w (blocks %s are pruned)", err, result.Removed)
	case err != nil:
		return err
	case c.Bool("json"):
		return term.JSON(c.App.Writer, result)
	}
	printPruned(c, options, result)
	return nil
}

func printPruned(c *cli.Context, options sqldb.PruneOptions, result sqldb.PruneResult) {
	w, removed := c.App.Writer, fmt.Sprintf("%s: %s", countBlocks(result.Removed.Count()), result.Removed)
	switch {
	case len(result.Removed) == 0:
		fmt.Fprintln(w, "No stored block is that old.")
	case options.DryRun:
		fmt.Fprintf(w, "Would prune %s.\n", removed)
	default:
		fmt.Fprintf(w, "Pruned %s.\n", removed)
	}
	fmt.Fprintf(w, "Coverage: %s\n", result.Coverage)
	if options.DryRun {
		return
	}
	fmt.Fprintf(w, "Size: %s, from %s\n", byteSize(result.BytesAfter), byteSize(result.BytesBefore))
	switch {
	case result.Shrunk || options.KeepSpace:
	case postgres.IsLocation(c.String("db")):
		fmt.Fprintln(w, "New blocks fill the freed space. To give it back, prune once more with --lock-tables, which makes indexers and readers wait.")
	default:
		fmt.Fprintln(w, "An older hlevm made this file, so it shrinks only while nothing indexes into it. New blocks fill the freed space; to give it back, stop the indexer and prune once more.")
	}
}
