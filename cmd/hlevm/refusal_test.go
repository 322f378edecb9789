package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
)

func TestARefusalIsPrintedOnceWhereBothStreamsEnd(t *testing.T) {
	t.Parallel()
	d, dir := devnet.New(t), t.TempDir()
	create := func(name string) *os.File {
		file, err := os.Create(filepath.Join(dir, name))
		require.NoError(t, err)
		t.Cleanup(func() { _ = file.Close() })
		return file
	}
	refused := func(stdout, stderr *os.File, extra ...string) string {
		args := []string{
			"bridge", "to-evm", "25", "THIN", "--dry-run", "--from", d.Accounts[0].Address().Hex(),
			"--network", "devnet", "--rpc", d.Network.RPC, "--api", d.URL, "--journal", filepath.Join(dir, "journal.db"),
		}
		require.Equal(t, exitRefused, run(t.Context(), append(args, extra...), strings.NewReader(""), stdout, stderr))
		text, err := os.ReadFile(stderr.Name())
		require.NoError(t, err)
		require.Contains(t, string(text), "[reserve-short]\nNothing was sent.")
		return string(text)
	}
	const reason = "never arrive"
	both := create("both")
	require.Equal(t, 1, strings.Count(refused(both, both), reason))
	require.Equal(t, 1, strings.Count(refused(create("out"), create("err")), reason), "stderr alone still gives the reason")
	both = create("json")
	require.NotContains(t, refused(both, both, "--json"), "as above")
}
