package devnet_test

import (
	"bytes"
	"log/slog"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/network"
)

// testToken makes one of the test tokens, which share a constructor.
func testToken(meta *bind.MetaData) func(common.Address) []byte {
	return func(holder common.Address) []byte {
		return creation(meta, testcontracts.NewPlainToken().PackConstructor(8, holder, big.NewInt(1000e8)))
	}
}

// lostOnTheWay sends 5 tokens to the EVM, where the token's contract is faulty.
func lostOnTheWay(meta *bind.MetaData, prepare func(w *world, contract common.Address), arrives string) func(*world) {
	return func(w *world) {
		token := w.linked(0, testToken(meta))
		if prepare != nil {
			prepare(w, token.Link.Contract)
		}
		w.ok(w.toEVM(w.alice, "NEW", "5"))
		w.holds(w.alice, "NEW", "995", arrives)
	}
}

func lostWithData(code func(common.Address) []byte, gas uint64) func(*world) {
	return func(w *world) {
		w.ok(w.act(w.alice, withData(w.linked(0, code), w.alice.Address(), gas)))
		w.holds(w.alice, "NEW", "995", "0")
	}
}

var harms = []struct {
	name, incident string
	run            func(w *world)
}{
	{"an unlinked token", "not-linked 5.0", func(w *world) {
		w.ok(w.toEVM(w.alice, "SOLO", "5"))
		w.holdsOnCore(w.token("SOLO").SystemAddress, "SOLO", "5")
	}},
	{"more than the EVM's reserve", "reserve-short 25.0", func(w *world) {
		w.ok(w.toEVM(w.alice, "THIN", "25"))
		w.holds(w.alice, "THIN", "975", "1000")
	}},
	{"more than Core's reserve", "reserve-short 25.0", func(w *world) {
		w.toCore(w.alice, "THIN", "25")
		w.holds(w.alice, "THIN", "1000", "975")
	}},
	{"more than HYPE's reserve", "reserve-short 2.0", func(w *world) {
		w.ok(w.SetEVMBalance(network.HYPESystemAddress, "HYPE", "1"))
		w.ok(w.toEVM(w.alice, "HYPE", "2"))
		w.holds(w.alice, "HYPE", "9997.99998", "10000")
	}},
	{"more than the deposit wallet holds", "reserve-short 2.0", func(w *world) {
		w.ok(w.SetEVMBalance(w.Network.USDCWallet, "USDC", "1"))
		w.ok(w.toEVM(w.alice, "USDC", "2"))
		w.holds(w.alice, "USDC", "9998", "10000")
	}},
	{"PURR to HYPE's address on Core", "wrong-system-address 5.0", func(w *world) {
		w.ok(w.act(w.alice, sendAsset(w.token("PURR"), network.HYPESystemAddress, "5")))
		w.holds(w.alice, "PURR", "9995", "10000")
	}},
	{"PURR to HYPE's address on the EVM", "wrong-system-address 5.0", func(w *world) {
		w.call(w.alice, w.token("PURR").Link.Contract, erc20.PackTransfer(network.HYPESystemAddress, big.NewInt(5e18)))
		w.holds(w.alice, "PURR", "10000", "9995")
	}},
	{"HYPE to PURR's address on the EVM", "wrong-system-address 5.0", func(w *world) {
		w.transact(w.alice, evm.Call{To: new(w.token("PURR").SystemAddress), Value: big.NewInt(5e18)})
		w.holdsOnCore(w.alice.Address(), "HYPE", "10000")
	}},
	{"a look-alike", "not-the-linked-contract 5", func(w *world) {
		fake := must(w.Deploy(devnet.Admin, testToken(&testcontracts.PlainTokenMetaData)(w.alice.Address())))
		w.call(w.alice, fake, erc20.PackTransfer(w.token("USDT0").SystemAddress, big.NewInt(5)))
		w.holds(w.alice, "USDT0", "10000", "10000")
	}},
	{"USDC to its system address", "not-the-linked-contract 5.0", func(w *world) {
		w.call(w.alice, w.Network.USDCToken, erc20.PackTransfer(w.token("USDC").SystemAddress, big.NewInt(5e6)))
		w.holds(w.alice, "USDC", "10000", "9995")
	}},
	{"USDC to its wallet", "not-the-linked-contract 5.0", func(w *world) {
		w.call(w.alice, w.Network.USDCToken, erc20.PackTransfer(w.Network.USDCWallet, big.NewInt(5e6)))
		w.holds(w.alice, "USDC", "10000", "9995")
	}},
	{"too fine for Core", "dust 0.000009", func(w *world) {
		w.toCore(w.alice, "PURR", "1.000019")
		w.holds(w.alice, "PURR", "10001.00001", "9998.999981")
	}},
	{"too fine for the EVM", "dust 0.00000099", func(w *world) {
		w.ok(w.toEVM(w.alice, "USDT0", "0.00000099"))
		w.holds(w.alice, "USDT0", "9999.99999901", "10000")
	}},
	{"beyond uint64", "overflow 184467440737.09551616", func(w *world) {
		huge := new(big.Int).Lsh(common.Big1, 64)
		token := w.linked(0, func(common.Address) []byte {
			return creation(&testcontracts.PlainTokenMetaData, testcontracts.NewPlainToken().PackConstructor(8, w.alice.Address(), huge))
		})
		w.unitsToCore(w.alice, token, huge)
		w.holds(w.alice, "NEW", "1000", "0")
	}},
	{"a paused deposit wallet", "transfer-reverts 5.0", func(w *world) {
		w.ok(w.PauseUSDCWallet(true))
		w.ok(w.toEVM(w.alice, "USDC", "5"))
		w.holds(w.alice, "USDC", "9995", "10000")
	}},
	{"a blocked recipient", "transfer-reverts 5.0", lostOnTheWay(&testcontracts.PausableTokenMetaData, func(w *world, token common.Address) {
		must(w.Exec(devnet.Admin, token, testcontracts.NewPausableToken().PackSetBlocked(w.alice.Address(), true)))
	}, "0")},
	{"a costly hook", "transfer-reverts 5.0", lostOnTheWay(&testcontracts.HungryTokenMetaData, func(w *world, token common.Address) {
		must(w.Exec(devnet.Admin, token, testcontracts.NewHungryToken().PackSetHookGas(big.NewInt(200_000))))
	}, "0")},
	{"no code", "transfer-reverts 5.0", lostOnTheWay(&testcontracts.PlainTokenMetaData, func(w *world, token common.Address) { w.SetCode(token, nil) }, "0")},
	{"a transfer that returns false", "transfer-reverts 5.0", lostOnTheWay(&testcontracts.FalseTokenMetaData, nil, "0")},
	{"a fee on transfer", "transfer-reverts 0.05", lostOnTheWay(&testcontracts.FeeTokenMetaData, nil, "4.95")},
	{"no coreReceiveWithData", "no-data-receiver 5.0", lostWithData(testToken(&testcontracts.PlainTokenMetaData), 200_000)},
	{"a fallback that takes anything", "no-data-receiver 5.0", lostWithData(testToken(&testcontracts.FallbackTokenMetaData), 200_000)},
	{"too little gas for the receiver", "no-data-receiver 5.0", lostWithData(receiverToken, 30_000)},
	{"too little gas to be run at all", "no-data-receiver 5.0", lostWithData(receiverToken, 1)},
	{"a whole balance of the fee token", "fee-short", func(w *world) {
		w.ok(w.SetCoreBalance(w.alice.Address(), "USDC", "0"))
		w.ok(w.toEVM(w.alice, "HYPE", "10000"))
		w.holds(w.alice, "HYPE", "10000", "10000")
	}},
	{"nothing to pay the fee with", "fee-short", func(w *world) {
		w.ok(w.SetCoreBalance(w.alice.Address(), "USDC", "0"))
		w.ok(w.SetHold(w.alice.Address(), "HYPE", "10000"))
		require.ErrorContains(w.t, w.toEVM(w.alice, "PURR", "10000"), "for token transfer gas")
	}},
	{"funds on hold", "fee-short", func(w *world) {
		w.ok(w.SetHold(w.alice.Address(), "PURR", "9999"))
		require.ErrorContains(w.t, w.toEVM(w.alice, "PURR", "2"), "Insufficient balance")
		w.ok(w.toEVM(w.alice, "PURR", "1"))
	}},
	{"the first transfer to an account", "not-activated 1.0", func(w *world) {
		fresh := newKey().Address()
		require.Equal(w.t, "1", must(w.core.PreTransferCheck(ctx, w.alice.Address(), fresh)).Fee.String())
		for range 2 {
			w.ok(w.act(w.alice, sendAsset(w.token("PURR"), fresh, "5")))
		}
		w.holdsOnCore(w.alice.Address(), "USDC", "9999")
		require.True(w.t, must(w.core.PreTransferCheck(ctx, w.alice.Address(), fresh)).UserExists)
	}},
	{"from the EVM to an account that is not on Core", "not-activated", func(w *world) {
		fresh := newKey()
		w.ok(w.SetEVMBalance(fresh.Address(), "HYPE", "3"))
		w.toCore(fresh, "HYPE", "2")
		w.holdsOnCore(fresh.Address(), "HYPE", "0")
		require.Equal(w.t, "2", must(w.core.SpotState(ctx, fresh.Address())).Escrows[0].Total.String())
		w.Activate(fresh.Address())
		w.holdsOnCore(fresh.Address(), "HYPE", "2")
	}},
	{"an action from an account that is not on Core", "not-activated", func(w *world) {
		require.ErrorContains(w.t, w.act(newKey(), hypercore.EVMUserModify{UsingBigBlocks: true}), "does not exist")
	}},
	{"an API wallet", "wrong-signer", func(w *world) {
		agent := newKey()
		w.ok(w.AddAPIWallet(w.alice.Address(), agent.Address()))
		require.ErrorContains(w.t, w.toEVM(agent, "PURR", "1"), "Must deposit")
	}},
	{"a multi-sig account", "wrong-signer", func(w *world) {
		w.SetMultiSig(w.alice.Address(), []common.Address{w.bob.Address()})
		require.Equal(w.t, 1, must(w.core.MultiSig(ctx, w.alice.Address())).Threshold)
		require.ErrorContains(w.t, w.toEVM(w.alice, "PURR", "1"), "Multi-sig required")
	}},
	{"spotSend from a unified account", "account-mode", func(w *world) {
		purr := w.token("PURR")
		w.ok(w.SetAccountMode(w.alice.Address(), "unifiedAccount"))
		require.Equal(w.t, hypercore.ModeUnified, must(w.core.AccountMode(ctx, w.alice.Address())))
		require.ErrorContains(w.t, w.act(w.alice, hypercore.SpotSend{Destination: purr.SystemAddress, Token: purr.Ref(), Amount: dec("1")}), "unified account")
		w.ok(w.toEVM(w.alice, "PURR", "1"))
		w.holds(w.alice, "PURR", "9999", "10001")
	}},
	{"a sender on big blocks", "big-blocks", func(w *world) {
		w.ok(w.SetMining(devnet.OnDemand))
		w.SetBaseFees(1e8, 5e8)
		w.ok(w.act(w.alice, hypercore.EVMUserModify{UsingBigBlocks: true}))
		hash := w.submit(w.alice, evm.Call{To: new(w.bob.Address())})
		must(w.Mine())
		_, err := w.evm.TransactionReceipt(ctx, hash)
		require.ErrorIs(w.t, err, ethereum.NotFound)
		must(w.MineBig())
		require.EqualValues(w.t, 5e8, must(w.evm.TransactionReceipt(ctx, hash)).EffectiveGasPrice.Uint64())
	}},
}

func TestEachWayToLoseFundsDoesItsHarm(t *testing.T) {
	t.Parallel()
	for _, harm := range harms {
		t.Run(harm.name, func(t *testing.T) {
			var log bytes.Buffer
			w := newWorld(t, devnet.Options{Log: slog.New(slog.NewTextHandler(&log, nil))})
			harm.run(w)
			require.Equal(t, []string{harm.incident}, w.codes(), "%+v", w.Incidents())
			incident := w.Incidents()[0]
			require.Contains(t, log.String(), "code="+incident.Code)
			require.Contains(t, log.String(), incident.Lost)
		})
	}
}
