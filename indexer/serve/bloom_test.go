package serve_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/gorilla/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

func TestReadersOfAnIndexByBloom(t *testing.T) {
	t.Parallel()
	token, blocks := chaingen.Contract(60), chaingen.Chain(chaingen.Config{Seed: 7}, 150)
	has := func(b *block.Block) bool { return b.Header.Bloom.Test(token[:]) }
	require.False(t, has(blocks[0]) || has(blocks[1]) || has(blocks[148]) || has(blocks[149]), "the index must begin and end without rows")
	require.True(t, slices.ContainsFunc(blocks, has))
	head := blocks[149]

	for name, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			serving := func(scan indexer.Scan, first uint64) string {
				db, filter := newDB(t), indexer.Filter{Tables: []string{"logs", "token_transfers"}, Addresses: []common.Address{token}}
				_, err := db.RunWith(t, indexer.StoreOptions{Filter: filter},
					indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Span: indexer.Span{From: first}, Scan: scan, Tokens: indextest.Tokens})
				require.NoError(t, err)
				handler, err := serve.New(t.Context(), db.Reader(t), serve.Options{})
				require.NoError(t, err)
				server := httptest.NewServer(handler)
				t.Cleanup(server.Close)
				t.Cleanup(handler.Close)
				return server.URL
			}
			// A question is a path, or else the method and the parameters of a call.
			ask := func(url, question string) string {
				verb, body := http.MethodGet, ""
				if method, params, isCall := strings.Cut(question, " "); isCall {
					verb, question, body = http.MethodPost, "/evm", fmt.Sprintf(`{"jsonrpc":"2.0","id":1,"method":%q,"params":[%s]}`, method, params)
				}
				request, err := http.NewRequestWithContext(t.Context(), verb, url+question, strings.NewReader(body))
				require.NoError(t, err)
				request.Header.Set("Content-Type", "application/json")
				reply, err := http.DefaultClient.Do(request)
				require.NoError(t, err)
				defer reply.Body.Close()
				text, err := io.ReadAll(reply.Body)
				require.NoError(t, err)
				return string(text)
			}
			full, sifted := serving(indexer.ScanBlocks, 1), serving(indexer.ScanBloom, 1)

			for question, part := range map[string]string{
				"eth_blockNumber ":                 `"0x96"`,
				`eth_getBlockByNumber "0x0",false`: blocks[0].Header.ParentHash.Hex(),
				fmt.Sprintf(`eth_getLogs {"address":"%s","fromBlock":"0x1"}`, token): "blockHash",
				"/api/v1/tables/logs?address=" + token.Hex():                         `"complete":true`,
			} {
				answer := ask(sifted, question)
				require.Equal(t, ask(full, question), answer, question)
				require.Contains(t, answer, part, question)
			}
			for question, part := range map[string]string{
				fmt.Sprintf(`eth_getLogs {"address":"%s","blockHash":"%s"}`, token, head.Hash):                        "a scan has passed over others",
				fmt.Sprint("/api?module=block&action=getblocknobytime&closest=before&timestamp=", head.Header.Time-1): "which it does not store",
				"/api/v1/tables/blocks": `"no-header"`,
				"/block/2":              "is indexed, and has nothing that this index keeps",
				"/":                     `/block/150"`,
				"/coverage":             "Blocks without rows",
			} {
				assert.Contains(t, ask(sifted, question), part, question)
			}

			// The times of links show that these blocks are all indexed, though no row does.
			times := fmt.Sprintf("/api/v1/tables/v_token_transfers?token=%s&block_timestamp.gte=%d&block_timestamp.lte=%d", token, blocks[1].Header.Time+1, head.Header.Time-1)
			assert.Contains(t, ask(serving(indexer.ScanBloom, 2), times), `"complete":true`)

			// A stream has the rows of a full index, and ends though the last blocks have no row.
			streamed := func(url string) []string {
				events := ask(url, "/api/v1/tables/logs/stream?block_number.gte=1&block_number.lte=150&address="+token.Hex())
				return slices.DeleteFunc(strings.Split(events, "\n"), func(line string) bool { return !strings.Contains(line, `"log_index"`) })
			}
			require.NotEmpty(t, streamed(full))
			require.Equal(t, streamed(full), streamed(sifted))

			socket, reply, err := websocket.DefaultDialer.DialContext(t.Context(), "ws"+strings.TrimPrefix(sifted, "http")+"/evm", nil)
			require.NoError(t, err)
			defer socket.Close()
			require.NoError(t, reply.Body.Close())
			require.NoError(t, socket.WriteMessage(websocket.TextMessage, []byte(`{"jsonrpc":"2.0","id":1,"method":"eth_subscribe","params":["newHeads"]}`)))
			_, refusal, err := socket.ReadMessage()
			require.NoError(t, err)
			require.Contains(t, string(refusal), "follow with --scan blocks")
		})
	}
}
