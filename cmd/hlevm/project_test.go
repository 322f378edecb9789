package main

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestProjectScripts(t *testing.T) {
	t.Parallel()
	runScripts(t, "project", nil, nil)
}

// projectDir is a folder with an hlevm.toml, whose database comes from the environment.
type projectDir struct {
	*uniswap
	dir string
	db  indextest.DB
}

func (u *uniswap) project(db indextest.DB, entries ...string) projectDir {
	p := projectDir{u, u.t.TempDir(), db}
	p.write(entries...)
	return p
}

func (p projectDir) write(entries ...string) {
	text := "version = 1\nnetwork = \"devnet\"\ndb = \"${DATABASE}\"\n" + strings.Join(entries, "\n")
	require.NoError(p.t, os.WriteFile(filepath.Join(p.dir, "hlevm.toml"), []byte(text), 0o600))
}

// exchange returns the entries of one factory and its pairs.
func (u *uniswap) exchange(prefix string, factory common.Address) string {
	return fmt.Sprintf(`
[[contract]]
name = "%[1]sfactory"
abi = '%[2]s/UniswapV2Factory.json'
address = "%[3]s"
from = 5

[[contract]]
name = "%[1]spair"
abi = '%[2]s/UniswapV2Pair.json'
factory = { contract = "%[1]sfactory", event = "PairCreated", parameter = "pair" }
events = ["Swap", "Sync"]
calls = ["swap"]
`, prefix, u.build, factory)
}

func (p projectDir) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = p.dir
	cmd.Env = append(os.Environ(), "DATABASE="+string(p.db), "HLEVM_NETWORK=devnet", "HLEVM_RPC="+p.dev.Network.RPC, "HLEVM_API="+p.dev.Network.API)
	return cmd
}

func (p projectDir) hlevm(args ...string) string {
	out, err := p.command(p.t.Context(), "hlevm", args...).CombinedOutput()
	require.NoError(p.t, err, "%s", out)
	return string(out)
}

// covered returns a contract's coverage, or none if it cannot be read yet.
func (p projectDir) covered(name string) indexer.Ranges {
	reader, err := open.Reader(p.t.Context(), string(p.db))
	if err != nil {
		return nil
	}
	defer reader.Close()
	status, _ := reader.Status(p.t.Context())
	for _, part := range status.Project {
		if part.Name == name {
			return part.Coverage
		}
	}
	return nil
}

func (p projectDir) await(name string, number uint64) {
	require.Eventually(p.t, func() bool { return p.covered(name).Contains(number) }, 2*time.Minute, 20*time.Millisecond, "%s at block %d", name, number)
}

// requireExchange compares a factory's tables with eth_getLogs.
func (p projectDir) requireExchange(prefix string, factory common.Address) {
	pairs, swaps := p.swapsOf(factory)
	var wantPairs, wantSwaps, wantCalls []string
	for _, pair := range pairs {
		wantPairs = append(wantPairs, fmt.Sprintf("%#x", pair))
	}
	for _, log := range swaps {
		at := fmt.Sprintf("%d,%s,%#x", p.timeOf(log.BlockNumber), log.TxHash, log.Address)
		wantSwaps = append(wantSwaps, fmt.Sprintf("%s,%d,%d,%s,%s,%#x", at, log.BlockNumber, log.Index, word(log.Data, 0), word(log.Data, 3), p.account(2)))
		wantCalls = append(wantCalls, fmt.Sprintf("%s,%#x,%s", at, p.account(1), word(log.Data, 3)))
	}
	reader := p.db.Reader(p.t)
	defer reader.Close()
	query := func(text string) []string { return indextest.Query(p.t, reader, fmt.Sprintf(text, prefix)) }
	require.Equal(p.t, wantPairs, query(`SELECT pair FROM event_%sfactory_pair_created ORDER BY block_number`))
	require.Equal(p.t, wantPairs, query(`SELECT address FROM factory_children WHERE contract = '%spair' ORDER BY block_number`))
	require.Equal(p.t, wantSwaps, query(`SELECT block_timestamp, transaction_hash, address, block_number, log_index, amount0_in, amount1_out, "to"
		FROM v_event_%spair_swap ORDER BY block_number`))
	require.Equal(p.t, wantCalls, query(`SELECT block_timestamp, transaction_hash, address, tx_from, amount1_out FROM v_call_%spair_swap WHERE tx_status = 1 ORDER BY block_number`))
}

// killFollower kills a follower some time after a contract has reached a block.
func (p projectDir) killFollower(meanwhile func(), name string, number uint64) {
	ctx, kill := context.WithCancel(p.t.Context())
	defer kill()
	var out bytes.Buffer
	follower := p.command(ctx, "hlevm", "index", "--follow")
	follower.Stderr = &out
	require.NoError(p.t, follower.Start())
	meanwhile()
	p.await(name, number)
	time.Sleep(time.Duration(p.random.IntN(60)) * time.Millisecond)
	kill()
	require.ErrorContains(p.t, follower.Wait(), "killed", out.String())
}

func TestAScanByBloomAcrossKills(t *testing.T) {
	t.Parallel()
	for _, newDB := range testenv.Size([]func(testing.TB) indextest.DB{indextest.NewDB}, []func(testing.TB) indextest.DB{indextest.NewDB, indextest.NewPostgres}) {
		db, u := newDB(t), newUniswap(t)
		entries := []string{"tables = []"}
		for i, prefix := range []string{"", "fork_"} { // the second exchange is added to stored blocks
			entries = append(entries, strings.Replace(u.exchange(prefix, u.factories[i]), `calls = ["swap"]`, "", 1))
			p := u.project(db, entries...)
			for range testenv.Size(1, 4) {
				p.killFollower(func() { u.trade(2) }, prefix+"pair", u.head())
				p.hlevm("verify")
			}
		}
		p, full := u.project(db, entries...), u.project(indextest.NewDB(t), entries...)
		p.hlevm("index")
		full.hlevm("index", "--scan", "blocks")
		indextest.RequireSifted(t, full.db.Reader(t), db.Reader(t))
		require.NotEmpty(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM event_fork_pair_swap`))
		require.Contains(t, p.hlevm("status"), "Proved")
	}
}

func TestUniswapAcrossKills(t *testing.T) {
	t.Parallel()
	rounds := testenv.Size(1, 8)
	for name, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			db, u := newDB(t), newUniswap(t)
			first, fork := u.exchange("", u.factories[0]), u.exchange("fork_", u.factories[1])
			p := u.project(db, first)
			for range rounds {
				p.killFollower(func() { u.trade(4) }, "pair", u.head())
			}
			// A swap that takes out what was not paid for fails, and one with cut arguments does not decode.
			greedy := u.pack(u.pair, "swap", common.Big0, common.Big256, u.account(2), []byte{})
			u.send(1, &u.pairs[0], nil, append(greedy, "an aggregator's tag"...))
			u.send(1, &u.pairs[0], nil, greedy[:40])
			p.hlevm("index")
			p.requireExchange("", u.factories[0])
			reader := db.Reader(t)
			require.Equal(t, []string{"256"}, indextest.Query(t, reader, `SELECT amount1_out FROM call_pair_swap WHERE tx_status = 0`))
			require.Equal(t, []string{"call_pair_swap,the data is too short"}, indextest.Query(t, reader, `SELECT call_table, reason FROM undecoded_calls`))
			pairs, _ := u.swapsOf(u.factories[0])
			require.Equal(t, []string{fmt.Sprint(len(u.logs(append(pairs, u.factories[0]))))}, indextest.Query(t, reader, `SELECT count(*) FROM logs`))

			p.write(first, fork)
			p.killFollower(func() {}, "factory", 5)
			part := u.head() - 5
			p.hlevm("index", "--to", fmt.Sprint(part))
			p.killFollower(func() { u.trade(4) }, "fork_pair", part+1)
			p.hlevm("index")
			p.requireExchange("", u.factories[0])
			p.requireExchange("fork_", u.factories[1])
			fresh := u.project(indextest.NewDB(t), first, fork)
			fresh.hlevm("index")
			indextest.RequireSame(t, fresh.db.Reader(t), db.Reader(t))
		})
	}
}

func TestAFollowerPicksUpAnAdditionAndDropsNothing(t *testing.T) {
	t.Parallel()
	u := newUniswap(t)
	u.trade(4)
	first, fork := u.exchange("", u.factories[0]), u.exchange("fork_", u.factories[1])
	p := u.project(indextest.NewDB(t), first)
	log, err := os.Create(filepath.Join(p.dir, "log"))
	require.NoError(t, err)
	defer log.Close()
	follower := p.command(t.Context(), "hlevm", "index", "--follow")
	follower.Stderr = log
	require.NoError(t, follower.Start())
	awaitLog := func(text string) {
		require.Eventually(t, func() bool {
			logged, _ := os.ReadFile(log.Name())
			return strings.Contains(string(logged), text)
		}, time.Minute, 20*time.Millisecond, text)
	}
	p.await("pair", u.head())

	p.write(first, fork, "evnts = []")
	awaitLog(`unknown key "evnts": did you mean events?; going on`)
	p.write(first, fork)
	p.await("fork_pair", u.head())
	p.write(fork)
	awaitLog("A follower drops nothing")
	u.trade(4)
	p.await("fork_pair", u.head())
	require.NoError(t, follower.Process.Signal(os.Interrupt))
	require.NoError(t, follower.Wait())
	p.requireExchange("", u.factories[0])
	p.requireExchange("fork_", u.factories[1])
}

func TestParquetStartsAtItsProjectsFirstBlock(t *testing.T) {
	t.Parallel()
	u := newUniswap(t)
	p := u.project("", fmt.Sprintf("[[account]]\naddress = %q\nfrom = 9", u.account(0)))
	require.Contains(t, p.hlevm("index", "--parquet", "lake"), fmt.Sprintf("Coverage: 9-%d\n", u.head()))
}

func TestServingAProject(t *testing.T) {
	t.Parallel()
	u := newUniswap(t)
	u.trade(4)
	p := u.project(indextest.NewDB(t), u.exchange("", u.factories[0]))
	p.hlevm("index")
	server, err := serve.New(t.Context(), p.db.Reader(t), serve.Options{})
	require.NoError(t, err)
	defer server.Close()
	listener := httptest.NewServer(server)
	defer listener.Close()
	client, err := ethclient.Dial(listener.URL + "/evm")
	require.NoError(t, err)
	defer client.Close()

	announced := new(big.Int).SetUint64(u.logs(u.factories[:1])[0].BlockNumber)
	logs, err := client.FilterLogs(t.Context(), ethereum.FilterQuery{FromBlock: announced, Addresses: u.pairs[:1]})
	require.NoError(t, err)
	require.Equal(t, u.logs(u.pairs[:1]), logs)
	for want, query := range map[string]ethereum.FilterQuery{
		"the logs of other contracts":                           {FromBlock: announced},
		fmt.Sprintf("lacks the logs of %#x", u.pairs[1]):        {FromBlock: announced, Addresses: u.pairs},
		fmt.Sprintf("the logs of %#x in blocks 5-", u.pairs[0]): {FromBlock: big.NewInt(5), Addresses: u.pairs[:1]},
	} {
		_, err := client.FilterLogs(t.Context(), query)
		require.ErrorContains(t, err, want)
	}
}

func TestAnAccountKeepsAllThatItSendsAndReceives(t *testing.T) {
	t.Parallel()
	u := newUniswap(t)
	u.trade(6)
	wallet := u.account(2)
	u.send(3, &wallet, common.Big1, nil)
	u.send(2, new(u.account(4)), common.Big1, nil)
	u.send(2, &u.pairs[0], nil, []byte("reverts"))
	u.call(2, u.pairs[0], u.pair, "sync")
	u.send(3, new(u.account(4)), common.Big1, nil)

	whole := u.project(indextest.NewDB(t))
	whole.hlevm("index", "--from", "1")
	p := u.project(indextest.NewDB(t), u.exchange("", common.Address{1}))
	p.hlevm("index")
	p.write(u.exchange("", common.Address{1}), fmt.Sprintf("[[account]]\naddress = %q", wallet))
	p.hlevm("index")
	require.Regexp(t, fmt.Sprintf(`Account +%#x: 1-%d\n`, wallet, u.head()), p.hlevm("status"))
	sent := fmt.Sprintf(`(SELECT block_number FROM transactions WHERE from_address = %#x)`, wallet)
	transfers := fmt.Sprintf(`token_transfers WHERE from_address = %#[1]x OR to_address = %#[1]x`, wallet)
	for table, wanted := range map[string]string{
		"token_transfers": transfers,
		"logs":            fmt.Sprintf(`logs WHERE %s IN (topic1, topic2, topic3) OR block_number IN %s`, common.BytesToHash(wallet[:]), sent),
		"transactions":    fmt.Sprintf(`transactions WHERE %#x IN (from_address, to_address) OR block_number IN (SELECT block_number FROM %s)`, wallet, transfers),
	} {
		want := indextest.Query(t, whole.db.Reader(t), `SELECT * FROM `+wanted)
		require.NotEmpty(t, want)
		require.ElementsMatch(t, want, indextest.Query(t, p.db.Reader(t), `SELECT * FROM `+table), table)
	}
	require.Equal(t, []string{"10"}, indextest.Query(t, p.db.Reader(t), `SELECT count(*) FROM transactions`))

	require.Contains(t, p.hlevm("holders", indextest.Query(t, p.db.Reader(t), `SELECT token FROM token_transfers`)[0]), "the project keeps only its accounts' own transfers")

	byAddress := func(a common.Address) string {
		return u.project(indextest.NewDB(t)).hlevm("index", "--from", "1", "--address", a.Hex())
	}
	require.Contains(t, byAddress(wallet), fmt.Sprintf("%#x is a wallet and not a contract", wallet))
	require.Contains(t, byAddress(u.account(4)), "so it may be a wallet")
	require.NotContains(t, byAddress(u.pairs[0]), "wallet")
}

// The guide's own commands and file are run, with the devnet's factory put in.
func TestTheGuideFromAnABIToHourlyVolume(t *testing.T) {
	t.Parallel()
	u := newUniswap(t)
	for range 3 {
		u.trade(6)
		require.NoError(t, u.dev.AdvanceTime(3600))
	}
	_, guide, _ := strings.Cut(readDoc(t, "data.md"), "\n### A protocol with a factory")
	p := projectDir{uniswap: u, dir: t.TempDir()}
	require.NoError(t, os.Symlink(filepath.Join(testenv.Env(t, "HLEVM_CLIENTS"), "node_modules"), filepath.Join(p.dir, "node_modules")))
	var printed []byte
	for _, fenced := range regexp.MustCompile("(?s)```(sh|toml)\n(.*?)```").FindAllStringSubmatch(guide, -1) {
		if fenced[1] == "toml" {
			text := strings.NewReplacer("0xYOUR_FACTORY", u.factories[0].Hex(), "1_200_000", "5").Replace(fenced[2])
			require.NoError(t, os.WriteFile(filepath.Join(p.dir, "hlevm.toml"), []byte(text), 0o600))
			continue
		}
		var err error
		printed, err = p.command(t.Context(), testenv.Program(t, "sh"), "-ec", fenced[2]).CombinedOutput()
		require.NoError(t, err, "%s\n%s", fenced[2], printed)
	}

	type volume struct {
		swaps int
		sum   big.Int
	}
	volumes := map[string]*volume{}
	_, swaps := u.swapsOf(u.factories[0])
	for _, log := range swaps {
		key := fmt.Sprintf("%d %#x", u.timeOf(log.BlockNumber)/3600*3600, log.Address)
		if volumes[key] == nil {
			volumes[key] = new(volume)
		}
		v := volumes[key]
		v.swaps++
		v.sum.Add(&v.sum, word(log.Data, 0)).Add(&v.sum, word(log.Data, 2))
	}
	var want, have []string
	for key, v := range volumes {
		want = append(want, fmt.Sprintf("%s %d %s", key, v.swaps, &v.sum))
	}
	for _, line := range strings.Split(strings.TrimSpace(string(printed)), "\n")[1:] {
		have = append(have, strings.Join(slices.Delete(strings.Fields(line), 2, 3), " "))
	}
	require.GreaterOrEqual(t, len(want), 3)
	require.ElementsMatch(t, want, have)
}
