package main

import (
	"errors"
	"fmt"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/indexer/traces"
	"github.com/hlevm/hlevm/network"
)

// This file has what hlevm index does for --traces.

func tracesFlag() cli.Flag {
	return &cli.BoolFlag{Name: "traces", Usage: "fill internal_transfers and the other trace tables from a provider's debug_traceBlockByNumber, at --rpc or else a --source URL"}
}

// providerTracer returns the tracer that --traces or the project's key asks for, or nil.
// The key yields to replay, whose traces are firmer.
func providerTracer(c *cli.Context, net network.Network, config indexer.Config) (indexer.Tracer, error) {
	wanted := c.Bool("traces")
	if file := projectOf(c.App); file != nil && !c.IsSet("traces") {
		wanted = file.Traces() && !wantsReplay(c)
	}
	switch {
	case !wanted:
		return nil, nil
	case wantsReplay(c):
		return nil, usagef("--traces and --state fill the same tables: leave out one (--state none overrides a project's file)")
	case config.ScanLogs || config.Scan == indexer.ScanBloom:
		return nil, usagef("--traces needs every block, since an internal transfer has no log, and --scan %s reads only some: leave out --scan", c.String("scan"))
	}
	source, err := tracingEndpoint(c, net, config.Sources)
	if err != nil {
		return nil, err
	}
	provider, err := traces.Open(c.Context, net, source)
	if errors.Is(err, rpc.ErrNoTraces) {
		return nil, fmt.Errorf("%w. Name a provider that has the debug methods with --rpc URL, or run the blocks yourself with --source s3 --state DIR", err)
	} else if err != nil {
		return nil, err
	}
	return provider, nil
}

// tracingEndpoint returns a given --rpc, else the first endpoint among the sources, else the
// network's. Where it can, it returns the source itself, so that the two share one rate.
func tracingEndpoint(c *cli.Context, net network.Network, sources []indexer.Source) (*rpc.Source, error) {
	for _, source := range sources {
		if endpoint, ok := source.(*rpc.Source); ok && (c.String("rpc") == "" || endpoint.Client().Network().RPC == net.RPC) {
			return endpoint, nil
		}
	}
	return rpc.Open(net, rpc.Options{Rate: perMinute(c, "rate", rpc.Unlimited)})
}
