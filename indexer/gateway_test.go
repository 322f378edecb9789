package indexer_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

// busy is 300 blocks with payouts and treasury moves, as nanoreth has them.
var busy = indextest.Lower(chaingen.Chain(chaingen.Config{Seed: 9, TreasuryMoves: true, Light: !testenv.Full()}, 300), block.SystemReceipts)

var allBusy = indexer.Span{From: 1, To: 300}

// wronglyTrusted returns the blocks that claim to have all their system transactions, and do not.
func wronglyTrusted(t *testing.T, db indextest.DB) (wrong []string) {
	for _, row := range indextest.Query(t, db.Reader(t), `SELECT number, system_tx_count FROM blocks WHERE system_data <> 'none'`) {
		var number, count int
		_, err := fmt.Sscanf(row, "%d,%d", &number, &count)
		require.NoError(t, err)
		if count != len(busy[number-1].SystemTxs) {
			wrong = append(wrong, row)
		}
	}
	return wrong
}

func indexBusy(t *testing.T, db indextest.DB, span indexer.Span, list ...indexer.Source) (log string) {
	t.Helper()
	var out strings.Builder
	_, err := db.Run(t, indexer.Config{Sources: list, Span: span, Log: logTo(&out), Tokens: indextest.Tokens})
	require.NoError(t, err)
	return out.String()
}

// requireWhole fails unless a database has what a sound nanoreth gives.
func requireWhole(t *testing.T, db indextest.DB) {
	t.Helper()
	want := indextest.NewDB(t)
	indexBusy(t, want, allBusy, memory(busy))
	indextest.RequireSame(t, want.Reader(t), db.Reader(t))
}

// gateway passes only standard methods, to nanoreth or, where official says so, to hl-node.
func gateway(official func(testrpc.Call) bool) *testrpc.Server {
	nanoreth, node := testrpc.New(testrpc.Nanoreth, busy), testrpc.New(testrpc.Official, busy)
	return &testrpc.Server{Route: func(c testrpc.Call) *testrpc.Server {
		if !strings.Contains(c.Method, "System") && official(c) {
			return node
		}
		return nanoreth
	}}
}

func coin(n int64) bool { return rand.New(rand.NewPCG(uint64(n), 1)).IntN(3) == 0 }

func TestAGatewayThatSpreadsRequestsLosesNothing(t *testing.T) {
	for name, official := range map[string]func(testrpc.Call) bool{
		"in turn":   func(c testrpc.Call) bool { return c.Request%2 == 0 },
		"at random": func(c testrpc.Call) bool { return coin(c.Request) },
	} {
		t.Run(name, func(t *testing.T) {
			db := indextest.NewDB(t)
			synctest.Test(t, func(t *testing.T) { indexBusy(t, db, allBusy, flavourOf(t, gateway(official))) })
			require.Empty(t, wronglyTrusted(t, db))
			require.Len(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM blocks WHERE system_tx_count > 0`), len(withSystemTxs()))
		})
	}
}

func TestAGatewayThatSplitsBatchesVouchesForNoEmptyBlock(t *testing.T) {
	testenv.FullOnly(t)
	var calls atomic.Int64
	db := indextest.NewDB(t)
	synctest.Test(t, func(t *testing.T) {
		log := indexBusy(t, db, allBusy, flavourOf(t, gateway(func(testrpc.Call) bool { return coin(calls.Add(1)) })))
		require.Contains(t, log, "answers from nodes with and without system transactions")
	})
	require.Empty(t, wronglyTrusted(t, db))
	require.Equal(t, []string{"none"}, indextest.Query(t, db.Reader(t), `SELECT DISTINCT system_data FROM blocks WHERE system_tx_count = 0`))

	indexBusy(t, db, allBusy, flavourOf(t, testrpc.New(testrpc.Nanoreth, busy)))
	requireWhole(t, db)
}

func TestAGatewayThatPassesEveryMethodLosesNothing(t *testing.T) {
	nanoreth, node := testrpc.New(testrpc.Nanoreth, busy), testrpc.New(testrpc.Official, busy)
	server := &testrpc.Server{Route: func(c testrpc.Call) *testrpc.Server {
		if c.Request > 5 && coin(c.Request) { // the probe meets hl-node
			return nanoreth
		}
		return node
	}}
	db := indextest.NewDB(t)
	synctest.Test(t, func(t *testing.T) { indexBusy(t, db, allBusy, flavourOf(t, server)) })
	require.Empty(t, wronglyTrusted(t, db))
	require.Empty(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM blocks WHERE system_data = 'none'`))
}

func withSystemTxs() (numbers []uint64) {
	for _, b := range busy {
		if len(b.SystemTxs) > 0 {
			numbers = append(numbers, b.Number())
		}
	}
	return numbers
}

// forgetful is a remote source that gives some blocks without their system transactions,
// the first few times that it is asked. Only the nonces show that.
type forgetful struct {
	growing
	mu    sync.Mutex
	times map[uint64]int
}

// forgets returns a source that does so for 25 of the 300 blocks. Its head rises by pace blocks a second.
func forgets(times int, pace uint64) *forgetful {
	f := &forgetful{times: map[uint64]int{}}
	f.growing = growing{busy, time.Now(), func(after time.Duration) indexer.Ranges {
		return indexer.Between(1, min(300, pace*uint64(1+after/time.Second)))
	}}
	for some := range slices.Chunk(withSystemTxs()[10:85], 3) {
		f.times[some[0]] = times
	}
	return f
}

func (f *forgetful) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	f.mu.Lock()
	defer f.mu.Unlock()
	raws := f.growing.Fetch(ctx, numbers)
	for i, n := range numbers {
		if f.times[n] > 0 {
			f.times[n]--
			b := *busy[n-1]
			b.SystemTxs = nil
			raws[i] = memory{&b}.Fetch(ctx, []uint64{n})[0]
		}
	}
	return raws
}

const everyTime = 1 << 30

func TestAJumpInTheNoncesFetchesBlocksAgain(t *testing.T) {
	require.Len(t, forgets(1, 300).times, 25)
	t.Run("in a backfill", func(t *testing.T) {
		db := indextest.NewDB(t)
		require.Contains(t, indexBusy(t, db, allBusy, forgets(1, 300)), "without its system transactions; fetching it again from growing brought them")
		requireWhole(t, db)
	})
	t.Run("after they were stored", func(t *testing.T) {
		db := indextest.NewDB(t)
		synctest.Test(t, func(t *testing.T) { indexBusy(t, db, indexer.Span{From: 1, To: 300, Follow: true}, forgets(1, 3)) })
		requireWhole(t, db)
	})
	t.Run("that an earlier run stored", func(t *testing.T) {
		db, source := indextest.NewDB(t), forgets(1, 300)
		require.Empty(t, indexBusy(t, db, indexer.Span{From: 1, To: withSystemTxs()[10]}, source))
		require.Len(t, wronglyTrusted(t, db), 1, "no later nonce shows it yet")
		indexBusy(t, db, allBusy, source)
		requireWhole(t, db)
	})
	t.Run("from another source", func(t *testing.T) {
		db := indextest.NewDB(t)
		indexBusy(t, db, allBusy, forgets(everyTime, 300), forgets(0, 300))
		requireWhole(t, db)
	})
}

func TestAJumpThatStaysTakesBackTheWordFull(t *testing.T) {
	for name, open := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			db, source := open(t), forgets(everyTime, 300)
			indexBusy(t, db, indexer.Span{From: 1, To: withSystemTxs()[10]}, source)
			require.Contains(t, indexBusy(t, db, allBusy, source), "fetching again did not bring what is missing")
			require.Empty(t, wronglyTrusted(t, db))
			report, err := db.Reader(t).Verify(t.Context(), nil)
			require.NoError(t, err)
			require.Empty(t, report.Failures)

			indexBusy(t, db, allBusy, forgets(0, 300))
			require.Empty(t, wronglyTrusted(t, db))
			require.Equal(t, []string{"full"}, indextest.Query(t, db.Reader(t), `SELECT DISTINCT system_data FROM blocks`))
		})
	}
}

func TestAStreamFailsIfItHasHandedOverAnIncompleteBlock(t *testing.T) {
	for _, times := range []int{1, everyTime} {
		synctest.Test(t, func(t *testing.T) {
			_, err := streamed(t, indexer.Span{From: 1, To: 300, Follow: true}, forgets(times, 1))
			require.ErrorContains(t, err, "cannot be taken back")
		})
	}
}

func TestSoundNoncesGiveNoJump(t *testing.T) {
	testenv.FullOnly(t)
	blocks := chaingen.Chain(chaingen.Config{Seed: 9, TreasuryMoves: true, Light: !testenv.Full()}, 300)
	for name, source := range map[string]indexer.Source{
		"archive": indextest.Archive(t, blocks...), "official": flavour(testrpc.Official)(t, blocks), "nanoreth": flavour(testrpc.Nanoreth)(t, blocks),
	} {
		db := indextest.NewDB(t)
		require.Empty(t, indexBusy(t, db, allBusy, source), name)
		require.Len(t, indextest.Query(t, db.Reader(t), `SELECT DISTINCT from_address FROM transactions WHERE is_system`), 5, "three tokens, the wallet and the treasury")
		report, err := db.Reader(t).Verify(t.Context(), nil)
		require.NoError(t, err)
		require.Empty(t, report.NonceJumps, name)
	}
}

func TestAJumpInFilesIsReported(t *testing.T) {
	blocks := indextest.Lower(busy, block.Complete)
	blocks[withSystemTxs()[10]-1].SystemTxs = nil
	require.Contains(t, indexBusy(t, indextest.NewDB(t), allBusy, memory(blocks)), "so the sources have left out a system transaction")
}

// A treasury may have a key. What it signs then counts in the same nonce as its moves.
func TestASignedTransactionBetweenTwoMovesIsNoJump(t *testing.T) {
	net := network.Devnet()
	input, err := abi.ERC20().Pack("transfer", net.USDCWallet, big.NewInt(1))
	require.NoError(t, err)
	at := slices.IndexFunc(busy, func(b *block.Block) bool { return len(b.Txs) == 1 && b.Txs[0].Nonce() > 2 })
	require.Positive(t, at)
	signed := busy[at].Txs[0]
	require.NoError(t, signed.RecoverSender(net.ChainID))

	for name, c := range map[string]struct {
		treasury      common.Address
		before, after uint64 // the distance of each move's nonce from the signed one
		jumps         bool
	}{
		"its own":           {signed.From, 1, 1, false},
		"one lost before":   {signed.From, 2, 1, true},
		"one lost after":    {signed.From, 1, 2, true},
		"another account's": {net.USDCTreasury, 1, 1, true},
	} {
		blocks := indextest.Lower(busy[at:at+2], block.Complete)
		for i, nonce := range []uint64{signed.Nonce() - c.before, signed.Nonce() + c.after} {
			blocks[i].SystemTxs = []block.SystemTx{{
				From: &c.treasury, To: net.USDCToken, Nonce: nonce, Gas: 200_000, Value: new(big.Int), Input: input,
				Receipt: &block.Receipt{Success: true, CumulativeGasUsed: 40_000},
			}}
		}
		db := indextest.NewDB(t)
		require.Equal(t, c.jumps, strings.Contains(indexBusy(t, db, indexer.Span{}, memory(blocks)), "system nonce"), name)
		report, err := db.Reader(t).Verify(t.Context(), nil)
		require.NoError(t, err)
		require.Zero(t, report.Failed, name)
		require.Equal(t, c.jumps, report.Jumped == 1, name)
	}
}

// tiring is a forgetful source that fails for a block which it has given before.
type tiring struct {
	*forgetful
	given sync.Map
}

func (s *tiring) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	raws := s.forgetful.Fetch(ctx, numbers)
	for i, n := range numbers {
		if _, again := s.given.LoadOrStore(n, true); again {
			raws[i] = indexer.Failed(errors.New("the quota is used up"))
		}
	}
	return raws
}

func TestAJumpThatCannotBeFetchedAgainTakesBackTheWordFull(t *testing.T) {
	db := indextest.NewDB(t)
	synctest.Test(t, func(t *testing.T) {
		source := &tiring{forgetful: forgets(1, 1)}
		source.times = map[uint64]int{withSystemTxs()[10]: 1}
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		store, err := db.Open(t, network.Devnet(), indexer.StoreOptions{})
		require.NoError(t, err)
		defer store.Close()
		var log strings.Builder
		result, err := indexer.Run(ctx, store, indexer.Config{
			Sources: sources(source), Span: indexer.Span{From: 1, To: 300, Follow: true}, Log: logTo(&log),
			OnFault: func(e *indexer.SourceError) {
				if strings.Contains(e.Error(), "quota") {
					stop()
				}
			},
		})
		require.ErrorIs(t, err, context.Canceled)
		require.True(t, result.Coverage.Contains(withSystemTxs()[10]))
		require.Empty(t, wronglyTrusted(t, db))
		require.Contains(t, log.String(), "system_data none")
	})
}

// A control makes a batch of 21 calls, and a provider may refuse that in any words.
func TestAProviderThatTakesOnlyTwentyCallsIsNotSentMore(t *testing.T) {
	server := testrpc.New(testrpc.Nanoreth, busy)
	server.Spoil = func(_ int64, w http.ResponseWriter, _ *http.Request, reply []byte) bool {
		long := strings.Count(string(reply), `"jsonrpc"`) > network.RPCBatchCalls
		if long {
			http.Error(w, "upgrade your plan", http.StatusForbidden)
		}
		return long
	}
	db := indextest.NewDB(t)
	synctest.Test(t, func(t *testing.T) { indexBusy(t, db, allBusy, flavourOf(t, server)) })
	requireWhole(t, db)
}
