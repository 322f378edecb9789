package main

import (
	"bufio"
	"context"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
)

// runOn starts a command that runs on against a devnet. stop interrupts it, and returns its exit code.
func runOn(t *testing.T, d *devnet.Devnet, args ...string) (line func() string, stop func() int) {
	ctx, interrupt := context.WithCancel(t.Context())
	t.Cleanup(interrupt)
	stdout, w := io.Pipe()
	exit := make(chan int, 1)
	go func() {
		defer w.Close()
		exit <- run(ctx, append([]string{"--network", "devnet", "--api", d.Network.API, "--rpc", d.Network.RPC}, args...), nil, w, t.Output())
	}()
	lines := bufio.NewScanner(stdout)
	line = func() string {
		require.True(t, lines.Scan(), "the command ended")
		return lines.Text()
	}
	return line, func() int {
		interrupt()
		_, _ = io.Copy(io.Discard, stdout)
		return <-exit
	}
}

func TestSubscribeMarksAGapAndGoesOn(t *testing.T) {
	t.Parallel()
	d := devnet.New(t)
	line, stop := runOn(t, d, "core", "subscribe", "allMids")
	require.Contains(t, line(), `"BTC":"100000.0"`)
	require.NoError(t, d.SetPerpPrice("BTC", "98765.4", "98765.4"))
	require.Contains(t, line(), `"BTC":"98765.4"`)
	d.DropSockets()
	require.Contains(t, line(), `{"channel":"gap","data":"ws://`)
	require.Contains(t, line(), `"BTC":"98765.4"`)
	require.Equal(t, exitDone, stop())
}
