package journal

import (
	"bufio"
	"context"
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/evm"
)

// person is a signer that counts how often it is asked, and lets a test act
// while it works.
type person struct {
	evm.Signer
	meanwhile func()
	asked     atomic.Int32
}

func (p *person) SignHash(ctx context.Context, hash common.Hash) ([65]byte, error) {
	p.asked.Add(1)
	p.meanwhile()
	return p.Signer.SignHash(ctx, hash)
}

// requireUnused asserts that nothing is stored under the id "slow".
func (f *fixture) requireUnused() {
	f.Helper()
	records, err := f.sender(nil).Journal.List(f.Context(), Filter{Key: "slow"})
	require.NoError(f, err)
	require.Empty(f, records)
}

// payOutside sends a transaction of the payer's as another wallet would.
func (f *fixture) payOutside() {
	client := evm.NewClient(f.net.Network)
	tx, err := client.Prepare(f.Context(), f.payer.Address(), evm.Call{To: &payee, Value: big.NewInt(3e18)})
	require.NoError(f, err)
	signed, err := tx.Sign(f.Context(), f.payer)
	require.NoError(f, err)
	require.NoError(f, client.SendTransaction(f.Context(), signed))
	_, err = client.WaitReceipt(f.Context(), signed.Hash())
	require.NoError(f, err)
}

func TestTheJournalIsFreeWhileASignerWorks(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		s := f.sender(nil)
		_, err := pay(f.Context(), s, chain, "slow", &person{Signer: f.payer, meanwhile: func() {
			for i, other := range []*Sender{s, f.sender(nil)} { // a goroutine, and a process
				_, err := pay(f.Context(), other, chain, fmt.Sprint(i), f.net.Accounts[1])
				require.NoError(f, err)
			}
		}})
		require.NoError(f, err)
		f.requirePaid(chain, "3")
	})
}

func TestEachStepIsSignedOnceUnderContention(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		const ids = 6
		var busy atomic.Int32
		var overlapped atomic.Bool
		signer := &person{Signer: f.payer, meanwhile: func() {
			if busy.Add(1) > 1 {
				overlapped.Store(true)
			}
			time.Sleep(30 * time.Millisecond)
			busy.Add(-1)
		}}
		var all errgroup.Group
		for i := range 3 * ids {
			s := f.sender(nil)
			s.Settle = time.Minute
			all.Go(func() error {
				_, err := pay(f.Context(), s, chain, fmt.Sprint(i%ids), signer)
				return err
			})
		}
		require.NoError(f, all.Wait())
		require.EqualValues(f, ids, signer.asked.Load())
		require.False(f, overlapped.Load())
		f.requirePaid(chain, fmt.Sprint(ids))
	})
}

// An older hlevm takes no turn to sign, as if it had lock files of its own.
func TestASignatureThatLostTheRaceIsNeverSent(t *testing.T) {
	for _, rivalKey := range []string{"slow", "other"} {
		t.Run(rivalKey, func(t *testing.T) {
			onBothChains(t, func(f *fixture, chain Chain) {
				older := f.sender(nil)
				older.Journal.locks = f.TempDir()
				var rival *Operation
				signer := &person{Signer: f.payer, meanwhile: func() {
					var err error
					rival, err = pay(f.Context(), older, chain, rivalKey, f.payer)
					require.NoError(f, err)
				}}
				op, err := pay(f.Context(), f.sender(nil), chain, "slow", signer)
				require.EqualValues(f, 1, signer.asked.Load())
				switch {
				case rivalKey == "slow":
					require.NoError(f, err)
					require.Equal(f, rival.Record(), op.Record())
					f.requirePaid(chain, "1")
				case chain == EVM:
					requireRefused(f, err, CodeUnresolved)
					require.ErrorContains(f, err, "changed from 0 to 1")
					require.EqualValues(f, 1, f.net.Usage().Calls["eth_sendRawTransaction"])
					f.requireUnused()
				default: // two Core actions do not compete for a nonce
					require.NoError(f, err)
					f.requirePaid(chain, "2")
				}
			})
		})
	}
}

func TestChecksRunAgainAfterASlowSigner(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		var findings Findings
		var failure error
		try := func(recheckAfter time.Duration, meanwhile func()) error {
			findings, failure = nil, nil
			s := f.sender(nil)
			s.RecheckAfter = recheckAfter
			op, err := s.Begin(f.Context(), Intent{Key: "slow", Kind: "pay"})
			require.NoError(f, err)
			op.SetRecheck(func(context.Context) (Findings, error) { return findings, failure })
			return finish(f.Context(), op, chain, &person{Signer: f.payer, meanwhile: meanwhile})
		}
		drain := func() { findings.Add(Refusal, "drained", "the reserve is gone") }
		requireRefused(f, try(time.Nanosecond, drain), "drained")
		requireRefused(f, try(time.Nanosecond, func() { failure = errLost }), CodeStale)
		f.requireUnused()
		f.requirePaid(chain, "0")

		require.NoError(f, try(time.Hour, drain), "a quick signer needs no second check")
		f.requirePaid(chain, "1")
	})
}

func TestNobodyIsAskedToSignWhatFailsAfterTheWait(t *testing.T) {
	f := newFixture(t)
	s := f.sender(nil)
	s.RecheckAfter = time.Nanosecond
	op, err := s.Begin(t.Context(), Intent{Kind: "pay"})
	require.NoError(t, err)
	op.SetRecheck(func(context.Context) (Findings, error) { return Findings{{Code: "drained", Severity: Refusal}}, nil })
	signer := &person{Signer: f.payer, meanwhile: func() {}}
	requireRefused(t, finish(t.Context(), op, Core, signer), "drained")
	require.Zero(t, signer.asked.Load())
}

func TestATransactionIsPreparedAgainAfterASlowSigner(t *testing.T) {
	for code, meanwhile := range map[Code]func(*fixture){
		CodeUnresolved: (*fixture).payOutside,
		CodeGasShort:   func(f *fixture) { f.setFunds(EVM, "0.5") },
		CodeReverts:    func(f *fixture) { f.net.SetCode(payee, []byte{0x5f, 0x5f, 0xfd}) }, // revert(0, 0)
	} {
		t.Run(string(code), func(t *testing.T) {
			f := newFixture(t)
			s := f.sender(nil)
			s.RecheckAfter = time.Nanosecond
			_, err := pay(t.Context(), s, EVM, "slow", &person{Signer: f.payer, meanwhile: func() { meanwhile(f) }})
			requireRefused(t, err, code)
			f.requireUnused()
		})
	}
}

func TestASignatureThatWentOutOfDateIsDiscarded(t *testing.T) {
	for want, meanwhile := range map[string]func(*fixture){
		"the base fee has risen to 9 gwei": func(f *fixture) { f.net.SetBaseFees(9e9, 9e9) },
		"was signed with 21000":            func(f *fixture) { f.net.SetCode(payee, []byte{0x60, 1, 0x5f, 0x55}) }, // sstore(0, 1)
	} {
		t.Run(want, func(t *testing.T) {
			f := newFixture(t)
			s := f.sender(nil)
			s.RecheckAfter = time.Nanosecond
			_, err := pay(t.Context(), s, EVM, "slow", &person{Signer: f.payer, meanwhile: func() { meanwhile(f) }})
			requireRefused(t, err, CodeStale)
			require.ErrorContains(t, err, want)
			f.requireUnused()

			_, err = pay(t.Context(), s, EVM, "slow", f.payer)
			require.NoError(t, err)
			f.requirePaid(EVM, "1")
		})
	}
}

func TestAPlansGasIsSimulatedAgainAfterASlowSigner(t *testing.T) {
	f := newFixture(t)
	s := f.sender(nil)
	s.RecheckAfter = time.Nanosecond
	send := func(code ...byte) error {
		op, err := s.Begin(t.Context(), Intent{Key: "slow", Kind: "pay"})
		require.NoError(t, err)
		signer := &person{Signer: f.payer, meanwhile: func() { f.net.SetCode(payee, code) }}
		_, err = op.SendEVM(t.Context(), "pay", signer, evm.Call{To: &payee, Gas: 30000})
		return err
	}
	requireRefused(t, send(0x60, 1, 0x5f, 0x55), CodeStale) // sstore(0, 1)
	f.requireUnused()
	require.ErrorAs(t, send(0x5f, 0x5f, 0xfd), new(*FailedError), "a call with its own gas is sent although it reverts")
}

func TestGasSignedForABigBlockMustStillFit(t *testing.T) {
	d := evmDraft{signedGas: 3_300_000, prepared: evm.Tx{BigBlocks: true}}
	require.NoError(t, d.checkSignedGas(3_000_000))
	d.prepared.BigBlocks = false
	require.ErrorContains(t, d.checkSignedGas(3_000_000), "now uses small blocks")
}

func TestACoreNonceOutlivesASlowSigner(t *testing.T) {
	sender := newFixture(t).sender(nil)
	after := func(wait time.Duration) error {
		return (&coreDraft{sender: sender, signed: uint64(time.Now().Add(-wait).UnixMilli())}).read(t.Context())
	}
	require.NoError(t, after(24*time.Hour))
	requireRefused(t, asRefusal(after(48*time.Hour)), CodeStale)
}

// refuser is a signer whose owner says no.
type refuser struct{ evm.Signer }

func (refuser) SignHash(context.Context, common.Hash) ([65]byte, error) { return [65]byte{}, errLost }

func TestASignersFailureIsARefusalUntilSomethingIsSent(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		_, err := pay(f.Context(), f.sender(nil), chain, "slow", refuser{f.payer})
		requireRefused(f, err, CodeSignerFailed)
		require.ErrorIs(f, err, errLost)
		f.requireUnused()

		op, err := f.sender(nil).Begin(f.Context(), Intent{Kind: "steps"})
		require.NoError(f, err)
		_, err = op.SendEVM(f.Context(), "first", f.payer, oneHYPE)
		require.NoError(f, err)
		err = finish(f.Context(), op, chain, refuser{f.payer})
		require.ErrorAs(f, err, new(*PendingError))
		require.ErrorIs(f, err, errLost)
		require.NotContains(f, err.Error(), "Nothing was sent")
	})
}

func TestAnOperationAbandonedWhileItsSignerWorksSendsNoMore(t *testing.T) {
	f := newFixture(t)
	op, err := f.sender(nil).Begin(t.Context(), Intent{Kind: "steps"})
	require.NoError(t, err)
	_, err = op.SendEVM(t.Context(), "first", f.payer, oneHYPE)
	require.NoError(t, err)
	_, err = op.SendEVM(t.Context(), "second", &person{Signer: f.payer, meanwhile: func() {
		same, err := f.sender(nil).Resume(t.Context(), 1)
		require.NoError(t, err)
		require.NoError(t, same.Abandon(t.Context()))
	}}, oneHYPE)
	require.ErrorIs(t, err, ErrAbandoned)
	f.requirePaid(EVM, "1")
}

// hangs makes the second process of a test stop in its signer, and say so.
func hangs(key evm.Signer) evm.Signer {
	return &person{Signer: key, meanwhile: func() {
		fmt.Println("signing")
		time.Sleep(time.Hour)
	}}
}

func TestAKilledSignerBlocksNobody(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		cmd := exec.CommandContext(f.Context(), os.Args[0], "pay", f.net.Network.API, f.path, string(chain), "slow")
		cmd.Env = append(os.Environ(), "PAYER="+f.payer.PrivateKey, "HANG=1")
		out, err := cmd.StdoutPipe()
		require.NoError(f, err)
		require.NoError(f, cmd.Start())
		_, err = bufio.NewReader(out).ReadString('\n')
		require.NoError(f, err)

		s := f.sender(nil)
		ctx, cancel := context.WithTimeout(f.Context(), 100*time.Millisecond)
		defer cancel()
		_, err = s.signingTurn(ctx, f.payer.Address())
		require.ErrorContains(f, err, "another operation is signing for "+f.payer.Address().Hex())

		require.NoError(f, cmd.Process.Kill())
		require.Error(f, cmd.Wait())
		_, err = pay(f.Context(), s, chain, "slow", f.payer)
		require.NoError(f, err)
		f.requirePaid(chain, "1")
	})
}

func TestLock(t *testing.T) {
	f := newFixture(t)
	release, err := f.sender(nil).Lock(t.Context(), f.payer.Address(), "allowance")
	require.NoError(t, err)

	alias := filepath.Join(t.TempDir(), "alias")
	require.NoError(t, os.Symlink(f.path, alias))
	f.path = alias
	s := f.sender(nil)
	s.Timeout = time.Millisecond
	try := func(account common.Address, name string) error {
		release, err := s.Lock(t.Context(), account, name)
		if err == nil {
			release()
		}
		return err
	}
	requireRefused(t, try(f.payer.Address(), "allowance"), CodeUnresolved)
	require.NoError(t, try(f.payer.Address(), "block type"))
	require.NoError(t, try(payee, "allowance"))
	release()
	require.NoError(t, try(f.payer.Address(), "allowance"))
}
