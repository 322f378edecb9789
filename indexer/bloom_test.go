package indexer_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

func only(tables string, addresses ...common.Address) indexer.StoreOptions {
	return indexer.StoreOptions{Filter: indexer.Filter{Tables: strings.Split(tables, ","), Addresses: addresses}}
}

// rare logs in about one block of ten.
var rare = chaingen.Contract(40)

var rareLogs = only("logs", rare)

func scanned(t *testing.T, db indextest.DB, scan indexer.Scan, options indexer.StoreOptions, span indexer.Span, list ...indexer.Source) indextest.DB {
	t.Helper()
	_, err := db.RunWith(t, options, indexer.Config{Sources: list, Span: span, Scan: scan, Tokens: indextest.Tokens})
	require.NoError(t, err)
	return db
}

func requireAsFull(t *testing.T, db indextest.DB, options indexer.StoreOptions, span indexer.Span, source indexer.Source) {
	t.Helper()
	indextest.RequireSifted(t, scanned(t, indextest.NewDB(t), indexer.ScanBlocks, options, span, source).Reader(t), db.Reader(t))
}

func logsIn(b *block.Block, address common.Address, system bool) bool {
	for at, log := range decode.Logs(b) {
		if log.Address == address && at.System == system {
			return true
		}
	}
	return false
}

// paidToken returns a token that has a system log in a block whose bloom lacks it.
func paidToken(t *testing.T, blocks []*block.Block) common.Address {
	for _, b := range blocks {
		for at, log := range decode.Logs(b) {
			if at.System && log.Address != network.Devnet().USDCToken && log.Address != network.Devnet().USDCWallet && !b.Header.Bloom.Test(log.Address[:]) {
				return log.Address
			}
		}
	}
	t.Fatal("no token is paid out")
	return common.Address{}
}

func TestBloomGivesTheRowsOfAFullRun(t *testing.T) {
	const fromLogs = "logs,token_transfers,bridge_transfers,corewriter_actions"
	var sender common.Address
	for _, b := range chain {
		for _, action := range decode.Actions(b) {
			sender = action.Sender
		}
	}
	events := indexer.Contract{Name: "token", ABI: indextest.TransferABI.JSON, Addresses: []common.Address{paidToken(t, chain), rare}, From: 950}
	filters := map[string]indexer.StoreOptions{
		"a paid token":      only(fromLogs, paidToken(t, chain)),
		"USDC":              only(fromLogs, network.Devnet().USDCToken),
		"USDC's transfers":  only("token_transfers", network.Devnet().USDCToken),
		"a sender":          only("corewriter_actions", sender),
		"all actions":       only("corewriter_actions"),
		"all transfers":     only("token_transfers"),
		"all balances":      only("token_balances"),
		"an ABI's events":   {Filter: indexer.Filter{Tables: []string{"blocks"}}, ABIs: []indexer.ABI{indextest.PoolABI}},
		"a project's token": {Filter: indexer.Filter{Tables: []string{"blocks"}}, Project: &indexer.Project{Contracts: []indexer.Contract{events}}},
	}
	sources := map[string]func(*testing.T, []*block.Block) indexer.Source{
		"a user's source": func(_ *testing.T, blocks []*block.Block) indexer.Source { return memory(blocks) },
		"an index": func(t *testing.T, blocks []*block.Block) indexer.Source {
			index, err := indextest.Of(t, blocks...).Reader(t).Source(network.Devnet())
			require.NoError(t, err)
			return index
		},
	}
	for _, kind := range sourceKinds {
		sources[kind.name] = kind.open
	}
	// The full run takes every pair.
	isChosen := func(filter, source string) bool {
		return testenv.Full() || slices.Contains(map[string][]string{
			"a paid token": {"archive", "node", "official rpc", "nanoreth rpc"}, "USDC": {"compliant nanoreth rpc"},
			"a sender": {"a user's source"}, "a project's token": {"a user's source"},
		}[filter], source)
	}
	for filter, options := range filters {
		for name, open := range sources {
			if !isChosen(filter, name) {
				continue
			}
			t.Run(filter+" from "+name, func(t *testing.T) {
				if name != "s3" { // it sets the environment
					t.Parallel()
				}
				source := open(t, chain)
				db := scanned(t, indextest.NewDB(t), indexer.ScanBloom, options, whole, source)
				requireAsFull(t, db, options, whole, source)
				// USDC moves only in this chain's system transactions.
				if name != "rpc without system transactions" || !strings.HasPrefix(filter, "USDC") {
					require.NotEmpty(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM blocks`))
				}
			})
		}
	}
}

func TestBloomOnSeededChainsFiltersAndRanges(t *testing.T) {
	t.Parallel()
	for seed := range testenv.Size[uint64](1, 12) {
		random, length := rand.New(rand.NewPCG(seed, 19)), testenv.Size(60, 300)
		source := indextest.Archive(t, chaingen.Chain(chaingen.Config{Seed: seed, Light: true}, length)...)
		tables := []string{"logs", "token_transfers", "bridge_transfers", "corewriter_actions"}
		random.Shuffle(len(tables), func(i, j int) { tables[i], tables[j] = tables[j], tables[i] })
		options := only(strings.Join(tables[:1+random.IntN(4)], ","), chaingen.Contract(random.IntN(10)), chaingen.Contract(random.IntN(100)))
		db, all := indextest.NewDB(t), indexer.Span{From: 1, To: uint64(length)}
		for range 4 {
			from := 1 + random.Uint64N(all.To)
			scanned(t, db, indexer.ScanBloom, options, indexer.Span{From: from, To: min(from+random.Uint64N(all.To/3), all.To)}, source)
		}
		requireAsFull(t, scanned(t, db, "", options, all, source), options, all, source)
	}
}

// counting is a program's own source, which sees each block of the one that it wraps.
type counting struct {
	indexer.Source
	decoded atomic.Int64
}

func (c *counting) Fetch(ctx context.Context, numbers []uint64) []indexer.Raw {
	raws := c.Source.Fetch(ctx, numbers)
	for i, raw := range raws {
		raws[i].Decode = func() (*block.Block, error) {
			c.decoded.Add(1)
			return raw.Decode()
		}
	}
	return raws
}

func TestBloomDoesNotGoRoundAProgramsOwnSource(t *testing.T) {
	t.Parallel()
	source := &counting{Source: indextest.Archive(t, between(901, 940)...)}
	scanned(t, indextest.NewDB(t), indexer.ScanBloom, rareLogs, indexer.Span{From: 901, To: 940}, source)
	require.EqualValues(t, 40, source.decoded.Load())
	// A program may have written a Raw without the names of its fields.
	require.Equal(t, 2, reflect.TypeFor[indexer.Raw]().NumField())
}

func TestBloomCatchesABucketThatHidesALog(t *testing.T) {
	testenv.FullOnly(t)
	for want, change := range map[string]func(*block.Block){"the header hashes to": clearBloom, "receipts root does not match": dropLogs} {
		blocks, _ := hidden(t, change)
		db, log := indextest.NewDB(t), new(strings.Builder)
		_, err := db.RunWith(t, rareLogs, indexer.Config{
			Sources: sources(sourceKinds[1].open(t, blocks), memory(chain)), Span: whole, Scan: indexer.ScanBloom, Log: logTo(log), Tokens: indextest.Tokens,
		})
		require.NoError(t, err)
		require.Contains(t, log.String(), want)
		requireAsFull(t, db, rareLogs, whole, memory(chain))
	}
}

func TestBloomFromS3IntoPostgreSQL(t *testing.T) {
	source, options := sourceKinds[1].open(t, chain), only("logs,token_transfers", paidToken(t, chain))
	db := scanned(t, indextest.NewPostgres(t), indexer.ScanBloom, options, whole, source)
	requireAsFull(t, db, options, whole, source)
	require.NotEmpty(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM logs WHERE is_system = 1`))
}

func TestBloomWorkersShareARange(t *testing.T) {
	t.Parallel()
	testenv.FullOnly(t)
	blocks := chaingen.Full(2500, func(func(int) []byte) []block.Log { return nil })
	db, source, span := indextest.NewPostgres(t), indextest.Archive(t, blocks...), indexer.Span{From: 1, To: 2500}
	var workers sync.WaitGroup
	errs := make([]error, 3)
	for i := range errs {
		store, err := db.Open(t, network.Devnet(), rareLogs)
		require.NoError(t, err)
		workers.Go(func() {
			defer store.Close()
			_, errs[i] = indexer.Run(t.Context(), store, indexer.Config{Sources: sources(source), Span: span, Scan: indexer.ScanBloom})
		})
	}
	workers.Wait()
	require.Equal(t, make([]error, 3), errs)
	requireAsFull(t, db, rareLogs, span, source)
	require.Len(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM block_links`), 10, "one for each 256 blocks, whoever stored them")
}

func TestBloomRefusesRowsThatNoLogLeadsTo(t *testing.T) {
	t.Parallel()
	logs := indexer.Filter{Tables: []string{"logs"}}
	for want, options := range map[string]indexer.StoreOptions{
		"transactions (a call need not log) or precompile_reads": {Filter: indexer.Filter{Addresses: []common.Address{rare}}},
		"logs (nearly every block":                               only("logs"),
		"bridge_transfers (HYPE":                                 only("bridge_transfers", network.HYPESystemAddress),
		"an account's transactions":                              {Filter: logs, Project: &indexer.Project{Accounts: []indexer.Account{{Address: rare}}}},
		"a call may have no log": {Filter: logs, Project: &indexer.Project{Contracts: []indexer.Contract{
			{Name: "t", ABI: []byte(`["function f()"]`), Addresses: []common.Address{rare}, Calls: []string{"f"}},
		}}},
	} {
		result, err := indextest.NewDB(t).RunWith(t, options, indexer.Config{Sources: sources(memory(chain)), Scan: indexer.ScanBloom})
		require.ErrorContains(t, err, want)
		require.Empty(t, result.Added)
	}
}

// hidden returns the chain with a block that rare logs in changed, and that block's number.
func hidden(t *testing.T, change func(*block.Block)) ([]*block.Block, uint64) {
	i := 50 + slices.IndexFunc(chain[50:], func(b *block.Block) bool { return logsIn(b, rare, false) && len(b.SystemTxs) == 0 })
	require.Greater(t, i, 49)
	blocks := slices.Clone(chain)
	b := *chain[i]
	b.Header, b.Txs = types.CopyHeader(b.Header), slices.Clone(b.Txs)
	change(&b)
	blocks[i] = &b
	return blocks, b.Number()
}

func dropLogs(b *block.Block) {
	for i := range b.Txs {
		r := &b.Txs[i].Receipt
		r.Logs = slices.DeleteFunc(slices.Clone(r.Logs), func(log block.Log) bool { return log.Address == rare })
	}
}

func clearBloom(b *block.Block) { b.Header.Bloom = types.Bloom{} }

func clearBloomAndHash(b *block.Block) {
	clearBloom(b)
	b.Hash = b.Header.Hash()
}

func TestBloomCatchesASourceThatHidesALog(t *testing.T) {
	t.Parallel()
	for _, fault := range []struct {
		name, want, source string // the short run takes only that source
		change             func(*block.Block)
	}{
		{"a cleared bloom", "the header hashes to", "archive", clearBloom},
		{"a cleared bloom with a new hash", "its parent hash is", "official rpc", clearBloomAndHash},
		{"a dropped log", "receipts root does not match", "nanoreth rpc", dropLogs},
		{"a dropped log in a block sealed again", "its parent hash is", "node", func(b *block.Block) { dropLogs(b); b.Seal() }},
	} {
		blocks, number := hidden(t, fault.change)
		for _, kind := range sourceKinds {
			if kind.name == "s3" || kind.name != fault.source && !testenv.Full() {
				continue
			}
			want := fault.want
			if fault.name == "a cleared bloom with a new hash" && kind.name == "rpc with system receipts only" { // its blocks are read whole
				want = "logs bloom does not match"
			}
			t.Run(fault.name+" from "+kind.name, func(t *testing.T) {
				t.Parallel()
				db := indextest.NewDB(t)
				synctest.Test(t, func(t *testing.T) {
					config := indexer.Config{Sources: sources(kind.open(t, blocks)), Span: whole, Scan: indexer.ScanBloom}
					result, err := db.RunWith(t, rareLogs, config)
					require.ErrorContains(t, err, want)
					require.Equal(t, indexer.Between(901, number-1), result.Coverage)

					honest := kind.open(t, chain)
					scanned(t, db, indexer.ScanBloom, rareLogs, indexer.Span{From: 901, To: 1100}, kind.open(t, blocks), honest)
					requireAsFull(t, db, rareLogs, whole, honest)
				})
			})
		}
	}
}

func TestBloomChainsARunToThoseBesideIt(t *testing.T) {
	t.Parallel()
	blocks, n := hidden(t, clearBloomAndHash)
	forged, honest := indextest.Archive(t, blocks...), indextest.Archive(t, chain...)
	upTo, after := indexer.Span{From: 901, To: n}, indexer.Span{From: n + 1, To: 1100}
	for name, spans := range map[string][2]indexer.Span{"upward": {upTo, after}, "downward": {after, upTo}} {
		for _, second := range []indexer.Scan{indexer.ScanBloom, indexer.ScanBlocks} {
			t.Run(fmt.Sprint(name, " by ", second), func(t *testing.T) {
				db := scanned(t, indextest.NewDB(t), indexer.ScanBloom, rareLogs, spans[0], forged)
				_, err := db.RunWith(t, rareLogs, indexer.Config{Sources: sources(forged), Span: spans[1], Scan: second})
				if second == indexer.ScanBlocks && name == "downward" { // it reads the forged block whole
					require.ErrorContains(t, err, "logs bloom does not match")
				} else {
					require.ErrorIs(t, err, indexer.ErrConflict)
				}
			})
		}
		db := scanned(t, indextest.NewDB(t), indexer.ScanBloom, rareLogs, spans[0], honest)
		scanned(t, db, "", rareLogs, spans[1], honest) // the database remembers
		requireAsFull(t, db, rareLogs, whole, honest)
	}
}

func TestBloomRefusesAnotherNetworksFiles(t *testing.T) {
	t.Parallel()
	files := indextest.Archive(t, chain...)
	store, err := indextest.NewDB(t).Open(t, network.Mainnet(), only("logs", common.Address{1}))
	require.NoError(t, err)
	defer store.Close()
	result, err := indexer.Run(t.Context(), store, indexer.Config{Sources: sources(files), Scan: indexer.ScanBloom})
	require.ErrorAs(t, err, new(*network.ChainIDError))
	require.Empty(t, result.Coverage)
}

func TestBloomPassesOverAHoleAndFillsItLater(t *testing.T) {
	t.Parallel()
	db := indextest.NewDB(t)
	result, err := db.RunWith(t, rareLogs, indexer.Config{
		Sources: sources(indextest.Archive(t, slices.Concat(between(901, 920), between(941, 1100))...)), Span: whole, Scan: indexer.ScanBloom,
	})
	require.ErrorIs(t, err, indexer.ErrMissing)
	require.Equal(t, "901-920, 941-1100", result.Coverage.String())
	requireAsFull(t, scanned(t, db, "", rareLogs, whole, memory(chain)), rareLogs, whole, memory(chain))
}

func TestBloomTakesBlocksAgainFromASourceThatKnowsMore(t *testing.T) {
	t.Parallel()
	options, files := only("logs,token_transfers", paidToken(t, chain)), indextest.Archive(t, chain...)
	db := scanned(t, indextest.NewDB(t), indexer.ScanBloom, options, whole, flavour(testrpc.Bare)(t, chain))
	official := flavour(testrpc.Official)(t, chain)
	requireAsFull(t, scanned(t, db, "", options, whole, official), options, whole, official)
	requireAsFull(t, scanned(t, db, "", options, whole, files), options, whole, files)

	options.Refetch = true
	scanned(t, db, "", options, whole, files)
	indextest.RequireSame(t, scanned(t, indextest.NewDB(t), indexer.ScanBlocks, options, whole, files).Reader(t), db.Reader(t))
	require.Empty(t, indextest.Query(t, db.Reader(t), `SELECT 1 FROM block_links`))
}

func TestBloomFindsADroppedSystemTransaction(t *testing.T) {
	t.Parallel()
	token := paidToken(t, busy)
	options := only("logs,token_transfers", token)
	paid := slices.DeleteFunc(slices.Clone(busy), func(b *block.Block) bool { return !logsIn(b, token, true) })
	require.Greater(t, len(paid), 2)
	without := slices.Clone(busy)
	without[paid[1].Number()-1] = new(*paid[1])
	without[paid[1].Number()-1].SystemTxs = nil

	for _, lasting := range testenv.Size([]bool{true}, []bool{false, true}) {
		db, log := indextest.NewDB(t), new(strings.Builder)
		synctest.Test(t, func(t *testing.T) {
			list := sources(flavour(testrpc.Nanoreth)(t, without))
			if !lasting {
				list = append(list, flavour(testrpc.Nanoreth)(t, busy))
			}
			_, err := db.RunWith(t, options, indexer.Config{Sources: list, Span: allBusy, Scan: indexer.ScanBloom, Log: logTo(log), Tokens: indextest.Tokens})
			require.NoError(t, err)
		})
		if lasting {
			require.Contains(t, log.String(), "fetching again did not bring what is missing")
			require.Empty(t, indextest.Query(t, db.Reader(t), fmt.Sprintf(`SELECT 1 FROM detail_coverage WHERE detail > 0 AND %d BETWEEN first_block AND last_block`, paid[1].Number())))
			scanned(t, db, "", options, allBusy, memory(busy))
		}
		requireAsFull(t, db, options, allBusy, memory(busy))
	}
}

func TestBloomThroughAGatewayLosesNothing(t *testing.T) {
	t.Parallel()
	testenv.FullOnly(t)
	db, options := indextest.NewDB(t), only("logs,token_transfers", paidToken(t, busy))
	synctest.Test(t, func(t *testing.T) {
		scanned(t, db, indexer.ScanBloom, options, allBusy, flavourOf(t, gateway(func(c testrpc.Call) bool { return c.Request%2 == 0 })))
	})
	requireAsFull(t, db, options, allBusy, memory(busy))
}

func TestBloomAsksAnRPCOnlyForTheMatchingBodies(t *testing.T) {
	t.Parallel()
	var matching, withSystem int
	for _, b := range indextest.Lower(chain, block.SystemReceipts) { // nanoreth leaves out what the EVM rejected
		if b.Header.Bloom.Test(rare[:]) {
			matching++
		} else if len(b.SystemTxs) > 0 {
			withSystem++
		}
	}
	require.Less(t, matching, 40)
	for f, want := range map[testrpc.Flavour][3]int{ // headers, bodies, receipts
		testrpc.Official:  {200, matching, matching},
		testrpc.Compliant: {200, matching + withSystem, matching + withSystem},
		testrpc.Nanoreth:  {-1, 200, matching + withSystem}, // its only headers are controls
	} {
		var mu sync.Mutex
		var got [3]int
		node := testrpc.New(f, chain)
		source := flavourOf(t, &testrpc.Server{Route: func(c testrpc.Call) *testrpc.Server {
			mu.Lock()
			defer mu.Unlock()
			if strings.HasPrefix(c.Method, "eth_getBlockReceipts") {
				got[2]++
			} else if c.Method == "eth_getBlockByNumber" {
				got[map[string]int{"false": 0, "true": 1}[string(c.Params[1])]]++
			}
			return node
		}})
		_, err := source.Probe(t.Context())
		require.NoError(t, err)
		got = [3]int{}
		scanned(t, indextest.NewDB(t), indexer.ScanBloom, rareLogs, whole, source)
		if want[0] < 0 {
			want[0] = got[0]
		}
		require.Equal(t, want, got, f)
	}
}

func TestBloomMakesNoMoreRequestsOfALimitedRPC(t *testing.T) {
	t.Parallel()
	testenv.FullOnly(t)
	requests := map[indexer.Scan]int64{}
	for _, scan := range []indexer.Scan{indexer.ScanBlocks, indexer.ScanBloom} {
		db, server := indextest.NewDB(t), testrpc.New(testrpc.Official, chain)
		synctest.Test(t, func(t *testing.T) {
			scanned(t, db, scan, only("logs", chaingen.Contract(200)), whole, overRPC(t, server, rpc.Options{Rate: network.RPCRequestsPerMinute}))
		})
		requests[scan] = server.Requests.Load()
	}
	require.Less(t, requests[indexer.ScanBloom], requests[indexer.ScanBlocks])
}

func TestBloomFollows(t *testing.T) {
	t.Parallel()
	for _, newHeaders := range []bool{false, true} {
		db := indextest.NewDB(t)
		synctest.Test(t, func(t *testing.T) {
			server, start := testrpc.New(testrpc.Nanoreth, chain), time.Now()
			server.Head = func() uint64 { return min(1100, 1080+uint64(time.Since(start)/time.Second)) }
			_, err := db.RunWith(t, rareLogs, indexer.Config{
				Sources: sources(flavourOf(t, server)), Span: indexer.Span{From: 901, To: 1100, Follow: true}, Scan: indexer.ScanBloom, NewHeaders: newHeaders, Tokens: indextest.Tokens,
			})
			require.NoError(t, err)
		})
		if newHeaders {
			require.Equal(t, []string{"20"}, indextest.Query(t, db.Reader(t), `SELECT count(*) FROM blocks WHERE number > 1080`))
		} else {
			requireAsFull(t, db, rareLogs, whole, flavour(testrpc.Nanoreth)(t, chain))
		}
	}
}

func TestBloomRetriesATamperedHeader(t *testing.T) {
	t.Parallel()
	testenv.FullOnly(t)
	db, bloom := indextest.NewDB(t), regexp.MustCompile(`"logsBloom":"0x[0-9a-f]{512}"`)
	faults := 0
	synctest.Test(t, func(t *testing.T) {
		var once sync.Once
		server := testrpc.New(testrpc.Official, chain)
		server.Spoil = func(_ int64, w http.ResponseWriter, _ *http.Request, reply []byte) (spoilt bool) {
			if json.Valid(reply) && len(bloom.FindAll(reply, -1)) == 10 {
				once.Do(func() {
					_, _ = w.Write(bloom.ReplaceAll(reply, []byte(`"logsBloom":"0x`+strings.Repeat("0", 512)+`"`)))
					spoilt = true
				})
			}
			return spoilt
		}
		_, err := db.RunWith(t, rareLogs, indexer.Config{
			Sources: sources(flavourOf(t, server)), Span: whole, Scan: indexer.ScanBloom, OnFault: func(*indexer.SourceError) { faults++ },
		})
		require.NoError(t, err)
	})
	require.Equal(t, 1, faults)
	requireAsFull(t, db, rareLogs, whole, flavour(testrpc.Official)(t, chain))
}

func TestVerifyFailsOnATamperedLink(t *testing.T) {
	t.Parallel()
	const (
		first = `(SELECT min(first_block) FROM block_links)`
		last  = `(SELECT max(first_block) FROM block_links)`
		inner = `(SELECT min(first_block) FROM block_links WHERE first_block > 960)`
	)
	sound, err := os.ReadFile(string(scanned(t, indextest.NewDB(t), indexer.ScanBloom, rareLogs, whole, memory(chain))))
	require.NoError(t, err)
	for edit, want := range map[string]string{
		`UPDATE block_links SET parent_hash = last_hash WHERE first_block = ` + inner:     "its parent hash is",
		`UPDATE block_links SET last_hash = parent_hash WHERE first_block = ` + inner:     "its last hash is",
		`UPDATE block_links SET last_hash = parent_hash WHERE first_block = ` + last:      "the link of blocks",
		`UPDATE block_links SET last_time = 0 WHERE first_block = ` + first:               "checksum",
		`UPDATE block_links SET last_hash = x'00' WHERE first_block = ` + inner:           "the link of blocks",
		`UPDATE block_links SET last_block = last_block + 1 WHERE first_block = ` + inner: "the link of blocks",
		`DELETE FROM block_links WHERE first_block = ` + inner:                            "blocks",
		`DELETE FROM blocks WHERE number = (SELECT min(number) FROM blocks)`:              "blocks",
		`UPDATE coverage SET last_block = 1110`:                                           "blocks",
		`UPDATE coverage SET first_block = 980`:                                           "not all of them are covered",
	} {
		db := indextest.NewDB(t)
		require.NoError(t, os.WriteFile(string(db), sound, 0o600))
		db.Exec(t, edit)
		report, err := db.Reader(t).Verify(t.Context(), nil)
		require.NoError(t, err, edit)
		require.NotEmpty(t, report.Failures, edit)
		require.Contains(t, report.Failures[0].Cause, want, edit)
	}
}
