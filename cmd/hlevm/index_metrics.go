package main

import (
	"fmt"
	"net/http"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// indexMetrics serves --metrics, if it is given, until stop is called.
func indexMetrics(c *cli.Context, config *indexer.Config) (stop func(), err error) {
	if !c.IsSet("metrics") {
		return func() {}, nil
	}
	address, err := listenAddress(c, "metrics")
	if err != nil {
		return nil, err
	}
	return serveMetrics(c, address, metricsWithoutSecrets(c, config))
}

// serveMetrics serves the address of --metrics until stop is called.
func serveMetrics(c *cli.Context, address string, handler http.Handler) (stop func(), err error) {
	at, stop, err := web.Listen(address, handler)
	if err != nil {
		return nil, fmt.Errorf("%w (choose another address with --metrics)", err)
	}
	logger(c).Info(fmt.Sprintf("metrics are at http://%s/metrics", at))
	return stop, nil
}

// renamedSource is a source under the name that its metrics show.
type renamedSource struct {
	indexer.Source
	name string
}

func (s renamedSource) String() string { return s.name }

// metricsWithoutSecrets is serve.IndexMetrics with ${NAME} in the sources' labels.
func metricsWithoutSecrets(c *cli.Context, config *indexer.Config) http.Handler {
	shown := *config
	shown.Sources = nil
	for _, s := range config.Sources {
		shown.Sources = append(shown.Sources, renamedSource{s, hideSecrets(c.App, s.String())})
	}
	handler := serve.IndexMetrics(&shown)
	config.OnProgress = shown.OnProgress
	config.OnFault = func(e *indexer.SourceError) {
		shown.OnFault(&indexer.SourceError{Source: hideSecrets(c.App, e.Source), Err: e.Err})
	}
	return handler
}
