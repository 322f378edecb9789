package journal

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

func TestBytesAreStoredBeforeTheyAreSent(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		reader := f.sender(nil).Journal
		sends := 0
		op, err := pay(f.Context(), f.sender(func(body string, pass func() (*http.Response, error)) (*http.Response, error) {
			if isSend(body) {
				records, err := reader.List(f.Context(), Filter{State: Unresolved})
				require.NoError(f, err)
				stored := records[0].Steps[0].payload
				require.True(f, body == string(stored) || strings.Contains(body, fmt.Sprintf(`"0x%x"`, stored)))
				sends++
			}
			return pass()
		}), chain, "", f.payer)
		require.NoError(f, err)
		require.Equal(f, 1, sends)
		require.Equal(f, Done, op.Record().State)
		f.requirePaid(chain, "1")
	})
}

func TestResumeAfterACrash(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		for i, delivered := range []bool{false, true} {
			f.crash(chain, "", delivered)
			_, err := pay(f.Context(), f.sender(nil), chain, "", f.payer)
			requireRefused(f, err, CodeUnresolved)

			op, err := f.resume(chain, int64(i+1), nil)
			require.NoError(f, err)
			require.Len(f, op.Record().Steps, 1)
			f.requirePaid(chain, fmt.Sprint(i+1))
		}
	})
}

func TestEveryPaymentIsMadeOnceOverABadNetwork(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		const payments = 25
		random := rand.New(rand.NewPCG(1, 2))
		var die context.CancelFunc
		faults := 0
		s := f.sender(func(_ string, pass func() (*http.Response, error)) (*http.Response, error) {
			roll := random.IntN(12)
			if roll > 3 {
				return pass()
			}
			if faults++; roll%2 == 0 {
				discard(pass)
			}
			if random.IntN(3) > 0 {
				die()
			}
			if roll < 2 {
				return reply(http.StatusBadGateway, "<html>")
			}
			return nil, errLost
		})
		for i := range payments {
			for tries, done := 0, false; !done; tries++ {
				require.Less(f, tries, 100)
				ctx, cancel := context.WithCancel(f.Context())
				die = cancel
				_, err := pay(ctx, s, chain, fmt.Sprint("invoice-", i), f.payer)
				require.NotErrorAs(f, err, new(*FailedError))
				done = err == nil
				cancel()
			}
		}
		require.Greater(f, faults, payments/2)
		f.requirePaid(chain, fmt.Sprint(payments))
	})
}

// TestMain is also the second process of the tests that need one.
func TestMain(m *testing.M) {
	if len(os.Args) != 6 || os.Args[1] != "pay" {
		os.Exit(testenv.Main(m))
	}
	n := network.Devnet()
	n.API, n.RPC = os.Args[2], os.Args[2]+"/evm"
	key, err := evm.ParseKey(os.Getenv("PAYER"))
	if err != nil {
		panic(err)
	}
	var signer evm.Signer = key
	if os.Getenv("HANG") != "" {
		signer = hangs(key)
	}
	s, err := openSender(context.Background(), n, os.Args[3], nil)
	if err == nil {
		s.Settle = time.Minute
		_, err = pay(context.Background(), s, Chain(os.Args[4]), os.Args[5], signer)
	}
	if err != nil {
		panic(err)
	}
}

func TestProcessesShareAJournal(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		var processes errgroup.Group
		for i := range 9 {
			processes.Go(func() error {
				cmd := exec.Command(os.Args[0], "pay", f.net.Network.API, f.path, string(chain), fmt.Sprint("id-", i%3))
				cmd.Env = append(os.Environ(), "PAYER="+f.payer.PrivateKey)
				if out, err := cmd.CombinedOutput(); err != nil {
					return fmt.Errorf("%w: %s", err, out)
				}
				return nil
			})
		}
		require.NoError(f, processes.Wait())
		f.requirePaid(chain, "3")
	})
}

func TestAUsedNonceIsNotTakenForSuccess(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		f.crash(chain, "", false)
		s := f.sender(nil)
		records, err := s.Journal.List(f.Context(), Filter{})
		require.NoError(f, err)
		if nonce := records[0].Steps[0].Nonce; chain == EVM {
			f.net.SetNonce(f.payer.Address(), nonce+1)
		} else {
			other, err := hypercore.Sign(f.Context(), f.net.Network, f.payer, hypercore.EVMUserModify{}, hypercore.Envelope{Nonce: hypercore.Nonce(nonce)})
			require.NoError(f, err)
			_, err = s.Core.Send(f.Context(), other)
			require.NoError(f, err)
		}

		op, err := f.resume(chain, 1, nil)
		require.ErrorContains(f, err, "nonce")
		require.Equal(f, map[Chain]State{Core: Failed, EVM: Unresolved}[chain], op.Record().State)
		f.requirePaid(chain, "0")
	})
}

func TestARejectedResendIsNotTakenForFailure(t *testing.T) {
	for _, text := range []string{"Insufficient balance for token transfer", "Invalid nonce: nonce too low 1 < 2"} {
		t.Run(text, func(t *testing.T) {
			f := newFixture(t)
			f.crash(Core, "", true)
			_, err := f.resume(Core, 1, func(body string, pass func() (*http.Response, error)) (*http.Response, error) {
				if isSend(body) {
					return reply(http.StatusOK, `{"status":"err","response":"`+text+`"}`)
				}
				return pass()
			})
			require.NoError(t, err)
			f.requirePaid(Core, "1")
		})
	}
}

func TestAProxyThatSendsTwice(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		f.setFunds(chain, "1.5")
		_, err := pay(f.Context(), f.sender(func(_ string, pass func() (*http.Response, error)) (*http.Response, error) {
			discard(pass)
			return pass()
		}), chain, "", f.payer)
		require.NoError(f, err)
		f.requirePaid(chain, "1")
	})
}

func TestALateEffectIsWaitedFor(t *testing.T) {
	f := newFixture(t)
	f.crash(Core, "", true)
	s := f.sender(nil)
	s.Settle = time.Hour
	op, err := s.Resume(t.Context(), 1)
	require.NoError(t, err)

	step, err := op.SendCore(t.Context(), "pay", nil, nil, nil)
	require.ErrorAs(t, err, new(*PendingError), "with no witness, nobody can tell")
	require.Equal(t, StepUncertain, step.State)
	require.ErrorAs(t, op.Fail(t.Context(), "impatience"), new(*PendingError))

	looks := 0
	step, err = op.SendCore(t.Context(), "pay", nil, nil, func(context.Context, Step) (bool, error) {
		looks++
		return looks == 4, nil
	})
	require.NoError(t, err)
	require.Equal(t, StepConfirmed, step.State)
}

func TestAFirstRejectionIsFinal(t *testing.T) {
	onBothChains(t, func(f *fixture, chain Chain) {
		limited := false
		s := f.sender(func(body string, pass func() (*http.Response, error)) (*http.Response, error) {
			if isSend(body) && !limited { // a 429 proves that nothing was delivered, so it leaves no doubt
				limited = true
				f.setFunds(chain, "0")
				return reply(http.StatusTooManyRequests, "")
			}
			return pass()
		})
		s.Settle = time.Hour
		_, err := pay(f.Context(), s, chain, "once", f.payer)
		require.ErrorAs(f, err, new(*FailedError))
		require.ErrorContains(f, err, "nsufficient")

		f.setFunds(chain, "5")
		_, err = pay(f.Context(), s, chain, "once", f.payer)
		require.ErrorAs(f, err, new(*FailedError), "an id keeps its outcome")
		_, err = pay(f.Context(), s, chain, "", f.payer)
		require.NoError(f, err)
		f.requirePaid(chain, "1")
	})
}

func TestAnUnsentTransactionKeepsItsNonce(t *testing.T) {
	f := newFixture(t)
	f.crash(EVM, "first", false)
	_, err := pay(t.Context(), f.sender(nil), EVM, "second", f.payer)
	requireRefused(t, err, CodeUnresolved)
	require.ErrorContains(t, err, "operation 1 holds nonce")
	require.Zero(t, f.net.Usage().Calls["eth_sendRawTransaction"])

	first, err := f.resume(EVM, 1, nil)
	require.NoError(t, err)
	second, err := pay(t.Context(), f.sender(nil), EVM, "second", f.payer)
	require.NoError(t, err)
	require.Equal(t, first.Record().Steps[0].Nonce+1, second.Record().Steps[0].Nonce)
	f.requirePaid(EVM, "2")
}

func TestAnOldUnsentTransactionIsNotSentUnasked(t *testing.T) {
	f := newFixture(t)
	f.crash(EVM, "first", false)
	f.age(time.Hour)
	s := f.sender(nil)
	_, err := pay(t.Context(), s, EVM, "second", f.payer)
	requireRefused(t, err, CodeUnresolved)

	first, err := s.Resume(t.Context(), 1)
	require.NoError(t, err)
	require.NoError(t, first.Abandon(t.Context()))
	_, err = f.resume(EVM, 1, nil)
	require.ErrorIs(t, err, ErrAbandoned)
	second, err := pay(t.Context(), s, EVM, "second", f.payer)
	require.NoError(t, err)
	require.Equal(t, first.Record().Steps[0].Nonce, second.Record().Steps[0].Nonce)
	f.requirePaid(EVM, "1")
}

func TestAMissingReceiptProvesNothing(t *testing.T) {
	f := newFixture(t)
	f.crash(EVM, "", true)
	for range 2 {
		_, err := f.resume(EVM, 1, func(body string, pass func() (*http.Response, error)) (*http.Response, error) {
			if strings.Contains(body, "eth_getTransactionReceipt") && strings.Contains(body, "eth_chainId") {
				return reply(http.StatusOK, `[{"id":1,"result":"0x3e6"},{"id":2,"result":"0x1"},{"id":3,"result":null}]`)
			}
			if strings.Contains(body, "eth_getTransactionReceipt") {
				return reply(http.StatusOK, `[{"id":1,"result":"0x1"},{"id":2,"result":null}]`)
			}
			return pass()
		})
		require.ErrorAs(t, err, new(*PendingError))
		require.ErrorContains(t, err, "archive node")
		time.Sleep(25 * time.Millisecond) // at least Settle
	}
	_, err := f.resume(EVM, 1, nil)
	require.NoError(t, err)
}

func TestTheNonceWindow(t *testing.T) {
	f := newFixture(t)
	require.NoError(t, f.net.SetMining(devnet.OnDemand))
	s := f.sender(nil)
	s.Timeout = time.Nanosecond
	for i := range evm.NonceWindow {
		_, err := pay(t.Context(), s, EVM, fmt.Sprint(i), f.payer)
		require.ErrorAs(t, err, new(*PendingError))
	}
	_, err := pay(t.Context(), s, EVM, "ninth", f.payer)
	requireRefused(t, err, CodeNonceWindow)
	_, err = f.net.Mine()
	require.NoError(t, err)
	f.requirePaid(EVM, "8")
}

func TestStepsRevertAndAreRetried(t *testing.T) {
	f := newFixture(t)
	s := f.sender(nil)
	op, err := s.Begin(t.Context(), Intent{Key: "steps", Kind: "steps"})
	require.NoError(t, err)
	_, err = op.SendEVM(t.Context(), "first", f.payer, oneHYPE)
	require.NoError(t, err)
	_, err = op.SendEVM(t.Context(), "second", nil, evm.Call{})
	require.ErrorIs(t, err, ErrNeedsKey)

	f.net.SetCode(payee, []byte{0x5f, 0x5f, 0xfd}) // revert(0, 0)
	_, err = op.SendEVM(t.Context(), "second", f.payer, oneHYPE)
	requireRefused(t, err, CodeReverts)
	require.ErrorAs(t, op.End(t.Context(), err), new(*PendingError), "the first step was sent")
	step, err := op.SendEVM(t.Context(), "second", f.payer, evm.Call{To: &payee, Value: big.NewInt(1e18), Gas: 50_000})
	require.ErrorContains(t, err, "execution reverted")
	require.Equal(t, StepFailed, step.State)
	require.NotNil(t, step.Receipt)

	f.net.SetCode(payee, nil)
	op, err = f.sender(nil).Resume(t.Context(), op.Record().ID)
	require.NoError(t, err)
	for _, name := range []string{"first", "second"} {
		require.NoError(t, op.Retry(t.Context(), name))
		step, err = op.SendEVM(t.Context(), name, f.payer, oneHYPE)
		require.NoError(t, err)
		require.Equal(t, step.TxHash, step.Receipt.TxHash)
	}
	require.Len(t, op.Record().Steps, 3)
	f.requirePaid(EVM, "2")
}

func TestBigBlocksOnAndBack(t *testing.T) {
	f := newFixture(t)
	large := evm.Call{To: &payee, Value: big.NewInt(1e18), Gas: 5_000_000}
	for range 2 { // the second run finds every step done
		op, err := f.sender(nil).Begin(t.Context(), Intent{Key: "deploy", Kind: "deploy"})
		require.NoError(t, err)
		if !op.Stored() {
			_, err = op.SendEVM(t.Context(), "large", f.payer, large)
			requireRefused(t, err, CodeBlockType)
		}
		_, err = op.SetBigBlocks(t.Context(), "on", f.payer, true)
		require.NoError(t, err)
		_, err = op.SendEVM(t.Context(), "large", f.payer, large)
		require.NoError(t, err)
		_, err = op.SetBigBlocks(t.Context(), "off", f.payer, false)
		require.NoError(t, err)
	}
	f.requirePaid(EVM, "1")
}

func TestRequestsOfOneTransaction(t *testing.T) {
	f := newFixture(t)
	_, err := pay(t.Context(), f.sender(nil), EVM, "", f.payer)
	require.NoError(t, err)
	usage := f.net.Usage()
	require.EqualValues(t, 2+usage.Calls["eth_getTransactionReceipt"], usage.RPCRequests)
	require.Zero(t, usage.APIWeight)
}
