package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/network"
)

// This file has what hlevm index does for --state.

func replayFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "state", Usage: "run every block, keep the EVM's state in `DIR`, and fill internal_transfers and the other trace tables"},
		&cli.StringFlag{Name: "genesis", Usage: "start a new state from `FILE`, in geth's alloc JSON; mainnet's and the devnet's need no flag"},
		&cli.StringFlag{Name: "dump", Usage: "start a new state from `FILE`, as hlevm state dump writes it"},
		&cli.StringFlag{Name: "dump-block", Usage: "another tool's --dump was taken after block `N`"},
		&cli.StringFlag{Name: "state-history", DefaultText: "all", Usage: "keep the past state of only the last `N` blocks"},
		stateMemoryFlag(),
	}
}

func stateMemoryFlag() cli.Flag {
	return &cli.StringFlag{Name: "state-memory", DefaultText: "1GB", Usage: "the state's memory budget, a `SIZE` of at least 256MB"}
}

// stateFromProject gives the command's unset flags of replay the values in the project's file.
func stateFromProject(c *cli.Context) error {
	file := projectOf(c.App)
	if file == nil {
		return nil
	}
	settings, err := file.State()
	if err != nil {
		return usageError{err}
	}
	for _, s := range settings {
		if c.IsSet(s.Key) || !hasFlag(c, s.Key) {
			continue
		}
		if err := c.Set(s.Key, s.Value); err != nil {
			return err
		}
		if _, _, err := stateNumbers(c); err != nil && strings.HasPrefix(err.Error(), "--"+s.Key+" ") {
			return usagef("%s:%d: %s", file.Path(), s.Line, err.Error()[len("--"):])
		}
	}
	return nil
}

// stateNumbers reads the flags of replay that are numbers. An error begins with its flag.
func stateNumbers(c *cli.Context) (options replay.Options, dumpBlock uint64, err error) {
	if c.IsSet("dump-block") {
		if dumpBlock, err = parseBlockNumber(c.String("dump-block")); err != nil || dumpBlock == 0 {
			return options, 0, usagef("--dump-block takes a block's number, such as 34_112_653")
		}
	}
	if c.IsSet("state-history") {
		if options.History, err = parseBlockNumber(c.String("state-history")); err != nil || options.History == 0 {
			return options, 0, usagef("--state-history takes a number of blocks from 1 up, such as 100_000")
		}
	}
	if options.Memory = replay.DefaultMemory; c.IsSet("state-memory") {
		if options.Memory = parseSize(c.String("state-memory")); options.Memory < replay.MinMemory {
			return options, 0, usagef("--state-memory takes a size from 256MB to 1000GB, such as 4GB or 512MiB")
		}
	}
	return options, dumpBlock, nil
}

// runningState is the state of a run. Without --state, it is the zero value.
type runningState struct {
	*replay.State
	// heap is the MiB that it adds to Go's heap.
	heap int
	// madeDir is its folder, if this run made that.
	madeDir string
}

// end closes the state after a run. One that failed before its first block leaves no folder behind.
func (s runningState) end(err error) error {
	_, next := s.Reach()
	closeErr := s.Close()
	// A second entry would be a saved case or a file of the user's, and those must stay.
	if entries, _ := os.ReadDir(s.madeDir); err != nil && next == 1 && len(entries) == 1 {
		closeErr = errors.Join(closeErr, os.RemoveAll(s.madeDir))
	}
	return errors.Join(err, closeErr)
}

// startReplay opens and starts the state that --state names.
func startReplay(c *cli.Context, net network.Network, config indexer.Config) (state runningState, err error) {
	if !wantsReplay(c) {
		return state, nil
	}
	options, dumpBlock, err := stateNumbers(c)
	switch {
	case err != nil:
		return state, err
	case dumpBlock != 0 && !c.IsSet("dump"):
		return state, usagef("--dump-block needs --dump")
	case config.ScanLogs || config.Scan == indexer.ScanBloom:
		return state, usagef("--state runs every block, and --scan %s reads only some: leave out --scan", c.String("scan"))
	}
	origin := replay.Origin{
		Genesis: c.String("genesis"), Dump: c.String("dump"), DumpBlock: dumpBlock, Sources: config.Sources, RPC: evm.NewClient(net), Log: config.Log,
	}
	if origin.Genesis == "" && net.Name == network.Devnet().Name {
		origin.Genesis = archivedGenesis(c)
	}
	dir, next := c.String("state"), uint64(0)
	if _, err := os.Lstat(dir); errors.Is(err, fs.ErrNotExist) {
		state.madeDir = dir
		if origin.Dump == "" {
			next = 1
		}
	}
	if err := checkReplaySources(c, config, next); err != nil {
		return state, err
	}
	if state.State, err = replay.Open(dir, net, options); err != nil {
		return state, err
	}
	if err := state.Start(c.Context, origin); err != nil {
		return runningState{}, state.end(err)
	}
	state.heap = int(replay.HeapShare(options.Memory) >> 20)
	return state, nil
}

// checkReplaySources refuses sources that replay cannot use, before the store has gained trace tables.
func checkReplaySources(c *cli.Context, config indexer.Config, next uint64) error {
	if !c.IsSet("parquet") {
		if index, err := open.Reader(c.Context, c.String("db")); err == nil { // it may not exist yet
			defer index.Close()
			if config.Sources, err = withStoredBlocks(c.Context, index, config.Sources); err != nil {
				return err
			}
		}
	}
	return indexer.CheckForReplay(c.Context, config, next)
}

func withStoredBlocks(ctx context.Context, index *sqldb.Reader, sources []indexer.Source) ([]indexer.Source, error) {
	stored, err := index.Recorded(ctx)
	if stored == nil {
		return sources, err
	}
	return append([]indexer.Source{stored}, sources...), nil
}

func wantsReplay(c *cli.Context) bool { return c.IsSet("state") && c.String("state") != "none" }

// checkReplayFlags takes the project's keys, and refuses a flag of replay without --state.
func checkReplayFlags(c *cli.Context) error {
	given := firstSet(c, flagNames(replayFlags()[1:])...) // before the project sets some
	if err := stateFromProject(c); err != nil {
		return err
	}
	if given != "" && !wantsReplay(c) {
		return usagef("--%s needs --state DIR", given)
	}
	return nil
}

// archivedGenesis returns the genesis that a devnet has written in a folder among the sources, or "".
func archivedGenesis(c *cli.Context) string {
	sources, _ := chosenSources(c) // they have been opened
	for _, source := range sources {
		path := filepath.Join(source, "genesis.json")
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// fromStoredBlocks has a run that traces take the database's own blocks, where those suffice.
func fromStoredBlocks(c *cli.Context, run indexRun) indexRun {
	return func(ctx context.Context, store indexer.Store, config indexer.Config) (indexer.Result, error) {
		if config.Tracer == nil {
			return run(ctx, store, config)
		}
		index, err := open.Reader(ctx, c.String("db"))
		if err != nil {
			return indexer.Result{}, err
		}
		defer index.Close()
		if config.Sources, err = withStoredBlocks(ctx, index, config.Sources); err != nil {
			return indexer.Result{}, err
		}
		return run(ctx, store, config)
	}
}
