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

func TestLinkGuide(t *testing.T) {
	t.Parallel()
	d := devnet.New(t)
	runGuide(t, "issuer.md", d, "")
	require.Empty(t, d.Incidents())
}

// Carol's wallet is anvil, the server's key is in moto's KMS, and the Safe has Safe's own contracts.
func TestTreasuryGuide(t *testing.T) {
	t.Parallel()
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
	runGuide(t, "treasury.md", d, `
deploy_safe() {
  set -- $(node "$OWNERS" deploy)
  export SAFE=$1 MULTISEND=$2
  control devnet_setEVMBalance $SAFE USDC '"3000"'
}
execute_batch() { TX=$(node "$OWNERS" execute $1); }
`, env...)
	require.Len(t, d.Incidents(), 2, "only the activations of the server and the Safe")
	for account, want := range map[int]string{0: "5469.75", 2: "12500.5", 3: "13160", 4: "11005"} {
		has, err := d.CoreBalance(d.Accounts[account].Address(), "USDC")
		require.NoError(t, err)
		require.Equal(t, want, has, "account %d", account)
	}
}

// runGuide runs a prelude and a guide's sh blocks as one script. The guide's text blocks must
// be in the output, where "…" stands for the rest of a line. A comment
// that begins with "test:" does what the reader does outside a shell.
func runGuide(t *testing.T, name string, d *devnet.Devnet, script string, env ...string) {
	dir := t.TempDir()
	var shown []string
	for _, block := range regexp.MustCompile("(?s)```(\\w*)\n(.*?)```|<!-- test: (.*?) -->").FindAllStringSubmatch(linkDoc(t, name), -1) {
		switch {
		case block[1] == "text":
			shown = append(shown, block[2])
		case block[1] == "sh" && block[2] != "hlevm devnet\n": // the test's own is on a free port
			script += block[2]
		case block[3] != "":
			script += block[3] + "\n"
		}
	}
	cmd := exec.Command(testenv.Program(t, "sh"), "-ec", script)
	cmd.Dir, cmd.Env = dir, slices.Concat(env, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "HLEVM_RPC=" + d.Network.RPC, "HLEVM_API=" + d.Network.API})
	out, err := cmd.CombinedOutput()
	t.Log(string(out))
	require.NoError(t, err)
	require.NotEmpty(t, shown)
	for line := range strings.Lines(strings.Join(shown, "")) {
		require.True(t, strings.Contains(string(out), strings.TrimSuffix(line, "…\n")), "the output lacks %q", line)
	}
}
