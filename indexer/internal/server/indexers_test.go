package server_test

import (
	"bufio"
	"context"
	"fmt"
	"math/big"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/internal/codec/ethjson"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

// nodeProject returns a copy of a folder of scripts, in which they find their libraries.
func nodeProject(t *testing.T, scripts string) string {
	dir := t.TempDir()
	require.NoError(t, os.Symlink(filepath.Join(testenv.Env(t, "HLEVM_CLIENTS"), "node_modules"), filepath.Join(dir, "node_modules")))
	require.NoError(t, os.CopyFS(dir, os.DirFS(scripts)))
	return dir
}

func TestEthersFollowsALogOfAFilteredIndex(t *testing.T) {
	t.Parallel()
	dir, blocks, token := nodeProject(t, "testdata"), chain()[:10], chaingen.Contract(0)
	index := add(t, indextest.NewDB(t), indexer.Filter{Addresses: []common.Address{token}}, blocks).Reader(t)
	s := start(t, index, server.Options{Upstream: serving(t, blocks).url})

	logs := query{from: 1, to: 10, addresses: []common.Address{token}}.among(logsOf(blocks, ethjson.Official))
	last := logs[len(logs)-1]
	b := blocks[last.BlockNumber-1]
	tx := b.Txs[last.TransactionIndex]
	require.Equal(t, fmt.Sprint(b.Header.Time, tx.Nonce(), len(tx.Receipt.Logs), blocks[0].Header.ParentHash),
		runClient(t, dir, []string{"SERVER=" + s.url + "/evm", "TOKEN=" + token.Hex()}, "node", "ethers.mjs"))
}

func TestPonderSyncsFromItsDefaultStart(t *testing.T) {
	t.Parallel()
	// Ponder backfills up to 30 blocks below the head, and follows from there.
	dir, blocks, token := nodeProject(t, "testdata/ponder"), chain()[:50], chaingen.Contract(0)
	var want []string
	for _, log := range logsOf(blocks, ethjson.Official) {
		if log.Address == token && len(log.Topics) == 3 && log.Topics[0] == decode.TransferTopics()[0] {
			want = append(want, fmt.Sprintf("transfer %d %d %s %s", log.BlockNumber, log.LogIndex, log.TransactionHash, new(big.Int).SetBytes(log.Data)))
		}
	}
	require.Greater(t, len(want), testenv.Size(5, 20))

	unused := httptest.NewServer(nil)
	unused.Close()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	ponder := exec.CommandContext(ctx, testenv.Program(t, "node"), "node_modules/.bin/ponder", "start",
		"--schema", "test", "--hostname", "127.0.0.1", "--port", unused.URL[strings.LastIndex(unused.URL, ":")+1:])
	ponder.Dir, ponder.Env = dir, []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "PONDER_TELEMETRY_DISABLED=1", "SERVER=" + serving(t, blocks).url + "/evm", "TOKEN=" + token.Hex(),
	}
	out, err := ponder.StdoutPipe()
	require.NoError(t, err)
	ponder.Stderr = ponder.Stdout
	require.NoError(t, ponder.Start())
	defer ponder.Wait() //nolint:errcheck // it is killed
	defer cancel()

	var got, rest []string
	for lines := bufio.NewScanner(out); !slices.Contains(got, want[len(want)-1]) && lines.Scan(); {
		if strings.HasPrefix(lines.Text(), "transfer ") {
			got = append(got, lines.Text())
		} else {
			rest = append(rest, lines.Text())
		}
	}
	require.Equal(t, want, got, strings.Join(rest, "\n"))
}
