package main

import (
	"context"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// settle lets so much time pass that a missing record counts.
func (s *harmScene) settle() {
	s.ok(s.AdvanceTime(1))
	_, err := s.Mine()
	s.ok(err)
	s.ok(s.AdvanceTime(100))
	_, err = s.Mine()
	s.ok(err)
}

func (u *bridgeUser) query(query string) []string {
	return indextest.Query(u.t, indextest.DB(filepath.Join(u.dir, "hlevm.db")).Reader(u.t), query)
}

func TestTheCLITraceAndTheIndexAgreeOnEachHarm(t *testing.T) {
	testenv.FullOnly(t)
	t.Parallel()
	for _, c := range testenv.OnePer(harmCases, func(c harmCase) bridge.Status { return c.status }) {
		t.Run(string(c.code)+"/"+c.name, func(t *testing.T) {
			s, archive := newHarmScene(t)
			if c.setup != nil {
				c.setup(s)
			}
			line := strings.Fields(strings.ReplaceAll(c.line, "CONTRACT", s.contract.Hex()))
			sent := bridgeJSON[bridgeDocument](s.user, bridgeExits, bridgeLine(line, "--yes", "--allow", string(c.code))...).Result
			s.settle()

			const columns = `SELECT outcome, proof, units(arrived, coalesce(evm_decimals, 0)) FROM bridge_transfers LEFT JOIN tokens USING (token_index)`
			bridgeJSON[struct{}](s.user, []int{exitDone}, "index", "--source", archive)
			where := fmt.Sprintf(` WHERE account = %#x`, s.account)
			without := s.user.query(columns + where)
			bridgeJSON[struct{}](s.user, []int{exitDone}, "index", "--source", archive, "--core-ledger", line[2]+",HYPE")
			with := s.user.query(columns + where)
			require.Zero(t, bridgeJSON[sqldb.Report](s.user, []int{exitDone}, "verify").Failed)

			if sent.Status == bridge.Failed || sent.Way == bridge.OnCore && sent.Status == bridge.Arrived {
				require.Empty(t, with, "nothing left the sender, or nothing was to cross")
				return
			}
			require.Len(t, with, 1)
			row := strings.Split(with[0], ",")
			status := map[string]bridge.Status{"delivered": bridge.Arrived, "lost": bridge.Lost, "failed": bridge.Lost, "unknown": bridge.Waiting}[row[0]]
			arrived, err := hypercore.ParseDecimal(strings.Replace(row[2], "NULL", "0", 1))
			require.NoError(t, err)
			require.Equal(t, []any{sent.Status, sent.Arrived}, []any{status, arrived}, with)

			what := []string{"trace", "--db", "hlevm.db", "--account", s.account.Hex()}
			if sent.Core != nil {
				what = append(what, sent.Core.Hash.Hex())
				require.Equal(t, []string{sent.Core.Hash.Hex()}, s.user.query(`SELECT core_hash FROM bridge_transfers`+where))
			} else {
				what = append(what, sent.EVM.Hash.Hex())
			}
			s.ok(os.Remove(filepath.Join(s.user.dir, "journal.db"))) // so that trace has only the chain to go by
			traced := bridgeJSON[[]bridge.Transfer](s.user, bridgeExits, bridgeLine(what)...)
			require.Len(t, traced, 1)
			require.Equal(t, []any{status, arrived}, []any{traced[0].Status, traced[0].Arrived}, "%+v", traced[0])

			// Where the ledger changes the answer, proof shows that the blocks alone knew less.
			if len(without) > 0 && without[0] != with[0] {
				firmness := map[string]int{"NULL": 0, "log": 1, "receipt": 2, "ledger": 3}
				before := strings.Split(without[0], ",")[1]
				require.True(t, firmness[before] < firmness[row[1]] || before == "log" && row[0] == "unknown", "%v, and then %v", without, with)
			}
		})
	}
}

// follow runs "hlevm index --follow" until the returned function kills it.
func (u *bridgeUser) follow(args ...string) (kill func()) {
	ctx, cancel := context.WithCancel(u.t.Context())
	var running sync.WaitGroup
	running.Go(func() {
		if exit, _, stderr := u.run(ctx, append([]string{"index", "--follow", "--from", "1"}, args...)...); ctx.Err() == nil {
			u.t.Errorf("index ended with %d: %s", exit, stderr)
		}
	})
	kill = func() { cancel(); running.Wait() }
	u.t.Cleanup(kill)
	return kill
}

// await waits until a query of an index that may not exist yet gives some rows, and returns them.
func (u *bridgeUser) await(query string) (rows []string) {
	u.t.Helper()
	require.Eventually(u.t, func() bool {
		reader, err := open.Reader(u.t.Context(), filepath.Join(u.dir, "hlevm.db"))
		if err != nil {
			return false
		}
		defer reader.Close()
		rows = indextest.Query(u.t, reader, query)
		return len(rows) > 0
	}, 2*time.Minute, 50*time.Millisecond, query)
	return rows
}

func TestARunSaysWhichLedgersItLeavesOut(t *testing.T) {
	s, archive := newHarmScene(t)
	s.settle()
	warns := func(flags ...string) bool {
		exit, _, stderr := s.user.run(t.Context(), append([]string{"index", "--source", archive}, flags...)...)
		require.Equal(t, exitDone, exit, "%s", stderr)
		return strings.Contains(string(stderr), "does not follow Core's ledger")
	}
	require.False(t, warns())
	require.False(t, warns("--core-ledger", "USDC"))
	require.True(t, warns())
	require.True(t, warns("--core-ledger", "HYPE"))
	require.False(t, warns("--core-ledger", "HYPE,USDC"))
}

func TestAScanByBloomPairsTransfersAndSaysWhatItCannotJudge(t *testing.T) {
	s, archive := newHarmScene(t)
	for _, line := range []string{"to-evm 50 USDC", "to-core 5 USDC"} {
		bridgeJSON[bridgeDocument](s.user, []int{exitDone}, bridgeLine(strings.Fields(line), "--yes")...)
	}
	s.settle()
	const paired = `SELECT direction, proof, arrived FROM bridge_transfers WHERE core_hash IS NOT NULL ORDER BY block_number`
	index := []string{"index", "--source", archive, "--core-ledger", "usdc", "--tables", "bridge_transfers", "--address", network.Devnet().USDCToken.Hex()}
	for _, how := range []string{"--scan bloom", "--refetch --scan blocks"} {
		bridgeJSON[struct{}](s.user, []int{exitDone}, append(index, strings.Fields(how)...)...)
		require.Equal(t, []string{"to_evm,receipt,50000000", "to_core,ledger,5000000"}, s.user.query(paired))
		require.Zero(t, bridgeJSON[sqldb.Report](s.user, []int{exitDone}, "verify").Failed)
		_, _, stderr := s.user.run(t.Context(), "query", paired)
		require.Equal(t, how == "--scan bloom", strings.Contains(string(stderr), "hlevm index --refetch --scan blocks finds those"), "%s", stderr)
	}
}

func TestAFollowerPairsUSDCAndGoesOnAfterAKill(t *testing.T) {
	s, archive := newHarmScene(t)
	bridged := func(line string) {
		bridgeJSON[bridgeDocument](s.user, []int{exitDone}, bridgeLine(strings.Fields(line), "--yes")...)
	}
	const other = "0x00000000000000000000000000000000000a11ce"
	bridged("to-evm 50 USDC")
	kill := s.user.follow("--source", archive, "--core-ledger", "usdc")
	s.user.await(`SELECT 1 FROM bridge_transfers WHERE core_hash IS NOT NULL`)
	kill()

	bridged("to-core 5 USDC")
	s.user.follow("--source", archive, "--core-ledger", "usdc")
	bridged("to-core 7 USDC --dex perps --allow not-activated --to " + other)
	s.user.await(`SELECT 1 FROM bridge_transfers WHERE evm_amount = 7000000 AND proof = 'ledger'`)
	payer := fmt.Sprintf("%#x", s.account)
	require.Equal(t, []string{payer + "," + payer + ",receipt,50000000", payer + "," + payer + ",ledger,5000000", payer + "," + other + ",ledger,6000000"},
		s.user.query(`SELECT payer, account, proof, arrived FROM bridge_transfers WHERE outcome = 'delivered' AND core_hash IS NOT NULL ORDER BY block_number`))

	s.settle()
	s.user.await(`SELECT 1 FROM core_ledger_coverage`)
	require.NotEmpty(t, bridgeJSON[sqldb.Status](s.user, []int{exitDone}, "status").CoreLedger.Coverage)
}

func TestALinkThatIsMadeWhileFollowingIsSeenAtOnce(t *testing.T) {
	s, archive := newHarmScene(t)
	index, err := s.AddToken(devnet.Token{Name: "NEW", SzDecimals: 2, WeiDecimals: 8})
	s.ok(err)
	s.deployToken(&testcontracts.PlainTokenMetaData, s.account, big.NewInt(1000e8))
	s.settle()
	s.user.follow("--source", archive)
	s.user.await(`SELECT 1 FROM tokens WHERE name = 'NEW' AND link IS NULL`)

	s.ok(s.Link("NEW", s.contract, 0))
	s.ok(s.SetCoreBalance(s.Network.SystemAddress(index), "NEW", "1000"))
	bridgeJSON[bridgeDocument](s.user, []int{exitDone}, "bridge", "to-core", "5", "NEW", "--yes")
	require.Equal(t, []string{"delivered,500000000"}, s.user.await(`SELECT outcome, core_amount FROM bridge_transfers`))
}

func TestCoreLedgerRefusesBadInput(t *testing.T) {
	s, archive := newHarmScene(t)
	for flags, says := range map[string]string{
		"--core-ledger PURRR":              "PURR",
		"--core-ledger 0x1234":             "0x1234",
		"--core-ledger PURR --parquet out": "Parquet files cannot",
	} {
		exit, _, stderr := s.user.run(t.Context(), append([]string{"index", "--follow", "--source", archive}, strings.Fields(flags)...)...)
		require.Equal(t, exitUsage, exit, string(stderr))
		require.Contains(t, string(stderr), says)
		require.NoFileExists(t, filepath.Join(s.user.dir, "hlevm.db"))
	}
}
