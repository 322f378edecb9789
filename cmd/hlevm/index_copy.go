package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

// This file has what hlevm index does when a source is another index.

// indexToClone returns the index that a run clones, or nil. A run clones when it asks only
// for a copy of one index, and that index holds rows that its blocks alone would not give.
func indexToClone(c *cli.Context, options indexer.StoreOptions, config indexer.Config) (*sqldb.Source, error) {
	source, ok := config.Sources[0].(*sqldb.Source)
	if !ok || len(config.Sources) > 1 || config.Span != (indexer.Span{}) || !config.Retain.IsZero() || config.ScanLogs || config.Scan == indexer.ScanBloom || options.Refetch || options.Traces || c.IsSet("parquet") || c.IsSet("core-ledger") {
		return nil, nil
	}
	extras, err := source.Reader().Extras(c.Context)
	if err != nil || len(extras) == 0 {
		return nil, err
	}
	if fits, err := source.Reader().Fits(c.Context, options); err != nil || !fits {
		return nil, err
	}
	return source, nil
}

// copyIndex clones the source if the run is a plain copy. Otherwise it returns false, once it
// has checked that every source which is an index has whole blocks to give.
func copyIndex(c *cli.Context, net network.Network, options indexer.StoreOptions, config indexer.Config) (result indexer.Result, cloned bool, err error) {
	sources, _ := chosenSources(c) // config.Sources were opened from them
	for _, source := range sources {
		if db := c.String("db"); !c.IsSet("parquet") && (source == db || sameFile(source, db)) {
			return result, false, usagef("--source is the database itself: name the new one with --db")
		}
	}
	from, err := indexToClone(c, options, config)
	if err != nil {
		return result, false, err
	}
	if from != nil {
		// A database that has blocks can still take more, if they are whole.
		if result, err = cloneIndex(c, net, from.Reader(), config); !errors.Is(err, sqldb.ErrNotEmpty) {
			return result, true, err
		}
	}
	for _, s := range config.Sources {
		source, ok := s.(*sqldb.Source)
		if !ok {
			continue
		}
		if _, err := source.Probe(c.Context); errors.As(err, new(*sqldb.FilteredError)) {
			if from != nil {
				return result, false, fmt.Errorf("%s: %w, and --db has blocks but not all that it has now. It can only be copied as it is, into a new --db", source, err)
			}
			return result, false, fmt.Errorf("%s: %w. It can only be copied as it is, into a new --db, with no other source, range, retention, filter or ABI", source, err)
		}
		if extras, err := source.Reader().Extras(c.Context); err == nil && len(extras) > 0 {
			config.Log.Info(fmt.Sprintf("taking only blocks from %s, and not its %s", source, strings.Join(extras, ", ")))
		}
	}
	return result, false, nil
}

func cloneIndex(c *cli.Context, net network.Network, from *sqldb.Reader, config indexer.Config) (indexer.Result, error) {
	if err := checkDatabaseFlags(c); err != nil {
		return indexer.Result{}, err
	}
	store, closer, err := open.Store(c.Context, net, c.String("db"), indexer.StoreOptions{Log: logger(c)})
	if err != nil {
		return indexer.Result{}, err
	}
	verifying, copying := term.NewProgress(c.App.ErrWriter, "verifying"), term.NewProgress(c.App.ErrWriter, "copying rows")
	result, err := from.CloneInto(c.Context, store, sqldb.CloneOptions{Log: logger(c), OnVerify: verifying.Set, OnCopy: copying.Set})
	verifying.Clear()
	copying.Clear()
	if err == nil && c.IsSet("tokens") { // without the flag a clone needs no network
		_, err = indexer.Refresh(c.Context, store, config.Tokens, config.Log)
	}
	return result, errors.Join(err, closer.Close())
}
