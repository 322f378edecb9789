package replay_test

import (
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
	"github.com/hlevm/hlevm/internal/testkit/testcontracts"
)

func TestWhatATransferNeedsIsReadAhead(t *testing.T) {
	t.Parallel()
	token, erc20 := crypto.CreateAddress(sender, 0), testcontracts.NewMarketToken()
	spender := program.New().Op(vm.CALLDATASIZE).Push(0).Push(0).Op(vm.CALLDATACOPY).Call(nil, token, 0, 0, 100, 0, 0)
	m := newMaker(mainnet, recent, types.GenesisAlloc{contract: {Code: spender.Bytes()}})
	dir := t.TempDir()
	s := m.startIn(t, dir, 0)
	apply(t, s, m.block(
		send{data: common.FromHex(testcontracts.MarketTokenMetaData.Bin)},
		send{to: &token, data: erc20.PackMint(sender, big.NewInt(100))},
		send{to: &token, data: erc20.PackApprove(contract, big.NewInt(50))}))
	require.NoError(t, s.Close())

	s = open(t, dir, replay.Options{Network: mainnet})
	apply(t, s, m.block(send{to: &token, data: erc20.PackMint(address(0xbb), big.NewInt(1))})) // this shows the layout
	b := m.block(send{to: &contract, data: erc20.PackTransferFrom(sender, ann, big.NewInt(7))})
	require.Len(t, b.Txs[0].Receipt.Logs, 1)
	before := s.Cached()
	s.ReadAhead([]*block.Block{b})
	ahead := s.Cached()
	require.Equal(t, before+4, ahead, "the spender's account, two balances and the allowance")
	require.Nil(t, apply(t, s, b).Txs[0].Failure)
	require.Equal(t, ahead, s.Cached(), "the block read something else")
}

func TestApplyAllStopsAtTheFirstError(t *testing.T) {
	t.Parallel()
	m := newMaker(mainnet, recent, types.GenesisAlloc{})
	s := m.start(t)
	var blocks []*block.Block
	for range 5 {
		blocks = append(blocks, m.block(send{to: &ann, value: 1}))
	}
	results, err := s.ApplyAll(ctx, []*block.Block{blocks[0], blocks[1], blocks[3], blocks[4]})
	require.ErrorContains(t, err, "needs every block in order")
	require.Len(t, results, 2)
	require.Len(t, must(s.ApplyAll(ctx, blocks)), 5)
	require.Equal(t, "5", new(must(at(t, s, recent+5).Account(ann))).Balance.Dec())
}
