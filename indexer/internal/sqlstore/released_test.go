package sqlstore_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/internal/sqlstore"
	"github.com/hlevm/hlevm/indexer/internal/wire"
	opener "github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/rpc"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/released"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testrpc"
	"github.com/hlevm/hlevm/network"
)

// These tests open databases that the released binary has just written.

var misread = sync.OnceValue(released.Misread)

func migrate(t *testing.T, db indextest.DB) {
	t.Helper()
	_, err := opener.Refresh(t.Context(), string(db), indexer.StoreOptions{}, nil)
	require.NoError(t, err)
}

func verify(t *testing.T, reader *sqldb.Reader) sqldb.Report {
	t.Helper()
	report, err := reader.Verify(t.Context(), nil)
	require.NoError(t, err)
	return report
}

// freshIndex returns today's index of blocks that come as the archive has them.
func freshIndex(t *testing.T, filter indexer.Filter, blocks []*block.Block) *sqldb.Reader {
	t.Helper()
	db := indextest.NewDB(t)
	source := indextest.Memory(indextest.WithoutSenders(blocks))
	_, err := db.RunWith(t, indexer.StoreOptions{Filter: filter}, indexer.Config{Sources: []indexer.Source{source}, Tokens: indextest.Tokens})
	require.NoError(t, err)
	return db.Reader(t)
}

// serveRealMove returns the URL of an official RPC that has only mainnet's block 52086976.
func serveRealMove(t *testing.T) string {
	server := httptest.NewServer(testrpc.RealTreasuryMove(t))
	t.Cleanup(server.Close)
	return server.URL
}

func TestARealReleasedDatabaseIsCorrectedInPlace(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		folder, tokens := testenv.Shared(t, "archive-system"), testenv.Shared(t, "info/spotMeta.mainnet.json")
		released.Index(t, "--db", string(db), "--tokens", tokens, "--source", folder)
		released.Index(t, "--db", string(db), "--tokens", tokens, "--source", serveRealMove(t), "--from", "52086976", "--to", "52086976")
		const (
			gas       = `SELECT gas_used FROM transactions WHERE block_number = 5000037 AND is_system = 1 ORDER BY tx_index`
			crossings = `SELECT direction FROM bridge_transfers WHERE block_number = 52086976`
			move      = `SELECT t.from_address, m.from_address, m.to_address, m.amount FROM transactions t
				JOIN token_transfers m USING (block_number, is_system, tx_index) WHERE block_number = 52086976`
		)

		// Until it is migrated, a query has the old rows and a warning, and a block is right.
		early := db.Reader(t)
		require.Equal(t, []string{"21000", "55402"}, indextest.Query(t, early, gas))
		require.Equal(t, []string{"to_evm"}, indextest.Query(t, early, crossings))
		require.Len(t, indextest.Query(t, early, `SELECT * FROM blocks`), 9)
		require.Contains(t, early.Caveat(t.Context(), gas), "hlevm refresh corrects it")
		require.Equal(t, sqldb.Outdated{Unmigrated: 9}, status(t, early).Outdated)
		report := verify(t, early)
		require.True(t, report.Blocks == 9 && report.Failed == 0 && report.Uncorrected == 4, "%+v", report)
		requireGas := func(reader *sqldb.Reader) {
			b, err := reader.Block(t.Context(), 5000037)
			require.NoError(t, err)
			require.Equal(t, []uint64{21000, 34402}, b.SystemGasUsed())
		}
		requireGas(early)

		migrate(t, db)
		wallet, treasury := strings.ToLower(network.Mainnet().USDCWallet.Hex()), "0xc20699185c15d0a2fd65779bb5d69f5b0b113c00"
		for _, reader := range []*sqldb.Reader{early, db.Reader(t)} {
			require.Equal(t, []string{"21000", "34402"}, indextest.Query(t, reader, gas))
			require.Empty(t, indextest.Query(t, reader, crossings))
			require.Equal(t, []string{wallet + "," + wallet + "," + treasury + ",9584176"}, indextest.Query(t, reader, move))
			require.Empty(t, reader.Caveat(t.Context(), gas))
			require.Equal(t, sqldb.Outdated{WithoutPrecompileAddresses: 8}, status(t, reader).Outdated)
			report := verify(t, reader)
			require.True(t, report.Blocks == 9 && report.Failed+report.Uncorrected+report.Jumped == 0, "%+v", report)
			requireGas(reader)
		}
	})
}

func TestRefetchFillsThePrecompilesOfRealBlocks(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		folder := testenv.Shared(t, "archive-testnet")
		released.Index(t, "--network", "testnet", "--db", string(db), "--tokens", testenv.Shared(t, "info/spotMeta.testnet.json"), "--source", folder)
		source, err := archive.Open(folder)
		require.NoError(t, err)
		run := func(refetch bool) (again uint64) {
			store, err := db.Open(t, network.Testnet(), indexer.StoreOptions{Refetch: refetch})
			require.NoError(t, err)
			defer func() { require.NoError(t, store.Close()) }()
			result, err := indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{source}})
			require.NoError(t, err)
			return result.Reindexed.Count()
		}
		const highest = `SELECT highest_precompile_address, precompile_addresses, count(*) FROM blocks GROUP BY 1, 2`
		require.Zero(t, run(false), "blocks cost money, so they are fetched again only on request")
		require.Equal(t, []string{"NULL,NULL,11"}, indextest.Query(t, db.Reader(t), highest))
		require.EqualValues(t, 11, run(true))
		require.Equal(t, []string{"0x0000000000000000000000000000000000000813,0x,11"}, indextest.Query(t, db.Reader(t), highest))
		require.Zero(t, status(t, db.Reader(t)).Outdated)
		require.Zero(t, run(true))
	})
}

func TestRealRecordsAreRebuiltWhole(t *testing.T) {
	onEachStore(t, func(t *testing.T, like indextest.DB) {
		for _, folder := range indextest.RealArchives(t) {
			db := sibling(t, like)
			store, err := db.Open(t, folder.Network, indexer.StoreOptions{})
			require.NoError(t, err)
			_, err = indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{folder.Source}})
			require.NoError(t, err)
			require.NoError(t, store.Close())
			reader := db.Reader(t)
			for number := range folder.Records {
				b, err := reader.Block(t.Context(), number)
				require.NoError(t, err)
				folder.RequireRecord(t, number, wire.EncodeMsgpack(b, folder.Network.ChainID))
			}
		}
	})
}

func TestAReleasedDatabaseBecomesANewOne(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		released.IndexGenerated(t, misread(), "--db", string(db))
		const cases = `SELECT
			(SELECT count(*) FROM bridge_transfers WHERE execution = 'short' AND outcome = 'lost'),
			(SELECT count(*) FROM bridge_transfers WHERE reason = 'no-log'),
			(SELECT count(*) FROM bridge_transfers WHERE reason = 'not-the-linked-contract' AND is_system = 0),
			(SELECT count(*) > 0 FROM bridge_transfers WHERE is_system = 1 AND direction = 'to_core'),
			(SELECT count(*) > 0 FROM transactions WHERE from_address IS NULL),
			(SELECT count(*) FROM corewriter_actions WHERE name = 'unknown')`
		require.Equal(t, []string{"0,0,1,1,1,1"}, indextest.Query(t, db.Reader(t), cases))
		migrate(t, db)
		require.Equal(t, []string{"1,2,2,0,0,0"}, indextest.Query(t, db.Reader(t), cases))
		indextest.RequireSame(t, freshIndex(t, indexer.Filter{}, indextest.WithoutPrecompiles(misread())), db.Reader(t))
		require.Zero(t, verify(t, db.Reader(t)).Jumped)
	})
}

func TestAFilteredDatabaseIsCorrectedOrSaysSo(t *testing.T) {
	net, alpha := network.Devnet(), chaingen.Tokens(network.Devnet())[0].Link.Contract
	for _, c := range []struct {
		tables    string
		addresses []common.Address
		// doubts are the least and the most blocks that may stay unconfirmed.
		doubts [2]uint64
	}{
		{tables: "transactions"},
		{tables: "token_transfers,corewriter_actions"},
		{tables: "bridge_transfers,logs", doubts: [2]uint64{1, 1}}, // the stray USDC
		{tables: "bridge_transfers,token_transfers", doubts: [2]uint64{1, 1}},
		{tables: "bridge_transfers", doubts: [2]uint64{4, 30}},
		{addresses: []common.Address{alpha}, doubts: [2]uint64{1, 10}},
		{addresses: []common.Address{net.USDCToken}, doubts: [2]uint64{1, 1}},
		{addresses: []common.Address{net.USDCWallet}, doubts: [2]uint64{1, 60}},
	} {
		filter := indexer.Filter{Tables: strings.FieldsFunc(c.tables, func(r rune) bool { return r == ',' }), Addresses: c.addresses}
		t.Run(filter.Describe(), func(t *testing.T) {
			onEachStore(t, func(t *testing.T, db indextest.DB) {
				released.IndexGenerated(t, misread(), append(strings.Fields(filter.Describe()), "--db", string(db))...)
				migrate(t, db)
				reader := db.Reader(t)
				filter, doubts := status(t, reader).Filter, status(t, reader).Outdated.Unconfirmed
				require.True(t, c.doubts[0] <= doubts && doubts <= c.doubts[1], "%d blocks are unconfirmed", doubts)
				require.Equal(t, doubts > 0, strings.Contains(reader.Caveat(t.Context(), ""), "--refetch"))

				// Every block that is not marked has the rows of a new index.
				var marked indexer.Ranges
				require.NoError(t, reader.Database().Read(t.Context(), func(q sqlstore.Querier) (err error) {
					marked, err = sqlstore.Unconfirmed(t.Context(), q, indexer.Range{Last: 1000})
					return err
				}))
				confirmedRows := func(reader *sqldb.Reader) (lines []string) {
					for _, line := range indextest.Dump(t, reader) {
						table, row, isRow := strings.Cut(line, ": ")
						first, _, _ := strings.Cut(row, ",")
						if number, _ := strconv.ParseUint(first, 10, 64); !isRow || marked.Contains(number) {
							continue
						}
						if table == "bridge_transfers" && len(c.addresses) > 0 { // transfer_index counted rows that the filter left out
							at := rows.BridgeTransfers.Position("transfer_index")
							line = strings.Join(slices.Delete(strings.Split(line, ","), at, at+1), ",")
						}
						lines = append(lines, line)
					}
					return lines
				}
				require.Equal(t, confirmedRows(freshIndex(t, filter, indextest.WithoutPrecompiles(misread()))), confirmedRows(reader))

				_, err := db.RunWith(t, indexer.StoreOptions{Refetch: true}, indexer.Config{Sources: []indexer.Source{indextest.Memory(misread())}})
				require.NoError(t, err)
				indextest.RequireSame(t, freshIndex(t, filter, misread()), reader)
				require.Empty(t, reader.Caveat(t.Context(), ""))
			})
		})
	}
}

// writerFunc lets a function take a log's lines.
type writerFunc func(line string)

func (f writerFunc) Write(line []byte) (int, error) {
	f(string(line))
	return len(line), nil
}

func TestAnInterruptedMigrationGoesOnWhereItStopped(t *testing.T) {
	sqlstore.MigrateInSteps(t, 25)
	for name, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			db := newDB(t)
			released.IndexGenerated(t, misread(), "--db", string(db))
			early, blocks := db.Reader(t), indextest.WithoutPrecompiles(misread())
			for left := uint64(120); left > 25; left -= 25 {
				ctx, cancel := context.WithCancel(t.Context())
				log := slog.New(slog.NewTextHandler(writerFunc(func(line string) {
					if strings.Contains(line, fmt.Sprintf("migrated 25 of %d blocks", left)) {
						cancel()
					}
				}), nil))
				_, _, err := opener.Store(ctx, network.Devnet(), string(db), indexer.StoreOptions{Log: log})
				cancel()
				require.ErrorIs(t, err, context.Canceled)

				// Readers are right about the corrected blocks and the others alike.
				for _, reader := range []*sqldb.Reader{early, db.Reader(t)} {
					require.Equal(t, left-25, status(t, reader).Outdated.Unmigrated)
					require.NotEmpty(t, reader.Caveat(t.Context(), ""))
					require.Zero(t, verify(t, reader).Failed)
				}
				for _, want := range blocks {
					if len(want.SystemTxs) > 1 {
						got, err := early.Block(t.Context(), want.Number())
						require.NoError(t, err)
						require.Equal(t, want.SystemGasUsed(), got.SystemGasUsed())
					}
				}
			}
			migrate(t, db)
			indextest.RequireSame(t, freshIndex(t, indexer.Filter{}, blocks), db.Reader(t))
		})
	}
}

func TestWorkersThatStartTogetherMigrateOnce(t *testing.T) {
	sqlstore.MigrateInSteps(t, 10)
	db := indextest.NewPostgres(t)
	released.IndexGenerated(t, misread(), "--db", string(db))
	var workers sync.WaitGroup
	errs := make([]error, 3)
	for i := range errs {
		workers.Go(func() { _, errs[i] = opener.Refresh(t.Context(), string(db), indexer.StoreOptions{}, nil) })
	}
	workers.Wait()
	require.Equal(t, make([]error, 3), errs)
	indextest.RequireSame(t, freshIndex(t, indexer.Filter{}, indextest.WithoutPrecompiles(misread())), db.Reader(t))
}

func TestADamagedBlockDoesNotStopAMigration(t *testing.T) {
	t.Parallel()
	db := indextest.NewDB(t)
	released.IndexGenerated(t, misread(), "--db", string(db))
	number := misread()[slices.IndexFunc(misread(), func(b *block.Block) bool { return len(b.SystemTxs) > 1 })].Number()
	db.Exec(t, fmt.Sprintf(`UPDATE transactions SET value = 'x' WHERE block_number = %d`, number))
	require.EqualValues(t, 1, verify(t, db.Reader(t)).Failed)
	migrate(t, db)
	report := verify(t, db.Reader(t))
	require.True(t, report.Failed == 1 && report.Failures[0].Block == number, "%+v", report)
	require.EqualValues(t, 1, status(t, db.Reader(t)).Outdated.Unconfirmed)
}

func TestAReleasedDatabaseFromEachKindOfRPCBecomesANewOne(t *testing.T) {
	tokens := released.TokensFile(t)
	for _, flavour := range []testrpc.Flavour{testrpc.Official, testrpc.Nanoreth, testrpc.Compliant, testrpc.Bare} {
		t.Run(string(flavour), func(t *testing.T) {
			t.Parallel()
			server := httptest.NewServer(testrpc.New(flavour, misread()))
			t.Cleanup(server.Close)
			db, fresh := indextest.NewDB(t), indextest.NewDB(t)
			released.Index(t, "--network", "devnet", "--db", string(db), "--tokens", tokens, "--source", server.URL, "--rate", "0", "--from", "1", "--to", "120")
			migrate(t, db)

			sources, err := opener.Sources(t.Context(), network.Devnet(), []string{server.URL}, opener.SourceOptions{Rate: rpc.Unlimited})
			require.NoError(t, err)
			_, err = fresh.RunWith(t, indexer.StoreOptions{}, indexer.Config{Sources: sources, Span: indexer.Span{From: 1, To: 120}, Tokens: indextest.Tokens})
			require.NoError(t, err)
			indextest.RequireSame(t, fresh.Reader(t), db.Reader(t))
			require.Zero(t, verify(t, db.Reader(t)).Failed)
		})
	}
}

// SQLite has one writer at a time, so only PostgreSQL can be migrated beside an older one.
func TestAReleasedWorkerAddsNothingAfterAMigration(t *testing.T) {
	t.Parallel()
	db, endpoint := indextest.NewPostgres(t), testrpc.New(testrpc.Official, misread())
	var head atomic.Uint64
	head.Store(60)
	endpoint.Head = head.Load
	server := httptest.NewServer(endpoint)
	t.Cleanup(server.Close)
	released.IndexGenerated(t, misread()[:10], "--db", string(db))
	worker := released.Command(t, "--network", "devnet", "--db", string(db), "--tokens", released.TokensFile(t),
		"--source", server.URL, "--rate", "0", "--from", "11", "--to", "120", "--follow")
	var said strings.Builder
	worker.Stderr = &said
	require.NoError(t, worker.Start())
	reader := db.Reader(t)
	for start := time.Now(); status(t, reader).Coverage.Count() < 50; time.Sleep(20 * time.Millisecond) {
		require.Less(t, time.Since(start), 3*time.Minute, "the worker stores nothing")
	}

	migrate(t, db)
	head.Store(120)
	require.Error(t, worker.Wait())
	require.Contains(t, said.String(), "its schema is version 3")
	report := verify(t, db.Reader(t))
	require.True(t, report.Blocks <= 60 && report.Failed+report.Uncorrected == 0, "%+v", report)
}

func TestAReleasedScanOfLogsKeepsItsSkippedBlocks(t *testing.T) {
	t.Parallel()
	server := httptest.NewServer(testrpc.New(testrpc.Nanoreth, misread()))
	t.Cleanup(server.Close)
	db := indextest.NewDB(t)
	released.Index(t, "--network", "devnet", "--db", string(db), "--tokens", released.TokensFile(t), "--source", server.URL, "--rate", "0",
		"--from", "1", "--to", "120", "--scan", "logs", "--tables", "token_transfers,bridge_transfers", "--address", network.Devnet().USDCToken.Hex())
	const moves = `SELECT count(*) > 0 FROM bridge_transfers WHERE is_system = 1 AND contract IN (SELECT token FROM token_transfers)`
	require.Equal(t, []string{"1"}, indextest.Query(t, db.Reader(t), moves))
	before := verify(t, db.Reader(t)).Blocks
	require.Less(t, before, uint64(120))

	migrate(t, db)
	reader := db.Reader(t)
	require.Equal(t, []string{"0"}, indextest.Query(t, reader, moves))
	require.Zero(t, status(t, reader).Outdated.Unmigrated)
	report := verify(t, reader)
	require.True(t, report.Blocks == before && report.Failed == 0, "%+v", report)
}
