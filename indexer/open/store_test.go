package open_test

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/hypercore"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/open"
	"github.com/hlevm/hlevm/network"
)

func TestAnotherDatabasesURLIsRefusedWithoutItsPassword(t *testing.T) {
	for _, location := range []string{"mysql://me:SECRET@127.0.0.1:1/db", "cockroach://me:SE/CRET@127.0.0.1:1/db"} {
		_, readErr := open.Reader(t.Context(), location)
		_, _, writeErr := open.Store(t.Context(), network.Devnet(), location, indexer.StoreOptions{})
		for _, err := range []error{readErr, writeErr} {
			require.ErrorContains(t, err, "a database cannot be a")
			require.NotContains(t, err.Error(), "CRET")
		}
	}
}

func TestFetchingNamesCreatesNoDatabase(t *testing.T) {
	ctx, net, path := t.Context(), network.Devnet(), filepath.Join(t.TempDir(), "hlevm.db")
	endpoint := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a request was made") }))
	defer endpoint.Close()
	net.RPC, net.API = endpoint.URL, endpoint.URL
	client, core := evm.NewClient(net), hypercore.NewClient(net)
	require.Error(t, open.FetchMetadata(ctx, path, client, nil))
	require.Error(t, open.FetchMarkets(ctx, path, core, nil))
	require.NoFileExists(t, path)

	// An empty index lacks no name, so neither client is asked.
	_, closer, err := open.Store(ctx, net, path, indexer.StoreOptions{})
	require.NoError(t, err)
	require.NoError(t, closer.Close())
	require.NoError(t, open.FetchMetadata(ctx, path, client, nil))
	require.NoError(t, open.FetchMarkets(ctx, path, core, nil))
}
