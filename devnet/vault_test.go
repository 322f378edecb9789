package devnet_test

import (
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
)

// Every figure here is worked out from the deposits, the prices and the published fee,
// in millionths of a dollar, and none is read from the devnet.
func TestAVaultValuesItselfAfterAPriceMove(t *testing.T) {
	t.Parallel()
	const (
		usd        = 1_000_000
		deposit    = 5_000 * usd
		bridged    = 4_000 * usd
		activation = 1 * usd
		size       = 12_345                // in units of 0.00001 BTC
		opened     = size * 100_000 * 10   // the position's value at 100,000 a coin
		moved      = size * 1_043_217      // and at 104,321.7
		closed     = size * 102_000 * 10   // and at 102,000
		openFee    = opened * 45 / 100_000 // 0.045%, rounded down
		closeFee   = closed * 45 / 100_000
		gas        = 800 // of the transfer back: 0.00002 HYPE at 40
		inPerps    = bridged - activation - openFee
	)
	w, abi := newWorld(t), testcontracts.NewPerpVault()
	vault := w.transact(w.alice, evm.Call{Data: creation(&testcontracts.PerpVaultMetaData, abi.PackConstructor(w.Network.USDCWallet, btc))}).ContractAddress
	read := func(call []byte) int64 {
		word := must(w.evm.CallContract(ctx, ethereum.CallMsg{To: &vault, Data: call}, nil))
		return int64(common.BytesToHash(word).Big().Uint64()) // the low 64 bits keep the sign
	}
	join := func(who devnet.Account, amount int64) {
		w.call(who, w.Network.USDCToken, erc20.PackApprove(vault, big.NewInt(amount)))
		w.call(who, vault, abi.PackDeposit(big.NewInt(amount)))
	}
	trade := func(isBuy bool, limit uint64) {
		w.call(w.alice, vault, abi.PackTrade(isBuy, limit*1e8, size*1000, !isBuy))
		w.ok(w.AdvanceTime(2))
	}

	join(w.alice, deposit)
	w.call(w.alice, vault, abi.PackToPerps(big.NewInt(bridged)))
	require.EqualValues(t, deposit-activation, read(abi.PackTotalAssets()))
	trade(true, 101_000)
	require.EqualValues(t, deposit-activation-openFee, read(abi.PackTotalAssets()))

	w.price("BTC", "104321.7")
	const assets = deposit - activation - openFee + moved - opened
	require.EqualValues(t, assets, read(abi.PackTotalAssets()))
	require.EqualValues(t, moved-opened, read(abi.PackProfit()))
	require.EqualValues(t, inPerps+moved-opened-moved/10, read(abi.PackWithdrawable()))

	// A later depositor buys shares at the higher value, and bears its part of the fall.
	join(w.bob, 1_000*usd)
	const bobShares = 1_000 * usd * deposit / assets
	require.EqualValues(t, bobShares, read(abi.PackShares(w.bob.Address())))
	w.price("BTC", "102000")
	trade(false, 101_000)
	require.Zero(t, read(abi.PackProfit()))
	w.call(w.alice, vault, abi.PackToEVM(inPerps+closed-opened-closeFee-gas))
	const final = deposit + 1_000*usd - activation - openFee + closed - opened - closeFee - gas
	require.EqualValues(t, final, read(abi.PackTotalAssets()))
	require.Equal(t, "value 0, margin 0, withdrawable 0", w.perps(vault))

	w.call(w.bob, vault, abi.PackRedeem())
	w.call(w.alice, vault, abi.PackRedeem())
	const bobGets = final * bobShares / (deposit + bobShares)
	for who, want := range map[common.Address]int64{w.bob.Address(): 9_000*usd + bobGets, w.alice.Address(): 5_000*usd + final - bobGets, vault: 0} {
		require.Equal(t, big.NewInt(0).Mul(big.NewInt(want), big.NewInt(1e12)).String(), fine(must(w.EVMBalance(who, "USDC"))).String())
	}
	require.Equal(t, []string{"not-activated 1.0"}, w.codes())
}
