package replay_test

import (
	"context"
	"math"
	"math/big"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
)

// ApplyAll runs a block on the live state, and Trace on an overlay with hooks throughout.
func TestTheSizeOfTheCachesChangesNothing(t *testing.T) {
	t.Parallel()
	scripts := newScripted(2)
	m := newMaker(mainnet, recent, scripts.alloc)
	var blocks []*block.Block
	var states []*state.StateDB
	for range 40 {
		blocks = append(blocks, m.block(scripts.send(), scripts.send(), scripts.send()))
		states = append(states, m.state.Copy())
	}
	var dumps []string
	for _, size := range []struct{ live, group int }{{math.MaxInt, math.MaxInt}, {math.MaxInt, 1}, {30_000, 4000}, {0, math.MaxInt}} {
		s := m.start(t)
		s.Shrink(size.live, size.group)
		s.Wait(time.Hour)
		results := must(s.ApplyAll(ctx, blocks))
		for i, b := range blocks {
			require.Equal(t, results[i], must(s.Trace(ctx, b, nil)), size)
			v := at(t, s, b.Number())
			for address := range scripts.alloc {
				require.Equal(t, *states[i].GetBalance(address), must(v.Account(address)).Balance)
				require.Equal(t, states[i].GetState(address, word(1)), must(v.Storage(address, word(1))))
			}
			if len(dumps) == i {
				dumps = append(dumps, dump(t, s, b.Number()))
			}
			require.Equal(t, dumps[i], dump(t, s, b.Number()), size)
		}
	}
}

func TestAReadHasItsCallerAndItsPlaceAmongTheCalls(t *testing.T) {
	// BALANCE of a precompile, and a call to a contract after it, must not disturb the read.
	p := program.New().Push(address(0x807)).Op(vm.BALANCE, vm.POP).StaticCall(nil, ann, 0, 0, 0, 0).Op(vm.POP).StaticCall(nil, address(0x807), 0, 32, 0, 32)
	p.Push(0).Push(0).Push(0).Push(0).Op(vm.CALLVALUE).Push(ann).Op(vm.GAS, vm.CALL)
	m := newMaker(mainnet, recent, types.GenesisAlloc{contract: {Code: p.Bytes()}, ann: {Code: []byte{byte(vm.STOP)}}})
	m.answering(0x800, 0x80d)
	s, values := m.start(t), []int64{0, 5, 5, 0, 0, 5}
	var sends []send
	for _, value := range values {
		sends = append(sends, send{to: &contract, value: value})
	}
	b := m.block(sends...)
	for i, tx := range apply(t, s, b).Txs {
		require.Equal(t, []replay.Read{{PrecompileCall: b.PrecompileCalls[tx.Reads[0].Position], Position: tx.Reads[0].Position, Caller: contract}}, tx.Reads)
		if values[i] == 0 {
			require.Empty(t, tx.Transfers)
		} else {
			require.Equal(t, []replay.Transfer{{At: []int{2}, Kind: replay.KindCall, From: contract, To: &ann, Value: big.NewInt(5)}}, tx.Transfers)
		}
	}
}

func TestABlockThatFailsLeavesNothingInMemory(t *testing.T) {
	c := newSeeded(12)
	s := open(t, t.TempDir(), replay.Options{Network: mainnet, Verified: true})
	require.NoError(t, s.StartFromDump(ctx, foreignDump(c.alloc), &c.origin))
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	for i, b := range c.blocks {
		wrong := *b
		wrong.Header = new(*b.Header)
		wrong.Header.GasUsed++
		wrong.Hash = wrong.Header.Hash()
		switch i % 3 {
		case 1:
			_, err := s.Apply(ctx, &wrong)
			require.ErrorContains(t, err, "gas, and its header says")
		case 2:
			_, err := s.Apply(cancelled, b)
			require.ErrorIs(t, err, context.Canceled)
		}
		apply(t, s, b)
	}
	for _, b := range c.blocks {
		c.check(t, at(t, s, b.Number()), b.Number())
	}
}

func TestHashesOfBlocksThatAreNotStoredYet(t *testing.T) {
	code := argument(program.New(), 0).Op(vm.BLOCKHASH).Push(0).Push(0).Op(vm.LOG1).Bytes()
	m := newMaker(mainnet, recent, types.GenesisAlloc{contract: {Code: code}})
	s := m.start(t)
	s.Wait(time.Hour)
	for number := int64(recent + 1); number <= recent+300; number++ {
		var sends []send
		for _, back := range []int64{1, 2, 255, 256, 257} {
			sends = append(sends, send{to: &contract, data: arguments(number - back)})
		}
		apply(t, s, m.block(sends...))
	}
	require.EqualValues(t, recent, s.Stored())
}

func TestABlockIsStoredSoonOrAtClose(t *testing.T) {
	m, dir := newMaker(mainnet, recent, types.GenesisAlloc{}), t.TempDir()
	s := m.startIn(t, dir, 0)
	apply(t, s, m.block(send{to: &ann, value: 1}))
	require.Eventually(t, func() bool { return s.Stored() == recent+1 }, time.Minute, time.Millisecond)
	s.Wait(time.Hour)
	apply(t, s, m.block(send{to: &ann, value: 1}))
	require.NoError(t, s.Close())
	s = open(t, dir, replay.Options{Network: mainnet})
	require.Equal(t, "2", new(must(at(t, s, recent+2).Account(ann))).Balance.Dec())
}
