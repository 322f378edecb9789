package devnet_test

import (
	"math/big"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

func TestTokensGoBothWays(t *testing.T) {
	t.Parallel()
	for _, token := range []string{"USDC", "PURR", "USDT0"} {
		t.Run(token, func(t *testing.T) {
			w := newWorld(t)
			w.ok(w.toEVM(w.alice, token, "12.5"))
			w.holds(w.alice, token, "9987.5", "10012.5")
			w.holds(w.alice, "HYPE", "9999.99998", "10000")
			w.toCore(w.alice, token, "2.25")
			w.holds(w.alice, token, "9989.75", "10010.25")
			require.Empty(t, w.Incidents())
		})
	}
}

func TestHYPEGoesBothWays(t *testing.T) {
	w := newWorld(t)
	hype := w.token("HYPE")
	w.ok(w.act(w.alice, hypercore.SpotSend{Destination: hype.SystemAddress, Token: hype.Ref(), Amount: dec("3")}))
	w.holds(w.alice, "HYPE", "9996.99998", "10003")
	w.toCore(w.alice, "HYPE", "1")
	w.holdsOnCore(w.alice.Address(), "HYPE", "9997.99998")

	updates := must(w.core.Ledger(ctx, w.alice.Address(), time.UnixMilli(1), time.Time{}))
	require.Len(t, updates, 2)
	out, back := updates[0].Transfer, updates[1].Transfer
	require.Equal(t, []string{"spotTransfer", "3", "0.00002"}, []string{updates[0].Type, out.Amount.String(), out.NativeTokenFee.String()})
	require.NotZero(t, out.Nonce)
	require.Equal(t, []common.Address{hype.SystemAddress, w.alice.Address()}, []common.Address{back.From, back.To})
	require.Contains(t, string(updates[1].Delta), `"nonce":null`)
}

func TestFeeIsTakenInTheTokenWithoutHYPE(t *testing.T) {
	w := newWorld(t)
	w.ok(w.SetCoreBalance(w.alice.Address(), "HYPE", "0"))
	w.ok(w.SetSpotPrice("HYPE", "50"))
	w.SetBaseFees(1e9, 1e9)
	w.ok(w.toEVM(w.alice, "PURR", "1"))
	w.holdsOnCore(w.alice.Address(), "PURR", "9998.95")
	w.ok(w.toEVM(w.alice, "USDC", "1"))
	w.holdsOnCore(w.alice.Address(), "USDC", "9998.99") // 200,000 gas × 1 gwei × $50
}

func TestUSDCGoesToAndFromPerps(t *testing.T) {
	w := newWorld(t)
	usdc, stranger := w.token("USDC"), newKey().Address()
	perps := func(user common.Address) string { return must(w.core.PerpState(ctx, user, "")).Withdrawable.String() }

	out := sendAsset(usdc, usdc.SystemAddress, "100")
	out.SourceDex = ""
	w.ok(w.act(w.alice, out))
	w.holds(w.alice, "USDC", "10000", "10100")
	require.Equal(t, "900", perps(w.alice.Address()))

	w.call(w.alice, usdc.Link.ERC20, erc20.PackApprove(usdc.Link.Contract, big.NewInt(15e6)))
	w.call(w.alice, usdc.Link.Contract, wallet.PackDeposit(big.NewInt(5e6), 0))
	require.Equal(t, "905", perps(w.alice.Address()))
	w.call(w.alice, usdc.Link.Contract, wallet.PackDepositFor(stranger, big.NewInt(10e6), 0))
	require.Equal(t, "9", perps(stranger), "less the activation fee")
	w.holdsOnCore(usdc.Link.Contract, "USDC", "0")

	w.ok(w.act(w.alice, hypercore.USDClassTransfer{Amount: dec("5"), ToPerp: false}))
	w.ok(w.act(w.alice, hypercore.USDSend{Destination: w.bob.Address(), Amount: dec("400")}))
	require.Equal(t, []string{"500", "1400"}, []string{perps(w.alice.Address()), perps(w.bob.Address())})
	w.holdsOnCore(w.alice.Address(), "USDC", "10005")
}

func receiverToken(system common.Address) []byte {
	return creation(&contracts.ReceiverTokenMetaData, contracts.NewReceiverToken().PackConstructor("New", "NEW", 8, system, big.NewInt(1000e8), common.Address{}))
}

func withData(t hypercore.Token, to common.Address, gas uint64) hypercore.SendToEVMWithData {
	return hypercore.SendToEVMWithData{
		Token: t.Ref(), Amount: dec("5"), SourceDex: hypercore.Spot, DestinationRecipient: to.Hex(), AddressEncoding: hypercore.Hex,
		DestinationChainID: 7, GasLimit: gas, Data: []byte("hello"),
	}
}

func TestReceiverGetsTheData(t *testing.T) {
	w := newWorld(t)
	token := w.linked(0, receiverToken)
	w.ok(w.act(w.alice, withData(token, w.bob.Address(), 300_000)))
	w.holds(w.bob, "NEW", "0", "5")
	w.holdsOnCore(w.alice.Address(), "HYPE", "9999.99997")
	require.Contains(t, w.rpc("eth_getSystemTxsByBlockNumber", "latest"), common.Bytes2Hex([]byte("hello")))

	solana := withData(token, common.Address{}, 300_000)
	solana.AddressEncoding, solana.DestinationRecipient = hypercore.Base58, "TokenkegQfeZyiNwAJbNbGKPFXCWuBvf9Ss623VQ5DA"
	w.ok(w.act(w.alice, solana))
	require.Contains(t, w.rpc("eth_getSystemTxsByBlockNumber", "latest"), "06ddf6e1d765a193d9cbe146ceeb79ac1cb485ed5f5b37913a8cf5857eff00a9")
	require.Empty(t, w.Incidents())
}

// A block runs payouts from Core, then users' transactions, then deposits, then
// CoreWriter actions.
func TestOrderWithinABlock(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	purr := w.token("PURR")
	w.ok(w.SetEVMBalance(w.alice.Address(), "PURR", "0"))
	w.ok(w.toEVM(w.alice, "PURR", "10000"))
	w.holds(w.alice, "PURR", "0", "0")

	// The action's transaction comes before the deposit's in the block, yet it can spend
	// the deposited tokens.
	send := precompiles.SpotSend{Destination: w.bob.Address(), Token: purr.Index, Amount: 7e5}
	w.submit(w.alice, evm.Call{To: &network.CoreWriterAddress, Data: precompiles.Calldata(send)})
	w.submit(w.alice, evm.Call{To: &purr.Link.Contract, Data: erc20.PackTransfer(purr.SystemAddress, big.NewInt(7e18)), Gas: 100_000})
	must(w.Mine())
	w.holds(w.alice, "PURR", "0", "9993")
	w.holdsOnCore(w.bob.Address(), "PURR", "10007")
	require.Empty(t, w.Incidents())
}

func TestAnAccountThatADepositMadeOwesItsActivation(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	usdc, fresh := w.token("USDC"), newKey()
	w.ok(w.SetEVMBalance(fresh.Address(), "HYPE", "1"))
	must(w.Exec(w.alice.Address(), usdc.Link.ERC20, erc20.PackApprove(usdc.Link.Contract, big.NewInt(10e6))))
	w.submit(w.alice, evm.Call{To: &usdc.Link.Contract, Data: wallet.PackDepositFor(fresh.Address(), big.NewInt(10e6), uint32(precompiles.SpotDex))})
	send := precompiles.SpotSend{Destination: w.bob.Address(), Amount: 1e8}
	w.submit(fresh, evm.Call{To: &network.CoreWriterAddress, Data: precompiles.Calldata(send)})
	must(w.Mine())
	w.holdsOnCore(fresh.Address(), "USDC", "10")
	require.Equal(t, []string{"not-activated", "not-activated"}, w.codes())

	// The account now exists, and yet its actions from the EVM are dropped until it has paid.
	write := func() {
		w.submit(fresh, evm.Call{To: &network.CoreWriterAddress, Data: precompiles.Calldata(send)})
		must(w.Mine())
	}
	write()
	w.holdsOnCore(fresh.Address(), "USDC", "10")
	require.ErrorContains(t, w.act(fresh, sendAsset(usdc, w.bob.Address(), "9.5")), "Insufficient USDC balance for token transfer gas.")
	w.ok(w.act(fresh, sendAsset(usdc, w.bob.Address(), "2")))
	w.holdsOnCore(fresh.Address(), "USDC", "7")
	write()
	w.holdsOnCore(fresh.Address(), "USDC", "6")
}
