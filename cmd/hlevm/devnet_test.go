package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
)

type devnetKey struct{}

// devnetSetup starts a devnet for a script, and points hlevm at it with the
// first account's key. Blocks come as soon as there is work. It also sets
// $ACCOUNT0…9, $KEY0…9 and $ARCHIVE, the folder of its blocks.
//
//	runScripts(t, "dir", devnetSetup, devnetCommands())
func devnetSetup(env *testscript.Env) error {
	archive := filepath.Join(env.WorkDir, "devnet-archive")
	d, err := devnet.Start(devnet.Options{Archive: archive})
	if err != nil {
		return err
	}
	env.Defer(func() {
		if err := d.Close(); err != nil {
			env.T().Fatal(err)
		}
	})
	env.Values[devnetKey{}] = d
	env.Setenv("HLEVM_NETWORK", "devnet")
	env.Setenv("HLEVM_RPC", d.Network.RPC)
	env.Setenv("HLEVM_API", d.Network.API)
	env.Setenv("HLEVM_PRIVATE_KEY", d.Accounts[0].PrivateKey)
	env.Setenv("ARCHIVE", archive)
	for i, account := range d.Accounts {
		env.Setenv(fmt.Sprint("ACCOUNT", i), account.Address().Hex())
		env.Setenv(fmt.Sprint("KEY", i), account.PrivateKey)
	}
	return nil
}

// devnetOf returns the devnet that devnetSetup started.
func devnetOf(ts *testscript.TestScript) *devnet.Devnet {
	return ts.Value(devnetKey{}).(*devnet.Devnet)
}

// devnetCommands has "devnet METHOD ARGS…", which calls a method of
// devnet.Controls and prints its result as JSON, or a string as it is:
//
//	devnet SetHold $ACCOUNT0 PURR 9999
//	devnet CoreBalance $ACCOUNT0 PURR
//	stdout '^10000$'
func devnetCommands() scriptCommands { return scriptCommands{"devnet": devnetControl} }

func devnetControl(ts *testscript.TestScript, negate bool, args []string) {
	if negate || len(args) == 0 {
		ts.Fatalf("usage: devnet METHOD ARGS...")
	}
	method := reflect.ValueOf(devnetOf(ts).Controls).MethodByName(args[0])
	if !method.IsValid() || method.Type().NumIn() != len(args)-1 {
		ts.Fatalf("devnet.Controls has no method %s with %d arguments", args[0], len(args)-1)
	}
	var in []reflect.Value
	for i, arg := range args[1:] {
		value := reflect.New(method.Type().In(i))
		if value.Elem().Kind() == reflect.String || strings.HasPrefix(arg, "0x") {
			arg = strconv.Quote(arg)
		}
		ts.Check(json.Unmarshal([]byte(arg), value.Interface()))
		in = append(in, value.Elem())
	}
	for _, out := range method.Call(in) {
		switch result := out.Interface().(type) {
		case nil:
		case error:
			ts.Check(result)
		case string:
			fmt.Fprintln(ts.Stdout(), result)
		default:
			ts.Check(json.NewEncoder(ts.Stdout()).Encode(result))
		}
	}
}

func TestDevnetCommand(t *testing.T) {
	t.Parallel()
	runScripts(t, "devnet", devnetSetup, devnetCommands())
}

func TestDevnetAnnouncesItselfAndStopsOnASignal(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	stdout, w := io.Pipe()
	exit := make(chan int)
	go func() {
		code := run(ctx, []string{"devnet", "--listen", "127.0.0.1:0", "--json"}, nil, w, t.Output())
		_ = w.Close()
		exit <- code
	}()
	line, err := bufio.NewReader(stdout).ReadBytes('\n')
	require.NoError(t, err)
	var first struct {
		URL      string
		Accounts []struct{ Address, PrivateKey string }
	}
	require.NoError(t, json.Unmarshal(line, &first))
	require.Len(t, first.Accounts, 10)
	require.Equal(t, "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266", first.Accounts[0].Address)
	for _, account := range first.Accounts {
		key, err := evm.ParseKey(account.PrivateKey)
		require.NoError(t, err)
		require.Equal(t, account.Address, key.Address().Hex())
	}

	var out strings.Builder
	require.Equal(t, exitDone, run(ctx, []string{"tokens", "--network", "devnet", "--api", first.URL, "--rpc", first.URL + "/evm"}, nil, &out, t.Output()))
	require.Contains(t, out.String(), "THIN")
	out.Reset()
	require.Equal(t, exitFailed, run(ctx, []string{"devnet", "--listen", strings.TrimPrefix(first.URL, "http://")}, nil, io.Discard, &out))
	require.Contains(t, out.String(), "choose another with --listen")

	interrupt()
	require.Equal(t, exitDone, <-exit)
}
