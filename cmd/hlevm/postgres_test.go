package main

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/postgres"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/pgtest"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
)

func TestPostgresScripts(t *testing.T) {
	t.Parallel()
	url := pgtest.NewSchema(t)
	runScripts(t, "postgres", func(env *testscript.Env) error {
		env.Setenv("HLEVM_DB", url)
		return nil
	}, nil)
}

// postgresGates holds back the requests for some blocks, each until its gate is closed.
func postgresGates(next http.Handler, gates map[uint64]chan struct{}) http.HandlerFunc {
	numbers := regexp.MustCompile(`"(0x[0-9a-f]{1,8})"`)
	return func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		for _, match := range numbers.FindAllSubmatch(body, -1) {
			if n, _ := strconv.ParseUint(string(match[1]), 0, 64); gates[n] != nil {
				select {
				case <-gates[n]:
				case <-r.Context().Done():
				}
			}
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		next.ServeHTTP(w, r)
	}
}

func TestThreeWorkersOneKilledAndARestart(t *testing.T) {
	t.Parallel()
	server := pgtest.NewServer(t)
	db := indextest.DB(server.URL)
	// The first three claims each stall midway until the kill, and the fifth until the restart.
	// A worker also reads 100 blocks on each side of its claim, so no gate lies that near a border.
	killed, restarted := make(chan struct{}), make(chan struct{})
	endpoint := httptest.NewServer(postgresGates(testrpc.New(testrpc.Nanoreth, chaingen.Chain(chaingen.Config{Seed: 12, First: 301}, 2000)),
		map[uint64]chan struct{}{370: killed, 750: killed, 1250: killed, 2150: restarted}))
	t.Cleanup(endpoint.Close)
	await := func(what string, reached func(indexer.Ranges) bool) {
		require.Eventually(t, func() bool {
			reader, err := postgres.OpenReader(t.Context(), server.URL)
			if err != nil {
				return false
			}
			defer reader.Close()
			status, err := reader.Status(t.Context())
			return err == nil && reached(status.Coverage)
		}, 3*time.Minute, 50*time.Millisecond, what)
	}

	var workers [3]*exec.Cmd
	var outputs [3]bytes.Buffer
	for i := range workers {
		workers[i] = indexProcess(t.Context(), endpoint.URL, db, "--from", "301")
		workers[i].Stdout, workers[i].Stderr = &outputs[i], &outputs[i]
		require.NoError(t, workers[i].Start())
	}
	await("each worker has stored a part of its claim", func(stored indexer.Ranges) bool { return len(stored) == 3 })
	require.NoError(t, workers[0].Process.Kill())
	require.Error(t, workers[0].Wait())
	close(killed)
	await("the dead worker's claim is taken over", func(stored indexer.Ranges) bool { return stored[0].Last >= 1499 })

	server.Crash(t)
	close(restarted)
	server.Start(t)
	for i := 1; i < len(workers); i++ {
		require.NoError(t, workers[i].Wait(), "%s", &outputs[i])
		require.Contains(t, outputs[i].String(), "Coverage: 301-2300\n")
		require.NotContains(t, outputs[i].String(), "Indexed 2,000 blocks")
	}
	require.Contains(t, outputs[1].String()+outputs[2].String(), "writing again")

	want := indextest.NewDB(t)
	require.NoError(t, indexProcess(t.Context(), endpoint.URL, want, "--from", "301").Run())
	indextest.RequireSame(t, want.Reader(t), db.Reader(t))
}
