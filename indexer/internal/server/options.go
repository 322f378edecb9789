package server

import (
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/internal/transport/web"
)

// The limits that hold unless Options has others.
const (
	DefaultMaxBody   = 1 << 20
	DefaultMaxBatch  = 100
	DefaultMaxResult = 32 << 20
	DefaultTimeout   = 30 * time.Second
	DefaultRate      = 6000
)

// Options is serve.Options, which explains each field.
type Options struct {
	Upstream                     string
	Hosts, Origins               []string
	MaxBody, MaxBatch, MaxResult int
	Timeout                      time.Duration
	Rate                         int
	APIKeys                      string
	Log                          *slog.Logger
	State                        *replay.State
	Sources                      []indexer.Source
}

// Check returns the error that the options would give with any index.
func (o Options) Check() error {
	if min(o.MaxBody, o.MaxBatch, o.MaxResult) < 0 || o.Timeout < 0 {
		return errors.New("a limit cannot be negative")
	}
	if err := web.CheckURL(o.Upstream); err != nil && o.Upstream != "" {
		return fmt.Errorf("--upstream: %w", err)
	}
	return o.guard().Check()
}

func (o Options) guard() web.Guard { return web.Guard{Hosts: o.Hosts, Origins: o.Origins} }
