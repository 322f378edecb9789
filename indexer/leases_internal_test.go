package indexer

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWritersTakeTurnsUntilTheFactoriesAreQuiet(t *testing.T) {
	var turns turns
	require.True(t, turns.apply(0, 5_000_000), "nothing is known at the start")
	require.True(t, turns.apply(0, 5_000_000+quietBlocks-1))
	require.False(t, turns.apply(0, 5_000_000+quietBlocks))
	require.True(t, turns.apply(1, 6_000_000))
	require.False(t, turns.apply(1, 6_000_000+quietBlocks))
	require.True(t, turns.apply(1, 100), "another pass starts anew")
}
