package journal

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/big"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

// fixture is a devnet and a journal, in which the first account pays a payee
// one PURR on Core or one HYPE on the EVM.
type fixture struct {
	*testing.T
	net   *devnet.Devnet
	path  string
	payer devnet.Account
}

var payee = common.HexToAddress("0x00000000000000000000000000000000000beef1")

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	d := devnet.New(t)
	d.Activate(payee)
	return &fixture{T: t, net: d, path: filepath.Join(t.TempDir(), "state ?#%", "journal.db"), payer: d.Accounts[0]}
}

// fault decides a request's fate. pass delivers it.
type fault func(body string, pass func() (*http.Response, error)) (*http.Response, error)

func (f fault) RoundTrip(r *http.Request) (*http.Response, error) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return nil, err
	}
	return f(string(body), func() (*http.Response, error) {
		again := r.Clone(r.Context())
		again.Body = io.NopCloser(bytes.NewReader(body))
		return http.DefaultTransport.RoundTrip(again)
	})
}

func isSend(body string) bool {
	return strings.Contains(body, `"signature"`) || strings.Contains(body, "eth_sendRawTransaction")
}

func reply(status int, body string) (*http.Response, error) {
	return &http.Response{StatusCode: status, Body: io.NopCloser(strings.NewReader(body))}, nil
}

var errLost = errors.New("connection reset")

func discard(pass func() (*http.Response, error)) {
	if response, err := pass(); err == nil {
		response.Body.Close()
	}
}

func openSender(ctx context.Context, n network.Network, path string, faulty fault) (*Sender, error) {
	client := &http.Client{}
	if faulty != nil {
		client.Transport = faulty
	}
	j, err := Open(ctx, path)
	return &Sender{
		Journal: j, Core: hypercore.NewClient(n, hypercore.WithHTTPClient(client)), EVM: evm.NewClient(n, evm.WithHTTPClient(client)),
		Poll: 2 * time.Millisecond, Settle: 20 * time.Millisecond,
	}, err
}

// sender opens the journal anew, as another process would.
func (f *fixture) sender(faulty fault) *Sender {
	s, err := openSender(f.Context(), f.net.Network, f.path, faulty)
	require.NoError(f, err)
	f.Cleanup(func() { require.NoError(f, s.Journal.Close()) })
	return s
}

// crash pays as a process that dies at its first send, before or after that is delivered.
func (f *fixture) crash(chain Chain, key string, delivered bool) {
	ctx, die := context.WithCancel(f.Context())
	defer die()
	_, err := pay(ctx, f.sender(func(body string, pass func() (*http.Response, error)) (*http.Response, error) {
		if !isSend(body) {
			return pass()
		}
		if delivered {
			discard(pass)
		}
		die()
		return nil, errLost
	}), chain, key, f.payer)
	require.ErrorAs(f, err, new(*PendingError))
}

var oneHYPE = evm.Call{To: &payee, Value: big.NewInt(1e18)}

func pay(ctx context.Context, s *Sender, chain Chain, key string, signer evm.Signer) (*Operation, error) {
	op, err := s.Begin(ctx, Intent{Key: key, Kind: "pay", Account: signer.Address(), Summary: "pay 1", Terms: chain})
	if err != nil {
		return nil, err
	}
	return op, finish(ctx, op, chain, signer)
}

func finish(ctx context.Context, op *Operation, chain Chain, signer evm.Signer) error {
	if chain == EVM {
		_, err := op.SendEVM(ctx, "pay", signer, oneHYPE)
		return op.End(ctx, err)
	}
	action, err := onePURR(ctx, op.sender.Core)
	if err == nil {
		_, err = op.SendCore(ctx, "pay", signer, action, inLedger(op.sender.Core))
	}
	return op.End(ctx, err)
}

func onePURR(ctx context.Context, core *hypercore.Client) (hypercore.Action, error) {
	meta, err := core.SpotMeta(ctx)
	if err != nil {
		return nil, err
	}
	purr, err := meta.Token("PURR")
	return hypercore.SendAsset{
		Destination: payee, SourceDex: hypercore.Spot, DestinationDex: hypercore.Spot,
		Token: purr.Ref(), Amount: hypercore.NewDecimal(big.NewInt(1), 0),
	}, err
}

func inLedger(core *hypercore.Client) Witness {
	return func(ctx context.Context, step Step) (bool, error) {
		updates, err := core.Ledger(ctx, step.Signer, step.Signed.Add(-time.Minute), time.Time{})
		return slices.ContainsFunc(updates, func(u hypercore.LedgerUpdate) bool {
			return u.Transfer != nil && uint64(u.Transfer.Nonce) == step.Nonce
		}), err
	}
}

// resume takes up an operation with no key.
func (f *fixture) resume(chain Chain, id int64, faulty fault) (*Operation, error) {
	op, err := f.sender(faulty).Resume(f.Context(), id)
	require.NoError(f, err)
	return op, finish(f.Context(), op, chain, nil)
}

func (f *fixture) requirePaid(chain Chain, want string) {
	f.Helper()
	got, err := f.net.CoreBalance(payee, "PURR")
	if chain == EVM {
		got, err = f.net.EVMBalance(payee, "HYPE")
	}
	require.NoError(f, err)
	require.Equal(f, want, got)
}

func (f *fixture) setFunds(chain Chain, amount string) {
	if chain == EVM {
		require.NoError(f, f.net.SetEVMBalance(f.payer.Address(), "HYPE", amount))
	} else {
		require.NoError(f, f.net.SetCoreBalance(f.payer.Address(), "PURR", amount))
	}
}

// age moves every step's signing back in time.
func (f *fixture) age(by time.Duration) {
	_, err := f.sender(nil).Journal.db.Exec(`UPDATE steps SET signed_ms = signed_ms - ?`, by.Milliseconds())
	require.NoError(f, err)
}

func onBothChains(t *testing.T, test func(f *fixture, chain Chain)) {
	for _, chain := range []Chain{Core, EVM} {
		t.Run(string(chain), func(t *testing.T) { test(newFixture(t), chain) })
	}
}

func requireRefused(t testing.TB, err error, code Code) {
	t.Helper()
	var refused *RefusedError
	require.ErrorAs(t, err, &refused)
	require.True(t, refused.Findings.Has(code), "%v", err)
}
