package replay_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/evm"
	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/replay"
	"github.com/hlevm/hlevm/indexer/serve"
	"github.com/hlevm/hlevm/internal/testkit/vaultchain"
)

var everything = replay.Sample{Accounts: 1000, Slots: 1000}

func (w *world) stateAt(number uint64) *replay.State {
	s := w.state()
	require.NoError(w.t, s.Trace(w.t.Context(), w.Blocks()[:number]))
	return s
}

func (w *world) compare(s *replay.State, node *evm.Client, sample replay.Sample) (*replay.Readings, replay.Comparison) {
	w.t.Helper()
	readings, err := s.Read(w.t.Context(), node, sample, nil)
	require.NoError(w.t, err)
	return readings, must(s.Compare(w.t.Context(), readings))
}

func (w *world) clientOf(handler http.Handler) *evm.Client {
	node, net := httptest.NewServer(handler), w.Network
	w.t.Cleanup(node.Close)
	net.RPC = node.URL + "/evm"
	return evm.NewClient(net)
}

// Like the official RPC, the devnet answers for its head whatever block it is asked about.
func TestANodeWithoutHistoryIsJudgedOnlyAtItsOwnBlock(t *testing.T) {
	w := newWorld(t)
	head := w.all[0].Last
	s := w.stateAt(head - 5)
	readings, behind := w.compare(s, w.Client, everything)
	require.False(t, readings.Historical)
	require.Empty(t, behind.Different)
	require.NotEmpty(t, behind.Undecided)
	require.Zero(t, behind.Equal)
	require.Equal(t, len(readings.Values), behind.Unchanged+len(behind.Undecided))
	_, err := s.Read(t.Context(), w.Client, replay.Sample{Block: new(head - 5)}, nil)
	require.ErrorContains(t, err, "no sign of keeping past state")

	// Whatever happens later, a nonce does not fall and code does not change.
	var saved replay.Readings
	for _, field := range []replay.Field{replay.Nonce, replay.Code} {
		require.NoError(t, json.Unmarshal(must(json.Marshal(readings)), &saved))
		for i, r := range saved.Values {
			if r.Address == w.Vault && r.Field == field {
				saved.Values[i].Value = common.Hash{}
			}
		}
		require.Len(t, must(s.Compare(t.Context(), &saved)).Different, 1, field)
	}

	require.NoError(t, s.Trace(t.Context(), w.Blocks()[head-5:]))
	caughtUp := must(s.Compare(t.Context(), readings))
	require.Equal(t, replay.Comparison{Equal: len(readings.Values), Different: []replay.Difference{}, Undecided: []replay.Difference{}, First: head, Last: head}, caughtUp)

	// A control changes the node's state in no block, as a wrong system transaction would.
	require.NoError(t, w.SetEVMBalance(vaultchain.Payee, "HYPE", "1"))
	require.NoError(t, s.Trace(t.Context(), w.Blocks()[head:]))
	_, wrong := w.compare(s, w.Client, replay.Sample{Addresses: []common.Address{vaultchain.Payee}})
	require.Empty(t, wrong.Undecided)
	require.Equal(t, vaultchain.Payee, wrong.Different[0].Node.Address)
	require.EqualValues(t, 2000, wrong.Different[0].Value.Big().Int64())

	readings.Hash[0]++
	_, err = s.Compare(t.Context(), readings)
	require.ErrorContains(t, err, "another chain")
}

func TestAHeadThatMovesGivesNoFalseDifference(t *testing.T) {
	w := newWorld(t)
	s, rounds := w.stateAt(w.all[0].Last), 0
	node := w.clientOf(http.HandlerFunc(func(to http.ResponseWriter, r *http.Request) {
		body := must(io.ReadAll(r.Body))
		if bytes.Contains(body, []byte("eth_getBalance")) && rounds < 2 {
			rounds++
			defer w.Round()
		}
		reply, err := http.Post(w.Network.RPC, "application/json", bytes.NewReader(body))
		require.NoError(t, err)
		defer reply.Body.Close()
		must(io.Copy(to, reply.Body))
	}))
	readings, early := w.compare(s, node, everything)
	require.Empty(t, early.Different)
	require.Less(t, readings.Values[0].First, readings.Values[0].Last)
	require.NoError(t, s.Trace(t.Context(), w.Blocks()[w.all[0].Last:]))
	require.Equal(t, len(readings.Values), must(s.Compare(t.Context(), readings)).Equal)
}

func TestAnArchiveNodeIsAskedAboutThePinnedBlock(t *testing.T) {
	w := newWorld(t)
	head, theirs, db := w.all[0].Last, w.state(), w.newDB(t)
	w.run(db, traces, w.config(theirs, indexer.Span{}))
	archive := must(serve.New(t.Context(), db.Reader(t), serve.Options{State: theirs}))
	t.Cleanup(archive.Close)
	s, node := w.stateAt(head-5), w.clientOf(archive)
	for block, sample := range map[uint64]replay.Sample{head - 5: everything, 3: {Accounts: 5, Slots: 5, Block: new(uint64(3))}} {
		readings, result := w.compare(s, node, sample)
		require.True(t, readings.Historical)
		require.Equal(t, len(readings.Values), result.Equal)
		require.Equal(t, [2]uint64{block, block}, [2]uint64{result.First, result.Last})
	}

	// This node ignores the block, and gives that question to a replica which lags.
	numbered := regexp.MustCompile(`("eth_getTransactionCount","params":\["0x\w+",)"0x\w+"`)
	lagging := w.clientOf(http.HandlerFunc(func(to http.ResponseWriter, r *http.Request) {
		r.Body = io.NopCloser(bytes.NewReader(numbered.ReplaceAll(must(io.ReadAll(r.Body)), []byte(`$1"0x1"`))))
		archive.ServeHTTP(to, r)
	}))
	readings, result := w.compare(s, lagging, everything)
	require.False(t, readings.Historical)
	require.Empty(t, result.Different)
}

func TestASeedPicksTheSample(t *testing.T) {
	w := newWorld(t)
	s := w.stateAt(w.all[0].Last)
	values := func(sample replay.Sample) (list []replay.Reading, slots int) {
		list = must(s.Read(t.Context(), w.Client, sample, nil)).Values
		for _, r := range list {
			if r.Field == replay.Storage {
				slots++
			}
		}
		return list, slots
	}
	one, slots := values(replay.Sample{Accounts: 4, Slots: 6, Seed: 1})
	again, _ := values(replay.Sample{Accounts: 4, Slots: 6, Seed: 1})
	other, _ := values(replay.Sample{Accounts: 4, Slots: 6, Seed: 2})
	require.Equal(t, 6, slots)
	require.Equal(t, one, again)
	require.NotEqual(t, one, other)
	_, slots = values(everything)
	require.Len(t, regexp.MustCompile(`"0x\w{64}":`).FindAllString(dump(t, s), -1), slots, "a large sample has every slot, once")
}
