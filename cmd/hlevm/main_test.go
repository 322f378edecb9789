package main

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(tuned{m}, map[string]func(){"hlevm": main})
}

// tuned runs the tests, and so tunes their process and not one that is started as hlevm.
type tuned struct{ *testing.M }

func (m tuned) Run() int {
	// Else an "index" that a test runs in this process would put its memory limit on all tests.
	if err := os.Setenv("GOGC", cmp.Or(os.Getenv("GOGC"), "400")); err != nil {
		panic(err)
	}
	return testenv.Main(m.M)
}

// shortRunEnv spares each of the short run's many processes its first collections and
// its idle threads, which are a third of the cost of starting it.
func shortRunEnv() []string { return testenv.Size([]string{"GOGC=400", "GOMAXPROCS=1"}, nil) }

// nowhere is a loopback port on which nothing listens.
const nowhere = "http://127.0.0.1:1"

type scriptCommands map[string]func(ts *testscript.TestScript, negate bool, args []string)

// runScripts runs testdata/script/DIR/*.txtar. Every endpoint starts out as a
// closed loopback port, so that no script can reach a real network. $ROOT is
// the repository, and "exits CODE PROGRAM ARGS…" asserts an exit code. The
// condition [full] holds in the full run.
func runScripts(t *testing.T, dir string, setup func(*testscript.Env) error, commands scriptCommands) {
	t.Helper()
	root := testenv.Root(t)
	if commands == nil {
		commands = scriptCommands{}
	}
	commands["exits"] = exits
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script", dir),
		RequireExplicitExec: true,
		Cmds:                commands,
		Condition: func(name string) (bool, error) {
			if name != "full" {
				return false, errors.New("no such condition")
			}
			return testenv.Full(), nil
		},
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars, shortRunEnv()...)
			env.Setenv("ROOT", root)
			env.Setenv("HOME", env.WorkDir)
			env.Setenv("HLEVM_RPC", nowhere+"/evm")
			env.Setenv("HLEVM_API", nowhere)
			env.Setenv("AWS_ENDPOINT_URL", nowhere)
			env.Setenv("AWS_EC2_METADATA_DISABLED", "true")
			if setup == nil {
				return nil
			}
			return setup(env)
		},
	})
}

func exits(ts *testscript.TestScript, negate bool, args []string) {
	if negate || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM ARGS...")
	}
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func TestCommandLine(t *testing.T) {
	t.Parallel()
	runScripts(t, "usage", nil, nil)
}
