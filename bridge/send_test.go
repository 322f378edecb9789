package bridge_test

import (
	"bytes"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/journal"
)

// link lists NEW with 1,000 for Alice and 1,000 in reserve on Core, and links it
// to a contract with the arguments that args gives for its system address.
func (w *world) link(meta *bind.MetaData, args func(system common.Address) []byte) common.Address {
	system := w.Network.SystemAddress(must(w.AddToken(devnet.Token{Name: "NEW", SzDecimals: 2, WeiDecimals: 8})))
	contract := must(w.Deploy(devnet.Admin, append(common.FromHex(meta.Bin), args(system)...)))
	require.NoError(w.t, w.Link("NEW", contract, 0))
	require.NoError(w.t, w.SetCoreBalance(w.alice.Address(), "NEW", "1000"))
	require.NoError(w.t, w.SetCoreBalance(system, "NEW", "1000"))
	return contract
}

func testToken(holder common.Address) []byte {
	return testcontracts.NewPlainToken().PackConstructor(8, holder, big.NewInt(1000e8))
}

func (w *world) resume(id int64) (bridge.Transfer, error) {
	return w.Resume(w.t.Context(), must(w.sender.Resume(w.t.Context(), id)), w.alice)
}

// leave sends a transfer while no block is made, and returns its operation.
func (w *world) leave(r bridge.Request) int64 {
	w.sender.Timeout = time.Millisecond
	defer func() { w.sender.Timeout = 0 }()
	r.Allow = append(r.Allow, journal.CodeUnresolved)
	t, err := w.send(r)
	require.ErrorAs(w.t, err, new(*journal.PendingError))
	return t.Operation
}

// behind returns the world as seen through a proxy, which answers in the devnet's place when answer does.
func (w *world) behind(answer func(w http.ResponseWriter, body []byte) bool) *world {
	server := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		body := must(io.ReadAll(r.Body))
		if !answer(rw, body) {
			_, _ = rw.Write(w.post(r.URL.Path, body))
		}
	}))
	w.t.Cleanup(server.Close)
	n := w.Network
	n.RPC, n.API = server.URL+"/evm", server.URL
	return connect(w.t, w.Devnet, n)
}

func (w *world) post(path string, body []byte) []byte {
	reply, err := http.Post(w.URL+path, "application/json", bytes.NewReader(body))
	if err != nil {
		panic(err)
	}
	defer reply.Body.Close()
	return must(io.ReadAll(reply.Body))
}

func TestAReceiverGetsTheData(t *testing.T) {
	dir := t.TempDir()
	w := newWorld(t, devnet.Options{Archive: dir})
	receiver := contracts.NewReceiverToken()
	w.link(&contracts.ReceiverTokenMetaData, func(system common.Address) []byte {
		return receiver.PackConstructor("New", "NEW", 8, system, big.NewInt(1000e8), w.alice.Address())
	})
	r := w.request(bridge.ToEVM, "5", "NEW")
	r.Data = &bridge.Data{Recipient: w.bob.Address().Hex(), Chain: new(uint32(7)), Payload: []byte("hello")}
	sent := w.arrives(r, "5")
	w.holds(w.bob.Address(), "NEW", "0", "5")

	file := must(os.ReadFile(filepath.Join(dir, archive.Key(sent.EVM.Block))))
	logs := must(archive.Decode(file, sent.EVM.Block)).SystemTxs[0].Receipt.Logs
	event := must(receiver.UnpackCoreReceivedEvent(&types.Log{Topics: logs[1].Topics, Data: logs[1].Data}))
	require.Equal(t, "hello", string(event.Data))
	require.EqualValues(t, 7, event.DestinationChainId)
	require.Equal(t, w.alice.Address(), event.From)
}

func TestUSDCLeavesThroughCCTP(t *testing.T) {
	w := newWorld(t)
	r := w.request(bridge.ToEVM, "5", "USDC")
	r.Data = &bridge.Data{Recipient: solanaTokenAccount, Chain: new(uint32(5))}
	require.Equal(t, "4.8", must(w.Plan(t.Context(), r)).Arrives.String())
	require.Contains(t, w.arrives(r, "5").Note, "CCTP")
	w.holds(w.alice.Address(), "USDC", "9995", "10000")
	require.Empty(t, w.Incidents())

	r.Data.Chain = new(uint32(3))
	require.ErrorContains(t, must(w.Plan(t.Context(), r)).Err(), "not Solana's")
}

func TestAllLeavesFeesAndDust(t *testing.T) {
	w := newWorld(t)
	alice := w.alice.Address()
	require.NoError(t, w.SetCoreBalance(alice, "USDT0", "1.23456789"))
	require.NoError(t, w.SetHold(alice, "USDT0", "1"))
	w.arrives(w.request(bridge.ToEVM, "all", "USDT0"), "0.234567")
	require.NoError(t, w.SetEVMBalance(alice, "PURR", "1.23456789"))
	w.arrives(w.request(bridge.ToCore, "all", "PURR"), "1.23456")

	w.arrives(w.request(bridge.ToEVM, "all", "HYPE"), "9999.99994")
	require.NoError(t, w.SetCoreBalance(alice, "HYPE", "0"))
	w.arrives(w.request(bridge.ToEVM, "all", "USDC"), "9999.9984") // the fee is 0.0008 USDC now

	sent := must(w.send(w.request(bridge.ToCore, "all", "HYPE")))
	require.Equal(t, "19999.999", sent.Arrived.Truncate(3).String())
	require.Regexp(t, `^0\.0000`, must(w.EVMBalance(alice, "HYPE")))
	require.Empty(t, w.Incidents())
}

func TestADepositActivatesANewAccount(t *testing.T) {
	t.Parallel()
	for dex, arrives := range map[string]string{bridge.Spot: "10", bridge.Perps: "9"} {
		t.Run(dex, func(t *testing.T) {
			w := newWorld(t)
			r := w.request(bridge.ToCore, "10", "USDC")
			r.Dex, r.To, r.Allow = dex, new(common.HexToAddress("0xa11ce")), []journal.Code{journal.CodeNotActivated}
			require.Equal(t, arrives, must(w.Plan(t.Context(), r)).Arrives.String())
			sent := w.arrives(r, arrives)
			require.Equal(t, dex == bridge.Perps, sent.Findings.Has(journal.CodeNotActivated))
			for _, hash := range []common.Hash{sent.EVM.Hash, sent.Core.Hash} {
				traced := w.trace(hash, *r.To)
				require.Equal(t, []any{sent.EVM, sent.Core, sent.Arrived}, []any{traced.EVM, traced.Core, traced.Arrived})
			}
		})
	}
}

func TestEscrowIsFollowedUntilItIsReleased(t *testing.T) {
	w := newWorld(t)
	w.alice = devnet.Account{Key: evm.NewKey(must(crypto.GenerateKey()))}
	require.NoError(t, w.SetEVMBalance(w.alice.Address(), "HYPE", "3"))
	r := w.request(bridge.ToCore, "2", "HYPE")
	r.Allow = []journal.Code{journal.CodeNotActivated}
	sent, err := w.send(r)
	require.ErrorContains(t, err, "in escrow")
	require.NoError(t, w.AdvanceTime(3600))
	w.Activate(w.alice.Address())
	require.Equal(t, bridge.Arrived, must(w.resume(sent.Operation)).Status)
}

func TestAnAPIWalletIsRefusedBothWays(t *testing.T) {
	w := newWorld(t)
	wallet := devnet.Account{Key: evm.NewKey(must(crypto.GenerateKey()))}
	require.NoError(t, w.AddAPIWallet(w.alice.Address(), wallet.Address()))
	require.NoError(t, w.SetEVMBalance(wallet.Address(), "HYPE", "3"))
	w.alice = wallet
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} {
		require.True(t, must(w.Plan(t.Context(), w.request(way, "1", "HYPE"))).Findings.Has(journal.CodeWrongSigner), way)
	}
}

func TestEqualTransfersMatchDifferentRecords(t *testing.T) {
	t.Parallel()
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} {
		t.Run(string(way), func(t *testing.T) {
			w := newWorld(t)
			r := w.request(way, "5", "PURR")
			// One from another journal, which ours knows nothing of; then two in one block.
			sent := []bridge.Transfer{connect(t, w.Devnet, w.Network).arrives(r, "5")}
			require.NoError(t, w.SetMining(devnet.OnDemand))
			ids := []int64{w.leave(r), w.leave(r)}
			must(w.Mine())
			for _, id := range ids {
				sent = append(sent, must(w.resume(id)))
			}
			records := map[common.Hash]bool{}
			for _, s := range sent {
				records[s.Core.Hash], records[s.EVM.Hash] = true, true
				for _, hash := range []common.Hash{s.Core.Hash, s.EVM.Hash} {
					traced := w.trace(hash, w.alice.Address())
					require.Equal(t, []any{s.EVM, s.Core}, []any{traced.EVM, traced.Core})
				}
			}
			require.Len(t, records, 6)
		})
	}
}

func TestOneRiseDoesNotProveTwoPayouts(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	r := w.request(bridge.ToEVM, "10", "THIN") // its whole reserve
	first, second := w.leave(r), w.leave(r)
	must(w.Mine())
	require.Equal(t, bridge.Arrived, must(w.resume(first)).Status)
	lost, err := w.resume(second)
	require.ErrorAs(t, err, new(*journal.PendingError))
	require.True(t, lost.InDoubt())
	require.True(t, lost.Findings.Has(bridge.CodeReserveShort))
}

func TestALostPayoutDoesNotTakeALateOneOfAnEarlierDebit(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	w.post("/evm", []byte(`{"jsonrpc":"2.0","id":1,"method":"anvil_setBlockTimestampInterval","params":[0]}`))
	r, other := w.request(bridge.ToEVM, "10", "THIN"), connect(t, w.Devnet, w.Network) // its whole reserve
	other.leave(r)
	require.NoError(t, w.AdvanceTime(20))
	second := w.leave(r)
	must(w.Mine())
	ledger := must(w.sender.Core.Ledger(t.Context(), w.alice.Address(), time.Time{}, time.Time{}))
	debits := ledger[len(ledger)-2:]
	require.Equal(t, 20*time.Second, debits[1].Time.Sub(debits[0].Time).Round(time.Second))

	paid, unpaid := w.trace(debits[0].Hash, w.alice.Address()), w.trace(debits[1].Hash, w.alice.Address())
	require.Equal(t, paid.EVM.Block, unpaid.EVM.Block)
	require.NotEqual(t, paid.EVM.Hash, unpaid.EVM.Hash)
	require.Equal(t, debits[0].Hash, w.trace(paid.EVM.Hash, w.alice.Address()).Core.Hash)
	resumed, err := w.resume(second)
	require.Error(t, err)
	require.Equal(t, unpaid.EVM.Hash, resumed.EVM.Hash)
}

func TestALostDepositDoesNotTakeAnEarlierCredit(t *testing.T) {
	w := newWorld(t)
	r := w.request(bridge.ToCore, "10", "THIN")
	connect(t, w.Devnet, w.Network).arrives(r, "10")
	r.Allow = []journal.Code{bridge.CodeReserveShort}
	lost, err := w.send(r)
	require.ErrorAs(t, err, new(*journal.FailedError))
	require.Equal(t, bridge.Lost, lost.Status)
	require.Equal(t, bridge.Lost, w.trace(lost.EVM.Hash, common.Address{}).Status)
}

func TestAStalePlanIsCheckedAgain(t *testing.T) {
	t.Parallel()
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} {
		t.Run(string(way), func(t *testing.T) {
			w := newWorld(t)
			plan := must(w.Plan(t.Context(), w.request(way, "8", "THIN")))
			require.NoError(t, plan.Err())
			w.arrives(w.request(way, "5", "THIN"), "5")
			_, err := w.Send(t.Context(), plan, w.alice)
			require.ErrorContains(t, err, "[reserve-short]")
			require.Empty(t, w.Incidents())
		})
	}
}

func TestATransferIsFoundLongAfterItWasSigned(t *testing.T) {
	w := newWorld(t)
	deaf := true
	var mu sync.Mutex
	w = w.behind(func(rw http.ResponseWriter, body []byte) bool {
		mu.Lock()
		defer mu.Unlock()
		if deaf && bytes.Contains(body, []byte(`"signature"`)) {
			rw.WriteHeader(http.StatusBadGateway)
			return true
		}
		return false
	})
	id := w.leave(w.request(bridge.ToEVM, "5", "PURR"))
	for range 400 {
		require.NoError(t, w.AdvanceTime(1))
		must(w.Mine())
	}
	mu.Lock()
	deaf = false
	mu.Unlock()
	w.ResetUsage()
	require.Equal(t, bridge.Arrived, must(w.resume(id)).Status)
	require.LessOrEqual(t, w.Usage().RPCRequests, 6)
}

func TestAPaidTransferIsNotCalledFailedForWantOfALedgerEntry(t *testing.T) {
	direct := newWorld(t)
	w := direct.behind(func(rw http.ResponseWriter, body []byte) bool {
		switch {
		case bytes.Contains(body, []byte("LedgerUpdates")):
			_, _ = rw.Write([]byte("[]"))
		case bytes.Contains(body, []byte(`"signature"`)): // sent twice, so the answer is "duplicate nonce"
			direct.post("/exchange", body)
			_, _ = rw.Write(direct.post("/exchange", body))
		default:
			return false
		}
		return true
	})
	_, err := w.send(w.request(bridge.ToEVM, "5", "PURR"))
	require.ErrorAs(t, err, new(*journal.PendingError))
	require.ErrorContains(t, err, "the balance has gone from 10000 to 9995")
}

func TestADepositWhoseApprovalWasUsedUpApprovesAgain(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	id := w.leave(w.request(bridge.ToCore, "5", "USDC"))
	must(w.Mine())
	require.NoError(t, w.SetMining(devnet.OnWork))
	w.arrives(w.request(bridge.ToCore, "3", "USDC"), "3")
	require.Equal(t, "5", must(w.resume(id)).Arrived.String())
	w.holds(w.alice.Address(), "USDC", "10008", "9992")
}

func TestATokenThatPassesOnLessIsRefused(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name    string
		meta    *bind.MetaData
		way     bridge.Way
		arrived string
	}{
		{"a tax to the EVM", &testcontracts.FeeTokenMetaData, bridge.ToEVM, "4.95"},
		{"a tax to Core", &testcontracts.FeeTokenMetaData, bridge.ToCore, "4.95"},
		{"no log", &testcontracts.SilentTokenMetaData, bridge.ToCore, "0"},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := newWorld(t)
			w.link(c.meta, func(system common.Address) []byte {
				return testToken(map[bridge.Way]common.Address{bridge.ToEVM: system, bridge.ToCore: w.alice.Address()}[c.way])
			})
			r := w.request(c.way, "5", "NEW")
			plan := must(w.Plan(t.Context(), r))
			require.ErrorContains(t, plan.Err(), "would never arrive")
			require.Equal(t, c.arrived, plan.Arrives.String())

			r.Allow = []journal.Code{bridge.CodeTransferReverts}
			sent, err := w.send(r)
			require.ErrorContains(t, err, "[transfer-reverts]")
			require.Equal(t, bridge.Lost, sent.Status)
			require.Equal(t, c.arrived, sent.Arrived.String())
		})
	}
}

func TestACheckThatCannotRunRefuses(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		way     bridge.Way
		request string
		code    journal.Code
	}{
		{bridge.ToEVM, "userRole", journal.CodeWrongSigner},
		{bridge.ToEVM, "userAbstraction", journal.CodeAccountMode},
		{bridge.ToEVM, "preTransferCheck", journal.CodeNotActivated},
		{bridge.ToEVM, "spotClearinghouseState", bridge.CodeBalanceShort},
		{bridge.ToEVM, "eth_gasPrice", bridge.CodeFeeShort},
		{bridge.ToEVM, "eth_call", bridge.CodeTransferReverts},
		{bridge.ToEVM, "eth_getStorageAt", bridge.CodeTransferReverts},
		{bridge.ToCore, "spotClearinghouseState", bridge.CodeReserveShort},
		{bridge.ToCore, "eth_estimateGas", journal.CodeReverts},
	} {
		t.Run(string(c.way)+"/"+c.request, func(t *testing.T) {
			w := newWorld(t).behind(func(rw http.ResponseWriter, body []byte) bool {
				broken := bytes.Contains(body, []byte(c.request))
				if broken {
					rw.WriteHeader(http.StatusForbidden)
				}
				return broken
			})
			r := w.request(c.way, "1", "PURR")
			r.SpotSend = c.way == bridge.ToEVM
			_, err := w.send(r)
			require.ErrorContains(t, err, "could not run")
			require.ErrorContains(t, err, "["+string(c.code)+"]")
			w.holds(w.alice.Address(), "PURR", "10000", "10000")
		})
	}
}

func TestATransferKeepsToItsBudget(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		way   bridge.Way
		token string
	}{{bridge.ToEVM, "HYPE"}, {bridge.ToEVM, "USDC"}, {bridge.ToEVM, "PURR"}, {bridge.ToCore, "PURR"}, {bridge.ToCore, "USDC"}} {
		t.Run(string(c.way)+"/"+c.token, func(t *testing.T) {
			w := newWorld(t, devnet.Options{Mining: devnet.OnTimer, Limits: true})
			w.sender.Poll, w.sender.Settle = 0, 0
			r := w.request(c.way, "5", c.token)
			r.SpotSend = c.way == bridge.ToEVM // which takes one check more
			w.arrives(r, "5")
			used := w.Usage()
			t.Logf("%d RPC requests, %d API weight", used.RPCRequests, used.APIWeight)
			require.LessOrEqual(t, used.RPCRequests, 15)
			require.LessOrEqual(t, used.APIWeight, 300)
		})
	}
}

func TestAudit(t *testing.T) {
	w := newWorld(t)
	w.link(&testcontracts.PlainTokenMetaData, func(system common.Address) []byte {
		return testcontracts.NewPlainToken().PackConstructor(18, system, big.NewInt(1000e8))
	})
	w.arrives(w.request(bridge.ToEVM, "100", "PURR"), "100")
	audits := must(w.Audit(t.Context(), w.token("PURR"), w.token("USDC"), w.token("HYPE"), w.token("THIN"), w.token("NEW")))
	for _, a := range audits[:3] {
		require.True(t, a.OK(), a.Problems)
	}
	require.Equal(t, []string{"99900", "100100"}, []string{audits[0].ToEVM.Circulating.String(), audits[0].ToCore.Circulating.String()})
	require.Equal(t, []string{"9990", "9990"}, []string{audits[3].ToEVM.Shortfall.String(), audits[3].ToCore.Shortfall.String()})
	require.Equal(t, []string{"the ERC-20 has 18 decimals, but the link counts 8, so amounts change as they cross"}, audits[4].Problems)

	w.SetCode(w.token("NEW").Link.ERC20, nil)
	require.Contains(t, must(w.Audit(t.Context(), w.token("NEW")))[0].Problems[0], "could not be read")
}
