package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/bridge/monitor"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/transport/webhook"
)

// auditWebhookVariable keeps a URL with a key out of the arguments. It is not tied to the
// flag, since a plain audit would then refuse to run wherever it is set.
const auditWebhookVariable = "HLEVM_AUDIT_WEBHOOK_URL"

func auditWatchFlags() []cli.Flag {
	const category = "Watching"
	return []cli.Flag{
		&cli.BoolFlag{Name: "watch", Category: category, Usage: "run on, and print each token's state when it changes"},
		&cli.DurationFlag{Name: "every", Category: category, Value: time.Minute, Usage: "`DURATION` between audits"},
		&cli.StringSliceFlag{Name: "min-evm-reserve", Category: category, Usage: "a threshold, as `TOKEN=AMOUNT`, under which the token is low"},
		&cli.StringSliceFlag{Name: "min-core-reserve", Category: category, Usage: "the same for the reserve on Core, as `TOKEN=AMOUNT`"},
		&cli.StringFlag{Name: "metrics", Category: category, Usage: "serve /metrics and /healthz on `HOST:PORT`, such as 127.0.0.1:9100"},
		&cli.StringFlag{Name: "webhook", Category: category, Usage: "post each change to `URL`, signed with " + webhook.SecretVariable + "; also " + auditWebhookVariable},
	}
}

// auditWatch holds the settings of --watch that can be checked before any request is made.
type auditWatch struct {
	metrics string
	hook    *webhook.Sender
}

// auditWatchOptions returns nil without --watch.
func auditWatchOptions(c *cli.Context) (_ *auditWatch, err error) {
	if !c.Bool("watch") {
		return nil, refuseWithout(c, "--watch", flagNames(auditWatchFlags()[1:])...)
	}
	if c.Duration("every") <= 0 {
		return nil, usagef("--every must be more than 0, such as 30s")
	}
	w := new(auditWatch)
	if c.IsSet("metrics") {
		if w.metrics, err = listenAddress(c, "metrics"); err != nil {
			return nil, err
		}
	}
	if url := cmp.Or(c.String("webhook"), os.Getenv(auditWebhookVariable)); url != "" || c.IsSet("webhook") {
		if w.hook, err = webhook.FromEnv(url, logger(c)); err != nil {
			return nil, usageError{err}
		}
	}
	return w, nil
}

func (w *auditWatch) run(c *cli.Context, chain clients, meta *hypercore.SpotMeta, tokens []hypercore.Token) error {
	thresholds, err := auditThresholds(c, meta)
	if err != nil {
		return err
	}
	options := monitor.Options{
		Tokens: tokens, ReservesOnly: c.Bool("reserves-only"), Thresholds: thresholds, Every: c.Duration("every"),
		OnEvent: func(e monitor.Event) error { return printAuditEvent(c, e) },
	}
	if w.hook != nil {
		defer w.hook.Close()
		options.Deliver = func(ctx context.Context, e monitor.Event) error {
			body, err := json.Marshal(e)
			if err != nil {
				return err
			}
			return w.hook.Send(ctx, e.ID, body)
		}
	}
	m, err := monitor.New(chain.reader(), options)
	if err != nil {
		return usageError{err}
	}
	if w.metrics != "" {
		stop, err := serveMetrics(c, w.metrics, m)
		if err != nil {
			return err
		}
		defer stop()
	}
	return m.Run(c.Context)
}

func auditThresholds(c *cli.Context, meta *hypercore.SpotMeta) (thresholds []monitor.Threshold, _ error) {
	for _, side := range []monitor.Side{monitor.EVM, monitor.Core} {
		flag := fmt.Sprintf("min-%s-reserve", side)
		for _, text := range c.StringSlice(flag) {
			name, amount, found := strings.Cut(text, "=")
			if !found {
				return nil, usagef("--%s %q: want TOKEN=AMOUNT, such as PURR=1000", flag, shorten(text))
			}
			token, err := meta.Token(name)
			if err != nil {
				return nil, usagef("--%s: %w", flag, err)
			}
			least, err := hypercore.ParseDecimal(amount)
			if err != nil {
				return nil, usagef("--%s: %w", flag, err)
			}
			thresholds = append(thresholds, monitor.Threshold{Token: token, Side: side, Least: least})
		}
	}
	return thresholds, nil
}

func printAuditEvent(c *cli.Context, e monitor.Event) error {
	line := fmt.Sprintf("%s  %s (%d)  %s", e.Time.Format(time.RFC3339), e.Token.Name, e.Token.Index, e.State)
	if len(e.Reasons) > 0 {
		line += ": " + strings.Join(e.Reasons, "; ")
	}
	return printLine(c, line, e)
}
