package sqldb_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/coreledger"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testledger"
)

// TestCookbook runs each query of the docs on a chain that begins with the
// sample, and checks three of them against sums made from the blocks.
func TestCookbook(t *testing.T) {
	page, err := os.ReadFile("../../docs/cookbook.md")
	require.NoError(t, err)
	blocks, db := chaingen.Chain(chaingen.Config{Seed: 1}, 200), indextest.NewDB(t)
	core, accounts := testledger.Of(t, blocks)
	store, err := db.Open(t, core.Network, indexer.StoreOptions{ABIs: []indexer.ABI{indextest.PoolABI}})
	require.NoError(t, err)
	_, err = coreledger.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}},
		coreledger.Config{Core: core.Client(), Accounts: append(accounts, slices.Collect(maps.Keys(core.Ledgers))...)})
	require.NoError(t, errors.Join(err, store.Close()))
	reader := db.Reader(t)

	var results [][]string
	for _, match := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		if strings.Contains(match[1], "internal_transfers") { // package replay runs that one
			continue
		}
		results = append(results, indextest.Query(t, reader, match[1]))
		require.NotEmpty(t, results[len(results)-1], match[1])
	}
	require.Len(t, results, 12)

	balances, gas, hypeToEVM, hypeTransfers := map[common.Address]*big.Int{}, map[common.Address]uint64{}, new(big.Int), 0
	add := func(holder common.Address, n *big.Int) {
		balances[holder] = new(big.Int).Add(cmp.Or(balances[holder], common.Big0), n)
	}
	for _, b := range blocks {
		for _, log := range decode.Logs(b) {
			if log.Address == chaingen.Contract(0) && len(log.Topics) == 3 && log.Topics[0] == decode.TransferTopics()[0] {
				amount := new(big.Int).SetBytes(log.Data)
				add(common.BytesToAddress(log.Topics[2][:]), amount)
				add(common.BytesToAddress(log.Topics[1][:]), amount.Neg(amount))
			}
		}
		for i, tx := range b.Txs {
			if tx.To() != nil && len(tx.Data()) > 0 {
				gas[*tx.To()] += b.GasUsed(i)
			}
		}
		for _, tx := range b.SystemTxs {
			if hypeToEVM.Add(hypeToEVM, tx.Value); len(tx.Input) == 0 {
				hypeTransfers++
			}
		}
	}
	richest := slices.MaxFunc(slices.Collect(maps.Keys(balances)), func(a, b common.Address) int { return balances[a].Cmp(balances[b]) })
	require.Equal(t, fmt.Sprintf("%#x,%s,NULL", richest, balances[richest]), results[0][0], "its decimals are not known")
	db.Exec(t, fmt.Sprintf(`INSERT INTO token_metadata VALUES (x'%x', 'erc20', NULL, NULL, 6)`, chaingen.Contract(0)))
	require.Equal(t, fmt.Sprintf("%#x,%s,%s", richest, balances[richest], hypercore.NewDecimal(balances[richest], 6)),
		indextest.Query(t, reader, recipe(t, "A token's largest holders"))[0])
	require.Contains(t, results[4], fmt.Sprintf("1748736000,HYPE,to_evm,%d,%s", hypeTransfers, hypercore.NewDecimal(hypeToEVM, 18)))
	require.Contains(t, results[5][0], fmt.Sprintf(",%d,", slices.Max(slices.Collect(maps.Values(gas)))))
}
