package devnet_test

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

func (w *world) inPerps(who common.Address) string {
	return must(w.core.PerpState(ctx, who, hypercore.Perps)).Withdrawable.String()
}

func (w *world) lastUpdate(who common.Address) hypercore.LedgerUpdate {
	updates := must(w.core.Ledger(ctx, who, time.Time{}, time.Time{}))
	return updates[len(updates)-1]
}

func TestCreatingSubAccounts(t *testing.T) {
	w := newWorld(t)
	alice := w.alice.Address()
	require.Empty(t, must(w.core.SubAccounts(ctx, alice)))
	response := must(w.core.Send(ctx, must(hypercore.Sign(ctx, w.Network, w.alice, hypercore.CreateSubAccount{Name: "desk"}, hypercore.Envelope{}))))
	var sub common.Address
	w.ok(json.Unmarshal(response.Data, &sub))
	listed := must(w.core.SubAccounts(ctx, alice))[0]
	require.Equal(t, []any{"desk", sub, alice}, []any{listed.Name, listed.Address, listed.Master})
	require.Equal(t, hypercore.Role{Kind: hypercore.RoleSubAccount, Owner: alice}, must(w.core.Role(ctx, sub)))

	w.refuses(w.alice, hypercore.CreateSubAccount{Name: "desk"}, "already taken")
	w.refuses(w.alice, hypercore.CreateSubAccount{Name: "seventeen letters"}, "between 1 and 16")
	for i := range 9 {
		must(w.AddSubAccount(alice, fmt.Sprint(i)))
	}
	w.refuses(w.alice, hypercore.CreateSubAccount{Name: "more"}, "Too many")
	w.SetVolume(alice, 100_000_000)
	w.ok(w.act(w.alice, hypercore.CreateSubAccount{Name: "more"}))
	w.SetVolume(w.bob.Address(), 99_999)
	w.refuses(w.bob, hypercore.CreateSubAccount{Name: "desk"}, "Traded: $99999")
}

func TestSubAccountsSendAndReceive(t *testing.T) {
	w := newWorld(t)
	alice, bob, purr, usdc := w.alice.Address(), w.bob.Address(), w.token("PURR"), w.token("USDC")
	sub := must(w.AddSubAccount(alice, "desk"))

	w.ok(w.act(w.alice, hypercore.SubAccountTransfer{SubAccount: sub, IsDeposit: true, MicroUSD: 30_000_001}))
	w.ok(w.act(w.alice, hypercore.SubAccountTransfer{SubAccount: sub, MicroUSD: 1}))
	require.Equal(t, []string{"970", "30", "subAccountTransfer"}, []string{w.inPerps(alice), w.inPerps(sub), w.lastUpdate(sub).Type})
	w.refuses(w.alice, hypercore.SubAccountTransfer{SubAccount: sub, MicroUSD: 30_000_001}, "Insufficient")
	w.refuses(w.bob, hypercore.SubAccountTransfer{SubAccount: sub, MicroUSD: 1}, "Invalid sub-account transfer")
	fund := hypercore.SubAccountSpotTransfer{SubAccount: sub, IsDeposit: true, Token: purr.Ref(), Amount: dec("8")}
	w.ok(w.act(w.alice, fund))
	w.ok(w.act(w.bob, sendAsset(purr, sub, "2")))
	w.holdsOnCore(sub, "PURR", "10")

	out := sendAsset(purr, bob, "3")
	out.FromSubAccount = hypercore.SubAccount(sub)
	w.refuses(w.bob, out, "Invalid sub-account")
	w.ok(w.act(w.alice, out))
	require.Equal(t, sub, w.lastUpdate(bob).Transfer.From)
	w.write(w.alice, precompiles.SendAsset{Destination: alice, SubAccount: sub, SourceDex: precompiles.SpotDex, DestinationDex: precompiles.SpotDex, Token: purr.Index, Amount: 1e5})
	w.holdsOnCore(sub, "PURR", "6")

	agent := newKey()
	w.ok(w.AddAPIWallet(alice, agent.Address()))
	w.refuses(agent, hypercore.AgentSendAsset(out), "same user")
	w.ok(w.act(agent, hypercore.AgentSendAsset{Destination: sub, SourceDex: hypercore.Spot, Token: usdc.Ref(), Amount: dec("5")}))
	w.ok(w.act(w.alice, must(hypercore.ParseAction(fmt.Appendf(nil, `{"type":"usdClassTransfer","amount":"4 subaccount:%#x","toPerp":false}`, sub)))))
	require.Equal(t, "31", w.inPerps(sub))
	w.holdsOnCore(sub, "USDC", "4")

	w.ok(w.SetAccountMode(sub, "unifiedAccount"))
	w.refuses(w.alice, fund, "unified account")
}

func TestASubAccountsTransferToTheEVMIsLost(t *testing.T) {
	w := newWorld(t)
	sub, purr := must(w.AddSubAccount(w.alice.Address(), "desk")), w.token("PURR")
	w.ok(w.SetCoreBalance(sub, "PURR", "5"))
	w.ok(w.SetCoreBalance(sub, "HYPE", "1"))
	out := sendAsset(purr, purr.SystemAddress, "5")
	out.FromSubAccount = hypercore.SubAccount(sub)
	w.ok(w.act(w.alice, out))
	require.Equal(t, "5", must(w.EVMBalance(sub, "PURR")))
	require.Equal(t, []string{"bad-destination 5.0"}, w.codes())
}

func TestSendsToAnothersPerps(t *testing.T) {
	w := newWorld(t)
	bob := w.bob.Address()
	toPerps := func(token, amount string) hypercore.SendAsset {
		return hypercore.SendAsset{Destination: bob, SourceDex: hypercore.Spot, DestinationDex: hypercore.Perps, Token: w.token(token).Ref(), Amount: dec(amount)}
	}
	w.ok(w.act(w.alice, toPerps("USDC", "2.5")))
	require.Equal(t, "1002.5", w.inPerps(bob))
	w.refuses(w.alice, toPerps("PURR", "1"), "collateral")
	w.refuses(w.alice, toPerps("USDC", "0.0000001"), "decimals")
	w.ok(w.SetAccountMode(bob, "unifiedAccount"))
	w.ok(w.act(w.alice, toPerps("USDC", "1")))
	w.holdsOnCore(bob, "USDC", "11003.5")
}

func TestWithdrawals(t *testing.T) {
	w := newWorld(t)
	alice, bob := w.alice.Address(), w.bob.Address()
	withdraw := func(amount string) hypercore.Withdraw3 {
		return hypercore.Withdraw3{Destination: bob, Amount: dec(amount)}
	}
	at := func(nonce hypercore.Nonce, action hypercore.Action) error {
		return w.sendRequest(must(hypercore.Sign(ctx, w.Network, w.alice, action, hypercore.Envelope{Nonce: nonce})))
	}
	w.refuses(w.alice, withdraw("1"), "smaller than fee")
	w.refuses(w.alice, withdraw("1000.000001"), "Insufficient balance for withdrawal")
	nonce := hypercore.NextNonce()
	w.ok(at(nonce, withdraw("12.5")))
	require.Equal(t, "987.5", w.inPerps(alice))
	moved := must(w.lastUpdate(alice).Movement(alice, nil))
	require.Equal(t, hypercore.PlaceBridge, moved.To)
	require.Equal(t, dec("11.5"), moved.Amount)
	require.Equal(t, []hypercore.MovementFee{{Token: moved.Token, Amount: dec("1")}}, moved.Fees)
	require.Equal(t, nonce, moved.Nonce)
	require.Equal(t, bob, w.Withdrawals(alice)[0].Destination)

	older, oldest := nonce-1000, nonce-2000
	w.ok(at(older, hypercore.USDSend{Destination: bob, Amount: dec("1")}))
	require.ErrorContains(t, at(oldest, withdraw("2")), "Nonce already used")
	require.ErrorContains(t, at(oldest+1, hypercore.USDSend{Destination: bob, Amount: dec("1")}), "Nonce already used")

	w.SetWithdrawalDelay(240)
	w.ok(w.SetAccountMode(alice, "unifiedAccount"))
	w.ok(w.act(w.alice, withdraw("10986.5")))
	require.True(t, must(w.core.SpotState(ctx, alice)).Balance(network.USDC).Total.IsZero())
	require.NotEqual(t, "withdraw", w.lastUpdate(alice).Type)
	w.rpc("devnet_advanceTime", 240)
	require.Equal(t, dec("10985.5"), must(w.lastUpdate(alice).Movement(alice, nil)).Amount)

	require.Equal(t, hypercore.RouteCCTP, must(w.core.USDCRouting(ctx)).Withdrawal)
	require.Equal(t, "null", w.rpc("devnet_setUSDCRouting", "cctp", "bridge"))
	require.Equal(t, hypercore.USDCRouting{Deposit: hypercore.RouteCCTP, Withdrawal: hypercore.RouteBridge}, must(w.core.USDCRouting(ctx)))
}
