package serve_test

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// poolServer returns a server of an index that has the table event_pool_swap, and its one key.
func poolServer(t *testing.T) (_ *serve.Server, _ indextest.DB, key string) {
	db, file := indextest.NewDB(t), filepath.Join(t.TempDir(), "keys.txt")
	source := indextest.Memory(chaingen.Chain(chaingen.Config{Seed: 7}, 40))
	_, err := db.RunWith(t, indexer.StoreOptions{ABIs: []indexer.ABI{indextest.PoolABI}}, indexer.Config{Sources: []indexer.Source{source}})
	require.NoError(t, err)
	key, err = serve.AddKey(t.Context(), file, "", 0)
	require.NoError(t, err)
	s, err := serve.New(t.Context(), db.Reader(t), serve.Options{APIKeys: file})
	require.NoError(t, err)
	t.Cleanup(s.Close)
	return s, db, key
}

// node runs a script of testdata with the third-party clients, and returns its lines.
func node(t *testing.T, url, key string, args ...string) []string {
	dir := t.TempDir()
	require.NoError(t, os.Symlink(filepath.Join(testenv.Env(t, "HLEVM_CLIENTS"), "node_modules"), filepath.Join(dir, "node_modules")))
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata")))
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, testenv.Program(t, "node"), args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr, cmd.Env = dir, &stderr, []string{"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "SERVER=" + url, "KEY=" + key}
	out, err := cmd.Output()
	require.NoError(t, err, "%s%s", out, &stderr)
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

const swaps = `SELECT block_number, log_index, amount0, transaction_hash FROM v_event_pool_swap WHERE amount0 > 0 ORDER BY block_number %s, log_index %[1]s`

func TestAGeneratedClientPagesThroughAnEventTable(t *testing.T) {
	t.Parallel()
	s, db, key := poolServer(t)
	site := httptest.NewServer(s)
	defer site.Close()
	want := indextest.Query(t, db.Reader(t), fmt.Sprintf(swaps, "DESC"))
	require.Greater(t, len(want), 15, "it takes more than three pages")
	require.Equal(t, want, node(t, site.URL, key, "generate.mjs"))
}

// cutting breaks a stream off after some bytes, in the middle of an event.
type cutting struct {
	http.ResponseWriter
	left int
}

func (w *cutting) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *cutting) Write(data []byte) (int, error) {
	n, err := w.ResponseWriter.Write(data[:min(len(data), w.left)])
	if w.left -= n; w.left == 0 {
		return n, net.ErrClosed
	}
	return n, err
}

func TestEventSourceResumesAStreamThatIsCut(t *testing.T) {
	t.Parallel()
	s, db, key := poolServer(t)
	var connections atomic.Int32
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		connections.Add(1)
		s.ServeHTTP(&cutting{w, 7001}, r)
	}))
	defer site.Close()
	require.Equal(t, indextest.Query(t, db.Reader(t), fmt.Sprintf(swaps, "ASC")), node(t, site.URL, key, "--experimental-eventsource", "stream.mjs"))
	require.Greater(t, connections.Load(), int32(2))
}
