package etherscan_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
	"github.com/hlevm/hlevm/network"
)

// replayed indexes a new chain with its traces.
func replayed(t *testing.T, db indextest.DB) (*vaultchain.Chain, *replay.State) {
	c := vaultchain.New(t, 2)
	state := must(replay.Open(t.TempDir(), c.Network, replay.Options{Memory: replay.MinMemory}))
	t.Cleanup(func() { require.NoError(t, state.Close()) })
	require.NoError(t, state.Start(t.Context(), replay.Origin{Genesis: c.Genesis}))
	must(db.RunWith(t, indexer.StoreOptions{Traces: true}, indexer.Config{Sources: []indexer.Source{indextest.Archive(t, c.Blocks()...)}, Tracer: state, Tokens: c.Tokens}))
	nameTokens(t, db)
	return c, state
}

// gained sums a list as a tax tool does, which drops a row that it has seen before.
func gained(account common.Address, list []entry, paysGas bool) *big.Int {
	sum, me, seen := new(big.Int), field(fmt.Sprintf("%#x", account)), map[field]bool{}
	for _, e := range list {
		id := e["hash"] + " " + e["traceId"] + " " + e["logIndex"]
		if seen[id] {
			continue
		}
		if seen[id] = true; paysGas && e["from"] == me {
			sum.Sub(sum, new(big.Int).Mul(e.number("gasUsed"), e.number("gasPrice")))
		}
		if e["isError"] != "1" && e["from"] == me {
			sum.Sub(sum, e.number("value"))
		}
		if e["isError"] != "1" && (e["to"] == me || e["to"] == "" && e["contractAddress"] == me) {
			sum.Add(sum, e.number("value"))
		}
	}
	return sum
}

func TestAWalletsListsAddUpToItsBalance(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		c, state := replayed(t, db)
		var genesis types.GenesisAlloc
		require.NoError(t, json.Unmarshal(must(os.ReadFile(c.Genesis)), &genesis))
		s, relayed := start(t, db, server.Options{State: state}), start(t, db, server.Options{Upstream: c.Network.RPC})
		wallet, head := c.Accounts[0].Address(), must(c.Client.BlockNumber(t.Context()))

		inside := pagesAgree(s, "txlistinternal&startblock=0&endblock=latest")
		require.Subset(t, lines(inside, "type value traceId"), []string{"call,3000000000000000000,0", "call,5,0_0", "create,1000,0", "self-destruct,1000,0_0"})
		require.NotContains(t, lines(inside, "type value"), "create,0", "a funded creation is listed once")
		require.Equal(t, inside[len(inside)-2:], s.list("txlistinternal&txhash=%s", inside[len(inside)-1]["hash"]))
		require.Contains(t, lines(s.list("txlist&address=%s", wallet), "isError txreceipt_status"), "1,0")
		require.Contains(t, lines(s.list("txlist&address=%s", wallet), "from value gasPrice"), fmt.Sprintf("%#x,2000000000000000000,0", network.HYPESystemAddress))

		unfunded := []common.Address{c.Vault, vaultchain.Payee}
		for _, address := range indextest.Query(t, db.Reader(t), `SELECT address FROM contract_creations`) {
			unfunded = append(unfunded, common.HexToAddress(address))
		}
		for _, account := range append([]common.Address{wallet, network.HYPESystemAddress}, unfunded...) {
			sum := gained(account, s.list("txlist&address=%s", account), true)
			if sum.Add(sum, gained(account, s.list("txlistinternal&address=%s", account), false)); genesis[account].Balance != nil {
				sum.Add(sum, genesis[account].Balance)
			}
			want := must(c.Client.BalanceAt(t.Context(), account, nil)).String()
			require.Equal(t, []string{want, want, want}, []string{sum.String(), s.value("balance&address=%s", account), relayed.value("balance&address=%s&tag=latest", account)}, account)
		}
		require.Equal(t, []string{fmt.Sprintf("%#x,2000", vaultchain.Payee), fmt.Sprintf("%#x,0", holder)},
			lines(s.list("balancemulti&address=%s,%s", vaultchain.Payee, holder), "account balance"))
		relayed.refuses("--state", "balance&address=%s&tag=3", wallet)

		// Tokens from Core are transfers like any other.
		tokens := slices.Compact(lines(s.list("tokentx&address=%s", wallet), "contractAddress"))
		require.Len(t, tokens, 2)
		for _, token := range tokens {
			balance := func(block uint64) *big.Int {
				n, _ := new(big.Int).SetString(s.value("tokenbalance&address=%s&contractaddress=%s&tag=%d", wallet, token, block), 10)
				return n
			}
			sum := gained(wallet, s.list("tokentx&address=%s&contractaddress=%s", wallet, token), false)
			require.Positive(t, sum.Sign())
			require.Equal(t, balance(head).String(), sum.Add(sum, balance(1)).String())
		}
		s.refuses("does not answer balanceOf", "tokenbalance&address=%s&contractaddress=%s", wallet, holder)

		// On mainnet, whose genesis is known, the traces are enough.
		db.Exec(t, `UPDATE settings SET value = 'mainnet' WHERE value = 'devnet'`)
		summing := start(t, db, server.Options{})
		for _, account := range unfunded {
			for _, block := range []uint64{head, head - 6} {
				require.Equal(t, s.value("balance&address=%s&tag=%d", account, block), summing.value("balance&address=%s&tag=%d", account, block))
			}
		}
		change := new(big.Int).Sub(must(c.Client.BalanceAt(t.Context(), wallet, nil)), genesis[wallet].Balance)
		require.Equal(t, change.String(), summing.value("balance&address=%s", wallet))
		summing.refuses("tips", "balance&address=%s", common.Address{})
	})
}

func TestEthersReadsFromIt(t *testing.T) {
	t.Parallel()
	dir, db, node := t.TempDir(), indextest.NewDB(t), testenv.Program(t, "node")
	require.NoError(t, os.Symlink(filepath.Join(testenv.Env(t, "HLEVM_CLIENTS"), "node_modules"), filepath.Join(dir, "node_modules")))
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata")))
	c, state := replayed(t, db)
	key := must(apikeys.Add(t.Context(), filepath.Join(dir, "keys"), "ethers", 0))
	listener := httptest.NewServer(start(t, db, server.Options{State: state, Upstream: c.Network.RPC, APIKeys: filepath.Join(dir, "keys")}))
	defer listener.Close()

	cmd := exec.CommandContext(t.Context(), node, "ethers.mjs")
	cmd.Dir, cmd.Env = dir, []string{
		"SERVER=" + listener.URL, "NODE_RPC=" + c.Network.RPC, "KEY=" + key, "WALLET=" + c.Accounts[0].Address().Hex(), "VAULT=" + c.Vault.Hex(), "TOKEN=" + c.Network.USDCToken.Hex(),
	}
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.Equal(t, "12 transactions\n", string(out))
}
