package main

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestIndexScripts(t *testing.T) {
	t.Parallel()
	runScripts(t, "index", nil, nil)
}

// offline returns a command line that can reach no network.
func offline(args ...string) []string { return append(args, "--api", nowhere, "--rpc", nowhere) }

func runOffline(t *testing.T, args ...string) (int, string) {
	var out bytes.Buffer
	code := run(t.Context(), offline(args...), nil, &out, &out)
	return code, out.String()
}

func TestRealBlocksGiveTheGoldenRows(t *testing.T) {
	db := indextest.NewDB(t)
	code, out := runOffline(t, "index", "--source", testenv.Shared(t, "archive"), "--db", string(db))
	require.Zero(t, code, out)
	require.Contains(t, out, "Gaps: 5001-5731, ")

	var tables map[string]struct {
		Query string
		Rows  []string
	}
	require.NoError(t, json.Unmarshal(testenv.ReadShared(t, "vectors/archive-rows.json"), &tables))
	require.Len(t, tables, 4)
	for name, table := range tables {
		require.Equal(t, table.Rows, indextest.Query(t, db.Reader(t), table.Query), name)
	}
	code, out = runOffline(t, "verify", "--db", string(db))
	require.Zero(t, code, out)

	conn, err := sql.Open("sqlite3", string(db))
	require.NoError(t, err)
	defer conn.Close()
	_, err = conn.Exec(`UPDATE logs SET data = x'01' WHERE block_number = 302261 AND log_index = 3`)
	require.NoError(t, err)
	code, out = runOffline(t, "verify", "--db", string(db))
	require.Equal(t, 1, code)
	require.Contains(t, out, "block 302261: receipts root does not match the header")
}

func indexProcess(ctx context.Context, source string, db indextest.DB, more ...string) *exec.Cmd {
	return exec.CommandContext(ctx, "hlevm", offline(append([]string{"index", "--network", "devnet", "--source", source, "--db", string(db)}, more...)...)...)
}

// storedIn returns an index's coverage, or none if it cannot be read yet.
func storedIn(t *testing.T, db indextest.DB) indexer.Ranges {
	reader, err := sqlite.OpenReader(t.Context(), string(db))
	if err != nil {
		return nil
	}
	defer reader.Close()
	status, err := reader.Status(t.Context())
	require.NoError(t, err)
	return status.Coverage
}

func TestKilledAgainAndAgain(t *testing.T) {
	t.Parallel()
	blocks := testenv.Size(300, 4000)
	source := indextest.Archive(t, chaingen.Chain(chaingen.Config{Seed: 8}, blocks)...).String()
	want, db := indextest.NewDB(t), indextest.NewDB(t)
	start := time.Now()
	require.NoError(t, indexProcess(t.Context(), source, want).Run())
	whole := time.Since(start)

	// The moments scale with the machine's speed. A database that gets done is
	// checked and replaced, so that each kill lands on work.
	random, partial := rand.New(rand.NewPCG(8, 8)), 0
	for kills := 0; kills < testenv.Size(3, 20); {
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(random.Int64N(int64(whole)*2/5)))
		out, err := indexProcess(ctx, source, db).CombinedOutput()
		killed := ctx.Err() != nil
		if cancel(); !killed {
			require.NoError(t, err, "%s", out)
			indextest.RequireSame(t, want.Reader(t), db.Reader(t))
			db = indextest.NewDB(t)
			continue
		}
		if n := storedIn(t, db).Count(); n > 0 && n < uint64(blocks) {
			partial++
		}
		kills++
	}
	if testenv.Full() { // the short chain may fit in one commit
		require.NotZero(t, partial, "some kill left work half done")
	}
	require.NoError(t, indexProcess(t.Context(), source, db).Run())
	indextest.RequireSame(t, want.Reader(t), db.Reader(t))
}

func TestFollowingBesideReadersUntilInterrupted(t *testing.T) {
	t.Parallel()
	chain, dir, db := chaingen.Chain(chaingen.Config{Seed: 9}, 30), t.TempDir(), indextest.NewDB(t)
	follower := indexProcess(t.Context(), dir, db, "--follow")
	var out bytes.Buffer
	follower.Stdout = &out
	require.NoError(t, follower.Start())
	for _, upTo := range []int{10, 20, 30} {
		require.NoError(t, chaingen.WriteNode(dir, chain[upTo-10:upTo]...))
		require.Eventually(t, func() bool { return storedIn(t, db).Count() == uint64(upTo) }, time.Minute, 20*time.Millisecond)
	}

	code, message := runOffline(t, "index", "--network", "devnet", "--source", dir, "--db", string(db))
	require.Equal(t, 1, code)
	require.Contains(t, message, "another process is indexing into it")

	require.NoError(t, follower.Process.Signal(os.Interrupt))
	require.NoError(t, follower.Wait())
	require.Contains(t, out.String(), "Coverage: 1-30")
	indextest.RequireSame(t, indextest.Of(t, chain...).Reader(t), db.Reader(t))
}

func TestAFullDiskLosesNothing(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	chain := chaingen.Chain(chaingen.Config{Seed: 10}, 400)
	source, db := indextest.Archive(t, chain...).String(), indextest.Of(t, chain[:20]...)
	before := indextest.Dump(t, db.Reader(t))

	// A limit on the size of files, in units of 512 bytes, fails writes as a full disk does.
	limited := indexProcess(t.Context(), source, db)
	limited.Args = append([]string{"sh", "-c", `ulimit -f 4096 && exec "$@"`, "sh"}, limited.Args...)
	limited.Path = testenv.Program(t, "sh")
	out, err := limited.CombinedOutput()
	require.Error(t, err)
	require.Contains(t, string(out), filepath.Base(string(db)))
	require.Contains(t, string(out), "The disk may be full")
	require.Subset(t, indextest.Dump(t, db.Reader(t)), before[len(before)-50:])

	require.NoError(t, indexProcess(t.Context(), source, db).Run())
	indextest.RequireSame(t, indextest.Of(t, chain...).Reader(t), db.Reader(t))
}
