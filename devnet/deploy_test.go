package devnet_test

import (
	"math"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/contracts"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/precompiles"
)

const newIndex network.TokenIndex = 1106

func register(name string, sz, wei int, maxGas uint64) hypercore.RegisterToken {
	return hypercore.RegisterToken{Spec: hypercore.TokenSpec{Name: name, SzDecimals: sz, WeiDecimals: wei}, MaxGas: maxGas}
}

func give(user common.Address, wei hypercore.CoreWei) hypercore.UserGenesis {
	return hypercore.UserGenesis{Token: newIndex, Users: []hypercore.UserWei{{User: user, Wei: wei}}}
}

func (w *world) refuses(signer evm.Signer, action hypercore.Action, text string) {
	require.ErrorContains(w.t, w.act(signer, action), text)
}

func TestDeployingAToken(t *testing.T) {
	w := newWorld(t)
	state := func() hypercore.DeployState { return must(w.core.DeployState(ctx, w.alice.Address())) }
	w.ok(w.SetAuctionPrice("0"))
	require.Nil(t, state().Auction.CurrentGas)
	w.refuses(w.alice, register("NEW", 2, 8, 600e8), "auction has completed")
	w.ok(w.SetAuctionPrice("10001"))
	w.refuses(w.alice, register("NEW", 2, 8, 20000e8), "Insufficient HYPE")
	w.ok(w.SetAuctionPrice("600"))
	require.Equal(t, "600", state().Auction.CurrentGas.String())
	w.refuses(w.alice, register("NEW", 2, 8, 600e8-1), "exceeds max gas")
	w.refuses(w.alice, register("TOOLONG", 2, 8, 600e8), "Invalid token name")
	w.refuses(w.alice, register("NEW", 2, 14, 600e8), "wei decimals above 13")
	w.refuses(w.alice, register("NEW", 2, 6, 600e8), "szDecimals + 5")
	w.ok(w.act(w.alice, register("NEW", 2, 8, 700e8)))
	w.holdsOnCore(w.alice.Address(), "HYPE", "9400")
	require.Nil(t, must(w.core.TokenDetails(ctx, w.token("NEW").ID)).Genesis)

	pair := hypercore.RegisterSpot{Tokens: [2]network.TokenIndex{newIndex, 0}}
	w.refuses(w.alice, pair, "has not happened")
	w.refuses(w.bob, give(w.bob.Address(), 1), "not the deployer")
	w.ok(w.act(w.alice, give(w.bob.Address(), 1e8)))
	w.ok(w.act(w.alice, give(w.bob.Address(), 5e8)))
	w.refuses(w.alice, give(w.alice.Address(), math.MaxUint64), "too large")
	anchor := hypercore.UserGenesis{Token: newIndex, ExistingTokens: []hypercore.TokenWei{{Token: w.token("SOLO").Index, Wei: 99_999e8}}}
	w.refuses(w.alice, anchor, "minimum amount")
	anchor.ExistingTokens[0].Wei = 100_000e8
	w.ok(w.act(w.alice, anchor))
	require.EqualValues(t, 100_005e8, state().Deployments[0].TotalGenesis)
	require.Nil(t, state().Deployments[0].MaxSupply)

	w.refuses(w.alice, hypercore.Genesis{Token: newIndex, MaxSupply: 100_006e8}, "does not match")
	w.ok(w.act(w.alice, hypercore.Genesis{Token: newIndex, MaxSupply: 100_005e8, NoHyperliquidity: true}))
	w.refuses(w.alice, give(w.bob.Address(), 1), "already happened")
	w.holdsOnCore(w.bob.Address(), "NEW", "10005")

	w.ok(w.act(w.alice, pair))
	w.refuses(w.alice, pair, "already exists")
	last := hypercore.RegisterHyperliquidity{Spot: state().Deployments[0].Spots[0], StartPx: dec("1.5"), OrderSz: dec("10"), Orders: 10}
	w.refuses(w.alice, last, "nOrders must be 0")
	last.Orders = 0
	w.ok(w.act(w.alice, last))
	require.Empty(t, state().Deployments)

	w.ok(w.act(w.alice, hypercore.SetDeployerTradingFeeShare{Token: newIndex, Share: "12.5%"}))
	w.refuses(w.alice, hypercore.SetDeployerTradingFeeShare{Token: newIndex, Share: "13%"}, "cannot increase")
	details := must(w.core.TokenDetails(ctx, w.token("NEW").ID))
	require.Equal(t, []string{"100005", "1.5"}, []string{details.MaxSupply.String(), details.MarkPx.String()})
	require.Equal(t, w.alice.Address(), *details.Deployer)
}

func TestEachProofFinalizesALink(t *testing.T) {
	t.Parallel()
	supply := big.NewInt(100_000e8)
	for kind, code := range map[hypercore.ProofKind]func(system, finalizer common.Address) []byte{
		hypercore.ProofCreate: func(system, _ common.Address) []byte { return testToken(&testcontracts.PlainTokenMetaData)(system) },
		hypercore.ProofFirstSlot: func(system, finalizer common.Address) []byte {
			return creation(&testcontracts.SlotZeroTokenMetaData, testcontracts.NewSlotZeroToken().PackConstructor(8, system, supply, finalizer))
		},
		hypercore.ProofCustomSlot: func(system, finalizer common.Address) []byte {
			return creation(&contracts.LinkableTokenMetaData, erc20.PackConstructor("Solo", "SOLO", 8, system, supply, finalizer))
		},
	} {
		t.Run(string(kind), func(t *testing.T) {
			w := newWorld(t)
			solo := w.token("SOLO")
			w.SetNonce(w.bob.Address(), 300)
			contract := w.transact(w.bob, evm.Call{Data: code(solo.SystemAddress, w.bob.Address())}).ContractAddress
			request := hypercore.RequestEVMContract{Token: solo.Index, Address: contract}
			finalize := hypercore.FinalizeEVMContract{Token: solo.Index, Proof: hypercore.FinalizerProof{Kind: kind}}
			if kind == hypercore.ProofCreate {
				finalize.Proof.Nonce = 300
			}

			w.refuses(w.bob, finalize, "no pending")
			w.refuses(w.bob, request, "not the deployer")
			w.ok(w.act(w.alice, request))
			require.Nil(t, w.token("SOLO").Link)
			w.refuses(w.alice, finalize, "not the finalizer")
			w.ok(w.act(w.bob, finalize))
			w.refuses(w.alice, request, "already linked")

			w.ok(w.toEVM(w.alice, "SOLO", "5"))
			w.toCore(w.alice, "SOLO", "2")
			w.holds(w.alice, "SOLO", "9997", "3")
			require.Empty(t, w.Incidents())
		})
	}
}

func TestAContractFinalizesThroughCoreWriter(t *testing.T) {
	w := newWorld(t)
	solo := w.token("SOLO")
	safe := must(w.Deploy(devnet.Admin, creation(&testcontracts.CoreUserMetaData, nil)))
	contract := must(w.Deploy(devnet.Admin, creation(&contracts.LinkableTokenMetaData, erc20.PackConstructor("Solo", "SOLO", 8, solo.SystemAddress, common.Big1, safe))))
	w.ok(w.act(w.alice, hypercore.RequestEVMContract{Token: solo.Index, Address: contract}))
	finalize := testcontracts.NewCoreUser().PackFinalize(uint64(solo.Index), uint8(precompiles.ProofCustomSlot), 0)

	w.call(w.bob, safe, finalize)
	require.Nil(t, w.token("SOLO").Link)
	require.Equal(t, []string{"not-activated"}, w.codes())
	w.Activate(safe)
	w.call(w.bob, safe, finalize)
	require.Equal(t, contract, w.token("SOLO").Link.Contract)
}
