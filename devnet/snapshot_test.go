package devnet_test

import (
	"context"
	"fmt"
	"log/slog"
	"math/big"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

// everything returns what clients can see of alice, on both sides.
func (w *world) everything() (seen []string) {
	alice := w.alice.Address()
	for _, kind := range []string{"spotMeta", "allMids", "spotClearinghouseState", "userNonFundingLedgerUpdates", "delegatorSummary", "historicalOrders", "extraAgents"} {
		_, reply := w.post("/info", fmt.Sprintf(`{"type":%q,"user":%q,"startTime":0}`, kind, alice))
		seen = append(seen, reply)
	}
	return append(seen, w.rpc("eth_getBlockByNumber", "latest", true), w.rpc("txpool_content"), w.rpc("eth_gasPrice"), w.rpc("devnet_incidents"),
		w.rpc("eth_getTransactionCount", alice, "latest"), must(w.EVMBalance(alice, "HYPE")), must(w.EVMBalance(alice, "PURR")))
}

func TestARevertRestoresBothSidesAndWhatWasQueued(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	require.Equal(t, "null", w.rpc("anvil_setBlockTimestampInterval", 0), "the clock stands, so only the test ends a delay")
	w.write(w.alice, precompiles.StakingDeposit{Amount: 5e8})
	w.write(w.alice, precompiles.StakingWithdraw{Amount: 2e8})
	w.write(w.alice, precompiles.VaultTransfer{Vault: devnet.Vault, IsDeposit: true, USD: 10e6})
	w.ok(w.SetMining(devnet.OnDemand))
	w.ok(w.toEVM(w.alice, "PURR", "1"))
	waiting := w.submit(w.alice, evm.Call{To: &network.HYPESystemAddress, Value: big.NewInt(1e18)})
	thin := w.token("THIN")
	action := must(hypercore.Sign(ctx, w.Network, w.alice, sendAsset(thin, thin.SystemAddress, "25"), hypercore.Envelope{Nonce: hypercore.NextNonce()}))
	before := w.everything()

	var hashes []common.Hash
	for range 2 {
		id := must(w.Snapshot())
		must(w.core.Send(ctx, action)) // so its nonce is free again in the second round
		w.ok(w.SetPerpPrice("BTC", "1", "1"))
		must(w.AddToken(devnet.Token{Index: 50, Name: "NEW", WeiDecimals: 8}))
		must(w.Mine())
		hashes = append(hashes, must(w.evm.TransactionReceipt(ctx, waiting)).BlockHash)
		w.SetBaseFees(7, 7)
		w.ok(w.AdvanceTime(8 * day))
		w.holds(w.alice, "PURR", "9999", "10001")
		w.holdsOnCore(w.alice.Address(), "HYPE", "9997.99996") // less 5 staked, with 2 unstaked, 1 deposited and two fees
		require.EqualValues(t, 10e6, must(w.reader.VaultEquity(ctx, w.alice.Address(), devnet.Vault)).Equity)
		require.Equal(t, []string{"reserve-short 25.0"}, w.codes())

		later := must(w.Snapshot())
		w.ok(w.Revert(id))
		require.Equal(t, before, w.everything())
		require.Equal(t, "null", w.rpc("eth_getTransactionReceipt", waiting))
		require.Equal(t, "null", w.rpc("eth_getBlockByHash", hashes[len(hashes)-1], false))
		require.ErrorIs(t, w.Revert(id), devnet.ErrNoSnapshot)
		require.ErrorIs(t, w.Revert(later), devnet.ErrNoSnapshot)
	}
	require.NotEqual(t, hashes[0], hashes[1], "a block of the new history never has an undone one's hash")
}

func TestAReplicaOutlivesARevert(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	id := must(w.Snapshot())
	receipt := w.toCore(w.alice, "PURR", "1")
	server := httptest.NewServer(must(w.Replica()))
	defer server.Close()
	w.ok(w.Revert(id))
	w.toCore(w.bob, "PURR", "2")
	client := must(ethclient.Dial(server.URL + "/evm"))
	defer client.Close()
	require.Equal(t, receipt.BlockHash, must(client.HeaderByNumber(ctx, nil)).Hash())
}

func TestANonceMayBeOfEitherClock(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	w.ok(w.AdvanceTime(30 * day))
	send := func(ahead time.Duration) error {
		envelope := hypercore.Envelope{Nonce: hypercore.Nonce(time.Now().Add(ahead).UnixMilli())}
		_, err := w.core.Send(ctx, must(hypercore.Sign(ctx, w.Network, w.alice, hypercore.EVMUserModify{}, envelope)))
		return err
	}
	w.ok(send(0))
	w.ok(send(30 * 24 * time.Hour))
	require.ErrorContains(t, send(10*24*time.Hour), "nonce too high")
	require.ErrorContains(t, send(20*24*time.Hour), "nonce too low")
}

func TestARevertTakesLogsBackAndCutsCoresSockets(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	client := must(ethclient.Dial("ws" + strings.TrimPrefix(w.Network.RPC, "http")))
	defer client.Close()
	logs := make(chan types.Log, 8)
	must(client.SubscribeFilterLogs(ctx, ethereum.FilterQuery{}, logs))
	core, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(w.URL, "http")+"/ws", nil)
	w.ok(err)
	defer response.Body.Close()
	defer core.Close()

	id := must(w.Snapshot())
	undone := *w.toCore(w.alice, "PURR", "1").Logs[0]
	require.Equal(t, undone, <-logs)
	w.ok(w.Revert(id))
	kept := *w.toCore(w.bob, "PURR", "1").Logs[0]
	undone.Removed = true
	require.Equal(t, []types.Log{undone, kept}, []types.Log{<-logs, <-logs})
	require.Zero(t, w.Sockets())
}

// lockedText is a log that a test may read while it is written.
type lockedText struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *lockedText) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *lockedText) has(part string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return strings.Contains(l.text.String(), part)
}

func (w *world) indexInto(t *testing.T, db indextest.DB, net network.Network, config indexer.Config, source string) error {
	store := must(db.Open(t, net, indexer.StoreOptions{}))
	defer store.Close()
	config.Sources, config.Span.From = must(open.Sources(ctx, w.Network, []string{source}, open.SourceOptions{})), 1
	bounded, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	_, err := indexer.Run(bounded, store, config)
	return err
}

func TestNeitherTheArchiveNorAnIndexMixesTwoHistories(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	for _, name := range []string{"archive", "rpc"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			w, db, source := newWorld(t, devnet.Options{Archive: dir}), indextest.NewDB(t), map[string]string{"archive": dir, "rpc": "rpc"}[name]
			id := must(w.Snapshot())
			for range 3 {
				w.ok(w.toEVM(w.alice, "PURR", "1"))
			}
			w.ok(w.indexInto(t, db, w.Network, indexer.Config{}, source))
			w.ok(w.Revert(id))
			require.FileExists(t, filepath.Join(dir, archive.Key(1)))
			require.Len(t, must(os.ReadDir(filepath.Dir(filepath.Join(dir, archive.Key(1))))), 1)

			// The follower can only warn while the chain is a part of what it has, and stops at the first new block.
			log, stopped := new(lockedText), make(chan error)
			go func() {
				stopped <- w.indexInto(t, db, w.Network, indexer.Config{Span: indexer.Span{Follow: true}, Log: slog.New(slog.NewTextHandler(log, nil))}, source)
			}()
			require.Eventually(t, func() bool { return log.has("ends at block 1, and the index at 4") }, time.Minute, 5*time.Millisecond)
			must(w.Mine())
			for _, err := range []error{<-stopped, w.indexInto(t, db, w.Network, indexer.Config{}, source)} {
				require.ErrorIs(t, err, indexer.ErrConflict)
				require.ErrorContains(t, err, "reverted to a snapshot")
			}
			require.Equal(t, []string{"2,0"}, indextest.Query(t, w.index(t, source), `SELECT count(*), (SELECT count(*) FROM transactions) FROM blocks`))
		})
	}
}

func TestAnIndexHasTheSendersThatWereImpersonated(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	w := newWorld(t, devnet.Options{Archive: dir})
	purr := w.token("PURR")
	w.ok(w.toEVM(w.alice, "PURR", "1"))
	w.rpc("anvil_autoImpersonateAccount", true)
	var want []string
	for _, from := range []common.Address{{0x51}, purr.Link.Contract, purr.SystemAddress} {
		w.rpc("anvil_setBalance", from, "1000000000000000000")
		for _, fee := range []string{"gasPrice", "maxFeePerGas"} {
			hash := w.rpc("eth_sendTransaction", map[string]any{"from": from, "to": w.bob.Address(), "value": "0x1", fee: hexutil.Uint64(1e9)})
			want = append(want, fmt.Sprintf("%s,%#x", strings.Trim(hash, `"`), from))
		}
	}
	w.ok(w.toEVM(w.alice, "PURR", "1"))
	for _, source := range []string{dir, "rpc"} {
		reader := w.index(t, source)
		require.Equal(t, want, indextest.Query(t, reader, `SELECT hash, from_address FROM transactions WHERE NOT is_system ORDER BY block_number`))
		require.Empty(t, must(reader.Verify(ctx, nil)).NonceJumps, "the system address's own nonces are accounted for")
	}
	require.ErrorContains(t, w.indexInto(t, indextest.NewDB(t), network.Testnet(), indexer.Config{}, dir), "has no signature")

	tx, _, err := w.evm.TransactionByHash(ctx, common.HexToHash(want[0][:66]))
	w.ok(err)
	_, err = types.Sender(types.LatestSignerForChainID(tx.ChainId()), tx)
	require.Error(t, err, "no other tool takes it for a signed transaction")
}
