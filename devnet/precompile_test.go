package devnet_test

import (
	"encoding/json"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/network"
	p "github.com/hlevm/hlevm/precompiles"
)

const btc, day = 3, 24 * 60 * 60

func TestAllPrecompilesReadTheLedger(t *testing.T) {
	w := newWorld(t)
	alice, hype := w.alice.Address(), w.Network.HYPE
	w.ok(w.SetPerpPrice("BTC", "101000.5", "100900"))
	w.ok(w.SetSpotPrice("PURR", "0.25"))
	w.ok(w.SetPosition(alice, "BTC", "-0.01", "100000", 10))
	w.ok(w.SetPosition(alice, "test:ABC", "2", "9", 2))
	w.ok(w.SetHold(alice, "PURR", "1"))
	w.write(w.alice, p.StakingDeposit{Amount: 5e8})
	w.write(w.alice, p.TokenDelegate{Validator: devnet.Validator, Amount: 2e8})
	w.write(w.alice, p.StakingWithdraw{Amount: 1e8})
	w.write(w.alice, p.BorrowLend{Token: hype, Amount: 7e8})
	w.write(w.alice, p.VaultTransfer{Vault: devnet.Vault, IsDeposit: true, USD: 100e6})
	w.ok(w.AdvanceTime(2))
	delegation, equity := must(w.reader.Delegations(ctx, alice))[0], must(w.reader.VaultEquity(ctx, alice, devnet.Vault))
	require.InDelta(t, 3*day*1000, equity.LockedUntil.Time().Sub(delegation.LockedUntil.Time()).Milliseconds(), 600_000)

	height := must(w.reader.L1BlockNumber(ctx))
	must(w.Mine())
	want := map[p.Query]any{
		p.PositionQuery{User: alice, Perp: btc}:              p.Position{Szi: -1000, EntryNtl: 1000e6, Leverage: 10},
		p.Position2Query{User: alice, Perp: 10_000}:          p.Position{Szi: 2, EntryNtl: 18e6, Leverage: 2},
		p.SpotBalanceQuery{User: alice, Token: 1}:            p.SpotBalance{Total: 10_000e5, Hold: 1e5},
		p.VaultEquityQuery{User: alice, Vault: devnet.Vault}: p.VaultEquity{Equity: 100e6, LockedUntil: equity.LockedUntil},
		p.WithdrawableQuery{User: alice}:                     p.Withdrawable{Withdrawable: 788_994_500},
		p.DelegationsQuery{User: alice}:                      []p.Delegation{{Validator: devnet.Validator, Amount: 2e8, LockedUntil: delegation.LockedUntil}},
		p.DelegatorSummaryQuery{User: alice}:                 p.DelegatorSummary{Delegated: 2e8, Undelegated: 2e8, TotalPendingWithdrawal: 1e8, PendingWithdrawals: 1},
		p.MarkPxQuery{Perp: btc}:                             p.Px(1_010_005),
		p.OraclePxQuery{Perp: btc}:                           p.Px(1_009_000),
		p.SpotPxQuery{Spot: 0}:                               p.Px(25_000_000),
		p.L1BlockNumberQuery{}:                               height + 1,
		p.PerpAssetInfoQuery{Perp: btc}:                      p.PerpAssetInfo{Coin: "BTC", MarginTableID: 40, SzDecimals: 5, MaxLeverage: 40},
		p.SpotInfoQuery{Spot: 1035}:                          p.SpotInfo{Name: "@1035", Tokens: [2]network.TokenIndex{hype, 0}},
		p.TokenInfoQuery{Token: 2}: p.TokenInfo{
			Name: "USDT0", Spots: []uint64{1}, Deployer: devnet.Admin, EVMContract: w.token("USDT0").Link.Contract, SzDecimals: 2, WeiDecimals: 8, EVMExtraWeiDecimals: -2,
		},
		p.TokenSupplyQuery{Token: 4}:                         p.TokenSupply{MaxSupply: 10_010e8, TotalSupply: 10_010e8, CirculatingSupply: 10_010e8, NonCirculating: []p.UserBalance{}},
		p.BBOQuery{Asset: 110_000}:                           p.BBO{Bid: 10e6, Ask: 10e6},
		p.AccountMarginSummaryQuery{User: alice}:             p.AccountMarginSummary{AccountValue: 889_995_000, MarginUsed: 101_000_500, NtlPos: 1_010_005_000, RawUSD: 1900e6},
		p.CoreUserExistsQuery{User: alice}:                   p.CoreUserExists{Exists: true},
		p.BorrowLendUserStateQuery{User: alice, Token: hype}: p.BorrowLendUserState{Supply: p.BasisAndValue{Basis: 7e8, Value: 7e8}},
		p.BorrowLendReserveStateQuery{Token: hype}:           p.BorrowLendReserveState{Balance: 7e8, TotalSupplied: 7e8, OraclePx: 40e8},
		p.OutcomeStatusQuery{Outcome: 2}:                     p.OutcomeStatus{Status: p.OutcomeSettled, SettledValue: 1e8, Question: p.NoQuestion},
	}
	require.Len(t, want, len(p.Queries()))
	for query, result := range want {
		require.JSONEq(t, string(must(json.Marshal(result))), string(must(json.Marshal(must(w.reader.Call(ctx, query)).Result))), query.Info().Name)
	}

	state := must(w.core.PerpState(ctx, alice, ""))
	require.Equal(t, []string{"788.9945", "-0.01", "-10.005"},
		[]string{state.Withdrawable.String(), state.Positions[0].Position.Size.String(), state.Positions[0].Position.UnrealizedPnL.String()})
}

func TestPrecompileGasAndFailure(t *testing.T) {
	w := newWorld(t)
	oraclePx := common.HexToAddress("0x807")
	read := func(perp int64, gas uint64) (used, status uint64) {
		r := must(w.evm.TransactionReceipt(ctx, w.submit(w.alice, evm.Call{To: &oraclePx, Data: common.BigToHash(big.NewInt(perp)).Bytes(), Gas: gas})))
		return r.GasUsed, r.Status
	}
	const exact = 21_000 + 31*4 + 16 + 3112
	for name, c := range map[string]struct {
		perp              int64
		gas, used, status uint64
	}{
		"mainnet's price":             {btc, 100_000, exact, 1},
		"one gas short":               {btc, exact - 1, exact - 1, 0},
		"a bad input takes every gas": {99, 100_000, 100_000, 0},
	} {
		used, status := read(c.perp, c.gas)
		require.Equal(t, []uint64{c.used, c.status}, []uint64{used, status}, name)
	}

	for _, query := range []p.Query{
		p.SpotBalanceQuery{Token: 99}, p.VaultEquityQuery{}, p.SpotPxQuery{Spot: 99}, p.BBOQuery{Asset: 100_003},
		p.AccountMarginSummaryQuery{PerpDex: 2}, p.BorrowLendReserveStateQuery{Token: 1}, p.Position2Query{Perp: 10_001},
	} {
		_, err := w.reader.Call(ctx, query)
		require.ErrorIs(t, err, p.ErrRejected, query.Info().Name)
	}
	require.Empty(t, must(w.evm.CallContract(ctx, ethereum.CallMsg{To: new(common.HexToAddress("0x815"))}, nil)))
}

func TestSolidityReadsAndSends(t *testing.T) {
	w := newWorld(t)
	user := testcontracts.NewCoreUser()
	contract := w.transact(w.alice, evm.Call{Data: creation(&testcontracts.CoreUserMetaData, nil)}).ContractAddress
	w.ok(w.act(w.alice, sendAsset(w.token("PURR"), contract, "12.5")))
	require.Equal(t, "PURR", must(user.UnpackTokenName(must(w.evm.CallContract(ctx, ethereum.CallMsg{To: &contract, Data: user.PackTokenName(1)}, nil)))))
	w.call(w.alice, contract, user.PackSweep(w.bob.Address(), 1))
	w.holdsOnCore(w.bob.Address(), "PURR", "10012.5")
	w.holdsOnCore(contract, "PURR", "0")
}

func TestCoreWriterSendsToTheEVM(t *testing.T) {
	w := newWorld(t)
	w.write(w.alice, p.SendAsset{Destination: w.token("PURR").SystemAddress, SourceDex: p.SpotDex, DestinationDex: p.SpotDex, Token: 1, Amount: 3e5})
	w.holds(w.alice, "PURR", "9997", "10003")
	w.write(w.alice, p.USDClassTransfer{Ntl: 5e6, ToPerp: true})
	require.EqualValues(t, 1005e6, must(w.reader.Withdrawable(ctx, w.alice.Address())).Withdrawable)

	agent := newKey()
	w.write(w.alice, p.AddAPIWallet{Wallet: agent.Address(), Name: "keeper"})
	require.Equal(t, hypercore.Role{Kind: hypercore.RoleAgent, Owner: w.alice.Address()}, must(w.core.Role(ctx, agent.Address())))
	w.write(w.alice, p.SetAbstraction{User: w.alice.Address(), Abstraction: p.UnifiedAccount})
	w.holdsOnCore(w.alice.Address(), "USDC", "11000")
	require.Empty(t, w.Incidents())
}

func TestLocksHoldUntilTheirTime(t *testing.T) {
	w := newWorld(t)
	alice := w.alice.Address()
	undelegate, withdraw := p.TokenDelegate{Validator: devnet.Validator, Amount: 5e8, IsUndelegate: true}, p.VaultTransfer{Vault: devnet.Vault, USD: 10e6}
	w.write(w.alice, p.StakingDeposit{Amount: 5e8})
	w.write(w.alice, p.TokenDelegate{Validator: devnet.Validator, Amount: 5e8})
	w.write(w.alice, p.VaultTransfer{Vault: devnet.Vault, IsDeposit: true, USD: 10e6})
	w.write(w.alice, undelegate)
	w.write(w.alice, withdraw)
	w.ok(w.AdvanceTime(2))
	require.Equal(t, []string{"dropped", "dropped"}, w.codes())

	w.ok(w.AdvanceTime(4 * day))
	w.write(w.alice, undelegate)
	w.write(w.alice, withdraw)
	w.write(w.alice, p.StakingWithdraw{Amount: 5e8})
	w.ok(w.AdvanceTime(6 * day))
	require.EqualValues(t, 1000e6, must(w.reader.Withdrawable(ctx, alice)).Withdrawable)
	w.holdsOnCore(alice, "HYPE", "9995")
	w.ok(w.AdvanceTime(day))
	w.holdsOnCore(alice, "HYPE", "10000")
}

func TestOrdersAreRecorded(t *testing.T) {
	w := newWorld(t)
	for _, cloid := range []p.Cloid{{}, {15: 7}, {15: 8}} {
		w.write(w.alice, p.LimitOrder{Asset: btc, IsBuy: true, LimitPx: 90_000e8, Sz: 1e6, TIF: p.GTC, Cloid: cloid})
	}
	w.write(w.alice, p.CancelByOID{Asset: btc, OID: 1})
	w.write(w.alice, p.CancelByCloid{Asset: btc, Cloid: p.Cloid{15: 8}})
	w.write(w.bob, p.CancelByOID{Asset: btc, OID: 2})
	w.ok(w.AdvanceTime(2))
	orders := w.Orders()
	require.Len(t, orders, 3)
	require.Equal(t, devnet.Order{ID: 2, User: w.alice.Address(), Asset: btc, IsBuy: true, Price: 90_000e8, Size: 1e6, TimeInForce: 2, ClientID: p.Cloid{15: 7}.String()}, orders[1])
	require.True(t, orders[0].Canceled && orders[2].Canceled)
	require.Equal(t, []string{"dropped"}, w.codes())
}

func TestInvalidActionsAreDroppedSilently(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	alice, bob := w.alice.Address(), w.bob.Address()
	actions := []p.Action{
		p.SpotSend{Destination: alice, Token: 1, Amount: 1},
		p.SpotSend{Destination: bob, Token: 1, Amount: 10_001e5},
		p.SpotSend{Destination: bob, Token: 99, Amount: 1},
		p.SendAsset{Destination: bob, SourceDex: p.SpotDex, DestinationDex: 0, Token: 1, Amount: 1e5},
		p.SendAsset{Destination: bob, SourceDex: p.SpotDex, DestinationDex: 9, Amount: 1e8},
		p.SendAsset{Destination: bob, SubAccount: bob, SourceDex: p.SpotDex, DestinationDex: p.SpotDex, Amount: 1e8},
		p.USDClassTransfer{Ntl: 1 << 63},
		p.StakingWithdraw{Amount: 1},
		p.TokenDelegate{Validator: bob, Amount: 1},
		p.BorrowLend{Operation: 2, Amount: 1},
		p.SetAbstraction{User: alice, Abstraction: 9},
		p.VaultTransfer{Vault: devnet.Vault, IsDeposit: true, USD: 4_999_999},
		p.OutcomeOperation{Question: 1, Outcome: 1, Amount: 1},
		p.OutcomeOperation{Outcome: 2, Amount: 1},
		p.OutcomeOperation{Outcome: 1, Amount: 1 << 63},
		p.OutcomeOperation{Operation: p.MergeOutcome, Outcome: 1, Amount: 1},
		p.LimitOrder{Asset: 99, LimitPx: 1, Sz: 1, TIF: p.GTC},
		p.LimitOrder{Asset: btc, LimitPx: 90_000.5e8, Sz: 1e6, TIF: p.GTC},
		p.LimitOrder{Asset: btc, LimitPx: 90_000e8, Sz: 1, TIF: p.GTC},
		p.LimitOrder{Asset: btc, LimitPx: 90_000e8, TIF: p.GTC},
		p.LimitOrder{Asset: btc, LimitPx: 90_000e8, Sz: 1e6},
		p.InvalidAction{Data: []byte{2, 0, 0, 6}},
		p.InvalidAction{Data: []byte{1, 0, 0, 6, 1}},
	}
	for _, action := range actions {
		w.write(w.alice, action)
	}
	w.ok(w.AdvanceTime(2))
	require.Len(t, w.Incidents(), len(actions))

	w.SetMultiSig(alice, []common.Address{bob})
	w.write(w.alice, p.SpotSend{Destination: bob, Token: 1, Amount: 1})
	require.Equal(t, "wrong-signer", w.codes()[len(actions)])
	w.holdsOnCore(alice, "PURR", "10000")
	w.holdsOnCore(alice, "USDC", "10000")
}
