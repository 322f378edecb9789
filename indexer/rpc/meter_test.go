package rpc_test

import (
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

func TestABatchWhoseReplyIsTooLargeIsAskedForInParts(t *testing.T) {
	testenv.FullOnly(t)
	chain := chaingen.Full(20, chaingen.EmptyLogs(1))
	endpoint := testrpc.New(testrpc.Official, chain)
	var asked atomic.Int64
	// Each block's receipts are padded to 3 MiB, so those of twenty do not fit in the queue.
	endpoint.Spoil = func(_ int64, w http.ResponseWriter, _ *http.Request, reply []byte) bool {
		padding := slices.Repeat([]byte(" "), 3<<20)
		receipts := strings.Count(string(reply), `"cumulativeGasUsed"`)
		asked.Add(int64(receipts))
		for range receipts {
			if _, err := w.Write(padding); err != nil {
				return true
			}
		}
		_, _ = w.Write(reply)
		return true
	}
	db := indextest.NewDB(t)
	_, err := db.Run(t, indexer.Config{
		Sources: []indexer.Source{open(t, network.Devnet(), endpoint)}, Span: indexer.Span{From: 1}, Tokens: indextest.Tokens,
		OnFault: func(err *indexer.SourceError) { t.Error(err) },
	})
	require.NoError(t, err)
	require.GreaterOrEqual(t, int(asked.Load()), 2*len(chain), "the receipts are asked for together, and then again in parts")
	const query = `SELECT b.number, b.hash, l.address FROM blocks b JOIN logs l ON l.block_number = b.number ORDER BY 1`
	got := indextest.Query(t, db.Reader(t), query)
	require.Len(t, got, len(chain))
	require.Equal(t, indextest.Query(t, indextest.Of(t, chain...).Reader(t), query), got)
}
