package coreledger_test

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/coreledger"
	"github.com/hlevm/hlevm/indexer/parquet"
	"github.com/hlevm/hlevm/internal/rules"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/released"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testledger"
	"github.com/hlevm/hlevm/network"
)

var (
	alice = chaingen.Holder(-1) // in no generated block
	hype  = network.HYPESystemAddress
)

func onEachStore(t *testing.T, test func(*testing.T, indextest.DB)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) { test(t, indextest.NewDB(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, indextest.NewPostgres(t)) })
}

// scene is a chain, and a Core whose ledger agrees with it until a test changes either.
type scene struct {
	*testledger.Core
	t        *testing.T
	blocks   []*block.Block
	accounts []common.Address
	filter   indexer.Filter
	project  *indexer.Project
}

// newScene makes a chain with some deposits of 1 HYPE by alice, in the blocks at those places.
// In the short run, a long chain is a light one.
func newScene(t *testing.T, length int, deposits ...int) *scene {
	s := &scene{t: t, blocks: chaingen.Chain(chaingen.Config{Seed: 3, Light: !testenv.Full() && length >= 150}, length)}
	s.Core, s.accounts = testledger.Of(t, s.blocks)
	for _, i := range deposits {
		if b := s.blocks[i]; len(b.Txs) == 0 {
			b.Txs = slices.Clone(s.blocks[slices.IndexFunc(s.blocks, func(b *block.Block) bool { return len(b.Txs) > 0 })].Txs[:1])
			b.Txs[0].Receipt.Logs = nil
		}
		receipt := &s.blocks[i].Txs[0].Receipt
		receipt.Success = true
		receipt.Logs = append(receipt.Logs, block.Log{
			Address: hype, Topics: []common.Hash{rules.ReceivedTopic, common.BytesToHash(alice[:])}, Data: common.BigToHash(big.NewInt(1e18)).Bytes(),
		})
	}
	for i := 0; i < length && len(deposits) > 0; i++ {
		if i > 0 {
			s.blocks[i].Header.ParentHash = s.blocks[i-1].Hash
		}
		s.blocks[i].Seal()
	}
	return s
}

func (s *scene) at(i int, after time.Duration) time.Time {
	return time.Unix(int64(s.blocks[i].Header.Time), 0).Add(after)
}

func (s *scene) run(db indextest.DB, blocks []*block.Block) (coreledger.Result, error) {
	store, err := db.Open(s.t, s.Network, indexer.StoreOptions{Filter: s.filter, Project: s.project})
	require.NoError(s.t, err)
	defer func() { require.NoError(s.t, store.Close()) }()
	config := indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}}
	return coreledger.Run(s.t.Context(), store, config, coreledger.Config{Accounts: s.accounts, Core: s.Client()})
}

// index indexes some blocks with the ledger, verifies the index, and returns alice's transfers.
func (s *scene) index(db indextest.DB, blocks []*block.Block) []string {
	s.t.Helper()
	_, err := s.run(db, blocks)
	require.NoError(s.t, err)
	report, err := db.Reader(s.t).Verify(s.t.Context(), nil)
	require.NoError(s.t, err)
	require.Empty(s.t, report.Failures)
	return s.query(db, `SELECT outcome, reason, proof, arrived FROM bridge_transfers WHERE account = %#x ORDER BY block_number, transfer_index`, alice)
}

func (s *scene) query(db indextest.DB, format string, args ...any) []string {
	lines := indextest.Query(s.t, db.Reader(s.t), fmt.Sprintf(format, args...))
	for i := range lines {
		lines[i] = strings.ReplaceAll(lines[i], "NULL", "")
	}
	return lines
}

const (
	credited = "delivered,,ledger,1000000000000000000"
	logged   = "delivered,,log,"
	unpaid   = "lost,no-payout,ledger,0"
)

func TestAnyOrderOfRangesGivesOneIndex(t *testing.T) {
	testenv.FullOnly(t)
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := newScene(t, 700, 100, 101, 400)
		s.Send(s.at(100, time.Second), hype, alice, "HYPE", "1")
		s.Send(s.at(101, time.Second), hype, alice, "HYPE", "1")
		for i := 45; i < 650; i += 100 {
			s.Send(s.at(i, 0), alice, hype, "HYPE", "7")
		}
		whole := indextest.NewDB(t)
		want := s.index(whole, s.blocks)
		require.Equal(t, []string{unpaid, credited, credited, unpaid, unpaid, unpaid, "lost,reserve-short,ledger,0", unpaid, unpaid, unpaid}, want)
		require.Equal(t, []string{"0"}, s.query(whole, `SELECT count(*) FROM bridge_transfers
			WHERE account <> %#x AND core_hash IS NULL AND core_amount > 0 AND (direction = 'to_evm' OR outcome <> 'lost')`, alice))
		require.Equal(t, []string{"1,1"}, s.query(whole, `SELECT count(core_hash) > 100, count(core_hash) = count(DISTINCT core_hash) FROM bridge_transfers`))

		pieces := slices.Collect(slices.Chunk(s.blocks, 50))
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(pieces), func(i, j int) { pieces[i], pieces[j] = pieces[j], pieces[i] })
		for _, piece := range pieces {
			_, err := s.run(db, piece)
			require.NoError(t, err)
			// At no moment is a loss claimed that the whole index lacks.
			const losses = `SELECT account, core_hash, reason FROM bridge_transfers WHERE outcome = 'lost'`
			require.Subset(t, s.query(whole, losses), s.query(db, losses))
		}
		indextest.RequireSame(t, whole.Reader(t), db.Reader(t))
		for _, table := range []string{"core_ledger", "core_ledger_coverage"} {
			require.ElementsMatch(t, s.query(whole, `SELECT * FROM %s`, table), s.query(db, `SELECT * FROM %s`, table))
		}

		s.Requests = 0
		require.Equal(t, want, s.index(db, s.blocks))
		require.Zero(t, s.Requests, "nothing is read twice")
	})
}

func TestARunGoesOnWhereAFailureStoppedIt(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := newScene(t, 30)
		s.accounts = []common.Address{alice}
		for i := range 1400 { // seven to a millisecond, so that pages end within one
			s.Send(s.at(0, time.Duration(i/7)*time.Millisecond), chaingen.Holder(i%3), alice, "HYPE", "0.5")
		}
		s.FailFrom = 2
		first, err := s.run(db, s.blocks)
		require.ErrorContains(t, err, "the blocks are stored")
		require.Equal(t, 497, first.Entries)
		require.Equal(t, []string{fmt.Sprint(s.at(0, 70*time.Millisecond).UnixMilli())}, s.query(db, `SELECT last_time FROM core_ledger_coverage`))

		s.FailFrom, s.Requests = 0, 0
		s.index(db, s.blocks)
		require.Equal(t, 2, s.Requests)
		require.Equal(t, []string{"1400,1400,700"}, s.query(db, `SELECT count(*), count(DISTINCT id), units(sum(amount), 8) FROM core_ledger WHERE token = 'HYPE' AND direction = 'in'`))

		var file strings.Builder
		require.NoError(t, parquet.ExportTable(t.Context(), db.Reader(t), "core_ledger", &file))
		require.True(t, strings.HasPrefix(file.String(), "PAR1"))
	})
}

func TestADebitIsLostOnlyWhereNoPayoutCanBeMissed(t *testing.T) {
	testenv.FullOnly(t)
	s := newScene(t, 120)
	s.Send(s.at(50, 0), alice, hype, "HYPE", "7")
	for name, blocks := range map[string][]*block.Block{
		"the blocks end":         s.blocks[:70],
		"the blocks begin":       s.blocks[50:],
		"a gap":                  slices.Concat(s.blocks[:65], s.blocks[66:]),
		"no system transactions": indextest.Lower(s.blocks, block.NoSystemTxs),
	} {
		db := indextest.NewDB(t)
		require.Empty(t, s.index(db, blocks), name)
		require.Equal(t, []string{unpaid}, s.index(db, s.blocks), name)
	}

	s.filter = indexer.Filter{Addresses: []common.Address{chaingen.Contract(0)}}
	db := indextest.NewDB(t)
	require.Empty(t, s.index(db, s.blocks), "the filter leaves out HYPE's payouts")
	require.Equal(t, []string{"0"}, s.query(db, `SELECT count(*) FROM bridge_transfers WHERE execution = 'absent'`))
	s.filter = indexer.Filter{Tables: []string{"logs"}}
	result, err := s.run(indextest.NewDB(t), s.blocks)
	require.True(t, err == nil && result.Entries > 0, "an index without bridge_transfers still keeps the ledger: %v", err)
}

func TestAProjectHasTheUnpaidDebitsOfWhatItKeeps(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := newScene(t, 200)
		s.Send(s.at(45, 0), alice, hype, "HYPE", "7")
		s.Send(s.at(145, 0), alice, hype, "HYPE", "8")
		const absent = `SELECT count(*) FROM bridge_transfers WHERE execution = 'absent'`

		s.project = &indexer.Project{Accounts: []indexer.Account{{Address: alice, From: 100}}}
		require.Equal(t, []string{unpaid}, s.index(db, s.blocks), "a payout before her first block would not be kept")
		s.project.Accounts[0].From = 1
		require.Equal(t, []string{unpaid, unpaid}, s.index(db, s.blocks))
		require.Equal(t, []string{"2"}, s.query(db, absent), "others' payouts are not kept, so their debits are not judged")

		db = indextest.NewDB(t)
		s.project = &indexer.Project{Contracts: []indexer.Contract{{Name: "hype", ABI: []byte(`["event Received(address indexed user, uint amount)"]`), Addresses: []common.Address{hype}, From: 100}}}
		require.Equal(t, []string{unpaid}, s.index(db, s.blocks))
		require.Equal(t, []string{"1"}, s.query(db, absent))
	})
}

// nanoreth leaves out a payout that the EVM rejected, and the archive has it.
func TestABetterBlockTakesBackAnAbsentRow(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := newScene(t, 120)
		lower := indextest.Lower(s.blocks, block.SystemReceipts)
		at := slices.IndexFunc(s.blocks, func(b *block.Block) bool {
			return slices.ContainsFunc(b.SystemTxs, func(tx block.SystemTx) bool { return tx.Receipt == nil })
		})
		const absent = `SELECT count(*) FROM bridge_transfers WHERE execution = 'absent'`
		s.index(db, lower)
		require.Equal(t, []string{"1"}, s.query(db, absent))

		db.Index(t, indexer.Span{}, indextest.Memory(s.blocks[at:at+1]))
		require.Equal(t, []string{"0"}, s.query(db, absent))
		status, err := db.Reader(t).Status(t.Context())
		require.NoError(t, err)
		require.NotZero(t, status.CoreLedger.UnpairedBlocks)

		s.index(db, s.blocks)
		whole := indextest.NewDB(t)
		s.index(whole, s.blocks)
		indextest.RequireSame(t, whole.Reader(t), db.Reader(t))
	})
}

func TestWhatBecomesOfDeposits(t *testing.T) {
	const reserve = `{"balances":[{"coin":"HYPE","token":%d,"total":"100.0","hold":"0.0"}]}`
	credit := func(s *scene, i int, after time.Duration) { s.Send(s.at(i, after), hype, alice, "HYPE", "1") }
	type row struct {
		name     string
		deposits []int
		setup    func(*scene)
		want     []string
	}
	for _, c := range testenv.OnePer([]row{
		{"too new to miss its credit", []int{100}, func(s *scene) { s.Now = s.at(100, 89*time.Second) }, []string{logged}},
		{"new and credited", []int{100}, func(s *scene) { credit(s, 100, time.Second); s.Now = s.at(100, 2*time.Second) }, []string{credited}},
		{"a short reserve", []int{100}, func(s *scene) { s.Now = s.at(100, 90*time.Second) }, []string{"lost,reserve-short,ledger,0"}},
		{"no reason", []int{100}, func(s *scene) { s.States[hype] = fmt.Sprintf(reserve, s.Network.HYPE) }, []string{"lost,no-credit,ledger,0"}},
		{"in escrow", []int{100}, func(s *scene) {
			s.States[alice] = fmt.Sprintf(`{"balances":[],"evmEscrows":[{"coin":"HYPE","token":%d,"total":"1.0"}]}`, s.Network.HYPE)
		}, []string{"unknown,in-escrow,,"}},
		{"released a week later", []int{10, 100}, func(s *scene) {
			credit(s, 0, 7*24*time.Hour)
			credit(s, 0, 7*24*time.Hour)
			s.Now = s.at(0, 8*24*time.Hour)
		}, []string{credited, credited}},
		{"only in the recipient's ledger", []int{100}, func(s *scene) { credit(s, 100, time.Second); s.Ledgers[hype] = nil }, []string{credited}},
		{"no ledger reaches back", []int{100}, func(s *scene) { s.Ledgers[hype] = nil }, []string{"unknown,no-credit,,"}},
		{"a late credit", []int{10}, func(s *scene) {
			s.Send(s.at(0, -time.Hour), chaingen.Holder(0), alice, "HYPE", "3")
			credit(s, 10, 100*time.Second)
		}, []string{credited}},
		{"a late credit beyond the index", []int{100}, func(s *scene) {
			s.Send(s.at(0, -time.Hour), chaingen.Holder(0), alice, "HYPE", "3")
			credit(s, 100, 10*time.Minute)
		}, []string{"unknown,equal-transfers,,"}},
		{"a prompt credit well beyond the index", []int{145}, func(s *scene) { credit(s, 145, 40*time.Second) }, []string{logged}},
		{"a usual credit just beyond the index", []int{149}, func(s *scene) { credit(s, 149, 4*time.Second) }, []string{credited}},
		{"a late credit to an account that was purged", []int{10}, func(s *scene) {
			s.Send(s.at(0, 0), hype, chaingen.Holder(0), "HYPE", "3")
			credit(s, 10, 100*time.Second)
			s.Ledgers[alice] = nil
		}, []string{"unknown,no-credit,,"}},
		{"the second of two is lost", []int{100, 110}, func(s *scene) { credit(s, 100, time.Second) }, []string{credited, "lost,reserve-short,ledger,0"}},
		{"the first of two is lost", []int{60, 140}, func(s *scene) { credit(s, 140, time.Second) }, []string{"lost,reserve-short,ledger,0", credited}},
		{"one of two is lost", []int{100, 110}, func(s *scene) { credit(s, 110, time.Second) }, slices.Repeat([]string{"unknown,equal-transfers,,"}, 2)},
		{"two in one block", []int{100, 100}, func(s *scene) { credit(s, 100, time.Second) }, []string{credited, "lost,reserve-short,ledger,0"}},
		{"its own account is followed", []int{100}, func(s *scene) { credit(s, 100, time.Second); s.accounts = []common.Address{alice} }, []string{credited}},
		{"another account is followed", []int{100}, func(s *scene) { s.accounts = []common.Address{chaingen.Holder(0)} }, []string{logged}},
	}, func(r row) string { return r.want[0] }) {
		t.Run(c.name, func(t *testing.T) {
			s, db := newScene(t, 150, c.deposits...), indextest.NewDB(t)
			c.setup(s)
			require.Equal(t, c.want, s.index(db, s.blocks))
			db.Exec(t, `DELETE FROM detail_coverage WHERE detail = -4`)
			require.Equal(t, c.want, s.index(db, s.blocks), "pairing again changes nothing")
		})
	}
}

func TestADepositDoesNotTakeTheCreditOfOneBeyondTheIndex(t *testing.T) {
	s, db := newScene(t, 150, 100, 120), indextest.NewDB(t)
	s.Send(s.at(120, time.Second), hype, alice, "HYPE", "1")
	require.Equal(t, []string{logged}, s.index(db, s.blocks[:110]))
	require.Equal(t, slices.Repeat([]string{"unknown,equal-transfers,,"}, 2), s.index(db, s.blocks))
}

// The API's list may lack a link for a while after payouts through it have begun.
func TestADebitIsNotLostForALinkThatTheListLacks(t *testing.T) {
	s, db := newScene(t, 150), indextest.NewDB(t)
	const absent = `SELECT count(*) FROM bridge_transfers WHERE execution = 'absent'`
	s.index(db, s.blocks)
	require.NotEqual(t, []string{"0"}, s.query(db, `SELECT count(*) FROM bridge_transfers WHERE direction = 'to_evm' AND kind = 'erc20'`))
	want := s.query(db, absent)

	unlinked := regexp.MustCompile(`"evmContract":\s*\{[^}]*\}`).ReplaceAll(chaingen.SpotMeta(), []byte(`"evmContract":null`))
	require.NotEqual(t, chaingen.SpotMeta(), unlinked)
	lagging := testledger.New(t, s.Network, unlinked)
	lagging.Ledgers, lagging.Now = s.Ledgers, s.Now
	s.Core, db = lagging, indextest.NewDB(t)
	s.index(db, s.blocks)
	require.Equal(t, want, s.query(db, absent))
}

// An earlier credit in the system address's ledger says nothing of a time for which that was not read.
func TestAPurgedAccountsDepositIsNotLostByAnUnreadLedger(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := newScene(t, 300, 250, 280)
		s.Send(s.at(0, 0), hype, chaingen.Holder(0), "HYPE", "3")
		s.Send(s.at(250, time.Second), hype, alice, "HYPE", "1")
		s.Ledgers[alice] = nil
		s.index(db, s.blocks[:10])
		s.accounts = []common.Address{alice}
		require.Equal(t, slices.Repeat([]string{"unknown,no-credit,,"}, 2), s.index(db, s.blocks[240:]))
		s.accounts = []common.Address{hype}
		require.Equal(t, []string{credited, "lost,reserve-short,ledger,0"}, s.index(db, s.blocks[240:]))
	})
}

func TestPruningTakesTheOldEntriesToo(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s, kept := newScene(t, 300), indextest.NewDB(t)
		s.index(db, s.blocks)
		store, err := db.Open(t, s.Network, indexer.StoreOptions{})
		require.NoError(t, err)
		_, err = store.(indexer.PrunedStore).Prune(t.Context(), indexer.Retention{Blocks: 100})
		require.NoError(t, errors.Join(err, store.Close()))
		first := s.at(199, -2*time.Minute).UnixMilli()
		require.Equal(t, []string{fmt.Sprintf("%d,1", first)}, s.query(db, `SELECT min(first_time), (SELECT min(time) FROM core_ledger) >= min(first_time) FROM core_ledger_coverage`))

		s.Requests = 0
		s.index(db, s.blocks[200:])
		require.Zero(t, s.Requests)
		s.index(kept, s.blocks[200:])
		require.ElementsMatch(t, s.query(kept, `SELECT * FROM bridge_transfers`), s.query(db, `SELECT * FROM bridge_transfers`))
	})
}

func TestVerifyFindsAnEditedVerdict(t *testing.T) {
	testenv.FullOnly(t)
	s := newScene(t, 64)
	for _, edit := range []string{
		`core_hash = x'01' WHERE outcome = 'failed'`,
		`outcome = 'delivered', reason = NULL WHERE outcome = 'failed'`,
		`arrived = arrived || '0' WHERE proof = 'ledger'`,
		`core_hash = NULL WHERE proof = 'ledger'`,
		`token_index = 99 WHERE core_hash IS NOT NULL`,
	} {
		db := indextest.NewDB(t)
		s.index(db, s.blocks)
		db.Exec(t, `UPDATE bridge_transfers SET `+edit)
		report, err := db.Reader(t).Verify(t.Context(), nil)
		require.NoError(t, err)
		require.NotZero(t, report.Failed, edit)
	}
}

func TestAReleasedDatabaseGainsTheLedger(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s, fresh := newScene(t, 100), indextest.NewDB(t)
		s.Send(s.at(30, 0), alice, hype, "HYPE", "7")
		released.IndexGenerated(t, s.blocks, "--db", string(db))
		status, err := db.Reader(t).Status(t.Context())
		require.True(t, err == nil && status.CoreLedger == nil, err)
		require.Equal(t, []string{unpaid}, s.index(db, s.blocks[:1]))
		s.index(fresh, s.blocks)
		require.ElementsMatch(t, s.query(fresh, `SELECT * FROM bridge_transfers`), s.query(db, `SELECT * FROM bridge_transfers`))
	})
}

func TestOnlyADatabaseKeepsTheLedger(t *testing.T) {
	s := newScene(t, 1)
	store, err := parquet.Open(t.Context(), t.TempDir(), s.Network, indextest.Tokens, indexer.StoreOptions{}, parquet.Options{})
	require.NoError(t, err)
	_, err = coreledger.Run(t.Context(), store, indexer.Config{}, coreledger.Config{Accounts: s.accounts, Core: s.Client()})
	require.ErrorIs(t, err, coreledger.ErrNoLedger)
}
