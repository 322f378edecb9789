// Package testbrowser starts a headless Chromium that can reach only loopback.
package testbrowser

import (
	"context"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// New returns the context of a tab in a browser that stops with the test. A browser takes
// seconds to start, so its tests are left to the full run.
func New(t *testing.T) context.Context {
	testenv.FullOnly(t)
	program := testenv.Program(t, "chromium")
	// chromedp turns the sandbox off by itself only when it runs as root.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(2*time.Minute), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	// A parallel test may wait long for its turn, so the only limit is just short of the whole run's.
	ctx := context.Background()
	if deadline, ok := t.Deadline(); ok {
		limited, cancel := context.WithDeadline(ctx, deadline.Add(-10*time.Second))
		t.Cleanup(cancel)
		ctx = limited
	}
	ctx, cancel := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	require.NoError(t, chromedp.Do(ctx, chromedp.EmulateViewport(1280, 860)))
	return ctx
}
