package explorer

import (
	"encoding/json"
	"html"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/archive"
	"github.com/hlevm/hlevm/indexer/postgres"
	"github.com/hlevm/hlevm/indexer/sqlite"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/pgtest"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

func TestPostgreSQLGivesTheSamePages(t *testing.T) {
	url, blocks := pgtest.NewSchema(t), chain(t, chainLength)
	store, err := postgres.Open(t.Context(), url, devnet, indexer.StoreOptions{})
	require.NoError(t, err)
	_, err = indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Tokens: tokens})
	require.NoError(t, err)
	require.NoError(t, store.Close())
	reader, err := postgres.OpenReader(t.Context(), url)
	require.NoError(t, err)
	defer reader.Close()

	got, want := siteOver(t, reader), newSite(t, indexer.Filter{}, blocks)
	got.expect("/coverage", http.StatusOK, "indexed 1 122 122")
	_, system := firstSystemTx(blocks)
	explorerHash, _ := system.ExplorerHash(devnet.ChainID)
	seen := map[string]bool{"/coverage": true} // this page shows the size on disk, which differs between stores
	for _, start := range []string{
		"/search?q=" + explorerHash.Hex(), "/search?q=" + blocks[0].Hash.Hex(), "/bridge?token=11&last=1h",
		"/", "/lost", "/block/122/tx/0", "/address/" + victim.Hex(), "/actions?list=reads", "/token/12",
	} {
		paths := []string{start}
		for _, m := range hrefs.FindAllStringSubmatch(want.get(start).Body.String(), -1) {
			paths = append(paths, html.UnescapeString(m[1]))
		}
		for _, path := range paths {
			if !seen[path] && path[0] == '/' {
				seen[path] = true
				require.Equal(t, want.expect(path, http.StatusOK), got.expect(path, http.StatusOK), path)
			}
		}
	}
}

func TestRealBlocks(t *testing.T) {
	source, err := archive.Open(testenv.Shared(t, "archive"))
	require.NoError(t, err)
	db := indextest.NewDB(t)
	store, err := sqlite.Open(t.Context(), string(db), network.Mainnet(), indexer.StoreOptions{})
	require.NoError(t, err)
	_, err = indexer.Run(t.Context(), store, indexer.Config{Sources: []indexer.Source{source}})
	require.NoError(t, err)
	require.NoError(t, store.Close())
	s := siteOf(t, db)

	var golden struct{ Blocks struct{ Rows []string } }
	require.NoError(t, json.Unmarshal(testenv.ReadShared(t, "vectors/archive-rows.json"), &golden))
	require.NotEmpty(t, golden.Blocks.Rows)
	for _, row := range golden.Blocks.Rows {
		columns := strings.Split(row, ",")
		s.expect("/search?q="+columns[1], http.StatusOK, "with 5 gaps", "Parent "+columns[2]+" Transactions "+columns[8])
	}
	s.expect("/block/302261", http.StatusOK, "big block", "2025-02-24 22:08:00 UTC", "0.104672784 gwei", "ERC-721", "1 of #564")
	for _, hash := range indextest.Query(t, s.reader, `SELECT hash FROM transactions`) {
		s.expect("/tx/"+hash, http.StatusOK, "Hash "+hash)
	}
}
