package rows_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/decode"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/network"
)

// The rows of 10 transfers fit in the room that blocks share, and those of 3,000 overflow it.
func TestABlockKeepsItsOwnTransfersInLittleMemory(t *testing.T) {
	layout, err := layoutOf()
	require.NoError(t, err)
	d, err := rows.NewDeriver(network.Devnet(), layout, nil)
	require.NoError(t, err)
	table := rows.TokenTransfers
	for _, ids := range []int{10, 3000} {
		blocks := chaingen.Full(2, chaingen.Batch(ids, false))
		first, err := d.Prepare(blocks[0])
		require.NoError(t, err)
		_, err = d.Prepare(blocks[1])
		require.NoError(t, err)

		var want, got []string
		for _, transfer := range decode.TokenTransfers(network.Devnet(), blocks[0]) {
			want = append(want, transfer.TokenID.String(), transfer.Amount.String())
		}
		stored := first.Tables[slices.Index(d.Tables(), table)]
		for row := range stored.All(table) {
			got = append(got, row[table.Position("token_id")].String(), row[table.Position("amount")].String())
		}
		require.Equal(t, ids, stored.Count)
		require.Equal(t, want, got)
		require.Less(t, cap(stored.Data), len(stored.Data)*5/4)
	}
}
