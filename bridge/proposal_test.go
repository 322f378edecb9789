package bridge_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/journal"
)

// team makes Alice's account a multi-sig of Bob and the next account, and returns the two.
func (w *world) team() []devnet.Account {
	signers := w.Accounts[1:3]
	convert := hypercore.ConvertToMultiSigUser{Signers: []common.Address{signers[0].Address(), signers[1].Address()}, Threshold: 2}
	must(w.sender.Core.Send(w.t.Context(), must(hypercore.Sign(w.t.Context(), w.Network, w.alice, convert, hypercore.Envelope{}))))
	return signers
}

// payment is 25 USDC from Alice's account to Bob.
func (w *world) payment() bridge.Request {
	r := w.request(bridge.OnCore, "25", "USDC")
	r.To = new(w.bob.Address())
	return r
}

// signed proposes a request, has it signed, and reads it back from its file.
func (w *world) signed(r bridge.Request, leader common.Address, signers ...devnet.Account) *journal.Proposal {
	_, p, err := w.Propose(w.t.Context(), r, leader)
	require.NoError(w.t, err)
	for _, signer := range signers {
		require.NoError(w.t, p.Sign(w.t.Context(), signer))
	}
	return must(journal.ParseProposal(p.Encode()))
}

func (w *world) submit(p *journal.Proposal) (bridge.Transfer, error) {
	return w.Submit(w.t.Context(), p, journal.SubmitOptions{Leader: w.bob}, nil)
}

func (w *world) submitIsRefused(p *journal.Proposal, code journal.Code) {
	w.t.Helper()
	_, err := w.submit(p)
	var refused *journal.RefusedError
	require.ErrorAs(w.t, err, &refused)
	require.True(w.t, refused.Findings.Has(code), err)
	require.Empty(w.t, must(w.sender.Journal.List(w.t.Context(), journal.Filter{})))
}

func TestSubmitsThatRacePayOnce(t *testing.T) {
	w := newWorld(t)
	p := w.signed(w.payment(), w.bob.Address(), w.team()...)
	var wg sync.WaitGroup
	for _, from := range []*world{w, w, connect(t, w.Devnet, w.Network), connect(t, w.Devnet, w.Network)} {
		wg.Go(func() { _, _ = from.submit(must(journal.ParseProposal(p.Encode()))) })
	}
	wg.Wait()
	w.holds(w.bob.Address(), "USDC", "10025", "10000")
	require.LessOrEqual(t, len(must(w.sender.Journal.List(t.Context(), journal.Filter{}))), 1)
}

// To say that the second submit failed would invite a new proposal of a payment that is made.
func TestASecondSubmitThatCannotSeeTheFirstIsNoFailure(t *testing.T) {
	t.Parallel()
	for name, reply := range map[string]string{"used": "Invalid nonce: duplicate nonce", "forgotten": "Invalid nonce: nonce too low"} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t, devnet.Options{Mining: devnet.OnTimer, BlockTime: 50 * time.Millisecond})
			p := w.signed(w.payment(), w.bob.Address(), w.team()...)
			require.Equal(t, bridge.Arrived, must(w.submit(p)).Status)
			blind := w.behind(func(rw http.ResponseWriter, body []byte) bool {
				switch {
				case bytes.Contains(body, []byte("userNonFundingLedgerUpdates")):
					_, _ = rw.Write([]byte("[]"))
				case bytes.Contains(body, []byte(`"signature"`)):
					_, _ = rw.Write([]byte(`{"status":"err","response":"` + reply + `"}`))
				default:
					return false
				}
				return true
			})
			_, err := blind.submit(p)
			require.ErrorAs(t, err, new(*journal.PendingError))
			require.ErrorContains(t, err, "may have been submitted earlier")
		})
	}
}

func TestAProposalThatWasStoredAndNotSentIsResumed(t *testing.T) {
	w := newWorld(t)
	p := w.signed(w.payment(), w.bob.Address(), w.team()...)
	var back atomic.Bool
	w = w.behind(func(rw http.ResponseWriter, body []byte) bool {
		lost := !back.Load() && bytes.Contains(body, []byte(`"signature"`))
		if lost {
			rw.WriteHeader(http.StatusBadGateway)
		}
		return lost
	})
	w.sender.Timeout = time.Millisecond
	_, err := w.submit(p)
	require.ErrorAs(t, err, new(*journal.PendingError))
	w.sender.Timeout = 0
	back.Store(true)
	w.age()
	// Its checks run again, with no key and no file, and must not refuse it for being multi-sig.
	transfer, err := w.Resume(t.Context(), must(w.sender.Resume(t.Context(), 1)), nil)
	require.NoError(t, err)
	require.Equal(t, bridge.Arrived, transfer.Status)
	w.holds(w.bob.Address(), "USDC", "10025", "10000")
}

func TestADepositGoesOnAfterItsApproval(t *testing.T) {
	w := newWorld(t)
	p := w.signed(w.request(bridge.ToCore, "40", "USDC"), common.Address{}, w.alice)
	var sends atomic.Int32
	w = w.behind(func(rw http.ResponseWriter, body []byte) bool {
		if bytes.Contains(body, []byte("eth_sendRawTransaction")) {
			sends.Add(1)
		}
		lost := sends.Load() == 1 && bytes.Contains(body, []byte("eth_estimateGas"))
		if lost {
			rw.WriteHeader(http.StatusBadRequest)
		}
		return lost
	})
	_, err := w.submit(p)
	require.ErrorAs(t, err, new(*journal.PendingError))
	connect(t, w.Devnet, w.Network).submitIsRefused(p, journal.CodeSubmitted)
	sends.Add(1)
	require.Equal(t, bridge.Arrived, must(w.submit(p)).Status)
	w.holds(w.alice.Address(), "USDC", "10040", "9960")
}

func TestWhatIsSignedMustBeWhatIsChecked(t *testing.T) {
	w := newWorld(t)
	purr, thief := w.token("PURR"), w.Accounts[4].Address()
	for way, forged := range map[bridge.Way]journal.Planned{
		bridge.ToEVM:  {Action: hypercore.SendAsset{Destination: thief, SourceDex: hypercore.Spot, DestinationDex: hypercore.Spot, Token: purr.Ref(), Amount: must(hypercore.ParseAmount("2")).Value}},
		bridge.ToCore: {Calls: []evm.Call{{To: &thief, Value: common.Big1}}},
	} {
		r := w.request(way, "2", "PURR")
		var honest struct{ Request json.RawMessage }
		require.NoError(t, json.Unmarshal(w.signed(r, common.Address{}).Encode(), &honest))
		forged.Intent, forged.Request = r.Intent(), honest.Request
		p := must(w.sender.Propose(t.Context(), forged, common.Address{}))
		require.NoError(t, p.Sign(t.Context(), w.alice))
		w.submitIsRefused(p, journal.CodeBadProposal)

		// The journal refuses it too, if a package does not ask first.
		sub := must(w.sender.BeginSubmit(t.Context(), p, journal.SubmitOptions{}, way.Kind()))
		_, err := bridge.New(sub.Sender).Do(t.Context(), r, sub.Signer, nil)
		require.ErrorContains(t, err, "[bad-proposal]")
		sub.Close()
	}
}

func TestAProposalFollowsTheAccountAsItIsNow(t *testing.T) {
	w := newWorld(t)
	cold := w.signed(w.payment(), common.Address{}, w.alice)
	signers := w.team()
	w.submitIsRefused(cold, journal.CodeWrongSigner)

	p := w.signed(w.payment(), w.bob.Address(), signers...)
	w.sender.Chain = "another run"
	w.submitIsRefused(p, journal.CodeBadProposal)
	w.sender.Chain = ""
	w.SetMultiSig(w.alice.Address(), nil)
	w.submitIsRefused(p, journal.CodeWrongSigner)
}

func TestAnAPIWalletLeadsAndDoesNotCount(t *testing.T) {
	w := newWorld(t)
	signers := w.team()
	wallet := must(evm.ParseKey("0x" + string(bytes.Repeat([]byte("17"), 32))))
	require.NoError(t, w.AddAPIWallet(w.bob.Address(), wallet.Address()))
	w.Activate(wallet.Address())
	p := w.signed(w.payment(), wallet.Address(), signers...)
	require.ErrorContains(t, p.Sign(t.Context(), wallet), "not an authorised signer")
	require.Equal(t, bridge.Arrived, must(w.Submit(t.Context(), p, journal.SubmitOptions{Leader: wallet}, nil)).Status)
}

// Another copy of the file may be in another node's mempool, or may have been bumped there.
func TestANodesRejectionDoesNotFailAProposedTransaction(t *testing.T) {
	w := newWorld(t)
	p := w.signed(w.request(bridge.ToCore, "2", "PURR"), common.Address{}, w.alice)
	var back atomic.Bool
	second := w.behind(func(rw http.ResponseWriter, body []byte) bool {
		var call struct{ ID json.RawMessage }
		rejects := !back.Load() && bytes.Contains(body, []byte("eth_sendRawTransaction"))
		if rejects && json.Unmarshal(body, &call) == nil {
			_, _ = fmt.Fprintf(rw, `{"jsonrpc":"2.0","id":%s,"error":{"code":-32000,"message":"replacement transaction underpriced"}}`, call.ID)
		}
		return rejects
	})
	second.sender.Timeout = 50 * time.Millisecond
	_, err := second.submit(p)
	require.ErrorAs(t, err, new(*journal.PendingError))
	require.ErrorContains(t, err, "underpriced")

	require.Equal(t, bridge.Arrived, must(w.submit(p)).Status)
	back.Store(true)
	second.sender.Timeout = 0
	transfer, _ := second.submit(p)
	require.Equal(t, journal.StepConfirmed, must(second.sender.Resume(t.Context(), transfer.Operation)).Record().Steps[0].State)
	w.holds(w.alice.Address(), "PURR", "10002", "9998")
}

func TestWhatCoreIsReportedToRejectIsWarnedOf(t *testing.T) {
	w := newWorld(t)
	warnings := func(plan *bridge.Plan) (text string) {
		for _, f := range plan.Findings {
			if f.Code == bridge.CodeNoRoute && f.Severity == journal.Warning {
				text += f.Message
			}
		}
		return text
	}
	withData := func(gas uint64, size int) bridge.Request {
		r := w.request(bridge.ToEVM, "5", "USDC")
		r.Data = &bridge.Data{Chain: new(uint32(3)), GasLimit: gas, Payload: make([]byte, size)}
		return r
	}
	for _, r := range []bridge.Request{withData(1_000_000, 1024), w.request(bridge.ToEVM, "10000000", "USDC"), w.request(bridge.ToEVM, "10000001", "PURR")} {
		require.Empty(t, warnings(must(w.Plan(t.Context(), r))))
	}
	for want, r := range map[string]bridge.Request{
		"gas limit above 1000000": withData(1_000_001, 0), "more than 1024 bytes": withData(0, 1025), "more than 10000000 USDC": w.request(bridge.ToEVM, "10000000.01", "USDC"),
	} {
		require.Contains(t, warnings(must(w.Plan(t.Context(), r))), want)
	}

	w.team()
	plan, p, err := w.Propose(t.Context(), w.request(bridge.ToEVM, "2", "PURR"), w.bob.Address())
	require.NoError(t, err)
	require.Contains(t, warnings(plan), "reported to reject a multi-sig")
	require.NoError(t, errors.Join(p.Sign(t.Context(), w.Accounts[1]), p.Sign(t.Context(), w.Accounts[2])))
	_, err = w.behind(func(rw http.ResponseWriter, body []byte) bool {
		sends := bytes.Contains(body, []byte(`"signature"`))
		if sends {
			_, _ = rw.Write([]byte(`{"status":"err","response":"Multi-sig user cannot transfer token to EVM"}`))
		}
		return sends
	}).submit(p)
	require.ErrorAs(t, err, new(*journal.FailedError))
	require.NotContains(t, err.Error(), "acts only through its signers")
}
