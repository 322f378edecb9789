package main

import (
	"context"
	"errors"
	"net"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/indexer/sqldb"
)

// This file has what hlevm index does for --serve.

func indexServeFlags() []cli.Flag {
	const category = "Serving"
	return append([]cli.Flag{
		&cli.StringFlag{Name: "serve", Category: category, Usage: "while following, do what hlevm serve does on `HOST:PORT`, such as 127.0.0.1:8547, with the state too"},
	}, serverFlags(category, category, "serve-rate")...)
}

// indexServer is the server of index --serve. It starts once the database is there, and
// stays up when an edit of the project starts the run again. A nil one does nothing.
type indexServer struct {
	c        *cli.Context
	options  serve.Options
	listener net.Listener
	index    *sqldb.Reader
	stop     context.CancelFunc
	// ended is done once the server has stopped, and err then says why, unless it was told to.
	ended context.Context
	err   error
}

// newIndexServer takes the address at once, so that a long import does not end in a port that is in use.
func newIndexServer(c *cli.Context) (*indexServer, error) {
	if !c.IsSet("serve") {
		// These two may be in the environment for hlevm serve.
		names := slices.DeleteFunc(flagNames(indexServeFlags()), func(name string) bool { return name == "upstream" || name == "api-keys" })
		return nil, refuseWithout(c, "--serve ADDRESS", names...)
	}
	switch {
	case c.IsSet("parquet"):
		return nil, usagef("--serve needs a database, and --parquet writes files")
	case !c.Bool("follow"):
		return nil, usagef("--serve needs --follow, since it ends with the run: hlevm serve answers from an index that stands still")
	}
	options, err := serveOptions(c, "serve-rate")
	if err != nil {
		return nil, err
	}
	address, err := listenAddress(c, "serve")
	if err != nil {
		return nil, err
	}
	listener, err := listenToServe(address, "serve", options)
	return &indexServer{c: c, options: options, listener: listener}, err
}

// during returns a run that starts the server first, and ends if the server does.
func (s *indexServer) during(run indexRun) indexRun {
	if s == nil {
		return run
	}
	return func(ctx context.Context, store indexer.Store, config indexer.Config) (indexer.Result, error) {
		if s.ended == nil {
			if err := s.start(config); err != nil {
				return indexer.Result{}, err
			}
		}
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(s.ended, cancel)()
		return run(ctx, store, config)
	}
}

func (s *indexServer) start(config indexer.Config) (err error) {
	if s.index, err = openIndex(s.c); err != nil {
		return err
	}
	s.options.State, _ = config.Tracer.(*replay.State)
	s.options.Sources = config.Sources
	server, err := serve.New(s.c.Context, s.index, s.options)
	if err != nil {
		return err
	}
	serving, stop := context.WithCancel(context.WithoutCancel(s.c.Context))
	ended, end := context.WithCancel(context.Background())
	s.stop, s.ended = stop, ended
	go func() {
		defer end()
		s.err = server.Serve(serving, s.listener)
	}()
	config.Log.Info("serving the explorer at http://" + s.listener.Addr().String() + "/, and JSON-RPC at its /evm and /nanoreth")
	return nil
}

// close ends the server, and returns what made it fail, if anything did.
func (s *indexServer) close() (err error) {
	if s == nil {
		return nil
	}
	if s.ended != nil {
		s.stop()
		<-s.ended.Done()
	}
	_ = s.listener.Close() // a server that ran has closed it
	if s.index != nil {
		err = s.index.Close()
	}
	return errors.Join(s.err, err)
}
