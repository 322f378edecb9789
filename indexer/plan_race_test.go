package indexer_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/network"
)

// overtaken is a shared store that seems empty to the first reads of its coverage, as if
// another worker then committed all of its blocks.
type overtaken struct {
	indexer.Store
	emptyReads int
}

func (s *overtaken) Coverage(ctx context.Context, detail block.Detail) (indexer.Ranges, error) {
	if s.emptyReads--; s.emptyReads >= 0 {
		return nil, nil
	}
	return s.Store.Coverage(ctx, detail)
}

func (*overtaken) Claim(_ context.Context, want indexer.Ranges) (indexer.Ranges, error) {
	return want, nil
}

func TestBlocksThatAnotherWorkerStoresDuringThePlanAreNotMissing(t *testing.T) {
	t.Parallel()
	blocks := chaingen.Chain(chaingen.Config{}, 10)
	store, err := indextest.Of(t, blocks...).Open(t, network.Devnet(), indexer.StoreOptions{})
	require.NoError(t, err)
	defer store.Close()
	config := indexer.Config{Sources: sources(indextest.Archive(t, blocks...)), Span: indexer.Span{From: 1, To: 10}}
	for reads := range 7 {
		result, err := indexer.Run(t.Context(), &overtaken{store, reads}, config)
		require.NoError(t, err, reads)
		require.Equal(t, "1-10", result.Coverage.String())
	}
}
