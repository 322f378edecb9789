package bridge_test

import (
	"errors"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
	"github.com/hlevm/hlevm/journal"
)

// refusesToSend asserts that Send refuses a plan, and that nothing is signed.
func (w *world) refusesToSend(plan *bridge.Plan, code journal.Code) {
	w.t.Helper()
	_, err := w.Send(w.t.Context(), plan, w.alice)
	var refused *journal.RefusedError
	require.ErrorAs(w.t, err, &refused)
	require.Equal(w.t, code, refused.Findings[0].Code)
	require.Empty(w.t, must(w.sender.Journal.List(w.t.Context(), journal.Filter{})))
}

func TestSendRunsEveryCheckAgain(t *testing.T) {
	t.Parallel()
	multiSig := func(w *world) { w.SetMultiSig(w.alice.Address(), []common.Address{w.bob.Address()}) }
	tax := func(w *world) {
		taxed := must(w.Deploy(devnet.Admin, append(common.FromHex(testcontracts.FeeTokenMetaData.Bin), testToken(w.bob.Address())...)))
		w.SetCode(w.token("NEW").Link.ERC20, must(w.sender.EVM.CodeAt(w.t.Context(), taxed, nil)))
	}
	for _, c := range []struct {
		way    bridge.Way
		code   journal.Code
		change func(*world)
	}{
		{bridge.ToEVM, journal.CodeWrongSigner, multiSig},
		{bridge.ToCore, journal.CodeWrongSigner, multiSig},
		{bridge.ToEVM, bridge.CodeTransferReverts, tax},
		{bridge.ToCore, bridge.CodeTransferReverts, tax},
		{bridge.OnCore, bridge.CodeBadDestination, func(w *world) { w.SetCode(w.bob.Address(), []byte{0}) }},
		{bridge.OnCore, bridge.CodeBalanceShort, func(w *world) { require.NoError(w.t, w.SetCoreBalance(w.alice.Address(), "NEW", "4")) }},
	} {
		t.Run(string(c.way)+"/"+string(c.code), func(t *testing.T) {
			w := newWorld(t)
			w.link(&testcontracts.PlainTokenMetaData, testToken)
			must(w.Exec(w.token("NEW").SystemAddress, w.token("NEW").Link.ERC20, testcontracts.NewPlainToken().PackTransfer(w.alice.Address(), big.NewInt(100e8))))
			r := w.request(c.way, "5", "NEW")
			if c.way == bridge.OnCore {
				r.To = new(w.bob.Address())
			}
			plan := must(w.Plan(t.Context(), r))
			require.NoError(t, plan.Err())
			c.change(w)
			w.refusesToSend(plan, c.code)
		})
	}
}

// "all" leaves room for the base fee to double, and the second check must not ask for that again.
func TestAllSurvivesARiseInTheBaseFee(t *testing.T) {
	t.Parallel()
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} {
		t.Run(string(way), func(t *testing.T) {
			w := newWorld(t)
			require.NoError(t, w.SetCoreBalance(w.alice.Address(), "USDC", "0"))
			plan := must(w.Plan(t.Context(), w.request(way, "all", "HYPE")))
			w.SetBaseFees(150_000_000, 150_000_000)
			require.Equal(t, plan.Leaves, must(w.Send(t.Context(), plan, w.alice)).Arrived)
		})
	}
}

func TestEditsToAPlanHaveNoEffect(t *testing.T) {
	w := newWorld(t)
	refused := must(w.Plan(t.Context(), w.request(bridge.ToEVM, "25", "THIN")))
	for _, edit := range []func(){
		func() { refused.Findings[0].Severity = journal.Warning },
		func() { refused.Findings = nil },
	} {
		edit()
		require.Error(t, refused.Err())
		w.refusesToSend(refused, bridge.CodeReserveShort)
	}

	// Nor has an edit to what the request points to.
	r := w.request(bridge.OnCore, "5", "PURR")
	r.To = new(w.bob.Address())
	plan := must(w.Plan(t.Context(), r))
	*r.To, plan.Via, plan.Leaves = w.Accounts[2].Address(), common.Address{}, refused.Leaves
	must(w.Send(t.Context(), plan, w.alice))
	w.holds(w.bob.Address(), "PURR", "10005", "10000")

	r = w.request(bridge.ToEVM, "5", "USDC")
	r.Data = &bridge.Data{Chain: new(uint32(3))}
	plan = must(w.Plan(t.Context(), r))
	*r.Data.Chain, *plan.Data.Chain, r.Token.Link.Contract = 6, 6, common.Address{}
	require.Contains(t, must(w.Send(t.Context(), plan, w.alice)).Note, "domain 3")
	require.Empty(t, w.Incidents())
}

func TestACallerCanOverrideAndAddFindings(t *testing.T) {
	w := newWorld(t)
	r := w.request(bridge.OnCore, "5", "PURR")
	r.To = new(w.bob.Address())
	plan := must(w.Plan(t.Context(), r))
	plan.Findings.Add(journal.Refusal, "over-budget", "the caller's own rule")
	require.ErrorContains(t, plan.Err(), "over-budget")
	w.refusesToSend(plan, "over-budget")

	plan = must(w.Plan(t.Context(), w.request(bridge.ToEVM, "1000000", "PURR")))
	plan.Findings[0].Severity = journal.Refusal
	plan.Findings.Allow(bridge.CodeBalanceShort)
	w.refusesToSend(plan, bridge.CodeBalanceShort) // it is fatal

	r.To = new(common.HexToAddress("0xa11ce"))
	plan = must(w.Plan(t.Context(), r))
	w.refusesToSend(plan, journal.CodeNotActivated)
	plan.Findings.Allow(journal.CodeNotActivated)
	require.NoError(t, plan.Err())
	require.Equal(t, bridge.Arrived, must(w.Send(t.Context(), plan, w.alice)).Status)
}

func TestDoIsSafeToRepeat(t *testing.T) {
	t.Parallel()
	for _, way := range []bridge.Way{bridge.ToEVM, bridge.ToCore} {
		t.Run(string(way), func(t *testing.T) {
			w := newWorld(t)
			r := w.request(way, "10000", "PURR") // all that Alice has on that side
			r.Key = "rent"
			no := errors.New("no")
			_, err := w.Do(t.Context(), r, w.alice, func(*bridge.Plan) error { return no })
			require.ErrorIs(t, err, no)

			// Another process pays the key while this one waits for a yes.
			var first bridge.Transfer
			raced := must(w.Do(t.Context(), r, w.alice, func(*bridge.Plan) (err error) {
				first, err = w.Do(t.Context(), r, w.alice, nil)
				return err
			}))
			again := must(w.Do(t.Context(), r, w.alice, func(*bridge.Plan) error { return no }))
			for _, sent := range []bridge.Transfer{first, raced, again} {
				require.Equal(t, []any{int64(1), bridge.Arrived, "10000"}, []any{sent.Operation, sent.Status, sent.Arrived.String()})
			}

			r.Key = "another"
			_, err = w.Do(t.Context(), r, w.alice, func(*bridge.Plan) error { return nil })
			require.ErrorContains(t, err, "[balance-short]", "saying yes overrides nothing")
		})
	}
}

func TestARefusedPlanOfUSDCShowsTheDeposit(t *testing.T) {
	w := newWorld(t)
	route := func(r bridge.Request) []any {
		plan := must(w.Plan(t.Context(), r))
		require.Error(t, plan.Err())
		return []any{plan.Method, plan.Via}
	}
	deposit := []any{"approve, then deposit", w.Network.USDCWallet}
	require.Equal(t, deposit, route(w.request(bridge.ToCore, "20000", "USDC")))
	require.Equal(t, deposit, route(w.request(bridge.ToCore, "0.0000001", "USDC")))
	require.NoError(t, w.SetEVMBalance(w.alice.Address(), "USDC", "0"))
	require.Equal(t, deposit, route(w.request(bridge.ToCore, "all", "USDC")))
}

func TestWhatIsMissingIsAnError(t *testing.T) {
	w := newWorld(t)
	ctx, r := t.Context(), w.request(bridge.ToEVM, "1", "PURR")
	plan := must(w.Plan(ctx, r))
	errOf := func(_ bridge.Transfer, err error) error { return err }
	reader := bridge.New(&journal.Sender{Core: w.sender.Core, EVM: w.sender.EVM})
	require.ErrorIs(t, errOf(reader.Send(ctx, plan, w.alice)), journal.ErrNoJournal)
	require.ErrorIs(t, errOf(reader.Do(ctx, r, w.alice, nil)), journal.ErrNoJournal)
	require.ErrorIs(t, errOf(w.Send(ctx, plan, nil)), journal.ErrNeedsKey)
	require.ErrorIs(t, errOf(w.Do(ctx, r, (*evm.Key)(nil), nil)), journal.ErrNeedsKey)
	require.ErrorContains(t, errOf(w.Send(ctx, nil, w.alice)), "does not come from")
	require.ErrorContains(t, errOf(w.Send(ctx, &bridge.Plan{Way: bridge.ToEVM}, w.alice)), "does not come from")
	require.ErrorContains(t, errOf(w.Resume(ctx, nil, nil)), "no operation")
	w.holds(w.alice.Address(), "PURR", "10000", "10000")
}

func TestARunTakesTheVerdictThatAnotherStoresMeanwhile(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	id := w.leave(w.request(bridge.ToEVM, "5", "PURR"))
	slower := must(w.sender.Resume(t.Context(), id))
	require.NoError(t, w.SetMining(devnet.OnWork))
	first := must(w.resume(id))
	require.Equal(t, bridge.ByBalance, first.Proof)

	second, err := w.Resume(t.Context(), slower, w.alice)
	require.NoError(t, err)
	require.Equal(t, bridge.Arrived, second.Status)
	require.Equal(t, first.EVM.Hash, second.EVM.Hash)
	w.holds(w.alice.Address(), "PURR", "9995", "10005")
}
