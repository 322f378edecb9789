// Package signertest starts signers for tests, on loopback: moto's KMS and anvil,
// which we did not write, and a wallet whose faults a test chooses.
package signertest

import (
	"bufio"
	"context"
	_ "embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/kms"
	"github.com/aws/aws-sdk-go-v2/service/kms/types"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// serve runs a server until the test ends, and returns the URL that it announces.
func serve(t testing.TB, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir(), "AWS_EC2_METADATA_DISABLED=true"}
	// The npm package runs anvil as a child, and can pass on an interrupt but not a kill.
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(os.Interrupt) }, 10*time.Second
	var stderr strings.Builder
	cmd.Stderr = &stderr
	_, err := cmd.StdinPipe() // it stays open for as long as this process lives
	require.NoError(t, err)
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if address, ok := strings.CutPrefix(lines.Text(), "Listening on "); ok {
			go func() { _, _ = io.Copy(io.Discard, out) }()
			t.Cleanup(func() { _ = cmd.Wait() }) // it was interrupted
			return "http://" + address
		}
	}
	err = cmd.Wait()
	t.Fatalf("%s did not start: %v\n%s", program, err, &stderr)
	return ""
}

// Anvil starts anvil and returns its URL. It has the devnet's chain id and ten accounts.
func Anvil(t testing.TB, flags ...string) string {
	t.Helper()
	return serve(t, testenv.Program(t, "anvil"), append([]string{"--host", "127.0.0.1", "--port", "0", "--chain-id", fmt.Sprint(network.Devnet().ChainID)}, flags...)...)
}

//go:embed kms.py
var motoScript string

// KMS is moto's KMS.
type KMS struct {
	Config aws.Config
	Client *kms.Client
}

// StartKMS starts moto. kms.py says what it adds to moto, and why.
func StartKMS(t *testing.T) KMS {
	t.Helper()
	url := serve(t, testenv.Env(t, "HLEVM_TEST_MOTO_PYTHON"), "-c", motoScript)
	cfg := aws.Config{Region: "eu-west-1", BaseEndpoint: &url, Credentials: aws.CredentialsProviderFunc(func(context.Context) (aws.Credentials, error) {
		return aws.Credentials{AccessKeyID: "test", SecretAccessKey: "test"}, nil
	})}
	return KMS{cfg, kms.NewFromConfig(cfg)}
}

// NewKey creates a signing key.
func (k KMS) NewKey(t *testing.T, spec types.KeySpec) *types.KeyMetadata {
	t.Helper()
	key, err := k.Client.CreateKey(t.Context(), &kms.CreateKeyInput{KeySpec: spec, KeyUsage: types.KeyUsageTypeSignVerify})
	require.NoError(t, err)
	return key.KeyMetadata
}
