package main

import (
	"errors"
	"fmt"
	"net"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/transport/web"
)

func serveCommand() *cli.Command {
	return &cli.Command{
		Name:  "serve",
		Usage: "serve an index: JSON-RPC, an API of its tables, an explorer and metrics",
		Description: `JSON-RPC is at /evm, and at /nanoreth with system transactions inline, over HTTP and
WebSocket. What the index cannot answer in full is an error. It can run beside
hlevm index --follow, but only one process can have a state open: to serve a state
while it grows, use hlevm index --follow --state DIR --serve HOST:PORT.

  hlevm serve
  hlevm serve --state state/
  hlevm serve --upstream https://rpc.hyperliquid.xyz/evm --cors http://localhost:5173`,
		Flags: slices.Concat([]cli.Flag{
			databaseFlag(),
			&cli.StringFlag{Name: "listen", Value: "127.0.0.1:8547", EnvVars: []string{"HLEVM_LISTEN"}, Usage: "serve on `HOST:PORT`; port 0 picks a free one"},
		}, servedStateFlags("answer for balances, calls and traces at any block, from the state in `DIR`"), serverFlags("", "Limits", "rate")),
		Action: runServe,
	}
}

// serverFlags are those that serve and index --serve share. The help lists them under two headings.
func serverFlags(category, limits, rateName string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "upstream", Category: category, EnvVars: []string{"HLEVM_UPSTREAM"}, DefaultText: "none", Usage: "`URL` of a node that takes the other methods, such as eth_sendRawTransaction"},
		&cli.StringFlag{Name: "api-keys", Category: category, EnvVars: []string{"HLEVM_API_KEYS"}, DefaultText: "none", Usage: "give data only to callers with a key of `FILE`, which hlevm api-key makes"},
		hostFlag(category), corsFlag(category),
		&cli.IntFlag{Name: "max-body", Category: limits, Value: serve.DefaultMaxBody, Usage: "most `BYTES` in a request"},
		&cli.IntFlag{Name: "max-batch", Category: limits, Value: serve.DefaultMaxBatch, Usage: "most `CALLS` in a batch"},
		&cli.IntFlag{Name: "max-result", Category: limits, Value: serve.DefaultMaxResult, Usage: "most `BYTES` in a request's results"},
		&cli.DurationFlag{Name: "timeout", Category: limits, Value: serve.DefaultTimeout, Usage: "longest `DURATION` of a request"},
		&cli.UintFlag{Name: rateName, Category: limits, DefaultText: fmt.Sprint(serve.DefaultRate, ", and no limit for loopback"), Usage: "most calls `PER_MINUTE` from one address or key; 0 lifts the limit"},
	}
}

func hostFlag(category string) cli.Flag {
	return &cli.StringSliceFlag{Name: "host", Category: category, Usage: "answer to the host `NAME` too, or * for any; localhost and IP addresses always work"}
}

func corsFlag(category string) cli.Flag {
	return &cli.StringSliceFlag{Name: "cors", Category: category, Usage: "let web pages from `ORIGIN` call the server, or * for any"}
}

func serveOptions(c *cli.Context, rateName string) (serve.Options, error) {
	o := serve.Options{
		Upstream: c.String("upstream"), Hosts: c.StringSlice("host"), Origins: c.StringSlice("cors"),
		MaxBody: c.Int("max-body"), MaxBatch: c.Int("max-batch"), MaxResult: c.Int("max-result"),
		Timeout: c.Duration("timeout"), Rate: perMinute(c, rateName, serve.Unlimited), Log: logger(c),
	}
	if o.APIKeys = c.String("api-keys"); o.APIKeys == "" && c.IsSet("api-keys") {
		return o, usagef("--api-keys is empty, which would leave the server open: name the file of keys")
	}
	if min(o.MaxBody, o.MaxBatch, o.MaxResult) <= 0 || o.Timeout <= 0 {
		return o, usagef("--max-body, --max-batch, --max-result and --timeout must be above 0")
	}
	if err := o.Check(); err != nil {
		return o, usageError{err}
	}
	return o, wantArgs(c, 0, 0)
}

func runServe(c *cli.Context) (err error) {
	options, err := serveOptions(c, "rate")
	if err != nil {
		return err
	}
	address, err := listenAddress(c, "listen")
	if err != nil {
		return err
	}
	index, err := openRows(c)
	if err != nil {
		return err
	}
	defer index.Close()
	served, err := openServedState(c, index.Network())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, served.close()) }()
	options.State, options.Sources = served.state, served.sources
	s, err := serve.New(c.Context, index, options)
	if err != nil {
		return err
	}
	defer s.Close()
	listener, err := listenToServe(address, "listen", options)
	if err != nil {
		return err
	}
	defer listener.Close()
	if err := printServing(c, "http://"+listener.Addr().String(), index.Network().Name, options); err != nil {
		return err
	}
	savesOnStop.Store(true)
	return s.Serve(c.Context, listener)
}

func listenToServe(address, flag string, options serve.Options) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w (choose another address with --%s)", err, flag)
	}
	if at, ok := listener.Addr().(*net.TCPAddr); ok && !at.IP.IsLoopback() && options.APIKeys == "" {
		options.Log.Warn("the server has no passwords: anyone who can reach " + at.String() + " can read the index and use its upstream (--api-keys asks for a key)")
	}
	return listener, nil
}

func printServing(c *cli.Context, url, network string, options serve.Options) error {
	if c.Bool("json") {
		return term.JSON(c.App.Writer, struct {
			URL     string `json:"url"`
			Network string `json:"network"`
		}{url, network})
	}
	fmt.Fprintf(c.App.Writer, "Serving the %s index; stop with Ctrl-C.\nExplorer  %[2]s/\nJSON-RPC  %[2]s/evm\n          %[2]s/nanoreth, with system transactions inline\nTables    %[2]s/api/v1/tables\n", network, url)
	if options.Upstream != "" {
		fmt.Fprintf(c.App.Writer, "Upstream  %s\n", web.Redact(options.Upstream))
	}
	if options.State != nil {
		first, next := options.State.Reach()
		fmt.Fprintf(c.App.Writer, "State     blocks %d to %d\n", first-1, next-1)
	}
	return nil
}
