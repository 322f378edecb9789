package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
)

func TestBridge(t *testing.T) {
	t.Parallel()
	runScripts(t, "bridge", devnetSetup, devnetCommands())
}

func TestDemo(t *testing.T) {
	t.Parallel()
	runScripts(t, "demo", nil, nil)
}

// bridgeUser runs hlevm as processes of its own, with one key and one journal.
type bridgeUser struct {
	t        *testing.T
	network  network.Network
	key, dir string
}

func newBridgeUser(t *testing.T, n network.Network, account devnet.Account) *bridgeUser {
	return &bridgeUser{t, n, account.PrivateKey, t.TempDir()}
}

// run returns the exit code, which is -1 if ctx killed the process.
func (u *bridgeUser) run(ctx context.Context, args ...string) (exit int, stdout, stderr []byte) {
	cmd := exec.CommandContext(ctx, "hlevm", args...)
	cmd.Dir, cmd.Env = u.dir, []string{
		"HLEVM_NETWORK=devnet", "HLEVM_RPC=" + u.network.RPC, "HLEVM_API=" + u.network.API, "HLEVM_PRIVATE_KEY=" + u.key,
		"HLEVM_JOURNAL=" + filepath.Join(u.dir, "journal.db"), "HLEVM_JSON=true", "AWS_EC2_METADATA_DISABLED=true",
	}
	cmd.Env = append(cmd.Env, shortRunEnv()...)
	var errs bytes.Buffer
	cmd.Stderr = &errs
	stdout, err := cmd.Output()
	if err != nil && !errors.As(err, new(*exec.ExitError)) && ctx.Err() == nil {
		u.t.Error(err)
	}
	return cmd.ProcessState.ExitCode(), stdout, errs.Bytes()
}

// bridgeJSON runs a command that must end with one of the exit codes, and decodes what it prints.
func bridgeJSON[T any](u *bridgeUser, exits []int, args ...string) (v T) {
	u.t.Helper()
	exit, stdout, stderr := u.run(u.t.Context(), args...)
	require.Contains(u.t, exits, exit, "%v\n%s%s", args, stdout, stderr)
	require.NoError(u.t, json.Unmarshal(stdout, &v), "%v\n%s", args, stderr)
	return v
}

type bridgeDocument struct {
	Status   string
	Findings journal.Findings
	Result   bridge.Transfer
}

func bridgeLine(args []string, more ...string) []string {
	return slices.Concat([]string{"bridge"}, args, more)
}
