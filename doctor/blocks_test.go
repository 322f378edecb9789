package doctor

import (
	"slices"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/network"
)

func TestSystemNoncesAreJudgedAsTheIndexJudgesThem(t *testing.T) {
	t.Parallel()
	net := network.Devnet()
	judge := func(blocks []*block.Block) verdict {
		var s sample
		for _, b := range blocks {
			s.blocks = append(s.blocks, sampled{number: b.Number(), block: b})
		}
		return checkSystemTxs(t.Context(), &env{net: net, source: &source{sample: once[sample]{done: true, value: s}}})
	}
	// without returns a chain that lacks a sender's second system transaction, with that one's block and nonce.
	without := func(sender common.Address) ([]*block.Block, *block.Block, uint64) {
		blocks := chaingen.Chain(chaingen.Config{Seed: 1, TreasuryMoves: true}, 200)
		require.Equal(t, OK, judge(blocks).status)
		seen := 0
		for _, b := range blocks {
			for i, tx := range b.SystemTxs {
				if *tx.From == sender {
					seen++
				}
				if seen == 2 {
					b.SystemTxs = slices.Delete(b.SystemTxs, i, i+1)
					return blocks, b, tx.Nonce
				}
			}
		}
		t.Fatalf("the chain has too few system transactions from %s", sender)
		return nil, nil, 0
	}

	blocks, _, _ := without(net.USDCTreasury)
	require.Contains(t, judge(blocks).detail, "leaves system transactions out: "+net.USDCTreasury.Hex())

	blocks, b, nonce := without(network.HYPESystemAddress)
	require.Equal(t, Failed, judge(blocks).status)
	// On a devnet, a test may have used that nonce by sending as the system address.
	tx, err := block.Impersonate(types.NewTx(&types.LegacyTx{Nonce: nonce, Gas: 21_000}), network.HYPESystemAddress, net.ChainID)
	require.NoError(t, err)
	b.Txs = append(b.Txs, block.Tx{Transaction: tx, From: network.HYPESystemAddress})
	require.Equal(t, OK, judge(blocks).status)
}
