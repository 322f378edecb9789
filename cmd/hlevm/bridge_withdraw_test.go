package main

import (
	"fmt"
	"math/rand/v2"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

func TestWithdrawalsAndSubAccountsPayOnceThroughKills(t *testing.T) {
	t.Parallel()
	for name, line := range map[string]string{
		"cctp":        "withdraw 2 --chain base",
		"withdraw3":   "withdraw 2 --chain arbitrum --route bridge",
		"sub-account": "send 2 USDC --from-sub-account desk",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := devnet.New(t)
			payer := d.Accounts[0].Address()
			sub, err := d.AddSubAccount(payer, "desk")
			require.NoError(t, err)
			require.NoError(t, d.SetPerpBalance(sub, "1000"))
			if name == "sub-account" {
				payer = sub
			}
			p := &crashProxy{target: d.URL, random: rand.New(rand.NewPCG(1, 1)), signed: map[string]bool{}, killedAt: map[string]int{}}
			server := httptest.NewServer(p)
			defer server.Close()
			n := d.Network
			n.RPC, n.API = server.URL+"/evm", server.URL
			u := newBridgeUser(t, n, d.Accounts[0])
			args := func(id int) []string {
				return bridgeLine(strings.Fields(line), "--source-dex", bridge.Perps, "--yes", "--id", fmt.Sprint("id-", id))
			}
			finish := func(id int) {
				exit, _, stderr := p.run(u, -1, args(id))
				require.Equal(t, exitDone, exit, "%s", stderr)
			}

			finish(-1) // left in peace, to count the points
			p.mu.Lock()
			points, paid := -1-p.killIn, 1
			p.mu.Unlock()
			run := func(point int) { p.run(u, point, args(point)) }
			first, last := points/2, points-1 // the first half only reads
			if !testenv.Full() {
				first, last, run = 0, 1, func(point int) { p.runToSend(u, point, args(point)) }
			}
			for point := last; point >= first; point-- {
				run(point)
				finish(point)
				paid++
			}
			state, err := hypercore.NewClient(d.Network).PerpState(t.Context(), payer, hypercore.Perps)
			require.NoError(t, err)
			require.Equal(t, fmt.Sprint(1000-2*paid), state.Withdrawable.String())
			require.Len(t, p.signed, paid)
			require.Len(t, p.killedAt, testenv.Size(2, 4))
		})
	}
}
