package bridge_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/abi"
	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/replicas"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
	"github.com/hlevm/hlevm/precompiles/writer"
)

// depositForNewAlice makes Alice an account that a deposit of USDC has put on Core.
func (w *world) depositForNewAlice(amount string) {
	w.alice = devnet.Account{Key: evm.NewKey(must(crypto.GenerateKey()))}
	me := w.alice.Address()
	require.NoError(w.t, errors.Join(w.SetEVMBalance(me, "HYPE", "1"), w.SetEVMBalance(me, "USDC", amount)))
	r := w.request(bridge.ToCore, amount, "USDC")
	r.Allow = []journal.Code{journal.CodeNotActivated}
	w.arrives(r, amount)
	w.holds(me, "USDC", amount, "0")
}

// asTestnet returns a world that takes its own endpoints, on loopback, for testnet's.
func (w *world) asTestnet() *world {
	n := w.sender.Core.Network()
	n.Name = network.Testnet().Name
	renamed := connect(w.t, w.Devnet, n)
	renamed.alice = w.alice
	return renamed
}

func (w *world) plan(r bridge.Request) *bridge.Plan { return must(w.Plan(w.t.Context(), r)) }

func (w *world) sendTo(to common.Address, amount, token string) bridge.Request {
	r := w.request(bridge.OnCore, amount, token)
	r.To, r.Allow = &to, []journal.Code{journal.CodeNotActivated}
	return r
}

// writeUSDC is a CoreWriter action of Alice's that pays Bob 1 USDC.
func (w *world) writeUSDC() writer.Request {
	return writer.Request{From: w.alice.Address(), Action: precompiles.SpotSend{Destination: w.bob.Address(), Amount: 1e8}}
}

func feesOf(plan *bridge.Plan) (fees []string) {
	for _, fee := range plan.Fees {
		fees = append(fees, fmt.Sprint(fee.Amount, " ", fee.Token))
	}
	return fees
}

func findingsOf(findings journal.Findings) (lines []string) {
	for _, f := range findings {
		lines = append(lines, fmt.Sprint(f.Severity, " ", f.Code))
	}
	return lines
}

func TestAnAccountThatADepositMadePaysOnItsFirstSend(t *testing.T) {
	w := newWorld(t)
	w.depositForNewAlice("10000")
	me, wr := w.alice.Address(), writer.New(w.sender)
	_, err := wr.Do(t.Context(), w.writeUSDC(), w.alice, nil)
	require.ErrorContains(t, err, "still owes 1 USDC")
	require.ErrorContains(t, w.plan(w.request(bridge.ToEVM, "9999.5", "USDC")).Err(), "[fee-short]")
	require.Equal(t, "9999", w.plan(w.sendTo(w.bob.Address(), "all", "USDC")).Leaves.String())
	require.Equal(t, "9998", w.plan(w.sendTo(common.Address{7}, "all", "USDC")).Leaves.String())

	all := w.request(bridge.ToEVM, "all", "USDC")
	require.Equal(t, "9998.9984", w.plan(all).Leaves.String(), "with no HYPE, twice the gas stays behind too")
	require.NoError(t, w.SetCoreBalance(me, "HYPE", "1"))
	require.Equal(t, []string{"1 USDC", "0.00002 HYPE"}, feesOf(w.plan(all)))
	require.Equal(t, "1", w.arrives(all, "9999").Core.Fee.String())
	w.holds(me, "USDC", "0", "9999")

	w.arrives(w.request(bridge.ToCore, "5", "USDC"), "5")
	require.Equal(t, writer.Seen, must(wr.Do(t.Context(), w.writeUSDC(), w.alice, nil)).Effect)
	w.arrives(all, "4")
}

func TestADebtIsPaidInUSDCWhateverIsSent(t *testing.T) {
	w := newWorld(t)
	w.depositForNewAlice("0.5") // a deposit has no minimum
	me := w.alice.Address()
	require.NoError(t, w.SetCoreBalance(me, "USDT0", "10"))
	r := w.sendTo(common.Address{7}, "all", "USDT0")
	require.ErrorContains(t, w.plan(r).Err(), "[fee-short]")
	require.NoError(t, w.SetCoreBalance(me, "USDC", "1"))
	require.Equal(t, []string{"1 USDC", "1 USDT0"}, feesOf(w.plan(r)))
	w.arrives(r, "9")
	w.holds(me, "USDC", "0", "0")
	w.holds(me, "USDT0", "0", "0")
}

func TestTheLedgerShowsADebtThatCoreDoesNotName(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	w.depositForNewAlice("10000")
	require.NoError(t, w.SetCoreBalance(w.alice.Address(), "HYPE", "1"))
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		if r.Method != "preTransferCheck" {
			return nil
		}
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = fmt.Fprint(w, `{"fee":"0.0","isSanctioned":false,"userExists":true}`)
		})
	})
	w = w.asTestnet()
	written := func() []string {
		return findingsOf(must(writer.New(w.sender).Check(t.Context(), w.alice.Address(), w.writeUSDC().Action)))
	}
	require.Equal(t, []string{"warning not-activated"}, written())
	require.Equal(t, []string{"warning fee-short"}, findingsOf(w.plan(w.request(bridge.ToEVM, "10000", "USDC")).Findings))
	w.arrives(w.request(bridge.ToEVM, "all", "USDC"), "9999")

	require.NoError(t, w.SetCoreBalance(w.alice.Address(), "USDC", "5"))
	require.Empty(t, written())
	w.arrives(w.request(bridge.ToEVM, "all", "USDC"), "5")
}

func TestWhichTokenPaysForANewRecipient(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ sent, usdc, usdt, fee, arrives string }{
		{"USDT0", "5", "5", "1 USDT0", "4"},
		{"USDC", "5", "5", "1 USDC", "4"},
		{"PURR", "5", "5", "1 USDC", "10000"},
		{"PURR", "0.5", "5", "1 USDT0", "10000"},
		{"PURR", "0.5", "0.5", "1 USDC", ""},
		{"USDT0", "5", "1", "", ""},
		{"USDC", "1", "5", "", ""},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			w := newWorld(t)
			me := w.alice.Address()
			require.NoError(t, errors.Join(w.SetCoreBalance(me, "USDC", c.usdc), w.SetCoreBalance(me, "USDT0", c.usdt)))
			r := w.sendTo(common.Address{7}, "all", c.sent)
			if c.arrives != "" {
				require.Equal(t, []string{c.fee}, feesOf(w.plan(r)))
				paid := w.arrives(r, c.arrives).Core
				require.Equal(t, c.fee, fmt.Sprint(paid.Fee, " ", paid.FeeToken))
				return
			}
			r = w.sendTo(common.Address{7}, "0.5", c.sent)
			require.ErrorContains(t, w.plan(r).Err(), "[fee-short]")
			r.Allow = append(r.Allow, bridge.CodeFeeShort)
			_, err := w.send(r)
			require.ErrorContains(t, err, "for token transfer gas")
		})
	}
}

func TestWithNoHYPETheTokenThatIsSentPaysTheGas(t *testing.T) {
	w := newWorld(t)
	me := w.alice.Address()
	require.NoError(t, w.SetCoreBalance(me, "HYPE", "0"))
	require.ErrorContains(t, w.plan(w.request(bridge.ToEVM, "10000", "PURR")).Err(), "[fee-short]")
	all := w.request(bridge.ToEVM, "all", "PURR")
	require.Equal(t, []string{"0.004 PURR"}, feesOf(w.plan(all))) // 0.00002 HYPE at 40, in PURR at 0.2
	require.Empty(t, w.plan(all).Findings)
	require.NoError(t, w.SetCoreBalance(me, "USDC", "0"))
	require.Equal(t, []string{"warning fee-short"}, findingsOf(w.plan(all).Findings))
	w.arrives(all, "9999.992")
	w.holds(me, "PURR", "0.004", "19999.992")
}

func TestAllCountsNoBorrowingPower(t *testing.T) {
	w := newWorld(t)
	me := w.alice.Address()
	require.NoError(t, errors.Join(w.SetPerpBalance(me, "0"), w.SetHold(me, "USDC", "100"), w.SetBorrowingPower(me, "USDC", "5000")))
	require.Equal(t, "-4900", must(w.sender.Core.SpotState(t.Context(), me)).Balance(network.USDC).Hold.String())
	require.Equal(t, "100", must(w.Balances(t.Context(), me, w.token("USDC")))[0].Hold.String())
	require.ErrorContains(t, w.plan(w.request(bridge.ToEVM, "9901", "USDC")).Err(), "at most 9900")
	action := precompiles.SendAsset{Destination: w.bob.Address(), SourceDex: precompiles.SpotDex, DestinationDex: precompiles.SpotDex}
	written := must(writer.New(w.sender).PlanAll(t.Context(), me, action))
	action.Amount = 9900e8
	require.Equal(t, action, written.Action())
	w.arrives(w.request(bridge.ToEVM, "all", "USDC"), "9900")
}

func TestTheWalletsFeeForANewAccountIsRead(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	r := w.request(bridge.ToCore, "1", "USDC")
	r.Dex, r.To, r.Allow = bridge.Perps, &common.Address{7}, []journal.Code{journal.CodeNotActivated}
	require.ErrorContains(t, w.plan(r).Err(), "over 1 USDC")
	selector := common.Bytes2Hex(abi.DepositWallet().Methods["newCoreAccountFee"].ID)
	proxy.SetRoute(func(r replicas.Request) http.Handler {
		var call struct{ ID int }
		if !bytes.Contains(r.Body, []byte(selector)) || json.Unmarshal(r.Body, &call) != nil {
			return nil
		}
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = fmt.Fprintf(w, `{"jsonrpc":"2.0","id":%d,"result":"%s"}`, call.ID, common.Hash{})
		})
	})
	require.NoError(t, w.plan(r).Err())
	require.Equal(t, "1", w.plan(r).Arrives.String())
}

func TestUSDCNeedsNoBalanceAtItsSystemAddress(t *testing.T) {
	w, proxy := newWorld(t).balanced()
	r := w.request(bridge.ToCore, "5", "USDC")
	require.NoError(t, w.SetCoreBalance(r.Token.SystemAddress, "USDC", "4"))
	require.ErrorContains(t, w.plan(r).Err(), "[reserve-short]")
	require.NoError(t, w.SetCoreBalance(r.Token.SystemAddress, "USDC", "0"))
	sent := w.arrives(r, "5")

	// Nor is that balance a reason to call a deposit lost.
	w.passSeconds(5)
	rewriteLedger(proxy, func([]byte) []byte { return []byte("[]") })
	require.Equal(t, bridge.Waiting, w.trace(sent.EVM.Hash, r.From).Status)
}

func TestTestnetsLimitsAreWarnedOf(t *testing.T) {
	onDevnet := newWorld(t)
	require.Empty(t, onDevnet.plan(onDevnet.request(bridge.ToCore, "1001", "USDC")).Findings)
	w := onDevnet.asTestnet()
	require.Empty(t, w.plan(w.request(bridge.ToCore, "1001", "PURR")).Findings)
	for amount, want := range map[string]string{"1000": "unless " + w.alice.Address().Hex() + " is on mainnet", "1001": "likely to be lost"} {
		findings := w.plan(w.request(bridge.ToCore, amount, "USDC")).Findings
		require.Equal(t, []string{"warning testnet-limit"}, findingsOf(findings))
		require.Contains(t, findings[0].Message, want)
	}

	w.SetTestnetLimits(true, []common.Address{w.alice.Address()})
	w.arrives(w.request(bridge.ToCore, "600", "USDC"), "600")
	forBob := w.request(bridge.ToCore, "1", "USDC")
	forBob.To = new(w.bob.Address())
	for _, r := range []bridge.Request{w.request(bridge.ToCore, "401", "USDC"), forBob} {
		w.sender.Timeout = time.Second
		sent, err := w.send(r)
		require.ErrorAs(t, err, new(*journal.PendingError))
		require.Eventually(t, func() bool {
			resumed, _ := w.resume(sent.Operation)
			return resumed.Findings.Has(bridge.CodeTestnetLimit)
		}, time.Minute, time.Millisecond)
	}
	require.Len(t, w.Incidents(), 2)
}

func TestBridgeAndWriteShareAReserve(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	thin, wr := w.token("THIN"), writer.New(w.sender) // its reserve on the EVM is 10
	write := func(from devnet.Account, amount hypercore.CoreWei) error {
		action := precompiles.SpotSend{Destination: thin.SystemAddress, Token: thin.Index, Amount: amount}
		w.sender.Timeout = time.Millisecond // no block is mined, so there is nothing to wait for
		_, err := wr.Do(t.Context(), writer.Request{From: from.Address(), Action: action}, from, nil)
		return err
	}
	require.ErrorAs(t, write(w.bob, 4e8), new(*journal.PendingError))
	_, err := w.Do(t.Context(), w.request(bridge.ToEVM, "7", "THIN"), w.alice, nil)
	require.ErrorContains(t, err, "other transfers may take 4, so 7 could be lost")

	w.leave(w.request(bridge.ToEVM, "3", "THIN"))
	w.leave(w.request(bridge.ToCore, "9", "THIN")) // which the other side's reserve pays
	require.ErrorContains(t, write(w.Accounts[2], 4e8), "other transfers may take 7, so 4 could be lost")
	require.ErrorAs(t, write(w.Accounts[2], 3e8), new(*journal.PendingError))
}
