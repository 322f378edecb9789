package indexer_test

import (
	"bytes"
	"context"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

// These tests run under a fake clock, against endpoints that need no socket.

func flavourOf(t *testing.T, server *testrpc.Server) indexer.Source {
	return overRPC(t, server, rpc.Options{})
}

type spoiler func(w http.ResponseWriter, r *http.Request, reply []byte)

func status(code int) spoiler {
	return func(w http.ResponseWriter, _ *http.Request, _ []byte) { w.WriteHeader(code) }
}

func answer(text string) spoiler {
	return func(w http.ResponseWriter, _ *http.Request, _ []byte) { _, _ = w.Write([]byte(text)) }
}

// edit replaces every match of a pattern.
func edit(pattern, with string) spoiler {
	re := regexp.MustCompile(pattern)
	return func(w http.ResponseWriter, _ *http.Request, reply []byte) {
		_, _ = w.Write(re.ReplaceAll(reply, []byte(with)))
	}
}

func both(a, b spoiler) spoiler {
	return func(w http.ResponseWriter, r *http.Request, reply []byte) {
		if bytes.Contains(reply, []byte(`"cumulativeGasUsed"`)) {
			b(w, r, reply)
		} else {
			a(w, r, reply)
		}
	}
}

var spoilers = []spoiler{
	status(http.StatusTooManyRequests),
	status(http.StatusBadGateway),
	func(_ http.ResponseWriter, r *http.Request, _ []byte) { <-r.Context().Done() },
	func(w http.ResponseWriter, _ *http.Request, reply []byte) { _, _ = w.Write(reply[:len(reply)/2]) },
	answer(`<html>Bad gateway</html>`),
	answer(`{"jsonrpc":"2.0","id":null,"error":{"code":-32005,"message":"rate limited"}}`),
	answer(`[{"jsonrpc":"2.0","id":0,"result":null},{"jsonrpc":"2.0","id":1,"error":{"code":-32603,"message":"invalid block height: 5"}}]`),
	both(edit(`"value":"0x`, `"value":"0x1`), edit(`"logs":\[\{[^{}]*\},`, `"logs":[`)),
	both(edit(`"gas":"0x30d40"`, `"gas":"0x30d41"`), edit(`"status":"0x1"`, `"status":"0x0"`)),
	both(edit(`"timestamp":"0x6`, `"timestamp":"0x7`), edit(`"data":"0x0`, `"data":"0x1`)),
}

// unreliable enforces the official limits, and spoils one reply in twelve.
func unreliable(blocks []*block.Block) *testrpc.Server {
	server := testrpc.New(testrpc.Official, blocks)
	server.Limited = true
	server.Spoil = func(n int64, w http.ResponseWriter, r *http.Request, reply []byte) bool {
		if n%12 == 0 {
			spoilers[int(n/12)%len(spoilers)](w, r, reply)
		}
		return n%12 == 0
	}
	return server
}

var long = chaingen.Chain(chaingen.Config{Seed: 4, Light: !testenv.Full()}, 1300)

func fromOfficial(t *testing.T, blocks []*block.Block) indextest.DB {
	db := indextest.NewDB(t)
	db.Index(t, indexer.Span{}, memory(indextest.Lower(blocks, block.SystemTxsOnly)))
	return db
}

func TestExactDespiteSpoiltReplies(t *testing.T) {
	blocks, kinds := long[:testenv.Size(300, len(long))], testenv.Size(3, len(spoilers))
	server, db := unreliable(blocks), indextest.NewDB(t)
	var faults atomic.Int64
	synctest.Test(t, func(t *testing.T) {
		_, err := db.Run(t, indexer.Config{
			Sources: sources(overRPC(t, server, rpc.Options{Rate: 100})), Span: indexer.Span{From: 1},
			OnFault: func(*indexer.SourceError) { faults.Add(1) },
		})
		require.NoError(t, err)
	})
	require.Greater(t, server.Requests.Load(), int64(12*kinds), "every kind of fault was met")
	require.GreaterOrEqual(t, faults.Load(), int64(kinds))
	require.Zero(t, server.Refused.Load())
	indextest.RequireSame(t, fromOfficial(t, blocks).Reader(t), db.Reader(t))
}

// follow runs a follower against a chain that makes 61 blocks a minute, and
// calls each with the follower's lag every second.
func follow(t *testing.T, db indextest.DB, server *testrpc.Server, d time.Duration, each func(at time.Duration, lag uint64)) string {
	start := time.Now()
	server.Head = func() uint64 { return 10 + uint64(time.Since(start)*61/time.Minute) }
	store, err := sqlite.Open(t.Context(), string(db), network.Devnet(), indexer.StoreOptions{})
	require.NoError(t, err)
	defer store.Close()

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var latest atomic.Uint64
	var log strings.Builder
	done := make(chan error, 1)
	go func() {
		_, err := indexer.Run(ctx, store, indexer.Config{
			Sources: sources(overRPC(t, server, rpc.Options{Rate: 100})), Span: indexer.Span{From: 1, Follow: true},
			OnProgress: func(p indexer.Progress) { latest.Store(p.Latest) }, Log: logTo(&log),
		})
		done <- err
	}()
	for time.Since(start) < d {
		time.Sleep(time.Second)
		each(time.Since(start), server.Head()-latest.Load())
	}
	stop()
	require.ErrorIs(t, <-done, context.Canceled)
	return log.String()
}

func TestFollowKeepsUpInsideTheLimit(t *testing.T) {
	server := testrpc.New(testrpc.Official, long)
	server.Limited = true
	minutes := testenv.Size(2, 10)
	synctest.Test(t, func(t *testing.T) {
		follow(t, indextest.NewDB(t), server, time.Duration(minutes)*time.Minute, func(at time.Duration, lag uint64) {
			require.LessOrEqual(t, lag, uint64(5), "after %s", at)
		})
	})
	require.Zero(t, server.Refused.Load())
	require.LessOrEqual(t, server.Requests.Load(), int64(minutes*100))
}

func TestFollowKeepsUpDespiteSpoiltReplies(t *testing.T) {
	server, db := unreliable(long), indextest.NewDB(t)
	synctest.Test(t, func(t *testing.T) {
		follow(t, db, server, testenv.Size(3*time.Minute, 10*time.Minute), func(at time.Duration, lag uint64) {
			require.Less(t, lag, uint64(45), "a request that hangs costs 30 seconds; after %s", at)
		})
	})
	require.Zero(t, server.Refused.Load())
	status, err := db.Reader(t).Status(t.Context())
	require.NoError(t, err)
	indextest.RequireSame(t, fromOfficial(t, long[:status.Coverage.Count()]).Reader(t), db.Reader(t))
}

func TestFollowOutlastsOutages(t *testing.T) {
	server := testrpc.New(testrpc.Official, long)
	synctest.Test(t, func(t *testing.T) {
		start, back := time.Now(), testenv.Size(2*time.Minute, 8*time.Minute)
		server.Spoil = func(_ int64, w http.ResponseWriter, _ *http.Request, _ []byte) bool {
			at := time.Since(start)
			down := at < time.Minute || at > back*3/8 && at < back
			if down {
				w.WriteHeader(http.StatusServiceUnavailable)
			}
			return down
		}
		log := follow(t, indextest.NewDB(t), server, back+3*time.Minute, func(at time.Duration, lag uint64) {
			if at > back+2*time.Minute {
				require.LessOrEqual(t, lag, uint64(5))
			}
		})
		require.Contains(t, log, "HTTP 503")
		require.Contains(t, log, "indexing again")
	})
}

func TestTheLastErrorNamesBlockSourceAndCause(t *testing.T) {
	blocks := append([]*block.Block{}, between(901, 920)...)
	blocks[9] = withoutALog(t, blocks[9])
	synctest.Test(t, func(t *testing.T) {
		source := flavourOf(t, testrpc.New(testrpc.Official, blocks))
		result, err := indextest.NewDB(t).Run(t, indexer.Config{Sources: sources(source), Span: indexer.Span{From: 901}})
		require.EqualError(t, err, "block 910 from http://127.0.0.1:1/evm: receipts root does not match the header; no other source has it (add one with --source)")
		require.Equal(t, "901-909", result.Coverage.String())
	})
}

func TestADeadSourceIsAskedLast(t *testing.T) {
	dead := testrpc.New(testrpc.Official, long[:1])
	dead.Spoil = func(_ int64, w http.ResponseWriter, _ *http.Request, _ []byte) bool {
		w.WriteHeader(http.StatusBadGateway)
		return true
	}
	synctest.Test(t, func(t *testing.T) {
		result := indextest.NewDB(t).Index(t, whole, flavourOf(t, dead), memory(chain))
		require.Equal(t, "901-1100", result.Added.String())
	})
	require.LessOrEqual(t, dead.Requests.Load(), int64(4))
}

func TestAnUnknownLimitIsWaitedOut(t *testing.T) {
	server := testrpc.New(testrpc.Official, long)
	server.Limited, server.MaxBatch = true, 7
	synctest.Test(t, func(t *testing.T) {
		result := indextest.NewDB(t).Index(t, indexer.Span{From: 1, To: 400}, flavourOf(t, server))
		require.Equal(t, "1-400", result.Added.String())
	})
	require.NotZero(t, server.Refused.Load())
}
