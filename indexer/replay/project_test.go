package replay_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/holders"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
)

// addFactory adds a block for each of these: a factory is deployed; it makes a token, which
// mints in its constructor; the vault pays that token 9 wei, which shows in no log.
func (w *world) addFactory() (factory, token common.Address, made uint64) {
	mint := program.New().Mstore(common.Hash{31: 5}.Bytes(), 0).
		Push(w.Vault).Push(0).Push(abi.ERC20().Events["Transfer"].ID.Bytes()).Push(32).Push(0).Op(vm.LOG3).ReturnData([]byte{byte(vm.STOP)})
	announce := program.New().Mstore(mint.Bytes(), 0).Push(mint.Size()).Push(0).Push(0).Op(vm.CREATE).
		Push(0).Op(vm.MSTORE).Push(crypto.Keccak256([]byte("Made(address)"))).Push(32).Push(0).Op(vm.LOG1)
	factory = w.Transact(evm.Call{Data: program.New().ReturnViaCodeCopy(announce.Bytes()).Bytes()})
	w.Transact(evm.Call{To: &factory, Gas: 500_000})
	token = crypto.CreateAddress(factory, 1)
	w.Transact(evm.Call{To: &w.Vault, Value: big.NewInt(9), Data: testcontracts.NewCoreUser().PackExecute(token, nil)})
	w.blocks = w.Blocks()
	w.all, w.source = indexer.Between(1, uint64(len(w.blocks))), indextest.Archive(w.t, w.blocks...)
	return factory, token, w.all.Count() - 1
}

func TestAFactorysChildrenHaveTheirTraces(t *testing.T) {
	onEachStore(t, func(t *testing.T, w *world) {
		factory, token, made := w.addFactory()
		options := indexer.StoreOptions{Traces: true, Project: &indexer.Project{Contracts: []indexer.Contract{
			{Name: "factory", ABI: []byte(`["event Made(address child)"]`), Addresses: []common.Address{factory}},
			{
				Name: "token", ABI: []byte(`["event Transfer(address indexed from, address indexed to, uint256 value)"]`),
				Factory: &indexer.Factory{Contract: "factory", Event: "Made", Parameter: "child"},
			},
		}}}
		whole := w.replayed(options).Reader(t)
		require.Equal(t, []string{fmt.Sprintf("%#x,9,%#x", token, w.Vault)}, indextest.Query(t, whole,
			`SELECT i.to_address, i.value, t.to_address FROM internal_transfers i JOIN transactions t USING (block_number, is_system, tx_index)`))
		require.Equal(t, []string{fmt.Sprintf("%#x", factory), fmt.Sprintf("%#x", token)}, indextest.Query(t, whole, `SELECT address FROM contract_creations ORDER BY block_number`))

		// The block of the payment is traced before the child is known, and so again afterwards.
		db, state := w.newDB(t), w.state()
		w.run(db, options, w.config(state, indexer.Span{From: made + 1}))
		require.Empty(t, indextest.Query(t, db.Reader(t), `SELECT value FROM internal_transfers`))
		w.run(db, options, w.config(state, indexer.Span{From: 1}))
		indextest.RequireSame(t, whole, db.Reader(t))
		require.Empty(t, must(db.Reader(t).Verify(t.Context(), nil)).Failures)
	})
}

func TestAReplayedCreationStartsATokensLife(t *testing.T) {
	onEachStore(t, func(t *testing.T, w *world) {
		_, token, made := w.addFactory()
		db, state := w.newDB(t), w.state()
		isComplete := func() bool { return must(holders.Of(t.Context(), db.Reader(t), token, 1)).Complete }
		w.run(w.newDB(t), traces, w.config(state, indexer.Span{}))
		w.run(db, traces, w.config(provider{state}, indexer.Span{From: made - 1}))
		require.False(t, isComplete(), "on a provider's word")
		w.run(db, traces, w.config(state, indexer.Span{From: made - 1}))
		require.True(t, isComplete())
		must(open.Prune(t.Context(), string(db), sqldb.PruneOptions{Before: made + 1}))
		require.Empty(t, indextest.Query(t, db.Reader(t), `SELECT address FROM contract_creations`))
		require.True(t, isComplete(), "after a prune")
	})
}

func TestParquetShardsHaveTheSameTraces(t *testing.T) {
	w := newWorld(t)
	index := func(dir string, shard parquet.Shard) indexer.Ranges {
		store := must(parquet.Open(t.Context(), dir, w.Network, w.Tokens, traces, parquet.Options{FileBlocks: 4, Shard: shard}))
		return must(store.Run(t.Context(), w.config(w.stateFrom(replay.Origin{Genesis: w.Genesis}, 1), indexer.Span{From: 1}))).Traced
	}
	whole, sharded := t.TempDir(), t.TempDir()
	index(whole, parquet.Shard{})
	second, first := index(sharded, must(parquet.ParseShard("2/2"))), index(sharded, must(parquet.ParseShard("1/2")))
	require.Empty(t, first.Intersect(second))
	require.Equal(t, w.all, first.Union(second))
	for _, table := range []string{"traced_blocks", "internal_transfers", "contract_creations", "transaction_failures", "precompile_callers"} {
		require.NotEmpty(t, parquetRows(t, whole, table))
		require.Equal(t, parquetRows(t, whole, table), parquetRows(t, sharded, table), table)
	}
}
