package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	kmstypes "github.com/aws/aws-sdk-go-v2/service/kms/types"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm/kms"
	"github.com/hlevm/hlevm/internal/testkit/signertest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestIssuerGuide(t *testing.T) {
	t.Parallel()
	followGuide(t, "issuer.md", func(t *testing.T, g guide) {
		d := devnet.New(t)
		g.run(t, d, "")
		require.Empty(t, d.Incidents())
	})
}

// Carol's wallet is anvil, the server's key is in moto's KMS, and the Safe has Safe's own contracts.
func TestTreasuryGuide(t *testing.T) {
	t.Parallel()
	followGuide(t, "treasury.md", func(t *testing.T, g guide) {
		testenv.Program(t, "node")
		testenv.Program(t, "cast")
		d, moto := devnet.New(t), signertest.StartKMS(t)
		id := *moto.NewKey(t, kmstypes.KeySpecEccSecgP256k1).KeyId
		server, err := kms.Open(t.Context(), id, kms.WithConfig(moto.Config))
		require.NoError(t, err)
		env := []string{
			"WALLET=" + signertest.Anvil(t), "KMS_KEY=" + id, "SERVER=" + server.Address().Hex(),
			"AWS_ENDPOINT_URL=" + *moto.Config.BaseEndpoint, "AWS_REGION=" + moto.Config.Region, "AWS_ACCESS_KEY_ID=test", "AWS_SECRET_ACCESS_KEY=test", "AWS_EC2_METADATA_DISABLED=true",
			"HLEVM_CLIENTS=" + testenv.Env(t, "HLEVM_CLIENTS"), "OWNERS=" + filepath.Join(testenv.Root(t), "cmd", "hlevm", "testdata", "clients", "safe.mjs"),
		}
		for i, account := range d.Accounts {
			env = append(env, fmt.Sprintf("ACCOUNT%d=%s", i, account.Address()), fmt.Sprintf("KEY%d=%s", i, account.PrivateKey))
		}
		g.run(t, d, `
deploy_safe() {
  set -- $(node "$OWNERS" deploy)
  export SAFE=$1 MULTISEND=$2
  control devnet_setEVMBalance $SAFE USDC '"3000"'
}
execute_batch() { TX=$(node "$OWNERS" execute $1); }
`, env...)
		require.Len(t, d.Incidents(), 2, "only the activations of the server and the Safe")
		for account, want := range map[int]string{0: "5459.75", 2: "12500.5", 3: "13160", 4: "11015"} {
			has, err := d.CoreBalance(d.Accounts[account].Address(), "USDC")
			require.NoError(t, err)
			require.Equal(t, want, has, "account %d", account)
		}
	})
}

// forge compiles with the npm package solc, so that it downloads nothing.
func TestDeveloperGuide(t *testing.T) {
	t.Parallel()
	followGuide(t, "developer.md", func(t *testing.T, g guide) {
		for _, program := range []string{"forge", "cast", "node"} {
			testenv.Program(t, program)
		}
		g.run(t, devnet.New(t), "",
			"FOUNDRY_OFFLINE=true",
			"FOUNDRY_SOLC="+filepath.Join(testenv.Root(t), "devnet", "testdata", "forge", "solc"),
			"NODE_PATH="+filepath.Join(testenv.Env(t, "HLEVM_CLIENTS"), "node_modules"))
	})
}

func TestDataGuide(t *testing.T) {
	t.Parallel()
	followGuide(t, "data.md", func(t *testing.T, g guide) {
		testenv.Program(t, "curl")
		g.run(t, nil, `
start_server() {
  : >serve.log
  hlevm serve --listen 127.0.0.1:0 >>serve.log 2>&1 &
  trap "kill $!; wait" EXIT
  until SERVED=$(grep -o -m 1 'http://127.0.0.1:[0-9]*' serve.log); do kill -0 $!; sleep 0.05; done
}
`)
	})
}

// A guide is a page's sh blocks, which run as one script, and its text blocks, each of
// which must be in what the script has printed since the one before. There "…" stands
// for any text within a line.
//
// A comment that begins with "test:" does what the reader does outside a shell. Two such
// comments are marks: "other programs" comes before the first step that needs more than
// hlevm, and "end" before the examples that are not run.
type guide struct {
	script string
	shown  []string
}

const (
	otherPrograms = "<!-- test: other programs -->"
	endOfStep     = "--- end of step ---"
)

// ownServers swaps the servers that a reader starts on fixed ports for the test's own.
var ownServers = strings.NewReplacer(
	"hlevm devnet", ": hlevm devnet", "http://127.0.0.1:8545", "$HLEVM_API",
	"anvil --port", ": anvil --port", "http://127.0.0.1:8546", "$WALLET",
	"hlevm serve", "start_server", "http://127.0.0.1:8547", "$SERVED",
)

// followGuide hands the whole page to whole. If that skips for want of a program, the
// steps that need only hlevm are run all the same.
func followGuide(t *testing.T, name string, whole func(*testing.T, guide)) {
	page, _, _ := strings.Cut(readDoc(t, name), "<!-- test: end -->")
	skipped := false
	t.Run("whole", func(t *testing.T) {
		defer func() { skipped = t.Skipped() }()
		whole(t, parseGuide(strings.Replace(page, otherPrograms, "", 1)))
	})
	if skipped {
		firstSteps, _, _ := strings.Cut(page, otherPrograms)
		parseGuide(firstSteps).run(t, devnet.New(t), "")
	}
}

func parseGuide(page string) (g guide) {
	for _, block := range regexp.MustCompile("(?s)```(\\w*)\n(.*?)```|<!-- test: (.*?) -->").FindAllStringSubmatch(page, -1) {
		switch {
		case block[1] == "text":
			g.shown = append(g.shown, block[2])
			g.script += "echo '" + endOfStep + "'\n"
		case block[1] == "sh":
			g.script += ownServers.Replace(block[2])
		case block[3] != "":
			g.script += block[3] + "\n"
		}
	}
	return g
}

// run follows the guide in a folder that has the repository's sample, as a clone does.
// Without a devnet, no endpoint answers.
func (g guide) run(t *testing.T, d *devnet.Devnet, prelude string, env ...string) {
	dir, rpc, api := t.TempDir(), nowhere, nowhere
	require.NoError(t, os.Symlink(filepath.Join(testenv.Root(t), "testdata"), filepath.Join(dir, "testdata")))
	if d != nil {
		rpc, api = d.Network.RPC, d.Network.API
	}
	cmd := exec.Command(testenv.Program(t, "sh"), "-ec", prelude+g.script)
	cmd.Dir, cmd.Env = dir, slices.Concat(env, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "HLEVM_RPC=" + rpc, "HLEVM_API=" + api})
	out, err := cmd.CombinedOutput()
	t.Log(string(out))
	require.NoError(t, err)
	require.NotEmpty(t, g.shown)
	printed := strings.Split(string(out), endOfStep)
	for step, shown := range g.shown {
		for line := range strings.Lines(shown) {
			require.Regexp(t, strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*"), printed[step])
		}
	}
}

func readDoc(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", name))
	require.NoError(t, err)
	return string(data)
}
