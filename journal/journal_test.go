package journal

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/network"
)

func TestAKeyIsForOneSetOfTerms(t *testing.T) {
	f := newFixture(t)
	s := f.sender(nil)
	early, err := s.Begin(t.Context(), Intent{Key: "k", Kind: "pay", Account: f.payer.Address(), Terms: EVM})
	require.NoError(t, err)
	_, err = pay(t.Context(), s, Core, "k", f.payer)
	require.NoError(t, err)

	require.ErrorIs(t, finish(t.Context(), early, EVM, f.payer), ErrConflict, "begun before the key was taken")
	_, err = pay(t.Context(), s, Core, "k", f.net.Accounts[1])
	require.ErrorIs(t, err, ErrConflict)
	f.requirePaid(Core, "1")
	f.requirePaid(EVM, "0")
}

func TestTheFirstToSignSetsTheDetails(t *testing.T) {
	f := newFixture(t)
	var ops []*Operation
	for i := range 2 {
		op, err := f.sender(nil).Begin(t.Context(), Intent{Key: "k", Kind: "pay"})
		require.NoError(t, err)
		require.NoError(t, op.SetDetails(t.Context(), i))
		ops = append(ops, op)
	}
	for _, op := range slices.Backward(ops) {
		require.NoError(t, finish(t.Context(), op, EVM, f.payer))
		details, err := Details[int](op.Record())
		require.NoError(t, err)
		require.Equal(t, 1, details)
	}
	f.requirePaid(EVM, "1")
}

func TestALikeOperationBlocksUnlessAllowed(t *testing.T) {
	f := newFixture(t)
	s := f.sender(nil)
	intent := Intent{Kind: "pay", Account: f.payer.Address(), Terms: Core}
	early, err := s.Begin(t.Context(), intent)
	require.NoError(t, err)
	f.crash(Core, "", false)
	requireRefused(t, finish(t.Context(), early, Core, f.payer), CodeUnresolved)

	_, err = pay(t.Context(), s, EVM, "", f.payer)
	require.NoError(t, err, "other terms")
	intent.Allow = []Code{CodeUnresolved}
	op, err := s.Begin(t.Context(), intent)
	require.NoError(t, err)
	require.NoError(t, finish(t.Context(), op, Core, f.payer))
}

func TestEqualOperationsClaimDifferentRecords(t *testing.T) {
	f := newFixture(t)
	for _, want := range []string{"b", "a", ""} {
		op, err := pay(t.Context(), f.sender(nil), Core, "", f.payer)
		require.NoError(t, err)
		for _, records := range [][]string{{"b", "a"}, {"a", "b"}, nil} {
			got, err := op.Claim(t.Context(), "arrival", records...)
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	}
}

func TestList(t *testing.T) {
	f := newFixture(t)
	s := f.sender(nil)
	for _, account := range f.net.Accounts[:2] {
		_, err := pay(t.Context(), s, EVM, "", account)
		require.NoError(t, err)
	}
	f.crash(Core, "k", false)
	for filter, want := range map[Filter][]int64{
		{}: {1, 2, 3}, {Last: 2}: {2, 3}, {State: Unresolved}: {3}, {Key: "k"}: {3}, {Account: f.payer.Address()}: {1, 3},
		{KindPrefix: "pa"}: {1, 2, 3}, {KindPrefix: "ay"}: nil, {Network: "mainnet"}: nil,
	} {
		records, err := s.Journal.List(t.Context(), filter)
		require.NoError(t, err)
		var ids []int64
		for _, r := range records {
			ids = append(ids, r.ID)
		}
		require.Equal(t, want, ids, "%+v", filter)
		printed, err := json.Marshal(records)
		require.NoError(t, err)
		require.NotContains(t, string(printed), "signature")
	}

	other := f.net.Network
	other.Name = "testnet"
	s.Core = hypercore.NewClient(other)
	_, err := s.Resume(t.Context(), 3)
	require.ErrorContains(t, err, "use --network devnet")
}

func TestAwaitGivesUpOnABrokenCheck(t *testing.T) {
	f := newFixture(t)
	op, err := pay(t.Context(), f.sender(nil), Core, "", f.payer)
	require.NoError(t, err)
	err = op.Await(t.Context(), "the tokens", func(context.Context) (bool, error) { return true, errLost })
	require.ErrorAs(t, err, new(*PendingError))
	require.ErrorIs(t, err, errLost)
}

func TestOnlyTheOwnerCanReadIt(t *testing.T) {
	f := newFixture(t)
	f.sender(nil)
	require.NoError(t, os.Chmod(f.path, 0o644))
	f.sender(nil)
	for path, want := range map[string]os.FileMode{f.path: 0o600, filepath.Dir(f.path): 0o700} {
		info, err := os.Stat(path)
		require.NoError(t, err)
		require.Equal(t, want, info.Mode().Perm())
	}
}

func TestOpenLeavesOtherFilesAlone(t *testing.T) {
	dir := t.TempDir()
	database := func(name, statements string) string {
		db, err := sql.Open("sqlite3", filepath.Join(dir, name))
		require.NoError(t, err)
		_, err = db.Exec(statements)
		require.NoError(t, errors.Join(err, db.Close()))
		return filepath.Join(dir, name)
	}
	notes := filepath.Join(dir, "notes.txt")
	require.NoError(t, os.WriteFile(notes, []byte("not a database, but dear to someone"), 0o644))
	for path, want := range map[string]string{
		notes: "not a database",
		database("index.db", "CREATE TABLE blocks (number)"):                               "not a journal",
		database("new.db", "PRAGMA application_id = 0x484c4a4e; PRAGMA user_version = 99"): "upgrade hlevm",
	} {
		before, err := os.ReadFile(path)
		require.NoError(t, err)
		_, err = Open(t.Context(), path)
		require.ErrorContains(t, err, want)
		require.ErrorContains(t, err, path)
		after, err := os.ReadFile(path)
		require.NoError(t, err)
		require.Equal(t, before, after)
	}
	_, err := Open(t.Context(), dir)
	require.ErrorContains(t, err, "not a regular file")
}

// Not parallel, as it swaps the list of migrations.
func TestMigrationKeepsOperations(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal.db")
	j, err := Open(t.Context(), path)
	require.NoError(t, err)
	_, err = j.db.Exec(`INSERT INTO operations VALUES (7, 'mainnet', 'k', 'pay', zeroblob(20), 'old', '1', 'null', 'done', '', 0)`)
	require.NoError(t, errors.Join(err, j.Close()))

	released := migrations
	defer func() { migrations = released }()
	migrations = append(slices.Clone(released), `UPDATE operations SET summary = 'half'; nonsense`)
	_, err = Open(t.Context(), path)
	require.ErrorContains(t, err, "upgrading to version")

	migrations[len(released)] = `UPDATE operations SET summary = summary || '+'`
	for range 2 {
		j, err = Open(t.Context(), path)
		require.NoError(t, err)
		records, err := j.List(t.Context(), Filter{})
		require.NoError(t, errors.Join(err, j.Close()))
		require.Equal(t, "old+", records[0].Summary)
	}
}

func TestOnlyARefusalCanBeAllowed(t *testing.T) {
	var f Findings
	f.Add(Warning, CodeBigBlocks, "slow")
	require.NoError(t, f.Err())
	f.Unchecked("dust", errLost)
	f.Add(Refusal, "overflow", "too much")
	f.Allow("dust")
	require.EqualError(t, f.Err(), "refused: too much [overflow]\nNothing was sent.")
	f.Add(Fatal, CodeGasShort, "no gas")
	f.Allow("overflow", CodeGasShort)
	require.EqualError(t, f.Err(), "refused: no gas [gas-short]\nNothing was sent.")
}

func TestCheckSigner(t *testing.T) {
	f := newFixture(t)
	stranger, agent, shared := common.Address{1}, common.Address{2}, f.net.Accounts[1].Address()
	require.NoError(t, f.net.AddAPIWallet(f.payer.Address(), agent))
	f.net.SetMultiSig(shared, []common.Address{f.payer.Address()})
	check := func(n network.Network, account common.Address) error {
		var findings Findings
		findings.CheckSigner(t.Context(), hypercore.NewClient(n), account)
		return findings.Err()
	}
	require.NoError(t, check(f.net.Network, f.payer.Address()))
	requireRefused(t, check(f.net.Network, stranger), CodeNotActivated)
	require.ErrorContains(t, check(f.net.Network, agent), "API wallet of "+f.payer.Address().Hex())
	require.ErrorContains(t, check(f.net.Network, shared), "multi-sig")

	down := f.net.Network
	down.API = "http://127.0.0.1:1"
	require.ErrorContains(t, check(down, f.payer.Address()), "could not run")
}
