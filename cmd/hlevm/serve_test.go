package main

import (
	"bufio"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

func TestServeScripts(t *testing.T) {
	t.Parallel()
	runScripts(t, "serve", nil, nil)
}

// servingAt starts a process, and returns the first address that it prints.
func servingAt(t *testing.T, process *exec.Cmd, pipe func() (io.ReadCloser, error)) string {
	out, err := pipe()
	require.NoError(t, err)
	require.NoError(t, process.Start())
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d\d+`)
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if url := address.FindString(lines.Text()); url != "" {
			return url
		}
	}
	t.Fatal("it printed no address")
	return ""
}

func servedPage(t *testing.T, url string) string {
	reply, err := http.Get(url)
	require.NoError(t, err)
	defer reply.Body.Close()
	page, err := io.ReadAll(reply.Body)
	require.NoError(t, err)
	return string(page)
}

func TestServingBesideAFollowerUntilInterrupted(t *testing.T) {
	t.Parallel()
	chain, dir := chaingen.Chain(chaingen.Config{Seed: 11}, 30), t.TempDir()
	db, duplicate := indextest.Of(t, chain[:10]...), indextest.NewDB(t)
	follower := indexProcess(t.Context(), dir, db, "--follow", "--metrics", "127.0.0.1:0")
	metrics := servingAt(t, follower, follower.StderrPipe)
	server := exec.CommandContext(t.Context(), "hlevm", "serve", "--db", string(db), "--listen", "127.0.0.1:0")
	url := servingAt(t, server, server.StdoutPipe)

	require.NoError(t, chaingen.WriteNode(dir, chain[10:]...))
	require.Eventually(t, func() bool {
		return strings.Contains(servedPage(t, metrics+"/metrics"), "hlevm_index_latest_block 30\n")
	}, time.Minute, 20*time.Millisecond)
	require.Contains(t, servedPage(t, url+"/healthz"), `"latestBlock":30`)
	require.Contains(t, servedPage(t, url+"/"), "<html")

	code, out := runOffline(t, "index", "--network", "devnet", "--source", url+"/evm", "--from", "1", "--db", string(duplicate))
	require.Zero(t, code, out)
	indextest.RequireSame(t, db.Reader(t), duplicate.Reader(t))

	code, out = runOffline(t, "serve", "--db", string(db), "--listen", strings.TrimPrefix(url, "http://"))
	require.Equal(t, 1, code)
	require.Contains(t, out, "choose another address with --listen")

	for _, process := range []*exec.Cmd{follower, server} {
		require.NoError(t, process.Process.Signal(os.Interrupt))
		require.NoError(t, process.Wait())
	}
}
