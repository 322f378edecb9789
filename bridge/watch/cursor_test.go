package watch

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/devnet"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

func TestOneWatcherAtATimeHasACursor(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	stop := s.watch()
	link := filepath.Join(t.TempDir(), "link")
	require.NoError(t, os.Symlink(s.config.Cursor, link))
	for _, s.config.Cursor = range []string{s.config.Cursor, link} {
		require.ErrorIs(t, Run(t.Context(), s.config, s.collect), ErrCursorInUse)
	}
	stop()
	s.watch()
	s.expectNoMore()
	must(os.Readlink(link))
}

func TestAccountsComeAndGoWithNothingMissedOrRepeated(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	ann, carl, dora := s.ann.Address(), s.Accounts[2].Address(), s.Accounts[3].Address()
	pay := func(to common.Address, amount string) {
		s.bob.OnEVM(to, amount, "PURR")
		s.bob.OnCore(to, amount, "PURR")
	}
	expect := func(to common.Address, amount string) {
		t.Helper()
		a, b := s.next(), s.next()
		require.ElementsMatch(t, []string{"evm in " + amount + " PURR", "core in " + amount + " PURR"}, []string{summary(a), summary(b)})
		require.Equal(t, []common.Address{to, to}, []common.Address{a.Account, b.Account})
	}
	watch := func(accounts ...common.Address) func() {
		s.config.Accounts = accounts
		return s.watch()
	}
	pay(dora, "1")
	pay(carl, "1")
	s.pass(10)
	stop := watch(ann, ann)
	pay(ann, "2")
	expect(ann, "2")
	stop()

	// An added account starts where the cursor stopped, and a removed one keeps its place.
	pay(carl, "3")
	pay(ann, "4")
	s.pass(24 * 3600)
	stop = watch(carl)
	expect(carl, "3")
	stop()
	require.Contains(t, s.log.String(), "1 of the cursor's accounts are not watched now")
	stop = watch(carl, ann)
	expect(ann, "4")
	s.expectNoMore()
	stop()

	// A time to start at concerns only the accounts that are new.
	s.config.Since = time.Now().Add(-time.Hour)
	watch(ann, carl, dora)
	expect(dora, "1")
	s.expectNoMore()
}

func TestACursorOfAnotherChainIsRefused(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.bob.OnEVM(s.ann.Address(), "1", "HYPE")
	s.watch()()
	other := devnet.New(t)
	for range 3 {
		must(other.Mine())
	}
	s.config.Network = other.Network
	require.ErrorIs(t, Run(t.Context(), s.config, s.collect), errOtherChain)

	s.pass(24 * 3600)
	s.config.Network, s.config.Cursor = s.Network, s.config.Cursor+"2"
	s.watch()()
	s.config.Network = other.Network
	require.ErrorContains(t, Run(t.Context(), s.config, s.collect), "is ahead of Core's clock")
}

func TestARevertStopsTheWatcherAndSpendsItsCursor(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	snapshot := must(s.Snapshot())
	require.NoError(t, s.AdvanceTime(600))
	ctx, cancel := context.WithTimeout(t.Context(), patienceOfTests)
	defer cancel()

	// No block is undone, and Core's clock falls 10 minutes behind the cursor.
	config := s.config
	config.OnReady = func() { require.NoError(t, s.Revert(snapshot)) }
	require.ErrorIs(t, run(ctx, config, s.collect, time.Millisecond), errReverted)
	require.ErrorIs(t, Run(ctx, s.config, s.collect), errReverted)

	s.config.Cursor += "2"
	s.watch()()
	s.watch()
	s.expectNoMore()
}

func TestBadCursorsAreRefusedAndLeftAlone(t *testing.T) {
	good := string(must(os.ReadFile("testdata/cursor-1.json")))
	open := func(text string) (*cursorFile, error) {
		path := filepath.Join(t.TempDir(), "cursor")
		require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
		f, err := openCursor(t.Context(), path, network.Devnet(), slog.New(slog.DiscardHandler))
		if err == nil {
			f.close()
		}
		require.Equal(t, text, string(must(os.ReadFile(path))))
		return f, err
	}
	f, err := open("\ufeff" + strings.ReplaceAll(good, "\n", "\r\n"))
	require.NoError(t, err)
	require.Equal(t, hypercore.LedgerCursor{Time: 1798189413892, Seen: []string{"1798189413892-1b9abf4bd9722ddbd42cf84d-0"}}, f.Accounts[0].Ledger)
	require.Equal(t, "crossing to_core 25 THIN unconfirmed +evm", summary(f.Waiting[0].Event))

	for text, want := range map[string]string{
		good[:len(good)/2]:   "damaged or is no cursor",
		`{"name":"package"}`: "not a watcher's cursor",
		strings.Replace(good, `"version": 1`, `"version": 2`, 1):        "has version 2",
		strings.Replace(good, `"devnet"`, `"mainnet"`, 1):               `belongs to the network "mainnet"`,
		strings.Replace(good, `"ledger"`, `"leger"`, 1):                 `unknown field "leger"`,
		strings.Replace(good, `"to_core"`, `"to_evm"`, 1):               "waiting crossing 1 is incomplete",
		strings.Replace(good, `"accounts": [`, `"accounts": [null,`, 1): "account 1 lacks its place",
	} {
		_, err := open(text)
		require.ErrorContains(t, err, want)
	}
	_, err = openCursor(t.Context(), t.TempDir(), network.Devnet(), nil)
	require.ErrorContains(t, err, "not a plain file")
}
