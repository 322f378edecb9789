package replay_test

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
)

const slots, salts = 12, 6

// seeded is a chain that writes and clears slots, pays accounts, and makes contracts
// with storage at addresses that were paid, touched or destroyed before.
type seeded struct {
	*maker
	blocks   []*block.Block
	states   []*state.StateDB // after each block
	accounts []common.Address
}

func newSeeded(length int) *seeded {
	store := argument(argument(program.New(), 1), 0).Op(vm.SSTORE).Bytes()
	// The child writes a slot, and destroys itself at once if it is given 1 wei.
	child := program.New().Sstore(1, 7).Op(vm.CALLVALUE).Push(1).Op(vm.SUB).Push(14).Op(vm.JUMPI, vm.CALLER, vm.SELFDESTRUCT, vm.JUMPDEST).ReturnData(store).Bytes()
	factory := argument(program.New().Mstore(child, 0), 0).Push(len(child)).Push(0).Op(vm.CALLVALUE, vm.CREATE2).Bytes()
	c := &seeded{accounts: []common.Address{contract, ann, sender, {}}}
	c.maker = newMaker(mainnet, recent, types.GenesisAlloc{contract: {Code: store, Storage: map[common.Hash]common.Hash{word(1): word(5)}}, ann: {Code: factory}})
	for salt := range int64(salts) {
		c.accounts = append(c.accounts, crypto.CreateAddress2(ann, word(salt), crypto.Keccak256(child)))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range length {
		var sends []send
		for range random.IntN(8) {
			salt := random.Int64N(salts)
			write := arguments(random.Int64N(slots), random.Int64N(3))
			sends = append(sends, []send{
				{to: &contract, data: write}, {to: &contract, data: write},
				{to: &c.accounts[4+salt], value: random.Int64N(2), data: write},
				{to: &ann, value: min(1, random.Int64N(5)), data: arguments(salt)},
			}[random.IntN(4)])
		}
		c.blocks, c.states = append(c.blocks, c.block(sends...)), append(c.states, nil)
		c.states[len(c.states)-1] = c.state.Copy()
	}
	return c
}

// check compares the state after a block with geth's.
func (c *seeded) check(t *testing.T, v *replay.View, number uint64) {
	want := c.states[number-recent-1]
	for _, account := range c.accounts {
		got := must(v.Account(account))
		require.Equal(t, *want.GetBalance(account), got.Balance, "block %d", number)
		require.Equal(t, want.GetNonce(account), got.Nonce)
		require.Equal(t, want.GetCode(account), must(v.Code(account)))
		for key := range int64(slots) {
			require.Equal(t, want.GetState(account, word(key)), must(v.Storage(account, word(key))))
		}
	}
}

func TestTheStateAtEachBlockIsGeths(t *testing.T) {
	c := newSeeded(60)
	s := c.start(t)
	var results []*replay.Result
	var dumps []string
	made := map[bool]int{}
	for _, b := range c.blocks {
		result := apply(t, s, b)
		results, dumps = append(results, result), append(dumps, dump(t, s, b.Number()))
		for _, tx := range result.Txs {
			for _, creation := range tx.Creations {
				made[creation.Destroyed]++
			}
		}
	}
	require.Len(t, made, 2, "contracts were both kept and destroyed")
	for i, b := range c.blocks {
		c.check(t, at(t, s, b.Number()), b.Number())
		require.Equal(t, dumps[i], dump(t, s, b.Number()), "a dump from the history is the one that was taken at the time")
		require.Equal(t, results[i], apply(t, s, b), "a block gives its result again")
	}

	// A state that starts from a dump ends where the first did.
	other := empty(t, mainnet)
	require.NoError(t, other.StartFromDump(ctx, strings.NewReader(dumps[29]), nil))
	for _, b := range c.blocks[30:] {
		apply(t, other, b)
	}
	require.Equal(t, dumps[59], dump(t, other, recent+60))
}

func TestOnlyRecentHistoryIsKept(t *testing.T) {
	c, dir := newSeeded(600), t.TempDir()
	s := c.startIn(t, dir, 0)
	for _, b := range c.blocks[:300] {
		apply(t, s, b)
	}
	whole := s.HistoryEntries()
	require.NoError(t, s.Close())

	s = open(t, dir, replay.Options{Network: mainnet, Keep: 10})
	early := at(t, s, recent+5)
	s.Pin(recent + 280)
	apply(t, s, c.blocks[300])
	apply(t, s, c.blocks[280])
	s.Pin(recent + 1000)
	for _, b := range c.blocks[301:] {
		apply(t, s, b)
		v := must(s.At(max(b.Number()-10, recent+292)))
		c.check(t, v, max(b.Number()-10, recent+292))
		require.NoError(t, v.Close())
	}
	_, err := s.At(recent + 589)
	require.EqualError(t, err, "the state at block 9000589 is not held: it has blocks 9000590 to 9000600")
	require.Less(t, s.HistoryEntries(), whole/3)
	c.check(t, early, recent+5)
	require.Equal(t, 256, strings.Count(strings.SplitN(dump(t, s, recent+590), "\n", 2)[0], `"0x`)-1, "the oldest block still has its hashes")
}

func TestViewsAreReadWhileBlocksAreApplied(t *testing.T) {
	c := newSeeded(40)
	s := c.start(t)
	apply(t, s, c.blocks[0])
	var writer sync.WaitGroup
	var failure error
	writer.Go(func() {
		for _, b := range c.blocks[1:] {
			_, err := s.Apply(ctx, b)
			failure = errors.Join(failure, err)
		}
	})
	for range 40 {
		number := latest(s)
		c.check(t, at(t, s, number), number)
	}
	writer.Wait()
	require.NoError(t, failure)
}

// replayUntilKilled is the process that is killed. It prints each block that it has applied.
func replayUntilKilled(dir string) {
	s := must(replay.Open(filepath.Join(dir, "state"), replay.Options{Network: mainnet, Keep: 50}))
	for number := latest(s) + 1; ; number++ {
		file, err := os.ReadFile(filepath.Join(dir, archive.Key(number)))
		if err != nil {
			break
		}
		must(s.Apply(ctx, must(archive.Decode(file, number))))
		fmt.Println(number)
	}
	_, _ = os.Stdin.Read(make([]byte, 1)) // it never closes the state
}

func TestReplayResumesAfterKills(t *testing.T) {
	if dir := os.Getenv("HLEVM_TEST_REPLAY_DIR"); dir != "" {
		replayUntilKilled(dir)
		return
	}
	kills := testenv.Size(2, 20)
	const step = 40
	c, dir := newSeeded(step*kills), t.TempDir()
	whole, killed := c.start(t), c.startIn(t, filepath.Join(dir, "state"), 50)
	for _, b := range c.blocks {
		apply(t, whole, b)
	}
	for round := range kills {
		require.NoError(t, killed.Close())
		for _, b := range c.blocks[round*step:][:step] {
			require.NoError(t, archive.Write(dir, b, mainnet.ChainID))
		}
		child := exec.Command(os.Args[0], "-test.run=^TestReplayResumesAfterKills$")
		child.Env, child.Stderr = append(os.Environ(), "HLEVM_TEST_REPLAY_DIR="+dir), os.Stderr
		must(child.StdinPipe())
		applied := bufio.NewScanner(must(child.StdoutPipe()))
		require.NoError(t, child.Start())
		for applied.Text() != fmt.Sprint(recent+round*step+1+round*7%step) {
			require.True(t, applied.Scan())
		}
		require.NoError(t, child.Process.Kill())
		require.Error(t, child.Wait())
		killed = open(t, filepath.Join(dir, "state"), replay.Options{Network: mainnet})
		span, _ := killed.Span()
		for _, number := range []uint64{span.Oldest, span.Latest} {
			require.Equal(t, dump(t, whole, number), dump(t, killed, number))
		}
	}
	require.Greater(t, latest(killed), uint64(recent), "the killed runs made progress")
	for _, b := range c.blocks[latest(killed)-recent:] {
		apply(t, killed, b)
	}
	require.Equal(t, dump(t, whole, latest(whole)), dump(t, killed, latest(whole)))
}

func TestAStatesFolder(t *testing.T) {
	m, dir := newMaker(testnet, 5, types.GenesisAlloc{}), t.TempDir()
	s := m.startIn(t, dir, 0)
	_, err := replay.Open(dir, replay.Options{Network: testnet})
	require.ErrorContains(t, err, "only one process")
	require.ErrorContains(t, s.StartFromGenesis(m.alloc), "has been started, and is at block 5")
	require.NoError(t, s.Close())
	_, err = s.At(5)
	require.ErrorIs(t, err, replay.ErrClosed)
	_, err = s.Apply(ctx, m.block())
	require.ErrorIs(t, err, replay.ErrClosed)

	_, err = replay.Open(dir, replay.Options{Network: mainnet})
	require.ErrorContains(t, err, "it is testnet's, not mainnet's")
	_, err = replay.Open(dir, replay.Options{Network: testnet, Memory: 1000})
	require.ErrorContains(t, err, "needs 256 MB")
	_, err = replay.Open(filepath.Dir(dir), replay.Options{Network: testnet})
	require.ErrorContains(t, err, "is not a state")
	require.EqualValues(t, 5, latest(open(t, dir, replay.Options{Network: testnet})))
}
