package api

import (
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/coreledger"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/indexer/postgres"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/released"
	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/internal/testkit/testledger"
	"github.com/hlevm/hlevm/network"
)

// storeAll makes an index that has every kind of table, Core's ledger included.
func storeAll(t *testing.T, db indextest.DB, blocks []*block.Block) indextest.DB {
	core, systems := testledger.Of(t, blocks)
	options := withPool
	options.Traces = true
	s, err := db.Open(t, network.Devnet(), options)
	require.NoError(t, err)
	_, err = coreledger.Run(t.Context(), s, indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Tracer: tracer{}}, coreledger.Config{Accounts: systems, Core: core.Client()})
	require.NoError(t, err)
	require.NoError(t, s.Close())
	return db
}

func TestEveryTableAndViewIsServed(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := siteOf(t, storeAll(t, db, chain()[:30]))
		query := `SELECT m.name, c.name FROM sqlite_schema m, pragma_table_info(m.name) c WHERE m.type IN ('table', 'view')`
		if postgres.IsLocation(string(db)) {
			query = `SELECT table_name::text, column_name::text FROM information_schema.columns WHERE table_schema = current_schema()`
		}
		want := slices.DeleteFunc(s.sql(query), func(line string) bool {
			table, _, _ := strings.Cut(line, ",")
			return slices.Contains([]string{"settings", "row_counts", "detail_coverage", "project_ranges", "block_links", "period_totals", "hlevm_schema"}, table)
		})
		var list struct {
			Tables []struct {
				Name, Path string
				Columns    []struct{ Name string }
			}
		}
		require.NoError(t, json.Unmarshal(s.get(tablesPath).Body.Bytes(), &list))
		var got []string
		for _, table := range list.Tables {
			for _, c := range table.Columns {
				got = append(got, table.Name+","+c.Name)
			}
			require.Equal(t, slices.Sorted(slices.Values(s.sql(`SELECT * FROM `+table.Name))), slices.Sorted(slices.Values(s.all(table.Path))), table.Name)
		}
		require.ElementsMatch(t, want, got)
	})
}

// randomQuery returns a request with values from a table's rows, and the SQL that means the same.
func randomQuery(random *rand.Rand, r *relation, sample []row) (path, sql string) {
	parameters, where := url.Values{}, []string{"1 = 1"}
	like := sample[random.IntN(len(sample))]
	pick := func() int {
		if i := random.IntN(2*len(r.indexes) + 3); i < len(r.indexes) {
			return r.indexes[i].terms[random.IntN(3)/2].column
		} else if i <= len(r.indexes)+1 {
			return r.key[random.IntN(1+random.IntN(len(r.key)))].column
		}
		return random.IntN(len(r.columns))
	}
	for range random.IntN(4) {
		c := pick()
		name, quoted := r.columns[c].Name, rows.Quote(r.columns[c].Name)
		literal := func(v rows.Value) string {
			if r.columns[c].Type == rows.Text {
				return "'" + v.String() + "'"
			}
			return v.String()
		}
		v, other := like[c], sample[random.IntN(len(sample))][c]
		op := []string{"eq", "eq", "list", "list", "ne", "gt", "gte", "lt", "lte", "null", "or"}[random.IntN(11)]
		if v.Kind == rows.KindNull || other.Kind == rows.KindNull {
			op = "null"
		}
		if slices.ContainsFunc([]string{name, name + "." + op}, parameters.Has) {
			continue
		}
		switch op {
		case "list":
			parameters[name], where = []string{v.String(), other.String()}, append(where, fmt.Sprintf("%s IN (%s, %s)", quoted, literal(v), literal(other)))
		case "null":
			isNull := v.Kind == rows.KindNull
			parameters.Set(name+".null", fmt.Sprint(isNull))
			where = append(where, fmt.Sprintf("(%s IS NULL) = %t", quoted, isNull))
		case "or":
			if to := r.position("to_address"); to >= 0 && like[to].Kind != rows.KindNull && !parameters.Has("from_address.or.to_address") {
				parameters.Set("from_address.or.to_address", like[to].String())
				where = append(where, fmt.Sprintf("(from_address = %s OR to_address = %[1]s)", like[to]))
			}
		case "ne":
			parameters.Set(name+".ne", other.String())
			where = append(where, fmt.Sprintf("(%s <> %s OR %[1]s IS NULL)", quoted, literal(other)))
		default:
			parameters.Set(name+"."+op, v.String())
			where = append(where, fmt.Sprint(quoted, map[string]string{"eq": " = ", "gt": " > ", "gte": " >= ", "lt": " < ", "lte": " <= "}[op], literal(v)))
		}
	}
	order, direction := r.key, []string{"asc", "desc"}[random.IntN(2)]
	if parameters.Set("order", direction); random.IntN(3) == 0 {
		c := pick()
		order = slices.Insert(slices.Clone(order), 0, term{column: c})
		parameters.Set("order", r.columns[c].Name+"."+direction)
	}
	var terms []string
	for _, t := range order {
		terms = append(terms, rows.Quote(r.columns[t.column].Name)+map[bool]string{true: " DESC"}[t.descending != (direction == "desc")])
	}
	return r.name + "?" + parameters.Encode(), fmt.Sprintf("SELECT * FROM %s WHERE %s ORDER BY %s", r.name, strings.Join(where, " AND "), strings.Join(terms, ", "))
}

// The answers to compare with come from hlevm query on SQLite, which shares no code with the API's filters.
func TestRandomQueriesGiveWhatSQLDoes(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s, random := siteOf(t, storeAll(t, db, chain()[:25])), rand.New(rand.NewPCG(1, 2))
		oracle := s
		if postgres.IsLocation(string(db)) {
			oracle = siteOf(t, storeAll(t, indextest.NewDB(t), chain()[:25]))
		}
		s.get(tablesPath)
		found := 0
		for _, r := range s.latest.Load().relations {
			stored, err := readAll(t, oracle, r)
			require.NoError(t, err)
			for i := 0; len(stored) > 1 && i < testenv.Size(4, 16); i++ {
				path, sql := randomQuery(random, r, stored)
				want := oracle.sql(sql)
				found += len(want)
				path += fmt.Sprint("&limit=", len(want)/3+1)
				if s.scanRows = 20_000; !strings.Contains(path, ".asc") && !strings.Contains(path, ".desc") && i%2 == 0 {
					s.scanRows, path = len(stored)/4, path+"&scan=true"
				}
				require.Equal(t, want, s.all(path), "%s\n%s", path, sql)
			}
		}
		require.Greater(t, found, testenv.Size(500, 5000))
	})
}

func readAll(t *testing.T, s site, r *relation) (all []row, _ error) {
	result, err := s.reader.Database().DB.QueryContext(t.Context(), `SELECT * FROM `+r.name)
	if err != nil {
		return nil, err
	}
	defer result.Close()
	for result.Next() {
		values, targets := make(row, len(r.columns)), make([]any, len(r.columns))
		for i := range values {
			targets[i] = cell{&values[i]}
		}
		require.NoError(t, result.Scan(targets...))
		all = append(all, values)
	}
	return all, result.Err()
}

func TestWhatWouldScanTooMuchIsRefusedAndEachWayOutWorks(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := siteOf(t, store(t, db, withPool, chain()))
		s.scanRows = 10
		token := s.sql(`SELECT token FROM token_totals WHERE standard = 'erc20' ORDER BY holders DESC LIMIT 1`)[0]
		last := strings.Split(s.sql(`SELECT amount, to_address, block_timestamp, transaction_hash FROM v_token_transfers WHERE amount > 1000 ORDER BY block_number DESC, log_index DESC LIMIT 1`)[0], ",")
		rare := "v_token_transfers?amount=" + last[0]
		s.refuses(rare, http.StatusBadRequest, "too-much", "indexed column (transaction_hash, token, from_address, to_address), or narrow the range with block_number.gte and block_number.lte, or add scan=true")
		require.Len(t, s.all(rare+"&scan=true"), 1)
		s.scanRows = 40
		for _, way := range []string{"to_address=" + last[1], "from_address.or.to_address=" + last[1], "block_number.gte=80", "block_timestamp.gte=" + last[2], "transaction_hash=" + last[3]} {
			require.Len(t, s.all(rare+"&"+way), 1, way)
		}
		s.refuses("token_transfers?order=amount.desc", http.StatusBadRequest, "too-much", "in the order of amount")
		require.NotEmpty(t, s.all("token_transfers?order=amount.desc&block_number=80"))
		require.Len(t, s.all("blocks?order=hash"), 80)

		s.scanRows = 3
		s.refuses("token_balances?order=balance.desc&token="+token, http.StatusBadRequest, "too-much", "token_id.null=true&balance.gt=0&order=balance.desc")
		top := s.sql(`SELECT * FROM token_balances WHERE balance > 0 AND token = ` + token + ` ORDER BY balance DESC, holder DESC`)
		require.Greater(t, len(top), 10)
		require.Equal(t, top, s.all("token_balances?limit=2&token_id.null=true&balance.gt=0&order=balance.desc&token="+token))
		between := fmt.Sprintf("&balance.gte=%s&balance.lte=%s", strings.Split(top[8], ",")[3], strings.Split(top[2], ",")[3])
		require.Equal(t, top[2:9], s.all("token_balances?limit=2&scan=true&token_id.null=true&order=balance.desc&token="+token+between))

		db.Exec(t, `DROP INDEX token_transfers_by_to_address; DROP INDEX precompile_reads_by_address`)
		s.refuses("precompile_positions", http.StatusBadRequest, "too-much", "ask for at most 3 blocks")
		s.refuses("token_transfers?to_address="+last[1], http.StatusBadRequest, "too-much", "hlevm index builds those of to_address at the end of its backfill")
	})
}

const hostile = "'; DROP TABLE logs; -- \"\n\ndata: x\r</script>,%\u2028"

// noted returns blocks whose last has an event with awkward names and values, and the options that decode it.
func noted(t *testing.T) ([]*block.Block, indexer.StoreOptions) {
	definition := `[{"type": "event", "name": "Note", "inputs": [{"name": "order", "type": "string"}, {"name": "limit", "type": "int64"},
		{"name": "blockTimestamp", "type": "int256"}, {"name": "a\" b", "type": "uint8"}]}]`
	parsed, err := abi.JSON(strings.NewReader(definition))
	require.NoError(t, err)
	event, blocks := parsed.Events["Note"], chaingen.Chain(chaingen.Config{Seed: 7}, 3)
	data, err := event.Inputs.Pack(hostile, int64(1<<63-1), new(big.Int).Lsh(big.NewInt(-1), 255), uint8(7))
	require.NoError(t, err)
	receipt := &blocks[2].Txs[0].Receipt
	receipt.Logs = append(receipt.Logs, block.Log{Address: common.Address{1}, Topics: []common.Hash{event.ID}, Data: data})
	blocks[2].Seal()
	return blocks, indexer.StoreOptions{ABIs: []indexer.ABI{{Name: "x/../y", JSON: []byte(definition)}}}
}

func TestHostileInputStaysText(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		blocks, options := noted(t)
		s := siteOf(t, store(t, db, options, blocks))
		before, escaped := indextest.Dump(t, s.reader), url.QueryEscape(hostile)

		found := s.page("v_event_x_y_note?limit.eq=9223372036854775807&block_timestamp_2.lt=-1&order.eq=" + escaped).Rows
		require.Len(t, found, 1)
		require.Contains(t, string(found[0]), `"limit":"9223372036854775807","block_timestamp_2":"-57896044618658097711785492504343953926634992332820282019728792003956564819968","a_b":7}`)
		require.Contains(t, line(t, found[0]), hostile)
		stream := s.get("event_x_y_note/stream?block_number=3").Body.String()
		require.Equal(t, 3, strings.Count(stream, "\ndata: "), "the coverage, the row and the end")
		require.NotContains(t, stream, "\r")
		require.Empty(t, s.page("bridge_transfers?outcome="+escaped).Rows)

		for _, table := range []string{url.PathEscape(hostile), "logs%22", "logs;", "LOGS", "settings", "sqlite_schema", "pg_class", "..%2Fsettings", "%00", "%ff", strings.Repeat("a", 9000)} {
			s.refuses(table, http.StatusNotFound, "not-found", "has no table")
			s.refuses(table+"/stream", http.StatusNotFound, "not-found", "has no table")
		}
		s.get(tablesPath)
		q := &query{relation: s.latest.Load().relations[0]}
		q.order = q.key
		forged := func(values ...*string) string { return "blocks?after=" + encode(pageCursor{q.orderSum(), values}) }
		require.Len(t, s.page(forged(new("2"))).Rows, 1)
		for path, message := range map[string]string{
			"logs?" + escaped + "=1": "has no column", "logs?addrexs=1": "did you mean address?", "logs?address.like=1": "is no filter", "logs?=": "has no column",
			"logs?order=" + escaped: "order takes", "logs?order=address.up": "order takes", "logs?address=" + escaped: "0x and an even number",
			"logs?topic1=0x" + strings.Repeat("ab", 20): "32 bytes", "logs?block_number=1%20OR%201=1": "whole decimal number", "logs?block_number=1,2": "block_number.in=A,B",
			"logs?block_number=9223372036854775808": "64 bits", "transactions?value.gt=1e18": "smallest unit", "transactions?value=": "smallest unit",
			"bridge_transfers?outcome=%00": "without NUL", "bridge_transfers?outcome=%ff": "UTF-8", "logs?a=%zz": "percent-encode", "logs?a=1;b=2": "percent-encode",
			"logs?limit=0": "from 1 to 1000", "logs?limit=1001": "from 1 to 1000", "logs?limit=1&limit=2": "more than once", "logs?wait=1": "no meaning",
			"logs?log_index.in=" + strings.Repeat("1,", 100) + "1": "more than 100 values", "logs?address.or.log_index=1": "of one type", "logs?topic1.null=maybe": "true or false",
			"logs?after=" + escaped: "after is not", forged(new(hostile)): "after is not", forged(nil): "after is not", forged(): "after is not",
			forged(new("2")) + "&order=desc": "after is not", "logs/stream?after=" + escaped: "not the id", "logs/stream?limit=1": "no meaning",
			"logs/stream?after=" + encode(streamCursor{Sets: [4][][2]uint64{3: {{9, 2}}}}): "not the id", "token_balances/stream": "has no stream",
		} {
			s.refuses(path, http.StatusBadRequest, "bad-request", message)
		}
		require.Empty(t, s.page("logs?block_number.gt=9223372036854775807&log_index.lt=-9223372036854775808").Rows)
		require.Empty(t, s.page("v_token_transfers?block_timestamp.lt=-5&transaction_hash="+common.Hash{}.Hex()).Rows)
		require.Equal(t, before, indextest.Dump(t, s.reader))
	})
}

func TestALargePageEndsEarlyAndNeedsRoom(t *testing.T) {
	t.Parallel()
	blocks := chaingen.Chain(chaingen.Config{Seed: 7}, 1)
	for i := range 5 {
		blocks[0].Txs[0].Receipt.Logs = append(blocks[0].Txs[0].Receipt.Logs, block.Log{Address: common.Address{1}, Data: slices.Repeat([]byte{byte(i)}, 600<<10)})
	}
	blocks[0].Seal()
	s, path := siteOf(t, store(t, indextest.NewDB(t), indexer.StoreOptions{}, blocks)), "logs?address="+common.Address{1}.Hex()
	require.Len(t, s.page(path).Rows, 2)
	require.Len(t, s.all(path), 5)
	require.Len(t, s.all(path+"&order=tx_index.desc"), 5)
	s.refuses(path+"&order=data", http.StatusBadRequest, "bad-request", "too long to page by")
	s.options.Hold = func(int) func() { return nil }
	s.refuses(path, http.StatusServiceUnavailable, "busy", "try again")
}

func TestAReleasedIndexIsServedAsItIs(t *testing.T) {
	t.Parallel()
	db := indextest.NewDB(t)
	released.IndexGenerated(t, chain()[:20], "--db", string(db))
	s := siteOf(t, db)
	s.get(tablesPath)
	for _, r := range s.latest.Load().relations {
		require.ElementsMatch(t, s.sql(`SELECT * FROM `+r.name), s.all(r.name), r.name)
	}
	require.Equal(t, "no-ledger outdated", s.lacks("bridge_transfers"))
	s.refuses("token_balances", http.StatusNotFound, "not-found", "hlevm refresh")
}
