package main

import (
	"fmt"
	"math"
	"net"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/codec/term"
	"github.com/hlevm/hlevm/internal/transport/web"
)

func serveCommand() *cli.Command {
	const limits = "Limits"
	return &cli.Command{
		Name:  "serve",
		Usage: "serve an index: JSON-RPC, an explorer and metrics",
		Description: `JSON-RPC is at /evm, and at /nanoreth with system transactions inline, over HTTP and
WebSocket. What the index cannot answer in full is an error. It can run beside
hlevm index --follow.

  hlevm serve
  hlevm serve --upstream https://rpc.hyperliquid.xyz/evm --cors http://localhost:5173`,
		Flags: []cli.Flag{
			databaseFlag(),
			&cli.StringFlag{Name: "listen", Value: "127.0.0.1:8547", EnvVars: []string{"HLEVM_LISTEN"}, Usage: "`ADDRESS` to serve on; port 0 picks a free one"},
			&cli.StringFlag{Name: "upstream", EnvVars: []string{"HLEVM_UPSTREAM"}, DefaultText: "none", Usage: "`URL` of a node that takes the other methods, such as eth_call"},
			&cli.StringFlag{Name: "api-keys", EnvVars: []string{"HLEVM_API_KEYS"}, DefaultText: "none", Usage: "give data only to callers with a key of `FILE`, which hlevm api-key makes"},
			hostFlag(), corsFlag(),
			&cli.IntFlag{Name: "max-body", Category: limits, Value: serve.DefaultMaxBody, Usage: "most `BYTES` in a request"},
			&cli.IntFlag{Name: "max-batch", Category: limits, Value: serve.DefaultMaxBatch, Usage: "most `CALLS` in a batch"},
			&cli.IntFlag{Name: "max-result", Category: limits, Value: serve.DefaultMaxResult, Usage: "most `BYTES` in a request's results"},
			&cli.DurationFlag{Name: "timeout", Category: limits, Value: serve.DefaultTimeout, Usage: "most `TIME` for a request"},
			&cli.UintFlag{Name: "rate", Category: limits, DefaultText: fmt.Sprint(serve.DefaultRate, ", and no limit for loopback"), Usage: "most calls `PER_MINUTE` from one address or key; 0 lifts the limit"},
		},
		Action: runServe,
	}
}

func hostFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "host", Usage: "answer to the host `NAME` too, or * for any; localhost and IP addresses always work"}
}

func corsFlag() cli.Flag {
	return &cli.StringSliceFlag{Name: "cors", Usage: "let web pages from `ORIGIN` call the server, or * for any"}
}

func serveOptions(c *cli.Context) (serve.Options, error) {
	o := serve.Options{
		Upstream: c.String("upstream"), Hosts: c.StringSlice("host"), Origins: c.StringSlice("cors"),
		MaxBody: c.Int("max-body"), MaxBatch: c.Int("max-batch"), MaxResult: c.Int("max-result"),
		Timeout: c.Duration("timeout"), Rate: int(min(c.Uint("rate"), math.MaxInt32)), Log: logger(c),
	}
	if o.APIKeys = c.String("api-keys"); o.APIKeys == "" && c.IsSet("api-keys") {
		return o, usagef("--api-keys is empty, which would leave the server open: name the file of keys")
	}
	if c.IsSet("rate") && o.Rate == 0 {
		o.Rate = serve.Unlimited
	}
	if min(o.MaxBody, o.MaxBatch, o.MaxResult) <= 0 || o.Timeout <= 0 {
		return o, usagef("--max-body, --max-batch, --max-result and --timeout must be above 0")
	}
	if err := o.Check(); err != nil {
		return o, usageError{err}
	}
	return o, wantArgs(c, 0, 0)
}

func runServe(c *cli.Context) error {
	options, err := serveOptions(c)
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
	s, err := serve.New(c.Context, index, options)
	if err != nil {
		return err
	}
	defer s.Close()
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("%w (choose another address with --listen)", err)
	}
	defer listener.Close()
	if at, ok := listener.Addr().(*net.TCPAddr); ok && !at.IP.IsLoopback() && options.APIKeys == "" {
		options.Log.Warn("the server has no passwords: anyone who can reach " + at.String() + " can read the index and use its upstream (--api-keys asks for a key)")
	}
	if err := printServing(c, "http://"+listener.Addr().String(), index.Network().Name, options.Upstream); err != nil {
		return err
	}
	savesOnStop.Store(true)
	return s.Serve(c.Context, listener)
}

func printServing(c *cli.Context, url, network, upstream string) error {
	if c.Bool("json") {
		return term.JSON(c.App.Writer, struct {
			URL     string `json:"url"`
			Network string `json:"network"`
		}{url, network})
	}
	fmt.Fprintf(c.App.Writer, "Serving the %s index; stop with Ctrl-C.\nExplorer  %[2]s/\nJSON-RPC  %[2]s/evm\n          %[2]s/nanoreth, with system transactions inline\n", network, url)
	if upstream != "" {
		fmt.Fprintf(c.App.Writer, "Upstream  %s\n", web.Redact(upstream))
	}
	return nil
}
