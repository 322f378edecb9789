package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/project"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/network"
)

func dropFlag() cli.Flag {
	return &cli.BoolFlag{Name: "yes", Aliases: []string{"y"}, Usage: "drop what a changed project no longer has, without asking"}
}

// withProject adds a file's project to options, and its tables unless --tables is given.
func withProject(c *cli.Context, file *project.File, options indexer.StoreOptions) (indexer.StoreOptions, error) {
	own, err := file.Options(c.Context)
	if options.Project = own.Project; !c.IsSet("tables") {
		options.Filter.Tables = own.Filter.Tables
	}
	return options, err
}

// confirmingDrops calls try. If that would drop tables, it shows them, asks, and calls it again.
func confirmingDrops(c *cli.Context, options indexer.StoreOptions, try func(indexer.StoreOptions) error) error {
	err := try(options)
	change, ok := errors.AsType[*indexer.DropError](err)
	if !ok {
		return err
	}
	out := c.App.ErrWriter
	fmt.Fprintln(out, "The project has changed, so this will be dropped:")
	var lines [][]string
	for _, d := range change.Drops {
		lines, options.Drop = append(lines, []string{"", d.Name, term.Count(d.Rows) + " rows", d.Reason}), append(options.Drop, d.Name)
	}
	if err := term.Table(out, lines); err != nil {
		return err
	}
	if !c.Bool("yes") {
		if !term.IsTerminal(c.App.Reader) {
			return dropRefused{errors.New("nothing was dropped, since there is no terminal to ask on: check the list, then add --yes")}
		}
		if !askYes(c, "Drop these?") {
			return dropRefused{errors.New("nothing was dropped, since the answer was not yes")}
		}
	}
	return try(options)
}

// dropRefused is a drop that the user has not agreed to.
type dropRefused struct{ error }

// indexing is a database that is open for a run.
type indexing struct {
	c       *cli.Context
	net     network.Network
	options indexer.StoreOptions
	store   indexer.Store
	closer  io.Closer
	watcher project.Watcher
}

func (x *indexing) open(options indexer.StoreOptions) error {
	store, closer, err := open.Store(x.c.Context, x.net, x.c.String("db"), options)
	if err == nil {
		x.store, x.closer, x.options, x.options.Drop = store, closer, options, nil
	}
	return err
}

// runOnDatabase opens --db and calls run. A follower is stopped and started again whenever
// its project's file changes.
func runOnDatabase(c *cli.Context, net network.Network, options indexer.StoreOptions, run func(context.Context, indexer.Store) (indexer.Result, error)) (total indexer.Result, err error) {
	x := &indexing{c: c, net: net}
	if err := confirmingDrops(c, options, x.open); err != nil {
		return total, err
	}
	savesOnStop.Store(true)
	for {
		ctx, stop := context.WithCancel(c.Context)
		edits := make(chan *indexer.StoreOptions, 1)
		go func() {
			edited := x.awaitEdit(ctx)
			if edits <- edited; edited != nil {
				stop()
			}
		}()
		result, err := run(ctx, x.store)
		stop()
		edited := <-edits
		result.Added, result.Reindexed = result.Added.Union(total.Added), result.Reindexed.Union(total.Reindexed)
		result.Backfilled, result.Traced = result.Backfilled.Union(total.Backfilled), result.Traced.Union(total.Traced)
		total = result
		if closeErr := x.closer.Close(); err == nil {
			err = closeErr
		}
		if edited == nil || c.Err() != nil || !errors.Is(err, context.Canceled) {
			return total, err
		}
		if err := x.adopt(*edited); err != nil {
			return total, err
		}
	}
}

// adopt opens the database with an edited project, or as it is if it refuses that one.
func (x *indexing) adopt(edited indexer.StoreOptions) error {
	log, path := logger(x.c), projectOf(x.c.App).Path()
	err := x.open(edited)
	switch {
	case err == nil:
		log.Info(path + " has changed: indexing what it adds")
		return nil
	case x.c.Err() != nil:
		return err
	case errors.As(err, new(*indexer.DropError)):
		log.Warn(fmt.Sprintf("%v. A follower drops nothing, and goes on as it was: start it again to be asked", err))
	default:
		log.Warn(fmt.Sprintf("%v; going on with %s as it was", err, path))
	}
	// Another worker may have changed the project meanwhile, so the stored one is taken.
	before := x.options
	err = x.open(indexer.StoreOptions{Log: before.Log, Refetch: before.Refetch})
	x.options = before
	return err
}

// awaitEdit returns a follower's options once its project has changed, or nil when ctx ends.
func (x *indexing) awaitEdit(ctx context.Context) *indexer.StoreOptions {
	first := projectOf(x.c.App)
	if first == nil || !x.c.Bool("follow") {
		return nil
	}
	x.watcher.Path = first.Path()
	for ctx.Err() == nil {
		edited := x.options
		file, err := x.watcher.Next(ctx)
		if err == nil {
			edited, err = withProject(x.c, file, edited)
		}
		if err != nil && ctx.Err() == nil {
			logger(x.c).Warn(fmt.Sprintf("%v; going on with %s as it was", err, first.Path()))
		} else if err == nil && !reflect.DeepEqual(edited, x.options) {
			return &edited
		}
	}
	return nil
}
