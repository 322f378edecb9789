package bridge_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
)

// signedList proposes a list with Bob as its leader, has it signed, and reads it back from its file.
func (w *world) signedList(list bridge.PayList, signers ...devnet.Account) journal.Proposals {
	_, all, err := w.ProposePay(w.t.Context(), list, w.bob.Address())
	require.NoError(w.t, err)
	for _, signer := range signers {
		require.NoError(w.t, all.Sign(w.t.Context(), signer))
	}
	return must(journal.ParseProposals(all.Encode()))
}

func (w *world) submitList(all journal.Proposals) (bridge.PayReceipt, error) {
	return w.SubmitPay(w.t.Context(), all, bridge.SubmitPayOptions{SubmitOptions: journal.SubmitOptions{Leader: w.bob}}, nil)
}

func requireRefusal(t *testing.T, err error, code journal.Code) {
	t.Helper()
	var refused *journal.RefusedError
	require.ErrorAs(t, err, &refused)
	require.True(t, refused.Findings.Has(code), err)
}

// On Core the sender is a multi-sig account, and on the EVM its key is cold.
func TestAProposedListPaysEachRowOnce(t *testing.T) {
	t.Parallel()
	onBothSides(t, func(t *testing.T, w *world, way bridge.Way) {
		list, signers := w.payList(way, 5), w.Accounts[:1]
		if way == bridge.OnCore {
			signers = w.team()
		}
		rows := list.Rows
		rows[1].Token, rows[4].To, rows[4].Reference = w.token("HYPE"), payee(0), "bonus"
		list.Rows = rows[:4]
		_, err := w.submitList(w.signedList(list, signers[1:]...))
		requireRefusal(t, err, journal.CodeTooFewSignatures)

		first, twin := w.signedList(list, signers...), w.signedList(list, signers...)
		var wg sync.WaitGroup
		for _, all := range []journal.Proposals{first, first} {
			wg.Go(func() {
				_, err := w.submitList(all)
				assert.NoError(t, err)
			})
		}
		wg.Wait()
		require.Equal(t, slices.Repeat([]bridge.PayState{bridge.PayPaid}, 4), payStates(must(w.submitList(twin))))
		_, _, err = w.ProposePay(t.Context(), list, w.bob.Address())
		require.ErrorIs(t, err, bridge.ErrNothingDue)

		elsewhere := connect(t, w.Devnet, w.Network)
		_, err = elsewhere.submitList(first)
		requireRefusal(t, err, journal.CodeSubmitted)

		list.Rows = rows
		added := w.signedList(list, signers...)
		require.Len(t, added, 1)
		_, err = elsewhere.submitList(added)
		require.ErrorContains(t, err, "line 1 was sent before the list was proposed, and this journal does not have it")
		_, err = w.submit(added[0])
		requireRefusal(t, err, journal.CodeBadProposal)
		must(w.submitList(added))

		require.Equal(t, 5, w.operations())
		require.Zero(t, elsewhere.operations())
		for i, want := range []string{"4", "0", "2", "2"} {
			require.Equal(t, want, w.paid(way, payee(i), "PURR"))
		}
		require.Equal(t, "2", w.paid(way, payee(1), "HYPE"))
	})
}

// Core keeps a leader's 100 highest nonces, so the list is longer than that.
func TestALongProposedListSurvivesInterruptions(t *testing.T) {
	rows, every := testenv.Size(9, 105), testenv.Size[int32](4, 45)
	var sends atomic.Int32
	var interrupt atomic.Pointer[context.CancelFunc]
	w := intercepted(t, func(_ *devnet.Devnet, path, body string) string {
		if path == "/exchange" && strings.Contains(body, "sendAsset") && sends.Add(1)%every == 0 {
			(*interrupt.Load())()
		}
		return ""
	})
	list := w.payList(bridge.OnCore, rows)
	all := w.signedList(list, w.team()...)
	runs := 0
	for err := errors.ErrUnsupported; err != nil; runs++ {
		require.Less(t, runs, 4, err)
		ctx, cancel := context.WithCancel(t.Context())
		interrupt.Store(&cancel)
		_, err = w.SubmitPay(ctx, all, bridge.SubmitPayOptions{SubmitOptions: journal.SubmitOptions{Leader: w.bob}}, nil)
		cancel()
	}
	require.Equal(t, 3, runs)
	for i := range rows {
		require.Equal(t, "2", w.paid(bridge.OnCore, payee(i), "PURR"))
	}
}

func TestAProposedRowThatFailsIsProposedAnew(t *testing.T) {
	var sends atomic.Int32
	w := intercepted(t, func(_ *devnet.Devnet, path, body string) string {
		if path == "/exchange" && strings.Contains(body, "sendAsset") && sends.Add(1) == 2 {
			return `{"status":"err","response":"Insufficient balance for token transfer"}`
		}
		return ""
	})
	list, signers := w.payList(bridge.OnCore, 3), w.team()
	all := w.signedList(list, signers...)
	_, err := w.submitList(all)
	require.ErrorAs(t, err, new(*journal.FailedError))
	for range 2 {
		receipt, err := w.submitList(all)
		require.ErrorContains(t, err, "line 2 has failed, and its signatures are used up")
		require.Equal(t, []bridge.PayState{bridge.PayPaid, bridge.PayFailed, bridge.PayPaid}, payStates(receipt))
	}
	must(w.submitList(w.signedList(list, signers...)))
	must(w.submitList(all))
	require.Equal(t, "9994", w.paid(bridge.OnCore, list.From, "PURR"))
}

func TestAProposedListIsCheckedAsAWhole(t *testing.T) {
	w := newWorld(t)
	list := w.payList(bridge.OnCore, 3)
	all := w.signedList(list, w.alice)
	require.NoError(t, w.SetCoreBalance(list.From, "PURR", "5"))
	_, err := w.submitList(all)
	requireRefusal(t, err, bridge.CodeBalanceShort)
	require.NoError(t, w.SetCoreBalance(list.From, "PURR", "100"))

	for name, edited := range map[string]journal.Proposals{"cut": all[:2], "reordered": {all[0], all[2], all[1]}, "doubled": {all[0], all[1], all[1]}} {
		parsed, err := journal.ParseProposals(edited.Encode()) // with an id to match
		if err == nil {
			_, err = w.submitList(parsed)
		}
		t.Run(name, func(t *testing.T) { requireRefusal(t, err, journal.CodeBadProposal) })
	}
	file := all.Encode()
	for _, edited := range [][]byte{file[:len(file)/2], bytes.Replace(file, []byte(`"amount": "2"`), []byte(`"amount": "3"`), 1)} {
		_, err = journal.ParseProposals(edited)
		requireRefusal(t, err, journal.CodeBadProposal)
	}

	// A forger keeps the list's rows, and has other payments signed.
	var request json.RawMessage
	require.NoError(t, all.Request(&request))
	var plans []journal.Planned
	for i, amount := range []string{"2", "2", "90"} {
		plans = append(plans, journal.Planned{
			Intent: journal.Intent{Kind: bridge.PayKind, Account: list.From}, Request: request,
			Action: hypercore.SendAsset{Destination: payee(i), SourceDex: "spot", DestinationDex: "spot", Token: w.token("PURR").Ref(), Amount: payAmount(amount)},
		})
	}
	forged := must(w.sender.ProposeAll(t.Context(), plans, common.Address{}))
	require.NoError(t, forged.Sign(t.Context(), w.alice))
	_, err = w.submitList(forged)
	require.ErrorContains(t, err, "line 3: ")
	requireRefusal(t, err, journal.CodeBadProposal)
	require.Zero(t, w.operations())
}

// tiredSigner signs a number of times, and then refuses.
type tiredSigner struct {
	evm.Signer
	left int
}

func (s *tiredSigner) SignHash(ctx context.Context, hash common.Hash) ([65]byte, error) {
	if s.left--; s.left < 0 {
		return [65]byte{}, errors.New("no more")
	}
	return s.Signer.SignHash(ctx, hash)
}

func TestAListIsSignedWholeOrNotAtAll(t *testing.T) {
	w := newWorld(t)
	all := w.signedList(w.payList(bridge.OnCore, 3))
	unsigned := all.Encode()
	requireRefusal(t, all.Sign(t.Context(), &tiredSigner{w.alice, 2}), journal.CodeSignerFailed)
	require.Equal(t, unsigned, all.Encode())
}

func TestAnotherAddressForAPaidRowIsNotPaidInSilence(t *testing.T) {
	w := newWorld(t)
	list := w.payList(bridge.OnCore, 3)
	rows := list.Rows
	list.Rows = rows[:2]
	must(w.pay(list))

	list.Rows = []bridge.PayRow{rows[0], rows[2]}
	_, err := w.pay(list)
	requireRefusal(t, err, bridge.CodeRowRemoved)
	require.ErrorContains(t, err, "line 2: operation 2 has the same 2 PURR for "+payee(1).Hex())

	list.Rows[1].Amount = payAmount("3")
	plan := must(w.PlanPay(t.Context(), list))
	require.NoError(t, plan.Err())
	require.True(t, plan.Findings.Has(bridge.CodeRowRemoved), "with another amount too, it is only a warning")

	list.Rows[1].Amount, list.Allow = payAmount("2"), []journal.Code{bridge.CodeRowRemoved}
	must(w.pay(list))
	require.Equal(t, "9994", w.paid(bridge.OnCore, list.From, "PURR"))
}

func TestARefusalThatConfirmOverridesSkipsNoScreening(t *testing.T) {
	w := intercepted(t, func(_ *devnet.Devnet, _, body string) string {
		if strings.Contains(body, "preTransferCheck") && strings.Contains(body, strings.ToLower(payee(11).Hex())) {
			return `{"fee":"0.0","isSanctioned":true,"userExists":true,"userHasSentTx":true}`
		}
		return ""
	})
	list := w.payList(bridge.OnCore, 12)
	list.Rows[0].To = payee(99)
	_, err := w.Pay(t.Context(), list, w.alice, func(plan *bridge.PayPlan) error {
		plan.Findings.Allow(journal.CodeNotActivated)
		return nil
	})
	require.ErrorContains(t, err, "as sanctioned")
	require.Zero(t, w.operations())
}
