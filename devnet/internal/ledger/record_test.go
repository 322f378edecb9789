package ledger

import (
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/network"
)

func TestBothPartiesHaveAnUpdateAtTheSameTime(t *testing.T) {
	clock := time.UnixMilli(1_750_000_000_000)
	l := New(network.Devnet(), nil, func() time.Time {
		clock = clock.Add(time.Millisecond)
		return clock
	}, nil)
	from, to := common.Address{1}, common.Address{2}
	l.record("a transfer", from, to)
	require.Len(t, l.Edit(from).Updates, 1)
	require.Equal(t, l.Edit(from).Updates, l.Edit(to).Updates)
}
