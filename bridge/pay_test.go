package bridge_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/journal"
	"github.com/hlevm/hlevm/network"
	"github.com/hlevm/hlevm/resume"
)

func payee(i int) common.Address {
	return common.BytesToAddress(crypto.Keccak256(fmt.Append(nil, "payee ", i)))
}

// payList is one of Alice's, which pays 2 PURR to each of some accounts that are on Core.
func (w *world) payList(way bridge.Way, rows int) bridge.PayList {
	list, purr := bridge.PayList{ID: "list/1", From: w.alice.Address(), Way: way}, w.token("PURR")
	for i := range rows {
		w.Activate(payee(i))
		list.Rows = append(list.Rows, bridge.PayRow{To: payee(i), Token: purr, Amount: payAmount("2")})
	}
	return list
}

func payAmount(text string) hypercore.Decimal { return must(hypercore.ParseDecimal(text)) }

func (w *world) pay(list bridge.PayList) (bridge.PayReceipt, error) {
	return w.Pay(w.t.Context(), list, w.alice, nil)
}

func (w *world) paid(way bridge.Way, to common.Address, token string) string {
	if way == bridge.OnEVM {
		return must(w.EVMBalance(to, token))
	}
	return must(w.CoreBalance(to, token))
}

func (w *world) operations() int {
	return len(must(w.sender.Journal.List(w.t.Context(), journal.Filter{})))
}

func payStates(r bridge.PayReceipt) (states []bridge.PayState) {
	for _, e := range r.Rows {
		states = append(states, e.State)
	}
	return states
}

func onBothSides(t *testing.T, test func(*testing.T, *world, bridge.Way)) {
	for _, way := range []bridge.Way{bridge.OnCore, bridge.OnEVM} {
		t.Run(string(way), func(t *testing.T) { test(t, newWorld(t), way) })
	}
}

// intercepted returns a world whose requests go to before first. If that returns a reply,
// the devnet does not see the request.
func intercepted(t *testing.T, before func(d *devnet.Devnet, path, body string) string) *world {
	t.Parallel()
	d := devnet.New(t)
	proxy := httputil.NewSingleHostReverseProxy(must(url.Parse(d.URL)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if reply := before(d, r.URL.Path, string(body)); reply != "" {
			_, _ = io.WriteString(w, reply)
			return
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		proxy.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	n := d.Network
	n.RPC, n.API = server.URL+"/evm", server.URL
	return connect(t, d, n)
}

func TestAListIsPaidOnceHoweverItIsEdited(t *testing.T) {
	t.Parallel()
	onBothSides(t, func(t *testing.T, w *world, way bridge.Way) {
		list := w.payList(way, 5)
		rows := list.Rows
		rows[1].Token, rows[2].Reference = w.token("HYPE"), "a/7"
		list.Rows = rows[:3]
		first := must(w.pay(list))
		require.Equal(t, []bridge.PayState{bridge.PayPaid, bridge.PayPaid, bridge.PayPaid}, payStates(first))
		require.NotZero(t, first.Rows[0].Hash)

		edit := func(change func(*bridge.PayList)) error {
			edited := list
			edited.Rows = slices.Clone(rows[:4])
			change(&edited)
			_, err := w.pay(edited)
			return err
		}
		for want, change := range map[string]func(*bridge.PayList){
			"line 1 says 3 PURR":    func(l *bridge.PayList) { l.Rows[0].Amount = payAmount("3") },
			"line 1 may be an edit": func(l *bridge.PayList) { l.Rows[0].Reference = "new" },
			"line 2 may be an edit": func(l *bridge.PayList) { l.Rows[1].Token = rows[0].Token },
			"line 3 may be an edit": func(l *bridge.PayList) { l.Rows[2].To = payee(4) },
			"a list keeps its sender and its side": func(l *bridge.PayList) {
				l.Way = map[bridge.Way]bridge.Way{bridge.OnCore: bridge.OnEVM, bridge.OnEVM: bridge.OnCore}[way]
			},
		} {
			err := edit(change)
			require.ErrorIs(t, err, journal.ErrConflict)
			require.ErrorContains(t, err, want)
		}
		require.ErrorContains(t, edit(func(l *bridge.PayList) { l.Rows = append(l.Rows, rows[3]) }), "line 5: "+payee(3).Hex()+" is paid PURR on line 4 already")
		bobs := list
		bobs.From = w.bob.Address()
		_, err := w.Pay(t.Context(), bobs, w.bob, nil)
		require.ErrorIs(t, err, journal.ErrConflict)
		require.Equal(t, 3, w.operations(), "an error sends no row, not even the new one")

		// Reordered, with a row removed, a row added, and a second row for one recipient.
		further := rows[0]
		further.Reference = "bonus"
		list.Rows = []bridge.PayRow{further, rows[3], rows[2], rows[0]}
		second := must(w.pay(list))
		require.Equal(t, first.Rows[0].Hash, second.Rows[3].Hash)
		require.Equal(t, "no longer in the list", second.Rows[4].Note)
		list.Rows = append(list.Rows, rows[1]) // and the removed one put back
		must(w.pay(list))

		require.Equal(t, 5, w.operations())
		for i, want := range []string{"4", "0", "2", "2", "0"} {
			require.Equal(t, want, w.paid(way, payee(i), "PURR"))
		}
		require.Equal(t, "2", w.paid(way, payee(1), "HYPE"))
		list.ID = "list" // another list, though the one's id begins with the other's
		must(w.pay(list))
		require.Equal(t, "4", w.paid(way, payee(1), "HYPE"))
	})
}

func TestRunsAtOncePayEachRowOnce(t *testing.T) {
	t.Parallel()
	onBothSides(t, func(t *testing.T, w *world, way bridge.Way) {
		list := w.payList(way, 6)
		require.NoError(t, errors.Join(w.SetCoreBalance(list.From, "PURR", "12"), w.SetEVMBalance(list.From, "PURR", "12")))
		var wg sync.WaitGroup
		for i := range 3 {
			own := list
			own.Rows = slices.Concat(list.Rows[i:], list.Rows[:i])
			wg.Go(func() {
				_, err := w.pay(own)
				assert.NoError(t, err)
			})
		}
		wg.Wait()
		require.Equal(t, 6, w.operations())
		require.Equal(t, "0", w.paid(way, list.From, "PURR"))
	})
}

func findingsByLine(p *bridge.PayPlan) map[int]journal.Code {
	codes := map[int]journal.Code{}
	for _, e := range p.Rows {
		if i := slices.IndexFunc(e.Findings, journal.Finding.Stops); i >= 0 {
			codes[e.Line] = e.Findings[i].Code
		}
	}
	return codes
}

func TestOneRefusedRowStopsTheList(t *testing.T) {
	t.Parallel()
	onBothSides(t, func(t *testing.T, w *world, way bridge.Way) {
		list := w.payList(way, 6)
		purr := list.Rows[0].Token
		list.Rows[1].To, list.Rows[2].To, list.Rows[3].To = list.From, purr.Link.ERC20, network.HYPESystemAddress
		list.Rows[4].Amount = payAmount("0.0000000000000000001")
		list.Rows[5].To = purr.SystemAddress
		want := map[int]journal.Code{2: bridge.CodeSelfSend, 3: bridge.CodeBadDestination, 4: bridge.CodeWrongSystemAddress, 5: bridge.CodeDust, 6: bridge.CodeWrongSystemAddress}
		if way == bridge.OnCore {
			want[6] = bridge.CodeBadDestination
		}
		keyless := bridge.New(&journal.Sender{Core: w.sender.Core, EVM: w.sender.EVM})
		require.Equal(t, want, findingsByLine(must(keyless.PlanPay(t.Context(), list))))

		_, err := w.Pay(t.Context(), list, w.alice, func(p *bridge.PayPlan) error {
			p.Findings = nil // which overrides nothing
			return nil
		})
		require.ErrorAs(t, err, new(*journal.RefusedError))
		require.ErrorContains(t, err, "line 2: "+list.From.Hex()+" is the sender's own address")
		require.Zero(t, w.operations())
	})
}

func TestAListMustBeAffordableAsAWhole(t *testing.T) {
	t.Parallel()
	onBothSides(t, func(t *testing.T, w *world, way bridge.Way) {
		list := w.payList(way, 60)
		_, err := w.Pay(t.Context(), list, w.alice, func(p *bridge.PayPlan) error {
			require.NoError(t, p.Err())
			require.Equal(t, []bridge.PayTotal{{Token: "PURR", Index: list.Rows[0].Token.Index, Rows: 60, Amount: payAmount("120")}}, p.Totals)
			return errors.Join(w.SetCoreBalance(list.From, "PURR", "115"), w.SetEVMBalance(list.From, "PURR", "115"))
		})
		refused, ok := errors.AsType[*journal.RefusedError](err)
		require.True(t, ok, "%v", err)
		require.Len(t, refused.Findings, 1)
		require.Regexp(t, "has 115 PURR .*the rows come to 120", refused.Findings[0].Message)
		require.Zero(t, w.operations())
	})
}

func TestAListCountsItsFees(t *testing.T) {
	w := newWorld(t)
	list := w.payList(bridge.OnCore, 4)
	list.Rows[0].To, list.Rows[1].To, list.Rows[2].To, list.Rows[2].Token = payee(10), payee(11), payee(11), w.token("HYPE")
	plan := must(w.PlanPay(t.Context(), list))
	require.Equal(t, map[int]journal.Code{1: journal.CodeNotActivated, 2: journal.CodeNotActivated}, findingsByLine(plan))
	require.Equal(t, 2, plan.Activations)
	require.Equal(t, []bridge.Fee{{For: "activating recipients", Amount: payAmount("2"), Token: "USDC"}}, plan.Fees)

	allow := func(p *bridge.PayPlan) error {
		p.Findings.Allow(journal.CodeNotActivated)
		return nil
	}
	require.NoError(t, w.SetCoreBalance(list.From, "USDC", "1.5"))
	require.NoError(t, w.SetCoreBalance(list.From, "USDT0", "0"))
	_, err := w.Pay(t.Context(), list, w.alice, allow)
	require.ErrorContains(t, err, "line 2: activating")
	require.NoError(t, w.SetCoreBalance(list.From, "USDC", "2"))
	receipt := must(w.Pay(t.Context(), list, w.alice, allow))
	require.Equal(t, "1", receipt.Rows[1].Fees[0].Amount.String())
	require.Equal(t, "0", w.paid(bridge.OnCore, list.From, "USDC"))

	list = w.payList(bridge.OnEVM, 4)
	list.ID = "on the EVM"
	gas := must(w.PlanPay(t.Context(), list)).Fees[0].Amount
	require.NoError(t, w.SetEVMBalance(list.From, "HYPE", gas.Sub(payAmount("0.000000001")).String()))
	require.ErrorContains(t, must(w.PlanPay(t.Context(), list)).Err(), "[gas-short]")
	require.NoError(t, w.SetEVMBalance(list.From, "HYPE", gas.String()))
	for _, e := range must(w.pay(list)).Rows {
		gas = gas.Sub(e.Fees[0].Amount)
	}
	require.Equal(t, gas.String(), w.paid(bridge.OnEVM, list.From, "HYPE"), "the receipt has the gas that was paid")
}

func TestALongListIsCheckedAsItGoes(t *testing.T) {
	testenv.FullOnly(t)
	w := newWorld(t)
	list := w.payList(bridge.OnCore, 53)
	list.Progress = func(stage bridge.PayStage, done, _ int) {
		if stage == bridge.Paying && done == 50 {
			assert.NoError(t, w.SetHold(list.From, "PURR", "9899"))
		}
	}
	receipt, err := w.pay(list)
	require.ErrorContains(t, err, "a check now fails: line 51")
	require.NotErrorAs(t, err, new(*journal.RefusedError), "that would say that nothing was sent")
	require.Equal(t, 50, receipt.Sum(bridge.PayPaid)[0].Rows)

	require.NoError(t, w.SetHold(list.From, "PURR", "0"))
	w.ResetUsage()
	require.Equal(t, 53, must(w.pay(list)).Sum(bridge.PayPaid)[0].Rows)
	require.Equal(t, 2, w.Usage().Calls["preTransferCheck"], "each check asks for the sender's debt, and none about a recipient")
}

func TestASanctionedRecipientIsFoundBeforeAnyRowIsSent(t *testing.T) {
	w := intercepted(t, func(_ *devnet.Devnet, _, body string) string {
		if strings.Contains(body, "preTransferCheck") && strings.Contains(body, strings.ToLower(payee(11).Hex())) {
			return `{"fee":"0.0","isSanctioned":true,"userExists":true,"userHasSentTx":true}`
		}
		return ""
	})
	list := w.payList(bridge.OnCore, 12)
	_, err := w.pay(list)
	require.ErrorContains(t, err, "line 12: Core lists "+payee(11).Hex()+" as sanctioned")
	require.Zero(t, w.operations())

	w.ResetUsage()
	list.Rows[0].To = payee(99)
	require.ErrorContains(t, must(w.PlanPay(t.Context(), list)).Err(), "line 1: "+payee(99).Hex()+" has never been used")
	require.Equal(t, 1, w.Usage().Calls["preTransferCheck"], "a list that is refused anyway is not screened")
}

func TestARowThatCoreRejectsIsTriedAgain(t *testing.T) {
	var sends atomic.Int32
	w := intercepted(t, func(_ *devnet.Devnet, path, _ string) string {
		if path == "/exchange" && sends.Add(1) == 2 {
			return `{"status":"err","response":"Insufficient balance for token transfer"}`
		}
		return ""
	})
	list := w.payList(bridge.OnCore, 3)
	receipt, err := w.pay(list)
	require.ErrorAs(t, err, new(*journal.FailedError))
	require.Equal(t, []bridge.PayState{bridge.PayPaid, bridge.PayFailed, bridge.PayDue}, payStates(receipt))

	list.Rows[1].Amount = payAmount("1") // nothing was paid, so the amount may change
	must(w.pay(list))
	must(w.pay(list))
	require.Equal(t, "9995", w.paid(bridge.OnCore, list.From, "PURR"))
}

func TestARowOfUnknownOutcomeIsNeverSignedAgain(t *testing.T) {
	w := newWorld(t, devnet.Options{Mining: devnet.OnDemand})
	w.sender.Timeout = 50 * time.Millisecond
	list := w.payList(bridge.OnEVM, 3)
	whole := list.Rows
	for range 2 {
		receipt, err := w.pay(list)
		require.ErrorAs(t, err, new(*journal.PendingError))
		require.Equal(t, []bridge.PayState{bridge.PayPending, bridge.PayDue, bridge.PayDue}, payStates(receipt))
	}
	list.Rows = whole[1:]
	_, err := w.pay(list)
	require.ErrorContains(t, err, "is unresolved, and its row is gone")

	must(w.Mine())
	require.Equal(t, journal.Done, must(resume.New(w.sender, nil).All(t.Context(), journal.Filter{State: journal.Unresolved}))[0].State)
	list.Rows = whole
	receipt, _ := w.pay(list)
	require.NoError(t, must(w.sender.Resume(t.Context(), receipt.Rows[1].Operation)).Abandon(t.Context()))
	must(w.Mine())
	require.NoError(t, w.SetMining(devnet.OnWork))
	w.sender.Timeout = 0
	receipt, err = w.pay(list)
	require.ErrorContains(t, err, "line 2 is unknown, and is not sent again")
	require.Equal(t, []bridge.PayState{bridge.PayPaid, bridge.PayUnknown, bridge.PayPaid}, payStates(receipt))
	require.Equal(t, "9994", w.paid(bridge.OnEVM, list.From, "PURR"))
}

func TestAnInterruptedListSaysWhatIsPending(t *testing.T) {
	w := newWorld(t)
	list := w.payList(bridge.OnCore, 3)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	list.Progress = func(stage bridge.PayStage, done, _ int) {
		if stage == bridge.Paying && done == 2 {
			interrupt()
		}
	}
	receipt, err := w.Pay(ctx, list, w.alice, nil)
	require.ErrorAs(t, err, new(*journal.PendingError))
	require.Equal(t, []bridge.PayState{bridge.PayPending, bridge.PayPending, bridge.PayDue}, payStates(receipt))
	must(w.pay(list))
	require.Equal(t, "9994", w.paid(bridge.OnCore, list.From, "PURR"))
}

func TestAReceiptsCellsStayText(t *testing.T) {
	for reference, want := range map[string]string{
		"plain, with a comma": "plain, with a comma", "=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)", "-2": "'-2", "007": "'007", "1/2": "'1/2",
		"Oct-26": "'Oct-26", "TRUE": "'TRUE", "'quoted": "''quoted", "a;=1+1": "a;'=1+1", "a\n=1+1": "a\n'=1+1",
	} {
		var file bytes.Buffer
		row := bridge.PayEntry{Reference: reference, Token: reference, Note: reference, Amount: hypercore.NewDecimal(big.NewInt(1234567890123456), 8)}
		require.NoError(t, bridge.PayReceipt{Rows: []bridge.PayEntry{row}}.WriteCSV(&file))
		cells := must(csv.NewReader(&file).ReadAll())[1]
		require.Equal(t, []string{"'12345678.90123456", want, want, want}, []string{cells[1], cells[2], cells[3], cells[11]})
	}
}
