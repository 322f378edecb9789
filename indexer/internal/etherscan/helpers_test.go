package etherscan_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"math/big"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/internal/server"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

// chain is shared, so no test may change it.
var chain = sync.OnceValue(func() []*block.Block { return chaingen.Chain(chaingen.Config{Seed: 7}, 80) })

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func onEachStore(t *testing.T, test func(*testing.T, indextest.DB)) {
	t.Parallel()
	for name, newDB := range map[string]func(testing.TB) indextest.DB{"sqlite": indextest.NewDB, "postgres": indextest.NewPostgres} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, newDB(t))
		})
	}
}

// hostileName is every token's name.
const hostileName = `</script>"\'; DROP TABLE logs`

func nameTokens(t testing.TB, db indextest.DB) {
	db.Exec(t, `INSERT INTO token_metadata (token, standard, name, symbol, decimals)
		SELECT token, standard, '`+strings.ReplaceAll(hostileName, "'", "''")+`', 'SYM', 6 FROM token_totals WHERE token NOT IN (SELECT token FROM token_metadata)`)
}

func store(t testing.TB, db indextest.DB, filter indexer.Filter, blocks []*block.Block) indextest.DB {
	t.Helper()
	span := indexer.Span{From: blocks[0].Number(), To: blocks[len(blocks)-1].Number()}
	_, err := db.RunWith(t, indexer.StoreOptions{Filter: filter}, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Span: span, Tokens: indextest.Tokens})
	require.NoError(t, err)
	return db
}

type site struct {
	*server.Server
	t testing.TB
}

func start(t testing.TB, db indextest.DB, options server.Options) site {
	if options.Log == nil {
		options.Log = slog.New(slog.NewTextHandler(t.Output(), nil))
	}
	options.Rate = -1
	s := must(server.New(t.Context(), db.Reader(t), http.NotFoundHandler(), options))
	t.Cleanup(s.Close)
	return site{s, t}
}

func (s site) send(verb, path, body string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	s.ServeHTTP(w, httptest.NewRequest(verb, "http://localhost"+path, strings.NewReader(body)))
	return w
}

type reply struct {
	Status, Message string
	Result          json.RawMessage
}

// get takes an action and its parameters.
func (s site) get(format string, args ...any) (r reply) {
	s.t.Helper()
	query, module := fmt.Sprintf(format, args...), "account"
	if strings.HasPrefix(query, "getLogs") {
		module = "logs"
	} else if strings.HasPrefix(query, "getblock") {
		module = "block"
	}
	w := s.send("GET", "/api?module="+module+"&action="+query, "")
	require.Equal(s.t, http.StatusOK, w.Code)
	require.Equal(s.t, "application/json", w.Header().Get("Content-Type"))
	require.NoError(s.t, json.Unmarshal(w.Body.Bytes(), &r), w.Body)
	return r
}

// entry is a row of a list, with a log's topics joined.
type entry map[string]field

type field string

func (f *field) UnmarshalJSON(text []byte) error {
	var list []string
	if json.Unmarshal(text, &list) == nil {
		*f = field(strings.Join(list, " "))
		return nil
	}
	return json.Unmarshal(text, (*string)(f))
}

func (e entry) number(name string) *big.Int {
	n, ok := new(big.Int).SetString(string(e[name]), 10)
	if !ok {
		panic(fmt.Sprint(name, " is no number in ", e))
	}
	return n
}

func (s site) list(format string, args ...any) (list []entry) {
	s.t.Helper()
	r := s.get(format, args...)
	require.NoError(s.t, json.Unmarshal(r.Result, &list), "%s: %s", fmt.Sprintf(format, args...), r.Result)
	if len(list) > 0 {
		require.Equal(s.t, "1 OK", r.Status+" "+r.Message)
	} else {
		require.Regexp(s.t, `^0 No (transactions|records) found \[\]$`, r.Status+" "+r.Message+" "+string(r.Result))
	}
	return list
}

// lines returns some fields of each entry.
func lines(list []entry, names string) (lines []string) {
	for _, e := range list {
		var cells []string
		for name := range strings.FieldsSeq(names) {
			cells = append(cells, string(e[name]))
		}
		lines = append(lines, strings.Join(cells, ","))
	}
	return lines
}

func (s site) value(format string, args ...any) (value string) {
	s.t.Helper()
	r := s.get(format, args...)
	require.Equal(s.t, "1 OK", r.Status+" "+r.Message, "%s", r.Result)
	require.NoError(s.t, json.Unmarshal(r.Result, &value))
	return value
}

func (s site) refuses(pattern, format string, args ...any) {
	s.t.Helper()
	r := s.get(format, args...)
	require.Equal(s.t, "0 NOTOK", r.Status+" "+r.Message, "%s: %.200s", fmt.Sprintf(format, args...), r.Result)
	require.Regexp(s.t, pattern, string(r.Result))
}
