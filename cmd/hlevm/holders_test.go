package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// tokenChain is a devnet with a linked ERC-20, an ERC-721, an ERC-1155 and mainnet's own WHYPE.
type tokenChain struct {
	*devnet.Devnet
	t                *testing.T
	client           *evm.Client
	archive          string
	coin, nft, multi common.Address
	reserve          common.Address
}

// tokenBindings is no variable, since each hlevm that a test starts would then parse the ABIs.
func tokenBindings() (*testcontracts.PlainToken, *testcontracts.Collectible, *testcontracts.MultiToken) {
	return testcontracts.NewPlainToken(), testcontracts.NewCollectible(), testcontracts.NewMultiToken()
}

func (c *tokenChain) send(from int, call evm.Call) *types.Receipt {
	c.t.Helper()
	tx, err := c.client.Prepare(c.t.Context(), c.Accounts[from].Address(), call)
	require.NoError(c.t, err)
	signed, err := tx.Sign(c.t.Context(), c.Accounts[from])
	require.NoError(c.t, err)
	require.NoError(c.t, c.client.SendTransaction(c.t.Context(), signed))
	receipt, err := c.client.WaitReceipt(c.t.Context(), signed.Hash())
	require.NoError(c.t, err)
	require.NoError(c.t, c.client.Failure(c.t.Context(), signed, receipt))
	return receipt
}

func (c *tokenChain) hlevm(db indextest.DB, args ...string) (int, string) {
	var out bytes.Buffer
	line := append(args, "--network", "devnet", "--rpc", c.Network.RPC, "--api", c.Network.API, "--db", string(db))
	return run(c.t.Context(), line, nil, &out, &out), out.String()
}

func (c *tokenChain) ok(db indextest.DB, args ...string) string {
	c.t.Helper()
	code, out := c.hlevm(db, args...)
	require.Zero(c.t, code, out)
	return out
}

// fromCore pays whole coins out through a system transaction, which reverts beyond the reserve.
func (c *tokenChain) fromCore(amount string) {
	c.t.Helper()
	var out bytes.Buffer
	c.t.Setenv("HLEVM_PRIVATE_KEY", c.Accounts[1].PrivateKey)
	c.t.Setenv("HLEVM_JOURNAL", filepath.Join(c.t.TempDir(), "journal.db"))
	run(c.t.Context(), []string{"bridge", "to-evm", amount, "COIN", "--yes", "--allow", "reserve-short", "--network", "devnet", "--rpc", c.Network.RPC, "--api", c.Network.API}, nil, &out, &out)
	c.t.Log(out.String())
}

func newTokenChain(t *testing.T) *tokenChain {
	var genesis types.GenesisAlloc
	require.NoError(t, json.Unmarshal(testenv.ReadShared(t, "execution/genesis-alloc.json"), &genesis))
	plainToken, collectible, multiToken := tokenBindings()
	c := &tokenChain{t: t, archive: t.TempDir()}
	c.Devnet = devnet.New(t, devnet.Options{Archive: c.archive})
	c.client = evm.NewClient(c.Network)
	whype := network.WHYPEAddress
	c.SetCode(whype, genesis[whype].Code)
	for slot, value := range genesis[whype].Storage {
		c.SetStorage(whype, slot, value)
	}
	who := func(i int) common.Address { return c.Accounts[i%4].Address() }
	n := func(i int) *big.Int { return big.NewInt(int64(i)) }
	deploy := func(code string, args []byte) common.Address {
		return c.send(0, evm.Call{Data: append(common.FromHex(code), args...)}).ContractAddress
	}
	c.send(0, evm.Call{To: &whype, Value: n(1000)})
	c.coin = deploy(testcontracts.PlainTokenMetaData.Bin, plainToken.PackConstructor(8, who(0), n(1e12)))
	c.nft, c.multi = deploy(testcontracts.CollectibleMetaData.Bin, nil), deploy(testcontracts.MultiTokenMetaData.Bin, nil)
	index, err := c.AddToken(devnet.Token{Name: "COIN", WeiDecimals: 8, SzDecimals: 2})
	require.NoError(t, err)
	require.NoError(t, c.Link("COIN", c.coin, 0))
	require.NoError(t, c.SetCoreBalance(who(1), "COIN", "1000"))
	c.reserve = c.Network.SystemAddress(index)
	c.send(0, evm.Call{To: &c.coin, Data: plainToken.PackMint(c.reserve, n(50e8))})
	c.fromCore("20")
	c.fromCore("500")
	for i := range 4 {
		c.send(0, evm.Call{To: &c.coin, Data: plainToken.PackTransfer(who(i), n(1e9+i))})
		c.send(i, evm.Call{To: &c.coin, Data: plainToken.PackBurn(who(i), n(7))})
		c.send(i, evm.Call{To: &whype, Value: n(500 + i), Data: crypto.Keccak256([]byte("deposit()"))[:4]})
		c.send(i, evm.Call{To: &whype, Data: plainToken.PackTransfer(who(i+1), n(300))})
		c.send(i, evm.Call{To: &whype, Data: append(crypto.Keccak256([]byte("withdraw(uint256)"))[:4], common.BigToHash(n(200+i)).Bytes()...)})
		c.send(i, evm.Call{To: &c.nft, Data: collectible.PackMint(who(i), n(i))})
		c.send(i, evm.Call{To: &c.nft, Data: collectible.PackTransferFrom(who(i), who(i/2*2+1), n(i))})
		c.send(i, evm.Call{To: &c.multi, Data: multiToken.PackMint(who(i), []*big.Int{n(0), n(i), n(3)}, []*big.Int{n(10), n(20), n(30)})})
		c.send(i, evm.Call{To: &c.multi, Data: multiToken.PackSafeTransferFrom(who(i), who(i+1), n(3), n(30), nil)})
	}
	return c
}

// onChain asks the contracts for every balance that is not zero.
func (c *tokenChain) onChain() (lines []string) {
	plainToken, collectible, multiToken := tokenBindings()
	call := func(token common.Address, data []byte) *big.Int {
		out, err := c.client.CallContract(c.t.Context(), ethereum.CallMsg{To: &token, Data: data}, nil)
		require.NoError(c.t, err)
		return new(big.Int).SetBytes(out)
	}
	add := func(token, holder common.Address, id string, balance *big.Int) {
		if balance.Sign() != 0 {
			lines = append(lines, fmt.Sprintf("%#x,%#x,%s,%s", token, holder, id, balance))
		}
	}
	add(c.coin, c.reserve, "NULL", call(c.coin, plainToken.PackBalanceOf(c.reserve)))
	for i, account := range c.Accounts[:4] {
		holder := account.Address()
		for _, token := range []common.Address{c.coin, network.WHYPEAddress} {
			add(token, holder, "NULL", call(token, plainToken.PackBalanceOf(holder)))
		}
		add(c.nft, common.BigToAddress(call(c.nft, collectible.PackOwnerOf(big.NewInt(int64(i))))), fmt.Sprint(i), common.Big1)
		for id := range int64(4) {
			add(c.multi, holder, fmt.Sprint(id), call(c.multi, multiToken.PackBalanceOf(holder, big.NewInt(id))))
		}
	}
	return slices.Sorted(slices.Values(lines))
}

func TestBalancesAreTheContractsOwn(t *testing.T) {
	c := newTokenChain(t)
	want, coin := c.onChain(), c.coin.Hex()
	databases := []indextest.DB{indextest.NewDB(t), indextest.NewPostgres(t)}
	for _, db := range databases {
		indexed := func() []string {
			return slices.Sorted(slices.Values(indextest.Query(t, db.Reader(t), `SELECT token, holder, token_id, balance FROM token_balances`)))
		}
		c.ok(db, "index", "--from", "25")
		require.Contains(t, c.ok(db, "holders", coin), "the index starts at block 25")
		require.Contains(t, c.ok(db, "query", "SELECT count(*) FROM token_balances"), "blocks 1-24 were never indexed")
		c.ok(db, "index", "--from", "1", "--to", "15")
		c.ok(db, "prune", "--before", "12")
		c.ok(db, "index")

		// The RPC does not show that the second payout reverted, and the archive does.
		require.NotEqual(t, want, indexed())
		code, out := c.hlevm(db, "holders", coin, "--check")
		require.Equal(t, 1, code, out)
		require.Contains(t, out, "had no system receipts")
		require.Contains(t, out, "2 of 5 balances differ from the contract's: transfers may be missing")
		c.ok(db, "index", "--source", c.archive, "--from", "1")
		require.Equal(t, want, indexed())

		c.ok(db, "prune", "--before", "30")
		require.Equal(t, want, indexed())
		require.Contains(t, c.ok(db, "query", "SELECT count(*) FROM logs"), "blocks 1-29 were pruned")
		require.Contains(t, c.ok(db, "index", "--source", c.archive), "Indexed 0 blocks")
		require.Regexp(t, `Pruned +1-29`, c.ok(db, "status"))
		c.ok(db, "index", "--from", "1", "--to", "20")
		require.Equal(t, want, indexed())
		c.ok(db, "verify")

		require.Equal(t, 4, strings.Count(c.ok(db, "holders", "--check"), " yes         matches"))
		require.Equal(t, []string{"erc1155,NULL,NULL,NULL", "erc20,Test,TEST,8", "erc20,Wrapped HYPE,WHYPE,18", "erc721,Collectible,NFT,NULL"},
			indextest.Query(t, db.Reader(t), `SELECT standard, name, symbol, decimals FROM token_metadata ORDER BY 1, 2`))
		var token struct{ Top []struct{ Balance string } }
		require.NoError(t, json.Unmarshal([]byte(c.ok(db, "holders", c.nft.Hex(), "--json")), &token))
		require.Equal(t, "[{2} {2}]", fmt.Sprint(token.Top))
	}

	// A server of an index has no eth_call, so a copy from it takes the names from --rpc.
	whole, copied := indextest.NewDB(t), indextest.NewDB(t)
	c.ok(whole, "index", "--source", c.archive)
	handler, err := serve.New(t.Context(), whole.Reader(t), serve.Options{})
	require.NoError(t, err)
	defer handler.Close()
	server := httptest.NewServer(handler)
	defer server.Close()
	c.ok(copied, "index", "--source", server.URL+"/evm")
	require.Contains(t, c.ok(copied, "holders", "whype"), "Wrapped HYPE")

	// A transfer that the index has yet to see is no rebase, and a change without a log is.
	db, holder := databases[0], c.Accounts[2].Address()
	c.send(0, evm.Call{To: &network.WHYPEAddress, Value: big.NewInt(1)})
	require.Contains(t, c.ok(db, "holders", "whype", "--check"), "4 of 4 balances match the contract's; 1 match once the transfers after")
	require.Contains(t, c.ok(db, "holders", "whype", "--check", "--limit", "3"), "the token has more")
	c.SetStorage(c.coin, crypto.Keccak256Hash(common.LeftPadBytes(holder[:], 32), make([]byte, 32)), common.Hash{31: 1})
	_, out := c.hlevm(db, "holders", coin, "--check")
	require.Contains(t, out, "unknown: 1 of 5 balances differ, but the index is 1 blocks behind")
	c.ok(db, "index", "--source", c.archive, "--from", "1")
	code, out := c.hlevm(db, "holders", coin, "--check")
	require.Equal(t, 1, code)
	require.Contains(t, out, "1 of 5 balances differ from the contract's: the token rebases")
	require.Regexp(t, holder.Hex()+` +[\d.]+ +`+hypercore.NewDecimal(common.Big1, 8).String(), out)
}

func TestPruningIsKilledBesideAFollower(t *testing.T) {
	t.Parallel()
	rounds := testenv.Size(1, 10)
	chain, dir, db := chaingen.Chain(chaingen.Config{Seed: 11}, 150*rounds+20), t.TempDir(), indextest.NewDB(t)
	follower := indexProcess(t.Context(), dir, db, "--follow")
	require.NoError(t, follower.Start())
	grow := func(from, to int) {
		require.NoError(t, chaingen.WriteNode(dir, chain[from:to]...))
		require.Eventually(t, func() bool { return storedIn(t, db).Contains(uint64(to)) }, 2*time.Minute, 20*time.Millisecond)
	}
	pruning := func(ctx context.Context, before int) *exec.Cmd {
		return exec.CommandContext(ctx, "hlevm", offline("prune", "--db", string(db), "--before", fmt.Sprint(before))...)
	}
	random := rand.New(rand.NewPCG(3, 3))
	for round := range rounds {
		head := 150 * (round + 1)
		grow(head-150, head)
		first := storedIn(t, db)[0].First
		killed := pruning(t.Context(), head)
		require.NoError(t, killed.Start())
		require.Eventually(t, func() bool { return storedIn(t, db)[0].First > first }, 2*time.Minute, 5*time.Millisecond)
		time.Sleep(time.Duration(random.IntN(200)) * time.Millisecond)
		_ = killed.Process.Kill() // it may have ended
		_ = killed.Wait()
		code, out := runOffline(t, "verify", "--db", string(db))
		require.Zero(t, code, out)
	}
	last := pruning(t.Context(), 150*rounds)
	require.NoError(t, last.Start())
	grow(150*rounds, len(chain))
	require.NoError(t, last.Wait())
	require.NoError(t, follower.Process.Signal(os.Interrupt))
	require.NoError(t, follower.Wait())
	require.Equal(t, fmt.Sprintf("%d-%d", 150*rounds, len(chain)), storedIn(t, db).String())
	require.Equal(t, indextest.Balances(t, indextest.Of(t, chain...).Reader(t)), indextest.Balances(t, db.Reader(t)))
}

func TestAFollowerPrunesAsItGoes(t *testing.T) {
	t.Parallel()
	chain, dir, db := chaingen.Sample(), t.TempDir(), indextest.NewDB(t)
	require.NoError(t, chaingen.WriteNode(dir, chain...))
	follower := indexProcess(t.Context(), dir, db, "--follow", "--from", "1", "--retain", "10")
	var out bytes.Buffer
	follower.Stdout = &out
	require.NoError(t, follower.Start())
	require.Eventually(t, func() bool { return storedIn(t, db).String() == "55-64" }, 2*time.Minute, 50*time.Millisecond)
	require.NoError(t, follower.Process.Signal(os.Interrupt))
	require.NoError(t, follower.Wait())
	require.Contains(t, out.String(), "Coverage: 55-64")
}
