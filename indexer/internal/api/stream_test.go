package api

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/coreledger"
	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
	"github.com/hlevm/hlevm/internal/testkit/testledger"
	"github.com/hlevm/hlevm/network"
)

type event struct{ name, id, data string }

func nextEvent(r *bufio.Reader) (e event, _ error) {
	for {
		text, err := r.ReadString('\n')
		if err != nil || text == "\n" {
			return e, err
		}
		switch field, value, _ := strings.Cut(strings.TrimSuffix(text, "\n"), ": "); field {
		case "event":
			e.name = value
		case "id":
			e.id = value
		case "data":
			e.data = value
		}
	}
}

// follower is a client that takes a few events at a time, and resumes by the last id alone.
type follower struct {
	site
	table, query, id string
	random           *rand.Rand
	// notices are the events that are no rows.
	notices []string
}

func (s site) follow(table, query string) *follower {
	return &follower{site: s, table: table, query: query, random: rand.New(rand.NewPCG(3, 4))}
}

// take returns the rows among at most so many events, and whether there may be more.
func (f *follower) take(most int) (rows []string, more bool, _ error) {
	fresh := &feed{table: f.table, rawQuery: f.query, resume: f.id}
	out, err := f.step(f.t.Context(), fresh)
	for r := bufio.NewReader(strings.NewReader(string(out))); err == nil; most-- {
		e, err := nextEvent(r)
		if err != nil || most == 0 {
			return rows, err == nil || fresh.behind, nil
		}
		f.id = e.id
		var c coverage
		switch {
		case e.name == "" && e.data != "":
			rows = append(rows, line(f.t, []byte(e.data)))
		case e.name == "coverage":
			require.NoError(f.t, json.Unmarshal([]byte(e.data), &c))
			f.notices = append(f.notices, summary(c))
		case e.name != "":
			f.notices = append(f.notices, e.name+" "+e.data)
		}
	}
	return nil, false, err
}

// drain returns the rows that are due, cutting the stream again and again on the way.
func (f *follower) drain() (all []string) {
	f.t.Helper()
	f.notices = nil
	for more := true; more; {
		rows, again, err := f.take(2 + f.random.IntN(60))
		require.NoError(f.t, err)
		all, more = append(all, rows...), again
	}
	f.notices = slices.Compact(f.notices)
	return all
}

func TestACutStreamMissesAndRepeatsNothingWhateverTheOrderOfBlocks(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := siteOf(t, store(t, db, withPool, chain()[:10]))
		s.scanRows = 100
		streams := map[*follower][]string{}
		for table, query := range map[string]string{
			"logs": "", "v_event_pool_swap": "amount0.gt=0", "blocks": "", "precompile_prices": "", "transactions": "is_system=1",
			"token_transfers": "token.in=" + chaingen.Contract(0).Hex() + "," + chaingen.Contract(1).Hex(),
		} {
			f := s.follow(table, query)
			require.Empty(t, f.drain(), "a stream starts after the newest block")
			streams[f] = nil
		}
		for _, piece := range [][2]int{{40, 50}, {10, 20}, {60, 70}, {25, 40}, {50, 60}, {20, 25}} {
			store(t, db, withPool, chain()[piece[0]:piece[1]])
			for f := range streams {
				rows, _, err := f.take(2 + f.random.IntN(400)) // it may stop within a block, before lower ones come
				require.NoError(t, err)
				streams[f] = append(streams[f], rows...)
			}
		}
		for f, got := range streams {
			first := map[bool]string{true: "number", false: "block_number"}[f.table == "blocks"]
			want := s.all(f.table + "?limit=1000&scan=true&" + first + ".gt=10&" + f.query)
			require.NotEmpty(t, want, f.table)
			require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(append(got, f.drain()...))), f.table)
			require.Equal(t, []string{""}, f.notices, "nothing is lacking in the end")
		}
	})
}

func TestRowsThatComeLater(t *testing.T) {
	t.Parallel()
	db := store(t, indextest.NewDB(t), indexer.StoreOptions{Traces: true}, indextest.Lower(chain()[:10], block.SystemTxsOnly))
	s := siteOf(t, db)
	patient, hasty, logs := s.follow("internal_transfers", "block_number.gte=1"), s.follow("internal_transfers", "block_number.gte=1&wait=false"), s.follow("logs", "block_number.gte=3")
	require.Empty(t, slices.Concat(patient.drain(), hasty.drain()))
	require.Contains(t, patient.notices[0], "no-traces 1-10")
	require.Equal(t, s.all("logs?block_number.gte=3"), logs.drain())

	trace(t, db, chain()[:6])
	require.Equal(t, s.all("internal_transfers"), patient.drain())
	require.NotEmpty(t, s.all("internal_transfers"))
	require.Empty(t, slices.Concat(hasty.drain(), logs.drain()))
	require.Contains(t, hasty.notices, `revised {"blocks":[{"first":1,"last":6}]}`)
	require.Equal(t, []string{`revised {"blocks":[{"first":3,"last":6}]}`, "no-system-receipts 7-10"}, logs.notices)
	require.Empty(t, logs.drain())
	require.Len(t, logs.notices, 1, "a revision is told once")
}

func TestAStreamOfLossesWaitsForTheLedger(t *testing.T) {
	t.Parallel()
	blocks, db := chain(), indextest.NewDB(t)
	core, systems := testledger.Of(t, blocks)
	core.Send(time.Unix(int64(blocks[29].Header.Time), 0), chaingen.Holder(1), network.HYPESystemAddress, "HYPE", "7") // it is never paid
	run := func(to uint64) {
		opened, err := db.Open(t, network.Devnet(), indexer.StoreOptions{})
		require.NoError(t, err)
		defer opened.Close()
		config := indexer.Config{Sources: []indexer.Source{indextest.Memory(blocks)}, Span: indexer.Span{To: to}}
		_, err = coreledger.Run(t.Context(), opened, config, coreledger.Config{Accounts: systems, Core: core.Client()})
		require.NoError(t, err)
	}
	run(35) // the debit's payout could still come
	s := siteOf(t, db)
	f := s.follow("v_bridge_transfers", "reason=no-payout&block_number.gte=1")
	require.Empty(t, f.drain())
	store(t, db, indexer.StoreOptions{}, blocks[35:])
	require.Empty(t, f.drain())
	require.Contains(t, f.notices[0], "unsettled")
	run(80)
	got := f.drain()
	require.Len(t, got, 1)
	require.Contains(t, got[0], "NULL,30,1,-1,to_evm")
}

func TestAStreamThatCannotBeWholeIsAnError(t *testing.T) {
	t.Parallel()
	db := store(t, indextest.NewDB(t), withPool, chain()[:10])
	s := siteOf(t, db)
	f := s.follow("logs", "block_number.gte=1")
	_, _, err := f.take(3)
	require.NoError(t, err)
	s.refuses("logs/stream?block_number.gte=2", http.StatusConflict, "changed", "other filters", "Last-Event-ID", f.id)
	prune(t, db, 4)
	s.refuses("logs/stream?block_number.gte=1", http.StatusGone, "pruned", "blocks 1-3 were pruned before this stream sent them", "Last-Event-ID", f.id)

	var holes []indexer.Range
	for i := range uint64(maxOwed - 1) {
		holes = append(holes, indexer.Range{First: 2 * i, Last: 2 * i})
	}
	at := position{owed: indexer.NewRanges(append(holes, indexer.Range{First: 1000, Last: endless})...)}
	_, err = at.next(nil, indexer.Between(1000, 1005))
	require.NoError(t, err)
	_, err = at.next(nil, indexer.Between(1001, 1005))
	require.ErrorContains(t, err, "more than 64 ranges")
}

func dial(t *testing.T, url, id string) (*http.Response, *bufio.Reader) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	r, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	require.NoError(t, err)
	r.Header.Set("Accept", eventStream)
	r.Header.Set("Last-Event-ID", id)
	response, err := http.DefaultClient.Do(r)
	require.NoError(t, err)
	return response, bufio.NewReader(response.Body)
}

func TestAStreamOverHTTP(t *testing.T) {
	onEachStore(t, func(t *testing.T, db indextest.DB) {
		s := siteOf(t, store(t, db, withPool, chain()[:5]))
		web := httptest.NewServer(s)
		defer web.Close()
		url := web.URL + tablesPath + "/blocks?number.lte=20"
		response, r := dial(t, url, "")
		defer response.Body.Close()
		require.Equal(t, eventStream, response.Header.Get("Content-Type"))
		store(t, db, withPool, chain()[5:30])
		var got []string
		var last event
		for e, err := nextEvent(r); err == nil; e, err = nextEvent(r) {
			if last = e; e.name == "" && e.data != "" {
				got = append(got, line(t, []byte(e.data)))
			}
		}
		require.Equal(t, s.all("blocks?number.gt=5&number.lte=20"), got)
		require.Equal(t, "end", last.name)
		again, _ := dial(t, url, last.id)
		defer again.Body.Close()
		require.Equal(t, http.StatusNoContent, again.StatusCode)

		// An open stream is told of a failure.
		open, r := dial(t, web.URL+tablesPath+"/event_pool_swap", "")
		defer open.Body.Close()
		db.Exec(t, `UPDATE settings SET value = '{}' WHERE name = 'layout'; UPDATE coverage SET last_block = 29`)
		rest, err := io.ReadAll(r)
		require.NoError(t, err)
		require.Contains(t, string(rest), "event: error\ndata: {\"error\":{\"code\":\"not-found\"")
	})
}

// stalled is a client that takes nothing, so that each write lasts until its deadline.
type stalled struct {
	*httptest.ResponseRecorder
	writing, deadline chan struct{}
	limited           bool
}

func (w *stalled) SetWriteDeadline(at time.Time) error {
	w.limited = !at.IsZero()
	return nil
}

func (w *stalled) Write([]byte) (int, error) {
	w.writing <- struct{}{}
	<-w.deadline
	return 0, fmt.Errorf("the deadline has passed")
}

func TestSlowReadersHoldUpNobodyAndStreamsHaveALimit(t *testing.T) {
	t.Parallel()
	s := siteOf(t, store(t, indextest.NewDB(t), withPool, chain()[:5]))
	writing, deadline := make(chan struct{}), make(chan struct{})
	for range 40 { // more than the database has connections
		w := &stalled{ResponseRecorder: httptest.NewRecorder(), writing: writing, deadline: deadline}
		go s.ServeHTTP(w, httptest.NewRequest(http.MethodGet, tablesPath+"/logs/stream?block_number.gte=1", nil))
		<-writing
		require.True(t, w.limited)
	}
	require.Len(t, s.all("blocks"), 5)
	require.Contains(t, s.get("blocks/stream?number=5").Body.String(), "event: end")

	one, another := &apikeys.Key{}, &apikeys.Key{}
	require.True(t, s.streams.change(one, maxStreams/2))
	require.False(t, s.streams.change(one, 1))
	require.True(t, s.streams.change(another, maxStreams/2-40))
	s.refuses("blocks/stream", http.StatusServiceUnavailable, "busy", "at most 512 streams")
	close(deadline)
	require.Eventually(t, func() bool { return s.Streams() == maxStreams-40 }, time.Minute, time.Millisecond)
}
