package main

import (
	"bytes"
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/coretext"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/vectors"
	"github.com/hlevm/hlevm/precompiles"
)

func TestPrecompileCommands(t *testing.T) {
	t.Parallel()
	runScripts(t, "precompiles", devnetSetup, devnetCommands())
}

func TestPrecompileCommandsOffline(t *testing.T) {
	t.Parallel()
	runScripts(t, "precompiles-offline", nil, nil)
}

func TestPrecompilesAgreeWithCast(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "cast")
	runScripts(t, "precompiles-cast", devnetSetup, devnetCommands())
}

func TestWriteAndDecodeMatchTheVectors(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	vectors.CoreWriter.Run(t, func(t *testing.T, all []vectors.Action) {
		hlevm := func(args ...string) string {
			var stdout, stderr bytes.Buffer
			args = append(args, "--rpc", nowhere, "--api", nowhere)
			require.Zero(t, run(t.Context(), args, nil, &stdout, &stderr), "%q: %s", args, &stderr)
			return strings.TrimSpace(stdout.String())
		}
		for _, v := range all {
			line := []string{"write", coretext.Kebab(v.Name), "--raw"}
			for _, arg := range v.Args {
				text := string(arg)
				if arg[0] == '"' {
					require.NoError(t, json.Unmarshal(arg, &text))
				}
				line = append(line, text)
			}
			require.Equal(t, v.Action.String(), hlevm(append(line, "--encode")...))

			var decoded struct{ Name, Action string }
			require.NoError(t, json.Unmarshal([]byte(hlevm("decode", hlevm(append(line, "--calldata")...), "--json")), &decoded))
			require.Equal(t, v.Name+v.Action.String(), decoded.Name+decoded.Action)
		}
	})
}

func TestDocsListEveryReadAndAction(t *testing.T) {
	requireRow := func(page, name string, args []coretext.Arg) {
		text, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", page))
		require.NoError(t, err)
		command := coreSubcommand(name, "", args)
		require.Contains(t, string(text), "| `"+command.Name+"` | "+command.ArgsUsage+" |")
	}
	for _, q := range precompiles.Queries() {
		requireRow("precompiles.md", q.Info().Name, coretext.Args(q))
	}
	for _, a := range precompiles.Actions() {
		requireRow("precompiles.md", a.Info().Name, coretext.Args(a))
	}
}

// TestCommandsOnLimitedRPCs puts a proxy before the devnet that refuses creation code in
// an eth_call. After the command "blind", it also fails each read of Core.
func TestCommandsOnLimitedRPCs(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	type proxyKey struct{}
	commands := devnetCommands()
	commands["blind"] = func(ts *testscript.TestScript, _ bool, _ []string) {
		ts.Value(proxyKey{}).(*replicas.Proxy).SetRoute(func(r replicas.Request) http.Handler {
			if r.Method != "eth_call" || !bytes.Contains(r.Body, []byte(`"to":"0x00000000000000000000000000000000000008`)) {
				return nil
			}
			return replicas.Refuse(-32003, "out of gas")
		})
	}
	runScripts(t, "precompiles-limited", func(env *testscript.Env) error {
		if err := devnetSetup(env); err != nil {
			return err
		}
		proxy := replicas.New(t, env.Values[devnetKey{}].(*devnet.Devnet))
		proxy.RefuseCreations(true)
		env.Values[proxyKey{}] = proxy
		env.Setenv("HLEVM_RPC", proxy.Network.RPC)
		return nil
	}, commands)
}
