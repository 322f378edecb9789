package api

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/sqldb"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

var (
	chain    = sync.OnceValue(func() []*block.Block { return chaingen.Chain(chaingen.Config{Seed: 7}, 80) })
	withPool = indexer.StoreOptions{ABIs: []indexer.ABI{indextest.PoolABI}}
)

func onEachStore(t *testing.T, test func(*testing.T, indextest.DB)) {
	t.Parallel()
	for name, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, newDB(t))
		})
	}
}

func store(t testing.TB, db indextest.DB, options indexer.StoreOptions, blocks []*block.Block) indextest.DB {
	t.Helper()
	span := indexer.Span{From: blocks[0].Number(), To: blocks[len(blocks)-1].Number()}
	_, err := db.RunWith(t, options, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Span: span, Tokens: indextest.Tokens})
	require.NoError(t, err)
	return db
}

type site struct {
	*API
	t      testing.TB
	reader *sqldb.Reader
}

func siteOf(t testing.TB, db indextest.DB) site {
	reader := db.Reader(t)
	log := slog.New(slog.NewTextHandler(t.Output(), nil))
	a := New(reader.Database(), Options{Timeout: time.Minute, Log: log, Hold: func(int) func() { return func() {} }})
	t.Cleanup(a.Close)
	return site{a, t, reader}
}

// get takes a path, or what follows the path of the tables.
func (s site) get(path string, headers ...string) *httptest.ResponseRecorder {
	if !strings.HasPrefix(path, "/") {
		path = tablesPath + "/" + path
	}
	r, w := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	s.ServeHTTP(w, r)
	return w
}

type reply struct {
	Rows     []json.RawMessage
	Next     string
	Coverage coverage
}

func (s site) page(path string) (r reply) {
	s.t.Helper()
	w := s.get(path)
	require.Equal(s.t, http.StatusOK, w.Code, "%s: %s", path, w.Body)
	require.NoError(s.t, json.Unmarshal(w.Body.Bytes(), &r))
	return r
}

// line spells a row as indextest.Query does.
func line(t testing.TB, object []byte) string {
	d := json.NewDecoder(bytes.NewReader(object))
	d.UseNumber()
	var cells []string
	for i := 0; i == 0 || d.More(); i++ {
		token, err := d.Token()
		require.NoError(t, err)
		if token == nil {
			token = "NULL"
		}
		if i > 0 && i%2 == 0 {
			cells = append(cells, fmt.Sprint(token))
		}
	}
	return strings.Join(cells, ",")
}

// all follows next to the last page.
func (s site) all(path string) (lines []string) {
	s.t.Helper()
	for path != "" {
		r := s.page(path)
		for _, row := range r.Rows {
			lines = append(lines, line(s.t, row))
		}
		path = r.Next
	}
	return lines
}

func (s site) sql(query string) []string { return indextest.Query(s.t, s.reader, query) }

func (s site) refuses(path string, status int, code, message string, headers ...string) {
	s.t.Helper()
	w := s.get(path, headers...)
	var r struct{ Error problem }
	require.Equal(s.t, status, w.Code, "%s: %.300s", path, w.Body)
	require.Equal(s.t, "application/json", w.Header().Get("Content-Type"))
	require.NoError(s.t, json.Unmarshal(w.Body.Bytes(), &r))
	require.Equal(s.t, code, r.Error.Code, path)
	require.Contains(s.t, r.Error.Message, message, path)
}

// lacks returns the code and the blocks of each thing that an answer lacks.
func (s site) lacks(path string) string {
	s.t.Helper()
	c := s.page(path).Coverage
	require.Equal(s.t, len(c.Lacks) == 0, c.Complete)
	return summary(c)
}

func summary(c coverage) string {
	var list []string
	for _, l := range c.Lacks {
		if list = append(list, l.Code); len(l.Blocks) > 0 {
			list = append(list, l.Blocks.String())
		}
	}
	return strings.Join(list, " ")
}
