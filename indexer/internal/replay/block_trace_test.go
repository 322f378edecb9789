package replay_test

import (
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/replay"
)

func TestADroppedAccountsTransfersSumToZero(t *testing.T) {
	dropped, other := common.Address{1}, common.Address{2}
	for _, paidOut := range []int64{3, 10, 25} {
		b := &block.Block{Txs: []block.Tx{{Transaction: types.NewTx(&types.LegacyTx{To: &dropped, Value: big.NewInt(10)})}}}
		result := replay.Result{Txs: []replay.TxResult{{
			Dropped: &dropped, Creations: []replay.Creation{{Address: dropped}},
			Transfers: []replay.Transfer{{Kind: replay.KindCall, From: dropped, To: &other, Value: big.NewInt(paidOut)}},
		}}}
		trace := result.BlockTrace(b, block.ByReplay)
		sums := map[common.Address]int64{dropped: 10}
		for _, x := range trace.Transfers {
			require.Positive(t, x.Value.Sign())
			if x.From != nil {
				sums[*x.From] -= x.Value.Int64()
			}
			if x.To != nil {
				sums[*x.To] += x.Value.Int64()
			}
		}
		require.Equal(t, map[common.Address]int64{dropped: 0, other: paidOut}, sums)
		require.True(t, trace.Creations[0].Destroyed)
	}
}
