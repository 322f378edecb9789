package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
)

type payDocument struct {
	Findings journal.Findings
	Result   bridge.PayReceipt
}

// payAddress is nobody's account.
func payAddress(i int) common.Address { return common.BigToAddress(big.NewInt(int64(i+1) << 40)) }

func writePayList(u *bridgeUser, rows []string) {
	require.NoError(u.t, os.WriteFile(filepath.Join(u.dir, "list.csv"), []byte(strings.Join(rows, "\n")), 0o600))
}

func TestAListIsPaidOnceThroughFaultsAndKills(t *testing.T) {
	t.Parallel()
	for i, side := range []string{"core", "evm"} {
		t.Run(side, func(t *testing.T) {
			t.Parallel()
			d := devnet.New(t)
			p := &crashProxy{target: d.URL, random: rand.New(rand.NewPCG(3, uint64(i))), signed: map[string]bool{}, killedAt: map[string]int{}, faulty: true}
			var killAt atomic.Int32 // the point of the next kill, counted from a run's first send
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				body, _ := io.ReadAll(r.Body)
				if r.URL.Path == "/exchange" || bytes.Contains(body, []byte("eth_sendRawTransaction")) {
					p.mu.Lock()
					if point := killAt.Swap(-1); point >= 0 {
						p.killIn = int(point)
					}
					p.mu.Unlock()
				}
				r.Body = io.NopCloser(bytes.NewReader(body))
				p.ServeHTTP(w, r)
			}))
			defer server.Close()
			n := d.Network
			n.RPC, n.API = server.URL+"/evm", server.URL
			u := newBridgeUser(t, n, d.Accounts[0])
			line := bridgeLine([]string{"pay", "list.csv", "PURR", "--id", "list", "--on", side, "--yes", "--allow", "not-activated"})

			// The list grows at its top, and each run is killed a little later than the last.
			var rows []string
			for point := range testenv.Size[int32](3, 8) {
				for range 2 {
					rows = append([]string{fmt.Sprintf("%s,1.5", payAddress(len(rows)))}, rows...)
				}
				writePayList(u, rows)
				killAt.Store(point)
				p.run(u, -1, line)
			}
			killAt.Store(-1)
			exit, _, stderr := p.run(u, -1, line)
			for tries := 0; exit != exitDone && tries < 5; tries++ {
				exit, _, stderr = p.run(u, -1, line)
			}
			require.Equal(t, exitDone, exit, "%s", stderr)

			balance := map[string]func(common.Address, string) (string, error){"core": d.CoreBalance, "evm": d.EVMBalance}[side]
			for i := range rows {
				has, err := balance(payAddress(i), "PURR")
				require.NoError(t, err)
				require.Equal(t, "1.5", has)
			}
			p.mu.Lock()
			defer p.mu.Unlock()
			t.Logf("%d faults, kills: %v", p.faults, p.killedAt)
			require.Positive(t, p.killedAt["before a send"])
			require.Len(t, p.signed, len(rows), "nothing was signed twice")
			file, err := os.Open(filepath.Join(u.dir, "list.list.receipt.csv"))
			require.NoError(t, err)
			defer file.Close()
			receipt, err := csv.NewReader(file).ReadAll()
			require.NoError(t, err)
			hashes := map[string]bool{}
			for _, cells := range receipt[1:] {
				require.Equal(t, "paid", cells[4])
				hashes[cells[5]] = true
			}
			require.Len(t, hashes, len(rows))
		})
	}
}

func TestAListInATokenThatMisbehaves(t *testing.T) {
	t.Parallel()
	line := bridgeLine([]string{"pay", "list.csv", "NEW", "--id", "list", "--on", "evm", "--yes"})
	scene := func(meta *bind.MetaData) *harmScene {
		s := newPayScene(t)
		s.link(func(common.Address) { s.deployToken(meta, s.account, big.NewInt(1000e8)) })
		writePayList(s.user, []string{payAddress(0).Hex() + ",100", payAddress(1).Hex() + ",200"})
		return s
	}
	doc := bridgeJSON[payDocument](scene(&testcontracts.FalseTokenMetaData).user, []int{exitRefused}, append(line, "--allow", "reverts")...)
	require.Equal(t, "line 1: NEW's transfer returns false when simulated", doc.Findings[0].Message)

	taxed := scene(&testcontracts.FeeTokenMetaData)
	doc = bridgeJSON[payDocument](taxed.user, []int{exitRefused}, line...)
	require.Contains(t, doc.Findings[0].Message, "pays 198 when simulated")
	for range 2 {
		doc = bridgeJSON[payDocument](taxed.user, []int{exitFailed}, append(line, "--allow", "transfer-reverts")...)
		require.Equal(t, 2, doc.Result.Sum(bridge.PayLost)[0].Rows)
		require.Contains(t, doc.Result.Rows[0].Note, "logged a transfer of only 99 of the 100")
	}
	has, err := taxed.EVMBalance(payAddress(1), "NEW")
	require.NoError(t, err)
	require.Equal(t, "198", has)
}

func newPayScene(t *testing.T) *harmScene {
	d := devnet.New(t)
	return &harmScene{Devnet: d, user: newBridgeUser(t, d.Network, d.Accounts[0]), account: d.Accounts[0].Address()}
}
